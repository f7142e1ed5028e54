//! GraphML. Each attribute of the edges is a column, and nodes go by their `id`.

use std::io::Read;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::lines::Edges;
use crate::feedback::{Failure, Result};
use crate::read::decode::text::Text;

/// An attribute that edges can have.
struct Attribute {
    /// NetworkX declares a key for each type that the attribute's values have.
    keys: Vec<String>,
    name: String,
    default: String,
}

#[derive(Default)]
struct Document {
    attributes: Vec<Attribute>,
    has_graph: bool,
    /// Whether edges have no direction, unless they say otherwise.
    is_undirected: bool,
    /// The attribute that the last `key` declared, if it was one of edges.
    declared: Option<usize>,
    /// The cells of the edge that is open: its ends, then a value for each attribute.
    edge: Option<Vec<String>>,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    found
        .normalized_value(XmlVersion::Implicit1_0)
        .ok()
        .map(|value| value.into_owned())
}

impl Document {
    /// Gives the place for the element's text, if that is wanted.
    fn open(&mut self, tag: &BytesStart, edges: &mut Edges) -> Result<Option<&mut String>> {
        match tag.local_name().into_inner() {
            "key" => self.declare(tag),
            "default" => {
                return Ok(self
                    .declared
                    .map(|place| &mut self.attributes[place].default));
            }
            "graph" if !self.has_graph => {
                self.has_graph = true;
                self.is_undirected = attribute(tag, "edgedefault").as_deref() == Some("undirected");
                let names = self
                    .attributes
                    .iter()
                    .map(|attribute| attribute.name.as_str());
                edges.row(["source", "target"].into_iter().chain(names))?;
            }
            "graph" | "hyperedge" => {
                return Err(
                    edges.error("the file holds more than one plain graph; save one graph alone")
                );
            }
            "edge" => {
                edges.are_two_way = match attribute(tag, "directed").as_deref() {
                    Some(directed) => matches!(directed, "false" | "0"),
                    None => self.is_undirected,
                };
                let ends = ["source", "target"].map(|end| attribute(tag, end).unwrap_or_default());
                let defaults = self
                    .attributes
                    .iter()
                    .map(|attribute| attribute.default.clone());
                self.edge = Some(ends.into_iter().chain(defaults).collect());
            }
            "data" => return Ok(self.cell_of(&attribute(tag, "key").unwrap_or_default())),
            _ => {}
        }
        Ok(None)
    }

    fn declare(&mut self, tag: &BytesStart) {
        self.declared = None;
        if attribute(tag, "for").is_some_and(|owner| owner != "edge" && owner != "all") {
            return;
        }
        let key = attribute(tag, "id").unwrap_or_default();
        let name = attribute(tag, "attr.name").unwrap_or(key.clone());
        let known = self
            .attributes
            .iter()
            .position(|attribute| attribute.name == name);
        let place = known.unwrap_or(self.attributes.len());
        if known.is_none() {
            self.attributes.push(Attribute {
                keys: Vec::new(),
                name,
                default: String::new(),
            });
        }
        self.attributes[place].keys.push(key);
        self.declared = Some(place);
    }

    fn cell_of(&mut self, key: &String) -> Option<&mut String> {
        let place = self
            .attributes
            .iter()
            .position(|attribute| attribute.keys.contains(key))?;
        self.edge.as_mut()?.get_mut(2 + place)
    }
}

pub(super) fn scan(file: &Text, edges: &mut Edges) -> Result<()> {
    let mut bytes = Vec::new();
    file.reader(edges.name)?
        .read_to_end(&mut bytes)
        .map_err(|error| Failure::reading(edges.name, error))?;
    let text = file.checked(&bytes, edges.name, 1)?;
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let malformed = |edges: &Edges, cause: &dyn std::fmt::Display| {
        edges.error(format!(
            "this is not well-formed XML ({cause}); export the file again"
        ))
    };

    let mut document = Document::default();
    let mut counted = 0;
    edges.line = 1;
    while edges.wanted {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        edges.line +=
            memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
        counted = position;
        match event.map_err(|error| malformed(edges, &error))? {
            Event::Start(tag) => {
                if let Some(place) = document.open(&tag, edges)? {
                    let raw = reader
                        .read_text(tag.name())
                        .map_err(|error| malformed(edges, &error))?
                        .into_inner();
                    *place = quick_xml::escape::unescape(&raw)
                        .unwrap_or(raw.clone())
                        .into_owned();
                }
            }
            Event::End(tag) if tag.local_name().into_inner() == "edge" => {
                edges.row(document.edge.take().iter().flatten().map(String::as_str))?;
            }
            Event::End(tag) if tag.local_name().into_inner() == "graphml" => break,
            Event::Eof => return Err(malformed(edges, &"it ends early")),
            _ => {}
        }
    }
    Ok(())
}
