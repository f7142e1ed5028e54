//! Finding where a table starts, and which of its columns plays which role.

use super::cell::{is_missing, is_number, is_total};
use super::network::{DATE, SOURCE, TARGET, WEIGHT, YEAR};
use super::row::RowBuffer;
use super::strengths::{DEGREE, NODE, STRENGTH};
use super::{Columns, ReadOptions, Row, Table};
use crate::failure::{Result, counted, quoted};

/// What a column can be for.
#[derive(Clone, Copy)]
pub(crate) struct Role {
    /// Its name in flags, keys and messages.
    pub name: &'static str,
    /// The user's choice of column.
    pub chosen: fn(&Columns) -> &Option<String>,
    /// Usual headers, in lower case and without punctuation. Those of an earlier group beat those of a later one.
    pub headers: &'static [&'static str],
    pub required: bool,
    /// Whether it holds labels.
    pub is_label: bool,
}

impl Role {
    /// A column that has to stand under exactly this name.
    pub const fn fixed(header: &'static [&'static str]) -> Self {
        Self { name: header[0], chosen: |_| &None, headers: header, required: true, is_label: false }
    }

    /// How well a header fits: 0 is best.
    fn rank(&self, header: &str, options: &ReadOptions) -> Option<usize> {
        let plain = normalised(header);
        match (self.chosen)(&options.columns) {
            Some(chosen) if header == chosen.trim() => Some(0),
            Some(chosen) => (!plain.is_empty() && normalised(chosen) == plain).then_some(1),
            None => {
                // A unit may follow in brackets.
                let bare = normalised(header.split(['(', '[']).next().unwrap_or(header));
                self.headers.iter().position(|group| group.split(' ').any(|usual| usual == bare))
            }
        }
    }
}

fn normalised(header: &str) -> String {
    header.chars().filter(|c| c.is_alphanumeric()).flat_map(char::to_lowercase).collect()
}

fn is_known(header: &str, options: &ReadOptions) -> bool {
    [NODE, STRENGTH, DEGREE, SOURCE, TARGET, WEIGHT, YEAR, DATE].iter().any(|role| role.rank(header, options).is_some())
}

/// How many of a row's first cells are headers of any role.
pub(super) fn known_names(row: Row, options: &ReadOptions) -> usize {
    row.iter().take(64).filter(|cell| is_known(cell, options)).count()
}

/// Where the data starts, and the columns of the roles asked for.
pub(crate) struct Layout {
    /// A name for each column, or none at all.
    pub header: Vec<String>,
    pub(super) width: usize,
    /// The rows above the data that are not blank.
    pub(super) skipped: usize,
    /// The line of the header.
    pub(super) header_line: Option<u64>,
    pub columns: Vec<Option<usize>>,
}

impl Layout {
    /// The column of a required role.
    pub fn column(&self, role: usize) -> usize {
        self.columns[role].unwrap_or(usize::MAX)
    }
}

impl Table<'_> {
    pub(super) fn top(&self) -> Vec<Row<'_>> {
        self.preview.iter().map(RowBuffer::row).collect()
    }

    /// The most usual number of cells, judged on the lower rows since titles stand at the top.
    pub(super) fn usual_width(&self) -> usize {
        let rows = self.top();
        let mut widths: Vec<usize> =
            rows[rows.len() / 2..].iter().filter(|row| !row.starts_like_comment()).map(Row::len).collect();
        widths.sort_unstable();
        let usual = widths.chunk_by(|one, other| one == other).max_by_key(|equal| equal.len());
        usual.map_or(rows[rows.len() - 1].len(), |equal| equal[0])
    }

    /// The first row that names every required role, or the last of several such in a row.
    pub(super) fn named_header(&self, roles: &[Role]) -> Option<usize> {
        let rows = self.top();
        let names_all = |row: &Row| {
            let named =
                |role: &Role| row.iter().any(|cell| role.rank(cell, self.options).is_some() && !is_number(cell));
            roles.iter().filter(|role| role.required).all(named)
        };
        let first = rows.iter().take(if self.has_schema() { 1 } else { usize::MAX }).position(names_all)?;
        // Prose above the table may use the same words, but is not as wide as the rows below.
        let last = first + rows[first + 1..].iter().take_while(|row| names_all(row)).count();
        let prose = rows[last].starts_like_comment() && rows[last].len() != self.usual_width();
        (!prose).then_some(last)
    }

    /// The header's row if there is one, and the first row of data, judged by what the cells look like.
    fn start_by_shape(&self) -> (Option<usize>, usize) {
        let (rows, width) = (self.top(), self.usual_width());
        if self.has_schema() {
            return (Some(0), 1);
        }
        let known = |row: &Row| known_names(*row, self.options) > 0;
        // Such as `bank,2020`, and the `,0` of a pandas series.
        let numbered_header = |row: &Row| {
            let is_year = |cell: &str| cell.parse().is_ok_and(|year: u16| (1900..2100).contains(&year));
            let mut numbers = row.iter().filter(|cell| is_number(cell));
            (known(row) && numbers.all(is_year)) || (row.get(0).is_empty() && row.filled() == 2 && row.get(1) == "0")
        };
        let prose = |row: &Row| {
            row.starts_like_comment() && (row.len() != width || row.get(0).len() == 1 || row.get(0).starts_with("# "))
        };
        let is_data = |row: &Row| {
            let as_wide = row.len() >= width && row.filled() <= width;
            as_wide && row.filled() > 1 && !prose(row) && row.iter().any(is_number) && !numbered_header(row)
        };
        let mut first = rows.iter().position(is_data).unwrap_or(usize::from(known(&rows[0])));
        // A row of data whose value is missing or mistyped must not pass for a header or a title.
        while let Some(above) = first.checked_sub(1).map(|index| &rows[index]).filter(|row| !prose(row)) {
            let value = above.get(width - 1);
            let unnamed = above.len() == width && !numbered_header(above) && (above.filled() > 1 || width == 2);
            if unnamed && (is_missing(value) || value.starts_with(|c: char| c.is_ascii_digit())) {
                first -= 1;
            } else if (width - 1..=width).contains(&above.len()) && above.filled() > 1 {
                return (Some(first - 1), first);
            } else {
                break;
            }
        }
        (None, first)
    }

    /// The layout under a header in this row of the preview, with no roles yet.
    pub(super) fn layout_from(&self, header: Option<usize>, skipped: usize) -> Layout {
        let rows = self.top();
        let below = &rows[skipped.min(rows.len())..];
        let mut names: Vec<String> =
            header.map_or_else(Vec::new, |index| rows[index].iter().map(String::from).collect());
        // R writes no header cell over its row names. They are all different, and every row has one.
        let one_longer =
            below.iter().all(|row| row.len() == names.len() + 1) && below.iter().any(|row| row.filled() > names.len());
        let row_names = below.iter().all(|row| row.cells[0].literal == super::row::Literal::Quoted)
            || below.iter().all(|row| row.get(0).bytes().all(|byte| byte.is_ascii_digit()))
            || self.delimiter() != Some(super::Delimiter::Comma);
        if header.is_some() && one_longer && row_names {
            names.insert(0, String::new());
        }
        let width = if header.is_some() { names.len() } else { self.usual_width() };
        let titles = header.unwrap_or(skipped);
        if titles > 0 {
            self.note(format!(
                "skipped {} above the table, the last being {}",
                counted(titles, "line"),
                rows[titles - 1].shown()
            ));
        }
        Layout { header: names, width, skipped, header_line: header.map(|index| rows[index].line), columns: Vec::new() }
    }

    /// Finds a column for each role: the one chosen, else one with a usual header, else by position if that is the
    /// only way that they fit.
    pub fn layout(&self, roles: &[Role]) -> Result<Layout> {
        let (header, skipped) =
            self.named_header(roles).map_or_else(|| self.start_by_shape(), |row| (Some(row), row + 1));
        let mut layout = self.layout_from(header, skipped);
        layout.columns = vec![None; roles.len()];
        // The user's choices first, so that no usual header takes their columns.
        for chosen_ones in [true, false] {
            for (index, role) in roles.iter().enumerate() {
                if (role.chosen)(&self.options.columns).is_some() == chosen_ones {
                    layout.columns[index] = self.find_column(role, &layout)?;
                }
            }
        }
        self.fill_by_position(roles, &mut layout)?;
        Ok(layout)
    }

    fn describe_columns(&self, layout: &Layout) -> String {
        match layout.header_line {
            Some(line) => {
                let names: Vec<String> = layout.header.iter().take(20).map(|name| quoted(name)).collect();
                format!("the header ({}) has {}", self.place(line.max(1)), names.join(", "))
            }
            None => format!(
                "there is no header, and rows such as {} have {}",
                self.top()[self.preview.len() - 1].shown(),
                counted(layout.width, "column")
            ),
        }
    }

    fn find_column(&self, role: &Role, layout: &Layout) -> Result<Option<usize>> {
        let free = |column: &usize| !layout.columns.contains(&Some(*column));
        let ranked = (0..layout.header.len())
            .filter(free)
            .filter_map(|column| Some((role.rank(&layout.header[column], self.options)?, column)));
        let mut ranked: Vec<(usize, usize)> = ranked.collect();
        ranked.sort_unstable();
        let setting = self.options.column_setting(role.name);
        match (&ranked[..], (role.chosen)(&self.options.columns)) {
            ([(best, one), (next, other), ..], _) if best == next => {
                let [one, other] =
                    [one, other].map(|&column| format!("{} (column {})", quoted(&layout.header[column]), column + 1));
                Err(self.error(format!(
                    "both {one} and {other} could be the {}; choose by name or number with {setting}",
                    role.name
                )))
            }
            ([(best, column), others @ ..], chosen) => {
                if *best > 0
                    && chosen.is_none()
                    && let Some((_, other)) = others.first()
                {
                    let [taken, other] = [column, other].map(|&column| quoted(&layout.header[column]));
                    self.note(format!("took {taken} for the {}, not {other}; {setting} changes that", role.name));
                }
                Ok(Some(*column))
            }
            ([], Some(chosen)) => {
                let number = chosen.parse::<usize>().ok().filter(|number| (1..=layout.width).contains(number));
                let missing = || {
                    self.error(format!(
                        "no column {} is free for the {}: {}; correct {setting}",
                        quoted(chosen),
                        role.name,
                        self.describe_columns(layout)
                    ))
                };
                number.map(|number| number - 1).filter(free).map(Some).ok_or_else(missing)
            }
            ([], None) => Ok(None),
        }
    }

    fn fill_by_position(&self, roles: &[Role], layout: &mut Layout) -> Result<()> {
        let open: Vec<usize> =
            (0..roles.len()).filter(|&role| roles[role].required && layout.columns[role].is_none()).collect();
        let Some(&first_open) = open.first() else { return Ok(()) };
        let rows = self.top();
        let header = |column: usize| layout.header.get(column).map(String::as_str);
        let in_use = |column: usize| {
            header(column).is_some_and(|name| !name.is_empty())
                || rows.iter().skip(layout.skipped).any(|row| !row.get(column).is_empty())
        };
        let other_role = |name: &str| [DEGREE, YEAR, DATE].iter().any(|role| role.rank(name, self.options).is_some());
        let mut free: Vec<usize> =
            (0..layout.width).filter(|&column| !layout.columns.contains(&Some(column)) && in_use(column)).collect();
        free.retain(|&column| !header(column).is_some_and(other_role));
        // A column without a name is an index: the labels if they are wanted, and otherwise row numbers.
        if let Some(index) = free.iter().position(|&column| header(column) == Some("")) {
            let index = free.remove(index);
            if free.len() < open.len() && roles[first_open].is_label {
                free.insert(0, index);
            }
        }
        let by_position = open.iter().all(|&role| roles[role].headers.len() > 1);
        if free.len() != open.len() || !by_position {
            let role = &roles[if free.len() < open.len() { open[free.len()] } else { first_open }];
            let cure = match (by_position, layout.width) {
                (false, _) => "check that the file has the dataset's layout".to_owned(),
                (_, 1) => format!("give {}", self.options.setting("delimiter", "NAME")),
                _ => format!("name or number it with {}", self.options.column_setting(role.name)),
            };
            return Err(self.error(format!(
                "cannot tell which column is the {}: {}; {cure}",
                role.name,
                self.describe_columns(layout)
            )));
        }
        for (&role, column) in open.iter().zip(free) {
            if let (Some(name), Some(line)) =
                (layout.header.get(column).filter(|name| !name.is_empty()), layout.header_line)
            {
                self.note(format!(
                    "took {} in the header ({}) for the {}",
                    quoted(name),
                    self.place(line.max(1)),
                    roles[role].name
                ));
            }
            layout.columns[role] = Some(column);
        }
        Ok(())
    }

    /// Visits the rows of data. `value` is a column that every such row has, by which comments are told from them.
    pub fn for_each_row(&self, layout: &Layout, value: usize, mut visit: impl FnMut(Row) -> Result<()>) -> Result<()> {
        let (mut to_skip, mut comments, mut headers) = (layout.skipped, 0, 0);
        self.scan(&mut |row| {
            let is_comment = || row.len() != layout.width || row.get(0).starts_with("# ") || !is_number(row.get(value));
            if to_skip > 0 {
                to_skip -= 1;
            } else if row.starts_like_comment() && is_comment() {
                comments += 1;
            } else if layout.header.first().is_some_and(|first| first == row.get(0))
                && row.iter().eq(layout.header.iter().map(String::as_str))
            {
                headers += 1;
            } else if row.len() > layout.width && row.filled() > layout.width {
                let (cells, width) = (row.filled(), layout.width);
                let cure = "put quotes around a cell that holds the delimiter";
                return Err(self.error_at(
                    row.line,
                    format!("{} has {cells} cells where the table has {width}; {cure}", row.shown()),
                ));
            } else if row.len() < layout.width
                && row.len() <= value
                && !is_total(row.get(0))
                && row.len() + 1 < layout.width
            {
                let cure = "complete the row, or start it with # if it is a comment";
                return Err(self.error_at(
                    row.line,
                    format!(
                        "{} has {} where the table has {}; {cure}",
                        row.shown(),
                        counted(row.len(), "cell"),
                        layout.width
                    ),
                ));
            } else {
                visit(row)?;
            }
            Ok(true)
        })?;
        for (count, what) in
            [(comments, "comment line"), (headers, "repeated header")].into_iter().filter(|(count, _)| *count > 0)
        {
            self.note(format!("skipped {}", counted(count, what)));
        }
        Ok(())
    }
}
