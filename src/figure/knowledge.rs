//! The weight that is misplaced without and with more knowledge, a panel for each kind.

use super::Figure;
use super::axes::{Axes, panel_label};
use super::canvas::{Canvas, Rect, WIDE, page};
use super::comparison::Compared;
use super::scale::Scale;
use super::style::{FAINT, MUTED, Marker, Style, style_of};
use crate::Model;
use crate::failure::Result;
use crate::results::{Gain, Summaries};

const WITHOUT: Style = Style {
    colour: MUTED,
    marker: Marker::Ring,
};

pub(crate) fn knowledge(summaries: &Summaries, networks: &[Compared]) -> Result<Figure> {
    let gains: Vec<Gain> = networks
        .iter()
        .flat_map(|network| Gain::all_of(summaries, &network.name))
        .collect();
    let most = gains.iter().map(|gain| {
        gain.without
            .misplaced
            .max(gain.with.misplaced)
            .max(gain.misplaced_by_ras)
    });
    let x = Scale::linear(most.map(|share| 100.0 * share), "%");
    let mut seen = Vec::new();
    for network in networks
        .iter()
        .filter(|network| network.seen_by.contains(&Model::TEMPERED_GRAVITY))
    {
        seen.push(network.name.as_str());
    }
    page(WIDE, |canvas| {
        let kinds = Gain::kinds(&gains);
        for (index, kind) in kinds.iter().enumerate() {
            let cases: Vec<&Gain> = gains
                .iter()
                .rev()
                .filter(|gain| gain.knowledge == *kind)
                .collect();
            let axes = next_axes(canvas, &cases, x.clone(), &seen);
            let label = if index + 1 == kinds.len() {
                "weight on the wrong pair"
            } else {
                ""
            };
            axes.rule_rows(canvas, cases.len(), FAINT);
            axes.draw(canvas, [label, ""], 0.0);
            panel_label(canvas, axes.frame, index, &format!("knowing {kind}"), false);
            for (row, gain) in cases.into_iter().enumerate() {
                draw_case(canvas, &axes, row as f64, gain);
            }
        }
        canvas.cursor += 1.4 * canvas.font;
        canvas.legend_of(vec![
            ("tempered-gravity, without it".to_owned(), Some(WITHOUT)),
            (
                "with it".to_owned(),
                Some(style_of(Model::TEMPERED_GRAVITY.name())),
            ),
            (
                "maxent with it (RAS)".to_owned(),
                Some(style_of(Model::MAXENT.name())),
            ),
        ]);
        let mut notes = Vec::new();
        if !seen.is_empty() {
            notes.push("* The numbers of tempered-gravity were set on this dataset.".to_owned());
        }
        notes.extend(
            networks
                .iter()
                .filter_map(|network| network.subject.caveat_note()),
        );
        canvas.notes(&notes);
    })
}

fn next_axes(canvas: &mut Canvas, cases: &[&Gain], x: Scale, seen: &[&str]) -> Axes {
    let font = canvas.font;
    let left = 10.5 * font;
    let frame = Rect {
        left,
        top: canvas.cursor + 1.6 * font,
        width: canvas.width - left - 1.5 * font,
        height: 1.3 * font * cases.len().max(2) as f64,
    };
    canvas.cursor = frame.bottom() + 1.6 * font;
    let mut names = Vec::new();
    for gain in cases {
        let mark = if seen.contains(&gain.dataset.as_str()) {
            " *"
        } else {
            ""
        };
        names.push(gain.snapshot() + mark);
    }
    Axes {
        frame,
        x,
        y: Scale::named(names),
        font,
    }
}

fn draw_case(canvas: &mut Canvas, axes: &Axes, row: f64, gain: &Gain) {
    let place = |share: f64| axes.place((100.0 * share, row));
    canvas.line(
        &[place(gain.without.misplaced), place(gain.with.misplaced)],
        MUTED,
        2,
    );
    canvas.marker(place(gain.without.misplaced), WITHOUT, 9.0);
    if !gain.misplaced_by_ras.is_nan() {
        canvas.marker(
            place(gain.misplaced_by_ras),
            style_of(Model::MAXENT.name()),
            11.0,
        );
    }
    canvas.marker(
        place(gain.with.misplaced),
        style_of(Model::TEMPERED_GRAVITY.name()),
        9.0,
    );
}
