//! Made-up trades in the e-MID layout. They exercise that path, and are never evidence.
//!
//! No model under test could have produced them: banks belong to a core or a periphery, and trade by trade they
//! mostly return to partners whom they have dealt with before, so links are not independent.

use chrono::{Datelike, Days, NaiveDate};
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::feedback::{Failure, Result};

const BANKS: usize = 200;
/// 28% of the banks, the share that Fricke and Lux find in the real market.
const CORE: usize = 56;
const TRADES_A_DAY: usize = 60;
const RETURNS_TO_A_PARTNER: f64 = 0.65;
const REMEMBERED_TRADES: usize = 40;
const SEEKS_THE_CORE: f64 = 0.7;
/// Each with its nights, and as often as it is to be drawn.
const MATURITIES: [(&str, u64); 5] = [("ON", 1), ("ON", 1), ("ON", 1), ("ONL", 1), ("1W", 7)];

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Synthetic {
    pub seed: u64,
    pub years: Vec<i32>,
}

impl Synthetic {
    /// The trade file.
    pub fn trades(&self) -> Result<String> {
        let mut market = Market::new(self.seed)?;
        let mut file = String::from(
            "Market,Duration,Date,Time,Rate,Amount,StartDate,EndDate,Quoter,Aggressor,Verb\n",
        );
        let new_years = self
            .years
            .iter()
            .filter_map(|&year| NaiveDate::from_yo_opt(year, 1));
        let days = new_years.flat_map(|first| first.iter_days().take(365));
        for day in days.filter(|day| day.weekday().number_from_monday() <= 5) {
            for _ in 0..TRADES_A_DAY {
                let aggressor = market.random.sample(&market.anyone);
                let quoter = market.partner_of(aggressor);
                if quoter != aggressor {
                    file += &market.trade(day, aggressor, quoter);
                }
            }
        }
        Ok(file)
    }
}

struct Market {
    random: ChaCha8Rng,
    /// From the largest bank down.
    sizes: Vec<f64>,
    anyone: WeightedIndex<f64>,
    the_core: WeightedIndex<f64>,
    /// Per bank, the partner in each of its trades.
    history: Vec<Vec<usize>>,
}

impl Market {
    fn new(seed: u64) -> Result<Self> {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut sizes: Vec<f64> = (0..BANKS).map(|_| log_normal(&mut random, 1.4)).collect();
        sizes.sort_by(|one, other| other.total_cmp(one));
        let activity: Vec<f64> = sizes.iter().map(|size| size.powf(0.8)).collect();
        Ok(Self {
            random,
            sizes,
            anyone: WeightedIndex::new(&activity).map_err(Failure::internal)?,
            the_core: WeightedIndex::new(&activity[..CORE]).map_err(Failure::internal)?,
            history: vec![Vec::new(); BANKS],
        })
    }

    fn partner_of(&mut self, bank: usize) -> usize {
        let history = &self.history[bank];
        let recent = &history[history.len().saturating_sub(REMEMBERED_TRADES)..];
        if !recent.is_empty() && self.random.random_bool(RETURNS_TO_A_PARTNER) {
            recent[self.random.random_range(0..recent.len() as u32) as usize]
        } else if self.random.random_bool(SEEKS_THE_CORE) {
            self.random.sample(&self.the_core)
        } else {
            self.random.sample(&self.anyone)
        }
    }

    /// Returns its line.
    fn trade(&mut self, day: NaiveDate, aggressor: usize, quoter: usize) -> String {
        self.history[aggressor].push(quoter);
        let random = &mut self.random;
        let typical = 12.0 * self.sizes[aggressor].min(self.sizes[quoter]).sqrt();
        let amount = (typical * log_normal(random, 0.7)).max(1.5);
        let lends = random.random_bool(if aggressor < CORE { 0.45 } else { 0.8 });
        let verb = if lends { "Sell" } else { "Buy" };
        let (maturity, nights) = MATURITIES[random.random_range(0..5_u32) as usize];
        let end = day + Days::new(nights);
        let minutes = random.random_range(540..1080_u32);
        let time = format!("{:02}:{:02}:00", minutes / 60, minutes % 60);
        let rate = random.random_range(2.9..3.3);
        format!(
            "SYNTHETIC,{maturity},{day},{time},{rate:.2},{amount:.1},{day},{end},\
             synthetic-{quoter:03},synthetic-{aggressor:03},{verb}\n"
        )
    }
}

fn log_normal(random: &mut ChaCha8Rng, sigma: f64) -> f64 {
    (sigma * random.sample::<f64, _>(StandardNormal)).exp()
}
