//! The model `history`, on synthetic series whose links drift and churn.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use reweave::{Ensemble, Model, Totals, Uncertainty};

use crate::support::{assert_close, assert_pinned, log_normal};

pub type Links = Vec<(usize, usize, f64)>;

#[derive(Clone, Copy, PartialEq)]
pub enum Kind {
    Undirected,
    Directed,
    TwoSided,
}

const KINDS: [Kind; 3] = [Kind::Undirected, Kind::Directed, Kind::TwoSided];

pub struct Series {
    kind: Kind,
    nodes: usize,
    pub earlier: Vec<Links>,
    pub today: Links,
}

impl Series {
    /// In each period a tenth of the links go, as many come, and the others drift by 20%. On two sides, the first half of
    /// the nodes are the sources.
    pub fn new(kind: Kind, nodes: usize, links: usize, scatter: f64, seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let sizes = log_normal(nodes, scatter, seed);
        let mut weights = BTreeMap::new();
        let mut earlier = Vec::new();
        for _ in 0..6 {
            weights.retain(|_, _| random.random_bool(0.9));
            for weight in weights.values_mut() {
                *weight *= (0.2 * random.sample::<f64, _>(StandardNormal)).exp();
            }
            while weights.len() < links {
                let [source, target] = [(); 2].map(|()| random.random_range(0..nodes));
                let is_pair = match kind {
                    Kind::Undirected => source < target,
                    Kind::Directed => source != target,
                    Kind::TwoSided => source < nodes / 2 && target >= nodes / 2,
                };
                if is_pair {
                    let weight = sizes[source]
                        * sizes[target]
                        * random.sample::<f64, _>(StandardNormal).exp();
                    weights.entry((source, target)).or_insert(weight);
                }
            }
            earlier.push(
                weights
                    .iter()
                    .map(|(&(source, target), &weight)| (source, target, weight))
                    .collect(),
            );
        }
        Self {
            kind,
            nodes,
            today: earlier.pop().unwrap(),
            earlier,
        }
    }

    /// All that each node sends, and then all that each receives. Without direction, each node's one total.
    fn strengths_of(&self, links: &Links) -> Vec<f64> {
        let shift = if self.kind == Kind::Directed {
            self.nodes
        } else {
            0
        };
        let mut strengths = vec![0.0; shift + self.nodes];
        for &(source, target, weight) in links {
            strengths[source] += weight;
            strengths[shift + target] += weight;
        }
        strengths
    }

    fn totals(&self) -> Totals {
        let strengths = self.strengths_of(&self.today);
        let (first, second) = strengths.split_at(strengths.len() / 2);
        let mut totals = match self.kind {
            Kind::Undirected => Totals::undirected(strengths.clone()),
            Kind::Directed => Totals::directed(first.to_vec(), second.to_vec()),
            Kind::TwoSided => Totals::two_sided(first.to_vec(), second.to_vec()),
        };
        totals.knowledge.history = self.earlier.clone();
        totals
    }
}

fn fit(totals: Totals) -> Result<Ensemble, reweave::Error> {
    Model::HISTORY.fit(&totals.margins(Model::HISTORY)?, &Default::default())
}

fn sample(ensemble: &Ensemble, index: u64) -> Links {
    let links = ensemble.sample(1, index).unwrap();
    links
        .iter()
        .map(|link| (link.source, link.target, link.weight))
        .collect()
}

#[test]
fn every_sample_meets_the_totals_and_keeps_the_known_pairs() {
    (0..600).into_par_iter().for_each(|seed| {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let nodes = 2 * random.random_range(4..40);
        let links = random.random_range(nodes / 2 + 3..=nodes * nodes / 5);
        let links = if seed % 2 == 0 {
            links.min(2 * nodes)
        } else {
            links
        };
        let mut series = Series::new(
            KINDS[seed as usize % 3],
            nodes,
            links,
            random.random_range(0.3..3.0),
            seed,
        );
        // The first node is new, and on some seeds the past is of another network altogether.
        for period in &mut series.earlier {
            period.retain(|link| link.0 != 0);
        }
        if seed % 7 == 0 {
            series.earlier = Series::new(series.kind, nodes, links, 1.0, seed + 1).earlier;
        }
        series.earlier.drain(..seed as usize % 4);
        let mut totals = series.totals();
        totals.links = (seed % 5 < 3).then_some(links as f64);
        let share_known = [0.0, 0.0, 0.2, 0.9, 1.0][seed as usize / 3 % 5];
        let known: Links = series
            .today
            .iter()
            .copied()
            .filter(|_| random.random_bool(share_known))
            .collect();
        totals.knowledge.known = known.clone();
        let ensemble = fit(totals).unwrap_or_else(|error| panic!("seed {seed}: {error}"));
        for index in 0..5 {
            ensemble
                .sample(1, index)
                .unwrap_or_else(|error| panic!("seed {seed}: {error}"));
            let links = sample(&ensemble, index);
            assert!(
                links.is_sorted_by(|one, next| (one.0, one.1) < (next.0, next.1)),
                "seed {seed}"
            );
            assert!(
                links.iter().all(|link| link.0 != link.1 && link.2 > 0.0),
                "seed {seed}"
            );
            assert!(known.iter().all(|pair| links.contains(pair)), "seed {seed}");
            for (met, wanted) in series
                .strengths_of(&links)
                .into_iter()
                .zip(series.strengths_of(&series.today))
            {
                assert_close(met, wanted, 1e-9, seed);
            }
        }
    });
}

#[test]
fn its_intervals_hold_and_its_number_of_links_is_the_given_or_the_predicted_one() {
    // The larger has too many new pairs to list, and learns from a draw of them.
    for (kind, nodes) in [
        (Kind::Undirected, 100),
        (Kind::TwoSided, 100),
        (Kind::Directed, 600),
        (Kind::Undirected, 600),
    ] {
        let series = Series::new(kind, nodes, 12 * nodes, 1.0, 3);
        let predicted = fit(series.totals()).unwrap();
        assert_close(
            predicted.expected_links(),
            12.0 * nodes as f64,
            0.03,
            "the predicted links",
        );
        let mut totals = series.totals();
        totals.links = Some(14.0 * nodes as f64);
        let denser = fit(totals).unwrap();
        let drawn: usize = (0..40).map(|index| sample(&denser, index).len()).sum();
        assert_close(
            drawn as f64 / 40.0,
            14.0 * nodes as f64,
            0.015,
            "the drawn links",
        );

        let mut uncertainty = Uncertainty::default();
        uncertainty.intervals = Some(0.95);
        uncertainty.samples = 79;
        let intervals = predicted.weight_intervals(0.5, &uncertainty).unwrap();
        let truth: BTreeMap<_, _> = series
            .today
            .iter()
            .map(|link| ((link.0, link.1), link.2))
            .collect();
        let mut held = Vec::new();
        let mut reaches = Vec::new();
        let mut true_reaches = Vec::new();
        for (source, target, pair) in predicted.pairs(0.5, &uncertainty).unwrap() {
            let (low, high) = intervals.of(source, target);
            let true_weight = truth.get(&(source, target)).unwrap_or(&0.0);
            held.push(f64::from((low..=high).contains(true_weight)));
            reaches.push(high / pair.weight);
            true_reaches.push(true_weight / pair.weight);
        }
        let share = held.iter().sum::<f64>() / held.len() as f64;
        assert!(share >= 0.95, "{share} of the pairs are held");
        // Any interval holds if it is wide enough, so a typical one is set beside what the truth needs.
        reaches.sort_by(f64::total_cmp);
        true_reaches.sort_by(f64::total_cmp);
        let reach = reaches[reaches.len() / 2];
        let needed = true_reaches[true_reaches.len() * 39 / 40];
        assert!(
            reach < 1.5 * needed,
            "an interval reaches {reach} times the mean, where {needed} would do"
        );
    }
}

#[test]
fn a_period_in_another_unit_or_without_links_changes_nothing() {
    let series = Series::new(Kind::Directed, 40, 400, 1.0, 5);
    let plain = sample(&fit(series.totals()).unwrap(), 0);
    let mut totals = series.totals();
    totals.knowledge.history[3]
        .iter_mut()
        .for_each(|link| link.2 *= 1e6);
    totals.knowledge.history.insert(2, Vec::new());
    let changed = sample(&fit(totals).unwrap(), 0);
    assert_eq!(plain.len(), changed.len());
    for (one, other) in plain.iter().zip(changed) {
        assert_close(one.2, other.2, 1e-6, "a weight");
    }
}

#[test]
fn fewer_than_two_periods_are_refused() {
    let mut totals = Series::new(Kind::Directed, 40, 400, 1.0, 5).totals();
    totals.knowledge.history.truncate(1);
    assert!(
        fit(totals.clone())
            .unwrap_err()
            .to_string()
            .contains("prior")
    );
    totals.knowledge.history.clear();
    assert!(
        fit(totals)
            .unwrap_err()
            .to_string()
            .contains("two or more earlier networks")
    );
}

/// To a tolerance, so that the solver may change.
#[test]
fn the_samples_of_a_seed_stay_the_same() {
    let mut lines = String::new();
    for kind in KINDS {
        let ensemble = fit(Series::new(kind, 60, 200, 1.5, 8).totals()).unwrap();
        for index in 0..2 {
            let links = sample(&ensemble, index);
            let ends: usize = links.iter().map(|link| link.0 * link.1).sum();
            let roots: f64 = links.iter().map(|link| link.2.sqrt()).sum();
            lines += &format!("{} links, {ends}, {roots:.4e}\n", links.len());
        }
    }
    assert_pinned("history-samples", &lines);
}
