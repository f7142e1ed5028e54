//! Making the two sides of directed totals add up, which real ones never do.

use super::direction::Direction;
use super::sites::Sites;
use super::strengths::{Names, Strengths};
use crate::feedback::{Error, Setting, Short};
use crate::setting::choice;

/// Sums that differ by no more than this share are scaled without being asked.
const ROUNDING: f64 = 1e-3;

/// Sums that differ by no more than this share are the same.
const EXACT: f64 = 1e-12;
/// Beside a node that outweighs them, the others keep this share of their totals for links that do not touch it.
pub(crate) const CLEARANCE: f64 = 0.01;

choice! {
    /// What to do if the out-strengths and the in-strengths have different sums.
    ///
    /// ```
    /// assert_eq!("rest".parse(), Ok(reweave::Balance::Rest));
    /// ```
    #[non_exhaustive]
    pub enum Balance {
        /// One more node takes the difference. It comes after all the others or, in a two-sided network, after those of
        /// the smaller side.
        Rest = "rest",
        /// The larger side is scaled down.
        Scale = "scale",
    } else "there is no balance `{}`; choose from {}"
}

impl Balance {
    /// The label of the node that takes the difference.
    pub const REST: &str = "(rest)";
}

/// In two stages, so that ten million terms lose no more digits than a few thousand.
pub(crate) fn careful_sum(values: &[f64]) -> f64 {
    values
        .chunks(4096)
        .map(|chunk| chunk.iter().sum::<f64>())
        .sum()
}

pub(crate) fn balanced(
    mut outgoing: Vec<f64>,
    mut incoming: Vec<f64>,
    balance: Option<Balance>,
    known: &[(usize, usize, f64)],
    names: Names,
) -> Result<Strengths, Error> {
    let nodes = outgoing.len();
    Sites::of_two_totals(&outgoing, &incoming)?;
    for side in [&outgoing, &incoming] {
        Strengths::check_range(side, |node| names.of(node))?;
    }
    let sums = Sums::new(&outgoing, &incoming, ["out-strengths", "in-strengths"]);
    if let Some(rest) = sums.settle(&mut outgoing, &mut incoming, balance, || {
        taken(known, [nodes; 2], 0)
    })? {
        outgoing.push(rest.outgoing);
        incoming.push(rest.incoming);
    }
    if balance != Some(Balance::Rest) {
        return directed(outgoing, &incoming, names);
    }
    let names = names.with_rest(nodes);
    let as_they_are = directed(outgoing.clone(), &incoming, names.clone());
    let has_room = as_they_are
        .as_ref()
        .is_ok_and(|own| own.hub_of_star().is_none());
    if has_room || !make_room_for_hub(&mut outgoing, &mut incoming, nodes, &names) {
        return as_they_are;
    }
    directed(outgoing, &incoming, names)
}

pub(crate) fn balanced_two_sided(
    mut sources: Vec<f64>,
    mut targets: Vec<f64>,
    balance: Option<Balance>,
    known: &[(usize, usize, f64)],
    mut names: Names,
) -> Result<Strengths, Error> {
    Strengths::check_range(&sources, |node| names.of(node))?;
    Strengths::check_range(&targets, |place| names.of(sources.len() + place))?;
    let sums = Sums::new(&sources, &targets, ["sources' totals", "targets'"]);
    let sizes = [sources.len(), targets.len()];
    match sums.settle(&mut sources, &mut targets, balance, || {
        taken(known, sizes, sizes[0])
    })? {
        Some(rest) if rest.outgoing > 0.0 => {
            names = names.with_rest(sources.len());
            sources.push(rest.outgoing);
        }
        Some(rest) => {
            names = names.with_rest(sources.len() + targets.len());
            targets.push(rest.incoming);
        }
        None => {}
    }
    let sites = Sites::two_sided(sources.len(), targets.len());
    sources.append(&mut targets);
    Strengths::new(sites, sources, names)
}

/// On each of two sides of these sizes, the weight of each node's known pairs. They are checked later.
fn taken(known: &[(usize, usize, f64)], sizes: [usize; 2], first_target: usize) -> [Vec<f64>; 2] {
    let mut sides = sizes.map(|size| vec![0.0; size]);
    let mut seen = std::collections::HashSet::new();
    for &(source, target, weight) in known {
        let place = target.wrapping_sub(first_target);
        if source < sizes[0]
            && place < sizes[1]
            && weight.is_finite()
            && seen.insert((source, target))
        {
            sides[0][source] += weight;
            sides[1][place] += weight;
        }
    }
    sides
}

fn directed(mut outgoing: Vec<f64>, incoming: &[f64], names: Names) -> Result<Strengths, Error> {
    let sites = Sites::new(Direction::Directed, outgoing.len());
    outgoing.extend_from_slice(incoming);
    Strengths::new(sites, outgoing, names)
}

/// Where one of the first `nodes` needs more partners than the others can be, the rest takes that on both sides.
/// Returns whether there is such a node.
fn make_room_for_hub(
    outgoing: &mut Vec<f64>,
    incoming: &mut Vec<f64>,
    nodes: usize,
    names: &Names,
) -> bool {
    let sizes: Vec<f64> = (0..nodes)
        .map(|node| outgoing[node] + incoming[node])
        .collect();
    let Some(hub) = (0..nodes).max_by(|&one, &other| sizes[one].total_cmp(&sizes[other])) else {
        return false;
    };
    let others = careful_sum(&sizes) - sizes[hub];
    let added = sizes[hub] - careful_sum(outgoing) + CLEARANCE * others;
    if added <= 0.0 || others <= 0.0 {
        return false;
    }
    for side in [outgoing, incoming] {
        side.resize(nodes + 1, 0.0);
        side[nodes] += added;
    }
    tracing::info!(
        "node {} outweighs all the others, so `{}` also takes {} on each side, the least that leaves the totals clearly possible",
        names.of(hub),
        Balance::REST,
        Short(added)
    );
    true
}

struct Sums {
    outgoing: f64,
    incoming: f64,
    /// What messages call the two sides.
    nouns: [&'static str; 2],
}

/// What one more node has to take on each side.
struct Rest {
    outgoing: f64,
    incoming: f64,
}

impl Sums {
    fn new(outgoing: &[f64], incoming: &[f64], nouns: [&'static str; 2]) -> Self {
        Self {
            outgoing: careful_sum(outgoing),
            incoming: careful_sum(incoming),
            nouns,
        }
    }

    /// Scales the larger side down, unless a rest is to take the difference. What known pairs have `taken` stays.
    fn settle(
        &self,
        outgoing: &mut [f64],
        incoming: &mut [f64],
        balance: Option<Balance>,
        taken: impl Fn() -> [Vec<f64>; 2],
    ) -> Result<Option<Rest>, Error> {
        if balance.is_none() && self.gap() > ROUNDING {
            return Err(Error::settings(
                format!("{self}, but every link counts once in each"),
                "give {} to add a node that takes the difference, or {} to scale the larger side down",
                &[
                    Setting::Value("balance", "rest"),
                    Setting::Value("balance", "scale"),
                ],
            ));
        }
        if balance == Some(Balance::Rest) && self.gap() > EXACT {
            tracing::info!(
                "{self}, so a node `{}` takes the difference of {}",
                Balance::REST,
                Short(self.larger() - self.smaller())
            );
            return Ok(Some(Rest {
                outgoing: self.larger() - self.outgoing,
                incoming: self.larger() - self.incoming,
            }));
        }
        if self.gap() == 0.0 {
            return Ok(None);
        }
        let [from_sources, from_targets] = taken();
        let (larger_side, mut taken) = if self.outgoing > self.incoming {
            (outgoing, from_sources)
        } else {
            (incoming, from_targets)
        };
        if self.gap() <= EXACT || careful_sum(&taken) > self.smaller() {
            taken.fill(0.0);
        }
        let fixed = careful_sum(&taken);
        let scale = (self.smaller() - fixed) / (self.larger() - fixed);
        for (strength, taken) in larger_side.iter_mut().zip(taken) {
            *strength = taken + (*strength - taken) * scale;
        }
        if self.gap() > EXACT {
            tracing::info!(
                "{self}, so the larger side was scaled down by {}%",
                Short(100.0 * self.gap())
            );
        }
        Ok(None)
    }

    fn larger(&self) -> f64 {
        self.outgoing.max(self.incoming)
    }

    fn smaller(&self) -> f64 {
        self.outgoing.min(self.incoming)
    }

    /// As a share of the larger.
    fn gap(&self) -> f64 {
        if self.larger() > 0.0 {
            1.0 - self.smaller() / self.larger()
        } else {
            0.0
        }
    }
}

impl std::fmt::Display for Sums {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        let [outgoing, incoming] = self.nouns;
        write!(
            f,
            "the {outgoing} sum to {} and the {incoming} to {}",
            Short(self.outgoing),
            Short(self.incoming)
        )
    }
}

impl Names {
    /// With a name for the rest, which comes after this many nodes.
    pub(super) fn with_rest(self, nodes: usize) -> Self {
        let Some(label) = self.0 else {
            return self;
        };
        Self::new(move |node| {
            if node == nodes {
                Balance::REST.to_owned()
            } else {
                label(node - usize::from(node > nodes))
            }
        })
    }
}
