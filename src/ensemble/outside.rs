//! A reconstruction that was made elsewhere, answering as ours do: from formulas if it lists pairs, and otherwise from its
//! samples.

use std::sync::Arc;

use super::batch::Batch;
use super::distribution::{PairSums, Pairs, Stream, Weighted};
use super::estimates::Estimates;
use super::pair::Pair;
use super::pair_tally::PairTally;
use super::weight_intervals::{Extremes, IntervalRequest, WeightIntervals};
use crate::feedback::Error;
use crate::network::{Link, Sites, Strengths, Sums, Values, node_values, weighted_triangles};
use crate::simulate::{NodeProperties, Simulation, Summarised, Uncertainty};

/// Pairs that are linked independently. Any other is never linked.
pub(crate) struct PairList {
    pub sites: Sites,
    /// With their expected weights, sorted by their ends.
    pub links: Vec<Link>,
    pub probabilities: Vec<f64>,
}

impl PairList {
    pub fn place_of(&self, source: usize, target: usize) -> Option<usize> {
        self.links
            .binary_search_by_key(&self.sites.ends(source, target), Link::ends)
            .ok()
    }

    fn at(&self, place: usize) -> Pair {
        let probability = self.probabilities[place];
        Pair {
            probability,
            weight: self.links[place].weight,
            odds_against: (1.0 - probability) / probability,
        }
    }

    /// With probabilities and expected weights put into the definitions, as the paper does.
    pub fn estimates(&self, name: &str) -> Estimates {
        let sites = self.sites;
        let chances: Vec<Link> = self
            .links
            .iter()
            .zip(&self.probabilities)
            .map(|(link, &weight)| Link { weight, ..*link })
            .collect();
        let degrees = sites.sum(&chances, |link| link.weight);
        let strengths = sites.sum(&self.links, |link| link.weight);
        let mut sums = vec![Sums::default(); sites.len()];
        for chance in &chances {
            let (one, other) = sites.of_link(chance);
            for (site, partner) in [(one, other), (other, one)] {
                let own = &mut sums[site];
                own.wedges += 2.0 * own.degree * chance.weight;
                own.degree += chance.weight;
                own.strength = strengths[site];
                own.neighbour_degrees += chance.weight * degrees[partner];
                own.neighbour_strengths += chance.weight * strengths[partner];
            }
        }
        if !sites.is_directed() {
            let [plain, weighted] =
                [&chances, &self.links].map(|links| weighted_triangles(sites.nodes(), links));
            for (node, own) in sums.iter_mut().enumerate() {
                own.triangles = plain[node];
                own.weighted_triangles = weighted[node];
            }
        }
        Estimates::without_multipliers(name, sites, node_values(sites, &sums))
    }
}

impl Pairs for PairList {
    fn pair(&self, source: usize, target: usize) -> Pair {
        self.place_of(source, target)
            .map_or(Pair::NEVER, |place| self.at(place))
    }

    fn sums(&self) -> PairSums {
        let mut sums = PairSums::default();
        for (place, link) in self.links.iter().enumerate() {
            let pair = self.at(place);
            sums = sums.plus(1.0, PairSums::of(pair));
            sums.reciprocated += pair.probability * self.pair(link.target, link.source).probability;
        }
        sums
    }

    fn candidates(&self, _: f64) -> Stream<'_, (usize, usize)> {
        Box::new(self.links.iter().map(Link::ends))
    }

    fn count_likely(&self, _: f64) -> f64 {
        self.links.len() as f64
    }
}

/// What some given networks say of the nodes and the pairs.
pub(crate) struct SampleSummary {
    pub estimates: Estimates,
    pub pairs: PairTally,
    pub intervals: Option<WeightIntervals>,
}

impl SampleSummary {
    /// `uncertainty` has their number. Each must be sorted by its ends, and link only sites that have a strength.
    pub fn of(
        name: &str,
        strengths: &Strengths,
        samples: &[Vec<Link>],
        uncertainty: &Uncertainty,
    ) -> Result<Self, Error> {
        let sites = strengths.sites();
        let mut pairs = PairTally::new(
            strengths.sites(),
            strengths,
            &Arc::default(),
            None,
            None,
            uncertainty,
        );
        let mut extremes = uncertainty
            .intervals
            .map(|level| Extremes::new(sites, IntervalRequest::new(level, 0.0, uncertainty)));
        let mut observer = |samples: &[&[Link]], _: &[&[Values]]| {
            let batch = Batch::new(sites.nodes(), samples);
            pairs.add(&batch);
            if let Some(extremes) = &mut extremes {
                extremes.add(&batch);
            }
        };
        let simulation = Simulation {
            name: name.to_owned(),
            draw: &|index| Ok(samples[index as usize].clone()),
            expected_links: samples[0].len() as f64,
            worst_residual: &Default::default(),
            uncertainty,
            centre: uncertainty.centre(),
        };
        let [Summarised { centre, bounds }] =
            simulation.run(&NodeProperties(sites), Some(&mut observer))?;
        Ok(Self {
            estimates: Estimates {
                bounds,
                ..Estimates::without_multipliers(name, sites, centre)
            },
            pairs,
            intervals: extremes.map(Extremes::finish),
        })
    }
}
