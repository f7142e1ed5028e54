//! The rows of a table of nodes that are sums of other rows.
//!
//! Among many rows some add up by chance, so a sum counts by its evidence, in bits: how finely it matches, less the
//! number of ways in which it was looked for.

use rayon::prelude::*;

use super::evidence::{common_grain, step_of};
use super::labels;
use super::naming::refuse_sums;
use crate::read::cell::{TotalName, has_word};
use crate::read::contents::NodeRows;
use crate::read::header::role::{DEPTH, Holds};
use crate::read::table::Table;

/// Chance gives this much once in 256 tables.
const LEAST_EVIDENCE: f64 = 8.0;
/// What a name that suits a group adds, and what the first or last place does for the sum of all.
const WORTH_OF_A_NAME: f64 = 6.0;
const WORTH_OF_AN_END: f64 = 4.0;
const GROUP_WORDS: &str = "\
    system sector banks firms countries economies institutions union area region regions \
    zone aggregate everyone everybody";
/// The most rows among which runs are tried, and among which every subset is.
const MOST_FOR_RUNS: usize = 50_000;
const MOST_FOR_SUBSETS: usize = 18;

pub(super) fn resolve(table: &Table, rows: &mut NodeRows, excluded_sum: f64) {
    let nodes = (0..rows.labels.len()).into_par_iter().with_min_len(1 << 14);
    let named: Vec<usize> = nodes
        .filter(|&node| TotalName::of(rows.labels.get(node)) >= TotalName::Perhaps)
        .collect();
    let sizes = rows.sizes();
    let all: f64 = sizes.iter().filter(|size| !size.is_nan()).sum();
    let is_sum_of_all = |&node: &usize| {
        let others = all - sizes[node];
        // Each of the others may have been rounded to a whole number.
        let rounding = (0.5 * sizes.len() as f64).clamp(0.005 * others.abs(), 0.05 * others.abs());
        sizes.len() > 2
            && [others, others + excluded_sum]
                .iter()
                .any(|sum| (sizes[node] - sum).abs() <= rounding)
    };
    let mut gone = Vec::from_iter(named.iter().copied().find(is_sum_of_all));
    for &total in &gone {
        table.note_total(rows.labels.get(total), rows.lines[total]);
    }

    let mut sums = labels::groups_among_members(&rows.labels);
    sums.extend(named.into_iter().filter(|node| {
        !gone.contains(node) && TotalName::of(rows.labels.get(*node)) == TotalName::Surely
    }));
    let mut search = Search::new(rows, &[&gone[..], &sums].concat());
    while let found @ [_, ..] = &search.next_sums(!sums.is_empty())[..] {
        search.nodes.retain(|node| !found.contains(node));
        sums.extend(found);
    }
    let labels: Vec<&str> = sums.iter().map(|&node| rows.labels.get(node)).collect();
    refuse_sums(
        table,
        sums.iter().map(|&node| rows.lines[node]).min(),
        &labels,
    );
    gone.extend(sums);
    if !gone.is_empty() {
        gone.sort_unstable();
        rows.remove(&gone);
    }
}

struct Search<'a> {
    rows: &'a NodeRows,
    /// The amounts that add up, each with the step to which it was rounded.
    columns: Vec<(&'a [f64], f64)>,
    /// Those that are still in question, in the order of their rows.
    nodes: Vec<usize>,
}

impl<'a> Search<'a> {
    fn new(rows: &'a NodeRows, known: &[usize]) -> Self {
        let adding_up = rows
            .amounts
            .iter()
            .filter(|(role, _)| role.holds == Holds::Amounts && !role.is(&DEPTH));
        let with_step = |values: &'a [f64]| {
            (
                values,
                step_of(
                    values
                        .iter()
                        .copied()
                        .filter(|value| value.is_finite())
                        .take(MOST_FOR_RUNS),
                )
                .min(1.0),
            )
        };
        let columns = adding_up.map(|(_, values)| with_step(values)).collect();
        let is_known: hashbrown::HashSet<&usize> = known.iter().collect();
        Self {
            rows,
            columns,
            nodes: (0..rows.labels.len())
                .filter(|node| known.is_empty() || !is_known.contains(node))
                .collect(),
        }
    }

    fn size(&self, node: usize) -> f64 {
        self.columns[0].0[node]
    }

    /// In 64, 32, 16, 8 and so on, each is about the sum of the rest.
    fn is_geometric(&self) -> bool {
        let ratio = |[one, next]: &[usize; 2]| self.size(*one) / self.size(*next);
        let ratios: Vec<f64> = self.nodes.array_windows().take(5).map(ratio).collect();
        let is_steep = ratios[0].max(1.0 / ratios[0]) > 1.5;
        is_steep
            && ratios
                .iter()
                .all(|ratio| (ratio / ratios[0] - 1.0).abs() < 0.01)
    }

    /// A table that has one sum is likely to have more.
    fn next_sums(&self, has_sums: bool) -> Vec<usize> {
        if self.columns.is_empty() || self.nodes.len() < 4 || self.is_geometric() {
            return Vec::new();
        }
        let least = if has_sums {
            LEAST_EVIDENCE - 3.0
        } else {
            LEAST_EVIDENCE
        };

        let mut found = self.sum_of_all(least);
        if self.nodes.len() <= MOST_FOR_RUNS {
            let reversed: Vec<usize> = self.nodes.iter().rev().copied().collect();
            for order in [&self.nodes, &reversed] {
                found = found
                    .or_else(|| self.subtotals(order, least))
                    .or_else(|| self.block_of_groups(order, least));
            }
        }
        found
            .or_else(|| self.sum_of_a_subset(least))
            .unwrap_or_default()
    }

    /// How finely the `sums` match the `parts`. `spacing` is how far apart the sums lay that were tried, as a share of this one.
    fn bits(&self, sums: &[usize], parts: &[usize], spacing: f64) -> Option<f64> {
        let mut bits = 0.0;
        let mut shares = Vec::new();
        for (place, &(values, step)) in self.columns.iter().enumerate() {
            let [total, sum] =
                [sums, parts].map(|nodes| nodes.iter().map(|&node| values[node]).sum::<f64>());
            let gap = (total - sum).abs();
            let grain = common_grain(sums.iter().chain(parts).map(|&node| values[node]), step);
            let is_match = total > 0.0
                && gap
                    <= (0.5 * step * (parts.len() as f64).sqrt()).max(1e-9 * total)
                        + if parts.len() > 3 { 0.5 * step } else { 0.0 };
            // A column that is a multiple of another says nothing new.
            let share = values[parts[0]] / total;
            if !is_match && place == 0 {
                return None;
            } else if !is_match && !total.is_nan() {
                bits -= 4.0;
            } else if is_match
                && !shares
                    .iter()
                    .any(|other: &f64| (other - share).abs() < 1e-6)
            {
                let window = grain.max(2.0 * gap + step);
                bits += (spacing * total / window).log2().max(0.0);
                shares.push(share);
            }
        }
        Some(bits)
    }

    fn worth_of_name(&self, node: usize) -> f64 {
        let suits = |node: usize| {
            let label = self.rows.labels.get(node);
            has_word(label, GROUP_WORDS) || TotalName::of(label) > TotalName::No
        };
        let suiting = || {
            self.nodes
                .iter()
                .take(200)
                .filter(|&&node| suits(node))
                .count()
        };
        if suits(node) && 2 * suiting() < self.nodes.len().min(200) {
            WORTH_OF_A_NAME
        } else {
            0.0
        }
    }

    fn sum_of_all(&self, least: f64) -> Option<Vec<usize>> {
        let largest = *self
            .nodes
            .iter()
            .max_by(|&&one, &&other| self.size(one).total_cmp(&self.size(other)))?;
        let all: f64 = self.nodes.iter().map(|&node| self.size(node)).sum();
        let others = || {
            self.nodes
                .iter()
                .copied()
                .filter(|&node| node != largest)
                .collect::<Vec<_>>()
        };
        let is_near = (all / self.size(largest) - 2.0).abs() < 0.05;
        let bits = self
            .bits(&[largest], &is_near.then(others)?, 1.0)
            .unwrap_or(2.5);
        // Many tables start with their largest node, so the first place counts only over several parts.
        let is_at_an_end = self.nodes.last() == Some(&largest)
            || (self.nodes[0] == largest && self.nodes.len() > 5);
        let place = if is_at_an_end { WORTH_OF_AN_END } else { 0.0 };
        (bits + place + self.worth_of_name(largest) >= least).then(|| vec![largest])
    }

    /// Rows that are the sum of a run of rows just before them.
    fn subtotals(&self, order: &[usize], least: f64) -> Option<Vec<usize>> {
        let mut running = vec![0.0];
        for &node in order {
            running.push(running[running.len() - 1] + self.size(node).max(0.0));
        }
        let cost = (2.0 * order.len() as f64).log2();
        let mut alone = Vec::new();
        // Those whose runs follow each other from the first row on, which leaves chance no freedom.
        let (mut chain, mut chain_bits, mut chain_end) = (Vec::new(), 0.0, 0);
        for (place, &node) in order.iter().enumerate() {
            if let Some(bits) = order
                .get(chain_end..place)
                .filter(|run| {
                    !run.is_empty() && (running[place] - running[chain_end]) < 1.1 * self.size(node)
                })
                .and_then(|run| self.bits(&[node], run, 1.0 / run.len() as f64))
            {
                chain_bits += if place > chain_end + 1 {
                    bits + self.worth_of_name(node)
                } else {
                    0.0
                };
                chain.push(node);
                chain_end = place + 1;
            }
            let start = running.partition_point(|&sum| sum < running[place] - self.size(node));
            for run in [start.saturating_sub(1), start]
                .into_iter()
                .filter(|&start| start + 1 < place)
                .map(|start| &order[start..place])
            {
                let is_near = || {
                    (running[place] - running[place - run.len()] - self.size(node)).abs()
                        < 0.02 * self.size(node)
                };
                let bits = is_near()
                    .then(|| self.bits(&[node], run, 1.0 / run.len() as f64))
                    .flatten();
                alone.extend(
                    bits.filter(|bits| bits - cost + self.worth_of_name(node) >= least)
                        .map(|_| node),
                );
            }
        }
        if chain_end == order.len() && chain.len() > 1 && chain_bits >= least {
            return Some(chain);
        }
        Some(alone).filter(|found| !found.is_empty())
    }

    /// The first few rows share out all the others among them, as regions do with countries.
    fn block_of_groups(&self, order: &[usize], least: f64) -> Option<Vec<usize>> {
        let half = 0.5 * order.iter().map(|&node| self.size(node)).sum::<f64>();
        let mut sum = 0.0;
        let count = 1 + order.iter().position(|&node| {
            sum += self.size(node);
            sum >= 0.999 * half
        })?;
        let (groups, parts) = order.split_at(count);
        let bits = (count > 1 && 2 * count <= parts.len())
            .then(|| self.bits(groups, parts, 1.0 / count as f64))??;
        let names = groups
            .iter()
            .map(|&node| self.worth_of_name(node))
            .fold(f64::INFINITY, f64::min);
        (bits - 2.0 + names >= least).then(|| groups.to_vec())
    }

    fn sum_of_a_subset(&self, least: f64) -> Option<Vec<usize>> {
        let mut by_size = self
            .nodes
            .iter()
            .copied()
            .filter(|&node| self.size(node) > 0.0)
            .take(MOST_FOR_SUBSETS + 2)
            .collect::<Vec<_>>();
        by_size.sort_by(|&one, &other| self.size(other).total_cmp(&self.size(one)));
        let is_sum = |(place, &node): (usize, &usize)| {
            let smaller = &by_size[place + 1..];
            let needed = least + smaller.len() as f64 + (by_size.len() as f64).log2()
                - self.worth_of_name(node);
            let is_proof = |parts: &[usize]| {
                parts.len() > 1
                    && self
                        .bits(&[node], parts, 1.0)
                        .is_some_and(|bits| bits >= needed)
            };
            self.has_subset(self.size(node), smaller, &mut Vec::new(), &is_proof)
                .then(|| vec![node])
        };
        (by_size.len() <= MOST_FOR_SUBSETS + 1)
            .then(|| by_size.iter().enumerate().find_map(is_sum))?
    }

    /// Whether some of the `open` nodes, the largest first, come to what is `left` and pass the test with those `taken`.
    fn has_subset(
        &self,
        left: f64,
        open: &[usize],
        taken: &mut Vec<usize>,
        test: &dyn Fn(&[usize]) -> bool,
    ) -> bool {
        let slack = (0.5 * self.columns[0].1)
            .max(1e-9 * taken.first().map_or(0.0, |&node| self.size(node)));
        let Some((&next, rest)) = open.split_first().filter(|_| left > slack) else {
            return left.abs() <= slack && test(taken);
        };
        if open.iter().map(|&node| self.size(node)).sum::<f64>() < left - slack {
            return false;
        }
        taken.push(next);
        let is_found = self.has_subset(left - self.size(next), rest, taken, test);
        taken.pop();
        is_found || self.has_subset(left, rest, taken, test)
    }
}
