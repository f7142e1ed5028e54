//! The reproduction report, filled from the result tables: Markdown, one HTML page, and LaTeX for authors. And the page
//! of a stress test.

mod claims;
mod contents;
mod findings;
mod fire_sales;
mod grid;
mod html;
mod knowledge;
mod numbers;
mod ranking;
mod render;
mod risk;
mod stress;
mod tables;
mod weaknesses;

pub(crate) use contents::{Dataset, Report};
pub(crate) use ranking::Ranking;
pub(crate) use render::NAME;
pub(crate) use risk::{RiskReport, Setup};
