//! Which column plays which role: by the user's choice, by its header, or by what it holds.

use super::layout::{Plan, Shape};
use crate::feedback::{Failure, Result, all_quoted, counted, quoted};
use crate::read::cell::{Unit, is_period_header};
use crate::read::directory::End;
use crate::read::header::role::{
    DATE, DEGREE, Holds, IN_DEGREE, NODE, OUT_DEGREE, Role, STRENGTH, WEIGHT, YEAR,
};
use crate::read::header::top::{holds_numbers, holds_only_text, is_blank};
use crate::read::row::Row;
use crate::read::source::Form;
use crate::read::table::Table;

struct Columns<'a> {
    table: &'a Table<'a>,
    plan: &'a mut Plan,
    /// The first rows of data.
    rows: Vec<Row<'a>>,
}

pub(super) fn assign(table: &Table, roles: &[Role], plan: &mut Plan) -> Result<()> {
    let mut columns = Columns {
        table,
        rows: plan.data(table),
        plan,
    };
    // The user's choices first, so that no usual header takes their columns.
    for role in roles {
        if let Some(choice) = role.choice(&table.options) {
            let column = columns.chosen(role, choice)?;
            columns.plan.columns.push((*role, column));
        }
    }
    let mut open = Vec::new();
    for role in roles.iter().filter(|role| !role.is_chosen(&table.options)) {
        match columns.by_header(role)? {
            Some(column) => columns.plan.columns.push((*role, column)),
            None => open.extend(role.required.then_some(*role)),
        }
    }
    columns.fill(&open)?;
    plan.columns
        .sort_by_key(|(own, _)| roles.iter().position(|role| role.is(own)));
    Ok(())
}

/// Keeps the candidates that suit, unless none does.
fn prefer(candidates: &mut Vec<usize>, suits: impl Fn(usize) -> bool) {
    if candidates.iter().any(|&column| suits(column)) {
        candidates.retain(|&column| suits(column));
    }
}

impl Columns<'_> {
    fn chosen(&mut self, role: &Role, choice: &str) -> Result<usize> {
        let plan = &*self.plan;
        let found = |name: &str| {
            plan.column_called(name.trim())
                .filter(|&column| plan.is_free(column))
                .ok_or_else(|| {
                    let setting = self.table.options.column_setting(role.name);
                    self.table.error(format!(
                        "no column {} is free for the {}: {}; correct {setting}",
                        quoted(name),
                        role.noun(),
                        self.described()
                    ))
                })
        };
        if role.holds == Holds::Labels
            && choice.contains('+')
            && plan.column_called(choice).is_none()
        {
            let parts = choice.split('+').map(found).collect::<Result<_>>()?;
            return Ok(self.plan.join(parts));
        }
        found(choice)
    }

    /// Whether most of a column's first cells name nodes of the command's first table.
    fn holds_nodes(&self, column: usize) -> bool {
        let is_listed = |row: &&Row| {
            [End::Source, End::Target]
                .iter()
                .any(|&end| self.table.is_listed(row.get(column), end))
        };
        2 * self.rows.iter().filter(is_listed).count() > self.rows.len()
    }

    fn by_header(&self, role: &Role) -> Result<Option<usize>> {
        let plan = &*self.plan;
        let rank = |column: usize| {
            let name = plan.name(column);
            let of_publisher = plan
                .head
                .publisher
                .and_then(|publisher| publisher.rank(role, name));
            of_publisher.or(role.usual_rank(name).map(|rank| rank + 100))
        };
        let mut candidates: Vec<usize> = plan
            .free_columns()
            .filter(|&column| rank(column).is_some())
            .collect();
        // Comtrade leaves the names of countries blank unless they are asked for, and `flow` can hold "Export".
        prefer(&mut candidates, |column| !is_blank(&self.rows, column));
        // SDMX may have a column of descriptions beside each code, under the same words with spaces.
        if plan.head.names.iter().any(|name| name == "STRUCTURE") {
            prefer(&mut candidates, |column| !plan.name(column).contains(' '));
        }
        match role.holds {
            Holds::Labels => prefer(&mut candidates, |column| self.holds_nodes(column)),
            Holds::Amounts | Holds::Numbers => {
                prefer(&mut candidates, |column| {
                    !holds_only_text(&self.rows, column)
                });
                prefer(&mut candidates, |column| {
                    !Unit::of(plan.name(column)).is_ratio
                });
            }
            Holds::Periods => {}
        }
        candidates.sort_by_key(|&column| rank(column));
        let [best, next, ..] = candidates[..] else {
            return Ok(candidates.first().copied());
        };
        let options = &self.table.options;
        if rank(best) == rank(next) {
            let [one, other] = [best, next]
                .map(|column| options.choice_setting(&[(role.name, &plan.handle(column))]));
            let [first, second] = [best, next].map(|column| plan.shown(column));
            return Err(self.table.error(format!(
                "both {first} and {second} could be the {}; give {one} or {other}",
                role.noun()
            )));
        }
        if rank(best) > Some(100) {
            let setting = options.column_setting(role.name);
            self.table.note(format!(
                "took {} for the {}, not {}; {setting} changes that",
                plan.shown(best),
                role.noun(),
                plan.shown(next)
            ));
        }
        Ok(Some(best))
    }

    /// The columns that could go to roles that no header names, and apart from them those of an index.
    fn unnamed(&self) -> (Vec<usize>, Vec<usize>) {
        let plan = &*self.plan;
        let conditions = self.table.options.conditions.iter();
        let filtering: Vec<usize> = conditions
            .filter_map(|condition| plan.column_called(&condition.column))
            .collect();
        let is_taken = |column: usize| {
            let name = plan.name(column);
            // Pajek's column of relations is there whether or not the file has any.
            let is_unused =
                (name.is_empty() || self.table.is_graph()) && is_blank(&self.rows, column);
            let has_other_role = [DEGREE, OUT_DEGREE, IN_DEGREE, YEAR, DATE]
                .iter()
                .any(|role| role.usual_rank(name).is_some());
            is_unused || has_other_role || filtering.contains(&column)
        };
        let is_index = |column: usize| match self.table.form {
            Form::Frame { index_levels, .. } if column + index_levels >= plan.head.width => true,
            _ => plan.head.line.is_some() && plan.name(column).is_empty(),
        };
        plan.free_columns()
            .filter(|&column| !is_taken(column))
            .partition(|&column| !is_index(column))
    }

    /// By their position or by what they hold, if there is only one way in which they fit.
    fn fill(&mut self, open: &[Role]) -> Result<()> {
        let Some(first) = open.first() else {
            return Ok(());
        };
        let (mut free, index) = self.unnamed();
        let (labels, amounts): (Vec<Role>, Vec<Role>) =
            open.iter().partition(|role| role.holds == Holds::Labels);
        if open.iter().any(|role| role.headers.len() == 1) {
            let lacking = open
                .iter()
                .find(|role| role.headers.len() == 1)
                .unwrap_or(first);
            return Err(self.table.error(format!(
                "no column is headed `{}`: {}; head one so",
                lacking.name,
                self.described()
            )));
        }
        // Where rows are counted, whatever follows the two ends is of no use.
        if self.table.options.count_rows && free.len() == 3 && open.len() == 2 {
            free.pop();
        }
        let those = |test: &dyn Fn(usize) -> bool| {
            free.iter()
                .copied()
                .filter(|&column| test(column))
                .collect::<Vec<_>>()
        };
        let texts = those(&|column| holds_only_text(&self.rows, column));
        let of_nodes = those(&|column| self.holds_nodes(column));
        let in_order = free.iter().copied().take(labels.len()).collect();
        let ways_for_labels = [
            (texts, true),
            (in_order, free.len() == open.len()),
            (of_nodes, true),
            (index.clone(), true),
        ];
        let fits = |(columns, is_possible): &(Vec<usize>, bool)| {
            *is_possible && columns.len() == labels.len()
        };
        let of_labels = match ways_for_labels.into_iter().find(fits) {
            Some((columns, _)) => columns,
            None if labels.is_empty() => Vec::new(),
            // Amounts alone are of nodes that are numbered from 1.
            None if first.is(&NODE)
                && free.len() == amounts.len()
                && self
                    .table
                    .nodes()
                    .is_none_or(|_| self.table.options.task.is_two_sided) =>
            {
                self.table
                    .note("no column holds labels, so the nodes are numbered from 1");
                Vec::new()
            }
            None => return Err(self.cannot_tell(open.get(free.len()).unwrap_or(first), &free)),
        };
        free.retain(|column| !of_labels.contains(column));
        if free.len() > amounts.len() {
            free.retain(|&column| holds_numbers(&self.rows, column));
        }
        if let Some(role) = amounts.first().filter(|_| free.len() != amounts.len()) {
            return Err(self.cannot_tell(role, &free));
        }
        for (role, column) in labels
            .into_iter()
            .zip(of_labels)
            .chain(amounts.into_iter().zip(free))
        {
            self.plan.columns.push((role, column));
            self.plan.by_position.push(role.name);
        }
        Ok(())
    }

    fn described(&self) -> String {
        let head = &self.plan.head;
        let names = head.names.iter().filter(|name| !name.is_empty()).take(20);
        let names = all_quoted(names);
        match head.line {
            Some(_) if self.table.form.has_schema() => format!("the columns are {names}"),
            Some(line) => format!("the header ({}) has {names}", self.table.place(line)),
            None => format!(
                "there is no header, and the rows have {}",
                counted(head.width, "column")
            ),
        }
    }

    fn cannot_tell(&self, role: &Role, free: &[usize]) -> Failure {
        let Self { table, plan, .. } = self;
        let options = &table.options;
        let periods: Vec<&str> = free
            .iter()
            .map(|&column| plan.name(column))
            .filter(|name| is_period_header(name))
            .collect();
        if let ([first, .., last], false) = (&periods[..], role.holds == Holds::Labels) {
            let listed = if periods.len() > 12 {
                format!("{first} to {last}")
            } else {
                periods.join(", ")
            };
            let setting = options.choice_setting(&[(role.name, last)]);
            return table.error(format!(
                "it has a column for each of the periods {listed}; choose one, as with {setting}"
            ));
        }
        let naming = format!(
            "name or number it with {}",
            options.column_setting(role.name)
        );
        let counting = format!(
            "if each row counts as 1, give {}",
            options.switch("count_rows")
        );
        let cure = match free {
            _ if plan.head.width == 1 && table.form.delimiter().is_some() => {
                format!("give {}", options.setting("delimiter", "NAME"))
            }
            [] if role.is(&WEIGHT) && plan.shape == Shape::List => counting,
            _ if role.is(&WEIGHT) => format!("{naming} or, {counting}"),
            [_, _, ..] if role.is(&STRENGTH) && !options.task.is_two_sided => {
                let sides = options.choice_setting(&[("out", "NAME"), ("in", "NAME")]);
                format!("if each node has two totals, give {sides}, and if it has one, {naming}")
            }
            _ => naming,
        };
        table.error(format!(
            "cannot tell which column is the {}: {}; {cure}",
            role.noun(),
            self.described()
        ))
    }
}
