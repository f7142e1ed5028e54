//! What starts the losses.

use std::collections::{BTreeMap, HashMap};

use crate::Error;
use crate::contagion::{Hit, Sheets};
use crate::error::Short;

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
        let share = |percent: &str| Some(percent.strip_suffix('%')?.trim().parse::<f64>().ok()? / 100.0);
        let shock = match text.split_once(':') {
            None if text == "each" => Some(Self::Each),
            Some(("equity", percent)) => share(percent).map(Self::Equity),
            Some(("external", percent)) => share(percent).map(Self::External),
            _ => None,
        };
        shock.ok_or_else(|| {
            Error::invalid(format!("there is no shock `{text}`; give each, or one such as equity:10% or external:5%"))
        })
    }
}

/// Scenarios, with their names.
pub(super) struct Named {
    pub names: Vec<String>,
    pub hits: Vec<Vec<Hit>>,
}

impl Shock {
    /// `lent` is what each bank has lent within the network.
    pub(super) fn scenarios(&self, labels: &[String], sheets: &Sheets, lent: &[f64]) -> Result<Named, Error> {
        let external = |bank: usize| sheets.total_assets.get(bank).map_or(0.0, |total| (total - lent[bank]).max(0.0));
        let hit = |bank: usize, loss: f64| Hit { bank, loss, share: (loss / sheets.equity[bank]).min(1.0) };
        let of_all = |kind: &str, share: f64, amount: &dyn Fn(usize) -> f64| {
            if !(0.0..=1.0).contains(&share) {
                return Err(Error::invalid(format!(
                    "a shock of {}% is impossible: give from 0% to 100%",
                    Short(100.0 * share)
                )));
            }
            let hits = (0..labels.len()).map(|bank| hit(bank, share * amount(bank))).collect();
            Ok(Named { names: vec![format!("{kind}:{}%", Short(100.0 * share))], hits: vec![hits] })
        };
        match self {
            Self::Each => {
                let failure = |bank: usize| vec![Hit { bank, loss: external(bank), share: 1.0 }];
                Ok(Named { names: labels.to_vec(), hits: (0..labels.len()).map(failure).collect() })
            }
            Self::Equity(share) => of_all("equity", *share, &|bank| sheets.equity[bank]),
            Self::External(share) => of_all("external", *share, &external),
            Self::Scenarios(rows) => {
                let (names, losses) = by_scenario(rows, labels)?;
                let hits =
                    losses.into_iter().map(|losses| losses.into_iter().map(|(bank, loss)| hit(bank, loss)).collect());
                Ok(Named { names, hits: hits.collect() })
            }
        }
    }
}

type LossesByBank = BTreeMap<usize, f64>;

/// In the order in which the scenarios first stand.
fn by_scenario(rows: &[(String, usize, f64)], labels: &[String]) -> Result<(Vec<String>, Vec<LossesByBank>), Error> {
    let (mut names, mut losses, mut places) = (Vec::new(), Vec::<LossesByBank>::new(), HashMap::new());
    for (name, bank, loss) in rows {
        let refusal = |problem: String| Err(Error::invalid(format!("in the scenario `{name}`, {problem}")));
        let Some(label) = labels.get(*bank) else {
            return refusal(format!("there is no bank {bank}; the {} are numbered from 0", labels.len()));
        };
        if !(*loss >= 0.0 && loss.is_finite()) {
            return refusal(format!("the loss of `{label}` is {}; give a number of 0 or more", Short(*loss)));
        }
        let place = *places.entry(name).or_insert_with(|| {
            names.push(name.clone());
            losses.push(LossesByBank::new());
            names.len() - 1
        });
        if losses[place].insert(*bank, *loss).is_some() {
            return refusal(format!("`{label}` stands twice; add its losses up"));
        }
    }
    if names.is_empty() {
        Err(Error::invalid("there are no scenarios; list at least one loss"))
    } else {
        Ok((names, losses))
    }
}
