//! File formats made for networks. Each is presented as a list of links whose first row is its header.

mod graphml;
mod lines;
mod matrix_market;
mod networkx;
mod pajek;
mod tntp;

use lines::Edges;

use super::text::Text;
use crate::feedback::{Result, bad_input};
use crate::read::options::ReadOptions;
use crate::read::row::Visitor;
use crate::read::source::{Form, Source};

pub(super) enum Format {
    GraphMl,
    /// With its numbers of rows and columns.
    MatrixMarket(Option<[usize; 2]>),
    /// NetworkX's edge list with a dictionary in each line, and the keys of those.
    NetworkX(Vec<String>),
    Pajek,
    Tntp,
}

/// Tells the format by the start of the file, or gives `None` for a plain table.
pub(super) fn recognise(start: &str, name: &str, options: &ReadOptions) -> Result<Option<Format>> {
    let lower = start.to_ascii_lowercase();
    if !options.task.is_two_sided
        && lower
            .strip_prefix('%')
            .is_some_and(|comment| comment.split_whitespace().next() == Some("bip"))
    {
        return Err(bad_input!(
            "{name} is bipartite: it has two kinds of node, each numbered from 1, so \
             give {}; if they are one kind after all, remove the first line",
            options.switch("two_sided")
        ));
    }
    if lower.starts_with("%%matrixmarket") {
        return Ok(Some(Format::MatrixMarket(matrix_market::size(start))));
    }
    if lower.contains("<number of zones>") && !lower.contains("<number of links>") {
        return Ok(Some(Format::Tntp));
    }
    let mut lines = lower
        .split(['\n', '\r'])
        .map(str::trim)
        .filter(|line| !line.is_empty() && !line.starts_with(['%', '#']));
    if lines
        .clone()
        .take(pajek::MOST_TITLES + 1)
        .any(pajek::opens_vertices)
    {
        return Ok(Some(Format::Pajek));
    }
    let is_markup = lines.next().is_some_and(|first| first.starts_with('<'));
    if is_markup && (lower.contains("<graphml") || lower.contains(":graphml")) {
        return Ok(Some(Format::GraphMl));
    }
    Ok(networkx::keys(start).map(Format::NetworkX))
}

pub(super) struct Graph {
    pub text: Text,
    pub format: Format,
}

impl Source for Graph {
    fn form(&self) -> Form {
        match self.format {
            Format::MatrixMarket(size) => Form::Graph { size },
            _ => Form::Graph { size: None },
        }
    }

    fn scan(&self, name: &str, visit: &mut Visitor) -> Result<()> {
        let mut edges = Edges::new(name, visit);
        match &self.format {
            Format::GraphMl => graphml::scan(&self.text, &mut edges),
            Format::MatrixMarket(_) => matrix_market::scan(&self.text, &mut edges),
            Format::NetworkX(keys) => networkx::scan(&self.text, keys, &mut edges),
            Format::Tntp => tntp::scan(&self.text, &mut edges),
            Format::Pajek => pajek::scan(&self.text, &mut edges),
        }
    }
}
