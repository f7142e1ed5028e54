//! Signs that links run the other way than they were read: in the headers, and in the rows that are kept.

use super::layout::Layout;
use super::role::{SOURCE, TARGET, WEIGHT, has_word, words};
use super::row::Row;
use super::table::Table;
use crate::failure::quoted;

const SOURCE_WORDS: &str = "source sources lender lenders lending creditor creditors exporter exporters exporting \
    origin origins orig payer payers sender senders supplier suppliers seller sellers";
const TARGET_WORDS: &str = "target targets borrower borrowers borrowing debtor debtors obligor obligors importer \
    importers importing destination destinations dest payee payees receiver receivers recipient recipients buyer buyers";
const ROW_WORDS: &str = "row rows down";
const COLUMN_WORDS: &str = "column columns across";
/// In the header of the side that reports, whether what it reports comes in or goes out.
const REPORTER_WORDS: &str = "reporter reporting rep ref reference geo declarant area country";
const PARTNER_WORDS: &str = "partner counterpart counterparty cp";
/// In the header of a column that says which way a reporter's flow runs.
const FLOW_WORDS: &str =
    "flow flowcode flowdesc element position direction entry indicator trade indic type";

const INWARD_WORDS: &str = "import imports imp reimport reimports liability liabilities inward";
/// Comtrade's and SDMX's codes, the BIS's liabilities, and FAOSTAT's elements of imports.
const INWARD_CODES: [&str; 10] = [
    "M", "RM", "FM", "MIP", "L", "5607", "5608", "5609", "5610", "5622",
];
const OUTWARD_WORDS: &str = "export exports exp claims assets outward";
const OUTWARD_CODES: [&str; 6] = ["X", "RX", "DX", "C", "5910", "5922"];

#[derive(Clone, Copy, PartialEq)]
enum End {
    Source,
    Target,
}

/// The end that a header's words speak of first.
fn end_named(header: &str) -> Option<End> {
    for (place, word) in words(header).iter().enumerate() {
        if has_word(word, SOURCE_WORDS) || (place == 0 && word == "from") {
            return Some(End::Source);
        }
        if has_word(word, TARGET_WORDS) || (place == 0 && word == "to") {
            return Some(End::Target);
        }
    }
    None
}

fn is_in_question(table: &Table) -> bool {
    table.options.keeps_direction() && !table.options.reverse
}

fn warn_of_reversal(table: &Table, doubt: &str) {
    table.warn(format!(
        "{doubt}; if links run the other way, give {}",
        table.options.switch("reverse")
    ));
}

/// For a list whose ends went by position.
pub(super) fn doubt_ends(table: &Table, layout: &Layout) {
    if !is_in_question(table) || SOURCE.is_chosen(table.options) {
        return;
    }
    let source = layout.column(&SOURCE);
    let target = layout.column(&TARGET);
    if end_named(layout.name(source)) == Some(End::Target)
        || end_named(layout.name(target)) == Some(End::Source)
    {
        warn_of_reversal(
            table,
            &format!(
                "links were read from {} to {}",
                layout.shown(source),
                layout.shown(target)
            ),
        );
    }
}

/// A matrix says what its rows are in its corner, or in a title.
pub(super) fn doubt_rows(table: &Table, layout: &Layout, label_column: Option<usize>) {
    if !is_in_question(table) {
        return;
    }
    let corner = label_column.map_or("", |column| layout.name(column));
    let top = table.preview.rows();
    let mut titles = top.iter().take(layout.skipped).flat_map(Row::iter);
    let says_otherwise = if corner_has_targets_in_rows(corner) {
        Some(corner)
    } else {
        titles.find(|title| title_has_targets_in_rows(title))
    };
    if let Some(text) = says_otherwise {
        warn_of_reversal(
            table,
            &format!(
                "links were read from the rows to the columns, but the matrix is headed {}",
                quoted(text)
            ),
        );
    }
}

/// Such as `borrower`, `to \ from`, or `\lender`.
fn corner_has_targets_in_rows(corner: &str) -> bool {
    if has_word(corner, ROW_WORDS) || has_word(corner, COLUMN_WORDS) {
        return title_has_targets_in_rows(corner);
    }
    let (rows, columns) = corner.split_once(['\\', '/']).unwrap_or((corner, ""));
    match end_named(rows) {
        Some(end) => end == End::Target,
        None => end_named(columns) == Some(End::Source),
    }
}

/// Such as `Rows: borrowers`, or `lenders in columns`.
fn title_has_targets_in_rows(title: &str) -> bool {
    for clause in title
        .split([',', ';', '/', '\\', '.', ')'])
        .flat_map(|part| part.split(" and "))
    {
        match (
            has_word(clause, ROW_WORDS),
            has_word(clause, COLUMN_WORDS),
            end_named(clause),
        ) {
            (true, false, Some(end)) => return end == End::Target,
            (false, true, Some(end)) => return end == End::Source,
            _ => {}
        }
    }
    false
}

/// Looks among a reporter's rows for those that run against the reading: imports or, in a reversed list, exports.
pub(crate) struct Backwards {
    /// The columns that could say so, each with the last value seen, which most rows repeat.
    columns: Vec<(usize, String)>,
    is_reversed: bool,
    found: Option<(usize, String)>,
}

impl Backwards {
    pub fn new(table: &Table, layout: &Layout) -> Self {
        let mut backwards = Self {
            columns: Vec::new(),
            is_reversed: table.options.reverse,
            found: None,
        };
        let source = layout.name(layout.column(&SOURCE));
        let is_reporter = has_word(source, REPORTER_WORDS)
            && !has_word(source, PARTNER_WORDS)
            && end_named(source).is_none();
        if !table.options.keeps_direction() || !is_reporter {
            return backwards;
        }
        for column in layout
            .free_columns()
            .filter(|&column| has_word(layout.name(column), FLOW_WORDS))
        {
            backwards.columns.push((column, String::new()));
        }
        if let Some(weight) = layout
            .find(&WEIGHT)
            .filter(|&weight| backwards.runs_backwards("", layout.name(weight)))
        {
            backwards.found = Some((weight, layout.name(weight).to_owned()));
        }
        backwards
    }

    fn runs_backwards(&self, header: &str, value: &str) -> bool {
        let (words, codes, number) = if self.is_reversed {
            (OUTWARD_WORDS, &OUTWARD_CODES[..], "2")
        } else {
            (INWARD_WORDS, &INWARD_CODES[..], "1")
        };
        let code = value.split(':').next().unwrap_or(value);
        // Eurostat and the old Comtrade number their flows.
        let has_code = codes.contains(&code) || (code == number && has_word(header, "flow"));
        has_word(value, words) || (has_code && !has_word(header, "type indicator"))
    }

    #[inline]
    pub fn watch(&mut self, row: Row, layout: &Layout) {
        for place in 0..self.columns.len() {
            let (column, last) = &self.columns[place];
            let value = row.get(*column);
            if self.found.is_some() || value == last {
                continue;
            }
            if self.runs_backwards(layout.name(*column), value) {
                self.found = Some((*column, value.to_owned()));
            }
            value.clone_into(&mut self.columns[place].1);
        }
    }

    pub fn tell(&self, table: &Table, layout: &Layout) {
        let Some((column, value)) = &self.found else {
            return;
        };
        let sign = format!("{} in {}", quoted(value), layout.shown(*column));
        let reverse = table.options.switch("reverse");
        table.warn(if self.is_reversed {
            format!("rows that are kept are exports or claims ({sign}), and were turned round; leave out {reverse}, or keep only imports")
        } else {
            format!(
                "rows that are kept are imports or liabilities ({sign}), and were taken to run from the reporter to \
                 its partner; {reverse} turns them round"
            )
        });
    }
}
