//! The list of models, and what one has to provide. A new model is a file here and a line in the list.

use std::fmt;
use std::str::FromStr;

use rand_chacha::ChaCha8Rng;

use super::classes::Classes;
use super::law::{Law, Multipliers};
use super::solver::{Alpha, Convergence, Dual, minimise};
use crate::network::Strengths;
use crate::{Error, Link, Margins};

mod ecm;
mod fitness_ecm;
mod gravity;
mod homogeneous_a;
mod maxent;
mod min_density;
mod wcm;

/// A model's place here is also its colour and marker in the figures, so new ones go last.
const METHODS: &[Method] = &[
    fitness_ecm::METHOD,
    wcm::METHOD,
    homogeneous_a::METHOD,
    maxent::METHOD,
    gravity::METHOD,
    min_density::METHOD,
    ecm::METHOD,
];

struct Method {
    name: &'static str,
    kind: Kind,
    /// Whether it has a discrete form.
    has_unit: bool,
    needs_degrees: bool,
    /// Whether it can be sampled.
    random: bool,
}

impl Method {
    /// A maximum-entropy ensemble that knows the margins alone.
    const fn new(name: &'static str, solve: Solve) -> Self {
        Self { name, kind: Kind::Pairs(solve), has_unit: true, needs_degrees: false, random: true }
    }
}

pub(super) type Solve = fn(&Problem) -> Result<Solution, Error>;
pub(super) type Draw = fn(&Strengths, &mut ChaCha8Rng) -> Result<Vec<Link>, Error>;

#[derive(Clone, Copy)]
pub(super) enum Kind {
    /// Independent pairs, given by multipliers per class.
    Pairs(Solve),
    /// A heuristic that builds one network, with its links sorted by their ends.
    Network(Draw),
}

/// The margins, in classes.
pub(super) struct Problem<'a> {
    pub margins: &'a Margins,
    pub classes: &'a Classes,
    /// Per class, in `unit`.
    pub strengths: Vec<f64>,
    pub law: Law,
    pub unit: f64,
    /// A better start than the model's own, from a fit on coarser classes.
    pub earlier: Option<Start>,
}

pub(super) struct Start {
    pub multipliers: Vec<Multipliers>,
    pub z: Option<f64>,
}

pub(super) struct Solution {
    pub law: Law,
    pub multipliers: Vec<Multipliers>,
    /// Step I's z, if the model has its degrees.
    pub z: Option<f64>,
    /// Per class, whether its α only stands in for an infinite one. Empty if none does.
    pub infinite_alpha: Vec<bool>,
    pub convergence: Convergence,
}

impl Problem<'_> {
    /// The excess strength of a class with this degree: what its links weigh beyond their one unit each.
    fn excess(&self, class: usize, degree: f64) -> f64 {
        let excess = self.strengths[class] - if self.law == Law::Discrete { degree } else { 0.0 };
        if excess > 1e-12 * self.strengths[class] { excess } else { 0.0 }
    }

    /// Multipliers under which two nodes of this class have odds x² of a link, of the class's mean weight.
    fn start(&self, class: usize, degree: f64, x: f64) -> Multipliers {
        let ratio = degree / self.excess(class, degree);
        let beta = 0.5 * if self.law == Law::Discrete { ratio.ln_1p() } else { ratio };
        let site = self.law.site(Multipliers::new(0.0, beta));
        Multipliers::new(-x.ln() - 0.5 * site.gap(&site).ln(), beta)
    }

    /// Meets the strengths and, as far as `alpha` allows, these degrees.
    fn solve(&self, alpha: Alpha, degrees: &[f64], start: &[Multipliers]) -> Solution {
        let targets = degrees.iter().enumerate().map(|(class, &degree)| [degree, self.excess(class, degree)]).collect();
        let tiers: Vec<i32> = start.iter().map(|multipliers| multipliers.tier).collect();
        let start = self.earlier.as_ref().map_or(start, |earlier| &earlier.multipliers);
        let (multipliers, convergence) =
            minimise(&Dual { law: self.law, alpha, counts: &self.classes.counts, targets, tiers: &tiers }, start);
        Solution { law: self.law, multipliers, z: None, infinite_alpha: Vec::new(), convergence }
    }

    /// Meets each strength and each degree, starting from link odds x_i·x_j.
    fn solve_with_degrees(&self, degrees: &[f64], x: impl Fn(usize) -> f64) -> Solution {
        let start: Vec<_> =
            degrees.iter().enumerate().map(|(class, &degree)| self.start(class, degree, x(class))).collect();
        self.solve(Alpha::Free, degrees, &start)
    }

    fn complete_degrees(&self) -> Vec<f64> {
        vec![self.margins.strengths().positive() as f64 - 1.0; self.classes.len()]
    }
}

/// A way to estimate a network from its margins. The default is `fitness-ecm`.
///
/// | Name | What it assumes |
/// |---|---|
/// | `fitness-ecm` | degrees follow from strengths; then maximum entropy given both |
/// | `wcm` | maximum entropy given the strengths alone |
/// | `homogeneous-a` | maximum entropy given the strengths and the number of links |
/// | `maxent` | every pair is linked, with weight y_i·y_j |
/// | `gravity` | the links of `fitness-ecm`, with the expected weights of `maxent` |
/// | `min-density` | as few links as a seeded heuristic can manage |
/// | `ecm` | maximum entropy given the strengths and the true degrees |
///
/// ```
/// use reweave::Model;
///
/// assert_eq!("fitness-ecm".parse(), Ok(Model::default()));
/// ```
#[derive(Clone, Copy, Default, PartialEq, Eq, Hash)]
pub struct Model(usize);

impl Model {
    /// Every model.
    ///
    /// ```
    /// assert!(reweave::Model::all().any(|model| model.to_string() == "gravity"));
    /// ```
    pub fn all() -> impl Iterator<Item = Self> {
        (0..METHODS.len()).map(Self)
    }

    /// The paper's method and its two baselines.
    pub(crate) fn of_the_paper() -> [Self; 3] {
        [Self(0), Self(1), Self(2)]
    }

    pub(crate) fn name(self) -> &'static str {
        METHODS[self.0].name
    }

    pub(crate) fn needs_degrees(self) -> bool {
        METHODS[self.0].needs_degrees
    }

    pub(crate) fn has_unit(self) -> bool {
        METHODS[self.0].has_unit
    }

    pub(crate) fn is_random(self) -> bool {
        METHODS[self.0].random
    }

    pub(super) fn kind(self) -> Kind {
        METHODS[self.0].kind
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::all().find(|model| model.name() == name).ok_or_else(|| Error::UnknownModel {
            name: name.to_owned(),
            known: Self::all().map(Self::name).collect::<Vec<_>>().join(", "),
        })
    }
}

impl fmt::Display for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(self.name())
    }
}

impl fmt::Debug for Model {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
