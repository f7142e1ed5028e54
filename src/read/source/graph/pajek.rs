//! Pajek's `.net`: numbered vertices with names, then sections of arcs, edges, lists of either, or a matrix.

use std::collections::HashMap;
use std::fs::File;

use super::lines::Edges;
use crate::failure::{Result, quoted};

#[derive(Clone, Copy)]
enum Section {
    Vertices,
    Links,
    Lists,
    Matrix { rows_read: usize },
}

#[derive(Default)]
struct Vertices {
    count: usize,
    names: HashMap<usize, String>,
    numbers: HashMap<String, usize>,
}

impl Vertices {
    fn add(&mut self, line: &str, edges: &Edges) -> Result<()> {
        let (number, rest) = line.split_once(char::is_whitespace).unwrap_or((line, ""));
        let number = self.number(number, edges)?;
        let name = match rest.trim_start().strip_prefix('"') {
            Some(in_quotes) => in_quotes.split('"').next(),
            None => rest.split_whitespace().next(),
        };
        let Some(name) = name.filter(|name| !name.is_empty()) else { return Ok(()) };
        if self.numbers.insert(name.to_owned(), number).is_some() {
            return Err(edges.error(format!("two vertices are named {}; rename one", quoted(name))));
        }
        self.names.insert(number, name.to_owned());
        Ok(())
    }

    fn number(&self, word: &str, edges: &Edges) -> Result<usize> {
        let number = word.parse().ok().filter(|number| (1..=self.count).contains(number));
        number.ok_or_else(|| edges.error(format!("{} is no vertex from 1 to {}; correct it", quoted(word), self.count)))
    }

    fn link(&self, source: &str, target: &str, weight: &str, edges: &mut Edges) -> Result<()> {
        let ends = [self.number(source, edges)?, self.number(target, edges)?];
        let [source, target] = ends.map(|number| self.names.get(&number).cloned().unwrap_or(number.to_string()));
        edges.row([&source, &target, weight])
    }
}

pub(super) fn scan(file: &File, edges: &mut Edges) -> Result<()> {
    edges.row(["source", "target", "weight"])?;
    let (mut section, mut vertices) = (Section::Vertices, Vertices::default());
    edges.for_each_line(file, |edges, line| {
        let words: Vec<&str> = line.split_whitespace().collect();
        if line.starts_with(['%', '#']) {
            return Ok(());
        }
        if line.starts_with('*') {
            section = open_section(&words, &mut vertices, edges)?;
            return Ok(());
        }
        match (&mut section, &words[..]) {
            (Section::Vertices, _) => vertices.add(line, edges),
            // The format gives a link without a weight the weight 1. Words after the numbers are for drawing.
            (Section::Links, [source, target, rest @ ..]) => {
                let weight = rest.first().filter(|word| !word.starts_with(char::is_alphabetic));
                vertices.link(source, target, weight.unwrap_or(&"1"), edges)
            }
            (Section::Lists, [source, targets @ ..]) => {
                targets.iter().try_for_each(|target| vertices.link(source, target, "1", edges))
            }
            (Section::Matrix { rows_read }, weights) if weights.len() == vertices.count => {
                *rows_read += 1;
                let source = rows_read.to_string();
                (1_usize..)
                    .zip(weights)
                    .try_for_each(|(to, weight)| vertices.link(&source, &to.to_string(), weight, edges))
            }
            _ => Err(edges.error(format!("{} is not a whole row of its section; complete it", quoted(line)))),
        }
    })
}

fn open_section(words: &[&str], vertices: &mut Vertices, edges: &Edges) -> Result<Section> {
    match (words[0].to_ascii_lowercase().as_str(), &words[1..]) {
        ("*network", _) => Ok(Section::Vertices),
        ("*vertices", [count]) if vertices.count == 0 => {
            vertices.count =
                count.parse().map_err(|_| edges.error("the number of vertices is not a number; correct it"))?;
            Ok(Section::Vertices)
        }
        ("*vertices", [_, _]) => {
            Err(edges.error("this network has two kinds of node, and the models need one; save it as one-mode"))
        }
        ("*arcs" | "*edges", _) => Ok(Section::Links),
        ("*arcslist" | "*edgeslist", _) => Ok(Section::Lists),
        ("*matrix", _) => Ok(Section::Matrix { rows_read: 0 }),
        _ => Err(edges.error(format!("{} starts something else than one network; save that alone", quoted(words[0])))),
    }
}
