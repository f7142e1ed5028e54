//! Columns without a role, whose values may show that the rows are unlike, or run the other way.

use crate::feedback::{all_quoted, quoted};
use crate::read::cell::{Unit, has_word, is_number, words};
use crate::read::choices::{Check, Repeats};
use crate::read::directory::End;
use crate::read::header::publishers::{Publisher, is_among};
use crate::read::header::role::{Holds, SOURCE, TARGET, WEIGHT};
use crate::read::plan::{OWING, Plan, end_named};
use crate::read::row::Row;
use crate::read::table::Table;

/// A column with more values than this names things, and says nothing of its rows.
const MOST_VALUES: usize = 24;
const UNIT_HEADERS: &str = "unit units unitmeasure unitofmeasure measure element relation einheit";
const CURRENCY_HEADERS: &str = "currency ccy curr";
const SCALE_HEADERS: &str =
    "unitmult unitmultiplier multiplier powercode powercodecode magnitude scale scaling";
const FLOW_WORDS: &str =
    "flow flowdesc element position direction entry indicator trade indic type measure";
const INWARD: &str = "\
    import imports imp reimport reimports importation importations importaciones einfuhr \
    cifvalue liability liabilities inward immigration immigrants inflow inflows borrowed \
    borrowing";
pub(super) const OUTWARD: &str =
    "export exports exp claim claims asset assets outward emigration outflow outflows lent lending";

struct Watched {
    column: usize,
    /// As they first stand, and the place of the one that the last row had.
    values: Vec<String>,
    last: usize,
}

pub(crate) struct OtherColumns {
    watched: Vec<Watched>,
    /// Those that had too many values to go on with.
    varied: Vec<Watched>,
}

impl OtherColumns {
    pub fn new(plan: &Plan) -> Self {
        let watched = plan.free_columns().map(|column| Watched {
            column,
            values: Vec::new(),
            last: 0,
        });
        Self {
            watched: watched.collect(),
            varied: Vec::new(),
        }
    }

    #[inline(always)]
    pub fn watch(&mut self, row: Row) {
        for place in (0..self.watched.len()).rev() {
            let Watched {
                column,
                values,
                last,
            } = &self.watched[place];
            if values
                .get(*last)
                .is_none_or(|last| last.as_bytes() != row.untrimmed(*column))
            {
                self.record(place, row.get(*column));
            }
        }
    }

    fn record(&mut self, place: usize, value: &str) {
        let Watched { values, last, .. } = &mut self.watched[place];
        *last = values
            .iter()
            .position(|known| known == value)
            .unwrap_or(values.len());
        if *last == values.len() {
            values.push(value.to_owned());
        }
        if values.len() > MOST_VALUES {
            self.varied.push(self.watched.remove(place));
        }
    }

    pub fn check_links(&self, table: &Table, plan: &Plan) {
        self.check_units(table, plan);
        self.check_direction(table, plan);
        let Some(publisher) = plan
            .head
            .publisher
            .filter(|_| table.options.repeats != Some(Repeats::Sum))
        else {
            return;
        };
        let mut alike = self
            .watched
            .iter()
            .chain(&self.varied)
            .filter(|own| is_among(plan.name(own.column), publisher.alike));
        if let Some(unlike) = alike.find(|own| own.filled().len() > 1) {
            let summing = table.options.setting("repeats", "sum");
            table.refuse(
                None,
                format!(
                    "{}, or {summing} adds them up",
                    unlike.advice(table, plan, &format!("in this file of {}", publisher.name))
                ),
            );
        }
    }

    pub fn check_units(&self, table: &Table, plan: &Plan) {
        let mut of_amounts = plan.columns_holding(Holds::Amounts);
        let is_converted = of_amounts.any(|column| plan.unit(table, column).currency.is_some());
        let holds_units = |own: &&Watched| {
            let name = plan.name(own.column);
            let values = own.filled();
            let is_magnitude = |value: &&str| {
                value.len() > 3
                    && words(value)
                        .iter()
                        .all(|word| Unit::has_word(word) || word == "in")
            };
            let is_named =
                is_among(name, UNIT_HEADERS) || (is_among(name, CURRENCY_HEADERS) && !is_converted);
            let differ = values
                .iter()
                .any(|value| !value.eq_ignore_ascii_case(values[0]));
            differ
                && (is_among(name, SCALE_HEADERS)
                    || (is_named && !values.iter().all(|value| is_number(value)))
                    || values.iter().all(is_magnitude))
        };
        let is_of_ratios = |own: &&Watched| {
            is_among(plan.name(own.column), UNIT_HEADERS)
                && matches!(own.filled()[..], [unit] if Unit::of(unit).is_per_cent)
        };
        if let Some(own) = self
            .watched
            .iter()
            .find(is_of_ratios)
            .filter(|_| !table.options.task.has_own_unit)
        {
            let finding = format!(
                "{} says that the amounts are in per cent; give amounts, or put `%` \
                 after each loss",
                plan.shown(own.column)
            );
            table.fail(Check::Units, None, finding);
        }
        let columns = self.watched.iter().chain(&self.varied);
        if let Some(units) = columns
            .filter(holds_units)
            .find(|_| !table.options.count_rows)
        {
            table.fail(
                Check::Units,
                None,
                format!(
                    "{}, or else convert them to one unit",
                    units.advice(table, plan, "in their unit")
                ),
            );
        }
    }

    /// A reporter's imports run from its partner, and a debt from its creditor.
    fn check_direction(&self, table: &Table, plan: &Plan) {
        let options = &table.options;
        let names = [SOURCE, TARGET].map(|role| plan.name(plan.column(&role)));
        let is_neutral = |name: &str| is_among(name, "source target from to");
        let are_ends_named = names
            .iter()
            .any(|name| end_named(name).is_some() || has_word(name, "o d"));
        let is_reported = !are_ends_named
            && !has_word(names[0], "partner counterpart counterparty cp")
            && (!options.task.is_two_sided || plan.head.publisher.is_some());
        let weight = plan.name(plan.column(&WEIGHT));
        let mut signs = Vec::new();
        if (is_reported && way_of(weight, "", None) == Some(End::Target))
            || (has_word(weight, OWING)
                && !options.task.is_two_sided
                && (is_reported || names.into_iter().all(is_neutral)))
        {
            signs.push((quoted(weight), End::Target));
        }
        for own in self.watched.iter().filter(|_| is_reported) {
            let name = plan.name(own.column);
            let ways: Vec<Option<End>> = own
                .filled()
                .iter()
                .map(|value| way_of(value, name, plan.head.publisher))
                .collect();
            let says_flow = has_word(name, FLOW_WORDS) || ways.iter().all(Option::is_some);
            match ways[..] {
                _ if says_flow
                    && ways.contains(&Some(End::Target))
                    && ways.contains(&Some(End::Source)) =>
                {
                    return table.fail(
                        Check::Direction,
                        None,
                        own.advice(table, plan, "in their direction"),
                    );
                }
                [Some(way), ..] if ways.iter().all(|other| *other == Some(way)) => signs.push((
                    format!("{} in {}", quoted(own.filled()[0]), plan.shown(own.column)),
                    way,
                )),
                _ => {}
            }
        }
        let reverse = options.switch("reverse");
        let finding = match signs.first().filter(|_| options.keeps_direction()) {
            Some((sign, End::Target)) if !plan.is_turned => format!(
                "its rows are imports or liabilities ({sign}), which run from the \
                 partner to the reporter; give {reverse}"
            ),
            Some((sign, End::Source)) if plan.is_turned && plan.head.publisher.is_some() => {
                format!(
                    "its rows are exports or claims ({sign}), and would be turned \
                     round; leave out {reverse}"
                )
            }
            _ => return,
        };
        table.fail(Check::Direction, None, finding);
    }
}

/// The end at which a reporter stands, by a `value` under a `header`.
fn way_of(value: &str, header: &str, publisher: Option<&Publisher>) -> Option<End> {
    let publisher = publisher.filter(|publisher| is_among(header, publisher.flow));
    let is_inward = publisher.is_some_and(|publisher| Publisher::has_code(publisher.inward, value));
    let is_outward =
        publisher.is_some_and(|publisher| Publisher::has_code(publisher.outward, value));
    match (
        is_inward || has_word(value, INWARD),
        is_outward || has_word(value, OUTWARD),
    ) {
        (true, false) => Some(End::Target),
        (false, true) => Some(End::Source),
        _ => None,
    }
}

impl Watched {
    fn filled(&self) -> Vec<&str> {
        self.values
            .iter()
            .map(String::as_str)
            .filter(|value| !value.is_empty())
            .collect()
    }

    fn advice(&self, table: &Table, plan: &Plan, how: &str) -> String {
        let values = self.filled();

        let is_outward = |value: &&&str| {
            way_of(value, plan.name(self.column), plan.head.publisher) == Some(End::Source)
        };
        let kept = values.iter().find(is_outward).unwrap_or(&values[0]);
        let setting = table.options.where_setting(&plan.handle(self.column), kept);
        format!(
            "its rows differ {how}, by {} ({}); {setting} keeps one kind",
            plan.shown(self.column),
            all_quoted(values.iter().take(4))
        )
    }
}
