//! The report as one page that needs no other file.

use std::path::Path;

use base64::Engine;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::failure::{Failure, Result};

/// `drawings` are the SVG files under `root` that may be embedded in place of their PNG.
pub(super) fn page(markdown: &str, root: &Path, drawings: &[String]) -> Result<String> {
    let mut events = Vec::new();
    for event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        match event {
            Event::Start(Tag::Image {
                link_type,
                mut dest_url,
                title,
                id,
            }) => {
                let wanted = dest_url
                    .strip_prefix("../")
                    .and_then(|path| path.strip_suffix("png"))
                    .map(|stem| format!("{stem}svg"));
                if let Some(path) = wanted
                    .filter(|path| drawings.contains(path))
                    .map(|path| root.join(path))
                {
                    let svg =
                        std::fs::read(&path).map_err(|error| Failure::reading(&path, error))?;
                    dest_url = format!(
                        "data:image/svg+xml;base64,{}",
                        base64::engine::general_purpose::STANDARD.encode(svg)
                    )
                    .into();
                }
                events.push(Event::Start(Tag::Image {
                    link_type,
                    dest_url,
                    title,
                    id,
                }));
            }
            // A wide table scrolls by itself on a narrow screen.
            Event::Start(Tag::Table(_)) => {
                events.extend([Event::Html("<div class=\"table\">".into()), event])
            }
            Event::End(TagEnd::Table) => events.extend([event, Event::Html("</div>\n".into())]),
            Event::Text(text) if matches!(events.last(), Some(Event::Start(Tag::TableCell))) => {
                events.extend(with_verdict_marked(text))
            }
            _ => events.push(event),
        }
    }
    let mut body = String::new();
    pulldown_cmark::html::push_html(&mut body, events.into_iter());
    Ok(include_str!("page.html").replace("{body}", &body))
}

fn with_verdict_marked(text: pulldown_cmark::CowStr) -> Vec<Event> {
    let verdicts = [
        ("holds in part", "part"),
        ("holds", "holds"),
        ("fails", "fails"),
    ];
    match verdicts.into_iter().find_map(|(words, class)| {
        Some((
            words,
            class,
            text.strip_prefix(words)
                .filter(|rest| rest.starts_with(" ("))?,
        ))
    }) {
        Some((words, class, rest)) => vec![
            Event::InlineHtml(format!("<b class=\"{class}\">{words}</b>").into()),
            Event::Text(rest.to_owned().into()),
        ],
        None => vec![Event::Text(text)],
    }
}
