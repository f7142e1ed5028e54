//! `reweave init`

use std::path::PathBuf;

use crate::failure::{Result, bad_input};
use crate::write::Staged;

const FILES: [(&str, &str); 3] = [
    ("pipeline/paper.yaml", include_str!("paper.yaml")),
    ("datasets/flights/flights-2008.csv", include_str!("flights-2008.csv")),
    ("datasets/flights/README.md", include_str!("README.md")),
];

/// Start a project: a small commented pipeline, with US flights as its example
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave init my-study && cd my-study && reweave run")]
pub(super) struct Init {
    /// The project's folder, which is made if it is missing
    dir: PathBuf,
}

impl Init {
    pub fn run(self) -> Result<()> {
        let files = FILES.map(|(name, contents)| (self.dir.join(name), contents));
        if let Some((taken, _)) = files.iter().find(|(path, _)| path.symlink_metadata().is_ok()) {
            return Err(bad_input!("{} exists already; choose another folder", taken.display()));
        }
        let staged =
            files.iter().map(|(path, contents)| Staged::with(path, contents.as_bytes())).collect::<Result<Vec<_>>>()?;
        staged.into_iter().try_for_each(Staged::commit)?;
        super::print(&format!("Wrote {}. Next:\n  cd {} && reweave run\n", files[0].0.display(), self.dir.display()))
    }
}
