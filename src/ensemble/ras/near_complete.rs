//! A network in which nearly every pair weighs a product of factors, and a few are listed with another. Its
//! properties are found without visiting the pairs.

use std::sync::Arc;

use rand_chacha::ChaCha8Rng;

use super::floored::Floored;
use super::implicit::Implicit;
use crate::ensemble::all_pairs::AllPairs;
use crate::ensemble::distribution::{
    Diagnostics, Distribution, Formulas, NodeRows, PairSums, Pairs, Stream,
};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::pair::Pair;
use crate::ensemble::products::Products;
use crate::feedback::Error;
use crate::network::{
    Direction, Link, Strengths, Sums, Values, careful_sum, node_values, weight_of,
};

pub(in crate::ensemble) struct NearComplete {
    strengths: Strengths,
    /// Sorted by their ends. A weight of 0 is a pair that has no link.
    listed: Vec<Link>,
    weights: Implicit,
    /// 1 where there is a link.
    adjacency: Implicit,
}

impl NearComplete {
    /// With the known pairs.
    pub fn of(strengths: &Strengths, open: &OpenPairs, network: Floored) -> Self {
        let mut listed = network.listed;
        listed.extend(&open.closed);
        listed.sort_by_key(Link::ends);
        Self::new(strengths, network.products, listed)
    }

    fn new(strengths: &Strengths, mut products: Products, mut listed: Vec<Link>) -> Self {
        let sites = strengths.sites();
        if !sites.is_directed() {
            list_pairs_of_hubs(&mut products, &mut listed, strengths);
        }
        let mut weights = Implicit {
            sites,
            pairs: Arc::new(AllPairs::new(sites, products.grouping.clone(), &[])),
            products,
            corrections: Vec::new(),
        };
        let mut adjacency = weights.map(|factor| f64::from(factor > 0.0));
        for &pair in &listed {
            for (matrix, cell) in [
                (&mut weights, pair.weight),
                (&mut adjacency, f64::from(pair.weight > 0.0)),
            ] {
                let weight = cell - matrix.product(pair.source, pair.target);
                if weight != 0.0 {
                    matrix.corrections.push(Link { weight, ..pair });
                }
            }
        }
        Self {
            strengths: strengths.clone(),
            listed,
            weights,
            adjacency,
        }
    }

    fn weight(&self, source: usize, target: usize) -> f64 {
        let listed = weight_of(&self.listed, self.strengths.sites().ends(source, target));
        listed.unwrap_or_else(|| self.weights.product(source, target))
    }

    /// In order.
    pub fn links(&self) -> impl Iterator<Item = Link> + Send {
        let pairs = self.strengths.sites().all_pairs();
        let all = pairs.map(|(source, target)| Link {
            source,
            target,
            weight: self.weight(source, target),
        });
        all.filter(|link| link.weight > 0.0)
    }

    fn properties(&self) -> Values {
        let strengths = self.weights.site_sums();
        let degrees = self.adjacency.site_sums();
        let neighbour_degrees = self.adjacency.times(&degrees);
        let neighbour_strengths = self.adjacency.times(&strengths);
        let mut sums = Vec::with_capacity(degrees.len());
        for site in 0..degrees.len() {
            sums.push(Sums {
                strength: strengths[site],
                degree: degrees[site],
                neighbour_degrees: neighbour_degrees[site],
                neighbour_strengths: neighbour_strengths[site],
                wedges: degrees[site] * (degrees[site] - 1.0),
                ..Sums::default()
            });
        }
        if self.strengths.direction() == Direction::Undirected {
            let walks = self
                .adjacency
                .closed_walks()
                .into_iter()
                .zip(self.weights.closed_walks());
            for (node, (triangles, weighted)) in sums.iter_mut().zip(walks) {
                node.triangles = triangles;
                node.weighted_triangles = if triangles > 0.0 { weighted } else { 0.0 };
            }
        }
        node_values(self.strengths.sites(), &sums)
    }

    fn squared_weight(&self) -> f64 {
        let squares = self.weights.map(|factor| factor * factor);
        let mut sum = careful_sum(&squares.site_sums()) / 2.0;
        for pair in &self.listed {
            sum += pair.weight.powi(2) - squares.product(pair.source, pair.target);
        }
        sum
    }

    /// With direction, the number of links whose reverse exists too.
    fn reciprocated(&self) -> f64 {
        let sites = self.strengths.sites();
        if !sites.is_directed() || sites.is_two_sided() {
            return 0.0;
        }
        self.adjacency.times_transposed()
    }
}

/// A node's product with itself is taken off its sums again, so one that is larger than its strength would swamp them.
fn list_pairs_of_hubs(products: &mut Products, listed: &mut Vec<Link>, strengths: &Strengths) {
    let nodes = 0..strengths.nodes();
    let is_hub = |&node: &usize| products.weight(node, node) > strengths.values()[node];
    let hubs: Vec<usize> = nodes.clone().filter(is_hub).collect();
    for &hub in &hubs {
        for other in nodes.clone().filter(|&other| other != hub) {
            listed.push(Link::between(hub, other, products.weight(hub, other)));
        }
    }
    // The sort is stable, so a pair that was listed already keeps its weight.
    listed.sort_by_key(Link::ends);
    listed.dedup_by_key(|pair| pair.ends());
    for hub in hubs {
        products.of_sites[hub] = 0.0;
    }
}

impl Distribution for NearComplete {
    fn draw(&self, _: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        Ok(Box::new(self.links()))
    }

    fn expected_links(&self) -> f64 {
        careful_sum(&self.adjacency.site_sums()) / 2.0
    }

    fn diagnostics(&self) -> Diagnostics {
        let mut diagnostics = Diagnostics::default();
        for (met, wanted) in self
            .weights
            .site_sums()
            .into_iter()
            .zip(self.strengths.values())
        {
            diagnostics.residual = diagnostics.residual.max((met / wanted - 1.0).abs());
        }
        diagnostics
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        Some(self)
    }
}

impl Formulas for NearComplete {
    fn rows(&self, _: usize) -> Stream<'_, NodeRows> {
        let multipliers = Values::empty(
            self.strengths.direction().multiplier_names(),
            self.strengths.nodes(),
        );
        Box::new(std::iter::once(NodeRows {
            properties: self.properties(),
            multipliers,
        }))
    }
}

impl Pairs for NearComplete {
    fn pair(&self, source: usize, target: usize) -> Pair {
        let weight = self.weight(source, target);
        if weight > 0.0 {
            Pair::certain(weight)
        } else {
            Pair::NEVER
        }
    }

    fn sums(&self) -> PairSums {
        let links = self.expected_links();
        PairSums {
            probability: links,
            certain: links,
            weight: careful_sum(&self.weights.site_sums()) / 2.0,
            squared_weight: self.squared_weight(),
            log_absence: 0.0,
            reciprocated: self.reciprocated(),
        }
    }

    fn candidates(&self, _: f64) -> Stream<'_, (usize, usize)> {
        Box::new(self.strengths.sites().all_pairs())
    }

    fn count_likely(&self, _: f64) -> f64 {
        self.expected_links()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::{Grouping, Names, Sites, observe, reciprocated};

    #[test]
    fn the_formulas_agree_with_the_links_one_by_one() {
        let undirected = [[1, 1], [3, 3]].map(|groups| (Direction::Undirected, groups));
        let directed = [[1, 1], [3, 3], [7, 2], [2, 7]].map(|groups| (Direction::Directed, groups));
        for (direction, [rows, columns]) in undirected.into_iter().chain(directed) {
            let sites = Sites::new(direction, 7);
            let strengths =
                Strengths::new(sites, vec![50.0; sites.len()], Names::default()).unwrap();
            let group = |site: usize| {
                if site < 7 {
                    site % rows
                } else {
                    rows + site % columns
                }
            };
            let groups = (0..sites.len()).map(|site| group(site) as u32).collect();
            let products = Products {
                grouping: Arc::new(Grouping::new(sites, [rows, columns], groups)),
                of_sites: (0..sites.len())
                    .map(|site| (site * site % 11) as f64)
                    .collect(),
                of_cells: (1..=rows * columns).map(|cell| (cell % 3) as f64).collect(),
            };
            let mut listed = vec![
                (0, 1, 2.0),
                (0, 2, 5.0),
                (1, 2, 0.0),
                (1, 4, 70.0),
                (2, 4, 3.0),
                (5, 6, 0.0),
            ];
            if direction == Direction::Directed {
                listed.extend([(6, 0, 1.0), (6, 5, 0.0)]);
            }
            let listed = listed.into_iter().map(|(source, target, weight)| Link {
                source,
                target,
                weight,
            });
            let network = NearComplete::new(&strengths, products, listed.collect());
            let links: Vec<Link> = network.links().collect();

            let observed = observe(sites, &links);
            for (found, truth) in network.properties().cells().iter().zip(observed.cells()) {
                assert!(
                    (found - truth).abs() <= 1e-12 * truth || (found.is_nan() && truth.is_nan()),
                    "{found} against {truth}"
                );
            }
            let sums = network.sums();
            assert_eq!(sums.probability, links.len() as f64);
            assert_eq!(
                sums.squared_weight,
                links.iter().map(|link| link.weight.powi(2)).sum::<f64>()
            );
            assert_eq!(sums.reciprocated, reciprocated(&links));
        }
    }
}
