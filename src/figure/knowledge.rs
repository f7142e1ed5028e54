//! The weight that is misplaced without and with more knowledge, a panel for each kind.

use super::axes::{Axes, panel_label};
use super::canvas::{Canvas, Rect, WIDE, page};
use super::export::Figure;
use super::scale::Scale;
use super::style::{MUTED, Marker, Style, style_of};
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::results::{Frame, Results};

const WITHOUT: Style = Style {
    colour: MUTED,
    marker: Marker::Ring,
};
const OWN: Model = Model::TEMPERED_GRAVITY;

/// In per cent: without the knowledge, with it, and by RAS with it.
fn misplaced(gain: &Frame) -> [f64; 3] {
    ["misplaced_without", "misplaced", "misplaced_by_ras"].map(|name| 100.0 * gain.number(name))
}

pub(crate) fn knowledge(networks: &[&Results]) -> Result<Figure> {
    let mut kinds = Results::gains_by_kind(networks);
    kinds.iter_mut().for_each(|cases| cases.reverse());
    let x = Scale::linear(
        kinds.iter().flatten().flat_map(|(_, gain)| misplaced(gain)),
        "%",
    );
    let styles = [
        WITHOUT,
        style_of(OWN.name()),
        style_of(Model::MAXENT.name()),
    ];
    page(WIDE, |canvas| {
        for (index, cases) in kinds.iter().enumerate() {
            let axes = next_axes(canvas, cases, x.clone());
            let is_last = index + 1 == kinds.len();
            let label = is_last.then_some("weight on the wrong pair");
            axes.draw(canvas, [label.unwrap_or_default(), ""], 0.0);
            let caption = format!("knowing {}", cases[0].1.text("knowledge"));
            panel_label(canvas, axes.frame, index, &caption, false);
            for (row, (_, gain)) in cases.iter().enumerate() {
                let [without, with, by_ras] =
                    misplaced(gain).map(|share| axes.place((share, row as f64)));
                canvas.line(&[without, with], MUTED, 2);
                canvas.marker(without, styles[0], 9.0);
                if !by_ras.0.is_nan() {
                    canvas.marker(by_ras, styles[2], 11.0);
                }
                canvas.marker(with, styles[1], 9.0);
            }
        }
        canvas.cursor += 1.4 * canvas.font;
        let names = [
            "tempered-gravity, without it",
            "with it",
            "maxent with it (RAS)",
        ];
        canvas.legend_of(std::iter::zip(names.map(String::from), styles.map(Some)).collect());
        let mut notes = Vec::new();
        if networks.iter().any(|network| network.is_seen_by(OWN)) {
            notes.push(format!("* The numbers of {OWN} were set on this dataset."));
        }
        notes.extend(networks.iter().filter_map(|own| own.subject.caveat_note()));
        canvas.notes(&notes);
    })
}

fn next_axes(canvas: &mut Canvas, cases: &[(&Results, Frame)], x: Scale) -> Axes {
    let font = canvas.font;
    let left = 10.5 * font;
    let frame = Rect {
        left,
        top: canvas.cursor + 1.6 * font,
        width: canvas.width - left - 1.5 * font,
        height: 1.3 * font * cases.len().max(2) as f64,
    };
    canvas.cursor = frame.bottom() + 1.6 * font;
    let name = |(network, gain): &(&Results, Frame)| {
        network.snapshot(gain) + if network.is_seen_by(OWN) { " *" } else { "" }
    };
    let y = Scale::named(cases.iter().map(name).collect());
    Axes { frame, x, y, font }
}
