//! The binary configuration model on known degrees, and the degree sequences that leave it no finite solution.
//!
//! Where the r largest degrees meet their Erdős–Gallai bound, every network with those degrees links the r nodes to
//! each other and to all nodes of degree r or more, and links the remaining nodes to nobody else. The multiplier x is
//! then infinite for the first group and 0 for the last. A node of degree N − 1 is the case r = 1.

use super::classes::Classes;
use super::law::{Law, Multipliers};
use super::solver::{Alpha, Dual, TOLERANCE, minimise};
use crate::feedback::Error;
use crate::network::{Sites, Strengths};

/// Where a node stands once the forced links are peeled off, round by round.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Tier {
    /// Linked to all that were left in this round, bar that round's `Outer`.
    Core(usize),
    /// Linked to nobody but the cores of this round and earlier ones.
    Outer(usize),
    /// Free, with this much of its degree not forced.
    Free(f64),
}

/// Each node's tier. Refuses degrees that no network has, even on average.
fn tiers(degrees: &[f64]) -> Result<Vec<Tier>, Error> {
    let mut order: Vec<usize> = (0..degrees.len())
        .filter(|&node| degrees[node] > 0.0)
        .collect();
    order.sort_by(|&i, &j| degrees[j].total_cmp(&degrees[i]));
    let mut tiers = vec![Tier::Outer(0); degrees.len()];
    let mut left = &order[..];
    let mut forced = 0.0;
    for round in 0.. {
        let remaining: Vec<f64> = left.iter().map(|&node| degrees[node] - forced).collect();
        // Nodes whose links are all forced already leave in a round of their own.
        let open = remaining.partition_point(|&degree| degree > 0.0);
        let core = if open < left.len() {
            Some(0)
        } else {
            smallest_core(&remaining)?
        };
        let Some(core) = core else {
            for (&node, degree) in left.iter().zip(remaining) {
                tiers[node] = Tier::Free(degree);
            }
            break;
        };
        let outer = core + remaining[core..open].partition_point(|&degree| degree >= core as f64);
        for &node in left[..core].iter() {
            tiers[node] = Tier::Core(round);
        }
        for &node in left[outer..].iter() {
            tiers[node] = Tier::Outer(round);
        }
        left = &left[core..outer];
        forced += core as f64;
    }
    Ok(tiers)
}

/// The smallest r at which falling degrees meet their bound, without parting equal ones.
fn smallest_core(degrees: &[f64]) -> Result<Option<usize>, Error> {
    let mut before = vec![0.0];
    degrees
        .iter()
        .for_each(|degree| before.push(before[before.len() - 1] + degree));
    let mut smallest = None;
    for core in 1..=degrees.len() {
        let r = core as f64;
        let outer = core + degrees[core..].partition_point(|&degree| degree > r);
        let bound = r * (outer as f64 - 1.0) + before[degrees.len()] - before[outer];
        if before[core] > bound * (1.0 + 1e-13) {
            return Err(impossible_degrees());
        }
        let ends_equals = degrees.get(core) != Some(&degrees[core - 1]);
        smallest =
            smallest.or((ends_equals && before[core] >= bound * (1.0 - 1e-13)).then_some(core));
    }
    Ok(smallest)
}

/// Each node's x in the configuration model on these degrees, with NaN where it is infinite.
pub(crate) fn degree_multipliers(degrees: &[f64], names: &Strengths) -> Result<Vec<f64>, Error> {
    let tiers = tiers(degrees)?;
    let free: Vec<f64> = tiers
        .iter()
        .map(|tier| {
            if let Tier::Free(degree) = tier {
                *degree
            } else {
                0.0
            }
        })
        .collect();
    let classes = Classes::exact(&free, None);
    let mut fitted = Vec::new();
    if classes.len() > 0 {
        let scale = classes.total(classes.strengths.iter().copied()).sqrt();
        let start: Vec<_> = classes
            .strengths
            .iter()
            .map(|degree| Multipliers::product(degree / scale, 0.0))
            .collect();
        let targets = classes
            .strengths
            .iter()
            .map(|&degree| [degree, 0.0])
            .collect();
        let dual = Dual {
            law: Law::Discrete,
            alpha: Alpha::Free,
            pairing: classes.pairing(),
            targets,
            tiers: &[],
        };
        let reached;
        (fitted, reached) = minimise(&dual, &start);
        if reached.residual > TOLERANCE {
            let node = names.name(classes.node_of(reached.worst_class, &free));
            return Err(reached.failure(node));
        }
    }
    let curve = classes.curve(
        fitted
            .iter()
            .map(|multipliers| [(-multipliers.alpha).exp()]),
    );
    let x = |(node, tier): (usize, &Tier)| match *tier {
        Tier::Core(_) => f64::NAN,
        Tier::Outer(_) => 0.0,
        Tier::Free(degree) => curve.at(classes.place(node, degree))[0],
    };
    Ok(tiers.iter().enumerate().map(x).collect())
}

/// Per site, a level such that pairs whose levels sum to more than 0 are linked in every network with these degrees,
/// and those whose levels sum to less in none. Refuses degrees that no network has.
pub(crate) fn levels(sites: Sites, degrees: &[f64]) -> Result<Vec<f64>, Error> {
    if sites.is_directed() {
        let per_node = (0..sites.nodes()).map(|node| sites.values_at(node, degrees));
        let (outgoing, incoming): (Vec<f64>, Vec<f64>) = per_node.map(<(f64, f64)>::from).unzip();
        let [from_out, from_in] = directed_levels(&outgoing, &incoming)?;
        let [to_in, to_out] = directed_levels(&incoming, &outgoing)?;
        let of_sources = sites.sources().map(|node| from_out[node] + to_out[node]);
        let of_targets = sites.targets().map(|node| from_in[node] + to_in[node]);
        return Ok(of_sources.chain(of_targets).collect());
    }
    // Each round of forced links lies beyond the next, so that a core stays linked to the outer nodes of later ones.
    let tiers = tiers(degrees)?;
    let round = |tier: &Tier| {
        if let Tier::Core(round) | Tier::Outer(round) = tier {
            round + 1
        } else {
            0
        }
    };
    let rounds = tiers.iter().map(round).max().unwrap_or_default();
    let level = |tier: &Tier| match tier {
        Tier::Core(round) => (rounds - round) as f64,
        Tier::Outer(round) => -((rounds - round) as f64),
        Tier::Free(_) => 0.0,
    };
    Ok(tiers.iter().map(level).collect())
}

/// The levels of both sides that follow from the Fulkerson–Chen–Anstee bounds on one: the r largest sources can have no
/// more links than the targets can take from r sources. Where they have just that many, a target takes a link from each
/// of them, or else takes all its links from them.
fn directed_levels(sources: &[f64], targets: &[f64]) -> Result<[Vec<f64>; 2], Error> {
    let key = |node: usize| (sources[node], targets[node]);
    let mut order: Vec<usize> = (0..sources.len())
        .filter(|&node| sources[node] > 0.0)
        .collect();
    order.sort_by(|&one, &other| {
        key(other)
            .partial_cmp(&key(one))
            .unwrap_or(std::cmp::Ordering::Equal)
    });
    let mut source_levels = vec![0.0; sources.len()];
    let mut target_levels = vec![0.0; sources.len()];
    let mut is_in_core = vec![false; sources.len()];
    let mut core = 0.0;
    let mut links = 0.0;
    for equals in order.chunk_by(|&one, &other| key(one) == key(other)) {
        for &node in equals {
            is_in_core[node] = true;
            core += 1.0;
            links += sources[node];
        }
        let offered = |node: usize| core - f64::from(is_in_core[node]);
        let bound: f64 = (0..targets.len())
            .map(|node| targets[node].min(offered(node)))
            .sum();
        if links > bound * (1.0 + 1e-13) {
            return Err(impossible_degrees());
        }
        // Once all sources are in the core, the bound says something only of targets that are linked to them all.
        let is_telling = core < order.len() as f64
            || (0..targets.len()).any(|node| targets[node] > 0.0 && targets[node] >= offered(node));
        if links >= bound * (1.0 - 1e-13) && is_telling {
            for node in 0..sources.len() {
                // A target that takes just as many as it is offered does both, so it stands between the two kinds.
                source_levels[node] += 2.0 * f64::from(is_in_core[node]);
                target_levels[node] -= f64::from(targets[node] < offered(node))
                    + f64::from(targets[node] <= offered(node));
            }
        }
    }
    Ok([source_levels, target_levels])
}

fn impossible_degrees() -> Error {
    let reason = "no network has these degrees: the largest ones need more partners than the other nodes offer; check \
                  them, and that no node is missing";
    Error::InvalidDegrees {
        reason: reason.into(),
    }
}
