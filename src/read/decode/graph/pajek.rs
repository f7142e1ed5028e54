//! Pajek's `.net`: numbered vertices with names, then sections of arcs, edges, lists of either, or a matrix.

use std::collections::HashMap;

use super::lines::Edges;
use crate::feedback::{Result, quoted};
use crate::read::cell::is_missing;
use crate::read::decode::text::Text;

/// How many lines of text may stand above the vertices.
pub(super) const MOST_TITLES: usize = 10;

/// Whether a line in lower case is `*vertices` with its count.
pub(super) fn opens_vertices(line: &str) -> bool {
    line.split_whitespace().next() == Some("*vertices")
}

#[derive(Clone, Copy, Default)]
enum Section {
    #[default]
    Titles,
    Vertices,
    Links,
    Lists,
    Matrix {
        rows_read: usize,
    },
}

#[derive(Default)]
struct Document {
    section: Section,
    vertices: usize,
    names: HashMap<usize, String>,
    numbers: HashMap<String, usize>,
    /// The kind of link in this section, if the file has several.
    relation: String,
}

pub(super) fn scan(file: &Text, edges: &mut Edges) -> Result<()> {
    edges.row(["source", "target", "weight", "relation"])?;
    let mut document = Document::default();
    edges.for_each_line(file, |edges, line| document.read(line, edges))?;
    if edges.wanted {
        document.close_section(edges)?;
    }
    Ok(())
}

impl Document {
    fn read(&mut self, line: &str, edges: &mut Edges) -> Result<()> {
        if line.starts_with(['%', '#']) {
            return Ok(());
        }
        let words: Vec<&str> = line.split_whitespace().collect();
        match (self.section, &words[..]) {
            (Section::Titles, _) if !opens_vertices(&line.to_ascii_lowercase()) => Ok(()),
            _ if line.starts_with('*') => {
                self.close_section(edges)?;
                self.open_section(line, &words, edges)
            }
            (Section::Vertices, _) => self.add_vertex(line, edges),
            (Section::Links, [relation, source, target, rest @ ..]) if relation.ends_with(':') => {
                relation
                    .trim_end_matches(':')
                    .clone_into(&mut self.relation);
                self.link(source, target, weight_among(rest), edges)
            }
            (Section::Links, [source, target, rest @ ..]) => {
                self.link(source, target, weight_among(rest), edges)
            }
            (Section::Lists, [source, targets @ ..]) => targets
                .iter()
                .try_for_each(|target| self.link(source, target, "1", edges)),
            (Section::Matrix { rows_read }, weights) if weights.len() == self.vertices => {
                self.section = Section::Matrix {
                    rows_read: rows_read + 1,
                };
                let source = (rows_read + 1).to_string();
                for (column, weight) in weights.iter().enumerate() {
                    self.link(&source, &(column + 1).to_string(), weight, edges)?;
                }
                Ok(())
            }
            _ => Err(edges.error(format!(
                "{} is not a whole row of its section; complete it",
                quoted(line)
            ))),
        }
    }

    fn open_section(&mut self, line: &str, words: &[&str], edges: &mut Edges) -> Result<()> {
        let keyword = words[0].to_ascii_lowercase();
        self.section = match (keyword.as_str(), &words[1..]) {
            ("*vertices", [count]) if self.vertices == 0 => {
                let Ok(count) = count.parse() else {
                    return Err(edges.error("the number of vertices is not a number; correct it"));
                };
                self.vertices = count;
                Section::Vertices
            }
            ("*vertices", [_, _]) => {
                return Err(edges.error(
                    "this network has two kinds of node, and the models need \
                     one; save it as one-mode",
                ));
            }
            ("*arcs" | "*edges", _) => Section::Links,
            ("*arcslist" | "*edgeslist", _) => Section::Lists,
            ("*matrix", _) => Section::Matrix { rows_read: 0 },
            _ => {
                let start = quoted(words[0]);
                return Err(edges.error(format!(
                    "{start} starts something else than one network; save that alone"
                )));
            }
        };
        edges.are_two_way = keyword.starts_with("*edges");
        self.relation = relation_of(line).to_owned();
        Ok(())
    }

    fn close_section(&self, edges: &Edges) -> Result<()> {
        match self.section {
            Section::Matrix { rows_read } if rows_read != self.vertices => {
                Err(edges.error(format!(
                    "the matrix has {rows_read} rows for {} vertices; complete it, or \
                     copy the file again",
                    self.vertices
                )))
            }
            _ => Ok(()),
        }
    }

    fn add_vertex(&mut self, line: &str, edges: &Edges) -> Result<()> {
        let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = self.number(number, edges)?;
        let name = match rest.trim_start().strip_prefix('"') {
            Some(in_quotes) => in_quotes.split('"').next(),
            None => rest.split_whitespace().next(),
        };
        let Some(name) = name.filter(|name| !name.is_empty()) else {
            return Ok(());
        };
        if self.numbers.insert(name.to_owned(), number).is_some() {
            return Err(edges.error(format!(
                "two vertices are named {}; rename one",
                quoted(name)
            )));
        }
        self.names.insert(number, name.to_owned());
        Ok(())
    }

    fn number(&self, word: &str, edges: &Edges) -> Result<usize> {
        match word.parse() {
            Ok(number) if (1..=self.vertices).contains(&number) => Ok(number),
            _ => Err(edges.error(format!(
                "{} is no vertex from 1 to {}; correct it",
                quoted(word),
                self.vertices
            ))),
        }
    }

    fn label(&self, word: &str, edges: &Edges) -> Result<String> {
        let number = self.number(word, edges)?;
        Ok(self
            .names
            .get(&number)
            .cloned()
            .unwrap_or(number.to_string()))
    }

    fn link(&self, source: &str, target: &str, weight: &str, edges: &mut Edges) -> Result<()> {
        let source = self.label(source, edges)?;
        let target = self.label(target, edges)?;
        edges.row([&source, &target, weight, &self.relation])
    }
}

/// A link without a weight has the weight 1. Other words after its ends are for drawing.
fn weight_among<'a>(words: &[&'a str]) -> &'a str {
    match words.first() {
        Some(word) if !word.starts_with(char::is_alphabetic) => word,
        Some(word) if is_missing(word) || word.parse::<f64>().is_ok() => word,
        _ => "1",
    }
}

/// In `*Arcs :2 "loans"` it is the name or, without one, the number.
fn relation_of(line: &str) -> &str {
    let Some((_, numbered)) = line.split_once(':') else {
        return "";
    };
    match numbered.trim().split_once(char::is_whitespace) {
        Some((_, name)) => name.trim().trim_matches('"'),
        None => numbered.trim(),
    }
}
