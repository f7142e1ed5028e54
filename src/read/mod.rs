//! Reading the tables that people have. One reader serves every command, the pipeline and Python.
//!
//! A `file` or a `frame` is a source of rows of cells, `layout` decides what the rows and columns are, and `strengths`,
//! `banks`, `network` and `second` make their values of that. Whatever is assumed on the way is kept as a remark.

mod assets;
mod banks;
mod body;
mod cell;
mod direction;
mod directory;
#[cfg(feature = "cli")]
mod file;
mod filter;
mod flows;
mod frame;
pub mod frames;
mod knowledge;
mod layout;
mod matrix;
mod network;
mod nodes;
mod options;
mod role;
mod row;
mod second;
mod source;
mod strengths;
mod table;
mod tidy;
mod unit;
mod years;

pub(crate) use assets::{read_assets, read_depths, read_holdings};
pub(crate) use banks::{BankNeeds, BankTotals, read_banks};
pub(crate) use cell::{DateOrder, Decimal};
pub(crate) use direction::Backwards;
#[cfg(feature = "cli")]
pub(crate) use file::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format, decode_text,
    is_guarded, is_web_page,
};
pub(crate) use flows::{Flow, FlowSink, Flows, Variation};
pub(crate) use knowledge::{read_distances, read_equity, read_places, read_prior};
pub(crate) use network::read_network;
pub(crate) use options::{Columns, Condition, Delimiter, Purpose, ReadOptions, TotalRows};
pub(crate) use role::{DATE, Role, SOURCE, TARGET, WEIGHT, YEAR};
pub(crate) use second::{read_claims, read_pairs, read_scenarios};
pub(crate) use strengths::{Sides, read_totals};
pub(crate) use table::Table;
pub(crate) use tidy::tidy;
pub(crate) use years::Years;
