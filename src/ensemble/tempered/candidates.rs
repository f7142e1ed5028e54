//! The pairs whose keys pass a threshold, and how many of them to expect.
//!
//! A pair's key is its log-odds θ plus a logistic number, which its two directions share with probability ρ. Keys are
//! kept as their exponentials, which spares a logarithm for each.
//!
//! Each end of one side, a *drawer*, goes through its partners group by group. They are the sources, unless those have fewer
//! groups. Without group totals, a side is one group.

use std::ops::Range;

use rand::{RngExt, SeedableRng};
use rayon::prelude::*;

use super::distances::LogDistances;
use super::latent::{Latent, PULL_ON_ODDS, Purpose, pair_bits};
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
    /// By falling fitness, as all that follow.
    drawers: Vec<Member>,
    drawers_by_club: Rows<Member>,
    /// The groups that their partners are in.
    groups: Range<usize>,
    /// Per group, and then per group and club.
    partners: Rows<Member>,
    partners_by_club: Rows<Member>,
    club_count: usize,
    /// Per cell, what its pull multiplies the odds by; or empty.
    pulls: Vec<f64>,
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
        let pull = latent.sizes.pull.as_ref();
        let groups = pull.map_or(0..1, |pull| pull.grouping.coarser_side());
        let mut sides: Vec<Vec<Member>> = sites.sides().into_iter().map(sorted).collect();
        if pull.is_some() && groups.start == 0 {
            sides.reverse();
        }
        let club_count = latent
            .ends
            .iter()
            .map(|end| end.club as usize + 1)
            .max()
            .unwrap_or(0);
        let group = |own: &Member| {
            pull.map_or(0, |pull| pull.grouping.of(own.site as usize) - groups.start)
        };
        let partners = sides[sides.len() - 1].iter();
        let in_club = |own: &Member| (group(own) * club_count + own.club as usize, *own);
        let pulls = pull.into_iter().flat_map(|pull| &pull.of_cells);
        Self {
            open,
            latent,
            odds,
            partners: Rows::new(groups.len(), partners.clone().map(|own| (group(own), *own))),
            partners_by_club: Rows::new(groups.len() * club_count, partners.map(in_club)),
            drawers_by_club: Rows::new(
                club_count,
                sides[0].iter().map(|&own| (own.club as usize, own)),
            ),
            drawers: sides.swap_remove(0),
            groups,
            club_count,
            pulls: pulls
                .map(|&pull| (PULL_ON_ODDS * f64::from(pull)).exp())
                .collect(),
        }
    }

    /// A drawer's cell with a group, if there are group totals.
    #[inline(always)]
    fn cell(&self, drawer: &Member, group: usize) -> Option<usize> {
        let grouping = &self.latent.sizes.pull.as_ref()?.grouping;
        Some(grouping.cell_between(grouping.of(drawer.site as usize), group))
    }

    /// What the group totals multiply the odds of two sites by.
    #[inline(always)]
    fn pull(&self, one: usize, other: usize) -> f64 {
        let pull = self.latent.sizes.pull.as_ref();
        pull.map_or(1.0, |pull| self.pulls[pull.grouping.cell(one, other)])
    }

    /// The partners in a group: all of them, and those of one club.
    #[inline(always)]
    fn partners_in(&self, group: usize, club: usize) -> [&[Member]; 2] {
        let place = group - self.groups.start;
        [
            self.partners.of(place),
            self.partners_by_club.of(place * self.club_count + club),
        ]
    }

    /// The log-odds of all open pairs.
    pub fn histogram(&self) -> LogOdds {
        let latent = self.latent;
        let [nearest, furthest] = latent.distances.map_or([0.0; 2], |all| all.range);
        let mut range = [
            latent.bond_at(false, furthest),
            latent.bond_at(true, nearest),
        ]
        .map(|bond| bond.log_odds);
        let drawers = self.drawers.iter().map(|own| self.fitness(own));
        let partners = (0..self.groups.len()).flat_map(|group| self.partners.of(group));
        let partners = partners.map(|own| self.fitness(own));
        let of_cells = latent
            .sizes
            .pull
            .as_ref()
            .map_or([0.0; 2], |pull| pull.range);
        for [lowest, highest] in [
            LogOdds::range_of(drawers),
            LogOdds::range_of(partners),
            of_cells.map(|pull| PULL_ON_ODDS * pull),
        ] {
            range = [range[0] + lowest, range[1] + highest];
        }
        let mut histogram = LogOdds::new(range, STEP);
        match latent.distances {
            Some(distances) => self.for_each_pair(distances, |ways, _, bond| {
                for (one, other) in ways.into_iter().flatten() {
                    histogram.add(
                        latent.fitness(one, other) + bond + self.log_pull(one, other),
                        1.0,
                    );
                }
            }),
            None => self.count_by_groups(&mut histogram),
        }
        for (one, other) in self.open.closed_pairs() {
            histogram.add(latent.log_odds(one, other), -1.0);
        }
        histogram
    }

    fn fitness(&self, member: &Member) -> f64 {
        f64::from(self.latent.ends[member.site as usize].fitness)
    }

    /// What the group totals add to the log-odds of two sites.
    #[inline(always)]
    fn log_pull(&self, one: usize, other: usize) -> f64 {
        let pull = self.latent.sizes.pull.as_ref();
        pull.map_or(0.0, |pull| PULL_ON_ODDS * pull.between(one, other))
    }

    fn count_by_groups(&self, histogram: &mut LogOdds) {
        let sites = self.open.sites;
        let within_club = self.latent.bond_at(true, 0.0).log_odds;
        // Without direction, the product of the sides has each pair twice.
        let share = if sites.is_directed() { 1.0 } else { 0.5 };
        let mut add = |drawers: &[Member], club: Option<usize>, offsets: &[(f64, f64)]| {
            let ends: Vec<(f64, usize)> = drawers
                .iter()
                .map(|own| (self.fitness(own), own.site as usize))
                .collect();
            for group in self.groups.clone() {
                let partners =
                    self.partners_in(group, club.unwrap_or(0))[usize::from(club.is_some())];
                let Some(first) = partners.first().filter(|_| !drawers.is_empty()) else {
                    continue;
                };
                let pulled = ends
                    .iter()
                    .map(|&(fitness, site)| fitness + self.log_pull(site, first.site as usize));
                let terms: [Vec<f64>; 2] = [
                    pulled.filter(|term| term.is_finite()).collect(),
                    partners.iter().map(|own| self.fitness(own)).collect(),
                ];
                histogram.add_sums(terms.each_ref().map(|terms| terms.iter().copied()), offsets);
            }
        };
        add(&self.drawers, None, &[(0.0, share)]);
        for club in 0..self.club_count {
            add(
                self.drawers_by_club.of(club),
                Some(club),
                &[(0.0, -share), (within_club, share)],
            );
        }
        for source in sites.sources().filter(|&source| self.odds[source] > 0.0) {
            let is_open = |&twin: &usize| self.odds[twin] > 0.0 && self.pull(source, twin) > 0.0;
            if let Some(twin) = sites.twin(source).filter(is_open) {
                let log_odds = self.latent.fitness(source, twin) + within_club;
                histogram.add(log_odds + self.log_pull(source, twin), -share);
            }
        }
    }

    /// In no order, the pairs whose keys are positive once `shift` is added. Known pairs are among them.
    pub fn draw(&self, shift: f64, random: &mut Random) -> Vec<Vec<Candidate>> {
        if let Some(distances) = self.latent.distances {
            return vec![self.draw_each_pair(distances, shift)];
        }
        let seed: u64 = random.random();
        let within_club = self.latent.bond_at(true, 0.0).log_odds;
        let factors = [shift.exp(), (shift + within_club).exp()];
        let of_run = |buffer: &mut Vec<Drawn>, (run, drawers): (usize, &[Member])| {
            let mut random = Random::seed_from_u64(seed ^ run as u64);
            let mut found = Found::default();
            for group in self.groups.clone() {
                for drawer in drawers {
                    self.draw_from(drawer, group, factors, &mut random, buffer, &mut found);
                }
            }
            found.finish()
        };
        self.drawers
            .par_chunks(RUN)
            .enumerate()
            .map_init(Vec::new, of_run)
            .collect()
    }

    /// A drawer's pairs with one group. Their odds have one of the `factors`: outside its club, or within.
    #[inline]
    fn draw_from(
        &self,
        drawer: &Member,
        group: usize,
        factors: [f64; 2],
        random: &mut Random,
        buffer: &mut Vec<Drawn>,
        found: &mut Found,
    ) {
        let pull = self
            .cell(drawer, group)
            .map_or(1.0, |cell| self.pulls[cell]);
        if pull == 0.0 {
            return;
        }
        let lists = self.partners_in(group, drawer.club as usize);
        for ((partners, factor), is_club) in lists.into_iter().zip(factors).zip([false, true]) {
            let places = self.first_partner(drawer, partners)..partners.len();
            let own = factor * drawer.odds * pull;
            let drawn = skip_through(places, |at| own * partners[at].odds, random, buffer);
            found.make_room(2 * drawn.len());
            for &Drawn { place, hurdle } in drawn {
                let partner = &partners[place];
                let is_meant =
                    (is_club == (partner.club == drawer.club)) & (partner.tag != drawer.tag);
                self.offer([drawer, partner], pull, factor / hurdle, is_meant, found);
            }
        }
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
    /// A key is `factor` times the odds of its two ends and its `pull`.
    #[inline]
    fn offer(&self, ends: [&Member; 2], pull: f64, factor: f64, is_meant: bool, found: &mut Found) {
        let [source, target] = if ends[0].site < ends[1].site {
            ends
        } else {
            [ends[1], ends[0]]
        };
        let nodes = self.open.sites.nodes() as u32;
        let twins = [target.site.wrapping_sub(nodes), source.site + nodes];
        let odds = source.odds * target.odds * pull;
        let mut odds_back = target.twin_odds * source.twin_odds;
        if !self.pulls.is_empty() && odds_back > 0.0 {
            odds_back *= self.pull(twins[0] as usize, twins[1] as usize);
        }
        let is_shared = self.is_shared([source.tag, target.tag]);
        let leads = (odds > odds_back) | ((odds == odds_back) & (source.tag > target.tag));
        found.offer(
            [source.site, target.site],
            factor * odds,
            is_meant & (leads | !is_shared),
        );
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
                let odds = factor * self.odds[one] * self.odds[other] * self.pull(one, other);
                let key = odds * (1.0 - chance) / chance;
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
            let is_open = self.odds[one] > 0.0 && self.odds[other] > 0.0;
            (is_open && self.pull(one, other) > 0.0).then_some((one, other))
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
