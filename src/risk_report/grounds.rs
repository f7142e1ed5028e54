//! What a test's answer rests on, and why nothing spreads where it does not.

use serde::Serialize;

use super::findings::{RiskReport, assumption_name, by_falling_share};
use crate::contagion::Selling;
use crate::network::Balance;
use crate::study::Findings;
use crate::write::shown::{count, figure, percent};

/// Something that is not known, and was varied.
#[derive(Serialize)]
pub(super) struct Unknown {
    name: String,
    range: String,
    /// The mean loss at the two ends.
    loss: String,
    /// Of the variance, where ranges were drawn from.
    share: String,
    /// About how far it moves the mean loss.
    #[serde(skip)]
    reach: f64,
}

fn span(low: f64, high: f64) -> String {
    match low.is_nan() {
        true => String::new(),
        false => format!("{} to {}", percent(low), percent(high)),
    }
}

/// A mean number of claims.
fn about(mean: f64) -> String {
    if mean < 10.0 && mean.fract() != 0.0 {
        figure(mean)
    } else {
        count(mean)
    }
}

impl RiskReport<'_> {
    /// The one that moves the loss most comes first.
    pub(super) fn unknowns(&self) -> Vec<Unknown> {
        let central = self.central();
        let loss = central.system.at("contagion_loss", 0);
        let width = loss.high - loss.low;
        let network = if self.risk.has_claims {
            "who has lent to whom"
        } else {
            "who holds what"
        };
        let mut unknowns = Vec::new();
        for row in by_falling_share(central) {
            let is_network = row.low.is_nan();
            if !is_network || central.density.is_some() {
                unknowns.push(Unknown {
                    name: if is_network {
                        network.to_owned()
                    } else {
                        format!("the {}", assumption_name(row.assumption))
                    },
                    range: span(row.low, row.high),
                    loss: span(row.loss_at_low, row.loss_at_high),
                    share: percent(row.share),
                    reach: if width > 0.0 {
                        width * row.share.sqrt()
                    } else {
                        0.0
                    },
                });
            }
        }
        if !self.risk.has_ranges() && !width.is_nan() {
            unknowns.push(Unknown {
                name: network.to_owned(),
                range: String::new(),
                loss: span(loss.low, loss.high),
                share: String::new(),
                reach: width,
            });
        }
        unknowns.extend(self.across_densities());
        unknowns.sort_by(|one, other| other.reach.total_cmp(&one.reach));
        unknowns
    }

    fn across_densities(&self) -> Option<Unknown> {
        let [sparsest, .., densest] = self.by_density()[..] else {
            return None;
        };
        let loss = |own: &Findings| own.system.centre.at("contagion_loss", 0);
        Some(Unknown {
            name: "the density".to_owned(),
            range: span(sparsest.density?, densest.density?),
            loss: span(loss(sparsest), loss(densest)),
            share: String::new(),
            reach: (loss(densest) - loss(sparsest)).abs(),
        })
    }

    /// What was held fixed though it is seldom known, and what speaks against the networks.
    pub(super) fn fixed_grounds(&self) -> Vec<String> {
        let central = self.central();
        let drawing = &self.setup.drawing;
        let is_drawn = central.density.is_some();
        let is_varied = |name: &str| central.sensitivity.iter().any(|row| row.assumption == name);
        let mut sentences = Vec::new();
        if self.risk.has_claims && is_drawn && !drawing.knowledge.has_inside() {
            let gap = if drawing.balance == Some(Balance::Rest) {
                ", but for the gap between the two sides"
            } else {
                ""
            };
            sentences.push(format!(
                "Every total is taken to be with the listed banks{gap}. Published totals mostly include outsiders too, and \
                 contagion is then overstated."
            ));
        }
        if self.risk.has_claims && !is_varied("recovery") {
            sentences.push(
                "What lenders recover is taken to be known, and the loss falls as it rises."
                    .to_owned(),
            );
        }
        if self.risk.has_sales() && !is_varied("impact") {
            sentences.push(
                "The price impact is taken to be known, and the loss through sales grows with it."
                    .to_owned(),
            );
        }
        let has_one_density = self.risk.findings.len() == 1 && central.drawn_density.is_none();
        if is_drawn
            && has_one_density
            && self.setup.uses_density()
            && !self.setup.has_earlier_network()
        {
            sentences.push("Only one density was tried, and it is seldom known. The number of failures depends on it.".to_owned());
        }
        sentences.extend(self.risk.has_claims.then(|| self.large_claims()));
        sentences
    }

    fn large_claims(&self) -> String {
        let central = self.central();
        let [all, large] =
            ["claims", "large_claims"].map(|column| central.system.centre.at(column, 0));
        let limit = "a quarter of their lender’s equity, which the law mostly forbids";
        match central.density {
            None if large == 0.0 => format!("None of the claims exceed {limit}."),
            None => format!(
                "Of the {} claims, {} exceed {limit}.",
                count(all),
                count(large)
            ),
            Some(_) if large == 0.0 => format!("None of the drawn claims exceed {limit}."),
            Some(_) => format!(
                "Of the {} claims in a drawn network, on average {} exceed {limit}. If the banks keep to that limit, failures are \
                 overstated.",
                about(all),
                about(large)
            ),
        }
    }

    /// A sentence, or `None` if a loss spreads.
    pub(super) fn why_nothing_spreads(&self) -> Option<String> {
        if self.spreads() {
            return None;
        }
        let central = self.central();
        let mean = |column| central.system.centre.at(column, 0);
        let hardest_hit = central
            .banks
            .centre
            .column("loss_share")
            .fold(0.0, f64::max);
        let reasons = if mean("initial_loss") >= 1.0 - 1e-9 {
            vec!["the shock itself takes all the equity".to_owned()]
        } else if mean("initial_loss") <= 0.0 && hardest_hit == 0.0 {
            vec!["the shock takes nothing from any bank".to_owned()]
        } else {
            self.why_claims_hold(hardest_hit)
                .into_iter()
                .chain(self.why_prices_hold())
                .collect()
        };
        Some(format!(
            "No loss spreads, because {}.",
            reasons.join("; and ")
        ))
    }

    fn why_claims_hold(&self, hardest_hit: f64) -> Option<String> {
        let rule = self.setup.contagion?;
        let mean = |column| self.central().system.centre.at(column, 0);
        Some(if mean("claims") == 0.0 {
            "the listed banks have no claims on each other".to_owned()
        } else if self.setup.loses_nothing {
            "lenders are taken to recover every claim in full".to_owned()
        } else if rule.waits_for_failure() && mean("initial_defaults") == 0.0 {
            let mut reason = "under this rule only a bank that fails passes on losses, and the shock brings down none".to_owned();
            if self.risk.scenario_names.len() == 1 {
                reason += &format!(
                    " (the hardest hit loses {} of its equity)",
                    percent(hardest_hit)
                );
            }
            reason
        } else {
            "the banks that are hit leave no debt unpaid to a listed bank that still has equity to lose".to_owned()
        })
    }

    fn why_prices_hold(&self) -> Option<String> {
        let rule = self.setup.selling?;
        let has_falls = self
            .central()
            .assets
            .centre
            .column("price_fall")
            .any(|fall| fall > 0.0);
        let reason = match rule {
            _ if has_falls => {
                "the prices that sales lower hurt only banks that have no equity left"
            }
            Selling::Limit => {
                "a bank sells only once it is past its limit on leverage, and none has to sell an asset whose price would move"
            }
            Selling::Target => "no bank has to sell an asset whose price would move",
        };
        Some(reason.to_owned())
    }
}
