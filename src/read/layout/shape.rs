//! Whether a table is a matrix or a bare vector, rather than a list.

use std::collections::HashSet;

use super::decision::{Layout, Shape};
use super::evidence::{
    Evidence, counts_columns, has_empty_diagonal, has_numbers_off_diagonal, is_all_numbers,
    is_blank,
};
use super::start;
use crate::read::cell::{is_missing, is_number, is_total, loose_form};
use crate::read::role::{Role, WEIGHT, node_role};
use crate::read::row::Row;
use crate::read::source::Form;

pub(super) fn matrix(evidence: &Evidence) -> Option<Layout> {
    if let Form::Array { rows } = evidence.table.form {
        return array(evidence, rows);
    }
    if evidence.table.options.is_two_sided {
        return labelled_matrix(evidence);
    }
    unlabelled_matrix(evidence).or_else(|| labelled_matrix(evidence))
}

/// An array is a matrix whenever its shape allows that.
fn array(evidence: &Evidence, rows: usize) -> Option<Layout> {
    let options = evidence.table.options;
    if rows != evidence.width && !options.is_two_sided {
        return None;
    }
    let mut layout = start::under(evidence, Some(0), 1);
    layout.shape = Shape::Matrix { label_column: None };
    let reading = "it was read as a matrix, with its rows and its columns numbered from 1";
    if evidence.width == 3 && rows > 3 {
        let setting = options.column_setting("source");
        layout.doubt(format!(
            "{reading}; if it is a list of links, give {setting} and its like"
        ));
    } else {
        layout.note(reading.to_owned());
    }
    Some(layout)
}

/// A header of labels, and labels down one column, beside numbers.
fn labelled_matrix(evidence: &Evidence) -> Option<Layout> {
    let rows = &evidence.rows;
    let width = evidence.width;
    let is_wide = |index: &usize| {
        let row = &rows[*index];
        row.filled() > 1
            && row.len() + 1 >= width
            && 2 * row.filled() >= width
            && !row.starts_like_footnote()
    };
    // A title with a comma in it can be as wide as a small matrix, so the next row gets its chance too.
    (0..rows.len())
        .filter(is_wide)
        .take(2)
        .find_map(|header| labelled_under(evidence, header))
}

fn labelled_under(evidence: &Evidence, header: usize) -> Option<Layout> {
    let names = evidence.rows[header];
    let body = &evidence.rows[header + 1..];
    let width = evidence.width;
    let first_used = (0..width).find(|&column| !is_blank(body, column))?;
    // Parquet from pandas has the labels last.
    let unnamed = names
        .iter()
        .position(str::is_empty)
        .filter(|_| evidence.table.has_schema());
    let labels = unnamed.unwrap_or(first_used);
    let corner = if names.len() < width {
        ""
    } else {
        names.get(labels)
    };

    let is_matrix = if evidence.table.options.is_two_sided {
        is_rectangle(&names, corner, body, labels)
    } else {
        is_square(&names, corner, body, labels, width)
    };
    if !(is_matrix && is_mostly_numbers(&names, body, labels, width)) {
        return None;
    }
    let mut layout = start::under(evidence, Some(header), header + 1);
    if names.len() + 1 == width {
        layout.header.insert(0, String::new());
        layout.width += 1;
    }
    layout.shape = Shape::Matrix {
        label_column: Some(labels),
    };
    if evidence.table.options.is_two_sided && !corner.is_empty() {
        doubt_rectangle(evidence, &names, corner, &mut layout);
    }
    Some(layout)
}

fn is_square(names: &Row, corner: &str, body: &[Row], labels: usize, width: usize) -> bool {
    let in_header: HashSet<String> = names
        .iter()
        .filter(|name| !name.is_empty())
        .map(loose_form)
        .collect();
    let row_labels = body.iter().map(|row| row.get(labels));
    let repeated: HashSet<&str> = row_labels
        .filter(|label| *label != corner && in_header.contains(&loose_form(label)))
        .collect();
    let labels_recur = 2 * repeated.len() > body.len() && !is_number(corner);
    // Square under a blank corner, it is meant as a matrix even if the labels do not match; reading will say so.
    labels_recur || (corner.is_empty() && width > 4 && body.len() + 1 == width)
}

/// A list of links has a source in several rows, or a column that is headed as its weights.
fn is_rectangle(names: &Row, corner: &str, body: &[Row], labels: usize) -> bool {
    let distinct: HashSet<&str> = body.iter().map(|row| row.get(labels)).collect();
    let heads_weights = |name: &str| WEIGHT.usual_rank(name).is_some() && !is_total(name);
    let has_distinct_rows =
        distinct.len() == body.len() || (names.len() > 4 && 2 * distinct.len() > body.len());
    !is_number(corner) && has_distinct_rows && !names.iter().any(heads_weights)
}

/// Nothing in a rectangle's own labels confirms the reading, as those of a square do.
fn doubt_rectangle(evidence: &Evidence, names: &Row, corner: &str, layout: &mut Layout) {
    let options = evidence.table.options;
    let is_known_corner = node_role(options).usual_rank(corner).is_some();
    let has_numbers_only = names.iter().all(|name| name == corner || is_number(name));
    if has_numbers_only && !is_known_corner && !evidence.table.has_schema() {
        layout.doubt(format!(
            "{} was read as the header of a matrix; if it is data, put a row of labels above it",
            names.shown()
        ));
    } else if layout.width == 3 {
        let setting = options.column_setting("source");
        layout.doubt(format!(
            "it was read as a matrix of two columns; if it is a list of links, give {setting} and \
             its like"
        ));
    }
}

/// Judged on the cells beside the labels. The diagonal does not count, since it may hold any mark.
fn is_mostly_numbers(names: &Row, body: &[Row], labels: usize, width: usize) -> bool {
    const ENOUGH: usize = 10_000;
    // R writes no name over the labels.
    let shift = usize::from(names.len() < width);
    let mut cells = 0;
    let mut numbers = 0;
    for row in body {
        for (column, cell) in row.iter().enumerate().take(ENOUGH - cells) {
            let is_on_diagonal = column >= shift && names.get(column - shift) == row.get(labels);
            if column != labels && !is_on_diagonal {
                cells += 1;
                numbers += usize::from(is_number(cell) || is_missing(cell));
            }
        }
    }
    4 * numbers > 3 * cells
}

/// A frame that is known to be a matrix has its labels in its last column.
pub(super) fn known_matrix(evidence: &Evidence) -> Layout {
    let mut layout = start::under(evidence, Some(0), 1);
    layout.shape = Shape::Matrix {
        label_column: Some(layout.width - 1),
    };
    layout
}

/// As many rows of numbers as columns, with or without a header. Three columns are a list of links instead.
fn unlabelled_matrix(evidence: &Evidence) -> Option<Layout> {
    let rows = &evidence.rows;
    let width = evidence.width;
    let top = rows
        .iter()
        .position(|row| row.len() == width && !evidence.is_prose(row))?;
    let has_header = evidence.table.has_schema()
        || !has_numbers_off_diagonal(&rows[top..=top])
        || (counts_columns(&rows[top]) && rows.len() - top != width);
    let first = top + usize::from(has_header);
    let body = &rows[first..];
    let is_cut_short = evidence.table.preview.is_full() && body.len() < width;
    let is_square =
        (body.len() == width || is_cut_short) && body.iter().all(|row| row.len() == width);
    let is_labelled =
        rows[top].get(0).is_empty() && !is_blank(body, 0) && !has_empty_diagonal(body);
    let names_roles = has_header && evidence.has_known_name(&rows[top]);
    if width < 4 || !is_square || !has_numbers_off_diagonal(body) || is_labelled || names_roles {
        return None;
    }
    // Numbered nodes make a labelled matrix look like this one, but then its first column repeats its first row.
    let mut sides = rows[top + 1..].iter().zip(rows[top].iter().skip(1));
    if !is_number(rows[top].get(0)) && sides.all(|(row, name)| row.get(0) == name) {
        return None;
    }
    let mut layout = start::under(evidence, has_header.then_some(top), first);
    layout.shape = Shape::Matrix { label_column: None };
    let nodes = if has_header {
        "whose rows are in the order of its columns"
    } else {
        "of nodes numbered from 1"
    };
    let reading = format!("it has as many rows as columns, so it was read as a matrix {nodes}");
    if has_empty_diagonal(body) {
        layout.note(reading);
    } else {
        let setting = evidence.table.options.column_setting("source");
        layout.doubt(format!(
            "{reading}; if it is a list of links, give {setting} and its like"
        ));
    }
    Some(layout)
}

/// Whether the amounts take every column, and leave none for labels.
pub(super) fn is_vector(evidence: &Evidence, layout: &Layout, roles: &[Role]) -> bool {
    let amounts = roles
        .iter()
        .filter(|role| role.required && !role.is_label)
        .count();
    let rows = layout.data(&evidence.rows);
    layout.width == amounts
        && 2 * rows.iter().filter(|row| is_all_numbers(row)).count() > rows.len()
}
