//! All that a sample draws at random.

use std::ops::Range;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::{StandardNormal, UnitSphere};

use super::fast;
use super::open::Open;
use crate::network::Direction;
use crate::progress::Progress;
use crate::vector::vectorised;

/// What kind of network a sample is. The ranges stand for not knowing that; they are fixed, and not to be tuned on the
/// networks that the model is tested on.
struct Kind {
    /// τ: how unevenly pairs suit each other.
    pair_spread: f32,
    /// μ: how fast flows fall with distance.
    distance_decay: f32,
    /// σ: how unevenly nodes are choosy.
    node_spread: f64,
    /// κ: how much choosier large nodes are.
    size_effect: f64,
    /// r: how alike the two directions of a pair, and the two sides of a node, are.
    correlation: f64,
}

impl Kind {
    fn draw(random: &mut ChaCha8Rng) -> Self {
        Self {
            pair_spread: random.random_range(0.7..2.3),
            distance_decay: random.random_range(0.5..2.8),
            node_spread: random.random_range(0.1..0.9),
            size_effect: random.random_range(-0.15..0.45),
            correlation: random.random_range(0.2..0.9),
        }
    }

    /// A standard normal number that is correlated with the given one.
    #[inline]
    fn like(&self, normal: f64, random: &mut ChaCha8Rng) -> f64 {
        self.correlation * normal
            + (1.0 - self.correlation.powi(2)).sqrt() * random.sample::<f64, _>(StandardNormal)
    }
}

/// K for all pairs, by the node of lower number and then the other. Single precision halves the memory.
pub(super) struct Affinities {
    nodes: usize,
    /// From the lower number to the higher and, with direction, from the higher to the lower.
    triangles: Vec<Vec<f32>>,
}

/// The affinities between one site and some consecutive ones.
pub(super) struct Strip<'a> {
    pub site: usize,
    pub partners: Range<usize>,
    pub affinities: &'a [f32],
}

impl Affinities {
    pub fn equal(open: &Open) -> Self {
        let pairs = Direction::Undirected.pairs_among(open.nodes()) as usize;
        Self {
            nodes: open.nodes(),
            triangles: vec![vec![1.0; pairs]; open.direction.sides()],
        }
        .without_barred(open)
    }

    fn without_barred(mut self, open: &Open) -> Self {
        for &(source, target) in &open.barred {
            if let Some((triangle, cell)) = self.locate(source, target % self.nodes) {
                self.triangles[triangle][cell] = 0.0;
            }
        }
        self
    }

    fn row_start(&self, node: usize) -> usize {
        node * (2 * self.nodes - node - 1) / 2
    }

    fn locate(&self, source: usize, target: usize) -> Option<(usize, usize)> {
        let (low, high) = (source.min(target), source.max(target));
        let triangle = usize::from(source > target) % self.triangles.len();
        (low < high).then(|| (triangle, self.row_start(low) + high - low - 1))
    }

    /// From one node to another.
    pub fn between(&self, source: usize, target: usize) -> f64 {
        self.locate(source, target).map_or(0.0, |(triangle, cell)| {
            self.triangles[triangle][cell].into()
        })
    }

    /// Every pair of sites, once.
    pub fn strips(&self) -> impl Iterator<Item = Strip<'_>> {
        let (nodes, in_sides) = (self.nodes, (self.triangles.len() - 1) * self.nodes);
        let triangles = self.triangles.iter().zip([(0, in_sides), (in_sides, 0)]);
        triangles.flat_map(move |(cells, (own, others))| {
            (0..nodes).map(move |node| Strip {
                site: own + node,
                partners: others + node + 1..others + nodes,
                affinities: &cells[self.row_start(node)..][..nodes - node - 1],
            })
        })
    }
}

pub(super) struct Hidden {
    pub affinities: Affinities,
    /// u, per site.
    pub choosiness: Vec<f64>,
}

impl Hidden {
    pub fn draw(open: &Open, random: &mut ChaCha8Rng) -> Self {
        let (kind, nodes) = (Kind::draw(random), open.nodes());
        let mut normals: Vec<f64> = (0..nodes).map(|_| random.sample(StandardNormal)).collect();
        for node in 0..open.strengths.len() - nodes {
            normals.push(kind.like(normals[node], random));
        }
        let choosy = |(&strength, normal): (&f64, f64)| {
            if strength > 0.0 {
                (kind.size_effect * strength.ln() + kind.node_spread * normal).exp()
            } else {
                1.0
            }
        };
        let choosiness = open.strengths.iter().zip(normals).map(choosy).collect();
        Self {
            affinities: draw_affinities(open, &kind, random).without_barred(open),
            choosiness,
        }
    }
}

fn draw_affinities(open: &Open, kind: &Kind, random: &mut ChaCha8Rng) -> Affinities {
    let nodes = open.nodes();
    let places: Vec<[f64; 3]> = (0..nodes).map(|_| random.sample(UnitSphere)).collect();
    let [x, y, z] = [0, 1, 2].map(|axis| {
        places
            .iter()
            .map(|place| place[axis] as f32)
            .collect::<Vec<_>>()
    });
    let pairs = Direction::Undirected.pairs_among(nodes) as usize;
    let mut triangles: Vec<Vec<f32>> = (0..open.direction.sides())
        .map(|_| Vec::with_capacity(pairs))
        .collect();
    let progress = (nodes > 2000).then(|| Progress::new("drawing affinities", pairs as u64));

    for node in 0..nodes {
        let (start, later) = (triangles[0].len(), node + 1..nodes);
        let (forward, backward) = triangles.split_at_mut(1);
        forward[0].extend(
            later
                .clone()
                .map(|_| random.sample::<f64, _>(StandardNormal) as f32),
        );
        for backward in backward {
            backward.extend(
                forward[0][start..]
                    .iter()
                    .map(|&normal| kind.like(normal.into(), random) as f32),
            );
        }
        // Each normal number becomes its pair's affinity, where it lies.
        for triangle in &mut triangles {
            let others = x[later.clone()]
                .iter()
                .zip(&y[later.clone()])
                .zip(&z[later.clone()]);
            let (own, floor, spread, decay) = (
                [x[node], y[node], z[node]],
                1.0 / nodes as f32,
                kind.pair_spread,
                kind.distance_decay,
            );
            vectorised(
                #[inline(always)]
                || {
                    for (cell, ((x, y), z)) in triangle[start..].iter_mut().zip(others) {
                        let squared_distance =
                            (x - own[0]).powi(2) + (y - own[1]).powi(2) + (z - own[2]).powi(2);
                        *cell = fast::exp(
                            spread * *cell - 0.5 * decay * fast::ln(squared_distance + floor),
                        );
                    }
                },
            );
        }
        progress
            .iter()
            .for_each(|progress| progress.advance(later.len() as u64));
    }
    Affinities { nodes, triangles }
}
