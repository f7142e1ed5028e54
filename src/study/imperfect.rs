//! How often the intervals hold on a true network whose totals were spoilt: if the model is told so, and if it is not.

use rand::seq::SliceRandom;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::link_scores::LIKELY;
use super::rows::ImperfectRow;
use super::scores::{Coverage, holds};
use crate::ensemble::{Model, Options, Totals};
use crate::feedback::Error;
use crate::network::{Missing, Network, Property, careful_sum, observe, weight_of};
use crate::simulate::Uncertainty;

const MODEL: Model = Model::TEMPERED_GRAVITY;

/// For a directed network. Its true density is given.
pub(crate) struct Imperfect<'a> {
    pub network: &'a Network,
    /// The relative standard deviation of each noisy total.
    pub error: f64,
    /// The share of the nodes that lack one of their totals.
    pub missing: f64,
    pub uncertainty: Uncertainty,
}

/// What one fit is told, and where it is judged.
struct Attempt<'a> {
    /// Per node that the fit has, its number in the network.
    nodes: &'a [usize],
    /// Per site of the network. The two sides need not add up.
    totals: &'a [f64],
    total_error: Option<f64>,
    /// Per site, whether its total is judged; and per node, whether its degrees and its pairs are.
    is_spoilt: &'a [bool],
    is_judged: &'a [bool],
}

impl Imperfect<'_> {
    pub fn rows(&self) -> Result<Vec<ImperfectRow>, Error> {
        // Another generator than any sample's.
        let mut random = ChaCha8Rng::seed_from_u64(self.uncertainty.seed.wrapping_add(1));
        let mut rows = self.with_noise(&mut random)?.to_vec();
        rows.extend(self.with_gaps(&mut random)?);
        Ok(rows)
    }

    fn with_noise(&self, random: &mut ChaCha8Rng) -> Result<[ImperfectRow; 2], Error> {
        let truth = self.network.strengths();
        let deviation = (self.error * self.error).ln_1p().sqrt();
        let noisy =
            |total: &f64| total * (deviation * random.sample::<f64, _>(StandardNormal)).exp();
        let ignored = Attempt {
            nodes: &Vec::from_iter(0..self.network.len()),
            totals: &Vec::from_iter(truth.iter().map(noisy)),
            total_error: None,
            is_spoilt: &Vec::from_iter(truth.iter().map(|&total| total > 0.0)),
            is_judged: &vec![true; self.network.len()],
        };
        let told = Attempt {
            total_error: Some(self.error),
            ..ignored
        };
        Ok([
            self.row("noise", self.error, false, &ignored)?,
            self.row("noise", self.error, true, &told)?,
        ])
    }

    /// To ignore a missing total is to leave its node out. So both fits are judged on the other nodes.
    fn with_gaps(&self, random: &mut ChaCha8Rng) -> Result<[ImperfectRow; 2], Error> {
        let count = self.network.len();
        let mut totals = self.network.strengths();
        let mut lacking = Vec::from_iter(0..count);
        lacking.shuffle(random);
        lacking.truncate((self.missing * count as f64).ceil() as usize);
        let mut is_whole = vec![true; count];
        for node in lacking {
            is_whole[node] = false;
            totals[node + count * random.random_range(0..2)] = f64::NAN;
        }
        let told = Attempt {
            nodes: &Vec::from_iter(0..count),
            totals: &totals,
            total_error: None,
            is_spoilt: &Vec::from_iter(totals.iter().map(|total| total.is_nan())),
            is_judged: &is_whole,
        };
        let ignored = Attempt {
            nodes: &Vec::from_iter((0..count).filter(|&node| is_whole[node])),
            ..told
        };
        Ok([
            self.row("gaps", self.missing, false, &ignored)?,
            self.row("gaps", self.missing, true, &told)?,
        ])
    }

    fn totals(&self, attempt: &Attempt) -> Totals {
        let count = self.network.len();
        let mut sides = [0, count].map(|first| {
            Vec::from_iter(
                attempt
                    .nodes
                    .iter()
                    .map(|node| attempt.totals[first + node]),
            )
        });
        let sums = sides.each_ref().map(|side| careful_sum(side));
        let has_gaps = sums.iter().any(|sum| sum.is_nan());
        for (side, sum) in sides.iter_mut().zip(sums).filter(|_| !has_gaps) {
            side.iter_mut()
                .for_each(|total| *total *= 0.5 * (sums[0] + sums[1]) / sum);
        }
        let [sent, received] = sides;
        let mut totals = Totals::directed(sent, received);
        let pairs = self
            .network
            .sites()
            .linkable_pairs(&self.network.strengths());
        totals.density = Some(self.network.links().len() as f64 / pairs);
        totals.knowledge.total_error = attempt.total_error;
        totals.knowledge.missing = has_gaps.then_some(Missing::Estimate);
        totals
    }

    /// Its scores are empty where the spoilt totals are those of no network.
    fn row(
        &self,
        flaw: &'static str,
        size: f64,
        is_told: bool,
        attempt: &Attempt,
    ) -> Result<ImperfectRow, Error> {
        let mut row = ImperfectRow {
            flaw,
            size,
            allowed_for: is_told,
            total_coverage: f64::NAN,
            total_width: f64::NAN,
            degree_coverage: f64::NAN,
            pair_coverage: f64::NAN,
        };
        let Ok(margins) = self.totals(attempt).margins_quietly(MODEL, &mut Vec::new()) else {
            return Ok(row);
        };
        let ensemble = MODEL.fit_quietly(&margins, &Options::default(), &mut Vec::new())?;
        let bounds = ensemble.estimate(&self.uncertainty, Some(LIKELY))?.bounds;
        let Some(bounds) = bounds else {
            return Ok(row);
        };
        let count = self.network.len();
        let truth = observe(self.network.sites(), self.network.links());
        let judged = |properties: [Property; 2], is_judged: &dyn Fn(usize, f64) -> bool| {
            let mut judged = Vec::new();
            for (first, Property { name, .. }) in [0, count].into_iter().zip(properties) {
                for (own, &node) in attempt.nodes.iter().enumerate() {
                    let (value, interval) = (
                        truth.at(name, node),
                        (bounds.low.at(name, own), bounds.high.at(name, own)),
                    );
                    judged.extend(is_judged(first + node, value).then_some((value, interval)));
                }
            }
            judged
        };
        let spoilt = judged(
            [Property::OUT_STRENGTH, Property::IN_STRENGTH],
            &|site, _| attempt.is_spoilt[site],
        );
        row.total_coverage = Coverage::of(spoilt.iter().copied()).share;
        row.total_width = Coverage::of(spoilt.into_iter().filter(|(_, (low, _))| *low > 0.0)).width;
        let has_links = |site: usize, degree: f64| attempt.is_judged[site % count] && degree > 0.0;
        let degrees = judged([Property::OUT_DEGREE, Property::IN_DEGREE], &has_links);
        row.degree_coverage = Coverage::of(degrees.into_iter()).share;

        let intervals = ensemble.weight_intervals(LIKELY, &self.uncertainty)?;
        let node_of = |own: usize| {
            attempt
                .nodes
                .get(own)
                .copied()
                .filter(|&node| attempt.is_judged[node])
        };
        let (mut likely, mut held) = (0.0, 0.0);
        for (source, target, _) in ensemble.pairs(LIKELY, &self.uncertainty)? {
            if let Some(ends) = node_of(source).zip(node_of(target)) {
                let (low, high) = intervals.of(source, target);
                likely += 1.0;
                held += f64::from(holds(
                    low,
                    high,
                    weight_of(self.network.links(), ends).unwrap_or(0.0),
                ));
            }
        }
        row.pair_coverage = held / likely;
        Ok(row)
    }
}
