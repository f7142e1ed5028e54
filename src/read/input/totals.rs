//! A table of nodes, with one total each or two.

use crate::feedback::Result;
use crate::network::Labels;
use crate::read::cell::Unit;
use crate::read::header::role::{
    DEGREE, EQUITY, IN, IN_DEGREE, INSIDE, NODE, OUT, OUT_DEGREE, Role, SOURCE, STRENGTH, TARGET,
    TOTAL_OF_A_SIDE,
};
use crate::read::pass::read_nodes;
use crate::read::plan::Plan;
use crate::read::table::Table;

/// What a task needs of the table.
#[derive(Clone, Copy)]
pub(crate) struct TotalNeeds {
    /// Whether a node's two totals are added up.
    pub sums_sides: bool,
    /// These two are read if they are there.
    pub degrees: bool,
    pub equity: bool,
}

/// Where the labels of some nodes stand in their table.
#[derive(Default)]
pub struct Origin {
    /// `None` if they stand in no single column. A matrix has those of its rows there.
    pub column: Option<usize>,
    /// In a table of nodes.
    pub lines: Vec<u64>,
    /// In a list of links, the columns of the sources and the targets.
    pub ends: Option<[usize; 2]>,
    /// That of the column of a table of nodes.
    pub(crate) header: String,
    /// That of the table's amounts, if it states one.
    pub(crate) unit: Option<Unit>,
    /// The label and the group of each node that has one, if groups are needed.
    pub(crate) groups: Vec<(String, String)>,
}

impl Origin {
    pub(super) fn new(table: &Table, plan: &Plan, lines: Vec<u64>) -> Self {
        let stored = |role: &Role| plan.find(role).filter(|&column| column < plan.head.width);

        Self {
            column: stored(&NODE).or(plan.label_column()),
            lines,
            ends: stored(&SOURCE).zip(stored(&TARGET)).map(<[usize; 2]>::from),
            header: plan.name(plan.column(&NODE)).to_owned(),
            unit: plan.units(table).into_iter().find(Unit::is_stated),
            groups: Vec::new(),
        }
    }

    pub(super) fn with_groups(self, groups: Vec<(String, String)>) -> Self {
        Self { groups, ..self }
    }
}

pub(crate) struct NodeTotals {
    pub labels: Labels,
    pub origin: Origin,
    /// With direction, the out-strengths.
    pub strengths: Vec<f64>,
    pub in_strengths: Option<Vec<f64>>,
    /// With direction, all out-degrees and then all in-degrees.
    pub degrees: Option<Vec<f64>>,
    /// These two are empty without a column.
    pub equity: Vec<f64>,
    pub inside: Vec<f64>,
    /// The labels of the nodes that were dropped as invalid.
    pub dropped: Vec<String>,
}

pub(super) fn has_two_totals(table: &Table) -> bool {
    table.is_any_chosen(&[OUT, IN]) || (table.names(&[OUT, IN]) && !table.names(&[STRENGTH]))
}

pub(crate) fn read_totals(table: &Table, needs: TotalNeeds) -> Result<NodeTotals> {
    let (totals, degrees): (&[Role], &[Role]) = match needs.sums_sides {
        _ if table.options.task.is_two_sided => (&[TOTAL_OF_A_SIDE], &[DEGREE]),
        true => (&[OUT, IN], &[DEGREE]),
        false if has_two_totals(table) => (&[OUT, IN], &[OUT_DEGREE, IN_DEGREE]),
        false => (&[STRENGTH], &[DEGREE]),
    };
    let mut roles = totals.to_vec();
    let has_degrees = needs.degrees && table.names(degrees);
    if has_degrees {
        roles.extend(degrees);
    }
    roles.extend((needs.equity && table.names(&[EQUITY])).then_some(EQUITY));
    roles.extend(table.names(&[INSIDE]).then_some(INSIDE));
    let plan = table.plan_of_nodes(&roles)?;
    let mut rows = read_nodes(table, &plan, &roles)?;

    let mut strengths = rows.take(&totals[0]).unwrap_or_default();
    let mut in_strengths = rows.take(&IN);
    for (strength, incoming) in strengths.iter_mut().zip(
        in_strengths
            .take_if(|_| needs.sums_sides)
            .unwrap_or_default(),
    ) {
        *strength += incoming;
    }
    Ok(NodeTotals {
        strengths,
        in_strengths,
        degrees: has_degrees.then(|| {
            degrees
                .iter()
                .filter_map(|role| rows.take(role))
                .flatten()
                .collect()
        }),
        equity: rows.take(&EQUITY).unwrap_or_default(),
        inside: rows.take(&INSIDE).unwrap_or_default(),
        labels: rows.labels,
        origin: Origin::new(table, &plan, rows.lines).with_groups(rows.groups),
        dropped: rows.dropped,
    })
}
