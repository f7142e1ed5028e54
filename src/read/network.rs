//! A network file: a list of links, or a square matrix.

use super::flows::{FlowSink, Flows, Variation};
use super::layout::{Layout, Shape, Shapes};
use super::matrix;
use super::role::{DATE, SOURCE, TARGET, WEIGHT, YEAR, has_word};
use super::table::Table;
use super::years::Years;
use crate::failure::Result;

pub(crate) fn read_network(table: &Table, years: Years) -> Result<Flows> {
    let layout = match table.options.count_rows {
        true => table.layout(&[SOURCE, TARGET, YEAR, DATE])?,
        false => table.layout_among(Shapes::ListOrMatrix, &[SOURCE, TARGET, WEIGHT, YEAR, DATE])?,
    };
    if table.options.keeps_direction {
        doubt_direction(table, &layout);
    }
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

/// Links run from source to target, which is not what every list means.
fn doubt_direction(table: &Table, layout: &Layout) {
    if table.declares_no_direction() {
        table.warn("the file says that links have no direction, and lists each once; they were taken as one-way");
    }
    let top = table.preview.rows();
    let is_import = |cell: &str| cell.get(..6).is_some_and(|start| start.eq_ignore_ascii_case("import")) || cell == "M";
    let conditions = &table.options.conditions;
    let has_imports =
        |column: usize| match conditions.iter().find(|kept| kept.column.eq_ignore_ascii_case(layout.name(column))) {
            Some(kept) => is_import(&kept.value),
            None => conditions.is_empty() && layout.data(&top).iter().any(|row| is_import(row.get(column))),
        };
    let mut flows = (0..layout.width).filter(|&column| has_word(layout.name(column), "flow element"));
    if has_word(layout.name(layout.column(&SOURCE)), "reporter geo") && flows.any(has_imports) {
        let setting = table.options.choice_setting("source", &layout.handle(layout.column(&TARGET)));
        table.warn(format!("imports were taken to run from the reporter to its partner; {setting}, and the reporter as the target, turns them round"));
    }
}
