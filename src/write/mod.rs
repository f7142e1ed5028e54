//! Writing tables, and files that appear whole or not at all.

mod atomic;
mod cell;
mod column;
mod parquet;
mod table;

pub(crate) use atomic::{Staged, TEMPORARY_PREFIX, write_file};
pub(crate) use cell::{format_number, write_label};
pub(crate) use column::{Column, Kind};
pub(crate) use table::{BATCH, ROW_LIMIT, TableWriter};
