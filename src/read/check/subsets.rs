//! Finding the columns of a sparse table that are sums of others, by the numbers alone.
//!
//! It is a subset-sum search over all rows at once. A match counts only if its `evidence` shows it to be far too exact
//! for chance.

use std::collections::BTreeMap;

use hashbrown::{HashMap, HashSet};

use super::evidence::{Evidence, MatchedRow, Trial, step_of};
use super::least_squares;
use crate::network::Labels;
use crate::numeric::{Partner, Rows};
use crate::read::cell::TotalName;

/// Only the largest columns are tried.
const MOST_CANDIDATES: usize = 300;
/// The cells that the search may visit before it gives up, counted from its last find.
const BUDGET: usize = 3_000_000;
/// A table that has sums is searched for longer: a column with so few possible parts may take this many cells.
const FEW_PARTS: usize = 32;
const LONG_SEARCH: usize = 20_000_000;
const LEAST_EVIDENCE: f64 = 14.0;
/// A table that has one sum is likely to have more.
const LEAST_FURTHER_EVIDENCE: f64 = 4.0;

pub(super) struct Cell {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

pub(super) struct Sum {
    pub column: usize,
    /// If there is only one, either of the two may be the copy.
    pub parts: Vec<usize>,
}

/// Each pair of a row and a column stands once among the cells, with a positive value.
pub(super) struct SparseTable<'a> {
    pub cells: Vec<Cell>,
    /// The columns' labels.
    pub labels: &'a Labels,
    /// Per row, the column of the same node, of which it says nothing.
    pub owners: Vec<usize>,
    /// Whether sums have been found in it, and taken out.
    pub had_sums: bool,
}

#[derive(Clone, Copy, PartialEq)]
enum Fit {
    Exact,
    /// Publishers round each figure by itself.
    Rounded,
    /// And leave a few out.
    MostRows,
}

struct Finder<'a> {
    table: &'a SparseTable<'a>,
    /// Each column's rows and values, and each row's columns and values.
    columns: Rows<Partner>,
    rows: Rows<Partner>,
    sizes: Vec<f64>,
    /// How many columns have a cell.
    filled: usize,
    /// The power of ten of which all values are multiples, or 0.
    step: f64,
    work: usize,
}

struct Match {
    sum: Sum,
    evidence: Evidence,
}

/// The largest first.
pub(super) fn find_sums(table: &SparseTable) -> Vec<Sum> {
    let mut finder = Finder::new(table);
    let mut candidates: Vec<usize> = (0..table.labels.len())
        .filter(|&column| finder.columns.of(column).len() > 1)
        .collect();
    candidates.sort_by(|&one, &other| finder.sizes[other].total_cmp(&finder.sizes[one]));
    candidates.truncate(MOST_CANDIDATES);

    let mut matches = Vec::new();
    for &column in &candidates {
        if finder.work
            > if table.had_sums {
                4 * LONG_SEARCH
            } else {
                BUDGET
            }
        {
            break;
        }
        if let Some(found) = finder.best_match(column) {
            finder.work = 0;
            matches.push(found);
        }
    }
    if !has_sums(table, &matches, candidates.len()) {
        return Vec::new();
    }
    matches.retain(|found| found.evidence.all() >= LEAST_FURTHER_EVIDENCE);
    matches.into_iter().map(|found| found.sum).collect()
}

/// Whether one match is beyond doubt, or several are together. `tried` is the number of columns that could have matched.
fn has_sums(table: &SparseTable, matches: &[Match], tried: usize) -> bool {
    let mut joint_evidence = 0.0;
    for Match { sum, evidence } in matches {
        if sum.parts.len() == 1 || evidence.of_sums < LEAST_FURTHER_EVIDENCE {
            continue;
        }
        if evidence.all() >= LEAST_EVIDENCE
            || TotalName::of(table.labels.get(sum.column)) > TotalName::No
        {
            return true;
        }
        joint_evidence += (evidence.all() - (tried as f64).log2()).max(0.0);
    }
    joint_evidence >= LEAST_EVIDENCE
}

impl<'a> Finder<'a> {
    fn new(table: &'a SparseTable) -> Self {
        let cells = &table.cells;
        let columns = table.labels.len();
        let rows = cells.iter().map(|cell| cell.row + 1).max().unwrap_or(0);
        let mut sizes = vec![0.0; columns];
        for cell in cells {
            sizes[cell.column] += cell.value;
        }
        let step = step_of(cells.iter().map(|cell| cell.value));
        let by_column = |cell: &Cell| (cell.column, Partner::new(cell.row, cell.value));
        let by_row = |cell: &Cell| (cell.row, Partner::new(cell.column, cell.value));
        Self {
            table,
            columns: Rows::new(columns, cells.iter().map(by_column)),
            rows: Rows::new(rows, cells.iter().map(by_row)),
            filled: sizes.iter().filter(|size| **size > 0.0).count(),
            sizes,
            step,
            work: 0,
        }
    }

    fn best_match(&mut self, column: usize) -> Option<Match> {
        for fit in [Fit::Exact, Fit::Rounded, Fit::MostRows] {
            let mut search = Search::new(self, column, fit);
            let mut parts = search.run();
            if parts.is_none() && search.is_spent() {
                self.work += search.work;
                search = Search::new(self, column, fit);
                search.leave_out_unlikely_parts();
                parts = search.run();
            }
            let found = parts.map(|parts| Match {
                evidence: search.evidence(&parts),
                sum: Sum { column, parts },
            });
            self.work += search.work;
            if found.is_some() {
                return found;
            }
        }
        None
    }
}

/// One row of the column that is tried.
#[derive(Clone, Copy)]
struct Balance {
    total: f64,
    tolerance: f64,
    /// What the parts that are taken leave of the total.
    left: f64,
    /// What the parts that are not decided yet could still give.
    open: f64,
}

impl Balance {
    fn is_missed(&self) -> bool {
        self.left < -self.tolerance || self.left - self.open > self.tolerance
    }
}

struct Search<'a> {
    finder: &'a Finder<'a>,
    column: usize,
    fit: Fit,
    /// By row.
    balances: HashMap<usize, Balance>,
    /// The columns that fit under the total, the largest first.
    parts: Vec<usize>,
    misses: usize,
    work: usize,
    most_work: usize,
}

impl<'a> Search<'a> {
    fn new(finder: &'a Finder, column: usize, fit: Fit) -> Self {
        let mut search = Self {
            finder,
            column,
            fit,
            balances: HashMap::new(),
            parts: Vec::new(),
            misses: 0,
            work: 0,
            most_work: 0,
        };
        let mut neighbours = HashSet::new();
        for cell in search.cells_of(column) {
            let row = finder.rows.of(cell.number());
            let rounding = 0.5 * finder.step * (1.0 + (row.len() as f64).sqrt());
            let total = cell.value();
            let balance = Balance {
                total,
                tolerance: match fit {
                    Fit::Exact => 1e-7 * total,
                    Fit::Rounded | Fit::MostRows => rounding + 0.002 * total,
                },
                left: total,
                open: 0.0,
            };
            search.balances.insert(cell.number(), balance);
            neighbours.extend(row.iter().map(|other| other.number()));
            search.work += row.len();
        }
        search.misses = search
            .balances
            .values()
            .filter(|row| row.is_missed())
            .count();
        search.parts = neighbours
            .into_iter()
            .filter(|&other| other != column && search.fits_under(other))
            .collect();
        // Of two equal totals, each is to be found as the sum of its parts, and not as a copy of the other.
        let rank = |part: &usize| {
            let size = finder.sizes[*part];
            (size < 0.995 * finder.sizes[column], size.to_bits(), *part)
        };
        search
            .parts
            .sort_by_key(|part| std::cmp::Reverse(rank(part)));
        for place in 0..search.parts.len() {
            search.shift(place, 0.0, 1.0);
        }
        search.most_work = 8 * search.work + 5_000;
        if finder.table.had_sums && fit == Fit::Exact && search.parts.len() <= FEW_PARTS {
            search.most_work += LONG_SEARCH;
        }
        search
    }

    fn is_spent(&self) -> bool {
        self.work >= self.most_work
    }

    /// Least squares says little of the smallest parts, so those are left to the search.
    fn leave_out_unlikely_parts(&mut self) {
        let mut rows: Vec<usize> = self.balances.keys().copied().collect();
        rows.sort_unstable();
        let scaled = |cell: &Partner| {
            let row = rows.binary_search(&cell.number()).ok()?;
            Some(Partner::new(
                row,
                cell.value() / self.balances[&cell.number()].total,
            ))
        };
        let mut columns: Vec<Vec<Partner>> = Vec::new();
        for &part in &self.parts {
            columns.push(self.cells_of(part).filter_map(scaled).collect());
        }
        let shares = least_squares::shares(rows.len(), &columns);
        let sizes = &self.finder.sizes;
        for place in (0..self.parts.len()).rev() {
            if shares[place] < 0.15 && sizes[self.parts[place]] > 0.01 * sizes[self.column] {
                self.shift(place, 0.0, -1.0);
                self.parts.remove(place);
            }
        }
        self.work += 3 * self.most_work;
        self.most_work *= 12;
    }

    fn cells_of(&self, column: usize) -> impl Iterator<Item = &'a Partner> + use<'a> {
        let owners = &self.finder.table.owners;
        let tried = self.column;
        let cells = self.finder.columns.of(column).iter();
        cells.filter(move |cell| owners.get(cell.number()) != Some(&tried))
    }

    fn allowed_misses(&self, rows: usize) -> usize {
        if self.fit == Fit::MostRows {
            rows / 10
        } else {
            0
        }
    }

    fn fits_under(&self, column: usize) -> bool {
        let is_too_large = |cell: &&Partner| {
            let row = self.balances.get(&cell.number());
            row.is_none_or(|row| cell.value() > row.total + row.tolerance)
        };
        let allowed = self.allowed_misses(self.finder.columns.of(column).len());
        self.cells_of(column)
            .filter(is_too_large)
            .nth(allowed)
            .is_none()
    }

    /// Adds a part's cells, this many times, to what is left and to what is open.
    fn shift(&mut self, place: usize, left: f64, open: f64) {
        for cell in self.cells_of(self.parts[place]) {
            self.work += 1;
            if let Some(row) = self.balances.get_mut(&cell.number()) {
                self.misses -= usize::from(row.is_missed());
                row.left += left * cell.value();
                row.open += open * cell.value();
                self.misses += usize::from(row.is_missed());
            }
        }
    }

    /// Depth first: each part is taken, and left out only if that leads nowhere.
    fn run(&mut self) -> Option<Vec<usize>> {
        let allowed = self.allowed_misses(self.balances.len());
        let mut is_taken: Vec<bool> = Vec::new();
        while !self.is_spent() {
            if self.misses > allowed {
                while !is_taken.pop()? {
                    self.shift(is_taken.len(), 0.0, 1.0);
                }
                self.shift(is_taken.len(), 1.0, 0.0);
                is_taken.push(false);
            } else if is_taken.len() < self.parts.len() {
                self.shift(is_taken.len(), -1.0, -1.0);
                is_taken.push(true);
            } else {
                let taken = self.parts.iter().zip(is_taken).filter(|(_, is)| *is);
                let parts: Vec<usize> = taken.map(|(part, _)| *part).collect();
                return (!parts.is_empty()).then_some(parts);
            }
        }
        None
    }

    fn evidence(&self, parts: &[usize]) -> Evidence {
        let mut rows = BTreeMap::new();
        for (&number, row) in &self.balances {
            let matched = MatchedRow {
                total: row.total,
                tolerance: row.tolerance,
                is_missed: row.is_missed(),
                terms: Vec::new(),
                largest_part: 0.0,
            };
            rows.insert(number, matched);
        }
        for &part in parts {
            for cell in self.cells_of(part) {
                let Some(row) = rows.get_mut(&cell.number()) else {
                    continue;
                };
                row.terms.push(cell.value());
                if part == parts[0] {
                    row.largest_part = cell.value();
                }
            }
        }
        let trial = Trial {
            rows: rows.into_values().collect(),
            parts: parts.len(),
            other_columns: self.finder.filled - 1,
            step: self.finder.step,
            is_named_like_a_sum: TotalName::of(self.finder.table.labels.get(self.column))
                > TotalName::No,
        };
        trial.evidence()
    }
}
