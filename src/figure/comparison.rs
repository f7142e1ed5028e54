//! Each model's factor and coverage, with a row for each network.

use super::axes::{Axes, panel_label};
use super::canvas::{Canvas, Rect, WIDE, page};
use super::scale::Scale;
use super::style::{FAINT, INK, style_of};
use super::{Figure, Subject};
use crate::Model;
use crate::failure::Result;
use crate::network::{Direction, Property};
use crate::results::{Summaries, Summary};

/// Larger factors stand at this one, so that they do not squeeze the others.
const LARGEST_FACTOR: f64 = 100.0;

#[derive(serde::Serialize)]
pub(crate) struct Compared {
    pub name: String,
    pub subject: Subject,
    /// The models whose numbers were set on it.
    pub seen_by: Vec<Model>,
}

/// It marks the networks on which the numbers of [`MARKED`] were set.
const MARK: &str = "†";
const MARKED: Model = Model::TEMPERED_GRAVITY;

impl Compared {
    fn is_seen(&self) -> bool {
        self.seen_by.contains(&MARKED)
    }

    fn marked_name(&self) -> String {
        if self.is_seen() {
            return format!("{} {MARK}", self.name);
        }
        self.name.clone()
    }
}

struct Comparison<'a> {
    summaries: &'a Summaries,
    /// From the bottom up.
    networks: Vec<&'a Compared>,
    models: Vec<Model>,
}

pub(crate) fn comparison(
    summaries: &Summaries,
    networks: &[Compared],
    models: &[Model],
) -> Result<Figure> {
    let mut networks: Vec<&Compared> = networks.iter().rev().collect();
    networks.sort_by_key(|network| network.is_seen());
    // Those that estimate from the margins alone, and have intervals that say something.
    let is_rival = |model: &Model| {
        let method = model.method();
        !method.needs_degrees() && (method.is_calibrated || !method.meets_totals)
    };
    let comparison = Comparison {
        summaries,
        networks,
        models: models.iter().copied().filter(is_rival).collect(),
    };
    let rows = [
        (Direction::Undirected, Property::DEGREE),
        (Direction::Undirected, Property::WEIGHTED_CLUSTERING),
        (Direction::Directed, Property::OUT_DEGREE),
    ];
    page(WIDE, |canvas| {
        let has_results = |(direction, _): &(Direction, Property)| {
            !summaries
                .table(Summary::INTERVALS.with(*direction))
                .is_empty()
        };
        for (index, (direction, property)) in rows.into_iter().filter(has_results).enumerate() {
            comparison.row(canvas, 2 * index, direction, property);
        }
        canvas.legend(
            &comparison
                .models
                .iter()
                .map(|model| model.name())
                .collect::<Vec<_>>(),
            Some("the intervals’ level"),
        );
        canvas.notes(&comparison.notes());
    })
}

impl Comparison<'_> {
    fn notes(&self) -> Vec<String> {
        let mut notes = vec![format!(
            "Factor: by how many times the median node is off; those above {LARGEST_FACTOR} stand at it."
        )];
        if self.networks.iter().any(|network| network.is_seen()) {
            notes.push(format!(
                "{MARK} The numbers of {MARKED} were set on this network."
            ));
        }
        for network in &self.networks {
            notes.extend(network.subject.caveat_note());
        }
        notes
    }

    /// Per model, its points: the value in this column, and the network's place.
    fn points(
        &self,
        table: Summary,
        property: Property,
        column: &str,
        convert: fn(f64) -> f64,
    ) -> Vec<Vec<(f64, f64)>> {
        let mut by_model = vec![Vec::new(); self.models.len()];
        for (place, network) in self.networks.iter().enumerate() {
            let rows = self
                .summaries
                .compared(table, &network.name)
                .having("property", property.name);
            for (model, points) in self.models.iter().zip(&mut by_model) {
                let value = rows.having("model", model).median(column);
                if !value.is_nan() {
                    points.push((convert(value), place as f64));
                }
            }
        }
        by_model
    }

    fn row(
        &self,
        canvas: &mut Canvas,
        first_panel: usize,
        direction: Direction,
        property: Property,
    ) {
        let font = canvas.font;
        let top = canvas.cursor + 1.6 * font;
        let height = 1.15 * font * self.networks.len().max(2) as f64;
        let left = 7.6 * font;
        let width = (canvas.width - 9.6 * font) / 2.0;
        canvas.cursor = top + height + 3.0 * font;

        let intervals = Summary::INTERVALS.with(direction);
        let factors = self.points(
            Summary::SCORES.with(direction),
            property,
            "factor",
            |factor| factor.min(LARGEST_FACTOR),
        );
        let coverages = self.points(intervals, property, intervals.coverage_column(), |share| {
            100.0 * share
        });
        let names = Scale::named(
            self.networks
                .iter()
                .map(|network| network.marked_name())
                .collect(),
        );
        let x = Scale::log(factors.iter().flatten().map(|point| point.0).chain([1.0]));
        let factor = Axes {
            frame: Rect {
                left,
                top,
                width,
                height,
            },
            x,
            y: names,
            font,
        };
        let unnamed = Scale::named(vec![String::new(); self.networks.len()]);
        let frame = Rect {
            left: left + width + 1.2 * font,
            ..factor.frame
        };
        let coverage = Axes {
            frame,
            x: Scale::linear([100.0].into_iter(), "%"),
            y: unnamed,
            font,
        };

        self.panel(canvas, &factor, &factors, "factor");
        panel_label(canvas, factor.frame, first_panel, property.words, false);
        let level = 100.0 * self.summaries.table(intervals).number("level");
        canvas.line(
            &[-0.5, self.networks.len() as f64 - 0.5].map(|end| coverage.place((level, end))),
            INK,
            2,
        );
        self.panel(
            canvas,
            &coverage,
            &coverages,
            "nodes within their intervals",
        );
        panel_label(
            canvas,
            coverage.frame,
            first_panel + 1,
            property.words,
            false,
        );
    }

    fn panel(&self, canvas: &mut Canvas, axes: &Axes, points: &[Vec<(f64, f64)>], label: &str) {
        axes.rule_rows(canvas, self.networks.len(), FAINT);
        axes.draw(canvas, [label, ""], 0.0);
        // The paper's method and the calibrated models go last and larger, so that nothing covers them.
        let is_main = |model: Model| model == Model::FITNESS_ECM || model.method().is_calibrated;
        for (in_front, radius) in [(false, 6.0), (true, 9.0)] {
            for (&model, points) in self.models.iter().zip(points) {
                if is_main(model) != in_front {
                    continue;
                }
                for &point in points {
                    canvas.marker(axes.place(point), style_of(model.name()), radius);
                }
            }
        }
    }
}
