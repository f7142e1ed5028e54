//! `reweave evaluate`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::frames::Frames;
use super::inputs::{KnowledgeFiles, taking, title_of};
use crate::feedback::Result;
use crate::figure::{FORMATS, PaperFigure, Side};
use crate::network::Direction;
use crate::pipeline::error_table;
use crate::request::{EvaluateSettings, Input};
use crate::results::{NodeTable, Subject, Summary, write_nodes};
use crate::study::{Evaluation, Study};
use crate::write::ResultFolder;
use crate::write::shown::is_called_synthetic;

/// Test the models on a whole network: hide all but its strengths and link count, reconstruct it, and compare
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave evaluate trade.csv --model fitness-ecm,gravity --out trade-check"
)]
#[command(mut_args = taking("source target weight count-rows reverse diagonal intervals average samples"))]
pub(super) struct Evaluate {
    /// An edge list or a labelled matrix, or - for standard input
    #[arg(value_name = "NETWORK")]
    table: PathBuf,
    /// The folder for the tables and figures
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    #[command(flatten)]
    frames: Frames,
    /// Score your own reconstruction beside the models. FILE has source, target, weight and perhaps probability; or a column
    /// `sample`; or is a matrix. May be repeated
    #[arg(long, value_name = "NAME=FILE", value_parser = named_file)]
    estimate: Vec<(String, PathBuf)>,
    #[command(flatten)]
    files: KnowledgeFiles,
    #[command(flatten, next_help_heading = None)]
    settings: EvaluateSettings,
}

const NODES: &str = "nodes.csv";

/// A file's name, and its contents.
type Contents = (String, Vec<u8>);

impl Evaluate {
    pub fn run(self) -> Result<()> {
        let mut inputs = self.files.inputs(&self.table)?;
        for (name, path) in &self.estimate {
            inputs.add_file(Input::Estimate(name.clone()), Some(path));
        }
        let folder = ResultFolder {
            path: &self.out,
            kind: "evaluation",
            inputs: &inputs.files(),
        };
        folder.check(&file_names(&self.settings, &inputs.estimates()))?;
        let (read, evaluation) = self.settings.evaluate(&inputs)?;

        let mut nodes = NodeTable::of(&evaluation);
        if let Some(folding) = read.folding {
            nodes
                .models
                .iter_mut()
                .for_each(|rows| *rows = rows.folded(&folding));
            nodes.labels = folding.labels;
        }
        if let Some(writer) = self.frames.writer("nodes")? {
            write_nodes(&nodes.labels, nodes.models.iter(), writer)?;
        }
        self.frames.write(|| {
            evaluation
                .tables()
                .into_iter()
                .filter(|table| table.rows() > 0)
                .collect()
        })?;
        if self.frames.are_all_of(&self.out) {
            return Ok(());
        }

        let mut files = figures(&self.table, &evaluation)?;
        let mut errors = String::new();
        let direction = evaluation.network.direction();
        for (summary, rows) in Summary::of_evaluation(&evaluation) {
            let table = summary.with_header(Some(&rows));
            files.push((file_name(summary), table.to_csv()));
            if summary == Summary::Scores(direction) {
                errors = error_table(&summary.frame(&table), direction);
            }
        }
        files.push((NODES.to_owned(), nodes.to_csv(false)?));
        folder.publish(folder.files(files)?)?;
        super::log::print(&format!(
            "{} nodes and {} links. Median relative error per node:\n{errors}{}Tables and figures are in {}.\n",
            evaluation.network.len(),
            evaluation.network.links().len(),
            misplaced_weight(&evaluation),
            self.out.display()
        ))
    }
}

/// The name goes into that of a figure's file.
fn named_file(text: &str) -> std::result::Result<(String, PathBuf), &'static str> {
    match text.split_once('=') {
        Some((name, path)) if is_plain_name(name) && !path.is_empty() => {
            Ok((name.to_owned(), path.into()))
        }
        _ => Err(
            "give a name of up to 40 letters, digits, spaces or -_.+(), then = and a file, as in mine=pairs.csv",
        ),
    }
}

fn is_plain_name(name: &str) -> bool {
    (1..=40).contains(&name.chars().count())
        && name
            .chars()
            .all(|letter| letter.is_alphanumeric() || " -_.+()".contains(letter))
}

fn misplaced_weight(evaluation: &Evaluation) -> String {
    let mut shares = Vec::new();
    for row in evaluation
        .link_scores()
        .iter()
        .filter(|row| !row.misplaced.is_nan())
    {
        shares.push(format!("{} {:.1}%", row.model, 100.0 * row.misplaced));
    }
    format!("Weight on the wrong pair: {}.\n", shares.join(", "))
}

fn file_name(table: Summary) -> String {
    format!("{}.csv", table.schema().name)
}

fn figures(input: &Path, evaluation: &Evaluation) -> Result<Vec<Contents>> {
    let subject = Subject {
        synthetic: is_synthetic(input),
        title: title_of(input, "Network"),
        ..Subject::default()
    };
    let sides = [Side {
        subject: &subject,
        year: None,
        table: NodeTable::of(evaluation),
    }];
    let models: Vec<&str> = evaluation.nodes().skip(1).map(|own| own.model()).collect();
    let draw = |(name, figure): (String, PaperFigure)| figure.draw(&sides, &[])?.export(&name);
    Ok(PaperFigure::all_for(&models)
        .into_par_iter()
        .map(draw)
        .collect::<Result<Vec<Vec<Contents>>>>()?
        .concat())
}

/// By the file's own name or, for a snapshot, which is named after its year, by its dataset's.
fn is_synthetic(path: &Path) -> bool {
    let stem = path.file_stem().unwrap_or_default().to_string_lossy();
    let folder = path
        .parent()
        .and_then(Path::file_name)
        .unwrap_or_default()
        .to_string_lossy();
    let is_marked = is_called_synthetic(&stem)
        || (is_called_synthetic(&folder)
            && (stem.parse::<i32>().is_ok() || folder.ends_with("synthetic")));
    if is_marked {
        tracing::info!("the figures are marked as synthetic, since the path says so");
    }
    is_marked
}

/// Those that the run will write.
fn file_names(settings: &EvaluateSettings, estimates: &[String]) -> Vec<String> {
    let mut names = vec![NODES.to_owned()];
    for table in Summary::of_evaluations(Direction::Undirected) {
        if table != Summary::INTERVALS || settings.uncertainty.intervals.is_some() {
            names.push(file_name(table));
        }
    }
    let mut models: Vec<&str> = settings.models.iter().map(|model| model.name()).collect();
    if models.is_empty() {
        models.extend(Study::default().models.iter().map(|model| model.name()));
    }
    models.extend(estimates.iter().map(String::as_str));
    for (name, _) in PaperFigure::all_for(&models) {
        names.extend(FORMATS.map(|format| format!("{name}.{format}")));
    }
    names
}
