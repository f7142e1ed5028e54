//! Matching a second table's labels to the nodes of the first.

use std::collections::BTreeSet;

use hashbrown::HashMap;

use super::Pairs;
use crate::feedback::{Failure, Result, counted, quoted};
use crate::network::Labels;
use crate::read::cell::near_form;
use crate::read::choices::{Check, LabelMatch};
use crate::read::contents::{Flow, Flows};
use crate::read::directory::{Directory, End};
use crate::read::table::Table;

pub(super) struct Matching<'a> {
    table: &'a Table<'a>,
    pub nodes: &'a Directory,
    is_matched: Vec<bool>,
    strangers: BTreeSet<String>,
}

impl<'a> Matching<'a> {
    pub fn new(table: &'a Table) -> Result<Self> {
        let nodes = table
            .nodes()
            .ok_or_else(|| Failure::internal("no table lists the nodes"))?;
        Ok(Self {
            table,
            nodes,
            is_matched: vec![false; nodes.labels.len()],
            strangers: BTreeSet::new(),
        })
    }

    pub fn find(&mut self, label: &str, end: End) -> Option<usize> {
        let node = self.nodes.find(label, end);
        self.record(label, node.as_slice());
        node
    }

    /// For a label that may stand on either side.
    pub fn find_all(&mut self, label: &str) -> Vec<usize> {
        let nodes = self.nodes.namesakes(label);
        self.record(label, &nodes);
        nodes
    }

    fn record(&mut self, label: &str, nodes: &[usize]) {
        nodes.iter().for_each(|&node| self.is_matched[node] = true);
        if nodes.is_empty() && !self.strangers.contains(label) {
            self.strangers.insert(label.to_owned());
        }
    }

    /// The labels of the flows as the first table has them. An array has a row for each node, in order.
    pub fn labels_of<'f>(&self, flows: &'f Flows) -> Result<Vec<&'f str>>
    where
        'a: 'f,
    {
        let mut labels: Vec<&str> = flows.labels.iter().collect();
        let Some(size) = flows.size else {
            return Ok(labels);
        };
        // The assets of known holdings are listed nowhere else.
        let has_targets = self.nodes.is_two_sided() || !self.table.options.task.is_two_sided;
        let sides = [End::Source, End::Target].map(|end| self.nodes.in_order(end));
        if size[0] != sides[0].len() || (has_targets && size[1] != sides[1].len()) {
            let [sources, targets] = sides.map(|side| side.len());
            return Err(self.table.error(format!(
                "it has no labels, and is {} by {} where the nodes are {sources} by \
                 {targets}; give it a row for each node in their order, or labels",
                size[0], size[1]
            )));
        }
        if sides.iter().any(|side| self.are_shuffled_numbers(side)) {
            let finding = "it has no labels, so its rows would be in the order of the nodes, and not in that of their \
 numbers; sort the nodes, or give it labels";
            self.table.fail(Check::Shape, None, finding.to_owned());
        }
        for (own, label) in labels
            .iter_mut()
            .enumerate()
            .filter(|(own, _)| has_targets || !flows.labels.is_target(*own))
        {
            let side = &sides[usize::from(flows.labels.is_target(own))];
            let node = label
                .parse::<usize>()
                .ok()
                .and_then(|number| side.get(number.checked_sub(1)?));
            *label = node.map_or(label, |&node| self.nodes.labels.get(node));
        }
        self.table
            .note("it has no labels, so its rows are in the order of the nodes");
        Ok(labels)
    }

    /// Whether these nodes are labelled by counting, from 0 or 1, but stand in another order.
    fn are_shuffled_numbers(&self, nodes: &[usize]) -> bool {
        let numbers = nodes
            .iter()
            .map(|&node| self.nodes.labels.get(node).parse().ok());
        numbers
            .collect::<Option<Vec<usize>>>()
            .is_some_and(|numbers| {
                !numbers.is_sorted() && numbers.iter().all(|&number| number <= numbers.len())
            })
    }

    /// Today's number of each of the flows' nodes.
    pub fn nodes_of(&mut self, flows: &Flows) -> Result<Vec<Option<usize>>> {
        let labels = Labels::from_iter(self.labels_of(flows)?).with_sources(flows.labels.sources());
        let nodes = self.nodes.find_each(&labels);
        for (label, node) in labels.iter().zip(&nodes) {
            self.record(label, node.as_slice());
        }
        Ok(nodes)
    }

    /// Forgets the labels that have no flow, and so do no harm.
    pub fn keep_linked_strangers(&mut self, flows: &Flows) {
        if !self.strangers.is_empty() {
            let linked = flows.linked_labels();
            self.strangers
                .retain(|label| linked.contains(label.as_str()));
        }
    }

    /// For a table all of whose labels have to be nodes.
    pub fn refuse_strangers(&self) {
        let strangers: Vec<&str> = self.strangers.iter().take(12).map(String::as_str).collect();
        if let Some(first) = strangers.first().filter(|_| !self.has_respelt_node()) {
            let more = if strangers.len() > 1 {
                format!(
                    ", nor are {}",
                    counted(self.strangers.len() - 1, "other label")
                )
            } else {
                String::new()
            };
            let setting = self.table.options.exclude_setting(&strangers);
            self.table.refuse(
                None,
                format!(
                    "{} is not among the nodes whose totals are given{more}; correct \
                     it, add it there, or give {setting}",
                    quoted(first)
                ),
            );
        }
    }

    /// Refuses a label that is nearly that of a node which the table otherwise lacks.
    fn has_respelt_node(&self) -> bool {
        if self.strangers.is_empty() || self.table.options.labels == LabelMatch::Exact {
            return false;
        }
        let lacking = self
            .nodes
            .labels
            .iter()
            .zip(&self.is_matched)
            .filter(|(_, is_matched)| !**is_matched);
        let lacking: HashMap<String, &str> = lacking
            .map(|(label, _)| (near_form(label), label))
            .collect();
        let Some((stranger, node)) = self
            .strangers
            .iter()
            .find_map(|label| Some((label, lacking.get(&near_form(label))?)))
        else {
            return false;
        };
        let exact = self.table.options.setting("labels", "exact");
        let [stranger, node] = [stranger.as_str(), node].map(quoted);
        self.table.refuse(
            None,
            format!(
                "it has {stranger} where the nodes have {node}; if they are one, \
                 write both alike, and if not, give {exact}"
            ),
        );
        true
    }

    /// For a table that may lack some nodes and have others. Says how many were matched, and refuses too few.
    pub fn tell(&self) {
        let labels = &self.nodes.labels;
        let matched = self
            .is_matched
            .iter()
            .filter(|&&is_matched| is_matched)
            .count();
        let mut text = format!("it matches {matched} of the {} nodes", labels.len());
        if let Some(absent) = self.is_matched.iter().position(|is_matched| !is_matched) {
            text += &format!(
                ", and lacks {} (such as {})",
                labels.len() - matched,
                quoted(labels.get(absent))
            );
        }
        if let Some(stranger) = self.strangers.first() {
            text += &format!(
                "; it also has {} (such as {}), left out",
                counted(self.strangers.len(), "other node"),
                quoted(stranger)
            );
        }
        let finding = format!("{text}; label its nodes as the totals do");
        if self.has_respelt_node() {
            return;
        }
        if matched < 2 {
            self.table.refuse(None, finding);
        } else if 2 * matched < labels.len().min(matched + self.strangers.len()) {
            self.table.fail(Check::Unmatched, None, finding);
        } else {
            self.table.note(text);
        }
    }
}

/// Those of the `flows` whose two ends are `nodes`.
pub(super) fn pairs_among(flows: Option<&Vec<Flow>>, nodes: &[Option<usize>]) -> Pairs {
    let pair = |flow: &Flow| {
        Some((
            nodes[flow.source as usize]?,
            nodes[flow.target as usize]?,
            flow.weight,
        ))
    };
    let mut pairs = Vec::with_capacity(flows.map_or(0, Vec::len));
    pairs.extend(flows.into_iter().flatten().filter_map(pair));
    pairs
}
