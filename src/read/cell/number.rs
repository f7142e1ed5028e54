//! Numbers with either decimal mark. The mark belongs to the file: any cell that allows only one reading settles it.

use crate::choice::choice;
use crate::failure::quoted;
use crate::read::row::{Literal, Row};

choice! {
    pub enum Decimal {
        Point = "point" | ".",
        Comma = "comma" | ",",
    }
}

const CURRENCY_SIGNS: [char; 8] = ['$', '€', '£', '¥', '₹', '₩', '₽', '₺'];

pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 14] = [
        "", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", "..", "...", "-", ":",
    ];
    let text = without_flags(text);
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text)) || matches!(text, "–" | "—" | "\\N")
}

pub fn is_number(text: &str) -> bool {
    let (bare, _) = without_currency(without_flags(text));
    parse(&bare, Decimal::Point)
        .or_else(|| parse(&bare, Decimal::Comma))
        .is_some()
}

/// The rows down to the last that has a number and is no footnote; all of them, if none has.
pub fn without_footnotes<'a, 'b>(rows: &'a [Row<'b>]) -> &'a [Row<'b>] {
    let last = rows
        .iter()
        .rposition(|row| !row.starts_like_footnote() && row.iter().any(is_number));
    last.map_or(rows, |last| &rows[..=last])
}

/// Eurostat marks a value as provisional, estimated and so on by letters after it. `m` and `bn` are magnitudes.
fn without_flags(text: &str) -> &str {
    let are_flags = |flags: &str| {
        flags.len() <= 3 && flags != "bn" && flags.chars().all(|c| "bcdefnprsuz".contains(c))
    };
    match text.rsplit_once(' ') {
        Some((value, flags)) if are_flags(flags) => value.trim_end(),
        _ => text,
    }
}

fn without_currency(text: &str) -> (String, Option<char>) {
    let unsigned = text.trim_start_matches('-');
    let sign = CURRENCY_SIGNS
        .into_iter()
        .find(|&sign| unsigned.starts_with(sign) || unsigned.ends_with(sign));
    let amount = sign.map_or(unsigned, |sign| unsigned.trim_matches(sign).trim());
    (
        format!("{}{amount}", &text[..text.len() - unsigned.len()]),
        sign,
    )
}

#[inline(always)]
fn parse(text: &str, decimal: Decimal) -> Option<f64> {
    if (decimal == Decimal::Point || !text.contains('.'))
        && let Ok(number) = fast_float2::parse::<f64, _>(text)
    {
        return (!number.is_nan()).then_some(number);
    }
    parse_grouped(text, decimal)
}

fn parse_grouped(text: &str, decimal: Decimal) -> Option<f64> {
    let (mark, other_mark) = if decimal == Decimal::Point {
        ('.', ',')
    } else {
        (',', '.')
    };
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let sign = if text.starts_with(['-', '−']) {
        "-"
    } else {
        ""
    };
    let (whole, rest) =
        unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<&str> = whole
        .split([other_mark, ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’'])
        .collect();
    let well_grouped = match groups[..] {
        // Groups of two before the last are the Indian style.
        [first, ref middle @ .., last] => {
            let regular = |size| middle.iter().all(|group| group.len() == size);
            (1..=3).contains(&first.len())
                && !first.starts_with('0')
                && last.len() == 3
                && (regular(3) || regular(2))
        }
        _ => true,
    };
    let digits = groups.concat();
    if !well_grouped
        || !digits.bytes().all(|byte| byte.is_ascii_digit())
        || rest.contains(other_mark)
    {
        return None;
    }
    fast_float2::parse(format!("{sign}{digits}{}", rest.replace(mark, "."))).ok()
}

/// What a cell is instead of a number, in words that follow "the weight".
pub(crate) enum BadNumber {
    /// The fault is the row's own, so leaving the row out is a cure.
    Invalid(String),
    /// The cell stands for a real amount, which would be lost with the row. The words include the cure.
    Unreadable(String),
}

impl std::fmt::Display for BadNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Self::Invalid(problem) | Self::Unreadable(problem)) = self;
        f.write_str(problem)
    }
}

/// A cell, and the line that it stands in.
pub(crate) struct Example {
    pub line: u64,
    pub text: String,
}

/// Reads the numbers of one pass over a table, and keeps what they show about the file.
#[derive(Default)]
pub(crate) struct Numbers {
    pub decimal: Option<Decimal>,
    /// The line that settled the mark, if the user did not.
    pub settled_in: Option<u64>,
    /// The first cell that was read with a decimal point and would differ with a comma.
    pub doubtful: Option<Example>,
    pub has_plain_digits: bool,
    /// The first cell with letters that flag its quality.
    pub flagged: Option<Example>,
    pub currency: Option<char>,
    /// The cells, by name, whose 0 may only stand in for the value of a formula.
    pub placeholders: Vec<Example>,
}

impl Numbers {
    /// `None` for a missing value.
    #[inline]
    pub fn read(&mut self, row: Row, column: usize) -> Result<Option<f64>, BadNumber> {
        let text = row.get(column);
        let number = match row.literal(column) {
            Literal::Typed => parse(text, Decimal::Point),
            Literal::Placeholder => {
                self.placeholders.push(Example {
                    line: row.line,
                    text: row.cell_name(column),
                });
                Some(0.0)
            }
            Literal::No | Literal::Quoted => self.parse(text, row.line),
            Literal::Bytes => {
                return Err(BadNumber::Unreadable(
                    "is stored as raw bytes; save the column as 64-bit numbers".into(),
                ));
            }
            Literal::Unusable => return Err(BadNumber::Unreadable(text.to_owned())),
        };
        match number {
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ => self.read_unusual(text, row.line),
        }
    }

    #[inline(always)]
    fn parse(&mut self, text: &str, line: u64) -> Option<f64> {
        match self.decimal {
            Some(decimal) => parse(text, decimal),
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.has_plain_digits = true;
                parse(text, Decimal::Point)
            }
            None => self.settle(text, line),
        }
    }

    #[cold]
    fn read_unusual(&mut self, text: &str, line: u64) -> Result<Option<f64>, BadNumber> {
        if is_missing(text) {
            return Ok(None);
        }
        let shown = quoted(text);
        if !is_number(text) {
            return Err(BadNumber::Invalid(format!("{shown} is not a number")));
        }
        if without_flags(text) != text && self.flagged.is_none() {
            self.flagged = Some(Example {
                line,
                text: text.to_owned(),
            });
        }
        let (bare, sign) = without_currency(without_flags(text));
        if let Some((sign, earlier)) = sign
            .zip(self.currency)
            .filter(|(sign, earlier)| sign != earlier)
        {
            let problem = format!(
                "{shown} is in {sign}, and earlier ones in {earlier}; convert all to one currency"
            );
            return Err(BadNumber::Unreadable(problem));
        }
        self.currency = self.currency.or(sign);
        // Where amounts start with these signs, a comma groups thousands.
        let groups_by_comma = text.starts_with(['$', '£', '¥']) && bare.contains(',');
        if self.decimal.is_none() && groups_by_comma && parse(&bare, Decimal::Point).is_some() {
            self.decimal = Some(Decimal::Point);
            self.settled_in = Some(line);
        }
        match self.parse(&bare, line) {
            Some(number) if number.is_finite() => Ok(Some(number)),
            Some(_) => Err(BadNumber::Invalid(format!("{shown} is infinite"))),
            None => {
                let mark = if self.decimal == Some(Decimal::Point) {
                    "point"
                } else {
                    "comma"
                };
                let origin = self.settled_in.map_or("was asked for".to_owned(), |line| {
                    format!("line {line} has")
                });
                Err(BadNumber::Unreadable(format!(
                    "{shown} does not fit the decimal {mark} that {origin}, so the marks are mixed; write every \
                     number with the same one"
                )))
            }
        }
    }

    fn settle(&mut self, text: &str, line: u64) -> Option<f64> {
        let with_point = parse(text, Decimal::Point);
        let with_comma = parse(text, Decimal::Comma);
        match (with_point, with_comma) {
            (Some(_), None) => (self.decimal, self.settled_in) = (Some(Decimal::Point), Some(line)),
            (None, Some(_)) => (self.decimal, self.settled_in) = (Some(Decimal::Comma), Some(line)),
            _ if with_point != with_comma && self.doubtful.is_none() => {
                self.doubtful = Some(Example {
                    line,
                    text: text.to_owned(),
                });
            }
            _ => {}
        }
        with_point.or(with_comma)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_spelling_has_the_readings_that_its_separators_allow() {
        for (text, with_point, with_comma) in [
            ("1,234.5", Some(1234.5), None),
            ("1.234,5", None, Some(1234.5)),
            ("1,234", Some(1234.0), Some(1.234)),
            ("0,234", None, Some(0.234)),
            ("1\u{202f}234,5", None, Some(1234.5)),
            ("1'234.5", Some(1234.5), None),
            ("12,34,567", Some(1234567.0), None),
            ("1,5E+03", None, Some(1500.0)),
            (".5", Some(0.5), None),
            ("−2", Some(-2.0), Some(-2.0)),
            ("1,2,3", None, None),
            ("12 34", None, None),
            ("e5", None, None),
            ("--1", None, None),
        ] {
            assert_eq!(
                (parse(text, Decimal::Point), parse(text, Decimal::Comma)),
                (with_point, with_comma),
                "{text}"
            );
        }
    }
}
