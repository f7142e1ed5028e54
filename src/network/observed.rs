//! The properties of one network, by sparse triangle counting in O(L^1.5) time and O(N + L) memory.

use super::direction::Direction;
use super::link::Link;
use super::properties::{Sums, directed_row};
use super::sites::Sites;
use super::values::Values;
use crate::rows::{Partner, Rows};

/// Every node's properties. Each pair must stand in `links` at most once.
pub(crate) fn observe(sites: Sites, links: &[Link]) -> Values {
    let mut sums = vec![Sums::default(); sites.len()];
    for link in links {
        let (source, target) = sites.of_link(link);
        for end in [source, target] {
            sums[end].degree += 1.0;
            sums[end].strength += link.weight;
        }
    }
    for link in links {
        let (source, target) = sites.of_link(link);
        for (end, neighbour) in [(source, target), (target, source)] {
            sums[end].neighbour_degrees += sums[neighbour].degree;
            sums[end].neighbour_strengths += sums[neighbour].strength;
        }
    }
    if !sites.is_directed() {
        let triangles = triangles(&upward(&sums, links), sites.nodes());
        for (node, triangles) in sums.iter_mut().zip(triangles) {
            node.wedges = node.degree * (node.degree - 1.0);
            node.triangles = 2.0 * triangles.count;
            node.weighted_triangles = 2.0 * triangles.weight;
        }
    }
    node_values(sites, &sums)
}

/// The table of properties, from the sums around each site.
pub(crate) fn node_values(sites: Sites, sums: &[Sums]) -> Values {
    let direction = sites.direction();
    let nodes = sites.nodes();
    let mut cells = Vec::with_capacity(nodes * direction.properties().len());
    for node in 0..nodes {
        match direction {
            Direction::Undirected => cells.extend(sums[node].values()),
            Direction::Directed => {
                let [outgoing, incoming] = sites.values_at(node, sums);
                cells.extend(directed_row(&outgoing, &incoming));
            }
        }
    }
    Values::new(direction.property_names(), cells)
}

/// Per node i of an undirected network, Σ w_ij·w_jk·w_ki. Weights may be negative.
pub(crate) fn weighted_triangles(nodes: usize, links: &[Link]) -> Vec<f64> {
    let degrees = Sites::new(Direction::Undirected, nodes).sum(links, |_| 1.0);
    let sums: Vec<Sums> = degrees
        .into_iter()
        .map(|degree| Sums {
            degree,
            ..Sums::default()
        })
        .collect();
    let triangles = triangles(&upward(&sums, links), nodes);
    triangles.iter().map(|around| 2.0 * around.weight).collect()
}

/// Each link, listed once at its end of lower degree. That keeps every list shorter than √(2L).
fn upward(sums: &[Sums], links: &[Link]) -> Rows<Partner> {
    let entries = links.iter().map(|link| {
        if sums[link.source].degree <= sums[link.target].degree {
            (link.source, Partner::new(link.target, link.weight))
        } else {
            (link.target, Partner::new(link.source, link.weight))
        }
    });
    Rows::new(sums.len(), entries)
}

/// Some triangles, and the sum of their products of weights.
#[derive(Clone, Copy, Default)]
struct Triangles {
    count: f64,
    weight: f64,
}

impl std::ops::AddAssign for Triangles {
    fn add_assign(&mut self, more: Self) {
        self.count += more.count;
        self.weight += more.weight;
    }
}

/// Per node.
fn triangles(upward: &Rows<Partner>, nodes: usize) -> Vec<Triangles> {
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

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_triangle_with_a_tail_matches_the_hand_computation() {
        let links = [(0, 1, 2.0), (0, 2, 3.0), (1, 2, 5.0), (2, 3, 7.0)]
            .map(|(i, j, w)| Link::between(i, j, w));
        let nan = f64::NAN;
        let by_hand = [
            [5.0, 2.0, 2.5, 1.0, 11.0, 30.0],
            [7.0, 2.0, 2.5, 1.0, 10.0, 30.0],
            [15.0, 3.0, 5.0 / 3.0, 1.0 / 3.0, 19.0 / 3.0, 10.0],
            [7.0, 1.0, 3.0, nan, 15.0, nan],
            [0.0, 0.0, nan, nan, nan, nan],
        ];
        assert_eq!(
            format!(
                "{:?}",
                observe(Sites::new(Direction::Undirected, 5), &links).cells()
            ),
            format!("{:?}", by_hand.as_flattened())
        );
    }
}
