//! A test of banks for its readers: a page for a committee, a few lines for a terminal, and a folder of tables.
//!
//! `setup` words what was assumed, and `findings` decides what the numbers can rank. `page` lays both out, with the `bars`
//! and the `picture` of the network.

mod bars;
mod files;
mod findings;
mod page;
mod picture;
mod setup;
mod terminal;

pub use files::save;
pub(crate) use files::{PAGE, WORKBOOK, publish, result_folder};
pub(crate) use findings::Column;
pub use findings::RiskReport;
pub use setup::Setup;
