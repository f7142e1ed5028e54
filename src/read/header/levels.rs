//! A matrix whose labels have several levels, such as region and sector, presented as one with plain labels.

use std::collections::HashSet;

use crate::feedback::Result;
use crate::read::cell::is_number;
use crate::read::row::{Literal, Row, RowBuffer, Visitor};
use crate::read::source::{Form, Source};

const MOST_LEVELS: usize = 3;

/// The first `depth` rows label the columns, and the first `depth` columns label the rows.
pub(in crate::read) struct Levels<'a> {
    pub source: Box<dyn Source + 'a>,
    pub depth: usize,
}

impl Levels<'_> {
    /// The number of levels, if the rows' labels then recur among the columns'.
    pub fn depth_of(top: &[Row]) -> Option<usize> {
        if is_number(top.first()?.get(0)) {
            return None;
        }
        (2..=MOST_LEVELS).find(|&depth| {
            if top.len() < depth + 3
                || top[0].len() < depth + 2
                || !is_number(top[depth + 1].get(depth + 1))
                    && !is_number(top[depth + 1].get(depth))
            {
                return false;
            }
            let columns: HashSet<String> = column_labels(&top[..depth]).into_iter().collect();
            let mut label = Label::new(depth);
            let body = &top[depth..];
            let recurring = body
                .iter()
                .filter(|row| columns.contains(&label.next(row.iter())))
                .count();
            // In a plain symmetric matrix, each label with its first number recurs too.
            let outer: HashSet<&str> = body
                .iter()
                .map(|row| row.get(0))
                .filter(|name| !name.is_empty())
                .collect();
            let is_grouped = outer.len() + 1 < body.len();
            is_grouped && recurring > 1 && 2 * recurring > body.len().min(columns.len())
        })
    }
}

/// A blank level repeats the one before it, as a merged cell does.
struct Label(Vec<String>);

impl Label {
    fn new(depth: usize) -> Self {
        Self(vec![String::new(); depth])
    }

    fn next<'a>(&mut self, cells: impl Iterator<Item = &'a str>) -> String {
        let last = self.0.len() - 1;
        for (level, (own, cell)) in self.0.iter_mut().zip(cells).enumerate() {
            if !cell.is_empty() || level == last {
                cell.clone_into(own);
            }
        }
        self.0.join("-").trim_end_matches('-').to_owned()
    }
}

fn column_labels(header: &[Row]) -> Vec<String> {
    let mut label = Label::new(header.len());
    let width = header.iter().map(Row::len).max().unwrap_or(0);
    let columns = header.len()..width;
    columns
        .map(|column| label.next(header.iter().map(|row| row.get(column))))
        .collect()
}

impl Source for Levels<'_> {
    fn form(&self) -> Form {
        self.source.form()
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let mut header = Vec::new();
        let mut label = Label::new(self.depth);
        let mut joined = RowBuffer::default();
        let mut is_first = true;
        self.source.scan(name, &mut |row: Row| {
            joined.start(row.line);
            if row.filled() == 0 {
                return Ok(true);
            }
            if header.len() < self.depth {
                header.push(RowBuffer::copy_of(row));
                if header.len() < self.depth {
                    return Ok(true);
                }
                joined.push("", Literal::No);
                for label in column_labels(&header.iter().map(RowBuffer::row).collect::<Vec<_>>()) {
                    joined.push(&label, Literal::Quoted);
                }
                return visit(joined.row());
            }
            // pandas names the rows' levels in a row of their own.
            if std::mem::take(&mut is_first) && row.filled() <= self.depth {
                return Ok(true);
            }
            joined.push(&label.next(row.iter()), Literal::Quoted);
            for column in self.depth..row.len() {
                joined.push(row.get(column), row.literal(column));
            }
            visit(joined.row())
        })
    }
}
