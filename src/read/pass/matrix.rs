//! A matrix. It has the same labels on both sides, unless the network is two-sided.

use hashbrown::{HashMap, HashSet};

use super::sink::FlowSink;
use super::years::Years;
use crate::feedback::{Result, counted, quoted};
use crate::read::cell::{is_missing, is_number, near_form};
use crate::read::check::{OtherColumns, check_one_sided, refuse_repeated_rows};
use crate::read::contents::Flows;
use crate::read::options::Purpose;
use crate::read::plan::Plan;
use crate::read::row::{Literal, Row};
use crate::read::table::Table;

/// A column of cells.
struct Column {
    place: usize,
    label: String,
    node: u32,
}

struct Matrix<'a, 'n> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    sink: FlowSink<'a, 'n>,
    columns: Vec<Column>,
    /// The columns by their labels as they are compared, and by what programs make of those. The second is `None` where
    /// two share it.
    by_key: HashMap<String, usize>,
    by_near_form: HashMap<String, Option<usize>>,
    /// The rows so far, by their year and node.
    rows: HashSet<(i32, u32)>,
    /// The labels of those that no column has, and of those that stand twice.
    without_column: Vec<String>,
    repeated: Vec<String>,
    first_mark: Option<String>,
}

pub(crate) fn read_matrix(table: &Table, plan: &Plan, years: Years) -> Result<Flows> {
    let mut years = years.reader(table, plan)?;
    let mut others = OtherColumns::new(plan);
    let mut count = 0;
    let mut flows = table.with_numbers(plan.decimal, |numbers| {
        let mut matrix = Matrix::new(table, plan, FlowSink::new(table, plan, numbers, false))?;
        table.for_each_row(plan, |row| {
            count += 1;
            others.watch(row);
            let label = match (
                plan.label_column(),
                plan.head.line,
                matrix.columns.get(count - 1),
            ) {
                (Some(column), ..) => table.label(row, column, "row's label")?.to_owned(),
                (None, Some(_), Some(column)) => column.label.clone(),
                (None, ..) => count.to_string(),
            };
            matrix.read_row(row, &label, years.year(row)?)
        })?;
        others.check_units(table, plan);
        matrix.finish(count)
    })?;
    flows.periods = years.into_periods();
    if plan.head.line.is_none() {
        let columns = plan.cells.len();
        flows.size = Some(if plan.is_turned {
            [columns, count]
        } else {
            [count, columns]
        });
    }
    Ok(flows)
}

impl<'a, 'n> Matrix<'a, 'n> {
    fn new(table: &'a Table, plan: &'a Plan, mut sink: FlowSink<'a, 'n>) -> Result<Self> {
        let mut columns = Vec::new();
        let mut by_key = HashMap::new();
        let mut by_near_form = HashMap::new();
        for &place in &plan.cells {
            let label = plan.head.line.map_or((place + 1).to_string(), |_| {
                table.unguarded(plan.name(place)).to_owned()
            });
            if by_key
                .insert(table.options.labels.key(&label).into_owned(), columns.len())
                .is_some()
                && !table.excludes(&label)
            {
                let cure = format!(
                    "merge them, rename one, or tell spellings apart with {}",
                    table.options.setting("labels", "exact")
                );
                return Err(table.error(format!(
                    "two columns are labelled {}; {cure}",
                    quoted(&label)
                )));
            }
            by_near_form
                .entry(near_form(&label))
                .and_modify(|column| *column = None)
                .or_insert(Some(columns.len()));
            columns.push(Column {
                place,
                node: sink.number(&label, 1),
                label,
            });
        }
        Ok(Self {
            table,
            plan,
            sink,
            columns,
            by_key,
            by_near_form,
            rows: HashSet::new(),
            without_column: Vec::new(),
            repeated: Vec::new(),
            first_mark: None,
        })
    }

    /// That of its own column, if it has one. The row's spelling is the truer, as R's `United.States` shows.
    fn node_of(&mut self, label: &str) -> u32 {
        if self.table.options.task.is_two_sided {
            return self.sink.number(label, 0);
        }
        let exact = self
            .by_key
            .get(self.table.options.labels.key(label).as_ref())
            .copied();
        let Some(column) = exact.or_else(|| *self.by_near_form.get(&near_form(label))?) else {
            self.without_column.push(label.to_owned());
            return self.sink.number(label, 0);
        };
        let column = &self.columns[column];
        if column.label != label {
            self.sink.respell(column.node, label);
        }
        column.node
    }

    fn read_row(&mut self, row: Row, label: &str, year: i32) -> Result<()> {
        let options = &self.table.options;
        let source = self.node_of(label);
        if !self.rows.insert((year, source))
            && options.repeats.is_none()
            && !self.table.excludes(label)
        {
            self.repeated.push(label.to_owned());
            return Ok(());
        }
        let keeps_zeros = self.sink.keeps_zeros;
        for column in &self.columns {
            let cell = row.get(column.place);
            // Most cells are 0, which says nothing of their pairs. Nor does a blank or a dash.
            let is_zero =
                cell == "0" && !keeps_zeros && row.literal(column.place) != Literal::Placeholder;
            let is_unknown = options.task.purpose == Purpose::Known && is_missing(cell);
            if is_zero || is_unknown || matches!(cell, "" | "-" | "–" | "—") {
                continue;
            }
            if column.node == source && !options.keeps_loops() && !is_amount(cell) {
                self.first_mark.get_or_insert_with(|| quoted(cell));
            } else {
                self.sink
                    .add_cell(year, [source, column.node], row, column.place)?;
            }
        }
        Ok(())
    }

    fn finish(self, rows: usize) -> Result<Flows> {
        let Self { table, plan, .. } = self;
        if let Some(mark) = &self.first_mark {
            table.note(format!("ignored the marks on the diagonal, such as {mark}"));
        }
        if let (Some(column), [_, ..]) = (plan.label_column(), &self.repeated[..]) {
            refuse_repeated_rows(table, plan, column, &self.repeated)?;
        }
        if plan.label_column().is_none()
            && rows != self.columns.len()
            && !table.options.task.is_two_sided
        {
            return Err(table.error(format!(
                "it has {} for {}; label the rows",
                counted(rows, "row"),
                counted(self.columns.len(), "column")
            )));
        }
        let in_rows: HashSet<u32> = self.rows.iter().map(|(_, node)| *node).collect();
        let without_row = self
            .columns
            .into_iter()
            .filter(|column| !in_rows.contains(&column.node));
        let without_row: Vec<String> = without_row.map(|column| column.label).collect();
        let flows = self.sink.finish()?;
        if !table.options.task.is_two_sided {
            check_one_sided(table, plan, &flows, &self.without_column, &without_row);
        }
        Ok(flows)
    }
}

/// Whether a cell of the diagonal is a self-loop. Anything else there only marks the place.
fn is_amount(cell: &str) -> bool {
    is_number(cell) && !cell.starts_with(['-', '−']) && !cell.parse().is_ok_and(f64::is_infinite)
}
