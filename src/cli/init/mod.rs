//! `reweave init`

use std::path::{Path, PathBuf};

use crate::feedback::{Result, bad_input};
use crate::write::{Staged, write_file};

const FILES: [(&str, &str); 3] = [
    ("pipeline/paper.yaml", include_str!("paper.yaml")),
    (
        "datasets/flights/flights-2008.csv",
        include_str!("flights-2008.csv"),
    ),
    ("datasets/flights/README.md", include_str!("README.md")),
];

/// Made-up banks for the stress tests. A file of the user's own under such a name stays.
const EXAMPLES: [(&str, &str); 8] = [
    ("banks.csv", include_str!("banks.csv")),
    ("holders.csv", include_str!("holders.csv")),
    ("assets.csv", include_str!("assets.csv")),
    ("holdings.csv", include_str!("holdings.csv")),
    ("shocks.csv", include_str!("shocks.csv")),
    ("capital.csv", include_str!("capital.csv")),
    ("countries.csv", include_str!("countries.csv")),
    ("country-totals.csv", include_str!("country-totals.csv")),
];

/// Start a project: a small commented pipeline, with US flights as its example, and some made-up banks
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave init my-study && cd my-study && reweave run")]
pub(super) struct Init {
    /// The project's folder, which is made if it is missing
    dir: PathBuf,
}

impl Init {
    pub fn run(self) -> Result<()> {
        let files = FILES.map(|(name, contents)| (self.dir.join(name), contents));
        if let Some((taken, _)) = files
            .iter()
            .find(|(path, _)| path.symlink_metadata().is_ok())
        {
            return Err(bad_input!(
                "{} exists already; choose another folder",
                taken.display()
            ));
        }
        let staged = files
            .iter()
            .map(|(path, contents)| Staged::with(path, contents.as_bytes()))
            .collect::<Result<Vec<_>>>()?;
        staged.into_iter().try_for_each(Staged::commit)?;
        for (name, contents) in EXAMPLES {
            let path = self.dir.join(name);
            if path.symlink_metadata().is_ok() {
                tracing::info!(
                    "{} exists already, and stays in place of the made-up example",
                    path.display()
                );
            } else {
                write_file(&path, contents.as_bytes())?;
            }
        }
        keep_line_endings(&self.dir)?;
        super::log::print(&format!(
            "Wrote {}. Next:\n  cd {} && reweave run\n  \
             reweave stress banks.csv --density 0.2,0.4 --out risk\n  \
             reweave stress banks.csv --density 0.3 --what-if budget:5% --what-if limit:25% --what-if capital.csv --out help\n  \
             reweave stress banks.csv --density 0.3 --holdings holdings.csv --shock shocks.csv --explain all --out both\n  \
             reweave stress banks.csv --density 0.3 --places countries.csv --group-totals country-totals.csv --out by-country\n  \
             reweave stress banks.csv --density 0.1..0.4 --inside 30%..70% --recovery 0..0.4 --out ranges\n  \
             reweave fire-sales holders.csv --assets assets.csv --density 0.6 --out sales\n",
            files[0].0.display(),
            self.dir.display()
        ))
    }
}

/// Where the user has rules for git already, they stay as they are, and each of our folders gets its own.
fn keep_line_endings(project: &Path) -> Result<()> {
    const RULE: &str = "# The manifest holds these files' checksums, so no checkout may change their line endings.\n* -text\n";
    let top = project.join(".gitattributes");
    let paths = if top.exists() {
        ["datasets", "results", "figures", "paper"]
            .map(|folder| project.join(folder).join(".gitattributes"))
            .to_vec()
    } else {
        vec![top]
    };
    paths
        .iter()
        .filter(|path| !path.exists())
        .try_for_each(|path| write_file(path, RULE.as_bytes()))
}
