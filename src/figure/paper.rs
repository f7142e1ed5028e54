//! The paper's three figures, for one network or several side by side.

use plotters::style::text_anchor::HPos;

use super::axes::{Axes, MOST_MARKERS, Series, panel_label, panel_row, points};
use super::canvas::{COLUMN, Canvas, Rect, Type, WIDE, page};
use super::style::property_label;
use super::{Figure, Subject};
use crate::failure::{Result, counted};
use crate::network::{Direction, Property};
use crate::results::NodeTable;
use crate::simulate::median;
use crate::{Estimates, Model};

/// One network's share of a figure.
pub(crate) struct Side<'a> {
    pub subject: &'a Subject,
    pub year: Option<i32>,
    pub table: &'a NodeTable,
}

impl Side<'_> {
    pub(super) fn title(&self) -> String {
        self.year.map_or_else(
            || self.subject.title.clone(),
            |year| format!("{}, {year}", self.subject.title),
        )
    }

    /// One model's values in two columns, node by node.
    fn points<'a>(&self, model: &'a str, across: &str, up: &str) -> Series<'a> {
        Series::new(
            model,
            self.table
                .column(model, across)
                .into_iter()
                .zip(self.table.column(model, up)),
        )
    }

    fn against_observed<'a>(&self, model: &'a str, property: Property) -> Series<'a> {
        let truth = self.table.column(Estimates::OBSERVED, property.name);
        Series::new(
            model,
            truth
                .into_iter()
                .zip(self.table.column(model, property.name)),
        )
    }

    fn notes(&self, with_strengths: bool) -> impl Iterator<Item = String> {
        let title = &self.subject.title;
        let unit = self
            .subject
            .weights
            .as_ref()
            .filter(|_| with_strengths)
            .map(|unit| format!("{title}: weights in {unit}."));
        let nodes = self.table.labels.len();
        let thinned = (nodes > MOST_MARKERS)
            .then(|| format!("{title}: {nodes} nodes; markers that overlap are thinned."));
        [unit, self.subject.caveat_note(), thinned]
            .into_iter()
            .flatten()
    }
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) enum PaperFigure {
    /// Figure 1: strength against the configuration model's x.
    Fitness,
    /// Figure 2: true against estimated degree, for this model.
    Degrees(&'static str),
    /// Figure 3: the four properties, for these models.
    Properties(Vec<&'static str>),
}

impl PaperFigure {
    /// The figures for these models, with their file names. Figure 3 sets the method against `wcm`, and has a twin for
    /// each other rival.
    pub fn all_for(models: &[Model]) -> Vec<(String, Self)> {
        let [method, wcm, _] = Model::OF_THE_PAPER;
        let Some(&lead) = models
            .iter()
            .find(|model| **model == method)
            .or(models.first())
        else {
            return Vec::new();
        };
        let with = |rival: Option<Model>| {
            Self::Properties([lead].into_iter().chain(rival).map(Model::name).collect())
        };
        let main = with(Some(wcm).filter(|wcm| *wcm != lead && models.contains(wcm)));
        let twins = models
            .iter()
            .filter(|model| ![lead, wcm].contains(model))
            .map(|&rival| (format!("figure-3-{rival}"), with(Some(rival))));
        let numbered = [Self::Fitness, Self::Degrees(lead.name()), main]
            .into_iter()
            .zip(1..);
        numbered
            .map(|(figure, number)| (format!("figure-{number}"), figure))
            .chain(twins)
            .collect()
    }

    /// `remarks` go under the panels, before each side's own notes.
    pub fn draw(&self, sides: &[Side], remarks: &[String]) -> Result<Figure> {
        page(
            if matches!(self, Self::Properties(_)) {
                WIDE
            } else {
                COLUMN
            },
            |canvas| {
                let mut notes = remarks.to_vec();
                let is_directed = sides
                    .iter()
                    .any(|side| side.table.direction == Direction::Directed);
                match self {
                    Self::Fitness if is_directed => degrees_by_strength(canvas, sides),
                    Self::Degrees(model) if is_directed => directed_degrees(canvas, sides, model),
                    Self::Fitness => fitness(canvas, sides, &mut notes),
                    Self::Degrees(model) => degrees(canvas, sides, model),
                    Self::Properties(models) => properties(canvas, sides, models, &mut notes),
                }
                notes.extend(
                    sides
                        .iter()
                        .flat_map(|side| side.notes(!matches!(self, Self::Degrees(_)))),
                );
                canvas.notes(&notes);
            },
        )
    }
}

/// A titled frame for each side, two to a row.
fn side_frames(canvas: &mut Canvas, sides: &[Side]) -> Vec<Rect> {
    let (columns, font) = (sides.len().clamp(1, 2), canvas.font);
    let mut frames = Vec::new();
    for row in sides.chunks(columns) {
        let (cell, top) = (canvas.width / columns as f64, canvas.cursor);
        for (column, side) in row.iter().enumerate() {
            let mut left = column as f64 * cell + 8.0;
            if sides.len() > 1 {
                let letter = format!(
                    "({})",
                    char::from(b'a' + ((frames.len() + column) % 26) as u8)
                );
                canvas.paragraph(&letter, (left, top), cell, Type::new(font, HPos::Left));
                left += 2.0 * font;
            }
            let mark =
                if side.subject.synthetic && !side.title().to_lowercase().contains("synthetic") {
                    " (synthetic)"
                } else {
                    ""
                };
            let room = (column + 1) as f64 * cell - left;
            canvas.cursor = canvas
                .paragraph(
                    &(side.title() + mark),
                    (left, top),
                    room,
                    Type::new(font, HPos::Left),
                )
                .max(canvas.cursor);
        }
        canvas.cursor -= 1.1 * font;
        frames.extend(panel_row(
            canvas,
            columns,
            if columns == 1 { 0.72 } else { 1.05 },
        ));
    }
    frames
}

fn marker_radius(frame: Rect) -> f64 {
    if frame.width > 400.0 { 5.0 } else { 4.0 }
}

fn fitness(canvas: &mut Canvas, sides: &[Side], notes: &mut Vec<String>) {
    for (side, frame) in sides.iter().zip(side_frames(canvas, sides)) {
        let strengths = side
            .table
            .column(Estimates::OBSERVED, Property::STRENGTH.name);
        let x_against_s = |model| {
            Series::new(
                Estimates::OBSERVED,
                strengths.iter().copied().zip(side.table.column(model, "x")),
            )
        };
        let series = [x_against_s(Estimates::OBSERVED)];
        let axes = Axes::around(&series, frame, canvas.font);
        axes.scatter(canvas, &series, marker_radius(frame));
        // The method's own √z where it was fitted, and otherwise the median of x / s.
        let factor = |series: &Series| median(series.points.iter().map(|(s, x)| x / s));
        let fitted = factor(&x_against_s(Model::FITNESS_ECM.name()));
        axes.proportional_line(
            canvas,
            if fitted.is_nan() {
                factor(&series[0])
            } else {
                fitted
            },
        );
        axes.draw(
            canvas,
            [&property_label(Property::STRENGTH), "multiplier x"],
            3.6 * canvas.font,
        );
        let count = |is: fn(f64) -> bool| {
            side.table
                .column(Estimates::OBSERVED, "x")
                .into_iter()
                .filter(|&x| is(x))
                .count()
        };
        for (nodes, why) in [
            (
                count(f64::is_nan),
                "infinite x (linked to all possible partners)",
            ),
            (count(|x| x == 0.0), "x = 0"),
        ] {
            notes.extend((nodes > 0).then(|| {
                format!(
                    "{}: {} with {why} not shown.",
                    side.title(),
                    counted(nodes, "node")
                )
            }));
        }
    }
    canvas.legend(&[Estimates::OBSERVED], Some("x proportional to s"));
}

fn degrees(canvas: &mut Canvas, sides: &[Side], model: &str) {
    for (side, frame) in sides.iter().zip(side_frames(canvas, sides)) {
        let series = [side.against_observed(model, Property::DEGREE)];
        let axes = Axes::square(&series, frame, canvas.font);
        axes.scatter(canvas, &series, marker_radius(frame));
        axes.proportional_line(canvas, 1.0);
        axes.draw(
            canvas,
            ["true degree k", "estimated degree ⟨k⟩"],
            3.6 * canvas.font,
        );
    }
    canvas.legend(&[model], Some("identity"));
}

/// A row of two panels for each network: its out sides, and its in sides.
fn two_sides(
    canvas: &mut Canvas,
    sides: &[Side],
    draw: impl Fn(&mut Canvas, &Side, Rect, [Property; 2]),
) {
    const SIDES: [[Property; 2]; 2] = [
        [Property::OUT_STRENGTH, Property::OUT_DEGREE],
        [Property::IN_STRENGTH, Property::IN_DEGREE],
    ];
    for (number, side) in sides.iter().enumerate() {
        canvas.heading(&side.title());
        for (index, frame) in panel_row(canvas, 2, 1.05).into_iter().enumerate() {
            draw(canvas, side, frame, SIDES[index]);
            panel_label(
                canvas,
                frame,
                2 * number + index,
                "",
                side.subject.synthetic,
            );
        }
    }
}

/// With direction, the method's assumption is shown by the degrees themselves.
fn degrees_by_strength(canvas: &mut Canvas, sides: &[Side]) {
    let method = Some(Model::FITNESS_ECM.name())
        .filter(|method| sides.iter().all(|side| side.table.model(method).is_some()));
    let layers: Vec<&str> = [Estimates::OBSERVED].into_iter().chain(method).collect();
    two_sides(canvas, sides, |canvas, side, frame, [strength, degree]| {
        let series: Vec<Series> = layers
            .iter()
            .map(|model| side.points(model, strength.name, degree.name))
            .collect();
        let axes = Axes::around(&series, frame, canvas.font);
        axes.scatter(canvas, &series, marker_radius(frame));
        axes.draw(canvas, [strength.words, degree.words], 3.6 * canvas.font);
    });
    canvas.legend(&layers, None);
}

fn directed_degrees(canvas: &mut Canvas, sides: &[Side], model: &str) {
    two_sides(canvas, sides, |canvas, side, frame, [_, degree]| {
        let series = [side.against_observed(model, degree)];
        let axes = Axes::square(&series, frame, canvas.font);
        axes.scatter(canvas, &series, marker_radius(frame));
        axes.proportional_line(canvas, 1.0);
        axes.draw(
            canvas,
            [
                &format!("true {}", degree.words),
                &format!("estimated {}", degree.words),
            ],
            3.6 * canvas.font,
        );
    });
    canvas.legend(&[model], Some("identity"));
}

/// What each panel of figure 3 has across, and up.
fn panels(direction: Direction) -> [(Property, Property); 4] {
    match direction {
        Direction::Undirected => [
            (Property::STRENGTH, Property::SNN),
            (Property::DEGREE, Property::KNN),
            (Property::STRENGTH, Property::WEIGHTED_CLUSTERING),
            (Property::DEGREE, Property::CLUSTERING),
        ],
        Direction::Directed => [
            (Property::OUT_STRENGTH, Property::OUT_SNN),
            (Property::OUT_DEGREE, Property::OUT_KNN),
            (Property::IN_STRENGTH, Property::IN_SNN),
            (Property::IN_DEGREE, Property::IN_KNN),
        ],
    }
}

fn properties(canvas: &mut Canvas, sides: &[Side], models: &[&str], notes: &mut Vec<String>) {
    // The method is drawn last, so that nothing covers it.
    let layers: Vec<&str> = [Estimates::OBSERVED]
        .into_iter()
        .chain(models.iter().rev().copied())
        .collect();
    let mut zeros = false;
    for (number, side) in sides.iter().enumerate() {
        canvas.heading(&side.title());
        let frames = [panel_row(canvas, 2, 0.88), panel_row(canvas, 2, 0.88)].concat();
        for (index, ((across, up), frame)) in panels(side.table.direction)
            .into_iter()
            .zip(frames)
            .enumerate()
        {
            let series: Vec<Series> = layers
                .iter()
                .map(|model| side.points(model, across.name, up.name))
                .collect();
            zeros |= layers
                .iter()
                .any(|model| side.table.column(model, up.name).contains(&0.0));
            let (axes, corner) =
                with_free_corner(&series, frame, canvas.font, up != Property::CLUSTERING);
            axes.scatter(canvas, &series, 4.0);
            axes.draw(
                canvas,
                [&property_label(across), &property_label(up)],
                3.8 * canvas.font,
            );
            panel_label(
                canvas,
                frame,
                4 * number + index,
                "",
                side.subject.synthetic,
            );
            inset(
                canvas,
                corner,
                &layers[1..]
                    .iter()
                    .map(|model| side.against_observed(model, up))
                    .collect::<Vec<_>>(),
            );
        }
    }
    canvas.legend(&[&[Estimates::OBSERVED], models].concat(), Some("identity"));
    notes.push(format!(
        "Insets: each node’s estimate against its observed value.{}",
        if zeros {
            " Values of 0 are not shown."
        } else {
            ""
        }
    ));
}

/// Axes with a corner in which an inset covers no point. The vertical range grows until there is one, but a
/// share's does not rise past 1.
fn with_free_corner(series: &[Series], frame: Rect, font: f64, may_rise: bool) -> (Axes, Rect) {
    let (tight, width, height) = (
        Axes::around(series, frame, font),
        0.56 * frame.width,
        0.54 * frame.height,
    );
    let attempt = |growth: f64, (right, top): (bool, bool)| {
        let axes = Axes {
            y: tight.y.extended(growth, top && may_rise),
            x: tight.x.clone(),
            ..tight
        };
        let (left, top) = (
            if right {
                frame.right() - width
            } else {
                frame.left
            },
            if top {
                frame.top
            } else {
                frame.bottom() - height
            },
        );
        (
            axes,
            Rect {
                left,
                top,
                width,
                height,
            },
        )
    };
    let is_free = |(axes, corner): &(Axes, Rect)| {
        let covered = |(x, y): (f64, f64)| {
            x > corner.left - 6.0
                && x < corner.right() + 6.0
                && y > corner.top - 6.0
                && y < corner.bottom() + 6.0
        };
        !points(series).any(|point| covered(axes.place(point)))
    };
    let corners = [(false, false), (true, false), (true, true), (false, true)];
    let mut attempts =
        (0..28).flat_map(|step| corners.map(|corner| attempt(0.05 * f64::from(step), corner)));
    attempts
        .find(is_free)
        .unwrap_or_else(|| attempt(1.4, corners[0]))
}

fn inset(canvas: &mut Canvas, corner: Rect, series: &[Series]) {
    let font = 0.66 * canvas.font;
    let frame = Rect {
        left: corner.left + 4.9 * font,
        top: corner.top + 0.7 * font,
        width: corner.width - 5.9 * font,
        height: corner.height - 4.1 * font,
    };
    let axes = Axes::square(series, frame, font);
    axes.scatter(canvas, series, 2.0);
    axes.proportional_line(canvas, 1.0);
    axes.draw(canvas, ["observed", "estimated"], 0.0);
}
