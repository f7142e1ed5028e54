//! The distances that are known, in the form in which they pull on a pair.

use super::ranking::Ranking;
use crate::ensemble::open::OpenPairs;
use crate::feedback::Error;
use crate::network::{Distances, Sites};
use crate::simulate::median;

/// With distances, a sample visits every pair. There may be as many as this many nodes have with direction.
const MOST_NODES: usize = 20_000;

/// ln(D + D₀) less its mean, so that the unit does not matter and a pair without a distance has 0.
pub(super) struct LogDistances {
    sites: Sites,
    /// In the order of the pairs of [`Sites::one_way`]. Single precision halves the memory.
    values: Vec<f32>,
    /// The lowest and the highest.
    pub range: [f64; 2],
}

impl LogDistances {
    /// In the numbers of the `ranking`, which the other two do not have. `None` if no two nodes are apart.
    pub fn new(
        open: &OpenPairs,
        distances: &Distances,
        ranking: &Ranking,
    ) -> Result<Option<Self>, Error> {
        let sites = open.sites;
        check_size(sites)?;
        let Some(floor) = typical_gap(open, distances) else {
            return Ok(None);
        };
        let mut logarithms = Self {
            sites,
            values: vec![f32::NAN; sites.one_way().pairs() as usize],
            range: [0.0; 2],
        };
        let mut sum = 0.0;
        let mut count = 0.0;
        for_each_open_pair(open, distances, |one, other, distance| {
            let logarithm = (distance / floor).ln_1p();
            let place = logarithms.place(ranking.of(one), ranking.of(other));
            logarithms.values[place] = logarithm as f32;
            sum += logarithm;
            count += 1.0;
        });
        for value in &mut logarithms.values {
            *value = if value.is_nan() {
                0.0
            } else {
                *value - (sum / count) as f32
            };
            let [lowest, highest] = logarithms.range;
            logarithms.range = [
                lowest.min(f64::from(*value)),
                highest.max(f64::from(*value)),
            ];
        }
        Ok(Some(logarithms))
    }

    /// Of two different nodes.
    #[inline]
    fn place(&self, one: usize, other: usize) -> usize {
        let (one, other) = (one.min(other), one.max(other));
        let targets = self.sites.targets();
        if self.sites.is_two_sided() {
            return one * targets.len() + other - targets.start;
        }
        one * (2 * targets.len() - one - 1) / 2 + other - one - 1
    }

    /// Of the sites of two different nodes.
    #[inline]
    pub fn between(&self, one: usize, other: usize) -> f64 {
        let [one, other] = [one, other].map(|site| self.sites.node_of(site));
        f64::from(self.values[self.place(one, other)])
    }

    /// Visits the two nodes of each pair once, with their value.
    #[inline]
    pub fn for_each(&self, mut visit: impl FnMut(usize, usize, f64)) {
        let mut values = self.values.iter();
        let targets = self.sites.targets();
        for one in self.sites.sources() {
            for (other, &value) in (targets.start.max(one + 1)..targets.end).zip(&mut values) {
                visit(one, other, f64::from(value));
            }
        }
    }
}

fn check_size(sites: Sites) -> Result<(), Error> {
    let cure = "leave the distances out, or merge the smallest nodes";
    let (size, limit, noun) = if sites.is_two_sided() {
        (sites.pairs() as usize, MOST_NODES.pow(2), "pairs")
    } else {
        (sites.nodes(), MOST_NODES, "nodes")
    };
    if size > limit {
        let what = format!("a network of {size} {noun} with distances");
        return Err(Error::too_large(what, limit as u64, cure));
    }
    Ok(())
}

/// D₀: the median over the nodes of the distance to the nearest other. Where most nodes share their place with
/// another, it is that to the nearest other place.
fn typical_gap(open: &OpenPairs, distances: &Distances) -> Option<f64> {
    let mut nearest_node = vec![f64::NAN; open.sites.nodes()];
    let mut nearest_place = nearest_node.clone();
    for_each_open_pair(open, distances, |one, other, distance| {
        for node in [one, other] {
            nearest_node[node] = nearest_node[node].min(distance);
            if distance > 0.0 {
                nearest_place[node] = nearest_place[node].min(distance);
            }
        }
    });
    [median(nearest_node), median(nearest_place)]
        .into_iter()
        .find(|&gap| gap > 0.0)
}

/// Of nodes that both have something to place.
fn for_each_open_pair(
    open: &OpenPairs,
    distances: &Distances,
    mut visit: impl FnMut(usize, usize, f64),
) {
    let sites = open.sites;
    let is_open: Vec<bool> = (0..sites.nodes()).map(|node| open.has_node(node)).collect();
    distances.for_each(sites, |one, other, distance| {
        if is_open[one] && is_open[other] {
            visit(one, other, distance);
        }
    });
}
