//! Finding which column plays which role.

use super::strengths::DEGREE;
use super::{DATE, Layout, Role, Table, YEAR};
use crate::failure::{Result, counted, quoted};

impl Table<'_> {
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
}
