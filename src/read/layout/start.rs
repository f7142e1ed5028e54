//! Where a table starts: below any titles, with or without a header.

use std::collections::HashSet;

use super::decision::{Layout, Shape};
use super::evidence::{Evidence, counts_columns, counts_rows, has_only_years, holds_numbers};
use crate::failure::{Result, counted};
use crate::read::cell::{is_missing, is_number};
use crate::read::options::Delimiter;
use crate::read::role::{NODE, Role, SOURCE, baci_meanings, normalised};
use crate::read::row::{Literal, Row};
use crate::read::source::Form;

/// Under the first row that names every required role, or the last of several such in a row.
pub(super) fn by_names(evidence: &Evidence, roles: &[Role]) -> Option<Layout> {
    let rows = &evidence.rows;
    let names_all = |row: &Row| {
        roles
            .iter()
            .all(|role| !role.required || names(evidence, row, role))
    };
    if evidence.table.has_schema() {
        return names_all(&rows[0]).then(|| under(evidence, Some(0), 1));
    }
    let first = rows.iter().position(names_all)?;
    let last = first
        + rows[first + 1..]
            .iter()
            .take_while(|row| names_all(row))
            .count();
    // Prose above the table may use the same words, but is not as wide as the rows below.
    let is_prose = rows[last].starts_like_comment() && rows[last].len() != evidence.width;
    (!is_prose).then(|| under(evidence, Some(last), last + 1))
}

fn names(evidence: &Evidence, row: &Row, role: &Role) -> bool {
    let options = evidence.table.options;
    if row
        .iter()
        .any(|cell| role.rank(cell, options).is_some() && !is_number(cell))
    {
        return true;
    }
    let has_part = |part: &&str| {
        !is_number(part) && row.iter().any(|cell| normalised(cell) == normalised(part))
    };
    role.chosen_parts(options)
        .is_some_and(|parts| parts.iter().all(has_part))
}

/// Judged by what the cells look like.
pub(super) fn by_looks(evidence: &Evidence) -> Layout {
    if evidence.table.has_schema() {
        return under(evidence, Some(0), 1);
    }
    let rows = &evidence.rows;
    let width = evidence.width;
    let mut first = first_row_of_data(evidence);
    while let Some(index) = first
        .checked_sub(1)
        .filter(|&index| !evidence.is_prose(&rows[index]))
    {
        let above = &rows[index];
        let value = rows[index].get(width - 1);
        // A row of data whose value is missing or mistyped must not pass for a header or a title.
        let is_row = above.len() == width
            && (above.filled() > 1 || width == 2)
            && !evidence.is_numbered_header(index);
        if is_row && (is_missing(value) || value.starts_with(|c: char| c.is_ascii_digit())) {
            first = index;
        } else if (width - 1..=width).contains(&above.len())
            && above.filled() > usize::from(width > 1)
        {
            return under(evidence, Some(index), first);
        } else {
            break;
        }
    }
    let mut layout = under(evidence, None, first);
    doubt_first_row(evidence, &mut layout);
    layout
}

fn first_row_of_data(evidence: &Evidence) -> usize {
    let rows = &evidence.rows;
    let is_header_or_title = |index: usize| {
        // Such as `Bank totals, 2020` over a header.
        let has_header_below = rows.get(index + 1).is_some_and(|below| {
            let is_all_words = below.filled() == evidence.width
                && !below.iter().any(|c| is_number(c) || is_missing(c));
            is_all_words || evidence.is_numbered_header(index + 1)
        });
        evidence.is_numbered_header(index) || (has_only_years(&rows[index]) && has_header_below)
    };
    let found = (0..rows.len())
        .find(|&index| evidence.looks_like_data(&rows[index]) && !is_header_or_title(index));
    let has_header =
        evidence.has_known_name(&rows[0]) || baci_meanings(&cells_of(&rows[0])).is_some();
    found.unwrap_or(usize::from(has_header))
}

/// In a table without a header, warns of a first row that could be one.
fn doubt_first_row(evidence: &Evidence, layout: &mut Layout) {
    let Some((first, below)) = layout.data(&evidence.rows).split_first() else {
        return;
    };
    let recurs = |label: &str| {
        !is_number(label) && below.iter().any(|row| row.iter().any(|cell| cell == label))
    };
    let could_be_header =
        has_only_years(first) || counts_columns(first) || !first.iter().any(is_number);
    if could_be_header && !first.iter().any(recurs) && first.len() > 1 {
        let exclusion = evidence.table.options.exclude_setting(first.get(0));
        let cure = if is_number(first.get(0)) {
            "remove it".to_owned()
        } else {
            format!("give {exclusion}")
        };
        let place = evidence.table.place(first.line);
        layout.doubt(format!(
            "{} ({place}) was read as data; if it is a header or a title, {cure}",
            first.shown()
        ));
    }
}

fn cells_of(row: &Row) -> Vec<String> {
    row.iter().map(String::from).collect()
}

/// A list with its header and its first data in these rows, and no roles yet.
pub(super) fn under(evidence: &Evidence, header: Option<usize>, first: usize) -> Layout {
    let rows = &evidence.rows;
    let mut layout = Layout {
        shape: Shape::List,
        header: header.map_or_else(Vec::new, |index| cells_of(&rows[index])),
        header_line: header.map(|index| rows[index].line),
        width: header.map_or(evidence.width, |index| rows[index].len()),
        skipped: first,
        columns: Vec::new(),
        joined: Vec::new(),
        units: Vec::new(),
        remarks: Vec::new(),
    };
    let titles = header.unwrap_or(first);
    if titles > 0 {
        let count = counted(titles, "line");
        let last = rows[titles - 1].shown();
        layout.note(format!(
            "skipped {count} above the table, the last being {last}"
        ));
    }
    if let Some(units) = rows
        .get(first)
        .filter(|row| header.is_some() && is_row_of_units(evidence, row))
    {
        layout.skipped += 1;
        layout.units = cells_of(units);
        layout.note(format!(
            "skipped {} under the header, as a row of units",
            units.shown()
        ));
    }
    layout
}

fn is_row_of_units(evidence: &Evidence, row: &Row) -> bool {
    let first = row.get(0).to_lowercase();
    let is_unlabelled =
        ["", "-", "unit", "units"].contains(&first.as_str()) || first.starts_with(['(', '[']);
    let is_weighed = !evidence.table.options.count_rows && !evidence.table.has_schema();
    is_weighed && is_unlabelled && !row.iter().any(is_number)
}

/// R writes no header cell over its row names, so every row is one longer than the header. So is a table whose
/// header lacks its last name.
pub(super) fn allow_for_row_names(evidence: &Evidence, layout: &mut Layout) -> Result<()> {
    let table = evidence.table;
    let rows = layout.data(&evidence.rows);
    let names = layout.header.len();
    let are_longer = rows.iter().all(|row| row.len() == names + 1)
        && rows.iter().any(|row| row.filled() > names);
    if names == 0 || !are_longer {
        return Ok(());
    }
    // A sheet's cells keep their places, so one more is a scribble beside the table.
    let starts_with_labels = [NODE, SOURCE]
        .iter()
        .any(|role| role.usual_rank(layout.name(0)).is_some());
    if table.form == Form::Sheet && starts_with_labels && !counts_rows(rows, 0) {
        return Ok(());
    }
    let are_quoted = rows.iter().all(|row| row.literal(0) == Literal::Quoted);
    let are_digits = rows
        .iter()
        .all(|row| row.get(0).bytes().all(|byte| byte.is_ascii_digit()));
    if !(are_quoted || are_digits || table.delimiter() != Some(Delimiter::Comma)) {
        return Ok(());
    }
    let longer = "the rows are one cell longer than the header";
    let cure = "add a name to the header for the column that has none";
    if rows
        .iter()
        .map(|row| row.get(0))
        .collect::<HashSet<_>>()
        .len()
        < rows.len()
    {
        return Err(table.error_at(rows[0].line, format!("{longer}; {cure}")));
    }
    let are_row_numbers =
        are_digits && (are_quoted || (counts_rows(rows, 0) && !holds_numbers(rows, 1)));
    let are_the_only_labels = names == 1 && !are_digits;
    if !(are_row_numbers || are_the_only_labels) {
        layout.doubt(format!(
            "{longer}, so their first cells were taken for R's row names; if they are not, {cure}"
        ));
    }
    layout.header.insert(0, String::new());
    layout.width += 1;
    Ok(())
}
