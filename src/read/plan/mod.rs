//! How a table is to be read, from its first rows and the user's settings alone.
//!
//! `steps` has their order: `shape` tells a matrix from a list, `columns` gives each role its column, `direction` says
//! which way the links run, and `doubts` refuses a plan if another fits as well. `body` then gives the rows of data.

mod body;
mod columns;
mod direction;
mod doubts;
mod filter;
mod layout;
mod periods;
mod shape;
mod steps;

pub(super) use direction::{OWING, end_named};
pub(super) use doubts::check_unit;
pub(super) use layout::{Plan, Shape};
