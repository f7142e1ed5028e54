//! Balance sheets, and what must hold of them.

use std::borrow::Cow;
use std::cell::LazyCell;

use crate::contagion::Sheets;
use crate::feedback::{Error, Remark, Setting, Short, counted};
use crate::network::{Rounding, Sites, is_within};
use crate::setting::choice;

/// Total assets that fall short of their parts by no more than this share cover them.
const ROUNDING: f64 = 1e-9;

choice! {
    /// What becomes of a bank without positive equity, or below its minimum capital, which is otherwise refused.
    ///
    /// ```
    /// assert_eq!("failed".parse(), Ok(reweave::Insolvent::Failed));
    /// ```
    #[non_exhaustive]
    pub enum Insolvent {
        /// It has failed in every scenario. Without positive equity, it adds 0 to all equity.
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
    /// What each can lose.
    pub equity: Vec<f64>,
    /// The equity at which each fails. By default it is 0.
    ///
    /// ```
    /// use reweave::{Banks, Exposures, Stress};
    ///
    /// let mut banks = Banks::new(vec!["Ash".into(), "Birch".into()], vec![10.0, 8.0]);
    /// banks.minimum_capital = Some(vec![4.0, 4.0]);
    /// banks.recovery = Some(vec![0.25, f64::NAN]);
    /// let risk = Stress::default().run(&banks, &Exposures::Network(vec![(1, 0, 6.0)]))?;
    /// let of_ash = &risk.scenario_rows()[0];
    /// assert!(of_ash.contagion_amount == 4.5 && of_ash.defaults.value == 1.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub minimum_capital: Option<Vec<f64>>,
    /// The share of their claims on each that its lenders recover, or NaN for [`Stress::recovery`](crate::Stress::recovery).
    pub recovery: Option<Vec<f64>>,
    /// What each has lent to the others, and what it has borrowed from them. They are not read if the network is known.
    pub interbank: Option<(Vec<f64>, Vec<f64>)>,
    /// For fire sales, what each holds of all the assets together. They are not read if the holdings are known.
    pub holdings: Option<Vec<f64>>,
    /// Needed for clearing, and for a shock to external assets. In fire sales they are by default the holdings.
    pub total_assets: Option<Vec<f64>>,
    /// Their table's column `inside`, or empty.
    pub(crate) inside: Vec<f64>,
    /// For a published file whose total assets are taken as they stand, even below the holdings. Its reader says so.
    pub(crate) may_hold_more: bool,
}

impl Banks {
    /// Banks of which nothing else is known yet.
    pub fn new(labels: Vec<String>, equity: Vec<f64>) -> Self {
        Self {
            labels,
            equity,
            minimum_capital: None,
            recovery: None,
            interbank: None,
            holdings: None,
            total_assets: None,
            inside: Vec::new(),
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
            .chain(&self.minimum_capital)
            .chain(&self.recovery)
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

    /// With each bank's total assets raised to any sum of their parts that exceeds them only by rounding.
    pub(super) fn with_total_assets_raised(&self) -> (Cow<'_, Self>, Option<Remark>) {
        let mut raised = Cow::Borrowed(self);
        let Some(totals) = &self.total_assets else {
            return (raised, None);
        };
        let mut sums: Vec<Vec<&[f64]>> = Vec::new();
        if let Some((lent, borrowed)) = &self.interbank {
            sums.extend([vec![&lent[..]], vec![borrowed, &self.equity]]);
        }
        sums.extend(
            self.holdings
                .as_deref()
                .filter(|_| !self.may_hold_more)
                .map(|held| vec![held]),
        );
        let mut banks = Vec::new();
        for parts in sums {
            let figures = || parts.iter().copied().chain([&totals[..]]);
            let roundings = LazyCell::new(|| {
                Vec::from_iter(figures().map(|own| Rounding::of(own.iter().copied())))
            });
            for (bank, &total) in totals.iter().enumerate() {
                let sum: f64 = parts.iter().map(|part| part[bank]).sum();
                let rounding = || {
                    figures()
                        .zip(&*roundings)
                        .map(|(own, rounding)| rounding.at(own[bank]))
                        .sum()
                };
                if total < sum * (1.0 - ROUNDING) && is_within(sum - total, rounding()) {
                    let own = &mut raised.to_mut().total_assets.get_or_insert_default()[bank];
                    *own = own.max(sum);
                    banks.push(bank);
                }
            }
        }
        let note = banks.first().map(|&first| {
            Remark::Note(format!(
                "the parts of some banks' total assets, such as those of {}, exceed them by no more than their rounding, so \
                 they were raised",
                self.name(first)
            ))
        });
        (raised, note)
    }

    /// Per site of a network with these `sites`, what no total can exceed. Empty without total assets.
    pub(super) fn ceilings(&self, sites: Sites) -> Vec<f64> {
        let Some(totals) = &self.total_assets else {
            return Vec::new();
        };
        let of_site = |site: usize| {
            let bank = sites.node_of(site);
            let equity = if sites.side_of(site) == 0 {
                0.0
            } else {
                self.equity.get(bank).copied().unwrap_or(0.0)
            };
            totals
                .get(bank)
                .map_or(f64::INFINITY, |total| total - equity)
        };
        (0..sites.len()).map(of_site).collect()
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
        Ok(self.sheets_with(total_assets))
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
        Ok(self.sheets_with(self.total_assets.clone().unwrap_or_else(|| held.to_vec())))
    }

    fn sheets_with(&self, total_assets: Vec<f64>) -> Sheets {
        Sheets {
            equity: self.equity.clone(),
            total_assets,
            minimum: self.minimums().to_vec(),
            recovery: self.own_rates().to_vec(),
        }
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
