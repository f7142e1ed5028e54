//! Where rows of cells come from: a file, or a data frame.

use super::choices::Delimiter;
use super::row::{Preview, Visitor};
use crate::feedback::Result;
use crate::table::Cells;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Form {
    Text(Delimiter),
    Sheet,
    Parquet,
    /// Numbers alone, under a header that counts the columns from 1.
    Array {
        rows: usize,
    },
    /// A format made for networks, presented as a list of links. That of a sparse matrix has a `size`, and counts its
    /// rows and columns from 1.
    Graph {
        size: Option<[usize; 2]>,
    },
    Frame {
        /// How many of the last columns are the levels of its index.
        index_levels: usize,
        /// Whether it is known to be a matrix, labelled by its index.
        is_matrix: bool,
        /// What its language calls the first row.
        first_row: u64,
    },
}

impl Form {
    pub fn delimiter(self) -> Option<Delimiter> {
        match self {
            Self::Text(delimiter) => Some(delimiter),
            _ => None,
        }
    }

    /// Whether the first row holds column names and all others data, whatever they look like.
    pub fn has_schema(self) -> bool {
        !matches!(self, Self::Text(_) | Self::Sheet)
    }
}

pub(super) trait Source {
    fn form(&self) -> Form;

    /// Visits the rows from the top, for as long as the visitor wants more. Messages call the source `name`.
    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()>;

    /// Its columns, if it holds them.
    fn cells(&self) -> Option<&[Cells]> {
        None
    }

    fn preview(&self, name: &str, is_brief: bool) -> Result<Preview> {
        let mut preview = Preview::new(is_brief);
        self.scan(name, &mut |row| Ok(preview.take(row)))?;
        Ok(preview)
    }
}
