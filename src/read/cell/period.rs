//! The order in time of the names of periods.

use super::date::{DateOrder, Moment, is_year, month, readings, with_century};

/// Each name's rank, from 0 for the oldest. Two spellings of one period get the same. The error follows "the periods" in a
/// message.
pub fn ranks_of_periods(names: &[impl AsRef<str>]) -> Result<Vec<usize>, &'static str> {
    let names: Vec<&str> = names.iter().map(|name| name.as_ref().trim()).collect();
    if let Some(numbers) = numbers_of(&names) {
        return ranks_of_numbers(&numbers, &names);
    }
    let mut rankings = Vec::new();
    for order in [DateOrder::Year, DateOrder::Day, DateOrder::Month] {
        let Some(moments) = names
            .iter()
            .map(|name| moment_of(name, order))
            .collect::<Option<Vec<_>>>()
        else {
            continue;
        };
        if moments
            .iter()
            .any(|moment| moment.length != moments[0].length)
        {
            return Err("are of different lengths, such as years among quarters; keep one kind");
        }
        rankings.push(ranks(&moments));
    }
    rankings.dedup();
    match rankings.pop() {
        None => Err(
            "cannot be put in order; write each as 1999, 1999-Q4, 1999-12 or \
             1999-12-31, or number them",
        ),
        Some(ranking) if rankings.is_empty() => Ok(ranking),
        Some(_) => Err(
            "have one order if the day comes first, and another if not; write each as 1999-12-31",
        ),
    }
}

/// The same for files, by what differs between their names.
#[cfg(feature = "cli")]
pub(crate) fn ranks_of_files(names: &[String]) -> Result<Vec<usize>, &'static str> {
    let words: Vec<Vec<&str>> = names.iter().map(|name| runs(name)).collect();
    let shortest = words.iter().map(Vec::len).min().unwrap_or(0);
    let ranked = |may_go: fn(&str) -> bool| {
        let is_shared = |run_of: &dyn Fn(&[&str]) -> String| {
            may_go(&run_of(&words[0])) && words.iter().all(|own| run_of(own) == run_of(&words[0]))
        };
        let start = (0..shortest)
            .take_while(|&place| is_shared(&|own| own[place].to_owned()))
            .count();
        let end = (1..=shortest - start)
            .take_while(|&back| is_shared(&|own| own[own.len() - back].to_owned()))
            .count();
        let middles: Vec<String> = words
            .iter()
            .map(|own| own[start..own.len() - end].concat())
            .collect();
        ranks_of_periods(&middles)
    };
    // A year or a day that all of them share may be needed to read the rest.
    ranked(|_| true).or_else(|_| {
        ranked(|run| {
            !run.starts_with(|letter: char| letter.is_ascii_digit()) && run != "Q" && run != "q"
        })
    })
}

/// Runs of digits, runs of letters, and runs of anything else.
fn runs(name: &str) -> Vec<&str> {
    let kind = |byte: &u8| {
        (
            byte.is_ascii_digit(),
            byte.is_ascii_alphabetic() || !byte.is_ascii(),
        )
    };
    let runs = name
        .as_bytes()
        .chunk_by(|one, other| kind(one) == kind(other));
    runs.filter_map(|run| std::str::from_utf8(run).ok())
        .collect()
}

/// The words of a name in lower case, and its numbers as they are written.
fn words_and_numbers(name: &str) -> (Vec<String>, Vec<&str>) {
    let runs = runs(name);
    let words = runs
        .iter()
        .filter(|run| run.starts_with(char::is_alphabetic));
    let words = words.map(|word| word.to_lowercase()).collect();
    let is_number = |run: &&str| run.starts_with(|first: char| first.is_ascii_digit());
    (words, runs.into_iter().filter(is_number).collect())
}

/// If the names differ in one number alone, as `FY22`, `wave 3` and `2020` do, or are those of months.
fn numbers_of(names: &[&str]) -> Option<Vec<i64>> {
    let shared_words = words_and_numbers(names.first()?).0;
    let number_of = |name: &&str| {
        let name = name.strip_suffix(".0").unwrap_or(name);
        match words_and_numbers(name) {
            // More digits are a date, which may start with its day or month.
            (_, numbers) if numbers.iter().any(|number| number.len() > 5) => None,
            (words, numbers) if words == shared_words && numbers.len() == 1 => {
                name.parse().or(numbers[0].parse()).ok()
            }
            (words, numbers) if words.len() == 1 && numbers.is_empty() => {
                month(&words[0]).map(i64::from)
            }
            _ => None,
        }
    };
    names.iter().map(number_of).collect()
}

/// Quarters, months and years of two digits start again at their end, which shows as a wide gap among them.
fn ranks_of_numbers(numbers: &[i64], names: &[&str]) -> Result<Vec<usize>, &'static str> {
    let mut sorted = numbers.to_vec();
    sorted.sort_unstable();
    let gap = sorted
        .array_windows()
        .map(|[one, next]| next - one)
        .max()
        .unwrap_or(0);
    let has_two_digits = |name: &&str| {
        words_and_numbers(name)
            .1
            .iter()
            .all(|number| number.len() == 2)
    };
    let is_quarter = names[0].starts_with(['Q', 'q']);
    let (words, digits) = words_and_numbers(names[0]);
    let may_be_month =
        digits.is_empty() || words.iter().all(|word| length_named(word) == Some('m'));
    match (sorted[0], sorted[sorted.len() - 1]) {
        (0.., 69..100) if gap > 50 && names.iter().all(has_two_digits) => Ok(ranks(
            &numbers
                .iter()
                .map(|&year| with_century(year as i32))
                .collect::<Vec<_>>(),
        )),
        (0.., 69..100) if gap > 50 => Err(OVER_A_TURN),
        (1..=3, 10..=12) if gap > 6 && may_be_month => Err(OVER_A_TURN),
        (1, 4) if gap > 1 && is_quarter => Err(OVER_A_TURN),
        _ => Ok(ranks(numbers)),
    }
}

const OVER_A_TURN: &str =
    "may run over the turn of a year or a century; write each with its whole year, as 1999-Q4";

/// The first letter of the part of a year that a word names.
fn length_named(word: &str) -> Option<char> {
    match word {
        "q" | "qtr" | "quarter" | "t" => Some('q'),
        "h" | "s" | "half" => Some('h'),
        "m" | "month" => Some('m'),
        "w" | "wk" | "kw" | "week" => Some('w'),
        _ => None,
    }
}

fn moment_of(name: &str, order: DateOrder) -> Option<Moment> {
    // pandas names a week by its first and last day.
    let name = name
        .split_once('/')
        .filter(|(first, _)| first.len() == 10)
        .map_or(name, |(first, _)| first);
    let (mut words, numbers) = words_and_numbers(name);
    words.retain(|word| word != "fy");
    let (length, year, number) = match (&words[..], &numbers[..]) {
        ([word], &[one, other]) if let Some(length) = length_named(word) => {
            // The year is the longer number or, as in `W05-23`, the one away from the word.
            let is_year_first =
                one.len() > other.len() || (one.len() == other.len() && name.starts_with(one));
            let (year, number) = if is_year_first {
                (one, other)
            } else {
                (other, one)
            };
            (length, year, number.parse().ok()?)
        }
        // As a spreadsheet shows a month: `Jan-24`. But `24-Jan` is a day too.
        ([word], &[year])
            if !name.starts_with(year) || order == DateOrder::Year || year.len() == 4 =>
        {
            ('m', year, month(word)?)
        }
        ([word], &[day]) => ('d', "2000", 100 * month(word)? + day.parse::<u32>().ok()?),
        ([], &[year, number]) if is_year(year) && !name.contains('.') => {
            ('m', year, number.parse().ok()?)
        }
        ([], &[packed]) if packed.len() == 6 && is_year(&packed[..4]) => {
            ('m', &packed[..4], packed[4..].parse().ok()?)
        }
        ([], &[packed]) if packed.len() == 6 && is_year(&packed[2..]) => {
            ('m', &packed[2..], month(&packed[..2])?)
        }
        _ => {
            return readings(name, Some(order))
                .pop()
                .filter(|moment| (1000..3000).contains(&moment.year));
        }
    };
    Some(Moment {
        year: with_century(year.parse().ok()?),
        length,
        number,
    })
}

fn ranks<T: Ord>(values: &[T]) -> Vec<usize> {
    let mut distinct: Vec<&T> = values.iter().collect();
    distinct.sort();
    distinct.dedup();
    values
        .iter()
        .map(|value| distinct.partition_point(|&other| other < value))
        .collect()
}
