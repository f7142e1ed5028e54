//! Making the totals agree with the known pairs and the group totals, where they differ only by their rounding.
//!
//! The sums keep their values and the totals give way. Each step either moves what the open pairs of a group have to
//! carry, or refuses.

use petgraph::unionfind::UnionFind;

use super::table::scale_table;
use crate::feedback::{Error, Remark, Setting, Short, counted};
use crate::network::{Cells, Grouping, Knowledge, Known, Rounding, Strengths, USED_UP, is_within};

/// Sums that differ by no more than this share are the same.
const NOISE: f64 = 1e-12;
/// A smaller change of a total is not worth a note.
const NOTICEABLE: f64 = 1e-9;
const MOST_NAMED: usize = 5;

const CURE: &str = "correct one or the other or, for a table that lists every cell, give {}";
const SCALING: &[Setting] = &[Setting::Value("balance", "scale")];

/// How far the totals may be moved.
pub(crate) struct Leeway {
    /// Per site.
    pub of_totals: Vec<f64>,
    /// Per site, whether it gives way before the others of its group; or empty.
    pub is_estimate: Vec<bool>,
    /// Whether a whole table of group totals is scaled to them.
    pub scales_table: bool,
}

impl Leeway {
    /// That of the totals as they were given.
    pub fn of_rounding(totals: &[f64], scales_table: bool) -> Self {
        let rounding = Rounding::of(totals.iter().copied());
        Self {
            of_totals: totals.iter().map(|&total| rounding.at(total)).collect(),
            is_estimate: Vec::new(),
            scales_table,
        }
    }

    /// What balancing has taken from these totals, of the same sites, may be given back.
    pub fn allow_back_to(&mut self, totals: &[f64], balanced: &Strengths) {
        for ((leeway, total), now) in self.of_totals.iter_mut().zip(totals).zip(balanced.values()) {
            *leeway += (total - now).max(0.0);
        }
    }
}

/// Checks what is known against the strengths, and returns it with the strengths that agree with it.
pub(crate) fn checked(
    mut strengths: Strengths,
    knowledge: Knowledge,
    leeway: Option<Leeway>,
    uses_drift: bool,
) -> Result<(Strengths, Known), Error> {
    let mut known = Known::of_sums(&knowledge, &strengths)?;
    if let Some(leeway) = leeway {
        strengths = agreed(&strengths, &mut known, &leeway)?;
    }
    known.complete(knowledge, &strengths, uses_drift)?;
    Ok((strengths, known))
}

/// The strengths that agree with what is `known`, whose cells also get what the known pairs leave of them.
fn agreed(strengths: &Strengths, known: &mut Known, leeway: &Leeway) -> Result<Strengths, Error> {
    let sites = strengths.sites();
    let of_pairs = Rounding::of(known.links().map(|link| link.weight));
    let links: Vec<_> = known.links().collect();
    let mut slack = sites.sum(&links, |link| of_pairs.at(link.weight));
    for (slack, own) in slack.iter_mut().zip(&leeway.of_totals) {
        *slack += own;
    }
    let taken = known.taken(strengths);
    let is_raised = check_known_pairs(strengths, &taken, &slack)?;
    if !is_raised && known.cells.is_none() {
        return Ok(strengths.clone());
    }

    let remainders = known.remainders(strengths);
    let grouping = match &known.cells {
        Some(cells) => cells.grouping.clone(),
        None => Grouping::by_sides(sites).into(),
    };
    let mut groups = Groups {
        strengths,
        grouping: &grouping,
        sizes: grouping.sum_by_group(strengths.values()),
        slack: grouping.sum_by_group(&slack),
        remainders: grouping.sum_by_group(&remainders),
    };
    let needed = match &mut known.cells {
        None => groups.level(groups.remainders.clone(), None)?,
        Some(cells) => {
            let slack = grouping.sum_by_cell(sites, &links, |link| of_pairs.at(link.weight));
            let taken = grouping.sum_by_cell(sites, &links, |link| link.weight);
            let pairs = grouping.linkable_pairs(sites, &remainders, &known.pairs);
            let is_whole = grouping
                .cells()
                .all(|(cell, _)| pairs[cell] == 0.0 || !cells.sums[cell].is_nan());
            groups.take_off_known(cells, &taken, slack, &pairs)?;
            if leeway.scales_table && is_whole {
                known
                    .remarks
                    .extend(scale_table(cells, &groups.remainders, strengths)?);
            }
            groups.needed_by(cells)?
        }
    };

    let mut values = strengths.values().to_vec();
    let moved = groups.moved(&remainders, &needed, &leeway.is_estimate);
    for (site, value) in values.iter_mut().enumerate() {
        if moved[site] != remainders[site] || taken[site] > *value * (1.0 + USED_UP) {
            *value = taken[site] + moved[site];
        }
    }
    known.remarks.extend(
        remark_on_moves(strengths, &values).filter(|_| !leeway.is_estimate.contains(&true)),
    );
    Strengths::new(sites, values, strengths.names().clone())
}

/// Returns whether those of any site exceed its strength, as they may by less than its `slack`.
fn check_known_pairs(strengths: &Strengths, taken: &[f64], slack: &[f64]) -> Result<bool, Error> {
    let mut is_raised = false;
    for (site, &strength) in strengths.values().iter().enumerate() {
        if taken[site] <= strength * (1.0 + USED_UP) {
            continue;
        }
        if !is_within(taken[site] - strength, slack[site]) {
            return Err(Error::invalid(format!(
                "the known links of node {} weigh {}, more than its {}strength of {}; correct \
                 one or the other",
                strengths.name(site),
                Short(taken[site]),
                strengths.side_of(site),
                Short(strength)
            )));
        }
        is_raised = true;
    }
    Ok(is_raised)
}

/// Each list has a value for each group.
struct Groups<'a> {
    strengths: &'a Strengths,
    grouping: &'a Grouping,
    sizes: Vec<f64>,
    /// The rounding of all the figures that it is held against.
    slack: Vec<f64>,
    /// What the known pairs leave of its totals.
    remainders: Vec<f64>,
}

impl Groups<'_> {
    /// Per cell, the known pairs have `taken` this much with this `slack`, and left this many open `pairs`.
    fn take_off_known(
        &mut self,
        cells: &mut Cells,
        taken: &[f64],
        mut slack: Vec<f64>,
        pairs: &[f64],
    ) -> Result<(), Error> {
        let rounding = Rounding::of(cells.sums.iter().copied());
        for (cell, groups) in self.grouping.cells() {
            let sum = cells.sums[cell];
            if sum.is_nan() {
                cells.left[cell] = if pairs[cell] > 0.0 { f64::NAN } else { 0.0 };
                continue;
            }
            let left = sum - taken[cell];
            slack[cell] += rounding.at(sum);
            for group in groups {
                self.slack[group] += slack[cell];
            }
            if left > USED_UP * sum && pairs[cell] > 0.0 {
                cells.left[cell] = left;
                continue;
            }
            cells.left[cell] = 0.0;
            if left.abs() <= USED_UP * sum {
                continue;
            }
            if !is_within(left.abs(), slack[cell]) {
                let cause = if left < 0.0 || taken[cell] > 0.0 {
                    format!("its known links weigh {}", Short(taken[cell]))
                } else {
                    "it has no pair of two nodes with totals".to_owned()
                };
                return Err(Error::invalid(format!(
                    "no network can meet the sum {} of {}, since {cause}; correct one or the other",
                    cells.name(cell, self.strengths),
                    Short(sum)
                )));
            }
            cells.sums[cell] = taken[cell];
        }
        Ok(())
    }

    /// What each group's open pairs have to carry. Cells for which nothing is left are closed.
    fn needed_by(&self, cells: &mut Cells) -> Result<Vec<f64>, Error> {
        let listed = self.grouping.margins(|cell| cells.left[cell].max(0.0));
        let mut free = Vec::with_capacity(listed.len());
        for (group, listed) in listed.iter().enumerate() {
            let left = self.remainders[group] - listed;
            if !is_within(-left, self.slack[group] + USED_UP * self.sizes[group]) {
                return Err(self.disagreement(cells, &[group], "more than"));
            }
            free.push(if left > NOISE * self.sizes[group] {
                left
            } else {
                0.0
            });
        }
        for (cell, [row, column]) in self.grouping.cells() {
            if cells.left[cell].is_nan() && (free[row] == 0.0 || free[column] == 0.0) {
                cells.left[cell] = 0.0;
            }
        }
        let free = self.level(free, Some(cells))?;
        Ok(listed
            .iter()
            .zip(free)
            .map(|(listed, free)| listed + free)
            .collect())
    }

    /// What is `free` goes through the cells without a sum, so the sources and the targets that those join must have the
    /// same. The larger side is lowered.
    fn level(&self, mut free: Vec<f64>, cells: Option<&Cells>) -> Result<Vec<f64>, Error> {
        let groups = self.grouping.groups;
        // Without direction, each group stands on both sides.
        let both = groups.directed();
        let mut parts = UnionFind::new(both.len());
        for (cell, [row, column]) in self.grouping.cells() {
            if cells.is_none_or(|cells| cells.left[cell].is_nan()) {
                let ways = [(row, column), (column, row)];
                for &(source, target) in &ways[..3 - groups.sides().len()] {
                    let (one, other) = both.of_pair(source, target);
                    parts.union(one, other);
                }
            }
        }
        let mut sums = vec![[0.0; 2]; both.len()];
        let mut slack = vec![0.0; both.len()];
        for site in 0..both.len() {
            let (part, group) = (parts.find(site), both.node_of(site));
            sums[part][both.side_of(site)] += free[group];
            slack[part] += self.slack[group] + USED_UP * self.sizes[group];
        }
        for (group, free) in free.iter_mut().enumerate() {
            let (part, side) = (parts.find(group), groups.side_of(group));
            let [own, other] = [sums[part][side], sums[part][1 - side]];
            if own <= other {
                continue;
            }
            if let Some(cells) = cells.filter(|_| !is_within(own - other, slack[part])) {
                let is_beside =
                    |&own: &usize| parts.find(own) == part && groups.side_of(own) == side;
                let alike: Vec<usize> = (0..groups.len()).filter(is_beside).collect();
                return Err(self.disagreement(
                    cells,
                    &alike,
                    "and leave no place for all the rest of",
                ));
            }
            *free *= other / own;
        }
        Ok(free)
    }

    /// Each site's remainder, once each group has what is `needed`.
    fn moved(&self, remainders: &[f64], needed: &[f64], is_estimate: &[bool]) -> Vec<f64> {
        let is_estimate = |site: usize| is_estimate.get(site) == Some(&true);
        let estimated: Vec<f64> = (0..remainders.len())
            .map(|site| f64::from(is_estimate(site)) * remainders[site])
            .collect();
        let estimated = self.grouping.sum_by_group(&estimated);
        let moved = |(site, &remainder): (usize, &f64)| {
            let group = self.grouping.of(site);
            let [now, before, estimated] =
                [needed, &self.remainders, &estimated].map(|sums| sums[group]);
            if remainder == 0.0 || (now > 0.0 && (now - before).abs() <= NOISE * self.sizes[group])
            {
                return remainder;
            }
            let now_estimated = if estimated > 0.0 {
                (estimated + now - before).max(0.0)
            } else {
                0.0
            };
            match is_estimate(site) {
                true => remainder * (now_estimated / estimated),
                false => remainder * ((now - now_estimated) / (before - estimated)),
            }
        };
        remainders.iter().enumerate().map(moved).collect()
    }

    /// The sums of these groups of one side against their totals.
    fn disagreement(&self, cells: &Cells, groups: &[usize], relation: &str) -> Error {
        let listed = self.grouping.margins(|cell| cells.sums[cell].max(0.0));
        let sum_of = |values: &[f64]| Short(groups.iter().map(|&group| values[group]).sum());
        let names = groups.iter().take(MOST_NAMED);
        let mut names =
            Vec::from_iter(names.map(|&group| cells.name_of_group(group, self.strengths)))
                .join(", ");
        if groups.len() > MOST_NAMED {
            names += &format!(" and {} more", groups.len() - MOST_NAMED);
        }
        let (way, side, hint) = match self.grouping.groups.side_of(groups[0]) {
            _ if !self.strengths.sites().is_directed() => (
                "of",
                "",
                " (a link within a group stands once in its cell, and counts at both its ends)",
            ),
            0 => ("from", "out-", ""),
            _ => ("to", "in-", ""),
        };
        let beside = if self.sizes[groups[0]] > self.remainders[groups[0]] {
            ", beside the pairs that are known"
        } else {
            ""
        };
        let finding = format!(
            "the group totals {way} {names} come to {}{hint}, {relation} the nodes' {side}strength of {}{beside}",
            sum_of(&listed),
            sum_of(&self.sizes)
        );
        Error::settings(finding, CURE, SCALING)
    }
}

fn remark_on_moves(strengths: &Strengths, values: &[f64]) -> Option<Remark> {
    let before = strengths.values();
    let change = |site: usize| values[site] - before[site];
    let moved = (0..values.len()).filter(|&site| change(site).abs() > NOTICEABLE * before[site]);
    let furthest = moved
        .clone()
        .max_by(|&one, &other| change(one).abs().total_cmp(&change(other).abs()))?;
    let raised = moved.clone().filter(|&site| change(site) > 0.0).count();
    Some(Remark::Note(format!(
        "the totals differ from the sums that are known by their rounding, so {} raised and {} lowered; the \
         furthest, the {}strength of node {}, went from {} to {}",
        counted(raised, "total"),
        moved.count() - raised,
        strengths.side_of(furthest),
        strengths.name(furthest),
        Short(before[furthest]),
        Short(values[furthest])
    )))
}
