//! Going through the rows of data, past comments, repeated headers and footnotes.

use super::filter::Filter;
use super::layout::{Plan, Shape};
use crate::feedback::{Result, counted};
use crate::read::cell::{TotalName, is_error_value, is_missing, is_number, is_year};
use crate::read::choices::{Check, Delimiter};
use crate::read::header::top::holds_numbers;
use crate::read::options::Purpose;
use crate::read::row::{Literal, Row, RowBuffer};
use crate::read::table::Table;

struct Body<'a> {
    table: &'a Table<'a>,
    plan: &'a Plan,
    /// A column that every row of data has.
    value: usize,
    /// Whether that column's header starts with a digit, so that a repeat of it looks like an amount.
    has_header_of_digits: bool,
    /// The columns as far as the last that has a name or a use. What stands in the next has spilled over.
    extent: usize,
    comments: usize,
    headers: usize,
    footnotes: Vec<RowBuffer>,
    /// Words alone are small print only if no data follows. This is the first such row since the last of data.
    sentence: Option<RowBuffer>,
    /// The first row whose cells do not fit the columns.
    misfit: Option<RowBuffer>,
    last_line: u64,
}

impl Table<'_> {
    /// Visits the rows of data that meet the user's conditions, and says what was read.
    pub fn for_each_row(
        &self,
        plan: &Plan,
        mut visit: impl FnMut(Row) -> Result<()>,
    ) -> Result<()> {
        let mut body = Body::new(self, plan);
        let mut filter = Filter::new(self, plan)?;
        let read = body.scan(&mut filter, |row| visit(row).map(|()| true));
        body.tell();
        read?;
        let rows = filter.finish(self, plan)?;
        if !self.is_frame() {
            self.note(format!("read {}: {}", counted(rows, "row"), plan.summary()));
        }
        Ok(())
    }

    /// The same rows without a word, for a refusal that has to say more about some of them.
    pub(crate) fn look_up(
        &self,
        plan: &Plan,
        visit: impl FnMut(Row) -> Result<bool>,
    ) -> Result<()> {
        Body::new(self, plan).scan(&mut Filter::new(self, plan)?, visit)
    }
}

impl<'a> Body<'a> {
    fn new(table: &'a Table, plan: &'a Plan) -> Self {
        let width = plan.head.width;
        let mut used: Vec<usize> = plan
            .columns
            .iter()
            .filter(|(role, _)| role.required)
            .map(|(_, column)| *column)
            .collect();
        used.retain(|&column| column < width);
        used.extend(plan.cells.last());
        let rows = plan.data(table);
        let with_numbers = used
            .iter()
            .filter(|&&column| holds_numbers(&rows, column))
            .max();
        let value = with_numbers.or(used.first()).copied().unwrap_or(0);
        let is_in_use = |column: usize| {
            !plan.name(column).is_empty() || !plan.is_free(column) || plan.head.line.is_none()
        };
        Self {
            table,
            plan,
            value,
            has_header_of_digits: plan
                .name(value)
                .starts_with(|first: char| first.is_ascii_digit()),
            extent: (0..width)
                .rfind(|&column| is_in_use(column))
                .map_or(width, |last| last + 1),
            comments: 0,
            headers: 0,
            footnotes: Vec::new(),
            sentence: None,
            misfit: None,
            last_line: 0,
        }
    }

    #[inline(always)]
    fn scan(
        &mut self,
        filter: &mut Filter,
        mut visit: impl FnMut(Row) -> Result<bool>,
    ) -> Result<()> {
        let Self { table, plan, .. } = *self;
        let mut to_skip = plan.head.skipped;
        let mut joined = RowBuffer::default();
        let is_all_data = table.form.has_schema();
        table.scan(|row| {
            let mut go_on = true;
            if to_skip > 0 {
                to_skip -= 1;
            } else if (is_all_data || self.is_data(row)?) && filter.keeps(row) {
                go_on = visit(if plan.joined.is_empty() {
                    row
                } else {
                    with_joined_labels(row, plan, &mut joined)
                })?;
            }
            self.last_line = row.line;
            Ok(go_on)
        })
    }

    #[inline(always)]
    fn is_data(&mut self, row: Row) -> Result<bool> {
        // Most rows show at a glance that they are data.
        let value = row.untrimmed(self.value);
        let is_evident = row.len() == self.extent
            && value.first().is_some_and(u8::is_ascii_digit)
            && !matches!(value, [b'1' | b'2', b'0' | b'9', _, _])
            && row
                .untrimmed(0)
                .first()
                .is_some_and(u8::is_ascii_alphanumeric);
        if is_evident && !self.has_header_of_digits && self.sentence.is_none() {
            return Ok(true);
        }
        self.is_data_after_all(row)
    }

    fn is_data_after_all(&mut self, row: Row) -> Result<bool> {
        let width = self.plan.head.width;
        let first = row.get(0);
        let value = row.get(self.value);
        let is_whole = row.len() == width && is_number(value);

        let is_label =
            || is_error_value(first) || self.plan.head.names.iter().any(|name| name == first);
        if first.is_empty() && row.iter().all(is_missing) {
            return Ok(false);
        }
        if row.starts_like_comment()
            && (!is_whole || first.starts_with("# "))
            && !(row.len() == width && is_label())
        {
            self.comments += 1;
        } else if row
            .iter()
            .eq(self.plan.head.names.iter().map(String::as_str))
            && (self.plan.shape == Shape::List || self.plan.label_column().is_some())
        {
            self.headers += 1;
        } else if (!is_whole || is_year(value)) && row.starts_like_footnote()
            || (row.len() < width && TotalName::of(first) == TotalName::Surely)
        {
            self.footnotes.push(RowBuffer::copy_of(row));
        } else if self.is_sentence(row) {
            self.footnotes.push(RowBuffer::copy_of(row));
            self.sentence.get_or_insert_with(|| RowBuffer::copy_of(row));
        } else if let Some(sentence) = &self.sentence {
            let cure = "complete the row, or start it with # if it is a comment";
            return Err(self.table.error_at(
                sentence.line,
                format!("{} has no amount; {cure}", sentence.row().shown()),
            ));
        } else {
            if self.misfit.is_none() && !self.fits(row) {
                self.misfit = Some(RowBuffer::copy_of(row));
            }
            return Ok(true);
        }
        Ok(false)
    }

    /// A row of data whose amounts are blank has a label alone too, but it has its delimiters and follows no gap.
    fn is_sentence(&self, row: Row) -> bool {
        let first = row.get(0);
        let is_apart = row.line > self.last_line + 1 || !self.footnotes.is_empty();
        let is_cut_short = row.len() < self.plan.head.width && row.filled() == 1;
        if !is_apart && !is_cut_short || is_number(first) {
            return false;
        }
        let is_wordy = first.split_whitespace().count() >= 3 || first.ends_with([':', '.']);
        // As in `Reported in December, 2020`.
        let is_date = |cell: &str| {
            is_year(cell)
                && row.filled() == 2
                && first.split_whitespace().count() >= 3
                && first.contains(|c: char| c.is_lowercase())
        };
        let has_amount = row
            .iter()
            .skip(1)
            .any(|cell| is_number(cell) && !is_date(cell));
        let has_ends = self.table.options.count_rows && row.filled() > 1;
        !has_amount && !has_ends && (is_wordy || !self.footnotes.is_empty())
    }

    /// A sheet's cells keep their places, but an unquoted delimiter shifts those of a text.
    fn fits(&self, row: Row) -> bool {
        let is_matrix = self.plan.shape != Shape::List;
        let may_spill = match self.table.form.delimiter() {
            Some(Delimiter::Comma | Delimiter::Space) => self.extent,
            Some(_) => self.plan.head.width,
            None => usize::MAX,
        };
        let is_triangle = is_matrix && self.table.options.task.purpose == Purpose::Distances;
        let is_short =
            row.len() <= self.value && self.table.form.delimiter().is_some() && !is_triangle;
        let has_spilled =
            row.filled() > self.plan.head.width.max(may_spill) || !row.get(may_spill).is_empty();
        let is_unlabelled =
            is_matrix && self.plan.head.line.is_some() && is_number(row.get(self.extent));
        !(is_short || has_spilled || is_unlabelled)
    }

    fn tell(&self) {
        let table = self.table;
        for (count, what) in [
            (self.comments, "comment line"),
            (self.headers, "repeated header"),
        ] {
            if count > 0 {
                table.note(format!("skipped {}", counted(count, what)));
            }
        }
        if let Some(first) = self.footnotes.first() {
            let count = counted(self.footnotes.len(), "footnote");
            table.note(format!(
                "skipped {count}, the first being {} ({})",
                first.row().shown(),
                table.place(first.line)
            ));
        }
        if let Some(row) = self.misfit.as_ref().map(RowBuffer::row) {
            let cure = if row.filled() > self.extent {
                "put quotes around a cell that holds the delimiter, or give each column a header"
            } else {
                "complete the row, or start it with # if it is a comment"
            };
            let finding = format!(
                "{} has {} where the table has {}; {cure}",
                row.shown(),
                counted(row.filled(), "cell"),
                self.extent
            );
            table.fail(Check::Cells, Some(row.line), finding);
        }
    }
}

/// The row with one more cell for each label that is made of several. A label with a blank part is blank.
fn with_joined_labels<'a>(row: Row, plan: &Plan, buffer: &'a mut RowBuffer) -> Row<'a> {
    buffer.copy(row, plan.head.width);
    for columns in &plan.joined {
        let parts: Vec<&str> = columns.iter().map(|&column| row.get(column)).collect();
        let label = if parts.contains(&"") {
            String::new()
        } else {
            parts.join("-")
        };
        buffer.push(&label, Literal::Quoted);
    }
    buffer.row()
}
