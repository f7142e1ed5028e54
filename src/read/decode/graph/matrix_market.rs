//! MatrixMarket: a banner, the sizes, and then entries by coordinates or column by column. Nodes are numbered from 1.

use super::lines::Edges;
use crate::feedback::{Result, quoted};
use crate::read::decode::text::Text;

#[derive(Default)]
struct Matrix {
    /// Only the lower triangle is listed.
    is_symmetric: bool,
    /// Every entry is listed, without coordinates.
    is_array: bool,
    /// The entries have no values, and stand for 1.
    is_pattern: bool,
    size: Option<[usize; 2]>,
    entries_left: usize,
    /// Of an array's next entry, from 0.
    row: usize,
    column: usize,
}

impl Matrix {
    fn read_banner(&mut self, banner: &str, edges: &mut Edges) -> Result<()> {
        let banner = banner.to_ascii_lowercase();
        if ["complex", "skew", "hermitian"]
            .iter()
            .any(|kind| banner.contains(kind))
        {
            return Err(edges.error(
                "its entries are complex or signed, so they are no weights; save a real matrix",
            ));
        }
        self.is_symmetric = banner.contains("symmetric");
        edges.are_two_way = self.is_symmetric;
        self.is_array = banner.contains("array");
        self.is_pattern = banner.contains("pattern");
        Ok(())
    }

    fn read_sizes(&mut self, words: &[&str], edges: &Edges) -> Result<()> {
        let sizes: Vec<usize> = words.iter().map_while(|word| word.parse().ok()).collect();
        self.entries_left = match sizes[..] {
            [size, _] if self.is_array && self.is_symmetric => {
                size.saturating_mul(size.saturating_add(1)) / 2
            }
            [rows, columns] if self.is_array => rows.saturating_mul(columns),
            [_, _, entries] if !self.is_array => entries,
            _ => return Err(edges.error("this should give the matrix's sizes; correct it")),
        };
        self.size = Some([sizes[0], sizes[1]]);
        Ok(())
    }

    fn read_entry(
        &mut self,
        [rows, columns]: [usize; 2],
        words: &[&str],
        edges: &mut Edges,
    ) -> Result<()> {
        let too_many =
            || edges.error("there are more entries than the sizes announce; correct the sizes");
        self.entries_left = self.entries_left.checked_sub(1).ok_or_else(too_many)?;
        let fits = |word: &str, size: usize| {
            word.parse()
                .is_ok_and(|node: usize| (1..=size).contains(&node))
        };
        match *words {
            [weight] if self.is_array => {
                edges.row([
                    &(self.row + 1).to_string(),
                    &(self.column + 1).to_string(),
                    weight,
                ])?;
                self.row += 1;
                if self.row == rows {
                    self.column += 1;
                    self.row = if self.is_symmetric { self.column } else { 0 };
                }
                Ok(())
            }
            [row, column] if self.is_pattern && fits(row, rows) && fits(column, columns) => {
                edges.row([row, column, "1"])
            }
            [row, column, weight] if fits(row, rows) && fits(column, columns) => {
                edges.row([row, column, weight])
            }
            _ => Err(edges.error(format!(
                "{} is no entry of this matrix; correct it",
                quoted(&words.join(" "))
            ))),
        }
    }
}

/// The numbers of rows and columns, from the start of the file.
pub(super) fn size(start: &str) -> Option<[usize; 2]> {
    let line = start
        .split(['\n', '\r'])
        .find(|line| !line.trim().is_empty() && !line.starts_with('%'))?;
    let mut sizes = line.split_whitespace().map(|word| word.parse().ok());
    Some([sizes.next()??, sizes.next()??])
}

pub(super) fn scan(file: &Text, edges: &mut Edges) -> Result<()> {
    edges.row(["source", "target", "weight"])?;
    let mut matrix = Matrix::default();
    edges.for_each_line(file, |edges, line| {
        let words: Vec<&str> = line.split_whitespace().collect();
        match matrix.size {
            _ if edges.line == 1 => matrix.read_banner(line, edges),
            _ if line.starts_with('%') => Ok(()),
            None => matrix.read_sizes(&words, edges),
            Some(size) => matrix.read_entry(size, &words, edges),
        }
    })?;
    if edges.wanted && matrix.entries_left > 0 {
        return Err(edges.error(format!(
            "the file ends {} entries early; copy it again",
            matrix.entries_left
        )));
    }
    Ok(())
}
