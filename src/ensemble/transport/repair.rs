//! Adding links until some can carry the totals.
//!
//! A maximum flow finds the groups of sites whose partners cannot take all that they have. Each group gets its likeliest
//! missing links, until none is short or none has a pair left. So totals that stay unmet are met by no network.

use super::shortage::{ShortGroup, Shortage};
use super::{Side, Transport};
use crate::ensemble::open::OpenPairs;
use crate::network::{Link, Strengths, careful_sum};
use crate::numeric::{Partner, Rows};

/// A site is tight if its partners can take less than this many times its total.
const TIGHT: f64 = 10.0;
/// A group's further links are expected to carry this share of its shortfall.
const SHARE_RELIEVED: f64 = 0.9;

pub(in crate::ensemble) struct Repair {
    /// Per site, the other site and the expected weight of each pair that is listed. A known pair has 0.
    listed: Rows<Partner>,
    /// Per site. Any other pair is expected to weigh the product of its two.
    factors: Vec<f64>,
    /// Per side, its open sites, by falling factor.
    likeliest: Vec<Vec<usize>>,
    /// A sample's links for each unit of the sources' totals.
    links_per_weight: f64,
}

impl Repair {
    /// For samples of this many `links`, with the expected weights that are `listed` or else products of `factors`.
    pub fn new(open: &OpenPairs, listed: &[Link], factors: Vec<f64>, links: f64) -> Self {
        let closed = open.closed.iter().map(|pair| (pair, 0.0));
        let pairs = listed.iter().map(|link| (link, link.weight)).chain(closed);
        let both_ways = pairs.flat_map(|(link, weight)| {
            let (one, other) = open.sites.of_link(link);
            [
                (one, Partner::new(other, weight)),
                (other, Partner::new(one, weight)),
            ]
        });
        let ranked = |side| {
            let mut sites = open.sites_among(side);
            sites.sort_by(|&one, &other| factors[other].total_cmp(&factors[one]));
            sites
        };
        Self {
            listed: Rows::new(open.sites.len(), both_ways),
            likeliest: open.sites.sides().into_iter().map(ranked).collect(),
            factors,
            links_per_weight: links / careful_sum(&open.totals[open.sites.sources()]),
        }
    }

    /// Where a pair is expected to weigh in proportion to its two totals.
    pub fn by_totals(open: &OpenPairs, links: f64) -> Self {
        let root = careful_sum(&open.totals[open.sites.sources()]).sqrt();
        let factors = open.totals.iter().map(|total| total / root).collect();
        Self::new(open, &[], factors, links)
    }

    /// The links that tight sites lack. Nearly all short groups are of a few such sites, and this finds them without a
    /// flow through the whole network.
    pub fn for_tight_sites(&self, open: &OpenPairs, links: &[Link]) -> Vec<Link> {
        let mut room = vec![0.0; open.sites.len()];
        for link in links {
            let (one, other) = open.sites.of_link(link);
            room[one] += open.totals[other].min(open.cap(one));
            room[other] += open.totals[one].min(open.cap(one));
        }
        let mut added = Vec::new();
        for (sites, side) in open
            .sites
            .sides()
            .into_iter()
            .zip([Side::Sources, Side::Targets])
        {
            let is_tight =
                |site: usize| sites.contains(&site) && room[site] < TIGHT * open.totals[site];
            let mut wanted = open.sites.on_both_sides(&open.totals);
            for site in sites.clone().filter(|&site| !is_tight(site)) {
                wanted[site] = 0.0;
            }
            let mut theirs = Vec::new();
            for link in links.iter().chain(&added) {
                let (one, other) = open.sites.of_link(link);
                if is_tight(one) || is_tight(other) {
                    theirs.push(*link);
                }
            }
            let mut transport = Transport::of_totals(open, wanted, &theirs);
            added.extend(self.relieve(&mut transport, |own| own.shortage_of(side)));
        }
        added
    }

    /// Adds the links that the totals need to the transport, and returns them.
    pub fn complete(&self, transport: &mut Transport) -> Vec<Link> {
        let mut added = self.relieve(transport, |own| own.shortage());
        // The rounding of large totals can hide that a tiny site has too few partners. The second slack covers the first.
        for (side, slack) in [(Side::Targets, 1e-12), (Side::Sources, 3e-12)] {
            if transport.ease(side, slack) {
                added.extend(self.relieve(transport, |own| own.shortage_of(side)));
            }
        }
        added
    }

    /// These links and any that they lack, with weights that meet the totals as far as can be. Those without weight go.
    pub fn carrying(&self, open: &OpenPairs, mut links: Vec<Link>) -> Vec<Link> {
        let mut transport = Transport::from_weights(open, &links);
        links.extend(self.complete(&mut transport));
        for (link, weight) in links.iter_mut().zip(transport.weights()) {
            link.weight = weight;
        }
        transport.used(links)
    }

    /// Why no network on the open pairs meets the totals, if none does.
    pub fn impossibility(&self, mut transport: Transport, strengths: &Strengths) -> Option<String> {
        self.relieve(&mut transport, |own| own.shortage());
        // Both sides are named, so neither may have a pair left to try.
        for side in [Side::Sources, Side::Targets] {
            self.relieve(&mut transport, |own| own.shortage_of(side));
        }
        transport.impossibility(strengths)
    }

    fn relieve(
        &self,
        transport: &mut Transport,
        find: impl Fn(&Transport) -> Shortage,
    ) -> Vec<Link> {
        let mut all = Vec::new();
        for round in 0.. {
            // A new partner may have little to spare, so a group that stays short asks for ever more.
            let greed = 2_f64.powi(round / 2);
            let added = self.relief(transport, &find(transport), greed);
            if added.is_empty() {
                break;
            }
            transport.add_links(&added);
            all.extend(added);
        }
        all
    }

    /// The links that the short groups get in one round.
    fn relief(&self, transport: &Transport, shortage: &Shortage, greed: f64) -> Vec<Link> {
        let Some(first) = shortage.groups.first() else {
            return Vec::new();
        };
        let open = transport.open;
        let mut offers = Offers::new(self, transport, shortage, first.sites[0]);
        let mut added = Vec::new();
        for group in &shortage.groups {
            let ShortGroup { shortfall, .. } = *group;
            // No more than would carry the shortfall at the mean weight.
            let most = (greed * (shortfall * self.links_per_weight).max(1.0)).floor();
            let mut best = Vec::new();
            for &site in &group.sites {
                let count = (most * transport.wanted[site] / group.strength).ceil();
                best.extend(offers.likeliest(site, count as usize));
            }
            sort_by_falling_weight(&mut best);
            let mut relieved = 0.0;
            let mut count = 0;
            while count < best.len().min(most as usize)
                && relieved < SHARE_RELIEVED * greed * shortfall
            {
                relieved += best[count].weight.min(open.cap(best[count].source));
                count += 1;
            }
            for offer in &best[..count] {
                let (one, other) = open.sites.of_link(offer);
                added.push(open.link(one, other, offer.weight * (shortfall / relieved).max(1.0)));
            }
        }
        added.sort_by_key(Link::ends);
        added.dedup_by_key(|link| link.ends());
        added
    }
}

/// The partners that could help the short sites of one side. Without direction, the transport has two sites for each of
/// the network's, so its numbers are taken modulo the network's.
struct Offers<'a> {
    repair: &'a Repair,
    transport: &'a Transport<'a>,
    /// Per site of the network.
    is_no_help: Vec<bool>,
    /// The others, by falling factor.
    helpers: Vec<usize>,
}

impl<'a> Offers<'a> {
    /// `member` is any of the short sites.
    fn new(
        repair: &'a Repair,
        transport: &'a Transport,
        shortage: &Shortage,
        member: usize,
    ) -> Self {
        let sites = transport.open.sites;
        let is_second_copy = !sites.is_directed() && member < sites.len();
        let first = if is_second_copy { sites.len() } else { 0 };
        let is_no_help = shortage.is_used_up[first..][..sites.len()].to_vec();
        let mut helpers = repair.likeliest[sites.side_opposite(member)].clone();
        helpers.retain(|&site| !is_no_help[site]);
        Self {
            repair,
            transport,
            is_no_help,
            helpers,
        }
    }

    /// Links that a short site does not have, each with its expected weight.
    fn likeliest(&mut self, member: usize, count: usize) -> Vec<Link> {
        let sites = self.transport.open.sites;
        let site = member % sites.len();
        let mut struck_off = Vec::new();
        let mut strike_off = |other: usize| {
            let could_help = !std::mem::replace(&mut self.is_no_help[other], true);
            struck_off.extend(could_help.then_some(other));
            could_help
        };
        let partners = self
            .transport
            .partners(member)
            .map(|other| other % sites.len());
        for other in partners.chain(sites.twin(site)) {
            strike_off(other);
        }
        let mut links = Vec::new();
        for pair in self.repair.listed.of(site) {
            if strike_off(pair.number()) && pair.value() > 0.0 {
                links.push(sites.link(site, pair.number(), pair.value()));
            }
        }
        let factors = &self.repair.factors;
        let others = self
            .helpers
            .iter()
            .filter(|&&other| !self.is_no_help[other]);
        for &other in others.take(count) {
            links.push(sites.link(site, other, factors[site] * factors[other]));
        }
        for other in struck_off {
            self.is_no_help[other] = false;
        }
        sort_by_falling_weight(&mut links);
        links.truncate(count);
        links
    }
}

fn sort_by_falling_weight(links: &mut [Link]) {
    links.sort_by(|one, other| {
        other
            .weight
            .total_cmp(&one.weight)
            .then(one.ends().cmp(&other.ends()))
    });
}
