//! Tempered gravity: a sample draws what kind of network it is, and then such a network. Time and memory are in N + L,
//! unless distances are known. Read the parts in the order in which a sample goes through them:
//!
//! 1. `ranking` and `sizes` hold what all samples share, and `latent` draws the kind of network and each end's fitness.
//! 2. `skeleton` draws links that can carry every total. With a prior, `memory` draws the old links that stay instead.
//! 3. `links` fills the network up with the pairs of the largest keys, among the `candidates` above a threshold.
//! 4. `weights` weighs them, and the engine scales them to the totals.
//!
//! Group totals have a `pull` on each pair, and a skeleton of their own.

mod candidates;
mod distances;
mod latent;
mod links;
mod memory;
mod pull;
mod ranking;
mod sizes;
mod skeleton;
mod vector_math;
mod weights;

use distances::LogDistances;
use latent::Latent;
use links::{Filled, fill_up, thinned};
use memory::Memory;
use pull::Pull;
use rand::SeedableRng;
use ranking::Ranking;
use sizes::Sizes;
use skeleton::Skeleton;

use super::feasibility;
use super::grouped::Guide;
use super::method::FitRequest;
use super::open::OpenPairs;
use super::ras::{self, Floored};
use super::scaled::{
    Random, Sampler, Scaled, meet_on_any_links, meet_on_carrying_links, meet_quickly, open_links,
};
use super::transport::{Repair, Transport};
use crate::feedback::{Error, Remark, Short};
use crate::network::{Link, Prior};
use crate::simulate::check_links_held;

/// Where totals tie, they can leave no weight for some links. Others are drawn in their place, at most this often.
const MOST_REFILLS: usize = 6;
/// If it still lacks more than one link and more than this share of them, the whole network is drawn again.
const LACKING: f64 = 1e-3;
const MOST_REDRAWS: usize = 5;

/// All that it holds is in the numbers of its `ranking`.
struct Tempered {
    ranking: Ranking,
    open: OpenPairs,
    sizes: Sizes,
    distances: Option<LogDistances>,
    memory: Option<Memory>,
    repair: Repair,
    /// Of the group totals.
    guide: Option<Guide>,
    /// Among the open pairs.
    links: usize,
}

pub(super) fn fit(request: &FitRequest) -> Result<Scaled, Error> {
    let margins = request.margins;
    let known = &margins.known;
    let open = OpenPairs::of(margins);
    check_links_held("a sample with", margins.links())?;
    let ranking = Ranking::new(&open);
    let mut distances = None;
    if let Some(given) = &known.distances {
        distances = LogDistances::new(&open, given, &ranking)?;
    }
    feasibility::check(margins.strengths(), &open)?;
    let mut links = open_links(margins, &open, margins.links())?;

    let ranked = ranking.open_pairs(&open);
    let mut tempered = Tempered {
        sizes: Sizes::new(&ranked, ranking.values(&known.groups), links),
        repair: Repair::by_totals(&ranked, links),
        open: ranked,
        ranking,
        distances,
        memory: None,
        guide: None,
        links: links.round() as usize,
    };
    if open.cells.is_some() {
        let network = Guide::network(&tempered.open);
        if network.unmet.is_some() {
            // In the user's own numbers, which the message needs.
            Guide::network(&open).check(&open, margins)?;
        }
        let guide = tempered.guide.insert(Guide::new(&tempered.open, network));
        tempered.sizes.pull = Some(Pull::new(&tempered.open, guide));
    }
    let mut centre = None;
    if let Some(prior) = &known.prior {
        let network = centre.insert(memory::centre(&open, prior));
        request.tell(ras::doubt_prior(&open, prior, network));
        tempered.remember(prior, network);
    }
    if !request.is_for_one_sample
        && open.star().is_none()
        && links.round() < Skeleton::most_links(&open)
    {
        let needed = tempered.draw(&mut Random::seed_from_u64(0)).len() as f64;
        let mut note = format!(
            "{} links can be too few to carry these totals, so a sample has as many as it needs",
            Short(margins.links())
        );
        if needed > links.round() {
            links = needed;
            note += &format!(": about {}", Short(needed + known.links().count() as f64));
        }
        request.tell(Some(Remark::Note(note)));
    }
    Ok(Scaled::new(request, &open, tempered, links, centre))
}

impl Sampler for Tempered {
    fn draw(&self, random: &mut Random) -> Vec<Link> {
        if self.open.weight() == 0.0 {
            return Vec::new();
        }
        let latent = Latent::draw(&self.open, &self.sizes, self.distances.as_ref(), random);
        let mut network = || match (&self.memory, &self.guide) {
            (Some(memory), _) => self.around_prior(&latent, memory, random),
            (None, Some(guide)) => self.around_group_totals(&latent, guide, random),
            (None, None) => self.around_skeleton(&latent, random),
        };
        let enough = self.links as f64 - (LACKING * self.links as f64).max(1.0);
        let mut fullest = network();
        for _ in 0..MOST_REDRAWS {
            if (fullest.len() as f64) < enough {
                fullest = std::cmp::max_by_key(network(), fullest, Vec::len);
            }
        }
        self.ranking.restored(&fullest)
    }
}

impl Tempered {
    fn remember(&mut self, prior: &Prior, centre: &Floored) {
        let links = self.links as f64;
        let memory = Memory::new(&self.open, prior, centre, &self.ranking, links);
        self.sizes.add_habits(&self.open, &memory.centre);
        let factors = self.ranking.values(&centre.products.of_sites);
        self.repair = Repair::new(&self.open, &memory.centre, factors, links);
        self.memory = Some(memory);
    }

    fn around_skeleton(&self, latent: &Latent, random: &mut Random) -> Vec<Link> {
        let open = &self.open;
        let skeleton = Skeleton::draw(open, latent, &self.repair, self.links, random);
        let fill = |links: &[Link], random: &mut Random| {
            fill_up(open, latent, links, links, self.links, random)
        };
        let Filled { mut links, shift } = fill(&skeleton.links, random);
        if !skeleton.is_spanning {
            let usable = |links: Vec<Link>| Transport::from_weights(open, &links).usable(links);
            links = usable(links);
            for _ in 0..MOST_REFILLS {
                if links.len() < self.links {
                    links = usable(fill(&links, random).links);
                }
            }
        }
        if links.len() > skeleton.links.len() {
            weights::draw(open, latent, shift, &mut links);
        }
        for link in &mut links {
            *link = open.raised(*link);
        }
        meet_on_carrying_links(open, &self.repair, links)
    }

    fn around_group_totals(
        &self,
        latent: &Latent,
        guide: &Guide,
        random: &mut Random,
    ) -> Vec<Link> {
        let open = &self.open;
        let orders = [latent.kind.order.abs(), latent.kind.order];
        let order = |site: usize| orders[open.sites.side_of(site)] * latent.sizes.scores[site];
        let skeleton = guide.skeleton(open, &order, random);
        let Filled { mut links, shift } =
            fill_up(open, latent, &skeleton, &skeleton, self.links, random);
        if links.len() > skeleton.len() {
            weights::draw(open, latent, shift, &mut links);
        }
        for link in &mut links {
            *link = open.raised(*link);
        }
        guide.meet_on_carrying_links(open, links, random)
    }

    fn around_prior(&self, latent: &Latent, memory: &Memory, random: &mut Random) -> Vec<Link> {
        let open = &self.open;
        let staying = memory.draw(open, latent, self.links, random);
        let filled = fill_up(open, latent, &staying, &memory.centre, self.links, random);
        let mut links = filled.links;
        weights::draw(open, latent, filled.shift, &mut links);
        memory::reweigh(open, &staying, &mut links);
        if let Some(guide) = &self.guide {
            links = guide.meet_on_any_links(open, &links, &memory.centre, random);
        } else {
            let needed = self.repair.for_tight_sites(open, &links);
            links = thinned(open, &links, needed.len());
            links.extend(needed);
            links.sort_by_key(Link::ends);
            links = meet_on_any_links(open, &self.repair, links);
        }
        if links.len() <= self.links {
            return links;
        }
        // The totals needed still more, and the scaled weights show better which others can go.
        let mut fewer = thinned(open, &links, links.len() - self.links);
        if meet_quickly(open, &mut fewer) {
            fewer
        } else {
            links
        }
    }
}
