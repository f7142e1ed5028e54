//! The Python package: against NEMtropy, and against the command.

use std::path::Path;

use crate::inputs::{LINKS_PER_NODE, Shape, world_trade_margins, write_strengths};
use crate::measure::{Cost, duration, in_turn, peer, reweave, script};
use crate::{Result, Row};

fn package(folder: &Path, arguments: &str) -> Result<f64> {
    script(folder, "reweave_calls.py", arguments)
}

pub fn from_python(folder: &Path) -> Result<Vec<Row>> {
    Ok(vec![
        world_trade(folder)?,
        million_nodes(folder)?,
        interruption(folder)?,
    ])
}

fn world_trade(folder: &Path) -> Result<Row> {
    let (strengths, links) = world_trade_margins()?;
    let arguments = format!("fit strengths-{}.csv {links}", strengths.len());
    reweave(
        folder,
        &format!(
            "reconstruct {} --unit 1 -o nodes.csv",
            write_strengths(folder, strengths.into_iter(), links)?
        ),
    )?;
    let (theirs, _) =
        peer(folder, "nemtropy_fit.py", "nodes.csv")?.ok_or("NEMtropy failed at every setting")?;
    let ours = package(folder, &arguments)?;
    let measured = format!(
        "{}: **{:.0}×** as fast as NEMtropy ({})",
        duration(ours),
        theirs / ours,
        duration(theirs)
    );
    Ok(Row::new(
        "From Python: ECM fit, World Trade Web 2000",
        "100× NEMtropy",
        theirs / ours >= 100.0,
        measured,
    ))
}

fn million_nodes(folder: &Path) -> Result<Row> {
    const NODES: usize = 1_000_000;
    let input = Shape::LogNormal.write(folder, NODES)?;
    let in_python = || {
        package(
            folder,
            &format!("nodes strengths-{NODES}.csv {}", LINKS_PER_NODE * NODES),
        )
        .map(Cost::of)
    };
    let [ours, command] = in_turn(
        7,
        [&in_python, &|| {
            reweave(folder, &format!("reconstruct {input} -o out.parquet"))
        }],
    )?;
    let ratio = ours.seconds / command.seconds;
    let measured = format!(
        "{}, where the command takes {}",
        duration(ours.seconds),
        duration(command.seconds)
    );
    Ok(Row::new(
        "From Python: 10⁶ nodes, a Series to a frame",
        "no slower than the command",
        ratio <= 1.0,
        measured,
    ))
}

fn interruption(folder: &Path) -> Result<Row> {
    Shape::LogNormal.write(folder, 5000)?;
    let seconds = package(folder, "interrupt strengths-5000.csv 50000")?;
    let work =
        "From Python: Ctrl-C during `tempered-gravity` on 5,000 nodes, until its threads rest";
    Ok(Row::new(work, "1 s", seconds <= 1.0, duration(seconds)))
}
