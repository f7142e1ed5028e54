//! What is true of some network is never refused as impossible, and every sample of it meets every total.

use std::collections::BTreeMap;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;
use rayon::prelude::*;
use reweave::{Cap, Link, Model, Totals};

type Flows = Vec<(usize, usize, f64)>;

#[derive(Debug, Clone, Copy, PartialEq)]
enum Form {
    Undirected,
    Directed,
    TwoSided,
}

#[derive(Debug, Clone, Copy)]
enum Shape {
    Star,
    StarAndOneLink,
    TwoHubs,
    Chain,
    Ring,
    Matching,
    Tree,
    NearForest,
    Islands,
    CoreAndPeriphery,
    Sparse,
    Dense,
}

const SHAPES: [Shape; 12] = [
    Shape::Star,
    Shape::StarAndOneLink,
    Shape::TwoHubs,
    Shape::Chain,
    Shape::Ring,
    Shape::Matching,
    Shape::Tree,
    Shape::NearForest,
    Shape::Islands,
    Shape::CoreAndPeriphery,
    Shape::Sparse,
    Shape::Dense,
];

#[derive(Debug, Clone, Copy)]
enum Weights {
    Equal,
    Counts,
    /// With this standard deviation of their logarithms.
    Spread(f64),
    /// In proportion to the sizes of both ends, whose logarithms have this one.
    Gravity(f64),
}

impl Shape {
    fn pairs(self, nodes: usize, random: &mut ChaCha8Rng) -> Vec<(usize, usize)> {
        let mut pairs = Vec::new();
        for node in 1..nodes {
            let earlier = random.random_range(0..node);
            let mut some_earlier = |chance: f64| -> Vec<usize> {
                (0..node).filter(|_| random.random_bool(chance)).collect()
            };
            let partners = match self {
                Self::Star => vec![0],
                Self::StarAndOneLink if node == 2 => vec![0, 1],
                Self::StarAndOneLink => vec![0],
                Self::TwoHubs => vec![earlier.min(1)],
                Self::Ring if node + 1 == nodes => vec![node - 1, 0],
                Self::Chain | Self::Ring => vec![node - 1],
                Self::Matching => Vec::from_iter((node % 2 == 1).then_some(node - 1)),
                Self::Tree => vec![earlier],
                Self::NearForest => [vec![earlier], some_earlier(0.2 / nodes as f64)].concat(),
                Self::Islands => (node - node % 4..node).collect(),
                Self::CoreAndPeriphery if node < 5 => (0..node).collect(),
                Self::CoreAndPeriphery => vec![earlier % 5],
                Self::Sparse => [vec![earlier], some_earlier(2.0 / nodes as f64)].concat(),
                Self::Dense => [vec![earlier], some_earlier(0.8)].concat(),
            };
            pairs.extend(partners.into_iter().map(|partner| (partner, node)));
        }
        pairs
    }
}

/// A made-up network.
#[derive(Debug)]
struct Truth {
    form: Form,
    /// On each side, if it has two.
    nodes: usize,
    flows: Flows,
}

impl Truth {
    fn draw(
        form: Form,
        shape: Shape,
        weights: Weights,
        nodes: usize,
        random: &mut ChaCha8Rng,
    ) -> Self {
        let mut normal = || random.sample::<f64, _>(StandardNormal);
        let sizes: Vec<f64> = (0..nodes).map(|_| normal()).collect();
        let share_turned = [0.0, 0.5][random.random_range(0..2)];
        let mut flows = BTreeMap::new();
        for (one, other) in shape.pairs(nodes, random) {
            let noise: f64 = random.sample(StandardNormal);
            let weight = match weights {
                Weights::Equal => 0.1,
                Weights::Counts => noise.exp().ceil(),
                Weights::Spread(spread) => (spread * noise).exp(),
                Weights::Gravity(spread) => (spread * (sizes[one] + sizes[other]) + noise).exp(),
            };
            let is_turned = form != Form::Undirected && random.random_bool(share_turned);
            let (source, target) = if is_turned {
                (other, one)
            } else {
                (one, other)
            };
            let first_target = if form == Form::TwoSided { nodes } else { 0 };
            flows.insert((source, first_target + target), weight);
        }
        let flows = flows
            .into_iter()
            .map(|((source, target), weight)| (source, target, weight));
        Self {
            form,
            nodes,
            flows: flows.collect(),
        }
    }

    /// Those of the sources and then those of the targets, or one for each node.
    fn strengths_of(&self, flows: impl Iterator<Item = (usize, usize, f64)>) -> Vec<f64> {
        let first_target = if self.form == Form::Directed {
            self.nodes
        } else {
            0
        };
        let sides = if self.form == Form::Undirected { 1 } else { 2 };
        let mut strengths = vec![0.0; sides * self.nodes];
        for (source, target, weight) in flows {
            strengths[source] += weight;
            strengths[first_target + target] += weight;
        }
        strengths
    }

    fn totals(&self) -> Totals {
        let mut first = self.strengths_of(self.flows.iter().copied());
        let second = first.split_off(self.nodes);
        let mut totals = match self.form {
            Form::Undirected => Totals::undirected(first),
            Form::Directed => Totals::directed(first, second),
            Form::TwoSided => Totals::two_sided(first, second),
        };
        totals.links = Some(self.flows.len() as f64);
        totals
    }

    /// An earlier network, which lacks some of its links.
    fn earlier(&self, random: &mut ChaCha8Rng) -> Flows {
        let mut flows = self.flows.clone();
        flows.retain(|&flow| flow == self.flows[0] || random.random_bool(0.8));
        for flow in &mut flows {
            flow.2 *= random.sample::<f64, _>(StandardNormal).exp();
        }
        flows
    }

    /// Tells some true things of it, and returns the model for them.
    fn tell(&self, totals: &mut Totals, random: &mut ChaCha8Rng) -> Model {
        let knowledge = &mut totals.knowledge;
        let share_known = if random.random_bool(0.4) {
            random.random_range(0.0..0.9)
        } else {
            0.0
        };
        let mut largest_open = self.flows[0].2;
        for &flow in &self.flows[1..] {
            if random.random_bool(share_known) {
                knowledge.known.push(flow);
            } else {
                largest_open = largest_open.max(flow.2);
            }
        }
        if random.random_bool(0.15) {
            knowledge.history = vec![self.earlier(random), self.earlier(random)];
            return Model::HISTORY;
        }
        if random.random_bool(0.5) {
            let slack = [1.0, 1.001, 1.5][random.random_range(0..3)];
            knowledge.cap = Some(Cap::Amount(slack * largest_open));
        }
        if random.random_bool(0.4) {
            knowledge.prior = Some(self.earlier(random));
        }
        let all_nodes = if self.form == Form::TwoSided {
            2 * self.nodes
        } else {
            self.nodes
        };
        if random.random_bool(0.2) {
            knowledge.groups = (0..all_nodes)
                .map(|node| (node, (node % 3).to_string()))
                .collect();
        }
        if random.random_bool(0.2) {
            let place = |node| {
                (
                    node,
                    random.random_range(-60.0..60.0),
                    random.random_range(0.0..90.0),
                )
            };
            knowledge.coordinates = (0..all_nodes).map(place).collect();
        }
        Model::TEMPERED_GRAVITY
    }

    fn check(&self, totals: &Totals, sample: &[Link]) -> Result<(), String> {
        let flows = sample
            .iter()
            .map(|link| (link.source, link.target, link.weight));
        let wanted = self.strengths_of(self.flows.iter().copied());
        for (met, wanted) in self.strengths_of(flows.clone()).into_iter().zip(wanted) {
            if met.is_nan() || (met - wanted).abs() > 1e-9 * wanted {
                return Err(format!("a total of {wanted} has {met}"));
            }
        }
        let flows: Flows = flows.collect();
        let known = &totals.knowledge.known;
        let cap = match totals.knowledge.cap {
            Some(Cap::Amount(cap)) => cap,
            _ => f64::INFINITY,
        };
        let is_sound = |flow: &(usize, usize, f64)| {
            flow.0 != flow.1 && flow.2 > 0.0 && (flow.2 <= cap || known.contains(flow))
        };
        let is_sound = flows.iter().all(is_sound)
            && flows.is_sorted_by(|one, next| (one.0, one.1) < (next.0, next.1))
            && known.iter().all(|flow| flows.contains(flow));
        is_sound
            .then_some(())
            .ok_or("a link is repeated, lost, empty or past the cap".to_owned())
    }
}

fn sample_a_true_network(seed: u64, knows_more: bool) -> Result<(), String> {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let form = [Form::Undirected, Form::Directed, Form::TwoSided][random.random_range(0..3)];
    let shape = SHAPES[random.random_range(0..SHAPES.len())];
    let nodes = [2, 3, 4, 5, 8, 13, 30, 80, 200][random.random_range(0..9)];
    // What known pairs leave of a total has fewer digits.
    let widest = if knows_more { 3.0 } else { 8.0 };
    let weights = match random.random_range(0..4) {
        0 => Weights::Equal,
        1 => Weights::Counts,
        2 => Weights::Spread(random.random_range(0.0..widest)),
        _ => Weights::Gravity(random.random_range(0.0..widest / 1.5)),
    };
    let truth = Truth::draw(form, shape, weights, nodes, &mut random);
    let mut totals = truth.totals();
    let mut model = Model::TEMPERED_GRAVITY;
    if knows_more {
        model = truth.tell(&mut totals, &mut random);
    }
    let case = |why: String| {
        format!("seed {seed}, {form:?} {shape:?} of {nodes}, {weights:?}, {model}: {why}")
    };
    let margins = totals.clone().margins(model);
    let fitted = margins.and_then(|margins| model.fit(&margins, &Default::default()));
    let ensemble = fitted.map_err(|error| case(error.to_string()))?;
    for index in 0..4 {
        let sample = ensemble
            .sample(seed, index)
            .map_err(|error| case(error.to_string()))?;
        truth.check(&totals, &sample).map_err(case)?;
    }
    Ok(())
}

fn failures(seeds: std::ops::Range<u64>, knows_more: bool) -> Vec<String> {
    let outcomes = seeds
        .into_par_iter()
        .map(|seed| sample_a_true_network(seed, knows_more));
    outcomes.filter_map(Result::err).collect()
}

#[test]
fn the_totals_of_any_true_network_are_met() {
    assert_eq!(failures(0..4000, false), [""; 0]);
}

#[test]
fn so_they_are_with_known_pairs_a_cap_earlier_networks_and_places() {
    assert_eq!(failures(0..4000, true), [""; 0]);
}
