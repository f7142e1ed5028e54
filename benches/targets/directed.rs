//! Directed networks: against NEMtropy, and against the same work without direction.

use std::path::Path;

use reweave::Margins;

use crate::inputs::{LINKS_PER_NODE, Shape};
use crate::measure::{duration, in_turn, peer, reweave};
use crate::solver::our_seconds;
use crate::{Result, Row};

/// Doubles the size until NEMtropy fails at every setting.
pub fn against_nemtropy(folder: &Path) -> Result<Vec<Row>> {
    let (shape, mut rows) = (Shape::LogNormal, Vec::new());
    for nodes in [25, 50, 100, 200, 400, 800, 1600] {
        let links = nodes * LINKS_PER_NODE.min(nodes / 8);
        shape.write_directed(folder, nodes)?;
        reweave(folder, &format!("reconstruct sides-{nodes}.csv --links {links} --unit 1 -o nodes.csv"))?;
        let (lent, borrowed) = shape.sides(nodes).unzip();
        let ours = our_seconds(&Margins::directed(lent, borrowed, links as f64)?, false)?;
        let work = format!("Directed ECM fit, {nodes} nodes, {}", shape.name());
        let Some((theirs, settings)) = peer(folder, "nemtropy_fit.py", "nodes.csv")? else {
            let measured = format!("{}; NEMtropy converges at no setting", duration(ours));
            rows.push(Row::new(work, "converges where NEMtropy's DECM does not", true, measured));
            break;
        };
        let measured =
            format!("**{:.0}×**: {} against {} ({settings})", theirs / ours, duration(ours), duration(theirs));
        rows = vec![Row::new(
            work,
            "100× NEMtropy's DECM, at the largest size that it fits",
            theirs / ours >= 100.0,
            measured,
        )];
    }
    Ok(rows)
}

pub fn large_fit(folder: &Path) -> Result<Vec<Row>> {
    let row = |shape: Shape| {
        let cost = reweave(folder, &format!("reconstruct {} -o out.parquet", shape.write_directed(folder, 20_000)?))?;
        let work = format!("Directed `reconstruct`, 20,000 nodes, {}", shape.name());
        Ok(Row::new(work, "500 MB", cost.megabytes <= 500.0, cost.to_string()))
    };
    Shape::BOTH.into_iter().map(row).collect()
}

pub fn against_undirected(folder: &Path) -> Result<Vec<Row>> {
    let shape = Shape::LogNormal;
    let undirected = shape.write(folder, 1_000_000)?;
    let (directed, larger) = (shape.write_directed(folder, 1_000_000)?, shape.write_directed(folder, 10_000_000)?);
    let mut rows = Vec::new();
    for (command, flags, model) in
        [("reconstruct", "", "gravity"), ("reconstruct", "", "maxent"), ("sample", "--count 1 --seed 1", "gravity")]
    {
        let on = |input: &str| reweave(folder, &format!("{command} {input} {flags} --model {model} -o out.parquet"));
        let [plain, million, ten_million] = in_turn(3, [&|| on(&undirected), &|| on(&directed), &|| on(&larger)])?;
        let (ratio, growth) = (million.seconds / plain.seconds, ten_million.seconds / million.seconds);
        rows.push(Row::new(
            format!("Directed `{command}` of `{model}`, 10⁶ and 10⁷ nodes"),
            "3× the undirected time; then 12× that",
            ratio <= 3.0 && growth <= 12.0,
            format!("**{ratio:.1}×**: {million}, against {}; **{growth:.1}×**: {ten_million}", duration(plain.seconds)),
        ));
    }
    Ok(rows)
}
