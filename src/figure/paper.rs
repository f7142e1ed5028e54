//! The paper's three figures, for one network or several side by side.

use plotters::style::text_anchor::HPos;

use super::axes::{Axes, MOST_MARKERS, Series, panel_label, panel_letter, panel_row};
use super::canvas::{COLUMN, Canvas, Rect, Type, WIDE, page};
use super::export::Figure;
use super::inset::{self, with_free_corner};
use super::style::property_label;
use crate::ensemble::{Estimates, Model};
use crate::feedback::{Result, counted};
use crate::network::{Direction, Property};
use crate::results::{NodeTable, Subject};
use crate::simulate::median;

/// One network's share of a figure.
pub(crate) struct Side<'a> {
    pub subject: &'a Subject,
    pub year: Option<i32>,
    pub table: NodeTable,
}

impl Side<'_> {
    pub(super) fn title(&self) -> String {
        self.year.map_or_else(
            || self.subject.title.clone(),
            |year| format!("{}, {year}", self.subject.title),
        )
    }

    fn marked_title(&self) -> String {
        let title = self.title();
        if self.subject.synthetic && !title.to_lowercase().contains("synthetic") {
            return title + " (synthetic)";
        }
        title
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

    fn notes(&self, with_strengths: bool) -> Vec<String> {
        let title = &self.subject.title;
        let mut notes = Vec::new();
        if with_strengths && let Some(unit) = &self.subject.weights {
            notes.push(format!("{title}: weights in {unit}."));
        }
        notes.extend(self.subject.caveat_note());
        let nodes = self.table.labels.len();
        if nodes > MOST_MARKERS {
            notes.push(format!(
                "{title}: {nodes} nodes; markers that overlap are thinned."
            ));
        }
        notes
    }

    /// A model's x against the true strength, drawn as the observed one is.
    fn fitness_points(&self, model: &str) -> Series<'static> {
        let strengths = self
            .table
            .column(Estimates::OBSERVED, Property::STRENGTH.name);
        Series::new(
            Estimates::OBSERVED,
            strengths.into_iter().zip(self.table.column(model, "x")),
        )
    }

    /// The method's own √z where it was fitted, and otherwise the median of x / s.
    fn fitness_slope(&self) -> f64 {
        let mut series = self.fitness_points(Model::FITNESS_ECM.name());
        if series.points.is_empty() {
            series = self.fitness_points(Estimates::OBSERVED);
        }
        median(series.points.iter().map(|(strength, x)| x / strength))
    }
}

#[derive(Debug, Clone, serde::Serialize)]
pub(crate) enum PaperFigure {
    /// Figure 1: strength against the configuration model's x.
    Fitness,
    /// Figure 2: true against estimated degree, for this model.
    Degrees(String),
    /// Figure 3: the four properties, for these models.
    Properties(Vec<String>),
}

impl PaperFigure {
    /// The figures for these models, with their file names. Figure 3 sets the method against `wcm`, and has a twin for
    /// each other rival.
    pub fn all_for(models: &[&str]) -> Vec<(String, Self)> {
        let Some(&first) = models.first() else {
            return Vec::new();
        };
        let method = Model::FITNESS_ECM.name();
        let lead = if models.contains(&method) {
            method
        } else {
            first
        };
        let mut main = vec![lead.to_owned()];
        let mut twins = Vec::new();
        for &rival in models.iter().filter(|&&model| model != lead) {
            if rival == Model::WCM.name() {
                main.push(rival.to_owned());
            } else {
                twins.push((
                    format!("figure-3-{rival}"),
                    Self::Properties(vec![lead.to_owned(), rival.to_owned()]),
                ));
            }
        }
        let mut figures = vec![
            ("figure-1".to_owned(), Self::Fitness),
            ("figure-2".to_owned(), Self::Degrees(lead.to_owned())),
            ("figure-3".to_owned(), Self::Properties(main)),
        ];
        figures.extend(twins);
        figures
    }

    /// `remarks` go under the panels, before each side's own notes.
    pub fn draw(&self, sides: &[Side], remarks: &[String]) -> Result<Figure> {
        let width = match self {
            Self::Properties(_) => WIDE,
            _ => COLUMN,
        };
        let is_directed = sides
            .iter()
            .any(|side| side.table.direction == Direction::Directed);
        page(width, |canvas| {
            let mut notes = remarks.to_vec();
            match self {
                Self::Fitness if is_directed => degrees_by_strength(canvas, sides),
                Self::Degrees(model) if is_directed => directed_degrees(canvas, sides, model),
                Self::Fitness => fitness(canvas, sides, &mut notes),
                Self::Degrees(model) => degrees(canvas, sides, model),
                Self::Properties(models) => properties(canvas, sides, models, &mut notes),
            }
            let shows_strengths = !matches!(self, Self::Degrees(_));
            for side in sides {
                notes.extend(side.notes(shows_strengths));
            }
            canvas.notes(&notes);
        })
    }
}

/// A titled frame for each side, two to a row.
fn side_frames(canvas: &mut Canvas, sides: &[Side]) -> Vec<Rect> {
    let columns = sides.len().clamp(1, 2);
    let font = canvas.font;
    let set = Type::new(font, HPos::Left);
    let aspect = if columns == 1 { 0.72 } else { 1.05 };
    let mut frames = Vec::new();
    for row in sides.chunks(columns) {
        let cell = canvas.width / columns as f64;
        let top = canvas.cursor;
        for (column, side) in row.iter().enumerate() {
            let mut left = column as f64 * cell + 8.0;
            if sides.len() > 1 {
                let letter = panel_letter(frames.len() + column);
                canvas.paragraph(&letter, (left, top), cell, set);
                left += 2.0 * font;
            }
            let room = (column + 1) as f64 * cell - left;
            let bottom = canvas.paragraph(&side.marked_title(), (left, top), room, set);
            canvas.cursor = canvas.cursor.max(bottom);
        }
        canvas.cursor -= 1.1 * font;
        frames.extend(panel_row(canvas, columns, aspect));
    }
    frames
}

fn marker_radius(frame: Rect) -> f64 {
    if frame.width > 400.0 { 5.0 } else { 4.0 }
}

fn fitness(canvas: &mut Canvas, sides: &[Side], notes: &mut Vec<String>) {
    for (side, frame) in sides.iter().zip(side_frames(canvas, sides)) {
        let series = [side.fitness_points(Estimates::OBSERVED)];
        let axes = Axes::around(&series, frame, canvas.font);
        axes.scatter(canvas, &series, marker_radius(frame));
        axes.proportional_line(canvas, side.fitness_slope());
        axes.draw(
            canvas,
            [&property_label(Property::STRENGTH), "multiplier x"],
            3.6 * canvas.font,
        );

        let x = side.table.column(Estimates::OBSERVED, "x");
        let infinite = x.iter().filter(|x| x.is_nan()).count();
        let zero = x.iter().filter(|&&x| x == 0.0).count();
        for (nodes, why) in [
            (infinite, "infinite x (linked to all possible partners)"),
            (zero, "x = 0"),
        ] {
            if nodes > 0 {
                notes.push(format!(
                    "{}: {} with {why} not shown.",
                    side.title(),
                    counted(nodes, "node")
                ));
            }
        }
    }
    canvas.legend(&[Estimates::OBSERVED], Some("x proportional to s"));
}

fn degrees(canvas: &mut Canvas, sides: &[Side], model: &str) {
    for (side, frame) in sides.iter().zip(side_frames(canvas, sides)) {
        let series = side.against_observed(model, Property::DEGREE);
        against_truth(
            canvas,
            frame,
            series,
            ["true degree k", "estimated degree ⟨k⟩"],
        );
    }
    canvas.legend(&[model], Some("identity"));
}

fn against_truth(canvas: &mut Canvas, frame: Rect, series: Series, labels: [&str; 2]) {
    let series = [series];
    let axes = Axes::square(&series, frame, canvas.font);
    axes.scatter(canvas, &series, marker_radius(frame));
    axes.proportional_line(canvas, 1.0);
    axes.draw(canvas, labels, 3.6 * canvas.font);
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
        let series = side.against_observed(model, degree);
        let [truth, estimate] =
            ["true", "estimated"].map(|kind| format!("{kind} {}", degree.words));
        against_truth(canvas, frame, series, [&truth, &estimate]);
    });
    canvas.legend(&[model], Some("identity"));
}

/// One of the four of figure 3.
struct Panel {
    across: Property,
    up: Property,
}

impl Panel {
    fn all(direction: Direction) -> [Self; 4] {
        let panel = |across, up| Self { across, up };
        match direction {
            Direction::Undirected => [
                panel(Property::STRENGTH, Property::SNN),
                panel(Property::DEGREE, Property::KNN),
                panel(Property::STRENGTH, Property::WEIGHTED_CLUSTERING),
                panel(Property::DEGREE, Property::CLUSTERING),
            ],
            Direction::Directed => [
                panel(Property::OUT_STRENGTH, Property::OUT_SNN),
                panel(Property::OUT_DEGREE, Property::OUT_KNN),
                panel(Property::IN_STRENGTH, Property::IN_SNN),
                panel(Property::IN_DEGREE, Property::IN_KNN),
            ],
        }
    }

    /// The first of the `layers` is the truth.
    fn draw(&self, canvas: &mut Canvas, frame: Rect, index: usize, side: &Side, layers: &[&str]) {
        let series: Vec<Series> = layers
            .iter()
            .map(|model| side.points(model, self.across.name, self.up.name))
            .collect();
        let may_rise = self.up != Property::CLUSTERING;
        let (axes, corner) = with_free_corner(&series, frame, canvas.font, may_rise);
        axes.scatter(canvas, &series, 4.0);
        let labels = [self.across, self.up].map(property_label);
        axes.draw(canvas, [&labels[0], &labels[1]], 3.8 * canvas.font);
        panel_label(canvas, frame, index, "", side.subject.synthetic);

        let estimates: Vec<Series> = layers[1..]
            .iter()
            .map(|model| side.against_observed(model, self.up))
            .collect();
        inset::draw(canvas, corner, &estimates);
    }
}

fn properties(canvas: &mut Canvas, sides: &[Side], models: &[String], notes: &mut Vec<String>) {
    let models: Vec<&str> = models.iter().map(String::as_str).collect();
    // The method is drawn last, so that nothing covers it.
    let layers: Vec<&str> = [Estimates::OBSERVED]
        .into_iter()
        .chain(models.iter().rev().copied())
        .collect();
    let mut has_zeros = false;
    for (number, side) in sides.iter().enumerate() {
        canvas.heading(&side.title());
        let frames = [panel_row(canvas, 2, 0.88), panel_row(canvas, 2, 0.88)].concat();
        for (index, panel) in Panel::all(side.table.direction).iter().enumerate() {
            panel.draw(canvas, frames[index], 4 * number + index, side, &layers);
            for model in &layers {
                has_zeros |= side.table.column(model, panel.up.name).contains(&0.0);
            }
        }
    }
    canvas.legend(
        &[&[Estimates::OBSERVED], &models[..]].concat(),
        Some("identity"),
    );
    let mut note = "Insets: each node’s estimate against its observed value.".to_owned();
    if has_zeros {
        note += " Values of 0 are not shown.";
    }
    notes.push(note);
}
