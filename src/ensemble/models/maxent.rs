//! `maxent`: the dense reconstruction. Every pair is linked, with weight y_i·y_j.
//!
//! Needs the strengths alone. Without self-loops they are met when y_i·(Y − y_i) = s_i, with Y = Σ y. Given Y that is a
//! quadratic for each node, so the whole fit is one equation in one unknown.

use crate::Error;
use crate::ensemble::independent;
use crate::ensemble::law::{Law, Multipliers};
use crate::ensemble::method::{Degrees, Method};
use crate::ensemble::problem::{Problem, Solution};
use crate::ensemble::solver::{Convergence, root_above};

pub(super) const METHOD: Method = Method {
    has_unit: false,
    is_random: false,
    ..Method::new("maxent", Degrees::Free, |request| independent::fit(request, solve))
};

fn solve(problem: &Problem) -> Result<Solution, Error> {
    Ok(product_weights(problem, |_| f64::INFINITY))
}

/// Expected weights y_i·y_j that meet the strengths, on links with odds x_i·x_j.
pub(super) fn product_weights(problem: &Problem, x: impl Fn(usize) -> f64) -> Solution {
    let Problem { classes, strengths, .. } = problem;
    // Only the largest node can take its quadratic's upper root. Its y is the unknown, which covers both cases.
    let factors = |largest: f64| -> Vec<f64> {
        let rest = strengths[0] / largest;
        let lower_root =
            |s: &f64| 2.0 * s / (largest + rest + ((largest - rest).powi(2) + 4.0 * (strengths[0] - s)).sqrt());
        strengths.iter().map(lower_root).collect()
    };
    let sum_of_rest =
        |y: &[f64]| (classes.counts[0] - 1.0) * y[0] + classes.total([0.0].iter().chain(&y[1..]).copied());
    let largest = if problem.margins.strengths().positive() == 2 {
        strengths[0].sqrt()
    } else {
        let low = strengths[0] / (4.0 * classes.total(strengths.iter().copied())).sqrt();
        root_above(low.ln(), |log_y| (log_y.exp() * sum_of_rest(&factors(log_y.exp())) / strengths[0]).ln()).exp()
    };
    let mut y = factors(largest);
    y[0] = largest;

    let rest = sum_of_rest(&y);
    let met = |class: usize| y[class] * if class == 0 { rest } else { rest + largest - y[class] };
    let convergence = (0..y.len())
        .fold(Convergence::default(), |all, class| all.including(class, met(class) / strengths[class] - 1.0));
    let multipliers = y.iter().enumerate().map(|(class, &y)| Multipliers::product(x(class), y)).collect();
    Solution { law: Law::Product, multipliers, z: None, infinite_alpha: Vec::new(), convergence }
}
