//! Reading a request's tables. The first gives the nodes, and the labels of all others are matched to it.

use std::sync::Arc;

use super::inputs::{Input, Inputs, read_from};
use crate::ensemble::Totals;
use crate::feedback::{Failure, Result, bad_input};
use crate::network::{BothWays, Folding, GroupTotals, Labels, Network};
use crate::read::{
    BankNeeds, Diagonal, Directory, End, Origin, Parties, Places, Purpose, ReadOptions, Table,
    TotalNeeds, read_assets, read_banks, read_depths, read_group_totals, read_holdings, read_links,
    read_places, read_totals,
};
use crate::study::{Assets, Banks};

/// The nodes that the tables name.
#[derive(Default)]
pub struct Nodes {
    /// A fit shares them, to name nodes in its errors.
    pub labels: Arc<Labels>,
    /// Where the labels stand, in the first table and in that of a second side.
    pub origins: Vec<Origin>,
    /// Where a diagonal is kept, the network is two-sided within, and this makes each label one node again.
    pub folding: Option<Folding>,
    /// The labels of those that were dropped as invalid. They take their rows in other tables with them.
    dropped: Vec<String>,
}

pub(crate) struct Reader<'a> {
    pub inputs: &'a Inputs,
    /// For the first table.
    pub options: ReadOptions,
    pub nodes: Nodes,
    /// What the other tables are matched to, and checked against.
    pub directory: Arc<Directory>,
    may_keep_diagonal: bool,
}

/// A bank, an asset and an amount; or a source, a target and a weight.
pub(super) type Rows = Vec<(usize, usize, f64)>;

impl<'a> Reader<'a> {
    pub fn new(inputs: &'a Inputs, options: &ReadOptions, is_two_sided: bool) -> Self {
        let mut reader = Self::of_nodes(inputs, options, Directory::default());
        reader.options.task.is_two_sided = is_two_sided;
        reader
    }

    /// For nodes that were read elsewhere.
    pub fn of_nodes(inputs: &'a Inputs, options: &ReadOptions, mut directory: Directory) -> Self {
        directory.matching = options.labels;
        let nodes = Nodes {
            labels: directory.labels.clone(),
            ..Nodes::default()
        };
        let mut options = options.clone().worded(inputs.wording.clone());
        options.task.needs_groups = inputs.has(&Input::GroupTotals);
        Self {
            inputs,
            options,
            nodes,
            directory: Arc::new(directory),
            may_keep_diagonal: false,
        }
    }

    /// The diagonal is folded among these `labels`, or else among its own.
    pub fn finish(mut self, labels: Option<&Labels>) -> Nodes {
        let is_folded =
            self.options.diagonal == Some(Diagonal::Keep) && !self.options.task.is_two_sided;
        self.nodes.folding = is_folded.then(|| Folding::new(labels.unwrap_or(&self.nodes.labels)));
        self.nodes
    }

    fn first<T>(&self, options: &ReadOptions, read: impl Fn(&Table) -> Result<T>) -> Result<T> {
        let missing = || Failure::internal("there is no table");
        read_from(
            self.inputs.source(&Input::First).ok_or_else(missing)?,
            options,
            read,
        )
    }

    /// `None` if that table was not given.
    pub fn other<T>(
        &self,
        input: &Input,
        purpose: Purpose,
        read: impl Fn(&Table) -> Result<T>,
    ) -> Result<Option<T>> {
        self.other_among(&self.directory, input, purpose, read)
    }

    /// The same for one whose labels are those of this `directory`.
    fn other_among<T>(
        &self,
        directory: &Arc<Directory>,
        input: &Input,
        purpose: Purpose,
        read: impl Fn(&Table) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(source) = self.inputs.source(input) else {
            return Ok(None);
        };
        let mut options = self.options.for_other_tables();
        options.task.nodes = Some(directory.clone());
        options.task.purpose = purpose;
        options.task.may_keep_diagonal = self.may_keep_diagonal;
        options.task.has_periods = *input == Input::History;
        options.task.has_own_unit = input.is_earlier_network();
        // A source that was dropped takes no target of the same label with it.
        let is_second_side = self.nodes.labels.sources().is_none()
            && matches!(input, Input::Targets | Input::Assets);
        if !is_second_side {
            options.exclude.extend_from_slice(&self.nodes.dropped);
        }
        if *input == Input::GroupTotals {
            options.task.read_group_totals();
            options.diagonal = None;
        }
        if matches!(input, Input::Holdings | Input::Assets) && !options.task.is_two_sided {
            // Beside claims, `reverse` is about those.
            options.task.is_two_sided = true;
            options.reverse = false;
        }
        read_from(source, &options, read).map(Some)
    }

    /// Whether any node was left out, so that the totals of the others may count more than their links.
    pub fn has_left_out_nodes(&self) -> bool {
        !self.nodes.dropped.is_empty() || !self.options.exclude.is_empty()
    }

    fn add_side(&mut self, labels: Labels, origin: Origin, dropped: Vec<String>) {
        let nodes = &mut self.nodes;
        nodes.labels = Arc::new(match nodes.labels.len() {
            0 => labels,
            _ => Labels::clone(&nodes.labels).with_targets(labels.iter()),
        });
        nodes.origins.push(origin);
        nodes.dropped.extend(dropped);
        self.directory = Arc::new(self.listed(&[]));
    }

    /// The nodes so far, with these totals one after another.
    fn listed(&self, totals: &[&[f64]]) -> Directory {
        let origins = &self.nodes.origins;
        let mut directory = Directory::new(self.nodes.labels.clone(), self.options.labels);
        directory.headers = origins.iter().map(|origin| origin.header.clone()).collect();
        directory.unit = origins.iter().find_map(|origin| origin.unit.clone());
        if self.inputs.tables.len() > origins.len() {
            // One that is missing counts for nothing in the checks.
            directory.totals = totals
                .concat()
                .into_iter()
                .map(|total| total.max(0.0))
                .collect();
        }
        directory
    }

    /// With the purpose of a prior for them.
    pub fn totals(&mut self, needs: TotalNeeds) -> Result<(Totals, Purpose)> {
        let first = self.first(&self.options, |table| read_totals(table, needs))?;
        self.add_side(first.labels, first.origin, first.dropped);
        let mut degrees = first.degrees;
        let of_targets = TotalNeeds {
            equity: false,
            ..needs
        };
        let targets = self.other(&Input::Targets, Purpose::Directed, |table| {
            read_totals(table, of_targets)
        })?;

        let keeps_diagonal = self.options.diagonal == Some(Diagonal::Keep);
        let mut second_side = first.in_strengths;
        let mut inside = first.inside;
        if let Some(targets) = targets {
            if !targets.inside.is_empty() {
                inside.resize(first.strengths.len(), f64::NAN);
                inside.extend(targets.inside);
            }
            self.add_side(targets.labels, targets.origin, targets.dropped);
            degrees = degrees
                .zip(targets.degrees)
                .map(|(of_sources, of_targets)| [of_sources, of_targets].concat());
            second_side = Some(targets.strengths);
        } else if keeps_diagonal && second_side.is_none() {
            return Err(needs_direction("give two totals for each node"));
        } else if keeps_diagonal {
            let labels = &mut self.nodes.labels;
            *labels = Arc::new(Labels::clone(labels).with_targets(labels.iter()));
            inside = inside.repeat(2);
        }
        let mut directory =
            self.listed(&[&first.strengths, second_side.as_deref().unwrap_or_default()]);
        directory.is_undirected = second_side.is_none();
        self.directory = Arc::new(directory);
        self.may_keep_diagonal = second_side.is_some();

        let (mut totals, purpose) = match second_side {
            None => (Totals::undirected(first.strengths), Purpose::Undirected),
            Some(of_targets) if self.nodes.labels.sources().is_some() => (
                Totals::two_sided(first.strengths, of_targets),
                Purpose::Directed,
            ),
            Some(in_strengths) => (
                Totals::directed(first.strengths, in_strengths),
                Purpose::Directed,
            ),
        };
        totals.degrees = degrees;
        totals.knowledge.equity = first.equity;
        totals.knowledge.inside_by_node = inside;
        Ok((totals, purpose))
    }

    pub fn network(&mut self, both_ways: BothWays) -> Result<Network> {
        self.may_keep_diagonal = both_ways == BothWays::Keep;
        let mut options = self.options.clone();
        options.task.may_keep_diagonal = self.may_keep_diagonal;
        if options.diagonal == Some(Diagonal::Keep) && !self.may_keep_diagonal {
            return Err(needs_direction(&format!(
                "give {}",
                options.switch("keep_direction")
            )));
        }
        let (network, flows, origin) = self.first(&options, |table| {
            let (flows, origin) = read_links(table)?;
            if flows.years.is_empty() {
                return Err(table.error(
                    "no link has a positive weight, and a network needs at least 2 nodes; check \
                     the table and its columns",
                ));
            }
            let network = Network::of_flows(
                &flows.labels,
                flows.links(0),
                both_ways,
                &options.task.wording,
            );
            let (network, notes) = network.map_err(|error| table.error(error))?;
            notes.iter().for_each(|note| table.note(note.text()));
            if self.inputs.are_described {
                table.note(network.overview());
            }
            Ok((network, flows, origin))
        })?;
        let is_directed = both_ways == BothWays::Keep && flows.labels.sources().is_none();
        let sides = if is_directed { 2 } else { 1 };
        self.add_side(flows.labels.clone(), origin, Vec::new());
        let mut directory = self.listed(&[]);
        directory.totals = vec![0.0; sides * flows.labels.len()];
        let pairs = flows
            .all()
            .map(|own| (own.source as usize, own.target as usize, own.weight));
        directory.totals = directory.totals_of(pairs);
        directory.is_of_network = true;
        directory.is_undirected = both_ways != BothWays::Keep;
        self.directory = Arc::new(directory);
        Ok(network)
    }

    pub fn banks(&mut self, needs: BankNeeds) -> Result<Banks> {
        let options = &self.options;
        if options.diagonal == Some(Diagonal::Keep) {
            let drop = options.setting("diagonal", "drop");
            return Err(bad_input!(
                "a bank's claim on itself spreads no loss; give {drop}"
            ));
        }

        let sheets = self.first(options, |table| read_banks(table, needs))?;
        self.add_side(
            sheets.banks.labels.iter().collect(),
            sheets.origin,
            sheets.dropped,
        );
        if let Some((lent, borrowed)) = &sheets.banks.interbank {
            self.directory = Arc::new(self.listed(&[lent, borrowed]));
        }
        Ok(sheets.banks)
    }

    /// With the holdings, if those are known. Otherwise the assets come from a table of their own.
    pub fn assets(&mut self, banks: &Banks) -> Result<(Assets, Option<Rows>)> {
        let read = |table: &Table| read_holdings(table, banks);
        if let Some(mut known) = self.other(&Input::Holdings, Purpose::Claims, read)? {
            self.add_side(
                known.assets.labels.iter().collect(),
                known.origin,
                Vec::new(),
            );
            known.assets.depths = self.other(&Input::Assets, Purpose::Directed, read_depths)?;
            return Ok((known.assets, Some(known.holdings)));
        }
        let Some(rows) = self.other(&Input::Assets, Purpose::Directed, read_assets)? else {
            return Err(bad_input!("give the assets' totals, or all holdings"));
        };
        self.add_side(
            rows.assets.labels.iter().collect(),
            rows.origin,
            rows.dropped,
        );
        if let (Some(held), Some(totals)) = (&banks.holdings, &rows.assets.totals) {
            self.directory = Arc::new(self.listed(&[held, totals]));
        }
        Ok((rows.assets, None))
    }

    /// They may stand in the first table.
    pub fn places(&self) -> Result<Places> {
        let name = self.inputs.name_of(&Input::Places);
        if name.is_some() && name == self.inputs.name_of(&Input::First) {
            let mut options = self.options.clone();
            options.task.nodes = Some(self.directory.clone());
            return self.first(&options, read_places);
        }
        let places = self.other(&Input::Places, Purpose::Undirected, read_places)?;
        Ok(places.unwrap_or_default())
    }

    /// Adds the groups of the tables that list the nodes, for those that have none among `groups`, and reads their totals.
    pub fn group_totals(&self, groups: &mut Vec<(usize, String)>) -> Result<Option<GroupTotals>> {
        if !self.inputs.has(&Input::GroupTotals) {
            return Ok(None);
        }
        let mut has_group = vec![false; self.directory.labels.len()];
        groups.iter().for_each(|&(node, _)| has_group[node] = true);
        let origins = &self.nodes.origins;
        for (side, origin) in origins.iter().enumerate() {
            // A single table lists the nodes of both ends.
            let ends: &[End] = match (origins.len(), side) {
                (1, _) => &[End::Source, End::Target],
                (_, 0) => &[End::Source],
                _ => &[End::Target],
            };
            for (label, group) in &origin.groups {
                let nodes = ends
                    .iter()
                    .filter_map(|&end| self.directory.find(label, end));
                let new = nodes.filter(|&node| !std::mem::replace(&mut has_group[node], true));
                groups.extend(new.map(|node| (node, group.clone())));
            }
        }
        if groups.is_empty() {
            let places = self.options.setting("places", "FILE");
            let column = self.options.column_setting("group");
            return Err(bad_input!(
                "there are group totals, and no node has a group; give each its own, in a column `group` of the totals or of \
                 {places}, or name that column with {column}"
            ));
        }
        let parties = Parties::new(&self.directory, groups);
        let read = |table: &Table| read_group_totals(table, &parties);
        self.other_among(
            &parties.directory,
            &Input::GroupTotals,
            Purpose::Known,
            read,
        )
    }
}

fn needs_direction(cure: &str) -> Failure {
    bad_input!("a diagonal can be kept only in a directed network; {cure}")
}
