//! Directed networks: against NEMtropy, and against the same work without direction.

use std::path::Path;

use reweave::Margins;

use crate::inputs::{LINKS_PER_NODE, Shape};
use crate::measure::{duration, in_turn, peer, reweave};
use crate::solver::{beside_nemtropy, our_seconds};
use crate::{Result, Row};

/// NEMtropy's DECM seldom converges on uneven totals, so the contest is held on even ones too.
pub fn against_nemtropy(folder: &Path) -> Result<Vec<Row>> {
    let row = |(shape, nodes): (Shape, usize)| {
        let links = nodes * LINKS_PER_NODE.min(nodes / 8);
        shape.write_directed(folder, nodes)?;
        reweave(
            folder,
            &format!("reconstruct sides-{nodes}.csv --links {links} --unit 1 -o nodes.csv"),
        )?;
        let (lent, borrowed) = shape.sides(nodes).unzip();
        let ours = our_seconds(&Margins::directed(lent, borrowed, links as f64)?, false)?;
        let work = format!("Directed ECM fit, {nodes} nodes, {}", shape.name());
        let target = "100× NEMtropy's DECM, or a fit where it has none";
        Ok(match peer(folder, "nemtropy_fit.py", "nodes.csv")? {
            Some((theirs, settings)) => Row::new(
                work,
                target,
                theirs / ours >= 100.0,
                beside_nemtropy(ours, theirs, &settings),
            ),
            None => Row::new(
                work,
                target,
                true,
                format!("{}; NEMtropy converges at no setting", duration(ours)),
            ),
        })
    };
    [
        (Shape::Narrow, 200),
        (Shape::Narrow, 1000),
        (Shape::LogNormal, 25),
    ]
    .into_iter()
    .map(row)
    .collect()
}

pub fn large_fit(folder: &Path) -> Result<Vec<Row>> {
    let on = |input: &str| reweave(folder, &format!("reconstruct {input} -o out.parquet"));
    let mut rows = Vec::new();
    for shape in Shape::BOTH {
        let input = shape.write_directed(folder, 20_000)?;
        let [linear] = in_turn(3, [&|| on(&input)])?;
        let exact = on(&format!("{input} --exact"))?;
        let ratio = exact.seconds / linear.seconds;
        rows.push(Row::new(
            format!("Directed `reconstruct`, 20,000 nodes, {}", shape.name()),
            "30× as fast as `--exact`; 500 MB",
            ratio >= 30.0 && exact.megabytes <= 500.0,
            format!("{linear}: **{ratio:.0}×** as fast as `--exact` ({exact})"),
        ));

        let directed = shape.write_directed(folder, 1_000_000)?;
        let undirected = shape.write(folder, 1_000_000)?;
        let [directed, undirected] = in_turn(3, [&|| on(&directed), &|| on(&undirected)])?;
        let ratio = directed.seconds / undirected.seconds;
        rows.push(Row::new(
            format!("Directed `reconstruct`, 10⁶ nodes, {}", shape.name()),
            "5× the undirected time",
            ratio <= 5.0,
            format!("{directed}: {ratio:.1}× the undirected time"),
        ));
    }
    Ok(rows)
}

pub fn against_undirected(folder: &Path) -> Result<Vec<Row>> {
    let shape = Shape::LogNormal;
    let undirected = shape.write(folder, 1_000_000)?;
    let (directed, larger) = (
        shape.write_directed(folder, 1_000_000)?,
        shape.write_directed(folder, 10_000_000)?,
    );
    let mut rows = Vec::new();
    for (command, flags, model) in [
        ("reconstruct", "", "gravity"),
        ("reconstruct", "", "maxent"),
        ("sample", "--count 1 --seed 1", "gravity"),
    ] {
        let on = |input: &str| {
            reweave(
                folder,
                &format!("{command} {input} {flags} --model {model} -o out.parquet"),
            )
        };
        let [plain, million, ten_million] =
            in_turn(3, [&|| on(&undirected), &|| on(&directed), &|| on(&larger)])?;
        let (ratio, growth) = (
            million.seconds / plain.seconds,
            ten_million.seconds / million.seconds,
        );
        rows.push(Row::new(
            format!("Directed `{command}` of `{model}`, 10⁶ and 10⁷ nodes"),
            "3× the undirected time; then 12× that",
            ratio <= 3.0 && growth <= 12.0,
            format!("{million}, or {ratio:.1}× the undirected time; {ten_million}"),
        ));
    }
    Ok(rows)
}
