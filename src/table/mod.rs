//! Reading the files that people have, and writing ours. One reader serves every command and the pipeline.

mod atomic;
mod cell;
mod flows;
mod header;
mod network;
mod nodes;
mod numbering;
mod options;
mod parquet;
mod records;
mod row;
mod source;
mod strengths;
mod sum;
mod summary;
mod writer;

pub(crate) use atomic::{Staged, TEMPORARY_PREFIX, write_file};
pub(crate) use cell::{DateOrder, Numbers, format_number, year_of};
pub(crate) use flows::{Flow, FlowSink, Flows, to_network};
pub(crate) use header::{Layout, Role};
pub(crate) use network::{DATE, SOURCE, TARGET, WEIGHT, YEAR, Years, read_network};
pub(crate) use nodes::{ModelRows, NodeTable, OBSERVED};
pub(crate) use options::{Columns, Decimal, Delimiter, ReadOptions, Totals};
pub(crate) use records::{Record, Records, distinct};
pub(crate) use row::Row;
pub(crate) use source::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, Table, check_snapshot_format, decode_text, is_guarded,
};
pub(crate) use strengths::{NodeList, read_strengths};
pub(crate) use summary::{Summaries, Summary, span};
pub(crate) use writer::{BATCH, Column, Kind, ROW_LIMIT, TableWriter};

/// The significant digits of the pipeline's results.
pub(crate) const RESULT_DIGITS: usize = 10;
