//! The properties of one network, by sparse triangle counting in O(L^1.5) time and O(N + L) memory.

use super::direction::Direction;
use super::link::Link;
use super::properties::{Sums, directed_row};
use super::values::Values;

/// Every node's properties. Each pair must stand in `links` at most once.
pub(crate) fn observe(direction: Direction, nodes: usize, links: &[Link]) -> Values {
    let mut sums = vec![Sums::default(); direction.sides() * nodes];
    for link in links {
        let (source, target) = direction.sites(nodes, link.source, link.target);
        for end in [source, target] {
            sums[end].degree += 1.0;
            sums[end].strength += link.weight;
        }
    }
    for link in links {
        let (source, target) = direction.sites(nodes, link.source, link.target);
        for (end, neighbour) in [(source, target), (target, source)] {
            sums[end].neighbour_degrees += sums[neighbour].degree;
            sums[end].neighbour_strengths += sums[neighbour].strength;
        }
    }
    if direction == Direction::Directed {
        let rows = (0..nodes).flat_map(|node| directed_row(&sums[node], &sums[nodes + node]));
        return Values::new(direction.property_names(), rows.collect());
    }
    let triangles = triangles(&Upward::new(&sums, links), nodes);
    let complete = |(sums, [count, weight]): (&Sums, [f64; 2])| {
        let wedges = sums.degree * (sums.degree - 1.0);
        Sums {
            wedges,
            triangles: 2.0 * count,
            weighted_triangles: 2.0 * weight,
            ..*sums
        }
        .values()
    };
    Values::new(
        direction.property_names(),
        sums.iter().zip(triangles).flat_map(complete).collect(),
    )
}

/// Each link, listed once at its end of lower degree. That keeps every list shorter than √(2L).
struct Upward {
    starts: Vec<usize>,
    links: Vec<(usize, f64)>,
}

impl Upward {
    fn new(sums: &[Sums], links: &[Link]) -> Self {
        let oriented = |link: &Link| match sums[link.source].degree <= sums[link.target].degree {
            true => (link.source, link.target),
            false => (link.target, link.source),
        };
        let mut starts = vec![0; sums.len() + 1];
        links
            .iter()
            .for_each(|link| starts[oriented(link).0 + 1] += 1);
        (0..sums.len()).for_each(|node| starts[node + 1] += starts[node]);
        let mut next = starts.clone();
        let mut listed = vec![(0, 0.0); links.len()];
        for link in links {
            let (low, high) = oriented(link);
            listed[next[low]] = (high, link.weight);
            next[low] += 1;
        }
        Self {
            starts,
            links: listed,
        }
    }

    fn of(&self, node: usize) -> &[(usize, f64)] {
        &self.links[self.starts[node]..self.starts[node + 1]]
    }
}

/// Per node, the number of its triangles and the sum of their products of weights.
fn triangles(upward: &Upward, nodes: usize) -> Vec<[f64; 2]> {
    let add = |sum: &mut [f64; 2], term: [f64; 2]| *sum = [sum[0] + term[0], sum[1] + term[1]];
    let mut totals = vec![[0.0; 2]; nodes];
    // The link from `low` to each node as [1, weight], or zeros: multiplying by it is faster than branching on it.
    let mut closing = vec![[0.0; 2]; nodes];
    for low in 0..nodes {
        upward
            .of(low)
            .iter()
            .for_each(|&(high, weight)| closing[high] = [1.0, weight]);
        for &(middle, first) in upward.of(low) {
            let mut on_link = [0.0; 2];
            for &(high, second) in upward.of(middle) {
                let triangle = [closing[high][0], closing[high][1] * (first * second)];
                add(&mut on_link, triangle);
                add(&mut totals[high], triangle);
            }
            add(&mut totals[low], on_link);
            add(&mut totals[middle], on_link);
        }
        upward
            .of(low)
            .iter()
            .for_each(|&(high, _)| closing[high] = [0.0; 2]);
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
            format!("{:?}", observe(Direction::Undirected, 5, &links).cells()),
            format!("{:?}", by_hand.as_flattened())
        );
    }
}
