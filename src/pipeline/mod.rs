//! The pipeline: from its YAML file to snapshots, tables, figures and the report.

mod analysis;
mod budget;
mod cache;
mod comparison;
mod compute;
mod config;
mod derived;
mod earlier;
mod fire_sales;
mod ignore;
mod ingest;
mod knowledge;
mod manifest;
mod merge;
mod neighbours;
mod new_years;
mod overview;
mod run;
mod selection;
mod sources;
mod stress;
mod task;
mod tree;
mod verify;

pub(crate) use config::{Pipeline, Selector, as_keys};
pub(crate) use overview::error_table;
pub(crate) use task::{Conclusion, Task};
