//! The pairs that are not known, and the totals that they have to carry.

use std::borrow::Cow;
use std::sync::Arc;

use super::open_cells::OpenCells;
use crate::network::{
    Grouping, Link, Margins, STAR_ROUNDING, Sites, careful_sum, largest_node, weight_of,
};

/// No weight is drawn below this share of the most that it can be, since scaling would be slow to raise it again.
const LEAST_SHARE: f64 = 1e-9;

#[derive(Clone)]
pub(super) struct OpenPairs {
    pub sites: Sites,
    /// Per site, what the known pairs leave of its strength.
    pub totals: Vec<f64>,
    /// Per site, its whole strength. Errors are shares of this, since a remainder has lost digits.
    pub strengths: Vec<f64>,
    /// The known pairs, sorted by their ends.
    pub closed: Vec<Link>,
    /// Per source, the most that a link from it weighs; or empty.
    pub caps: Vec<f64>,
    /// Of the group totals.
    pub cells: Option<Arc<OpenCells>>,
}

impl OpenPairs {
    pub fn of(margins: &Margins) -> Self {
        let (strengths, known) = (margins.strengths(), &margins.known);
        let mut open = Self {
            sites: strengths.sites(),
            totals: known.remainders(strengths),
            strengths: strengths.values().to_vec(),
            closed: known.pairs.clone(),
            caps: known.caps.clone(),
            cells: None,
        };
        open.level_sides();
        if let Some(cells) = &known.cells {
            let pairs = known.open_pairs(open.sites, &open.totals);
            open.cells = Some(Arc::new(OpenCells::of(
                cells,
                &open.totals,
                &open.strengths,
                pairs,
            )));
        }
        open
    }

    /// Where no pair is known.
    pub fn all(sites: Sites, totals: &[f64]) -> Self {
        Self {
            sites,
            totals: totals.to_vec(),
            strengths: totals.to_vec(),
            closed: Vec::new(),
            caps: Vec::new(),
            cells: None,
        }
    }

    /// What rounding leaves of a site that is used up was dropped, so the two sides can differ by a hair.
    fn level_sides(&mut self) {
        let [sources, targets] = [self.sites.sources(), self.sites.target_sites()];
        let excess = careful_sum(&self.totals[sources]) - careful_sum(&self.totals[targets]);
        let open = self.sites_among(0..self.sites.len());
        let share = excess / open.iter().map(|&site| self.strengths[site]).sum::<f64>();
        for site in open {
            let sign = [-1.0, 1.0][self.sites.side_of(site)];
            let moved = self.totals[site] + sign * share * self.strengths[site];
            self.totals[site] = moved.max(0.5 * self.totals[site]);
        }
    }

    pub fn without_caps(&self) -> Cow<'_, Self> {
        if self.caps.is_empty() {
            return Cow::Borrowed(self);
        }
        Cow::Owned(Self {
            caps: Vec::new(),
            ..self.clone()
        })
    }

    /// The one network that the totals allow, if a node needs all that the others have. It is sorted by its ends.
    pub fn star(&self) -> Option<Vec<Link>> {
        let (hub, _) = largest_node(self.sites, &self.totals)?;
        let mut links = Vec::new();
        for site in self.sites.all_of_node(hub) {
            let mut partners = self.sites_among(self.sites.opposite(site));
            partners.retain(|&other| self.has(site, other));
            let totals: Vec<f64> = partners.iter().map(|&other| self.totals[other]).collect();
            if (careful_sum(&totals) - self.totals[site]).abs() > STAR_ROUNDING * self.totals[site]
            {
                return None;
            }
            let spokes = partners.into_iter().zip(totals);
            links.extend(spokes.map(|(other, total)| self.sites.link(site, other, total)));
        }
        links.sort_by_key(Link::ends);
        let others = (0..self.sites.len()).filter(|&site| self.sites.node_of(site) != hub);
        let ends = others.filter(|&site| self.totals[site] > 0.0).count();
        (ends > 0 && links.len() == ends).then_some(links)
    }

    /// With this amount counted as 1.
    pub fn in_unit(&self, unit: f64) -> Self {
        let counted = |amounts: &[f64]| amounts.iter().map(|amount| amount / unit).collect();
        Self {
            sites: self.sites,
            totals: counted(&self.totals),
            strengths: counted(&self.strengths),
            closed: self.closed.clone(),
            caps: counted(&self.caps),
            cells: self
                .cells
                .as_ref()
                .map(|cells| Arc::new(cells.in_unit(unit))),
        }
    }

    /// Of all their links together.
    pub fn weight(&self) -> f64 {
        careful_sum(&self.totals) / 2.0
    }

    /// How many there are.
    pub fn count(&self) -> f64 {
        match &self.cells {
            Some(cells) => cells.pairs,
            None => self.sites.linkable_pairs(&self.totals) - self.closed_pairs().count() as f64,
        }
    }

    /// Without group totals, all pairs are in one cell.
    pub fn grouping(&self) -> Arc<Grouping> {
        match &self.cells {
            Some(cells) => cells.grouping.clone(),
            None => Arc::new(Grouping::by_sides(self.sites)),
        }
    }

    /// Whether the group totals leave any weight for the pair of these two sites.
    #[inline]
    pub fn is_in_open_cell(&self, one: usize, other: usize) -> bool {
        let cells = self.cells.as_ref();
        cells.is_none_or(|cells| cells.is_open(cells.grouping.cell(one, other)))
    }

    /// Those of these sites that have anything to place.
    pub fn sites_among(&self, among: std::ops::Range<usize>) -> Vec<usize> {
        among.filter(|&site| self.totals[site] > 0.0).collect()
    }

    /// Whether a node has anything to place.
    pub fn has_node(&self, node: usize) -> bool {
        self.sites
            .all_of_node(node)
            .any(|site| self.totals[site] > 0.0)
    }

    /// The sites of the known pairs that would otherwise be open, in order.
    pub fn closed_pairs(&self) -> impl Iterator<Item = (usize, usize)> + Clone {
        let all = self.closed.iter().map(|link| self.sites.of_link(link));
        all.filter(|&(one, other)| {
            self.totals[one] > 0.0 && self.totals[other] > 0.0 && self.is_in_open_cell(one, other)
        })
    }

    /// Whether two sites with totals, of opposite sides and in either order, may be linked.
    #[inline]
    pub fn has(&self, one: usize, other: usize) -> bool {
        let ends = self.sites.link(one, other, 0.0).ends();
        ends.0 != ends.1
            && weight_of(&self.closed, ends).is_none()
            && self.is_in_open_cell(one, other)
    }

    #[inline]
    pub fn cap(&self, source: usize) -> f64 {
        self.caps.get(source).copied().unwrap_or(f64::INFINITY)
    }

    /// The least of the totals that the pair of two sites counts towards.
    #[inline]
    pub fn most(&self, one: usize, other: usize) -> f64 {
        let of_sites = self.totals[one].min(self.totals[other]);
        match &self.cells {
            Some(cells) => of_sites.min(cells.total(cells.grouping.cell(one, other))),
            None => of_sites,
        }
    }

    /// The link between two sites, with its weight cut to what they can carry.
    #[inline]
    pub fn link(&self, one: usize, other: usize, weight: f64) -> Link {
        let most = self.most(one, other);
        self.sites
            .link(one, other, weight.clamp(LEAST_SHARE * most, most))
    }

    /// Leaves a weight as it is, unless it is too small to be scaled from.
    #[inline]
    pub fn raised(&self, link: Link) -> Link {
        let (one, other) = self.sites.of_link(&link);
        let least = LEAST_SHARE * self.most(one, other);
        Link {
            weight: link.weight.max(least),
            ..link
        }
    }
}
