//! Named columns of one length.

use crate::network::Labels;

/// A column's values. A missing one is blank, or NaN.
#[derive(Clone)]
pub enum Cells {
    Texts(Labels),
    Integers(Vec<i64>),
    Numbers(Vec<f64>),
    Flags(Vec<bool>),
}

impl Cells {
    pub(crate) fn len(&self) -> usize {
        match self {
            Self::Texts(texts) => texts.len(),
            Self::Integers(integers) => integers.len(),
            Self::Numbers(numbers) => numbers.len(),
            Self::Flags(flags) => flags.len(),
        }
    }

    fn append(&mut self, more: &Self) {
        match (self, more) {
            (Self::Texts(own), Self::Texts(more)) => more.iter().for_each(|text| own.push(text)),
            (Self::Integers(own), Self::Integers(more)) => own.extend(more),
            (Self::Numbers(own), Self::Numbers(more)) => own.extend(more),
            (Self::Flags(own), Self::Flags(more)) => own.extend(more),
            _ => unreachable!("a column has one type"),
        }
    }
}

#[derive(Clone, Default)]
pub struct Table {
    /// Its file's name, without the ending.
    pub name: String,
    pub columns: Vec<(String, Cells)>,
}

impl Table {
    pub(crate) fn rows(&self) -> usize {
        self.columns.first().map_or(0, |(_, cells)| cells.len())
    }

    pub(crate) fn header(&self) -> Vec<&str> {
        self.columns.iter().map(|(name, _)| name.as_str()).collect()
    }

    pub(crate) fn add(&mut self, name: &str, cells: Cells) {
        self.columns.push((name.to_owned(), cells));
    }

    pub(crate) fn add_texts(
        &mut self,
        name: &str,
        texts: impl IntoIterator<Item = impl AsRef<str>>,
    ) {
        self.add(name, Cells::Texts(texts.into_iter().collect()));
    }

    pub(crate) fn add_numbers(&mut self, name: &str, numbers: impl IntoIterator<Item = f64>) {
        self.add(name, Cells::Numbers(numbers.into_iter().collect()));
    }

    /// Names come from the code alone, so one that does not exist is a fault there, and stops the program.
    pub(crate) fn place(&self, name: &str) -> usize {
        let place = self.columns.iter().position(|(own, _)| own == name);
        place.unwrap_or_else(|| panic!("`{}` has no column `{name}`", self.name))
    }

    pub(crate) fn take(&mut self, name: &str) -> (String, Cells) {
        self.columns.remove(self.place(name))
    }

    pub(crate) fn without(mut self, names: &[&str]) -> Self {
        for name in names {
            self.take(name);
        }
        self
    }

    /// Adds the rows of a table with the same columns.
    pub(crate) fn append(&mut self, more: &Self) {
        for ((_, own), (_, more)) in self.columns.iter_mut().zip(&more.columns) {
            own.append(more);
        }
    }
}
