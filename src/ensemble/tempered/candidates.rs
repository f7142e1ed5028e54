//! The pairs whose keys pass a threshold, and how many of them to expect.
//!
//! A pair's key is its log-odds θ plus a logistic number, which its two directions share with probability ρ. Keys are
//! kept as their exponentials, which spares a logarithm for each.

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::distances::LogDistances;
use super::latent::{Latent, Purpose, pair_bits};
use super::vector_math::uniform;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::{Drawn, LogOdds, Random, skip_through};
use crate::numeric::{Rows, by_falling_key};

/// The expected number of links is then right to 2%.
const STEP: f64 = 0.25;
/// Sources go to the threads this many at a time, each run with a generator of its own.
const RUN: usize = 1 << 13;

#[derive(Clone, Copy, Default)]
pub(super) struct Candidate {
    /// Its two sites, the lower first.
    pub sites: [u32; 2],
    pub key: f64,
}

/// Candidates as they are found. Each is written and then counted or not, so that no branch depends on chance.
#[derive(Default)]
struct Found {
    candidates: Vec<Candidate>,
    count: usize,
}

impl Found {
    #[inline]
    fn make_room(&mut self, more: usize) {
        if self.candidates.len() < self.count + more {
            self.candidates
                .resize(self.count + more + 1024, Candidate::default());
        }
    }

    /// It counts if it `may_pass`, and its key does.
    #[inline]
    fn offer(&mut self, [one, other]: [u32; 2], key: f64, may_pass: bool) {
        self.candidates[self.count] = Candidate {
            sites: [one.min(other), one.max(other)],
            key,
        };
        self.count += usize::from(may_pass & (key > 1.0));
    }

    fn finish(mut self) -> Vec<Candidate> {
        self.candidates.truncate(self.count);
        self.candidates
    }
}

/// An end, with all that skipping reads of it.
#[derive(Clone, Copy, Default)]
struct Member {
    /// The exponential of its fitness.
    odds: f64,
    /// The same for its node's other end, or 0.
    twin_odds: f64,
    tag: u64,
    site: u32,
    club: u32,
}

pub(super) struct Candidates<'a> {
    open: &'a OpenPairs,
    latent: &'a Latent<'a>,
    /// Per site, the exponential of its fitness; or 0, if it is no end.
    odds: Vec<f64>,
    /// Per side, its ends by falling fitness.
    sides: Vec<Vec<Member>>,
    /// The same, club by club.
    clubs: Vec<Rows<Member>>,
    club_count: usize,
}

impl<'a> Candidates<'a> {
    pub fn new(open: &'a OpenPairs, latent: &'a Latent<'a>) -> Self {
        let sites = open.sites;
        let mut odds = vec![0.0; sites.len()];
        let fitness = |site: usize| f64::from(latent.ends[site].fitness);
        for site in open.sites_among(0..sites.len()) {
            odds[site] = fitness(site).exp();
        }
        let member = |site: usize| Member {
            odds: odds[site],
            twin_odds: sites
                .twin(site)
                .filter(|&twin| twin != site)
                .map_or(0.0, |twin| odds[twin]),
            tag: latent.ends[site].tag,
            site: site as u32,
            club: latent.ends[site].club,
        };
        let sorted = |side| -> Vec<Member> {
            let ends = open.sites_among(side);
            let places = by_falling_key(ends.iter().map(|&end| fitness(end)));
            places.map(|place| member(ends[place])).collect()
        };
        let sides: Vec<Vec<Member>> = sites.sides().into_iter().map(sorted).collect();
        let club_count = latent
            .ends
            .iter()
            .map(|end| end.club as usize + 1)
            .max()
            .unwrap_or(0);
        let by_club = |side: &Vec<Member>| {
            Rows::new(club_count, side.iter().map(|&own| (own.club as usize, own)))
        };
        Self {
            open,
            latent,
            odds,
            clubs: sides.iter().map(by_club).collect(),
            sides,
            club_count,
        }
    }

    /// The log-odds of all open pairs.
    pub fn histogram(&self) -> LogOdds {
        let latent = self.latent;
        let fitness = |member: &Member| self.fitness(member);
        let last = self.sides.len() - 1;
        let [nearest, furthest] = latent.distances.map_or([0.0; 2], |all| all.range);
        let mut range = [
            latent.bond_at(false, furthest),
            latent.bond_at(true, nearest),
        ]
        .map(|bond| bond.log_odds);
        for side in [&self.sides[0], &self.sides[last]] {
            range[0] += side.last().map_or(0.0, fitness);
            range[1] += side.first().map_or(0.0, fitness);
        }
        let mut histogram = LogOdds::new(range, STEP);
        match latent.distances {
            Some(distances) => self.for_each_pair(distances, |ways, _, bond| {
                for (one, other) in ways.into_iter().flatten() {
                    histogram.add(latent.fitness(one, other) + bond, 1.0);
                }
            }),
            None => self.count_by_sides(&mut histogram),
        }
        for (one, other) in self.open.closed_pairs() {
            histogram.add(latent.log_odds(one, other), -1.0);
        }
        histogram
    }

    fn fitness(&self, member: &Member) -> f64 {
        f64::from(self.latent.ends[member.site as usize].fitness)
    }

    fn count_by_sides(&self, histogram: &mut LogOdds) {
        let sites = self.open.sites;
        let last = self.sides.len() - 1;
        let terms = |side: &[Member]| -> Vec<f64> {
            side.iter().map(|member| self.fitness(member)).collect()
        };
        let within_club = self.latent.bond_at(true, 0.0).log_odds;
        // Without direction, the product of the sides has each pair twice.
        let share = if sites.is_directed() { 1.0 } else { 0.5 };
        let all = [0, last].map(|side| terms(&self.sides[side]).into_iter());
        histogram.add_sums(all, &[(0.0, share)]);
        for club in 0..self.club_count {
            let members = [0, last].map(|side| self.clubs[side].of(club));
            if members.iter().all(|side| !side.is_empty()) {
                let members = members.map(|side| terms(side).into_iter());
                histogram.add_sums(members, &[(0.0, -share), (within_club, share)]);
            }
        }
        for source in sites.sources().filter(|&source| self.odds[source] > 0.0) {
            if let Some(twin) = sites.twin(source).filter(|&twin| self.odds[twin] > 0.0) {
                histogram.add(self.latent.fitness(source, twin) + within_club, -share);
            }
        }
    }

    /// In no order, the pairs whose keys are positive once `shift` is added. Known pairs are among them.
    pub fn draw(&self, shift: f64, random: &mut Random) -> Vec<Vec<Candidate>> {
        if let Some(distances) = self.latent.distances {
            return vec![self.draw_each_pair(distances, shift)];
        }
        let seed: u64 = random.random();
        let outside_club = shift.exp();
        let within_club = (shift + self.latent.bond_at(true, 0.0).log_odds).exp();
        let of_run = |buffer: &mut Vec<Drawn>, (run, sources): (usize, &[Member])| {
            let mut random = Random::seed_from_u64(seed ^ run as u64);
            let mut found = Found::default();
            for source in sources {
                let all = &self.sides[self.sides.len() - 1][..];
                let club = self.clubs[self.sides.len() - 1].of(source.club as usize);
                for (targets, factor, is_club) in
                    [(all, outside_club, false), (club, within_club, true)]
                {
                    let places = self.first_partner(source, targets)..targets.len();
                    let own = factor * source.odds;
                    let drawn =
                        skip_through(places, |at| own * targets[at].odds, &mut random, buffer);
                    found.make_room(2 * drawn.len());
                    for &Drawn { place, hurdle } in drawn {
                        let target = &targets[place];
                        let is_meant =
                            (is_club == (target.club == source.club)) & (target.tag != source.tag);
                        self.offer(source, target, factor / hurdle, is_meant, &mut found);
                    }
                }
            }
            found.finish()
        };
        self.sides[0]
            .par_chunks(RUN)
            .enumerate()
            .map_init(Vec::new, of_run)
            .collect()
    }

    /// Without direction, a pair is drawn from the end that comes first.
    #[inline]
    fn first_partner(&self, source: &Member, targets: &[Member]) -> usize {
        if self.open.sites.is_directed() {
            return 0;
        }
        targets.partition_point(|other| (other.odds, source.site) >= (source.odds, other.site))
    }

    /// Where two directions share their number, the likelier one draws it for both: the other cannot pass without it.
    /// A key is `factor` times the odds of its two ends.
    #[inline]
    fn offer(
        &self,
        source: &Member,
        target: &Member,
        factor: f64,
        is_meant: bool,
        found: &mut Found,
    ) {
        let odds = source.odds * target.odds;
        let odds_back = target.twin_odds * source.twin_odds;
        let is_shared = self.is_shared([source.tag, target.tag]);
        let leads = (odds > odds_back) | ((odds == odds_back) & (source.tag > target.tag));
        found.offer(
            [source.site, target.site],
            factor * odds,
            is_meant & (leads | !is_shared),
        );
        let nodes = self.open.sites.nodes() as u32;
        let twins = [target.site.wrapping_sub(nodes), source.site + nodes];
        found.offer(twins, factor * odds_back, is_meant & leads & is_shared);
    }

    #[inline]
    fn is_shared(&self, tags: [u64; 2]) -> bool {
        uniform(pair_bits(tags, Purpose::Sharing)) < self.latent.kind.reciprocity
    }

    fn draw_each_pair(&self, distances: &LogDistances, shift: f64) -> Vec<Candidate> {
        let mut found = Found::default();
        self.for_each_pair(distances, |ways, tags, bond| {
            let has_one_number = self.is_shared(tags) | !self.open.sites.is_directed();
            let factor = (bond + shift).exp();
            found.make_room(2);
            for (way, is_of_lower_tag) in
                ways.into_iter().zip([tags[0] < tags[1], tags[1] < tags[0]])
            {
                let Some((one, other)) = way else { continue };
                let purpose = if has_one_number | is_of_lower_tag {
                    Purpose::KeyOfLowerTag
                } else {
                    Purpose::KeyOfHigherTag
                };
                let chance = uniform(pair_bits(tags, purpose));
                let key = factor * self.odds[one] * self.odds[other] * (1.0 - chance) / chance;
                found.offer([one as u32, other as u32], key, true);
            }
        });
        found.finish()
    }

    /// Visits each two nodes with the ends of their two directions, their tags, and the log-odds of their bond.
    #[inline]
    fn for_each_pair(
        &self,
        distances: &LogDistances,
        mut visit: impl FnMut([Option<(usize, usize)>; 2], [u64; 2], f64),
    ) {
        let sites = self.open.sites;
        let has_way_back = sites.is_directed() && !sites.is_two_sided();
        let way = |source: usize, target: usize| {
            let (one, other) = sites.of_pair(source, target);
            (self.odds[one] > 0.0 && self.odds[other] > 0.0).then_some((one, other))
        };
        distances.for_each(|node, other, log_distance| {
            // A node's own number is also that of one of its sites.
            let ends = [node, other].map(|node| &self.latent.ends[node]);
            let bond = self
                .latent
                .bond_at(ends[0].club == ends[1].club, log_distance);
            let back = has_way_back.then(|| way(other, node)).flatten();
            visit(
                [way(node, other), back],
                ends.map(|end| end.tag),
                bond.log_odds,
            );
        });
    }
}
