//! What is known of a network, checked before any fit.

use std::sync::Arc;

use super::assumption::Ranged;
use super::balance::balanced;
use super::direction::Direction;
use super::known::Known;
use super::outside::Outside;
use super::published::Published;
use super::strengths::{Names, Strengths};
use crate::feedback::{Error, Short};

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
    pub(crate) known: Arc<Known>,
    /// The strengths and the links are then those among the listed nodes.
    pub(crate) outside: Option<Arc<Outside>>,
    /// If each sample draws its totals. The strengths are then typical ones.
    pub(crate) published: Option<Arc<Published>>,
    /// If it was given in place of the links. A sample whose drawn totals have other pairs keeps it.
    pub(crate) density: Option<f64>,
    /// If each sample draws its density. The links are then their mean.
    pub(crate) drawn_density: Option<Ranged>,
}

impl Margins {
    /// The margins of a network with this many links, which need not be a whole number.
    ///
    /// ```
    /// // Three nodes have only three pairs.
    /// assert!(reweave::Margins::new(vec![4.0, 3.0, 2.0], 4.0).is_err());
    /// ```
    pub fn new(strengths: Vec<f64>, links: f64) -> Result<Self, Error> {
        Self::of(Strengths::undirected(strengths, Names::default())?, links)
    }

    /// The margins of a directed network, with this many ordered pairs linked. The two sides' sums must agree to 0.1%;
    /// [`Totals`](crate::Totals) can balance others.
    ///
    /// ```
    /// let (lent, borrowed) = (vec![70.0, 30.0, 25.0, 0.0], vec![40.0, 45.0, 20.0, 20.0]);
    /// let margins = reweave::Margins::directed(lent, borrowed, 7.0)?;
    /// let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert!(ensemble.sample(1, 0)?.iter().all(|link| link.source != 3));
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn directed(
        out_strengths: Vec<f64>,
        in_strengths: Vec<f64>,
        links: f64,
    ) -> Result<Self, Error> {
        Self::of(
            balanced(out_strengths, in_strengths, None, &[], Names::default())?,
            links,
        )
    }

    /// The margins of a network that links this share of the pairs of nodes of positive strength.
    ///
    /// ```
    /// let margins = reweave::Margins::from_density(vec![4.0, 3.0, 2.0, 2.0], 0.5)?;
    /// assert_eq!(margins.links(), 3.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn from_density(strengths: Vec<f64>, density: f64) -> Result<Self, Error> {
        Self::of_density(Strengths::undirected(strengths, Names::default())?, density)
    }

    /// The margins with every node's degree as well, which only the model `ecm` reads.
    ///
    /// ```
    /// let margins = reweave::Margins::from_degrees(vec![4.0, 3.0, 2.0, 2.0], vec![2.0; 4])?;
    /// assert_eq!(margins.links(), 4.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn from_degrees(strengths: Vec<f64>, degrees: Vec<f64>) -> Result<Self, Error> {
        Self::of_degrees(Strengths::undirected(strengths, Names::default())?, degrees)
    }

    /// The number of links, or NaN if none was given for a model that needs none.
    ///
    /// ```
    /// assert_eq!(reweave::Margins::new(vec![1.0, 1.0], 1.0)?.links(), 1.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn links(&self) -> f64 {
        self.links
    }

    pub(crate) fn of(strengths: Strengths, links: f64) -> Result<Self, Error> {
        let nodes = strengths.positive();
        let pairs = strengths.pairs();
        let is_directed = strengths.direction() == Direction::Directed;
        if !(links > 0.0 && links <= pairs) {
            let reason = format!(
                "{} links are impossible: give more than 0 and at most {pairs}, the number of ordered pairs from a \
        node with an out-strength to another with an in-strength",
                Short(links)
            );
            return Err(if is_directed {
                Error::invalid(reason)
            } else {
                Error::InvalidLinks {
                    links,
                    nodes,
                    pairs,
                }
            });
        }
        if links < nodes as f64 / 2.0 {
            let ends = if is_directed {
                "positive totals, not every one"
            } else {
                "nodes, not every node"
            };
            tracing::warn!(
                "with {} links among {nodes} {ends} can have a link",
                Short(links)
            );
        }
        Ok(Self::without_links(strengths).with_links(links))
    }

    /// For a model that has no use for their number. It is then NaN.
    pub(crate) fn without_links(strengths: Strengths) -> Self {
        Self {
            strengths,
            links: f64::NAN,
            degrees: None,
            known: Arc::default(),
            outside: None,
            published: None,
            density: None,
            drawn_density: None,
        }
    }

    pub(crate) fn knowing(strengths: Strengths, known: Known) -> Self {
        Self {
            known: known.into(),
            ..Self::without_links(strengths)
        }
    }

    /// With the number of links and any degrees of margins that have the same strengths.
    pub(crate) fn with_links_of(self, other: Self) -> Self {
        Self {
            links: other.links,
            density: other.density,
            degrees: other.degrees,
            ..self
        }
    }

    /// They are not checked.
    fn with_links(self, links: f64) -> Self {
        Self { links, ..self }
    }

    /// With the number that is nearest to this one, of those that what is known allows. NaN stays.
    pub(crate) fn with_nearest_links(self, links: f64) -> Self {
        let known = self.known.links().count() as f64;
        let open = self.known.open_pairs(
            self.strengths.sites(),
            &self.known.remainders(&self.strengths),
        );
        self.with_links(links.clamp(known, known + open))
    }

    /// With any `(rest)` that takes what is outside.
    pub(crate) fn whole_strengths(&self) -> Result<Strengths, Error> {
        match &self.outside {
            Some(outside) => outside.whole(&self.strengths),
            None => Ok(self.strengths.clone()),
        }
    }

    /// The assumptions that each sample draws from a range.
    pub(crate) fn ranges(&self) -> Vec<Ranged> {
        let inside = self
            .published
            .as_ref()
            .and_then(|own| own.knowledge.inside_range());
        self.drawn_density.into_iter().chain(inside).collect()
    }

    pub(crate) fn of_density(strengths: Strengths, density: f64) -> Result<Self, Error> {
        if !(density > 0.0 && density <= 1.0) {
            return Err(Error::InvalidDensity { density });
        }
        let links = density * strengths.pairs();
        Ok(Self {
            density: Some(density),
            ..Self::of(strengths, links)?
        })
    }

    pub(crate) fn of_degrees(strengths: Strengths, degrees: Vec<f64>) -> Result<Self, Error> {
        let nodes = strengths.values().len();
        if degrees.len() != nodes {
            let reason = format!(
                "there are {} degrees for {nodes} strengths; give one for each",
                degrees.len()
            );
            return Err(Error::InvalidDegrees { reason });
        }
        degrees
            .iter()
            .enumerate()
            .try_for_each(|(node, &degree)| strengths.check_degree(node, degree))?;
        let links = degrees.iter().sum::<f64>() / 2.0;
        let outgoing: f64 = degrees[strengths.sites().sources()].iter().sum();
        if strengths.direction() == Direction::Directed && (outgoing / links - 1.0).abs() > 1e-12 {
            let (outgoing, incoming) = (Short(outgoing), Short(2.0 * links - outgoing));
            let reason = format!(
                "the out-degrees sum to {outgoing} and the in-degrees to {incoming}, but every link counts once in each; correct them"
            );
            return Err(Error::InvalidDegrees { reason });
        }
        Ok(Self {
            degrees: Some(Arc::new(degrees)),
            ..Self::of(strengths, links)?
        })
    }

    pub(crate) fn overview(&self) -> String {
        super::strengths::overview(
            self.strengths.sites(),
            self.strengths.values(),
            self.links,
            self.strengths.names(),
        )
    }

    pub(crate) fn strengths(&self) -> &Strengths {
        &self.strengths
    }

    pub(crate) fn degrees(&self) -> Option<&[f64]> {
        self.degrees.as_deref().map(Vec::as_slice)
    }

    /// Whether every pair that can be linked is.
    pub(crate) fn is_complete(&self) -> bool {
        self.links == self.strengths.pairs()
    }
}
