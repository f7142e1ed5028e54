//! A product of factors on nearly every pair, which is summed without visiting the pairs.

use super::unlisted::Unlisted;
use crate::ensemble::all_pairs::{AllPairs, Terms};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::open_cells::OpenCells;
use crate::ensemble::products::Products;
use crate::network::Link;

pub(super) struct Everywhere<'a> {
    products: Products,
    pairs: AllPairs,
    cells: Option<&'a OpenCells>,
    /// The sites' factors.
    terms: Terms,
}

impl<'a> Everywhere<'a> {
    pub fn new(open: &'a OpenPairs, barred: &[Link], products: Products) -> Self {
        let pairs = AllPairs::new(open.sites, products.grouping.clone(), barred);
        Self {
            terms: pairs.terms(products.of_sites.clone()),
            cells: open.cells.as_deref(),
            pairs,
            products,
        }
    }

    fn weighted(&self, values: &[f64]) -> Terms {
        let factors = self.products.of_sites.iter().zip(values);
        self.pairs
            .terms(factors.map(|(factor, value)| factor * value).collect())
    }

    fn at_sites(&self, terms: &Terms) -> Vec<f64> {
        let Products {
            of_sites, of_cells, ..
        } = &self.products;
        self.pairs.at_sites(of_sites, terms, |cell| of_cells[cell])
    }

    /// From some sums per cell, which lack its own factor.
    fn by_goal(&self, cells: &OpenCells, parts: &[Vec<f64>]) -> Vec<f64> {
        let mut sums = vec![0.0; cells.totals.len()];
        for part in parts {
            for ((&goal, factor), sum) in cells.goals.iter().zip(&self.products.of_cells).zip(part)
            {
                sums[goal as usize] += factor * sum;
            }
        }
        sums
    }
}

impl Unlisted for Everywhere<'_> {
    fn scale(&mut self, factors: &[f64]) -> Vec<f64> {
        let Products {
            of_sites, of_cells, ..
        } = &mut self.products;
        for (own, factor) in of_sites.iter_mut().zip(factors) {
            *own *= factor;
        }
        if let Some(cells) = self.cells {
            for (own, &goal) in of_cells.iter_mut().zip(&cells.goals) {
                *own *= factors[of_sites.len() + goal as usize];
            }
        }
        self.terms = self.pairs.terms(of_sites.clone());
        let mut sums = self
            .pairs
            .at_sites(of_sites, &self.terms, |cell| of_cells[cell]);
        if let Some(cells) = self.cells {
            sums.extend(self.by_goal(cells, &[self.pairs.at_cells(&self.terms, &self.terms)]));
        }
        sums
    }

    fn times_partners(&self, values: &[f64]) -> Vec<f64> {
        self.at_sites(&self.weighted(values))
    }

    fn times_others(&self, values: &[f64]) -> Vec<f64> {
        let weighted = self.weighted(values);
        let mut sums = self.at_sites(&weighted);
        let Some(cells) = self.cells else {
            return sums;
        };
        let Products {
            of_sites, of_cells, ..
        } = &self.products;
        let of_cell =
            |cell: usize| of_cells[cell] * values[of_sites.len() + cells.goals[cell] as usize];
        for (sum, more) in sums
            .iter_mut()
            .zip(self.pairs.at_sites(of_sites, &self.terms, of_cell))
        {
            *sum += more;
        }
        let by_source = self.pairs.at_cells(&weighted, &self.terms);
        let by_target = self.pairs.at_cells(&self.terms, &weighted);
        sums.extend(self.by_goal(cells, &[by_source, by_target]));
        sums
    }

    fn into_products(self: Box<Self>) -> Products {
        self.products
    }
}
