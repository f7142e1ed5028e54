//! The numbers, through the library's public interface.

mod classes;
mod contagion;
mod directed;
mod edges;
mod equations;
mod explanations;
mod exponent;
mod fire_sales;
mod group_cases;
mod group_totals;
mod guarantees;
pub mod history;
mod invariance;
mod large_directed;
mod near_collapse;
mod published;
mod ras;
mod rivals;
mod sampling;
mod supervisor;
mod tempered;
mod true_networks;
mod two_sided;
