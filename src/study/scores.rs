//! An estimate against the truth, node by node.

use super::rows::ScoreRow;
use crate::simulate::median;

/// A score that is 0 but for the solver's tolerance is 0.
pub(super) fn settled(score: f64) -> f64 {
    if score.abs() < 1e-9 { 0.0 } else { score }
}

fn is_scored((observed, estimated): &(f64, f64)) -> bool {
    *observed > 0.0 && !estimated.is_nan()
}

/// [`ScoreRow::factor`], from `(observed, estimated)` per node.
pub(super) fn factor(nodes: impl Iterator<Item = (f64, f64)>) -> f64 {
    let distance = |(observed, estimated): (f64, f64)| (estimated / observed).ln().abs();
    median(nodes.filter(is_scored).map(distance)).exp()
}

impl ScoreRow {
    /// From `(observed, estimated)` per node.
    pub(super) fn of(
        model: &str,
        property: &'static str,
        nodes: impl Iterator<Item = (f64, f64)>,
    ) -> Self {
        let scored: Vec<(f64, f64)> = nodes.filter(is_scored).collect();
        let nodes = || scored.iter().copied();
        let ratios = || nodes().map(|(observed, estimated)| estimated / observed);
        Self {
            model: model.to_owned(),
            property,
            median_relative_error: settled(median(ratios().map(|ratio| (ratio - 1.0).abs()))),
            median_log10_ratio: settled(median(ratios().map(f64::log10))),
            log_correlation: LogFit::of(nodes()).correlation,
            nodes: scored.len(),
            factor: factor(nodes()),
        }
    }
}

/// The least-squares line through the logarithms of the points that have both.
pub(crate) struct LogFit {
    pub slope: f64,
    pub correlation: f64,
}

impl LogFit {
    pub fn of(points: impl Iterator<Item = (f64, f64)>) -> Self {
        let logs: Vec<(f64, f64)> = points
            .filter(|(x, y)| *x > 0.0 && *y > 0.0)
            .map(|(x, y)| (x.ln(), y.ln()))
            .collect();
        let mean = |term: &dyn Fn(f64, f64) -> f64| {
            logs.iter().map(|&(x, y)| term(x, y)).sum::<f64>() / logs.len() as f64
        };
        let x0 = mean(&|x, _| x);
        let y0 = mean(&|_, y| y);
        let xx = mean(&|x, _| (x - x0).powi(2));
        let yy = mean(&|_, y| (y - y0).powi(2));
        let xy = mean(&|x, y| (x - x0) * (y - y0));
        // Values that differ by little more than their rounding are constant, and correlate with nothing.
        let correlation = if xx.min(yy) > 1e-14 {
            xy / (xx * yy).sqrt()
        } else {
            f64::NAN
        };
        Self {
            slope: settled(xy / xx),
            correlation: settled(correlation),
        }
    }
}

/// As in an [`IntervalRow`](super::IntervalRow).
pub(super) struct Coverage {
    pub share: f64,
    pub width: f64,
    pub nodes: usize,
}

/// A bound often equals the true value but for rounding, as when a model meets the strengths exactly.
pub(super) fn holds(low: f64, high: f64, truth: f64) -> bool {
    (low * (1.0 - 1e-9)..=high * (1.0 + 1e-9)).contains(&truth)
}

impl Coverage {
    /// From `(observed, (low, high))` per node.
    pub fn of(nodes: impl Iterator<Item = (f64, (f64, f64))>) -> Self {
        let nodes: Vec<_> = nodes
            .filter(|(observed, (low, high))| !(observed + low + high).is_nan())
            .collect();
        let held = nodes
            .iter()
            .filter(|(observed, (low, high))| holds(*low, *high, *observed));
        let width = median(
            nodes
                .iter()
                .map(|(_, (low, high))| if low == high { 1.0 } else { high / low }),
        );
        Self {
            width,
            share: held.count() as f64 / nodes.len() as f64,
            nodes: nodes.len(),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn empty_values_and_observed_zeros_are_left_out() {
        let nodes = [
            (1.0, 10.0),
            (10.0, 100.0),
            (100.0, 1000.0),
            (0.0, 5.0),
            (f64::NAN, 1.0),
            (2.0, f64::NAN),
        ];
        let score = ScoreRow::of("", "", nodes.into_iter());
        assert_eq!(
            (
                score.nodes,
                score.median_relative_error,
                score.median_log10_ratio
            ),
            (3, 9.0, 1.0)
        );
        assert!((score.log_correlation - 1.0).abs() < 1e-14);
    }

    #[test]
    fn a_constant_estimate_has_no_correlation() {
        assert!(
            ScoreRow::of(
                "",
                "",
                [(1.0, 5.0), (2.0, 5.0 + 1e-13), (3.0, 5.0)].into_iter()
            )
            .log_correlation
            .is_nan()
        );
    }
}
