//! All that is known of a period before its links are: the centre, and the predictors of each pair.

use super::centre::{self, MEMORY, OldPair};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::ras::Floored;
use crate::network::{Link, Period, Sites};

/// Each starts with the constant 1.
pub(super) type OldPredictors = [f64; 11];
pub(super) type NewPredictors = [f64; 7];

/// The relative error of a strength in the centre.
const TOLERANCE: f64 = 1e-10;

/// How far off the centre was in the last period: |W − B| / (W + B) for each of its links. It is empty if that period
/// had no past.
pub(super) type Misses = Vec<f64>;

pub(super) struct Outlook {
    pub sites: Sites,
    /// Per site, what the open pairs carry.
    pub totals: Vec<f64>,
    pub centre: Floored,
    /// For each pair that the centre lists.
    pairs: Vec<PairRecord>,
    ends: Vec<SiteRecord>,
}

struct PairRecord {
    was_unlinked: bool,
    share_linked: f64,
    log_miss: f64,
}

#[derive(Clone, Copy, Default)]
struct SiteRecord {
    log_total: f64,
    log_movement: f64,
    log_miss: f64,
    /// The logarithm of 1 more than their number.
    log_old_pairs: f64,
}

/// A logarithm for values that are often 0.
fn soft_log(value: f64) -> f64 {
    (0.02 + value).ln()
}

impl Outlook {
    /// Of a period whose links are known, but hidden. `before` has the oldest first.
    pub fn of_past(
        sites: Sites,
        before: &[Period],
        misses: &Misses,
        decay: f64,
        totals: &[f64],
    ) -> Self {
        Self::of_today(&OpenPairs::all(sites, totals), before, misses, decay)
    }

    pub fn of_today(open: &OpenPairs, before: &[Period], misses: &Misses, decay: f64) -> Self {
        let sites = open.sites;
        let old = centre::old_pairs(before, open);
        let centre = centre::centre(&old, decay, open, TOLERANCE);
        let last = &before[before.len() - 1];
        let mut ends = site_records(sites, last, misses, &open.strengths);
        for (record, total) in ends.iter_mut().zip(&open.totals) {
            record.log_total = total.ln();
        }
        for (record, count) in ends.iter_mut().zip(sites.sum(&centre.listed, |_| 1.0)) {
            record.log_old_pairs = count.ln_1p();
        }
        Self {
            sites,
            pairs: pair_records(sites, &old, before, misses),
            totals: open.totals.clone(),
            centre,
            ends,
        }
    }

    /// Once the period's links are seen.
    pub fn misses(&self, links: &[Link]) -> Misses {
        let expected = self.centre.weights_at(self.sites, links);
        let miss =
            |(link, centre): (&Link, f64)| (link.weight - centre).abs() / (link.weight + centre);
        links.iter().zip(expected).map(miss).collect()
    }

    /// Without direction, neither end comes first, so both get the mean.
    fn of_ends(&self, one: usize, other: usize, value: impl Fn(&SiteRecord) -> f64) -> [f64; 2] {
        let [first, second] = [value(&self.ends[one]), value(&self.ends[other])];
        if self.sites.is_directed() {
            [first, second]
        } else {
            [0.5 * (first + second); 2]
        }
    }

    /// Of the pair at this place in the centre's list.
    pub fn of_old(&self, place: usize) -> OldPredictors {
        let link = &self.centre.listed[place];
        let pair = &self.pairs[place];
        let (one, other) = self.sites.of_link(link);
        let log_centre = link.weight.ln();
        let totals = self.of_ends(one, other, |end| end.log_total);
        let movements = self.of_ends(one, other, |end| end.log_movement);
        let misses = self.of_ends(one, other, |end| end.log_miss);
        [
            1.0,
            log_centre,
            log_centre - totals[0],
            log_centre - totals[1],
            f64::from(pair.was_unlinked),
            pair.share_linked,
            movements[0],
            movements[1],
            pair.log_miss,
            misses[0],
            misses[1],
        ]
    }

    /// Of the pair of these two sites.
    pub fn of_new(&self, one: usize, other: usize) -> NewPredictors {
        let mut predictors = self.of_end(one);
        for (sum, term) in predictors.iter_mut().zip(self.of_end(other)) {
            *sum += term;
        }
        predictors
    }

    /// One site's part of those.
    pub fn of_end(&self, site: usize) -> NewPredictors {
        let end = &self.ends[site];
        let own = [
            end.log_total,
            end.log_old_pairs,
            f64::from(end.log_old_pairs == 0.0),
        ];
        let as_source = match self.sites.is_directed() {
            true => f64::from(self.sites.side_of(site) == 0),
            false => 0.5,
        };
        let mut predictors = [0.5; 7];
        for (place, value) in own.into_iter().enumerate() {
            predictors[1 + place] = as_source * value;
            predictors[4 + place] = (1.0 - as_source) * value;
        }
        predictors
    }

    /// The sites among these that have anything to place.
    pub fn open_sites(&self, among: std::ops::Range<usize>) -> Vec<usize> {
        among.filter(|&site| self.totals[site] > 0.0).collect()
    }
}

fn site_records(sites: Sites, last: &Period, misses: &Misses, totals: &[f64]) -> Vec<SiteRecord> {
    let mut sums = vec![0.0; sites.len()];
    for (link, miss) in last.links.iter().zip(misses) {
        let (one, other) = sites.of_link(link);
        sums[one] += miss;
        sums[other] += miss;
    }
    let degrees = sites.sum(&last.links, |_| 1.0);
    let record = |site: usize| SiteRecord {
        log_movement: soft_log((totals[site] / last.totals[site]).ln().abs().min(3.0)),
        log_miss: soft_log(sums[site] / degrees[site].max(1.0)),
        ..SiteRecord::default()
    };
    (0..sites.len()).map(record).collect()
}

fn pair_records(
    sites: Sites,
    old: &[OldPair],
    before: &[Period],
    misses: &Misses,
) -> Vec<PairRecord> {
    let last = &before[before.len() - 1];
    let mut measured = last.links.iter().zip(misses).peekable();
    let mut records = Vec::with_capacity(old.len());
    for pair in old {
        let ends = (pair.source as usize, pair.target as usize);
        let (one, other) = sites.of_pair(ends.0, ends.1);
        while measured.next_if(|(link, _)| link.ends() < ends).is_some() {}
        let was_expected = !misses.is_empty() && last.totals[one] > 0.0 && last.totals[other] > 0.0;
        let miss = match measured.next_if(|(link, _)| link.ends() == ends) {
            Some((_, &miss)) => miss,
            None => f64::from(was_expected),
        };
        let linked = pair.weights.iter().filter(|&&weight| weight > 0.0).count();
        records.push(PairRecord {
            was_unlinked: pair.weights[0] == 0.0,
            share_linked: linked as f64 / before.len().min(MEMORY) as f64,
            log_miss: soft_log(miss),
        });
    }
    records
}
