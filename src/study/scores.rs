//! An estimate against the truth, node by node.

use crate::simulate::median;

/// How close one property comes, over the nodes where it is observed, not 0, and estimated. NaN is an empty score.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Score {
    pub median_relative_error: f64,
    pub median_log10_ratio: f64,
    /// Pearson's, of the logarithms, which also leaves out estimates of 0.
    pub log_correlation: f64,
    pub nodes: usize,
    /// By how many times the median node is off, up or down. Unlike the relative error, it does not flatter underestimates.
    pub factor: f64,
}

impl Score {
    /// From `(observed, estimated)` per node.
    pub fn of(nodes: impl Iterator<Item = (f64, f64)>) -> Self {
        let nodes: Vec<(f64, f64)> = nodes
            .filter(|(observed, estimated)| *observed > 0.0 && !estimated.is_nan())
            .collect();
        let ratios = || {
            nodes
                .iter()
                .map(|(observed, estimated)| estimated / observed)
        };
        Self {
            median_relative_error: median(ratios().map(|ratio| (ratio - 1.0).abs())),
            median_log10_ratio: median(ratios().map(f64::log10)),
            log_correlation: LogFit::of(nodes.iter().copied()).correlation,
            nodes: nodes.len(),
            factor: median(ratios().map(|ratio| ratio.ln().abs())).exp(),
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
            slope: xy / xx,
            correlation,
        }
    }
}

/// How well one property's intervals do, over the nodes that have a true value and both bounds.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Coverage {
    /// The share of them whose interval holds the true value.
    pub share: f64,
    /// The median of high over low, so that coverage cannot be bought with width unseen.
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
        let score = Score::of(nodes.into_iter());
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
            Score::of([(1.0, 5.0), (2.0, 5.0 + 1e-13), (3.0, 5.0)].into_iter())
                .log_correlation
                .is_nan()
        );
    }
}
