//! A matrix of numbers in memory, which is taken as it stands if it needs nothing else that the reader does.

use rayon::prelude::*;

use crate::network::{DensePrior, Labels};
use crate::read::contents::Flows;
use crate::read::directory::End;
use crate::read::plan::{Plan, Shape};
use crate::read::table::Table;
use crate::table::Cells;

/// With flows that have its labels and no link. `None` unless it has a row and a column for each node, only amounts, and no
/// self-loop.
pub(crate) fn read_dense(table: &Table, plan: &Plan) -> Option<(DensePrior, Flows)> {
    let (nodes, cells) = (table.nodes()?, table.cells()?);
    let sides = [End::Source, End::Target].map(|end| nodes.at(end));
    let size = [cells.first()?.len(), plan.cells.len()];
    let has_only_cells =
        plan.cells.len() + usize::from(plan.label_column().is_some()) == cells.len();
    let is_plain = matches!(plan.shape, Shape::Matrix { .. }) && has_only_cells && !plan.is_turned;
    if !is_plain || size != [sides[0].len(), sides[1].len()] {
        return None;
    }
    let mut flows = Flows::default();
    let mut numbers: Vec<usize> = sides.iter().cloned().flatten().collect();
    if let Some(column) = plan.label_column() {
        let of_rows = match &cells[column] {
            Cells::Texts(texts) => texts.clone(),
            Cells::Integers(integers) => integers.iter().map(i64::to_string).collect(),
            _ => return None,
        };
        flows.labels = of_rows.with_targets(plan.cells.iter().map(|&column| plan.name(column)));
        numbers = nodes
            .find_each(&flows.labels)
            .into_iter()
            .collect::<Option<_>>()?;
    } else {
        let counted = |count: usize| (1..=count).map(|number| number.to_string());
        flows.labels = Labels::from_iter(counted(size[0])).with_targets(counted(size[1]));
        flows.size = Some(size);
    }
    let (sources, targets) = numbers.split_at(size[0]);
    let rows = places_of(sources, 0)?;
    let in_order = |(target, &place): (usize, &usize)| {
        let Cells::Numbers(amounts) = &cells[plan.cells[place]] else {
            return None;
        };
        let column: Vec<f64> = rows.iter().map(|&row| amounts[row]).collect();
        let are_amounts = column.iter().fold(true, |all, amount| {
            all & (0.0..f64::INFINITY).contains(amount)
        });
        (are_amounts && (nodes.is_two_sided() || column[target] == 0.0)).then_some(column)
    };
    let columns = places_of(targets, sides[1].start)?;
    let prior = DensePrior {
        sources: size[0],
        first_target: sides[1].start,
        columns: columns
            .par_iter()
            .enumerate()
            .map(in_order)
            .collect::<Option<_>>()?,
    };
    Some((prior, flows))
}

/// Where each node from the `first` on stands among these. `None` if one stands twice.
fn places_of(nodes: &[usize], first: usize) -> Option<Vec<usize>> {
    let mut places = vec![None; nodes.len()];
    for (place, node) in nodes.iter().enumerate() {
        places[node - first] = Some(place);
    }
    places.into_iter().collect()
}
