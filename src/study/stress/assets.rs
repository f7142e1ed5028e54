//! The assets that banks hold, and how deep their markets are.

use crate::feedback::{Error, Short};

/// The impact is that of selling this share of what the banks hold.
const SHARE_SOLD: f64 = 0.1;

/// The assets of [`FireSales`](crate::FireSales). Every list has an entry for each, in the unit of the banks' amounts.
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Assets {
    /// Their names, in the results and in messages.
    pub labels: Vec<String>,
    /// How much of each the banks hold in all. They are not read if the holdings are known.
    pub totals: Option<Vec<f64>>,
    /// The amount whose sale would divide the price by e. Where it is NaN or not given, it follows from the impact.
    /// Where it is infinite, as for cash, sales do not move the price.
    pub depths: Option<Vec<f64>>,
}

impl Assets {
    /// Assets of which nothing else is known yet.
    pub fn new(labels: Vec<String>) -> Self {
        Self {
            labels,
            totals: None,
            depths: None,
        }
    }

    pub(crate) fn check(&self) -> Result<(), Error> {
        let count = self.labels.len();
        if count == 0 {
            return Err(Error::invalid("there is no asset; check the input"));
        }
        for list in self.totals.iter().chain(&self.depths) {
            if list.len() != count {
                return Err(Error::invalid(format!(
                    "there are {count} assets, and a list of {} amounts; give one for each",
                    list.len()
                )));
            }
        }
        for (label, &depth) in self.labels.iter().zip(self.depths.iter().flatten()) {
            if depth <= 0.0 {
                return Err(Error::invalid(format!(
                    "the asset `{label}` has a depth of {}; give more than 0, or leave it blank",
                    Short(depth)
                )));
            }
        }
        Ok(())
    }

    pub(crate) fn given_depths(&self) -> usize {
        self.depths
            .iter()
            .flatten()
            .filter(|depth| !depth.is_nan())
            .count()
    }

    /// Those that follow from the impact, at one of 1. The others are NaN.
    pub(crate) fn unit_depths(&self, held: &[f64]) -> Vec<f64> {
        let mut depths = self.depths_under(1.0, held);
        for (depth, _) in depths
            .iter_mut()
            .zip(self.depths.iter().flatten())
            .filter(|(_, given)| !given.is_nan())
        {
            *depth = f64::NAN;
        }
        depths
    }

    /// `held` is how much of each the banks hold.
    pub(crate) fn depths_under(&self, impact: f64, held: &[f64]) -> Vec<f64> {
        let mut depths = self
            .depths
            .clone()
            .unwrap_or_else(|| vec![f64::NAN; self.labels.len()]);
        for (depth, held) in depths.iter_mut().zip(held) {
            if depth.is_nan() {
                *depth = SHARE_SOLD * held / impact;
            }
        }
        depths
    }
}
