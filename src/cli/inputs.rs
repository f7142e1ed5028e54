//! The arguments that several commands share.

use std::path::Path;

use clap::builder::{PossibleValuesParser, TypedValueParser};

use crate::failure::{Failure, Result, bad_input};
use crate::remark::Remark;

use crate::Model;
use crate::read::Condition;
use crate::read::{Columns, Decimal, Delimiter, ReadOptions, Table, TotalRows};
use crate::write::TableWriter;
use crate::{Average, Uncertainty};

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
    read_and_tell(path, options, read, |warning| warning)
}

fn read_and_tell<T>(
    path: &Path,
    options: &ReadOptions,
    read: impl FnOnce(&Table) -> Result<T>,
    reword: impl Fn(String) -> String,
) -> Result<T> {
    let table = Table::open(path, options)?;
    let (name, outcome) = (table.name.clone(), read(&table));
    for remark in table.into_remarks() {
        match remark.within(&name) {
            Remark::Warning(text) => Remark::Warning(reword(text)).log(),
            note => note.log(),
        }
    }
    outcome
}

/// Reads a table beside the first. Most flags are about the first alone, so advice that names one gets a cure that works.
/// `header` is that of a file which needs no flags.
pub(super) fn read_beside<T>(
    path: &Path,
    options: &ReadOptions,
    header: &str,
    read: impl FnOnce(&Table) -> Result<T>,
) -> Result<T> {
    let with_cure = |text: String| match text.contains("`--") {
        true => {
            format!("{text}; but flags are about the first table, so mend this file, as a UTF-8 CSV headed `{header}`")
        }
        false => text,
    };
    read_and_tell(path, options, read, with_cure).map_err(|failure| match failure {
        Failure::Input(message) => Failure::Input(with_cure(message)),
        other => other,
    })
}

/// Refuses, before any work, outputs that would replace the input or each other, or that we cannot write.
pub(super) fn check_outputs(inputs: &[&Path], outputs: &[&Path]) -> Result<()> {
    let resolved = |path: &Path| {
        let absolute = std::path::absolute(path).ok()?;
        absolute
            .canonicalize()
            .ok()
            .or_else(|| Some(absolute.parent()?.canonicalize().ok()?.join(absolute.file_name()?)))
    };
    for (index, output) in outputs.iter().enumerate() {
        let is_same = |other: &Path| resolved(output).is_some_and(|path| Some(path) == resolved(other));
        if inputs.iter().any(|input| *input != "-" && is_same(input))
            || outputs[..index].iter().any(|other| is_same(other))
        {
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
    /// How many networks to draw for either, or for a model without formulas
    #[arg(long, value_name = "K", default_value_t = Uncertainty::DEFAULT_SAMPLES)]
    samples: u64,
    /// The seed of those draws, and of a fit that is random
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
