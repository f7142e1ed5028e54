//! The model `history`, on a synthetic market whose links drift and churn.

use std::collections::BTreeMap;
use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::distr::Distribution;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rand_distr::weighted::WeightedAliasIndex;

use crate::contagion::CLAIMS_PER_BANK;
use crate::inputs::Shape;
use crate::measure::{duration, in_turn, reweave};
use crate::{Result, Row};

const EARLIER_PERIODS: usize = 6;
/// The share of the links that move to another borrower in each period.
const CHURN: f64 = 0.1;
/// The standard deviation of the change in a link's logarithm in each period.
const DRIFT: f64 = 0.3;

/// Writes `history-N.csv`, its last period as `last-N.csv`, and the next period's totals as `banks-N.csv`. Returns the
/// arguments for the last of these.
fn write_market(folder: &Path, banks: usize) -> Result<String> {
    let create =
        |name: &str| File::create(folder.join(format!("{name}-{banks}.csv"))).map(BufWriter::new);
    let (mut history, mut last) = (create("history")?, create("last")?);
    writeln!(history, "period,lender,borrower,amount")?;
    writeln!(last, "lender,borrower,amount")?;
    // A bank's number of links and the size of each both grow with the root of its total.
    let roots: Vec<f64> = Shape::LogNormal.strengths(banks).map(f64::sqrt).collect();
    let links_per_root = (CLAIMS_PER_BANK * banks) as f64 / roots.iter().sum::<f64>();
    let borrowers = WeightedAliasIndex::new(roots.clone())?;
    let mut random = ChaCha8Rng::seed_from_u64(5);
    let mut lent = vec![0.0; banks];
    let mut borrowed = vec![0.0; banks];
    let mut links = 0;
    for lender in 0..banks {
        let degree = ((links_per_root * roots[lender]).round() as usize).clamp(1, banks / 4);
        let mut claims = BTreeMap::new();
        for period in 0..=EARLIER_PERIODS {
            claims.retain(|_, _| !random.random_bool(CHURN));
            for amount in claims.values_mut() {
                *amount *= (DRIFT * random.sample::<f64, _>(StandardNormal)).exp();
            }
            while claims.len() < degree {
                let borrower = borrowers.sample(&mut random);
                let noise = random.sample::<f64, _>(StandardNormal).exp();
                if borrower != lender {
                    claims.insert(borrower, roots[lender] * roots[borrower] * noise);
                }
            }
            for (&borrower, amount) in &claims {
                if period == EARLIER_PERIODS {
                    lent[lender] += amount;
                    borrowed[borrower] += amount;
                    links += 1;
                    continue;
                }
                writeln!(
                    history,
                    "{},s{lender},s{borrower},{amount:.4}",
                    2001 + period
                )?;
                if period + 1 == EARLIER_PERIODS {
                    writeln!(last, "s{lender},s{borrower},{amount:.4}")?;
                }
            }
        }
    }
    let mut table = create("banks")?;
    writeln!(table, "bank,assets,liabilities,equity")?;
    for (bank, (lent, borrowed)) in lent.iter().zip(borrowed).enumerate() {
        writeln!(
            table,
            "s{bank},{lent},{borrowed},{}",
            0.35 * (lent + borrowed) / 2.0
        )?;
    }
    for file in [history, last, table] {
        file.into_inner()?.sync_all()?;
    }
    Ok(format!("banks-{banks}.csv --links {links}"))
}

pub fn against_prior(folder: &Path) -> Result<Vec<Row>> {
    let banks = write_market(folder, 5000)?;
    let history = reweave(
        folder,
        &format!("stress {banks} --history history-5000.csv --out risk"),
    )?;
    let tempered = reweave(
        folder,
        &format!("stress {banks} --prior last-5000.csv --out risk"),
    )?;
    let ratio = tempered.seconds / history.seconds;
    Ok(vec![Row::new(
        "`stress`, 5,000 banks with 20 links each and 6 earlier periods, on 399 networks",
        "as fast as `tempered-gravity --prior`",
        ratio >= 1.0,
        format!("`history` {history}; `tempered-gravity --prior` {tempered}: {ratio:.1}× as fast"),
    )])
}

pub fn large_sample(folder: &Path) -> Result<Vec<Row>> {
    let [small, large] = [10_000, 100_000].map(|nodes| {
        let banks = write_market(folder, nodes).map_err(|error| error.to_string())?;
        Ok::<_, String>(format!(
            "sample {banks} --history history-{nodes}.csv --seed 1 -o out.parquet"
        ))
    });
    let (small, large) = (small?, large?);
    let run = |command: &str, count: usize| reweave(folder, &format!("{command} --count {count}"));
    let [small_one, large_one, small_many, large_many] = in_turn(
        2,
        [
            &|| run(&small, 1),
            &|| run(&large, 1),
            &|| run(&small, 101),
            &|| run(&large, 21),
        ],
    )?;
    let each = [
        (small_many.seconds - small_one.seconds) / 100.0,
        (large_many.seconds - large_one.seconds) / 20.0,
    ];
    let [whole, further] = [large_one.seconds / small_one.seconds, each[1] / each[0]];
    Ok(vec![
        Row::new(
            "A sample of `history`, with reading and learning from 6 periods of 20 links a node",
            "15× from 10⁴ to 10⁵ nodes; 2 GB",
            whole <= 15.0 && large_one.megabytes <= 2000.0,
            format!("10⁴ nodes {small_one}; 10⁵ nodes {large_one}: {whole:.1}× the time"),
        ),
        Row::new(
            "Each further sample of those",
            "15× from 10⁴ to 10⁵ nodes",
            further <= 15.0,
            format!(
                "{} and {}: {further:.1}× the time",
                duration(each[0]),
                duration(each[1])
            ),
        ),
    ])
}
