//! Measures each performance target beside its baseline. `just bench` runs it, with the peers installed.
//!
//! With no arguments it rewrites the figures in `docs/performance.md`. Named groups are only printed.

mod censored;
mod commands;
mod curve;
mod directed;
mod inputs;
mod measure;
mod pipeline;
mod prior;
mod python;
mod solver;
mod stress;

use std::fs;
use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

const PAGE: &str = "docs/performance.md";
const MARKS: [&str; 2] = [
    "<!-- Written by `just bench`: from here -->\n",
    "<!-- to here -->",
];

/// A line of the table.
struct Row {
    work: String,
    target: &'static str,
    measured: String,
    met: bool,
}

impl Row {
    fn new(work: impl Into<String>, target: &'static str, met: bool, measured: String) -> Self {
        Self {
            work: work.into(),
            target,
            measured,
            met,
        }
    }

    fn markdown(&self) -> String {
        let verdict = if self.met { "met" } else { "**missed**" };
        format!(
            "| {} | {} | {} | {verdict} |\n",
            self.work, self.target, self.measured
        )
    }
}

/// Measures something in a scratch folder.
type Group = fn(&Path) -> Result<Vec<Row>>;

const GROUPS: &[(&str, Group)] = &[
    ("trade", solver::world_trade),
    ("thousand", solver::thousand_nodes),
    ("reconstruct", commands::reconstruct),
    ("classes", solver::classes_against_exact),
    ("exact", solver::large_exact_fit),
    ("sample", commands::sample),
    ("evaluate", commands::evaluate),
    ("ingest", commands::ingest),
    ("firms", commands::ingest_firms),
    ("decm", directed::against_nemtropy),
    ("directed-fit", directed::large_fit),
    ("directed", directed::against_undirected),
    ("censored", censored::world_trade),
    ("censored-sample", censored::large_sample),
    ("contagion", stress::against_scipy),
    ("stress", stress::memory),
    ("python", python::from_python),
    ("pipeline", pipeline::default_pipeline),
    ("prior-sample", prior::sample_with_prior),
    ("ras-large", prior::large_ras),
    ("ras", prior::against_peers),
];

fn main() -> Result<()> {
    let named: Vec<String> = std::env::args()
        .skip(1)
        .filter(|argument| !argument.starts_with('-'))
        .collect();
    let known: Vec<&str> = GROUPS
        .iter()
        .map(|group| group.0)
        .chain(["curve"])
        .collect();
    if let Some(unknown) = named.iter().find(|name| !known.contains(&name.as_str())) {
        return Err(format!(
            "there is no group `{unknown}`; choose from {}",
            known.join(", ")
        )
        .into());
    }
    let wanted = |group: &str| named.is_empty() || named.iter().any(|name| name == group);

    let mut table = format!(
        "Measured on {}.\n\n| Work | Target | Measured | |\n|---|---|---|---|\n",
        measure::hardware()
    );
    for (name, group) in GROUPS.iter().copied().filter(|group| wanted(group.0)) {
        let failed = |error| vec![Row::new(name, "", false, format!("failed: {error}"))];
        for row in group(tempfile::tempdir()?.path()).unwrap_or_else(failed) {
            print!("{}", row.markdown());
            table += &row.markdown();
        }
    }
    if wanted("curve") {
        curve::draw(
            tempfile::tempdir()?.path(),
            Path::new("docs/performance.svg"),
        )?;
    }
    if named.is_empty() {
        let page = fs::read_to_string(PAGE)?;
        let around = page
            .split_once(MARKS[0])
            .and_then(|(before, rest)| Some((before, rest.split_once(MARKS[1])?.1)));
        let (before, after) =
            around.ok_or(format!("{PAGE} has lost the marks around its table"))?;
        fs::write(
            PAGE,
            [before, MARKS[0], &table, "\n", MARKS[1], after].concat(),
        )?;
    }
    Ok(())
}
