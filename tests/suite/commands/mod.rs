//! Each command, end to end.

mod budget;
mod defaults;
mod directed;
mod estimates;
mod evaluate;
mod exponent;
mod fire_sales;
mod folders;
mod group_totals;
#[cfg(unix)]
mod guide;
mod history;
mod knowledge;
mod outputs;
mod page;
mod published;
mod ranges;
mod reconstruct;
mod sample;
mod sample_pins;
mod stress;
mod supervisor;
mod two_sided;
mod usage;
mod what_if;
mod why;
