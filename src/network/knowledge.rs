//! What a user knows of a network besides its totals and its number of links, as it is given.

use super::exponent::FitnessExponent;
use super::link::check_node;
use crate::feedback::Error;

/// A prior's floor where a node that comes or goes must not stop a comparison of models.
pub(crate) const USUAL_FLOOR: f64 = 1e-4;

/// What is known besides the totals and the number of links. Nodes are numbered as in the totals.
///
/// ```
/// use reweave::{Model, Totals};
///
/// let mut totals = Totals::directed(vec![5.0, 4.0, 3.0], vec![3.0, 5.0, 4.0]);
/// totals.knowledge.prior = Some(vec![(0, 1, 9.0), (1, 2, 8.0), (2, 0, 7.0)]);
/// let ras: Model = "maxent".parse()?;
/// let ensemble = ras.fit(&totals.margins(ras)?, &Default::default())?;
/// assert!((ensemble.try_pair(0, 1)?.weight - 5.0).abs() < 1e-9);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Knowledge {
    /// Pairs whose weights are known, each as source, target and weight. A weight of 0 is a pair that has no link.
    pub known: Vec<(usize, usize, f64)>,
    /// The links of an earlier network, in any unit.
    pub prior: Option<Vec<(usize, usize, f64)>>,
    /// How far pairs have moved since the prior. By default it is estimated from how far the totals have.
    pub drift: Option<f64>,
    /// For `maxent`: the share of the weight that may go where the prior has none. By default it is 0.
    pub prior_floor: Option<f64>,
    /// Two nodes and their distance, in any unit. A pair that stands more than once gets the mean.
    pub distances: Vec<(usize, usize, f64)>,
    /// A node, its latitude and its longitude, in degrees. They are used if there are no `distances`.
    pub coordinates: Vec<(usize, f64, f64)>,
    /// A node and the name of its group.
    pub groups: Vec<(usize, String)>,
    /// The most that a pair weighs, unless it is known.
    pub cap: Option<Cap>,
    /// Each node's equity, for a cap that is a share of it. A stress test takes that of its banks.
    pub equity: Vec<f64>,
    /// For `fitness-ecm` and `gravity`. By default it is 1, as in the paper.
    pub fitness_exponent: Option<FitnessExponent>,
    /// For the model `history`: the links of two or more earlier networks, the oldest first, each in any unit.
    ///
    /// ```
    /// use reweave::{Model, Totals};
    ///
    /// let mut totals = Totals::directed(vec![5.0, 4.0, 3.0], vec![3.0, 5.0, 4.0]);
    /// totals.knowledge.history = vec![
    ///     vec![(0, 1, 9.0), (1, 2, 8.0), (2, 0, 7.0), (1, 0, 1.0)],
    ///     vec![(0, 1, 9.0), (1, 2, 6.0), (2, 0, 6.0)],
    /// ];
    /// let ensemble = Model::HISTORY.fit(&totals.margins(Model::HISTORY)?, &Default::default())?;
    /// assert!(ensemble.try_pair(0, 1)?.weight > 4.0 && ensemble.backtest().unwrap().misplaced < 0.2);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub history: Vec<Vec<(usize, usize, f64)>>,
}

/// The most that a pair weighs.
///
/// ```
/// assert_eq!("25%".parse(), Ok(reweave::Cap::ShareOfEquity(0.25)));
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Cap {
    /// In the unit of the totals.
    Amount(f64),
    /// Of the source's, that is the lender's.
    ShareOfEquity(f64),
}

impl std::str::FromStr for Cap {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let cap = match text.trim().strip_suffix('%') {
            Some(percent) => percent
                .trim()
                .parse()
                .map(|percent: f64| Self::ShareOfEquity(percent / 100.0)),
            None => text.trim().parse().map(Self::Amount),
        };
        cap.map_err(|_| {
            Error::invalid(format!(
                "`{text}` is no cap; give an amount, or a share of the lender's equity such as 25%"
            ))
        })
    }
}

/// One kind of [`Knowledge`], which a model takes or does not.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum KnowledgeKind {
    Pairs,
    Prior,
    Drift,
    PriorFloor,
    Distances,
    Groups,
    Cap,
    Exponent,
    History,
}

impl KnowledgeKind {
    pub fn words(self) -> &'static str {
        match self {
            Self::Pairs => "known pairs",
            Self::Prior => "a prior",
            Self::Drift => "a drift",
            Self::PriorFloor => "a floor for a prior",
            Self::Distances => "distances",
            Self::Groups => "groups",
            Self::Cap => "a cap",
            Self::Exponent => "a fitness exponent",
            Self::History => "several earlier networks",
        }
    }
}

impl Knowledge {
    pub(crate) fn kinds(&self) -> Vec<KnowledgeKind> {
        let all = [
            (KnowledgeKind::Pairs, !self.known.is_empty()),
            (KnowledgeKind::Prior, self.prior.is_some()),
            (KnowledgeKind::Drift, self.drift.is_some()),
            (KnowledgeKind::PriorFloor, self.prior_floor.is_some()),
            (
                KnowledgeKind::Distances,
                !self.distances.is_empty() || !self.coordinates.is_empty(),
            ),
            (KnowledgeKind::Groups, !self.groups.is_empty()),
            (KnowledgeKind::Cap, self.cap.is_some()),
            (KnowledgeKind::Exponent, self.fitness_exponent.is_some()),
            (KnowledgeKind::History, !self.history.is_empty()),
        ];
        all.into_iter()
            .filter_map(|(kind, is_given)| is_given.then_some(kind))
            .collect()
    }

    pub(crate) fn forget(&mut self, kind: KnowledgeKind) {
        match kind {
            KnowledgeKind::Pairs => self.known.clear(),
            KnowledgeKind::Prior => self.prior = None,
            KnowledgeKind::Drift => self.drift = None,
            KnowledgeKind::PriorFloor => self.prior_floor = None,
            KnowledgeKind::Distances => {
                self.distances.clear();
                self.coordinates.clear();
            }
            KnowledgeKind::Groups => self.groups.clear(),
            KnowledgeKind::Cap => self.cap = None,
            KnowledgeKind::Exponent => self.fitness_exponent = None,
            KnowledgeKind::History => self.history.clear(),
        }
    }

    /// For a model that can use only one of them.
    pub(crate) fn take_last_period_as_prior(&mut self) {
        self.prior = std::mem::take(&mut self.history)
            .into_iter()
            .rfind(|links| !links.is_empty());
        self.prior_floor.get_or_insert(USUAL_FLOOR);
    }

    /// With each node's new number. What is said of a node that has none is left out.
    #[doc(hidden)]
    pub fn renumbered(&self, numbers: &[Option<usize>]) -> Result<Self, Error> {
        let mut kept = Self {
            drift: self.drift,
            prior_floor: self.prior_floor,
            cap: self.cap,
            fitness_exponent: self.fitness_exponent,
            ..Self::default()
        };
        kept.known = renumbered_pairs(&self.known, numbers)?;
        let links = |pairs: &[(usize, usize, f64)]| {
            pairs.iter().filter(|(_, _, weight)| *weight != 0.0).count()
        };
        if links(&kept.known) < links(&self.known) {
            return Err(Error::invalid(
                "a known link has an end that has no link in the network; correct the known pairs",
            ));
        }
        if let Some(prior) = &self.prior {
            kept.prior = Some(renumbered_pairs(prior, numbers)?);
        }
        for links in &self.history {
            kept.history.push(renumbered_pairs(links, numbers)?);
        }
        kept.distances = renumbered_pairs(&self.distances, numbers)?;
        for &(node, latitude, longitude) in &self.coordinates {
            kept.coordinates
                .extend(new_number(node, numbers)?.map(|node| (node, latitude, longitude)));
        }
        for (node, group) in &self.groups {
            kept.groups
                .extend(new_number(*node, numbers)?.map(|node| (node, group.clone())));
        }
        for (&equity, number) in self.equity.iter().zip(numbers) {
            kept.equity.extend(number.map(|_| equity));
        }
        Ok(kept)
    }
}

fn new_number(node: usize, numbers: &[Option<usize>]) -> Result<Option<usize>, Error> {
    check_node(node, numbers.len())?;
    Ok(numbers[node])
}

fn renumbered_pairs(
    pairs: &[(usize, usize, f64)],
    numbers: &[Option<usize>],
) -> Result<Vec<(usize, usize, f64)>, Error> {
    let mut kept = Vec::with_capacity(pairs.len());
    for &(source, target, value) in pairs {
        if let (Some(source), Some(target)) =
            (new_number(source, numbers)?, new_number(target, numbers)?)
        {
            kept.push((source, target, value));
        }
    }
    Ok(kept)
}
