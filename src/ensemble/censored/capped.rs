//! One site's own scale under a cap. Its strength is then S-shaped in that scale, so Newton's steps are kept within a
//! bracket.

const MOST_STEPS: usize = 80;

/// At the site's scale a, the pair weighs min(cap, factor·max(0, pull·a − T)).
pub(super) struct Term {
    pub pull: f64,
    pub factor: f64,
    pub cap: f64,
}

pub(super) struct Solved {
    pub scale: f64,
    pub links: usize,
}

/// The site at one scale.
#[derive(Default)]
struct Point {
    strength: f64,
    slope: f64,
    links: usize,
    /// The strongest among the pairs that are not linked.
    next_pull: f64,
}

fn at(terms: &[Term], threshold: f64, scale: f64) -> Point {
    let mut point = Point::default();
    for term in terms {
        let weight = term.factor * (term.pull * scale - threshold);
        if weight <= 0.0 {
            point.next_pull = point.next_pull.max(term.pull);
            continue;
        }
        point.links += 1;
        point.strength += weight.min(term.cap);
        if weight < term.cap {
            point.slope += term.factor * term.pull;
        }
    }
    point
}

/// Stops once the scale moves by less than the share `precision`, or all the terms are at their caps.
pub(super) fn solve(
    terms: &[Term],
    threshold: f64,
    wanted: f64,
    mut scale: f64,
    precision: f64,
) -> Solved {
    let mut too_low = 0.0;
    let mut too_high = f64::INFINITY;
    let mut links = 0;
    for _ in 0..MOST_STEPS {
        let point = at(terms, threshold, scale);
        links = point.links;
        if point.strength < wanted {
            too_low = scale;
        } else {
            too_high = scale;
        }
        let newton = scale + (wanted - point.strength) / point.slope;
        if (newton / scale - 1.0).abs() <= precision.max(1e-15) {
            return Solved {
                scale: newton,
                links,
            };
        }
        scale = if too_low < newton && newton < too_high {
            newton
        } else if too_high.is_finite() {
            (too_low.max(1e-3 * too_high) * too_high).sqrt()
        } else if point.next_pull > 0.0 {
            1.001 * threshold / point.next_pull
        } else {
            break;
        };
    }
    Solved { scale, links }
}
