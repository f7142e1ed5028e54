//! What separates the cells of a text file.

use super::split;
use super::text::Text;
use crate::read::cell::{is_number, is_year};
use crate::read::choices::Delimiter;
use crate::read::header::role::known_names;
use crate::read::header::top::without_footnotes;
use crate::read::options::ReadOptions;
use crate::read::row::{Literal, Preview, Row};
use crate::setting::Choice;

/// The delimiter that a first line such as `sep=;` names.
pub(super) fn declared(start: &str) -> Option<Delimiter> {
    let named = start
        .lines()
        .next()?
        .trim_matches('"')
        .strip_prefix("sep=")?;
    Delimiter::ALL
        .iter()
        .copied()
        .find(|delimiter| named.as_bytes() == [delimiter.byte()])
}

/// What speaks for a delimiter, the weightiest first.
#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct Evidence {
    splits_most_rows: bool,
    reveals_names: bool,
    splits_any_row: bool,
}

/// The first delimiter that splits most rows, preferring one that also reveals column names.
pub(super) fn detect(text: &Text, options: &ReadOptions) -> Delimiter {
    let candidates = Delimiter::ALL.iter().rev();
    let weighed = candidates.map(|&delimiter| (weigh(text, delimiter, options), delimiter));
    match weighed.max_by(|one, other| one.0.cmp(&other.0)) {
        Some((evidence, delimiter)) if evidence.splits_any_row => delimiter,
        _ => Delimiter::Comma,
    }
}

fn weigh(text: &Text, delimiter: Delimiter, options: &ReadOptions) -> Evidence {
    let mut preview = Preview::default();
    let _wrong_delimiters_may_fail =
        split::scan(text, "", delimiter, &mut |row| Ok(preview.take(row)));
    let rows = preview.rows();
    // A cell that ends in a comma or a semicolon was split at the padding beside the true delimiter.
    let is_cut = |row: &Row, column| {
        row.get(column).ends_with([',', ';']) && row.literal(column) != Literal::Quoted
    };
    let splits = |row: &Row| row.len() > 1 && !(0..row.len()).any(|column| is_cut(row, column));

    // Titles stand at the top, so the lower half speaks for the table.
    let mut body: Vec<Row> = without_footnotes(&rows)
        .iter()
        .copied()
        .filter(|row| !row.starts_like_comment())
        .collect();
    if body.is_empty() {
        body.clone_from(&rows);
    }
    let lower = &body[body.len() / 2..];
    let split = lower.iter().filter(|row| splits(row)).count();
    let fits_the_body = |row: &Row| {
        lower
            .iter()
            .any(|below| below.len().abs_diff(row.len()) <= 1)
    };
    // Spaces also split names such as "Loans from 1 to 5 years" into the words of a header.
    let is_data =
        |cell: &str| (is_number(cell) && !is_year(cell)) || cell.contains([',', ';', '|']);
    let is_header = |row: &Row| {
        match delimiter {
            Delimiter::Space => known_names(*row, options) > 1 && !row.iter().any(is_data),
            // That is the corner of the matrices that we write.
            _ => known_names(*row, options) > 1 || row.get(0) == "node",
        }
    };
    let has_numbers = rows.iter().any(|row| row.iter().any(is_number));
    Evidence {
        // Spaces also split a footnote's sentences, without revealing a single number.
        splits_most_rows: split > 0
            && 2 * split >= lower.len()
            && (has_numbers || delimiter != Delimiter::Space),
        reveals_names: rows
            .iter()
            .any(|row| splits(row) && is_header(row) && fits_the_body(row)),
        splits_any_row: split > 0,
    }
}
