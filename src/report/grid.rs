//! A table of text for the report, as Markdown or LaTeX, and the formats of its numbers.

use unicode_normalization::UnicodeNormalization;

/// Shown where there is no number.
pub(super) const NONE: &str = "–";

pub(super) struct Grid {
    pub header: Vec<String>,
    /// How many columns at the left hold words. The others are set to the right.
    pub text_columns: usize,
    pub rows: Vec<Vec<String>>,
}

/// Three significant digits, or more before the point.
pub(super) fn figure(value: f64) -> String {
    let text = match value.abs() {
        size if size.is_nan() => NONE.to_owned(),
        f64::INFINITY => if value < 0.0 { "-∞" } else { "∞" }.to_owned(),
        0.0 => "0".to_owned(),
        ..1e-3 => return format!("{value:.1e}"),
        ..0.9995 => format!("{value:.3}"),
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => count(value),
    };
    text.replace('-', "−")
}

/// A whole number with its thousands apart.
pub(super) fn count(value: f64) -> String {
    if value.is_nan() {
        return NONE.to_owned();
    }
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

pub(super) fn percent(share: f64) -> String {
    match share {
        _ if share.is_nan() => NONE.to_owned(),
        0.0 => "0%".to_owned(),
        ..0.0005 => "under 0.1%".to_owned(),
        _ => format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share),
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
    pub fn new(header: impl IntoIterator<Item = impl Into<String>>, text_columns: usize) -> Self {
        Self {
            header: header.into_iter().map(Into::into).collect(),
            text_columns,
            rows: Vec::new(),
        }
    }

    /// Adds a row. Its first cell is left blank if the nearest one above is the same.
    pub fn push(&mut self, cells: impl IntoIterator<Item = String>) {
        let mut row: Vec<String> = cells.into_iter().collect();
        if self
            .rows
            .iter()
            .rev()
            .map(|above| &above[0])
            .find(|cell| !cell.is_empty())
            == row.first()
        {
            row[0].clear();
        }
        self.rows.push(row);
    }

    /// Empty if there are no rows.
    pub fn markdown(&self) -> String {
        let line = |cells: &Vec<String>| {
            format!(
                "| {} |\n",
                cells
                    .iter()
                    .map(|cell| escape_markdown(cell))
                    .collect::<Vec<_>>()
                    .join(" | ")
            )
        };
        let rule: String = (0..self.header.len())
            .map(|column| {
                if column < self.text_columns {
                    "|---"
                } else {
                    "|--:"
                }
            })
            .collect();
        if self.rows.is_empty() {
            String::new()
        } else {
            format!(
                "{}{rule}|\n{}",
                line(&self.header),
                self.rows.iter().map(line).collect::<String>()
            )
        }
    }

    /// A `tabular` no wider than the line. Long cells wrap; otherwise it is scaled down, if `graphicx` is loaded.
    pub fn latex(&self) -> String {
        const FIT_TO_LINE: &str = "\\ifdefined\\resizebox\\ifdim\\wd0>\\linewidth\
            \\sbox0{\\resizebox{\\linewidth}{!}{\\usebox0}}\\fi\\fi";
        let wraps = self.rows.iter().flatten().any(|cell| cell.len() > 60);
        let cell = |text: &String| {
            format!(
                "{}{}",
                if wraps { "\\raggedright " } else { "" },
                escape_latex(text)
            )
        };
        let line = |cells: &Vec<String>| {
            cells.iter().map(cell).collect::<Vec<_>>().join(" & ") + " \\tabularnewline\n"
        };
        let column = |column: usize| match (wraps, column < self.text_columns) {
            (true, _) => format!(
                "p{{\\dimexpr\\linewidth/{}-2\\tabcolsep\\relax}}",
                self.header.len()
            ),
            (false, text) => if text { "l" } else { "r" }.to_owned(),
        };
        let columns: String = (0..self.header.len()).map(column).collect();
        let (header, rows) = (
            line(&self.header),
            self.rows.iter().map(line).collect::<String>(),
        );
        let tabular = format!(
            "\\begin{{tabular}}{{{columns}}}\n\\hline\n{header}\\hline\n{rows}\\hline\n\\end{{tabular}}"
        );
        format!("{{\\sbox0{{{tabular}}}%\n{FIT_TO_LINE}\\usebox0}}\n")
    }
}
