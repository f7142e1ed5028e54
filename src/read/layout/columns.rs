//! Which column plays which role, by the user's choice or by its header.

use super::decision::{Layout, Shape};
use super::evidence::{Evidence, holds_only_text, is_blank};
use super::unnamed;
use crate::failure::{Failure, Result, quoted};
use crate::read::role::{Role, baci_meanings};
use crate::read::unit::Unit;

/// A free column whose header fits a role.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Candidate {
    /// 0 is the best.
    rank: usize,
    column: usize,
}

/// Gives each role the column chosen for it, else one with a usual header, else one by position if that is the only
/// way that they fit. Returns the roles that no header or setting named.
pub(super) fn assign(
    evidence: &Evidence,
    roles: &[Role],
    layout: &mut Layout,
) -> Result<Vec<Role>> {
    let options = evidence.table.options;
    let roles: Vec<Role> = roles
        .iter()
        .copied()
        .filter(|role| layout.shape == Shape::List || !role.is_label)
        .collect();
    // The user's choices first, so that no usual header takes their columns.
    let mut in_turn = roles.clone();
    in_turn.sort_by_key(|role| !role.is_chosen(options));
    for role in &in_turn {
        if let Some(column) = find(evidence, role, layout)? {
            layout.columns.push((role.name, column));
        }
    }
    let open = unnamed::open_roles(&roles, layout);
    unnamed::fill(evidence, &open, layout)?;
    layout
        .columns
        .sort_by_key(|(name, _)| roles.iter().position(|role| role.name == *name));
    Ok(open)
}

/// The best first.
fn candidates(evidence: &Evidence, role: &Role, layout: &Layout) -> Vec<Candidate> {
    let options = evidence.table.options;
    let is_chosen = role.is_chosen(options);
    let baci = baci_meanings(&layout.header).filter(|_| !is_chosen);
    let mut candidates = Vec::new();
    for column in (0..layout.header.len()).filter(|&column| layout.is_free(column)) {
        let name = baci
            .as_ref()
            .map_or(layout.name(column), |meanings| meanings[column]);
        if let Some(rank) = role.rank(name, options) {
            candidates.push(Candidate { rank, column });
        }
    }
    candidates.sort_unstable();
    if role.required && !is_chosen {
        // `flow` can hold "Export", and Comtrade leaves the names of countries blank unless they are asked for.
        let rows = layout.data(&evidence.rows);
        let is_unfit = if role.is_label {
            is_blank
        } else {
            holds_only_text
        };
        prefer(&mut candidates, |column| !is_unfit(rows, column));
        prefer(&mut candidates, |column| {
            !Unit::of(&layout.name_with_unit(column)).is_ratio
        });
    }
    candidates
}

/// Keeps the candidates whose column suits, unless none does.
fn prefer(candidates: &mut Vec<Candidate>, suits: impl Fn(usize) -> bool) {
    if candidates.iter().any(|candidate| suits(candidate.column)) {
        candidates.retain(|candidate| suits(candidate.column));
    }
}

fn find(evidence: &Evidence, role: &Role, layout: &mut Layout) -> Result<Option<usize>> {
    let options = evidence.table.options;
    let candidates = candidates(evidence, role, layout);
    let Some(best) = candidates.first() else {
        return match (role.chosen)(&options.columns) {
            Some(chosen) => numbered_or_joined(evidence, role, chosen, layout).map(Some),
            None => Ok(None),
        };
    };
    let Some(next) = candidates.get(1) else {
        return Ok(Some(best.column));
    };
    if best.rank == next.rank {
        return break_tie(evidence, role, &candidates, layout).map(Some);
    }
    if role.is_label && best.rank > 0 && !role.is_chosen(options) {
        layout.note(took(evidence, role, best.column, next.column, layout));
    }
    Ok(Some(best.column))
}

fn took(evidence: &Evidence, role: &Role, taken: usize, other: usize, layout: &Layout) -> String {
    let setting = evidence.table.options.column_setting(role.name);
    format!(
        "took {} for the {}, not {}; {setting} changes that",
        layout.shown(taken),
        role.noun(),
        layout.shown(other)
    )
}

/// A file is refused. A frame gets the more usual header, with a warning.
fn break_tie(
    evidence: &Evidence,
    role: &Role,
    candidates: &[Candidate],
    layout: &mut Layout,
) -> Result<usize> {
    let table = evidence.table;
    let mut tied: Vec<usize> = candidates
        .iter()
        .filter(|own| own.rank == candidates[0].rank)
        .map(|own| own.column)
        .collect();
    if table.is_frame() && layout.name(tied[0]) != layout.name(tied[1]) {
        tied.sort_by_key(|&column| role.place_among_usual(layout.name(column)));
        layout.doubt(took(evidence, role, tied[0], tied[1], layout));
        return Ok(tied[0]);
    }
    let [one, other] = [tied[0], tied[1]]
        .map(|column| format!("{} (column {})", layout.shown(column), column + 1));
    let setting = table.options.column_setting(role.name);
    Err(table.error(format!(
        "both {one} and {other} could be the {}; choose by name or number with {setting}",
        role.noun()
    )))
}

/// For a choice that is no header.
fn numbered_or_joined(
    evidence: &Evidence,
    role: &Role,
    chosen: &str,
    layout: &mut Layout,
) -> Result<usize> {
    if let Some(names) = role.chosen_parts(evidence.table.options) {
        let mut parts = Vec::new();
        for name in names {
            parts.push(
                layout
                    .column_called(name)
                    .ok_or_else(|| no_such_column(evidence, role, name, layout))?,
            );
        }
        layout.joined.push(parts);
        return Ok(layout.width + layout.joined.len() - 1);
    }
    match chosen.parse::<usize>() {
        Ok(number) if (1..=layout.width).contains(&number) && layout.is_free(number - 1) => {
            Ok(number - 1)
        }
        _ => Err(no_such_column(evidence, role, chosen, layout)),
    }
}

fn no_such_column(evidence: &Evidence, role: &Role, name: &str, layout: &Layout) -> Failure {
    evidence.table.error(format!(
        "no column {} is free for the {}: {}; correct {}",
        quoted(name),
        role.noun(),
        unnamed::describe_columns(evidence, layout),
        evidence.table.options.column_setting(role.name)
    ))
}
