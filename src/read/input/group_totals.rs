//! Sums between groups, or between nodes and groups, as a list or a matrix. The labels at each end say which.

use std::collections::{BTreeSet, HashMap};
use std::sync::Arc;

use super::network::read_as;
use crate::feedback::{Result, quoted};
use crate::network::{GroupTotals, Labels};
use crate::read::contents::Flows;
use crate::read::directory::{Directory, End};
use crate::read::header::role::WEIGHT;
use crate::read::pass::Years;
use crate::read::table::Table;

/// All that such a table may name.
pub(crate) struct Parties<'a> {
    nodes: &'a Directory,
    /// On each of two sides, the groups of the nodes that can stand there.
    groups: Directory,
    /// Both together, for the reader's checks.
    pub directory: Arc<Directory>,
}

impl<'a> Parties<'a> {
    /// Gives each of the nodes' `groups` one spelling.
    pub fn new(nodes: &'a Directory, groups: &mut [(usize, String)]) -> Self {
        let mut spellings = HashMap::new();
        for (_, group) in groups.iter_mut() {
            let key = nodes.matching.key(group).into_owned();
            group.clone_from(spellings.entry(key).or_insert_with(|| group.clone()));
        }
        let [of_sources, of_targets] = [End::Source, End::Target].map(|end| {
            let own = groups
                .iter()
                .filter(|(node, _)| nodes.at(end).contains(node));
            BTreeSet::from_iter(own.map(|(_, name)| name.as_str()))
        });
        let with_nodes = |groups: &BTreeSet<&str>, end| {
            let labels = nodes.at(end).map(|node| nodes.labels.get(node));
            Labels::from_iter(groups.iter().copied().chain(labels))
        };
        let all = with_nodes(&of_sources, End::Source)
            .with_targets(with_nodes(&of_targets, End::Target).iter());
        let mut directory = Directory::new(Arc::new(all), nodes.matching);
        directory.unit = nodes.unit.clone();
        let groups = Labels::from_iter(of_sources).with_targets(of_targets);
        Self {
            nodes,
            groups: Directory::new(Arc::new(groups), nodes.matching),
            directory: Arc::new(directory),
        }
    }
}

#[derive(Clone, Copy)]
enum Party<'a> {
    Node(usize),
    Group(&'a str),
}

/// A sum of 0 rules out its pairs. A blank cell of a matrix is one that is not known.
pub(crate) fn read_group_totals(table: &Table, parties: &Parties) -> Result<GroupTotals> {
    let flows = read_as(table, &table.plan_of_links(WEIGHT, &[])?, Years::Fixed(0))?;
    if flows.size.is_some() {
        return Err(table
            .error("it has no labels; head its rows and its columns with their groups or nodes"));
    }
    let named = parties_of(table, &flows, parties)?;
    let (mut of_groups, mut from_nodes, mut to_nodes) = (Vec::new(), Vec::new(), Vec::new());
    for flow in flows.all() {
        match [flow.source, flow.target].map(|own| named[own as usize]) {
            [Some(Party::Group(from)), Some(Party::Group(to))] => {
                of_groups.push((from, to, flow.weight))
            }
            [Some(Party::Node(from)), Some(Party::Group(to))] => {
                from_nodes.push((from, to, flow.weight))
            }
            [Some(Party::Group(from)), Some(Party::Node(to))] => {
                to_nodes.push((from, to, flow.weight))
            }
            [Some(Party::Node(_)), Some(Party::Node(_))] => {
                let [from, to] =
                    [flow.source, flow.target].map(|own| quoted(flows.labels.get(own as usize)));
                return Err(table.error(format!(
                    "{from} and {to} are both nodes, and no groups; give such pairs as known ones"
                )));
            }
            _ => {}
        }
    }
    let (form, totals) = match (of_groups.len(), from_nodes.len(), to_nodes.len()) {
        (1.., 0, 0) => ("group by group", GroupTotals::group_by_group(of_groups)),
        (0, 1.., 0) => ("node by group", GroupTotals::node_by_group(from_nodes)),
        (0, 0, 1..) => ("group by node", GroupTotals::group_by_node(to_nodes)),
        (0, 0, 0) => return Err(table.error("it has no sum; fill in its cells")),
        _ => {
            let example = |is_node: bool| {
                let own = named.iter().position(|own| {
                    own.is_some_and(|own| matches!(own, Party::Node(_)) == is_node)
                });
                quoted(flows.labels.get(own.unwrap_or_default()))
            };
            return Err(table.error(format!(
                "it has both nodes, such as {}, and groups, such as {}, at the same end of its sums; give them all \
                 group by group, node by group, or group by node",
                example(true),
                example(false)
            )));
        }
    };
    table.note(format!("its sums are {form}"));
    Ok(totals)
}

/// What each of the flows' labels names. One that names nothing is harmless if its sums are 0.
fn parties_of<'a>(
    table: &Table,
    flows: &Flows,
    parties: &'a Parties,
) -> Result<Vec<Option<Party<'a>>>> {
    let mut has_weight = vec![false; flows.labels.len()];
    for flow in flows.all().filter(|flow| flow.weight > 0.0) {
        has_weight[flow.source as usize] = true;
        has_weight[flow.target as usize] = true;
    }
    let party = |(own, label): (usize, &str)| {
        let end = End::of(&flows.labels, own);
        match (parties.nodes.find(label, end), parties.groups.find(label, end)) {
            (Some(_), Some(_)) => Err(table.error(format!(
                "{} is both a node and a group, so its sums could be those of either; rename the group",
                quoted(label)
            ))),
            (Some(node), None) => Ok(Some(Party::Node(node))),
            (None, Some(group)) => Ok(Some(Party::Group(parties.groups.labels.get(group)))),
            (None, None) if !has_weight[own] => Ok(None),
            (None, None) => Err(table.error(format!(
                "{} is neither a node nor the group of one; correct it, or give {}",
                quoted(label),
                table.options.exclude_setting(&[label])
            ))),
        }
    };
    flows.labels.iter().enumerate().map(party).collect()
}
