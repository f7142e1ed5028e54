//! Balance sheets, and what must hold of them.

use crate::contagion::Sheets;
use crate::feedback::{Error, Setting, Short, counted};
use crate::setting::choice;

/// Published figures are rounded, so total assets may fall short of their parts by this share.
const ROUNDING: f64 = 1e-9;

choice! {
    /// What becomes of a bank without positive equity, which is otherwise refused.
    ///
    /// ```
    /// assert_eq!("failed".parse(), Ok(reweave::Insolvent::Failed));
    /// ```
    #[non_exhaustive]
    pub enum Insolvent {
        /// It has failed in every scenario, and adds 0 to all equity.
        Failed = "failed",
    } else "an insolvent bank cannot be taken as `{}`; give {}"
}

/// The banks of a [`Stress`](crate::Stress) test or of [`FireSales`](crate::FireSales).
/// Every list has an entry for each bank, and all share one unit.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Banks {
    /// Their names, in the results and in messages.
    pub labels: Vec<String>,
    /// What each can lose before it fails.
    pub equity: Vec<f64>,
    /// What each has lent to the others, and what it has borrowed from them. They are not read if the network is known.
    pub interbank: Option<(Vec<f64>, Vec<f64>)>,
    /// For fire sales, what each holds of all the assets together. They are not read if the holdings are known.
    pub holdings: Option<Vec<f64>>,
    /// Needed for clearing, and for a shock to external assets. In fire sales they are by default the holdings.
    pub total_assets: Option<Vec<f64>>,
    /// For a published file whose total assets are taken as they stand, even below the holdings. Its reader says so.
    pub(crate) may_hold_more: bool,
}

impl Banks {
    /// Banks of which nothing else is known yet.
    pub fn new(labels: Vec<String>, equity: Vec<f64>) -> Self {
        Self {
            labels,
            equity,
            interbank: None,
            holdings: None,
            total_assets: None,
            may_hold_more: false,
        }
    }

    pub(super) fn name(&self, bank: usize) -> String {
        format!("`{}`", self.labels[bank])
    }

    /// Whether every list has an entry for each bank.
    pub(super) fn check_lengths(&self) -> Result<(), Error> {
        let count = self.labels.len();
        let sides = self
            .interbank
            .iter()
            .flat_map(|(assets, liabilities)| [assets, liabilities]);
        for list in sides
            .chain([&self.equity])
            .chain(&self.total_assets)
            .chain(&self.holdings)
        {
            if list.len() != count {
                return Err(Error::invalid(format!(
                    "there are {count} banks, and a list of {} amounts; give one for each",
                    list.len()
                )));
            }
        }
        if count < 2 {
            return Err(Error::invalid(format!(
                "a stress test needs at least 2 banks, and there are {count}; check the input"
            )));
        }
        Ok(())
    }

    pub(super) fn check_equity(&self, insolvent: Option<Insolvent>) -> Result<(), Error> {
        if let Some(bank) = self.equity.iter().position(|equity| !equity.is_finite()) {
            return Err(Error::invalid(format!(
                "bank {} has no equity given; give it, or leave the bank out",
                self.name(bank)
            )));
        }
        let Some(first) = self.equity.iter().position(|&equity| equity <= 0.0) else {
            return Ok(());
        };
        let count = self.equity.iter().filter(|&&equity| equity <= 0.0).count();
        if count == self.equity.len() {
            return Err(Error::invalid(
                "no bank has positive equity; check its column and its sign",
            ));
        }
        let banks = counted(count, "bank");
        if insolvent.is_some() {
            tracing::info!(
                "{banks} without positive equity, such as {}, failed in every scenario",
                self.name(first)
            );
            return Ok(());
        }
        Err(Error::settings(
            format!(
                "bank {} has equity {} ({banks} in all with zero or negative equity), and a loss can only be a share of a \
             positive amount",
                self.name(first),
                Short(self.equity[first])
            ),
            "give {} to keep such banks as failed, or {} to leave them out with their claims",
            &[
                Setting::Value("insolvent", "failed"),
                Setting::Switch("drop_invalid"),
            ],
        ))
    }

    /// Refuses total assets below the claims on other banks, or below equity and the debts to them together.
    pub(super) fn sheets(
        &self,
        lent: &[f64],
        borrowed: &[f64],
        needs_total_assets: bool,
    ) -> Result<Sheets, Error> {
        let total_assets = self.total_assets.clone().unwrap_or_default();
        for (bank, &total) in total_assets.iter().enumerate() {
            if needs_total_assets {
                self.check_given(bank, total)?;
            }
            self.check_covers(bank, total, "interbank assets", lent[bank])?;
            let owed = self.equity[bank] + borrowed[bank];
            self.check_covers(bank, total, "equity and interbank liabilities", owed)?;
        }
        Ok(Sheets {
            equity: self.equity.clone(),
            total_assets,
        })
    }

    /// Refuses total assets below what a bank holds, or below its equity.
    pub(super) fn sheets_of_holders(&self, held: &[f64], noun: &str) -> Result<Sheets, Error> {
        for (bank, (&held, &equity)) in held.iter().zip(&self.equity).enumerate() {
            if let Some(totals) = &self.total_assets {
                self.check_given(bank, totals[bank])?;
                if !self.may_hold_more {
                    self.check_covers(bank, totals[bank], noun, held)?;
                }
                self.check_covers(bank, totals[bank], "equity", equity)?;
            } else if held < equity * (1.0 - ROUNDING) {
                return Err(Error::invalid(format!(
                    "bank {} holds {}, below its equity of {}, so that is not all it has; add a \
                     column `total_assets`, and check that all amounts share one unit",
                    self.name(bank),
                    Short(held),
                    Short(equity)
                )));
            }
        }
        Ok(Sheets {
            equity: self.equity.clone(),
            total_assets: self.total_assets.clone().unwrap_or_else(|| held.to_vec()),
        })
    }

    fn check_given(&self, bank: usize, total: f64) -> Result<(), Error> {
        if total.is_finite() {
            return Ok(());
        }
        Err(Error::invalid(format!(
            "bank {} has no total assets given; give them",
            self.name(bank)
        )))
    }

    fn check_covers(&self, bank: usize, total: f64, parts: &str, sum: f64) -> Result<(), Error> {
        if total < sum * (1.0 - ROUNDING) {
            return Err(Error::invalid(format!(
                "bank {} has total assets of {}, below its {parts} of {}; correct them, and check \
                 that all columns share one unit",
                self.name(bank),
                Short(total),
                Short(sum)
            )));
        }
        Ok(())
    }
}
