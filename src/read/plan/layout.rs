//! The plan itself: a table's shape, and the column of each role.

use crate::feedback::quoted;
use crate::read::cell::{Decimal, Unit, normalised, parse};
use crate::read::header::Head;
use crate::read::header::role::{Holds, Role, bare_name};
use crate::read::row::{Literal, Row};
use crate::read::table::Table;

#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Shape {
    /// A row for each node or link, with a column for each role.
    List,
    /// A row and a column for each node. Without a column of labels, rows are in the order of the columns.
    Matrix { label_column: Option<usize> },
}

pub(crate) struct Plan {
    pub head: Head,
    pub shape: Shape,
    /// The roles that have a column.
    pub columns: Vec<(Role, usize)>,
    /// The names of those among them that no header or setting named.
    pub by_position: Vec<&'static str>,
    /// For each label that is made of several columns, those columns. It counts as one more column, after all others.
    pub joined: Vec<Vec<usize>>,
    /// In rising order: the columns of a matrix's cells, or those of a list that has one for each period.
    pub cells: Vec<usize>,
    /// Whether the links run from its targets to its sources.
    pub is_turned: bool,
    /// If the user or the first rows tell.
    pub decimal: Option<Decimal>,
}

impl Plan {
    pub(super) fn new(head: Head) -> Self {
        Self {
            head,
            shape: Shape::List,
            columns: Vec::new(),
            by_position: Vec::new(),
            joined: Vec::new(),
            cells: Vec::new(),
            is_turned: false,
            decimal: None,
        }
    }

    /// Those of the table's first rows that hold data.
    pub fn data<'t>(&self, table: &'t Table) -> Vec<Row<'t>> {
        let top = table.top();
        let rows = top.rows.iter().skip(self.head.skipped);
        rows.filter(|row| table.form.has_schema() || !top.is_prose(row))
            .copied()
            .collect()
    }

    /// The mark of the first number that allows only one.
    pub(super) fn evident_decimal(&self, table: &Table) -> Option<Decimal> {
        let of_numbers = self
            .columns
            .iter()
            .filter(|(role, _)| matches!(role.holds, Holds::Amounts | Holds::Numbers));
        let columns: Vec<usize> = of_numbers
            .map(|(_, column)| *column)
            .chain(self.cells.iter().copied())
            .collect();
        for row in self.data(table) {
            for &column in columns
                .iter()
                .filter(|&&column| row.literal(column) != Literal::Typed)
            {
                match [Decimal::Point, Decimal::Comma].map(|mark| parse(row.get(column), mark)) {
                    [Some(_), None] => return Some(Decimal::Point),
                    [None, Some(_)] => return Some(Decimal::Comma),
                    _ => {}
                }
            }
        }
        None
    }

    pub fn find(&self, role: &Role) -> Option<usize> {
        self.columns
            .iter()
            .find(|(own, _)| own.is(role))
            .map(|(_, column)| *column)
    }

    /// The column of a required role.
    pub fn column(&self, role: &Role) -> usize {
        self.find(role).unwrap_or(usize::MAX)
    }

    /// Those of the roles that hold this.
    pub fn columns_holding(&self, holds: Holds) -> impl Iterator<Item = usize> {
        let roles = self
            .columns
            .iter()
            .filter(move |(role, _)| role.holds == holds);
        roles.map(|(_, column)| *column)
    }

    /// What is stated over each column of amounts, or in a matrix's corner.
    pub fn units(&self, table: &Table) -> Vec<Unit> {
        let columns = self
            .columns_holding(Holds::Amounts)
            .chain(self.label_column());
        columns.map(|column| self.unit(table, column)).collect()
    }

    pub fn label_column(&self) -> Option<usize> {
        match self.shape {
            Shape::Matrix { label_column } => label_column,
            Shape::List => None,
        }
    }

    pub fn is_free(&self, column: usize) -> bool {
        self.columns.iter().all(|(_, taken)| *taken != column)
            && !self.joined.iter().flatten().any(|part| *part == column)
            && self.cells.binary_search(&column).is_err()
            && self.label_column() != Some(column)
    }

    pub fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.head.width).filter(|&column| self.is_free(column))
    }

    /// Adds a label that is made of these columns, and returns its own.
    pub(super) fn join(&mut self, parts: Vec<usize>) -> usize {
        self.joined.push(parts);
        self.head.width + self.joined.len() - 1
    }

    /// Blank if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.head.names.get(column).map_or("", String::as_str)
    }

    /// What a column's header and the row of units say, or else a title such as "EUR million".
    pub fn unit(&self, table: &Table, column: usize) -> Unit {
        let below = self.head.units.get(column).map_or("", String::as_str);
        let mut unit = Unit::of(format!("{} {below}", self.name(column)).trim_end());
        let top = table.preview.rows();
        let titles = top[..self.head.titles].iter().flat_map(Row::iter);
        let mut of_titles = titles
            .filter(|title| title.contains("illion") || title.contains("housand"))
            .map(Unit::of);
        if let Some(stated) = of_titles.find(|_| unit.magnitude.is_none() && !unit.is_ratio) {
            unit = Unit {
                currency: unit.currency.or(stated.currency),
                is_ratio: false,
                is_per_cent: false,
                ..stated
            };
        }
        unit
    }

    /// How a setting would give a column.
    pub fn handle(&self, column: usize) -> String {
        if let Some(parts) = column
            .checked_sub(self.head.width)
            .and_then(|place| self.joined.get(place))
        {
            return parts
                .iter()
                .map(|&part| self.handle(part))
                .collect::<Vec<_>>()
                .join("+");
        }
        match self.name(column) {
            name if self
                .head
                .names
                .iter()
                .filter(|other| *other == name)
                .count()
                == 1
                && !name.is_empty() =>
            {
                name.to_owned()
            }
            _ => (column + 1).to_string(),
        }
    }

    /// How a message shows a column.
    pub fn shown(&self, column: usize) -> String {
        match self.name(column) {
            _ if column >= self.head.width => quoted(&self.handle(column)),
            "" => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    /// By its exact name, else by a name that differs in case, punctuation or a remark after it, else by number.
    pub fn column_called(&self, name: &str) -> Option<usize> {
        let names = &self.head.names;
        let plain = normalised(name);
        let is_near = |header: &String| {
            !plain.is_empty() && (normalised(header) == plain || bare_name(header) == plain)
        };
        let numbered = name
            .parse::<usize>()
            .ok()
            .filter(|number| (1..=self.head.width).contains(number));
        let exact = names.iter().position(|header| header == name);
        // `a+b` asks for two columns, and not for one headed `ab`.
        let near = names
            .iter()
            .position(is_near)
            .filter(|_| !name.contains('+'));
        exact.or(numbered.map(|number| number - 1)).or(near)
    }

    /// The plan, in a few words.
    pub fn summary(&self) -> String {
        let mut parts = Vec::new();
        if self.shape != Shape::List {
            let side = if self.is_turned { "columns" } else { "rows" };
            let labels = if self.head.line.is_none() {
                ", and nodes numbered from 1"
            } else {
                ""
            };
            parts.push(format!("a matrix, with sources in the {side}{labels}"));
        }
        parts.extend(
            self.columns
                .iter()
                .map(|(role, column)| format!("{} {}", role.name, self.shown(*column))),
        );
        if self.shape == Shape::List && self.is_turned {
            parts.push("and each link reversed".to_owned());
        }
        parts.join(", ")
    }
}
