//! Numbers with either decimal mark.

use crate::setting::choice;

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
    let (bare, _) = without_currency(without_flags(text).trim_end_matches(['%', ' ', '\u{a0}']));
    parse(&bare, Decimal::Point)
        .or_else(|| parse(&bare, Decimal::Comma))
        .is_some()
}

/// Eurostat marks a value as provisional, estimated and so on by letters after it. `m` and `bn` are magnitudes.
pub fn without_flags(text: &str) -> &str {
    let are_flags = |flags: &str| {
        flags.len() <= 3 && flags != "bn" && flags.chars().all(|c| "bcdefnprsuz".contains(c))
    };
    match text.rsplit_once(' ') {
        Some((value, flags)) if are_flags(flags) => value.trim_end(),
        _ => text,
    }
}

pub fn without_currency(text: &str) -> (String, Option<char>) {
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
pub fn parse(text: &str, decimal: Decimal) -> Option<f64> {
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
