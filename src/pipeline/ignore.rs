//! Which of a dataset's own tables belong in git.

use super::config::Dataset;
use super::tree::{Tree, prefix_of};
use crate::feedback::Result;

/// Keeps a dataset's per-node tables out of git, but for those of these years. Returns the file of rules with its
/// checksum, unless the user keeps one of their own.
pub(super) fn write_ignore_rules(
    tree: &Tree,
    dataset: &Dataset,
    years: &[i32],
) -> Result<Option<(String, String)>> {
    let folder = format!("results/{}", dataset.name);
    if !dataset.has_snapshots() {
        return tree.ignore_in(&folder, if dataset.is_licensed() { "*.csv\n" } else { "" });
    }
    let mut rules = String::new();
    for &direction in dataset.directions() {
        let stem = format!("{}nodes", prefix_of(direction));
        rules += &format!("{stem}-*.csv\n");
        if dataset.commits_nodes() {
            for year in years {
                rules += &format!("!{stem}-{year}.csv\n");
            }
        }
    }
    tree.ignore_in(&folder, &rules)
}
