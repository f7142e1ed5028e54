//! The spectral radius of the claims, each over its lender's equity.
//!
//! It is the largest among the groups of banks that can all reach each other. Within such a group, the least and the
//! greatest ratio of a power iteration enclose it (Collatz and Wielandt), and close in on it.

use super::system::{Books, System};

const ACCURACY: f64 = 1e-11;
const MOST_ITERATIONS: usize = 20_000;

/// Appends the banks that `start` leads to and that are not yet `seen`, each after all that it leads to.
fn explore(books: &Books, start: usize, seen: &mut [bool], finished: &mut Vec<usize>) {
    if std::mem::replace(&mut seen[start], true) {
        return;
    }
    let mut path = vec![(start, books.of(start))];
    while let Some((bank, others)) = path.last_mut() {
        match others.find(|&(other, _)| !seen[other]) {
            Some((other, _)) => {
                seen[other] = true;
                path.push((other, books.of(other)));
            }
            None => {
                finished.push(*bank);
                path.pop();
            }
        }
    }
}

impl System<'_> {
    /// The groups are found by Kosaraju's two passes.
    pub fn spectral_radius(&self) -> f64 {
        let (mut seen, mut order) = (vec![false; self.banks()], Vec::new());
        (0..self.banks()).for_each(|bank| explore(&self.borrowers, bank, &mut seen, &mut order));
        seen.fill(false);
        let (mut vector, mut radius) = (vec![0.0; self.banks()], 0.0_f64);
        for &bank in order.iter().rev() {
            let mut group = Vec::new();
            explore(&self.lenders, bank, &mut seen, &mut group);
            if group.len() > 1 {
                radius = radius.max(self.radius_of(&group, &mut vector));
            }
        }
        radius
    }

    /// `vector` is all zeros, before and after.
    fn radius_of(&self, group: &[usize], vector: &mut [f64]) -> f64 {
        group.iter().for_each(|&bank| vector[bank] = 1.0);
        let mut estimate = 0.0;
        for _ in 0..MOST_ITERATIONS {
            let times = |&bank: &usize| {
                self.borrowers.of(bank).map(|(other, claim)| claim * vector[other]).sum::<f64>()
                    / self.sheets.equity[bank]
            };
            let products: Vec<f64> = group.iter().map(times).collect();
            let ratios = group.iter().zip(&products).map(|(&bank, product)| product / vector[bank]);
            let (low, high) = ratios.fold((f64::INFINITY, 0.0), |(low, high), ratio| (ratio.min(low), ratio.max(high)));
            let sum: f64 = products.iter().sum();
            estimate = sum / group.iter().map(|&bank| vector[bank]).sum::<f64>();
            if high - low <= ACCURACY * high {
                break;
            }
            // Keeping a part of the old vector stops a ring of banks from passing the same pattern round for ever.
            for (&bank, product) in group.iter().zip(products) {
                vector[bank] = (0.75 * product + 0.25 * estimate * vector[bank]) / sum;
            }
        }
        group.iter().for_each(|&bank| vector[bank] = 0.0);
        estimate
    }
}
