//! A pair or a node that stands more than once. The refusal says in which columns its rows differ.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use hashbrown::{HashMap, HashSet};
use rayon::prelude::*;

use super::other_columns::OUTWARD;
use crate::feedback::{Result, Setting, counted, quoted};
use crate::numeric::sort_words;
use crate::read::cell::{folded_hash, has_word, is_number, is_year, ranks_of_periods};
use crate::read::choices::Repeats;
use crate::read::contents::NodeRows;
use crate::read::header::role::{DATE, Holds, NODE, SOURCE, TARGET, WEIGHT, YEAR};
use crate::read::options::Purpose;
use crate::read::plan::Plan;
use crate::read::row::RowBuffer;
use crate::read::table::Table;

/// The advice is from the rows of this many of them.
const MOST_EXAMPLES: usize = 200;
const MOST_CELLS: usize = 1_000_000;

#[derive(Default)]
pub(crate) struct RepeatedPairs {
    count: usize,
    has_unequal: bool,
    /// The first by their labels, so that the message does not depend on the order of a hash table.
    examples: BTreeSet<Vec<String>>,
}

impl RepeatedPairs {
    pub fn add(&mut self, table: &Table, ends: [&str; 2], are_equal: bool) {
        let options = &table.options;
        let counts_once =
            options.repeats == Some(Repeats::Once) || options.task.purpose == Purpose::Distances;
        if (are_equal && counts_once) || ends.iter().any(|end| table.excludes(end)) {
            return;
        }
        self.count += 1;
        self.has_unequal |= !are_equal;
        if self.examples.len() < MOST_EXAMPLES
            || self
                .examples
                .last()
                .is_some_and(|last| ends[..].iter().copied().lt(last.iter().map(String::as_str)))
        {
            self.examples.insert(ends.map(String::from).to_vec());
        }
        if self.examples.len() > MOST_EXAMPLES {
            self.examples.pop_last();
        }
    }

    pub fn check(&self, table: &Table, plan: &Plan) -> Result<()> {
        let Some(first) = self.examples.first() else {
            return Ok(());
        };
        let options = &table.options;
        let columns = [SOURCE, TARGET].map(|role| plan.column(&role));
        let rows = Repeating::look_up(table, plan, &columns, &self.examples)?;
        let [sum, once] = ["sum", "once"].map(|how| options.setting("repeats", how));
        let differing = rows.differing_columns();
        let mut cures = Vec::new();
        if !self.has_unequal {
            cures.push(format!("{once} counts each amount once"));
        }
        let shared_end = first
            .iter()
            .find(|end| self.count > 2 && self.examples.iter().all(|ends| ends.contains(end)));
        cures.extend(shared_end.map(|end| {
            format!(
                "{} leaves out the node that all of them share",
                options.exclude_setting(&[end])
            )
        }));
        cures.extend(
            rows.conditions()
                .filter(|_| shared_end.is_none())
                .map(|conditions| format!("{conditions} keeps one kind")),
        );
        // The same amount under several codes is one amount, again and again.
        let is_one_amount = !self.has_unequal && self.count > 2 && !differing.is_empty();
        if !is_one_amount && options.task.purpose != Purpose::Distances {
            cures.push(format!("{sum} adds them up, if they are parts of one sum"));
        }
        if cures.is_empty() {
            cures.push("keep one row of each".to_owned());
        }
        let finding = format!(
            "{} more than once, such as from {} to {}{}; {}",
            if self.count == 1 {
                "a pair stands".to_owned()
            } else {
                format!("{} stand", counted(self.count, "pair"))
            },
            quoted(&first[0]),
            quoted(&first[1]),
            rows.described(&differing),
            cures.join("; ")
        );
        table.refuse(None, finding);
        Ok(())
    }
}

/// For the rows of a table of nodes or of a matrix, which have these `labels` in this `column`.
pub(crate) fn refuse_repeated_rows(
    table: &Table,
    plan: &Plan,
    column: usize,
    labels: &[String],
) -> Result<()> {
    let examples = labels
        .iter()
        .take(MOST_EXAMPLES)
        .map(|label| vec![label.clone()])
        .collect();
    let rows = Repeating::look_up(table, plan, &[column], &examples)?;
    let own = rows
        .groups
        .iter()
        .find(|group| group.len() > 1)
        .map_or(&[][..], Vec::as_slice);
    let (label, places) = match own {
        [first, second, ..] => (second.row().get(column), Some((first, second.line))),
        _ => (labels[0].as_str(), None),
    };
    let mut cures = vec!["merge the rows, or rename one".to_owned()];
    if places.is_some_and(|(first, _)| first.row().get(column) != label) {
        cures.push(format!(
            "{} keeps the spellings apart",
            table.options.setting("labels", "exact")
        ));
    }
    cures.extend(
        rows.conditions()
            .map(|conditions| format!("{conditions} keeps one kind")),
    );
    let place = places.map_or("another row".to_owned(), |(first, _)| {
        table.place(first.line)
    });
    let finding = format!(
        "{} already stands in {place}{}; {}",
        quoted(label),
        rows.described(&rows.differing_columns()),
        cures.join("; ")
    );
    table.refuse(places.map(|(_, line)| line), finding);
    Ok(())
}

/// Sorting hashes stays fast at ten million nodes, where a hash table misses the cache on every one.
pub(super) fn check_nodes(table: &Table, plan: &Plan, rows: &NodeRows) -> Result<()> {
    let matching = table.options.labels;
    let labels = &rows.labels;
    let hash = |node: usize| folded_hash(labels.get(node));
    let mut hashes: Vec<u64> = (0..labels.len())
        .into_par_iter()
        .with_min_len(1 << 14)
        .map(hash)
        .collect();
    sort_words(&mut hashes);
    let shared: HashSet<u64> = hashes
        .array_windows()
        .filter(|[one, next]| one == next)
        .map(|[one, _]| *one)
        .collect();
    if shared.is_empty() {
        return Ok(());
    }
    let mut seen = HashSet::new();
    let suspects = (0..labels.len())
        .filter(|&node| shared.contains(&hash(node)))
        .map(|node| labels.get(node));
    let repeated: Vec<String> = suspects
        .filter(|label| !seen.insert(matching.key(label)))
        .map(String::from)
        .collect();
    match repeated[..] {
        [] => Ok(()),
        _ => refuse_repeated_rows(table, plan, plan.column(&NODE), &repeated),
    }
}

/// The rows of some things that repeat, a group for each.
struct Repeating<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    groups: Vec<Vec<RowBuffer>>,
}

impl<'a> Repeating<'a> {
    fn look_up(
        table: &'a Table,
        plan: &'a Plan,
        columns: &[usize],
        examples: &BTreeSet<Vec<String>>,
    ) -> Result<Self> {
        let key = |label: &str| {
            table
                .options
                .labels
                .key(table.unguarded(label))
                .into_owned()
        };
        let wanted: HashSet<Vec<String>> = examples
            .iter()
            .map(|labels| labels.iter().map(|label| key(label)).collect())
            .collect();
        let firsts: HashSet<&String> = wanted.iter().map(|labels| &labels[0]).collect();
        let periods: Vec<usize> = [YEAR, DATE]
            .iter()
            .filter_map(|role| plan.find(role))
            .filter(|_| table.options.task.has_periods)
            .collect();
        let mut groups: BTreeMap<Vec<String>, Vec<RowBuffer>> = BTreeMap::new();
        let mut cells = 0;
        table.look_up(plan, |row| {
            if firsts.contains(&key(row.get(columns[0]))) {
                let mut labels: Vec<String> =
                    columns.iter().map(|&column| key(row.get(column))).collect();
                if wanted.contains(&labels) {
                    labels.extend(periods.iter().map(|&column| row.get(column).to_owned()));
                    groups
                        .entry(labels)
                        .or_default()
                        .push(RowBuffer::copy_of(row));
                    cells += row.len();
                }
            }
            Ok(cells < MOST_CELLS)
        })?;
        Ok(Self {
            table,
            plan,
            groups: groups
                .into_values()
                .filter(|group| group.len() > 1)
                .collect(),
        })
    }

    fn differing_columns(&self) -> Vec<usize> {
        let plan = self.plan;
        let of_periods = plan.columns_holding(Holds::Periods);
        let differs = |&column: &usize| {
            self.groups.iter().any(|rows| {
                rows.iter()
                    .any(|row| row.row().get(column) != rows[0].row().get(column))
            })
        };
        plan.free_columns()
            .chain(of_periods)
            .filter(differs)
            .collect()
    }

    fn described(&self, differing: &[usize]) -> String {
        let names: Vec<String> = differing
            .iter()
            .take(8)
            .map(|&column| self.plan.shown(column))
            .collect();
        if names.is_empty() {
            String::new()
        } else {
            format!(", in rows that differ in {}", names.join(", "))
        }
    }

    /// Those that leave one row of each group, if there are any that lose hardly a group.
    fn conditions(&self) -> Option<String> {
        let mut groups: Vec<Vec<&RowBuffer>> = self
            .groups
            .iter()
            .map(|rows| rows.iter().collect())
            .collect();
        let mut columns = self.differing_columns();
        columns.sort_by_cached_key(|&column| {
            self.groups
                .iter()
                .flatten()
                .map(|row| row.row().get(column))
                .collect::<HashSet<_>>()
                .len()
        });
        let mut conditions = Vec::new();
        for column in columns {
            let differs = |rows: &Vec<&RowBuffer>| {
                rows.iter()
                    .any(|row| row.row().get(column) != rows[0].row().get(column))
            };
            let Some((value, covered)) = self
                .best_value(&groups, column)
                .filter(|_| groups.iter().any(differs))
            else {
                continue;
            };
            if 3 * covered >= 2 * self.groups.len() {
                groups
                    .iter_mut()
                    .for_each(|rows| rows.retain(|row| row.row().get(column) == value));
                conditions.push((self.plan.handle(column), value));
            }
        }
        let settings: Vec<Setting> = conditions
            .iter()
            .map(|(column, value)| Setting::Where { column, value })
            .collect();
        let is_cure = !settings.is_empty() && groups.iter().all(|rows| rows.len() < 2);
        is_cure.then(|| self.table.options.task.wording.of(&settings))
    }

    /// The one that most groups have, with their number. Among equals it is the latest period, the exports, or else the heaviest, which
    /// is the total if there is one.
    fn best_value<'r>(
        &self,
        groups: &[Vec<&'r RowBuffer>],
        column: usize,
    ) -> Option<(&'r str, usize)> {
        let weight = self.plan.column(&WEIGHT);
        let mut tallies: HashMap<&str, (HashSet<usize>, f64)> = HashMap::new();
        for (group, rows) in groups.iter().enumerate() {
            for row in rows.iter().map(|row| row.row()) {
                let tally = tallies.entry(row.get(column)).or_default();
                tally.0.insert(group);
                tally.1 += row.get(weight).parse().unwrap_or(0.0);
            }
        }
        let values: Vec<&str> = tallies.keys().copied().collect();
        let are_codes = values.iter().all(|value| is_number(value))
            && !values
                .iter()
                .all(|value| value.get(..4).is_some_and(is_year));
        let ranks = ranks_of_periods(&values)
            .ok()
            .filter(|_| !are_codes)
            .unwrap_or(vec![0; values.len()]);
        let merit = |(value, rank): &(&'r str, usize)| {
            (
                tallies[value].0.len(),
                *rank,
                has_word(value, OUTWARD),
                tallies[value].1.abs().to_bits(),
                Reverse(*value),
            )
        };
        let (best, _) = values.into_iter().zip(ranks).max_by_key(merit)?;
        Some((best, tallies[best].0.len()))
    }
}
