//! A fitted model, and what can be asked of it.

use std::sync::{Arc, Mutex};

use super::distribution::{Diagnostics, Distribution, Formulas, Stream, generator, only_links};
use super::history::Backtest;
use super::method::FitRequest;
use super::models::Model;
use super::pair_tally::PairTally;
use super::published::Redrawn;
use super::ras::ScaledMatrix;
use super::single::Single;
use super::weight_intervals::WeightIntervals;
use crate::feedback::{Error, Remark};
use crate::network::{
    DensePrior, Direction, KnowledgeKind, Known, Link, Margins, Sites, Strengths,
};
use crate::simulate::{Uncertainty, check_links_held};

/// How to fit. By default, weights are continuous and strength classes are used where they pay.
///
/// ```
/// let mut options = reweave::Options::default();
/// options.unit = Some(1000.0);
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Options {
    /// Fit discrete weights, in multiples of this. Models whose weights are always continuous ignore it.
    pub unit: Option<f64>,
    /// Sum over all pairs of nodes, however many there are.
    pub exact: bool,
    /// The seed of a fit that is random, and of the samples behind [`Ensemble::try_properties`] and [`Ensemble::try_pair`] where
    /// the model has no formulas.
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
    pub(crate) model: Model,
    pub(super) strengths: Strengths,
    pub(super) distribution: Box<dyn Distribution>,
    pub(super) known: Arc<Known>,
    /// With it, the distribution and what is known are those of typical margins among the listed nodes.
    pub(super) redrawn: Option<Redrawn>,
    /// The draws behind the answers that take no [`Uncertainty`], if there are no formulas.
    pub(super) usual_draws: Uncertainty,
    /// The last pairs that were counted over samples.
    pub(super) tally: Mutex<Option<Arc<PairTally>>>,
    /// The last intervals that were found for pairs' weights.
    pub(super) weight_intervals: Mutex<Option<WeightIntervals>>,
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
        let mut remarks = Vec::new();
        let ensemble = self.fit_quietly(margins, options, &mut remarks)?;
        remarks.iter().for_each(Remark::log);
        Ok(ensemble)
    }

    /// What the user should be told, such as a backtest, is added to `remarks`.
    pub(crate) fn fit_quietly(
        self,
        margins: &Margins,
        options: &Options,
        remarks: &mut Vec<Remark>,
    ) -> Result<Ensemble, Error> {
        if let Some(unit) = options.unit.filter(|unit| !Strengths::RANGE.contains(unit)) {
            return Err(Error::InvalidUnit { unit });
        }
        self.check_takes(&margins.known.kinds)?;
        self.check_takes_totals(margins.strengths())?;
        let degrees = margins.degrees().filter(|_| self.method().needs_degrees());
        if self.method().needs_degrees() && degrees.is_none() {
            let reason = format!(
                "the model `{self}` needs every node's degree; give them, or choose another model"
            );
            return Err(Error::InvalidDegrees { reason });
        }
        let unit = options.unit.filter(|_| self.method().has_unit);
        let request = FitRequest {
            margins,
            degrees,
            unit,
            exact: options.exact,
            seed: options.seed,
            is_for_one_sample: false,
            learned: Default::default(),
            remarks: Default::default(),
        };
        let mut redrawn = Redrawn::new(self.method(), &request)?;
        // On a thread of the pool, which then takes its share of each pass instead of waking others and waiting.
        let mut distribution = rayon::scope(|_| (self.method().fit)(&request))?;
        remarks.extend(request.remarks.into_inner().unwrap_or_default());
        let strengths = margins.whole_strengths()?;
        if let Some(outside) = margins
            .outside
            .as_ref()
            .filter(|_| !self.method().is_random)
        {
            check_links_held("with `(rest)`, a network of", distribution.expected_links())?;
            redrawn = None;
            distribution = Box::new(Single {
                strengths: strengths.clone(),
                links: outside.added_to(only_links(&*distribution)),
                redraw: None,
            });
        }
        Ok(Ensemble {
            strengths,
            redrawn,
            ..Ensemble::of(self, margins, distribution, options)
        })
    }
}

impl Ensemble {
    fn of(
        model: Model,
        margins: &Margins,
        distribution: Box<dyn Distribution>,
        options: &Options,
    ) -> Self {
        Self {
            model,
            strengths: margins.strengths().clone(),
            redrawn: None,
            distribution,
            known: margins.known.clone(),
            usual_draws: Uncertainty {
                seed: options.seed,
                ..Uncertainty::default()
            },
            tally: Mutex::default(),
            weight_intervals: Mutex::default(),
        }
    }

    /// `maxent`, for margins that know nothing but the totals. `None` where it needs the prior's links after all.
    pub(crate) fn of_dense_prior(
        margins: &Margins,
        prior: Arc<DensePrior>,
        options: &Options,
    ) -> Option<Self> {
        let scaled = ScaledMatrix::new(margins, prior)?;
        Some(Self::of(Model::MAXENT, margins, Box::new(scaled), options))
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
        self.check_random()?;
        self.draw_whole(seed, index)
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
        let outside = self
            .redrawn
            .as_ref()
            .and_then(|own| own.margins.outside.as_ref());
        self.links_among_listed() + outside.map_or(0.0, |outside| outside.link_count())
    }

    /// The largest relative error of a constraint: at most 1e-10. With strength classes it also covers the error that
    /// direct summation found, and is at most 1e-9. For a model without formulas, it is that of the samples drawn so far.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0], 2.5)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert!(ensemble.residual() <= 1e-10);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn residual(&self) -> f64 {
        self.diagnostics().residual
    }
}

impl Ensemble {
    /// The number of nodes, with any `(rest)`.
    pub fn nodes(&self) -> usize {
        self.strengths.nodes()
    }

    /// In a two-sided network, how many of the nodes are sources. They come first.
    pub fn sources(&self) -> Option<usize> {
        let sites = self.sites();
        sites.is_two_sided().then_some(sites.sources().len())
    }

    /// The model that was fitted.
    pub fn model(&self) -> Model {
        self.model
    }

    /// Whether it can be sampled. Otherwise it is one fixed network.
    #[doc(hidden)]
    pub fn is_random(&self) -> bool {
        self.model.method().is_random
    }

    /// Warns if its intervals are too narrow for real networks.
    #[doc(hidden)]
    pub fn warn_of_intervals(&self) {
        Model::warn_of_intervals(&[self.model]);
    }

    /// Whether links run from a source to a target, as they also do on two sides.
    pub fn is_directed(&self) -> bool {
        self.sites().is_directed()
    }

    /// The one that was given or fitted, or else 1. `None` if the model has no step I.
    pub fn fitness_exponent(&self) -> Option<f64> {
        self.model
            .takes(KnowledgeKind::Exponent)
            .then(|| self.known.exponent.value())
    }

    /// How well the model `history` predicted its own earlier networks. `None` for any other model.
    pub fn backtest(&self) -> Option<Backtest> {
        self.diagnostics().backtest
    }

    /// Their expected number, without those of a `(rest)` that takes what is outside.
    pub(crate) fn links_among_listed(&self) -> f64 {
        self.distribution.expected_links()
    }

    pub(crate) fn direction(&self) -> Direction {
        self.strengths.direction()
    }

    pub(crate) fn sites(&self) -> Sites {
        self.strengths.sites()
    }

    pub(crate) fn diagnostics(&self) -> Diagnostics {
        self.distribution.diagnostics()
    }

    pub(crate) fn has_formulas(&self) -> bool {
        self.formulas().is_some()
    }

    pub(super) fn formulas(&self) -> Option<&dyn Formulas> {
        self.distribution
            .formulas()
            .filter(|_| self.redrawn.is_none())
    }

    pub(crate) fn check_random(&self) -> Result<(), Error> {
        if self.model.method().is_random {
            Ok(())
        } else {
            Err(Error::NotRandom {
                model: self.model.to_string(),
            })
        }
    }

    /// The links of [`Self::sample`], a few at a time.
    pub(crate) fn draw(&self, seed: u64, index: u64) -> Result<Stream<'_, Link>, Error> {
        match self.redrawn {
            Some(_) => Ok(Box::new(self.draw_whole(seed, index)?.into_iter())),
            None => self.distribution.draw(generator(seed, index)),
        }
    }

    pub(super) fn draw_whole(&self, seed: u64, index: u64) -> Result<Vec<Link>, Error> {
        match &self.redrawn {
            Some(redrawn) => redrawn.draw(&*self.distribution, seed, index),
            None => self.distribution.draw_whole(generator(seed, index)),
        }
    }
}

impl std::fmt::Debug for Ensemble {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        f.debug_struct("Ensemble")
            .field("model", &self.model)
            .field("nodes", &self.nodes())
            .finish_non_exhaustive()
    }
}
