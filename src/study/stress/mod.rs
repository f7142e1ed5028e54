//! A stress test: scenarios run over a network that is known, or over many that fit the banks' totals.

mod banks;
mod damage;
mod exposures;
mod fire_sales;
mod losses;
mod networks;
mod risk;
mod sense;
mod shock;
mod test;

pub use banks::{Banks, Insolvent};
pub use exposures::Exposures;
pub use fire_sales::{Assets, FireSales, PriceShock};
pub use risk::Risk;
pub use shock::Shock;
pub use test::Stress;
pub(crate) use {damage::LOSS_BANDS, networks::Drawing, risk::Findings};
