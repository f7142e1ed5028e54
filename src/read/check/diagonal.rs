//! The flows from a node to itself.

use crate::feedback::counted;
use crate::read::choices::Diagonal;
use crate::read::contents::Flows;
use crate::read::table::Table;

/// A diagonal with more of the weight than this is the table's point, or a mistake.
pub(super) const MOST_ON_A_DIAGONAL: f64 = 0.1;

pub(super) fn check_diagonal(table: &Table, flows: &Flows) {
    let options = &table.options;
    let loops = || {
        flows
            .loops
            .values()
            .flatten()
            .filter(|flow| flow.weight > 0.0)
    };
    let own: f64 = loops().map(|flow| flow.weight).sum();
    let share = own / (own + flows.all().map(|flow| flow.weight).sum::<f64>());
    match options.diagonal {
        _ if own == 0.0 => {}
        Some(Diagonal::Keep) => {}
        None if share > MOST_ON_A_DIAGONAL => {
            let nodes = counted(flows.labels.len(), "node");
            table.refuse(
                None,
                format!(
                    "the diagonal holds {:.1}% of the weight of its {nodes}; {}",
                    100.0 * share,
                    cure_for_a_diagonal(table)
                ),
            );
        }
        _ => table.note(format!(
            "{} dropped, with {:.1}% of the weight",
            counted(loops().count(), "self-loop"),
            100.0 * share
        )),
    }
}

pub(super) fn cure_for_a_diagonal(table: &Table) -> String {
    let options = &table.options;
    let [keep, drop] = ["keep", "drop"].map(|choice| options.setting("diagonal", choice));
    if options.keeps_direction() && options.task.may_keep_diagonal {
        return format!("give {keep} if a node's flow to itself is a link, or {drop} if not");
    }
    format!(
        "a node's flow to itself is no link here, so give {drop}, and see that no total counts it"
    )
}
