//! The spectral radius of the claims, each over its lender's equity. Insolvent banks have no part in it.
//!
//! It is the largest among the groups of banks that can all reach each other. Within such a group, the least and the
//! greatest ratio of a power iteration enclose it (Collatz and Wielandt), and close in on it.

use std::collections::HashMap;

use super::elimination::{self, Entry};
use super::system::System;
use crate::components::strong_components;

const ACCURACY: f64 = 1e-11;
const MOST_ITERATIONS: usize = 20_000;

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
    pub fn spectral_radius(&self) -> Radius {
        let mut vector = vec![0.0; self.banks()];
        let mut largest = Radius::default();
        for group in self.groups().iter().filter(|group| group.len() > 1) {
            let radius = self.radius_of(group, &mut vector);
            largest.value = largest.value.max(radius.value);
            largest.at_most = largest.at_most.max(radius.at_most);
            for &bank in group {
                vector[bank] = 0.0;
            }
        }
        largest
    }

    /// The banks that lend to each other in circles.
    fn groups(&self) -> Vec<Vec<usize>> {
        let insolvent = (0..self.banks()).map(|bank| self.sheets.is_insolvent(bank));
        strong_components(&self.borrowers.0, &self.lenders.0, insolvent.collect())
    }

    fn row_times(&self, bank: usize, vector: &[f64]) -> f64 {
        self.borrowers.0.times(bank, vector) / self.sheets.equity[bank]
    }

    /// `vector` is 0 outside the group.
    fn radius_of(&self, group: &[usize], vector: &mut [f64]) -> Radius {
        for &bank in group {
            vector[bank] = 1.0;
        }
        let mut estimate = 0.0;
        let mut at_least = 0.0_f64;
        let mut at_most = f64::INFINITY;
        for _ in 0..MOST_ITERATIONS {
            let products: Vec<f64> = group
                .iter()
                .map(|&bank| self.row_times(bank, vector))
                .collect();
            let mut low = f64::INFINITY;
            let mut high = 0.0_f64;
            for (&bank, product) in group.iter().zip(&products) {
                low = low.min(product / vector[bank]);
                high = high.max(product / vector[bank]);
            }
            let sum: f64 = products.iter().sum();
            estimate = sum / group.iter().map(|&bank| vector[bank]).sum::<f64>();
            if high - low <= ACCURACY * high {
                return Radius::settled(estimate);
            }
            at_least = at_least.max(low);
            at_most = at_most.min(high);
            // Keeping a part of the old vector stops a ring of banks from passing the same pattern round for ever.
            for (&bank, product) in group.iter().zip(products) {
                vector[bank] = (0.75 * product + 0.25 * estimate * vector[bank]) / sum;
            }
            // Past the range of the numbers, the ratios would be no bounds.
            if group.iter().any(|&bank| vector[bank] < 1e-250) {
                break;
            }
        }
        match elimination::radius(group.len(), &self.entries_within(group), at_least, at_most) {
            Some(radius) => Radius::settled(radius),
            None => Radius {
                value: estimate.max(at_least).min(at_most),
                at_most,
            },
        }
    }

    /// With the banks numbered by their places in the group.
    fn entries_within(&self, group: &[usize]) -> Vec<Entry> {
        let places: HashMap<usize, usize> = group.iter().copied().zip(0..).collect();
        let mut entries = Vec::new();
        for (row, &bank) in group.iter().enumerate() {
            for (other, claim) in self.borrowers.of(bank) {
                if let Some(&column) = places.get(&other) {
                    entries.push(Entry {
                        row,
                        column,
                        value: claim / self.sheets.equity[bank],
                    });
                }
            }
        }
        entries
    }
}
