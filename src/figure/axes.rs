//! One panel: a frame with ticks and labels, and the points in it.

use std::collections::HashSet;

use plotters::prelude::{ChartBuilder, Color, DrawingAreaErrorKind, PathElement, TRANSPARENT};
use plotters::style::text_anchor::HPos;

use super::canvas::{Area, Canvas, Point, Rect, Type, pixel};
use super::scale::{Axis, Scale, is_plottable};
use super::style::{FAINT, INK, style_of};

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
        let across = self.frame.left + self.x.fraction(x) * self.frame.width;
        (
            across,
            self.frame.bottom() - self.y.fraction(y) * self.frame.height,
        )
    }

    /// The frame, ticks and labels. The label of y stands at least `y_label_gap` to the left of the frame.
    pub fn draw(&self, canvas: &mut Canvas, labels: [&str; 2], y_label_gap: f64) {
        let outcome = self.draw_on(&canvas.area, labels, y_label_gap);
        canvas.record(outcome);
    }

    fn draw_on(
        &self,
        page: &Area,
        [x_label, y_label]: [&str; 2],
        y_label_gap: f64,
    ) -> Result<(), DrawingAreaErrorKind<std::io::Error>> {
        let Self { frame, x, y, font } = self;
        let (most_across, across) = self.x_ticks();
        let most_up = ((frame.height / font / 1.9) as usize).clamp(3, 6);
        let up = y.ticks(most_up);
        let mut set = Type::new(0.9 * font, HPos::Right);
        let widest = up
            .iter()
            .map(|&value| set.width(&y.label(value)))
            .fold(0.0, f64::max);
        let gap = (y_label_gap.max(widest + 1.1 * font) + 0.5 * font).min(frame.left - 4.0);
        // Long labels are set smaller, where they would run into that of the axis.
        if !y_label.is_empty() {
            set.size *= ((gap - 1.55 * font) / widest).min(1.0);
        }

        let below = 2.6 * font;
        let area = page.clone().shrink(
            pixel((frame.left - gap, frame.top)),
            pixel((gap + frame.width, frame.height + below)),
        );
        let mut builder = ChartBuilder::on(&area);
        builder
            .y_label_area_size(gap.round())
            .x_label_area_size(below.round());
        // A row that has a name gets a line across the frame.
        let rule = FAINT.mix(y.is_named().into()).stroke_width(2);
        let ink = INK.stroke_width(2);
        builder
            .build_cartesian_2d(
                Axis(x, x.minor_ticks(most_across)),
                Axis(y, y.minor_ticks(most_up)),
            )?
            .configure_mesh()
            .disable_mesh()
            .axis_style(ink)
            .set_all_tick_mark_size(0.14 * font)
            .x_label_formatter(&|_| String::new())
            .y_label_formatter(&|_| String::new())
            .draw()?;
        builder
            .build_cartesian_2d(Axis(x, across), Axis(y, up))?
            .configure_mesh()
            .disable_x_mesh()
            .light_line_style(TRANSPARENT)
            .bold_line_style(rule)
            .axis_style(ink)
            .set_all_tick_mark_size(0.26 * font)
            .x_label_formatter(&|&value| x.label(value))
            .y_label_formatter(&|&value| y.label(value))
            .x_label_style(Type::new(0.9 * font, HPos::Center).style())
            .y_label_style(set.style())
            .x_desc(x_label)
            .y_desc(y_label)
            .axis_desc_style(Type::new(*font, HPos::Center).style())
            .draw()?;
        let top_right = (frame.right(), frame.top);
        let other_sides = [
            (frame.left - 1.0, frame.top),
            top_right,
            (frame.right(), frame.bottom()),
        ];
        page.draw(&PathElement::new(other_sides.map(pixel), ink))
    }

    /// As many as leave room between their labels, with the most that were asked for.
    fn x_ticks(&self) -> (usize, Vec<f64>) {
        let set = Type::new(0.9 * self.font, HPos::Center);
        let has_room = |&[one, next]: &[f64; 2]| {
            let widths = set.width(&self.x.label(one)) + set.width(&self.x.label(next));
            let share = self.x.fraction(next) - self.x.fraction(one);
            share * self.frame.width > (widths + 0.8 * self.font) / 2.0
        };
        let mut choices = (2..=6).rev().map(|most| (most, self.x.ticks(most)));
        let fitting = choices.find(|(_, ticks)| ticks.array_windows().all(has_room));
        fitting.unwrap_or_else(|| {
            let mut ticks = self.x.ticks(3);
            ticks.dedup_by(|next, one| !has_room(&[*one, *next]));
            (3, ticks)
        })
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

pub(super) fn panel_letter(index: usize) -> String {
    format!("({})", char::from(b'a' + (index % 26) as u8))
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
    let line = frame.top - 0.75 * font;
    canvas.text(
        &format!("{} {caption}", panel_letter(index)),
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
