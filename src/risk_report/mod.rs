//! A test of banks for its readers: a page for a committee, a few lines for a terminal, and a folder of tables.
//!
//! `setup` and `rules` word what was assumed, `findings` decides what the numbers can rank, `grounds` says what they rest on, and `help`
//! judges the what-ifs. `page` lays those out, with the `estimates`, their `bars`, and the `picture` of the network.

mod bars;
mod estimates;
mod files;
mod findings;
mod grounds;
mod help;
mod page;
mod picture;
mod rules;
mod setup;
mod terminal;

pub use files::save;
pub(crate) use files::{PAGE, WORKBOOK, publish, result_folder};
pub(crate) use findings::Column;
pub use findings::RiskReport;
pub(crate) use setup::Captions;
pub use setup::Setup;
