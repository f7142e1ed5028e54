//! Each model's factor and coverage, with a row for each network.

use super::axes::{Axes, panel_label};
use super::canvas::{Canvas, Point, Rect, WIDE, page};
use super::export::Figure;
use super::scale::Scale;
use super::style::{INK, style_of};
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::network::{Direction, Property};
use crate::results::{Results, Summary};

/// Larger factors stand at this one, so that they do not squeeze the others.
const LARGEST_FACTOR: f64 = 100.0;
/// The networks on which its numbers were set get a dagger.
const MARKED: Model = Model::TEMPERED_GRAVITY;
const ROWS: [(Direction, Property); 3] = [
    (Direction::Undirected, Property::DEGREE),
    (Direction::Undirected, Property::WEIGHTED_CLUSTERING),
    (Direction::Directed, Property::OUT_DEGREE),
];

struct Comparison<'a> {
    /// From the bottom up.
    networks: Vec<&'a Results>,
    models: Vec<Model>,
}

pub(crate) fn comparison(networks: &[&Results], models: &[Model]) -> Result<Figure> {
    let mut networks: Vec<&Results> = networks.iter().rev().copied().collect();
    networks.sort_by_key(|network| network.is_seen_by(MARKED));
    // Those that estimate from the margins alone, and have intervals that say something.
    let mut models = models.to_vec();
    models.retain(|model| {
        let method = model.method();
        !method.needs_degrees() && (method.is_calibrated || !method.meets_totals)
    });
    let names: Vec<&str> = models.iter().map(|model| model.name()).collect();
    let comparison = Comparison { networks, models };
    let with_level = ROWS.into_iter().filter_map(|(direction, property)| {
        let mut tables = comparison
            .networks
            .iter()
            .map(|own| own.rows(Summary::Intervals(direction)));
        Some((
            property,
            tables.find(|rows| !rows.is_empty())?.number("level"),
        ))
    });
    page(WIDE, |canvas| {
        for (index, (property, level)) in with_level.enumerate() {
            comparison.row(canvas, 2 * index, property, level);
        }
        canvas.legend(&names, Some("the intervals’ level"));
        canvas.notes(&comparison.notes());
    })
}

impl Comparison<'_> {
    fn notes(&self) -> Vec<String> {
        let mut notes = vec![format!(
            "Factor: by how many times the median node is off; those above {LARGEST_FACTOR} stand at it."
        )];
        if self.networks.iter().any(|own| own.is_seen_by(MARKED)) {
            notes.push(format!(
                "† The numbers of {MARKED} were set on this network."
            ));
        }
        notes.extend(
            self.networks
                .iter()
                .filter_map(|own| own.subject.caveat_note()),
        );
        notes
    }

    /// Per model, its points: this value, and the network's place.
    fn points(&self, value: impl Fn(&Results, Model) -> f64) -> Vec<Vec<Point>> {
        let of_model = |&model| {
            let values = self.networks.iter().map(|network| value(network, model));
            let points = values
                .zip(0..)
                .map(|(value, place)| (value, f64::from(place)));
            points.filter(|(value, _)| !value.is_nan()).collect()
        };
        self.models.iter().map(of_model).collect()
    }

    fn row(&self, canvas: &mut Canvas, first_panel: usize, property: Property, level: f64) {
        let font = canvas.font;
        let count = self.networks.len();
        let mut frame = Rect {
            left: 7.6 * font,
            top: canvas.cursor + 1.6 * font,
            width: (canvas.width - 9.6 * font) / 2.0,
            height: 1.15 * font * count.max(2) as f64,
        };
        canvas.cursor = frame.bottom() + 3.0 * font;

        let factors =
            self.points(|own, model| own.factor(model, property).clamp(0.0, LARGEST_FACTOR));
        let x = Scale::log(factors.iter().flatten().map(|point| point.0).chain([1.0]));
        let name = |network: &&Results| match network.is_seen_by(MARKED) {
            true => format!("{} †", network.name()),
            false => network.name().to_owned(),
        };
        let y = Scale::named(self.networks.iter().map(name).collect());
        self.panel(canvas, &Axes { frame, x, y, font }, &factors, "factor");
        panel_label(canvas, frame, first_panel, property.words, false);

        frame.left = frame.right() + 1.2 * font;
        let coverages = self.points(|own, model| 100.0 * own.coverage(model, property));
        let x = Scale::linear([100.0].into_iter(), "%");
        let y = Scale::named(vec![String::new(); count]);
        let axes = Axes { frame, x, y, font };
        let ends = [-0.5, count as f64 - 0.5].map(|end| axes.place((100.0 * level, end)));
        canvas.line(&ends, INK, 2);
        self.panel(canvas, &axes, &coverages, "nodes within their intervals");
        panel_label(canvas, frame, first_panel + 1, property.words, false);
    }

    fn panel(&self, canvas: &mut Canvas, axes: &Axes, points: &[Vec<Point>], label: &str) {
        axes.draw(canvas, [label, ""], 0.0);
        // The paper's method and the calibrated models go last and larger, so that nothing covers them.
        let is_main = |model: Model| model == Model::FITNESS_ECM || model.method().is_calibrated;
        let mut layers: Vec<_> = self.models.iter().zip(points).collect();
        layers.sort_by_key(|(model, _)| is_main(**model));
        for (&model, points) in layers {
            let radius = if is_main(model) { 9.0 } else { 6.0 };
            for &point in points {
                canvas.marker(axes.place(point), style_of(model.name()), radius);
            }
        }
    }
}
