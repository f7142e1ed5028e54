//! A network file: a list of edges, or a labelled square matrix.

use super::matrix::Matrix;
use super::{DATE, FlowSink, Flows, Role, Table, YEAR, Years};
use crate::failure::Result;

pub(crate) const SOURCE: Role = Role {
    name: "source",
    chosen: |columns| &columns.source,
    headers: &["source", "from lender exporter origin src payer sender creditor reporter node1"],
    required: true,
    is_label: true,
};
pub(crate) const TARGET: Role = Role {
    name: "target",
    chosen: |columns| &columns.target,
    headers: &["target", "to borrower importer destination dest dst payee beneficiary receiver debtor partner node2"],
    required: true,
    is_label: true,
};
pub(crate) const WEIGHT: Role = Role {
    name: "weight",
    chosen: |columns| &columns.weight,
    headers: &["weight weights", "amount value count total volume flow exposure"],
    required: true,
    is_label: false,
};

pub(crate) fn read_network(table: &Table, years: Years) -> Result<Flows> {
    let roles = [SOURCE, TARGET, WEIGHT, YEAR, DATE];
    let columns = &table.options.columns;
    let listed = table.named_header(&roles).is_some() || columns.source.is_some() || columns.weight.is_some();
    if let Some(matrix) = if listed { None } else { Matrix::find(table) } {
        return matrix.read(table, years);
    }
    let layout = table.layout(&roles)?;
    let [source, target, weight] = [0, 1, 2].map(|role| layout.column(role));
    table.with_numbers(|numbers| {
        let (mut sink, mut years) = (FlowSink::new(table, numbers), years.reader(table, &layout)?);
        table.for_each_row(&layout, weight, |row| {
            if sink.take_if_grand_total(row, [source, target], weight)? {
                return Ok(());
            }
            let ends = [table.label(row, source, "source")?, table.label(row, target, "target")?];
            sink.add_cell(years.year(row)?, ends, row, weight)
        })?;
        sink.finish()
    })
}
