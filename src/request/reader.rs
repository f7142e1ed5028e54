//! Reading a request's tables. The first gives the nodes, and the labels of all others are matched to it.

use std::collections::HashMap;
use std::sync::Arc;

use super::{Input, Request, read_from};
use crate::failure::{Failure, Result, bad_input};
use crate::network::{Folding, Labels, PERIODS_USED};
use crate::read::{
    BankNeeds, BankTotals, Diagonal, Directory, Flows, Origin, Purpose, ReadOptions, Table,
    TotalNeeds, check_history, read_assets, read_banks, read_depths, read_distances, read_history,
    read_holdings, read_known, read_links, read_places, read_prior, read_totals,
};
use crate::{Assets, Banks, BothWays, Cap, FitnessExponent, Knowledge, Network, Totals};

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

pub(super) struct Reader<'a> {
    request: &'a Request,
    pub nodes: Nodes,
    /// What the other tables are matched to, and checked against.
    pub directory: Arc<Directory>,
    may_keep_diagonal: bool,
}

/// A bank, an asset and an amount; or a source, a target and a weight.
pub(super) type Rows = Vec<(usize, usize, f64)>;

impl Request {
    /// All that is known of nodes that were read elsewhere. `purpose` is that of a prior's links.
    pub(crate) fn knowledge_of(&self, nodes: Directory, purpose: Purpose) -> Result<Knowledge> {
        Reader::of_nodes(self, nodes).knowledge(purpose)
    }
}

impl<'a> Reader<'a> {
    pub fn new(request: &'a Request) -> Self {
        Self::of_nodes(request, Directory::default())
    }

    /// For nodes that were read elsewhere.
    pub fn of_nodes(request: &'a Request, mut directory: Directory) -> Self {
        directory.matching = request.reading.labels;
        let nodes = Nodes {
            labels: directory.labels.clone(),
            ..Nodes::default()
        };
        Self {
            request,
            nodes,
            directory: Arc::new(directory),
            may_keep_diagonal: false,
        }
    }

    fn first<T>(&self, options: &ReadOptions, read: impl Fn(&Table) -> Result<T>) -> Result<T> {
        let source = self
            .request
            .source(Input::First)
            .ok_or_else(|| Failure::internal("there is no table"))?;
        read_from(source, options, read)
    }

    /// `None` if that table was not given.
    pub fn other<T>(
        &self,
        input: Input,
        purpose: Purpose,
        read: impl Fn(&Table) -> Result<T>,
    ) -> Result<Option<T>> {
        let Some(source) = self.request.source(input) else {
            return Ok(None);
        };
        let mut options = self.request.reading.for_other_tables();
        options.nodes = Some(self.directory.clone());
        options.purpose = purpose;
        options.may_keep_diagonal = self.may_keep_diagonal;
        options.has_periods = input == Input::History;
        options.has_own_unit = matches!(input, Input::Prior | Input::History | Input::Period(_));
        // A source that was dropped takes no target of the same label with it.
        let is_second_side = self.nodes.labels.sources().is_none()
            && matches!(input, Input::Targets | Input::Assets);
        if !is_second_side {
            options.exclude.extend_from_slice(&self.nodes.dropped);
        }
        if matches!(input, Input::Holdings | Input::Assets) && !options.is_two_sided {
            // Beside claims, `reverse` is about those.
            options.is_two_sided = true;
            options.reverse = false;
        }
        read_from(source, &options, read).map(Some)
    }

    /// Whether any node was left out, so that the totals of the others may count more than their links.
    pub fn has_left_out_nodes(&self) -> bool {
        !self.nodes.dropped.is_empty() || !self.request.reading.exclude.is_empty()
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
        let mut directory = Directory::new(self.nodes.labels.clone(), self.request.reading.labels);
        directory.headers = origins.iter().map(|origin| origin.header.clone()).collect();
        directory.unit = origins.iter().find_map(|origin| origin.unit.clone());
        if self.request.tables.len() > origins.len() {
            directory.totals = totals.concat();
        }
        directory
    }

    /// With the purpose of a prior for them.
    pub fn totals(&mut self) -> Result<(Totals, Purpose)> {
        let request = self.request;
        let lacks_links = request.links.is_none()
            && request.densities.is_empty()
            && !request.has_earlier_networks();
        let with_degrees = lacks_links
            || request.knowledge.fitness_exponent == Some(FitnessExponent::Auto)
            || request
                .models
                .iter()
                .any(|model| model.method().needs_degrees());
        let needs = TotalNeeds {
            sums_sides: request.sum_directions,
            degrees: with_degrees,
            equity: matches!(request.knowledge.cap, Some(Cap::ShareOfEquity(_))),
        };
        let first = self.first(&request.reading, |table| read_totals(table, needs))?;
        self.add_side(first.labels, first.origin, first.dropped);
        let mut degrees = first.degrees;
        let of_targets = TotalNeeds {
            equity: false,
            ..needs
        };
        let targets = self.other(Input::Targets, Purpose::Directed, |table| {
            read_totals(table, of_targets)
        })?;

        let keeps_diagonal = request.reading.diagonal == Some(Diagonal::Keep);
        let mut second_side = first.in_strengths;
        if let Some(targets) = targets {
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
        Ok((totals, purpose))
    }

    pub fn network(&mut self, both_ways: BothWays) -> Result<Network> {
        self.may_keep_diagonal = both_ways == BothWays::Keep;
        let options = &ReadOptions {
            may_keep_diagonal: self.may_keep_diagonal,
            ..self.request.reading.clone()
        };
        if options.diagonal == Some(Diagonal::Keep) && !self.may_keep_diagonal {
            return Err(needs_direction(&format!(
                "give {}",
                options.switch("keep_direction")
            )));
        }
        let (network, flows, origin) = self.first(options, |table| {
            let (flows, origin) = read_links(table)?;
            if flows.years.is_empty() {
                return Err(table.error(
                    "no link has a positive weight, and a network needs at least 2 nodes; check \
                     the table and its columns",
                ));
            }
            let network =
                Network::of_flows(&flows.labels, flows.links(0), both_ways, &options.wording);
            let (network, notes) = network.map_err(|error| table.error(error))?;
            notes.iter().for_each(|note| table.note(note.text()));
            if self.request.describes {
                table.note(network.overview());
            }
            Ok((network, flows, origin))
        })?;
        let totals = totals_of(&flows, both_ways);
        self.add_side(flows.labels, origin, Vec::new());
        let mut directory = self.listed(&[&totals]);
        directory.is_of_network = true;
        directory.is_undirected = both_ways != BothWays::Keep;
        self.directory = Arc::new(directory);
        Ok(network)
    }

    /// They need no `totals` if the table `whole` gives every link.
    pub fn banks(&mut self, totals: BankTotals, whole: Input) -> Result<Banks> {
        self.balance_sheets(totals, self.request.has(whole))
    }

    /// With their equity, and no need of totals.
    pub fn banks_alone(&mut self) -> Result<Banks> {
        self.balance_sheets(BankTotals::Interbank, true)
    }

    fn balance_sheets(&mut self, totals: BankTotals, knows_network: bool) -> Result<Banks> {
        let options = &self.request.reading;
        if options.diagonal == Some(Diagonal::Keep) {
            let drop = options.setting("diagonal", "drop");
            return Err(bad_input!(
                "a bank's claim on itself spreads no loss; give {drop}"
            ));
        }
        let needs = BankNeeds {
            totals,
            knows_network,
            keeps_insolvent: self.request.insolvent.is_some(),
        };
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
        if let Some(mut known) = self.other(Input::Holdings, Purpose::Claims, read)? {
            self.add_side(
                known.assets.labels.iter().collect(),
                known.origin,
                Vec::new(),
            );
            known.assets.depths = self.other(Input::Assets, Purpose::Directed, read_depths)?;
            return Ok((known.assets, Some(known.holdings)));
        }
        let Some(rows) = self.other(Input::Assets, Purpose::Directed, read_assets)? else {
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

    /// `purpose` is that of the prior's links.
    pub fn knowledge(&self, purpose: Purpose) -> Result<Knowledge> {
        let request = self.request;
        let mut knowledge = request.knowledge.clone();
        knowledge.known = self
            .other(Input::Known, Purpose::Known, read_known)?
            .unwrap_or_default();
        if request.sum_directions {
            sum_both_ways(&mut knowledge.known, |_, _, _| true);
        }
        knowledge.prior = self.other(Input::Prior, purpose, read_prior)?;
        knowledge.history = self
            .other(Input::History, purpose, read_history)?
            .unwrap_or_default();
        for place in request.periods().saturating_sub(PERIODS_USED)..request.periods() {
            knowledge
                .history
                .extend(self.other(Input::Period(place), purpose, read_prior)?);
        }
        check_history(&request.reading, &self.directory, &knowledge.history)?;
        knowledge.distances = self
            .other(Input::Distances, Purpose::Distances, read_distances)?
            .unwrap_or_default();

        let name_of = |input| request.source(input).map(|source| source.name());
        let places =
            if request.has(Input::Places) && name_of(Input::Places) == name_of(Input::First) {
                let options = ReadOptions {
                    nodes: Some(self.directory.clone()),
                    ..request.reading.clone()
                };
                self.first(&options, read_places)?
            } else {
                self.other(Input::Places, Purpose::Undirected, read_places)?
                    .unwrap_or_default()
            };
        knowledge.coordinates = places.coordinates;
        knowledge.groups = places.groups;
        Ok(knowledge)
    }
}

/// As a directory has them.
fn totals_of(flows: &Flows, both_ways: BothWays) -> Vec<f64> {
    let is_directed = both_ways == BothWays::Keep && flows.labels.sources().is_none();
    let shift = if is_directed { flows.labels.len() } else { 0 };
    let mut totals = vec![0.0; flows.labels.len() + shift];
    for flow in flows.all() {
        totals[flow.source as usize] += flow.weight;
        totals[flow.target as usize + shift] += flow.weight;
    }
    totals
}

fn needs_direction(cure: &str) -> Failure {
    bad_input!("a diagonal can be kept only in a directed network; {cure}")
}

/// Makes one known pair of a pair's two directions, where `is_summed` says so of its ends and their sum.
pub(super) fn sum_both_ways(known: &mut Rows, is_summed: impl Fn(usize, usize, f64) -> bool) {
    let weights: HashMap<_, _> = known
        .iter()
        .map(|&(source, target, weight)| ((source, target), weight))
        .collect();
    for (source, target, weight) in known {
        if let Some(back) = weights.get(&(*target, *source))
            && is_summed(*source, *target, *weight + back)
        {
            *weight += back;
        }
    }
}
