//! Each model's error on each property, across the years or across units of weight.

use super::axes::{Axes, Series, panel_label, panel_row, points};
use super::canvas::{Canvas, Rect, WIDE, page};
use super::export::Figure;
use super::scale::{Scale, is_plottable};
use super::style::{MUTED, property_label, style_of};
use crate::ensemble::{Degrees, Estimates, Model};
use crate::feedback::Result;
use crate::network::{Direction, Property};
use crate::results::{Frame, Subject};

const ERROR: &str = "median_relative_error";
/// Each a column of `history.csv`, its caption, its label, and the value that is best.
const OF_HISTORY: [(&str, &str, &str, f64); 4] = [
    (
        "misplaced",
        "weight on the wrong pair",
        "share of all weight",
        0.0,
    ),
    (
        "degree_factor",
        "error of the degrees",
        "median factor − 1",
        1.0,
    ),
    (
        "pair_width",
        "width of the pairs’ intervals",
        "sum over all weight",
        0.0,
    ),
    (
        "pair_coverage",
        "pairs outside their intervals",
        "share of likely pairs",
        1.0,
    ),
];

/// From one dataset's rows of `scores.csv`.
pub(crate) fn across_years(subject: &Subject, scores: &Frame) -> Result<Figure> {
    let panels = Panels::of_years(subject, scores);
    page(WIDE, |canvas| panels.draw(canvas, &subject.title, &[]))
}

/// From one study's rows of `history.csv`.
pub(crate) fn history_across_years(subject: &Subject, rows: &Frame) -> Result<Figure> {
    let panels = Panels::of_years(subject, rows);
    let models = rows.distinct("model");
    page(WIDE, |canvas| {
        canvas.heading(&format!("{}, from its earlier years", subject.title));
        let frames = [(); 2].map(|()| panel_row(canvas, 2, 0.68)).concat();
        for (index, (column, caption, label, best)) in OF_HISTORY.into_iter().enumerate() {
            let of_model = |model| panels.series(model, &rows.having("model", model), column, best);
            let series: Vec<Series> = models.iter().copied().map(of_model).collect();
            panels.panel(canvas, (index, frames[index]), caption, label, &series);
        }
        canvas.legend(&models, None);
        let mut notes = panels.notes();
        let rivals =
            "maxent is RAS. It and tempered-gravity get the last of the earlier years alone.";
        notes.push(rivals.to_owned());
        canvas.notes(&notes);
    })
}

/// From one snapshot's rows of `units.csv`.
pub(crate) fn across_units(subject: &Subject, scores: &Frame) -> Result<Figure> {
    let units = scores.distinct("weights");
    let names = units.iter().map(|unit| unit.replace("continuous", "none"));
    let panels = Panels {
        subject,
        scores,
        x: Scale::named(names.collect()),
        x_label: subject
            .weights
            .as_ref()
            .map_or("unit".to_owned(), |words| format!("unit ({words})")),
        units,
    };
    let sizes =
        ["links", "nodes"].map(|size| panels.series(Estimates::OBSERVED, scores, size, 0.0));
    let title = format!("{}, {}", subject.title, scores.number("year"));
    page(WIDE, |canvas| panels.draw(canvas, &title, &sizes))
}

struct Panels<'a> {
    subject: &'a Subject,
    scores: &'a Frame,
    x: Scale,
    x_label: String,
    /// Those along x. Without any, x is the year.
    units: Vec<&'a str>,
}

impl<'a> Panels<'a> {
    fn of_years(subject: &'a Subject, scores: &'a Frame) -> Self {
        let x = Scale::years(scores.numbers("year").into_iter());
        Self {
            subject,
            scores,
            x,
            x_label: "year".to_owned(),
            units: Vec::new(),
        }
    }

    /// Those along x.
    fn source_changes(&self) -> &[i32] {
        if self.units.is_empty() {
            &self.subject.source_changes
        } else {
            &[]
        }
    }

    /// How far a column is from its `best`.
    fn series<'m>(&self, model: &'m str, rows: &Frame, column: &str, best: f64) -> Series<'m> {
        let place = |own: &&str| self.units.iter().take_while(|unit| *unit != own).count() as f64;
        let across = match self.units.is_empty() {
            true => rows.numbers("year"),
            false => rows.texts("weights").iter().map(place).collect(),
        };
        let up = rows
            .numbers(column)
            .into_iter()
            .map(|own| (own - best).abs());
        let points = across
            .into_iter()
            .zip(up)
            .filter(|point| is_plottable(point.1))
            .collect();
        Series { model, points }
    }

    fn notes(&self) -> Vec<String> {
        let mut notes = Vec::from_iter(self.subject.caveat_note());
        let years: Vec<String> = self.source_changes().iter().map(i32::to_string).collect();
        if !years.is_empty() {
            let years = years.join(", ");
            notes.push(format!(
                "Grey lines mark where the data's source changes: {years}."
            ));
        }
        notes
    }

    /// `sizes` fill the sixth panel, if there are any.
    fn draw(&self, canvas: &mut Canvas, title: &str, sizes: &[Series]) {
        canvas.heading(title);
        let models = self.scores.distinct("model");
        let frames = [(); 3].map(|()| panel_row(canvas, 2, 0.68)).concat();
        for (index, property) in Direction::Undirected.estimated().enumerate() {
            let rows = self.scores.of_property(property);
            let of_model = |model| self.series(model, &rows.having("model", model), ERROR, 0.0);
            let series: Vec<Series> = models.iter().copied().map(of_model).collect();
            let place = (index, frames[index]);
            self.panel(
                canvas,
                place,
                &property_label(property),
                "median rel. error",
                &series,
            );
        }
        let mut notes = self.notes();
        if !sizes.is_empty() {
            let caption = "links L (above), nodes N";
            self.panel(canvas, (5, frames[5]), caption, "count", sizes);
            notes.push("With no unit, weights are continuous.".into());
        }
        notes.extend(self.notes_on_hidden_markers(&models));
        canvas.legend(&models, None);
        canvas.notes(&notes);
    }

    fn notes_on_hidden_markers(&self, models: &[&str]) -> Vec<String> {
        let mut notes = Vec::new();
        if self.scores.numbers(ERROR).contains(&0.0) {
            let note =
                "Errors of 0, such as those of a model that is given the degrees, are not shown.";
            notes.push(note.to_owned());
        }
        let known = models.iter().flat_map(|name| name.parse::<Model>());
        let mut with_step_one = known.filter(|own| own.method().degrees == Degrees::FromStrengths);
        if let Some((first, second)) = with_step_one.next().zip(with_step_one.next()) {
            notes.push(format!(
                "{second} has the degrees of {first}, whose markers cover its own in (a)."
            ));
        }
        let degrees = self.scores.of_property(Property::DEGREE);
        let [wcm, maxent] =
            [Model::WCM, Model::MAXENT].map(|own| degrees.of_model(own).numbers(ERROR));
        if !wcm.is_empty() && wcm == maxent {
            let note =
                "wcm links every pair, as maxent does, whose markers it covers in (a) to (d).";
            notes.push(note.to_owned());
        }
        notes
    }

    fn panel(
        &self,
        canvas: &mut Canvas,
        (index, frame): (usize, Rect),
        caption: &str,
        y_label: &str,
        series: &[Series],
    ) {
        let font = canvas.font;
        let x = self.x.clone();
        let y = Scale::log(points(series).map(|point| point.1));
        let axes = Axes { frame, x, y, font };
        for &year in self.source_changes() {
            // A change falls between the last year of one source and the first of the next.
            let (across, _) = axes.place((f64::from(year) - 0.5, 1.0));
            if (frame.left..frame.right()).contains(&across) {
                canvas.line(&[(across, frame.top), (across, frame.bottom())], MUTED, 1);
            }
        }
        let is_crowded = series.iter().any(|series| series.points.len() > 12);
        let radius = if is_crowded { 4.0 } else { 7.0 };
        let all_x: Vec<f64> = points(series).map(|point| point.0).collect();
        for Series { model, points } in series.iter().rev() {
            let style = style_of(model);
            // A model that ran in a few years alone gets no line across the others.
            for run in points.chunk_by(|one, next| !all_x.iter().any(|&x| one.0 < x && x < next.0))
            {
                let line: Vec<_> = run.iter().map(|&point| axes.place(point)).collect();
                canvas.line(&line, style.colour, 2);
            }
            for same in points.chunk_by(|one, next| one == next) {
                canvas.marker(axes.place(same[0]), style, radius);
            }
        }
        axes.draw(canvas, [&self.x_label, y_label], 3.8 * font);
        let marked = format!(
            "synthetic: {}",
            caption.rsplit(' ').next().unwrap_or(caption)
        );
        let caption = if self.subject.synthetic {
            &marked
        } else {
            caption
        };
        panel_label(canvas, frame, index, caption, false);
    }
}
