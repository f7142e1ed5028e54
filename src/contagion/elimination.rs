//! The spectral radius of a sparse group of banks by bisection, for when a power iteration is too slow, as on a long ring.
//!
//! A number σ lies above the radius of A exactly if Gaussian elimination on I − A/σ meets only positive pivots. Entries
//! are kept as logarithms, since products along a ring leave the range of floating-point numbers.

use std::collections::{BTreeMap, BTreeSet};

/// The most updates of an entry that one elimination may take.
const MOST_UPDATES: usize = 2_000_000;
const ACCURACY: f64 = 1e-12;

/// A positive entry of the matrix.
pub(super) struct Entry {
    pub row: usize,
    pub column: usize,
    pub value: f64,
}

/// Adds the path through the eliminated bank, `into` it and `out_of` it, to the entry `sum`. All are places in a list.
struct Update {
    sum: usize,
    into: usize,
    out_of: usize,
}

/// The elimination of one bank.
struct Step {
    /// The place of its diagonal entry, if it has one by then.
    diagonal: Option<usize>,
    updates: Vec<Update>,
}

/// The entries that elimination has not reached yet, each with its place.
struct Pattern {
    rows: Vec<BTreeMap<usize, usize>>,
    columns: Vec<BTreeMap<usize, usize>>,
    places: usize,
}

impl Pattern {
    /// An entry that is not there yet gets the next place.
    fn place(&mut self, row: usize, column: usize) -> usize {
        let place = *self.rows[row].entry(column).or_insert(self.places);
        if place == self.places {
            self.columns[column].insert(row, place);
            self.places += 1;
        }
        place
    }

    /// How many updates it takes to eliminate a bank.
    fn cost(&self, bank: usize) -> usize {
        self.rows[bank].len() * self.columns[bank].len()
    }

    fn eliminate(&mut self, bank: usize) -> Step {
        let diagonal = self.rows[bank].remove(&bank);
        self.columns[bank].remove(&bank);
        let leaving = std::mem::take(&mut self.rows[bank]);
        let arriving = std::mem::take(&mut self.columns[bank]);
        for &column in leaving.keys() {
            self.columns[column].remove(&bank);
        }
        let mut updates = Vec::new();
        for (&row, &into) in &arriving {
            self.rows[row].remove(&bank);
            for (&column, &out_of) in &leaving {
                updates.push(Update {
                    sum: self.place(row, column),
                    into,
                    out_of,
                });
            }
        }
        Step { diagonal, updates }
    }
}

struct Plan {
    steps: Vec<Step>,
    places: usize,
}

impl Plan {
    /// The cheapest banks go first. `None` if the matrix is too dense.
    fn new(banks: usize, entries: &[Entry]) -> Option<Self> {
        let mut pattern = Pattern {
            rows: vec![BTreeMap::new(); banks],
            columns: vec![BTreeMap::new(); banks],
            places: 0,
        };
        for entry in entries {
            pattern.place(entry.row, entry.column);
        }
        let mut waiting: BTreeSet<(usize, usize)> =
            (0..banks).map(|bank| (pattern.cost(bank), bank)).collect();
        let mut steps = Vec::new();
        let mut updates = 0;
        while let Some((listed_cost, bank)) = waiting.pop_first() {
            let cost = pattern.cost(bank);
            if cost > listed_cost {
                waiting.insert((cost, bank));
                continue;
            }
            updates += cost;
            if updates > MOST_UPDATES {
                return None;
            }
            steps.push(pattern.eliminate(bank));
        }
        Some(Self {
            steps,
            places: pattern.places,
        })
    }

    fn is_above_radius(&self, entries: &[Entry], log_guess: f64) -> bool {
        let mut logs: Vec<f64> = entries
            .iter()
            .map(|entry| entry.value.ln() - log_guess)
            .collect();
        logs.resize(self.places, f64::NEG_INFINITY);
        for step in &self.steps {
            let pivot = step.diagonal.map_or(1.0, |place| -logs[place].exp_m1());
            if pivot <= 0.0 {
                return false;
            }
            let log_pivot = pivot.ln();
            for update in &step.updates {
                logs[update.sum] = log_of_sum(
                    logs[update.sum],
                    logs[update.into] + logs[update.out_of] - log_pivot,
                );
            }
        }
        true
    }
}

fn log_of_sum(one: f64, other: f64) -> f64 {
    one.max(other) + (-(one - other).abs()).exp().ln_1p()
}

/// The radius, which is known to lie between `low` and `high`. Each pair stands at most once among `entries`.
pub(super) fn radius(banks: usize, entries: &[Entry], low: f64, high: f64) -> Option<f64> {
    let plan = Plan::new(banks, entries)?;
    let mut log_low = low.max(f64::MIN_POSITIVE).ln();
    let mut log_high = high.min(f64::MAX).ln();
    while log_high - log_low > ACCURACY {
        let middle = (log_low + log_high) / 2.0;
        if plan.is_above_radius(entries, middle) {
            log_high = middle;
        } else {
            log_low = middle;
        }
    }
    Some(((log_low + log_high) / 2.0).exp())
}
