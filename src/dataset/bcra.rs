//! Claims between banks, from saved pages of the Central de Deudores of Argentina's central bank (BCRA).
//!
//! A page lists what one debtor owed each of its lenders at the end of 24 months. The file's name is the debtor's tax
//! number. Lenders go by name, so a second table gives each the number of its own page.

use std::collections::{BTreeMap, BTreeSet, HashMap};
use std::path::Path;

use rayon::prelude::*;

use crate::feedback::{Failure, Remark, Result, bad_input, counted, quoted};
use crate::read::{Flows, LabelMatch, Table};

const HISTORY_HEADING: &str = "Historia 24 meses";
const MONTHS_ON_A_PAGE: usize = 24;
const NOT_A_BANK: &str = "not a bank";

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Month {
    year: i32,
    number: u8,
}

/// What a page's debtor owed one lender.
struct History {
    lender: String,
    balances: BTreeMap<Month, f64>,
}

struct Page<'a> {
    path: &'a Path,
    debtor: String,
    histories: Vec<History>,
}

/// Links run from the lender to the debtor, and weigh the mean balance over the year's months.
pub(super) fn read(files: &[&Path], lenders: &Table) -> Result<(Flows, Vec<Remark>)> {
    let labels = labels_of_lenders(lenders)?;
    let pages: Vec<Result<Page>> = files.par_iter().map(|path| Page::read(path)).collect();
    let pages: Vec<Page> = pages.into_iter().collect::<Result<_>>()?;
    check_one_page_per_debtor(&pages)?;
    let mut months = shared_months(&pages)?;
    let Some(newest) = months.pop_last() else {
        return Ok((Flows::default(), Vec::new()));
    };

    let mut claims = Vec::new();
    let mut of_other_lenders = 0;
    let mut on_themselves = 0;
    for page in &pages {
        for history in &page.histories {
            let Some(label) = labels.get(&history.lender) else {
                return Err(lenders.error(format!(
                    "no row names the lender {} of {}; add one",
                    quoted(&history.lender),
                    page.path.display()
                )));
            };
            for (month, &balance) in history.balances.range(..newest) {
                match label {
                    _ if balance == 0.0 => {}
                    None => of_other_lenders += 1,
                    Some(lender) if *lender == page.debtor => on_themselves += 1,
                    Some(lender) => {
                        let in_year = months.iter().filter(|other| other.year == month.year);
                        let ends = [lender.as_str(), page.debtor.as_str()];
                        claims.push((month.year, ends, balance / in_year.count() as f64));
                    }
                }
            }
        }
    }
    let note = Remark::Note(format!(
        "read {} from {}; left out the newest month, {:02}/{}, which lenders had not all reported yet, \
         {of_other_lenders} balances of lenders that are no banks, and {on_themselves} of banks with themselves",
        counted(claims.len(), "positive balance"),
        counted(pages.len(), "page"),
        newest.number,
        newest.year
    ));
    Ok((Flows::collect(claims, LabelMatch::Exact), vec![note]))
}

/// By name, from the columns `lender` and `page`. A lender that is no bank has no label, and a bank without a page gets
/// a running number.
fn labels_of_lenders(table: &Table) -> Result<HashMap<String, Option<String>>> {
    let mut labels = HashMap::new();
    let mut without_page = 0;
    let pages = table.column(Some("page"))?;
    for (name, page) in table.column(Some("lender"))?.into_iter().zip(pages) {
        let label = match page.as_str() {
            NOT_A_BANK => None,
            "" => {
                without_page += 1;
                Some(format!("lender-{without_page:02}"))
            }
            number if is_digits(number) => Some(page),
            other => {
                return Err(table.error(format!(
                    "the page of {} is {}; give a tax number, `{NOT_A_BANK}` or nothing",
                    quoted(&name),
                    quoted(other)
                )));
            }
        };
        if labels.insert(name.clone(), label).is_some() {
            let name = quoted(&name);
            return Err(table.error(format!("{name} stands twice; remove one row")));
        }
    }
    Ok(labels)
}

fn check_one_page_per_debtor(pages: &[Page]) -> Result<()> {
    let mut paths = HashMap::new();
    for page in pages {
        if let Some(other) = paths.insert(&page.debtor, page.path) {
            return Err(bad_input!(
                "{} and {} are of the same debtor; remove one",
                other.display(),
                page.path.display()
            ));
        }
    }
    Ok(())
}

/// Pages that were saved at different times would each miss some months of a year's mean.
fn shared_months(pages: &[Page]) -> Result<BTreeSet<Month>> {
    let mut months = BTreeSet::new();
    let mut first_path = None;
    for page in pages {
        for history in &page.histories {
            let Some(first) = first_path else {
                months.extend(history.balances.keys());
                first_path = Some(page.path);
                continue;
            };
            if !history.balances.keys().eq(&months) {
                return Err(bad_input!(
                    "{} is of other months than {}; save all pages at the same time",
                    page.path.display(),
                    first.display()
                ));
            }
        }
    }
    Ok(months)
}

impl<'a> Page<'a> {
    fn read(path: &'a Path) -> Result<Self> {
        let debtor = path.file_stem().unwrap_or_default().to_string_lossy();
        if !is_digits(&debtor) {
            return Err(bad_input!(
                "{}: a page is named for its debtor's tax number, as in 30500003193.html; rename it",
                path.display()
            ));
        }
        let bytes = std::fs::read(path).map_err(|error| Failure::reading(path, error))?;
        let file = match str::from_utf8(&bytes) {
            Ok(text) => text.into(),
            Err(_) => encoding_rs::WINDOWS_1252.decode(&bytes).0,
        };
        let histories = histories_in(&file)
            .map_err(|flaw| bad_input!("{}: {flaw}; save the page again", path.display()))?;
        Ok(Self {
            path,
            debtor: debtor.into_owned(),
            histories,
        })
    }
}

/// The error says what is wrong with the file.
fn histories_in(file: &str) -> Result<Vec<History>, String> {
    if !file.trim_end().ends_with("</html>") {
        return Err("it does not end as a page does, and may be cut short".to_owned());
    }
    // A browser's view of a page's source has that source for its text.
    let is_source_view = file.contains("class=\"line-content\"");
    let page = if is_source_view { &text_of(file) } else { file };
    let Some((_, history)) = page.split_once(HISTORY_HEADING) else {
        return Err(format!("it has no heading \"{HISTORY_HEADING}\""));
    };
    let mut histories: Vec<History> = Vec::new();
    for section in history.split("<h5").skip(1) {
        let history = history_in(section)?;
        if histories.iter().any(|other| other.lender == history.lender) {
            return Err(format!("{} stands twice", quoted(&history.lender)));
        }
        histories.push(history);
    }
    Ok(histories)
}

/// From a lender's heading and the table below it.
fn history_in(section: &str) -> Result<History, String> {
    let Some(lender) = contents(section, "a").next().map(text_of) else {
        return Err("a lender's heading has no name".to_owned());
    };
    let table = contents(section, "table").next().unwrap_or_default();
    let mut balances = BTreeMap::new();
    for row in contents(table, "tr") {
        let cells: Vec<String> = contents(row, "td").map(text_of).collect();
        // The header has none of these cells.
        let [period, _situation, amount, ..] = &cells[..] else {
            continue;
        };
        let (Some(month), Some(balance)) = (month_of(period), amount_of(amount)) else {
            return Err(format!(
                "{} and {} under {} are not a month and an amount",
                quoted(period),
                quoted(amount),
                quoted(&lender)
            ));
        };
        balances.insert(month, balance);
    }
    if balances.len() != MONTHS_ON_A_PAGE {
        return Err(format!(
            "{} has {}, not {MONTHS_ON_A_PAGE}",
            quoted(&lender),
            counted(balances.len(), "month")
        ));
    }
    Ok(History { lender, balances })
}

/// From `09/2020`.
fn month_of(text: &str) -> Option<Month> {
    let (number, year) = text.split_once('/')?;
    let month = Month {
        year: year.parse().ok()?,
        number: number.parse().ok()?,
    };
    ((1..=12).contains(&month.number) && (1000..3000).contains(&month.year)).then_some(month)
}

/// A point groups thousands.
fn amount_of(text: &str) -> Option<f64> {
    let is_grouped = text.split('.').skip(1).all(|group| group.len() == 3);
    let digits = text.replace('.', "");
    digits
        .parse()
        .ok()
        .filter(|amount: &f64| is_grouped && is_digits(&digits) && amount.is_finite())
}

fn is_digits(text: &str) -> bool {
    !text.is_empty() && text.bytes().all(|byte| byte.is_ascii_digit())
}

/// What stands inside each element with this tag. These pages never nest one in another of its kind.
fn contents<'a>(html: &'a str, tag: &str) -> impl Iterator<Item = &'a str> + use<'a> {
    let opening = format!("<{tag}");
    let closing = format!("</{tag}>");
    let mut rest = html;
    std::iter::from_fn(move || {
        let (_, opened) = rest.split_once(&opening)?;
        let (inside, after) = opened.split_once('>')?.1.split_once(&closing)?;
        rest = after;
        Some(inside)
    })
}

/// What a browser would show.
fn text_of(html: &str) -> String {
    let mut parts = html.split('<');
    let mut text = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        text += part.split_once('>').map_or("", |(_tag, after)| after);
    }
    for (entity, letter) in [
        ("&lt;", "<"),
        ("&gt;", ">"),
        ("&quot;", "\""),
        ("&#39;", "'"),
        ("&nbsp;", " "),
        ("&amp;", "&"),
    ] {
        text = text.replace(entity, letter);
    }
    text.trim().to_owned()
}
