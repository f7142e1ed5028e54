//! The year of each row of a network file.

use super::{Layout, Role, Row, Table, year_of};
use crate::failure::{Result, quoted};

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
            let cure = format!("name one with {setting}, put `{{year}}` in `source:`, or give `year:`");
            return Err(table.error(format!("no column holds a year or a date; {cure}")));
        }
        Ok(YearReader { table, years: self, column, last: None, warned: false })
    }
}

impl YearReader<'_> {
    #[inline]
    pub fn year(&mut self, row: Row) -> Result<i32> {
        let text = self.column.map_or("", |column| row.get(column));
        let known = self.last.as_ref().filter(|(last, _)| last.bytes().eq(text.bytes())).map(|(_, year)| *year);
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
