//! Each command, end to end.

mod evaluate;
mod outputs;
mod reconstruct;
mod sample;
mod usage;
