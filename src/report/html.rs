//! The report as one page that needs no other file.

use std::path::Path;

use base64::Engine;
use base64::engine::general_purpose::STANDARD;
use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};

use crate::feedback::{Failure, Result};

/// `drawings` are the SVG files under `root` that may be embedded in place of their PNG.
pub(super) fn page(markdown: &str, root: &Path, drawings: &[String]) -> Result<String> {
    let mut events = Vec::new();
    for mut event in Parser::new_ext(markdown, Options::ENABLE_TABLES) {
        if let Event::Start(Tag::Image { dest_url, .. }) = &mut event
            && let Some(path) = drawings.iter().find(|path| is_drawing_of(dest_url, path))
        {
            let path = root.join(path);
            let svg = std::fs::read(&path).map_err(|error| Failure::reading(&path, error))?;
            *dest_url = format!("data:image/svg+xml;base64,{}", STANDARD.encode(svg)).into();
        }
        match event {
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

fn is_drawing_of(image: &str, drawing: &str) -> bool {
    image.strip_suffix("png") == format!("../{drawing}").strip_suffix("svg")
}

fn with_verdict_marked(text: pulldown_cmark::CowStr) -> Vec<Event> {
    let Some((verdict @ ("holds" | "holds in part" | "fails"), measure)) = text.split_once(" (")
    else {
        return vec![Event::Text(text)];
    };
    let class = verdict.trim_start_matches("holds in ");
    let marked = format!("<b class=\"{class}\">{verdict}</b>");
    vec![
        Event::InlineHtml(marked.into()),
        Event::Text(format!(" ({measure}").into()),
    ]
}
