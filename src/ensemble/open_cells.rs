//! The cells of the group totals, as the open pairs have to meet them.

use std::ops::Range;
use std::sync::Arc;

use crate::network::{Cells, Grouping};

/// No gap counts against a strength this large, and no step of the scaler moves it.
pub(super) const IMMOVABLE: f64 = 1e200;

/// The *goal* of all cells that get no weight, and of all that take any. Each listed cell has one of its own.
const CLOSED: u32 = 0;
pub(super) const FREE: u32 = 1;

/// Where one side has single nodes, a node's free cells share a goal for all that its listed ones leave. Its own total then
/// follows from its cells', and each link counts towards only two goals, which is far easier to scale.
#[derive(Clone)]
pub(super) struct OpenCells {
    pub grouping: Arc<Grouping>,
    pub side_of_nodes: Option<usize>,
    /// Per cell.
    pub goals: Vec<u32>,
    /// Per goal, what the known pairs leave of its sum, and that whole sum.
    pub totals: Vec<f64>,
    pub strengths: Vec<f64>,
    /// The goals of the listed cells.
    listed: Range<u32>,
    /// How many open pairs there are.
    pub pairs: f64,
}

impl OpenCells {
    /// `totals` and `strengths` are the sites'.
    pub fn of(cells: &Cells, totals: &[f64], strengths: &[f64], pairs: f64) -> Self {
        let grouping = cells.grouping.clone();
        let mut own = Self {
            goals: vec![CLOSED; grouping.cell_count()],
            totals: vec![0.0; 2],
            strengths: vec![IMMOVABLE; 2],
            listed: 0..0,
            side_of_nodes: cells.side_of_nodes,
            grouping: grouping.clone(),
            pairs,
        };
        for (cell, _) in grouping.cells().filter(|&(cell, _)| cells.left[cell] > 0.0) {
            own.goals[cell] = own.add_goal(cells.left[cell], cells.sums[cell]);
        }
        own.listed = FREE + 1..own.totals.len() as u32;
        let listed = grouping.margins(|cell| cells.left[cell].max(0.0));
        let [totals, strengths] = [totals, strengths].map(|values| grouping.sum_by_group(values));
        let mut rests = vec![None; listed.len()];
        for (cell, groups) in grouping
            .cells()
            .filter(|&(cell, _)| cells.left[cell].is_nan())
        {
            own.goals[cell] = match cells.side_of_nodes.map(|side| groups[side]) {
                Some(node) => *rests[node].get_or_insert_with(|| {
                    own.add_goal(totals[node] - listed[node], strengths[node])
                }),
                None => FREE,
            };
        }
        own
    }

    fn add_goal(&mut self, total: f64, strength: f64) -> u32 {
        self.totals.push(total);
        self.strengths.push(strength);
        self.totals.len() as u32 - 1
    }

    /// For sites in a new order, in which they are in these groups. The groups are then numbered by their first sites.
    pub fn reordered(&self, mut of_sites: Vec<u32>) -> Self {
        let groups = self.grouping.groups;
        let mut numbers = vec![None; groups.len()];
        let mut earlier_groups = Vec::with_capacity(groups.len());
        for group in &mut of_sites {
            *group = *numbers[*group as usize].get_or_insert_with(|| {
                earlier_groups.push(*group as usize);
                earlier_groups.len() as u32 - 1
            });
        }
        let grouping = Grouping { groups, of_sites };
        let mut goals = vec![CLOSED; self.goals.len()];
        for (cell, groups) in grouping.cells() {
            let [row, column] = groups.map(|group| earlier_groups[group]);
            goals[cell] = self.goals[self.grouping.cell_between(row, column)];
        }
        Self {
            grouping: Arc::new(grouping),
            goals,
            ..self.clone()
        }
    }

    /// With this amount counted as 1.
    pub fn in_unit(&self, unit: f64) -> Self {
        let mut cells = self.clone();
        for amounts in [&mut cells.totals, &mut cells.strengths] {
            amounts[self.listed.start as usize..]
                .iter_mut()
                .for_each(|amount| *amount /= unit);
        }
        cells
    }

    #[inline]
    pub fn is_open(&self, cell: usize) -> bool {
        self.goals[cell] != CLOSED
    }

    /// What a cell's open pairs have to carry, or NaN if that is free.
    #[inline]
    pub fn total(&self, cell: usize) -> f64 {
        let goal = self.goals[cell];
        if goal == CLOSED || self.listed.contains(&goal) {
            self.totals[goal as usize]
        } else {
            f64::NAN
        }
    }

    /// Of the cell of two sites.
    #[inline(always)]
    pub fn goal(&self, one: usize, other: usize) -> usize {
        self.goals[self.grouping.cell(one, other)] as usize
    }
}
