//! Firms in sectors, with and without the table of flows between those.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::inputs::Shape;
use crate::measure::{Cost, duration, peer_under, reweave};
use crate::{Result, Row};

const SECTORS: usize = 60;
const LINKS_PER_FIRM: usize = 20;
/// Each sample draws another kind of network, so a time is the mean over several, each from a command of its own.
const SAMPLES: usize = 8;

pub fn with_their_table(folder: &Path) -> Result<Vec<Row>> {
    let mut costs = Vec::new();
    for firms in [100_000, 1_000_000] {
        write_firms(folder, firms)?;
        let mut both = [Cost::of(0.0); 2];
        for first in 0..SAMPLES {
            let links = LINKS_PER_FIRM * firms;
            let without = format!(
                "sample firms-{firms}.csv --links {links} --count 1 --first {first} -o out.parquet"
            );
            let with = format!("{without} --group-totals table-{firms}.csv");
            for (cost, arguments) in both.iter_mut().zip([without, with]) {
                let sample = reweave(folder, &arguments)?;
                cost.seconds += sample.seconds / SAMPLES as f64;
                cost.megabytes = cost.megabytes.max(sample.megabytes);
            }
        }
        costs.push(both);
    }
    let [[without, with], [large_without, large]] = [costs[0], costs[1]];
    let arguments = format!(
        "firms-100000.csv table-100000.csv {}",
        LINKS_PER_FIRM * 100_000
    );
    let (stripe, words) = peer_under("REWEAVE_BENCH_OLD_PYTHON", folder, "stripe.py", &arguments)?
        .ok_or("no time")?;
    let slower = with.seconds / without.seconds;
    let lead = stripe / with.seconds;
    let growth = large.seconds / with.seconds;
    Ok(vec![
        Row::new(
            "A sample of 10⁵ firms and 2 × 10⁶ links, with a table of 60 sectors",
            "3× the time without; 2 GB; twice as fast as the stripe model",
            slower <= 3.0 && with.megabytes <= 2000.0 && lead >= 2.0,
            format!(
                "{with}: {slower:.1}× the time without it ({}), and **{lead:.0}×** as fast as graph-ensembles' stripe model ({}; {words})",
                duration(without.seconds),
                duration(stripe)
            ),
        ),
        Row::new(
            "The same at ten times the size",
            "15× the time",
            growth <= 15.0,
            format!(
                "{large}: {growth:.1}× the time, where a sample without the table takes {:.1}×",
                large_without.seconds / without.seconds
            ),
        ),
    ])
}

/// Writes `firms-<count>.csv` and `table-<count>.csv`. The largest sector has 15 times as many firms as the smallest.
fn write_firms(folder: &Path, count: usize) -> Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(6);
    let mut file = BufWriter::new(File::create(folder.join(format!("firms-{count}.csv")))?);
    let (mut sales, mut costs) = ([0.0; SECTORS], [0.0; SECTORS]);
    writeln!(file, "firm,sales,costs,group")?;
    for (firm, (sold, bought)) in Shape::LogNormal.sides(count).enumerate() {
        let sector = (SECTORS as f64 * random.random::<f64>().powi(2)) as usize;
        sales[sector] += sold;
        costs[sector] += bought;
        writeln!(file, "n{firm},{sold},{bought},s{sector}")?;
    }
    file.into_inner()?.sync_all()?;

    let mut file = BufWriter::new(File::create(folder.join(format!("table-{count}.csv")))?);
    writeln!(file, "source,target,weight")?;
    for (seller, row) in table(&sales, &costs, &mut random).iter().enumerate() {
        for (buyer, weight) in row.iter().enumerate() {
            writeln!(file, "s{seller},s{buyer},{weight}")?;
        }
    }
    Ok(file.into_inner()?.sync_all()?)
}

/// As in an input-output table, its cells are uneven, a tenth of them are 0, and its diagonal is heavy.
fn table(
    sales: &[f64; SECTORS],
    costs: &[f64; SECTORS],
    random: &mut ChaCha8Rng,
) -> [[f64; SECTORS]; SECTORS] {
    let mut cell = |seller: usize, buyer: usize| match seller == buyer {
        true => 20.0,
        false => {
            f64::from(random.random_bool(0.9))
                * (1.5 * random.sample::<f64, _>(StandardNormal)).exp()
        }
    };
    let mut table: [[f64; SECTORS]; SECTORS] =
        std::array::from_fn(|seller| std::array::from_fn(|buyer| cell(seller, buyer)));
    for _ in 0..1000 {
        for (row, sold) in table.iter_mut().zip(sales) {
            let scale = sold / row.iter().sum::<f64>();
            row.iter_mut().for_each(|weight| *weight *= scale);
        }
        for (buyer, bought) in costs.iter().enumerate() {
            let scale = bought / table.iter().map(|row| row[buyer]).sum::<f64>();
            table.iter_mut().for_each(|row| row[buyer] *= scale);
        }
    }
    table
}
