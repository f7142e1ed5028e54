//! Earlier or estimated networks beside the totals of today's nodes, which show if they were misread.

use super::diagonal::{MOST_ON_A_DIAGONAL, cure_for_a_diagonal};
use crate::network::movement;
use crate::read::choices::Check;
use crate::read::directory::{Directory, End};
use crate::read::table::Table;

type Pair = (usize, usize, f64);

/// `loops` are the flows from a node to itself that were dropped.
pub(crate) fn check_against_totals(table: &Table, links: &[Pair], loops: &[Pair]) {
    let Some(nodes) = table
        .nodes()
        .filter(|nodes| !nodes.totals.is_empty() && !links.is_empty())
    else {
        return;
    };
    let mut sums = nodes.totals_of(links.iter().copied());
    check_direction(table, &sums);

    // Totals that count each node's flow to itself would spread it over the other pairs.
    let weight = |pairs: &[Pair]| pairs.iter().map(|(_, _, weight)| weight).sum::<f64>();
    let share = weight(loops) / (weight(loops) + weight(links));
    // A diagonal of next to nothing would fit better or worse by chance.
    let margin = if share < 0.01 { 0.5 } else { 1.0 - 1e-9 };
    let is_undecided = table.options.diagonal.is_none()
        && !nodes.is_of_network
        && share > 0.0
        && share <= MOST_ON_A_DIAGONAL;
    let as_read = movement(&sums, &nodes.totals);
    for (sum, own) in sums.iter_mut().zip(nodes.totals_of(loops.iter().copied())) {
        *sum += own;
    }
    if is_undecided && movement(&sums, &nodes.totals) < margin * as_read {
        let cure = cure_for_a_diagonal(table);
        table.refuse(
            None,
            format!(
                "its diagonal holds {:.1}% of its weight, and the totals fit it \
                 better with the diagonal than without; {cure}",
                100.0 * share
            ),
        );
    }
}

/// `sums` are those of its links, at each source and then at each target.
pub(crate) fn check_direction(table: &Table, sums: &[f64]) {
    let Some(nodes) = table
        .nodes()
        .filter(|nodes| !nodes.is_undirected && nodes.totals.len() == sums.len())
    else {
        return;
    };
    // The share of today's totals that they would have to move.
    let as_read = movement(sums, &nodes.totals);
    if as_read <= 0.05 {
        return;
    }
    // The sum of the same label at the other end.
    let count = nodes.labels.len();
    let opposite = |end: usize| match nodes.is_two_sided() {
        true => nodes.find(
            nodes.labels.get(end),
            End::of(&nodes.labels, end).opposite(),
        ),
        false => Some((end + count) % sums.len()),
    };
    let turned: Vec<f64> = (0..sums.len())
        .map(|end| opposite(end).map_or(0.0, |other| sums[other]))
        .collect();
    let if_turned = movement(&turned, &nodes.totals);
    if if_turned < 0.5 * as_read && turned.iter().sum::<f64>() >= 0.9 * sums.iter().sum::<f64>() {
        let reverse = table.options.switch("reverse");
        let cure = if table.options.reverse {
            format!("leave out {reverse}")
        } else {
            format!("give {reverse}")
        };
        let finding = format!(
            "it misses the totals by {:.0}%, and by {:.0}% if its links run the other way; {cure}",
            100.0 * as_read,
            100.0 * if_turned
        );
        table.fail(Check::Direction, None, finding);
    }
}

/// Either mistake makes a history's backtest look better than its result is. The `periods` have the oldest first.
pub(crate) fn check_periods(nodes: &Directory, periods: &[Vec<Pair>]) -> Option<String> {
    let is_copy = |[one, next]: &[Vec<Pair>; 2]| {
        let scale = one
            .first()
            .zip(next.first())
            .map_or(f64::NAN, |(one, next)| one.2 / next.2);
        let is_same = |(one, next): (&Pair, &Pair)| {
            (one.0, one.1) == (next.0, next.1) && (one.2 / next.2 / scale - 1.0).abs() < 1e-9
        };
        one.len() == next.len() && !one.is_empty() && one.iter().zip(next).all(is_same)
    };
    // A network that never changes is no mistake.
    if periods.array_windows().any(is_copy) && !periods.array_windows().all(is_copy) {
        return Some(
            "an earlier network is a copy of the one before it, which makes the \
             intervals too narrow; leave one out"
                .to_owned(),
        );
    }
    let known = periods.iter().filter(|_| !nodes.totals.is_empty());
    let moved: Vec<f64> = known
        .map(|links| movement(&nodes.totals_of(links.iter().copied()), &nodes.totals))
        .collect();
    (moved.iter().any(|&share| share < 1e-9) && moved.iter().any(|&share| share > 1e-6)).then(
        || {
            "an earlier network has today's totals; if it is today's own, leave \
             it and any later ones out"
                .to_owned()
        },
    )
}
