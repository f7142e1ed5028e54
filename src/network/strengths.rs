//! Strengths that some network has.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::direction::Direction;
use crate::Error;
use crate::error::Short;

/// How messages name nodes: by their labels if they have any, and otherwise by number.
#[derive(Clone, Default)]
pub(crate) struct Names(pub Option<Arc<dyn Fn(usize) -> String + Send + Sync + RefUnwindSafe>>);

impl Names {
    pub fn new(label: impl Fn(usize) -> String + Send + Sync + RefUnwindSafe + 'static) -> Self {
        Self(Some(Arc::new(label)))
    }

    pub fn of(&self, node: usize) -> String {
        self.0
            .as_ref()
            .map_or_else(|| node.to_string(), |label| format!("`{}`", label(node)))
    }
}

impl std::fmt::Debug for Names {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.write_str("Names")
    }
}

/// Checked, and cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Strengths {
    /// Per site.
    values: Arc<Vec<f64>>,
    direction: Direction,
    names: Names,
    positive: usize,
    pairs: f64,
    largest: f64,
}

/// The numbers of nodes and links, and the largest node with its share. `strengths` are per site.
pub(super) fn overview(
    direction: Direction,
    strengths: &[f64],
    links: f64,
    names: &Names,
) -> String {
    let nodes = strengths.len() / direction.sides();
    let kind = if direction == Direction::Directed {
        "directed links"
    } else {
        "links"
    };
    let size = if links.is_nan() {
        format!("{nodes} nodes")
    } else {
        format!("{nodes} nodes and {} {kind}", Short(links))
    };
    let Some((largest, strength)) = largest_node(strengths, nodes) else {
        return size;
    };
    let share = 100.0 * strength / strengths.iter().sum::<f64>();
    format!(
        "{size}; the largest node is {}, with {share:.1}% of all strength",
        names.of(largest)
    )
}

/// The first node whose sites have the most together, and how much that is.
fn largest_node(strengths: &[f64], nodes: usize) -> Option<(usize, f64)> {
    let totals = (0..nodes).map(|node| {
        (
            node,
            strengths[node] + strengths.get(nodes + node).unwrap_or(&0.0),
        )
    });
    totals.reduce(|largest, next| if next.1 > largest.1 { next } else { largest })
}

/// The number of pairs that can be linked, among sites of these strengths.
pub(crate) fn linkable_pairs(direction: Direction, strengths: &[f64]) -> f64 {
    let positive = |values: &[f64]| values.iter().filter(|&&strength| strength > 0.0).count();
    if direction == Direction::Undirected {
        return direction.pairs_among(positive(strengths));
    }
    let (outgoing, incoming) = strengths.split_at(strengths.len() / 2);
    let both = outgoing
        .iter()
        .zip(incoming)
        .filter(|(outgoing, incoming)| **outgoing > 0.0 && **incoming > 0.0);
    positive(outgoing) as f64 * positive(incoming) as f64 - both.count() as f64
}

impl Strengths {
    /// Weighted clustering has the unit of a weight cubed, which must stay finite.
    pub const RANGE: std::ops::RangeInclusive<f64> = 1e-90..=1e90;

    /// `values` are per site. With direction, the two sides must have the same sum.
    pub fn new(direction: Direction, values: Vec<f64>, names: Names) -> Result<Self, Error> {
        Self::check_range(direction, &values, &names)?;
        let positive = values.iter().filter(|&&strength| strength > 0.0).count();
        let largest = values.iter().copied().fold(0.0, f64::max);
        let pairs = linkable_pairs(direction, &values);
        if pairs <= 0.0 {
            return Err(Error::TooFewNodes {
                nodes: positive.min(1),
            });
        }
        let strengths = Self {
            values: Arc::new(values),
            direction,
            names,
            positive,
            pairs,
            largest,
        };
        strengths.check_largest_node()?;
        Ok(strengths)
    }

    pub fn check_range(direction: Direction, values: &[f64], names: &Names) -> Result<(), Error> {
        match values
            .iter()
            .position(|strength| *strength != 0.0 && !Self::RANGE.contains(strength))
        {
            Some(site) => {
                let node = names.of(site % (values.len() / direction.sides()));
                Err(Error::InvalidStrength {
                    node,
                    strength: values[site],
                })
            }
            None => Ok(()),
        }
    }

    /// A node's links must find their other ends, and leave something for the links among the other nodes.
    fn check_largest_node(&self) -> Result<(), Error> {
        let nodes = self.nodes();
        let (hub, strength) = largest_node(&self.values, nodes).unwrap_or_default();
        let sides = self.values.chunks(nodes);
        let others: f64 = sides
            .map(|side| side[..hub].iter().chain(&side[hub + 1..]).sum::<f64>())
            .sum();
        let pairs_of_hub: f64 = (hub..self.values.len())
            .step_by(nodes)
            .map(|site| self.partners(site))
            .sum();
        // The allowance is for the rounding of the sum, by which the centre of a star could pass.
        let is_the_only_network =
            pairs_of_hub == self.pairs && (strength / others - 1.0).abs() <= 1e-14;
        if strength < others * (1.0 - 1e-14) || is_the_only_network {
            return Ok(());
        }
        if self.direction == Direction::Undirected {
            return Err(Error::DominantNode {
                node: self.name(hub),
                strength,
                others,
            });
        }
        Err(Error::settings(format!(
            "node {} has out-strength {} and in-strength {}, together at least the weight of all links ({}), which no \
             network allows but a star; look for missing nodes or a total listed as a node, or give `balance` rest",
            self.name(hub),
            Short(self.values[hub]),
            Short(self.values[nodes + hub]),
            Short((strength + others) / 2.0)
        )))
    }

    /// Per site.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn direction(&self) -> Direction {
        self.direction
    }

    pub fn nodes(&self) -> usize {
        self.values.len() / self.direction.sides()
    }

    /// The number of sites of positive strength: those that can have links.
    pub fn positive(&self) -> usize {
        self.positive
    }

    /// The number of pairs that can be linked.
    pub fn pairs(&self) -> f64 {
        self.pairs
    }

    pub fn largest(&self) -> f64 {
        self.largest
    }

    /// How many links a site could have. With direction, it takes time in N.
    pub fn partners(&self, site: usize) -> f64 {
        if self.values[site] == 0.0 {
            return 0.0;
        }
        if self.direction == Direction::Undirected {
            return self.positive as f64 - 1.0;
        }
        let nodes = self.nodes();
        let opposite = if site < nodes {
            &self.values[nodes..]
        } else {
            &self.values[..nodes]
        };
        (opposite.iter().filter(|&&strength| strength > 0.0).count()
            - usize::from(opposite[site % nodes] > 0.0)) as f64
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// How a message names a site's node.
    pub fn name(&self, site: usize) -> String {
        self.names.of(site % self.nodes())
    }

    /// What stands before "strength" in a message about this site.
    pub fn side_of(&self, site: usize) -> &'static str {
        match self.direction {
            Direction::Undirected => "",
            Direction::Directed if site < self.nodes() => "out-",
            Direction::Directed => "in-",
        }
    }

    /// Refuses a degree that the site cannot have.
    pub fn check_degree(&self, site: usize, degree: f64) -> Result<(), Error> {
        let strength = self.values[site];
        let most = self.partners(site);
        if if strength > 0.0 {
            degree > 0.0 && degree <= most
        } else {
            degree == 0.0
        } {
            return Ok(());
        }
        let allowed = if strength > 0.0 {
            format!("more than 0 and at most {most}")
        } else {
            "0".to_owned()
        };
        let side = self.side_of(site);
        let node = self.name(site);
        let strength = Short(strength);
        let degree = Short(degree);
        let reason = format!(
            "node {node} has {side}strength {strength} and degree {degree}; its degree must be {allowed}"
        );
        Err(Error::InvalidDegrees { reason })
    }
}
