//! The rounds of a fire sale, in several scenarios side by side. The work is that of the banks which take part.

use super::bystanders::Watch;
use super::claims::Claims;
use super::fire_sales::{Fall, Holders};
use super::lanes::{LANES, Lanes, MOST_SWEEPS};
use super::outcome::{BankLoss, BulkLoss, Sink};
use super::scenarios::Scenarios;
use super::selling::Selling;
use super::together::WriteOffs;
use crate::feedback::{Error, Progress};
use crate::numeric::{Members, most};

/// Prices are at rest when none moves by more.
const LAST_STEP: f64 = 1e-14;

pub(super) struct Sale<'a> {
    holders: &'a Holders<'a>,
    write_offs: Option<WriteOffs<'a>>,
    /// Without it, all banks take part.
    watch: Option<Watch<'a>>,
    banks: Members,
    /// The assets that have fallen.
    assets: Members,
    /// Per asset, its fall through the shock, after one round, and now.
    shocked: Vec<Lanes>,
    after_one: Vec<Lanes>,
    falls: Vec<Lanes>,
    /// Per asset, what this round sells of it.
    sold: Vec<Lanes>,
}

impl<'a> Sale<'a> {
    pub fn new(holders: &'a Holders, claims: Option<&'a Claims>, watch: Option<Watch<'a>>) -> Self {
        let no_falls = vec![Lanes::default(); holders.market.depths.len()];
        Self {
            holders,
            write_offs: claims.map(WriteOffs::new),
            watch,
            banks: Members::among(holders.worth.len()),
            assets: Members::among(no_falls.len()),
            shocked: no_falls.clone(),
            after_one: no_falls.clone(),
            falls: no_falls.clone(),
            sold: no_falls,
        }
    }

    /// Up to [`LANES`] scenarios, from the `first` on. From the shocked prices each round's are lower, so they reach the
    /// greatest prices at which no more is sold.
    #[inline(always)]
    pub fn run<S: Sink>(
        &mut self,
        first: usize,
        falls: &[Vec<Fall>],
        hits: &Scenarios,
        sink: &mut S,
    ) -> Result<(), Error> {
        self.start(falls, hits);
        let mut progress = None;
        let mut rounds = 0;
        loop {
            let step = self.round();
            rounds += 1;
            if rounds == 1 {
                for &asset in self.assets.list() {
                    self.after_one[asset] = self.falls[asset];
                }
                self.write_offs
                    .iter_mut()
                    .for_each(WriteOffs::end_first_round);
            }
            if self.holders.market.rule == Selling::Target || step <= LAST_STEP {
                break;
            }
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
        if !S::TAKES_BULK {
            self.draw_in(|_| f64::INFINITY);
        }
        self.report_banks(first, falls.len(), rounds, sink);
        self.report_assets(first, falls.len(), sink);
        Ok(())
    }

    /// After the last block.
    pub fn finish(self, sink: &mut impl Sink) {
        if let Some(watch) = &self.watch {
            (0..self.holders.worth.len())
                .for_each(|bank| sink.bulk_of_bank(bank, watch.untold(bank)));
        }
    }

    fn start(&mut self, falls: &[Vec<Fall>], hits: &Scenarios) {
        for (lane, own) in falls.iter().enumerate() {
            for fall in own {
                self.assets.insert(fall.asset);
                self.shocked[fall.asset][lane] += fall.share;
                self.falls[fall.asset][lane] += fall.share;
            }
        }
        match &mut self.write_offs {
            Some(write_offs) => write_offs.start(hits, &mut self.banks),
            None => (0..self.holders.worth.len()).for_each(|bank| _ = self.banks.insert(bank)),
        }
        self.draw_in(|fall| fall);
    }

    /// Those who may not bear the largest fall of an asset, as `judged`.
    #[inline(always)]
    fn draw_in(&mut self, judged: impl Fn(f64) -> f64) {
        if let Some(watch) = &mut self.watch {
            for &asset in self.assets.list() {
                let largest = self.falls[asset].iter().copied().fold(0.0, most);
                watch.draw_in(asset, judged(largest), &mut self.banks);
            }
        }
    }

    /// Returns its largest step.
    #[inline(always)]
    fn round(&mut self) -> f64 {
        self.sell();
        let mut largest_step = match &mut self.write_offs {
            Some(write_offs) => write_offs.pass_on(&mut self.banks),
            None => 0.0,
        };
        for &asset in self.assets.list() {
            let sold = std::mem::take(&mut self.sold[asset]);
            let depth = self.holders.market.depths[asset];
            for lane in (0..LANES).filter(|&lane| sold[lane] > 0.0) {
                let shocked = self.shocked[asset][lane];
                let fall = shocked - (1.0 - shocked) * (-sold[lane] / depth).exp_m1();
                largest_step = largest_step.max(fall - self.falls[asset][lane]);
                self.falls[asset][lane] = fall;
            }
        }
        self.draw_in(|fall| fall);
        largest_step
    }

    /// Finds how much of each asset the banks sell at these falls.
    #[inline(always)]
    fn sell(&mut self) {
        let Holders {
            holdings,
            sellers,
            worth,
            sheets,
            ..
        } = self.holders;
        for (place, &bank) in self.banks.list().iter().enumerate() {
            let on_holdings = holdings.times(bank, &self.falls);
            let (losses, fatal_loss) = match &mut self.write_offs {
                Some(write_offs) => (
                    write_offs.take(bank, place, &on_holdings),
                    sheets.fatal_loss(bank),
                ),
                None => (on_holdings, f64::INFINITY),
            };
            let (seller, worth) = (sellers[bank], worth[bank]);
            let mut shares = Lanes::default();
            for lane in 0..LANES {
                let share = seller.share_sold(losses[lane], worth - on_holdings[lane]);
                shares[lane] = if losses[lane] >= fatal_loss {
                    1.0
                } else {
                    share
                };
            }
            if shares.any() {
                for (asset, amount) in holdings.of(bank) {
                    self.assets.insert(asset);
                    let mut sold = self.sold[asset];
                    sold.add_times(amount, &shares);
                    self.sold[asset] = sold;
                }
            }
        }
    }

    #[inline(always)]
    fn report_banks(&self, first: usize, count: usize, rounds: usize, sink: &mut impl Sink) {
        let Holders {
            holdings, sheets, ..
        } = self.holders;
        for (place, &bank) in self.banks.list().iter().enumerate() {
            let at_start = holdings.times(bank, &self.shocked);
            let at_end = holdings.times(bank, &self.falls);
            let after_one = if rounds > 1 {
                holdings.times(bank, &self.after_one)
            } else {
                at_end
            };
            let on_claims = self
                .write_offs
                .as_ref()
                .map(|own| own.account(place))
                .unwrap_or_default();
            for lane in 0..count {
                let start = at_start[lane] + on_claims.at_start[lane];
                let end = at_end[lane] + on_claims.losses[lane];
                if end == 0.0 && start == 0.0 && !sheets.is_insolvent(bank) {
                    continue;
                }
                let loss = BankLoss {
                    bank,
                    start,
                    end,
                    through_sales: at_end[lane] - at_start[lane],
                    write_off: on_claims.passed_on[lane],
                };
                sink.loss(first + lane, loss);
                let once = after_one[lane] + on_claims.after_one[lane];
                sink.first_round(
                    first + lane,
                    bank,
                    sheets.cut(bank, once) - sheets.cut(bank, start),
                );
            }
        }
    }

    /// With the losses of the bystanders. It starts afresh.
    #[inline(always)]
    fn report_assets(&mut self, first: usize, count: usize, sink: &mut impl Sink) {
        let (banks, assets) = (self.banks.take(), self.assets.take());
        let mut held = vec![0.0; assets.len()];
        if let Some(watch) = &mut self.watch {
            held = watch.end_block(&banks, &assets, &self.falls, count, |bank, amount| {
                sink.bulk_of_bank(bank, amount)
            });
        }
        let mut bulk = [BulkLoss::default(); LANES];
        for (asset, held) in assets.into_iter().zip(held) {
            let [shocked, after_one, falls] =
                [&mut self.shocked, &mut self.after_one, &mut self.falls]
                    .map(|own| std::mem::take(&mut own[asset]));
            for (lane, bulk) in bulk[..count].iter_mut().enumerate() {
                sink.fall(asset, falls[lane] - shocked[lane]);
                bulk.start += held * shocked[lane];
                bulk.first_round += held * (after_one[lane] - shocked[lane]);
                bulk.through_sales += held * (falls[lane] - shocked[lane]);
            }
        }
        for (scenario, loss) in (first..first + count).zip(bulk) {
            sink.bulk_of_scenario(scenario, loss);
        }
    }
}
