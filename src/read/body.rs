//! Going through the rows of data, past comments and repeated headers.

use super::cell::{is_number, is_total};
use super::{Layout, Row, Table};
use crate::failure::{Result, counted};

impl Table<'_> {
    /// Visits the rows of data. `value` is a column that every such row has, by which comments are told from them.
    pub fn for_each_row(&self, layout: &Layout, value: usize, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let (mut to_skip, mut comments, mut headers) = (layout.skipped, 0, 0);
        self.scan(&mut |row| {
            let is_comment = || row.len() != layout.width || row.get(0).starts_with("# ") || !is_number(row.get(value));
            if to_skip > 0 {
                to_skip -= 1;
            } else if row.starts_like_comment() && is_comment() {
                comments += 1;
            } else if layout.header.first().is_some_and(|first| first == row.get(0))
                && row.iter().eq(layout.header.iter().map(String::as_str))
            {
                headers += 1;
            } else if row.len() > layout.width && row.filled() > layout.width {
                let (cells, width) = (row.filled(), layout.width);
                let cure = "put quotes around a cell that holds the delimiter";
                return Err(self.error_at(
                    row.line,
                    format!("{} has {cells} cells where the table has {width}; {cure}", row.shown()),
                ));
            } else if row.len() < layout.width
                && row.len() <= value
                && !is_total(row.get(0))
                && row.len() + 1 < layout.width
            {
                let cure = "complete the row, or start it with # if it is a comment";
                return Err(self.error_at(
                    row.line,
                    format!(
                        "{} has {} where the table has {}; {cure}",
                        row.shown(),
                        counted(row.len(), "cell"),
                        layout.width
                    ),
                ));
            } else {
                visit(row)?;
            }
            Ok(true)
        })?;
        for (count, what) in
            [(comments, "comment line"), (headers, "repeated header")].into_iter().filter(|(count, _)| *count > 0)
        {
            self.note(format!("skipped {}", counted(count, what)));
        }
        Ok(())
    }
}
