//! The reader, for a binding that holds data frames. What it assumes is told as `tracing` events.

pub use super::assets::{AssetRows, KnownHoldings};
pub use super::banks::{BalanceSheets, BankNeeds, BankTotals};
pub use super::cell::Decimal;
pub use super::frame::{Cells, Frame};
pub use super::knowledge::Places;
use super::layout::Shape;
use super::network::{network_layout, read_as};
pub use super::options::{Columns, Condition, Purpose, ReadOptions, TotalRows};
use super::role::{EQUITY, NODE, OUT, Role, SCENARIO, SOURCE, STRENGTH, TARGET};
use super::second::scenario_roles;
pub use super::strengths::{NodeTotals, Origin, Sides};
use super::table::Table;
use super::years::Years;
use crate::Link;
pub use crate::failure::Failure;
use crate::failure::Result;
pub use crate::network::Labels;
pub use crate::progress::Progress;
pub use crate::setting::{Setting, Wording};
pub use crate::simulate::{Assignment, Relay, Request};

/// A scenario's name, a bank and its loss.
pub type Loss = (String, usize, f64);

/// A network as it was read, with its nodes in the order of their labels.
pub struct Links {
    pub labels: Labels,
    pub links: Vec<Link>,
    /// The columns of the sources and the targets. A matrix has none, and nor have labels that are made of several.
    pub columns: Option<[usize; 2]>,
    /// The column of a matrix's labels.
    pub matrix_labels: Option<usize>,
}

impl Frame {
    pub fn totals(&self, options: &ReadOptions, sides: Sides) -> Result<NodeTotals> {
        self.read(options, |table| super::read_totals(table, sides, true))
    }

    pub fn banks(&self, options: &ReadOptions, needs: BankNeeds) -> Result<BalanceSheets> {
        self.read(options, |table| super::read_banks(table, needs))
    }

    pub fn assets(&self, options: &ReadOptions) -> Result<AssetRows> {
        self.read(options, super::read_assets)
    }

    pub fn depths(&self, options: &ReadOptions, nodes: &Labels) -> Result<Vec<f64>> {
        self.read(options, |table| super::read_depths(table, nodes))
    }

    pub fn holdings(&self, options: &ReadOptions, banks: &Labels) -> Result<KnownHoldings> {
        self.read(options, |table| super::read_holdings(table, banks))
    }

    pub fn network(&self, options: &ReadOptions) -> Result<Links> {
        self.read(options, |table| {
            let layout = network_layout(table)?;
            let flows = read_as(table, &layout, Years::Fixed(0))?;
            let ends = [layout.column(&SOURCE), layout.column(&TARGET)];
            let columns = ends
                .iter()
                .all(|&column| column < layout.width)
                .then_some(ends);
            let matrix_labels = match layout.shape {
                Shape::Matrix { label_column } => label_column,
                Shape::List | Shape::Vector => None,
            };
            Ok(Links {
                links: flows.links(0),
                labels: flows.labels,
                columns,
                matrix_labels,
            })
        })
    }

    pub fn claims(
        &self,
        options: &ReadOptions,
        banks: &Labels,
    ) -> Result<Vec<(usize, usize, f64)>> {
        self.read(options, |table| super::read_claims(table, banks))
    }

    pub fn pairs(&self, options: &ReadOptions, nodes: &Labels) -> Result<Vec<(usize, usize, f64)>> {
        self.read(options, |table| super::read_pairs(table, nodes))
    }

    pub fn prior(&self, options: &ReadOptions, nodes: &Labels) -> Result<Vec<(usize, usize, f64)>> {
        self.read(options, |table| super::read_prior(table, nodes))
    }

    pub fn distances(
        &self,
        options: &ReadOptions,
        nodes: &Labels,
    ) -> Result<Vec<(usize, usize, f64)>> {
        let options = ReadOptions {
            purpose: Purpose::Distances,
            ..options.clone()
        };
        self.read(&options, |table| super::read_distances(table, nodes))
    }

    pub fn places(&self, options: &ReadOptions, nodes: &Labels) -> Result<Places> {
        self.read(options, |table| super::read_places(table, nodes))
    }

    pub fn equity(&self, options: &ReadOptions, nodes: &Labels) -> Result<Vec<f64>> {
        self.read(options, |table| super::read_equity(table, nodes))
    }

    /// Also gives the column of the scenarios' names.
    pub fn scenarios(&self, options: &ReadOptions, banks: &Labels) -> Result<(usize, Vec<Loss>)> {
        self.read(options, |table| {
            Ok((
                table.layout(&scenario_roles(table))?.column(&SCENARIO),
                super::read_scenarios(table, banks)?,
            ))
        })
    }

    /// A label such as "Total" that is no sum refuses a file. In a frame it stays a node, with a warning.
    fn read<T>(&self, options: &ReadOptions, read: impl Fn(&Table) -> Result<T>) -> Result<T> {
        let table = Table::new(self.name.clone(), self, options)?;
        let outcome = read(&table);
        if let (Err(refusal), None) = (&outcome, options.totals) {
            let keeping = ReadOptions {
                totals: Some(TotalRows::Keep),
                ..options.clone()
            };
            let again = Table::new(self.name.clone(), self, &keeping)?;
            if let Ok(value) = read(&again) {
                again.tell();
                tracing::warn!("{refusal}; it was kept as a node");
                return Ok(value);
            }
        }
        table.tell();
        outcome
    }
}

/// Whether any of these is a usual header of a table of nodes, by which a dict of columns is told from one of rows.
pub fn names_node_column(headers: &[String]) -> bool {
    [NODE, STRENGTH, OUT, EQUITY]
        .iter()
        .any(|role| is_among(role, headers))
}

/// The same for a list of links.
pub fn names_source_column(headers: &[String]) -> bool {
    is_among(&SOURCE, headers)
}

fn is_among(role: &Role, headers: &[String]) -> bool {
    headers
        .iter()
        .any(|header| role.usual_rank(header).is_some())
}
