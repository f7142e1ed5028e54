//! A test of banks for its readers: a page for a committee, and a few lines for a terminal.

mod findings;
mod page;
mod setup;
mod terminal;

pub(crate) use findings::RiskReport;
pub(crate) use setup::Setup;
