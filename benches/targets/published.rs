//! What it costs if each sample draws its own margins, and the model is fitted anew.

use std::path::Path;

use crate::inputs::Shape;
use crate::measure::{duration, in_turn, reweave};
use crate::{Result, Row};

pub fn redrawn_totals(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for (nodes, samples) in [(200, 399), (20_000, 39)] {
        let input = Shape::LogNormal.write_directed(folder, nodes)?;
        let with = |flags: &str| {
            let asked = format!("--intervals 0.95 --samples {samples} -o out.parquet");
            reweave(folder, &format!("reconstruct {input} {asked} {flags}"))
        };
        let [plain, error, inside] = in_turn(
            3,
            [&|| with(""), &|| with("--total-error 10%"), &|| {
                with("--inside 30%..70%")
            }],
        )?;
        let [slower_error, slower_inside] =
            [error, inside].map(|cost| cost.seconds / plain.seconds);
        rows.push(Row::new(
            format!("Intervals from {samples} samples of {nodes} nodes, whose totals each sample draws"),
            "twice the time of exact totals",
            slower_error.max(slower_inside) <= 2.0,
            format!(
                "{slower_error:.1}× the time of exact totals ({}) with `--total-error`, and {slower_inside:.1}× with a range of `--inside`",
                duration(plain.seconds)
            ),
        ));
    }
    Ok(rows)
}
