//! Whether the strengths hold enough units for the links, when each link weighs at least one.

use super::classes::Classes;
use super::law::Law;
use super::problem::Problem;
use crate::feedback::{Error, Short};
use crate::network::Direction;

/// The refusal, with the largest power of ten at which a unit twice as large would still do.
fn refusal(problem: &Problem, reason: String, suffices: impl Fn(f64) -> bool) -> Error {
    let powers = (-300..=problem.unit.log10().floor() as i32)
        .rev()
        .filter_map(|power| format!("1e{power}").parse().ok());
    let working_unit = powers
        .into_iter()
        .find(|unit: &f64| suffices(2.0 * unit))
        .unwrap_or(1e-300);
    Error::UnitTooCoarse {
        unit: problem.unit,
        working_unit,
        reason,
    }
}

/// For a model that gives each class these `degrees`. With `allow_equal`, all of a node's links may weigh one unit.
pub(crate) fn check_per_node(
    problem: &Problem,
    degrees: &[f64],
    allow_equal: bool,
) -> Result<(), Error> {
    if problem.law != Law::Discrete {
        return Ok(());
    }
    let classes = problem.classes;
    let nodes = problem.margins.strengths();
    let curve = &classes.curve(degrees.iter().map(|&degree| [degree]));
    let short_nodes = |unit: f64| {
        let linked = nodes
            .values()
            .iter()
            .copied()
            .enumerate()
            .filter(|(_, strength)| *strength > 0.0);
        let with_degree = linked.map(|(node, s)| (node, s, curve.at(classes.place(node, s))[0]));
        let margin = if allow_equal { 1.0 + 1e-12 } else { 1.0 };
        with_degree.filter(move |(_, strength, degree)| *degree >= strength / unit * margin)
    };
    // What is left of a strength once each link has its one unit must also find partners.
    let dominant = |unit: f64| {
        let excess = || {
            classes
                .strengths
                .iter()
                .zip(degrees)
                .map(move |(strength, degree)| strength / unit - degree)
        };
        let total = classes.total(excess());
        let excess: Vec<f64> = excess().collect();
        let twin = |class: usize| classes.pairing().sides.and_then(|sides| sides.twins[class]);
        let of_node = |class: usize| excess[class] + twin(class).map_or(0.0, |twin| excess[twin]);
        let has_others = nodes.pairs() >= nodes.positive() as f64;
        (0..classes.len())
            .find(|&class| has_others && of_node(class) > 0.0 && 2.0 * of_node(class) >= total)
    };
    let suffices = |unit: f64| short_nodes(unit).next().is_none() && dominant(unit).is_none();

    let mut short: Vec<_> = short_nodes(problem.unit).collect();
    if !short.is_empty() {
        short.sort_by(|one, other| (one.1 / one.2).total_cmp(&(other.1 / other.2)));
        let describe = |&(node, strength, degree): &(usize, f64, f64)| {
            format!(
                "{} with strength {} and degree {}",
                nodes.name(node),
                Short(strength),
                Short(degree)
            )
        };
        let worst = short
            .iter()
            .take(3)
            .map(describe)
            .collect::<Vec<_>>()
            .join(", ");
        let count = if short.len() == 1 {
            "1 node has".to_owned()
        } else {
            format!("{} nodes have", short.len())
        };
        return Err(refusal(
            problem,
            format!("{count} no more units than links (worst: {worst})"),
            suffices,
        ));
    }
    dominant(problem.unit).map_or(Ok(()), |class| {
        let node = nodes.name(classes.node_of(class, nodes.values()));
        let reason = format!(
            "after one unit a link, node {node} has more strength left than all others together"
        );
        Err(refusal(problem, reason, suffices))
    })
}

/// For a model that fixes only the number of links.
pub(crate) fn check_total(problem: &Problem) -> Result<(), Error> {
    let classes = problem.classes;
    let nodes = problem.margins.strengths();
    let links = problem.margins.links();
    let weight = classes.total(classes.strengths.iter().copied()) / 2.0;
    let most_links = |unit: f64| {
        if nodes.direction() == Direction::Directed {
            return most_directed_links(problem, unit);
        }
        let capped = |most: f64| {
            classes.total(
                classes
                    .strengths
                    .iter()
                    .map(|strength| (strength / unit).min(most)),
            )
        };
        let largest = nodes.largest() / unit;
        // The weight that is not on the largest node's links is all there is for the other pairs.
        let around_largest = capped(1.0) - largest.min(1.0) + (weight / unit - largest);
        most_links_within(classes, unit).min(around_largest)
    };
    if problem.law != Law::Discrete || links < most_links(problem.unit) {
        return Ok(());
    }
    let weight = Short(weight);
    let most = Short(most_links(problem.unit));
    let reason = format!(
        "the total weight of {weight} allows fewer than {most} links, and there are {}",
        Short(links)
    );
    Err(refusal(problem, reason, |unit| links < most_links(unit)))
}

/// The most links that leave no node more of them than it has units, by the Erdős–Gallai bound: the r largest nodes
/// can link to each other, and to any other node at most r times.
fn most_links_within(classes: &Classes, unit: f64) -> f64 {
    let mut falling: Vec<(f64, f64)> = classes
        .strengths
        .iter()
        .map(|s| s / unit)
        .zip(classes.counts.iter().copied())
        .collect();
    falling.sort_by(|one, other| other.0.total_cmp(&one.0));
    // From each class on: the number of nodes, and their units.
    let mut after = vec![(0.0, 0.0); falling.len() + 1];
    for (index, (units, count)) in falling.iter().enumerate().rev() {
        after[index] = (
            after[index + 1].0 + count,
            after[index + 1].1 + count * units,
        );
    }
    let bound = |split: usize| {
        let r = after[0].0 - after[split].0;
        let weak = split + falling[split..].partition_point(|(units, _)| *units > r);
        (r * (r - 1.0) + r * (after[split].0 - after[weak].0) + after[weak].1 + after[split].1)
            / 2.0
    };
    (0..=falling.len()).map(bound).fold(f64::INFINITY, f64::min)
}

/// No site has more links than units, or than partners.
fn most_directed_links(problem: &Problem, unit: f64) -> f64 {
    let classes = problem.classes;
    let partners = problem.complete_degrees();
    let most = |class: usize| {
        classes.counts[class] * (classes.strengths[class] / unit).min(partners[class])
    };
    classes
        .pairing()
        .ranges()
        .into_iter()
        .map(|side| side.map(most).sum())
        .fold(f64::INFINITY, f64::min)
}
