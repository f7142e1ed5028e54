//! The numbers of one pass. The decimal mark belongs to the table: any cell that allows only one reading settles it.

use crate::feedback::{Result, counted, quoted};
use crate::read::cell::{Decimal, is_missing, is_number, parse, without_currency, without_flags};
use crate::read::choices::{Check, Delimiter};
use crate::read::row::{Literal, Row};
use crate::read::table::Table;

/// What a cell is instead of a number, in words that follow "the weight".
pub(crate) enum BadNumber {
    /// The fault is the row's own, so leaving the row out is a cure.
    Invalid(String),
    /// The same, for a node's total, which can also be estimated.
    MissingTotal(String),
    /// The cell stands for a real amount, which would be lost with the row. The words include the cure.
    Unreadable(String),
}

impl std::fmt::Display for BadNumber {
    fn fmt(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
        let (Self::Invalid(problem) | Self::MissingTotal(problem) | Self::Unreadable(problem)) =
            self;
        f.write_str(problem)
    }
}

/// The first cell of some kind, by its line and its text.
type Example = Option<(u64, String)>;

pub(crate) struct Numbers<'a> {
    table: &'a Table<'a>,
    decimal: Option<Decimal>,
    /// One that was read with a decimal point, and would differ with a comma.
    doubtful: Example,
    has_plain_digits: bool,
    /// Whether such a cell ends in 0, which programs write only if they give every number as many decimals.
    has_padded_doubt: bool,
    flagged: Example,
    per_cent: Example,
    placeholder: Example,
    currency: Option<char>,
    /// What is wrong with the first row that is invalid, and how many there are.
    invalid: Example,
    invalid_count: usize,
    lacks_total: bool,
}

impl Table<'_> {
    /// Runs a pass that reads numbers, and then says what they showed.
    pub fn with_numbers<T>(
        &self,
        decimal: Option<Decimal>,
        pass: impl FnOnce(&mut Numbers) -> Result<T>,
    ) -> Result<T> {
        let mut numbers = Numbers {
            table: self,
            decimal: decimal.or(self.options.decimal),
            doubtful: None,
            has_plain_digits: false,
            has_padded_doubt: false,
            flagged: None,
            per_cent: None,
            placeholder: None,
            currency: None,
            invalid: None,
            invalid_count: 0,
            lacks_total: false,
        };
        let outcome = pass(&mut numbers);
        numbers.check_mark();
        numbers.tell();
        outcome
    }
}

impl Numbers<'_> {
    /// `None` for a missing value.
    #[inline]
    pub fn read(&mut self, row: Row, column: usize) -> Result<Option<f64>, BadNumber> {
        let text = row.get(column);
        let unreadable = |problem: &str| Err(BadNumber::Unreadable(problem.to_owned()));
        let number = match row.literal(column) {
            Literal::Typed => parse(text, Decimal::Point),
            Literal::No | Literal::Quoted => self.parse(text, row.line),
            Literal::Placeholder => {
                self.placeholder
                    .get_or_insert_with(|| (row.line, row.cell_name(column)));
                Some(0.0)
            }
            Literal::Merged if is_number(text) => {
                return unreadable("is merged with the cell above; give each row its own");
            }
            Literal::Merged => None,
            Literal::Bytes => {
                return unreadable("is stored as raw bytes; save the column as 64-bit numbers");
            }
            Literal::Unusable => return unreadable(text),
        };
        match number {
            Some(number) if number.is_finite() => Ok(Some(number)),
            _ => self.read_unusual(row, column),
        }
    }

    /// The same for one that cannot be negative.
    #[inline]
    pub fn read_amount(&mut self, row: Row, column: usize) -> Result<Option<f64>, BadNumber> {
        match self.read(row, column)? {
            Some(amount) if amount < 0.0 => Err(BadNumber::Invalid(format!(
                "{} is negative",
                quoted(row.get(column))
            ))),
            amount => Ok(amount),
        }
    }

    /// A share, or NaN. One with a sign of its own is in per cent, whatever its header says.
    pub(crate) fn read_share(
        &mut self,
        row: Row,
        column: usize,
        is_in_per_cent: bool,
    ) -> Result<f64, BadNumber> {
        let of_amounts = self.per_cent.take();
        let share = self.read_amount(row, column);
        let has_sign = std::mem::replace(&mut self.per_cent, of_amounts).is_some();
        let scale = if is_in_per_cent && !has_sign {
            100.0
        } else {
            1.0
        };
        Ok(share?.map_or(f64::NAN, |share| share / scale))
    }

    /// A number of 0 or more, which has to be there.
    pub(crate) fn read_required(&mut self, row: Row, column: usize, role: &str) -> Result<f64> {
        let problem = match self.read_amount(row, column) {
            Ok(Some(amount)) => return Ok(amount),
            Ok(None) => "is missing".to_owned(),
            Err(bad) => bad.to_string(),
        };
        Err(self.table.error_at(
            row.line,
            format!(
                "in {}, the {role} {problem}; give 0 or more, or remove the row",
                row.shown()
            ),
        ))
    }

    /// Whether a cell in per cent has been read since the last call. It was read as a share, and the caller answers for that.
    pub(crate) fn take_per_cent(&mut self) -> bool {
        self.per_cent.take().is_some()
    }

    /// Counts a row as invalid, or refuses at once if leaving it out is no cure. `subject` leads up to the fault.
    #[cold]
    pub(crate) fn reject(&mut self, line: u64, subject: &str, bad: BadNumber) -> Result<()> {
        let text = format!("{subject}{bad}");
        if let BadNumber::Unreadable(_) = bad {
            return Err(self.table.error_at(line, text));
        }
        self.lacks_total |= matches!(bad, BadNumber::MissingTotal(_));
        self.invalid.get_or_insert((line, text));
        self.invalid_count += 1;
        Ok(())
    }

    #[inline(always)]
    fn parse(&mut self, text: &str, line: u64) -> Option<f64> {
        match self.decimal {
            Some(decimal) => parse(text, decimal),
            None if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                self.has_plain_digits |= !text.is_empty() && text != "0";
                parse(text, Decimal::Point)
            }
            None => self.settle(text, line),
        }
    }

    fn settle(&mut self, text: &str, line: u64) -> Option<f64> {
        let [with_point, with_comma] =
            [Decimal::Point, Decimal::Comma].map(|mark| parse(text, mark));
        match (with_point, with_comma) {
            (Some(_), None) => self.decimal = Some(Decimal::Point),
            (None, Some(_)) => self.decimal = Some(Decimal::Comma),
            _ if with_point != with_comma => {
                self.doubtful.get_or_insert_with(|| (line, text.to_owned()));
                self.has_padded_doubt |= text.ends_with('0');
            }
            _ => {}
        }
        with_point.or(with_comma)
    }

    #[cold]
    fn read_unusual(&mut self, row: Row, column: usize) -> Result<Option<f64>, BadNumber> {
        let text = row.get(column);
        let shown = quoted(text);
        if is_missing(text) {
            return Ok(None);
        }
        // Accountants write a negative amount so.
        let unsigned = text
            .strip_prefix('(')
            .and_then(|rest| rest.strip_suffix(')'))
            .or(text.strip_suffix('-'));
        if let Some(size) = unsigned
            .and_then(|digits| self.parse(digits, row.line))
            .filter(|size| size.is_normal() && *size > 0.0)
        {
            return Ok(Some(-size));
        }
        if !is_number(text) {
            return Err(BadNumber::Invalid(format!("{shown} is not a number")));
        }
        let mut bare = without_flags(text);
        if bare != text {
            self.flagged
                .get_or_insert_with(|| (row.line, text.to_owned()));
        }
        let mut scale = 1.0;
        if let Some(number) = bare.strip_suffix('%') {
            self.per_cent
                .get_or_insert_with(|| (row.line, text.to_owned()));
            (bare, scale) = (number.trim_end(), 100.0);
        }
        let (bare, sign) = without_currency(bare);
        if let Some((sign, earlier)) = sign
            .zip(self.currency)
            .filter(|(sign, earlier)| sign != earlier)
        {
            return Err(BadNumber::Unreadable(format!(
                "{shown} is in {sign}, and earlier ones in {earlier}; convert all to one currency"
            )));
        }
        self.currency = self.currency.or(sign);
        // Where amounts start with these signs, a comma groups thousands.
        if text.starts_with(['$', '£', '¥'])
            && bare.contains(',')
            && parse(&bare, Decimal::Point).is_some()
        {
            self.decimal.get_or_insert(Decimal::Point);
        }
        let number = if row.literal(column) == Literal::Typed {
            parse(&bare, Decimal::Point)
        } else {
            self.parse(&bare, row.line)
        };
        match number {
            Some(number) if number.is_finite() => Ok(Some(number / scale)),
            Some(_) => Err(BadNumber::Invalid(format!("{shown} is infinite"))),
            None => Err(BadNumber::Unreadable(format!(
                "{shown} does not have the decimal mark of the others, so the marks \
                 are mixed; write every number with the same one"
            ))),
        }
    }

    /// A number such as `1.234` was read with a decimal point. That has to have been the only way.
    fn check_mark(&self) {
        let Some((line, text)) = &self.doubtful else {
            return;
        };
        let table = self.table;
        let [point, comma] = ["point", "comma"].map(|mark| table.options.setting("decimal", mark));
        // Commas or spaces between the cells come from programs that write a decimal point.
        let is_from_a_program = matches!(
            table.form.delimiter(),
            Some(Delimiter::Comma | Delimiter::Space)
        ) && !text.contains(',')
            && !(self.has_plain_digits && self.has_padded_doubt);
        let shown = quoted(text);
        match self.decimal {
            Some(Decimal::Comma) => table.refuse(
                Some(*line),
                format!("{shown} stands above numbers with a decimal comma; give {comma}"),
            ),
            None if !is_from_a_program => table.refuse(
                Some(*line),
                format!(
                    "{shown} could have decimals or thousands, and no other cell \
                     tells; give {point} or {comma}"
                ),
            ),
            _ => {}
        }
    }

    fn tell(self) {
        let table = self.table;
        if let Some((line, text)) = self.invalid {
            let count = counted(self.invalid_count, "invalid value");
            if table.options.drop_invalid {
                table.note(format!(
                    "dropped {count}, the first in {}: {text}",
                    table.place(line)
                ));
            } else {
                let setting = table.options.switch("drop_invalid");
                let mut cure = format!("correct it, or leave out the {count} with {setting}");
                if self.lacks_total {
                    let estimate = table.options.setting("missing", "estimate");
                    cure += &format!(", or give {estimate} to have missing totals drawn");
                }
                table.refuse(Some(line), format!("{text}; {cure}"));
            }
        }
        if let Some((line, text)) = self.per_cent.filter(|_| !table.options.task.has_own_unit) {
            table.fail(
                Check::Units,
                Some(line),
                format!("{} is a share and no amount; give amounts", quoted(&text)),
            );
        }
        if let Some((line, cell)) = self.placeholder {
            let finding = format!(
                "the formula in cell {cell} has the value 0, and was perhaps never \
                 calculated; open the workbook in a spreadsheet, and save it"
            );
            table.fail(Check::Formulas, Some(line), finding);
        }
        if let Some((line, text)) = self.flagged {
            table.note(format!(
                "letters after a value, as in {} ({}), were taken for flags and ignored",
                quoted(&text),
                table.place(line)
            ));
        }
        if let Some(sign) = self.currency {
            table.note(format!("amounts are in {sign}, and the sign was ignored"));
        }
    }
}
