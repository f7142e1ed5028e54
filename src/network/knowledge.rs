//! What a user knows of a network besides its totals and its number of links, as it is given.

use super::assumption::{Assumption, Density, Ranged, Span};
use super::exponent::FitnessExponent;
use super::group_totals::GroupTotals;
use super::link::check_node;
use crate::feedback::Error;
use crate::setting::choice;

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
    /// Whether those are each source's largest, so that the smallest of them caps its others.
    pub known_largest: bool,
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
    /// Sums over those groups.
    pub group_totals: Option<GroupTotals>,
    /// The most that a pair weighs, unless it is known.
    pub cap: Option<Cap>,
    /// Each node's equity, for a cap that is a share of it and for missing totals. A stress test takes that of its banks.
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
    /// The share of each total that is with the listed nodes. One more node, `(rest)`, takes all else. It comes after the
    /// others or, in a two-sided network, after those of each side. The number of links is that among the listed nodes.
    ///
    /// ```
    /// use reweave::{Model, Totals};
    ///
    /// let mut totals = Totals::directed(vec![50.0, 40.0, 30.0], vec![30.0, 50.0, 40.0]);
    /// totals.knowledge.inside = Some(0.3.into());
    /// totals.links = Some(6.0);
    /// let model = Model::TEMPERED_GRAVITY;
    /// let ensemble = model.fit(&totals.margins(model)?, &Default::default())?;
    /// assert!((ensemble.try_pair(0, 3)?.weight - 35.0).abs() < 1e-9);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub inside: Option<Span>,
    /// The same for each node. Where it is NaN, `inside` holds, or else 1.
    pub inside_by_node: Vec<f64>,
    /// Each sample draws every total with this relative standard deviation, and balances the sides again.
    pub total_error: Option<f64>,
    /// What becomes of a total that is NaN. By default it is refused.
    pub missing: Option<Missing>,
    /// In place of a number of links: each sample draws its density.
    pub density: Option<Density>,
    /// Per site, what no drawn total may exceed; or empty.
    pub(crate) ceilings: Vec<f64>,
}

choice! {
    /// What becomes of a total that is missing.
    ///
    /// ```
    /// assert_eq!("estimate".parse(), Ok(reweave::Missing::Estimate));
    /// ```
    #[non_exhaustive]
    pub enum Missing {
        /// Each sample draws it, from how the other nodes' two sides and their equity go together.
        Estimate = "estimate",
    } else "a missing total cannot be taken as `{}`; give {}"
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
    GroupTotals,
    Cap,
    Exponent,
    History,
    Largest,
    Inside,
    InsideRange,
    TotalError,
    Missing,
    DensityRange,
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
            Self::GroupTotals => "group totals",
            Self::Cap => "a cap",
            Self::Exponent => "a fitness exponent",
            Self::History => "several earlier networks",
            Self::Largest => "the cap that the largest pairs set",
            Self::Inside => "a share inside",
            Self::InsideRange => "a range of shares inside",
            Self::TotalError => "an error of the totals",
            Self::Missing => "estimates of missing totals",
            Self::DensityRange => "a range of densities",
        }
    }

    /// Whether it says that the margins themselves are not quite those that are given.
    pub fn is_about_margins(self) -> bool {
        matches!(
            self,
            Self::Inside
                | Self::InsideRange
                | Self::TotalError
                | Self::Missing
                | Self::DensityRange
        )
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
            // With their totals, the groups are part of those.
            (
                KnowledgeKind::Groups,
                !self.groups.is_empty() && self.group_totals.is_none(),
            ),
            (KnowledgeKind::GroupTotals, self.group_totals.is_some()),
            (KnowledgeKind::Cap, self.cap.is_some()),
            (KnowledgeKind::Exponent, self.fitness_exponent.is_some()),
            (KnowledgeKind::History, !self.history.is_empty()),
            (KnowledgeKind::Largest, self.known_largest),
            (KnowledgeKind::Inside, self.has_inside()),
            (
                KnowledgeKind::InsideRange,
                self.inside.is_some_and(|span| span.fixed().is_none()),
            ),
            (KnowledgeKind::TotalError, self.total_error.is_some()),
            (KnowledgeKind::Missing, self.missing.is_some()),
            (KnowledgeKind::DensityRange, self.density.is_some()),
        ];
        all.into_iter()
            .filter_map(|(kind, is_given)| is_given.then_some(kind))
            .collect()
    }

    pub(crate) fn forget(&mut self, kind: KnowledgeKind) {
        match kind {
            KnowledgeKind::Pairs => (self.known, self.known_largest) = Default::default(),
            KnowledgeKind::Prior => self.prior = None,
            KnowledgeKind::Drift => self.drift = None,
            KnowledgeKind::PriorFloor => self.prior_floor = None,
            KnowledgeKind::Distances => {
                self.distances.clear();
                self.coordinates.clear();
            }
            KnowledgeKind::Groups => self.groups.clear(),
            KnowledgeKind::GroupTotals => {
                self.group_totals = None;
                self.groups.clear();
            }
            KnowledgeKind::Cap => self.cap = None,
            KnowledgeKind::Exponent => self.fitness_exponent = None,
            KnowledgeKind::History => self.history.clear(),
            KnowledgeKind::Largest => self.known_largest = false,
            KnowledgeKind::Inside => (self.inside, self.inside_by_node) = Default::default(),
            KnowledgeKind::InsideRange => {
                self.inside = self.inside.map(|span| span.middle().into())
            }
            KnowledgeKind::TotalError => self.total_error = None,
            KnowledgeKind::Missing => self.missing = None,
            KnowledgeKind::DensityRange => self.density = None,
        }
    }

    /// Whether it has any that the totals must agree with.
    pub(crate) fn has_sums(&self) -> bool {
        !self.known.is_empty() || self.group_totals.is_some()
    }

    pub(crate) fn has_inside(&self) -> bool {
        self.inside.is_some() || !self.inside_by_node.is_empty()
    }

    /// If it is a range, and a possible one.
    pub(crate) fn inside_range(&self) -> Option<Ranged> {
        Assumption::Inside.within(self.inside?).ok()?.if_drawn()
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
            known_largest: self.known_largest,
            inside: self.inside,
            total_error: self.total_error,
            missing: self.missing,
            density: self.density,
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
        if let Some(totals) = &self.group_totals {
            kept.group_totals = Some(renumbered_sums(totals.clone(), numbers)?);
        }
        let of_kept = |values: &[f64]| {
            let kept = values
                .iter()
                .zip(numbers)
                .filter(|(_, number)| number.is_some());
            kept.map(|(&value, _)| value).collect()
        };
        kept.equity = of_kept(&self.equity);
        kept.inside_by_node = of_kept(&self.inside_by_node);
        Ok(kept)
    }
}

fn new_number(node: usize, numbers: &[Option<usize>]) -> Result<Option<usize>, Error> {
    check_node(node, numbers.len())?;
    Ok(numbers[node])
}

fn renumbered_sums(
    mut totals: GroupTotals,
    numbers: &[Option<usize>],
) -> Result<GroupTotals, Error> {
    let Some(end) = totals.end_of_nodes else {
        return Ok(totals);
    };
    for (mut ends, sum) in std::mem::take(&mut totals.sums) {
        match new_number(ends[end], numbers)? {
            Some(node) => {
                ends[end] = node;
                totals.sums.push((ends, sum));
            }
            None if sum == 0.0 => {}
            None => {
                return Err(Error::invalid(
                    "a node with a group total has no link in the network; correct the group totals",
                ));
            }
        }
    }
    Ok(totals)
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
