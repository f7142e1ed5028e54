//! Measures each performance target beside its baseline. `just bench` runs it, with the peers installed.
//!
//! Each group that runs prints its rows with their targets, and rewrites any that it has in `docs/performance.md` without.

mod commands;
mod contagion;
mod curve;
mod directed;
mod doors;
mod fire_sales;
mod history;
mod inputs;
mod measure;
mod page;
mod pipeline;
mod prior;
mod published;
mod python;
mod sectors;
mod solver;
mod stress;
mod tempered;
mod world;

use std::path::Path;

type Result<T> = std::result::Result<T, Box<dyn std::error::Error>>;

/// A line of the table.
struct Row {
    work: String,
    target: &'static str,
    measured: String,
    met: bool,
    /// It is printed, and stays out of the manual.
    of_other_version: Option<measure::Cost>,
}

impl Row {
    fn new(work: impl Into<String>, target: &'static str, met: bool, measured: String) -> Self {
        Self {
            work: work.into(),
            target,
            measured,
            met,
            of_other_version: None,
        }
    }

    fn beside(self, of_other_version: Option<measure::Cost>) -> Self {
        Self {
            of_other_version,
            ..self
        }
    }

    fn print(&self) {
        let verdict = if self.met { "met" } else { "MISSED" };
        println!(
            "{}\n    {}\n    {verdict}: {}",
            self.work, self.measured, self.target
        );
        if let Some(cost) = self.of_other_version {
            println!("    the other version: {cost}");
        }
    }
}

/// Measures something in a scratch folder.
type Group = fn(&Path) -> Result<Vec<Row>>;

const GROUPS: &[(&str, Group)] = &[
    ("doors", doors::every_feature),
    ("trade", solver::world_trade),
    ("thousand", solver::thousand_nodes),
    ("reconstruct", commands::reconstruct),
    ("workbook", commands::workbook),
    ("classes", solver::classes_against_exact),
    ("exact", solver::large_exact_fit),
    ("sample", commands::sample),
    ("evaluate", commands::evaluate),
    ("ingest", commands::ingest),
    ("firms", commands::ingest_firms),
    ("decm", directed::against_nemtropy),
    ("directed-fit", directed::large_fit),
    ("directed", directed::against_undirected),
    ("tempered", tempered::world_trade),
    ("tempered-sample", tempered::large_sample),
    ("sectors", sectors::with_their_table),
    ("published", published::redrawn_totals),
    ("contagion", contagion::against_scipy),
    ("stress", stress::whole_test),
    ("stress-why", stress::with_explanations),
    ("explain-all", stress::explaining_all),
    ("holdings", stress::with_holdings),
    ("budget", stress::with_budget),
    ("debtrank", stress::near_collapse),
    ("fire-sales", fire_sales::against_numpy),
    ("python", python::from_python),
    ("pipeline", pipeline::default_pipeline),
    ("prior-sample", prior::sample_with_prior),
    ("history-stress", history::against_prior),
    ("history-sample", history::large_sample),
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

    println!("Measured on {}.", measure::hardware());
    let mut failed = Vec::new();
    for (name, group) in GROUPS.iter().copied().filter(|group| wanted(group.0)) {
        match group(tempfile::tempdir()?.path()) {
            Ok(rows) => {
                rows.iter().for_each(Row::print);
                page::rewrite(name, &rows)?;
            }
            Err(error) => {
                println!("{name} failed: {error}");
                failed.push(name);
            }
        }
    }
    if wanted("curve") {
        curve::draw(
            tempfile::tempdir()?.path(),
            Path::new("docs/performance.svg"),
        )?;
    }
    if !failed.is_empty() {
        return Err(format!("these groups failed: {}", failed.join(", ")).into());
    }
    Ok(())
}
