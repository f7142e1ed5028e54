//! A stress test: scenarios run over a network that is known, or over many that fit the banks' totals.

mod banks;
mod losses;
mod risk;
mod shock;
mod test;

pub use banks::Banks;
pub use risk::Risk;
pub use shock::Shock;
pub use test::{Exposures, Stress};
#[cfg(feature = "cli")]
pub(crate) use {losses::LOSS_BANDS, risk::Findings};
