//! Earlier networks among today's nodes: a prior, or a history in one table.

use std::sync::Arc;

use super::Pairs;
use super::matched::{Matching, pairs_among};
use super::network::{read_as, read_network};
use crate::feedback::{Result, all_quoted, counted, quoted};
use crate::network::{DensePrior, PERIODS_USED};
use crate::read::cell::ranks_of_periods;
use crate::read::check::{check_against_totals, check_direction, check_periods};
use crate::read::choices::Check;
use crate::read::contents::Flows;
use crate::read::directory::Directory;
use crate::read::header::role::WEIGHT;
use crate::read::options::ReadOptions;
use crate::read::pass::{Years, is_gleditschs, read_dense};
use crate::read::table::Table;

pub(crate) enum GivenPrior {
    Links(Pairs),
    Dense(Arc<DensePrior>),
}

impl GivenPrior {
    pub fn into_links(self) -> Pairs {
        match self {
            Self::Links(links) => links,
            Self::Dense(prior) => prior.links().collect(),
        }
    }
}

pub(crate) fn read_prior(table: &Table) -> Result<GivenPrior> {
    let flows = if table.cells().is_some() && !is_gleditschs(table) {
        let plan = table.plan_of_links(WEIGHT, &[])?;
        if let Some((prior, labelled)) = read_dense(table, &plan) {
            todays_nodes(table, &labelled)?;
            check_direction(table, &prior.times(&vec![1.0; prior.ends()]));
            return Ok(GivenPrior::Dense(prior.into()));
        }
        read_as(table, &plan, Years::Fixed(0))?
    } else {
        read_network(table, Years::Fixed(0))?
    };
    let nodes = todays_nodes(table, &flows)?;
    let links = pairs_among(flows.years.get(&0), &nodes);
    check_against_totals(table, &links, &pairs_among(flows.loops.get(&0), &nodes));
    Ok(GivenPrior::Links(links))
}

fn todays_nodes(table: &Table, flows: &Flows) -> Result<Vec<Option<usize>>> {
    let mut matching = Matching::new(table)?;
    let nodes = matching.nodes_of(flows)?;
    matching.tell();
    Ok(nodes)
}

/// The numbers of its periods, in the order of time.
pub(super) fn in_order_of_time(table: &Table, flows: &Flows) -> Result<Vec<i32>> {
    let names = &flows.periods;
    let ranks = ranks_of_periods(names).map_err(|why| {
        let first = all_quoted(names.iter().take(4));
        table.error(format!("its periods, such as {first}, {why}"))
    })?;
    let mut numbers: Vec<usize> = (0..names.len()).collect();
    numbers.sort_by_key(|&number| ranks[number]);
    if let Some(twins) = numbers
        .array_windows()
        .find(|[one, next]| ranks[*one] == ranks[*next])
    {
        let [one, other] = twins.map(|number| quoted(&names[number]));
        return Err(table.error(format!(
            "{one} and {other} are one period; write both alike"
        )));
    }
    Ok(numbers.into_iter().map(|number| number as i32).collect())
}

/// The oldest first.
pub(crate) fn read_history(table: &Table) -> Result<Vec<Pairs>> {
    let flows = read_network(table, Years::Periods)?;
    let nodes = todays_nodes(table, &flows)?;
    let periods = in_order_of_time(table, &flows)?;
    let mut networks = Vec::new();
    let mut used = Vec::new();
    for period in periods.iter().rev() {
        let name = quoted(&flows.periods[*period as usize]);
        let links = pairs_among(flows.years.get(period), &nodes);
        let all: f64 = flows
            .years
            .get(period)
            .into_iter()
            .flatten()
            .map(|flow| flow.weight)
            .sum();
        let share = links.iter().map(|(_, _, weight)| weight).sum::<f64>() / all;
        if share < 0.5 {
            let finding = format!(
                "only {:.0}% of the weight of the period {name} is between today's \
                 nodes; label its nodes as the totals do",
                100.0 * share.abs()
            );
            table.fail(Check::Unmatched, None, finding);
        }
        if links.is_empty() {
            table.note(format!(
                "the period {name} has no link between today's nodes, and is left out"
            ));
            continue;
        }
        if networks.is_empty() {
            check_against_totals(table, &links, &pairs_among(flows.loops.get(period), &nodes));
        }
        networks.insert(0, links);
        used.insert(0, name);
        if networks.len() == PERIODS_USED {
            break;
        }
    }
    table.note(format!(
        "of its {}, these are used, the oldest first: {}",
        counted(periods.len(), "period"),
        used.join(", ")
    ));
    Ok(networks)
}

/// For the periods of one table or of several.
pub(crate) fn check_history(
    options: &ReadOptions,
    nodes: &Directory,
    periods: &[Pairs],
) -> Result<()> {
    options.check(Check::Periods, check_periods(nodes, periods))
}
