//! Scenarios side by side, so that one pass over the claims serves many of them in vector instructions.

use std::ops::{Deref, DerefMut};

use super::system::{Adjacency, Sheets};

pub(super) const LANES: usize = 16;
/// Only a system on the very edge of stability needs as many.
pub(super) const MOST_SWEEPS: usize = 2_000_000;

/// One bank's value in each of the scenarios. It starts on a cache line, or each of its loads would straddle two.
#[derive(Clone, Copy, Default)]
#[repr(align(64))]
pub(super) struct Lanes([f64; LANES]);

impl Deref for Lanes {
    type Target = [f64; LANES];

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl DerefMut for Lanes {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl Sheets {
    /// The share of its equity that a bank loses in each scenario.
    #[inline(always)]
    pub(super) fn loss_shares(&self, bank: usize, losses: &Lanes) -> Lanes {
        let mut shares = *losses;
        for share in shares.iter_mut() {
            *share = self.loss_share(bank, *share);
        }
        shares
    }
}

impl Adjacency {
    /// The sum over a bank's counterparties of the amount between them times their value.
    #[inline(always)]
    pub fn times(&self, bank: usize, values: &[Lanes]) -> Lanes {
        let mut sums = Lanes::default();
        for (other, amount) in self.of(bank) {
            for (sum, value) in sums.iter_mut().zip(values[other].iter()) {
                *sum += amount * value;
            }
        }
        sums
    }
}
