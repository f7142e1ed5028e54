//! Sums over groups of nodes, as a user gives them.

use std::collections::BTreeMap;

use hashbrown::HashMap;

use super::link::Link;
use crate::setting::choice;

choice! {
    /// What stands at the two ends of some group totals.
    pub enum SumsBy {
        Groups = "group-by-group",
        NodeAndGroup = "node-by-group",
        GroupAndNode = "group-by-node",
    }
}

/// Sums of weights between groups, such as countries or sectors. [`Knowledge::groups`](crate::Knowledge::groups) says who
/// is in which. Every sum is met, one of 0 rules out its pairs, and the pairs of no sum share what is left.
///
/// Without direction, a sum counts each link once, also within a group.
///
/// ```
/// use reweave::{GroupTotals, Model, Totals};
///
/// let mut totals = Totals::directed(vec![6.0, 4.0, 5.0, 5.0], vec![5.0, 5.0, 7.0, 3.0]);
/// totals.knowledge.groups = ["north", "north", "south", "south"].map(String::from).into_iter().enumerate().collect();
/// totals.knowledge.group_totals = Some(GroupTotals::group_by_group([("north", "south", 2.0)]));
/// totals.links = Some(9.0);
/// let model = Model::TEMPERED_GRAVITY;
/// let sample = model.fit(&totals.margins(model)?, &Default::default())?.sample(1, 0)?;
/// let southwards = sample.iter().filter(|link| link.source < 2 && link.target >= 2);
/// assert!((southwards.map(|link| link.weight).sum::<f64>() - 2.0).abs() < 1e-9);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct GroupTotals {
    /// The end of the sums, 0 or 1, at which single nodes stand.
    pub(crate) end_of_nodes: Option<usize>,
    pub(crate) names: Vec<String>,
    /// From and to the number of a node, or the place of a name.
    pub(crate) sums: Vec<([usize; 2], f64)>,
}

impl GroupTotals {
    /// What one group sends to another, as in an input-output table.
    pub fn group_by_group<'a>(sums: impl IntoIterator<Item = (&'a str, &'a str, f64)>) -> Self {
        let mut names = NameList::default();
        let numbered = |(from, to, sum)| ([from, to].map(|name| names.place(name)), sum);
        let sums = sums.into_iter().map(numbered).collect();
        names.with_sums(None, sums)
    }

    /// What a node sends to a group, such as a bank's claims by country.
    pub fn node_by_group<'a>(sums: impl IntoIterator<Item = (usize, &'a str, f64)>) -> Self {
        let mut names = NameList::default();
        let numbered = |(node, to, sum)| ([node, names.place(to)], sum);
        let sums = sums.into_iter().map(numbered).collect();
        names.with_sums(Some(0), sums)
    }

    /// What a node receives from a group.
    pub fn group_by_node<'a>(sums: impl IntoIterator<Item = (&'a str, usize, f64)>) -> Self {
        let mut names = NameList::default();
        let numbered = |(from, node, sum)| ([names.place(from), node], sum);
        let sums = sums.into_iter().map(numbered).collect();
        names.with_sums(Some(1), sums)
    }

    /// The whole table of these links, with its zeros. A link of a node that has no group is in no sum.
    pub(crate) fn of_links(form: SumsBy, links: &[Link], groups: &[(usize, String)]) -> Self {
        let mut names = NameList::default();
        let places: BTreeMap<usize, usize> = groups
            .iter()
            .map(|(node, name)| (*node, names.place(name)))
            .collect();
        let end_of_nodes = [SumsBy::NodeAndGroup, SumsBy::GroupAndNode]
            .iter()
            .position(|&own| own == form);
        let parties = |end: usize| -> Vec<usize> {
            if end_of_nodes == Some(end) {
                places.keys().copied().collect()
            } else {
                (0..names.names.len()).collect()
            }
        };
        let mut sums = BTreeMap::new();
        let columns = parties(1);
        for row in parties(0) {
            sums.extend(columns.iter().map(|&column| ([row, column], 0.0)));
        }
        for link in links {
            let party = |end: usize, node: usize| {
                if end_of_nodes == Some(end) {
                    Some(node)
                } else {
                    places.get(&node).copied()
                }
            };
            if let (Some(from), Some(to)) = (party(0, link.source), party(1, link.target)) {
                *sums.entry([from, to]).or_default() += link.weight;
            }
        }
        names.with_sums(end_of_nodes, sums.into_iter().collect())
    }

    /// Makes one sum of the two between each pair of groups.
    pub(crate) fn sum_both_ways(&mut self) {
        if self.end_of_nodes.is_some() {
            return;
        }
        for (ends, _) in &mut self.sums {
            ends.sort_unstable();
        }
        self.sums.sort_by_key(|(ends, _)| *ends);
        self.sums.dedup_by(|repeat, first| {
            let is_same = repeat.0 == first.0;
            if is_same {
                first.1 += repeat.1;
            }
            is_same
        });
    }

    /// Whether no pair of groups has two sums that differ.
    pub(crate) fn is_symmetric(&self) -> bool {
        let by_ends: HashMap<[usize; 2], f64> = self.sums.iter().copied().collect();
        let mut sums = self.sums.iter();
        sums.all(|&([from, to], sum)| by_ends.get(&[to, from]).is_none_or(|&back| back == sum))
    }
}

#[derive(Default)]
struct NameList<'a> {
    names: Vec<String>,
    places: HashMap<&'a str, usize>,
}

impl<'a> NameList<'a> {
    fn place(&mut self, name: &'a str) -> usize {
        *self.places.entry(name).or_insert_with(|| {
            self.names.push(name.to_owned());
            self.names.len() - 1
        })
    }

    fn with_sums(self, end_of_nodes: Option<usize>, sums: Vec<([usize; 2], f64)>) -> GroupTotals {
        GroupTotals {
            end_of_nodes,
            names: self.names,
            sums,
        }
    }
}
