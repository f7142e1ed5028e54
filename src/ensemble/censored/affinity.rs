//! All that a sample draws at random, and how a value for every pair is stored.

use std::ops::Range;

use super::open::Open;
use crate::network::Direction;

/// The barrier of a pair that was linked in the prior: it takes that much less to stay than to come.
pub(super) const OLD_BARRIER: f32 = 0.003;

/// A value for each pair of nodes, by the node of lower number and then the other.
pub(super) struct Triangles<T> {
    nodes: usize,
    /// From the lower number to the higher and, with direction, from the higher to the lower.
    pub ways: Vec<Vec<T>>,
}

/// K. Single precision halves the memory.
pub(super) type Affinities = Triangles<f32>;

/// The pairs of one site with some consecutive ones.
pub(super) struct Strip<'a, T> {
    pub site: usize,
    pub partners: Range<usize>,
    pub cells: &'a [T],
}

impl<T: Copy + Default> Triangles<T> {
    /// With room for all rows, which are yet to be pushed.
    pub fn empty(direction: Direction, nodes: usize) -> Self {
        let pairs = Direction::Undirected.pairs_among(nodes) as usize;
        Self {
            nodes,
            ways: (0..direction.sides())
                .map(|_| Vec::with_capacity(pairs))
                .collect(),
        }
    }

    pub fn filled(direction: Direction, nodes: usize, value: T) -> Self {
        let pairs = Direction::Undirected.pairs_among(nodes) as usize;
        Self {
            nodes,
            ways: vec![vec![value; pairs]; direction.sides()],
        }
    }

    /// Where a node's pairs with the later ones stand.
    pub fn row(&self, node: usize) -> Range<usize> {
        let start = node * (2 * self.nodes - node - 1) / 2;
        start..start + self.nodes - node - 1
    }

    /// The way and the place of the pair from one node to another.
    #[inline]
    pub fn locate(&self, source: usize, target: usize) -> (usize, usize) {
        let low = source.min(target);
        let high = source.max(target);
        let way = usize::from(source > target && self.ways.len() > 1);
        (way, self.row(low).start + high - low - 1)
    }

    /// A node has the default with itself.
    #[inline]
    pub fn between(&self, source: usize, target: usize) -> T {
        if source == target {
            return T::default();
        }
        let (way, place) = self.locate(source, target);
        self.ways[way][place]
    }

    #[inline]
    pub fn set(&mut self, source: usize, target: usize, value: T) {
        let (way, place) = self.locate(source, target);
        self.ways[way][place] = value;
    }

    /// For a way, the first site of the lower nodes' side and that of the higher nodes'.
    pub fn first_sites(&self, way: usize) -> (usize, usize) {
        let first_target = (self.ways.len() - 1) * self.nodes;
        if way == 0 {
            (0, first_target)
        } else {
            (first_target, 0)
        }
    }

    /// Every pair of sites, once.
    pub fn strips(&self) -> impl Iterator<Item = Strip<'_, T>> {
        self.ways.iter().enumerate().flat_map(move |(way, cells)| {
            let (own, others) = self.first_sites(way);
            (0..self.nodes).map(move |node| Strip {
                site: own + node,
                partners: others + node + 1..others + self.nodes,
                cells: &cells[self.row(node)],
            })
        })
    }
}

pub(super) struct Hidden<'a> {
    pub affinities: Affinities,
    /// u, per site.
    pub choosiness: Vec<f64>,
    /// Per site, the scale from which the search starts.
    pub first_scales: Vec<f64>,
    /// Which pairs have the [`OLD_BARRIER`].
    pub old_links: Option<&'a Triangles<bool>>,
}

impl Hidden<'_> {
    /// The weights start from size_i·size_j·K_ij. Known pairs get no affinity.
    pub fn new(
        open: &Open,
        mut affinities: Affinities,
        choosiness: Vec<f64>,
        sizes: &[f64],
    ) -> Self {
        for &(source, target) in &open.barred {
            affinities.set(source, target, 0.0);
        }
        let first_scales = sizes
            .iter()
            .zip(&choosiness)
            .map(|(size, choosiness)| size / choosiness)
            .collect();
        Self {
            affinities,
            choosiness,
            first_scales,
            old_links: None,
        }
    }
}
