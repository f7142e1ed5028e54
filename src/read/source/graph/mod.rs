//! File formats made for networks. Each is presented as an edge list whose first row is its header.

mod graphml;
mod lines;
mod matrix_market;
mod networkx;
mod pajek;

use std::fs::File;

use lines::Edges;

use crate::failure::{Result, bad_input};
use crate::read::row::Visitor;

pub(crate) enum Graph {
    /// GraphML.
    Xml,
    MatrixMarket,
    /// NetworkX's edge list with a dictionary in each line, and the keys of those.
    NetworkX(Vec<String>),
    Pajek,
}

impl Graph {
    /// Tells the format by the start of the file, or gives `None` for a plain table.
    pub fn recognise(start: &str, name: &str) -> Result<Option<Self>> {
        let lower = start.to_ascii_lowercase();
        let first = lower.lines().map(str::trim).find(|line| !line.is_empty() && !line.starts_with(['%', '#']));
        let first = first.unwrap_or_default();
        if lower.strip_prefix('%').is_some_and(|comment| comment.split_whitespace().next() == Some("bip")) {
            return Err(bad_input!(
                "{name} is bipartite: it has two kinds of node, each numbered from 1, and the models need one kind; \
                 if they are one kind after all, remove the first line"
            ));
        }
        Ok(if lower.starts_with("%%matrixmarket") {
            Some(Self::MatrixMarket)
        } else if first.starts_with("*vertices") || (first.starts_with("*network") && lower.contains("*vertices")) {
            Some(Self::Pajek)
        } else if first.starts_with('<') && lower.contains("<graphml") {
            Some(Self::Xml)
        } else {
            networkx::keys(start).map(Self::NetworkX)
        })
    }

    pub fn scan(&self, file: &File, name: &str, visit: &mut Visitor) -> Result<()> {
        let mut edges = Edges::new(name, visit);
        match self {
            Self::Xml => graphml::scan(file, &mut edges),
            Self::MatrixMarket => matrix_market::scan(file, &mut edges),
            Self::NetworkX(keys) => networkx::scan(file, keys, &mut edges),
            Self::Pajek => pajek::scan(file, &mut edges),
        }
    }
}
