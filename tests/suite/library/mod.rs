//! The numbers, through the library's public interface.

mod censored;
mod classes;
mod contagion;
mod directed;
mod edges;
mod equations;
mod invariance;
mod ras;
mod rivals;
mod sampling;
mod tempered;
