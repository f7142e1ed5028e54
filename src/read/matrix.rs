//! A labelled square matrix.

use std::collections::{HashMap, HashSet};

use super::cell::{is_missing, is_number, is_total, loose_form};
use super::{FlowSink, Flows, Layout, Table, Years};
use crate::failure::{Result, counted, quoted};

pub(super) struct Matrix {
    header: usize,
    /// The column of the rows' labels.
    labels: usize,
}

impl Matrix {
    /// A header whose labels come again down one column, beside numbers.
    pub fn find(table: &Table) -> Option<Self> {
        let (rows, width) = (table.top(), table.usual_width());
        let header =
            rows.iter().position(|row| row.filled() > 1 && row.len() + 1 >= width && 2 * row.filled() >= width)?;
        let body = &rows[header + 1..];
        let names: HashSet<String> = rows[header].iter().filter(|name| !name.is_empty()).map(loose_form).collect();
        let first_used = (0..width).find(|&column| body.iter().any(|row| !row.get(column).is_empty()))?;
        // Parquet from pandas has the labels last.
        let labels = rows[header].iter().position(str::is_empty).filter(|_| table.has_schema()).unwrap_or(first_used);
        let corner = if rows[header].len() < width { "" } else { rows[header].get(labels) };

        let values = || {
            body.iter()
                .flat_map(|row| row.iter().enumerate().filter(|cell| cell.0 != labels).map(|cell| cell.1))
                .take(10_000)
        };
        let numeric = 4 * values().filter(|cell| is_number(cell) || is_missing(cell)).count() > 3 * values().count();
        let repeated: HashSet<&str> = body
            .iter()
            .map(|row| row.get(labels))
            .filter(|label| *label != corner && names.contains(&loose_form(label)))
            .collect();
        let labelled = 2 * repeated.len() > body.len() && !is_number(corner);
        // Square under a blank corner, it is meant as a matrix even if the labels do not match; reading will say so.
        let square = corner.is_empty() && width > 4 && body.len() + 1 == width;
        (numeric && (labelled || square)).then_some(Self { header, labels })
    }

    fn row_labels(&self, table: &Table, layout: &Layout) -> Result<HashSet<String>> {
        let (notes, mut labels) = (table.note_count(), HashSet::new());
        table.for_each_row(layout, layout.width - 1, |row| {
            labels.insert(table.label(row, self.labels, "row's label")?.to_owned());
            Ok(())
        })?;
        table.forget_notes_after(notes);
        Ok(labels)
    }

    pub fn read(&self, table: &Table, years: Years) -> Result<Flows> {
        let Years::Fixed(year) = years else {
            return Err(table.error("a matrix holds no year; put `{year}` in `source:`, or give `year:`"));
        };
        let mut layout = table.layout_from(Some(self.header), self.header + 1);
        let header = table.top()[self.header];
        if header.len() + 1 == table.usual_width() && layout.width == header.len() {
            layout.width += 1;
        }
        let offset = layout.width - header.len();
        let mut targets = Vec::new();
        for column in
            (offset..layout.width).filter(|&column| column != self.labels && !header.get(column - offset).is_empty())
        {
            targets.push((column, table.label(header, column - offset, "column's label")?));
        }
        let unlabelled: Vec<usize> = (0..layout.width)
            .filter(|&column| {
                column != self.labels && targets.binary_search_by_key(&column, |target| target.0).is_err()
            })
            .collect();
        let sources = self.row_labels(table, &layout)?;
        spell_as_rows(table, &mut targets, &sources);
        let mut columns = HashSet::new();
        if let Some((_, repeat)) = targets.iter().find(|(_, label)| !columns.insert(*label)) {
            return Err(table.error_at(
                header.line,
                format!("two columns are labelled {}; merge them, or rename one", quoted(repeat)),
            ));
        }
        let cure = "a matrix needs the same labels on both sides";
        table.with_numbers(|numbers| {
            let (mut sink, mut lines) = (FlowSink::new(table, numbers), HashMap::new());
            table.for_each_row(&layout, layout.width - 1, |row| {
                let source = table.label(row, self.labels, "row's label")?;
                if !columns.contains(source) && !is_total(source) {
                    return Err(table.error_at(row.line, format!("no column is labelled {}; {cure}", quoted(source))));
                }
                if let Some(first) = lines.insert(source.to_owned(), row.line) {
                    return Err(table.error_at(
                        row.line,
                        format!(
                            "{} already stands in {}; merge the rows, or rename one",
                            quoted(source),
                            table.place(first)
                        ),
                    ));
                }
                if let Some(column) = unlabelled.iter().find(|&&column| !row.get(column).is_empty()) {
                    return Err(
                        table.error_at(row.line, format!("column {} has a value and no label; {cure}", column + 1))
                    );
                }
                let mut cells =
                    targets.iter().filter(|(column, target)| *target != source || !is_missing(row.get(*column)));
                cells.try_for_each(|&(column, target)| sink.add_cell(year, [source, target], row, column))
            })?;
            match targets.iter().find(|(_, label)| !lines.contains_key(*label) && !is_total(label)) {
                Some((_, label)) => {
                    Err(table.error_at(header.line, format!("no row is labelled {}; {cure}", quoted(label))))
                }
                None => sink.finish(),
            }
        })
    }
}

/// Gives a column that no row names the label of the one row that nearly does, as R's `United.States` needs.
fn spell_as_rows<'a>(table: &Table, targets: &mut [(usize, &'a str)], sources: &'a HashSet<String>) {
    let named: HashSet<&str> = targets.iter().map(|target| target.1).collect();
    let mut unmatched: HashMap<String, Vec<&str>> = HashMap::new();
    for source in sources.iter().filter(|source| !named.contains(source.as_str())) {
        unmatched.entry(loose_form(source)).or_default().push(source);
    }
    let mut changes = Vec::new();
    for (_, label) in targets.iter_mut().filter(|target| !sources.contains(target.1)) {
        if let Some(&[source]) = unmatched.get(&loose_form(label)).map(Vec::as_slice) {
            changes.push([std::mem::replace(label, source), source]);
        }
    }
    if let Some([column, row]) = changes.first().map(|change| change.map(quoted)) {
        table.note(format!(
            "took {} as the rows spell them, such as {column} for {row}",
            counted(changes.len(), "column label")
        ));
    }
}
