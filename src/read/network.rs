//! A network file: a list of links, or a square matrix.

use super::flows::{FlowSink, Flows, Variation};
use super::layout::{Layout, Shape, Shapes};
use super::matrix;
use super::role::{DATE, SOURCE, TARGET, WEIGHT, YEAR};
use super::table::Table;
use super::years::Years;
use crate::failure::Result;

pub(crate) fn read_network(table: &Table, years: Years) -> Result<Flows> {
    let layout = match table.options.count_rows {
        true => table.layout(&[SOURCE, TARGET, YEAR, DATE])?,
        false => table.layout_among(Shapes::ListOrMatrix, &[SOURCE, TARGET, WEIGHT, YEAR, DATE])?,
    };
    match (layout.shape, years) {
        (Shape::Matrix { label_column }, Years::Fixed(year)) => matrix::read(table, &layout, label_column, year),
        (Shape::Matrix { .. }, _) => {
            Err(table.error("a matrix holds no year; put `{year}` in `source:`, or give `year:`"))
        }
        _ => read_list(table, &layout, years),
    }
}

fn read_list(table: &Table, layout: &Layout, years: Years) -> Result<Flows> {
    let (source, target, weight) = (layout.column(&SOURCE), layout.column(&TARGET), layout.find(&WEIGHT));
    table.with_numbers(|numbers| {
        let mut sink = FlowSink::new(table, numbers);
        let mut years = years.reader(table, layout)?;
        let mut variation = Variation::among_free_columns(table, layout);
        table.for_each_row(layout, weight.unwrap_or(target), |row| {
            if let Some(weight) = weight
                && sink.take_if_grand_total(row, [source, target], weight)?
            {
                return Ok(());
            }
            let ends = sink.number([table.label(row, source, "source")?, table.label(row, target, "target")?]);
            let year = years.year(row)?;
            variation.watch(row, year, ends);
            match weight {
                Some(weight) => sink.add_cell(year, ends, row, weight),
                None => {
                    sink.add(year, ends, Some(1.0), row.line);
                    Ok(())
                }
            }
        })?;
        for problem in variation.problems(table, layout) {
            table.warn(problem);
        }
        sink.finish()
    })
}
