//! Which column plays which role.

use super::decision::{Layout, Shape};
use super::evidence::{Evidence, holds_only_text, is_blank};
use crate::failure::{Failure, Result, counted, quoted};
use crate::read::role::{DATE, DEGREE, IN_DEGREE, OUT_DEGREE, Role, YEAR, baci_meanings};

/// Gives each role the column chosen for it, else one with a usual header, else one by position if that is the only
/// way that they fit. Returns the roles that went by position.
pub(super) fn assign(evidence: &Evidence, roles: &[Role], layout: &mut Layout) -> Result<Vec<Role>> {
    let options = evidence.table.options;
    let roles: Vec<Role> = roles.iter().copied().filter(|role| layout.shape == Shape::List || !role.is_label).collect();
    // The user's choices first, so that no usual header takes their columns.
    let (chosen, others): (Vec<&Role>, Vec<&Role>) = roles.iter().partition(|role| role.is_chosen(options));
    for role in chosen.into_iter().chain(others) {
        if let Some(column) = find(evidence, role, layout)? {
            layout.columns.push((role.name, column));
        }
    }
    let open: Vec<Role> = roles.iter().copied().filter(|role| role.required && layout.find(role).is_none()).collect();
    if !open.is_empty() {
        fill_by_position(evidence, &open, layout)?;
    }
    layout.columns.sort_by_key(|(name, _)| roles.iter().position(|role| role.name == *name));
    Ok(open)
}

fn describe(evidence: &Evidence, layout: &Layout) -> String {
    let Some(line) = layout.header_line else {
        let example = evidence.rows[evidence.rows.len() - 1].shown();
        return format!("there is no header, and rows such as {example} have {}", counted(layout.width, "column"));
    };
    let names: Vec<String> = layout.header.iter().take(20).map(|name| quoted(name)).collect();
    format!("the header ({}) has {}", evidence.table.place(line.max(1)), names.join(", "))
}

/// The free columns whose header fits, with their ranks, the best first.
fn candidates(evidence: &Evidence, role: &Role, layout: &Layout) -> Vec<(usize, usize)> {
    let (options, rows) = (evidence.table.options, layout.data(&evidence.rows));
    let baci = baci_meanings(&layout.header).filter(|_| !role.is_chosen(options));
    let mut ranked = Vec::new();
    for column in (0..layout.header.len()).filter(|&column| layout.is_free(column)) {
        let name = baci.as_ref().map_or(layout.name(column), |meanings| meanings[column]);
        ranked.extend(role.rank(name, options).map(|rank| (rank, column)));
    }
    ranked.sort_unstable();
    // `flow` can hold "Export", and Comtrade leaves the names of countries blank unless they are asked for.
    let suits = |&(_, column): &(usize, usize)| {
        if role.is_label { !is_blank(rows, column) } else { !holds_only_text(rows, column) }
    };
    if role.required && !role.is_chosen(options) && ranked.iter().any(suits) {
        ranked.retain(suits);
    }
    ranked
}

fn find(evidence: &Evidence, role: &Role, layout: &mut Layout) -> Result<Option<usize>> {
    let (table, options) = (evidence.table, evidence.table.options);
    let setting = options.column_setting(role.name);
    match (&candidates(evidence, role, layout)[..], (role.chosen)(&options.columns)) {
        ([(best, one), (next, other), ..], _) if best == next => {
            let [one, other] = [one, other].map(|&column| format!("{} (column {})", layout.shown(column), column + 1));
            let doubt = format!("both {one} and {other} could be the {}", role.name);
            Err(table.error(format!("{doubt}; choose by name or number with {setting}")))
        }
        ([(1.., column), (_, other), ..], None) if role.is_label => {
            let [taken, other] = [column, other].map(|&column| layout.shown(column));
            layout.note(format!("took {taken} for the {}, not {other}; {setting} changes that", role.name));
            Ok(Some(*column))
        }
        ([(_, column), ..], _) => Ok(Some(*column)),
        ([], Some(chosen)) => match chosen.parse::<usize>() {
            Ok(number) if (1..=layout.width).contains(&number) && layout.is_free(number - 1) => Ok(Some(number - 1)),
            _ => {
                let missing = format!("no column {} is free for the {}", quoted(chosen), role.name);
                Err(table.error(format!("{missing}: {}; correct {setting}", describe(evidence, layout))))
            }
        },
        ([], None) => Ok(None),
    }
}

fn fill_by_position(evidence: &Evidence, open: &[Role], layout: &mut Layout) -> Result<()> {
    let (options, rows) = (evidence.table.options, layout.data(&evidence.rows));
    let is_in_use = |column: usize| !layout.name(column).is_empty() || !is_blank(rows, column);
    let has_other_role =
        |name: &str| [DEGREE, OUT_DEGREE, IN_DEGREE, YEAR, DATE].iter().any(|role| role.rank(name, options).is_some());
    let is_filtered =
        |name: &str| options.conditions.iter().any(|condition| condition.column.eq_ignore_ascii_case(name));
    let mut free: Vec<usize> =
        (0..layout.width).filter(|&column| layout.is_free(column) && is_in_use(column)).collect();
    free.retain(|&column| !has_other_role(layout.name(column)) && !is_filtered(layout.name(column)));

    // A column without a name is an index: the labels if they are wanted, and otherwise row numbers.
    if let Some(place) = free.iter().position(|&column| layout.header.get(column).is_some_and(String::is_empty)) {
        let index = free.remove(place);
        if free.len() < open.len() && open[0].is_label {
            free.insert(0, index);
        }
    }
    // Where rows are counted, whatever follows the two ends is of no use.
    if options.count_rows && free.len() == 3 && open.len() == 2 {
        free.pop();
    }
    let goes_by_position = open.iter().all(|role| role.headers.len() > 1);
    if free.len() != open.len() || !goes_by_position {
        return Err(cannot_tell(evidence, open.get(free.len()).unwrap_or(&open[0]), layout, free.is_empty()));
    }
    for (role, column) in open.iter().zip(free) {
        if let Some(line) = layout.header_line.filter(|_| !layout.name(column).is_empty()) {
            let place = evidence.table.place(line.max(1));
            layout.note(format!("took {} in the header ({place}) for the {}", layout.shown(column), role.name));
        }
        layout.columns.push((role.name, column));
    }
    Ok(())
}

fn cannot_tell(evidence: &Evidence, role: &Role, layout: &Layout, none_is_free: bool) -> Failure {
    let options = evidence.table.options;
    let naming = format!("name or number it with {}", options.column_setting(role.name));
    let counting = format!("if each row counts as 1, give {}", options.setting("count_rows", ""));
    let cure = match role.name {
        _ if role.headers.len() == 1 => "check that the file has the dataset's layout".to_owned(),
        _ if layout.width == 1 => format!("give {}", options.setting("delimiter", "NAME")),
        "weight" if none_is_free || layout.width == 2 => counting,
        "weight" => format!("{naming} or, {counting}"),
        _ => naming,
    };
    evidence.table.error(format!(
        "cannot tell which column is the {}: {}; {cure}",
        role.name,
        describe(evidence, layout)
    ))
}
