//! Expected weights y_i·y_j that meet the strengths, with a y for each site.
//!
//! Without self-loops, a site's strength is its y times the sum of its partners'. Given the sum of all y that is a
//! quadratic for each node, so the whole fit is one equation in one unknown.

use rayon::prelude::*;

use super::fitness::Fitness;
use super::law::{Law, Multipliers};
use super::problem::{Problem, Solution};
use super::solver::{Convergence, root_above};
use crate::feedback::Error;
use crate::network::{Direction, Strengths, careful_sum};

/// Nodes go to the threads this many at a time.
pub(super) const RUN: usize = 1 << 14;

/// With every pair linked.
pub(super) fn solve_complete(problem: &Problem) -> Result<Solution, Error> {
    Ok(solve(problem, f64::INFINITY))
}

/// With the links of step I.
pub(super) fn solve_step_one(problem: &Problem) -> Result<Solution, Error> {
    let fitness = Fitness::fit(problem);
    let solution = solve(problem, fitness.z);
    Ok(Solution {
        z: fitness.finite_z(),
        convergence: solution.convergence.including(0, fitness.error),
        ..solution
    })
}

fn solve(problem: &Problem, z: f64) -> Solution {
    let strengths = problem.margins.strengths();
    let (y, convergence) = match strengths.direction() {
        Direction::Undirected => undirected_factors(problem),
        Direction::Directed => {
            let (y, residual) = factors_of_sides(strengths, problem.unit);
            (problem.classes.gather(&y), Convergence::of([residual]))
        }
    };
    let multipliers = y
        .iter()
        .enumerate()
        .map(|(class, &y)| Multipliers::product(z.sqrt() * problem.fitness(class), y))
        .collect();
    Solution {
        law: Law::Product,
        multipliers,
        z: None,
        infinite_alpha: Vec::new(),
        convergence,
    }
}

/// Per class.
fn undirected_factors(problem: &Problem) -> (Vec<f64>, Convergence) {
    let Problem {
        classes, strengths, ..
    } = problem;
    // Only the largest node can take its quadratic's upper root. Its y is the unknown, which covers both cases.
    let factors = |largest: f64| -> Vec<f64> {
        let rest = strengths[0] / largest;
        let lower_root = |s: &f64| {
            2.0 * s
                / (largest + rest + ((largest - rest).powi(2) + 4.0 * (strengths[0] - s)).sqrt())
        };
        strengths.iter().map(lower_root).collect()
    };
    let sum_of_rest = |y: &[f64]| {
        (classes.counts[0] - 1.0) * y[0] + classes.total([0.0].iter().chain(&y[1..]).copied())
    };
    let largest = if problem.margins.strengths().positive() == 2 {
        strengths[0].sqrt()
    } else {
        let low = strengths[0] / (4.0 * classes.total(strengths.iter().copied())).sqrt();
        root_above(low.ln(), |log_y| {
            (log_y.exp() * sum_of_rest(&factors(log_y.exp())) / strengths[0]).ln()
        })
        .exp()
    };
    let mut y = factors(largest);
    y[0] = largest;

    let rest = sum_of_rest(&y);
    let met = |class: usize| {
        y[class]
            * if class == 0 {
                rest
            } else {
                rest + largest - y[class]
            }
    };
    let convergence =
        Convergence::of((0..y.len()).map(|class| met(class) / strengths[class] - 1.0));
    (y, convergence)
}

/// The sum over a side's sites but one, which may outweigh all the others.
pub(super) fn sum_without(side: &[f64], site: usize) -> f64 {
    careful_sum(&side[..site]) + careful_sum(&side[site + 1..])
}

/// Per site, its y for weights counted in `unit`; and the largest relative error of a strength.
pub(super) fn factors_of_sides(strengths: &Strengths, unit: f64) -> (Vec<f64>, f64) {
    let sites = strengths.sites();
    let values = strengths.values();
    if !sites.is_two_sided() {
        return factors_of_twins(values, unit);
    }
    // No pair is left out, so the weights are s_i·s_j over the sum of either side.
    let sum = careful_sum(&values[sites.sources()]);
    let scale = sum.sqrt() * unit.sqrt();
    let factors = values.iter().map(|strength| strength / scale).collect();
    let residual = (careful_sum(&values[sites.target_sites()]) / sum - 1.0).abs();
    (factors, residual)
}

/// For nodes that have a site on each side.
///
/// Let P be the product of the two sides' sums of y, and u and v a node's shares of those sums. Its strengths are then
/// P·u·(1 − v) and P·v·(1 − u), which has a solution for P from (√s_out + √s_in)² up. Only the node where that is
/// largest can take the upper root. With P = its bound + δ², the sign of δ chooses the root, and the shares are smooth.
fn factors_of_twins(strengths: &[f64], unit: f64) -> (Vec<f64>, f64) {
    let (outgoing, incoming) = strengths.split_at(strengths.len() / 2);
    let bound = |node: usize| (outgoing[node].sqrt() + incoming[node].sqrt()).powi(2);
    let hub = (0..outgoing.len())
        .into_par_iter()
        .with_min_len(RUN)
        .max_by_key(|&node| bound(node).to_bits())
        .unwrap_or(0);
    let least = bound(hub);
    let hub_out = outgoing[hub];
    let hub_in = incoming[hub];

    let shares = |node: usize, delta: f64| {
        let out = outgoing[node];
        let into = incoming[node];
        let product = least + delta * delta;
        let cross = 2.0 * (out * into).sqrt();
        let above = (least - (out + into + cross)).max(0.0) + delta * delta;
        let root = (above * (above + 2.0 * cross)).sqrt();
        let share = |own: f64, other: f64| {
            if own > 0.0 {
                2.0 * own / (product + own - other + root)
            } else {
                0.0
            }
        };
        [share(out, into), share(into, out)]
    };
    // What the hub leaves to the other nodes on each side, 1 − u and 1 − v, without taking that difference.
    let left_by_hub = |delta: f64| {
        let product = least + delta * delta;
        let cross = 2.0 * (hub_out * hub_in).sqrt();
        let root = delta.abs() * (delta * delta + 2.0 * cross).sqrt();
        let larger = |own: f64| (delta * delta + cross + 2.0 * own + root) / (2.0 * product);
        if delta >= 0.0 {
            [larger(hub_in), larger(hub_out)]
        } else {
            [
                hub_in / (product * larger(hub_in)),
                hub_out / (product * larger(hub_out)),
            ]
        }
    };
    // The side on which the hub leaves less is the one that tells δ more sharply.
    let side = usize::from(hub_in > hub_out);
    let excess = |delta: f64| {
        let of_run = |first: usize| {
            let run = (first..outgoing.len().min(first + RUN)).filter(|&node| node != hub);
            run.map(|node| shares(node, delta)[side]).sum::<f64>()
        };
        let sums: Vec<f64> = (0..outgoing.len())
            .into_par_iter()
            .step_by(RUN)
            .map(of_run)
            .collect();
        left_by_hub(delta)[side] / sums.iter().sum::<f64>() - 1.0
    };
    let scale = careful_sum(outgoing).sqrt();
    let delta = match excess(0.0) {
        ..-1e-15 => scale * root_above(0.0, |step| excess(scale * step)),
        1e-15.. => -scale * root_above(0.0, |step| -excess(-scale * step)),
        _ => 0.0,
    };

    let size = ((least + delta * delta) / unit).sqrt();
    let mut y = vec![0.0; strengths.len()];
    let (y_out, y_in) = y.split_at_mut(outgoing.len());
    y_out
        .par_iter_mut()
        .zip(&mut *y_in)
        .enumerate()
        .with_min_len(RUN)
        .for_each(|(node, (y_out, y_in))| {
            [*y_out, *y_in] = shares(node, delta).map(|share| size * share);
        });
    let rest_out = sum_without(y_out, hub);
    let rest_in = sum_without(y_in, hub);
    let factor = |strength: f64, rest: f64| {
        if strength > 0.0 {
            strength / unit / rest
        } else {
            0.0
        }
    };
    y_out[hub] = factor(hub_out, rest_in);
    y_in[hub] = factor(hub_in, rest_out);

    let mut convergence = Convergence::default();
    for (own, opposite, rest, wanted) in [
        (&*y_out, &*y_in, rest_in, outgoing),
        (&*y_in, &*y_out, rest_out, incoming),
    ] {
        for node in (0..own.len()).filter(|&node| wanted[node] > 0.0) {
            let met = own[node] * (rest + (opposite[hub] - opposite[node]));
            convergence = convergence.including(node, met * unit / wanted[node] - 1.0);
        }
    }
    (y, convergence.residual)
}
