//! Reading the tables that people have: one reading, or a refusal. It serves the command, the pipeline, Python and R.
//!
//! 1. `decode` turns a file into rows of cells. A `frame` is such rows already.
//! 2. `header` finds where the table starts, and `plan` decides from there what the rows and columns are.
//! 3. `pass` reads them once, into `contents`.
//! 4. `check` looks for signs that the table means something else. It refuses, and never corrects.
//!
//! `input` joins these steps for each kind of table, and `cell` says what a single cell means.

mod cell;
mod check;
mod choices;
mod contents;
#[cfg(feature = "cli")]
mod decode;
mod directory;
mod frame;
mod header;
mod input;
mod options;
mod pass;
mod plan;
mod row;
mod source;
mod table;

#[cfg(feature = "cli")]
pub(crate) use cell::ranks_of_files;
pub use cell::ranks_of_periods;
pub(crate) use choices::Delimiter;
pub use choices::{Check, Diagonal, LabelMatch, Repeats};
pub(crate) use contents::{Flow, Flows};
#[cfg(feature = "cli")]
pub(crate) use decode::{
    FILE_LIMIT, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, check_snapshot_format, decode_text,
    is_web_page,
};
pub(crate) use directory::{Directory, End};
pub use frame::{Frame, names_node_column, names_source_column};
pub(crate) use header::role::{DATE, Role, SOURCE, TARGET, WEIGHT, YEAR};
pub(crate) use input::*;
pub(crate) use options::PUBLISHED_HEADING;
pub use options::{Columns, Condition, Purpose, ReadOptions};
pub(crate) use pass::{FlowSink, Years, read_gleditsch, read_list};
pub(crate) use table::Table;
