//! A table of nodes, with one total each or two.

use std::sync::Arc;

use super::layout::{Layout, Shapes};
use super::nodes::read_nodes;
use super::role::{DEGREE, IN, IN_DEGREE, NODE, OUT, OUT_DEGREE, Role, STRENGTH};
use super::table::Table;
use crate::Totals;
use crate::failure::Result;
use crate::network::Labels;

/// What to make of two totals per node.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Sides {
    Apart,
    Summed,
}

pub(crate) fn read_totals(table: &Table, sides: Sides, with_degrees: bool) -> Result<(Arc<Labels>, Totals)> {
    let options = table.options;
    // A table that also names a single total is read by that one.
    let has_two = table.names(&[OUT, IN]) && !STRENGTH.is_chosen(options) && !table.names(&[STRENGTH]);
    let (amounts, degrees): (&[Role], &[Role]) = match sides {
        Sides::Summed => (&[OUT, IN], &[DEGREE]),
        Sides::Apart if has_two || OUT.is_chosen(options) || IN.is_chosen(options) => {
            (&[OUT, IN], &[OUT_DEGREE, IN_DEGREE])
        }
        Sides::Apart => (&[STRENGTH], &[DEGREE]),
    };
    let layout = table.layout_among(Shapes::ListOrVector, &[&[NODE], amounts, degrees].concat())?;
    doubt_sides(table, &layout);
    let has_degrees = with_degrees && degrees.iter().all(|role| layout.find(role).is_some());
    let mut rows = read_nodes(table, &layout, &[amounts, if has_degrees { degrees } else { &[] }].concat())?;

    let degrees = rows.amounts.split_off(amounts.len()).concat();
    let (last, first) = (rows.amounts.pop().unwrap_or_default(), rows.amounts.pop());
    let mut totals = match (first, sides) {
        (None, _) => Totals::undirected(last),
        (Some(outgoing), Sides::Apart) => Totals::directed(outgoing, last),
        (Some(outgoing), Sides::Summed) => {
            Totals::undirected(outgoing.iter().zip(last).map(|(out, into)| out + into).collect())
        }
    };
    totals.degrees = has_degrees.then_some(degrees);
    let labels = Arc::new(rows.labels);
    Ok((labels.clone(), totals.labelled(move |node| labels.get(node).to_owned())))
}

/// Warns if one of two sides is ignored, or if the two that were taken do not belong together.
pub(super) fn doubt_sides(table: &Table, layout: &Layout) {
    let options = table.options;
    let best = |role: &Role| {
        (0..layout.width).filter_map(|column| Some((role.usual_rank(layout.name(column))?, column))).min()
    };
    let Some(((out_rank, outgoing), (in_rank, incoming))) = best(&OUT).zip(best(&IN)) else { return };
    let (shown_out, shown_in) = (layout.shown(outgoing), layout.shown(incoming));
    let settings = [(OUT, outgoing), (IN, incoming)]
        .map(|(role, column)| options.choice_setting(role.name, &layout.handle(column)));
    let ignored = match layout.find(&STRENGTH) {
        Some(column) if column == outgoing => format!("{shown_in} is"),
        Some(column) if column == incoming => format!("{shown_out} is"),
        Some(_) if !STRENGTH.is_chosen(options) => format!("{shown_out} and {shown_in} are"),
        None if out_rank != in_rank
            && layout.find(&OUT).is_some()
            && !(OUT.is_chosen(options) || IN.is_chosen(options)) =>
        {
            let choice = settings.join(" and ");
            return table.warn(format!("{shown_out} and {shown_in} were taken for the two sides, but are no usual pair; if that is right, give {choice}"));
        }
        _ => return,
    };
    table.warn(format!(
        "{ignored} ignored, and the network is undirected; for a directed one, give {} and no `--strength-column`, and \
         for their sum, also `--sum-directions`",
        settings.join(" and ")
    ));
}
