//! Reading the files that people have, and writing ours. One reader serves every command and the pipeline.

mod atomic;
mod body;
mod cell;
mod columns;
mod flows;
mod header;
mod matrix;
mod network;
mod nodes;
mod numbering;
mod options;
mod parquet;
mod records;
mod role;
mod row;
mod source;
mod strengths;
mod sum;
mod summary;
mod writer;
mod years;

pub(crate) use atomic::{Staged, TEMPORARY_PREFIX, write_file};
pub(crate) use cell::{DateOrder, Numbers, format_number, year_of};
pub(crate) use flows::{Flow, FlowSink, Flows, to_network};
pub(crate) use header::Layout;
pub(crate) use network::{SOURCE, TARGET, WEIGHT, read_network};
pub(crate) use nodes::{ModelRows, NodeTable, OBSERVED, write_nodes};
pub(crate) use options::{Columns, Decimal, Delimiter, ReadOptions, Totals};
pub(crate) use records::{Record, Records, distinct};
pub(crate) use role::Role;
pub(crate) use row::Row;
pub(crate) use source::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, Table, check_snapshot_format, decode_text, is_guarded,
};
pub(crate) use strengths::{NodeList, read_strengths};
pub(crate) use summary::{Summaries, Summary, span};
pub(crate) use writer::{BATCH, Column, Kind, ROW_LIMIT, TableWriter};
pub(crate) use years::{DATE, YEAR, Years};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;
