//! `verify`: compute everything again in a scratch folder, and compare it with the tree, which is only read.

mod committed;
mod compare;
mod equations;

use committed::{Committed, Review};
use compare::TOLERANCE;

use super::cache::Cache;
use super::compute::Outcome;
use super::manifest::{Manifest, Stored};
use super::task::{Conclusion, Task};
use super::tree::{MANIFEST, Tree};
use crate::feedback::{Failure, Result, bad_input, counted};
use crate::results::span;

const MOST_SHOWN: usize = 10;

#[derive(Default)]
struct Verdicts {
    text: String,
    /// The names of the parts that differ.
    differing: Vec<String>,
    unchecked: Vec<String>,
}

impl Task {
    pub fn verify(&self, strict: bool) -> Result<Conclusion> {
        let pipeline = &self.pipeline;
        let selection = self.selection()?;
        let tree = self.tree();
        if !tree.path("results").is_dir() {
            return Err(bad_input!(
                "there is no folder {} to verify; run the pipeline first, or name the tree with \
                 `--out`",
                tree.path("results").display()
            ));
        }
        // What is wrong with the files that all datasets share.
        let mut flaws = Vec::new();
        let stored = Manifest::load(&tree)?;
        match &stored {
            Stored::Sound(_) => {}
            Stored::Damaged(flaw) => flaws.push(flaw.clone()),
            Stored::Absent => flaws.push(format!("{MANIFEST} is missing")),
        }
        let manifest = stored.or_empty();

        let folder = tempfile::tempdir()
            .map_err(|error| Failure::writing(std::env::temp_dir().join("…"), error))?;
        let scratch = Tree {
            root: folder.path().to_owned(),
        };
        let cache = Cache {
            tree: &scratch,
            force: true,
        };
        let outcomes = self.compute(&cache, &manifest);
        self.check_years(&outcomes, &manifest)?;

        let committed = Committed::read(&tree, &manifest, selection);
        let mut verdicts = Verdicts::default();
        for outcome in &outcomes {
            verdicts.add_dataset(outcome, &committed.dataset(outcome, &scratch));
        }
        flaws.extend(committed.table_flaws(pipeline));
        if selection.is_everything() {
            flaws.extend(committed.changed_figures(pipeline));
        }
        if selection.is_everything() || !flaws.is_empty() {
            verdicts.add("manifest, figures and report", &flaws, "as recorded");
        }
        Ok(verdicts.conclude(strict))
    }
}

impl Verdicts {
    fn add_dataset(&mut self, outcome: &Outcome, review: &Review) {
        let name = &outcome.dataset.name;
        let differences = &review.differences;
        if let Some(why) = &outcome.unavailable {
            self.unchecked.push(name.clone());
            return self.add(name, differences, &format!("not checked: {why}"));
        }
        let count = counted(outcome.years.len(), "year");
        let years = span(outcome.years.keys().copied());
        self.add(name, differences, &format!("reproduced ({count}: {years})"));
        for (program, rows) in &review.held {
            let rows: Vec<&str> = rows.iter().map(String::as_str).collect();
            self.text += &format!(
                "  held to their checksums alone, since {program} made them in another way: the rows of {}\n",
                rows.join(", ")
            );
        }
    }

    fn add(&mut self, name: &str, differences: &[String], if_none: &str) {
        if differences.is_empty() {
            self.text += &format!("{name}: {if_none}\n");
            return;
        }
        self.differing.push(name.to_owned());
        self.text += &format!("{name}: differs\n");
        for difference in differences.iter().take(MOST_SHOWN) {
            self.text += &format!("  {difference}\n");
        }
        if differences.len() > MOST_SHOWN {
            self.text += &format!("  and {} more\n", differences.len() - MOST_SHOWN);
        }
    }

    fn conclude(mut self, strict: bool) -> Conclusion {
        self.text += &format!(
            "Numbers are compared to a relative {TOLERANCE:e}, and the multipliers are put into \
             the paper's equations.\n"
        );
        let mut failures = Vec::new();
        if !self.differing.is_empty() {
            failures.push(Failure::Work(format!(
                "differences in: {}",
                self.differing.join("; ")
            )));
        }
        if strict && !self.unchecked.is_empty() {
            failures.push(Failure::Work(format!(
                "not checked, which `--strict` does not allow: {}",
                self.unchecked.join(", ")
            )));
        }
        Conclusion {
            text: self.text,
            failures,
        }
    }
}
