//! A made-up economy, with every table that a command takes. No other benchmark has its shapes, and nothing is tuned to them.

use std::fs::{self, File};
use std::io::{BufWriter, Write};
use std::path::Path;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::Result;

const GROUPS: usize = 12;
const PERIODS: usize = 3;
const HOLDINGS_PER_BANK: usize = 4;

/// Sizes that are log-logistic, and a way to draw a node in proportion to the root of its size.
struct Sizes {
    each: Vec<f64>,
    running_roots: Vec<f64>,
}

impl Sizes {
    fn draw(count: usize, random: &mut ChaCha8Rng) -> Self {
        let mut sizes = Self {
            each: Vec::new(),
            running_roots: Vec::new(),
        };
        let mut roots = 0.0;
        for _ in 0..count {
            let share: f64 = random.random_range(1e-4..1.0 - 1e-4);
            let size = (share / (1.0 - share)).powf(0.8);
            roots += size.sqrt();
            sizes.each.push(size);
            sizes.running_roots.push(roots);
        }
        sizes
    }

    /// Up to this many, each once.
    fn pick(&self, count: usize, random: &mut ChaCha8Rng) -> Vec<usize> {
        let all = self.running_roots[self.each.len() - 1];
        let mut nodes = Vec::new();
        for _ in 0..count {
            let place = all * random.random::<f64>();
            nodes.push(self.running_roots.partition_point(|&sum| sum < place));
        }
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}

fn bank(node: usize) -> String {
    format!("Société synthetic {node}")
}

fn table(folder: &Path, name: &str, header: &str) -> Result<BufWriter<File>> {
    let mut file = BufWriter::new(File::create(folder.join(name))?);
    writeln!(file, "{header}")?;
    Ok(file)
}

/// How many links its networks have.
pub struct World {
    pub claims: usize,
    pub holdings: usize,
}

impl World {
    pub fn write(folder: &Path, nodes: usize) -> Result<Self> {
        fs::create_dir_all(folder)?;
        let mut random = ChaCha8Rng::seed_from_u64(nodes as u64);
        let sizes = Sizes::draw(nodes, &mut random);
        let (claims, sides) = write_claims(folder, &sizes, &mut random)?;
        let mut strengths = table(folder, "strengths.csv", "node,strength")?;
        let mut totals = table(folder, "totals.csv", "node,out,in,group")?;
        let mut places = table(folder, "places.csv", "node,latitude,longitude")?;
        let mut banks = table(
            folder,
            "banks.csv",
            "bank,assets,liabilities,equity,total_assets",
        )?;
        let mut volumes = Vec::new();
        for (node, [lent, borrowed]) in sides.into_iter().enumerate() {
            let (name, volume) = (bank(node), lent + borrowed);
            let [latitude, longitude] =
                [36.0..60.0, -9.0..30.0].map(|span| random.random_range::<f64, _>(span));
            writeln!(strengths, "{name},{volume}")?;
            writeln!(totals, "{name},{lent},{borrowed},sector {}", node % GROUPS)?;
            writeln!(places, "{name},{latitude:.4},{longitude:.4}")?;
            writeln!(
                banks,
                "{name},{lent},{borrowed},{},{}",
                0.3 * volume,
                5.0 * volume
            )?;
            volumes.push(volume);
        }
        let holdings = write_holdings(folder, &volumes, &mut random)?;
        Ok(Self { claims, holdings })
    }
}

/// Today's network, earlier ones, and what is known of it. Returns its number of links, and what each node lends and borrows.
fn write_claims(
    folder: &Path,
    sizes: &Sizes,
    random: &mut ChaCha8Rng,
) -> Result<(usize, Vec<[f64; 2]>)> {
    let links = |name| table(folder, name, "source,target,weight");
    let (mut network, mut prior, mut known) = (
        links("network.csv")?,
        links("prior.csv")?,
        links("known.csv")?,
    );
    let mut history = table(folder, "history.csv", "year,source,target,weight")?;
    let mut sides = vec![[0.0; 2]; sizes.each.len()];
    let mut cells = [[0.0; GROUPS]; GROUPS];
    let mut count = 0;
    for (source, size) in sizes.each.iter().enumerate() {
        let partners = 4 + (4.0 * size.sqrt()) as usize;
        for target in sizes
            .pick(partners, random)
            .into_iter()
            .filter(|&target| target != source)
        {
            let ends = format!("{},{}", bank(source), bank(target));
            let weight =
                1e3 * (size * sizes.each[target]).sqrt() * random.random_range(-1.5..1.5_f64).exp();
            let mut drifted = || weight * random.random_range(0.7..1.4);
            writeln!(network, "{ends},{weight}")?;
            writeln!(prior, "{ends},{:.3}", drifted())?;
            // Each link is missing from one period in ten.
            for period in (0..PERIODS).filter(|period| (count + 3 * period) % 10 > 0) {
                writeln!(history, "{},{ends},{:.3}", 2020 + period, drifted())?;
            }
            if count % 50 == 0 {
                writeln!(known, "{ends},{weight}")?;
            }
            sides[source][0] += weight;
            sides[target][1] += weight;
            cells[source % GROUPS][target % GROUPS] += weight;
            count += 1;
        }
    }
    let mut groups = links("groups.csv")?;
    for (source, row) in cells.iter().enumerate() {
        for (target, sum) in row.iter().enumerate() {
            writeln!(groups, "sector {source},sector {target},{sum}")?;
        }
    }
    Ok((count, sides))
}

/// There is an asset for every twenty banks. Returns the number of holdings.
fn write_holdings(folder: &Path, volumes: &[f64], random: &mut ChaCha8Rng) -> Result<usize> {
    let assets = Sizes::draw((volumes.len() / 20).max(8), random);
    let mut holdings = table(folder, "holdings.csv", "bank,asset,amount")?;
    let mut holders = table(folder, "holders.csv", "bank,equity,holdings")?;
    let mut totals = vec![0.0; assets.each.len()];
    let mut count = 0;
    for (node, volume) in volumes.iter().enumerate() {
        let mut held = 0.0;
        for asset in assets.pick(HOLDINGS_PER_BANK, random) {
            let amount = volume * random.random_range(0.1..0.9);
            writeln!(holdings, "{},bond {asset},{amount}", bank(node))?;
            totals[asset] += amount;
            held += amount;
            count += 1;
        }
        writeln!(holders, "{},{},{held}", bank(node), 0.08 * held)?;
    }
    let mut listed = table(folder, "assets.csv", "asset,total")?;
    for (asset, total) in totals.iter().enumerate().filter(|(_, total)| **total > 0.0) {
        writeln!(listed, "bond {asset},{total}")?;
    }
    Ok(count)
}
