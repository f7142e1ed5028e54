//! The list of rules.

use super::scenarios::Scenarios;
use super::system::System;
use super::{cascade, clearing, debtrank, single_hit};
use crate::Error;

/// A rule by which losses pass from borrowers to their lenders.
///
/// ```
/// assert_eq!("debtrank".parse(), Ok(reweave::Contagion::DebtRank));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Contagion {
    /// Only a bank that fails passes on losses.
    #[default]
    Cascade,
    /// A claim loses value in proportion to its borrower's loss of equity, again and again.
    #[cfg_attr(feature = "cli", serde(rename = "debtrank"))]
    DebtRank,
    /// The same, but each bank passes on its loss only once.
    SingleHit,
    /// A bank that cannot pay its debts pays all its creditors the same share of them.
    Clearing,
}

impl Contagion {
    pub(crate) const ALL: [Self; 4] = [
        Self::Cascade,
        Self::DebtRank,
        Self::SingleHit,
        Self::Clearing,
    ];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Cascade => "cascade",
            Self::DebtRank => "debtrank",
            Self::SingleHit => "single-hit",
            Self::Clearing => "clearing",
        }
    }

    pub(crate) fn usual_recovery(self) -> f64 {
        if self == Self::Clearing { 1.0 } else { 0.0 }
    }

    /// `record` is told a scenario's place, a bank, and its final loss share, for each bank that loses anything.
    pub(crate) fn spread(
        self,
        system: &System,
        scenarios: &Scenarios,
        recovery: f64,
        mut record: impl FnMut(usize, usize, f64),
    ) -> Result<(), Error> {
        match self {
            Self::Cascade => cascade::spread(system, scenarios, recovery, &mut record),
            Self::SingleHit => single_hit::spread(system, scenarios, recovery, &mut record),
            Self::DebtRank => debtrank::spread(system, scenarios, recovery, &mut record)?,
            Self::Clearing => clearing::spread(system, scenarios, recovery, &mut record)?,
        }
        Ok(())
    }
}

impl std::str::FromStr for Contagion {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let unknown = || {
            Error::invalid(format!(
                "there is no rule `{name}`; choose from {}",
                Self::ALL.map(Self::name).join(", ")
            ))
        };
        Self::ALL
            .into_iter()
            .find(|rule| rule.name() == name)
            .ok_or_else(unknown)
    }
}
