//! An ensemble's nodes and pairs: from its formulas, and from samples.

use std::ops::Deref;
use std::sync::{Arc, Mutex, MutexGuard, PoisonError};

use super::batch::Batch;
use super::distribution::{NodeRows, PairLookup, Pairs, Stream, only_links};
use super::estimates::Estimates;
use super::fitted::Ensemble;
use super::pair::Pair;
use super::pair_tally::PairTally;
use super::weight_intervals::{Extremes, IntervalRequest, WeightIntervals};
use crate::feedback::Error;
use crate::network::{Direction, Link, Margins, Properties, Property, Values};
use crate::simulate::{
    Average, Centre, NodeProperties, Nothing, Observer, Sampled, Simulation, Statistic, Summarised,
    Uncertainty, check_links_held,
};

pub(crate) enum PairSource<'a> {
    Formulas(&'a dyn Pairs),
    Samples(Arc<PairTally>),
}

impl<'a> Deref for PairSource<'a> {
    type Target = dyn Pairs + 'a;

    fn deref(&self) -> &Self::Target {
        match self {
            Self::Formulas(formulas) => *formulas,
            Self::Samples(tally) => &**tally,
        }
    }
}

fn locked<T>(cache: &Mutex<T>) -> MutexGuard<'_, T> {
    cache.lock().unwrap_or_else(PoisonError::into_inner)
}

impl Ensemble {
    /// Every node's expected properties, in the order of the strengths. With direction, they are those of its outgoing
    /// links, and it has no clusterings. A model without formulas answers from 399 samples, and fails if one does.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let nodes = ensemble.try_properties()?;
    /// assert!(nodes[0].degree > nodes[4].degree);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn try_properties(&self) -> Result<Vec<Properties>, Error> {
        self.properties_of_side("out_")
    }

    /// The same for each node's incoming links. Without direction, those are the same links.
    ///
    /// ```
    /// let margins = reweave::Margins::directed(vec![70.0, 30.0, 25.0, 0.0], vec![40.0, 45.0, 20.0, 20.0], 7.0)?;
    /// let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// assert!(ensemble.try_properties()?[3].degree == 0.0 && ensemble.try_incoming_properties()?[3].degree > 1.0);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn try_incoming_properties(&self) -> Result<Vec<Properties>, Error> {
        self.properties_of_side("in_")
    }

    fn properties_of_side(&self, prefix: &str) -> Result<Vec<Properties>, Error> {
        let values = self.estimate(&self.usual_draws, None)?.properties;
        let prefix = if self.direction() == Direction::Directed {
            prefix
        } else {
            ""
        };
        let mut rows = vec![[f64::NAN; Property::UNDIRECTED.len()]; self.nodes()];
        for (place, property) in Property::UNDIRECTED.iter().enumerate() {
            // With direction there are no clusterings.
            let Some(column) = values.find(&format!("{prefix}{}", property.name)) else {
                continue;
            };
            for (row, value) in rows.iter_mut().zip(column) {
                row[place] = value;
            }
        }
        Ok(rows.into_iter().map(Properties::new).collect())
    }

    /// The link from one node to another. Both must exist, and a node is never linked to itself.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let strength: f64 = (0..5).flat_map(|other| ensemble.try_pair(0, other)).map(|pair| pair.weight).sum();
    /// assert!((strength - 120.0).abs() < 1e-7);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn try_pair(&self, one: usize, other: usize) -> Result<Pair, Error> {
        crate::network::check_node(one.max(other), self.nodes())?;
        Ok(self.pair_source(&self.usual_draws)?.pair(one, other))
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
        if uncertainty.intervals.is_some() {
            self.warn_of_intervals();
        }
        self.estimate(uncertainty, None)
    }

    /// With `likely_pairs`, the same samples also serve the pairs of at least that probability, to spare drawing them
    /// again.
    pub(crate) fn estimate(
        &self,
        uncertainty: &Uncertainty,
        likely_pairs: Option<f64>,
    ) -> Result<Estimates, Error> {
        uncertainty.check()?;
        let Some(mut estimates) = self.plain_estimates(usize::MAX).next() else {
            return self.estimate_from_samples(uncertainty, likely_pairs);
        };
        if !self.model.method().is_random {
            estimates.leave_intervals_empty(uncertainty);
        } else if uncertainty.needs_samples() {
            let [Summarised { centre, bounds }] = self.simulate_with_pairs(
                &NodeProperties(self.sites()),
                Centre::Mean,
                uncertainty,
                likely_pairs,
            )?;
            estimates.bounds = bounds;
            estimates.other_average = Some(match uncertainty.average {
                Average::Analytic => centre,
                Average::Sampled => std::mem::replace(&mut estimates.properties, centre),
            });
        }
        Ok(estimates)
    }

    /// An interval for the weight of each of the [`Self::pairs`] whose probability is at least `least`. `uncertainty`
    /// must have a level.
    ///
    /// ```
    /// # let margins = reweave::Margins::new(vec![120.0, 80.0, 45.0, 30.0, 10.0], 6.0)?;
    /// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
    /// let mut uncertainty = reweave::Uncertainty::default();
    /// uncertainty.intervals = Some(0.95);
    /// let (low, high) = ensemble.weight_intervals(0.5, &uncertainty)?.of(0, 1);
    /// assert!((low..high).contains(&ensemble.try_pair(0, 1)?.weight));
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn weight_intervals(
        &self,
        least: f64,
        uncertainty: &Uncertainty,
    ) -> Result<WeightIntervals, Error> {
        uncertainty.check()?;
        let Some(level) = uncertainty.intervals else {
            return Err(Error::invalid(
                "intervals need a level; give one, such as 0.95",
            ));
        };
        let request = IntervalRequest::new(level, least, uncertainty);
        if !self.model.method().is_random {
            return Ok(Extremes::of_fixed_network(self.sites(), request).finish());
        }
        // Another thread may ask for other intervals in between.
        loop {
            if let Some(found) = locked(&self.weight_intervals)
                .clone()
                .filter(|last| last.answers(request))
            {
                return Ok(found);
            }
            self.simulate_with_pairs(&Nothing, Centre::Mean, uncertainty, Some(least))?;
        }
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
            return Err(Error::invalid(format!(
                "a probability of {least} is impossible: give a number from 0 to 1"
            )));
        }
        let pairs = self.pair_source(uncertainty)?;
        let candidates: Stream<_> = match &pairs {
            _ if least == 0.0 => Box::new(self.sites().all_pairs()),
            PairSource::Formulas(formulas) => formulas.candidates(least),
            PairSource::Samples(tally) => {
                Box::new(tally.candidates(least).collect::<Vec<_>>().into_iter())
            }
        };
        let lookup: PairLookup = match pairs {
            PairSource::Formulas(formulas) => formulas.lookup(),
            PairSource::Samples(tally) => {
                Box::new(move |source, target| tally.pair(source, target))
            }
        };
        let described =
            candidates.map(move |(source, target)| (source, target, lookup(source, target)));
        Ok(described.filter(move |(_, _, pair)| pair.probability >= least))
    }

    /// The network of a model that is not random.
    pub(crate) fn only_network(&self) -> Result<Vec<Link>, Error> {
        check_links_held("a network of", self.expected_links())?;
        Ok(only_links(&*self.distribution))
    }

    /// About how many rows [`Self::pairs`] gives, without visiting them.
    pub fn count_pairs(&self, least: f64, uncertainty: &Uncertainty) -> Result<f64, Error> {
        Ok(if least > 0.0 {
            self.pair_source(uncertainty)?.count_likely(least)
        } else {
            self.sites().pairs()
        })
    }

    /// The estimates of its formulas, about `batch` nodes at a time.
    pub(crate) fn plain_estimates(&self, batch: usize) -> impl Iterator<Item = Estimates> + Send {
        let rows: Stream<NodeRows> = match self.formulas() {
            Some(formulas) => formulas.rows(batch),
            None => Box::new(std::iter::empty()),
        };
        rows.map(|rows| Estimates::new(self.model.name(), rows.properties, rows.multipliers))
    }

    fn estimate_from_samples(
        &self,
        uncertainty: &Uncertainty,
        likely_pairs: Option<f64>,
    ) -> Result<Estimates, Error> {
        let [Summarised { centre, bounds }] = self.simulate_with_pairs(
            &NodeProperties(self.sites()),
            uncertainty.centre(),
            uncertainty,
            likely_pairs,
        )?;
        Ok(Estimates {
            bounds,
            ..Estimates::without_multipliers(self.model.name(), self.sites(), centre)
        })
    }

    /// Also keeps what the samples say of the `likely_pairs`: their tally, if there are no formulas, and any intervals.
    fn simulate_with_pairs<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        centre: Centre,
        uncertainty: &Uncertainty,
        likely_pairs: Option<f64>,
    ) -> Result<[Summarised; TABLES], Error> {
        let Some(least) = likely_pairs else {
            return self.simulate(statistic, centre, uncertainty, None);
        };
        let mut tally = (!self.has_formulas()).then(|| self.empty_tally(uncertainty));
        let mut extremes = self.empty_extremes(least, uncertainty)?;
        let mut observer = |samples: &[&[Link]], _: &[&[Values]]| {
            if tally.is_none() && extremes.is_none() {
                return;
            }
            let batch = Batch::new(self.nodes(), samples);
            if let Some(tally) = &mut tally {
                tally.add(&batch);
            }
            if let Some(extremes) = &mut extremes {
                extremes.add(&batch);
            }
        };
        let tables = self.simulate(statistic, centre, uncertainty, Some(&mut observer))?;
        *locked(&self.tally) = tally.map(Arc::new);
        *locked(&self.weight_intervals) = extremes.map(Extremes::finish);
        Ok(tables)
    }

    fn empty_tally(&self, uncertainty: &Uncertainty) -> PairTally {
        let centre = self.distribution.centre();
        let typical = self.redrawn.as_ref().map(|redrawn| &redrawn.margins);
        let listed = typical.map_or(&self.strengths, Margins::strengths);
        let outside = typical.and_then(|margins| margins.outside.clone());
        PairTally::new(
            self.sites(),
            listed,
            &self.known,
            outside,
            centre,
            uncertainty,
        )
    }

    fn empty_extremes(
        &self,
        least: f64,
        uncertainty: &Uncertainty,
    ) -> Result<Option<Extremes>, Error> {
        let Some(level) = uncertainty.intervals else {
            return Ok(None);
        };
        let mut extremes = Extremes::new(
            self.sites(),
            IntervalRequest::new(level, least, uncertainty),
        );
        // The formulas of a model that redraws its network are those of one draw, but they still choose the rows.
        if self.has_formulas() && least > 0.0 {
            extremes.keep_to(
                self.pairs(least, uncertainty)?
                    .map(|(source, target, _)| (source, target)),
            );
        }
        Ok(Some(extremes))
    }

    pub(crate) fn pair_source(&self, uncertainty: &Uncertainty) -> Result<PairSource<'_>, Error> {
        if let Some(formulas) = self.formulas() {
            return Ok(PairSource::Formulas(formulas));
        }
        if let Some(tally) = locked(&self.tally)
            .clone()
            .filter(|tally| tally.is_for(uncertainty))
        {
            return Ok(PairSource::Samples(tally));
        }
        uncertainty.check()?;
        let mut tally = self.empty_tally(uncertainty);
        self.simulate(
            &Nothing,
            Centre::Mean,
            uncertainty,
            Some(&mut |samples, _| tally.add(&Batch::new(self.nodes(), samples))),
        )?;
        Ok(PairSource::Samples(
            locked(&self.tally).insert(Arc::new(tally)).clone(),
        ))
    }
}

impl Sampled for Ensemble {
    fn simulate<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        centre: Centre,
        uncertainty: &Uncertainty,
        observer: Option<Observer>,
    ) -> Result<[Summarised; TABLES], Error> {
        let draw = |index: u64| self.draw_whole(uncertainty.seed, index);
        self.distribution.prepare();
        Simulation {
            name: format!("{} with {} links", self.model, self.expected_links()),
            draw: &draw,
            worst_residual: self
                .distribution
                .worst_residual()
                .unwrap_or(&Default::default()),
            expected_links: self.expected_links(),
            uncertainty,
            centre,
        }
        .run(statistic, observer)
    }
}
