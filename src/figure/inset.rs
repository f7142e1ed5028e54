//! A small plot of estimates against the truth, in a corner of a panel that has no points.

use super::axes::{Axes, Series, points};
use super::canvas::{Canvas, Rect};

#[derive(Clone, Copy, PartialEq)]
enum Corner {
    BottomLeft,
    BottomRight,
    TopRight,
    TopLeft,
}

impl Corner {
    /// The one that is preferred comes first.
    const ALL: [Self; 4] = [
        Self::BottomLeft,
        Self::BottomRight,
        Self::TopRight,
        Self::TopLeft,
    ];

    fn is_top(self) -> bool {
        matches!(self, Self::TopRight | Self::TopLeft)
    }

    /// The part of a frame that an inset takes there.
    fn of(self, frame: Rect) -> Rect {
        let width = 0.56 * frame.width;
        let height = 0.54 * frame.height;
        let is_right = matches!(self, Self::BottomRight | Self::TopRight);
        Rect {
            left: if is_right {
                frame.right() - width
            } else {
                frame.left
            },
            top: if self.is_top() {
                frame.top
            } else {
                frame.bottom() - height
            },
            width,
            height,
        }
    }
}

fn covers(inset: Rect, (x, y): (f64, f64)) -> bool {
    const MARGIN: f64 = 6.0;
    x > inset.left - MARGIN
        && x < inset.right() + MARGIN
        && y > inset.top - MARGIN
        && y < inset.bottom() + MARGIN
}

/// Axes with a corner in which an inset covers no point. The vertical range grows until there is one, but a
/// share's does not rise past 1.
pub(super) fn with_free_corner(
    series: &[Series],
    frame: Rect,
    font: f64,
    may_rise: bool,
) -> (Axes, Rect) {
    let tight = Axes::around(series, frame, font);
    let grown = |growth: f64, upwards: bool| Axes {
        y: tight.y.extended(growth, upwards),
        x: tight.x.clone(),
        ..tight
    };
    for step in 0..28 {
        for corner in Corner::ALL {
            let axes = grown(0.05 * f64::from(step), corner.is_top() && may_rise);
            let inset = corner.of(frame);
            if !points(series).any(|point| covers(inset, axes.place(point))) {
                return (axes, inset);
            }
        }
    }
    (grown(1.4, false), Corner::BottomLeft.of(frame))
}

pub(super) fn draw(canvas: &mut Canvas, corner: Rect, series: &[Series]) {
    let font = 0.66 * canvas.font;
    let frame = Rect {
        left: corner.left + 4.9 * font,
        top: corner.top + 0.7 * font,
        width: corner.width - 5.9 * font,
        height: corner.height - 4.1 * font,
    };
    let axes = Axes::square(series, frame, font);
    axes.scatter(canvas, series, 2.0);
    axes.proportional_line(canvas, 1.0);
    axes.draw(canvas, ["observed", "estimated"], 0.0);
}
