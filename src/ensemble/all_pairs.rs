//! Sums over nearly all pairs, found group by group. The time is in the sites, the cells and the pairs that are left out.

use std::sync::Arc;

use crate::network::{Grouping, Link, Sites};
use crate::numeric::Rows;

/// A difference that is less than this share of its terms has lost too many digits, and is summed directly.
const LEAST_SHARE_LEFT: f64 = 1e-3;

pub(super) struct AllPairs {
    sites: Sites,
    grouping: Arc<Grouping>,
    members: Rows<u32>,
    /// Per site, the sites with which it has no pair. Its twin is among them.
    barred: Rows<u32>,
}

/// With the sum of its terms' sizes.
#[derive(Clone, Copy, Default)]
struct Sum {
    value: f64,
    size: f64,
}

impl Sum {
    #[inline]
    fn of(term: f64) -> Self {
        Self {
            value: term,
            size: term.abs(),
        }
    }

    #[inline]
    fn plus(self, other: Self) -> Self {
        Self {
            value: self.value + other.value,
            size: self.size + other.size,
        }
    }

    #[inline]
    fn times(self, other: Self) -> Self {
        Self {
            value: self.value * other.value,
            size: self.size * other.size,
        }
    }

    /// Without a part of its terms, unless that leaves too few digits.
    #[inline]
    fn less(self, part: Self) -> Option<f64> {
        (self.size - part.size >= LEAST_SHARE_LEFT * self.size).then_some(self.value - part.value)
    }
}

/// A value for each site, with their sum in each group.
pub(super) struct Terms {
    values: Vec<f64>,
    of_groups: Vec<Sum>,
}

impl AllPairs {
    pub fn new(sites: Sites, grouping: Arc<Grouping>, barred: &[Link]) -> Self {
        let both_ways = barred.iter().flat_map(|pair| {
            let (one, other) = sites.of_link(pair);
            [(one, other as u32), (other, one as u32)]
        });
        let twins = (0..sites.len()).filter_map(|site| Some((site, sites.twin(site)? as u32)));
        Self {
            sites,
            members: grouping.members(0..sites.len()),
            barred: Rows::new(sites.len(), both_ways.chain(twins)),
            grouping,
        }
    }

    pub fn terms(&self, values: Vec<f64>) -> Terms {
        let of_run = |run: &[u32]| {
            let terms = run.iter().map(|&site| Sum::of(values[site as usize]));
            terms.fold(Sum::default(), Sum::plus)
        };
        // In two stages, so that millions of terms lose few digits.
        let of_group = |group: usize| {
            let runs = self.members.of(group).chunks(4096);
            runs.map(of_run).fold(Sum::default(), Sum::plus)
        };
        Terms {
            of_groups: (0..self.grouping.groups.len()).map(of_group).collect(),
            values,
        }
    }

    fn barred(&self, site: usize) -> impl Iterator<Item = usize> + Clone {
        self.barred.of(site).iter().map(|&other| other as usize)
    }

    /// The sum of the terms of a site's partners in one group.
    pub fn partners_in(&self, site: usize, group: usize, terms: &Terms) -> f64 {
        let barred = self
            .barred(site)
            .filter(|&other| self.grouping.of(other) == group);
        let left_out = barred.clone().map(|other| Sum::of(terms.values[other]));
        let difference = terms.of_groups[group].less(left_out.fold(Sum::default(), Sum::plus));
        difference.unwrap_or_else(|| {
            let mut barred: Vec<usize> = barred.collect();
            barred.sort_unstable();
            let members = self.members.of(group).iter().map(|&other| other as usize);
            let partners = members.filter(|other| barred.binary_search(other).is_err());
            partners.map(|other| terms.values[other]).sum()
        })
    }

    /// Per site, its `own` factor times the sum over its pairs of the partner's term and the cell's.
    pub fn at_sites(&self, own: &[f64], terms: &Terms, of_cell: impl Fn(usize) -> f64) -> Vec<f64> {
        let grouping = &*self.grouping;
        let between = |one: usize, other: usize| of_cell(grouping.cell_between(one, other));
        let mut of_groups = vec![Sum::default(); grouping.groups.len()];
        for (cell, [row, column]) in grouping.cells() {
            let factor = Sum::of(of_cell(cell));
            of_groups[row] = of_groups[row].plus(factor.times(terms.of_groups[column]));
            if row != column {
                of_groups[column] = of_groups[column].plus(factor.times(terms.of_groups[row]));
            }
        }
        let of_site = |(site, &own): (usize, &f64)| {
            if own == 0.0 {
                return 0.0;
            }
            let group = grouping.of(site);
            let term =
                |other: usize| Sum::of(between(group, grouping.of(other)) * terms.values[other]);
            let left_out = self.barred(site).map(term).fold(Sum::default(), Sum::plus);
            own * of_groups[group].less(left_out).unwrap_or_else(|| {
                let of_group = |other| between(group, other) * self.partners_in(site, other, terms);
                grouping.groups.opposite(group).map(of_group).sum()
            })
        };
        own.iter().enumerate().map(of_site).collect()
    }

    /// Per cell, the sum over its pairs of a term of the source times one of the target. Without direction, that is the mean
    /// of the two ways within a group, and between two the source is in the first.
    pub fn at_cells(&self, of_sources: &Terms, of_targets: &Terms) -> Vec<f64> {
        let grouping = &*self.grouping;
        let mut left_out = vec![Sum::default(); grouping.cell_count()];
        for source in self.sites.sources() {
            for target in self
                .barred(source)
                .filter(|&other| grouping.of(source) <= grouping.of(other))
            {
                let sum = &mut left_out[grouping.cell(source, target)];
                *sum = sum.plus(Sum::of(
                    of_sources.values[source] * of_targets.values[target],
                ));
            }
        }
        let mut sums = vec![0.0; grouping.cell_count()];
        for (cell, [row, column]) in grouping.cells() {
            let all = of_sources.of_groups[row].times(of_targets.of_groups[column]);
            let sum = all.less(left_out[cell]).unwrap_or_else(|| {
                let sources = self.members.of(row).iter().map(|&source| source as usize);
                let of_source = |source| {
                    of_sources.values[source] * self.partners_in(source, column, of_targets)
                };
                sources.map(of_source).sum()
            });
            sums[cell] = if row == column { 0.5 * sum } else { sum };
        }
        sums
    }
}
