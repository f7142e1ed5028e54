//! The arguments that several commands share.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Instant;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::ensemble::links_from_known_degrees;
use crate::error::Short;
use crate::failure::{Result, bad_input, counted};
use crate::network::Labels;
use crate::read::Condition;
use crate::read::{Columns, Decimal, Delimiter, NodeList, ReadOptions, Table, TotalRows, read_strengths};
use crate::write::TableWriter;
use crate::{Average, Uncertainty};
use crate::{Ensemble, Margins, Model, Options};

/// A library type by one of its names, which help and completions then list.
pub(super) fn one_of<T>(names: impl IntoIterator<Item = &'static str>) -> impl TypedValueParser<Value = T>
where
    T: std::str::FromStr<Err = crate::Error> + Clone + Send + Sync + 'static,
{
    PossibleValuesParser::new(names).try_map(|name| name.parse::<T>())
}

pub(super) fn model_parser() -> impl TypedValueParser<Value = Model> {
    one_of(Model::all().map(Model::name))
}

#[derive(clap::Args)]
#[command(next_help_heading = "Reading the file (needed only where it is ambiguous)")]
pub(super) struct FileArgs {
    /// The sheet of a workbook, by name or number
    #[arg(long, value_name = "NAME")]
    sheet: Option<String>,
    /// The file inside a zip archive
    #[arg(long, value_name = "NAME")]
    member: Option<String>,
    /// The text's encoding, such as windows-1250
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates the cells
    #[arg(long)]
    delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_name = "MARK")]
    decimal: Option<Decimal>,
    /// Whether to keep a label such as "Total" as a node
    #[arg(long, value_name = "CHOICE")]
    totals: Option<TotalRows>,
    /// Keep only the rows with this value; may be repeated, and values of one column are alternatives
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<Condition>,
    /// Leave out this node; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    exclude: Vec<String>,
    /// Leave out, and count, the rows whose amount is negative or not a number, or a node's that is missing
    #[arg(long)]
    drop_invalid: bool,
}

impl FileArgs {
    pub fn options(self, columns: Columns) -> ReadOptions {
        let Self { sheet, member, encoding, delimiter, decimal, totals, conditions, exclude, drop_invalid } = self;
        ReadOptions {
            columns,
            sheet,
            member,
            encoding,
            delimiter,
            decimal,
            totals,
            conditions,
            exclude,
            drop_invalid,
            ..ReadOptions::default()
        }
    }
}

/// Reads a table and tells the user what was assumed, even if it then fails: a note may explain the error.
pub(super) fn read_with_notes<T>(
    path: &Path,
    options: &ReadOptions,
    read: impl FnOnce(&Table) -> Result<T>,
) -> Result<T> {
    let table = Table::open(path, options)?;
    let (name, outcome) = (table.name.clone(), read(&table));
    table.into_remarks().iter().for_each(|remark| remark.within(&name).log());
    outcome
}

/// Refuses, before any work, outputs that would replace the input or each other, or that we cannot write.
pub(super) fn check_outputs(input: &Path, outputs: &[&Path]) -> Result<()> {
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        absolute
            .canonicalize()
            .ok()
            .or_else(|| Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?)))
    };
    for (index, output) in outputs.iter().enumerate() {
        let is_same = |other: &Path| resolved(output).is_some_and(|path| Some(path) == resolved(other));
        if (input != "-" && is_same(input)) || outputs[..index].iter().any(|other| is_same(other)) {
            return Err(bad_input!(
                "{} is named for two things, and one would replace the other; choose another name",
                output.display()
            ));
        }
        TableWriter::is_parquet(output)?;
    }
    Ok(())
}

#[derive(clap::Args)]
#[command(next_help_heading = "Error bars")]
pub(super) struct UncertaintyArgs {
    /// Add <property>_low and <property>_high, which hold this share of sampled networks (such as 0.95)
    #[arg(long, value_name = "LEVEL", allow_negative_numbers = true)]
    intervals: Option<f64>,
    /// Average properties by putting probabilities into their definitions, as the paper does, or over sampled networks
    #[arg(long, value_name = "HOW", default_value = "analytic", value_parser = one_of::<Average>(["analytic", "sampled"]))]
    average: Average,
    /// How many networks to draw for either
    #[arg(long, value_name = "K", default_value_t = Uncertainty::DEFAULT_SAMPLES)]
    samples: u64,
    /// The seed of those draws, and of the model min-density
    #[arg(long, value_name = "S", default_value_t = 0)]
    seed: u64,
}

impl UncertaintyArgs {
    pub fn checked(self) -> Result<Uncertainty> {
        let uncertainty =
            Uncertainty { intervals: self.intervals, average: self.average, samples: self.samples, seed: self.seed };
        uncertainty.check()?;
        Ok(uncertainty)
    }
}

/// A table of strengths, and the model to fit to it.
#[derive(clap::Args)]
pub(super) struct FitArgs {
    /// A table of nodes and strengths, or - for standard input. With neither --links nor --density, it must give the
    /// degree of some nodes
    pub strengths: PathBuf,
    /// The number of links
    #[arg(long, value_name = "L", conflicts_with = "density", allow_negative_numbers = true)]
    links: Option<f64>,
    /// The share of pairs that are linked, among nodes of positive strength
    #[arg(long, value_name = "D", allow_negative_numbers = true)]
    density: Option<f64>,
    /// The model
    #[arg(long, value_name = "NAME", default_value_t, value_parser = model_parser())]
    pub model: Model,
    /// Fit discrete weights in multiples of this; without it they are continuous
    #[arg(long, value_name = "U", allow_negative_numbers = true)]
    unit: Option<f64>,
    /// Sum over all pairs of nodes, instead of over strength classes
    #[arg(long)]
    exact: bool,
    /// Write to this file, as CSV or Parquet by its ending
    #[arg(short, long, value_name = "FILE", default_value = "-", hide_default_value = true)]
    pub output: PathBuf,
    #[command(flatten)]
    file: FileArgs,
    /// The column of labels, by name or number
    #[arg(long, value_name = "NAME")]
    node_column: Option<String>,
    /// The column of strengths
    #[arg(long, value_name = "NAME")]
    strength_column: Option<String>,
    /// The column of known degrees
    #[arg(long, value_name = "NAME")]
    degree_column: Option<String>,
}

impl FitArgs {
    pub fn fit(self, seed: u64) -> Result<(Arc<Labels>, Ensemble)> {
        let Self { model, links, density, .. } = self;
        let columns = Columns {
            node: self.node_column,
            strength: self.strength_column,
            degree: self.degree_column,
            ..Columns::default()
        };
        let with_degrees = model.method().needs_degrees() || links.or(density).is_none();
        let nodes =
            read_with_notes(&self.strengths, &self.file.options(columns), |table| read_strengths(table, with_degrees))?;
        let labels = nodes.labels.clone();
        let margins = margins(nodes, model, links, density)?;
        tracing::info!("{}", margins.overview());
        if self.unit.is_some() && !model.method().has_unit {
            tracing::info!("the model `{model}` has continuous weights only, so `--unit` changes nothing");
        }
        let started = Instant::now();
        let ensemble = model.fit(&margins, &Options { unit: self.unit, exact: self.exact, seed })?;
        tracing::debug!(
            "fitted in {:.6} s, with a largest relative error of {:.1e}",
            started.elapsed().as_secs_f64(),
            ensemble.residual()
        );
        Ok((labels, ensemble))
    }
}

fn margins(
    NodeList { strengths, degrees, .. }: NodeList,
    model: Model,
    links: Option<f64>,
    density: Option<f64>,
) -> Result<Margins> {
    let stated = links
        .map(|links| Margins::of(strengths.clone(), links))
        .or(density.map(|density| Margins::of_density(strengths.clone(), density)));
    match (stated.transpose()?, degrees) {
        (stated, Some(degrees)) if model.method().needs_degrees() => {
            if let Some(node) = degrees.iter().position(|degree| degree.is_nan()) {
                return Err(bad_input!(
                    "the model `{model}` needs every degree, and node {} has none; give it, or choose another model",
                    strengths.name(node)
                ));
            }
            let margins = Margins::of_degrees(strengths, degrees)?;
            match stated.filter(|stated| (stated.links() - margins.links()).abs() > 0.5) {
                Some(stated) => Err(bad_input!(
                    "the degrees make {} links, not {}; leave out `--links` and `--density`",
                    Short(margins.links()),
                    Short(stated.links())
                )),
                None => {
                    tracing::info!(
                        "the model `{model}` uses every node's degree, which is more information than the others have"
                    );
                    Ok(margins)
                }
            }
        }
        (_, None) if model.method().needs_degrees() => {
            Err(bad_input!("the model `{model}` needs a column `degree`; add it, or name it with `--degree-column`"))
        }
        (Some(stated), _) => Ok(stated),
        (None, Some(degrees)) => {
            let links = links_from_known_degrees(&strengths, &degrees)?;
            let known = counted(degrees.iter().filter(|degree| !degree.is_nan()).count(), "known degree");
            tracing::info!("estimated {} links from {known}", Short(links));
            Ok(Margins::of(strengths, links)?)
        }
        (None, None) => Err(bad_input!(
            "the number of links is unknown; give `--links L` or `--density D`, or a column `degree` with the \
             degrees that you know"
        )),
    }
}
