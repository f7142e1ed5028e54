//! `tempered-gravity`, which scales each of its samples to the totals.

use std::path::Path;

use crate::inputs::{Shape, world_trade_margins, write_strengths};
use crate::measure::{Cost, duration, in_turn, reweave};
use crate::{Result, Row};

pub fn world_trade(folder: &Path) -> Result<Vec<Row>> {
    let (strengths, links) = world_trade_margins()?;
    let input = write_strengths(folder, strengths.into_iter(), links)?;
    let with = |model: &str| {
        reweave(
            folder,
            &format!("reconstruct {input} --intervals 0.95 --model {model}"),
        )
    };
    let [ours, papers] = in_turn(7, [&|| with("tempered-gravity"), &|| with("fitness-ecm")])?;
    let ratio = ours.seconds / papers.seconds;
    let measured = format!(
        "{}, where `fitness-ecm` takes {}",
        duration(ours.seconds),
        duration(papers.seconds)
    );
    Ok(vec![Row::new(
        "`tempered-gravity` with intervals, World Trade Web",
        "3× `fitness-ecm`",
        ratio <= 3.0,
        measured,
    )])
}

/// Each sample draws another kind of network, so the time is the mean over several, each from a command of its own.
pub fn large_sample(folder: &Path) -> Result<Vec<Row>> {
    const SAMPLES: usize = 6;
    let mut rows = Vec::new();
    for is_directed in [true, false] {
        let write = if is_directed {
            Shape::write_directed
        } else {
            Shape::write
        };
        let inputs = [
            write(Shape::LogNormal, folder, 100_000)?,
            write(Shape::LogNormal, folder, 1_000_000)?,
        ];
        let mut costs = [Cost::of(0.0), Cost::of(0.0)];
        for first in 0..SAMPLES {
            for (input, cost) in inputs.iter().zip(&mut costs) {
                let sample = reweave(
                    folder,
                    &format!("sample {input} --count 1 --first {first} -o out.parquet"),
                )?;
                cost.seconds += sample.seconds / SAMPLES as f64;
                cost.megabytes = cost.megabytes.max(sample.megabytes);
            }
        }
        let [small, large] = costs;
        let ratio = large.seconds / small.seconds;
        let form = if is_directed {
            "directed"
        } else {
            "undirected"
        };
        rows.push(Row::new(
            format!("A sample of `tempered-gravity`, 10⁶ nodes and 10⁷ links, {form}"),
            "15× a tenth of the size; 3 GB",
            ratio <= 15.0 && large.megabytes <= 3000.0,
            format!(
                "{large}: {ratio:.1}× the time of a tenth of the size ({})",
                duration(small.seconds)
            ),
        ));
    }
    Ok(rows)
}
