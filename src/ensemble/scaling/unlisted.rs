//! Weights that are scaled without being listed as links.

use crate::ensemble::products::Products;
use crate::network::DensePrior;

/// Its lists have a value for each goal: the sites, and then any cells.
pub(super) trait Unlisted: Sync {
    /// Multiplies each weight by the factors of its goals, and returns their sums.
    fn scale(&mut self, factors: &[f64]) -> Vec<f64>;

    /// Per site, the sum over its pairs of the weight times the partner's value.
    fn times_partners(&self, values: &[f64]) -> Vec<f64>;

    /// The sum over a goal's pairs of the weight times the values of the pair's other goals.
    fn times_others(&self, values: &[f64]) -> Vec<f64>;

    fn into_products(self: Box<Self>) -> Products;
}

/// Each pair weighs its prior times the factors of its two sites. There are no cells.
pub(super) struct OnDensePrior<'a> {
    pub prior: &'a DensePrior,
    pub products: Products,
}

fn multiplied(values: &[f64], factors: &[f64]) -> Vec<f64> {
    values
        .iter()
        .zip(factors)
        .map(|(value, factor)| value * factor)
        .collect()
}

impl Unlisted for OnDensePrior<'_> {
    fn scale(&mut self, factors: &[f64]) -> Vec<f64> {
        self.products.of_sites = multiplied(&self.products.of_sites, factors);
        self.times_partners(&vec![1.0; factors.len()])
    }

    fn times_partners(&self, values: &[f64]) -> Vec<f64> {
        let factors = &self.products.of_sites;
        multiplied(&self.prior.times(&multiplied(values, factors)), factors)
    }

    fn times_others(&self, values: &[f64]) -> Vec<f64> {
        self.times_partners(values)
    }

    fn into_products(self: Box<Self>) -> Products {
        self.products
    }
}
