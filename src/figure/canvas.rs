//! A page to draw on, in units of 0.1 mm, with the text, legends and notes that all figures share.

use std::sync::Once;

use plotters::coord::Shift;
use plotters::prelude::*;
use plotters::style::text_anchor::{HPos, Pos, VPos};

use super::export::Figure;
use super::style::{INK, MUTED, Marker, Style, style_of};
use crate::feedback::{Failure, Result};
use crate::write::shown::model_name;

/// The embedded font, then one of the same width for viewers that lack it.
const FAMILY: &str = "DejaVu Sans, Verdana, sans-serif";
/// A journal's column of 8.6 cm, and a column and a half.
pub(super) const COLUMN: f64 = 860.0;
pub(super) const WIDE: f64 = 1290.0;

pub(super) type Point = (f64, f64);

#[derive(Debug, Clone, Copy)]
pub(super) struct Rect {
    pub left: f64,
    pub top: f64,
    pub width: f64,
    pub height: f64,
}

impl Rect {
    pub fn right(&self) -> f64 {
        self.left + self.width
    }

    pub fn bottom(&self) -> f64 {
        self.top + self.height
    }
}

/// How a text is set. It is centred on its line's height.
#[derive(Clone, Copy)]
pub(super) struct Type {
    pub size: f64,
    pub align: HPos,
    pub upright: bool,
    pub colour: RGBColor,
}

impl Type {
    pub fn new(size: f64, align: HPos) -> Self {
        Self {
            size,
            align,
            upright: true,
            colour: INK,
        }
    }

    fn font(&self) -> FontDesc<'static> {
        // plotters takes the line's height, which is 1.24 times the size.
        FontDesc::new(
            FontFamily::Name(FAMILY),
            self.size * 1.24,
            FontStyle::Normal,
        )
    }

    pub fn style(&self) -> TextStyle<'static> {
        self.font().color(&self.colour)
    }

    pub fn width(&self, text: &str) -> f64 {
        // Its measure takes the font's own line height, 1.164 times the size, for the one given.
        self.font()
            .box_size(text)
            .map_or(0.0, |(width, _)| f64::from(width) * 1.164 / 1.24)
    }
}

pub(super) type Area<'a> = DrawingArea<SVGBackend<'a>, Shift>;

pub(super) struct Canvas<'a> {
    pub area: Area<'a>,
    pub width: f64,
    /// The size of labels: 7 points in one column, and 6 when a wide figure is shrunk to one.
    pub font: f64,
    /// How far down the page is used.
    pub cursor: f64,
    failure: Option<String>,
}

pub(super) fn pixel((x, y): Point) -> (i32, i32) {
    (x.round() as i32, y.round() as i32)
}

/// Runs `draw` on an empty page of this width, and cuts the page off at the cursor.
pub(super) fn page(width: f64, draw: impl FnOnce(&mut Canvas)) -> Result<Figure> {
    static FONTS: Once = Once::new();
    FONTS.call_once(|| {
        let registered =
            plotters::style::register_font(FAMILY, FontStyle::Normal, dejavu::sans::regular());
        assert!(registered.is_ok(), "the embedded font is valid");
    });
    let mut drawn = String::new();
    let area = SVGBackend::with_string(&mut drawn, (width as u32, 100_000)).into_drawing_area();
    let mut canvas = Canvas {
        area,
        width,
        font: if width > COLUMN { 31.0 } else { 25.0 },
        cursor: 8.0,
        failure: None,
    };
    draw(&mut canvas);
    let height = canvas.cursor.ceil() + 8.0;
    let failure = canvas.failure.take();
    drop(canvas);
    match failure {
        Some(error) => Err(Failure::internal(error)),
        None => Ok(Figure::of_svg(&drawn, width, height)),
    }
}

impl Canvas<'_> {
    pub fn record(&mut self, outcome: Result<(), impl ToString>) {
        if let Err(error) = outcome {
            self.failure.get_or_insert(error.to_string());
        }
    }

    pub fn line(&mut self, points: &[Point], colour: RGBColor, width: u32) {
        let points: Vec<_> = points.iter().copied().map(pixel).collect();
        let path = PathElement::new(points, colour.stroke_width(width));
        self.record(self.area.draw(&path));
    }

    pub fn fill(&mut self, rect: Rect, colour: RGBColor) {
        let corners = [(rect.left, rect.top), (rect.right(), rect.bottom())].map(pixel);
        self.record(self.area.draw(&Rectangle::new(corners, colour.filled())));
    }

    pub fn marker(&mut self, at: Point, Style { colour, marker }: Style, radius: f64) {
        let centre = pixel(at);
        let circle = |paint: ShapeStyle| self.area.draw(&Circle::new(centre, radius as i32, paint));
        let outcome = match marker {
            Marker::Ring => circle(colour.stroke_width(2)),
            Marker::Disc => circle(colour.filled()),
            Marker::Polygon(corners) => {
                let offsets = corners.iter().map(|(x, y)| pixel((x * radius, y * radius)));
                let corners: Vec<_> = offsets.map(|(x, y)| (centre.0 + x, centre.1 + y)).collect();
                self.area.draw(&Polygon::new(corners, colour.filled()))
            }
        };
        self.record(outcome);
    }

    pub fn text(&mut self, text: &str, at: Point, set: Type) {
        let mut style = set.style().pos(Pos::new(set.align, VPos::Center));
        if !set.upright {
            style = style.transform(FontTransform::Rotate270);
        }
        self.record(
            self.area
                .draw_text(&text.replace('\n', " "), &style, pixel(at)),
        );
    }

    /// Text broken into lines of at most `width`, from `top` down. Returns its lower edge.
    pub fn paragraph(&mut self, text: &str, (left, mut top): Point, width: f64, set: Type) -> f64 {
        let mut lines: Vec<String> = Vec::new();
        for word in text.split_whitespace() {
            match lines.last_mut() {
                Some(line) if set.width(&format!("{line} {word}")) <= width => {
                    line.extend([" ", word])
                }
                _ => lines.push(word.to_owned()),
            }
        }
        for line in lines.iter().take(12) {
            self.text(line, (left, top + 0.65 * set.size), set);
            top += 1.3 * set.size;
        }
        top
    }

    pub fn heading(&mut self, text: &str) {
        let set = Type::new(1.15 * self.font, HPos::Left);
        self.cursor =
            self.paragraph(text, (8.0, self.cursor), self.width - 16.0, set) + 0.2 * self.font;
    }

    /// A line of text just above a frame.
    pub fn caption(&mut self, frame: Rect, text: &str) {
        self.text(
            text,
            (frame.left, frame.top - 0.75 * self.font),
            Type::new(0.9 * self.font, HPos::Left),
        );
    }

    /// Small print under the panels.
    pub fn notes(&mut self, notes: &[String]) {
        let set = Type {
            colour: MUTED,
            ..Type::new(0.85 * self.font, HPos::Left)
        };
        for note in notes {
            self.cursor = self.paragraph(note, (8.0, self.cursor), self.width - 16.0, set);
        }
    }

    /// A legend across the page, clear of all panels: a marker for each model, then the guide line if there is one.
    pub fn legend(&mut self, models: &[&str], guide: Option<&str>) {
        let entries = models
            .iter()
            .map(|model| (model_name(model), Some(style_of(model))));
        self.legend_of(
            entries
                .chain(guide.map(|name| (name.to_owned(), None)))
                .collect(),
        );
    }

    /// Each entry has a marker, or else a line.
    pub fn legend_of(&mut self, entries: Vec<(String, Option<Style>)>) {
        let set = Type::new(self.font, HPos::Left);
        let font = self.font;
        let mut left = 8.0;
        for (name, style) in entries {
            let width = 1.4 * font + set.width(&name);
            if left + width > self.width {
                left = 8.0;
                self.cursor += 1.4 * font;
            }
            let middle = self.cursor + 0.7 * font;
            match style {
                Some(style) => self.marker((left + 0.6 * font, middle), style, 0.32 * font),
                None => self.line(&[(left, middle), (left + 1.1 * font, middle)], INK, 2),
            }
            self.text(&name, (left + 1.4 * font, middle), set);
            left += width + font;
        }
        self.cursor += 1.7 * font;
    }
}
