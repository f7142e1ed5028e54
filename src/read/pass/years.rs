//! The year of each row of a network file.

use std::collections::HashMap;

use crate::feedback::{Result, quoted};
use crate::read::cell::{year_of, year_of_quarter};
use crate::read::header::role::{DATE, Role, YEAR};
use crate::read::plan::{Plan, Shape};
use crate::read::row::Row;
use crate::read::table::Table;

/// Where the year of a file's rows comes from.
#[derive(Clone, Copy)]
pub(crate) enum Years {
    /// The whole file is this year's.
    Fixed(i32),
    FromColumn,
    /// This year, if no column holds one.
    FromColumnOr(i32),
    /// In place of a year, each row gets the place of its period's name in [`Flows::periods`](crate::read::Flows).
    Periods,
}

/// Gives each row of a table its year.
pub(crate) struct YearReader<'a> {
    table: &'a Table<'a>,
    years: Years,
    column: Option<usize>,
    /// Under the header of a year, five digits are no spreadsheet's date.
    is_headed_year: bool,
    /// The last cell read, with its year: most rows repeat it.
    last: Option<(String, i32)>,
    /// Under [`Years::Periods`], the number of each name so far.
    periods: HashMap<String, i32>,
}

impl Years {
    /// Those that a plan needs for it.
    pub fn roles(self) -> &'static [Role] {
        match self {
            Self::FromColumn | Self::FromColumnOr(_) => &[YEAR, DATE],
            Self::Fixed(_) | Self::Periods => &[],
        }
    }

    pub fn reader<'a>(self, table: &'a Table, plan: &Plan) -> Result<YearReader<'a>> {
        let [year, date] = [YEAR, DATE].map(|role| plan.find(&role));
        let column = if DATE.is_chosen(&table.options) {
            date
        } else {
            year.or(date)
        };
        if matches!(self, Self::FromColumn)
            && column.is_none()
            && (plan.cells.is_empty() || plan.shape != Shape::List)
        {
            let setting = table.options.column_setting("year");
            return Err(table.error(format!(
                "no column holds a year or a date; name one with {setting}, put \
                 `{{year}}` in `source:`, or give `year:`"
            )));
        }
        Ok(YearReader {
            table,
            years: self,
            column,
            is_headed_year: column == year,
            last: None,
            periods: HashMap::new(),
        })
    }
}

impl YearReader<'_> {
    pub fn into_periods(self) -> Vec<String> {
        let mut periods: Vec<(String, i32)> = self.periods.into_iter().collect();
        periods.sort_by_key(|(_, number)| *number);
        periods.into_iter().map(|(name, _)| name).collect()
    }

    #[inline(always)]
    pub fn year(&mut self, row: Row) -> Result<i32> {
        let text = match (self.years, self.column) {
            (Years::Fixed(year), _) | (Years::FromColumnOr(year), None) => return Ok(year),
            (_, column) => row.get(column.unwrap_or(usize::MAX)),
        };
        match &self.last {
            Some((last, year)) if last == text => Ok(*year),
            _ => self.year_named(text, row.line),
        }
    }

    pub fn year_named(&mut self, text: &str, line: u64) -> Result<i32> {
        let year = match self.years {
            Years::Periods if text.is_empty() => Err("is no period; fill it in, or remove the row"),
            Years::Periods => {
                let next = self.periods.len() as i32;
                Ok(*self.periods.entry(text.to_owned()).or_insert(next))
            }
            _ => match year_of_quarter(text).filter(|_| self.is_headed_year) {
                Some(year) => Ok(year),
                None => year_of(text, self.table.options.date_format),
            },
        };
        let year = year.map_err(|problem| {
            self.table
                .error_at(line, format!("{} {problem}", quoted(text)))
        })?;
        self.last = Some((text.to_owned(), year));
        Ok(year)
    }
}
