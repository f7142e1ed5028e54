//! Fire sales: banks that have lost on their holdings sell some, which lowers the prices for all who hold the same.
//!
//! Each bank sells one share θ of all its holdings, and an asset's price is multiplied by exp(−sold / depth). A *fall*
//! is 1 less a price.

use std::ops::Range;
use std::sync::Arc;

use super::claims::Claims;
use super::lanes::{LANES, Lanes, MOST_SWEEPS};
use super::outcome::{BankLoss, Sink};
use super::scenarios::Scenarios;
use super::selling::{Market, Seller, Selling};
use super::sheets::Sheets;
use super::system::Adjacency;
use super::together::WriteOffs;
use crate::feedback::{Error, Progress};
use crate::network::Link;
use crate::numeric::{Partner, Rows, vectorised};

/// Prices are at rest when none moves by more.
const LAST_STEP: f64 = 1e-14;

/// An asset's first fall in one scenario.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fall {
    pub asset: usize,
    pub share: f64,
}

/// The banks, with the assets that they can sell.
pub(crate) struct Holders<'a> {
    pub(super) market: &'a Market,
    sheets: &'a Sheets,
    sellers: Vec<Seller>,
    pub(super) holdings: Arc<Adjacency>,
    /// Per bank, what it sells from, before any fall.
    pub(super) worth: Vec<f64>,
}

/// Per bank, in the unit of the holdings.
struct Stage {
    on_holdings: Vec<Lanes>,
    /// Through the shock and its claims. It is empty without claims.
    otherwise: Vec<Lanes>,
}

impl Stage {
    #[inline(always)]
    fn loss(&self, bank: usize, lane: usize) -> f64 {
        self.on_holdings[bank][lane] + self.otherwise.get(bank).map_or(0.0, |losses| losses[lane])
    }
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
        for (block, (falls, hits)) in falls.chunks(LANES).zip(hits.chunks(LANES)).enumerate() {
            let mut shocked = vec![Lanes::default(); self.market.depths.len()];
            for (lane, own) in falls.iter().enumerate() {
                for fall in own {
                    shocked[fall.asset][lane] += fall.share;
                }
            }
            let write_offs = claims.map(|claims| WriteOffs::new(claims, hits));
            let scenarios = block * LANES..block * LANES + falls.len();
            vectorised(
                #[inline(always)]
                || self.sale(&shocked, write_offs, scenarios, sink),
            )?;
        }
        Ok(())
    }

    /// From the shocked prices each round's are lower, so they reach the greatest prices at which no more is sold.
    #[inline(always)]
    fn sale(
        &self,
        shocked: &[Lanes],
        mut write_offs: Option<WriteOffs>,
        scenarios: Range<usize>,
        sink: &mut impl Sink,
    ) -> Result<(), Error> {
        let mut falls = shocked.to_vec();
        let start = self.stage(&falls, &write_offs);
        let mut step = self.round(shocked, &mut falls, &mut write_offs);
        let first = self.stage(&falls, &write_offs);
        let mut progress = None;
        let mut rounds = 1;
        while self.market.rule == Selling::Limit && step > LAST_STEP {
            step = self.round(shocked, &mut falls, &mut write_offs);
            rounds += 1;
            if rounds == MOST_SWEEPS {
                return Err(Error::Unsettled {
                    rounds: rounds as u64,
                });
            }
            if rounds % 256 == 0 {
                progress
                    .get_or_insert_with(|| Progress::new("selling", 0))
                    .advance(1);
            }
        }
        let later = (rounds > 1).then(|| self.stage(&falls, &write_offs));
        self.report(
            [&start, &first, later.as_ref().unwrap_or(&first)],
            write_offs.as_ref(),
            scenarios.clone(),
            sink,
        );
        for (asset, (falls, shocked)) in falls.iter().zip(shocked).enumerate() {
            (0..scenarios.len()).for_each(|lane| sink.fall(asset, falls[lane] - shocked[lane]));
        }
        Ok(())
    }

    #[inline(always)]
    fn report(
        &self,
        [start, first, end]: [&Stage; 3],
        write_offs: Option<&WriteOffs>,
        scenarios: Range<usize>,
        sink: &mut impl Sink,
    ) {
        for bank in 0..self.sellers.len() {
            let cut = |loss| self.sheets.cut(bank, loss);
            for (lane, scenario) in scenarios.clone().enumerate() {
                let [initial, once, last] = [start, first, end].map(|stage| stage.loss(bank, lane));
                if last == 0.0 && initial == 0.0 && !self.sheets.is_insolvent(bank) {
                    continue;
                }
                sink.first_round(scenario, bank, cut(once) - cut(initial));
                let loss = BankLoss {
                    bank,
                    start: initial,
                    end: last,
                    through_sales: end.on_holdings[bank][lane] - start.on_holdings[bank][lane],
                    write_off: write_offs.map_or(0.0, |own| own.passed_on[bank][lane]),
                };
                sink.loss(scenario, loss);
            }
        }
    }

    #[inline(always)]
    fn stage(&self, falls: &[Lanes], write_offs: &Option<WriteOffs>) -> Stage {
        let mut on_holdings = Vec::with_capacity(self.worth.len());
        for bank in 0..self.worth.len() {
            on_holdings.push(self.holdings.times(bank, falls));
        }
        Stage {
            on_holdings,
            otherwise: write_offs
                .as_ref()
                .map_or(Vec::new(), |own| own.losses.clone()),
        }
    }

    /// Returns its largest step.
    #[inline(always)]
    fn round(
        &self,
        shocked: &[Lanes],
        falls: &mut [Lanes],
        write_offs: &mut Option<WriteOffs>,
    ) -> f64 {
        let sold = self.sold(falls, write_offs);
        let mut largest_step = match write_offs {
            Some(write_offs) => write_offs.pass_on(),
            None => 0.0,
        };
        for (asset, depth) in self.market.depths.iter().enumerate() {
            for lane in (0..LANES).filter(|&lane| sold[asset][lane] > 0.0) {
                let shocked = shocked[asset][lane];
                let fall = shocked - (1.0 - shocked) * (-sold[asset][lane] / depth).exp_m1();
                largest_step = largest_step.max(fall - falls[asset][lane]);
                falls[asset][lane] = fall;
            }
        }
        largest_step
    }

    /// Per asset, how much of it all banks sell at these falls.
    #[inline(always)]
    fn sold(&self, falls: &[Lanes], write_offs: &mut Option<WriteOffs>) -> Vec<Lanes> {
        let mut sold = vec![Lanes::default(); falls.len()];
        for (bank, seller) in self.sellers.iter().enumerate() {
            let on_holdings = self.holdings.times(bank, falls);
            let losses = match write_offs {
                Some(write_offs) => write_offs.take(bank, &on_holdings),
                None => on_holdings,
            };
            let mut shares = Lanes::default();
            for lane in 0..LANES {
                shares[lane] =
                    seller.share_sold(losses[lane], self.worth[bank] - on_holdings[lane]);
            }
            for lane in (0..LANES)
                .filter(|&lane| write_offs.is_some() && self.sheets.fails_by(bank, losses[lane]))
            {
                shares[lane] = 1.0;
            }
            for (asset, amount) in self.holdings.of(bank) {
                for (sum, share) in sold[asset].iter_mut().zip(shares.iter()) {
                    *sum += amount * share;
                }
            }
        }
        sold
    }
}
