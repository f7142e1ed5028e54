//! How well the model predicts the user's own past.

use std::fmt;

use crate::feedback::Remark;

const MOST_MISPLACED: f64 = 0.5;

/// How well the model `history` predicted the last earlier networks, each from its totals and those before it. One
/// number, how fast the past fades, was chosen on the same networks.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Backtest {
    /// How many were predicted: at most 3.
    pub periods: usize,
    /// The mean share of their weight that was put on the wrong pair.
    pub misplaced: f64,
    /// The same for RAS on the network just before.
    pub misplaced_by_ras: f64,
}

impl Backtest {
    pub(crate) fn remark(&self) -> Remark {
        if self.misplaced <= MOST_MISPLACED {
            return Remark::Note(self.to_string());
        }
        Remark::Warning(format!(
            "{self}; so the past says little here, and each pair's estimate is rough"
        ))
    }
}

impl fmt::Display for Backtest {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let last = match self.periods {
            1 => "period from the one".to_owned(),
            periods => format!("{periods} periods from those"),
        };
        write!(
            f,
            "predicting your last {last} before misplaced {:.1}% of the weight; RAS misplaced {:.1}%",
            100.0 * self.misplaced,
            100.0 * self.misplaced_by_ras
        )
    }
}
