//! Columns that tell a pair's rows apart, as a unit or a flow does. Summing such rows adds unlike things.

use hashbrown::HashMap;

use crate::failure::quoted;
use crate::read::cell::{is_number, may_name_a_sum};
use crate::read::layout::Layout;
use crate::read::role::{has_word, words};
use crate::read::row::Row;
use crate::read::table::Table;

/// Columns whose values make rows unlike, whichever pairs they belong to.
const UNITS: &str = "unit units currency element measure";
/// Columns that say which side reports, so that one flow stands once from each end.
const SIDES: &str = "flow direction position";
/// Columns over which summing is the point, unless one of their values is the total.
const PARTS: &str = "item product commodity cmd cmdcode hs sitc sector industry";
/// Columns that describe a row, and columns of time, which the reader of years looks after.
const REMARKS: &str = "flag flags note notes remark comment status conf estimated is qty quantity alt time date day \
    month quarter period sheet series id";

/// A column with more values than this names things, and is no dimension.
const MOST_VALUES: usize = 24;
/// Pairs are remembered up to this many, which is plenty to meet one again.
const MOST_PAIRS: usize = 20_000;

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Unit,
    Side,
    Part,
    Other,
}

struct Watched {
    column: usize,
    kind: Kind,
    values: Vec<String>,
    /// The place among `values` of each pair's first.
    first_values: HashMap<(i32, [u32; 2]), usize>,
    tells_apart: bool,
}

pub(crate) struct Variation {
    watched: Vec<Watched>,
}

impl Variation {
    /// Watches the columns without a role that hold words, or whose header says that they hold codes.
    pub fn among_free_columns(table: &Table, layout: &Layout) -> Self {
        let top = table.preview.rows();
        let holds_words = |column: usize| layout.data(&top).iter().all(|row| !is_number(row.get(column)));
        let mut watched = Vec::new();
        for column in (0..layout.width).filter(|&column| layout.is_free(column)) {
            let name = layout.name(column);
            let kind = if has_word(name, REMARKS) {
                continue;
            } else if has_word(name, UNITS) {
                Kind::Unit
            } else if has_word(name, SIDES) {
                Kind::Side
            } else if has_word(name, PARTS) {
                Kind::Part
            } else {
                Kind::Other
            };
            if holds_words(column) || (kind != Kind::Other && words(name).contains(&"code".to_owned())) {
                watched.push(Watched::new(column, kind));
            }
        }
        // Several values of one column, asked for by name, are meant to be summed.
        let is_chosen = |name: &str| table.options.conditions.iter().any(|kept| kept.column.eq_ignore_ascii_case(name));
        watched.retain(|watched| !is_chosen(layout.name(watched.column)));
        Self { watched }
    }

    /// Watches these columns, whatever they hold.
    pub fn among(columns: impl Iterator<Item = usize>) -> Self {
        Self { watched: columns.map(|column| Watched::new(column, Kind::Other)).collect() }
    }

    #[inline]
    pub fn watch(&mut self, row: Row, year: i32, ends: [u32; 2]) {
        for watched in &mut self.watched {
            watched.watch(row.get(watched.column), year, ends);
        }
    }

    /// A sentence for each column that tells summed rows apart.
    pub fn problems(&self, table: &Table, layout: &Layout) -> Vec<String> {
        let describe = |watched: &Watched| {
            let total = watched.values.iter().find(|value| may_name_a_sum(value));
            let values: Vec<String> = watched.values.iter().take(4).map(|value| quoted(value)).collect();
            let setting =
                table.options.where_setting(&layout.handle(watched.column), total.unwrap_or(&watched.values[0]));
            let column = layout.shown(watched.column);
            format!("rows that differ in {column} ({}) are added together; {setting} keeps one kind", values.join(", "))
        };
        self.watched.iter().filter(|watched| watched.is_a_problem()).map(describe).collect()
    }
}

impl Watched {
    fn new(column: usize, kind: Kind) -> Self {
        Self { column, kind, values: Vec::new(), first_values: HashMap::new(), tells_apart: false }
    }

    fn watch(&mut self, value: &str, year: i32, [source, target]: [u32; 2]) {
        if value.is_empty() {
            return;
        }
        if self.values.len() > MOST_VALUES {
            // A total among thousands of products must not go unseen.
            if self.kind == Kind::Part && value.eq_ignore_ascii_case("total") && self.values[0] != value {
                self.values[0] = value.to_owned();
            }
            return;
        }
        let place = self.values.iter().position(|known| known == value).unwrap_or_else(|| {
            self.values.push(value.to_owned());
            self.values.len() - 1
        });
        let has_room = self.first_values.len() < MOST_PAIRS;
        if self.tells_apart || (self.values.len() == 1 && !has_room) {
            return;
        }
        let ends = if self.kind == Kind::Side { [source.min(target), source.max(target)] } else { [source, target] };
        match self.first_values.get(&(year, ends)) {
            Some(&first) => self.tells_apart = first != place,
            None if has_room => drop(self.first_values.insert((year, ends), place)),
            None => {}
        }
    }

    fn is_a_problem(&self) -> bool {
        match self.kind {
            Kind::Unit => self.values.len() > 1,
            Kind::Part => self.tells_apart && self.values.iter().any(|value| may_name_a_sum(value)),
            Kind::Side | Kind::Other => self.tells_apart && self.values.len() <= MOST_VALUES,
        }
    }
}
