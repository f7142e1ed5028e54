//! Numerical building blocks that know nothing of networks.

mod components;
mod members;
mod rows;
mod sort;
mod vector;

pub(crate) use components::strong_components;
pub(crate) use members::Members;
pub(crate) use rows::{Partner, Rows};
pub(crate) use sort::{by_falling_key, coarse_word, keep_largest, sort_words};
pub(crate) use vector::{dot, least, most, vectorised};
