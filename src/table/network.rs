//! A network file: a list of edges, or a labelled square matrix.

use std::collections::{HashMap, HashSet};

use super::cell::{is_missing, is_number, is_total};
use super::{FlowSink, Flows, Layout, Role, Row, Table, year_of};
use crate::failure::{Result, quoted};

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
pub(crate) const YEAR: Role =
    Role { name: "year", chosen: |columns| &columns.year, headers: &["year"], required: false, is_label: false };
pub(crate) const DATE: Role = Role {
    name: "date",
    chosen: |columns| &columns.date,
    headers: &["date", "tradedate"],
    required: false,
    is_label: false,
};

/// Where the year of a file's rows comes from.
#[derive(Clone, Copy)]
pub(crate) enum Years {
    /// The whole file is this year's.
    Fixed(i32),
    FromColumn,
}

/// Gives each row of a table its year.
pub(crate) struct YearReader<'a> {
    table: &'a Table<'a>,
    years: Years,
    column: Option<usize>,
    /// The last cell read, with its year: most rows repeat it.
    last: Option<(String, i32)>,
    warned: bool,
}

impl Years {
    /// For a layout whose last two roles are [`YEAR`] and [`DATE`].
    pub fn reader<'a>(self, table: &'a Table, layout: &Layout) -> Result<YearReader<'a>> {
        let [.., year, date] = layout.columns[..] else { return Err(table.error("it has no columns")) };
        let column = if table.options.columns.date.is_some() { date } else { year.or(date) };
        if matches!(self, Self::FromColumn) && column.is_none() {
            let setting = table.options.column_setting("year");
            return Err(table.error(format!("no column holds a year or a date; name one with {setting}, put `{{year}}` in `source:`, or give `year:`")));
        }
        Ok(YearReader { table, years: self, column, last: None, warned: false })
    }
}

impl YearReader<'_> {
    #[inline]
    pub fn year(&mut self, row: Row) -> Result<i32> {
        let text = self.column.map_or("", |column| row.get(column));
        let known = self.last.as_ref().filter(|(last, _)| last == text).map(|(_, year)| *year);
        let own = known.map_or_else(|| self.parse(text), Ok);
        match self.years {
            Years::Fixed(year) => Ok(year),
            Years::FromColumn => {
                own.map_err(|problem| self.table.error_at(row.line, format!("{} {problem}", quoted(text))))
            }
        }
    }

    fn parse(&mut self, text: &str) -> Result<i32, &'static str> {
        if self.column.is_none() {
            return Err("");
        }
        let year = year_of(text, self.table.options.date_format)?;
        let before = self.last.replace((text.to_owned(), year)).map(|(_, before)| before);
        if let (Some(before), Years::Fixed(_), false) =
            (before.filter(|before| *before != year), self.years, self.warned)
        {
            self.table
                .note(format!("its rows are of several years ({before}, {year}), and all are summed into one network"));
            self.warned = true;
        }
        Ok(year)
    }
}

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
            if (row.get(source).is_empty() || row.get(target).is_empty()) && row.iter().any(is_total) {
                return sink.add_grand_total(row, weight);
            }
            let ends = [table.label(row, source, "source")?, table.label(row, target, "target")?];
            sink.add_cell(years.year(row)?, ends, row, weight)
        })?;
        sink.finish()
    })
}

struct Matrix {
    header: usize,
    /// The column of the rows' labels.
    labels: usize,
}

impl Matrix {
    /// A header whose labels come again down one column, beside numbers.
    fn find(table: &Table) -> Option<Self> {
        let (rows, width) = (table.top(), table.usual_width());
        let header =
            rows.iter().position(|row| row.filled() > 1 && row.len() + 1 >= width && 2 * row.filled() >= width)?;
        let body = &rows[header + 1..];
        let names: HashSet<&str> = rows[header].iter().filter(|name| !name.is_empty()).collect();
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
        let repeated: HashSet<&str> =
            body.iter().map(|row| row.get(labels)).filter(|label| *label != corner && names.contains(label)).collect();
        let labelled = 2 * repeated.len() > body.len() && !is_number(corner);
        // Square under a blank corner, it is meant as a matrix even if the labels do not match; reading will say so.
        let square = corner.is_empty() && width > 4 && body.len() + 1 == width;
        (numeric && (labelled || square)).then_some(Self { header, labels })
    }

    fn read(&self, table: &Table, years: Years) -> Result<Flows> {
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
