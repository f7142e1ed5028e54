//! An ensemble's nodes and pairs: from its formulas, and from samples.

use super::distribution::{NodeRows, Pairs, Stream};
use super::estimates::Estimates;
use super::fitted::Ensemble;
use super::law::Pair;
use crate::network::{all_pairs, pairs_among};
use crate::simulate::{Average, Centre, NodeProperties, Simulation, Statistic, Summarised, Uncertainty};
use crate::{Error, Link, Properties};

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
        let rows = self.plain_estimates(usize::MAX).next().unwrap_or_default().properties;
        rows.cells().as_chunks().0.iter().map(|&row| Properties::new(row)).collect()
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
        let pairs = self.pair_source(&Uncertainty::default()).ok()?;
        (one.max(other) < self.nodes()).then(|| pairs.pair(one, other))
    }

    /// The per-node table: each node's properties, its multipliers, and any intervals.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let mut uncertainty = reweave::Uncertainty::default();
    /// uncertainty.intervals = Some(0.95);
    /// let nodes = ensemble.estimates(&uncertainty)?;
    /// assert!(nodes.columns().any(|(name, _)| name == "degree_high"));
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn estimates(&self, uncertainty: &Uncertainty) -> Result<Estimates, Error> {
        uncertainty.check()?;
        let mut estimates = self.plain_estimates(usize::MAX).next().unwrap_or_default();
        if !self.model.method().is_random {
            estimates.leave_intervals_empty(uncertainty);
        } else if uncertainty.needs_samples() {
            let statistic = NodeProperties { nodes: self.nodes(), direction: self.direction() };
            let Summarised { centre, bounds } = self.simulate(&statistic, Centre::Mean, uncertainty, |_| {})?.remove(0);
            estimates.bounds = bounds;
            estimates.other_average = Some(match uncertainty.average {
                Average::Analytic => centre,
                Average::Sampled => std::mem::replace(&mut estimates.properties, centre),
            });
        }
        Ok(estimates)
    }

    /// In order, each pair whose probability is at least `least`, as `(source, target, pair)`. Whole blocks of unlikely
    /// ones are skipped.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert_eq!(ensemble.pairs(0.0, &Default::default())?.count(), 10);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn pairs(
        &self,
        least: f64,
        uncertainty: &Uncertainty,
    ) -> Result<impl Iterator<Item = (usize, usize, Pair)> + Send + use<'_>, Error> {
        if !(0.0..=1.0).contains(&least) {
            return Err(Error::invalid(format!("a probability of {least} is impossible: give a number from 0 to 1")));
        }
        let pairs = self.pair_source(uncertainty)?;
        let candidates = if least == 0.0 { Box::new(all_pairs(self.nodes())) } else { pairs.candidates(least) };
        let lookup = pairs.lookup();
        let described = candidates.map(move |(source, target)| (source, target, lookup(source, target)));
        Ok(described.filter(move |(_, _, pair)| pair.probability >= least))
    }

    /// About how many rows [`Self::pairs`] gives.
    #[cfg(feature = "cli")]
    pub(crate) fn count_pairs(&self, least: f64, uncertainty: &Uncertainty) -> Result<f64, Error> {
        Ok(if least > 0.0 { self.pair_source(uncertainty)?.count_likely(least) } else { pairs_among(self.nodes()) })
    }

    /// The estimates of its formulas, about `batch` nodes at a time.
    pub(crate) fn plain_estimates(&self, batch: usize) -> impl Iterator<Item = Estimates> + Send {
        let rows: Stream<NodeRows> = match self.distribution.formulas() {
            Some(formulas) => formulas.rows(batch),
            None => Box::new(std::iter::empty()),
        };
        rows.map(|rows| Estimates::new(self.model.name(), rows.properties, rows.multipliers))
    }

    pub(crate) fn pair_source(&self, _: &Uncertainty) -> Result<&dyn Pairs, Error> {
        self.distribution
            .formulas()
            .map(|formulas| formulas as &dyn Pairs)
            .ok_or_else(|| Error::invalid("the model has no formulas for its pairs"))
    }

    pub(crate) fn simulate(
        &self,
        statistic: &dyn Statistic,
        centre: Centre,
        uncertainty: &Uncertainty,
        also: impl FnMut(&[Link]),
    ) -> Result<Vec<Summarised>, Error> {
        let draw = |index: u64| self.draw(uncertainty.seed, index).map(Iterator::collect);
        self.distribution.prepare();
        Simulation { draw: &draw, expected_links: self.expected_links(), uncertainty, centre }.run(statistic, also)
    }
}
