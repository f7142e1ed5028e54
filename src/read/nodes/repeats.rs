//! A node that stands twice.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashSet};
use rayon::prelude::*;

use super::rows::NodeRows;
use crate::failure::{Result, quoted};
use crate::read::cell::composed;
use crate::read::table::Table;
use crate::sort::sort_words;

/// Sorting hashes stays fast at ten million nodes, where a hash table misses the cache on every one.
pub(super) fn check(table: &Table, rows: &NodeRows) -> Result<()> {
    let labels = &rows.labels;
    let hasher = DefaultHashBuilder::default();
    let hash = |node: usize| hasher.hash_one(composed(labels.get(node)));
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
    let mut first_lines = HashMap::new();
    for node in (0..labels.len()).filter(|&node| shared.contains(&hash(node))) {
        let Some(first) = first_lines.insert(composed(labels.get(node)), rows.lines[node]) else {
            continue;
        };
        let message = format!(
            "node {} already stands in {}; merge the rows, rename one, or keep one kind with {}",
            quoted(labels.get(node)),
            table.place(first),
            table.options.where_setting("COLUMN", "VALUE")
        );
        return Err(table.error_at(rows.lines[node], message));
    }
    Ok(())
}
