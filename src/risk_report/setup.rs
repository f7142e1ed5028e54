//! What a test assumed, in sentences.

use crate::contagion::{Contagion, Selling};
use crate::feedback::Short;
use crate::network::{Balance, Cap, Density, FitnessExponent, KnowledgeKind, PERIODS_USED, Span};
use crate::study::{Assets, Drawing, FireSales, Shock, Stress};
use crate::write::shown::count;

pub struct Setup {
    pub(super) drawing: Drawing,
    pub(super) shock: Shock,
    /// Whether the network is one of holdings.
    has_sales: bool,

    /// On the shock and the rule.
    sentences: Vec<String>,
    has_insolvent: bool,
}

impl Setup {
    pub fn of_stress(stress: &Stress) -> Self {
        let mut sentences = vec![
            shock(&stress.shock, stress.contagion.shares_out_assets()),
            contagion(stress),
        ];
        if let Some(holdings) = &stress.holdings {
            let sales = holdings.as_fire_sales();
            sentences.push(selling(&sales) + " One that fails sells all.");
            sentences.push(price_impact(&sales, &holdings.assets));
        }
        Self {
            drawing: stress.drawing(),
            shock: stress.shock.clone(),
            has_sales: false,
            sentences,
            has_insolvent: stress.insolvent.is_some(),
        }
    }

    pub fn of_fire_sales(test: &FireSales, assets: &Assets) -> Self {
        let start = match &test.shock {
            Shock::Scenarios(_) => {
                "Each scenario starts from the falls in price listed for it.".to_owned()
            }
            other => shock(other, false),
        };
        Self {
            drawing: test.drawing(),
            shock: test.shock.clone(),
            has_sales: true,
            sentences: vec![start, selling(test), price_impact(test, assets)],
            has_insolvent: test.insolvent.is_some(),
        }
    }

    /// The rows of a table of scenarios: each one's name, its bank or asset, and the amount.
    pub(super) fn listed(&self) -> &[(String, usize, f64)] {
        match &self.shock {
            Shock::Scenarios(rows) => rows,
            _ => &[],
        }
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
        if self.has_insolvent {
            sentences.push(
                "A bank without positive equity has failed in every scenario, and adds nothing to all equity."
                    .to_owned(),
            );
        }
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
        let network = if self.has_sales {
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
        let link = if self.has_sales { "holding" } else { "claim" };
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
        let (inside, outside) = match self.has_sales {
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
            Balance::Rest if self.has_sales => {
                "Any gap between the banks’ holdings and the assets’ totals takes no part in the sales."
            }
            Balance::Scale if self.has_sales => {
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

fn percentage(share: f64) -> String {
    format!("{}%", Short(100.0 * share))
}

/// A share, or a range of them.
fn percentages(span: Span) -> String {
    match span.fixed() {
        Some(share) => percentage(share),
        None => format!(
            "between {} and {}",
            percentage(span.low),
            percentage(span.high)
        ),
    }
}

fn shock(shock: &Shock, is_clearing: bool) -> String {
    let fate = if is_clearing {
        "loses all its assets outside the network"
    } else {
        "fails"
    };
    let on_all = |share: f64, base: &str| {
        format!(
            "Every bank loses {} of its {base} at once.",
            percentage(share)
        )
    };
    match *shock {
        Shock::Each => format!("One bank at a time {fate}."),
        Shock::Bank(_) => format!("One bank {fate}."),
        Shock::Equity(share) => on_all(share, "equity"),
        Shock::External(share) => on_all(share, "assets outside the network"),
        Shock::EachAsset(share) => format!(
            "One asset at a time loses {} of its price.",
            percentage(share)
        ),
        Shock::Scenarios(_) => "Each scenario starts from the losses listed for it.".to_owned(),
    }
}

fn contagion(stress: &Stress) -> String {
    let recovery = percentages(stress.recovery());
    match stress.contagion {
        Contagion::Cascade => format!(
            "A bank fails when its losses reach its equity. Only then do its lenders lose their \
             claims on it, of which they recover {recovery}."
        ),
        Contagion::DebtRank => format!(
            "A claim loses value in step with its borrower’s equity, even before any failure, and \
             such losses echo back and forth. Lenders recover {recovery} of each."
        ),
        Contagion::SingleHit => format!(
            "A claim loses value in step with its borrower’s equity, but each bank passes on its \
             loss only once. Lenders recover {recovery} of each."
        ),
        Contagion::Clearing => format!(
            "A bank that cannot pay its debts shares {recovery} of its remaining assets among all \
             its creditors, banks and outsiders alike."
        ),
    }
}

fn selling(test: &FireSales) -> String {
    let leverage = Short(test.leverage);
    let rule = match test.rule {
        Selling::Target => format!(
            "Each bank then sells, once, what it takes to regain its leverage, counted as at most {leverage} times its equity."
        ),
        Selling::Limit => format!(
            "A bank sells only to keep its assets within {leverage} times its equity, or within its own leverage if that is higher, until prices rest."
        ),
    };
    let sold = match test.sell.is_all(test.rule) {
        false => "It makes the whole sale out of the listed holdings, the same share of each",
        true => "It sells the same share of all its assets",
    };
    format!("{rule} {sold}, and its other assets keep their value.")
}

fn price_impact(test: &FireSales, assets: &Assets) -> String {
    let assumed = format!(
        "selling a tenth of what the banks hold lowers a price by {}{}. That is a convention \
         and no estimate, and the loss through fire sales rests on it.",
        if test.impact_range.is_some() {
            ""
        } else {
            "about "
        },
        percentages(test.impact_span())
    );
    match assets.given_depths() {
        0 => format!("The price impact is assumed: {assumed}"),
        given if given == assets.labels.len() => {
            "The price impact is assumed: it follows from the depth that was given for each asset."
                .to_owned()
        }
        given => format!(
            "The price impact is assumed. For {given} of the assets it follows from the depth that \
             was given, and for the others {assumed}"
        ),
    }
}
