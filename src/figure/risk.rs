//! The figures of a stress test.

use super::axes::{Axes, panel_label, panel_row};
use super::canvas::{Canvas, Point, Rect, Type, WIDE, page};
use super::export::Figure;
use super::scale::Scale;
use super::style::{Marker, Style, pale, shade};
use crate::feedback::{Result, Short};
use crate::risk_report::{Column, RiskReport};
use crate::simulate::Estimate;
use crate::study::{Findings, LOSS_BANDS, Risk};
use crate::write::shown::{density_name, shortened};

/// All of a test's figures, by their names.
pub(crate) fn of_risk(report: &RiskReport) -> Result<Vec<(&'static str, Figure)>> {
    let risk = report.risk;
    let channel = report.channel();
    let impact = format!("loss through {channel}, as a share of all equity");
    let exposure = match risk.has_base() {
        true => "share of its equity lost beyond the base shock",
        false => "share of its own equity that a bank loses",
    };
    let of_scenarios = ranked(
        risk,
        &report.worst_scenarios(),
        Column::CONTAGION_LOSS,
        &impact,
    )?;
    let of_banks = ranked(risk, &report.most_exposed(), Column::EXPOSURE, exposure)?;
    let mut drawn = vec![
        ("impact", of_scenarios),
        ("vulnerability", of_banks),
        ("losses", loss_distribution(risk, channel)?),
    ];
    if risk.has_sales() {
        let fall = "fall in price through sales, on average over the scenarios";
        let of_assets = ranked(risk, &report.most_fallen(), Column::PRICE_FALL, fall)?;
        drawn.push(("prices", of_assets));
    }
    if risk.findings.len() > 1 && report.setup.uses_density() {
        drawn.push(("density", risk_by_density(risk, channel)?));
    }
    Ok(drawn)
}

/// A figure has room for three densities: the first, a middle one and the last.
fn shown(risk: &Risk) -> Vec<(&Findings, Style)> {
    let mut places = vec![0, risk.findings.len() / 2, risk.findings.len() - 1];
    places.dedup();
    places
        .into_iter()
        .enumerate()
        .map(|(order, place)| (&risk.findings[place], shade(order)))
        .collect()
}

fn density_legend(canvas: &mut Canvas, shown: &[(&Findings, Style)]) {
    let entries = shown
        .iter()
        .filter_map(|(findings, style)| Some((density_name(findings.density?), Some(*style))));
    canvas.legend_of(entries.collect());
}

fn reach(estimates: impl Iterator<Item = Estimate>) -> impl Iterator<Item = f64> {
    estimates.flat_map(|estimate| [estimate.low, estimate.value, estimate.high])
}

/// A marker, on a bar if there is an interval. `place` says where a value lies.
fn mark(canvas: &mut Canvas, estimate: Estimate, style: Style, place: impl Fn(f64) -> Point) {
    if !estimate.low.is_nan() {
        canvas.line(
            &[place(estimate.low), place(estimate.high)],
            pale(style.colour),
            7,
        );
    }
    canvas.marker(place(estimate.value), style, 7.0);
}

/// One column of a table in per cent, for the rows given, from the top down.
fn ranked(risk: &Risk, rows: &[(usize, &str)], column: Column, label: &str) -> Result<Figure> {
    let shown = shown(risk);
    let names: Vec<String> = rows.iter().rev().map(|(_, name)| shortened(name)).collect();
    let estimate = |findings: &Findings, row: usize| column.at(findings, row).times(100.0);
    let all = shown
        .iter()
        .flat_map(|(findings, _)| rows.iter().map(|(row, _)| estimate(findings, *row)));
    let x = Scale::linear(reach(all), "%");
    page(WIDE, |canvas| {
        let font = 0.8 * canvas.font;
        let set = Type::new(0.9 * font, plotters::style::text_anchor::HPos::Right);
        let left = names.iter().map(|name| set.width(name)).fold(0.0, f64::max) + 1.5 * font;
        let height = (1.0 + 0.4 * shown.len() as f64) * font * rows.len() as f64;
        let frame = Rect {
            left,
            top: canvas.cursor,
            width: canvas.width - left - 1.5 * font,
            height,
        };
        let axes = Axes {
            frame,
            x,
            y: Scale::named(names),
            font,
        };
        axes.draw(canvas, [label, ""], 0.0);
        for (order, (findings, style)) in shown.iter().enumerate() {
            let offset = ((shown.len() - 1) as f64 / 2.0 - order as f64) * 0.27;
            for (place, (row, _)) in rows.iter().rev().enumerate() {
                mark(canvas, estimate(findings, *row), *style, |value| {
                    axes.place((value, place as f64 + offset))
                });
            }
        }
        canvas.cursor = frame.bottom() + 3.0 * font;
        density_legend(canvas, &shown);
    })
}

fn band_name(band: usize) -> String {
    let end = |band: usize| Short(100.0 * LOSS_BANDS[band]);
    match band {
        0 => "none".to_owned(),
        1 => format!("<{}", end(1)),
        _ => format!("{}–{}", end(band - 1), end(band)),
    }
}

/// In per cent.
fn shares(findings: &Findings) -> Vec<f64> {
    let shares = findings.bands.centre.cells();
    shares.iter().map(|share| 100.0 * share).collect()
}

/// The share of scenarios, over all samples, in each band of loss.
fn loss_distribution(risk: &Risk, channel: &str) -> Result<Figure> {
    let shown = shown(risk);
    let y = Scale::linear(shown.iter().flat_map(|(findings, _)| shares(findings)), "%");
    page(WIDE, |canvas| {
        let frame = panel_row(canvas, 1, 0.36)[0];
        let axes = Axes {
            frame,
            x: Scale::named((0..LOSS_BANDS.len()).map(band_name).collect()),
            y,
            font: 0.7 * canvas.font,
        };
        let width = 0.8 / shown.len() as f64;
        for (order, (findings, style)) in shown.iter().enumerate() {
            for (band, share) in shares(findings)
                .into_iter()
                .enumerate()
                .filter(|(_, share)| *share > 0.0)
            {
                let start = band as f64 - 0.4 + order as f64 * width;
                let (left, top) = axes.place((start, share));
                let (right, bottom) = axes.place((start + width, 0.0));
                canvas.fill(
                    Rect {
                        left,
                        top,
                        width: right - left - 2.0,
                        height: bottom - top,
                    },
                    style.colour,
                );
            }
        }
        axes.draw(
            canvas,
            [
                &format!("loss through {channel}, in per cent of all equity"),
                "share of scenarios",
            ],
            0.0,
        );
        density_legend(canvas, &shown);
    })
}

/// The system's figures at each density.
fn risk_by_density(risk: &Risk, channel: &str) -> Result<Figure> {
    let mut findings: Vec<(f64, &Findings)> = risk
        .findings
        .iter()
        .filter_map(|own| Some((own.density?, own)))
        .collect();
    findings.sort_by(|one, other| one.0.total_cmp(&other.0));
    let loss = format!("mean loss through {channel}");
    let mut losses = Vec::new();
    let mut defaults = Vec::new();
    for (density, own) in findings {
        losses.push((density, own.system.at("contagion_loss", 0).times(100.0)));
        defaults.push((density, own.system.at("defaults", 0)));
    }
    page(WIDE, |canvas| {
        let frames = panel_row(canvas, 2, 0.8);
        draw_by_density(canvas, frames[0], &losses, &loss, "%");
        panel_label(canvas, frames[0], 0, "", false);
        draw_by_density(canvas, frames[1], &defaults, "mean number of defaults", "");
        panel_label(canvas, frames[1], 1, "", false);
    })
}

fn draw_by_density(
    canvas: &mut Canvas,
    frame: Rect,
    estimates: &[(f64, Estimate)],
    label: &str,
    sign: &'static str,
) {
    let axes = Axes {
        frame,
        x: Scale::linear(estimates.iter().map(|&(density, _)| density), ""),
        y: Scale::linear(reach(estimates.iter().map(|&(_, estimate)| estimate)), sign),
        font: 0.8 * canvas.font,
    };
    let style = Style {
        marker: Marker::Disc,
        ..shade(0)
    };
    let means: Vec<Point> = estimates
        .iter()
        .map(|&(density, estimate)| axes.place((density, estimate.value)))
        .collect();
    canvas.line(&means, style.colour, 2);
    for &(density, estimate) in estimates {
        mark(canvas, estimate, style, |value| {
            axes.place((density, value))
        });
    }
    axes.draw(canvas, ["density", label], 0.0);
}
