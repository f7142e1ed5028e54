//! A result as named cells, for whoever writes it out.

/// One value of a result table.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Cell {
    /// A name.
    Text(String),
    /// NaN stands for an empty value.
    Number(f64),
    /// A whole number.
    Count(u64),
    /// Yes or no.
    Flag(bool),
}

/// The cells of one row, each with the name of its column.
pub type Row = Vec<(&'static str, Cell)>;

impl Cell {
    pub(crate) fn text(text: impl ToString) -> Self {
        Self::Text(text.to_string())
    }

    pub(crate) fn count(count: usize) -> Self {
        Self::Count(count as u64)
    }

    pub(super) fn optional(number: Option<f64>) -> Self {
        Self::Number(number.unwrap_or(f64::NAN))
    }

    /// A score that is 0 but for the solver's tolerance is 0.
    pub(super) fn score(value: f64) -> Self {
        Self::Number(if value.abs() < 1e-9 { 0.0 } else { value })
    }
}

/// A whole table, as it is written.
pub struct Table {
    pub name: String,
    pub header: Vec<String>,
    pub rows: Vec<Vec<Cell>>,
}

impl Table {
    /// All rows have the same columns.
    pub fn new(name: &str, rows: Vec<Row>) -> Self {
        let names = rows.iter().take(1).flatten();
        let cells = |row: Row| row.into_iter().map(|(_, cell)| cell).collect();
        Self {
            name: name.to_owned(),
            header: names.map(|(name, _)| name.to_string()).collect(),
            rows: rows.into_iter().map(cells).collect(),
        }
    }
}
