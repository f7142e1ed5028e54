//! A change to the system after its network is drawn.

use super::banks::Banks;
use super::budget::{Budget, in_proportion};
use super::mechanism::Mechanism;
use super::shock::share_of;
use crate::feedback::{Error, Short};

/// A change to the system. It is tried on the same networks, so that its effect has an interval of its own.
///
/// ```
/// use reweave::{Change, WhatIf};
///
/// let what_if: WhatIf = "limit:25%".parse()?;
/// assert_eq!(what_if, WhatIf::new("limit:25%", Change::Limit(0.25)));
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct WhatIf {
    /// What its rows are called.
    pub name: String,
    /// What it does.
    pub change: Change,
}

/// What a [`WhatIf`] does. Shocks stay what they were in money, but a bank that a scenario makes fail still fails.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Change {
    /// Each bank's equity grows by this share, and its total assets by as much.
    Equity(f64),
    /// The same for some banks, each by an amount.
    AddedEquity(Vec<(usize, f64)>),
    /// Every claim is cut to this share of its lender's equity. The rest becomes a safe asset.
    Limit(f64),
    /// New equity goes where it lowers the write-offs most, as [`Risk::capital_rows`](crate::Risk::capital_rows) then shows.
    /// A second what-if follows it, with the same amount in proportion to equity. A test takes one budget.
    Budget(Budget),
}

impl WhatIf {
    /// With any name.
    pub fn new(name: impl Into<String>, change: Change) -> Self {
        Self {
            name: name.into(),
            change,
        }
    }

    /// Whether a text is meant as one, and not as the name of a file.
    pub(crate) fn is_named(text: &str) -> bool {
        text.starts_with("equity:") || text.starts_with("limit:") || Self::is_budget(text)
    }

    pub(crate) fn is_budget(text: &str) -> bool {
        text.starts_with("budget:")
    }

    pub(crate) fn budget(&self) -> Option<Budget> {
        match self.change {
            Change::Budget(budget) => Some(budget),
            _ => None,
        }
    }

    /// Those that get rows: each budget stands twice, and is spread in proportion the second time.
    pub(super) fn with_rivals(what_ifs: &[Self]) -> Vec<Self> {
        let mut all = Vec::new();
        for what_if in what_ifs {
            all.push(what_if.clone());
            if what_if.budget().is_some() {
                all.push(Self::new(
                    format!("{} in proportion", what_if.name),
                    what_if.change.clone(),
                ));
            }
        }
        all
    }

    /// All that can be refused without the banks.
    pub(crate) fn check_all(what_ifs: &[Self]) -> Result<(), Error> {
        let budgets: Vec<&Self> = what_ifs
            .iter()
            .filter(|own| own.budget().is_some())
            .collect();
        if let [first, second, ..] = budgets[..] {
            return Err(Error::invalid(format!(
                "a test places one budget, and `{}` and `{}` are two; give each a run of its own",
                first.name, second.name
            )));
        }
        for what_if in budgets {
            if let Some(Budget::Share(size) | Budget::Amount(size)) = what_if.budget()
                && !(size > 0.0 && size.is_finite())
            {
                return Err(Error::invalid(format!(
                    "in the what-if `{}`, the budget is not positive; give one such as budget:5% or budget:500",
                    what_if.name
                )));
            }
        }
        Ok(())
    }

    /// A budget is spread in proportion.
    pub(super) fn apply(&self, mechanism: &Mechanism, banks: &Banks) -> Result<Mechanism, Error> {
        let refusal =
            |problem: String| Error::invalid(format!("in the what-if `{}`, {problem}", self.name));
        let sheets = &mechanism.sheets;
        let mut added = vec![0.0; mechanism.banks()];
        match self.change {
            Change::Limit(_) if mechanism.rule.is_none() => {
                return Err(refusal("a limit is on claims, which fire sales lack; give more equity, as in equity:+10%".into()));
            }
            Change::Limit(share) if share >= 0.0 && share.is_finite() => {
                return Ok(Mechanism {
                    limit: Some(share),
                    ..mechanism.clone()
                });
            }
            Change::Limit(_) => {
                return Err(refusal("the limit is impossible; give 0% or more".into()));
            }
            Change::Equity(share) => {
                added = (0..added.len())
                    .map(|bank| share * sheets.at_stake(bank))
                    .collect()
            }
            Change::Budget(budget) => added = in_proportion(budget.amount(sheets), sheets),
            Change::AddedEquity(ref rows) => {
                for &(bank, amount) in rows {
                    *added.get_mut(bank).ok_or_else(|| {
                        refusal(format!("there is no bank {bank}; they are numbered from 0"))
                    })? += amount;
                }
            }
        }
        for (bank, &amount) in added.iter().enumerate() {
            let equity = sheets.equity[bank] + amount;
            if !equity.is_finite() || (amount < 0.0 && equity <= 0.0) {
                return Err(refusal(format!(
                    "bank {} would have equity {}; take less away",
                    banks.name(bank),
                    Short(equity)
                )));
            }
        }
        Ok(mechanism.with_equity(added))
    }
}

impl std::str::FromStr for WhatIf {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let change = match text.split_once(':') {
            Some(("equity", percent)) => share_of(percent).map(Change::Equity),
            Some(("limit", percent)) => share_of(percent).map(Change::Limit),
            Some(("budget", size)) => {
                let amount = || size.trim().parse().ok().map(Budget::Amount);
                share_of(size)
                    .map(Budget::Share)
                    .or_else(amount)
                    .map(Change::Budget)
            }
            _ => None,
        };
        let unknown = || {
            Error::invalid(format!(
                "there is no what-if `{text}`; give one such as equity:+10%, limit:25%, budget:5% or budget:500, or a table of bank and added_equity"
            ))
        };
        change
            .map(|change| Self::new(text, change))
            .ok_or_else(unknown)
    }
}
