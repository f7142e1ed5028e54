//! Fire sales as a stress test: its settings, the assets, their shocks, and what is measured on each network.

mod assets;
mod losses;
mod shock;
mod test;

pub use assets::Assets;
pub use shock::PriceShock;
pub use test::FireSales;
