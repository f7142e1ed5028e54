//! Writing tables, and files that appear whole or not at all.

mod atomic;
pub(crate) mod checksum;
mod column;
mod csv;
mod folder;
#[cfg(feature = "cli")]
mod for_r;
#[cfg(feature = "cli")]
mod parquet;
mod place;
pub(crate) mod shown;
mod signals;
#[cfg(feature = "cli")]
mod table;
mod workbook;

pub(crate) use atomic::{Staged, TEMPORARY_PREFIX, write_file};
pub(crate) use column::{Cell, Column};
pub(crate) use csv::{format_cell, write_csv, write_label};
pub(crate) use folder::ResultFolder;
pub(crate) use place::{check_folder, in_the_way};
pub(crate) use signals::put_off;
#[cfg(feature = "cli")]
pub(crate) use table::{BATCH, Format, R_ENDING, ROW_LIMIT, TableWriter};
pub(crate) use workbook::Book;
