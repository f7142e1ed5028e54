//! `censored-gravity`, which solves for each of its samples.

use std::path::Path;
use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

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
    let [ours, papers] = in_turn(7, [&|| with("censored-gravity"), &|| with("fitness-ecm")])?;
    let ratio = ours.seconds / papers.seconds;
    let measured = format!(
        "{}, where `fitness-ecm` takes {}",
        duration(ours.seconds),
        duration(papers.seconds)
    );
    Ok(vec![Row::new(
        "`censored-gravity` with intervals, World Trade Web",
        "3× `fitness-ecm`",
        ratio <= 3.0,
        measured,
    )])
}

/// On one thread, with the generator that the model uses.
fn draw_normals(count: usize) -> Result<Cost> {
    let (mut random, started) = (ChaCha8Rng::seed_from_u64(1), Instant::now());
    std::hint::black_box(
        (0..count)
            .map(|_| random.sample::<f64, _>(StandardNormal))
            .sum::<f64>(),
    );
    Ok(Cost::of(started.elapsed().as_secs_f64()))
}

/// Each sample draws another kind of network, so the time is the mean over several, each from a command of its own.
pub fn large_sample(folder: &Path) -> Result<Vec<Row>> {
    const NODES: usize = 5000;
    const SAMPLES: usize = 8;
    let row = |shape: Shape| {
        let command = format!(
            "sample {} --model censored-gravity --count 1 --seed 1 -o out.parquet",
            shape.write(folder, NODES)?
        );
        let (mut ours, mut normals) = (Cost::of(0.0), 0.0);
        for first in 0..SAMPLES {
            let sample = || reweave(folder, &format!("{command} --first {first}"));
            let [sample, plain] = in_turn(2, [&sample, &|| draw_normals(NODES * NODES / 2)])?;
            ours.seconds += sample.seconds / SAMPLES as f64;
            ours.megabytes = ours.megabytes.max(sample.megabytes);
            normals += plain.seconds / SAMPLES as f64;
        }
        let ratio = ours.seconds / normals;
        Ok(Row::new(
            format!(
                "A sample of `censored-gravity`, 5,000 nodes, {}",
                shape.name()
            ),
            "10× drawing N²/2 normal numbers; 1 GB",
            ratio <= 10.0 && ours.megabytes <= 1000.0,
            format!("{ours}: {ratio:.1}× the time of drawing N²/2 normal numbers"),
        ))
    };
    Shape::BOTH.into_iter().map(row).collect()
}
