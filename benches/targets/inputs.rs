//! Inputs, streamed to files.

use std::fs::File;
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use crate::Result;

/// Half the mean degree of 20.
pub const LINKS_PER_NODE: usize = 10;

#[derive(Clone, Copy)]
pub enum Shape {
    /// σ = 2
    LogNormal,
    /// With a tail of exponent 1.3.
    Pareto,
    /// Log-normal with σ = 0.5, which is far more even than real data.
    Narrow,
}

impl Shape {
    pub const BOTH: [Self; 2] = [Self::LogNormal, Self::Pareto];

    pub fn name(self) -> &'static str {
        ["log-normal", "Pareto", "log-normal with σ = 0.5"][self as usize]
    }

    /// Scaled so that a unit of 1 fits, as NEMtropy needs, with the weakest nodes at a few units a link.
    pub fn strengths(self, nodes: usize) -> impl ExactSizeIterator<Item = f64> {
        let mut random = ChaCha8Rng::seed_from_u64(1);
        (0..nodes).map(move |_| match self {
            Self::LogNormal => 100.0 * (2.0 * random.sample::<f64, _>(StandardNormal)).exp(),
            Self::Narrow => 100.0 * (0.5 * random.sample::<f64, _>(StandardNormal)).exp(),
            Self::Pareto => 100.0 * (1.0 - random.random::<f64>()).powf(-1.0 / 1.3),
        })
    }

    /// Writes `strengths-<nodes>.csv`, and returns the arguments that fit it.
    pub fn write(self, folder: &Path, nodes: usize) -> Result<String> {
        write_strengths(
            folder,
            self.strengths(nodes),
            (LINKS_PER_NODE * nodes) as f64,
        )
    }

    /// Each node's out-strength and in-strength, which differ by a factor of about 1.6 and have equal sums.
    pub fn sides(self, nodes: usize) -> impl Iterator<Item = (f64, f64)> {
        let unbalanced = move || {
            let mut random = ChaCha8Rng::seed_from_u64(4);
            self.strengths(nodes).map(move |lent| {
                (
                    lent,
                    lent * (0.5 * random.sample::<f64, _>(StandardNormal)).exp(),
                )
            })
        };
        let (all_lent, all_borrowed) =
            unbalanced().fold((0.0, 0.0), |sums, node| (sums.0 + node.0, sums.1 + node.1));
        unbalanced().map(move |(lent, borrowed)| (lent, borrowed * all_lent / all_borrowed))
    }

    /// Writes `sides-<nodes>.csv`, and returns the arguments that fit it with as many links as [`Self::write`] does.
    pub fn write_directed(self, folder: &Path, nodes: usize) -> Result<String> {
        let name = format!("sides-{nodes}.csv");
        let mut file = BufWriter::new(File::create(folder.join(&name))?);
        writeln!(file, "node,out,in")?;
        self.sides(nodes)
            .enumerate()
            .try_for_each(|(node, (lent, borrowed))| writeln!(file, "n{node},{lent},{borrowed}"))?;
        file.into_inner()?.sync_all()?;
        Ok(format!("{name} --links {}", LINKS_PER_NODE * nodes))
    }
}

/// The strengths and the number of links of the World Trade Web: the one real input.
pub fn world_trade_margins() -> Result<(Vec<f64>, f64)> {
    let (mut strengths, mut links) = (Vec::new(), 0.0);
    for line in std::fs::read_to_string("results/wtw/nodes-2000.csv")?.lines() {
        if let [_, "observed", strength, degree, ..] = line.split(',').collect::<Vec<_>>()[..] {
            strengths.push(strength.parse()?);
            links += degree.parse::<f64>()? / 2.0;
        }
    }
    Ok((strengths, links))
}

pub fn write_strengths(
    folder: &Path,
    strengths: impl ExactSizeIterator<Item = f64>,
    links: f64,
) -> Result<String> {
    let name = format!("strengths-{}.csv", strengths.len());
    let mut file = BufWriter::new(File::create(folder.join(&name))?);
    writeln!(file, "node,strength")?;
    strengths
        .enumerate()
        .try_for_each(|(node, strength)| writeln!(file, "n{node},{strength}"))?;
    file.into_inner()?.sync_all()?;
    Ok(format!("{name} --links {links}"))
}

/// Payments among 100,000 firms, in no order: each pays 20 others, and has labels of 11 characters.
pub fn write_firms(path: &Path, rows: usize) -> Result<()> {
    const FIRMS: u64 = 100_000;
    let (mut file, mut random) = (
        BufWriter::new(File::create(path)?),
        ChaCha8Rng::seed_from_u64(3),
    );
    writeln!(file, "i,j,v")?;
    for _ in 0..rows {
        let (payer, supplier) = (
            random.random_range(0..FIRMS),
            random.random_range(1..=20_u64),
        );
        let payee = (payer + 1 + (payer * 7919 + supplier * 104_729) % (FIRMS - 1)) % FIRMS;
        let value = (2.0 * random.sample::<f64, _>(StandardNormal) + 3.0).exp();
        writeln!(
            file,
            "DE{:09},DE{:09},{value:.3}",
            9973 * payer,
            9973 * payee
        )?;
    }
    Ok(file.into_inner()?.sync_all()?)
}

/// Rows in BACI's layout among 220 countries, in order of exporter and importer as there, or in no order.
pub fn write_baci(path: &Path, rows: usize, sorted: bool) -> Result<()> {
    const COUNTRIES: usize = 220;
    let (mut file, mut random) = (
        BufWriter::new(File::create(path)?),
        ChaCha8Rng::seed_from_u64(2),
    );
    writeln!(file, "t,i,j,k,v,q")?;
    let pairs = COUNTRIES * (COUNTRIES - 1);
    for row in 0..rows {
        let pair = if sorted {
            row * pairs / rows
        } else {
            random.random_range(0..pairs as u32) as usize
        };
        let (exporter, other) = (pair / (COUNTRIES - 1), pair % (COUNTRIES - 1));
        let [i, j] =
            [exporter, other + usize::from(other >= exporter)].map(|country| 4 * country + 4);
        let (product, value) = (
            random.random_range(10_000..980_000),
            (2.0 * random.sample::<f64, _>(StandardNormal) + 3.0).exp(),
        );
        let quantity = if random.random_bool(0.03) {
            "NA".to_owned()
        } else {
            format!("{:.3}", value / 7.0)
        };
        writeln!(file, "2007,{i},{j},{product:06},{value:.3},{quantity}")?;
    }
    Ok(file.into_inner()?.sync_all()?)
}
