//! Group totals, checked and laid out as a table with a cell for each two groups. A single node is a group of one.

use std::sync::Arc;

use hashbrown::HashMap;

use super::group_totals::GroupTotals;
use super::grouping::Grouping;
use super::link::{Link, check_node};
use super::sites::Sites;
use super::strengths::Strengths;
use crate::feedback::{Error, Setting, Short, counted};

const MOST_CELLS: usize = 100_000_000;

#[derive(Debug, Clone)]
pub(crate) struct Cells {
    pub grouping: Arc<Grouping>,
    /// Per cell, its sum; or NaN if none is listed.
    pub sums: Vec<f64>,
    /// Per cell, what the known pairs leave of that. It is also 0 where the other cells leave nothing for it.
    pub left: Vec<f64>,
    /// The side, 0 or 1, whose groups are single nodes.
    pub side_of_nodes: Option<usize>,
    /// Per group.
    parties: Vec<Party>,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
enum Key<'a> {
    Site(usize),
    Name(&'a str),
}

#[derive(Debug, Clone)]
enum Party {
    Site(usize),
    Group(String),
}

impl Cells {
    /// `groups` are the nodes' own. They still have to be made to agree with the strengths.
    pub fn new(
        totals: &GroupTotals,
        groups: &[(usize, String)],
        strengths: &Strengths,
    ) -> Result<Self, Error> {
        let sites = strengths.sites();
        let side_of_nodes = totals.end_of_nodes;
        if side_of_nodes.is_some() && !sites.is_directed() {
            return Err(Error::invalid(
                "without direction, group totals are sums between two groups; add up those of each group's nodes, \
                 or give two totals for each node",
            ));
        }
        let keys = keys_of_sites(groups, side_of_nodes, strengths)?;
        let mut numbers = HashMap::new();
        let mut parties = Vec::new();
        let mut of_sites = Vec::with_capacity(sites.len());
        let mut counts = [0; 2];
        for (site, &key) in keys.iter().enumerate() {
            let side = sites.side_of(site);
            of_sites.push(*numbers.entry((side, key)).or_insert_with(|| {
                counts[side] += 1;
                parties.push(match key {
                    Key::Site(site) => Party::Site(site),
                    Key::Name(name) => Party::Group(name.to_owned()),
                });
                parties.len() as u32 - 1
            }));
        }
        let grouping = Grouping::new(sites, counts, of_sites);
        if grouping.cell_count() > MOST_CELLS {
            let what = format!("a table of {} group totals", grouping.cell_count());
            return Err(Error::too_large(
                what,
                MOST_CELLS as u64,
                "merge some groups",
            ));
        }
        let mut cells = Self {
            sums: vec![f64::NAN; grouping.cell_count()],
            left: Vec::new(),
            grouping: Arc::new(grouping),
            side_of_nodes,
            parties,
        };
        let by_name = [0, sites.sides().len() - 1].map(|side| {
            let number = |name: &String| numbers.get(&(side, Key::Name(name))).copied();
            totals.names.iter().map(number).collect()
        });
        cells.list(totals, &by_name, strengths)?;
        Ok(cells)
    }

    /// `by_name` has, for each end, the group of each of the table's names.
    fn list(
        &mut self,
        totals: &GroupTotals,
        by_name: &[Vec<Option<u32>>; 2],
        strengths: &Strengths,
    ) -> Result<(), Error> {
        let sites = strengths.sites();
        for &(ends, sum) in &totals.sums {
            let mut groups = [None; 2];
            for end in [0, 1] {
                groups[end] = if self.side_of_nodes == Some(end) {
                    Some(self.grouping.of(site_at(end, ends[end], strengths)?))
                } else {
                    by_name[end][ends[end]].map(|group| group as usize)
                };
                if groups[end].is_none() && sum != 0.0 {
                    let role = ["source", "target"][end];
                    let who = if sites.is_two_sided() { role } else { "node" };
                    return Err(Error::invalid(format!(
                        "the group totals name `{}`, and no {who} is in that group; correct its name, or the nodes' groups",
                        totals.names[ends[end]]
                    )));
                }
            }
            let [Some(one), Some(other)] = groups else {
                continue;
            };
            let cell = self.grouping.cell_between(one, other);
            let earlier = std::mem::replace(&mut self.sums[cell], sum);
            let problem = if sum != 0.0 && !Strengths::RANGE.contains(&sum) {
                format!("is {}; give 0 or a number from 1e-90 to 1e90", Short(sum))
            } else if !earlier.is_nan() && earlier != sum {
                format!(
                    "is given as {} and as {}; give it once",
                    Short(earlier),
                    Short(sum)
                )
            } else {
                continue;
            };
            let name = self.name(cell, strengths);
            return Err(Error::invalid(format!("the sum {name} {problem}")));
        }
        self.left.clone_from(&self.sums);
        Ok(())
    }

    pub fn name_of_group(&self, group: usize, strengths: &Strengths) -> String {
        match &self.parties[group] {
            Party::Site(site) => strengths.name(*site),
            Party::Group(name) => format!("`{name}`"),
        }
    }

    /// As it follows "the sum".
    pub fn name(&self, cell: usize, strengths: &Strengths) -> String {
        let groups = self.grouping.groups_of(cell);
        let [one, other] = groups.map(|group| self.name_of_group(group, strengths));
        if strengths.sites().is_directed() {
            format!("from {one} to {other}")
        } else if groups[0] == groups[1] {
            format!("within {one}")
        } else {
            format!("between {one} and {other}")
        }
    }

    /// Whether the pair of these two sites can get any weight.
    #[inline]
    pub fn is_open(&self, one: usize, other: usize) -> bool {
        self.left[self.grouping.cell(one, other)] != 0.0
    }

    /// Per cell, by what share of its sum these links miss it. NaN if it has none.
    pub fn misses(&self, sites: Sites, links: &[Link]) -> Vec<f64> {
        let mut misses = self.grouping.sum_by_cell(sites, links, |link| link.weight);
        for (met, sum) in misses.iter_mut().zip(&self.sums) {
            *met = (*met / sum - 1.0).abs();
        }
        misses
    }
}

fn site_at(end: usize, node: usize, strengths: &Strengths) -> Result<usize, Error> {
    check_node(node, strengths.nodes())?;
    strengths.sites().of_node(node)[end].ok_or_else(|| {
        Error::invalid(format!(
            "the group totals have node {} on the side that it is not on; turn them round",
            strengths.name(node)
        ))
    })
}

/// What tells each site's group from the others of its side. A site without a total needs no group.
fn keys_of_sites<'a>(
    groups: &'a [(usize, String)],
    side_of_nodes: Option<usize>,
    strengths: &Strengths,
) -> Result<Vec<Key<'a>>, Error> {
    const CURE: &str = "give each node its group, in a column `group` of the totals or of {}";
    let sites = strengths.sites();
    let mut of_nodes = vec![None; sites.nodes()];
    for (node, name) in groups {
        check_node(*node, sites.nodes())?;
        of_nodes[*node] = Some(name.as_str());
    }
    let mut keys = Vec::with_capacity(sites.len());
    let mut without_group = Vec::new();
    for site in 0..sites.len() {
        let node = sites.node_of(site);
        if side_of_nodes == Some(sites.side_of(site)) {
            keys.push(Key::Site(site));
            continue;
        }
        if of_nodes[node].is_none() && strengths.values()[site] > 0.0 {
            without_group.push(node);
        }
        keys.push(Key::Name(of_nodes[node].unwrap_or_default()));
    }
    without_group.sort_unstable();
    without_group.dedup();
    let Some(&first) = without_group.first() else {
        return Ok(keys);
    };
    let finding = format!(
        "there are group totals, and node {} has no group ({} in all)",
        strengths.name(first),
        counted(without_group.len(), "node")
    );
    Err(Error::settings(
        finding,
        CURE,
        &[Setting::Value("places", "FILE")],
    ))
}
