//! Which way the links run, as far as the headers and the labels say.

use super::layout::{Plan, Shape};
use crate::feedback::quoted;
use crate::read::cell::{has_word, words};
use crate::read::choices::Check;
use crate::read::directory::End;
use crate::read::header::role::{SOURCE, TARGET, end_roles};
use crate::read::row::Row;
use crate::read::table::Table;

const SOURCE_WORDS: &str = "\
    source sources lender lenders lending creditor creditors exporter exporters exporting \
    origin origins orig payer payers sender senders supplier suppliers seller sellers \
    gläubiger kreditgeber exporteur créancier prêteur exportateur acreedor";
const TARGET_WORDS: &str = "\
    target targets borrower borrowers borrowing debtor debtors obligor obligors importer \
    importers importing destination destinations dest payee payees receiver receivers \
    recipient recipients buyer buyers schuldner kreditnehmer importeur débiteur emprunteur \
    importateur deudor";
/// A debt runs against its claim.
pub(crate) const OWING: &str = "owes owed owe owing due debt debts liability liabilities payable";
const ROW_WORDS: &str = "row rows down";
const COLUMN_WORDS: &str = "column columns across";

/// The end that a header speaks of.
pub(crate) fn end_named(header: &str) -> Option<End> {
    let is_owing = has_word(header, OWING);
    for word in words(header) {
        match word.as_str() {
            "to" if is_owing => return Some(End::Source),
            "by" | "from" if is_owing => return Some(End::Target),
            "by" if has_word(header, "funded financed") => return Some(End::Source),
            "from" => return Some(End::Source),
            "to" => return Some(End::Target),
            "borrowing" | "lending" if has_word(header, "from to") => {}
            word if has_word(word, SOURCE_WORDS) => return Some(End::Source),
            word if has_word(word, TARGET_WORDS) => return Some(End::Target),
            _ => {}
        }
    }
    has_word(header, "owes").then_some(End::Source)
}

/// The user's `reverse` and a header that says the same do not cancel.
pub(super) fn is_turned(table: &Table, plan: &Plan) -> bool {
    let options = &table.options;
    if options.reverse || !options.keeps_direction() {
        return options.reverse;
    }
    if let Some(is_turned) = by_labels(table, plan) {
        return is_turned;
    }
    match plan.shape {
        Shape::List if SOURCE.is_chosen(options) || TARGET.is_chosen(options) => false,
        Shape::List => list_is_turned(table, plan),
        Shape::Matrix { label_column } => matrix_is_turned(
            table,
            plan,
            label_column.map_or("", |column| plan.name(column)),
        ),
    }
}

/// On two sides, by whether far more labels are those of the first tables' nodes one way round.
fn by_labels(table: &Table, plan: &Plan) -> Option<bool> {
    table.nodes().filter(|nodes| nodes.is_two_sided())?;
    let first = plan.label_column().or(plan.find(&SOURCE))?;
    let rows = plan.data(table);
    let [straight, turned] = [End::Source, End::Target].map(|end| {
        rows.iter()
            .filter(|row| table.is_listed(row.get(first), end))
            .count()
    });
    (straight.max(turned) > 2 * straight.min(turned)).then_some(turned > straight)
}

fn list_is_turned(table: &Table, plan: &Plan) -> bool {
    let names = [SOURCE, TARGET].map(|role| plan.name(plan.column(&role)));
    if !table.options.task.is_two_sided {
        return end_named(names[0]) == Some(End::Target)
            || end_named(names[1]) == Some(End::Source);
    }
    // The headers of the tables that listed the two sides count most.
    let fit = |name: &str, side: usize| -> usize {
        let earlier = table
            .nodes()
            .and_then(|nodes| nodes.headers.get(side))
            .map_or("", String::as_str);
        let is_usual = |word: &str| end_roles(&table.options)[side].usual_rank(word).is_some();
        words(name)
            .iter()
            .map(|word| 3 * usize::from(has_word(earlier, word)) + usize::from(is_usual(word)))
            .sum()
    };
    fit(names[0], 1) + fit(names[1], 0) > fit(names[0], 0) + fit(names[1], 1)
}

/// A corner such as `borrower\lender` names the rows and the columns. One word there could name either.
fn matrix_is_turned(table: &Table, plan: &Plan, corner: &str) -> bool {
    let says_turned = |rows: &str, columns: &str| match end_named(rows) {
        Some(end) => end == End::Target,
        None => end_named(columns) == Some(End::Source),
    };
    if let Some((rows, columns)) = corner.split_once('\\') {
        return says_turned(rows, columns);
    }
    let top = table.preview.rows();
    let titles = top[..plan.head.titles].iter().flat_map(Row::iter);
    let texts: Vec<&str> = [corner].into_iter().chain(titles).collect();
    let stated = texts
        .iter()
        .find_map(|&text| Some((text, has_targets_in_rows(text)?)));
    // In a matrix of liabilities, a row says what a bank owes.
    let is_of_debts =
        |text: &&&str| has_word(text, "owes liabilities") && !has_word(text, "assets claims");
    let of_debts = texts
        .iter()
        .find(is_of_debts)
        .filter(|_| !table.options.task.is_two_sided && !has_word(corner, SOURCE_WORDS));
    let stated = stated.or(of_debts.map(|&text| (text, true)));
    let (rows, columns) = corner.split_once('/').unwrap_or((corner, ""));
    if let (text, true) = stated.unwrap_or((corner, says_turned(rows, columns))) {
        let reverse = table.options.switch("reverse");
        let finding = format!(
            "links would run from the rows to the columns, but the matrix is headed \
             {}; if they run the other way, give {reverse}",
            quoted(text)
        );
        table.fail(Check::Direction, None, finding);
    }
    false
}

/// By a text such as `Rows: borrowers`, or `lenders in columns`.
fn has_targets_in_rows(text: &str) -> Option<bool> {
    let mut clauses = text
        .split([',', ';', '/', '.', ')'])
        .flat_map(|part| part.split(" and "));
    clauses.find_map(|clause| {
        match (
            has_word(clause, ROW_WORDS),
            has_word(clause, COLUMN_WORDS),
            end_named(clause)?,
        ) {
            (true, false, end) => Some(end == End::Target),
            (false, true, end) => Some(end == End::Source),
            _ => None,
        }
    })
}
