//! Where a table starts: below any titles, with or without a header.

use super::publishers::Publisher;
use super::role::{NODE, SOURCE, bare_name, is_known, known_names};
use super::top::{Top, counts_columns, counts_rows, has_amount, holds_numbers, holds_only_text};
use crate::read::cell::{is_error_value, is_missing, is_number, is_period_header, is_year, words};
use crate::read::choices::Delimiter;
use crate::read::row::{Literal, Row};

/// A title may have numbers, as `Banks:,12` has. This many such rows may stand over a header that we know.
const MOST_TITLES: usize = 10;

#[derive(Clone, Default)]
pub(crate) struct Head {
    /// A name for each column, or none at all.
    pub names: Vec<String>,
    pub line: Option<u64>,
    pub width: usize,
    /// The rows above the header that are not blank, and all those above the data.
    pub titles: usize,
    pub skipped: usize,
    /// The row of units under the header, if there is one.
    pub units: Vec<String>,
    /// Whether the first row of data could as well be a header.
    pub is_in_doubt: bool,
    pub publisher: Option<&'static Publisher>,
}

/// What a row without amounts is, above the rows that have some.
enum Upper {
    Title,
    Header,
    Data,
    Either,
}

fn find(top: &Top) -> Head {
    let rows = &top.rows;
    let is_data = |row: &Row| {
        top.is_wide(row) && row.len() >= top.width && has_amount(row) && !counts_columns(row)
    };
    let data = rows.iter().position(is_data);
    if let Some(header) = by_names(top, data.map_or(rows.len(), |first| first + MOST_TITLES)) {
        return Head::under(top, Some(header), header + 1);
    }
    let mut first = data
        .or(rows
            .iter()
            .position(|row| top.is_wide(row))
            .map(|wide| wide + 1))
        .unwrap_or(0);
    let mut is_in_doubt = false;
    while first > 0 {
        match upper(top, first - 1) {
            // Of `Totals by bank, 2020` over `Land,2019`, either may be the header.
            Upper::Header if is_in_doubt && is_dated_title(&rows[first - 1]) => break,
            Upper::Header => return Head::under(top, Some(first - 1), first),
            Upper::Title => break,
            kind => is_in_doubt = matches!(kind, Upper::Either),
        }
        first -= 1;
    }
    Head {
        is_in_doubt,
        ..Head::under(top, None, first)
    }
}

/// The row with the most headers that we know, if that is two or more; or the last of several such in a row.
fn by_names(top: &Top, end: usize) -> Option<usize> {
    let could_be_header =
        |row: &Row| !has_amount(row) && (row.len() == top.width || !row.starts_like_comment());
    let known = |row: &Row| {
        if could_be_header(row) {
            known_names(*row, top.options)
        } else {
            0
        }
    };
    let counts: Vec<usize> = top.rows.iter().take(end).map(known).collect();
    let most = counts.iter().copied().max().filter(|&most| most > 1)?;
    let first = counts.iter().position(|&count| count == most)?;
    Some(
        first
            + counts[first + 1..]
                .iter()
                .take_while(|&&count| count == most)
                .count(),
    )
}

fn upper(top: &Top, index: usize) -> Upper {
    let row = &top.rows[index];
    let below = &top.rows[index + 1..];
    let lacks_its_amount = top.width == 2 && row.len() == 2 && !top.is_prose(row);
    if is_row_of_units(row) && index > 0 && top.is_wide(&top.rows[index - 1]) {
        return Upper::Data;
    }
    if !(top.is_wide(row) || lacks_its_amount) || row.filled() > top.width {
        return Upper::Title;
    }
    if counts_columns(row) {
        let has_text_below = (0..row.len()).any(|column| holds_only_text(below, column));
        return match top.form.delimiter() {
            _ if row.get(0).is_empty() || has_text_below => Upper::Header,
            Some(Delimiter::Space) => Upper::Data,
            _ => Upper::Either,
        };
    }
    let recurs = |label: &str| {
        !is_number(label)
            && !is_missing(label)
            && below.iter().any(|row| row.iter().any(|cell| cell == label))
    };
    let years: Vec<i32> = row
        .iter()
        .filter(|cell| is_year(cell))
        .flat_map(str::parse)
        .collect();
    let is_series = years.len() > 1
        && years
            .array_windows()
            .all(|[one, next]| one.abs_diff(*next) == 1);
    if known_names(*row, top.options) > 0 && row.filled() > usize::from(top.width > 1) || is_series
    {
        return Upper::Header;
    }
    let last_amounts = (0..top.width).rfind(|&column| holds_numbers(below, column));
    match last_amounts.map(|column| row.get((column + row.len()).saturating_sub(top.width))) {
        // A row of data whose amount is missing or mistyped must not pass for a header.
        Some(amount) if years.is_empty() => {
            if is_missing(amount) || is_mistyped(amount) {
                Upper::Data
            } else {
                Upper::Header
            }
        }
        _ if row.iter().any(recurs) || row.iter().all(is_number) => Upper::Data,
        _ if !years.is_empty() && has_words_of_a_header(top, row, below) => Upper::Header,
        _ => Upper::Either,
    }
}

/// Such as `iso_o`, `Bank name` or `Totals by bank`, unless the rows below start alike, as they do under `Bank D`.
fn has_words_of_a_header(top: &Top, row: &Row, below: &[Row]) -> bool {
    let is_header_word = |word: &String| {
        is_known(word, top.options) || ["o", "d", "totals", "by"].contains(&word.as_str())
    };
    row.iter().enumerate().any(|(column, cell)| {
        let own = words(cell);
        let is_shared = below
            .iter()
            .any(|other| words(other.get(column)).first() == own.first());
        own.len() > 1 && own.iter().all(is_header_word) && !is_shared
    })
}

/// Such as `12O`, `about 120` or `#DIV/0!`.
fn is_mistyped(amount: &str) -> bool {
    let last = amount.rsplit(' ').next().unwrap_or(amount);
    (amount.starts_with(char::is_numeric) && !is_period_header(amount))
        || (last.len() > 2 && is_number(last) && !is_year(last) && !last.ends_with("000"))
        || is_error_value(amount)
}

fn is_dated_title(row: &Row) -> bool {
    row.get(0).split_whitespace().count() > 2 && row.iter().any(is_year)
}

fn is_row_of_units(row: &Row) -> bool {
    let is_unlabelled = ["", "unit", "units"].contains(&bare_name(row.get(0)).as_str());
    is_unlabelled && !row.iter().any(is_number) && !row.iter().skip(1).all(is_missing)
}

impl Head {
    /// As a list has it.
    pub(in crate::read) fn of(top: &Top) -> Self {
        if top.form.has_schema() {
            Self::under(top, Some(0), 1)
        } else {
            find(top).with_row_names(top)
        }
    }

    /// With its header and its first data in these rows.
    pub(in crate::read) fn under(top: &Top, header: Option<usize>, first: usize) -> Self {
        let cells_of = |row: &Row| row.iter().map(String::from).collect::<Vec<_>>();
        let names = header.map_or_else(Vec::new, |index| cells_of(&top.rows[index]));
        let line = header.map(|index| top.rows[index].line);
        let has_amounts = top.rows.iter().skip(first).any(has_amount);
        // A format with a schema has its names in line 0, and nothing but data below.
        let units = top
            .rows
            .get(first)
            .filter(|row| line > Some(0) && has_amounts && is_row_of_units(row));
        Self {
            width: header.map_or(top.width, |index| top.rows[index].len()),
            line,
            titles: header.unwrap_or(first),
            skipped: first + usize::from(units.is_some()),
            units: units.map_or_else(Vec::new, cells_of),
            is_in_doubt: false,
            publisher: Publisher::of(&names),
            names,
        }
    }

    /// R writes no name over its row names, so every row is one longer than the header.
    fn with_row_names(mut self, top: &Top) -> Self {
        let rows = &top.rows[self.skipped.min(top.rows.len())..];
        let are_longer = rows.iter().all(|row| row.len() == self.width + 1)
            && rows.iter().any(|row| row.filled() > self.width);
        let Some(first_name) = self
            .names
            .first()
            .filter(|_| are_longer && top.form.delimiter().is_some())
        else {
            return self;
        };
        let are_quoted =
            rows.iter().all(|row| row.literal(0) == Literal::Quoted) && holds_numbers(rows, 0);
        let are_row_numbers = counts_rows(rows, 0) && !holds_numbers(rows, 1);
        let heads_labels = [NODE, SOURCE]
            .iter()
            .any(|role| role.usual_rank(first_name).is_some());
        let are_labels = holds_only_text(rows, 0) && holds_numbers(rows, 1) && !heads_labels;
        if are_quoted || are_row_numbers || are_labels {
            self.names.insert(0, String::new());
            self.width += 1;
        }
        self
    }
}
