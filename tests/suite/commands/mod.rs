//! Each command, end to end.

mod directed;
mod evaluate;
mod knowledge;
mod outputs;
mod reconstruct;
mod sample;
mod stress;
mod usage;
