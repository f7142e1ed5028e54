//! A dataset's study of totals that are noisy or missing.

use serde::{Deserialize, Serialize};

use super::keys::refuse_any;
use crate::feedback::Result;
use crate::network::{Network, Span};
use crate::setting::keys::Written;
use crate::simulate::Uncertainty;
use crate::study::Imperfect;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct ImperfectTotals {
    /// The relative standard deviation of each total.
    error: Written<Span>,
    /// The share of the nodes that lack one of their totals.
    missing: Written<Span>,
    samples: Option<u64>,
}

impl ImperfectTotals {
    pub(super) fn check(&self, keeps_direction: bool) -> Result<()> {
        let is_share = |own: &Written<Span>, most| {
            own.value
                .fixed()
                .is_some_and(|share| share > 0.0 && share < most)
        };
        refuse_any(&[
            (
                !keeps_direction,
                "`imperfect_totals` needs a dataset of networks with `keep_direction`",
            ),
            (
                !is_share(&self.error, 1.0) || !is_share(&self.missing, 0.5),
                "in `imperfect_totals`, `error` is one share below 100%, and `missing` one below 50%",
            ),
        ])?;
        Ok(Uncertainty::default().for_banks(self.samples).check()?)
    }

    /// `usual` are the pipeline's samples and intervals.
    pub fn study<'a>(&self, network: &'a Network, usual: &Uncertainty) -> Imperfect<'a> {
        Imperfect {
            network,
            error: self.error.value.low,
            missing: self.missing.value.low,
            uncertainty: usual.for_banks(self.samples),
        }
    }
}
