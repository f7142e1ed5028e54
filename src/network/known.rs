//! All that is known of a network besides its totals and its number of links, checked against the totals.

use super::direction::Direction;
use super::exponent::Exponent;
use super::geography::{Distances, group_numbers};
use super::history::{Period, checked_periods};
use super::knowledge::{Cap, Knowledge, KnowledgeKind};
use super::link::Link;
use super::prior::Prior;
use super::strengths::Strengths;
use crate::feedback::{Error, Remark, Short, counted};

/// What is left of a strength below this share of it is rounding.
const USED_UP: f64 = 1e-11;

#[derive(Debug, Clone, Default)]
pub(crate) struct Known {
    pub kinds: Vec<KnowledgeKind>,
    /// Sorted by their ends. A weight of 0 is a pair that has no link.
    pub pairs: Vec<Link>,
    pub prior: Option<Prior>,
    /// The oldest first.
    pub history: Vec<Period>,
    pub distances: Option<Distances>,
    /// Per node, or empty.
    pub groups: Vec<u32>,
    /// Per source, the most that a link from it weighs; or empty.
    pub caps: Vec<f64>,
    pub exponent: Exponent,
    /// What the user should be told of it.
    pub remarks: Vec<Remark>,
}

impl Known {
    /// `uses_drift` says whether the model that gets it has a use for one.
    pub fn new(
        mut knowledge: Knowledge,
        strengths: &Strengths,
        uses_drift: bool,
    ) -> Result<Self, Error> {
        let mut known = Self {
            kinds: knowledge.kinds(),
            ..Self::default()
        };
        if known.kinds.is_empty() {
            return Ok(known);
        }
        known.pairs = checked_pairs(&knowledge.known, strengths)?;
        known.check_within(strengths)?;
        let remainders = known.remainders(strengths);
        known.prior = Prior::take_from(&mut knowledge, strengths, &known.pairs, &remainders)?;
        if let Some(prior) = &known.prior {
            known.remarks = prior.remarks(strengths, &remainders, uses_drift);
        }
        known.history = checked_periods(
            std::mem::take(&mut knowledge.history),
            strengths,
            &mut known.remarks,
        )?;
        known.distances = Distances::new(&knowledge, strengths)?;
        known.remark_on_distances(&knowledge, strengths);
        known.groups = group_numbers(&knowledge.groups, strengths.sites())?;
        if let Some(cap) = knowledge.cap {
            known.set_caps(cap, &knowledge.equity, strengths)?;
        }
        Ok(known)
    }

    fn check_within(&self, strengths: &Strengths) -> Result<(), Error> {
        for (site, taken) in self.taken(strengths).into_iter().enumerate() {
            let strength = strengths.values()[site];
            if taken > strength * (1.0 + USED_UP) {
                return Err(Error::invalid(format!(
                    "the known links of node {} weigh {}, more than its {}strength of {}; correct \
                     one or the other",
                    strengths.name(site),
                    Short(taken),
                    strengths.side_of(site),
                    Short(strength)
                )));
            }
        }
        Ok(())
    }

    fn remark_on_distances(&mut self, knowledge: &Knowledge, strengths: &Strengths) {
        let all = strengths.sites().one_way().pairs();
        let given = match &self.distances {
            None => return,
            Some(Distances::Listed(pairs)) => pairs.len() as f64,
            Some(Distances::OnTheGlobe(places)) => {
                let is_placed = places.iter().map(|place| f64::from(place.is_some()));
                let sites = strengths.sites().one_way();
                sites.linkable_pairs(&is_placed.collect::<Vec<_>>())
            }
        };
        if given < all {
            self.remarks.push(Remark::Note(format!(
                "{} of the {all} pairs have no distance, and are taken to be typically far apart",
                all - given
            )));
        }
        if !knowledge.distances.is_empty() && !knowledge.coordinates.is_empty() {
            self.remarks.push(Remark::Note(
                "the distances are used, and the coordinates are not".to_owned(),
            ));
        }
    }

    fn set_caps(&mut self, cap: Cap, equity: &[f64], strengths: &Strengths) -> Result<(), Error> {
        let (Cap::Amount(size) | Cap::ShareOfEquity(size)) = cap;
        if !Strengths::RANGE.contains(&size) {
            return Err(Error::invalid(format!(
                "a cap of {} is impossible: give more than 0",
                Short(size)
            )));
        }
        let sources = strengths.sites().sources().len();
        if let Cap::Amount(amount) = cap {
            self.caps = vec![amount; sources];
            return Ok(());
        }
        if equity.is_empty() || strengths.direction() == Direction::Undirected {
            return Err(Error::invalid(
                "a cap in percent is a share of the lender's equity, so it needs a directed \
                 network and a column `equity`; add those, or give an amount",
            ));
        }
        self.caps = vec![f64::INFINITY; sources];
        for (cap, &equity) in self.caps.iter_mut().zip(equity) {
            if equity > 0.0 {
                *cap = size * equity;
            }
        }
        let uncapped = self.caps.iter().filter(|cap| cap.is_infinite()).count();
        if uncapped > 0 {
            self.remarks.push(Remark::Note(format!(
                "the cap does not bind {} without positive equity",
                counted(uncapped, "lender")
            )));
        }
        Ok(())
    }

    fn taken(&self, strengths: &Strengths) -> Vec<f64> {
        strengths.sites().sum(&self.pairs, |link| link.weight)
    }

    /// Per site, the strength that the other pairs have to meet.
    pub fn remainders(&self, strengths: &Strengths) -> Vec<f64> {
        let mut remainders = Vec::with_capacity(strengths.values().len());
        for (&strength, taken) in strengths.values().iter().zip(self.taken(strengths)) {
            let left = strength - taken;
            remainders.push(if left > USED_UP * strength { left } else { 0.0 });
        }
        remainders
    }

    /// The links of the open pairs, sorted by their ends, with the known ones among them.
    pub fn with_links(&self, mut links: Vec<Link>) -> Vec<Link> {
        if !self.pairs.is_empty() {
            links.extend(self.links());
            links.sort_by_key(Link::ends);
        }
        links
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.pairs.iter().copied().filter(|pair| pair.weight > 0.0)
    }
}

fn checked_pairs(pairs: &[(usize, usize, f64)], strengths: &Strengths) -> Result<Vec<Link>, Error> {
    let mut links = Vec::with_capacity(pairs.len());
    for &pair in pairs {
        let link = strengths.checked_link(pair)?;
        if link.source != link.target {
            links.push(link);
        } else if link.weight > 0.0 {
            return Err(Error::invalid(format!(
                "a known link joins {} to itself; remove it",
                strengths.name(link.source)
            )));
        }
    }
    links.sort_by_key(Link::ends);
    links.dedup();
    for [first, second] in links.array_windows() {
        if first.ends() == second.ends() {
            return Err(Error::invalid(format!(
                "the pair of {} and {} is known as {} and as {}; give it once",
                strengths.name(first.source),
                strengths.name(first.target),
                Short(first.weight),
                Short(second.weight)
            )));
        }
    }
    Ok(links)
}
