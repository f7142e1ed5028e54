//! The plot of a fit's time against the number of nodes.

use std::path::Path;

use plotters::prelude::*;

use crate::Result;
use crate::inputs::Shape;
use crate::measure::{in_turn, reweave};

const FONT: &str = "DejaVu Sans, Verdana, sans-serif";

fn power_of_ten(value: &f64) -> String {
    let raised = |c: char| {
        c.to_digit(10)
            .and_then(|digit| "⁰¹²³⁴⁵⁶⁷⁸⁹".chars().nth(digit as usize))
            .unwrap_or('⁻')
    };
    format!(
        "10{}",
        format!("{:.0}", value.log10() + 0.0)
            .chars()
            .map(raised)
            .collect::<String>()
    )
}

pub fn draw(folder: &Path, plot: &Path) -> Result<()> {
    let (mut classes, mut exact, mut whole) = (Vec::new(), Vec::new(), Vec::new());
    for nodes in [
        100, 300, 1000, 3000, 10_000, 30_000, 100_000, 300_000, 1_000_000, 3_000_000, 10_000_000,
    ] {
        let input = Shape::LogNormal.write(folder, nodes)?;
        let [cost] = in_turn(
            3,
            [&|| reweave(folder, &format!("reconstruct {input} -o out.parquet"))],
        )?;
        classes.push((nodes as f64, cost.fit_seconds));
        whole.push((nodes as f64, cost.seconds));
        if nodes <= 30_000 {
            let runs = if nodes < 10_000 { 3 } else { 1 };
            let [cost] = in_turn(
                runs,
                [&|| {
                    reweave(
                        folder,
                        &format!("sample {input} --exact --count 1 --seed 1"),
                    )
                }],
            )?;
            exact.push((nodes as f64, cost.fit_seconds));
        }
    }

    plotters::style::register_font(FONT, FontStyle::Normal, dejavu::sans::regular())
        .map_err(|_| "the font is invalid")?;
    let longest = whole
        .iter()
        .chain(&exact)
        .map(|point| point.1)
        .fold(0.0, f64::max);
    let page = SVGBackend::new(plot, (680, 440)).into_drawing_area();
    page.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&page)
        .margin(16)
        .x_label_area_size(52)
        .y_label_area_size(68)
        .build_cartesian_2d((70.0..1.5e7).log_scale(), (3e-4..3.0 * longest).log_scale())?;
    chart
        .configure_mesh()
        .max_light_lines(0)
        .bold_line_style(RGBColor(0xe4, 0xe4, 0xe4))
        .label_style((FONT, 18))
        .x_label_formatter(&power_of_ten)
        .y_label_formatter(&power_of_ten)
        .x_desc("nodes N (synthetic: log-normal strengths, mean degree 20)")
        .y_desc("seconds")
        .draw()?;
    for (points, name, colour, filled) in [
        (exact, "fit with --exact", RGBColor(0xd5, 0x5e, 0x00), true),
        (
            whole,
            "all of reconstruct",
            RGBColor(0x5c, 0x5c, 0x5c),
            false,
        ),
        (classes, "fit, by default", RGBColor(0x00, 0x72, 0xb2), true),
    ] {
        let marker = ShapeStyle {
            filled,
            ..colour.stroke_width(2)
        };
        chart.draw_series([PathElement::new(points.clone(), colour.stroke_width(2))])?;
        let drawn = chart.draw_series(
            points
                .into_iter()
                .map(|point| Circle::new(point, 4, marker)),
        )?;
        drawn
            .label(name)
            .legend(move |(x, y)| Circle::new((x + 12, y), 4, marker));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font((FONT, 18))
        .draw()?;
    Ok(page.present()?)
}
