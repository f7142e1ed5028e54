//! What one scenario starts from.

use crate::contagion::{Fall, Hit};

/// The banks' first losses and the prices' first falls, each in order.
#[derive(Clone, Default)]
pub(super) struct Scenario {
    pub hits: Vec<Hit>,
    pub falls: Vec<Fall>,
    /// Whether its one hit stands for all that the bank has to lose.
    pub is_failure: bool,
}

impl Scenario {
    pub fn failing_bank(&self) -> Option<usize> {
        self.is_failure.then(|| self.hits[0].bank)
    }

    /// With no fall larger than what a `base` shock leaves of the price.
    pub fn above(&self, base: &Self) -> Self {
        let mut above = self.clone();
        for fall in &mut above.falls {
            if let Ok(place) = base
                .falls
                .binary_search_by_key(&fall.asset, |own| own.asset)
            {
                fall.share = fall.share.min(1.0 - base.falls[place].share);
            }
        }
        above
    }

    /// With each bank's loss in place of the falls.
    pub fn with_losses(&self, mut losses: Vec<f64>) -> Self {
        for hit in &self.hits {
            losses[hit.bank] += hit.loss;
        }
        let hits = (0..).zip(losses).map(|(bank, loss)| Hit { bank, loss });
        Self {
            hits: hits.filter(|hit| hit.loss != 0.0).collect(),
            ..Self::default()
        }
    }
}
