//! The spectral radius of the claims, each over its lender's buffer. Insolvent banks have no part in it.
//!
//! It is the largest among the groups of banks that can all reach each other. Within such a group, the least and the
//! greatest ratio of a power iteration enclose it (Collatz and Wielandt), and close in on it. Arnoldi's method hastens that.

use super::arnoldi;
use super::elimination::{self, Entry};
use super::system::System;
use crate::numeric::{Partner, Rows, strong_components};

const ACCURACY: f64 = 1e-11;
const MOST_ITERATIONS: usize = 20_000;
/// Within the first so many iterations, every so many are followed by a leap of Arnoldi's.
const LEAPING_ITERATIONS: usize = 40;
const ITERATIONS_PER_LEAP: usize = 2;
/// A leap lowers no bank's part of the vector by more than this factor, so that it stays positive.
const LEAST_FACTOR: f64 = 1e-3;

#[derive(Clone, Copy, Default)]
pub(crate) struct Radius {
    pub value: f64,
    /// It is certain to be no more than this, which is the value itself unless that could not be settled.
    pub at_most: f64,
}

impl Radius {
    fn settled(value: f64) -> Self {
        Self {
            value,
            at_most: value,
        }
    }
}

impl System<'_> {
    /// Where this share of each claim on a bank is `at_risk`.
    pub fn spectral_radius(&self, at_risk: impl Fn(usize) -> f64) -> Radius {
        let mut places = vec![None; self.banks()];
        let mut largest = Radius::default();
        for group in self
            .groups(&at_risk)
            .into_iter()
            .filter(|group| group.len() > 1)
        {
            let radius = self.block_of(group, &mut places, &at_risk).radius();
            largest.value = largest.value.max(radius.value);
            largest.at_most = largest.at_most.max(radius.at_most);
        }
        largest
    }

    /// The banks that lend to each other in circles.
    fn groups(&self, at_risk: impl Fn(usize) -> f64) -> Vec<Vec<usize>> {
        let is_out = |bank: usize| self.sheets.is_insolvent(bank) || at_risk(bank) == 0.0;
        let left_out = (0..self.banks()).map(is_out).collect();
        strong_components(&self.borrowers.0, &self.lenders.0, left_out)
    }

    /// `places` has none for any bank, before and after.
    fn block_of(
        &self,
        mut group: Vec<usize>,
        places: &mut [Option<u32>],
        at_risk: impl Fn(usize) -> f64,
    ) -> Block {
        // The processor can then foresee where each row ends, and the busiest banks share its cache.
        group.sort_by_cached_key(|&bank| (self.borrowers.0.of(bank).len() as u32, bank as u32));
        for (&bank, place) in group.iter().zip(0..) {
            places[bank] = Some(place);
        }
        let mut rows = Rows::default();
        for &bank in &group {
            // A factor on a row has the effect on the radius that it would have on the column.
            let scale = at_risk(bank) / self.sheets.buffer(bank);
            rows.push(self.borrowers.of(bank).filter_map(|(other, claim)| {
                Some(Partner::new(places[other]? as usize, claim * scale))
            }));
        }
        for &bank in &group {
            places[bank] = None;
        }
        Block {
            size: group.len(),
            rows,
        }
    }
}

/// The claims within a group, each over its lender's buffer.
struct Block {
    size: usize,
    rows: Rows<Partner>,
}

impl Block {
    fn times(&self, vector: &[f64]) -> Vec<f64> {
        (0..self.size)
            .map(|row| self.rows.times(row, vector))
            .collect()
    }

    fn radius(&self) -> Radius {
        let mut vector = vec![1.0; self.size];
        let mut estimate = 0.0;
        let mut at_least = 0.0_f64;
        let mut at_most = f64::INFINITY;
        for iteration in 1..=MOST_ITERATIONS {
            let products = self.times(&vector);
            let mut low = f64::INFINITY;
            let mut high = 0.0_f64;
            for (part, product) in vector.iter().zip(&products) {
                low = low.min(product / part);
                high = high.max(product / part);
            }
            let sum: f64 = products.iter().sum();
            estimate = sum / vector.iter().sum::<f64>();
            if high - low <= ACCURACY * high {
                return Radius::settled(estimate);
            }
            at_least = at_least.max(low);
            at_most = at_most.min(high);
            // Keeping a part of the old vector stops a ring of banks from passing the same pattern round for ever.
            for (part, product) in vector.iter_mut().zip(products) {
                *part = (0.75 * product + 0.25 * estimate * *part) / sum;
            }
            if iteration <= LEAPING_ITERATIONS && iteration % ITERATIONS_PER_LEAP == 0 {
                self.leap(&mut vector, at_most);
            }
            // Past the range of the numbers, the ratios would be no bounds.
            if vector.iter().any(|&part| part < 1e-250) {
                break;
            }
        }
        match elimination::radius(self.size, &self.entries(), at_least, at_most) {
            Some(radius) => Radius::settled(radius),
            None => Radius {
                value: estimate.max(at_least).min(at_most),
                at_most,
            },
        }
    }

    /// Each bank's part is counted in its present one, so that small parts become as exact as large ones.
    fn leap(&self, vector: &mut [f64], at_most: f64) {
        let factors = arnoldi::leading_vector(self.size, at_most, |factors| {
            let parts = vector
                .iter()
                .zip(factors)
                .map(|(part, factor)| part * factor);
            let mut products = self.times(&parts.collect::<Vec<_>>());
            for (product, part) in products.iter_mut().zip(&*vector) {
                *product /= part;
            }
            products
        });
        if factors.iter().all(|factor| factor.is_finite()) {
            for (part, factor) in vector.iter_mut().zip(factors) {
                *part *= factor.abs().max(LEAST_FACTOR);
            }
        }
    }

    fn entries(&self) -> Vec<Entry> {
        let mut entries = Vec::new();
        for row in 0..self.size {
            entries.extend(self.rows.of(row).iter().map(|claim| Entry {
                row,
                column: claim.number(),
                value: claim.value(),
            }));
        }
        entries
    }
}
