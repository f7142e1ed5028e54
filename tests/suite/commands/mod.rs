//! Each command, end to end.

mod evaluate;
mod reconstruct;
mod sample;
mod usage;
