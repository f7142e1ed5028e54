//! Made-up trades in the e-MID layout. They exercise that path, and are never evidence.
//!
//! No model under test could have produced them: banks belong to a core or a periphery, and trade by trade they
//! mostly return to partners whom they have dealt with before, so links are not independent.

use std::fmt::Write;

use chrono::NaiveDate;
use rand::distr::weighted::WeightedIndex;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use serde::{Deserialize, Serialize};

use crate::failure::{Failure, Result};

const BANKS: usize = 200;
/// 28% of the banks, the share that Fricke and Lux find in the real market.
const CORE: usize = 56;
const TRADES_A_DAY: usize = 60;
const RETURNS_TO_A_PARTNER: f64 = 0.65;
const SEEKS_THE_CORE: f64 = 0.7;

#[derive(Debug, Clone, Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Synthetic {
    pub seed: u64,
    pub years: Vec<i32>,
}

impl Synthetic {
    /// The trade file.
    pub fn trades(&self) -> Result<String> {
        let mut random = ChaCha8Rng::seed_from_u64(self.seed);
        let mut sizes: Vec<f64> = (0..BANKS)
            .map(|_| (1.4 * random.sample::<f64, _>(StandardNormal)).exp())
            .collect();
        sizes.sort_by(|one, other| other.total_cmp(one));
        let by_activity = |sizes: &[f64]| {
            WeightedIndex::new(sizes.iter().map(|size| size.powf(0.8))).map_err(Failure::internal)
        };
        let (anyone, the_core) = (by_activity(&sizes)?, by_activity(&sizes[..CORE])?);
        let mut history = vec![Vec::new(); BANKS];
        let mut file = String::from(
            "Market,Duration,Date,Time,Rate,Amount,StartDate,EndDate,Quoter,Aggressor,Verb\n",
        );
        let new_years = self
            .years
            .iter()
            .filter_map(|&year| NaiveDate::from_yo_opt(year, 1));
        let days = new_years.flat_map(|first| first.iter_days().take(365));
        for day in days.filter(|day| chrono::Datelike::weekday(day).number_from_monday() <= 5) {
            for _ in 0..TRADES_A_DAY {
                let aggressor = random.sample(&anyone);
                let recent: &[usize] =
                    &history[aggressor][history[aggressor].len().saturating_sub(40)..];
                let quoter = match !recent.is_empty() && random.random_bool(RETURNS_TO_A_PARTNER) {
                    true => recent[random.random_range(0..recent.len() as u32) as usize],
                    false if random.random_bool(SEEKS_THE_CORE) => random.sample(&the_core),
                    false => random.sample(&anyone),
                };
                if quoter == aggressor {
                    continue;
                }
                history[aggressor].push(quoter);
                let typical = 12.0 * sizes[aggressor].min(sizes[quoter]).sqrt();
                let amount =
                    (typical * (0.7 * random.sample::<f64, _>(StandardNormal)).exp()).max(1.5);
                let verb = if random.random_bool(if aggressor < CORE { 0.45 } else { 0.8 }) {
                    "Sell"
                } else {
                    "Buy"
                };
                let (maturity, nights) = [("ON", 1), ("ON", 1), ("ON", 1), ("ONL", 1), ("1W", 7)]
                    [random.random_range(0..5_u32) as usize];
                let (minute, rate) = (
                    random.random_range(540..1080_u32),
                    random.random_range(2.9..3.3),
                );
                let (hour, minute, end) =
                    (minute / 60, minute % 60, day + chrono::Days::new(nights));
                writeln!(
                    file,
                    "SYNTHETIC,{maturity},{day},{hour:02}:{minute:02}:00,{rate:.2},{amount:.1},{day},{end},\
                     synthetic-{quoter:03},synthetic-{aggressor:03},{verb}"
                )
                .map_err(Failure::internal)?;
            }
        }
        Ok(file)
    }
}
