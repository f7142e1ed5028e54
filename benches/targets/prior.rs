//! Models that are given a prior: RAS beside its peers, and what a prior adds to a sample.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use reweave::{Model, Totals};

use crate::inputs::{LINKS_PER_NODE, Shape};
use crate::measure::{ACCURACY, Cost, duration, in_turn, other_version, peer, reweave};
use crate::{Result, Row};

/// A prior, and the totals of the network that it has drifted into.
struct Drifted {
    lent: Vec<f64>,
    borrowed: Vec<f64>,
}

impl Drifted {
    /// Each node lends to `partners` others. The prior's links go to `keep`, in order.
    fn draw(
        nodes: usize,
        partners: usize,
        mut keep: impl FnMut(usize, usize, f64) -> Result<()>,
    ) -> Result<Self> {
        let sizes: Vec<f64> = Shape::LogNormal.strengths(nodes).map(f64::sqrt).collect();
        let mut random = ChaCha8Rng::seed_from_u64(5);
        let mut totals = Self {
            lent: vec![0.0; nodes],
            borrowed: vec![0.0; nodes],
        };
        for source in 0..nodes {
            let mut others = rand::seq::index::sample(&mut random, nodes - 1, partners).into_vec();
            others.sort_unstable();
            for other in others {
                let target = other + usize::from(other >= source);
                let before =
                    sizes[source] * sizes[target] * random.sample::<f64, _>(StandardNormal).exp();
                keep(source, target, before)?;
                let now = before * (0.3 * random.sample::<f64, _>(StandardNormal)).exp();
                totals.lent[source] += now;
                totals.borrowed[target] += now;
            }
        }
        Ok(totals)
    }

    /// Writes `prior.csv` and `totals.csv`.
    fn write(folder: &Path, nodes: usize, partners: usize) -> Result<()> {
        let mut prior = BufWriter::new(File::create(folder.join("prior.csv"))?);
        writeln!(prior, "source,target,weight")?;
        let drifted = Self::draw(nodes, partners, |source, target, weight| {
            Ok(writeln!(prior, "n{source},n{target},{weight:.6}")?)
        })?;
        let mut totals = BufWriter::new(File::create(folder.join("totals.csv"))?);
        writeln!(totals, "node,out,in")?;
        for node in 0..nodes {
            writeln!(
                totals,
                "n{node},{},{}",
                drifted.lent[node], drifted.borrowed[node]
            )?;
        }
        prior.flush()?;
        Ok(totals.flush()?)
    }
}

pub fn large_ras(folder: &Path) -> Result<Vec<Row>> {
    Drifted::write(folder, 1_000_000, LINKS_PER_NODE)?;
    let mut rows = Vec::new();
    for floor in ["0", "1e-4"] {
        let command = format!(
            "reconstruct totals.csv --model maxent --prior prior.csv --prior-floor {floor} -o out.parquet"
        );
        let [cost] = in_turn(2, [&|| reweave(folder, &command)])?;
        let other = other_version(folder, &command)?;
        let work = format!("`maxent --prior`, 10⁶ nodes and 10⁷ links, with a floor of {floor}");
        rows.push(Row::new(work, "2 GB", cost.megabytes <= 2000.0, cost.to_string()).beside(other));
    }
    Ok(rows)
}

pub fn sample_with_prior(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (nodes, partners, count) in [(200, 60, 200), (3000, 20, 8)] {
        Drifted::write(folder, nodes, partners)?;
        let command = format!(
            "sample totals.csv --model tempered-gravity --links {} --count {count} --seed 1 -o out.parquet",
            nodes * partners
        );
        let with = || reweave(folder, &format!("{command} --prior prior.csv"));
        let [with, without] = in_turn(3, [&with, &|| reweave(folder, &command)])?;
        let ratio = with.seconds / without.seconds;
        rows.push(Row::new(
            format!("{count} samples of `tempered-gravity` with a prior, {nodes} nodes"),
            "1.5× those without",
            ratio <= 1.5,
            format!(
                "{}, and {} without",
                duration(with.seconds),
                duration(without.seconds)
            ),
        ));
    }
    Ok(rows)
}

/// It holds its inputs in this process, so it has to come after all that measure memory.
pub fn against_peers(folder: &Path) -> Result<Vec<Row>> {
    const NODES: usize = 2000;
    let mut rows = Vec::new();
    for (name, partners) in [("dense", NODES - 1), ("20%", NODES / 5)] {
        let mut links = Vec::new();
        let mut matrix = vec![0.0; NODES * NODES];
        let drifted = Drifted::draw(NODES, partners, |source, target, weight| {
            links.push((source, target, weight));
            matrix[source * NODES + target] = weight;
            Ok(())
        })?;
        let numbers = drifted.lent.iter().chain(&drifted.borrowed).chain(&matrix);
        std::fs::write(
            folder.join("ras.bin"),
            numbers
                .flat_map(|number| number.to_le_bytes())
                .collect::<Vec<u8>>(),
        )?;
        let (theirs, each) = peer(folder, "ras.py", &format!("{NODES} ras.bin"))?
            .ok_or("the peers printed no time")?;

        let mut totals = Totals::directed(drifted.lent, drifted.borrowed);
        totals.knowledge.prior = Some(links);
        let [ours] = in_turn(5, [&|| time_of_fit(totals.clone())])?;
        let ratio = theirs / ours.seconds;
        rows.push(Row::new(
            format!("RAS, 2,000 nodes, a {name} prior"),
            "2× the faster of POT and ipfn",
            ratio >= 2.0,
            format!(
                "{}: **{ratio:.1}×** as fast as the faster peer ({each})",
                duration(ours.seconds)
            ),
        ));
    }
    Ok(rows)
}

fn time_of_fit(totals: Totals) -> Result<Cost> {
    let model: Model = "maxent".parse()?;
    let started = Instant::now();
    let margins = totals.margins(model)?;
    let ensemble = model.fit(&margins, &Default::default())?;
    let seconds = started.elapsed().as_secs_f64();
    if ensemble.residual() > ACCURACY {
        return Err("RAS missed the totals".into());
    }
    Ok(Cost::of(seconds))
}
