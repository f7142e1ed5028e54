//! A value for each pair of nodes, in rows that loops can run along.
//!
//! A row holds one node's pairs with some consecutive others. That node is their *lead*: the one of lower number or,
//! in a two-sided network, the one on the smaller side, which makes the rows long.

use std::ops::Range;

use crate::network::Sites;

pub(super) struct PerPair<T> {
    sites: Sites,
    /// From the lead to its partner and, with direction, back.
    pub ways: Vec<Vec<T>>,
}

/// The pairs of one site with some consecutive ones.
pub(super) struct Strip<'a, T> {
    pub site: usize,
    pub partners: Range<usize>,
    pub cells: &'a [T],
}

/// Where a pair's value stands.
pub(super) struct Place {
    pub way: usize,
    pub lead: usize,
    /// Within the lead's row.
    pub offset: usize,
}

impl<T: Copy + Default> PerPair<T> {
    /// With room for all rows, which are yet to be pushed.
    pub fn empty(sites: Sites) -> Self {
        let pairs = sites.one_way().pairs() as usize;
        let ways = if sites.one_way() == sites { 1 } else { 2 };
        Self {
            sites,
            ways: (0..ways).map(|_| Vec::with_capacity(pairs)).collect(),
        }
    }

    /// Empty again, with its memory kept.
    pub fn cleared(mut self) -> Self {
        self.ways.iter_mut().for_each(Vec::clear);
        self
    }

    pub fn filled(sites: Sites, value: T) -> Self {
        let mut all = Self::empty(sites);
        for cells in &mut all.ways {
            cells.resize(sites.one_way().pairs() as usize, value);
        }
        all
    }

    /// The nodes that have rows, in the order of those.
    #[inline]
    pub fn leads(&self) -> Range<usize> {
        let sources = self.sites.sources();
        let targets = self.sites.targets();
        if targets.len() < sources.len() {
            targets
        } else {
            sources
        }
    }

    /// The nodes in a lead's row.
    #[inline]
    pub fn partners(&self, lead: usize) -> Range<usize> {
        if self.sites.is_two_sided() {
            return self.sites.opposite(lead);
        }
        lead + 1..self.sites.nodes()
    }

    /// Where a lead's row stands.
    #[inline]
    pub fn row(&self, lead: usize) -> Range<usize> {
        let width = self.partners(lead).len();
        let start = if self.sites.is_two_sided() {
            (lead - self.leads().start) * width
        } else {
            lead * (2 * self.sites.nodes() - lead - 1) / 2
        };
        start..start + width
    }

    /// The pair from one node to another.
    #[inline]
    pub fn locate(&self, source: usize, target: usize) -> Place {
        let mut lead = source.min(target);
        let mut partner = source.max(target);
        if lead < self.leads().start {
            std::mem::swap(&mut lead, &mut partner);
        }
        Place {
            way: usize::from(source > target && self.ways.len() > 1),
            lead,
            offset: partner - self.partners(lead).start,
        }
    }

    /// A node has the default with itself.
    #[inline]
    pub fn between(&self, source: usize, target: usize) -> T {
        if source == target {
            return T::default();
        }
        let place = self.locate(source, target);
        self.ways[place.way][self.row(place.lead).start + place.offset]
    }

    #[inline]
    pub fn set(&mut self, source: usize, target: usize, value: T) {
        let place = self.locate(source, target);
        let start = self.row(place.lead).start;
        self.ways[place.way][start + place.offset] = value;
    }

    /// A row's own site on one of the ways, and those of its partners.
    pub fn sites_in_row(&self, way: usize, lead: usize) -> (usize, Range<usize>) {
        let partners = self.partners(lead);
        let shift = self.sites.len() - self.sites.nodes();
        if way == 0 {
            (lead, partners.start + shift..partners.end + shift)
        } else {
            (lead + shift, partners)
        }
    }

    /// Every pair of sites, once.
    pub fn strips(&self) -> impl Iterator<Item = Strip<'_, T>> {
        self.ways.iter().enumerate().flat_map(move |(way, cells)| {
            self.leads().map(move |lead| {
                let (site, partners) = self.sites_in_row(way, lead);
                Strip {
                    site,
                    partners,
                    cells: &cells[self.row(lead)],
                }
            })
        })
    }
}
