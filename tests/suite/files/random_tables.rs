//! Random networks under meaningless codes: as they are, and with totals, subtotals or periods among their rows.

use std::collections::BTreeMap;

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::support::{Ran, Sandbox};

const CASES: u64 = 150;

type Weights = BTreeMap<(usize, usize), f64>;

struct Case {
    random: ChaCha8Rng,
    nodes: usize,
    codes: Vec<String>,
    weights: Weights,
}

impl Case {
    /// Its weights are small whole numbers, or spread over several powers of ten.
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let nodes = random.random_range(6..30);
        let mut codes: Vec<String> = (100..200).map(|code| format!("K{code}")).collect();
        codes.shuffle(&mut random);
        let sizes = crate::support::log_normal(nodes, 1.0, seed);
        let density = random.random_range(0.6..1.0);
        let mut weights = Weights::new();
        for source in 0..nodes {
            for target in (0..nodes).filter(|&target| target != source) {
                let noise = random.random_range(-2.0..2.0_f64).exp();
                let weight = match seed % 3 {
                    0 => f64::from(random.random_range(5..100)),
                    1 => (300.0 * sizes[source] * sizes[target] * noise).ceil(),
                    _ => sizes[source] * sizes[target] * noise,
                };
                if target == (source + 1) % nodes || random.random_bool(density) {
                    weights.insert((source, target), weight);
                }
            }
        }
        Self {
            random,
            nodes,
            codes,
            weights,
        }
    }

    /// Each layer has a code in a column of its own, if there are several.
    fn read(&mut self, layers: &[Weights], flags: &str) -> Ran {
        let mut rows = Vec::new();
        for (layer, weights) in layers.iter().enumerate() {
            for (&(source, target), weight) in weights {
                rows.push(format!(
                    "{},{},{weight},{}\n",
                    self.codes[source],
                    self.codes[target],
                    17 + layer
                ));
            }
        }
        rows.shuffle(&mut self.random);
        Sandbox::with("in.csv", format!("from,to,value,k\n{}", rows.concat()))
            .run(&format!("tidy in.csv {flags}"))
    }

    /// Each weight times a random factor.
    fn varied(&mut self, factors: std::ops::Range<f64>) -> Weights {
        let mut varied = self.weights.clone();
        varied
            .values_mut()
            .for_each(|weight| *weight *= self.random.random_range(factors.clone()));
        varied
    }

    #[track_caller]
    fn assert_right(&self, ran: &Ran, times: &[Weights]) {
        let sum: f64 = times.iter().flat_map(Weights::values).sum();
        let read = ran.is_calm(&[]).table().numbers("weight");
        assert_eq!(read.len(), self.weights.len(), "{}", ran.stderr);
        crate::support::assert_close(read.iter().sum(), sum, 1e-9, &ran.stderr);
    }
}

#[test]
fn an_honest_network_needs_no_flag_and_its_parts_are_summed_on_request() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut case = Case::new(seed);
        let whole = [case.weights.clone()];
        let ran = case.read(&whole, "");
        case.assert_right(&ran, &whole);
        let parts: Vec<Weights> = (0..2 + seed % 3).map(|_| case.varied(0.01..1.0)).collect();
        let ran = case.read(&parts, "--repeats sum");
        case.assert_right(&ran, &parts);
    });
}

#[test]
fn totals_and_subtotals_among_the_nodes_are_refused_and_then_left_out() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut case = Case::new(seed);
        let nodes = case.nodes;
        let groups = |node: usize| match seed % 4 {
            0 => vec![node, nodes],
            1 => vec![node, nodes, nodes + 1 + node % 2],
            _ => vec![node, nodes + 1 + node % 2],
        };
        let mut with_sums = Weights::new();
        for (&(source, target), weight) in &case.weights {
            let sources = if seed % 5 < 2 {
                groups(source)
            } else {
                vec![source]
            };
            for source in sources {
                for target in groups(target) {
                    *with_sums.entry((source, target)).or_default() += weight;
                }
            }
        }
        let layers = [with_sums];
        case.read(&layers, "")
            .refuses(&["sums of other nodes", "--totals drop"]);
        let ran = case.read(&layers, "--totals drop");
        case.assert_right(&ran, &[case.weights.clone()]);
    });
}

#[test]
fn a_total_among_codes_and_a_second_period_are_refused() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut case = Case::new(seed);
        let mut layers: Vec<Weights> = (0..2 + seed % 3).map(|_| case.varied(0.01..1.0)).collect();
        let sum = |pair: &(usize, usize)| (*pair, layers.iter().map(|layer| layer[pair]).sum());
        layers.push(case.weights.keys().map(sum).collect());
        let total = format!("--where k={}", 16 + layers.len());
        case.read(&layers, "").refuses(&["`k`", &total]);
        let periods = [case.varied(0.85..1.15), case.varied(0.85..1.15)];
        case.read(&periods, "").refuses(&["`k`", "--where k="]);
    });
}

#[test]
fn samples_under_any_header_are_refused() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut case = Case::new(seed);
        let mut samples: Vec<Weights> = (0..3).map(|_| case.varied(0.01..1.0)).collect();
        let total = |weights: &Weights, source: usize| -> f64 {
            let own = weights.range((source, 0)..(source + 1, 0));
            own.map(|(_, weight)| weight).sum()
        };
        for sample in &mut samples {
            let drawn = sample.clone();
            for (&(source, _), weight) in sample.iter_mut() {
                *weight *= total(&case.weights, source) / total(&drawn, source);
            }
        }
        case.read(&samples, "").refuses(&["`k`", "--where k="]);
    });
}

#[test]
fn round_amounts_that_add_up_by_chance_lose_no_node() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let mut table = "from,to,value\n".to_owned();
        for holder in 0..80 {
            for asset in 0..3 {
                let amount = if random.random_bool(0.8) {
                    500 * random.random_range(1..8)
                } else {
                    random.random_range(100..5000)
                };
                table += &format!("h{holder},a{asset},{amount}\n");
            }
        }
        let ran = Sandbox::with("in.csv", table).run("tidy in.csv --two-sided");
        let links = ran.is_calm(&[]).table().numbers("weight").len();
        assert_eq!(links, 240, "{}", ran.stderr);
    });
}

#[test]
fn a_smooth_table_loses_no_node_as_a_total() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut case = Case::new(seed);
        let sizes = crate::support::log_normal(case.nodes, 1.0, seed);
        let largest = sizes.iter().copied().fold(0.0, f64::max);
        let bend = [0.0, 0.03, 0.3, 3.0][seed as usize % 4];
        for source in 0..case.nodes {
            for target in (0..case.nodes).filter(|&target| target != source) {
                let product = sizes[source] * sizes[target] / largest.powi(2);
                let weight = 1e5 * product / (1.0 + bend * product);
                case.weights.insert(
                    (source, target),
                    if seed % 3 == 0 { weight.ceil() } else { weight },
                );
            }
        }
        let layers = [case.weights.clone()];
        let ran = case.read(&layers, "");
        case.assert_right(&ran, &layers);
    });
}
