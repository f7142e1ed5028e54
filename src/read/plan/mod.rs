//! How a table is to be read, from its first rows and the user's settings alone.
//!
//! `head` finds the header, `shape` tells a matrix from a list, `columns` gives each role its column, and `direction`
//! says which way the links run.

mod columns;
mod direction;
mod head;
mod levels;
mod periods;
pub(super) mod publishers;
pub(super) mod role;
mod shape;
mod top;

pub(super) use direction::{OWING, end_named};
pub(super) use head::Head;
pub(super) use levels::Levels;
use role::{Holds, Role, WEIGHT, bare_name, end_roles};
use top::Top;
pub(super) use top::{counts_rows, holds_numbers, numbers_in, without_footnotes};

use super::cell::{Decimal, Unit, normalised, parse};
use super::check;
use super::row::{Literal, Row};
use super::table::Table;
use crate::feedback::{Result, counted, quoted};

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
    pub(super) columns: Vec<(Role, usize)>,
    /// The names of those among them that no header or setting named.
    pub(super) by_position: Vec<&'static str>,
    /// For each label that is made of several columns, those columns. It counts as one more column, after all others.
    pub joined: Vec<Vec<usize>>,
    /// In rising order: the columns of a matrix's cells, or those of a list that has one for each period.
    pub cells: Vec<usize>,
    /// Whether the links run from its targets to its sources.
    pub is_turned: bool,
    /// If the user or the first rows tell.
    pub decimal: Option<Decimal>,
}

impl Table<'_> {
    /// A list with a column for each of the required roles.
    pub fn plan(&self, roles: &[Role]) -> Result<Plan> {
        let mut plan = Plan::new(self.head().clone());
        columns::assign(self, roles, &mut plan)?;
        Ok(self.settled(plan))
    }

    /// A list of links with this amount, or a matrix. The `others` are optional, or about periods.
    pub(super) fn plan_of_links(&self, amount: Role, others: &[Role]) -> Result<Plan> {
        let mut roles = Vec::new();
        let mut plan = match shape::matrix(self)? {
            Some(matrix) => matrix,
            None => {
                roles.extend(end_roles(&self.options));
                roles.extend((!self.options.count_rows).then_some(amount));
                Plan::new(self.head().clone())
            }
        };
        if self.options.task.has_periods {
            periods::assign(self, &mut plan)?;
            roles.retain(|role| !role.is(&WEIGHT) || plan.cells.is_empty());
        }
        roles.extend(others);
        columns::assign(self, &roles, &mut plan)?;
        plan.is_turned = direction::is_turned(self, &plan);
        Ok(self.settled(plan))
    }

    /// Whether it would be read as a matrix, if a network is asked for.
    pub(super) fn looks_like_matrix(&self) -> bool {
        !matches!(shape::matrix(self), Ok(None))
    }

    /// Says what the plan skips, and checks it against the other readings of the first rows.
    fn settled(&self, mut plan: Plan) -> Plan {
        if let Some(last) = plan.head.titles.checked_sub(1) {
            let last = self.preview.rows()[last].shown();
            self.note(format!(
                "skipped {} above the table, the last being {last}",
                counted(plan.head.titles, "line")
            ));
        }
        if !plan.head.units.is_empty() {
            self.note("skipped a row of units under the header");
        }
        plan.decimal = self.options.decimal.or_else(|| plan.evident_decimal(self));
        check::check_plan(self, &plan);
        plan
    }
}

impl Plan {
    fn new(head: Head) -> Self {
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
    pub(super) fn data<'t>(&self, table: &'t Table) -> Vec<Row<'t>> {
        let top = Top::of(table);
        let rows = top.rows.iter().skip(self.head.skipped);
        rows.filter(|row| table.has_schema() || !top.is_prose(row))
            .copied()
            .collect()
    }

    /// The mark of the first number that allows only one.
    fn evident_decimal(&self, table: &Table) -> Option<Decimal> {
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

    pub(super) fn label_column(&self) -> Option<usize> {
        match self.shape {
            Shape::Matrix { label_column } => label_column,
            Shape::List => None,
        }
    }

    pub(super) fn is_free(&self, column: usize) -> bool {
        self.columns.iter().all(|(_, taken)| *taken != column)
            && !self.joined.iter().flatten().any(|part| *part == column)
            && self.cells.binary_search(&column).is_err()
            && self.label_column() != Some(column)
    }

    pub(super) fn free_columns(&self) -> impl Iterator<Item = usize> {
        (0..self.head.width).filter(|&column| self.is_free(column))
    }

    /// Adds a label that is made of these columns, and returns its own.
    fn join(&mut self, parts: Vec<usize>) -> usize {
        self.joined.push(parts);
        self.head.width + self.joined.len() - 1
    }

    /// Blank if it has none.
    pub fn name(&self, column: usize) -> &str {
        self.head.names.get(column).map_or("", String::as_str)
    }

    /// What a column's header and the row of units say, or else a title such as "EUR million".
    pub(super) fn unit(&self, table: &Table, column: usize) -> Unit {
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
    pub(super) fn handle(&self, column: usize) -> String {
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
    pub(super) fn shown(&self, column: usize) -> String {
        match self.name(column) {
            _ if column >= self.head.width => quoted(&self.handle(column)),
            "" => format!("column {}", column + 1),
            name => quoted(name),
        }
    }

    /// By its exact name, else by a name that differs in case, punctuation or a remark after it, else by number.
    pub(super) fn column_called(&self, name: &str) -> Option<usize> {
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
    pub(super) fn summary(&self) -> String {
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
