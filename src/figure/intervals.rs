//! True degrees against the intervals of two models, side by side.

use super::axes::{Axes, MOST_MARKERS, panel_label, panel_row};
use super::canvas::{Canvas, Rect, WIDE, page};
use super::export::Figure;
use super::paper::Side;
use super::scale::Scale;
use super::style::{INK, Marker, Style, pale, property_label, style_of};
use crate::ensemble::{Estimates, Model};
use crate::feedback::Result;
use crate::network::Property;
use crate::results::{Frame, Subject};

const DEGREE: &str = Property::DEGREE.name;

struct Node {
    strength: f64,
    true_degree: f64,
    low: f64,
    high: f64,
}

/// `rows` are this network's in `intervals.csv`.
pub(crate) fn degree_intervals(side: &Side, models: &[Model], rows: &Frame) -> Result<Figure> {
    let by_model: Vec<Vec<Node>> = models.iter().map(|&model| nodes(side, model)).collect();
    let observed = |column| side.table.column(Estimates::OBSERVED, column).into_iter();
    let highest = by_model.iter().flatten().map(|node| node.high);
    let x = Scale::log(observed(Property::STRENGTH.name));
    let y = Scale::linear(highest.chain(observed(DEGREE)), "");
    let level = 100.0 * rows.number("level");

    page(WIDE, |canvas| {
        canvas.heading(&format!(
            "{}: true degrees, and {level:.0}% intervals",
            side.title()
        ));
        canvas.cursor += 1.2 * canvas.font;
        let frames = panel_row(canvas, models.len(), 1.05);
        for (index, (&model, frame)) in models.iter().zip(frames).enumerate() {
            if by_model[index].is_empty() {
                continue;
            }
            let axes = Axes {
                frame,
                x: x.clone(),
                y: y.clone(),
                font: canvas.font,
            };
            draw_panel(canvas, &axes, model, &by_model[index]);
            let above = Rect {
                top: frame.top - 1.2 * canvas.font,
                ..frame
            };
            panel_label(canvas, above, index, model.name(), false);
            let own = rows.of_model(model).of_property(Property::DEGREE);
            let coverage = 100.0 * own.number("coverage");
            canvas.caption(frame, &format!("holds {coverage:.0}% of the nodes"));
        }
        canvas.notes(&notes(side.subject));
    })
}

/// There are none if the model has no intervals.
fn nodes(side: &Side, model: Model) -> Vec<Node> {
    let rows = side.table.model(model.name());
    let Some(bounds) = rows.and_then(|rows| rows.bounds.as_ref()) else {
        return Vec::new();
    };
    let strengths = side
        .table
        .column(Estimates::OBSERVED, Property::STRENGTH.name);
    let degrees = side.table.column(Estimates::OBSERVED, DEGREE);
    let intervals = bounds.low.column(DEGREE).zip(bounds.high.column(DEGREE));
    let mut nodes = Vec::new();
    for (node, (low, high)) in intervals.enumerate() {
        nodes.push(Node {
            strength: strengths[node],
            true_degree: degrees[node],
            low,
            high,
        });
    }
    nodes
}

fn draw_panel(canvas: &mut Canvas, axes: &Axes, model: Model, nodes: &[Node]) {
    let step = nodes.len().div_ceil(MOST_MARKERS);
    for node in nodes.iter().step_by(step) {
        let ends = [node.low, node.high].map(|end| axes.place((node.strength, end)));
        canvas.line(&ends, pale(style_of(model.name()).colour), 4);
    }
    for node in nodes.iter().step_by(step) {
        let is_held = (node.low..=node.high).contains(&node.true_degree);
        let style = Style {
            colour: INK,
            marker: if is_held { Marker::Disc } else { Marker::Ring },
        };
        canvas.marker(axes.place((node.strength, node.true_degree)), style, 4.0);
    }
    let labels = [Property::STRENGTH, Property::DEGREE].map(property_label);
    axes.draw(canvas, [&labels[0], &labels[1]], 3.6 * canvas.font);
}

fn notes(subject: &Subject) -> Vec<String> {
    let key = "Bars: each node’s interval. Dots: its true degree, filled if the interval holds it.";
    let mut notes = vec![key.to_owned()];
    if subject.synthetic {
        notes.push("The data is synthetic.".to_owned());
    }
    if let Some(unit) = &subject.weights {
        notes.push(format!("Strengths are in {unit}."));
    }
    notes.extend(subject.caveat_note());
    notes
}
