//! Years, periods and dates. Day and month may stay in doubt, so long as every reading gives the same answer.

use chrono::{Datelike, Days, NaiveDate};

#[derive(Debug, Clone, Copy, PartialEq, serde::Serialize, serde::Deserialize)]
pub enum DateOrder {
    #[serde(rename = "day-first")]
    Day,
    #[serde(rename = "month-first")]
    Month,
    #[serde(rename = "year-first")]
    Year,
}

/// A year, a part of one, or a day. Only those of one length are in the order of time.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Moment {
    pub year: i32,
    /// The first letter of its unit, such as `q`.
    pub length: char,
    /// Its number within the year.
    pub number: u32,
}

impl From<NaiveDate> for Moment {
    fn from(date: NaiveDate) -> Self {
        Self {
            year: date.year(),
            length: 'd',
            number: date.ordinal(),
        }
    }
}

const YEARS: std::ops::RangeInclusive<i32> = 1000..=2999;
const MONTHS: [&str; 12] = [
    "jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec",
];

/// The error says what is wrong with the text, to follow it in a message.
pub(crate) fn year_of(text: &str, order: Option<DateOrder>) -> Result<i32, &'static str> {
    if year_of_quarter(text).is_some() {
        return Err(
            "could be a quarter or a spreadsheet's count of days; write it as 1999-Q4 \
             or 1999-12-31",
        );
    }
    let mut years: Vec<i32> = readings(text, order)
        .iter()
        .map(|moment| moment.year)
        .collect();
    years.retain(|year| YEARS.contains(year));
    years.dedup();
    match years[..] {
        [year] => Ok(year),
        [] => Err("is not a year or a date; write it as 1999 or 1999-12-31"),
        _ => Err(
            "could be in more than one year; give `date_format:` as day-first, \
             month-first or year-first",
        ),
    }
}

/// Whether a cell could be a recent year, as a header or a title may hold.
pub(crate) fn is_year(cell: &str) -> bool {
    cell.len() == 4
        && cell
            .parse()
            .is_ok_and(|year: u16| (1900..2100).contains(&year))
}

/// Whether a header names a period, as `2020`, `2020-Q4` and `2020M12` do.
pub(crate) fn is_period_header(header: &str) -> bool {
    header.get(..4).is_some_and(is_year) && year_of(header, None).is_ok()
}

/// The year of `20194`, its fourth quarter.
pub(crate) fn year_of_quarter(text: &str) -> Option<i32> {
    text.strip_suffix(['1', '2', '3', '4'])
        .filter(|year| is_year(year))?
        .parse()
        .ok()
}

pub(super) fn readings(text: &str, order: Option<DateOrder>) -> Vec<Moment> {
    // A time of day is the word that holds the first colon, and whatever follows it.
    let date = text
        .find(':')
        .map_or(text, |colon| {
            &text[..text[..colon].rfind([' ', 'T']).unwrap_or(0)]
        })
        .to_lowercase();
    let parts: Vec<&str> = date
        .split(|c: char| !c.is_alphanumeric())
        .filter(|part| !part.is_empty())
        .collect();
    let number = |part: &str| part.parse::<i32>().ok();
    let orders = || {
        [DateOrder::Day, DateOrder::Month, DateOrder::Year]
            .into_iter()
            .filter(|own| order.is_none_or(|order| order == *own))
    };
    match parts[..] {
        [year] if year.len() == 4 => part_of_year(year, "0").into_iter().collect(),
        [year, part] | [part, year] if year.len() == 4 && part_of_year(year, part).is_some() => {
            part_of_year(year, part).into_iter().collect()
        }
        [joined]
            if joined
                .split_at_checked(4)
                .is_some_and(|(year, part)| is_year(year) && lettered_part(part).is_some()) =>
        {
            part_of_year(&joined[..4], &joined[4..])
                .into_iter()
                .collect()
        }
        // A spreadsheet's count of days, with a fraction for the time.
        [days] | [days, _] if days.len() == 5 => {
            let date = NaiveDate::from_ymd_opt(1899, 12, 30).zip(days.parse().ok());
            date.and_then(|(start, days)| start.checked_add_days(Days::new(days)))
                .map(Moment::from)
                .into_iter()
                .collect()
        }
        [packed] | [packed, "0"] if packed.is_ascii() && matches!(packed.len(), 6 | 8) => {
            let split = |first: usize| {
                [
                    &packed[..first],
                    &packed[first..first + 2],
                    &packed[first + 2..],
                ]
            };
            let date_in = |order| {
                valid_date(
                    split(if order == DateOrder::Year {
                        packed.len() - 4
                    } else {
                        2
                    }),
                    order,
                )
            };
            // Eight digits are yyyymmdd wherever they can be.
            let usual = date_in(DateOrder::Year)
                .filter(|date| packed.len() == 8 && order.is_none() && date.year >= 1900);
            let (year, period) = packed.split_at(4);
            let by_month = part_of_year(year, period)
                .filter(|_| packed.len() == 6 && order.is_none() && is_year(year));
            usual.map_or_else(
                || orders().filter_map(date_in).chain(by_month).collect(),
                |date| vec![date],
            )
        }
        [first, second, third] if first.len() == 4 && number(first).is_some() => {
            valid_date([first, second, third], DateOrder::Year)
                .into_iter()
                .collect()
        }
        [first, second, third] => orders()
            .filter_map(|order| valid_date([first, second, third], order))
            .collect(),
        _ => Vec::new(),
    }
}

/// A quarter, half, month or week as statistical offices write it: `q4`, `s2`, `m12`, `w52`.
fn lettered_part(part: &str) -> Option<(char, u32)> {
    let count = part
        .strip_prefix(['q', 's', 'h', 'm', 'w'])?
        .parse()
        .ok()
        .filter(|&count| count <= 53)?;
    Some((part.chars().next()?, count))
}

/// The part `0` is the whole year, as in 1999.0.
fn part_of_year(year: &str, part: &str) -> Option<Moment> {
    let (length, number) = match part {
        "0" => ('y', 0),
        _ => lettered_part(part).or(month(part).map(|month| ('m', month)))?,
    };
    Some(Moment {
        year: year.parse().ok()?,
        length,
        number,
    })
}

pub(super) fn month(part: &str) -> Option<u32> {
    let named = MONTHS
        .iter()
        .zip(1..)
        .find(|(name, _)| part.starts_with(**name))
        .map(|(_, month)| month);
    named.or(part.parse().ok().filter(|month| (1..=12).contains(month)))
}

fn valid_date([first, second, third]: [&str; 3], order: DateOrder) -> Option<Moment> {
    let (year, month_text, day) = match order {
        DateOrder::Day => (third, second, first),
        DateOrder::Month => (third, first, second),
        DateOrder::Year => (first, second, third),
    };
    let year = match (year.len(), year.parse::<i32>().ok()?) {
        (4, year) => year,
        (2, year) => with_century(year),
        _ => return None,
    };
    NaiveDate::from_ymd_opt(year, month(month_text)?, day.parse().ok()?).map(Moment::from)
}

/// As POSIX has it: 69 is 1969, and 68 is 2068.
pub(super) fn with_century(year: i32) -> i32 {
    match year {
        ..69 => year + 2000,
        69..100 => year + 1900,
        _ => year,
    }
}
