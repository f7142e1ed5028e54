//! One panel: a frame with ticks and labels, and the points in it.

use std::collections::HashSet;

use plotters::style::text_anchor::HPos;

use super::canvas::{Canvas, Point, Rect, Type};
use super::scale::{Scale, is_plottable};
use super::style::{INK, style_of};

/// A series is thinned to this many markers, so that a figure of a million nodes still opens.
pub(super) const MOST_MARKERS: usize = 1200;

/// A model's points.
pub(super) struct Series<'a> {
    pub model: &'a str,
    pub points: Vec<Point>,
}

impl<'a> Series<'a> {
    /// Keeps the points that logarithmic axes can show.
    pub fn new(model: &'a str, points: impl Iterator<Item = Point>) -> Self {
        Self {
            model,
            points: points
                .filter(|(x, y)| is_plottable(*x) && is_plottable(*y))
                .collect(),
        }
    }
}

pub(super) fn points<'a>(series: &'a [Series]) -> impl Iterator<Item = Point> + 'a {
    series
        .iter()
        .flat_map(|series| series.points.iter().copied())
}

pub(super) struct Axes {
    pub frame: Rect,
    pub x: Scale,
    pub y: Scale,
    pub font: f64,
}

impl Axes {
    /// Logarithmic axes around the points.
    pub fn around(series: &[Series], frame: Rect, font: f64) -> Self {
        Self {
            frame,
            x: Scale::log(points(series).map(|point| point.0)),
            y: Scale::log(points(series).map(|point| point.1)),
            font,
        }
    }

    /// The same, with one range for both, so that the identity is the diagonal.
    pub fn square(series: &[Series], frame: Rect, font: f64) -> Self {
        let both = Scale::log(points(series).flat_map(|(x, y)| [x, y]));
        Self {
            frame,
            x: both.clone(),
            y: both,
            font,
        }
    }

    pub fn place(&self, (x, y): Point) -> Point {
        (
            self.frame.left + self.x.fraction(x) * self.frame.width,
            self.frame.bottom() - self.y.fraction(y) * self.frame.height,
        )
    }

    /// The frame, ticks and labels. The label of y stands `y_label_gap` to the left of the frame.
    pub fn draw(&self, canvas: &mut Canvas, [x_label, y_label]: [&str; 2], y_label_gap: f64) {
        let frame = self.frame;
        let font = self.font;
        let set = |align| Type::new(0.9 * font, align);
        let left = frame.left;
        let right = frame.right();
        let top = frame.top;
        let bottom = frame.bottom();
        canvas.line(
            &[
                (left, top),
                (right, top),
                (right, bottom),
                (left, bottom),
                (left, top),
                (right, top),
            ],
            INK,
            2,
        );

        // As many labels as have room between them.
        let clear = |(labelled, _): &(Vec<(f64, String)>, Vec<f64>)| {
            let gap = |two: &[(f64, String)]| {
                (self.x.fraction(two[1].0) - self.x.fraction(two[0].0)) * frame.width
            };
            labelled.windows(2).all(|two| {
                gap(two)
                    > (set(HPos::Left).width(&two[0].1)
                        + set(HPos::Left).width(&two[1].1)
                        + 0.8 * font)
                        / 2.0
            })
        };
        let (labelled, minor) = (2..=6)
            .rev()
            .map(|most| self.x.ticks(most))
            .find(clear)
            .unwrap_or_else(|| self.x.ticks(1));
        for (value, length) in minor
            .iter()
            .map(|value| (*value, 0.18))
            .chain(labelled.iter().map(|tick| (tick.0, 0.36)))
        {
            let x = frame.left + self.x.fraction(value) * frame.width;
            canvas.line(
                &[(x, frame.bottom()), (x, frame.bottom() - length * font)],
                INK,
                2,
            );
        }
        for (value, text) in labelled {
            canvas.text(
                &text,
                (
                    frame.left + self.x.fraction(value) * frame.width,
                    frame.bottom() + 0.8 * font,
                ),
                set(HPos::Center),
            );
        }

        let (labelled, minor) = self
            .y
            .ticks(((frame.height / font / 1.9) as usize).clamp(3, 6));
        for (value, length) in minor
            .iter()
            .map(|value| (*value, 0.18))
            .chain(labelled.iter().map(|tick| (tick.0, 0.36)))
        {
            let y = frame.bottom() - self.y.fraction(value) * frame.height;
            canvas.line(&[(frame.left, y), (frame.left + length * font, y)], INK, 2);
        }
        let mut widest: f64 = 0.0;
        for (value, text) in labelled {
            canvas.text(
                &text,
                (
                    frame.left - 0.25 * font,
                    frame.bottom() - self.y.fraction(value) * frame.height,
                ),
                set(HPos::Right),
            );
            widest = widest.max(set(HPos::Right).width(&text));
        }

        let centred = Type::new(font, HPos::Center);
        canvas.text(
            x_label,
            (frame.left + frame.width / 2.0, frame.bottom() + 2.0 * font),
            centred,
        );
        let left = frame.left - y_label_gap.max(widest + 0.9 * font);
        canvas.text(
            y_label,
            (left, frame.top + frame.height / 2.0),
            Type {
                upright: false,
                ..centred
            },
        );
    }

    pub fn scatter(&self, canvas: &mut Canvas, series: &[Series], radius: f64) {
        for Series { model, points } in series {
            let mut places: Vec<Point> = points.iter().map(|&point| self.place(point)).collect();
            // One marker to a cell of a grid keeps every outlier, where a random share would lose them.
            let mut cell = 1.0;
            while places.len() > MOST_MARKERS {
                let mut taken = HashSet::new();
                places.retain(|(x, y)| taken.insert(((x / cell) as i32, (y / cell) as i32)));
                cell *= 1.3;
            }
            for place in places {
                canvas.marker(place, style_of(model), radius);
            }
        }
    }

    /// A line across the frame at each of the first places of a named y.
    pub fn rule_rows(&self, canvas: &mut Canvas, rows: usize, colour: plotters::style::RGBColor) {
        for row in 0..rows {
            let y = self.frame.bottom() - self.y.fraction(row as f64) * self.frame.height;
            canvas.line(&[(self.frame.left, y), (self.frame.right(), y)], colour, 2);
        }
    }

    /// The line y = `factor` · x, as far as the frame shows it.
    pub fn proportional_line(&self, canvas: &mut Canvas, factor: f64) {
        let (x_low, x_high) = self.x.ends();
        let (y_low, y_high) = self.y.ends();
        let from = x_low.max(y_low / factor);
        let to = x_high.min(y_high / factor);
        if factor.is_finite() && from < to {
            canvas.line(&[from, to].map(|x| self.place((x, factor * x))), INK, 2);
        }
    }
}

/// Sets a panel's letter and caption above its frame, and marks made-up data there.
pub(super) fn panel_label(
    canvas: &mut Canvas,
    frame: Rect,
    index: usize,
    caption: &str,
    synthetic: bool,
) {
    let font = canvas.font;
    let letter = char::from(b'a' + (index % 26) as u8);
    let line = frame.top - 0.75 * font;
    canvas.text(
        &format!("({letter}) {caption}"),
        (frame.left, line),
        Type::new(font, HPos::Left),
    );
    if synthetic {
        canvas.text(
            "synthetic",
            (frame.right(), line),
            Type::new(0.9 * font, HPos::Right),
        );
    }
}

/// The frames of a row of equal panels at the cursor, which moves below them.
pub(super) fn panel_row(canvas: &mut Canvas, columns: usize, aspect: f64) -> Vec<Rect> {
    let font = canvas.font;
    let cell = canvas.width / columns as f64;
    let width = cell - 5.4 * font;
    let top = canvas.cursor + 1.5 * font;
    canvas.cursor = top + width * aspect + 3.0 * font;
    (0..columns)
        .map(|column| Rect {
            left: column as f64 * cell + 4.5 * font,
            top,
            width,
            height: width * aspect,
        })
        .collect()
}
