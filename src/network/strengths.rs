//! Strengths that some network has.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::direction::Direction;
use super::exponent::Exponent;
use super::link::Link;
use super::sites::{Sites, checked_link};
use crate::feedback::{Error, Setting, Short};

/// The hub of a star may differ from the sum of the others by this share.
pub(crate) const STAR_ROUNDING: f64 = 1e-11;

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
    sites: Sites,
    names: Names,
    positive: usize,
    pairs: f64,
    largest: f64,
    hub_of_star: Option<usize>,
}

/// The numbers of nodes and links, and the largest node with its share. `strengths` are per site.
pub(super) fn overview(sites: Sites, strengths: &[f64], links: f64, names: &Names) -> String {
    let kind = if sites.is_directed() && !sites.is_two_sided() {
        "directed links"
    } else {
        "links"
    };
    let mut size = if sites.is_two_sided() {
        format!(
            "{} sources × {} targets",
            sites.sources().len(),
            sites.targets().len()
        )
    } else {
        format!("{} nodes", sites.nodes())
    };
    if !links.is_nan() {
        size += &format!(" and {} {kind}", Short(links));
    }
    let Some((largest, strength)) = largest_node(sites, strengths) else {
        return size;
    };
    let share = 100.0 * strength / strengths.iter().sum::<f64>();
    format!(
        "{size}; the largest node is {}, with {share:.1}% of all strength",
        names.of(largest)
    )
}

/// The first node whose sites have the most together, and how much that is.
pub(crate) fn largest_node(sites: Sites, strengths: &[f64]) -> Option<(usize, f64)> {
    let totals = (0..sites.nodes()).map(|node| {
        let own = sites.all_of_node(node).map(|site| strengths[site]);
        (node, own.sum::<f64>())
    });
    totals.reduce(|largest, next| if next.1 > largest.1 { next } else { largest })
}

impl Strengths {
    /// Weighted clustering has the unit of a weight cubed, which must stay finite.
    pub const RANGE: std::ops::RangeInclusive<f64> = 1e-90..=1e90;

    /// `values` are per site. With direction, the two sides must have the same sum.
    pub fn new(sites: Sites, values: Vec<f64>, names: Names) -> Result<Self, Error> {
        Self::check_range(&values, |site| names.of(sites.node_of(site)))?;
        let positive = values.iter().filter(|&&strength| strength > 0.0).count();
        let largest = values.iter().copied().fold(0.0, f64::max);
        let pairs = sites.linkable_pairs(&values);
        if pairs <= 0.0 {
            return Err(Error::TooFewNodes {
                nodes: positive.min(1),
            });
        }
        let mut strengths = Self {
            values: Arc::new(values),
            sites,
            names,
            positive,
            pairs,
            largest,
            hub_of_star: None,
        };
        // With two sides of one sum, every node finds its partners.
        if !sites.is_two_sided() {
            strengths.hub_of_star = strengths.check_largest_node()?;
        }
        Ok(strengths)
    }

    pub fn undirected(values: Vec<f64>, names: Names) -> Result<Self, Error> {
        let sites = Sites::new(Direction::Undirected, values.len());
        Self::new(sites, values, names)
    }

    /// Each site's fitness in place of its strength. These are no network's totals, so they need not add up.
    pub fn fitnesses(&self, exponent: Exponent) -> Self {
        if exponent == Exponent::default() {
            return self.clone();
        }
        let fitness = |&strength: &f64| exponent.scaled_fitness(strength, self.largest);
        Self {
            values: Arc::new(self.values.iter().map(fitness).collect()),
            ..self.clone()
        }
    }

    /// The same for any values per site, such as the strengths of an earlier network, with a site for each role of a node.
    pub fn directed_fitnesses(sites: Sites, values: &[f64], exponent: Exponent) -> Self {
        let values = sites.on_both_sides(values);
        let sites = sites.directed();
        let unchecked = Self {
            positive: values.iter().filter(|&&value| value > 0.0).count(),
            largest: values.iter().copied().fold(0.0, f64::max),
            pairs: sites.linkable_pairs(&values),
            values: Arc::new(values),
            sites,
            names: Names::default(),
            hub_of_star: None,
        };
        unchecked.fitnesses(exponent)
    }

    pub fn check_range(values: &[f64], name: impl Fn(usize) -> String) -> Result<(), Error> {
        let is_invalid = |strength: &f64| *strength != 0.0 && !Self::RANGE.contains(strength);
        match values.iter().position(is_invalid) {
            Some(place) => Err(Error::InvalidStrength {
                node: name(place),
                strength: values[place],
            }),
            None => Ok(()),
        }
    }

    /// A node's links must find their other ends, and it is returned if they leave nothing for the other pairs.
    fn check_largest_node(&self) -> Result<Option<usize>, Error> {
        let sites = self.sites;
        let (hub, strength) = largest_node(sites, &self.values).unwrap_or_default();
        let of_others = (0..sites.len()).filter(|&site| sites.node_of(site) != hub);
        let others: f64 = of_others.map(|site| self.values[site]).sum();
        let pairs_of_hub: f64 = sites.all_of_node(hub).map(|site| self.partners(site)).sum();
        // The allowance is for the rounding of the sum, by which the centre of a star could pass.
        let is_the_only_network =
            pairs_of_hub == self.pairs && (strength / others - 1.0).abs() <= 1e-14;
        if strength < others * (1.0 - 1e-14) || is_the_only_network {
            return Ok(None);
        }
        if strength <= others * (1.0 + STAR_ROUNDING) {
            return Ok(Some(hub));
        }
        if !sites.is_directed() {
            return Err(Error::DominantNode {
                node: self.name(hub),
                strength,
                others,
            });
        }
        let [outgoing, incoming] = sites.values_at(hub, &self.values);
        Err(Error::settings(
            format!(
                "node {} has out-strength {} and in-strength {}, together more than the weight of all links ({}), which no \
             network allows",
                self.name(hub),
                Short(outgoing),
                Short(incoming),
                Short((strength + others) / 2.0)
            ),
            "look for missing nodes or a total listed as a node, or give {}",
            &[Setting::Value("balance", "rest")],
        ))
    }

    /// Per site.
    pub fn values(&self) -> &[f64] {
        &self.values
    }

    pub fn direction(&self) -> Direction {
        self.sites.direction()
    }

    pub fn sites(&self) -> Sites {
        self.sites
    }

    pub fn nodes(&self) -> usize {
        self.sites.nodes()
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

    /// The node that every link must touch, if there is one and other pairs could be linked.
    pub fn hub_of_star(&self) -> Option<usize> {
        self.hub_of_star
    }

    /// How many links a site could have. With direction, it takes time in N.
    pub fn partners(&self, site: usize) -> f64 {
        if self.values[site] == 0.0 {
            return 0.0;
        }
        if !self.sites.is_directed() {
            return self.positive as f64 - 1.0;
        }
        let twin = self.sites.twin(site);
        let partners = self.sites.opposite(site);
        partners
            .filter(|&other| self.values[other] > 0.0 && Some(other) != twin)
            .count() as f64
    }

    pub fn names(&self) -> &Names {
        &self.names
    }

    /// How a message names a site's node. A node's own number is also that of one of its sites.
    pub fn name(&self, site: usize) -> String {
        self.names.of(self.sites.node_of(site))
    }

    /// A flow that a user gave, with its ends as a [`Link`] has them. It may still be a self-loop.
    pub fn checked_link(&self, flow: (usize, usize, f64)) -> Result<Link, Error> {
        let link = checked_link(self.sites, flow, |node| self.name(node))?;
        let (source, target) = self.sites.ends(link.source, link.target);
        Ok(Link {
            source,
            target,
            ..link
        })
    }

    /// What stands before "strength" in a message about this site.
    pub fn side_of(&self, site: usize) -> &'static str {
        match self.direction() {
            Direction::Undirected => "",
            Direction::Directed if self.sites.sources().contains(&site) => "out-",
            Direction::Directed => "in-",
        }
    }

    /// Refuses a degree that the site cannot have.
    pub fn check_degree(&self, site: usize, degree: f64) -> Result<(), Error> {
        let strength = self.values[site];
        let most = self.partners(site);
        let is_possible = if strength > 0.0 {
            degree > 0.0 && degree <= most
        } else {
            degree == 0.0
        };
        if is_possible {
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
