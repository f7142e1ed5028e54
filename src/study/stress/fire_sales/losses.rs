//! All scenarios on one network of holdings, as a statistic.

use rayon::prelude::*;

use crate::contagion::{Fall, Holdings, Market, Sale, Sheets};
use crate::network::Values;
use crate::progress::Progress;
use crate::simulate::Statistic;
use crate::study::stress::damage::{self, BAND_COLUMNS, BANK_COLUMNS, Damage, LOSS_BANDS, Run};
use crate::{Error, Link};

/// Scenarios go to the threads this many at a time.
const RUN: usize = 4 * Sale::MOST_SCENARIOS;

/// Of each scenario, and of their mean.
const LOSS_COLUMNS: [&str; 4] = [
    "initial_loss",
    "contagion_loss",
    "defaults",
    "initial_defaults",
];
const ASSET_COLUMNS: [&str; 1] = ["price_fall"];

pub(super) struct Losses<'a> {
    pub sheets: &'a Sheets,
    pub market: Market,
    pub scenarios: &'a [Vec<Fall>],
    /// Its number in a network.
    pub first_asset: usize,
}

/// What some consecutive scenarios do.
struct Sales {
    /// Per scenario, through its shock alone.
    initial: Vec<Damage>,
    run: Run,
    /// Per asset, the sum of its falls through sales.
    price_falls: Vec<f64>,
}

impl Losses<'_> {
    fn sales(&self, holdings: &Holdings, scenarios: &[Vec<Fall>]) -> Result<Sales, Error> {
        let mut sales = Sales {
            initial: vec![Damage::default(); scenarios.len()],
            run: Run::new(scenarios.len(), self.sheets.equity.len()),
            price_falls: vec![0.0; self.market.assets()],
        };
        for (block, scenarios) in scenarios.chunks(Sale::MOST_SCENARIOS).enumerate() {
            let sale = self.market.sale(holdings, scenarios)?;
            self.record(
                &sale,
                block * Sale::MOST_SCENARIOS,
                scenarios.len(),
                &mut sales,
            );
        }
        Ok(sales)
    }

    /// For a sale of `count` scenarios, which stand in `sales` from `first` on.
    fn record(&self, sale: &Sale, first: usize, count: usize, sales: &mut Sales) {
        for bank in 0..self.sheets.equity.len() {
            let at_stake = self.sheets.at_stake(bank);
            for scenario in 0..count {
                let losses = sale.losses(scenario, bank);
                let [start, end] = losses.map(|loss| self.sheets.loss_share(bank, loss));
                sales.initial[first + scenario].add(at_stake, 0.0, start);
                sales.run.by_scenario[first + scenario].add(at_stake, start, end);
                sales.run.by_bank[bank].add(1.0, 0.0, end);
            }
        }
        for (asset, sum) in sales.price_falls.iter_mut().enumerate() {
            for scenario in 0..count {
                *sum += sale.fall_through_sales(scenario, asset);
            }
        }
    }
}

fn loss_cells(initial: Damage, through_sales: Damage) -> [f64; LOSS_COLUMNS.len()] {
    [
        initial.loss,
        through_sales.loss,
        through_sales.failures,
        initial.failures,
    ]
}

/// Its tables are those of the scenarios, the banks, the system, the bands of loss, and the assets.
impl Statistic<5> for Losses<'_> {
    fn tables(&self) -> [Values; 5] {
        [
            Values::empty(LOSS_COLUMNS, self.scenarios.len()),
            Values::empty(BANK_COLUMNS, self.sheets.equity.len()),
            Values::empty(LOSS_COLUMNS, 1),
            Values::empty(BAND_COLUMNS, LOSS_BANDS.len()),
            Values::empty(ASSET_COLUMNS, self.market.assets()),
        ]
    }

    fn measure(&self, links: &[Link]) -> Result<[Values; 5], Error> {
        let holdings = self.market.holdings(links, self.first_asset);
        let count = self.scenarios.len() as f64;
        let progress = (self.scenarios.len() > 8 * RUN)
            .then(|| Progress::new("running scenarios", count as u64));
        let all_sales = self.scenarios.par_chunks(RUN).map(|scenarios| {
            if let Some(progress) = &progress {
                progress.advance(scenarios.len() as u64);
            }
            self.sales(&holdings, scenarios)
        });

        let mut initial = Vec::new();
        let mut runs = Vec::new();
        let mut price_falls = vec![0.0; self.market.assets()];
        for sales in all_sales.collect::<Result<Vec<Sales>, Error>>()? {
            initial.extend(sales.initial);
            runs.push(sales.run);
            for (mean, sum) in price_falls.iter_mut().zip(sales.price_falls) {
                *mean += sum / count;
            }
        }
        let initial = Damage::as_shares(initial.into_iter(), self.sheets);
        let through_sales = damage::by_scenario(&runs, self.sheets);
        let by_scenario = initial.iter().zip(&through_sales);
        let cells = by_scenario.flat_map(|(&initial, &later)| loss_cells(initial, later));
        let means = loss_cells(Damage::mean(&initial), Damage::mean(&through_sales));
        Ok([
            Values::new(LOSS_COLUMNS, cells.collect()),
            damage::table_of_banks(&runs, self.sheets.equity.len(), count),
            Values::new(LOSS_COLUMNS, means.to_vec()),
            damage::table_of_bands(&through_sales),
            Values::new(ASSET_COLUMNS, price_falls),
        ])
    }
}
