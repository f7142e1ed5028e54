//! What is known of a network, checked before any fit.

use std::sync::Arc;

use super::direction::Direction;
use super::labels::Labels;
use crate::Error;
use crate::error::Short;

pub(crate) fn pairs_among(nodes: usize) -> f64 {
    nodes as f64 * (nodes as f64 - 1.0) / 2.0
}

/// Each of those pairs, in order.
pub(crate) fn all_pairs(nodes: usize) -> impl Iterator<Item = (usize, usize)> {
    (0..nodes).flat_map(move |one| (one + 1..nodes).map(move |other| (one, other)))
}

/// The numbers of nodes and links, and the largest node with its share.
pub(super) fn overview(strengths: &[f64], links: f64, name: impl Fn(usize) -> String) -> String {
    let size = format!("{} nodes and {} links", strengths.len(), Short(links));
    let Some(largest) = (0..strengths.len()).rev().max_by(|&one, &other| strengths[one].total_cmp(&strengths[other]))
    else {
        return size;
    };
    let share = 100.0 * strengths[largest] / strengths.iter().sum::<f64>();
    format!("{size}; the largest node is {}, with {share:.1}% of all strength", name(largest))
}

/// Strengths that some network has. Cheap to clone.
#[derive(Debug, Clone)]
pub(crate) struct Strengths {
    values: Arc<Vec<f64>>,
    labels: Option<Arc<Labels>>,
    positive: usize,
    largest: f64,
}

impl Strengths {
    /// Weighted clustering has the unit of a weight cubed, which must stay finite.
    pub const RANGE: std::ops::RangeInclusive<f64> = 1e-90..=1e90;

    pub fn new(values: Vec<f64>, labels: Option<Arc<Labels>>) -> Result<Self, Error> {
        let positive = values.iter().filter(|&&strength| strength > 0.0).count();
        let largest = values.iter().copied().fold(0.0, f64::max);
        let strengths = Self { values: Arc::new(values), labels, positive, largest };
        let values = strengths.values();
        if let Some(node) = values.iter().position(|strength| *strength != 0.0 && !Self::RANGE.contains(strength)) {
            return Err(Error::InvalidStrength { node: strengths.name(node), strength: values[node] });
        }
        if positive < 2 {
            return Err(Error::TooFewNodes { nodes: positive });
        }
        let hub = values.iter().position(|&strength| strength == largest).unwrap_or_default();
        let others = values[..hub].iter().chain(&values[hub + 1..]).sum::<f64>();
        let one_link = positive == 2 && largest == others;
        // The allowance is for the rounding of the sum, by which the centre of a star could pass.
        if largest >= others * (1.0 - 1e-14) && !one_link {
            return Err(Error::DominantNode { node: strengths.name(hub), strength: largest, others });
        }
        Ok(strengths)
    }

    pub fn values(&self) -> &[f64] {
        &self.values
    }

    /// The number of nodes of positive strength: those that can have links.
    pub fn positive(&self) -> usize {
        self.positive
    }

    pub fn direction(&self) -> Direction {
        Direction::Undirected
    }

    pub fn nodes(&self) -> usize {
        self.values.len()
    }

    pub fn largest(&self) -> f64 {
        self.largest
    }

    /// How a message names a node.
    pub fn name(&self, node: usize) -> String {
        self.labels.as_ref().map_or_else(|| node.to_string(), |labels| format!("`{}`", labels.get(node)))
    }

    /// Refuses a degree that the node cannot have.
    pub fn check_degree(&self, node: usize, degree: f64) -> Result<(), Error> {
        let (strength, most) = (self.values[node], self.positive as f64 - 1.0);
        if if strength > 0.0 { degree > 0.0 && degree <= most } else { degree == 0.0 } {
            return Ok(());
        }
        let allowed = if strength > 0.0 { format!("more than 0 and at most {most}") } else { "0".to_owned() };
        let (node, strength, degree) = (self.name(node), Short(strength), Short(degree));
        Err(Error::InvalidDegrees {
            reason: format!("node {node} has strength {strength} and degree {degree}; its degree must be {allowed}"),
        })
    }
}

/// What is known of a network: each node's strength and the number of links.
///
/// A value of this type has passed the checks that every model needs. A node of strength 0 is allowed, and never has
/// a link.
///
/// ```
/// let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 0.0], 4.0)?;
/// assert_eq!(margins.links(), 4.0);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone)]
pub struct Margins {
    strengths: Strengths,
    links: f64,
    degrees: Option<Arc<Vec<f64>>>,
}

impl Margins {
    /// The margins of a network with this many links, which need not be a whole number.
    ///
    /// ```
    /// // Three nodes have only three pairs.
    /// assert!(reweave::Margins::new(vec![4.0, 3.0, 2.0], 4.0).is_err());
    /// ```
    pub fn new(strengths: Vec<f64>, links: f64) -> Result<Self, Error> {
        Self::of(Strengths::new(strengths, None)?, links)
    }

    /// The margins of a network that links this share of the pairs of nodes of positive strength.
    ///
    /// ```
    /// let margins = reweave::Margins::from_density(vec![4.0, 3.0, 2.0, 2.0], 0.5)?;
    /// assert_eq!(margins.links(), 3.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn from_density(strengths: Vec<f64>, density: f64) -> Result<Self, Error> {
        Self::of_density(Strengths::new(strengths, None)?, density)
    }

    /// The margins with every node's degree as well, which only the model `ecm` reads.
    ///
    /// ```
    /// let margins = reweave::Margins::from_degrees(vec![4.0, 3.0, 2.0, 2.0], vec![2.0; 4])?;
    /// assert_eq!(margins.links(), 4.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn from_degrees(strengths: Vec<f64>, degrees: Vec<f64>) -> Result<Self, Error> {
        Self::of_degrees(Strengths::new(strengths, None)?, degrees)
    }

    /// The number of links.
    ///
    /// ```
    /// assert_eq!(reweave::Margins::new(vec![1.0, 1.0], 1.0)?.links(), 1.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn links(&self) -> f64 {
        self.links
    }

    pub(crate) fn of(strengths: Strengths, links: f64) -> Result<Self, Error> {
        let (nodes, pairs) = (strengths.positive, pairs_among(strengths.positive));
        if !(links > 0.0 && links <= pairs) {
            return Err(Error::InvalidLinks { links, nodes, pairs });
        }
        if links < nodes as f64 / 2.0 {
            tracing::warn!("with {} links among {nodes} nodes, not every node can have a link", Short(links));
        }
        Ok(Self { strengths, links, degrees: None })
    }

    pub(crate) fn of_density(strengths: Strengths, density: f64) -> Result<Self, Error> {
        if !(density > 0.0 && density <= 1.0) {
            return Err(Error::InvalidDensity { density });
        }
        let links = density * pairs_among(strengths.positive);
        Self::of(strengths, links)
    }

    pub(crate) fn of_degrees(strengths: Strengths, degrees: Vec<f64>) -> Result<Self, Error> {
        let nodes = strengths.values.len();
        if degrees.len() != nodes {
            let reason = format!("there are {} degrees for {nodes} strengths; give one for each", degrees.len());
            return Err(Error::InvalidDegrees { reason });
        }
        degrees.iter().enumerate().try_for_each(|(node, &degree)| strengths.check_degree(node, degree))?;
        let links = degrees.iter().sum::<f64>() / 2.0;
        Ok(Self { degrees: Some(Arc::new(degrees)), ..Self::of(strengths, links)? })
    }

    pub(crate) fn overview(&self) -> String {
        overview(self.strengths.values(), self.links, |node| self.strengths.name(node))
    }

    pub(crate) fn strengths(&self) -> &Strengths {
        &self.strengths
    }

    pub(crate) fn degrees(&self) -> Option<&[f64]> {
        self.degrees.as_deref().map(Vec::as_slice)
    }

    /// Whether every pair that can be linked is.
    pub(crate) fn is_complete(&self) -> bool {
        self.links == pairs_among(self.strengths.positive)
    }
}
