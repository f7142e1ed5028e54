//! An open table: its rows, the notes on how it is read, and what the checks have found.

use std::cell::{OnceCell, RefCell};
use std::fmt::Display;

use hashbrown::HashMap;

use super::cell::{is_error_value, is_number};
use super::choices::Check;
use super::directory::{Directory, End};
use super::header::role::Role;
use super::header::top::Top;
use super::header::{Head, Levels};
use super::options::ReadOptions;
use super::row::{Literal, Preview, Row};
use super::source::{Form, Source};
use crate::feedback::{Failure, Remark, Result, bad_input, quoted};
use crate::table::{Cells, without_guard};

pub(crate) struct Table<'a> {
    /// How messages name it.
    pub name: String,
    pub options: ReadOptions,
    source: Box<dyn Source + 'a>,
    pub(super) form: Form,
    pub(super) preview: Preview,
    head: OnceCell<Head>,
    /// The labels that are to be left out, by the form in which they are compared.
    excluded: HashMap<String, String>,
    notes: RefCell<Vec<String>>,
    findings: RefCell<Vec<Finding>>,
}

/// A reason to refuse the table, with its cure.
struct Finding {
    line: Option<u64>,
    text: String,
}

impl<'a> Table<'a> {
    pub(super) fn new(
        name: String,
        source: impl Source + 'a,
        options: &ReadOptions,
    ) -> Result<Self> {
        let mut source: Box<dyn Source + 'a> = Box::new(source);
        // An earlier network that says that it is a matrix leaves nothing to plan.
        let is_brief = options.task.has_own_unit
            && !options.task.has_periods
            && matches!(
                source.form(),
                Form::Frame {
                    is_matrix: true,
                    ..
                }
            );
        let mut preview = source.preview(&name, is_brief)?;
        let mut notes = Vec::new();
        if !source.form().has_schema()
            && let Some(depth) = Levels::depth_of(&preview.rows())
        {
            notes.push(format!(
                "its labels have {depth} levels, which were joined by `-`"
            ));
            source = Box::new(Levels { source, depth });
            preview = source.preview(&name, is_brief)?;
        }
        if preview.rows().is_empty() {
            return Err(bad_input!(
                "{name} is empty; check that it is the right one"
            ));
        }
        let mut table = Self {
            name,
            options: options.clone(),
            form: source.form(),
            source,
            preview,
            head: OnceCell::new(),
            excluded: HashMap::new(),
            notes: RefCell::new(notes),
            findings: RefCell::default(),
        };
        table.exclude(&options.exclude);
        Ok(table)
    }

    /// Leaves out the nodes with these labels.
    pub fn exclude(&mut self, labels: &[String]) {
        let with_key =
            |label: &String| (self.options.labels.key(label).into_owned(), label.clone());
        self.excluded.extend(labels.iter().map(with_key));
    }

    /// Visits the rows that are not blank.
    pub fn scan(&self, mut visit: impl FnMut(Row) -> Result<bool>) -> Result<()> {
        let is_blank = |row: Row| row.is_blank_at(0) && row.filled() == 0;
        self.source.scan(&self.name, &mut |row: Row| {
            if is_blank(row) { Ok(true) } else { visit(row) }
        })
    }

    /// The cells below the first row, in the column that it gives this name, or else in the first.
    pub fn column(&self, name: Option<&str>) -> Result<Vec<String>> {
        let header = self.preview.rows()[0];
        let Some(place) = header
            .iter()
            .position(|cell| name.is_none_or(|name| cell == name))
        else {
            let name = quoted(name.unwrap_or_default());
            return Err(self.error(format!("no column is named {name} in {}", header.shown())));
        };
        let mut cells = Vec::new();
        self.scan(|row| {
            if row.line > header.line {
                cells.push(row.get(place).to_owned());
            }
            Ok(true)
        })?;
        Ok(cells)
    }

    /// Those of a frame.
    pub(super) fn cells(&self) -> Option<&[Cells]> {
        self.source.cells()
    }

    pub(super) fn top(&self) -> Top<'_> {
        Top::new(self.preview.rows(), self.form, &self.options)
    }

    /// As a list has it.
    pub(super) fn head(&self) -> &Head {
        self.head.get_or_init(|| Head::of(&self.top()))
    }

    /// Whether the user or a header gives each of these roles a column.
    pub(crate) fn names(&self, roles: &[Role]) -> bool {
        let head = self.head();
        let is_named = |role: &Role, name: &String| {
            role.usual_rank(name).is_some()
                || head
                    .publisher
                    .is_some_and(|publisher| publisher.rank(role, name).is_some())
        };
        roles.iter().all(|role| {
            role.is_chosen(&self.options) || head.names.iter().any(|name| is_named(role, name))
        })
    }

    /// The same for at least one of them.
    pub(super) fn names_any(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| self.names(&[*role]))
    }

    /// Whether the user gives any of these roles a column.
    pub(super) fn is_any_chosen(&self, roles: &[Role]) -> bool {
        roles.iter().any(|role| role.is_chosen(&self.options))
    }

    /// Whether the format itself is a list of links.
    pub(super) fn is_graph(&self) -> bool {
        matches!(self.form, Form::Graph { .. })
    }

    pub(super) fn is_frame(&self) -> bool {
        matches!(self.form, Form::Frame { .. })
    }

    /// The nodes of the command's first table, if this is another.
    pub(super) fn nodes(&self) -> Option<&Directory> {
        self.options.task.nodes.as_deref()
    }

    /// Whether the command's first table has a node with this label.
    pub(super) fn is_listed(&self, label: &str, end: End) -> bool {
        self.nodes()
            .is_some_and(|nodes| nodes.find(label, end).is_some())
    }

    /// Whether a row is called a total, and its other cells are only numbers, so that it names no node. It says so then.
    pub(super) fn is_row_of_totals(&self, row: Row) -> bool {
        let is_node =
            |cell: &str| self.is_listed(cell, End::Source) || self.is_listed(cell, End::Target);
        let Some(total) = row.name_of_total() else {
            return false;
        };
        let is_alone = row
            .iter()
            .all(|cell| !is_node(cell) && (cell == total || cell.is_empty() || is_number(cell)));
        if is_alone {
            self.note_total(total, row.line);
        }
        is_alone
    }

    /// Whether the user leaves this node out.
    #[inline]
    pub(super) fn excludes(&self, label: &str) -> bool {
        if self.excluded.is_empty() {
            return false;
        }
        let given = self.excluded.get(self.options.labels.key(label).as_ref());
        given
            .inspect(|given| self.options.task.met_exclusions.add(given))
            .is_some()
    }

    /// The label in a cell, without the guard that keeps it text in a CSV file. It may be blank.
    #[inline(always)]
    pub fn label_or_blank<'r>(&self, row: Row<'r>, column: usize, role: &str) -> Result<&'r str> {
        let text = row.get(column);
        let problem = match text.as_bytes().first() {
            Some(b'\'') => return Ok(self.unguarded(text)),
            Some(b'#') if is_error_value(text) && row.literal(column) != Literal::Quoted => {
                format!(
                    "in cell {} is the spreadsheet error {}; correct its formula, or \
                     remove the row",
                    row.cell_name(column),
                    quoted(text)
                )
            }
            _ if row.literal(column) == Literal::Unusable => text.to_owned(),
            _ => return Ok(text),
        };
        Err(self.error_at(row.line, format!("the {role} {problem}")))
    }

    pub(super) fn unguarded<'r>(&self, text: &'r str) -> &'r str {
        if self.form.delimiter().is_some() {
            without_guard(text)
        } else {
            text
        }
    }

    /// The same where it has to be there.
    pub fn label<'r>(&self, row: Row<'r>, column: usize, role: &str) -> Result<&'r str> {
        match self.label_or_blank(row, column, role)? {
            "" => Err(self.error_at(
                row.line,
                self.blank_label(row, role) + "; fill it in, or remove the row",
            )),
            label => Ok(label),
        }
    }

    pub(super) fn blank_label(&self, row: Row, role: &str) -> String {
        match self.form {
            Form::Frame { first_row: 0, .. } => {
                format!(
                    "the {role} is missing (pandas reads the code NA so, unless \
                     keep_default_na=False)"
                )
            }
            _ => format!("the {role} is blank in {}", row.shown()),
        }
    }

    pub fn place(&self, line: u64) -> String {
        match self.form {
            Form::Text(_) | Form::Graph { .. } => format!("line {line}"),
            Form::Sheet | Form::Parquet | Form::Array { .. } => format!("row {line}"),
            Form::Frame { .. } if line == 0 => "the header".to_owned(),
            Form::Frame { first_row, .. } => format!("row {}", line - 1 + first_row),
        }
    }

    pub fn error_at(&self, line: u64, message: impl Display) -> Failure {
        bad_input!("{}, {}: {message}", self.name, self.place(line))
    }

    pub fn error(&self, message: impl Display) -> Failure {
        bad_input!("{}: {message}", self.name)
    }

    pub fn note(&self, text: impl Into<String>) {
        self.notes.borrow_mut().push(text.into());
    }

    pub(super) fn note_total(&self, label: &str, line: u64) {
        let [label, place] = [quoted(label), self.place(line)];
        self.note(format!("left out {label} ({place}) as a total"));
    }

    pub(super) fn note_twins(&self, label: &str, twin: &str) {
        let exact = self.options.setting("labels", "exact");
        let [label, twin] = [label, twin].map(quoted);
        self.note(format!(
            "{twin} was taken for {label}, as are all labels that differ only in \
             case, spaces or Unicode form; {exact} keeps them apart"
        ));
    }

    /// The table will be refused, once all else has been found too. The text ends with the cure.
    pub(super) fn refuse(&self, line: Option<u64>, text: String) {
        self.findings.borrow_mut().push(Finding { line, text });
    }

    /// The same, unless the user allows what this check finds.
    pub(super) fn fail(&self, check: Check, line: Option<u64>, text: String) {
        if let Some(text) = self.options.refusal(check, text) {
            self.refuse(line, text);
        }
    }

    /// How it was read, each note after the table's `name`.
    pub fn notes_within(&self, name: impl Display) -> Vec<Remark> {
        let notes = self.notes.borrow();
        notes
            .iter()
            .map(|note| Remark::Note(format!("{name}: {note}")))
            .collect()
    }

    /// What was read, or one refusal with all that was found. Every reading ends here.
    pub fn conclude<T>(&self, outcome: Result<T>) -> Result<T> {
        let mut refusals = Vec::new();
        for Finding { line, text } in self.findings.take() {
            refusals.push(match line {
                Some(line) => self.error_at(line, text).to_string(),
                None => self.error(text).to_string(),
            });
        }
        if refusals.is_empty() {
            return outcome;
        }
        refusals.extend(
            outcome
                .err()
                .map(|failure| failure.worded(&self.options.task.wording).to_string()),
        );
        Err(Failure::Input(refusals.join("\n  and ")))
    }

    /// The same, after logging the notes: one of them may explain a refusal.
    pub fn tell<T>(&self, outcome: Result<T>) -> Result<T> {
        self.notes_within(&self.name).iter().for_each(Remark::log);
        self.conclude(outcome)
    }
}
