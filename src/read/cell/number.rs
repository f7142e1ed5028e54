//! Numbers with either decimal mark. The mark belongs to the file: any cell that allows only one reading settles it.

use crate::failure::{Result, quoted};
use crate::read::{Decimal, Delimiter, Row, Table};

pub fn is_missing(text: &str) -> bool {
    const MARKS: [&str; 14] =
        ["", "na", "n/a", "n.a.", "#n/a", "<na>", "nan", "null", "none", ".", "..", "...", "-", ":"];
    MARKS.iter().any(|mark| mark.eq_ignore_ascii_case(text)) || matches!(text, "–" | "—" | "\\N")
}

pub fn is_number(text: &str) -> bool {
    parse(text, Decimal::Point).or_else(|| parse(text, Decimal::Comma)).is_some()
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
    let (mark, other_mark) = if decimal == Decimal::Point { ('.', ',') } else { (',', '.') };
    let unsigned = text.strip_prefix(['+', '-', '−']).unwrap_or(text);
    let sign = if text.starts_with(['-', '−']) { "-" } else { "" };
    let (whole, rest) = unsigned.split_at(unsigned.find([mark, 'e', 'E']).unwrap_or(unsigned.len()));
    let groups: Vec<&str> = whole.split([other_mark, ' ', '\u{a0}', '\u{2009}', '\u{202f}', '\'', '’']).collect();
    let well_grouped = match groups[..] {
        // Groups of two before the last are the Indian style.
        [first, ref middle @ .., last] => {
            let regular = |size| middle.iter().all(|group| group.len() == size);
            (1..=3).contains(&first.len()) && !first.starts_with('0') && last.len() == 3 && (regular(3) || regular(2))
        }
        _ => true,
    };
    let digits = groups.concat();
    if !well_grouped || !digits.bytes().all(|byte| byte.is_ascii_digit()) || rest.contains(other_mark) {
        return None;
    }
    fast_float2::parse(format!("{sign}{digits}{}", rest.replace(mark, "."))).ok()
}

/// Reads the numbers of one pass over a table.
pub(crate) struct Numbers {
    /// The mark, and the line that settled it if the user did not.
    settled: Option<(Decimal, Option<u64>)>,
    /// The first cell that was read with a decimal point and would differ with a comma.
    doubtful: Option<(u64, String)>,
}

impl Numbers {
    /// `None` for a missing value. The error says what the cell is, to follow "the weight".
    #[inline]
    pub fn read(&mut self, row: Row, column: usize) -> Result<Option<f64>, String> {
        let text = row.get(column);
        let number = match self.settled {
            _ if row.is_typed(column) => parse(text, Decimal::Point),
            Some((decimal, _)) => parse(text, decimal),
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => parse(text, Decimal::Point),
            None => self.settle(text, row.line),
        };
        match (number, self.settled) {
            (Some(number), _) if number.is_finite() => Ok(Some(number)),
            (Some(_), _) => Err(format!("{} is infinite", quoted(text))),
            (None, _) if is_missing(text) => Ok(None),
            (None, Some((decimal, line))) if is_number(text) => {
                let mark = if decimal == Decimal::Point { "point" } else { "comma" };
                let origin = line.map_or("was asked for".to_owned(), |line| format!("line {line} has"));
                Err(format!("{} does not fit the decimal {mark} that {origin}", quoted(text)))
            }
            (None, _) => Err(format!("{} is not a number", quoted(text))),
        }
    }

    fn settle(&mut self, text: &str, line: u64) -> Option<f64> {
        let (with_point, with_comma) = (parse(text, Decimal::Point), parse(text, Decimal::Comma));
        match (with_point, with_comma) {
            (Some(_), None) => self.settled = Some((Decimal::Point, Some(line))),
            (None, Some(_)) => self.settled = Some((Decimal::Comma, Some(line))),
            _ if with_point != with_comma && self.doubtful.is_none() => self.doubtful = Some((line, text.to_owned())),
            _ => {}
        }
        with_point.or(with_comma)
    }
}

impl Table<'_> {
    /// Runs a pass that reads numbers, and runs it again if a late cell shows that early ones were misread.
    pub fn with_numbers<T>(&self, pass: impl Fn(&mut Numbers) -> Result<T>) -> Result<T> {
        let notes = self.note_count();
        let mut numbers = Numbers { settled: self.options.decimal.map(|decimal| (decimal, None)), doubtful: None };
        let outcome = pass(&mut numbers);
        match (numbers.settled, numbers.doubtful.take()) {
            (Some((Decimal::Comma, line)), Some((_, text))) => {
                self.forget_notes_after(notes);
                let place = self.place(line.unwrap_or_default());
                self.note(format!("{} was read with a decimal comma, as {place} has one", quoted(&text)));
                pass(&mut numbers)
            }
            // A lone point is decimal, except beside semicolons, which come from where it is not.
            (None, Some((line, text)))
                if outcome.is_ok() && (text.contains(',') || self.delimiter() == Some(Delimiter::Semicolon)) =>
            {
                let [point, comma] = ["point", "comma"].map(|mark| self.options.setting("decimal", mark));
                let text = quoted(&text);
                Err(self.error_at(
                    line,
                    format!(
                        "{text} could have decimals or thousands, and no other cell tells; give {point} or {comma}"
                    ),
                ))
            }
            _ => outcome,
        }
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
            assert_eq!((parse(text, Decimal::Point), parse(text, Decimal::Comma)), (with_point, with_comma), "{text}");
        }
    }
}
