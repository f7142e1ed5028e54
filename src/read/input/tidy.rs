//! What the reader makes of any table, in a form that then needs no setting.

use std::collections::HashMap;

use super::banks::drop_insolvent;
use super::earlier::in_order_of_time;
use super::network::{check_is_no_estimate, read_network};
use super::places::{Place, distances_by_label, has_places, places_by_label};
use super::shocks::{
    ADDED_EQUITY, FALL, Loss, SCENARIO, added_equity_by_label, read_losses, roles_of_losses,
};
use super::totals::has_two_totals;
use crate::feedback::Result;
use crate::network::Labels;
use crate::read::cell::has_word;
use crate::read::contents::Flows;
use crate::read::header::role::{
    DEGREE, DEPTH, DISTANCE, EQUITY, HOLDINGS, IN, IN_DEGREE, INSIDE, MINIMUM_CAPITAL, NODE, OUT,
    OUT_DEGREE, RECOVERY, Role, SOURCE, STRENGTH, TARGET, TOTAL_ASSETS, WEIGHT, end_roles,
};
use crate::read::options::Purpose;
use crate::read::pass::{Years, read_nodes};
use crate::read::plan::end_named;
use crate::read::table::Table;
use crate::table::Table as Tidy;

/// The amounts that a table of nodes can have.
const NODE_AMOUNTS: [Role; 13] = [
    STRENGTH,
    OUT,
    IN,
    DEGREE,
    OUT_DEGREE,
    IN_DEGREE,
    EQUITY,
    TOTAL_ASSETS,
    HOLDINGS,
    DEPTH,
    INSIDE,
    MINIMUM_CAPITAL,
    RECOVERY,
];
/// A wider table under a header such as `total` is a matrix with its margins.
const MOST_NODE_COLUMNS: usize = 6;
const CLAIM_WORDS: &str =
    "lender borrower creditor debtor bank holder exposure claim claims holding holdings";

/// What the user has not said of the table's kind is taken from its headers.
pub(crate) fn tidy(table: &mut Table) -> Result<Tidy> {
    table.options.task.is_two_sided |= is_about_assets(table);
    let [node, loss] = roles_of_losses(table)[0];
    let is_of_scenarios = table.names(&[SCENARIO, loss])
        || (table.head().width == 2 && table.names(&[node, loss.headed(&loss.headers[..1])]));
    if is_of_scenarios {
        scenarios(table)
    } else if table.names(&[ADDED_EQUITY.headed(&ADDED_EQUITY.headers[..1])]) {
        let rows = added_equity_by_label(table)?;
        let mut tidy = Tidy::default();
        tidy.add_texts("bank", rows.iter().map(|row| &row.0));
        tidy.add_numbers("added_equity", rows.iter().map(|row| row.1));
        Ok(tidy)
    } else if holds_links(table) {
        table.options.task.purpose = purpose_of(table);
        links(table)
    } else {
        nodes_and_places(table)
    }
}

/// Whether it has the columns of a table of `fire-sales`.
fn is_about_assets(table: &Table) -> bool {
    let asset = Role::fixed(&["asset assets security"]);
    let is_of_links =
        table.names(&[SOURCE, TARGET]) || table.names(&[NODE, asset]) || table.looks_like_matrix();
    let is_of_assets =
        table.names(&[DEPTH]) || (table.names(&[asset, STRENGTH]) && table.head().width == 2);
    !is_of_links
        && (is_of_assets || table.names(&[asset, FALL]) || table.names(&[HOLDINGS, EQUITY]))
}

fn holds_links(table: &Table) -> bool {
    let options = &table.options;
    let is_said = options.task.purpose != Purpose::Directed
        || options.task.has_periods
        || options.count_rows
        || options.reverse;
    if is_said || table.is_any_chosen(&[SOURCE, TARGET, WEIGHT]) {
        return true;
    }
    if NODE.is_chosen(options) || table.names(&[DEPTH]) || table.is_any_chosen(&NODE_AMOUNTS) {
        return false;
    }
    let names_ends = table.names(&end_roles(options));
    // Any table of nodes has the shape of a rectangular matrix.
    let names_amounts = has_places(table) || table.names_any(&NODE_AMOUNTS);
    if options.task.is_two_sided
        && names_amounts
        && !names_ends
        && table.head().width <= MOST_NODE_COLUMNS
        && !table.names(&end_roles(options)[1..])
    {
        return false;
    }
    let names_nodes = has_places(table)
        || table.names_any(&[OUT, EQUITY, DEGREE])
        || (table.names(&[NODE])
            && !table.head().names.iter().any(|name| {
                end_named(name).is_some() || has_word(name, "counterparty partner asset security")
            }));
    table.is_graph()
        || names_ends
        || table.looks_like_matrix()
        || (!names_nodes && table.head().width > 2)
}

/// Distances and claims say so in their headers.
fn purpose_of(table: &Table) -> Purpose {
    let distance = Role::fixed(&DISTANCE.headers[..2]);
    let is_of_distances = match WEIGHT.choice(&table.options) {
        Some(name) => distance.usual_rank(name).is_some(),
        None => !table.names(&[WEIGHT]) && table.names(&[distance]),
    };
    match table.options.task.purpose {
        Purpose::Directed if is_of_distances => Purpose::Distances,
        Purpose::Directed
            if table
                .head()
                .names
                .iter()
                .take(8)
                .any(|name| has_word(name, CLAIM_WORDS))
                && !table.options.task.has_periods =>
        {
            Purpose::Claims
        }
        purpose => purpose,
    }
}

fn links(table: &Table) -> Result<Tidy> {
    let options = &table.options;
    // The clean table no longer shows it.
    if options.task.purpose == Purpose::Claims {
        check_is_no_estimate(table);
    }
    let (flows, header): (Flows, _) = match options.task.purpose {
        Purpose::Distances => (distances_by_label(table)?, "distance"),
        _ if options.task.has_periods => (read_network(table, Years::Periods)?, "weight"),
        _ => (read_network(table, Years::Fixed(0))?, "weight"),
    };
    let mut rows: Vec<_> = flows.rows().collect();
    if rows.is_empty() {
        return Err(table.error("it has no link; check the file and its columns"));
    }
    let mut tidy = Tidy::default();
    if options.task.has_periods {
        let order: HashMap<i32, usize> = in_order_of_time(table, &flows)?
            .into_iter()
            .zip(0..)
            .collect();
        rows.sort_by_key(|(period, ..)| order[period]);
        tidy.add_texts(
            "period",
            rows.iter()
                .map(|(period, ..)| &flows.periods[*period as usize]),
        );
    }
    tidy.add_texts("source", rows.iter().map(|(_, ends, _)| ends[0]));
    tidy.add_texts("target", rows.iter().map(|(_, ends, _)| ends[1]));
    tidy.add_numbers(header, rows.iter().map(|(.., weight)| *weight));
    Ok(tidy)
}

fn nodes_and_places(table: &Table) -> Result<Tidy> {
    let places = if has_places(table) {
        places_by_label(table)?
    } else {
        Vec::new()
    };
    let has_amounts = places.is_empty() || table.names_any(&[STRENGTH, OUT, EQUITY]);
    let (nodes, amounts) = if has_amounts {
        nodes(table)?
    } else {
        (
            places.iter().map(|(label, _)| label).collect(),
            Tidy::default(),
        )
    };
    let by_label: HashMap<String, Place> = places.into_iter().collect();
    let places: Vec<&Place> = nodes
        .iter()
        .filter_map(|label| by_label.get(label))
        .collect();

    let mut tidy = Tidy::default();
    tidy.add_texts("node", nodes.iter());
    if places.iter().any(|place| place.group.is_some()) {
        tidy.add_texts(
            "group",
            places
                .iter()
                .map(|place| place.group.as_deref().unwrap_or_default()),
        );
    }
    tidy.columns.extend(amounts.columns);
    if places.iter().any(|place| place.coordinates.is_some()) {
        for (axis, header) in ["latitude", "longitude"].into_iter().enumerate() {
            tidy.add_numbers(
                header,
                places
                    .iter()
                    .map(|place| place.coordinates.map_or(f64::NAN, |both| both[axis])),
            );
        }
    }
    Ok(tidy)
}

fn nodes(table: &Table) -> Result<(Labels, Tidy)> {
    let options = &table.options;
    let has = |role: Role| table.names(&[role]);
    let mut roles = Vec::new();
    if has_two_totals(table) || (table.names(&[EQUITY, OUT, IN]) && !STRENGTH.is_chosen(options)) {
        roles.extend([OUT, IN]);
    } else if options.task.is_two_sided && has(HOLDINGS) {
        roles.push(HOLDINGS);
    } else if has(STRENGTH) || !(has(EQUITY) || has(DEPTH)) {
        roles.push(STRENGTH);
    }
    roles.extend(has(EQUITY).then_some(EQUITY));
    roles.extend(options.task.is_two_sided.then_some(DEPTH));
    roles.extend([DEGREE, OUT_DEGREE, IN_DEGREE, TOTAL_ASSETS]);
    roles.extend(has(INSIDE).then_some(INSIDE));
    roles.extend(
        [MINIMUM_CAPITAL, RECOVERY]
            .into_iter()
            .filter(|&role| has(EQUITY) && has(role)),
    );
    let plan = table.plan_of_nodes(&roles)?;
    let mut rows = read_nodes(table, &plan, &roles)?;
    if options.drop_invalid {
        drop_insolvent(table, &mut rows);
    }
    let mut amounts = Tidy::default();
    for role in NODE_AMOUNTS {
        let header = if role.is(&OUT) || role.is(&IN) {
            format!("{}_strength", role.name)
        } else {
            role.name.to_owned()
        };
        if let Some(values) = rows.take(&role) {
            amounts.add_numbers(&header, values);
        }
    }
    Ok((rows.labels, amounts))
}

fn scenarios(table: &Table) -> Result<Tidy> {
    let losses = read_losses(table)?;
    let mut tidy = Tidy::default();
    tidy.add_texts("scenario", losses.iter().map(|loss| &loss.scenario));
    // A share of a bank's equity stays one.
    let as_text = |loss: &Loss| match loss.is_share {
        true => format!("{}%", 100.0 * loss.amount),
        false => loss.amount.to_string(),
    };
    let mut amounts = Tidy::default();
    for [node, amount] in roles_of_losses(table) {
        let is_own = |loss: &&Loss| loss.is_fall == amount.is(&FALL);
        let own = || losses.iter().map(|loss| Some(loss).filter(is_own));
        tidy.add_texts(
            node.name,
            own().map(|loss| loss.map_or("", |loss| &loss.node)),
        );
        if own().flatten().any(|loss| loss.is_share) {
            amounts.add_texts(
                amount.name,
                own().map(|loss| loss.map(as_text).unwrap_or_default()),
            );
        } else {
            amounts.add_numbers(
                amount.name,
                own().map(|loss| loss.map_or(f64::NAN, |loss| loss.amount)),
            );
        }
    }
    tidy.columns.extend(amounts.columns);
    Ok(tidy)
}
