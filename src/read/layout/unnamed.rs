//! Columns for the roles that no header names: by what they hold, or by position.

use super::decision::Layout;
use super::evidence::{Evidence, holds_numbers, is_blank};
use crate::failure::{Failure, Result, counted, quoted};
use crate::read::cell::is_period_header;
use crate::read::role::{DATE, DEGREE, IN_DEGREE, NODE, OUT_DEGREE, Role, WEIGHT, YEAR};
use crate::read::row::Literal;
use crate::read::source::Form;

/// The required ones that have no column yet.
pub(super) fn open_roles(roles: &[Role], layout: &Layout) -> Vec<Role> {
    roles
        .iter()
        .copied()
        .filter(|role| role.required && layout.find(role).is_none())
        .collect()
}

pub(super) fn fill(evidence: &Evidence, roles: &[Role], layout: &mut Layout) -> Result<()> {
    if let Form::Frame { index_levels, .. } = evidence.table.form {
        fill_by_type(evidence, roles, index_levels, layout);
    }
    let open = open_roles(roles, layout);
    if open.is_empty() {
        return Ok(());
    }
    let free = free_for(evidence, &open, layout);
    // A role with a single header belongs to a publisher's layout, which never goes by position.
    if open.iter().any(|role| role.headers.len() == 1) {
        return Err(cannot_tell(
            evidence,
            open.get(free.len()).unwrap_or(&open[0]),
            layout,
            &free,
        ));
    }
    if free.len() == open.len() {
        for (role, &column) in open.iter().zip(&free) {
            take(evidence, role, column, layout);
        }
        return Ok(());
    }
    let rows = layout.data(&evidence.rows);
    let with_numbers: Vec<usize> = free
        .iter()
        .copied()
        .filter(|&column| holds_numbers(rows, column))
        .collect();
    match (&open[..], &with_numbers[..]) {
        ([role], &[column]) if !role.is_label && is_period_header(layout.name(column)) => {
            take(evidence, role, column, layout);
            Ok(())
        }
        _ => Err(cannot_tell(
            evidence,
            open.get(free.len()).unwrap_or(&open[0]),
            layout,
            &free,
        )),
    }
}

fn take(evidence: &Evidence, role: &Role, column: usize, layout: &mut Layout) {
    if let Some(line) = layout
        .header_line
        .filter(|_| !layout.name(column).is_empty())
    {
        let place = if evidence.table.has_schema() {
            String::new()
        } else {
            format!(" in the header ({})", evidence.table.place(line))
        };
        layout.note(format!(
            "took {}{place} for the {}",
            layout.shown(column),
            role.noun()
        ));
    }
    layout.columns.push((role.name, column));
}

/// A frame's columns have types, and its index holds labels unless a column does.
fn fill_by_type(evidence: &Evidence, roles: &[Role], index_levels: usize, layout: &mut Layout) {
    let first_level = layout.width - index_levels;
    let rows = layout.data(&evidence.rows);
    let mut texts = Vec::new();
    let mut numbers = Vec::new();
    for column in layout.free_columns().filter(|&column| column < first_level) {
        if evidence.table.options.filters_by(layout.name(column)) {
            continue;
        }
        let is_text = rows
            .iter()
            .any(|row| row.literal(column) == Literal::Quoted);
        if is_text {
            texts.push(column)
        } else {
            numbers.push(column)
        }
    }
    let labels: Vec<Role> = roles.iter().copied().filter(|role| role.is_label).collect();
    let amounts: Vec<Role> = roles
        .iter()
        .copied()
        .filter(|role| !role.is_label)
        .collect();
    let levels: Vec<usize> = layout
        .free_columns()
        .filter(|&column| column >= first_level)
        .collect();

    if let ([role], &[column]) = (&amounts[..], &numbers[..]) {
        // Where the position tells too, it is no guess.
        if texts.len() == labels.len() && !has_other_role(evidence, layout.name(column)) {
            take(evidence, role, column, layout);
        } else {
            let setting = evidence
                .table
                .options
                .choice_setting(role.name, &layout.handle(column));
            layout.doubt(format!(
                "took {} for the {}; if that is right, give {setting}",
                layout.shown(column),
                role.noun()
            ));
            layout.columns.push((role.name, column));
        }
    }
    if index_levels > 1 && levels.len() == labels.len() {
        for (role, &column) in labels.iter().zip(&levels) {
            take(evidence, role, column, layout);
        }
        return;
    }
    let wants_only_nodes = matches!(&open_roles(roles, layout)[..], [role] if role.is(&NODE));
    match (&texts[..], &levels[..]) {
        (&[column], _) | (&[], &[column]) if wants_only_nodes => {
            take(evidence, &NODE, column, layout)
        }
        _ => {}
    }
}

fn has_other_role(evidence: &Evidence, header: &str) -> bool {
    let roles = [DEGREE, OUT_DEGREE, IN_DEGREE, YEAR, DATE];
    roles
        .iter()
        .any(|role| role.rank(header, evidence.table.options).is_some())
}

/// The columns that could go to the open roles by position.
fn free_for(evidence: &Evidence, open: &[Role], layout: &Layout) -> Vec<usize> {
    let options = evidence.table.options;
    let rows = layout.data(&evidence.rows);
    let mut free = Vec::new();
    for column in layout.free_columns() {
        let name = layout.name(column);
        // Pajek's column of relations is there whether or not the file has any.
        let is_unused = (name.is_empty() || evidence.table.is_graph()) && is_blank(rows, column);
        if !is_unused && !has_other_role(evidence, name) && !options.filters_by(name) {
            free.push(column);
        }
    }
    // A column without a name is an index: the labels if they are wanted, and otherwise row numbers.
    if let Some(place) = free
        .iter()
        .position(|&column| layout.header.get(column).is_some_and(String::is_empty))
    {
        let index = free.remove(place);
        if free.len() < open.len() && open[0].is_label {
            free.insert(0, index);
        }
    }
    // Where rows are counted, whatever follows the two ends is of no use.
    if options.count_rows && free.len() == 3 && open.len() == 2 {
        free.pop();
    }
    free
}

pub(super) fn describe_columns(evidence: &Evidence, layout: &Layout) -> String {
    let Some(line) = layout.header_line else {
        let example = evidence.rows[evidence.rows.len() - 1].shown();
        return format!(
            "there is no header, and rows such as {example} have {}",
            counted(layout.width, "column")
        );
    };
    let names: Vec<String> = layout
        .header
        .iter()
        .filter(|name| !name.is_empty())
        .take(20)
        .map(|name| quoted(name))
        .collect();
    if evidence.table.has_schema() {
        return format!("the columns are {}", names.join(", "));
    }
    format!(
        "the header ({}) has {}",
        evidence.table.place(line),
        names.join(", ")
    )
}

fn cannot_tell(evidence: &Evidence, role: &Role, layout: &Layout, free: &[usize]) -> Failure {
    if let Some(refusal) = choose_a_period(evidence, layout, free) {
        return refusal;
    }
    let options = evidence.table.options;
    let naming = format!(
        "name or number it with {}",
        options.column_setting(role.name)
    );
    let counting = format!(
        "if each row counts as 1, give {}",
        options.switch("count_rows")
    );
    let cure = if role.headers.len() == 1 {
        "check that the file has the dataset's layout".to_owned()
    } else if layout.width == 1 && evidence.table.delimiter().is_some() {
        format!("give {}", options.setting("delimiter", "NAME"))
    } else if !role.is(&WEIGHT) {
        naming
    } else if free.is_empty() || layout.width == 2 {
        counting
    } else {
        format!("{naming} or, {counting}")
    };
    let columns = describe_columns(evidence, layout);
    evidence.table.error(format!(
        "cannot tell which column is the {}: {columns}; {cure}",
        role.noun()
    ))
}

/// For a table with a column of amounts for each period.
fn choose_a_period(evidence: &Evidence, layout: &Layout, free: &[usize]) -> Option<Failure> {
    let periods: Vec<&str> = free
        .iter()
        .map(|&column| layout.name(column))
        .filter(|name| is_period_header(name))
        .collect();
    let [first, .., last] = periods[..] else {
        return None;
    };
    let role = evidence
        .roles
        .iter()
        .find(|role| role.required && !role.is_label && layout.find(role).is_none())?;
    let listed = if periods.len() > 12 {
        format!("{first} to {last}")
    } else {
        periods.join(", ")
    };
    let setting = evidence.table.options.choice_setting(role.name, last);
    Some(evidence.table.error(format!(
        "it has a column for each of the periods {listed}; choose one, as with {setting}"
    )))
}
