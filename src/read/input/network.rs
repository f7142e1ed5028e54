//! A network, as a list of links or a matrix: a command's first table, its claims, or the pairs that are known.

use super::Pairs;
use super::matched::{Matching, pairs_among};
use super::totals::Origin;
use crate::feedback::Result;
use crate::read::check::check_against_totals;
use crate::read::choices::Check;
use crate::read::contents::Flows;
use crate::read::header::role::{Role, WEIGHT};
use crate::read::pass::{Years, is_gleditschs, read_gleditsch, read_list, read_matrix};
use crate::read::plan::{Plan, Shape};
use crate::read::table::Table;

pub(super) const PROBABILITY: Role = Role::fixed(&["probability", "prob p linkprobability"]);

pub(crate) fn read_network(table: &Table, years: Years) -> Result<Flows> {
    if is_gleditschs(table) {
        return read_gleditsch(table, years);
    }
    read_as(table, &table.plan_of_links(WEIGHT, years.roles())?, years)
}

/// A network of one period, and where its labels stand.
pub(crate) fn read_links(table: &Table) -> Result<(Flows, Origin)> {
    if is_gleditschs(table) {
        return Ok((read_gleditsch(table, Years::Fixed(0))?, Origin::default()));
    }
    let plan = table.plan_of_links(WEIGHT, &[])?;
    Ok((
        read_as(table, &plan, Years::Fixed(0))?,
        Origin::new(table, &plan, Vec::new()),
    ))
}

pub(super) fn read_as(table: &Table, plan: &Plan, years: Years) -> Result<Flows> {
    match plan.shape {
        Shape::List => read_list(table, plan, years),
        Shape::Matrix { .. } => read_matrix(table, plan, years),
    }
}

pub(crate) fn read_claims(table: &Table) -> Result<Pairs> {
    check_is_no_estimate(table);
    let flows = read_network(table, Years::Fixed(0))?;
    let claims = pairs_of_nodes(table, &flows)?;
    check_against_totals(table, &claims, &[]);
    Ok(claims)
}

/// A weight of 0 is a pair that is known to have no link. A blank cell of a matrix is a pair that is not known.
pub(crate) fn read_known(table: &Table) -> Result<Pairs> {
    let plan = table.plan_of_links(WEIGHT, &[])?;
    if plan.by_position.contains(&WEIGHT.name) && plan.head.line.is_some() {
        let column = plan.shown(plan.column(&WEIGHT));
        table.fail(
            Check::Columns,
            None,
            format!("{column} is no header that we know for a weight; head it `weight`"),
        );
    }
    pairs_of_nodes(table, &read_as(table, &plan, Years::Fixed(0))?)
}

fn pairs_of_nodes(table: &Table, flows: &Flows) -> Result<Pairs> {
    let mut matching = Matching::new(table)?;
    let nodes = matching.nodes_of(flows)?;
    matching.keep_linked_strangers(flows);
    matching.refuse_strangers();
    Ok(pairs_among(flows.years.get(&0), &nodes))
}

/// A table of expected weights spreads each claim thinly over all pairs, and so hides most defaults.
pub(super) fn check_is_no_estimate(table: &Table) {
    if table.names(&[PROBABILITY.headed(&["probability prob"])]) {
        let finding = "it has a column `probability`, so its weights are expected ones and \
            no real network, which understates the risk; give the totals and \
            their density in its place";
        table.fail(Check::Expected, None, finding.to_owned());
    }
}
