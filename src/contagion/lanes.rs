//! Scenarios side by side, so that one pass over the claims serves many of them in vector instructions.

use std::ops::{Deref, DerefMut};

use super::system::Adjacency;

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

impl Lanes {
    #[inline(always)]
    pub fn all(value: f64) -> Self {
        Self([value; LANES])
    }

    /// Whether any value is not 0.
    #[inline(always)]
    pub fn any(&self) -> bool {
        self.iter().fold(false, |any, &value| any | (value != 0.0))
    }

    #[inline(always)]
    pub fn add_times(&mut self, factor: f64, other: &Self) {
        for (own, other) in self.iter_mut().zip(other.iter()) {
            *own += factor * other;
        }
    }

    /// A function of each scenario's value.
    #[inline(always)]
    pub fn each(mut self, function: impl Fn(f64) -> f64) -> Self {
        for value in self.iter_mut() {
            *value = function(*value);
        }
        self
    }
}

impl Adjacency {
    /// The sum over a bank's counterparties of the amount between them times their value.
    #[inline(always)]
    pub fn times(&self, bank: usize, values: &[Lanes]) -> Lanes {
        // Two running sums, so that the additions overlap.
        let (pairs, rest) = self.0.of(bank).as_chunks();
        let [mut sums, mut others] = [Lanes::default(); 2];
        for [one, other] in pairs {
            sums.add_times(one.value(), &values[one.number()]);
            others.add_times(other.value(), &values[other.number()]);
        }
        for last in rest {
            sums.add_times(last.value(), &values[last.number()]);
        }
        sums.add_times(1.0, &others);
        sums
    }
}
