//! Typed rows whose columns are their own, as those of a stress test are.

use super::frame::Frame;
use crate::write::format_number;
use crate::{Cell, Row};

pub(super) fn text_of(cell: &Cell, digits: Option<usize>) -> String {
    match cell {
        Cell::Number(number) => format_number(*number, digits),
        Cell::Text(text) => text.clone(),
        Cell::Count(count) => count.to_string(),
        Cell::Flag(flag) => flag.to_string(),
    }
}

/// All rows must have the same columns. Without `digits`, numbers keep their full precision.
pub(crate) fn frame_of(rows: &[Row], digits: Option<usize>) -> Frame {
    let header: Vec<&str> = rows
        .first()
        .into_iter()
        .flatten()
        .map(|(name, _)| *name)
        .collect();
    let cells = rows
        .iter()
        .map(|row| row.iter().map(|(_, cell)| text_of(cell, digits)).collect());
    Frame::new(&header, &cells.collect::<Vec<_>>())
}
