//! The numbers, through the library's public interface.

mod censored;
mod classes;
mod contagion;
mod directed;
mod edges;
mod equations;
mod fire_sales;
mod invariance;
mod large_directed;
mod near_collapse;
mod ras;
mod rivals;
mod sampling;
mod tempered;
mod two_sided;
