//! From a file of any supported kind to rows of cells. Libraries do the decoding.

mod damage;
mod delimited;
mod delimiter;
mod from_r;
mod graph;
mod numpy;
mod parquet;
mod parquet_columns;
mod sheet;
mod split;
mod text;
mod unpack;

use std::path::Path;

use delimited::Delimited;
use graph::Graph;
use numpy::{Array, SparseArray};
use parquet::Parquet;
pub(crate) use parquet::{SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format};
use sheet::Sheet;
use text::Text;
pub(crate) use text::decode_text;
pub(crate) use unpack::{FILE_LIMIT, is_web_page};
use unpack::{Format, Unpacked};

use super::options::ReadOptions;
use super::table::Table;
use crate::feedback::{Result, bad_input};

impl Table<'_> {
    /// The path `-` is standard input.
    pub fn open(path: &Path, options: &ReadOptions) -> Result<Self> {
        let Unpacked { name, file, format } = unpack::open(path, options)?;
        if options.sheet.is_some() && !matches!(format, Format::Workbook { .. }) {
            let setting = options.setting("sheet", "NAME");
            return Err(bad_input!("{name} is not a workbook; leave out {setting}"));
        }
        match format {
            Format::Parquet => Self::new(name, Parquet(file), options),
            Format::NumPy => Self::new(name.clone(), Array::open(file, &name)?, options),
            Format::SciPy => Self::new(name.clone(), SparseArray::open(&file, &name)?, options),
            Format::Workbook { has_merged_cells } => {
                let sheet = Sheet::choose(file, &name, has_merged_cells, options)?;
                Self::new(name, sheet, options)
            }
            Format::FrameOfR => Self::new(name.clone(), from_r::open(file, &name)?, options),
            Format::Text => {
                let text = Text::new(file, options)?;
                let start = text.start(&name)?;
                match graph::recognise(&start, &name, options)? {
                    Some(format) => Self::new(name, Graph { text, format }, options),
                    None => Self::new(name, Delimited::new(text, &start, options), options),
                }
            }
        }
    }
}
