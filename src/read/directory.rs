//! The nodes of a first table, by their labels, for a second table that speaks of them.

use std::borrow::Cow;

use hashbrown::{HashMap, HashSet};

use super::cell::composed;
use super::table::Table;
use crate::failure::{Result, counted, quoted};
use crate::network::Labels;

pub(super) struct Directory<'a>(HashMap<Cow<'a, str>, usize>);

impl<'a> Directory<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self(labels.iter().map(composed).zip(0..).collect())
    }

    pub fn find(&self, label: &str) -> Option<usize> {
        self.0.get(composed(label).as_ref()).copied()
    }
}

/// For a table that may lack some of the nodes, and have others.
pub(super) struct Matching<'a> {
    labels: &'a Labels,
    directory: Directory<'a>,
    is_matched: Vec<bool>,
    strangers: HashSet<String>,
}

impl<'a> Matching<'a> {
    pub fn new(labels: &'a Labels) -> Self {
        Self {
            labels,
            directory: Directory::new(labels),
            is_matched: vec![false; labels.len()],
            strangers: HashSet::new(),
        }
    }

    pub fn find(&mut self, label: &str) -> Option<usize> {
        let node = self.directory.find(label);
        match node {
            Some(node) => self.is_matched[node] = true,
            None => {
                self.strangers.get_or_insert_with(label, str::to_owned);
            }
        }
        node
    }

    /// Says how many nodes were matched, and refuses a table that matches almost none.
    pub fn tell(&self, table: &Table) -> Result<()> {
        let nodes = self.labels.len();
        let matched = self
            .is_matched
            .iter()
            .filter(|&&is_matched| is_matched)
            .count();
        let mut text = format!("it matches {matched} of the {nodes} nodes");
        if let Some(absent) = self.is_matched.iter().position(|is_matched| !is_matched) {
            text += &format!(
                ", and lacks {} (such as {})",
                nodes - matched,
                quoted(self.labels.get(absent))
            );
        }
        if let Some(stranger) = self.strangers.iter().min() {
            text += &format!(
                "; it also has {} (such as {}), left out",
                counted(self.strangers.len(), "other node"),
                quoted(stranger)
            );
        }
        let possible = nodes.min(matched + self.strangers.len());
        if matched < 2 || 10 * matched <= possible {
            return Err(table.error(format!("{text}; label its nodes as the totals do")));
        }
        if 2 * matched < possible {
            table.warn(format!(
                "{text}; check that its nodes are labelled as in the totals"
            ));
        } else {
            table.note(text);
        }
        Ok(())
    }
}
