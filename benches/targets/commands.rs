//! Whole commands, from file to file.

use std::fs;
use std::path::Path;

use crate::inputs::{Shape, write_baci, write_firms};
use crate::measure::{Cost, duration, in_turn, other_version, reweave, script};
use crate::{Result, Row};

fn polars(folder: &Path, arguments: &str) -> Result<Cost> {
    script(folder, "polars_io.py", arguments).map(Cost::of)
}

pub fn reconstruct(folder: &Path) -> Result<Vec<Row>> {
    let mut rows = Vec::new();
    for shape in Shape::BOTH {
        let (small, large) = (
            shape.write(folder, 1_000_000)?,
            shape.write(folder, 10_000_000)?,
        );
        let ours = |input: &str| reweave(folder, &format!("reconstruct {input} -o out.parquet"));
        for (size, input, nodes) in [("10⁶", small, 1_000_000), ("10⁷", large, 10_000_000)] {
            let theirs = || polars(folder, &format!("copy strengths-{nodes}.csv out.parquet"));
            let [cost, plain] = in_turn(5, [&|| ours(&input), &theirs])?;
            let ratio = cost.seconds / plain.seconds;
            rows.push(Row::new(
                format!(
                    "`reconstruct`, {size} nodes, {}, CSV to Parquet",
                    shape.name()
                ),
                "1.5× reading and writing alone; 600 MB",
                ratio <= 1.5 && cost.megabytes <= 600.0,
                format!(
                    "{cost}: {ratio:.1}× the time of polars' reading and writing alone ({})",
                    duration(plain.seconds)
                ),
            ));
        }
    }
    Ok(rows)
}

pub fn sample(folder: &Path) -> Result<Vec<Row>> {
    let row = |shape: Shape| {
        let (small, large) = (
            shape.write(folder, 100_000)?,
            shape.write(folder, 1_000_000)?,
        );
        let ours = |input: &str| {
            reweave(
                folder,
                &format!("sample --model fitness-ecm {input} --count 1 --seed 1 -o out.parquet"),
            )
        };
        let [small, large] = in_turn(7, [&|| ours(&small), &|| ours(&large)])?;
        let ratio = large.seconds / small.seconds;
        let measured = format!("{}: {ratio:.1}× the time of 10⁵", duration(large.seconds));
        Ok(Row::new(
            format!("`sample` of `fitness-ecm`, 10⁶ nodes, {}", shape.name()),
            "12× the time of 10⁵",
            ratio <= 12.0,
            measured,
        ))
    };
    Shape::BOTH.into_iter().map(row).collect()
}

pub fn evaluate(folder: &Path) -> Result<Vec<Row>> {
    let row = |shape: Shape| {
        reweave(
            folder,
            &format!(
                "sample {} --model fitness-ecm --count 1 --seed 1 -o synthetic.csv",
                shape.write(folder, 100_000)?
            ),
        )?;
        let cost = reweave(folder, "evaluate synthetic.csv --out out")?;
        let figures = fs::read_dir(folder.join("out"))?
            .flatten()
            .filter(|file| file.file_name().to_string_lossy().starts_with("figure"));
        let largest = figures
            .filter_map(|file| Some(file.metadata().ok()?.len()))
            .max()
            .ok_or("there is no figure")?;
        Ok(Row::new(
            format!("`evaluate`, 10⁵ nodes and 10⁶ links, {}", shape.name()),
            "1 GB; figures under 2 MB",
            cost.megabytes <= 1000.0 && largest <= 2_000_000,
            format!(
                "{cost}; the largest figure is {:.2} MB",
                largest as f64 / 1e6
            ),
        ))
    };
    Shape::BOTH.into_iter().map(row).collect()
}

/// From the file to its snapshot. The study of so large a network is another matter, which `evaluate` measures.
pub fn ingest_firms(folder: &Path) -> Result<Vec<Row>> {
    let dataset = "{ source: firms.csv, year: 2007, repeats: sum, figure_years: [] }";
    fs::write(
        folder.join("firms.yaml"),
        format!("version: 1\nmodels: [maxent]\ndatasets:\n  firms-synthetic: {dataset}\n"),
    )?;
    write_firms(&folder.join("firms.csv"), 10_000_000)?;
    let [ours, theirs] = in_turn(
        3,
        [&|| reweave(folder, "run firms.yaml --force"), &|| {
            polars(folder, "group firms.csv")
        }],
    )?;
    let ratio = ours.fit_seconds / theirs.seconds;
    let times = format!(
        "{} to the snapshot: {ratio:.1}× the time of polars' read and group-by ({})",
        duration(ours.fit_seconds),
        duration(theirs.seconds)
    );
    Ok(vec![Row::new(
        "Ingest, 10⁷ rows among 100,000 firms and 2 × 10⁶ pairs, shuffled",
        "2× polars' read and group-by; 1 GB",
        ratio <= 2.0 && ours.megabytes <= 1000.0,
        format!("{times}. The whole run takes {ours}"),
    )])
}

/// The whole run is timed, with the cheapest model and no figure years.
pub fn ingest(folder: &Path) -> Result<Vec<Row>> {
    let dataset = "{ source: 'BACI_Y{year}.csv', columns: { source: i, target: j, weight: v }, figure_years: [] }";
    fs::write(
        folder.join("baci.yaml"),
        format!("version: 1\nmodels: [maxent]\ndatasets:\n  baci-synthetic: {dataset}\n"),
    )?;
    let row = |(sorted, order)| {
        write_baci(&folder.join("BACI_Y2007.csv"), 10_000_000, sorted)?;
        let [ours, theirs] = in_turn(
            7,
            [&|| reweave(folder, "run baci.yaml --force"), &|| {
                polars(folder, "group BACI_Y2007.csv")
            }],
        )?;
        let ratio = ours.seconds / theirs.seconds;
        Ok(Row::new(
            format!("Ingest, 10⁷ rows in BACI's layout, {order}"),
            "2× polars' read and group-by; 1 GB",
            ratio <= 2.0 && ours.megabytes <= 1000.0,
            format!(
                "{ours}: {ratio:.1}× the time of polars' read and group-by ({})",
                duration(theirs.seconds)
            ),
        ))
    };
    [(true, "in BACI's order"), (false, "shuffled")]
        .into_iter()
        .map(row)
        .collect()
}

pub fn workbook(folder: &Path) -> Result<Vec<Row>> {
    let input = Shape::LogNormal.write(folder, 1_000_000)?;
    let to = |ending: &str| format!("reconstruct {input} -o nodes.{ending}");
    let [book, text] = in_turn(
        2,
        [&|| reweave(folder, &to("xlsx")), &|| {
            reweave(folder, &to("csv"))
        }],
    )?;
    let row = Row::new(
        "`reconstruct`, 10⁶ nodes to a workbook",
        "twice the memory of CSV",
        book.megabytes <= 2.0 * text.megabytes,
        format!("{book}, where CSV takes {text}"),
    );
    Ok(vec![row.beside(other_version(folder, &to("xlsx"))?)])
}
