//! A data frame, as one more source of cells. Its column names come first, as row 0.

use std::borrow::Cow;

use super::header::role::{EQUITY, NODE, OUT, Role, SOURCE, STRENGTH};
use super::options::ReadOptions;
use super::row::{Literal, RowBuffer, Visitor};
use super::source::{Form, Source};
use super::table::Table;
use crate::feedback::{Progress, Result, Wording};
use crate::table::Cells;

const ROWS_PER_REPORT: usize = 1 << 16;

#[inline]
fn push_cell(buffer: &mut RowBuffer, column: &Cells, row: usize) {
    match column {
        Cells::Texts(texts) => buffer.push(texts.get(row), Literal::Quoted),
        Cells::Numbers(numbers) => buffer.push_number(numbers[row]),
        Cells::Flags(flags) => buffer.push_number(flags[row].into()),
        Cells::Integers(integers) => {
            buffer.push(itoa::Buffer::new().format(integers[row]), Literal::Typed);
        }
    }
}

pub struct Frame {
    /// How messages call it.
    pub name: String,
    pub header: Vec<String>,
    /// One for each name in the header, all of one length.
    pub columns: Vec<Cells>,
    /// How many of the last columns are the levels of its index.
    pub index_levels: usize,
    /// Whether it is known to be a matrix, labelled by its index.
    pub is_matrix: bool,
    /// The column of its nodes' labels, if that is known.
    pub node_column: Option<String>,
    /// How advice on it is worded.
    pub wording: Wording,
}

impl Frame {
    pub(crate) fn table(&self, options: &ReadOptions) -> Result<Table<'_>> {
        let mut options = options.clone().worded(self.wording.clone());
        options.columns.node = options.columns.node.or(self.node_column.clone());
        let columns = Columns {
            form: Form::Frame {
                index_levels: self.index_levels,
                is_matrix: self.is_matrix,
                first_row: 0,
            },
            header: self.header.clone(),
            cells: Cow::Borrowed(&self.columns),
        };
        Table::new(self.name.clone(), columns, &options)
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

/// Those of a frame from Python or R.
pub(super) struct Columns<'a> {
    pub form: Form,
    pub header: Vec<String>,
    pub cells: Cow<'a, [Cells]>,
}

impl Source for Columns<'_> {
    fn form(&self) -> Form {
        self.form
    }

    fn cells(&self) -> Option<&[Cells]> {
        Some(&self.cells)
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let mut buffer = RowBuffer::default();
        for header in &self.header {
            buffer.push(header, Literal::Quoted);
        }
        if !visit(buffer.row())? {
            return Ok(());
        }
        let rows = self.cells.first().map_or(0, Cells::len);
        let progress = Progress::new(format!("reading {name}"), rows as u64);
        for row in 0..rows {
            buffer.start(row as u64 + 1);
            for column in &*self.cells {
                push_cell(&mut buffer, column, row);
            }
            if !visit(buffer.row())? {
                break;
            }
            if (row + 1) % ROWS_PER_REPORT == 0 {
                progress.advance(ROWS_PER_REPORT as u64);
            }
        }
        Ok(())
    }
}
