//! A network in which nearly every pair has the weight factor_i·factor_j, and a few are listed with another. Its
//! properties are found without visiting the pairs.

use rand_chacha::ChaCha8Rng;

use super::floored::Floored;
use crate::ensemble::distribution::{
    Diagnostics, Distribution, Formulas, NodeRows, PairSums, Pairs, Stream,
};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::pair::Pair;
use crate::feedback::Error;
use crate::network::{
    Direction, Link, Sites, Strengths, Sums, Values, careful_sum, node_values, weight_of,
    weighted_triangles,
};

/// A matrix with an empty diagonal: factor_i·factor_j, plus a correction on some pairs.
struct Matrix {
    sites: Sites,
    /// Per site.
    factors: Vec<f64>,
    /// Sorted by their ends.
    corrections: Vec<Link>,
}

impl Matrix {
    fn product(&self, source: usize, target: usize) -> f64 {
        if !self.sites.is_pair(source, target) {
            return 0.0;
        }
        let (one, other) = self.sites.of_pair(source, target);
        self.factors[one] * self.factors[other]
    }

    /// Per site, the sum over its pairs of the cell times the partner's value.
    fn times(&self, values: &[f64]) -> Vec<f64> {
        let terms: Vec<f64> = self
            .factors
            .iter()
            .zip(values)
            .map(|(factor, value)| factor * value)
            .collect();
        let sides = self.sites.sides().into_iter();
        let sides: Vec<f64> = sides.map(|side| careful_sum(&terms[side])).collect();
        let mut sums = self.corrections_times(values);
        for (site, sum) in sums.iter_mut().enumerate() {
            let own = self.sites.twin(site).map_or(0.0, |twin| terms[twin]);
            *sum += self.factors[site] * (sides[self.sites.side_opposite(site)] - own);
        }
        sums
    }

    fn corrections_times(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; values.len()];
        for pair in &self.corrections {
            let (one, other) = self.sites.of_link(pair);
            sums[one] += pair.weight * values[other];
            sums[other] += pair.weight * values[one];
        }
        sums
    }

    fn site_sums(&self) -> Vec<f64> {
        self.times(&vec![1.0; self.factors.len()])
    }

    /// Without direction, the diagonal of its cube. It is p·pᵀ + S, where S has the corrections and −p² on its
    /// diagonal, and the cube is multiplied out.
    fn closed_walks(&self) -> Vec<f64> {
        let p = &self.factors;
        let s_times = |values: &[f64]| {
            let mut sums = self.corrections_times(values);
            for node in 0..p.len() {
                sums[node] -= p[node] * p[node] * values[node];
            }
            sums
        };
        let s_p = s_times(p);
        let s_s_p = s_times(&s_p);
        let p_p: f64 = p.iter().map(|factor| factor * factor).sum();
        let p_s_p: f64 = p.iter().zip(&s_p).map(|(factor, sum)| factor * sum).sum();

        let mut walks = weighted_triangles(p.len(), &self.corrections);
        for pair in &self.corrections {
            for (node, other) in [(pair.source, pair.target), (pair.target, pair.source)] {
                walks[node] -= pair.weight.powi(2) * (2.0 * p[node].powi(2) + p[other].powi(2));
            }
        }
        for (node, walks) in walks.iter_mut().enumerate() {
            let own = p[node];
            *walks += own * own * (p_p * p_p + p_s_p)
                + 2.0 * own * (p_p * s_p[node] + s_s_p[node])
                + s_p[node].powi(2)
                - own.powi(6);
        }
        walks
    }
}

pub(in crate::ensemble) struct NearComplete {
    strengths: Strengths,
    /// Sorted by their ends. A weight of 0 is a pair that has no link.
    listed: Vec<Link>,
    weights: Matrix,
    /// 1 where there is a link.
    adjacency: Matrix,
}

impl NearComplete {
    /// With the known pairs.
    pub fn of(strengths: &Strengths, open: &OpenPairs, network: Floored) -> Self {
        let mut listed = network.listed;
        listed.extend(&open.closed);
        listed.sort_by_key(Link::ends);
        Self::new(strengths, network.factors, listed)
    }

    fn new(strengths: &Strengths, mut factors: Vec<f64>, mut listed: Vec<Link>) -> Self {
        let sites = strengths.sites();
        if !sites.is_directed() {
            list_pairs_of_hub(&mut factors, &mut listed);
        }
        let ones = factors
            .iter()
            .map(|&factor| f64::from(factor > 0.0))
            .collect();
        let mut weights = Matrix {
            sites,
            factors,
            corrections: Vec::new(),
        };
        let mut adjacency = Matrix {
            sites,
            factors: ones,
            corrections: Vec::new(),
        };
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
        let factors = self
            .weights
            .factors
            .iter()
            .map(|factor| factor * factor)
            .collect();
        let squares = Matrix {
            sites: self.weights.sites,
            factors,
            corrections: Vec::new(),
        };
        let mut sum = careful_sum(&squares.site_sums()) / 2.0;
        for pair in &self.listed {
            sum += pair.weight.powi(2) - squares.product(pair.source, pair.target);
        }
        sum
    }

    /// With direction, the number of links whose reverse exists too.
    fn reciprocated(&self) -> f64 {
        let Matrix {
            sites,
            factors,
            corrections,
        } = &self.adjacency;
        if !sites.is_directed() {
            return 0.0;
        }
        let mut on_both_sides = 0.0;
        for node in 0..sites.nodes() {
            let [as_source, as_target] = sites.values_at(node, factors);
            on_both_sides += as_source * as_target;
        }
        let mut count = on_both_sides * (on_both_sides - 1.0);
        for pair in corrections {
            let corrected_back = weight_of(corrections, (pair.target, pair.source)).unwrap_or(0.0);
            count += pair.weight
                * (2.0 * self.adjacency.product(pair.target, pair.source) + corrected_back);
        }
        count
    }
}

/// The largest factor's powers would swamp the sums from which they are then taken off again.
fn list_pairs_of_hub(factors: &mut [f64], listed: &mut Vec<Link>) {
    let Some(hub) =
        (0..factors.len()).max_by(|&one, &other| factors[one].total_cmp(&factors[other]))
    else {
        return;
    };
    for other in (0..factors.len()).filter(|&other| other != hub) {
        listed.push(Link::between(hub, other, factors[hub] * factors[other]));
    }
    // The sort is stable, so a pair that was listed already keeps its weight.
    listed.sort_by_key(Link::ends);
    listed.dedup_by_key(|pair| pair.ends());
    factors[hub] = 0.0;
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
    use crate::network::{Names, observe, reciprocated};

    #[test]
    fn the_formulas_agree_with_the_links_one_by_one() {
        for direction in [Direction::Undirected, Direction::Directed] {
            let sites = Sites::new(direction, 7);
            let strengths =
                Strengths::new(sites, vec![1.0; sites.len()], Names::default()).unwrap();
            let factors = (0..sites.len())
                .map(|site| (site * site % 11) as f64)
                .collect();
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
            let network = NearComplete::new(&strengths, factors, listed.collect());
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
