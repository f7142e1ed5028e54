//! What a test assumed, in sentences.

use crate::error::Short;
use crate::network::Clue;
use crate::report::numbers::count;
use crate::study::Drawing;
use crate::{Balance, Cap, Contagion, Knowledge, Shock, Stress};

pub(crate) struct Setup {
    pub(super) drawing: Drawing,
    /// Whether each scenario is the failure of one bank.
    pub(super) is_each: bool,
    /// On the shock and the rule.
    sentences: Vec<String>,
    has_insolvent: bool,
}

impl Setup {
    pub fn of_stress(stress: &Stress) -> Self {
        let recovery = format!("{}%", Short(100.0 * stress.recovery()));
        let mut sentences = vec![match &stress.shock {
            Shock::Each if stress.contagion == Contagion::Clearing => {
                "One bank at a time loses all its assets outside the network.".to_owned()
            }
            Shock::Each => "One bank at a time fails.".to_owned(),
            Shock::Equity(share) => format!(
                "Every bank loses {}% of its equity at once.",
                Short(100.0 * share)
            ),
            Shock::External(share) => {
                format!(
                    "Every bank loses {}% of its assets outside the network at once.",
                    Short(100.0 * share)
                )
            }
            Shock::Scenarios(_) => "Each scenario starts from the losses listed for it.".to_owned(),
        }];
        sentences.push(match stress.contagion {
            Contagion::Cascade => format!("A bank fails when its losses reach its equity. Only then do its lenders lose their claims on it, of which they recover {recovery}."),
            Contagion::DebtRank => format!("A claim loses value in step with its borrower’s equity, even before any failure, and such losses echo back and forth. Lenders recover {recovery} of each."),
            Contagion::SingleHit => format!("A claim loses value in step with its borrower’s equity, but each bank passes on its loss only once. Lenders recover {recovery} of each."),
            Contagion::Clearing => format!("A bank that cannot pay its debts shares {recovery} of its remaining assets among all its creditors, banks and outsiders alike."),
        });
        Self {
            drawing: stress.drawing(),
            is_each: stress.shock == Shock::Each,
            sentences,
            has_insolvent: stress.insolvent.is_some(),
        }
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
        sentences.extend(what_was_known(&self.drawing.knowledge));
        sentences.extend(
            self.drawing
                .balance
                .map(|balance| self.how_balanced(balance).to_owned()),
        );
        sentences
    }

    fn how_drawn(&self, is_known: bool, level: Option<&str>) -> String {
        let network = "Who has lent to whom";
        if is_known {
            return format!("{network} is known, so the figures have no intervals.");
        }
        let model = self.drawing.model;
        let Some(level) = level else {
            return format!(
                "{network} is not known. The model {model} stands in for it, with no intervals."
            );
        };
        let density = if model.method().uses_links {
            "at each density, which is the share of pairs that are linked"
        } else {
            "alone, and takes no account of a density"
        };
        format!(
            "{network} is not known. The model {model} drew {} networks from the banks’ totals \
             {density}. Figures are means over them, and intervals hold {level} of them.",
            count(self.drawing.uncertainty.samples as f64)
        )
    }

    fn how_balanced(&self, balance: Balance) -> &'static str {
        match balance {
            Balance::Rest => {
                "Any gap between interbank assets and liabilities is with outsiders, who never fail."
            }
            Balance::Scale => {
                "Where interbank assets and liabilities did not add up, the larger side was scaled down."
            }
        }
    }
}

fn what_was_known(knowledge: &Knowledge) -> Vec<String> {
    let mut sentences = Vec::new();
    if !knowledge.known.is_empty() {
        sentences.push(format!(
            "{} pairs are known, and are the same in every network.",
            count(knowledge.known.len() as f64)
        ));
    }
    if let Some(prior) = &knowledge.prior {
        sentences.push(format!(
            "An earlier network, with {} claims among these banks, served as a prior.",
            count(prior.len() as f64)
        ));
    }
    if let Some(drift) = knowledge.drift {
        sentences.push(format!(
            "Claims are taken to have drifted by {} since.",
            Short(drift)
        ));
    }
    if let Some(floor) = knowledge.prior_floor {
        sentences.push(format!(
            "A share of {} may go where it has no claim.",
            Short(floor)
        ));
    }
    if knowledge.clues().contains(&Clue::Distances) {
        sentences.push("The distances between banks are known, and near ones are taken to deal more with each other.".to_owned());
    }
    if !knowledge.groups.is_empty() {
        sentences.push("The banks’ groups are known, and those of one group are taken to deal more with each other.".to_owned());
    }
    let cap = knowledge.cap.map(|cap| match cap {
        Cap::Amount(amount) => Short(amount).to_string(),
        Cap::ShareOfEquity(share) => format!("{}% of its lender’s equity", Short(100.0 * share)),
    });
    sentences.extend(cap.map(|cap| format!("No claim but the known ones is above {cap}.")));
    sentences
}
