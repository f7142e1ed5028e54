//! Naming the nodes that a refusal is about.

use crate::feedback::{all_quoted, counted};
use crate::read::choices::TotalRows;
use crate::read::table::Table;

pub(super) const MOST_NAMED: usize = 40;

pub(super) fn named(labels: &[impl AsRef<str>]) -> String {
    let first = all_quoted(labels.iter().take(MOST_NAMED));
    match labels.len().saturating_sub(MOST_NAMED) {
        0 => first,
        others => format!("{first}, and {}", counted(others, "other")),
    }
}

/// For the nodes that seem to be sums of others, and are not plainly the total of all. They go under `totals drop`.
pub(super) fn refuse_sums(table: &Table, line: Option<u64>, labels: &[&str]) {
    let options = &table.options;
    let mut labels = labels.to_vec();
    labels.sort_unstable();
    labels.dedup();
    let [keep, drop] = ["keep", "drop"].map(|choice| options.setting("totals", choice));
    if labels.is_empty() {
        return;
    }
    if options.totals == Some(TotalRows::Drop) {
        return table.note(format!("left out as totals: {}", named(&labels)));
    }
    let by_name = options.exclude_setting(if labels.len() > 4 {
        &["LABEL"]
    } else {
        &labels
    });
    let finding = format!(
        "by the name or by the amounts, these are sums of other nodes: {}; give \
         {drop} or {by_name} to leave them out, or {keep} if they are nodes",
        named(&labels)
    );
    table.refuse(line, finding);
}
