//! GraphML. Each attribute of the edges is a column, and nodes go by their `id`.

use std::fs::File;
use std::io::Seek;

use quick_xml::events::{BytesStart, Event};
use quick_xml::{Reader, XmlVersion};

use super::lines::Edges;
use crate::failure::{Failure, Result};

/// An attribute that edges can have.
struct Key {
    id: String,
    name: String,
    default: String,
}

#[derive(Default)]
struct Document {
    keys: Vec<Key>,
    graphs: usize,
    /// Whether the last `key` was one of edges.
    in_key: bool,
    /// The cells of the edge that is open: its ends, then a value for each key.
    edge: Option<Vec<String>>,
}

fn attribute(tag: &BytesStart, name: &str) -> Option<String> {
    let found = tag.try_get_attribute(name).ok()??;
    found.normalized_value(XmlVersion::Implicit1_0).ok().map(|value| value.into_owned())
}

impl Document {
    /// Gives the place for the element's text, if that is wanted.
    fn open(&mut self, tag: &BytesStart, edges: &mut Edges) -> Result<Option<&mut String>> {
        match tag.local_name().into_inner() {
            "key" => {
                let id = attribute(tag, "id").unwrap_or_default();
                self.in_key = attribute(tag, "for").is_none_or(|owner| owner == "edge" || owner == "all");
                if self.in_key {
                    self.keys.push(Key {
                        name: attribute(tag, "attr.name").unwrap_or(id.clone()),
                        id,
                        default: String::new(),
                    });
                }
            }
            "default" if self.in_key => return Ok(self.keys.last_mut().map(|key| &mut key.default)),
            "graph" if self.graphs == 0 => {
                self.graphs = 1;
                edges.row(["source", "target"].into_iter().chain(self.keys.iter().map(|key| key.name.as_str())))?;
            }
            "graph" | "hyperedge" => {
                return Err(edges.error("the file holds more than one plain graph; save one graph alone"));
            }
            "edge" => {
                let ends = ["source", "target"].map(|end| attribute(tag, end).unwrap_or_default());
                self.edge = Some(ends.into_iter().chain(self.keys.iter().map(|key| key.default.clone())).collect());
            }
            "data" => {
                let id = attribute(tag, "key").unwrap_or_default();
                let column = self.keys.iter().position(|key| key.id == id);
                return Ok(self.edge.as_mut().zip(column).and_then(|(cells, column)| cells.get_mut(2 + column)));
            }
            _ => {}
        }
        Ok(None)
    }
}

pub(super) fn scan(mut file: &File, edges: &mut Edges) -> Result<()> {
    let text = file.rewind().and_then(|()| std::io::read_to_string(file));
    let text = text.map_err(|error| Failure::reading(edges.name, error))?;
    let text = text.trim_start_matches('\u{feff}');
    let mut reader = Reader::from_str(text);
    reader.config_mut().expand_empty_elements = true;
    let malformed = |edges: &Edges, cause: &dyn std::fmt::Display| {
        edges.error(format!("this is not well-formed XML ({cause}); export the file again"))
    };

    let (mut document, mut counted) = (Document::default(), 0);
    edges.line = 1;
    while edges.wanted {
        let event = reader.read_event();
        let position = (reader.buffer_position() as usize).clamp(counted, text.len());
        edges.line += memchr::memchr_iter(b'\n', &text.as_bytes()[counted..position]).count() as u64;
        counted = position;
        match event.map_err(|error| malformed(edges, &error))? {
            Event::Start(tag) => {
                if let Some(place) = document.open(&tag, edges)? {
                    let raw = reader.read_text(tag.name()).map_err(|error| malformed(edges, &error))?.into_inner();
                    *place = quick_xml::escape::unescape(&raw).unwrap_or(raw.clone()).into_owned();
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
