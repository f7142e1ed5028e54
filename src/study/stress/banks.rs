//! Balance sheets, and what must hold of them.

use crate::Error;
use crate::contagion::Sheets;
use crate::error::Short;

/// Published figures are rounded, so total assets may fall short of their parts by this share.
const ROUNDING: f64 = 1e-9;

/// The banks of a [`Stress`](crate::Stress) test. Every list has an entry for each bank, and all share one unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Banks {
    /// Their names, in the results and in messages.
    pub labels: Vec<String>,
    /// What each can lose before it fails.
    pub equity: Vec<f64>,
    /// What each has lent to the others, and what it has borrowed from them. They are not read if the network is known.
    pub interbank: Option<(Vec<f64>, Vec<f64>)>,
    /// Needed for clearing, and for a shock to external assets.
    pub total_assets: Option<Vec<f64>>,
}

impl Banks {
    /// Banks of which nothing else is known yet.
    pub fn new(labels: Vec<String>, equity: Vec<f64>) -> Self {
        Self { labels, equity, interbank: None, total_assets: None }
    }

    pub(super) fn name(&self, bank: usize) -> String {
        format!("`{}`", self.labels[bank])
    }

    pub(super) fn check(&self) -> Result<(), Error> {
        let count = self.labels.len();
        let sides = self.interbank.iter().flat_map(|(assets, liabilities)| [assets, liabilities]);
        if let Some(list) = sides.chain([&self.equity]).chain(&self.total_assets).find(|list| list.len() != count) {
            return Err(Error::invalid(format!(
                "there are {count} banks, and a list of {} amounts; give one for each",
                list.len()
            )));
        }
        if count < 2 {
            return Err(Error::invalid(format!(
                "a stress test needs at least 2 banks, and there are {count}; check the input"
            )));
        }
        match (0..count).find(|&bank| !(self.equity[bank] > 0.0 && self.equity[bank].is_finite())) {
            None => Ok(()),
            Some(bank) if self.equity[bank].is_nan() => Err(Error::invalid(format!(
                "bank {} has no equity given; give it, or leave the bank out",
                self.name(bank)
            ))),
            Some(bank) => Err(Error::invalid(format!(
                "bank {} has equity {}, and a loss can only be a share of a positive amount; correct it, or leave the bank out",
                self.name(bank),
                Short(self.equity[bank])
            ))),
        }
    }

    /// Refuses total assets below the claims on other banks, or below equity and the debts to them together.
    pub(super) fn sheets(&self, lent: &[f64], borrowed: &[f64]) -> Result<Sheets, Error> {
        let total_assets = self.total_assets.clone().unwrap_or_default();
        for (bank, &total) in total_assets.iter().enumerate() {
            let floors = [
                ("interbank assets", lent[bank]),
                ("equity and interbank liabilities", self.equity[bank] + borrowed[bank]),
            ];
            if !total.is_finite() {
                return Err(Error::invalid(format!("bank {} has no total assets given; give them", self.name(bank))));
            }
            if let Some((parts, floor)) = floors.into_iter().find(|(_, floor)| total < floor * (1.0 - ROUNDING)) {
                let (name, total, floor) = (self.name(bank), Short(total), Short(floor));
                return Err(Error::invalid(format!(
                    "bank {name} has total assets of {total}, below its {parts} of {floor}; correct them, and check that \
                     all columns share one unit"
                )));
            }
        }
        Ok(Sheets { equity: self.equity.clone(), total_assets })
    }
}
