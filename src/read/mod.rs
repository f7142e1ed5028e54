//! Reading the files that people have. One reader serves every command and the pipeline.

mod body;
mod cell;
mod columns;
mod flows;
mod header;
mod matrix;
mod network;
mod numbering;
mod options;
mod role;
mod row;
mod source;
mod strengths;
mod sum;
mod years;

pub(crate) use cell::{DateOrder, Numbers, year_of};
pub(crate) use flows::{Flow, FlowSink, Flows, to_network};
pub(crate) use header::Layout;
pub(crate) use network::{SOURCE, TARGET, WEIGHT, read_network};
pub(crate) use options::{Columns, Decimal, Delimiter, ReadOptions, Totals};
pub(crate) use role::Role;
pub(crate) use row::Row;
pub(crate) use source::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, Table, check_snapshot_format, decode_text, is_guarded,
};
pub(crate) use strengths::{NodeList, read_strengths};
pub(crate) use years::{DATE, YEAR, Years};
