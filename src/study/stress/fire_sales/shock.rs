//! What starts the fire sales.

use crate::Error;
use crate::contagion::Fall;
use crate::error::Short;
use crate::study::stress::shock::{by_scenario, share_of};

/// The scenarios of [`FireSales`](crate::FireSales).
///
/// ```
/// assert_eq!("each:25%".parse(), Ok(reweave::PriceShock::Each(0.25)));
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum PriceShock {
    /// One asset at a time loses this share of its price.
    Each(f64),
    /// Rows of a scenario's name, an asset and the share of its price that it loses. Assets are numbered after the
    /// banks.
    Scenarios(Vec<(String, usize, f64)>),
}

impl Default for PriceShock {
    fn default() -> Self {
        Self::Each(0.1)
    }
}

impl std::str::FromStr for PriceShock {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let share = text.strip_prefix("each:").and_then(share_of);
        share.map(Self::Each).ok_or_else(|| {
            Error::invalid(format!(
                "there is no shock `{text}`; give one such as each:10%"
            ))
        })
    }
}

/// Scenarios, with their names.
pub(super) struct Named {
    pub names: Vec<String>,
    pub falls: Vec<Vec<Fall>>,
}

impl PriceShock {
    /// `labels` are those of this many `banks`, and then of the assets.
    pub(super) fn scenarios(&self, labels: &[String], banks: usize) -> Result<Named, Error> {
        let rows = match self {
            Self::Each(share) => return each(*share, &labels[banks..]),
            Self::Scenarios(rows) => rows,
        };
        let (names, shares) = by_scenario(rows, labels, |node, fall| {
            check_fall(labels, banks, node, fall)
        })?;
        let mut falls = Vec::new();
        for by_node in shares {
            let own = by_node.into_iter().map(|(node, share)| Fall {
                asset: node - banks,
                share,
            });
            falls.push(own.collect());
        }
        Ok(Named { names, falls })
    }
}

fn each(share: f64, assets: &[String]) -> Result<Named, Error> {
    if !(0.0..=1.0).contains(&share) {
        return Err(Error::invalid(format!(
            "a fall of {}% is impossible: give from 0% to 100%",
            Short(100.0 * share)
        )));
    }
    Ok(Named {
        names: assets.to_vec(),
        falls: (0..assets.len())
            .map(|asset| vec![Fall { asset, share }])
            .collect(),
    })
}

fn check_fall(labels: &[String], banks: usize, node: usize, fall: f64) -> Result<(), String> {
    if !(banks..labels.len()).contains(&node) {
        return Err(format!(
            "node {node} is no asset; the assets are numbered after the banks, from {banks}"
        ));
    }
    if !(0.0..=1.0).contains(&fall) {
        return Err(format!(
            "the fall of `{}` is {}; give a share from 0 to 1, such as 0.1 for a tenth",
            labels[node],
            Short(fall)
        ));
    }
    Ok(())
}
