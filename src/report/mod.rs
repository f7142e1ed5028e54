//! The reproduction report, filled from the result tables: Markdown, one HTML page, and LaTeX for authors.

mod budget;
mod claims;
mod contents;
mod exponents;
mod findings;
mod fire_sales;
mod grid;
mod history;
mod html;
mod knowledge;
mod published;
mod render;
mod stress;
mod tables;
mod topics;
mod weaknesses;

pub(crate) use contents::Report;
pub(crate) use render::NAME;
