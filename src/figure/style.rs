//! One colour and one marker per model, in every figure. The colours are Okabe and Ito's and two of Tol's, which stay apart under
//! colour blindness; the markers stay apart in grey.

use plotters::style::RGBColor;

use crate::ensemble::{Estimates, Model};
use crate::network::Property;

pub(super) const INK: RGBColor = RGBColor(0x1a, 0x1a, 0x1a);
pub(super) const FAINT: RGBColor = RGBColor(0xe2, 0xe2, 0xe2);
pub(super) const MUTED: RGBColor = RGBColor(0x5c, 0x5c, 0x5c);

#[derive(Clone, Copy)]
pub(super) enum Marker {
    Ring,
    Disc,
    /// Its corners, in units of the radius.
    Polygon(&'static [(f64, f64)]),
}

#[derive(Clone, Copy)]
pub(super) struct Style {
    pub colour: RGBColor,
    pub marker: Marker,
}

const UP: &[(f64, f64)] = &[(0.0, -1.3), (1.2, 0.8), (-1.2, 0.8)];
const DOWN: &[(f64, f64)] = &[(0.0, 1.3), (1.2, -0.8), (-1.2, -0.8)];
const RIGHT: &[(f64, f64)] = &[(1.3, 0.0), (-0.8, 1.2), (-0.8, -1.2)];
const LEFT: &[(f64, f64)] = &[(-1.3, 0.0), (0.8, 1.2), (0.8, -1.2)];
const SQUARE: &[(f64, f64)] = &[(-0.85, -0.85), (0.85, -0.85), (0.85, 0.85), (-0.85, 0.85)];
const DIAMOND: &[(f64, f64)] = &[(0.0, -1.3), (1.1, 0.0), (0.0, 1.3), (-1.1, 0.0)];
const STAR: &[(f64, f64)] = &[
    (0.0, -1.6),
    (0.45, -0.45),
    (1.6, 0.0),
    (0.45, 0.45),
    (0.0, 1.6),
    (-0.45, 0.45),
    (-1.6, 0.0),
    (-0.45, -0.45),
];

const CROSS: &[(f64, f64)] = &[
    (0.0, -0.5),
    (0.7, -1.2),
    (1.2, -0.7),
    (0.5, 0.0),
    (1.2, 0.7),
    (0.7, 1.2),
    (0.0, 0.5),
    (-0.7, 1.2),
    (-1.2, 0.7),
    (-0.5, 0.0),
    (-1.2, -0.7),
    (-0.7, -1.2),
];

const HOURGLASS: &[(f64, f64)] = &[
    (-1.1, -1.1),
    (1.1, -1.1),
    (0.25, 0.0),
    (1.1, 1.1),
    (-1.1, 1.1),
    (-0.25, 0.0),
];

/// In the order of the list of models.
const MODELS: [(RGBColor, Marker); 9] = [
    (RGBColor(0x00, 0x72, 0xb2), Marker::Disc),
    (RGBColor(0xd5, 0x5e, 0x00), Marker::Polygon(UP)),
    (RGBColor(0x00, 0x9e, 0x73), Marker::Polygon(SQUARE)),
    (RGBColor(0xcc, 0x79, 0xa7), Marker::Polygon(DIAMOND)),
    (RGBColor(0xe6, 0x9f, 0x00), Marker::Polygon(DOWN)),
    (RGBColor(0x56, 0xb4, 0xe9), Marker::Polygon(RIGHT)),
    (INK, Marker::Polygon(STAR)),
    (RGBColor(0x88, 0x22, 0x55), Marker::Polygon(LEFT)),
    (RGBColor(0x33, 0x22, 0x88), Marker::Polygon(HOURGLASS)),
];

pub(super) fn style_of(model: &str) -> Style {
    let (colour, marker) = match Model::listed().position(|known| known.name() == model) {
        Some(index) => MODELS[index % MODELS.len()],
        None if model == Estimates::OBSERVED => (MUTED, Marker::Ring),
        // A figure has at most one estimate of the user's own.
        None => (RGBColor(0xcc, 0x33, 0x11), Marker::Polygon(CROSS)),
    };
    Style { colour, marker }
}

/// For series that are not models, in a figure that shows none.
pub(super) fn shade(order: usize) -> Style {
    let (colour, marker) = MODELS[order % MODELS.len()];
    Style { colour, marker }
}

/// A colour thinned with white, for what lies behind markers.
pub(super) fn pale(RGBColor(red, green, blue): RGBColor) -> RGBColor {
    let thinned = |part: u8| 255 - ((255 - u16::from(part)) * 2 / 5) as u8;
    RGBColor(thinned(red), thinned(green), thinned(blue))
}

/// A property in words and in the paper's letters.
pub(super) fn property_label(property: Property) -> String {
    format!("{} {}", property.words.replace('\'', "’"), property.symbol)
}
