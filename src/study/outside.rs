//! Someone else's reconstruction, brought to the nodes and the direction of the true network, and checked against its
//! totals.

use super::reconstruction::Reconstruction;
use super::rows::LinkScoreRow;
use crate::ensemble::{Estimates, Model, PairList, Pairs, SampleSummary};
use crate::feedback::{Error, Remark, Short, counted};
use crate::network::{Link, Network, Strengths, Values};
use crate::simulate::{Uncertainty, rank};

/// Totals that are missed by less than this share of all strength are met, but for rounding.
const MET: f64 = 1e-4;
/// The mean of some samples can miss by this much, where each meets the totals only on average.
const SAMPLING_NOISE: f64 = 0.1;

/// One row of it. What the table lacks is NaN.
#[derive(Debug, Clone, Copy)]
pub(crate) struct GivenPair {
    pub sample: usize,
    pub source: usize,
    pub target: usize,
    pub probability: f64,
    /// The expected one, counting 0 where there is no link.
    pub weight: f64,
    pub low: f64,
    pub high: f64,
}

/// Its nodes are numbered as the labels that the network was made from.
#[derive(Debug, Clone, Default)]
pub(crate) struct OutsideEstimate {
    pub name: String,
    /// Each pair stands at most once in a sample.
    pub pairs: Vec<GivenPair>,
    /// `None` unless it is a series of samples.
    pub samples: Option<usize>,
}

impl GivenPair {
    pub fn of_link((source, target, weight): (usize, usize, f64)) -> Self {
        let none = f64::NAN;
        Self {
            sample: 0,
            source,
            target,
            probability: none,
            weight,
            low: none,
            high: none,
        }
    }

    pub fn key(&self) -> [usize; 3] {
        [self.sample, self.source, self.target]
    }

    fn link(&self) -> Link {
        Link {
            source: self.source,
            target: self.target,
            weight: self.weight,
        }
    }

    /// Joins a pair's other direction to it, as the same link again or as a second flow.
    fn join(&mut self, other: &Self, is_same_link: bool) {
        let share = if is_same_link { 0.5 } else { 1.0 };
        self.weight = share * (self.weight + other.weight);
        let both = if is_same_link {
            0.0
        } else {
            self.probability * other.probability
        };
        self.probability = share * (self.probability + other.probability) - both;
        if self.low != other.low || self.high != other.high || !is_same_link {
            self.low = f64::NAN;
        }
    }
}

impl OutsideEstimate {
    pub fn check_name(name: &str, earlier: &[String]) -> Result<(), Error> {
        if name == Estimates::OBSERVED
            || name.parse::<Model>().is_ok()
            || earlier.iter().any(|other| other == name)
        {
            return Err(Error::invalid(format!(
                "the name `{name}` is taken; give the estimate another, such as `my-{name}`"
            )));
        }
        Ok(())
    }

    pub(super) fn score(
        &self,
        network: &Network,
        truth: &Values,
        asked: &Uncertainty,
        remarks: &mut Vec<Remark>,
    ) -> Result<Reconstruction, Error> {
        let mut own = Vec::new();
        let pairs = self.on_nodes_of(network, &mut own);
        let count = self.samples.unwrap_or(1) as f64;
        let mean: Vec<Link> = pairs
            .iter()
            .map(|pair| Link {
                weight: pair.weight / count,
                ..pair.link()
            })
            .collect();
        let residual = check_totals(network, &mean, self.samples.is_some(), &mut own);
        let mut found = match self.samples {
            Some(count) => self.score_samples(
                network,
                truth,
                &pairs,
                Uncertainty {
                    samples: count as u64,
                    ..*asked
                },
                &mut own,
            )?,
            None => self.score_pairs(network, truth, &pairs, asked, &mut own),
        };
        found.fit.residual = residual;
        if found.estimates.bounds.is_none() {
            found.estimates.leave_intervals_empty(asked);
        }
        remarks.extend(
            own.iter()
                .map(|remark| remark.within(format!("the estimate `{}`", self.name))),
        );
        Ok(found)
    }

    /// Sorted by their keys.
    fn on_nodes_of(&self, network: &Network, remarks: &mut Vec<Remark>) -> Vec<GivenPair> {
        let mut pairs = Vec::with_capacity(self.pairs.len());
        for pair in &self.pairs {
            if let (Some(source), Some(target)) =
                (network.numbers[pair.source], network.numbers[pair.target])
            {
                let (source, target) = network.sites().ends(source, target);
                pairs.push(GivenPair {
                    source,
                    target,
                    ..*pair
                });
            }
        }
        if pairs.len() < self.pairs.len() {
            let left_out = counted(self.pairs.len() - pairs.len(), "pair");
            remarks.push(Remark::Note(format!(
                "{left_out} of nodes that have no true link left out"
            )));
        }
        pairs.sort_by_key(GivenPair::key);
        if pairs
            .array_windows()
            .any(|[one, next]| one.key() == next.key())
        {
            let true_weight: f64 = network.links().iter().map(|link| link.weight).sum();
            let times = pairs.iter().map(|pair| pair.weight).sum::<f64>()
                / self.samples.unwrap_or(1) as f64
                / true_weight;
            let is_same_link = times.is_nan() || times > 1.5;
            let how = if is_same_link {
                "the mean of the two is taken"
            } else {
                "the two are added, as fits the totals"
            };
            remarks.push(Remark::Note(format!(
                "it has pairs both ways and the study has no direction, so {how}"
            )));
            pairs.dedup_by(|back, first| {
                let is_back = back.key() == first.key();
                if is_back {
                    first.join(back, is_same_link);
                }
                is_back
            });
        }
        pairs
    }

    fn score_pairs(
        &self,
        network: &Network,
        truth: &Values,
        pairs: &[GivenPair],
        asked: &Uncertainty,
        remarks: &mut Vec<Remark>,
    ) -> Reconstruction {
        let list = PairList {
            sites: network.sites(),
            links: pairs.iter().map(GivenPair::link).collect(),
            probabilities: pairs
                .iter()
                .map(|pair| {
                    if pair.probability.is_nan() {
                        1.0
                    } else {
                        pair.probability
                    }
                })
                .collect(),
        };
        let mut scores = LinkScoreRow::of(&self.name, network, &list);
        if pairs.iter().any(|pair| pair.probability.is_nan()) {
            remarks.push(Remark::Note(
                "it has no probabilities, so it counts as one network in which every pair with a weight is linked".to_owned(),
            ));
            (scores.auc, scores.log_likelihood) = (f64::NAN, f64::NAN);
        }
        if pairs.iter().any(|pair| pair.weight.is_nan()) {
            scores.jensen_shannon = f64::NAN;
        }
        let bounds = |source, target| {
            list.place_of(source, target)
                .map_or((0.0, 0.0), |place| (pairs[place].low, pairs[place].high))
        };
        if pairs.iter().all(|pair| pair.low <= pair.high) {
            scores.add_coverage(network, &list, bounds);
        }
        let mut found =
            Reconstruction::scored(network, truth, list.estimates(&self.name), scores, asked);
        found.fit.expected_links = list.sums().probability;
        found
    }

    fn score_samples(
        &self,
        network: &Network,
        truth: &Values,
        pairs: &[GivenPair],
        mut uncertainty: Uncertainty,
        remarks: &mut Vec<Remark>,
    ) -> Result<Reconstruction, Error> {
        let count = uncertainty.samples;
        if uncertainty
            .intervals
            .take_if(|level| rank(*level, count) == 0)
            .is_some()
        {
            remarks.push(Remark::Warning(format!(
                "{count} samples are too few for intervals of that level, so it has none"
            )));
        }
        let mut samples = vec![Vec::new(); count as usize];
        // A link counts even where the truth has no strength.
        let mut strengths = network.strengths();
        for pair in pairs {
            samples[pair.sample].push(pair.link());
            for site in <[usize; 2]>::from(network.sites().of_link(&pair.link())) {
                strengths[site] = strengths[site].max(*Strengths::RANGE.start());
            }
        }
        let strengths = Strengths::new(network.sites(), strengths, Default::default())?;
        let summary = SampleSummary::of(&self.name, &strengths, &samples, &uncertainty)?;
        let mut scores = LinkScoreRow::of(&self.name, network, &summary.pairs);
        if let Some(intervals) = &summary.intervals {
            scores.add_coverage(network, &summary.pairs, |source, target| {
                intervals.of(source, target)
            });
        }
        let mut found =
            Reconstruction::scored(network, truth, summary.estimates, scores, &uncertainty);
        found.fit.expected_links = pairs.len() as f64 / count as f64;
        Ok(found)
    }
}

/// Returns the largest relative error of a total.
fn check_totals(
    network: &Network,
    links: &[Link],
    is_sampled: bool,
    remarks: &mut Vec<Remark>,
) -> f64 {
    let sites = network.sites();
    let wanted = network.strengths();
    let met = sites.sum(links, |link| link.weight);
    let all: f64 = wanted.iter().sum();
    let gap = |site: usize| (met[site] - wanted[site]).abs();
    let missed = (0..sites.len()).map(gap).sum::<f64>() / all;
    if missed.is_nan() {
        return f64::NAN;
    }
    if missed > MET {
        let worst = (0..sites.len())
            .max_by(|&one, &other| gap(one).total_cmp(&gap(other)))
            .unwrap_or(0);
        let mut text = format!(
            "it misses the totals by {:.2}% of all strength, and most at `{}`, with {} for {}",
            100.0 * missed,
            network.labels().get(sites.node_of(worst)),
            Short(met[worst]),
            Short(wanted[worst])
        );
        let times = met.iter().sum::<f64>() / all;
        if !(0.8..1.25).contains(&times) {
            text += &format!("; it weighs {} times the network", Short(times));
        }
        remarks.push(if is_sampled && missed < SAMPLING_NOISE {
            Remark::Note(text)
        } else {
            Remark::Warning(text)
        });
    }
    let with_strength = (0..sites.len()).filter(|&site| wanted[site] > 0.0);
    with_strength
        .map(|site| gap(site) / wanted[site])
        .fold(0.0, f64::max)
}
