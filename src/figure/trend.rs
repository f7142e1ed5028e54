//! Each model's error on each property, across the years or across units of weight.

use super::axes::{Axes, Series, panel_label, panel_row, points};
use super::canvas::{Canvas, WIDE, page};
use super::scale::{Scale, is_plottable};
use super::style::{property_label, style_of};
use super::{Figure, Subject};
use crate::Model;
use crate::failure::Result;
use crate::network::Property;
use crate::results::{Record, distinct};

const ERROR: &str = "median rel. error";

/// From one dataset's rows of `scores.csv`.
pub(crate) fn across_years(subject: &Subject, scores: &[Record]) -> Result<Figure> {
    let year = |record: &Record| record.number("year");
    let panels = Panels { subject, scores, x: Scale::years(scores.iter().map(year)), x_label: "year", place: &year };
    page(WIDE, |canvas| panels.draw(canvas, &subject.title, Vec::new()))
}

/// From one snapshot's rows of `units.csv`.
pub(crate) fn across_units(subject: &Subject, year: i32, scores: &[Record]) -> Result<Figure> {
    let units = distinct(scores, "weights");
    let place =
        |record: &Record| units.iter().position(|unit| *unit == record.text("weights")).unwrap_or_default() as f64;
    let short = |unit: &&str| if *unit == "continuous" { "none".to_owned() } else { (*unit).to_owned() };
    let x_label = subject.weights.as_ref().map_or("unit".to_owned(), |weights| format!("unit ({weights})"));
    let panels = Panels {
        subject,
        scores,
        x: Scale::named(units.iter().map(short).collect()),
        x_label: &x_label,
        place: &place,
    };
    let size = |name, column| Series {
        model: name,
        points: scores.iter().map(|record| (place(record), record.number(column))).collect(),
    };
    page(WIDE, |canvas| {
        panels.draw(canvas, &format!("{}, {year}", subject.title), vec![size("L", "links"), size("N", "nodes")])
    })
}

struct Panels<'a> {
    subject: &'a Subject,
    scores: &'a [Record<'a>],
    x: Scale,
    x_label: &'a str,
    place: &'a dyn Fn(&Record) -> f64,
}

impl Panels<'_> {
    /// `sizes` fill the sixth panel, if there are any.
    fn draw(&self, canvas: &mut Canvas, title: &str, sizes: Vec<Series>) {
        canvas.heading(title);
        let models = distinct(self.scores, "model");
        let frames = [(); 3].map(|()| panel_row(canvas, 2, 0.68)).concat();
        let mut panel = |index: usize, caption: &str, y_label: &str, series: &[Series]| {
            let axes = Axes {
                frame: frames[index],
                x: self.x.clone(),
                y: Scale::log(points(series).map(|point| point.1)),
                font: canvas.font,
            };
            let radius = if series.iter().any(|series| series.points.len() > 12) { 4.0 } else { 7.0 };
            for Series { model, points } in series.iter().rev() {
                let mut places: Vec<_> = points.iter().map(|&point| axes.place(point)).collect();
                places.dedup();
                canvas.line(&places, style_of(model).colour, 2);
                places.iter().for_each(|&place| canvas.marker(place, style_of(model), radius));
            }
            axes.draw(canvas, [self.x_label, y_label], 3.8 * canvas.font);
            let marked = if self.subject.synthetic {
                format!("synthetic: {}", caption.rsplit(' ').next().unwrap_or(caption))
            } else {
                caption.to_owned()
            };
            panel_label(canvas, frames[index], index, &marked, false);
        };
        for (index, property) in Property::ESTIMATED.into_iter().enumerate() {
            let of = |model| {
                let rows = self
                    .scores
                    .iter()
                    .filter(|record| record.text("model") == model && record.text("property") == property.name());
                let errors = rows.map(|record| ((self.place)(record), record.number("median_relative_error")));
                Series { model, points: errors.filter(|point| is_plottable(point.1)).collect() }
            };
            panel(index, property_label(property), ERROR, &models.iter().map(|model| of(*model)).collect::<Vec<_>>());
        }
        let mut notes = Vec::from_iter(self.subject.caveat_note());
        if !sizes.is_empty() {
            panel(5, "links L (above), nodes N", "count", &sizes);
            notes.push("With no unit, weights are continuous.".into());
        }
        if self.scores.iter().any(|record| record.number("median_relative_error") == 0.0) {
            notes.push("Errors of 0, such as those of a model that is given the degrees, are not shown.".into());
        }
        if models.contains(&"gravity") && models.contains(&Model::default().name()) {
            notes.push("gravity has the degrees of fitness-ecm, whose markers cover its own in (a).".into());
        }
        canvas.legend(&models, None);
        canvas.notes(&notes);
    }
}
