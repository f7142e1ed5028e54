//! A drawing as SVG, PNG and PDF. The last two are made from the first, with the embedded font, so all three agree.

use std::sync::{Arc, LazyLock};

use resvg::{tiny_skia, usvg};

use super::Figure;
use crate::failure::{Failure, Result};

pub(crate) const FORMATS: [&str; 3] = ["svg", "png", "pdf"];
const DOTS_PER_INCH: f32 = 300.0;

/// Gives plotters' output its physical size and a white ground. Runs of markers share their style through a group,
/// which makes a scatter plot less than half the size.
pub(super) fn finish_svg(drawn: &str, width: f64, height: f64) -> String {
    let (wide, high) = (width / 10.0, height / 10.0);
    let mut svg = format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{wide}mm\" height=\"{high}mm\" viewBox=\"0 0 {width} {height}\">\n\
         <rect width=\"{width}\" height=\"{height}\" fill=\"#fff\"/>\n"
    );
    // Translucent paint is cheap to render; a translucent element is not.
    let drawn = drawn.replace(" opacity=\"1\"", "");
    let lines: Vec<(String, String)> = drawn.lines().skip(1).map(split_style).collect();
    for run in lines.chunk_by(|one, other| one.1 == other.1) {
        let elements: String = run.iter().flat_map(|(element, _)| [element, "\n"]).collect();
        match run[0].1.as_str() {
            "" => svg.push_str(&elements),
            style => svg.push_str(&format!("<g{style}>\n{elements}</g>\n")),
        }
    }
    svg
}

/// A shape without its style, and the style. Other lines have none.
fn split_style(line: &str) -> (String, String) {
    let Some((tag, attributes)) =
        line.split_once(' ').filter(|(tag, _)| ["<circle", "<polygon", "<polyline"].contains(tag))
    else {
        return (line.to_owned(), String::new());
    };
    let (mut element, mut style) = (tag.to_owned(), String::new());
    let parts: Vec<&str> = attributes.split('"').collect();
    for [name, value] in parts.as_chunks().0.iter().map(|[name, value]| [name.trim(), value.trim()]) {
        match name {
            "cx=" | "cy=" | "r=" | "points=" => element += &format!(" {name}\"{value}\""),
            "opacity=" => style += &format!(" fill-opacity=\"{value}\" stroke-opacity=\"{value}\""),
            _ => style += &format!(" {name}\"{value}\""),
        }
    }
    (element + "/>", style)
}

impl Figure {
    /// The contents of its files, in the order of [`FORMATS`].
    pub fn export(self) -> Result<[Vec<u8>; 3]> {
        static FONTS: LazyLock<Arc<usvg::fontdb::Database>> = LazyLock::new(|| {
            let mut fonts = usvg::fontdb::Database::new();
            for font in [dejavu::sans::regular(), dejavu::sans::bold()] {
                fonts.load_font_source(usvg::fontdb::Source::Binary(Arc::new(font)));
            }
            Arc::new(fonts)
        });
        let options = usvg::Options { fontdb: FONTS.clone(), ..usvg::Options::default() };
        let tree = usvg::Tree::from_str(&self.svg, &options).map_err(Failure::internal)?;
        let pdf = svg2pdf::to_pdf(&tree, Default::default(), svg2pdf::PageOptions { dpi: options.dpi })
            .map_err(Failure::internal)?;
        Ok([self.svg.into_bytes(), png(&tree, DOTS_PER_INCH / options.dpi)?, pdf])
    }
}

fn png(tree: &usvg::Tree, zoom: f32) -> Result<Vec<u8>> {
    let [width, height] = [tree.size().width(), tree.size().height()].map(|side| (side * zoom) as u32);
    let mut pixels = tiny_skia::Pixmap::new(width, height).ok_or_else(|| Failure::internal("a figure has no size"))?;
    resvg::render(tree, tiny_skia::Transform::from_scale(zoom, zoom), &mut pixels.as_mut());
    let rgb: Vec<u8> =
        pixels.data().as_chunks::<4>().0.iter().flat_map(|&[red, green, blue, _]| [red, green, blue]).collect();
    let mut bytes = Vec::new();
    let mut encoder = png::Encoder::new(&mut bytes, width, height);
    let per_metre = (DOTS_PER_INCH / 0.0254).round() as u32;
    encoder.set_pixel_dims(Some(png::PixelDimensions { xppu: per_metre, yppu: per_metre, unit: png::Unit::Meter }));
    encoder.set_color(png::ColorType::Rgb);
    encoder.set_compression(png::Compression::Default);
    encoder.set_filter(png::FilterType::NoFilter);
    encoder.write_header().and_then(|mut writer| writer.write_image_data(&rgb)).map_err(Failure::internal)?;
    Ok(bytes)
}
