//! A command's second tables, which are about nodes that its first has listed: claims, known pairs and shocks.

use hashbrown::HashMap;

use super::cell::{Numbers, composed, is_total, loose_form};
use super::direction::doubt_ends;
use super::directory::{Directory, End};
use super::layout::Layout;
use super::network::{TwoWay, read_network};
use super::options::{Purpose, ReadOptions, TotalRows};
use super::role::{FALL, LOSS, NODE, Role, SCENARIO, SOURCE, TARGET, WEIGHT, end_roles};
use super::row::Row;
use super::table::Table;
use super::years::Years;
use crate::failure::{Failure, Result, counted, quoted};
use crate::network::Labels;
use crate::setting::Wording;

/// A shock's banks are named as nodes are, but no setting chooses their column.
const BANK: Role = Role {
    name: "bank",
    chosen: |_| &None,
    ..NODE
};

const ASSET: Role = Role {
    name: "asset",
    headers: &["asset assets", "security node target"],
    ..BANK
};

impl ReadOptions {
    /// The few of these settings that reach a second table. A node that the first left out takes its rows with it.
    pub fn for_second_table(&self, nodes: &Labels, dropped: &[String], wording: Wording) -> Self {
        Self {
            exclude: [&self.exclude, dropped].concat(),
            drop_invalid: self.drop_invalid,
            totals: nodes.iter().any(is_total).then_some(TotalRows::Keep),

            reverse: self.reverse,
            purpose: Purpose::Claims,
            is_two_sided: self.is_two_sided,
            is_second_table: true,
            ..Self::worded(wording)
        }
    }
}

impl Directory<'_> {
    fn node_in(&self, table: &Table, row: Row, column: usize, end: End) -> Result<usize> {
        let role = match end {
            End::Source => SOURCE.name,
            End::Target => TARGET.name,
        };
        let label = table.label(row, column, role)?;
        self.find(label, end)
            .ok_or_else(|| table.error_at(row.line, not_a_node(table, label)))
    }
}

pub(super) fn not_a_node(table: &Table, label: &str) -> String {
    let setting = table.options.exclude_setting(label);
    format!(
        "{} is not among the nodes whose totals are given; correct it, add it there, or give {setting}",
        quoted(label)
    )
}

/// A number of 0 or more, which has to be there.
pub(super) fn amount_in(
    table: &Table,
    numbers: &mut Numbers,
    row: Row,
    column: usize,
    role: &str,
) -> Result<f64> {
    let problem = match numbers.read(row, column) {
        Ok(Some(amount)) if amount >= 0.0 => return Ok(amount),
        Ok(Some(_)) => "is negative".to_owned(),
        Ok(None) => "is missing".to_owned(),
        Err(bad) => bad.to_string(),
    };
    Err(table.error_at(
        row.line,
        format!(
            "in {}, the {role} {problem}; give 0 or more, or remove the row",
            row.shown()
        ),
    ))
}

/// Visits the rows in which none of the columns `ends` names a node that was left out.
fn for_each_kept_row(
    table: &Table,
    layout: &Layout,
    ends: &[usize],
    value: usize,
    mut visit: impl FnMut(Row) -> Result<()>,
) -> Result<()> {
    let mut left_out = 0;
    table.for_each_row(layout, value, |row| {
        if ends
            .iter()
            .any(|&column| table.options.excludes(row.get(column)))
        {
            left_out += 1;
            return Ok(());
        }
        visit(row)
    })?;
    if left_out > 0 {
        table.note(format!(
            "{} of excluded nodes left out",
            counted(left_out, "row")
        ));
    }
    Ok(())
}

/// Each row's source, target and weight, as it stands: a weight of 0 is kept, and nothing is summed.
pub(crate) fn read_pairs(table: &Table, labels: &Labels) -> Result<Vec<(usize, usize, f64)>> {
    let [source, target] = end_roles(table.options);
    let layout = table.layout(&[source, target, WEIGHT])?;
    doubt_ends(table, &layout);
    let directory = Directory::new(labels);
    let two_way = TwoWay::new(&layout);
    let [mut from, mut to, amount] = [SOURCE, TARGET, WEIGHT].map(|role| layout.column(&role));
    if table.options.reverse {
        std::mem::swap(&mut from, &mut to);
    }
    table.with_numbers(|numbers| {
        let mut pairs = Vec::new();
        for_each_kept_row(table, &layout, &[from, to], amount, |row| {
            let source = directory.node_in(table, row, from, End::Source)?;
            let target = directory.node_in(table, row, to, End::Target)?;
            let weight = amount_in(table, numbers, row, amount, "weight")?;
            pairs.push((source, target, weight));
            if two_way.is(row) && !table.options.is_two_sided {
                pairs.push((target, source, weight));
            }
            Ok(())
        })?;
        Ok(pairs)
    })
}

/// A whole network, in any of its forms, as sources, targets and weights.
pub(crate) fn read_claims(table: &Table, labels: &Labels) -> Result<Vec<(usize, usize, f64)>> {
    let flows = read_network(table, Years::Fixed(0))?;
    let directory = Directory::new(labels);
    let nodes: Vec<Option<usize>> = flows
        .labels
        .iter()
        .map(|label| directory.find(label, End::Source))
        .collect();
    let stranger =
        |own: usize| -> Failure { table.error(not_a_node(table, flows.labels.get(own))) };
    let mut claims = Vec::new();
    for link in flows.links(0) {
        let source = nodes[link.source].ok_or_else(|| stranger(link.source))?;
        let target = nodes[link.target].ok_or_else(|| stranger(link.target))?;
        claims.push((source, target, link.weight));
    }
    Ok(claims)
}

/// One row of a table of scenarios.
pub(crate) struct Loss {
    pub line: u64,
    pub scenario: String,
    /// A bank or, in fire sales, an asset.
    pub node: String,
    pub amount: f64,
}

/// On two sides, the losses are falls of the assets' prices.
pub(super) fn scenario_roles(table: &Table) -> [Role; 3] {
    if table.options.is_two_sided {
        [SCENARIO, ASSET, FALL]
    } else {
        [SCENARIO, BANK, LOSS]
    }
}

pub(super) fn read_losses(table: &Table) -> Result<Vec<Loss>> {
    let roles = scenario_roles(table);
    let layout = table.layout(&roles)?;
    let [scenario, node, loss] = roles.map(|role| layout.column(&role));
    let [_, node_noun, loss_noun] = roles.map(|role| role.name);
    let losses = table.with_numbers(|numbers| {
        let mut losses = Vec::new();
        for_each_kept_row(table, &layout, &[node], loss, |row| {
            losses.push(Loss {
                line: row.line,
                scenario: composed(table.label(row, scenario, "scenario")?).into_owned(),
                node: table.label(row, node, node_noun)?.to_owned(),
                amount: amount_in(table, numbers, row, loss, loss_noun)?,
            });
            Ok(())
        })?;
        Ok(losses)
    })?;
    doubt_spellings(table, &losses);
    Ok(losses)
}

/// A slip in a scenario's name would split it in two.
fn doubt_spellings(table: &Table, losses: &[Loss]) {
    let mut spellings = HashMap::new();
    for loss in losses {
        let name = &loss.scenario;
        // Signs and decimal points tell scenarios apart, as in `-1.5%` and `+15%`.
        let form = loose_form(name);
        let marks: String = name
            .trim_end_matches('.')
            .matches(['+', '-', '.'])
            .collect();
        let first = *spellings.entry((form, marks)).or_insert(name);
        if first != name {
            table.warn(format!(
                "{} and {} are kept as two scenarios; if they are one, write both alike",
                quoted(first),
                quoted(name)
            ));
            return;
        }
    }
}

/// Each row's scenario, bank and loss; or its scenario, asset and fall.
pub(crate) fn read_scenarios(table: &Table, labels: &Labels) -> Result<Vec<(String, usize, f64)>> {
    let directory = Directory::new(labels);
    let mut rows = Vec::new();
    for loss in read_losses(table)? {
        let Some(node) = directory.find(&loss.node, End::Target) else {
            return Err(table.error_at(loss.line, not_a_node(table, &loss.node)));
        };
        rows.push((loss.scenario, node, loss.amount));
    }
    Ok(rows)
}
