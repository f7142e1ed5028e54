//! A table of text for the report, as Markdown or LaTeX.

use unicode_normalization::UnicodeNormalization;

use crate::network::{Direction, Property};

pub(super) struct Grid {
    pub header: Vec<String>,
    /// How many columns at the left hold words. The others are set to the right.
    pub text_columns: usize,
    pub rows: Vec<Vec<String>>,
}

/// A row while its cells are added.
pub(super) struct Line<'a>(&'a mut Vec<String>);

impl Line<'_> {
    pub fn cell(self, cell: impl ToString) -> Self {
        self.cells([cell])
    }

    pub fn cells(self, cells: impl IntoIterator<Item = impl ToString>) -> Self {
        self.0
            .extend(cells.into_iter().map(|cell| cell.to_string()));
        self
    }

    /// A cell for each property that is estimated.
    pub fn per_property(self, cell: impl FnMut(Property) -> String) -> Self {
        self.cells(Direction::Undirected.estimated().map(cell))
    }
}

/// Text that Markdown shows as it is, in a paragraph or a cell.
pub(super) fn escape_markdown(text: &str) -> String {
    let escape = |c: char| match c {
        '<' => "&lt;".to_owned(),
        '>' => "&gt;".to_owned(),
        '&' => "&amp;".to_owned(),
        '\\' | '`' | '*' | '_' | '[' | ']' | '|' | '#' => format!("\\{c}"),
        _ if c.is_control() => " ".to_owned(),
        _ => c.to_string(),
    };
    text.chars().map(escape).collect()
}

pub(super) fn escape_latex(text: &str) -> String {
    const NAMED: [(char, &str); 14] = [
        ('\\', "\\textbackslash{}"),
        ('~', "\\textasciitilde{}"),
        ('^', "\\textasciicircum{}"),
        ('<', "$<$"),
        ('>', "$>$"),
        ('|', "$|$"),
        ('≤', "$\\le$"),
        ('≥', "$\\ge$"),
        ('−', "$-$"),
        ('∞', "$\\infty$"),
        ('×', "$\\times$"),
        ('–', "--"),
        ('⟨', "$\\langle$"),
        ('⟩', "$\\rangle$"),
    ];
    let escape = |c: char| match NAMED.iter().find(|(known, _)| *known == c) {
        Some((_, name)) => (*name).to_owned(),
        None if "&%$#_{}".contains(c) => format!("\\{c}"),
        None if c.is_control() => " ".to_owned(),
        None => beyond_ascii(c),
    };
    text.nfc().map(escape).collect()
}

/// pdflatex knows the Latin letters of most of Europe, and stops at any other.
fn beyond_ascii(letter: char) -> String {
    const GREEK: &str = "alpha beta gamma delta epsilon zeta eta theta iota kappa lambda mu nu xi o pi rho varsigma sigma \
        tau upsilon phi chi psi omega";
    const CAPITALS: &str = "A B Gamma Delta E Z H Theta I K Lambda M N Xi O Pi P Sigma Sigma T Upsilon Phi X Psi Omega";
    let greek =
        |names: &str, first: char| match names.split(' ').nth(letter as usize - first as usize) {
            Some(name) if name.len() > 1 => format!("$\\{name}$"),
            latin => latin.unwrap_or("?").to_owned(),
        };
    match letter {
        'α'..='ω' => greek(GREEK, 'α'),
        'Α'..='Ω' => greek(CAPITALS, 'Α'),
        // These need a font encoding that the manuscript may not load.
        '«' | '»' => "''".to_owned(),
        'Ð' | 'Đ' => "D".to_owned(),
        'ð' | 'đ' => "d".to_owned(),
        'Þ' | 'þ' => "th".to_owned(),
        ' '..='ÿ' | 'Ł' | 'ł' | 'Œ' | 'œ' | 'ı' | '‘' | '’' | '“' | '”' | '—' | '…' | '€' => {
            letter.to_string()
        }
        'Ā'..='ž' if letter.nfd().count() == 2 && !letter.nfd().any(|mark| mark == '\u{328}') => {
            letter.to_string()
        }
        _ => match letter.nfkd().next() {
            Some(base) if base != letter && base.is_alphanumeric() => beyond_ascii(base),
            _ => "?".to_owned(),
        },
    }
}

impl Grid {
    /// The `header` has its names between bars.
    pub fn new(header: &str, text_columns: usize) -> Self {
        Self {
            header: header.split(" | ").map(String::from).collect(),
            text_columns,
            rows: Vec::new(),
        }
    }

    /// With more columns at the right.
    pub fn and(mut self, names: impl IntoIterator<Item = impl ToString>) -> Self {
        self.header
            .extend(names.into_iter().map(|name| name.to_string()));
        self
    }

    pub fn of_words(header: &str) -> Self {
        Self::new(header, usize::MAX)
    }

    /// After the `first` columns comes one for each property that is estimated.
    pub fn with_properties(first: &str, text_columns: usize) -> Self {
        let properties = Direction::Undirected.estimated();
        Self::new(first, text_columns).and(properties.map(|property| property.name))
    }

    /// Starts a row with this name, which is left blank if the nearest one above is the same.
    pub fn push(&mut self, name: impl ToString) -> Line<'_> {
        let mut name = name.to_string();
        let mut above = self.rows.iter().rev().map(|row| &row[0]);
        if above.find(|cell| !cell.is_empty()) == Some(&name) {
            name.clear();
        }
        Line(self.rows.push_mut(vec![name]))
    }

    /// Empty if there are no rows.
    pub fn markdown(&self) -> String {
        if self.rows.is_empty() {
            return String::new();
        }
        let mut text = markdown_line(&self.header);
        for column in 0..self.header.len() {
            text += if column < self.text_columns {
                "|---"
            } else {
                "|--:"
            };
        }
        text += "|\n";
        for row in &self.rows {
            text += &markdown_line(row);
        }
        text
    }

    /// A `tabular` no wider than the line. Long cells wrap; otherwise it is scaled down, if `graphicx` is loaded.
    pub fn latex(&self) -> String {
        const FIT_TO_LINE: &str = "\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\
            \\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi";
        let wraps = self.rows.iter().flatten().any(|cell| cell.len() > 60);
        let mut columns = String::new();
        for column in 0..self.header.len() {
            if wraps {
                columns += &format!(
                    "p{{\\dimexpr\\linewidth/{}-2\\tabcolsep\\relax}}",
                    self.header.len()
                );
            } else {
                columns += if column < self.text_columns { "l" } else { "r" };
            }
        }
        let header = latex_line(&self.header, wraps);
        let rows: String = self.rows.iter().map(|row| latex_line(row, wraps)).collect();
        let tabular = format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{rows}\\hline\n\\end{{tabular}}"
        );
        format!("{{\\sbox0{{{tabular}}}%\n{FIT_TO_LINE}\\usebox0}}\n")
    }
}

fn markdown_line(cells: &[String]) -> String {
    let cells: Vec<String> = cells.iter().map(|cell| escape_markdown(cell)).collect();
    format!("| {} |\n", cells.join(" | "))
}

fn latex_line(cells: &[String], wraps: bool) -> String {
    let start = if wraps { "\\raggedright " } else { "" };
    let cells: Vec<String> = cells
        .iter()
        .map(|cell| format!("{start}{}", escape_latex(cell)))
        .collect();
    cells.join(" & ") + " \\tabularnewline\n"
}
