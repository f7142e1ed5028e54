//! Synthetic inputs. They test the code, and say nothing of the method.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

pub const BANKS: &str =
    "node,strength\nAlpha,1200.5\nBeta,800\nGamma,450.25\nDelta,300\nEpsilon,100\n";
pub const EDGES: &str = "source,target,weight\nA,B,1200.5\nA,C,300\nB,A,50\nB,C,450.25\nC,D,700\nD,A,80\nD,E,20\nE,B,1000\n";

pub fn log_normal(nodes: usize, sigma: f64, seed: u64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..nodes)
        .map(|_| 1000.0 * (sigma * random.sample::<f64, _>(StandardNormal)).exp())
        .collect()
}

pub fn pareto(nodes: usize, seed: u64) -> Vec<f64> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    (0..nodes)
        .map(|_| 1000.0 * (1.0 - random.random::<f64>()).powf(-1.0 / 1.3))
        .collect()
}

pub fn strengths_file(strengths: &[f64]) -> String {
    let rows = strengths
        .iter()
        .enumerate()
        .map(|(node, strength)| format!("n{node},{strength}\n"));
    "node,strength\n".to_owned() + &rows.collect::<String>()
}

/// A network in which large nodes have more and heavier links, around a ring that gives every node two.
pub fn edge_list(nodes: usize, seed: u64) -> String {
    let (sizes, mut random) = (
        log_normal(nodes, 1.0, seed),
        ChaCha8Rng::seed_from_u64(seed + 1),
    );
    let mut text = "source,target,weight\n".to_owned();
    for i in 0..nodes {
        for j in i + 1..nodes {
            let odds = sizes[i] * sizes[j] * 1e-6 * (8.0 / nodes as f64).min(0.4);
            if random.random_bool(odds / (1.0 + odds)) || j == i + 1 || j - i == nodes - 1 {
                let weight = 2.0 + (sizes[i] * sizes[j]).sqrt() * random.random::<f64>();
                text += &format!("n{i},n{j},{weight:.1}\n");
            }
        }
    }
    text
}
