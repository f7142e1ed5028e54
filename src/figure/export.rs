//! A drawing as SVG, PNG and PDF. The last two are made from the first, with the embedded font, so all three agree.
//!
//! Figures keep to one font and opaque paint: svg2pdf lists several fonts or opacities in random order, and the bytes
//! of a file would then change from run to run.

use std::collections::BTreeMap;
use std::iter::zip;
use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use crate::feedback::{Failure, Result};

/// A finished drawing.
pub(crate) struct Figure {
    svg: String,
}

pub(crate) const FORMATS: [&str; 3] = ["svg", "png", "pdf"];
const DOTS_PER_INCH: f32 = 300.0;

/// Gives plotters' output its physical size and a white ground. Runs of markers share their style through a group,
/// which makes a scatter plot less than half the size.
fn finish_svg(drawn: &str, width: f64, height: f64) -> String {
    let wide = width / 10.0;
    let high = height / 10.0;
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{wide}mm\" height=\"{high}mm\" \
         viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    // XML has no place for these, escaped or not.
    let is_forbidden =
        |c: char| (c.is_control() && c != '\n') || matches!(c, '\u{fffe}' | '\u{ffff}');
    let drawn = drawn
        .replace(is_forbidden, " ")
        .replace(" opacity=\"1\"", "");
    let lines: Vec<(String, String)> = drawn.lines().skip(1).map(split_style).collect();
    for run in lines.chunk_by(|one, other| one.1 == other.1) {
        let elements: String = run
            .iter()
            .flat_map(|(element, _)| [element, "\n"])
            .collect();
        match run[0].1.as_str() {
            "" => svg.push_str(&elements),
            style => svg.push_str(&format!("<g{style}>\n{elements}</g>\n")),
        }
    }
    svg
}

/// A shape without its style, and the style. Other lines have none.
fn split_style(line: &str) -> (String, String) {
    let Some((tag, attributes)) = line
        .split_once(' ')
        .filter(|(tag, _)| ["<circle", "<polygon", "<polyline"].contains(tag))
    else {
        return (line.to_owned(), String::new());
    };
    let mut element = tag.to_owned();
    let mut style = String::new();
    let parts: Vec<&str> = attributes.split('"').collect();
    for [name, value] in parts
        .as_chunks()
        .0
        .iter()
        .map(|[name, value]| [name.trim(), value.trim()])
    {
        match name {
            "cx=" | "cy=" | "r=" | "points=" => element += &format!(" {name}\"{value}\""),
            _ => style += &format!(" {name}\"{value}\""),
        }
    }
    (element + "/>", style)
}

impl Figure {
    pub(super) fn of_svg(drawn: &str, width: f64, height: f64) -> Self {
        Self {
            svg: finish_svg(drawn, width, height),
        }
    }

    /// Its files, whose names start with `stem`, with their contents.
    pub fn export(self, stem: &str) -> Result<Vec<(String, Vec<u8>)>> {
        static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(
                dejavu::sans::regular(),
            )));
            Arc::new(fonts)
        });
        let options = usvg::Options {
            fontdb: FONTS.clone(),
            ..usvg::Options::default()
        };
        let tree = usvg::Tree::from_str(&self.svg, &options).map_err(Failure::internal)?;
        let pdf = svg2pdf::to_pdf(
            &tree,
            Default::default(),
            svg2pdf::PageOptions { dpi: options.dpi },
        )
        .map_err(Failure::internal)?;
        let png = png(&tree, DOTS_PER_INCH / options.dpi)?;
        let names = FORMATS.map(|format| format!("{stem}.{format}"));
        Ok(zip(names, [self.svg.into_bytes(), png, pdf]).collect())
    }
}

fn png(tree: &usvg::Tree, zoom: f32) -> Result<Vec<u8>> {
    let [width, height] =
        [tree.size().width(), tree.size().height()].map(|side| (side * zoom) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height)
        .ok_or_else(|| Failure::internal("a figure has no size"))?;
    resvg::render(
        tree,
        tiny_skia::Transform::from_scale(zoom, zoom),
        &mut pixels.as_mut(),
    );
    let (palette, indices) = with_palette(pixels.data().as_chunks().0);
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions {
        xppu: per_metre,
        yppu: per_metre,
        unit: png::Unit::Meter,
    }));
    encoder.set_color(png::ColorType::Indexed);
    encoder.set_palette(palette);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::NoFilter);
    encoder
        .write_header()
        .and_then(|mut writer| writer.write_image_data(&indices))
        .map_err(Failure::internal)?;
    Ok(bytes)
}

/// The 256 most frequent colours, and the nearest of them for each pixel. A figure has a few inks and their blends.
fn with_palette(pixels: &[[u8; 4]]) -> (Vec<u8>, Vec<u8>) {
    let runs = || pixels.chunk_by(|one, other| one == other);
    let mut counts: BTreeMap<[u8; 4], usize> = BTreeMap::new();
    for run in runs() {
        *counts.entry(run[0]).or_default() += run.len();
    }
    let mut palette: Vec<[u8; 4]> = counts.keys().copied().collect();
    palette.sort_by_key(|colour| std::cmp::Reverse(counts[colour]));
    palette.truncate(256);
    let nearest = |colour: [u8; 4]| {
        let squared_gap = |(one, other): (u8, u8)| u32::from(one.abs_diff(other)).pow(2);
        let distance = |&place: &usize| zip(palette[place], colour).map(squared_gap).sum::<u32>();
        (0..palette.len()).min_by_key(distance).unwrap_or(0) as u8
    };
    let index: BTreeMap<[u8; 4], u8> = counts.into_keys().map(|own| (own, nearest(own))).collect();
    let mut indices = Vec::with_capacity(pixels.len());
    for run in runs() {
        indices.resize(indices.len() + run.len(), index[&run[0]]);
    }
    let without_alpha = palette.iter().flat_map(|colour| &colour[..3]);
    (without_alpha.copied().collect(), indices)
}
