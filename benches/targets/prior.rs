//! Models that are given a prior: RAS beside its peers, and what a prior adds to a sample.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::inputs::{LINKS_PER_NODE, Shape};
use crate::measure::{duration, in_turn, other_version, peer, reweave};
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
        rows.push(
            Row::new(
                work,
                "2 GB, and a fifth of the other version's time",
                cost.megabytes <= 2000.0
                    && other.is_none_or(|other| cost.seconds <= other.seconds / 5.0),
                cost.to_string(),
            )
            .beside(other),
        );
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

pub fn against_peers(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for nodes in [1500, 6000] {
        let (ours, printed) =
            peer(folder, "ras.py", &nodes.to_string())?.ok_or("the peers printed no time")?;
        let theirs: f64 = printed.parse()?;
        rows.push(Row::new(
            format!("From Python: RAS of a dense array of {nodes} by {nodes}, to the scaled one"),
            "half of POT's time",
            ours <= theirs / 2.0,
            format!(
                "{}: {:.1}× the time of POT ({})",
                duration(ours),
                ours / theirs,
                duration(theirs)
            ),
        ));
    }
    Ok(rows)
}
