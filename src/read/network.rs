//! A network: a list of links, or a matrix.

use super::direction::{Backwards, doubt_ends, doubt_rows};
use super::flows::{FlowSink, Flows, Halves, Variation};
use super::layout::{Layout, Shape, Shapes};
use super::matrix;
use super::role::{DATE, SOURCE, TARGET, WEIGHT, YEAR, end_roles, normalised};
use super::row::Row;
use super::table::Table;
use super::years::Years;
use crate::failure::Result;

pub(crate) fn read_network(table: &Table, years: Years) -> Result<Flows> {
    read_as(table, &network_layout(table)?, years)
}

pub(super) fn network_layout(table: &Table) -> Result<Layout> {
    let [source, target] = end_roles(table.options);
    if table.options.count_rows {
        return table.layout(&[source, target, YEAR, DATE]);
    }
    table.layout_among(Shapes::ListOrMatrix, &[source, target, WEIGHT, YEAR, DATE])
}

pub(super) fn read_as(table: &Table, layout: &Layout, years: Years) -> Result<Flows> {
    let Shape::Matrix { label_column } = layout.shape else {
        doubt_ends(table, layout);
        return read_list(table, layout, years);
    };
    let Years::Fixed(year) = years else {
        return Err(
            table.error("a matrix holds no year; put `{year}` in `source:`, or give `year:`")
        );
    };
    doubt_rows(table, layout, label_column);
    matrix::read(table, layout, label_column, year)
}

/// Tells a link without direction, by its format or by a column such as Gephi's `Type`.
pub(super) struct TwoWay {
    column: Option<usize>,
}

impl TwoWay {
    pub fn new(layout: &Layout) -> Self {
        Self {
            column: layout
                .free_columns()
                .find(|&column| normalised(layout.name(column)) == "type"),
        }
    }

    #[inline]
    pub fn is(&self, row: Row) -> bool {
        row.is_two_way
            || self
                .column
                .is_some_and(|column| row.get(column).eq_ignore_ascii_case("undirected"))
    }
}

fn read_list(table: &Table, layout: &Layout, years: Years) -> Result<Flows> {
    let source = layout.column(&SOURCE);
    let target = layout.column(&TARGET);
    let weight = layout.find(&WEIGHT);
    let two_way = TwoWay::new(layout);
    table.with_numbers(|numbers| {
        let mut sink = FlowSink::new(table, numbers);
        let mut years = years.reader(table, layout)?;
        let mut variation = Variation::of_links(table, layout);
        let mut halves = Halves::new(layout);
        let mut backwards = Backwards::new(table, layout);
        table.for_each_row(layout, weight.unwrap_or(target), |row| {
            if let Some(weight) = weight
                && sink.take_if_grand_total(row, [source, target], weight)?
            {
                return Ok(());
            }
            let ends = sink.number([
                table.label(row, source, "source")?,
                table.label(row, target, "target")?,
            ]);
            let year = years.year(row)?;
            variation.watch(row, year, ends);
            halves.watch(row, year, ends);
            backwards.watch(row, layout);
            sink.is_two_way = two_way.is(row);
            match weight {
                Some(weight) => sink.add_cell(year, ends, row, weight)?,
                None => sink.add(year, ends, Some(1.0), row.line),
            }
            Ok(())
        })?;
        if years.has_warned() {
            variation.forget_time();
        }
        for problem in variation
            .problems(table, layout)
            .into_iter()
            .chain(halves.problem(table, layout))
        {
            table.warn(problem);
        }
        backwards.tell(table, layout);
        sink.finish()
    })
}
