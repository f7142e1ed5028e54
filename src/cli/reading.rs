//! The flags that say how to read a table, and reading one with them.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use clap::builder::PossibleValue;

use super::inputs::{one_of, possible_value};
use super::wording::{as_flags, as_tidy_line};
use crate::choice::Choice;
use crate::failure::{Failure, Result};
use crate::read::{
    Check, Condition, Decimal, Delimiter, Diagonal, LabelMatch, ReadOptions, Repeats, Table,
    TotalRows,
};
use crate::request::{Input, Request, Source};

impl ValueEnum for Delimiter {
    fn value_variants<'a>() -> &'a [Self] {
        Self::ALL
    }

    /// A shell makes a tab hard to type.
    fn to_possible_value(&self) -> Option<PossibleValue> {
        Some(possible_value(*self).aliases((*self == Self::Tab).then_some("\\t")))
    }
}

#[derive(clap::Args)]
pub(super) struct DiagonalArgs {
    /// With direction, `keep` makes a node's flow to itself a pair like any other, as in input-output tables and
    /// commuting. It is dropped unasked only if it holds up to a tenth of the weight
    #[arg(long, value_name = "CHOICE", value_parser = one_of::<Diagonal>())]
    pub diagonal: Option<Diagonal>,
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
    /// The encoding of every text file, if that is not UTF-8; most often windows-1252
    #[arg(long, value_name = "NAME")]
    encoding: Option<String>,
    /// What separates the cells
    #[arg(long)]
    delimiter: Option<Delimiter>,
    /// The decimal mark
    #[arg(long, value_name = "MARK", value_parser = one_of::<Decimal>())]
    decimal: Option<Decimal>,
    /// Whether to keep as a node a label such as "Total", or one whose flows are the sum of others'
    #[arg(long, value_name = "CHOICE", value_parser = one_of::<TotalRows>())]
    totals: Option<TotalRows>,
    /// If a pair stands more than once: add up its rows, or count equal ones once
    #[arg(long, value_name = "HOW", value_parser = one_of::<Repeats>())]
    repeats: Option<Repeats>,
    /// Whether labels that differ only in case, spaces or Unicode form are one node (folded)
    #[arg(long, value_name = "HOW", default_value = "folded", value_parser = one_of::<LabelMatch>())]
    labels: LabelMatch,
    /// Accept what the check of this name finds, as its refusal says; may be repeated
    #[arg(long, value_name = "NAME", value_delimiter = ',', value_parser = one_of::<Check>())]
    allow: Vec<Check>,
    /// Keep only the rows with this value; may be repeated, and values of one column are alternatives
    #[arg(long = "where", value_name = "COLUMN=VALUE")]
    conditions: Vec<Condition>,
    /// Leave out this node; may be repeated
    #[arg(long, value_name = "LABEL", allow_negative_numbers = true)]
    exclude: Vec<String>,
    /// Leave out, and count, the rows whose amount is negative or not a number, or missing where one is needed, or that lack a label
    #[arg(long)]
    drop_invalid: bool,
}

impl FileArgs {
    /// A request whose first table is this file.
    pub fn request(&self, first: &Path) -> Request {
        let mut request = Request {
            reading: self.options(),
            describes: true,
            ..Request::default()
        };
        request.add(Input::First, File(first.to_owned()));
        request
    }

    pub fn options(&self) -> ReadOptions {
        ReadOptions {
            sheet: self.sheet.clone(),
            member: self.member.clone(),
            encoding: self.encoding.clone(),
            delimiter: self.delimiter,
            decimal: self.decimal,
            totals: self.totals,
            repeats: self.repeats,
            labels: self.labels,
            allow: self.allow.clone(),
            conditions: self.conditions.clone(),
            exclude: self.exclude.clone(),
            drop_invalid: self.drop_invalid,
            ..ReadOptions::worded(as_flags())
        }
    }
}

#[derive(clap::Args)]
pub(super) struct NodeColumnArgs {
    /// The column of labels, by name or number; A+B joins two
    #[arg(long, value_name = "NAME")]
    node_column: Option<String>,
    /// The column of out-strengths, such as interbank assets or exports
    #[arg(long, value_name = "NAME")]
    out_column: Option<String>,
    /// The column of in-strengths, such as interbank liabilities or imports
    #[arg(long, value_name = "NAME")]
    in_column: Option<String>,
}

impl NodeColumnArgs {
    pub fn add_to(&self, options: &mut ReadOptions) {
        options.columns.node.clone_from(&self.node_column);
        options.columns.outgoing.clone_from(&self.out_column);
        options.columns.incoming.clone_from(&self.in_column);
    }
}

#[derive(clap::Args)]
pub(super) struct StrengthColumnArgs {
    /// The column of strengths, for an undirected network
    #[arg(long, value_name = "NAME", conflicts_with_all = ["out_column", "in_column"])]
    strength_column: Option<String>,
    /// The column of known degrees
    #[arg(long, value_name = "NAME")]
    degree_column: Option<String>,
}

impl StrengthColumnArgs {
    pub fn add_to(&self, options: &mut ReadOptions) {
        options.columns.strength.clone_from(&self.strength_column);
        options.columns.degree.clone_from(&self.degree_column);
    }
}

#[derive(clap::Args)]
pub(super) struct BankColumnArgs {
    /// The column of equity
    #[arg(long, value_name = "NAME")]
    equity_column: Option<String>,
    /// The column of total assets
    #[arg(long, value_name = "NAME")]
    total_assets_column: Option<String>,
}

impl BankColumnArgs {
    pub fn add_to(&self, options: &mut ReadOptions) {
        options.columns.equity.clone_from(&self.equity_column);
        options
            .columns
            .total_assets
            .clone_from(&self.total_assets_column);
    }
}

#[derive(clap::Args)]
pub(super) struct HoldingsColumnArgs {
    /// The column of what a bank holds of all the assets together
    #[arg(long, value_name = "NAME")]
    holdings_column: Option<String>,
}

impl HoldingsColumnArgs {
    pub fn add_to(&self, options: &mut ReadOptions) {
        options.columns.holdings.clone_from(&self.holdings_column);
    }
}

#[derive(clap::Args)]
pub(super) struct LinkColumnArgs {
    /// The column of sources, by name or number; A+B joins two
    #[arg(long, value_name = "NAME")]
    source_column: Option<String>,
    /// The column of targets
    #[arg(long, value_name = "NAME")]
    target_column: Option<String>,
    /// The column of weights
    #[arg(long, value_name = "NAME")]
    weight_column: Option<String>,
    /// Take a pair's number of rows for its weight
    #[arg(long, conflicts_with = "weight_column")]
    count_rows: bool,
    /// Links run the other way: a matrix has its sources in the columns, or a list is of imports
    #[arg(long)]
    reverse: bool,
}

impl LinkColumnArgs {
    pub fn add_to(&self, options: &mut ReadOptions) {
        options.columns.source.clone_from(&self.source_column);
        options.columns.target.clone_from(&self.target_column);
        options.columns.weight.clone_from(&self.weight_column);
        options.count_rows = self.count_rows;
        options.reverse = self.reverse;
    }
}

/// A table that an argument names.
pub(super) struct File(pub PathBuf);

impl Request {
    pub(super) fn add_file(&mut self, input: Input, path: Option<&PathBuf>) {
        if let Some(path) = path {
            self.add(input, File(path.clone()));
        }
    }

    /// The files that it reads.
    pub(super) fn files(&self) -> Vec<PathBuf> {
        self.tables
            .iter()
            .map(|(_, source)| source.name().into())
            .collect()
    }
}

impl Source for File {
    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn read(
        &self,
        options: &ReadOptions,
        read: &mut dyn FnMut(&Table) -> Result<()>,
    ) -> Result<()> {
        if options.nodes.is_none() {
            let table = Table::open(&self.0, options)?;
            return table.tell(read(&table));
        }
        let options = ReadOptions {
            wording: as_tidy_line(&self.0, options),
            ..options.clone()
        };
        let outcome = Table::open(&self.0, &options).and_then(|table| table.tell(read(&table)));
        outcome.map_err(|failure| match failure {
            Failure::Input(text) if text.contains("`reweave tidy") => Failure::Input(format!(
                "{text}\n  What `tidy` writes then takes this file's place."
            )),
            other => other,
        })
    }
}
