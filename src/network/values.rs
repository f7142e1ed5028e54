//! Numbers under named columns.

/// A table of numbers with a row for each node, bank or scenario. NaN stands for an empty value.
#[derive(Debug, Clone, Default)]
pub(crate) struct Values {
    names: Vec<&'static str>,
    /// Row by row.
    cells: Vec<f64>,
}

impl Values {
    pub fn new(names: impl Into<Vec<&'static str>>, cells: Vec<f64>) -> Self {
        Self {
            names: names.into(),
            cells,
        }
    }

    pub fn empty(names: impl Into<Vec<&'static str>>, rows: usize) -> Self {
        let names = names.into();
        Self {
            cells: vec![f64::NAN; names.len() * rows],
            names,
        }
    }

    pub fn names(&self) -> &[&'static str] {
        &self.names
    }

    pub fn cells(&self) -> &[f64] {
        &self.cells
    }

    pub fn rows(&self) -> usize {
        self.cells.len() / self.names.len().max(1)
    }

    pub fn part(&self, rows: std::ops::Range<usize>) -> Self {
        let width = self.names.len();
        Self::new(
            self.names(),
            self.cells[rows.start * width..rows.end * width].to_vec(),
        )
    }

    pub fn at(&self, name: &str, row: usize) -> f64 {
        let column = self.column(name);
        column.cells[row * column.step]
    }

    /// Names come from the code alone, so one that does not exist is a fault there, and stops the program.
    pub fn column(&self, name: &str) -> Strided<'_> {
        let Some(column) = self.find(name) else {
            panic!("there is no column `{name}` among {:?}", self.names);
        };
        column
    }

    pub fn find(&self, name: &str) -> Option<Strided<'_>> {
        let start = self.names.iter().position(|own| *own == name)?;
        Some(Strided {
            cells: self.cells.get(start..).unwrap_or_default(),
            step: self.names.len(),
        })
    }
}

/// One column of [`Values`]: every `step`-th of `cells`.
#[derive(Clone, Copy)]
pub(crate) struct Strided<'a> {
    pub cells: &'a [f64],
    pub step: usize,
}

impl Iterator for Strided<'_> {
    type Item = f64;

    fn next(&mut self) -> Option<f64> {
        let value = *self.cells.first()?;
        self.cells = self.cells.get(self.step..).unwrap_or_default();
        Some(value)
    }

    fn size_hint(&self) -> (usize, Option<usize>) {
        let left = self.cells.len().div_ceil(self.step);
        (left, Some(left))
    }
}
