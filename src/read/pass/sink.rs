//! Taking the flows of one table, row by row, and having them checked at the end.

use std::collections::BTreeMap;

use hashbrown::HashSet;

use super::numbers::{BadNumber, Numbers};
use crate::feedback::{Result, counted, quoted};
use crate::network::Labels;
use crate::read::cell::TotalName;
use crate::read::check::{self, RepeatedPairs};
use crate::read::choices::Repeats;
use crate::read::contents::{Flow, Flows, Numbering, PairSums, Repeated};
use crate::read::options::Purpose;
use crate::read::plan::{Plan, Shape};
use crate::read::row::Row;
use crate::read::table::Table;

pub(crate) struct FlowSink<'a, 'n> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    pub numbers: &'a mut Numbers<'n>,
    /// Of the table's first and second end. The second is used only on two sides.
    sides: [Numbering; 2],
    last_source: Option<u32>,
    repeated: Repeated,
    pub(super) keeps_zeros: bool,
    years: BTreeMap<i32, PairSums>,
    rows: usize,
    /// How many weights were missing, and the line of the first.
    missing: Option<(usize, u64)>,
    /// The links without direction, where direction matters.
    two_way: Vec<(i32, Flow)>,
    /// Each node's label, where a matrix's row spells it otherwise than its column.
    respelt: BTreeMap<u32, String>,
}

impl<'a, 'n> FlowSink<'a, 'n> {
    /// `has_parts` says that the rows of a pair are known to be parts of one sum.
    pub fn new(
        table: &'a Table,
        plan: &'a Plan,
        numbers: &'a mut Numbers<'n>,
        has_parts: bool,
    ) -> Self {
        let options = &table.options;
        let repeated = match (options.repeats, options.task.purpose) {
            (Some(Repeats::Once), _) | (_, Purpose::Distances) => Repeated::Listed,
            (Some(Repeats::Sum), _) => Repeated::Summed,
            _ if has_parts || options.count_rows => Repeated::Summed,
            (None, Purpose::Known) => Repeated::ListedWithZeros,
            (None, _) => Repeated::Listed,
        };
        // A 0 may be a known pair in a plain list, and in a matrix that leaves other pairs blank.
        let has_gap = |row: &Row| {
            let label = plan.label_column().map_or("", |column| row.get(column));
            let is_node = !table.excludes(label) && TotalName::of(label) == TotalName::No;
            is_node
                && plan
                    .cells
                    .iter()
                    .any(|&column| row.get(column).is_empty() && plan.name(column) != label)
        };
        let may_be_known = || match plan.shape {
            Shape::List => !table.is_graph(),
            Shape::Matrix { .. } => plan.data(table).iter().any(has_gap),
        };
        Self {
            table,
            plan,
            numbers,
            sides: [0, 1].map(|_| Numbering::new(options.labels)),
            last_source: None,
            repeated,
            keeps_zeros: matches!(options.task.purpose, Purpose::Known | Purpose::Distances)
                || (options.task.keeps_listed_zeros && may_be_known()),
            years: BTreeMap::new(),
            rows: 0,
            missing: None,
            two_way: Vec::new(),
            respelt: BTreeMap::new(),
        }
    }

    #[inline(always)]
    fn side(&self, end: usize) -> usize {
        if self.table.options.task.is_two_sided {
            end
        } else {
            0
        }
    }

    /// The number by which the other methods take a label at the table's first end, 0, or at its second, 1.
    #[inline(always)]
    pub fn number(&mut self, label: &str, end: usize) -> u32 {
        self.sides[self.side(end)].number(label)
    }

    pub(super) fn respell(&mut self, node: u32, label: &str) {
        self.respelt.insert(node, label.to_owned());
    }

    fn labels_of(&self, ends: [u32; 2]) -> [&str; 2] {
        [0, 1].map(|end| self.sides[self.side(end)].labels.get(ends[end] as usize))
    }

    /// The numbers of the labels in these columns, or `None` if the row names no pair.
    #[inline(always)]
    pub fn ends(&mut self, row: Row, [first, second]: [usize; 2]) -> Result<Option<[u32; 2]>> {
        let source = self.table.label_or_blank(row, first, "source")?;
        let target = self.table.label_or_blank(row, second, "target")?;
        if !source.is_empty() && !target.is_empty() {
            // Most lists have the links of one source after another.
            let is_last = |&last: &u32| {
                source.len() >= 8 && self.sides[0].labels.get(last as usize) == source
            };
            let source = self
                .last_source
                .filter(is_last)
                .unwrap_or_else(|| self.number(source, 0));
            self.last_source = Some(source);
            return Ok(Some([source, self.number(target, 1)]));
        }
        // A sum of rows leaves an end blank.
        if let Some(total) = row.name_of_total() {
            self.table.note_total(total, row.line);
            return Ok(None);
        }
        let blank = self.table.blank_label(
            row,
            if source.is_empty() {
                "source"
            } else {
                "target"
            },
        );
        self.numbers
            .reject(row.line, "", BadNumber::Invalid(blank))
            .map(|()| None)
    }

    /// A flow whose weight stands in a cell. Returns that weight, or 0.
    #[inline(always)]
    pub fn add_cell(&mut self, year: i32, ends: [u32; 2], row: Row, column: usize) -> Result<f64> {
        match self.numbers.read_amount(row, column) {
            Ok(Some(weight)) => {
                self.add(year, ends, weight);
                Ok(weight)
            }
            other => self.pass_over(ends, row, column, other.err()).map(|()| 0.0),
        }
    }

    #[cold]
    fn pass_over(
        &mut self,
        ends: [u32; 2],
        row: Row,
        column: usize,
        bad: Option<BadNumber>,
    ) -> Result<()> {
        let labels = self.labels_of(ends);
        if labels.iter().any(|label| self.table.excludes(label)) {
            return Ok(());
        }
        let is_total = labels
            .iter()
            .any(|label| TotalName::of(label) == TotalName::Surely);
        let is_needed = matches!(
            self.table.options.task.purpose,
            Purpose::Claims | Purpose::Known
        ) && !is_total;
        let bad = match (bad, row.get(column)) {
            (Some(bad), _) => bad,
            (None, "") if is_needed => BadNumber::Invalid("is missing".to_owned()),
            (None, mark) if is_needed => BadNumber::Invalid(format!("{} is missing", quoted(mark))),
            (None, _) => {
                self.missing.get_or_insert((0, row.line)).0 += 1;
                return Ok(());
            }
        };
        let [source, target] = labels.map(quoted);
        self.numbers.reject(
            row.line,
            &format!("from {source} to {target}, the weight "),
            bad,
        )
    }

    /// A flow of 0 or more.
    #[inline(always)]
    pub fn add(&mut self, year: i32, ends: [u32; 2], weight: f64) {
        if weight > 0.0 || self.keeps_zeros {
            self.rows += 1;
            self.years
                .entry(year)
                .or_insert_with(|| PairSums::new(self.repeated))
                .add(ends, weight);
        }
    }

    /// Says that a flow which was added has no direction.
    pub(super) fn mark_two_way(&mut self, year: i32, ends: [u32; 2], weight: f64) {
        let options = &self.table.options;
        let is_directed = options.keeps_direction()
            && !self.table.nodes().is_some_and(|nodes| nodes.is_undirected);
        if is_directed && !options.task.is_two_sided && ends[0] != ends[1] {
            self.two_way.push((year, Flow::new(ends, weight)));
        }
    }

    /// Unless the file lists a link from both ends already.
    fn add_ways_back(&mut self) {
        let two_way = std::mem::take(&mut self.two_way);
        let listed: HashSet<_> = two_way
            .iter()
            .map(|(year, flow)| (*year, flow.source, flow.target, flow.weight.to_bits()))
            .collect();
        for &(year, flow) in &two_way {
            if !listed.contains(&(year, flow.target, flow.source, flow.weight.to_bits())) {
                self.add(year, [flow.target, flow.source], flow.weight);
            }
        }
        if !two_way.is_empty() {
            self.table.note(format!(
                "{} without direction taken both ways",
                counted(two_way.len(), "link")
            ));
        }
    }

    /// The sources first, on two sides.
    fn labels(&self) -> Labels {
        let [first, second] = self.sides.each_ref().map(|side| &side.labels);
        if !self.table.options.task.is_two_sided {
            let spelling = |(node, label)| {
                self.respelt
                    .get(&(node as u32))
                    .map_or(label, String::as_str)
            };
            return first.iter().enumerate().map(spelling).collect();
        }
        let (sources, targets) = if self.plan.is_turned {
            (second, first)
        } else {
            (first, second)
        };
        sources.clone().with_targets(targets.iter())
    }

    pub fn finish(mut self) -> Result<Flows> {
        let Self { table, plan, .. } = self;
        self.add_ways_back();
        let labels = self.labels();
        let first_target = labels.sources().unwrap_or(0) as u32;
        let mut years = BTreeMap::new();
        let mut repeats = RepeatedPairs::default();
        for (year, sums) in std::mem::take(&mut self.years) {
            let (mut flows, repeated) = sums.finish();
            for (ends, are_equal) in repeated {
                repeats.add(table, self.labels_of(ends), are_equal);
            }
            for flow in &mut flows {
                let [source, target] = if plan.is_turned {
                    [flow.target, flow.source]
                } else {
                    [flow.source, flow.target]
                };
                *flow = Flow::new([source, first_target + target], flow.weight);
            }
            years.insert(year, flows);
        }
        repeats.check(table, plan)?;
        let mut flows = Flows::sorted(labels, years, table.nodes());
        self.tell(flows.len());
        for (&year, links) in &mut flows.years {
            flows.loops.insert(
                year,
                links
                    .extract_if(.., |flow| flow.source == flow.target)
                    .collect(),
            );
        }
        flows.years.retain(|_, links| !links.is_empty());

        check::check_flows(table, plan, &mut flows);
        if table.options.keeps_loops() {
            if !table.options.task.is_two_sided {
                flows.part_sides();
            }
            leave_out_idle_nodes(table, &mut flows);
        }
        Ok(flows)
    }

    fn tell(&self, pairs: usize) {
        let table = self.table;
        if let Some((count, line)) = self.missing {
            table.note(format!(
                "{} taken as no link (first in {})",
                counted(count, "missing weight"),
                table.place(line)
            ));
        }
        if self.repeated == Repeated::Summed && self.rows > pairs && !table.options.count_rows {
            table.note(format!(
                "summed {} into the pairs that they repeat",
                counted(self.rows - pairs, "row")
            ));
        }
        for side in &self.sides {
            if let Some((twin, node)) = &side.twin {
                table.note_twins(side.labels.get(*node as usize), twin);
            }
        }
    }
}

/// On two sides, a node is known only by its links.
fn leave_out_idle_nodes(table: &Table, flows: &mut Flows) {
    let mut is_idle = vec![true; flows.labels.len()];
    for flow in flows.all() {
        is_idle[flow.source as usize] = false;
        is_idle[flow.target as usize] = false;
    }
    if let Some(first) = is_idle
        .iter()
        .position(|&is_idle| is_idle && table.options.task.is_two_sided)
    {
        let count = is_idle.iter().filter(|&&is_idle| is_idle).count();
        table.note(format!(
            "left out {} without links, such as {}",
            counted(count, "node"),
            quoted(flows.labels.get(first))
        ));
    }
    flows.remove(&is_idle);
}
