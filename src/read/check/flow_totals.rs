//! The nodes of a network whose flows are sums of other nodes' flows.

use super::labels;
use super::naming::{named, refuse_sums};
use super::subsets::{Cell, SparseTable, find_sums};
use crate::feedback::counted;
use crate::read::cell::TotalName;
use crate::read::choices::TotalRows;
use crate::read::contents::{Flow, Flows};
use crate::read::directory::End;
use crate::read::header::role::TOTAL_ASSETS;
use crate::read::plan::{Plan, Shape};
use crate::read::source::Form;
use crate::read::table::Table;

/// Published totals are rounded, and include a little that is assigned to nobody.
const TOLERANCE: f64 = 0.01;
/// A larger network is searched by some of its rows, with about this many flows.
const MOST_CELLS: usize = 30_000;

/// Leaves out the nodes that the user excludes and the totals of all, and refuses any other sum.
pub(super) fn resolve(table: &Table, plan: &Plan, flows: &mut Flows) {
    // The numbers of an array's rows are not the labels of the first table.
    let is_array = matches!(table.form, Form::Graph { size: Some(_) })
        || (plan.shape != Shape::List && plan.head.line.is_none());
    let has_labels = !is_array || table.nodes().is_none();
    let is_excluded = |(node, label)| {
        (has_labels && table.excludes(label))
            || (flows.labels.is_target(node)
                && TOTAL_ASSETS.usual_rank(label).is_some()
                && is_open(table, End::Target))
    };
    let mut is_gone: Vec<bool> = flows.labels.iter().enumerate().map(is_excluded).collect();
    if let count @ 1.. = is_gone.iter().filter(|&&is_gone| is_gone).count() {
        table.note(format!("left out {}", counted(count, "excluded node")));
    }
    // A format made for networks lists nodes, and nothing else.
    if table.options.totals == Some(TotalRows::Keep) || table.is_graph() {
        return flows.remove(&is_gone);
    }

    let listed = table.nodes().map(|nodes| nodes.find_each(&flows.labels));
    let is_listed = |node: usize| listed.as_ref().is_some_and(|listed| listed[node].is_some());
    if (0..flows.labels.len()).all(is_listed) && !is_open(table, End::Target) {
        return flows.remove(&is_gone);
    }
    let agreements = rayon::join(
        || agreements(flows, &is_gone, End::Source),
        || agreements(flows, &is_gone, End::Target),
    );
    let mut totals = Vec::new();
    let mut sums = Vec::new();
    for (node, label) in flows.labels.iter().enumerate() {
        let end = End::of(&flows.labels, node);
        if is_gone[node] || is_listed(node) {
            continue;
        }
        let sides = [agreements.0[node], agreements.1[node]];
        let name = TotalName::of(label);
        let is_sum = sides.iter().any(|side| side.partners > 0)
            && sides
                .iter()
                .all(|side| side.partners == 0 || side.is_general());
        let is_grand_total = name == TotalName::Surely
            && sides.iter().all(|side| side.partners == 0)
            && is_sum_of_all(flows, node);
        if plan
            .head
            .publisher
            .is_some_and(|publisher| publisher.is_total(label))
            || (is_sum && name >= TotalName::Perhaps)
            || is_grand_total
        {
            totals.push(label.to_owned());
        } else if name == TotalName::Surely
            || (sides.iter().any(Agreement::is_conclusive) && is_open(table, end))
        {
            sums.push(label.to_owned());
        } else {
            continue;
        }
        is_gone[node] = true;
    }
    for node in labels::groups_among_members(&flows.labels)
        .into_iter()
        .filter(|_| table.nodes().is_none())
    {
        sums.extend(
            (!std::mem::replace(&mut is_gone[node], true))
                .then(|| flows.labels.get(node).to_owned()),
        );
    }
    flows.remove(&is_gone);
    // Once some groups are gone, the search among the rest is easier.
    while let found @ [_, ..] = &search(table, flows, !sums.is_empty())[..] {
        sums.extend(found.iter().map(|&node| flows.labels.get(node).to_owned()));
        flows.remove(
            &(0..flows.labels.len())
                .map(|node| found.contains(&node))
                .collect::<Vec<_>>(),
        );
    }
    totals.dedup();
    if !totals.is_empty() {
        table.note(format!("left out {} as a total", named(&totals)));
    }
    refuse_sums(
        table,
        None,
        &sums.iter().map(String::as_str).collect::<Vec<_>>(),
    );
}

/// Whether this table says which nodes stand at this end. Otherwise a sum is a label that the first table lacks.
fn is_open(table: &Table, end: End) -> bool {
    table.nodes().is_none_or(|nodes| {
        end == End::Target && table.options.task.is_two_sided && !nodes.is_two_sided()
    })
}

/// For a total whose one flow stands between itself and itself.
fn is_sum_of_all(flows: &Flows, node: usize) -> bool {
    let is_own = |flow: &&Flow| flow.source as usize == node || flow.target as usize == node;
    let all = || flows.all().chain(flows.loops.values().flatten());
    let own: f64 = all().filter(is_own).map(|flow| flow.weight).sum();
    let others = all().map(|flow| flow.weight).sum::<f64>() - own;
    own == 0.0 || (own - others).abs() <= TOLERANCE * others
}

/// How a node's flows compare with the sums of its partners' other flows.
#[derive(Clone, Copy, Default)]
struct Agreement {
    /// Partners that have other flows too.
    partners: usize,
    /// Those whose flow with the node equals the sum of the others.
    equal: usize,
    /// Those among them where that sum has several terms, so that it is no coincidence of equal weights.
    telling: usize,
    /// The most that it could have: the nodes with several flows, in the years in which it stands.
    possible: usize,
}

impl Agreement {
    fn is_general(&self) -> bool {
        self.equal > 0 && 5 * self.equal >= 4 * self.partners
    }

    /// Whether the numbers alone make the case, with no help from the node's name.
    fn is_conclusive(&self) -> bool {
        self.is_general()
            && self.equal > 2
            && self.telling > 0
            && 5 * self.equal >= 4 * self.possible
    }
}

/// What one node has with all others. A publisher's total may count its flow to itself and the excluded nodes, or not.
#[derive(Clone, Copy, Default)]
struct Sums {
    count: usize,
    kept: f64,
    excluded: f64,
    own: f64,
}

/// A flow's node at this end, and its partner.
fn ends_of(flow: &Flow, end: End) -> [usize; 2] {
    let [source, target] = [flow.source as usize, flow.target as usize];
    if end == End::Source {
        [source, target]
    } else {
        [target, source]
    }
}

fn agreements(flows: &Flows, is_excluded: &[bool], end: End) -> Vec<Agreement> {
    let nodes = flows.labels.len();
    let mut agreements = vec![Agreement::default(); nodes];
    for (year, links) in &flows.years {
        let mut sums = vec![Sums::default(); nodes];
        for flow in links {
            let [node, partner] = ends_of(flow, end);
            sums[partner].count += 1;
            *(if is_excluded[node] {
                &mut sums[partner].excluded
            } else {
                &mut sums[partner].kept
            }) += flow.weight;
        }
        for own in flows.loops.get(year).into_iter().flatten() {
            sums[own.source as usize].own = own.weight;
        }
        let mut stands = vec![false; nodes];
        for flow in links {
            let [node, partner] = ends_of(flow, end);
            let Sums {
                count,
                kept,
                excluded,
                own,
            } = sums[partner];
            if (count < 2 && own == 0.0) || is_excluded[partner] {
                continue;
            }
            let is_sum =
                |more: f64| (2.0 * flow.weight - kept - more).abs() <= TOLERANCE * flow.weight;
            let is_equal = [0.0, own, excluded, own + excluded].into_iter().any(is_sum);
            let agreement = &mut agreements[node];
            agreement.partners += 1;
            agreement.equal += usize::from(is_equal);
            agreement.telling += usize::from(is_equal && count > 2);
            stands[node] = true;
        }
        let possible = sums.iter().filter(|sums| sums.count > 1).count();
        for node in (0..nodes).filter(|&node| stands[node]) {
            agreements[node].possible += possible - usize::from(sums[node].count > 1);
        }
    }
    agreements
}

/// The nodes that are sums of some others, whatever they are called.
fn search(table: &Table, flows: &Flows, had_sums: bool) -> Vec<usize> {
    let [of_sources, of_targets] = [End::Source, End::Target].map(|end| is_open(table, end));
    let has_loops = flows.loops.values().any(|loops| !loops.is_empty());
    let at = |end: End| {
        let sums_in = |with_loops| {
            find_sums(&SparseTable {
                had_sums,
                ..table_of(flows, end, with_loops)
            })
        };
        let mut sums = sums_in(false);
        if has_loops {
            sums.extend(sums_in(true));
        }
        sums
    };
    let (mut sums, more) = rayon::join(
        || {
            if of_sources {
                at(End::Source)
            } else {
                Vec::new()
            }
        },
        || {
            if of_targets {
                at(End::Target)
            } else {
                Vec::new()
            }
        },
    );
    sums.extend(more);
    // Of two nodes with the same flows, either may be a group whose only member is the other.
    sums.retain(|sum| {
        sum.parts.len() > 1 || TotalName::of(flows.labels.get(sum.column)) > TotalName::No
    });
    sums.into_iter().map(|sum| sum.column).collect()
}

/// The nodes at this end are the columns. A row is a year and a node at the other end.
fn table_of(flows: &Flows, end: End, with_loops: bool) -> SparseTable<'_> {
    let stride = flows.len().div_ceil(MOST_CELLS).max(1);
    let nodes = flows.labels.len();
    let mut sparse = SparseTable {
        cells: Vec::new(),
        labels: &flows.labels,
        owners: Vec::new(),
        had_sums: false,
    };
    for (place, (year, links)) in flows.years.iter().enumerate() {
        let loops = flows.loops.get(year).filter(|_| with_loops);
        let mut rows = vec![None; nodes];
        for node in (place % stride..nodes).step_by(stride) {
            rows[node] = Some(sparse.owners.len());
            sparse.owners.push(node);
        }
        for flow in links
            .iter()
            .chain(loops.into_iter().flatten())
            .filter(|flow| flow.weight > 0.0)
        {
            let [column, other] = ends_of(flow, end);
            sparse.cells.extend(rows[other].map(|row| Cell {
                row,
                column,
                value: flow.weight,
            }));
        }
    }
    sparse
}
