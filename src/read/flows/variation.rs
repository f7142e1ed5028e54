//! Columns that tell a pair's rows apart, as a unit or a flow does. Summing such rows adds unlike things.

use hashbrown::HashMap;

use super::parts::Parts;
use crate::failure::quoted;
use crate::read::cell::{is_number, may_name_a_sum};
use crate::read::layout::Layout;
use crate::read::options::Purpose;
use crate::read::role::{DATE, SOURCE, TARGET, WEIGHT, YEAR, has_word};
use crate::read::row::Row;
use crate::read::table::Table;

/// A column with more values than this names things, and is no dimension.
const MOST_VALUES: usize = 24;
/// Pairs are remembered up to this many, which is plenty to meet one again.
const MOST_PAIRS: usize = 20_000;

/// In the headers of a list of stocks.
const STOCK_WORDS: &str =
    "lender borrower creditor debtor exposure exposures claim claims outstanding stock cty";

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    /// Its values make rows unlike, whichever pairs they belong to.
    Unit,
    /// It says which side reports, so that one flow stands once from each end.
    Side,
    /// Summing over it is the point, unless one of its values is the total.
    Part,
    /// It says how finely the same flows are split.
    Level,
    /// Flows add up over time, and stocks do not.
    Time,
    Other,
}

/// The words of each kind's headers. The first that fits decides, and `None` is a column that only describes a row.
const HEADERS: [(&str, Option<Kind>); 8] = [
    (
        "flag flags note notes remark comment status conf estimated is qty quantity alt sheet series id",
        None,
    ),
    (
        "time date day week month quarter qtr period",
        Some(Kind::Time),
    ),
    (SCALE_WORDS, Some(Kind::Unit)),
    (
        "unit units currency element measure relation",
        Some(Kind::Unit),
    ),
    ("flow direction position", Some(Kind::Side)),
    ("level aggr aggrlevel digits", Some(Kind::Level)),
    (
        "item product commodity cmd cmdcode hs sitc sector industry",
        Some(Kind::Part),
    ),
    (
        "mot motcode mode customs customscode partner2 partner2code",
        Some(Kind::Part),
    ),
];
const SCALE_WORDS: &str = "mult multiplier powercode magnitude scale scaling";

fn kind_of(header: &str) -> Option<Kind> {
    match HEADERS.iter().find(|(words, _)| has_word(header, words)) {
        Some((_, kind)) => *kind,
        None if header.starts_with("partner2") => Some(Kind::Part),
        None => Some(Kind::Other),
    }
}

/// A year, and the two ends.
type Pair = (i32, [u32; 2]);

struct Watched {
    column: usize,
    kind: Kind,
    values: Vec<String>,
    /// The place among `values` of each pair's first.
    first_values: HashMap<Pair, usize>,
    tells_apart: bool,
    parts: Parts,
}

pub(crate) struct Variation {
    watched: Vec<Watched>,
    weight: Option<usize>,
}

impl Variation {
    /// Watches the columns of a list of links that could be dimensions.
    pub fn of_links(table: &Table, layout: &Layout) -> Self {
        let mut variation = Self::among_free_columns(table, layout);
        let is_of_claims = table.options.purpose == Purpose::Claims;
        let ends_and_weight =
            [SOURCE, TARGET, WEIGHT].map(|role| layout.name(layout.column(&role)));
        let names_stocks = ends_and_weight
            .iter()
            .any(|name| has_word(name, STOCK_WORDS));
        for column in [YEAR, DATE].iter().filter_map(|role| layout.find(role)) {
            if !table.options.filters_by(layout.name(column)) {
                variation.watched.push(Watched::new(column, Kind::Time));
            }
        }
        // Loans that are listed by their dates are flows, so only periods speak for stocks.
        let is_period = |column: usize| has_word(layout.name(column), "quarter qtr period");
        variation.watched.retain(|watched| {
            watched.kind != Kind::Time
                || is_of_claims
                || (names_stocks && is_period(watched.column))
        });
        variation
    }

    /// Watches the columns of a table of nodes that give units.
    pub fn of_nodes(table: &Table, layout: &Layout) -> Self {
        let mut variation = Self::among_free_columns(table, layout);
        variation
            .watched
            .retain(|watched| watched.kind == Kind::Unit);
        variation
    }

    fn among_free_columns(table: &Table, layout: &Layout) -> Self {
        let top = table.preview.rows();
        let mut watched = Vec::new();
        for column in layout.free_columns() {
            let name = layout.name(column);
            // Several values of one column, asked for by name, are meant to be summed.
            let Some(kind) = kind_of(name).filter(|_| !table.options.filters_by(name)) else {
                continue;
            };
            let may_be_numbers = match kind {
                Kind::Part | Kind::Level | Kind::Time => true,
                Kind::Unit => has_word(name, "code relation") || has_word(name, SCALE_WORDS),
                Kind::Side => has_word(name, "code"),
                Kind::Other => false,
            };
            if may_be_numbers
                || layout
                    .data(&top)
                    .iter()
                    .all(|row| !is_number(row.get(column)))
            {
                watched.push(Watched::new(column, kind));
            }
        }
        Self {
            watched,
            weight: layout.find(&WEIGHT),
        }
    }

    /// Watches these columns, whatever they hold.
    pub fn among(columns: impl Iterator<Item = usize>) -> Self {
        Self {
            watched: columns
                .map(|column| Watched::new(column, Kind::Other))
                .collect(),
            weight: None,
        }
    }

    #[inline]
    pub fn watch(&mut self, row: Row, year: i32, ends: [u32; 2]) {
        for watched in &mut self.watched {
            let value = row.get(watched.column);
            if value.is_empty() {
                continue;
            }
            watched.watch(value, year, ends);
            if let (Kind::Part, Some(weight)) = (watched.kind, self.weight) {
                watched.parts.add((year, ends), value, || row.get(weight));
            }
        }
    }

    /// For when a warning has said already that the rows are of several years.
    pub fn forget_time(&mut self) {
        self.watched.retain(|watched| watched.kind != Kind::Time);
    }

    /// A sentence for each column that tells summed rows apart.
    pub fn problems(&self, table: &Table, layout: &Layout) -> Vec<String> {
        self.watched
            .iter()
            .filter_map(|watched| watched.problem(table, layout))
            .collect()
    }
}

impl Watched {
    fn new(column: usize, kind: Kind) -> Self {
        Self {
            column,
            kind,
            values: Vec::new(),
            first_values: HashMap::new(),
            tells_apart: false,
            parts: Parts::default(),
        }
    }

    fn watch(&mut self, value: &str, year: i32, [source, target]: [u32; 2]) {
        if self.values.len() > MOST_VALUES {
            // A total among thousands of products must not go unseen.
            if self.kind == Kind::Part
                && value.eq_ignore_ascii_case("total")
                && self.values[0] != value
            {
                self.values[0] = value.to_owned();
            }
            return;
        }
        let place = self.place_of(value);
        let has_room = self.first_values.len() < MOST_PAIRS;
        if self.tells_apart || self.kind == Kind::Unit || (self.values.len() == 1 && !has_room) {
            return;
        }
        let ends = if self.kind == Kind::Side {
            [source.min(target), source.max(target)]
        } else {
            [source, target]
        };
        if let Some(&first) = self.first_values.get(&(year, ends)) {
            self.tells_apart = first != place;
        } else if has_room {
            self.first_values.insert((year, ends), place);
        }
    }

    fn place_of(&mut self, value: &str) -> usize {
        if let Some(place) = self.values.iter().position(|known| known == value) {
            return place;
        }
        self.values.push(value.to_owned());
        self.values.len() - 1
    }

    fn problem(&self, table: &Table, layout: &Layout) -> Option<String> {
        let named_total = self.values.iter().find(|value| may_name_a_sum(value));
        let first = self.values.first()?;
        let (harm, kept) = match self.kind {
            Kind::Unit if self.values.len() > 1 => {
                ("are added together", named_total.unwrap_or(first).as_str())
            }
            Kind::Part => {
                let total = named_total.filter(|_| self.tells_apart).map(String::as_str);
                (
                    "are added together, a total with its parts",
                    total.or_else(|| self.parts.total())?,
                )
            }
            Kind::Level if self.tells_apart => {
                ("are added together, a total with its parts", first.as_str())
            }
            Kind::Time if self.tells_apart => (
                "are added together, which is wrong for stocks",
                self.values.iter().max()?.as_str(),
            ),
            Kind::Side | Kind::Other if self.tells_apart && self.values.len() <= MOST_VALUES => {
                ("are added together", named_total.unwrap_or(first).as_str())
            }
            _ => return None,
        };
        let values: Vec<String> = self
            .values
            .iter()
            .take(4)
            .map(|value| quoted(value))
            .collect();
        let setting = table
            .options
            .where_setting(&layout.handle(self.column), kept);
        Some(format!(
            "rows that differ in {} ({}) {harm}; {setting} keeps one kind",
            layout.shown(self.column),
            values.join(", ")
        ))
    }
}
