//! Files that hold the same pair in the same year are parts of a sum, or two releases of that year.

use std::collections::{BTreeMap, HashMap};
use std::path::Path;

use crate::feedback::{Result, bad_input, counted};
use crate::read::{Flows, ReadOptions, Repeats};

/// Fewer pairs than this can agree by chance.
const PAIRS_OF_A_COPY: usize = 5;

/// What two files have in common in one year.
#[derive(Default)]
struct Overlap {
    pairs: usize,
    /// Those of them that have one weight in both.
    equal_pairs: usize,
}

/// Trades and counted rows are parts by their nature, so only a copy of them is refused.
pub(super) fn check(
    options: &ReadOptions,
    are_trades: bool,
    files: &[&Path],
    parts: &[Flows],
) -> Result<()> {
    if options.repeats == Some(Repeats::Sum) {
        return Ok(());
    }
    let are_parts = are_trades || options.count_rows;
    for ((year, [earlier, later]), overlap) in overlaps(options, parts) {
        let fewer = parts[earlier].years[&year]
            .len()
            .min(parts[later].years[&year].len());
        let is_copy = overlap.pairs >= PAIRS_OF_A_COPY && 10 * overlap.equal_pairs > 9 * fewer;
        if is_copy || !are_parts {
            return Err(bad_input!(
                "{} and {} both hold {} of {year}; keep that year in one file, or give {} if they are parts of a sum",
                files[earlier].display(),
                files[later].display(),
                counted(overlap.pairs, "pair"),
                options.setting("repeats", "sum")
            ));
        }
    }
    Ok(())
}

/// By the year, and the places of the two files.
fn overlaps(options: &ReadOptions, parts: &[Flows]) -> BTreeMap<(i32, [usize; 2]), Overlap> {
    let has_rival = |year: i32| {
        parts
            .iter()
            .filter(|part| part.years.contains_key(&year))
            .count()
            > 1
    };
    let mut overlaps: BTreeMap<_, Overlap> = BTreeMap::new();
    let mut last_seen = HashMap::new();
    for (later, part) in parts.iter().enumerate() {
        let key = |node: u32| options.labels.key(part.labels.get(node as usize));
        for (&year, flows) in part.years.iter().filter(|(year, _)| has_rival(**year)) {
            for flow in flows {
                let pair = (year, key(flow.source), key(flow.target));
                if let Some((earlier, weight)) = last_seen.insert(pair, (later, flow.weight)) {
                    let overlap = overlaps.entry((year, [earlier, later])).or_default();
                    overlap.pairs += 1;
                    overlap.equal_pairs += usize::from(weight == flow.weight);
                }
            }
        }
    }
    overlaps
}
