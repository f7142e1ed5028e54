//! Reading the files that people have. One reader serves every command and the pipeline.
//!
//! `source` turns bytes into rows of cells, `layout` decides what the rows and columns are, and `strengths` and
//! `network` make their values of that. Whatever is assumed on the way is kept as a remark.

mod banks;
mod body;
mod cell;
mod filter;
mod flows;
mod layout;
mod matrix;
mod network;
mod nodes;
mod options;

mod pairs;
mod role;
mod row;
mod source;
mod strengths;
mod table;
mod years;

pub(crate) use banks::{read_banks, read_scenarios};
pub(crate) use cell::DateOrder;
pub(crate) use flows::{Flow, FlowSink, Flows, Variation};
pub(crate) use network::read_network;
pub(crate) use options::{Columns, Condition, Decimal, Delimiter, ReadOptions, TotalRows};

pub(crate) use pairs::{read_claims, read_pairs};
pub(crate) use role::{DATE, Role, SOURCE, TARGET, WEIGHT, YEAR};
pub(crate) use source::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format, decode_text, is_guarded, is_web_page,
};
pub(crate) use strengths::{Sides, read_totals};
pub(crate) use table::Table;
pub(crate) use years::Years;
