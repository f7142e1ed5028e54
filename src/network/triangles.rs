//! The triangles around each node of one undirected network.

use super::link::Link;
use crate::numeric::{Partner, Rows, vectorised};

/// A matrix of more nodes would not stay in the cache.
const MOST_DENSE_NODES: usize = 512;
/// The sums along a row of the matrix that run side by side.
const LANES: usize = 16;

/// Some triangles, and the sum of their products of weights.
#[derive(Clone, Copy, Default)]
pub(super) struct Triangles {
    pub count: f64,
    pub weight: f64,
}

impl std::ops::AddAssign for Triangles {
    fn add_assign(&mut self, more: Self) {
        self.count += more.count;
        self.weight += more.weight;
    }
}

/// Per node. Each pair must stand in `links` at most once.
pub(super) fn triangles(nodes: usize, links: &[Link]) -> Vec<Triangles> {
    if nodes <= MOST_DENSE_NODES && 8 * links.len() >= nodes * nodes {
        in_matrix(nodes, links)
    } else {
        in_lists(nodes, links)
    }
}

/// Per node i, Σ w_ij·w_jk·w_ki. Weights may be negative.
pub(crate) fn weighted_triangles(nodes: usize, links: &[Link]) -> Vec<f64> {
    let triangles = triangles(nodes, links);
    triangles.iter().map(|around| 2.0 * around.weight).collect()
}

/// Each link, listed once at its end of lower degree. That keeps every list shorter than √(2L).
fn upward(nodes: usize, links: &[Link]) -> Rows<Partner> {
    let mut degrees = vec![0_u32; nodes];
    for link in links {
        degrees[link.source] += 1;
        degrees[link.target] += 1;
    }
    let entries = links.iter().map(|link| {
        if degrees[link.source] <= degrees[link.target] {
            (link.source, Partner::new(link.target, link.weight))
        } else {
            (link.target, Partner::new(link.source, link.weight))
        }
    });
    Rows::new(nodes, entries)
}

/// In time L^1.5, and memory N + L.
fn in_lists(nodes: usize, links: &[Link]) -> Vec<Triangles> {
    let upward = upward(nodes, links);
    let mut totals = vec![Triangles::default(); nodes];
    // The link from `low` to each node, or zeros: multiplying by it is faster than branching on it.
    let mut closing = vec![Triangles::default(); nodes];
    for low in 0..nodes {
        for high in upward.of(low) {
            closing[high.number()] = Triangles {
                count: 1.0,
                weight: high.value(),
            };
        }
        for middle in upward.of(low) {
            let mut on_link = Triangles::default();
            for high in upward.of(middle.number()) {
                let mut triangle = closing[high.number()];
                triangle.weight *= middle.value() * high.value();
                on_link += triangle;
                totals[high.number()] += triangle;
            }
            totals[low] += on_link;
            totals[middle.number()] += on_link;
        }
        for high in upward.of(low) {
            closing[high.number()] = Triangles::default();
        }
    }
    totals
}

/// A node's row of the matrix.
#[derive(Clone)]
struct Neighbours {
    /// A bit for each node.
    are_linked: [u64; MOST_DENSE_NODES / 64],
    weights: Vec<[f64; LANES]>,
}

impl Neighbours {
    fn add(&mut self, node: usize, weight: f64) {
        self.are_linked[node / 64] |= 1 << (node % 64);
        self.weights[node / LANES][node % LANES] = weight;
    }

    /// The triangles on a link of this weight to the other node.
    #[inline(always)]
    fn shared_with(&self, other: &Self, weight: f64) -> Triangles {
        let mut count = 0;
        for (own, theirs) in self.are_linked.iter().zip(&other.are_linked) {
            count += (own & theirs).count_ones();
        }
        let mut sums = [0.0; LANES];
        for (own, theirs) in self.weights.iter().zip(&other.weights) {
            for lane in 0..LANES {
                sums[lane] += own[lane] * theirs[lane];
            }
        }
        Triangles {
            count: f64::from(count),
            weight: weight * sums.iter().sum::<f64>(),
        }
    }
}

/// In time N·L, but in vector instructions, which wins where a quarter of all pairs are linked.
fn in_matrix(nodes: usize, links: &[Link]) -> Vec<Triangles> {
    let alone = Neighbours {
        are_linked: Default::default(),
        weights: vec![[0.0; LANES]; nodes.div_ceil(LANES)],
    };
    let mut rows = vec![alone; nodes];
    for link in links {
        rows[link.source].add(link.target, link.weight);
        rows[link.target].add(link.source, link.weight);
    }
    let mut totals = vec![Triangles::default(); nodes];
    vectorised(
        #[inline(always)]
        || {
            for link in links {
                let on_link = rows[link.source].shared_with(&rows[link.target], link.weight);
                totals[link.source] += on_link;
                totals[link.target] += on_link;
            }
        },
    );
    // A triangle has two links at each of its nodes.
    for total in &mut totals {
        total.count /= 2.0;
        total.weight /= 2.0;
    }
    totals
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_matrix_and_the_lists_agree() {
        const NODES: usize = 70;
        let mut links = Vec::new();
        for source in 0..NODES {
            for target in (source + 1..NODES).filter(|target| (source * target) % 7 < 4) {
                links.push(Link::between(
                    source,
                    target,
                    (source + 2 * target) as f64 - 60.0,
                ));
            }
        }
        let listed = in_lists(NODES, &links);
        assert!(listed[NODES - 1].count > 0.0);
        for (found, expected) in in_matrix(NODES, &links).iter().zip(listed) {
            assert_eq!(
                [found.count, found.weight],
                [expected.count, expected.weight]
            );
        }
    }
}
