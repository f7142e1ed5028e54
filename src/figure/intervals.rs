//! True degrees against the intervals of two models, side by side.

use super::Figure;
use super::axes::{Axes, MOST_MARKERS, panel_label, panel_row};
use super::canvas::{WIDE, page};
use super::paper::Side;
use super::scale::Scale;
use super::style::{INK, Marker, Style, pale, property_label, style_of};
use crate::failure::Result;
use crate::network::Property;
use crate::results::Frame;
use crate::simulate::Bounds;
use crate::{Estimates, Model};

/// `rows` are this network's in `intervals.csv`.
pub(crate) fn degree_intervals(side: &Side, models: &[Model], rows: &Frame) -> Result<Figure> {
    let degree = Property::DEGREE.name;
    let [strengths, degrees] =
        [Property::STRENGTH.name, degree].map(|name| side.table.column(Estimates::OBSERVED, name));
    let bounds = |model: &Model| {
        side.table
            .model(model.name())
            .and_then(|rows| rows.bounds.as_ref())
    };
    let highest = models
        .iter()
        .filter_map(bounds)
        .flat_map(|bounds| bounds.high.column(degree));
    let x = Scale::log(strengths.iter().copied());
    let y = Scale::linear(highest.chain(degrees.iter().copied()), "");
    let step = strengths.len().div_ceil(MOST_MARKERS).max(1);

    page(WIDE, |canvas| {
        canvas.heading(&format!(
            "{}: true degrees, and {:.0}% intervals",
            side.title(),
            100.0 * rows.number("level")
        ));
        canvas.cursor += 1.2 * canvas.font;
        for (index, (model, frame)) in models
            .iter()
            .zip(panel_row(canvas, models.len(), 1.05))
            .enumerate()
        {
            let Some(Bounds { low, high }) = bounds(model) else {
                continue;
            };
            let axes = Axes {
                frame,
                x: x.clone(),
                y: y.clone(),
                font: canvas.font,
            };
            let nodes = || {
                strengths
                    .iter()
                    .zip(&degrees)
                    .zip(low.column(degree).zip(high.column(degree)))
                    .step_by(step)
            };
            for ((&strength, _), (low, high)) in nodes() {
                canvas.line(
                    &[axes.place((strength, low)), axes.place((strength, high))],
                    pale(style_of(model.name()).colour),
                    4,
                );
            }
            for ((&strength, &truth), (low, high)) in nodes() {
                let marker = if (low..=high).contains(&truth) {
                    Marker::Disc
                } else {
                    Marker::Ring
                };
                canvas.marker(
                    axes.place((strength, truth)),
                    Style {
                        colour: INK,
                        marker,
                    },
                    4.0,
                );
            }
            axes.draw(
                canvas,
                [
                    &property_label(Property::STRENGTH),
                    &property_label(Property::DEGREE),
                ],
                3.6 * canvas.font,
            );
            let coverage = rows
                .having("model", model)
                .having("property", degree)
                .number("coverage");
            let above = super::canvas::Rect {
                top: frame.top - 1.2 * canvas.font,
                ..frame
            };
            panel_label(canvas, above, index, model.name(), false);
            canvas.caption(
                frame,
                &format!("holds {:.0}% of the nodes", 100.0 * coverage),
            );
        }
        let mut notes = vec![
            "Bars: each node’s interval. Dots: its true degree, filled if the interval holds it."
                .to_owned(),
        ];
        notes.extend(
            side.subject
                .synthetic
                .then(|| "The data is synthetic.".to_owned()),
        );
        notes.extend(
            side.subject
                .weights
                .as_ref()
                .map(|unit| format!("Strengths are in {unit}.")),
        );
        notes.extend(side.subject.caveat_note());
        canvas.notes(&notes);
    })
}
