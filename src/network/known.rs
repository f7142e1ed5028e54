//! All that is known of a network besides its totals and its number of links, checked against the totals.

use super::cells::Cells;
use super::direction::Direction;
use super::exponent::Exponent;
use super::geography::{Distances, group_numbers};
use super::history::{Period, checked_periods};
use super::knowledge::{Cap, Knowledge, KnowledgeKind};
use super::link::Link;
use super::prior::Prior;
use super::sites::{Sites, checked_link};
use super::strengths::{Names, Strengths};
use crate::feedback::{Error, Remark, Setting, Short, counted};

/// What is left of a strength below this share of it is rounding.
pub(crate) const USED_UP: f64 = 1e-11;

#[derive(Debug, Clone, Default)]
pub(crate) struct Known {
    pub kinds: Vec<KnowledgeKind>,
    /// Sorted by their ends. A weight of 0 is a pair that has no link.
    pub pairs: Vec<Link>,
    pub cells: Option<Cells>,
    pub prior: Option<Prior>,
    /// The oldest first.
    pub history: Vec<Period>,
    pub distances: Option<Distances>,
    /// Per node; or empty, as it is where the groups have totals.
    pub groups: Vec<u32>,
    /// Per source, the most that a link from it weighs; or empty.
    pub caps: Vec<f64>,
    pub exponent: Exponent,
    /// What the user should be told of it.
    pub remarks: Vec<Remark>,
}

impl Known {
    /// Its known pairs and its group totals, which still have to be made to agree with the strengths.
    pub fn of_sums(knowledge: &Knowledge, strengths: &Strengths) -> Result<Self, Error> {
        let mut known = Self {
            kinds: knowledge.kinds(),
            pairs: checked_pairs(&knowledge.known, strengths.sites(), strengths.names())?,
            ..Self::default()
        };
        if let Some(totals) = &knowledge.group_totals {
            known.cells = Some(Cells::new(totals, &knowledge.groups, strengths)?);
        }
        Ok(known)
    }

    /// Adds all else. `uses_drift` says whether the model that gets it has a use for one.
    pub fn complete(
        &mut self,
        mut knowledge: Knowledge,
        strengths: &Strengths,
        uses_drift: bool,
    ) -> Result<(), Error> {
        if self.kinds.is_empty() {
            return Ok(());
        }
        let remainders = self.remainders(strengths);
        let cells = self.cells.as_ref();
        self.prior = Prior::take_from(&mut knowledge, strengths, &self.pairs, cells, &remainders)?;
        if let Some(prior) = &self.prior {
            self.remarks
                .extend(prior.remarks(strengths, &remainders, uses_drift));
        }
        self.history = checked_periods(
            std::mem::take(&mut knowledge.history),
            strengths,
            &mut self.remarks,
        )?;
        self.distances = Distances::new(&knowledge, strengths)?;
        self.remark_on_distances(&knowledge, strengths);
        if self.cells.is_none() {
            self.groups = group_numbers(&knowledge.groups, strengths.sites())?;
        }
        if let Some(cap) = knowledge.cap {
            self.set_caps(cap, &knowledge.equity, strengths)?;
        }
        if knowledge.known_largest {
            self.cap_at_smallest_known(strengths.sites())?;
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

    fn cap_at_smallest_known(&mut self, sites: Sites) -> Result<(), Error> {
        if !sites.is_directed() {
            return Err(Error::invalid(
                "without direction a pair has no source, whose largest it could be; give two totals for each node, or a cap",
            ));
        }
        if self.links().next().is_none() {
            let finding = "no link is known, so none can be a source's largest";
            return Err(Error::settings(
                finding,
                "give {} too",
                &[Setting::Value("known", "FILE")],
            ));
        }
        self.caps.resize(sites.sources().len(), f64::INFINITY);
        for link in self.pairs.iter().filter(|pair| pair.weight > 0.0) {
            self.caps[link.source] = self.caps[link.source].min(link.weight);
        }
        Ok(())
    }

    /// Per site, the weight of its known pairs.
    pub fn taken(&self, strengths: &Strengths) -> Vec<f64> {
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

    /// How many pairs are not known, and can get weight where these are the `remainders`.
    pub fn open_pairs(&self, sites: Sites, remainders: &[f64]) -> f64 {
        let Some(cells) = &self.cells else {
            let ends = self.pairs.iter().map(|pair| sites.of_link(pair));
            let barred =
                ends.filter(|&(one, other)| remainders[one] > 0.0 && remainders[other] > 0.0);
            return sites.linkable_pairs(remainders) - barred.count() as f64;
        };
        let counts = cells
            .grouping
            .linkable_pairs(sites, remainders, &self.pairs);
        let open = counts
            .iter()
            .zip(&cells.left)
            .filter(|(_, left)| **left != 0.0);
        open.map(|(count, _)| count).sum()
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

/// Sorted by their ends.
pub(crate) fn checked_pairs(
    pairs: &[(usize, usize, f64)],
    sites: Sites,
    names: &Names,
) -> Result<Vec<Link>, Error> {
    let mut links = Vec::with_capacity(pairs.len());
    for &pair in pairs {
        let mut link = checked_link(sites, pair, |node| names.of(node))?;
        (link.source, link.target) = sites.ends(link.source, link.target);
        if link.source != link.target {
            links.push(link);
        } else if link.weight > 0.0 {
            return Err(Error::invalid(format!(
                "a known link joins {} to itself; remove it",
                names.of(link.source)
            )));
        }
    }
    links.sort_by_key(Link::ends);
    links.dedup();
    for [first, second] in links.array_windows() {
        if first.ends() == second.ends() {
            return Err(Error::invalid(format!(
                "the pair of {} and {} is known as {} and as {}; give it once",
                names.of(first.source),
                names.of(first.target),
                Short(first.weight),
                Short(second.weight)
            )));
        }
    }
    Ok(links)
}
