//! The solver: against NEMtropy, against itself, and on two threads.

use std::path::Path;
use std::time::Instant;

use reweave::{Margins, Model, Options};

use crate::inputs::{LINKS_PER_NODE, Shape, world_trade_margins, write_strengths};
use crate::measure::{ACCURACY, duration, in_turn, peer, reweave};
use crate::{Result, Row};

/// The shortest of 20 fits with a unit of 1. They include step I, which NEMtropy is spared.
pub fn our_seconds(margins: &Margins, exact: bool) -> Result<f64> {
    let mut options = Options::default();
    (options.unit, options.exact) = (Some(1.0), exact);
    let mut shortest = f64::INFINITY;
    for _ in 0..20 {
        let started = Instant::now();
        let residual = Model::default().fit(margins, &options)?.residual();
        shortest = shortest.min(started.elapsed().as_secs_f64());
        if residual > ACCURACY {
            return Err(format!("the residual is {residual:e}").into());
        }
    }
    Ok(shortest)
}

/// A row for each of `contests`: its name, whether the fit is exact, its target, and that as a number.
fn against_nemtropy(
    folder: &Path,
    (strengths, links): (Vec<f64>, f64),
    contests: &[(String, bool, &'static str, f64)],
) -> Result<Vec<Row>> {
    let input = write_strengths(folder, strengths.iter().copied(), links)?;
    reweave(
        folder,
        &format!("reconstruct {input} --unit 1 --exact -o nodes.csv"),
    )?;
    let (theirs, margins) = (
        peer(folder, "nemtropy_fit.py", "nodes.csv")?,
        Margins::new(strengths, links)?,
    );
    let row = |(work, exact, target, factor): &(String, bool, &'static str, f64)| {
        let ours = our_seconds(&margins, *exact)?;
        Ok(match &theirs {
            Some((theirs, settings)) => Row::new(
                work,
                target,
                theirs / ours >= *factor,
                beside_nemtropy(ours, *theirs, settings),
            ),
            None => Row::new(
                work,
                target,
                false,
                format!("{}; NEMtropy failed at every setting", duration(ours)),
            ),
        })
    };
    contests.iter().map(row).collect()
}

pub fn world_trade(folder: &Path) -> Result<Vec<Row>> {
    let margins = world_trade_margins()?;
    against_nemtropy(
        folder,
        margins,
        &[(
            "ECM fit, World Trade Web 2000".to_owned(),
            false,
            "50× NEMtropy",
            50.0,
        )],
    )
}

pub fn thousand_nodes(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for shape in Shape::BOTH {
        let work = format!("ECM fit, 1,000 nodes, {}", shape.name());
        let contests = [
            (format!("{work}, `--exact`"), true, "200× NEMtropy", 200.0),
            (work, false, "1,000× NEMtropy", 1000.0),
        ];
        let margins = (
            shape.strengths(1000).collect(),
            (1000 * LINKS_PER_NODE) as f64,
        );
        rows.extend(against_nemtropy(folder, margins, &contests)?);
    }
    Ok(rows)
}

pub fn classes_against_exact(folder: &Path) -> Result<Vec<Row>> {
    let mut worst: f64 = 0.0;
    for shape in Shape::BOTH {
        let input = shape.write(folder, 5000)?;
        for model in ["fitness-ecm", "wcm", "homogeneous-a"] {
            for unit in ["", "--unit 1"] {
                let properties = |exact: &str| -> Result<Vec<f64>> {
                    reweave(
                        folder,
                        &format!("reconstruct {input} --model {model} {unit} {exact} -o nodes.csv"),
                    )?;
                    let table = std::fs::read_to_string(folder.join("nodes.csv"))?;
                    let cells = table
                        .lines()
                        .skip(1)
                        .flat_map(|line| line.split(',').skip(2).take(6));
                    cells.map(|cell| Ok(cell.parse()?)).collect()
                };
                let both = properties("")?.into_iter().zip(properties("--exact")?);
                worst = both
                    .map(|(classes, exact)| (classes / exact - 1.0).abs())
                    .fold(worst, f64::max);
            }
        }
    }
    let work = "Classes against `--exact`, 5,000 nodes: three models, both shapes and both kinds of weights";
    Ok(vec![Row::new(
        work,
        "every property within 1e-8",
        worst <= 1e-8,
        format!("every property agrees to {worst:.1e}"),
    )])
}

pub fn large_exact_fit(folder: &Path) -> Result<Vec<Row>> {
    let row = |shape: Shape| {
        // `sample` needs no triangles, which take time in N³.
        let command = format!(
            "sample {} --exact --count 1 --seed 1",
            shape.write(folder, 20_000)?
        );
        let on = |threads: usize| reweave(folder, &format!("{command} --threads {threads}"));
        let [one, two] = in_turn(7, [&|| on(1), &|| on(2)])?;
        let (gain, megabytes) = (
            one.fit_seconds / two.fit_seconds,
            one.megabytes.max(two.megabytes),
        );
        let times = format!(
            "{} on one thread and {} on two",
            duration(one.fit_seconds),
            duration(two.fit_seconds)
        );
        let work = format!("`--exact` fit, 20,000 nodes, {}", shape.name());
        let measured = format!("{times}; {megabytes:.0} MB");
        Ok(Row::new(
            work,
            "500 MB; two threads 1.7× one",
            megabytes <= 500.0 && gain >= 1.7,
            measured,
        ))
    };
    Shape::BOTH.into_iter().map(row).collect()
}

pub fn beside_nemtropy(ours: f64, theirs: f64, settings: &str) -> String {
    format!(
        "{}: **{:.0}×** as fast as NEMtropy ({}; {settings})",
        duration(ours),
        theirs / ours,
        duration(theirs)
    )
}
