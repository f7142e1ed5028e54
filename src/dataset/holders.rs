//! Banks, and what each of them holds of each asset.

use crate::network::Labels;
use crate::read::Directory;
use crate::study::{Assets, Banks};

pub(crate) struct Holders {
    pub banks: Banks,
    pub assets: Assets,
    /// Bank, asset and amount, with the assets numbered after the banks.
    pub holdings: Vec<(usize, usize, f64)>,
}

impl Holders {
    /// The banks', and then the assets'.
    pub fn labels(&self) -> Labels {
        Labels::from_iter(&self.banks.labels).with_targets(&self.assets.labels)
    }

    /// For the tables that speak of them.
    pub fn directory(&self) -> Directory {
        let sides = self.banks.holdings.iter().chain(&self.assets.totals);
        Directory::with_totals(self.labels(), sides.flatten().copied().collect())
    }

    /// Each node with the first two letters of its label.
    pub fn home_countries(&self) -> Vec<(usize, String)> {
        let labels = self.banks.labels.iter().chain(&self.assets.labels);
        labels
            .map(|label| label.chars().take(2).collect())
            .enumerate()
            .collect()
    }

    /// Adds up each bank's holdings and each asset's, from which a network is drawn.
    pub(super) fn with_totals(mut self) -> Self {
        let banks = self.banks.labels.len();
        let mut totals = vec![0.0; banks + self.assets.labels.len()];
        for &(bank, asset, amount) in &self.holdings {
            totals[bank] += amount;
            totals[asset] += amount;
        }
        self.assets.totals = Some(totals.split_off(banks));
        self.banks.holdings = Some(totals);
        self
    }
}
