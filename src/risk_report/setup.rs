//! What a test assumed, in sentences.

use super::rules::{
    base_shock, contagion, percentage, percentages, price_impact, selling, shock, when_banks_fail,
};
use crate::contagion::{Contagion, Selling};
use crate::feedback::Short;
use crate::network::{Balance, Cap, Density, FitnessExponent, KnowledgeKind, PERIODS_USED};
use crate::study::{Assets, Banks, Drawing, FireSales, Shock, Stress};
use crate::write::shown::count;

/// What only the user can say on the page.
#[derive(Clone, Default, clap::Args, serde::Deserialize)]
#[command(next_help_heading = "The page")]
#[serde(default)]
pub(crate) struct Captions {
    /// Its heading [default: the name of the file of banks]
    #[arg(long, value_name = "TEXT")]
    pub title: Option<String>,
    /// The unit of the amounts, as in "EUR m"
    #[arg(long, value_name = "TEXT")]
    pub currency: Option<String>,
}

pub struct Setup {
    pub(super) captions: Captions,
    pub(super) drawing: Drawing,
    pub(super) shock: Shock,
    pub(super) base_shock: Option<Shock>,
    /// Where there are claims.
    pub(super) contagion: Option<Contagion>,
    /// Whether every claim is recovered in full.
    pub(super) loses_nothing: bool,
    /// Where there are sales.
    pub(super) selling: Option<Selling>,
    /// On the shock, the rule and the banks.
    sentences: Vec<String>,
}

impl Setup {
    pub(crate) fn of_stress(stress: &Stress, banks: &Banks, captions: &Captions) -> Self {
        let is_clearing = stress.contagion.shares_out_assets();
        let mut sentences = vec![shock(&stress.shock, is_clearing, banks)];
        sentences.extend(
            stress
                .base_shock
                .as_ref()
                .map(|base| base_shock(base, is_clearing, banks)),
        );
        sentences.extend(when_banks_fail(banks, is_clearing));
        sentences.push(contagion(stress, banks));
        if let Some(holdings) = &stress.holdings {
            let sales = holdings.as_fire_sales();
            sentences.push(selling(&sales) + " One that fails sells all.");
            sentences.push(price_impact(&sales, &holdings.assets));
        }
        Self {
            captions: captions.clone(),
            drawing: stress.drawing(),
            shock: stress.shock.clone(),
            base_shock: stress.base_shock.clone(),
            contagion: Some(stress.contagion),
            loses_nothing: stress.loses_nothing(banks),
            selling: stress.holdings.as_ref().map(|own| own.as_fire_sales().rule),
            sentences,
        }
    }

    pub(crate) fn of_fire_sales(
        test: &FireSales,
        banks: &Banks,
        assets: &Assets,
        captions: &Captions,
    ) -> Self {
        let mut sentences = vec![match &test.shock {
            Shock::Scenarios(_) => {
                "Each scenario starts from the falls in price listed for it.".to_owned()
            }
            other => shock(other, false, banks),
        }];
        sentences.extend(
            test.base_shock
                .as_ref()
                .map(|base| base_shock(base, false, banks)),
        );
        sentences.extend([selling(test), price_impact(test, assets)]);
        sentences.extend(when_banks_fail(banks, false));
        Self {
            captions: captions.clone(),
            drawing: test.drawing(),
            shock: test.shock.clone(),
            base_shock: test.base_shock.clone(),
            contagion: None,
            loses_nothing: false,
            selling: Some(test.rule),
            sentences,
        }
    }

    /// Whether the network is one of holdings, and not of claims.
    fn is_of_holdings(&self) -> bool {
        self.contagion.is_none()
    }

    pub(crate) fn uses_density(&self) -> bool {
        self.drawing.model.method().uses_links
    }

    pub(super) fn has_earlier_network(&self) -> bool {
        self.drawing.knowledge.prior.is_some() || !self.drawing.knowledge.history.is_empty()
    }

    /// `level` is that of the intervals, if there are any.
    pub(super) fn assumptions(&self, is_known: bool, level: Option<&str>) -> Vec<String> {
        let mut sentences = self.sentences.clone();
        sentences.push(self.how_drawn(is_known, level));
        sentences.extend(self.what_was_known());
        sentences.extend(self.how_published());
        let balance = self
            .drawing
            .balance
            .filter(|_| !self.drawing.knowledge.has_inside());
        sentences.extend(balance.map(|balance| self.how_balanced(balance).to_owned()));
        sentences
    }

    fn how_drawn(&self, is_known: bool, level: Option<&str>) -> String {
        let network = if self.is_of_holdings() {
            "Who holds what"
        } else {
            "Who has lent to whom"
        };
        let samples = count(self.drawing.uncertainty.samples as f64);
        let of_ranges = |level| {
            format!(
                "Figures are means over {samples} draws from the ranges, and intervals hold {level} of them."
            )
        };
        if is_known {
            let figures = level.map_or(", so the figures have no intervals.".to_owned(), |own| {
                format!(". {}", of_ranges(own))
            });
            return format!("{network} is known{figures}");
        }
        let model = self.drawing.model;
        let Some(level) = level else {
            return format!(
                "{network} is not known. The model {model} stands in for it, with no intervals."
            );
        };
        if !model.method().is_random {
            return format!(
                "{network} is not known. The model {model} stands in for it. {}",
                of_ranges(level)
            );
        }
        let density = match self.drawing.knowledge.density {
            Some(Density::Any) => {
                "with any density, which is the share of pairs that are linked".to_owned()
            }
            Some(Density::Within(span)) => {
                format!("with {} of the pairs linked", percentages(span))
            }
            None if model.method().uses_links => {
                "at each density, which is the share of pairs that are linked".to_owned()
            }
            None => "alone, and takes no account of a density".to_owned(),
        };
        format!(
            "{network} is not known. The model {model} drew {samples} networks from the banks’ totals \
             {density}. Figures are means over them, and intervals hold {level} of them."
        )
    }

    fn what_was_known(&self) -> Vec<String> {
        let knowledge = &self.drawing.knowledge;
        let link = if self.is_of_holdings() {
            "holding"
        } else {
            "claim"
        };
        let mut sentences = Vec::new();
        if !knowledge.known.is_empty() {
            let pairs = count(knowledge.known.len() as f64);
            sentences.push(format!(
                "{pairs} pairs are known, and are the same in every network."
            ));
        }
        let power = "A bank’s chance of a link is taken to grow with a power of its total";
        if let Some(FitnessExponent::Given(value)) = knowledge.fitness_exponent {
            sentences.push(format!("{power}, {}.", Short(value)));
        }
        if knowledge.fitness_exponent == Some(FitnessExponent::Auto) {
            sentences.push(format!("{power}, which was fitted to an earlier network."));
        } else if let Some(prior) = &knowledge.prior {
            let links = count(prior.len() as f64);
            sentences.push(format!(
                "An earlier network, with {links} {link}s among these banks, served as a prior."
            ));
        }
        if !knowledge.history.is_empty() {
            let periods = knowledge.history.len().min(PERIODS_USED);
            sentences.push(format!("Each {link} is taken to have drifted since the last of {periods} earlier networks as far as such {link}s did between those."));
        }
        if let Some(drift) = knowledge.drift {
            sentences.push(format!(
                "Each {link} is taken to have drifted by about {} since.",
                Short(drift)
            ));
        }
        if let Some(floor) = knowledge.prior_floor {
            sentences.push(format!(
                "A share of {} may go where it has no {link}.",
                Short(floor)
            ));
        }
        if knowledge.kinds().contains(&KnowledgeKind::Distances) {
            sentences.push(format!(
                "Distances are known, and a {link} is taken to be larger where they are short."
            ));
        }
        if knowledge.known_largest {
            sentences.push(format!(
                "Those are each bank’s largest, so none of its other {link}s exceeds them."
            ));
        }
        if let Some(totals) = &knowledge.group_totals {
            let sums = count(totals.sums.len() as f64);
            sentences.push(format!(
                "{sums} sums by group are known, and every network meets them."
            ));
        } else if !knowledge.groups.is_empty() {
            sentences.push(format!(
                "Groups are known, and a {link} is taken to be larger within one."
            ));
        }
        let cap = knowledge.cap.map(|cap| match cap {
            Cap::Amount(amount) => Short(amount).to_string(),
            Cap::ShareOfEquity(share) => format!("{}% of its bank’s equity", Short(100.0 * share)),
        });
        sentences.extend(cap.map(|cap| format!("No {link} but the known ones is above {cap}.")));
        sentences
    }

    fn how_published(&self) -> Vec<String> {
        let knowledge = &self.drawing.knowledge;
        let mut sentences = Vec::new();
        let share = match knowledge.inside {
            _ if !knowledge.inside_by_node.is_empty() => {
                Some("the share that the table gives".to_owned())
            }
            span => span.map(percentages),
        };
        let (inside, outside) = match self.is_of_holdings() {
            true => (
                "between these banks and these assets",
                "All else takes no part in the sales.",
            ),
            false => (
                "with these banks",
                "All else is with outsiders, who never fail.",
            ),
        };
        sentences
            .extend(share.map(|share| format!("Of each total, {share} is {inside}. {outside}")));
        sentences.extend(knowledge.total_error.map(|error| {
            format!(
                "Each network draws every total with an error of about {}.",
                percentage(error)
            )
        }));
        sentences.extend(knowledge.missing.map(|_| {
            "Each network draws any total that is missing, from how the other banks’ figures go together.".to_owned()
        }));
        sentences
    }

    fn how_balanced(&self, balance: Balance) -> &'static str {
        match balance {
            Balance::Rest if self.is_of_holdings() => {
                "Any gap between the banks’ holdings and the assets’ totals takes no part in the sales."
            }
            Balance::Scale if self.is_of_holdings() => {
                "Where the banks’ holdings and the assets’ totals did not add up, the larger side was scaled down."
            }
            Balance::Rest => {
                "Any gap between interbank assets and liabilities is with outsiders, who never fail."
            }
            Balance::Scale => {
                "Where interbank assets and liabilities did not add up, the larger side was scaled down."
            }
        }
    }
}
