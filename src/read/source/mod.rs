//! From a file of any supported kind to rows of cells.

mod damage;
mod delimiter;
mod encoding;
mod graph;
mod parquet;
mod parquet_columns;
mod sheet;
mod text;
mod unpack;

use std::fs::File;
use std::path::Path;

use damage::guard;
pub(crate) use damage::is_guarded;
pub(crate) use encoding::decode_text;
use graph::Graph;
pub(crate) use parquet::{SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format};
use sheet::Sheet;
use unpack::Format;
pub(crate) use unpack::{FILE_LIMIT, is_web_page};

use super::options::{Delimiter, ReadOptions};
use super::row::{Row, Visitor};
use crate::failure::{Result, bad_input};
use crate::remark::Remark;

pub(super) enum Source {
    Text {
        file: File,
        delimiter: Delimiter,
        /// Whether the first line only names the delimiter, as Excel's `sep=;` does.
        is_declared: bool,
    },
    Parquet(File),
    Sheet(File, Sheet),
    Graph(File, Graph),
}

impl Source {
    /// Also gives the name by which messages call the file.
    pub fn open(path: &Path, options: &ReadOptions, remarks: &mut Vec<Remark>) -> Result<(String, Self)> {
        let (name, file, format) = unpack::open(path, options)?;
        if options.sheet.is_some() && format != Format::Workbook {
            return Err(bad_input!("{name} is not a workbook; leave out {}", options.setting("sheet", "NAME")));
        }
        let source = match format {
            Format::Parquet => Self::Parquet(file),
            Format::Workbook => {
                let sheet = guard(&name, || Sheet::choose(&file, &name, options))?;
                Self::Sheet(file, sheet)
            }
            Format::Text => Self::of_text(encoding::to_utf8(file, &name, options, remarks)?, &name, options)?,
        };
        Ok((name, source))
    }

    fn of_text(file: File, name: &str, options: &ReadOptions) -> Result<Self> {
        let start = unpack::text_at_start(&file, name)?;
        if let Some(graph) = Graph::recognise(&start, name)? {
            return Ok(Self::Graph(file, graph));
        }
        let declared = delimiter::declared(&start);
        let delimiter = options.delimiter.or(declared).unwrap_or_else(|| delimiter::detect(&file, options));
        Ok(Self::Text { file, delimiter, is_declared: declared.is_some() })
    }

    /// Whether a format made for networks says, near its start, that links have no direction.
    pub fn declares_no_direction(&self, name: &str) -> bool {
        let Self::Graph(file, _) = self else { return false };
        let start = unpack::text_at_start(file, name).unwrap_or_default().to_ascii_lowercase().replace('\'', "\"");
        ["edgedefault=\"undirected\"", "\n*edges", " symmetric"].iter().any(|mark| start.contains(mark))
    }

    pub fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        match self {
            Self::Text { file, delimiter, is_declared: false } => text::scan(file, name, *delimiter, visit),
            Self::Text { file, delimiter, is_declared: true } => {
                text::scan(file, name, *delimiter, &mut |row: Row| if row.line == 1 { Ok(true) } else { visit(row) })
            }
            Self::Parquet(file) => guard(name, || parquet::scan(file, name, visit)),
            Self::Sheet(file, sheet) => guard(name, || sheet.scan(file, name, visit)),
            Self::Graph(file, graph) => graph.scan(file, name, visit),
        }
    }
}
