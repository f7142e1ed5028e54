//! Other readings of the first rows that fit as well as the plan.

use hashbrown::HashMap;

use super::layout::{Plan, Shape};
use crate::feedback::quoted;
use crate::read::cell::{Unit, has_word, normalised, words};
use crate::read::choices::Check;
use crate::read::header::role::{IN, NODE, OUT, Role, SOURCE, STRENGTH, TARGET, WEIGHT, bare_name};
use crate::read::header::top::{counts_rows, holds_numbers, numbers_in};
use crate::read::options::Purpose;
use crate::read::row::Row;
use crate::read::table::Table;

const TIME_OR_CODE_WORDS: &str = "\
    time timestamp ts datetime epoch date month day quarter period id code rating rank rate \
    spread price yield";
/// Years, dates as yyyymmdd, and Unix time in seconds or milliseconds.
const TIMES: [std::ops::Range<f64>; 4] = [1950.0..2050.0, 1.95e7..2.05e7, 7e8..2.2e9, 7e11..2.2e12];

struct Suspect<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    rows: Vec<Row<'a>>,
}

pub(crate) fn check_plan(table: &Table, plan: &Plan) {
    let suspect = Suspect {
        table,
        plan,
        rows: plan.data(table),
    };
    if let Some(finding) = suspect.header_as_data() {
        table.fail(Check::Header, None, finding);
    }
    let findings = [
        suspect.row_numbers_as_source(),
        suspect.amounts_as_labels(),
        suspect.times_as_weights(),
        suspect.rival_weight(),
        suspect.sides(),
        suspect.half_codes(),
    ];
    for finding in findings.into_iter().flatten() {
        table.fail(Check::Columns, None, finding);
    }
    check_unit(table, &plan.units(table));
}

/// The amounts of a command have to share one unit, and none may be a ratio.
pub(crate) fn check_unit(table: &Table, units: &[Unit]) {
    if table.options.task.has_own_unit || table.options.task.purpose == Purpose::Distances {
        return;
    }
    if let Some(ratio) = units.iter().find(|unit| unit.is_ratio) {
        return table.fail(
            Check::Units,
            None,
            format!(
                "{} is a ratio and no amount; give amounts in its place",
                quoted(&ratio.text)
            ),
        );
    }
    let all: Vec<&Unit> = table
        .nodes()
        .and_then(|nodes| nodes.unit.as_ref())
        .into_iter()
        .chain(units)
        .collect();
    let differing = all.iter().enumerate().find_map(|(place, unit)| {
        Some([
            all[..place].iter().find(|other| unit.differs_from(other))?,
            unit,
        ])
    });
    if let Some([one, other]) = differing {
        let finding = format!(
            "the units of {} and {} differ; convert them to one",
            quoted(&one.text),
            quoted(&other.text)
        );
        table.fail(Check::Units, None, finding);
    }
}

impl Suspect<'_> {
    /// The column of a role that no header or setting named.
    fn by_position(&self, role: &Role) -> Option<usize> {
        self.plan
            .find(role)
            .filter(|_| self.plan.by_position.contains(&role.name))
    }

    fn choosing(&self, choices: &[(&Role, usize)]) -> String {
        let handles: Vec<String> = choices
            .iter()
            .map(|(_, column)| self.plan.handle(*column))
            .collect();
        let choices: Vec<_> = choices
            .iter()
            .zip(&handles)
            .map(|((role, _), handle)| (role.name, handle.as_str()))
            .collect();
        self.table.options.choice_setting(&choices)
    }

    fn header_as_data(&self) -> Option<String> {
        let Self { table, plan, .. } = self;
        let top = table.preview.rows();
        let first = top
            .get(plan.head.titles)
            .filter(|_| plan.head.is_in_doubt)?;
        let (row, place) = (first.shown(), table.place(first.line));
        Some(match plan.shape {
            Shape::Matrix {
                label_column: Some(_),
            } => format!(
                "{row} ({place}) would be read as the header of a matrix; if it is \
                 data, put a row of labels above it"
            ),
            Shape::Matrix { .. } => format!(
                "{row} ({place}) would be read as data; if it holds the labels of a \
                 matrix, leave its first cell blank"
            ),
            Shape::List => {
                let named = plan
                    .columns
                    .iter()
                    .filter(|(_, column)| *column < first.len())
                    .map(|(role, column)| (role.name, first.get(*column)));
                let cure = match named.collect::<Vec<_>>() {
                    choices
                        if choices.iter().any(|(_, name)| name.parse::<u8>().is_ok())
                            || table.nodes().is_some() =>
                    {
                        "name its columns".to_owned()
                    }
                    choices => format!("give {}", table.options.choice_setting(&choices)),
                };
                format!("{row} ({place}) would be read as data; if it is a header, {cure}")
            }
        })
    }

    fn row_numbers_as_source(&self) -> Option<String> {
        let Self { plan, rows, .. } = self;
        let column = self.by_position(&SOURCE)?;
        let is_index = plan.head.line.is_some()
            && ["", "index", "id", "unnamed0"].contains(&normalised(plan.name(column)).as_str());
        let ends = [
            (&SOURCE, plan.find(&TARGET)?),
            (&TARGET, plan.find(&WEIGHT)?),
        ];
        let counting = self.table.options.switch("count_rows");
        (is_index && counts_rows(rows, column)).then(|| {
            format!(
                "{} would be the source, but only numbers the rows; if the others \
                 are the two ends, give {} and {counting}",
                plan.shown(column),
                self.choosing(&ends)
            )
        })
    }

    fn amounts_as_labels(&self) -> Option<String> {
        let Self { plan, rows, .. } = self;
        let column = self
            .by_position(&NODE)
            .filter(|&column| plan.head.line.is_none() || !plan.name(column).is_empty())?;
        let other = plan.find(&STRENGTH)?;
        let labels = numbers_in(rows, column);
        let ratio = labels.iter().sum::<f64>() / numbers_in(rows, other).iter().sum::<f64>();
        let have_fractions = rows.iter().any(|row| row.get(column).contains('.'));
        // Codes mostly stand in rising order.
        let are_alike =
            (ratio - 1.0).abs() < 0.02 || ((0.7..1.4).contains(&ratio) && !labels.is_sorted());
        let is_named_so = has_word(plan.name(column), "value amount total assets liabilities");
        (labels.len() == rows.len()
            && !counts_rows(rows, column)
            && (have_fractions || are_alike || is_named_so))
            .then(|| {
                let sides = self.choosing(&[(&OUT, column), (&IN, other)]);
                format!(
                    "the labels in {} look like amounts; if each row is the two \
                     totals of a node, give {sides}",
                    plan.shown(column)
                )
            })
    }

    fn times_as_weights(&self) -> Option<String> {
        let column = self.by_position(&WEIGHT)?;
        let values = numbers_in(&self.rows, column);
        let are_whole = values.len() > 2 && values.iter().all(|value| value.fract() == 0.0);
        let are_times = are_whole
            && TIMES
                .iter()
                .any(|range| values.iter().all(|value| range.contains(value)));
        (are_times || has_word(self.plan.name(column), TIME_OR_CODE_WORDS)).then(|| {
            let counting = self.table.options.switch("count_rows");
            format!(
                "{} would be the weight, but looks like times, codes or rates; if \
                 each row counts as 1, give {counting}",
                self.plan.shown(column)
            )
        })
    }

    /// Beside the value of some trade, its `weight` is its mass.
    fn rival_weight(&self) -> Option<String> {
        let Self { table, plan, rows } = self;
        let column = plan
            .find(&WEIGHT)
            .filter(|_| !WEIGHT.is_chosen(&table.options))?;
        let is_plain = plan.name(column).eq_ignore_ascii_case("weight")
            && plan
                .name(plan.column(&SOURCE))
                .eq_ignore_ascii_case("source");
        if is_plain || bare_name(plan.name(column)) != "weight" {
            return None;
        }
        let rival = plan.free_columns().find(|&other| {
            has_word(plan.name(other), "value amount") && holds_numbers(rows, other)
        })?;
        Some(format!(
            "{} would be the weight, but {} could be it too; {} chooses that",
            plan.shown(column),
            plan.shown(rival),
            self.choosing(&[(&WEIGHT, rival)])
        ))
    }

    /// Two sides are ignored for one total, or the two that were taken do not belong together.
    fn sides(&self) -> Option<String> {
        let Self { table, plan, .. } = self;
        let options = &table.options;
        let best = |role: &Role| {
            (0..plan.head.width)
                .filter_map(|column| Some((role.usual_rank(plan.name(column))?, column)))
                .min()
        };
        let ((out_rank, outgoing), (in_rank, incoming)) = (best(&OUT)?, best(&IN)?);
        if options.task.is_two_sided || table.is_any_chosen(&[OUT, IN, STRENGTH]) {
            return None;
        }
        let both = format!("{} and {}", plan.shown(outgoing), plan.shown(incoming));
        let choice = self.choosing(&[(&OUT, outgoing), (&IN, incoming)]);
        if let Some(total) = plan.find(&STRENGTH) {
            return Some(format!(
                "{both} would be ignored for {}, and the network undirected; for a \
                 directed one, give {choice}",
                plan.shown(total)
            ));
        }
        plan.find(&OUT).filter(|_| out_rank != in_rank).map(|_| {
            format!(
                "{both} would be the two sides, but are no usual pair; name the right ones with {}",
                options.choice_setting(&[("out", "NAME"), ("in", "NAME")])
            )
        })
    }

    /// A county's number is no label without its state's. That stands in a column named like the county's.
    fn half_codes(&self) -> Option<String> {
        let Self { plan, rows, .. } = self;
        let ends = [plan.find(&SOURCE)?, plan.find(&TARGET)?];
        let [source, target] = ends.map(|column| words(plan.name(column)));
        let from = source.iter().find(|word| !target.contains(word))?;
        let to = target.iter().find(|word| !source.contains(word))?;
        let halves = plan.free_columns().find_map(|column| {
            let mut wanted = words(plan.name(column));
            to.clone_into(wanted.iter_mut().find(|word| *word == from)?);
            let twin = plan
                .free_columns()
                .find(|&other| words(plan.name(other)) == wanted)?;
            has_word(
                plan.name(column),
                "state st province region country district",
            )
            .then_some([column, twin])
        })?;
        let mut first_halves = HashMap::new();
        let mut cells = rows
            .iter()
            .flat_map(|row| [0, 1].map(|end| (row.get(ends[end]), row.get(halves[end]))));
        let is_split = cells.any(|(label, half)| {
            !half.is_empty() && *first_halves.entry(label).or_insert(half) != half
        });
        let [source, target] =
            [0, 1].map(|end| format!("{}+{}", plan.handle(halves[end]), plan.handle(ends[end])));
        let cure = self
            .table
            .options
            .choice_setting(&[("source", &source), ("target", &target)]);
        is_split.then(|| {
            format!(
                "one label stands with several values of {}; if the two columns make \
                 a code together, give {cure}",
                plan.shown(halves[0])
            )
        })
    }
}
