//! Directed flows between labelled nodes, collected from any layout, with a count of all that is left out.

use std::collections::BTreeMap;

use super::cell::{is_total, loose_form, matches_sum};
use super::numbering::Numbering;
use super::sum::PairSums;
use super::{Numbers, Row, Table, Totals};
use crate::Link;
use crate::failure::{Result, counted, quoted};
use crate::network::{Labels, Network};

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) struct Flow {
    pub source: u32,
    pub target: u32,
    pub weight: f64,
}

/// Labels in sorted order and, per year, each ordered pair once, sorted, with a positive weight.
#[derive(Default)]
pub(crate) struct Flows {
    pub labels: Labels,
    pub years: BTreeMap<i32, Vec<Flow>>,
}

#[derive(Default)]
struct Collector {
    nodes: Numbering,
    years: BTreeMap<i32, PairSums>,
}

impl Collector {
    fn finish(self) -> Result<Flows> {
        let mut order: Vec<usize> = (0..self.nodes.labels.len()).collect();
        order.sort_unstable_by_key(|&node| self.nodes.labels.get(node));
        let mut rank = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&node, place)| rank[node] = place);
        let mut years = BTreeMap::new();
        for (year, sums) in self.years {
            let ranked = |(source, target, weight)| Flow {
                source: rank[source as usize],
                target: rank[target as usize],
                weight,
            };
            let mut flows: Vec<Flow> = sums.finish()?.map(ranked).collect();
            flows.sort_unstable_by_key(|flow| (flow.source, flow.target));
            years.insert(year, flows);
        }
        Ok(Flows { labels: order.into_iter().map(|node| self.nodes.labels.get(node)).collect(), years })
    }
}

impl Flows {
    /// From `(year, [source, target], weight)` with positive weights and no self-loops.
    pub fn collect<'a>(rows: impl IntoIterator<Item = (i32, [&'a str; 2], f64)>) -> Result<Self> {
        let mut collector = Collector::default();
        for (year, ends, weight) in rows {
            let [source, target] = ends.map(|label| collector.nodes.number(label));
            collector.years.entry(year).or_default().add(source, target, weight)?;
        }
        collector.finish()
    }

    pub fn rows(&self) -> impl Iterator<Item = (i32, [&str; 2], f64)> {
        let label = |node: u32| self.labels.get(node as usize);
        let years = self.years.iter();
        years.flat_map(move |(&year, flows)| {
            flows.iter().map(move |flow| (year, [flow.source, flow.target].map(label), flow.weight))
        })
    }
}

/// The undirected network, with notes. A link's weight is the sum over both directions, unless every pair stands both
/// ways with equal weights and `directed` is off.
pub(crate) fn to_network(labels: &Labels, flows: &[Flow], directed: bool) -> (Network, Vec<String>) {
    let mirrored = |flow: &Flow| {
        let back = flows.binary_search_by_key(&(flow.target, flow.source), |flow| (flow.source, flow.target));
        back.is_ok_and(|back| (flows[back].weight - flow.weight).abs() <= 1e-12 * flow.weight)
    };
    let undirected = !directed && !flows.is_empty() && flows.iter().all(mirrored);
    let kept = flows.iter().filter(|flow| !undirected || flow.source < flow.target);
    let network = Network::new(
        labels,
        kept.map(|flow| Link::between(flow.source as usize, flow.target as usize, flow.weight)).collect(),
    );
    let mut notes = Vec::new();
    if undirected {
        let cure = "to sum both, give `--directed` (`directed: true`)";
        notes.push(format!("every pair stands both ways with equal weights, so each is taken once; {cure}"));
    }
    if network.len() < labels.len() {
        notes.push(format!("left out {} without links", counted(labels.len() - network.len(), "node")));
    }
    (network, notes)
}

/// Rows of one kind that were left out.
#[derive(Default)]
struct Tally {
    count: usize,
    first_line: u64,
    weight: f64,
}

impl Tally {
    fn add(&mut self, line: u64, weight: f64) {
        self.first_line = if self.count == 0 { line } else { self.first_line };
        (self.count, self.weight) = (self.count + 1, self.weight + weight);
    }
}

/// Takes the flows of one table.
pub(crate) struct FlowSink<'a> {
    table: &'a Table<'a>,
    pub numbers: &'a mut Numbers,
    collector: Collector,
    /// Per node, whether its label names a total.
    totals: Vec<bool>,
    sum: f64,
    missing: Tally,
    invalid: Tally,
    loops: Tally,
    /// Totals by target, by source, and of everything.
    margins: [Tally; 3],
}

impl<'a> FlowSink<'a> {
    pub fn new(table: &'a Table, numbers: &'a mut Numbers) -> Self {
        let (missing, invalid, loops, margins) = Default::default();
        Self {
            table,
            numbers,
            collector: Collector::default(),
            totals: Vec::new(),
            sum: 0.0,
            missing,
            invalid,
            loops,
            margins,
        }
    }

    /// A flow whose weight stands in a cell.
    #[inline]
    pub fn add_cell(&mut self, year: i32, ends: [&str; 2], row: Row, column: usize) -> Result<()> {
        let problem = match self.numbers.read(row, column) {
            Ok(Some(weight)) if weight < 0.0 => format!("{} is negative", quoted(row.get(column))),
            Ok(weight) => return self.add(year, ends, weight, row.line),
            Err(problem) => problem,
        };
        if self.table.options.drop_invalid {
            self.invalid.add(row.line, 0.0);
            return Ok(());
        }
        let ([source, target], setting) = (ends.map(quoted), self.table.options.setting("drop_invalid", ""));
        Err(self.table.error_at(
            row.line,
            format!(
                "from {source} to {target}, the weight {problem}; correct it, or leave such rows out with {setting}"
            ),
        ))
    }

    #[inline(always)]
    fn number(&mut self, label: &str) -> u32 {
        let number = self.collector.nodes.number(label);
        if number as usize == self.totals.len() {
            self.totals.push(self.table.options.totals != Some(Totals::Keep) && is_total(label));
        }
        number
    }

    /// A flow of 0 or more, or a missing one.
    #[inline]
    pub fn add(&mut self, year: i32, ends: [&str; 2], weight: Option<f64>, line: u64) -> Result<()> {
        let (source, target) = (self.number(ends[0]), self.number(ends[1]));
        match (weight, self.totals[source as usize], self.totals[target as usize]) {
            (None, ..) => self.missing.add(line, 0.0),
            (Some(0.0), ..) => {}
            (Some(weight), false, false) if source == target => self.loops.add(line, weight),
            (Some(weight), false, false) => {
                self.sum += weight;
                self.collector.years.entry(year).or_default().add(source, target, weight)?;
            }
            (Some(weight), from_all, to_all) => {
                self.margins[usize::from(from_all) + 2 * usize::from(to_all) - 1].add(line, weight)
            }
        }
        Ok(())
    }

    /// Takes a row that calls itself a total and names no pair in the columns `ends`, and returns whether it was one.
    #[inline]
    pub fn take_if_grand_total(&mut self, row: Row, ends: [usize; 2], column: usize) -> Result<bool> {
        if !(ends.iter().any(|&end| row.get(end).is_empty()) && row.iter().any(is_total)) {
            return Ok(false);
        }
        let weight = self
            .numbers
            .read(row, column)
            .map_err(|problem| self.table.error_at(row.line, format!("the total {problem}; remove the row")))?;
        self.margins[2].add(row.line, weight.unwrap_or(0.0));
        Ok(true)
    }

    pub fn finish(self) -> Result<Flows> {
        let table = self.table;
        let doubtful = |margin: &&Tally| margin.count > 0 && !matches_sum(margin.weight, self.sum + self.loops.weight);
        if let Some(margin) = self.margins.iter().find(doubtful).filter(|_| table.options.totals != Some(Totals::Drop))
        {
            let [keep, drop] = ["keep", "drop"].map(|choice| table.options.setting("totals", choice));
            let doubt = "a label here looks like a total, but its weights are not the sum of the others";
            return Err(table.error_at(margin.first_line, format!("{doubt}; give {keep} if it is a node, or {drop}")));
        }
        let [by_target, by_source, grand] = &self.margins;
        for (tally, noun, fate) in [
            (&self.missing, "missing weight", "taken as no link"),
            (&self.invalid, "negative or non-numeric weight", "dropped"),
            (&self.loops, "self-loop", "dropped"),
            (by_target, "column total", "left out"),
            (by_source, "row total", "left out"),
            (grand, "grand total", "left out"),
        ] {
            if tally.count > 0 {
                table.note(format!(
                    "{} {fate} (first in {})",
                    counted(tally.count, noun),
                    table.place(tally.first_line)
                ));
            }
        }
        let mut flows = self.collector.finish()?;
        // Totals were given numbers like any label, and are no nodes.
        if self.totals.contains(&true) {
            flows = Flows::collect(flows.rows())?;
        }
        note_near_twins(table, &flows.labels);
        Ok(flows)
    }
}

/// Labels are never merged, but a slip of the hand would otherwise split a node without a word.
fn note_near_twins(table: &Table, labels: &Labels) {
    let mut seen = hashbrown::HashMap::new();
    let mut twins = labels.iter().filter_map(|label| Some([seen.insert(loose_form(label), label)?, label]));
    if let Some([one, other]) = twins.next().map(|twins| twins.map(quoted)) {
        let more = Some(twins.count()).filter(|count| *count > 0).map(|count| format!(" (and {count} more like them)"));
        let kept = "differ only in case, accents or punctuation, and are kept as two nodes";
        table.note(format!("{one} and {other}{} {kept}", more.unwrap_or_default()));
    }
}
