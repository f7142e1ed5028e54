//! What starts the losses.

use std::collections::{BTreeMap, HashMap};

use crate::contagion::{Hit, Sheets};
use crate::error::Short;
use crate::{Contagion, Error};

/// The scenarios of a stress test.
///
/// ```
/// assert_eq!("equity:10%".parse(), Ok(reweave::Shock::Equity(0.1)));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Shock {
    /// One bank at a time fails. Under clearing, it loses all its external assets.
    #[default]
    Each,
    /// Every bank loses this share of its equity.
    Equity(f64),
    /// Every bank loses this share of its assets outside the network.
    External(f64),
    /// Rows of a scenario's name, a bank and its loss. A bank that a scenario leaves out loses nothing.
    Scenarios(Vec<(String, usize, f64)>),
}

impl std::str::FromStr for Shock {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let shock = match text.split_once(':') {
            None if text == "each" => Some(Self::Each),
            Some(("equity", percent)) => share_of(percent).map(Self::Equity),
            Some(("external", percent)) => share_of(percent).map(Self::External),
            _ => None,
        };
        shock.ok_or_else(|| {
            Error::invalid(format!(
                "there is no shock `{text}`; give each, or one such as equity:10% or external:5%"
            ))
        })
    }
}

/// Scenarios, with their names.
pub(super) struct Named {
    pub names: Vec<String>,
    pub hits: Vec<Vec<Hit>>,
}

impl Shock {
    /// `lent` is what each bank has lent within the network. An insolvent bank has failed in every scenario.
    pub(super) fn scenarios(
        &self,
        labels: &[String],
        sheets: &Sheets,
        lent: &[f64],
        rule: Contagion,
    ) -> Result<Named, Error> {
        let mut named = self.first_losses(labels, sheets, lent, rule)?;
        let insolvent: Vec<usize> = (0..labels.len())
            .filter(|&bank| sheets.is_insolvent(bank))
            .collect();
        for hits in &mut named.hits {
            for &bank in &insolvent {
                if let Err(place) = hits.binary_search_by_key(&bank, |hit| hit.bank) {
                    hits.insert(place, hit(sheets, bank, 0.0));
                }
            }
        }
        Ok(named)
    }

    fn first_losses(
        &self,
        labels: &[String],
        sheets: &Sheets,
        lent: &[f64],
        rule: Contagion,
    ) -> Result<Named, Error> {
        let banks = 0..labels.len();
        let external = |bank: usize| {
            sheets
                .total_assets
                .get(bank)
                .map_or(0.0, |total| (total - lent[bank]).max(0.0))
        };
        match *self {
            Self::Each => {
                // A bank whose equity is more than its external assets survives their loss.
                let loss = |bank| match rule {
                    Contagion::Clearing => external(bank),
                    _ => sheets.at_stake(bank),
                };
                Ok(Named {
                    names: labels.to_vec(),
                    hits: banks
                        .map(|bank| vec![hit(sheets, bank, loss(bank))])
                        .collect(),
                })
            }
            Self::Equity(share) => on_all(
                "equity",
                share,
                sheets,
                banks.map(|bank| sheets.at_stake(bank)),
            ),
            Self::External(share) => on_all("external", share, sheets, banks.map(external)),
            Self::Scenarios(ref rows) => {
                let (names, losses) =
                    by_scenario(rows, labels, |bank, loss| check_loss(labels, bank, loss))?;
                let mut hits = Vec::new();
                for by_bank in losses {
                    hits.push(
                        by_bank
                            .into_iter()
                            .map(|(bank, loss)| hit(sheets, bank, loss))
                            .collect(),
                    );
                }
                Ok(Named { names, hits })
            }
        }
    }
}

fn hit(sheets: &Sheets, bank: usize, loss: f64) -> Hit {
    let share = sheets.loss_share(bank, loss);
    Hit { bank, loss, share }
}

/// One scenario, in which each bank loses a share of its amount.
fn on_all(
    kind: &str,
    share: f64,
    sheets: &Sheets,
    amounts: impl Iterator<Item = f64>,
) -> Result<Named, Error> {
    let percent = Short(100.0 * share);
    if !(0.0..=1.0).contains(&share) {
        return Err(Error::invalid(format!(
            "a shock of {percent}% is impossible: give from 0% to 100%"
        )));
    }
    let hits = amounts
        .enumerate()
        .map(|(bank, amount)| hit(sheets, bank, share * amount))
        .collect();
    Ok(Named {
        names: vec![format!("{kind}:{percent}%")],
        hits: vec![hits],
    })
}

fn check_loss(labels: &[String], bank: usize, loss: f64) -> Result<(), String> {
    let Some(label) = labels.get(bank) else {
        return Err(format!(
            "there is no bank {bank}; the {} are numbered from 0",
            labels.len()
        ));
    };
    if !(loss >= 0.0 && loss.is_finite()) {
        return Err(format!(
            "the loss of `{label}` is {}; give a number of 0 or more",
            Short(loss)
        ));
    }
    Ok(())
}

type AmountsByNode = BTreeMap<usize, f64>;

/// In the order in which the scenarios first stand. `check` says what is wrong with a node and its amount.
pub(super) fn by_scenario(
    rows: &[(String, usize, f64)],
    labels: &[String],
    check: impl Fn(usize, f64) -> Result<(), String>,
) -> Result<(Vec<String>, Vec<AmountsByNode>), Error> {
    let mut names = Vec::new();
    let mut amounts = Vec::<AmountsByNode>::new();
    let mut places = HashMap::new();
    for (name, node, amount) in rows {
        let refusal = |problem| Error::invalid(format!("in the scenario `{name}`, {problem}"));
        check(*node, *amount).map_err(refusal)?;
        let place = *places.entry(name).or_insert_with(|| {
            names.push(name.clone());
            amounts.push(AmountsByNode::new());
            names.len() - 1
        });
        if amounts[place].insert(*node, *amount).is_some() {
            let label = &labels[*node];
            return Err(refusal(format!(
                "`{label}` stands twice; make one row of the two"
            )));
        }
    }
    if names.is_empty() {
        return Err(Error::invalid(
            "there are no scenarios; list at least one row",
        ));
    }
    Ok((names, amounts))
}

/// Such as `10%`.
pub(super) fn share_of(percent: &str) -> Option<f64> {
    Some(percent.strip_suffix('%')?.trim().parse::<f64>().ok()? / 100.0)
}
