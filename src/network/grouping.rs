//! The sites sorted into groups, and so the pairs into *cells*: one for each group of sources and each group of targets.

use std::ops::Range;

use super::direction::Direction;
use super::link::Link;
use super::sites::Sites;
use crate::numeric::Rows;

#[derive(Debug, Clone)]
pub(crate) struct Grouping {
    /// The groups are numbered as the sites of a network of their own. With direction, each side has its own.
    pub groups: Sites,
    /// Per site, its group.
    pub of_sites: Vec<u32>,
}

impl Grouping {
    /// With this many groups of sources and of targets. Without direction, the two are the same.
    pub fn new(sites: Sites, [rows, columns]: [usize; 2], of_sites: Vec<u32>) -> Self {
        let groups = match sites.direction() {
            Direction::Directed => Sites::two_sided(rows, columns),
            Direction::Undirected => Sites::new(Direction::Undirected, rows),
        };
        Self { groups, of_sites }
    }

    /// Each side is one group, so all pairs are in one cell.
    pub fn by_sides(sites: Sites) -> Self {
        let sides = (0..sites.len()).map(|site| sites.side_of(site) as u32);
        Self::new(sites, [1, 1], sides.collect())
    }

    #[inline(always)]
    pub fn of(&self, site: usize) -> usize {
        self.of_sites[site] as usize
    }

    /// How many numbers the cells take. Without direction, those below the diagonal are not used.
    pub fn cell_count(&self) -> usize {
        self.groups.sources().len() * self.groups.target_sites().len()
    }

    /// Of two groups, in either order.
    #[inline(always)]
    pub fn cell_between(&self, one: usize, other: usize) -> usize {
        let columns = self.groups.target_sites();
        one.min(other) * columns.len() + one.max(other) - columns.start
    }

    /// Of two sites, in either order.
    #[inline(always)]
    pub fn cell(&self, one: usize, other: usize) -> usize {
        self.cell_between(self.of(one), self.of(other))
    }

    pub fn groups_of(&self, cell: usize) -> [usize; 2] {
        let columns = self.groups.target_sites();
        [cell / columns.len(), columns.start + cell % columns.len()]
    }

    /// Each cell that is used, with its two groups.
    pub fn cells(&self) -> impl Iterator<Item = (usize, [usize; 2])> + Clone {
        let columns = self.groups.target_sites();
        self.groups.sources().flat_map(move |row| {
            let used = columns.start.max(row)..columns.end;
            used.map(move |column| (self.cell_between(row, column), [row, column]))
        })
    }

    /// The groups of the side that has fewer, or else of the targets.
    pub fn coarser_side(&self) -> Range<usize> {
        let [rows, columns] = [self.groups.sources(), self.groups.target_sites()];
        if rows.len() < columns.len() {
            rows
        } else {
            columns
        }
    }

    /// Per group, those of these sites that are in it.
    pub fn members(&self, sites: impl Iterator<Item = usize> + Clone) -> Rows<u32> {
        Rows::new(
            self.groups.len(),
            sites.map(|site| (self.of(site), site as u32)),
        )
    }

    /// Per group, the sum of its sites' values.
    pub fn sum_by_group(&self, values: &[f64]) -> Vec<f64> {
        let mut sums = vec![0.0; self.groups.len()];
        for (site, value) in values.iter().enumerate() {
            sums[self.of(site)] += value;
        }
        sums
    }

    /// Per cell, the sum of a value over these links.
    pub fn sum_by_cell(
        &self,
        sites: Sites,
        links: &[Link],
        value: impl Fn(&Link) -> f64,
    ) -> Vec<f64> {
        let mut sums = vec![0.0; self.cell_count()];
        for link in links {
            let (one, other) = sites.of_link(link);
            sums[self.cell(one, other)] += value(link);
        }
        sums
    }

    /// Per group, the sum of its cells' values. Without direction, a link within a group counts at both its ends.
    pub fn margins(&self, of_cell: impl Fn(usize) -> f64) -> Vec<f64> {
        let mut sums = vec![0.0; self.groups.len()];
        for (cell, [row, column]) in self.cells() {
            sums[row] += of_cell(cell);
            sums[column] += of_cell(cell);
        }
        sums
    }

    /// Per cell, how many of its pairs have a positive value at both their sites, and are not `known`.
    pub fn linkable_pairs(&self, sites: Sites, values: &[f64], known: &[Link]) -> Vec<f64> {
        let is_end: Vec<f64> = values.iter().map(|&own| f64::from(own > 0.0)).collect();
        let ends = self.sum_by_group(&is_end);
        let mut counts = vec![0.0; self.cell_count()];
        for (cell, [row, column]) in self.cells() {
            counts[cell] = ends[row] * ends[column];
        }
        for source in sites.sources() {
            if let Some(twin) = sites.twin(source) {
                counts[self.cell(source, twin)] -= is_end[source] * is_end[twin];
            }
        }
        if !sites.is_directed() {
            for group in self.groups.sources() {
                counts[self.cell_between(group, group)] /= 2.0;
            }
        }
        for (one, other) in known.iter().map(|link| sites.of_link(link)) {
            counts[self.cell(one, other)] -= is_end[one] * is_end[other];
        }
        counts
    }
}
