//! `reweave evaluate`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::{UncertaintyArgs, check_outputs, model_parser};
use super::knowledge::KnowledgeArgs;
use super::reading::{FileArgs, FirstTable, LinkColumnArgs, read_with_notes};
use crate::failure::{Failure, Result};
use crate::figure::{FORMATS, PaperFigure, Side, Subject, is_called_synthetic};
use crate::network::{Labels, Network};
use crate::pipeline::error_table;
use crate::read::{Purpose, ReadOptions, Years, read_network};

use crate::results::{NodeTable, Summary, write_nodes};
use crate::write::{Staged, TableWriter};
use crate::{BothWays, Evaluation, Model, Study};

/// Test the models on a whole network: hide all but its strengths and link count, reconstruct it, and compare
#[derive(clap::Args)]
#[command(
    after_help = "Example:\n  reweave evaluate trade.csv --model fitness-ecm,gravity --out trade-check"
)]
pub(super) struct Evaluate {
    /// An edge list or a labelled matrix, or - for standard input
    network: PathBuf,
    /// The folder for the tables and figures
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The models, separated by commas [default: fitness-ecm,wcm,homogeneous-a]
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = model_parser())]
    model: Vec<Model>,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    unit: Option<f64>,
    /// First round each weight to a multiple of the unit; links that become 0 go
    #[arg(long, requires = "unit")]
    round: bool,
    /// Sum both directions even if every pair stands both ways with equal weights
    #[arg(long)]
    directed: bool,
    /// The file lists a link from either end or both: take the mean of what is there
    #[arg(long, conflicts_with = "directed")]
    undirected: bool,
    /// Study the directed network, from sources to targets
    #[arg(long, conflicts_with_all = ["directed", "undirected"])]
    keep_direction: bool,
    /// Sources and targets are different nodes, such as banks and the assets that they hold. A matrix may be
    /// rectangular
    #[arg(long, conflicts_with_all = ["directed", "undirected"])]
    two_sided: bool,
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    uncertainty: UncertaintyArgs,
    #[command(flatten)]
    knowledge: KnowledgeArgs,
    #[command(flatten)]
    file: FileArgs,
    #[command(flatten)]
    link_columns: LinkColumnArgs,
}

/// A file's path, and its contents.
type Output = (PathBuf, Vec<u8>);

impl Evaluate {
    pub fn run(self) -> Result<()> {
        let mut study = Study {
            unit: self.unit,
            round: self.round,
            exact: self.exact,
            uncertainty: self.uncertainty.checked()?,
            ..Study::default()
        };
        study.check()?;
        let input = &self.network;
        let folder = &self.out;
        let nodes_path = folder.join("nodes.csv");
        let tables = Summary::OF_EVALUATION.map(|table| folder.join(table.file_name()));
        let inputs: Vec<&Path> = self.knowledge.files().chain([input.as_path()]).collect();
        let outputs: Vec<&Path> = tables
            .iter()
            .chain([&nodes_path])
            .map(PathBuf::as_path)
            .collect();
        check_outputs(&inputs, &outputs)?;

        let mut options = self.file.options();
        self.link_columns.add_to(&mut options);
        options.is_two_sided = self.two_sided;
        let keeps_direction = self.keep_direction || self.two_sided;
        if keeps_direction {
            options.purpose = Purpose::Directed;
        }
        let both_ways = BothWays::from_switches(self.directed, self.undirected, keeps_direction)?;
        let (labels, network) = read(input, &options, both_ways)?;
        let first = FirstTable {
            path: input,
            options: &options,
            labels: &labels,
            dropped: &[],
        };
        study.knowledge = self.knowledge.read(&first, options.purpose)?;
        study.choose_models(&self.model);
        let evaluation = study
            .evaluate(&network)
            .map_err(|error| Failure::from(error).within(input.display()))?;

        let nodes = NodeTable::of(&evaluation);
        let summaries = Summary::of_evaluation(&evaluation);
        let mut files = figures(input, folder, &study.models, &nodes)?;
        files.extend(summaries.iter().map(|(table, rows)| {
            (
                folder.join(table.file_name_alone()),
                table.frame(rows).to_csv(),
            )
        }));
        // Nothing takes its place until all is written.
        let mut staged = files
            .iter()
            .map(|(path, contents)| Staged::with(path, contents))
            .collect::<Result<Vec<_>>>()?;
        staged.extend(write_nodes(
            &nodes.labels,
            nodes.models.iter(),
            |columns| TableWriter::create(&nodes_path, columns),
        )?);
        staged.into_iter().try_for_each(Staged::commit)?;
        remove_earlier_outputs(folder, &files)?;

        let scores = Summary::SCORES.frame(&Summary::SCORES.cells(&evaluation.scores()));
        super::print(&format!(
            "{} nodes and {} links. Median relative error per node:\n{}{}Tables and figures are in {}.\n",
            evaluation.network.len(),
            evaluation.network.links().len(),
            error_table(&scores, nodes.direction),
            misplaced_weight(&evaluation),
            folder.display()
        ))
    }
}

fn misplaced_weight(evaluation: &Evaluation) -> String {
    let table = Summary::LINK_SCORES;
    let scores = table.frame(&table.cells(&evaluation.link_scores()));
    let mut shares = Vec::new();
    for (model, share) in scores
        .texts("model")
        .into_iter()
        .zip(scores.numbers("misplaced"))
    {
        shares.push(format!("{model} {:.1}%", 100.0 * share));
    }
    format!("Weight on the wrong pair: {}.\n", shares.join(", "))
}

fn figures(
    input: &Path,
    folder: &Path,
    models: &[Model],
    table: &NodeTable,
) -> Result<Vec<Output>> {
    let title = input
        .file_name()
        .filter(|name| *name != "-")
        .map_or("Network".into(), |name| name.to_string_lossy());
    let subject = Subject {
        synthetic: is_synthetic(input),
        title: title.into_owned(),
        ..Subject::default()
    };
    let draw = |(name, figure): (String, PaperFigure)| {
        let files = figure
            .draw(
                &[Side {
                    subject: &subject,
                    year: None,
                    table,
                }],
                &[],
            )?
            .export()?;
        Ok(FORMATS
            .iter()
            .map(|format| folder.join(format!("{name}.{format}")))
            .zip(files)
            .collect())
    };
    Ok(PaperFigure::all_for(models)
        .into_par_iter()
        .map(draw)
        .collect::<Result<Vec<Vec<Output>>>>()?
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

/// Removes what an earlier `evaluate` left in the folder and this one did not write, since it is of another network.
fn remove_earlier_outputs(folder: &Path, written: &[Output]) -> Result<()> {
    let mut earlier = Vec::new();
    for table in Summary::OF_EVALUATION {
        let path = folder.join(table.file_name());
        // A file of the user's own may have such a name, but hardly such a header.
        let header = table.columns()[..3].join(",");
        earlier.extend(
            std::fs::read_to_string(&path)
                .is_ok_and(|text| text.starts_with(&header))
                .then_some(path),
        );
    }
    for model in Model::all() {
        earlier.extend(FORMATS.map(|format| folder.join(format!("figure-3-{model}.{format}"))));
    }
    for path in earlier
        .iter()
        .filter(|path| path.is_file() && written.iter().all(|(own, _)| own != *path))
    {
        std::fs::remove_file(path).map_err(|error| Failure::writing(path, error))?;
        tracing::info!(
            "removed {}, which an earlier evaluation left",
            path.display()
        );
    }
    Ok(())
}

/// Also gives the labels that the network was made from.
fn read(path: &Path, options: &ReadOptions, both_ways: BothWays) -> Result<(Labels, Network)> {
    read_with_notes(path, options, |table| {
        let flows = read_network(table, Years::Fixed(0))?;
        if flows.years.is_empty() {
            return Err(
                table.error("no link has a positive weight; check the file and its columns")
            );
        }
        let (network, notes) =
            Network::of_flows(&flows.labels, flows.links(0), both_ways, &options.wording);
        for remark in notes {
            table.remark(remark);
        }
        table.note(network.overview());
        Ok((flows.labels, network))
    })
}
