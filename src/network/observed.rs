//! The properties of one network.

use super::direction::Direction;
use super::link::Link;
use super::properties::{Sums, directed_row};
use super::sites::Sites;
use super::triangles::triangles;
use super::values::Values;

/// Every node's properties. Each pair must stand in `links` at most once.
pub(crate) fn observe(sites: Sites, links: &[Link]) -> Values {
    // Per site, a degree and a strength: its own, and the sum of its neighbours'. Small entries stay in the cache.
    let mut own = vec![[0.0; 2]; sites.len()];
    let mut around = own.clone();
    let add = |sums: &mut [f64; 2], more: [f64; 2]| *sums = [sums[0] + more[0], sums[1] + more[1]];
    for link in links {
        let (source, target) = sites.of_link(link);
        add(&mut own[source], [1.0, link.weight]);
        add(&mut own[target], [1.0, link.weight]);
    }
    for link in links {
        let (source, target) = sites.of_link(link);
        add(&mut around[source], own[target]);
        add(&mut around[target], own[source]);
    }
    let of_site =
        |([degree, strength], [neighbour_degrees, neighbour_strengths]): ([f64; 2], [f64; 2])| {
            Sums {
                degree,
                strength,
                neighbour_degrees,
                neighbour_strengths,
                ..Sums::default()
            }
        };
    let mut sums: Vec<Sums> = own.into_iter().zip(around).map(of_site).collect();
    if !sites.is_directed() {
        let triangles = triangles(sites.nodes(), links);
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
