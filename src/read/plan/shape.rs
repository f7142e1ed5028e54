//! Whether a table of links is a matrix, and where its labels and its cells are.

use hashbrown::HashSet;

use super::layout::{Plan, Shape};
use super::periods::PERIOD_WORDS;
use crate::feedback::Result;
use crate::read::cell::{TotalName, is_number, near_form, normalised};
use crate::read::choices::Check;
use crate::read::directory::End;
use crate::read::header::Head;
use crate::read::header::role::{SOURCE, TARGET, WEIGHT, end_roles, known_names};
use crate::read::header::top::{
    Top, could_be_amount, counts_rows, holds_numbers, holds_only_text, is_blank, numbers_in,
};
use crate::read::row::Row;
use crate::read::source::Form;
use crate::read::table::Table;

/// `None` if it is a list.
pub(super) fn matrix(table: &Table) -> Result<Option<Plan>> {
    let options = &table.options;
    let top = table.top();
    if let Form::Frame {
        is_matrix: true, ..
    } = table.form
    {
        let mut plan = with_cells(Head::under(&top, Some(0), 1), Some(top.width - 1));
        plan.cells = (0..top.width - 1).collect();
        return Ok(Some(plan));
    }
    let is_chosen = table.is_any_chosen(&[SOURCE, TARGET, WEIGHT]);
    if is_chosen || options.count_rows || table.is_graph() || table.names(&end_roles(options)) {
        return Ok(None);
    }
    if let Form::Array { rows } = table.form {
        return array(table, &top, rows);
    }
    // A title with a comma in it can be as wide as a small matrix, so the next rows get their chance too.
    let is_wide = |index: &usize| {
        top.is_wide(&top.rows[*index]) && 2 * top.rows[*index].filled() >= top.width
    };
    let headers: Vec<usize> = (0..top.rows.len())
        .filter(is_wide)
        .take(if table.form.has_schema() { 1 } else { 3 })
        .collect();
    if let Some(plan) = headers.iter().find_map(|&header| square(&top, header)) {
        return Ok(Some(plan));
    }
    match headers.first() {
        _ if options.task.is_two_sided => Ok(rectangle(table, &top)),
        Some(&first) if !table.is_frame() => unlabelled(table, &top, first),
        _ => Ok(None),
    }
}

fn with_cells(head: Head, label_column: Option<usize>) -> Plan {
    let cells = if label_column.is_none() {
        (0..head.width).collect()
    } else {
        Vec::new()
    };
    Plan {
        shape: Shape::Matrix { label_column },
        cells,
        ..Plan::new(head)
    }
}

/// Its rows and columns have no labels, and are counted from 1.
fn numbered(top: &Top, first: usize) -> Plan {
    with_cells(
        Head {
            titles: if top.rows[0].line == 0 { 0 } else { first },
            ..Head::under(top, None, first)
        },
        None,
    )
}

/// Under this header, with these labels. Columns before the labels describe a row, and those of text are remarks.
fn labelled(top: &Top, header: usize, labels: usize) -> Plan {
    let mut head = Head::under(top, Some(header), header + 1);
    // R writes no name over the labels.
    if head.width + 1 == top.width && labels == 0 {
        head.names.insert(0, String::new());
        head.width += 1;
    }
    let body = &top.rows[head.skipped..];
    let in_rows: HashSet<&str> = body.iter().map(|row| row.get(labels)).collect();
    let first = if labels + 1 == head.width {
        0
    } else {
        labels + 1
    };
    let is_cell = |&column: &usize| {
        let name = head.names[column].as_str();
        let describes = holds_only_text(body, column)
            || PERIOD_WORDS
                .split(' ')
                .any(|word| word.len() > 1 && word == normalised(name));
        column != labels && !name.is_empty() && (in_rows.contains(name) || !describes)
    };
    let cells = (first..head.width).filter(is_cell).collect();
    Plan {
        cells,
        ..with_cells(head, Some(labels))
    }
}

/// The diagonal may hold any mark.
fn is_mostly_numbers(top: &Top, plan: &Plan) -> bool {
    let cells = top.rows[plan.head.skipped..].iter().flat_map(|row| {
        let label = row.get(plan.label_column().unwrap_or_default());
        plan.cells
            .iter()
            .filter(move |&&column| plan.name(column) != label)
            .map(|&column| row.get(column))
    });
    let cells: Vec<&str> = cells.take(10_000).collect();
    plan.cells.len() > 1
        && 4 * cells.iter().filter(|cell| could_be_amount(cell)).count() > 3 * cells.len()
}

/// One column's cells recur in the header. They are its labels then, numbers or not.
fn square(top: &Top, header: usize) -> Option<Plan> {
    let names = top.rows[header];
    let body = &top.rows[header + 1..];
    let in_header: HashSet<String> = names
        .iter()
        .filter(|name| !name.is_empty())
        .map(near_form)
        .collect();
    // Parquet from pandas has the labels last.

    (0..top.width.min(3))
        .chain([top.width - 1])
        .find_map(|labels| {
            let corner = if names.len() < top.width {
                ""
            } else {
                names.get(labels)
            };
            let in_rows: HashSet<String> = body
                .iter()
                .map(|row| row.get(labels))
                .filter(|label| *label != corner && !label.is_empty())
                .map(near_form)
                .collect();
            let recurring = in_rows.intersection(&in_header).count();
            // Under a corner of 0, the first row of a symmetric matrix recurs too, but does not count from 1.
            let is_counted = top.width > 3
                && counts_rows(body, 0)
                && names.iter().skip(1).eq(body.iter().map(|row| row.get(0)));
            let is_labelled = recurring > 1
                && 2 * recurring > in_rows.len()
                && (!is_number(corner) || (labels == 0 && is_counted));
            // Square under a blank corner, it is meant as a matrix even if its labels do not match.
            let is_framed = labels == 0
                && corner.is_empty()
                && top.width > 4
                && body.len() + 1 == top.width
                && holds_only_text(body, 0);
            let is_numbers_first = body
                .first()
                .is_some_and(|row| row.iter().skip(labels + 1).any(could_be_amount) || labels > 0);
            Some(labelled(top, header, labels)).filter(|plan| {
                (is_labelled || is_framed) && is_numbers_first && is_mostly_numbers(top, plan)
            })
        })
}

/// On two sides the labels do not recur. But a list has a source in several rows, or a header for its targets or weights.
fn rectangle(table: &Table, top: &Top) -> Option<Plan> {
    let head = table.head();
    let header = head.line.map_or(head.skipped, |_| head.titles);
    let names = *top.rows.get(header)?;
    let body = &top.rows[header + 1..];
    let is_period = |column: usize| {
        names.len() == top.width
            && PERIOD_WORDS
                .split(' ')
                .any(|word| word == normalised(names.get(column)))
    };
    let first = (0..top.width).find(|&column| !is_blank(body, column) && !is_period(column))?;
    let is_index_last = table.form.has_schema()
        && holds_numbers(body, first)
        && (holds_only_text(body, top.width - 1) || names.get(top.width - 1).is_empty())
        && !table.is_frame();
    let labels = if is_index_last { top.width - 1 } else { first };
    let mut plan = labelled(top, header, labels);

    let [_, held] = end_roles(&table.options);
    let is_of_a_list = |name: &str| {
        (WEIGHT.usual_rank(name).is_some() && TotalName::of(name) == TotalName::No)
            || held.usual_rank(name).is_some()
    };
    let distinct: HashSet<&str> = body.iter().map(|row| row.get(labels)).collect();
    let has_distinct_rows = distinct.len() == body.len()
        || (plan.cells.len() > 3 && (2 * distinct.len() > body.len() || is_period(0)));
    let has_text_next = holds_only_text(body, labels + 1) && plan.cells.len() < 3;
    if is_number(plan.name(labels))
        || names.iter().any(is_of_a_list)
        || !has_distinct_rows
        || has_text_next
        || !is_mostly_numbers(top, &plan)
    {
        return None;
    }
    // Codes of assets rise, where amounts do not.
    let codes: Vec<f64> = plan
        .cells
        .iter()
        .flat_map(|&column| plan.name(column).parse())
        .collect();
    let is_numbered = codes.len() == plan.cells.len()
        && known_names(names, &table.options) == 0
        && !plan.name(labels).is_empty();
    if is_numbered && !table.form.has_schema() && plan.cells.len() == 2 {
        return None;
    }
    plan.head.is_in_doubt = is_numbered && !table.form.has_schema();
    Some(plan)
}

/// As many rows of numbers as columns, with or without a header.
fn unlabelled(table: &Table, top: &Top, first: usize) -> Result<Option<Plan>> {
    let width = top.width;
    let rows = &top.rows[first..];
    let are_numbers = |rows: &[Row]| {
        let is_whole = |(place, row): (usize, &Row)| {
            row.len() == width
                && row
                    .iter()
                    .enumerate()
                    .all(|(column, cell)| column == place || could_be_amount(cell))
        };
        rows.iter().enumerate().all(is_whole) && !holds_only_text(rows, 0)
    };
    let is_square = |rows: &[Row]| {
        are_numbers(rows)
            && (rows.len() == width || (table.preview.is_full() && rows.len() < width))
    };
    let names: HashSet<&str> = rows[0].iter().collect();
    let are_names =
        names.len() == width && known_names(rows[0], &table.options) == 0 && !names.contains("");
    // A header of numbers shows by the diagonal below it.
    let is_header = table.form.has_schema()
        || !rows[0].iter().skip(1).any(is_number)
        || has_empty_diagonal(&rows[1..]);
    if width > 3 && are_names && is_header && is_square(&rows[1..]) {
        return Ok(Some(with_cells(
            Head::under(top, Some(first), first + 1),
            None,
        )));
    }
    if width < 3 || table.form.has_schema() || !is_square(rows) {
        return Ok(None);
    }
    if width == 3 {
        check_three_columns(table, rows)?;
    }
    let mut plan = numbered(top, first);
    let codes = numbers_in(&rows[1..], 0);
    let are_codes = codes.len() + 1 == rows.len()
        && codes.is_sorted_by(|one, next| one < next)
        && codes.iter().all(|code| code.fract() == 0.0);
    plan.head.is_in_doubt = width > 3
        && are_codes
        && rows[0]
            .iter()
            .skip(1)
            .zip(&rows[1..])
            .all(|(name, row)| name == row.get(0));
    Ok(Some(plan))
}

/// Whether each row has a 0 in its own place, or some mark that is no number.
fn has_empty_diagonal(rows: &[Row]) -> bool {
    let is_empty = |cell: &str| !is_number(cell) || cell.parse() == Ok(0.0);
    rows.iter()
        .enumerate()
        .all(|(place, row)| is_empty(row.get(place)))
}

fn array(table: &Table, top: &Top, rows: usize) -> Result<Option<Plan>> {
    let options = &table.options;
    let is_shaped = rows == top.width || options.task.is_two_sided;
    let has_a_row_for_each_node = table
        .nodes()
        .is_some_and(|nodes| nodes.at(End::Source).len() == rows);
    if top.width == 3 && !is_shaped {
        return Ok(None);
    }
    if top.width == 3 && !has_a_row_for_each_node {
        check_three_columns(table, &top.rows[1..])?;
    }
    if !is_shaped {
        let sides = options.switch("two_sided");
        return Err(table.error(format!(
            "it has {rows} rows and {} columns; save a square matrix, or a list \
             of links in three columns, or give {sides}",
            top.width
        )));
    }
    Ok(Some(numbered(top, 1)))
}

/// Three columns of numbers may be links as well as a matrix, and are refused if both fit.
fn check_three_columns(table: &Table, rows: &[Row]) -> Result<()> {
    let options = &table.options;
    let ends = [0, 1].map(|column| numbers_in(rows, column));
    let are_labels = ends.iter().all(|labels| {
        labels.len() == rows.len() && labels.iter().all(|label| label.fract() == 0.0)
    });
    let is_square_by_its_diagonal =
        !options.task.is_two_sided && (has_empty_diagonal(rows) || options.diagonal.is_some());
    if !are_labels || is_square_by_its_diagonal {
        return Ok(());
    }
    let as_links = options.choice_setting(&[("source", "1")]);
    let finding = format!(
        "it would be read as a matrix, but its three columns could be links; if they \
         are, give {as_links}"
    );
    options
        .refusal(Check::Shape, finding)
        .map_or(Ok(()), |text| Err(table.error(text)))
}
