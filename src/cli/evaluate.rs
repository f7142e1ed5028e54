//! `reweave evaluate`

use std::path::{Path, PathBuf};

use rayon::prelude::*;

use super::inputs::{FileArgs, UncertaintyArgs, check_outputs, model_parser, read_with_notes};
use crate::Model;
use crate::failure::{Failure, Result};
use crate::figure::{FORMATS, PaperFigure, Side, Subject};
use crate::network::Network;
use crate::pipeline::{Method, Weights, error_table};
use crate::read::{Columns, ReadOptions, Years, read_network, to_network};
use crate::results::{Records, Summary};
use crate::write::{Staged, TableWriter};

/// Test the models on a whole network: hide all but its strengths and link count, reconstruct it, and compare
#[derive(clap::Args)]
#[command(after_help = "Example:\n  reweave evaluate trade.csv --model fitness-ecm,gravity --out trade-check")]
pub(super) struct Evaluate {
    /// An edge list or a labelled square matrix, or - for standard input
    network: PathBuf,
    /// The folder for the tables and figures
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
    /// The models, separated by commas
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = model_parser())]
    #[arg(default_values_t = Model::of_the_paper())]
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
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    #[command(flatten)]
    uncertainty: UncertaintyArgs,
    #[command(flatten)]
    file: FileArgs,
    /// The column of sources, by name or number
    #[arg(long, value_name = "NAME")]
    source_column: Option<String>,
    /// The column of targets
    #[arg(long, value_name = "NAME")]
    target_column: Option<String>,
    /// The column of weights
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// Leave out, and count, the rows whose weight is negative or not a number
    #[arg(long)]
    drop_invalid: bool,
}

impl Evaluate {
    pub fn run(self) -> Result<()> {
        let mut models = Vec::new();
        self.model.into_iter().for_each(|model| models.extend((!models.contains(&model)).then_some(model)));
        let weights = Weights { unit: self.unit, round: self.round };
        weights.check()?;
        let method = Method {
            models,
            continuous_models: Vec::new(),
            weights,
            exact: self.exact,
            uncertainty: self.uncertainty.checked()?,
        };
        let nodes_path = self.out.join("nodes.csv");
        let tables = Summary::ALL.map(|table| self.out.join(table.file_name()));
        check_outputs(&self.network, &tables.iter().chain([&nodes_path]).map(PathBuf::as_path).collect::<Vec<_>>())?;

        let columns = Columns {
            source: self.source_column,
            target: self.target_column,
            weight: self.weight_column,
            ..Columns::default()
        };
        let options = ReadOptions { drop_invalid: self.drop_invalid, ..self.file.options(columns) };
        let network = read(&self.network, &options, self.directed)?;
        let study = method.study(&network).map_err(|failure| failure.within(self.network.display()))?;
        study.notes.iter().for_each(|note| tracing::info!("{note}"));
        study.warning.iter().for_each(|warning| tracing::warn!("{warning}"));

        let title = self
            .network
            .file_name()
            .filter(|name| *name != "-")
            .map_or("Network".into(), |name| name.to_string_lossy());
        let subject = Subject {
            synthetic: self.network.to_string_lossy().contains("synthetic"),
            title: title.into_owned(),
            ..Subject::default()
        };
        let draw = |(name, figure): (String, PaperFigure)| {
            let files = figure.draw(&[Side { subject: &subject, year: None, table: &study.nodes }], &[])?.export()?;
            Ok(FORMATS.iter().map(|format| self.out.join(format!("{name}.{format}"))).zip(files).collect())
        };
        let mut files: Vec<(PathBuf, Vec<u8>)> =
            PaperFigure::all_for(&method.models).into_par_iter().map(draw).collect::<Result<Vec<Vec<_>>>>()?.concat();
        let records =
            |table: Summary| Records::new(table.columns(), study.summaries.get(&table).cloned().unwrap_or_default());
        files.extend(study.summaries.keys().map(|&table| (tables[table as usize].clone(), records(table).to_csv())));

        // Nothing takes its place until all is written.
        let mut staged =
            files.iter().map(|(path, contents)| Staged::with(path, contents)).collect::<Result<Vec<_>, Failure>>()?;
        staged.extend(study.nodes.write_to(|columns| TableWriter::create(&nodes_path, columns))?);
        staged.into_iter().try_for_each(Staged::commit)?;

        let scores = records(Summary::Scores);
        let errors = error_table(&method.models, |model, property| {
            let row =
                scores.iter().find(|row| row.text("model") == model.name() && row.text("property") == property.name());
            row.map_or(f64::NAN, |row| row.number("median_relative_error"))
        });
        let links = study.nodes.models[0].column(crate::network::Property::Degree).sum::<f64>() / 2.0;
        let (nodes, out) = (study.nodes.labels.len(), self.out.display());
        super::print(&format!(
            "{nodes} nodes and {links} links. Median relative error per node:\n{errors}\
             Tables and figures are in {out}.\n"
        ))
    }
}

fn read(path: &Path, options: &ReadOptions, directed: bool) -> Result<Network> {
    read_with_notes(path, options, |table| {
        let flows = read_network(table, Years::Fixed(0))?;
        let rows = flows
            .years
            .get(&0)
            .ok_or_else(|| table.error("no link has a positive weight; check the file and its columns"))?;
        let (network, notes) = to_network(&flows.labels, rows, directed);
        notes.into_iter().for_each(|note| table.note(note));
        Ok(network)
    })
}
