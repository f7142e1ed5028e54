//! The roles of columns, and the headers by which they are known.

use super::network::{SOURCE, TARGET, WEIGHT};
use super::strengths::{DEGREE, NODE, STRENGTH};
use super::{Columns, DATE, ReadOptions, Row, YEAR};

/// What a column can be for.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Its name in flags, keys and messages.
    pub name: &'static str,
    /// The user's choice of column.
    pub chosen: fn(&Columns) -> &Option<String>,
    /// Usual headers, in lower case and without punctuation. Those of an earlier group beat those of a later one.
    pub headers: &'static [&'static str],
    pub required: bool,
    /// Whether it holds labels.
    pub is_label: bool,
}

impl Role {
    /// A column that has to stand under exactly this name.
    pub const fn fixed(header: &'static [&'static str]) -> Self {
        Self { name: header[0], chosen: |_| &None, headers: header, required: true, is_label: false }
    }

    /// How well a header fits: 0 is best.
    pub(super) fn rank(&self, header: &str, options: &ReadOptions) -> Option<usize> {
        let plain = normalised(header);
        match (self.chosen)(&options.columns) {
            Some(chosen) if header == chosen.trim() => Some(0),
            Some(chosen) => (!plain.is_empty() && normalised(chosen) == plain).then_some(1),
            None => {
                // A unit may follow in brackets.
                let bare = normalised(header.split(['(', '[']).next().unwrap_or(header));
                self.headers.iter().position(|group| group.split(' ').any(|usual| usual == bare))
            }
        }
    }
}

fn normalised(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_known(header: &str, options: &ReadOptions) -> bool {
    [NODE, STRENGTH, DEGREE, SOURCE, TARGET, WEIGHT, YEAR, DATE].iter().any(|role| role.rank(header, options).is_some())
}

/// How many of a row's first cells are headers of any role.
pub(super) fn known_names(row: Row, options: &ReadOptions) -> usize {
    row.iter().take(64).filter(|cell| is_known(cell, options)).count()
}
