//! A sample's links, with weights that do not meet the totals yet.

use rand::RngExt;
use rand_distr::StandardNormal;

use super::learning::{Bin, Lessons};
use super::outlook::Outlook;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::{Random, skip_through};
use crate::network::Link;
use crate::numeric::Rows;

/// The standard deviation of what each end of a pair adds to its log-odds in a sample.
pub(super) const NODE_NOISE: f64 = 0.5;

pub(super) struct Forecast {
    /// What 1 stands for in the unit of the strengths.
    scale: f64,
    /// The sites that have anything to place. Without direction, the two are the same.
    pub sources: Vec<usize>,
    pub targets: Vec<usize>,
    /// In order.
    pub old: Vec<OldPair>,
    /// Per site.
    pub ends: Vec<End>,
    /// It is added to all log-odds.
    pub shift: f64,
    /// Per source, the other sites of its old pairs, in order.
    old_partners: Rows<u32>,
    bins: Vec<Bin>,
    new_residuals: Vec<f64>,
}

pub(super) struct OldPair {
    /// Its sites, the lower first.
    pub one: u32,
    pub other: u32,
    centre: f64,
    // A sample's time goes into reading these, so they are kept small.
    pub odds_against: f32,
    spread: f32,
    bin: u8,
}

/// What a site adds to each of its new pairs.
pub(super) struct End {
    pub log_odds: f64,
    log_weight: f64,
}

impl Forecast {
    pub fn new(outlook: &Outlook, lessons: &Lessons, scale: f64) -> Self {
        let sites = outlook.sites;
        let mut old = Vec::with_capacity(outlook.centre.listed.len());
        for (place, link) in outlook.centre.listed.iter().enumerate() {
            let predictors = lessons.within_range(outlook.of_old(place));
            let spread = lessons.log_spread.predict(&predictors).exp();
            let bin = lessons
                .bins
                .partition_point(|bin| bin.largest_spread < spread);
            let (one, other) = sites.of_link(link);
            old.push(OldPair {
                one: one as u32,
                other: other as u32,
                odds_against: (-lessons.old_log_odds.predict(&predictors)).exp() as f32,
                centre: link.weight,
                spread: spread as f32,
                bin: bin.min(lessons.bins.len() - 1) as u8,
            });
        }
        let end = |site: usize| End {
            log_odds: lessons.new_log_odds.predict(&outlook.of_end(site)),
            log_weight: lessons.new_log_weight.predict(&outlook.of_end(site)),
        };
        Self {
            scale,
            sources: outlook.open_sites(sites.sources()),
            targets: outlook.open_sites(sites.target_sites()),
            ends: (0..sites.len()).map(end).collect(),
            shift: 0.0,
            old_partners: Rows::new(
                sites.sources().len(),
                old.iter().map(|pair| (pair.one as usize, pair.other)),
            ),
            old,
            bins: lessons.bins.clone(),
            new_residuals: lessons.new_residuals.clone(),
        }
    }

    /// Whether two sites with totals, in either order, are an open pair that has had no link.
    fn is_new(&self, open: &OpenPairs, one: usize, other: usize) -> bool {
        let old_partners = self.old_partners.of(one.min(other));
        old_partners
            .binary_search(&(one.max(other) as u32))
            .is_err()
            && open.has(one, other)
    }

    pub fn draw(&self, open: &OpenPairs, random: &mut Random) -> Vec<Link> {
        let mut noise = Vec::with_capacity(open.sites.len());
        for _ in 0..open.sites.len() {
            noise.push(0.5 * self.shift + NODE_NOISE * random.sample::<f64, _>(StandardNormal));
        }
        let mut links = self.draw_old(open, &noise, random);
        links.extend(self.draw_new(open, &noise, random));
        links
    }

    fn draw_old(&self, open: &OpenPairs, noise: &[f64], random: &mut Random) -> Vec<Link> {
        let factors: Vec<f64> = noise.iter().map(|term| (-term).exp()).collect();
        // Both numbers are drawn for every pair, so that one pair's fate does not move those of the next.
        let mut linked = vec![[0; 2]; self.old.len() + 1];
        let mut count = 0;
        for (pair, number) in self.old.iter().zip(0..) {
            let [chance, place]: [u32; 2] = [random.random(), random.random()];
            let odds_against = f64::from(pair.odds_against)
                * factors[pair.one as usize]
                * factors[pair.other as usize];
            linked[count] = [number, place];
            count += usize::from(f64::from(chance) * (1.0 + odds_against) < f64::from(u32::MAX));
        }
        let mut links = Vec::with_capacity(self.old.len());
        for &[number, place] in &linked[..count] {
            let pair = &self.old[number as usize];
            let error =
                f64::from(pair.spread) * pick(&self.bins[pair.bin as usize].residuals, place);
            links.push(open.link(
                pair.one as usize,
                pair.other as usize,
                self.scale * pair.centre * error.exp(),
            ));
        }
        links
    }

    fn draw_new(&self, open: &OpenPairs, noise: &[f64], random: &mut Random) -> Vec<Link> {
        let with_odds = |&site: &usize| (site, (self.ends[site].log_odds + noise[site]).exp());
        let mut targets: Vec<(usize, f64)> = self.targets.iter().map(with_odds).collect();
        targets.sort_by(|one, other| other.1.total_cmp(&one.1));
        let is_directed = open.sites.is_directed();
        let sources = match is_directed {
            true => self.sources.iter().map(with_odds).collect(),
            false => targets.clone(),
        };
        let mut pairs = Vec::new();
        let mut buffer = Vec::new();
        for (rank, &(one, own_odds)) in sources.iter().enumerate() {
            let first = if is_directed { 0 } else { rank + 1 };
            let odds = |place: usize| own_odds * targets[place].1;
            let drawn = skip_through(first..targets.len(), odds, random, &mut buffer);
            pairs.extend(drawn.iter().map(|drawn| (one, targets[drawn.place].0)));
        }
        pairs.retain(|&(one, other)| self.is_new(open, one, other));
        let weighed = |(one, other): (usize, usize)| {
            let expected = self.ends[one].log_weight + self.ends[other].log_weight;
            let weight = (expected + pick(&self.new_residuals, random.random())).exp();
            open.link(one, other, self.scale * weight)
        };
        pairs.into_iter().map(weighed).collect()
    }
}

/// `place` is a random number.
fn pick(values: &[f64], place: u32) -> f64 {
    values[((u64::from(place) * values.len() as u64) >> 32) as usize]
}
