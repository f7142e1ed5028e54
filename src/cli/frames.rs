//! A folder's tables for the R package, which asks for them with a flag that help does not show.

use std::path::{Path, PathBuf};

use crate::feedback::Result;
use crate::table::Table;
use crate::write::{R_ENDING, TableWriter};

#[derive(clap::Args)]
pub(super) struct Frames {
    /// Write each table to this folder as R reads it. If it is that of --out, nothing else is written
    #[arg(long, value_name = "DIR", hide = true)]
    frames: Option<PathBuf>,
}

impl Frames {
    /// That of the table with this name, if frames were asked for.
    pub fn writer(&self, name: &str) -> Result<Option<TableWriter<'static>>> {
        let path = |folder: &PathBuf| folder.join(name).with_extension(R_ENDING);
        self.frames
            .as_ref()
            .map(|folder| TableWriter::create(&path(folder)))
            .transpose()
    }

    /// The tables are made only if they were asked for.
    pub fn write(&self, tables: impl FnOnce() -> Vec<Table>) -> Result<()> {
        for table in self.frames.as_ref().map_or(Vec::new(), |_| tables()) {
            self.writer(&table.name)?
                .map_or(Ok(()), |writer| writer.write_whole(&table))?;
        }
        Ok(())
    }

    pub fn are_all_of(&self, out: &Path) -> bool {
        self.frames.as_deref() == Some(out)
    }
}
