//! Fire sales: banks that have lost on their holdings sell some, which lowers the prices for all who hold the same.
//!
//! Each bank sells one share θ of all its holdings, and an asset's price is multiplied by exp(−sold / depth). A *fall*
//! is 1 less a price.

use std::sync::{Arc, OnceLock};

use super::bystanders::{Bystanders, Watch};
use super::claims::Claims;
use super::lanes::LANES;
use super::outcome::Sink;
use super::sale::Sale;
use super::scenarios::Scenarios;
use super::selling::{Market, Seller};
use super::sheets::Sheets;
use super::system::Adjacency;
use crate::feedback::Error;
use crate::network::Link;
use crate::numeric::{Partner, Rows, vectorised};

/// An asset's first fall in one scenario.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fall {
    pub asset: usize,
    pub share: f64,
}

/// The banks, with the assets that they can sell.
pub(crate) struct Holders<'a> {
    pub(super) market: &'a Market,
    pub(super) sheets: &'a Sheets,
    pub(super) sellers: Vec<Seller>,
    pub(super) holdings: Arc<Adjacency>,
    /// Per bank, what it sells from, before any fall.
    pub(super) worth: Vec<f64>,
    /// Only beside claims, where a scenario starts at a few banks.
    bystanders: OnceLock<Bystanders>,
}

impl<'a> Holders<'a> {
    /// The assets are the nodes from `first_asset` on. A node beyond the banks or the assets stands for the rest: as a
    /// holder it never sells, and as an asset it keeps its value.
    pub fn new(market: &'a Market, sheets: &'a Sheets, links: &[Link], first_asset: usize) -> Self {
        let banks = sheets.equity.len();
        let entries = links.iter().filter_map(|link| {
            let asset = link.target - first_asset;
            (link.source < banks && asset < market.depths.len())
                .then_some((link.source, Partner::new(asset, link.weight)))
        });
        Self::of(
            market,
            sheets,
            Arc::new(Adjacency(Rows::new(banks, entries))),
        )
    }

    /// The same holdings, in another market and with other balance sheets.
    pub fn with<'b>(&self, market: &'b Market, sheets: &'b Sheets) -> Holders<'b> {
        Holders::of(market, sheets, self.holdings.clone())
    }

    fn of(market: &'a Market, sheets: &'a Sheets, holdings: Arc<Adjacency>) -> Self {
        let banks = sheets.equity.len();
        let seller = |bank: usize| Seller::new(market, sheets, bank);
        let worth = |bank: usize| match market.sell.is_all(market.rule) {
            true => sheets.total_assets[bank],
            false => holdings.sum(bank),
        };
        Self {
            market,
            sheets,
            sellers: (0..banks).map(seller).collect(),
            worth: (0..banks).map(worth).collect(),
            bystanders: OnceLock::new(),
            holdings,
        }
    }

    /// Each scenario has its `falls` and, where there are `claims`, its `hits`.
    pub fn run(
        &self,
        falls: &[Vec<Fall>],
        hits: &Scenarios,
        claims: Option<&Claims>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let watch = claims
            .map(|claims| Watch::new(self.bystanders(claims), &self.holdings, self.worth.len()));
        let mut sale = Sale::new(self, claims, watch);
        for (block, (falls, hits)) in falls.chunks(LANES).zip(hits.chunks(LANES)).enumerate() {
            vectorised(
                #[inline(always)]
                || sale.run(block * LANES, falls, hits, sink),
            )?;
        }
        sale.finish(sink);
        Ok(())
    }

    fn bystanders(&self, claims: &Claims) -> &Bystanders {
        let bearable =
            |(bank, seller): (usize, &Seller)| match claims.rule.contagion.waits_for_failure() {
                true => seller
                    .bearable_loss()
                    .min(self.sheets.fatal_loss(bank))
                    .max(0.0),
                false => 0.0,
            };
        let each = self.sellers.iter().enumerate().map(bearable);
        self.bystanders
            .get_or_init(|| Bystanders::new(&self.holdings, self.market.depths.len(), each))
    }
}
