//! The models, their solver, their expected properties, and sampling from them.

mod check;
mod classes;
mod configuration;
mod expected;
mod fitness;
mod fitted;
mod intervals;
mod law;
mod models;
mod sampler;
mod solver;
mod streams;
mod triangles;
mod unit;

use std::sync::OnceLock;

pub(crate) use configuration::degree_multipliers;
pub(crate) use fitness::links_from_known_degrees;
pub(crate) use fitted::CLASS_TOLERANCE;
use fitted::{Fitted, Request, Rows};
pub(crate) use intervals::{Sampled, Sampling};
use law::Law;
pub use law::Pair;
pub use models::Model;
use models::{Draw, Kind};
use rayon::prelude::*;
use sampler::{Sampler, generator};

use crate::network::{Strengths, observe, pairs_among, sum_per_node, weight_between};
use crate::{Error, Link, Margins, Properties};

/// How to fit. By default, weights are continuous and strength classes are used where they pay.
///
/// ```
/// let mut options = reweave::Options::default();
/// options.unit = Some(1000.0);
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Fit discrete weights, in multiples of this. The models `maxent`, `gravity` and `min-density` have no unit.
    pub unit: Option<f64>,
    /// Sum over all pairs of nodes, however many there are.
    pub exact: bool,
    /// The seed of `min-density`, the one model whose fit is random.
    pub seed: u64,
}

/// A fitted model: a probability distribution over the networks that have the given margins on average.
///
/// ```
/// let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
/// let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
/// assert!((ensemble.expected_links() - 6.0).abs() < 1e-9);
/// # Ok::<(), reweave::Error>(())
/// ```
pub struct Ensemble {
    model: Model,
    strengths: Strengths,
    body: Body,
}

enum Body {
    /// Independent pairs.
    Pairs(Box<Fitted>, OnceLock<Sampler>),
    /// One network, sorted by its ends, and the heuristic that makes others.
    Network(Vec<Link>, Draw),
}

/// Like `get_or_init`, but the cell is not held while `make` runs: a pool thread that waits inside it may take up
/// another task that asks for the same cell.
fn cached<T>(cell: &OnceLock<T>, make: impl FnOnce() -> T) -> &T {
    cell.get().unwrap_or_else(|| {
        let value = make();
        cell.get_or_init(|| value)
    })
}

impl Model {
    /// Fits this model. It fails rather than return a result that misses its constraints.
    ///
    /// ```
    /// use reweave::{Margins, Model, Options};
    ///
    /// let margins = Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// let wcm = "wcm".parse::<Model>()?.fit(&margins, &Options::default())?;
    /// assert!(wcm.expected_links() > margins.links());
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn fit(self, margins: &Margins, options: &Options) -> Result<Ensemble, Error> {
        if let Some(unit) = options.unit.filter(|unit| !Strengths::RANGE.contains(unit)) {
            return Err(Error::InvalidUnit { unit });
        }
        let degrees = margins.degrees().filter(|_| self.needs_degrees());
        if self.needs_degrees() && degrees.is_none() {
            let reason = format!("the model `{self}` needs every node's degree; give them, or choose another model");
            return Err(Error::InvalidDegrees { reason });
        }
        let strengths = margins.strengths().clone();
        let body = match self.kind() {
            Kind::Pairs(solve) => {
                let unit = options.unit.filter(|_| self.has_unit());
                // On a thread of the pool, which then takes its share of each pass instead of waking others and waiting.
                let fitted = rayon::scope(|_| Request { margins, solve, unit, degrees, exact: options.exact }.fit())?;
                Body::Pairs(Box::new(fitted), OnceLock::new())
            }
            Kind::Network(draw) => Body::Network(draw(&strengths, &mut generator(options.seed, 0))?, draw),
        };
        Ok(Ensemble { model: self, strengths, body })
    }
}

impl Ensemble {
    /// Every node's expected properties, in the order of the strengths.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let nodes = ensemble.properties();
    /// assert!(nodes[0].degree > nodes[4].degree);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn properties(&self) -> Vec<Properties> {
        self.rows().0.iter().map(Properties::new).collect()
    }

    /// The link between two nodes, or `None` if either does not exist. A node is never linked to itself.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let strength: f64 = (0..5).filter_map(|other| ensemble.pair(0, other)).map(|pair| pair.weight).sum();
    /// assert!((strength - 120.0).abs() < 1e-7);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn pair(&self, one: usize, other: usize) -> Option<Pair> {
        let site = |fitted: &Fitted, node: usize| fitted.site(node, self.strengths.values()[node]);
        (one.max(other) < self.len()).then(|| self.pair_with(one, other, site))
    }

    /// Network number `index` of those that `seed` gives. It depends on these two numbers alone.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert_eq!(ensemble.sample(42, 7)?, ensemble.sample(42, 7)?);
    /// assert_ne!(ensemble.sample(42, 7)?, ensemble.sample(42, 8)?);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn sample(&self, seed: u64, index: u64) -> Result<Vec<Link>, Error> {
        self.draw(seed, index).map(Iterator::collect)
    }

    /// The expected number of links.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0], 2.5)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert!((ensemble.expected_links() - 2.5).abs() < 1e-9);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn expected_links(&self) -> f64 {
        match &self.body {
            Body::Pairs(fitted, _) => fitted.expected_links(),
            Body::Network(links, _) => links.len() as f64,
        }
    }

    /// The largest relative error of a constraint: at most 1e-10. With strength classes it also covers the error that
    /// direct summation found, and is at most 1e-9.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0], 2.5)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert!(ensemble.residual() <= 1e-10);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn residual(&self) -> f64 {
        match &self.body {
            Body::Pairs(fitted, _) => fitted.solution.convergence.residual,
            Body::Network(links, _) => worst_strength(&self.strengths, links).1,
        }
    }
}

/// The node whose strength the links miss by the most, and that relative error.
fn worst_strength(strengths: &Strengths, links: &[Link]) -> (usize, f64) {
    let met = sum_per_node(strengths.values().len(), links, |link| link.weight);
    let errors = met.iter().zip(strengths.values()).map(|(met, wanted)| (met / wanted - 1.0).abs());
    errors.enumerate().fold((0, 0.0), |worst, next| if next.1 > worst.1 { next } else { worst })
}

impl Ensemble {
    pub(crate) fn model(&self) -> Model {
        self.model
    }

    pub(crate) fn len(&self) -> usize {
        self.strengths.values().len()
    }

    fn fitted(&self) -> Option<&Fitted> {
        if let Body::Pairs(fitted, _) = &self.body { Some(fitted) } else { None }
    }

    /// The unit, if weights are discrete.
    pub(crate) fn unit(&self) -> Option<f64> {
        self.fitted().filter(|fitted| fitted.solution.law == Law::Discrete).map(|fitted| fitted.unit)
    }

    /// Step I's z, for strengths counted in the unit or, without one, as given.
    pub(crate) fn z(&self) -> Option<f64> {
        let fitted = self.fitted()?;
        Some(fitted.solution.z? * (self.unit().unwrap_or(1.0) / fitted.unit).powi(2))
    }

    pub(crate) fn iterations(&self) -> u64 {
        self.fitted().map_or(0, |fitted| fitted.solution.convergence.iterations)
    }

    pub(crate) fn rows(&self) -> Rows {
        match &self.body {
            Body::Pairs(fitted, _) => fitted.rows()(0, self.strengths.values()),
            Body::Network(links, _) => (observe(self.len(), links), vec![[f64::NAN; 3]; self.len()]),
        }
    }

    fn pair_with(&self, one: usize, other: usize, site: impl Fn(&Fitted, usize) -> law::Site) -> Pair {
        let strengths = self.strengths.values();
        if one == other || strengths[one] == 0.0 || strengths[other] == 0.0 {
            return Pair::NEVER;
        }
        match &self.body {
            Body::Pairs(fitted, _) => {
                let (first, second) = (site(fitted, one.min(other)), site(fitted, one.max(other)));
                fitted.solution.law.pair(&first, &second).scaled(fitted.unit)
            }
            Body::Network(links, _) => weight_between(links, one, other).map_or(Pair::NEVER, Pair::certain),
        }
    }

    fn sites(&self, fitted: &Fitted) -> Vec<law::Site> {
        let site = |(node, &strength): (usize, &f64)| {
            if strength > 0.0 { fitted.site(node, strength) } else { law::Site::binary(0.0) }
        };
        self.strengths.values().par_iter().enumerate().with_min_len(4096).map(site).collect()
    }

    /// [`Self::pair`] for many calls: it works out each node's multipliers once.
    pub(crate) fn pairs(&self) -> impl Fn(usize, usize) -> Pair + Send + Sync {
        let sites = self.fitted().map(|fitted| self.sites(fitted)).unwrap_or_default();
        move |one, other| self.pair_with(one, other, |_, node| sites[node])
    }

    /// The sum of `term` over all pairs of nodes of positive strength, without visiting them one by one.
    pub(crate) fn sum_over_pairs<const N: usize>(&self, term: impl Fn(Pair) -> [f64; N] + Sync) -> [f64; N] {
        match &self.body {
            Body::Pairs(fitted, _) => {
                fitted.with_population(|all| all.sum_over_pairs(|pair| term(pair.scaled(fitted.unit))))
            }
            Body::Network(links, _) => {
                let unlinked = pairs_among(self.strengths.positive()) - links.len() as f64;
                let terms = links.iter().map(|link| term(Pair::certain(link.weight)));
                terms.fold(term(Pair::NEVER).map(|each| each * unlinked), |sums, terms| {
                    std::array::from_fn(|k| sums[k] + terms[k])
                })
            }
        }
    }
}

impl std::fmt::Debug for Ensemble {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ensemble").field("model", &self.model).field("nodes", &self.len()).finish_non_exhaustive()
    }
}
