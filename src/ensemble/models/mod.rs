//! The list of models, and what one has to provide. A new model is a file here and a line in the list.

use std::fmt;
use std::str::FromStr;

use super::method::Method;
use crate::feedback::{Error, Remark, Setting};
use crate::network::{Knowledge, KnowledgeKind, Strengths};

mod ecm;
mod fitness_ecm;
mod gravity;
mod history;
mod homogeneous_a;
mod maxent;
mod min_density;
mod tempered_gravity;
mod usual;
mod wcm;

pub use usual::Answers;

/// A model's place here is also its colour and marker in the figures, so new ones go last.
const METHODS: &[Method] = &[
    fitness_ecm::METHOD,
    wcm::METHOD,
    homogeneous_a::METHOD,
    maxent::METHOD,
    gravity::METHOD,
    min_density::METHOD,
    ecm::METHOD,
    tempered_gravity::METHOD,
    history::METHOD,
];

/// A way to estimate a network from its margins. The default is `fitness-ecm`, and [`Self::usual`] gives the one for a task.
///
/// | Name | What it assumes |
/// |---|---|
/// | `fitness-ecm` | degrees follow from strengths; then maximum entropy given both |
/// | `wcm` | maximum entropy given the strengths alone |
/// | `homogeneous-a` | maximum entropy given the strengths and the number of links |
/// | `maxent` | every pair is linked, with weight y_i·y_j; with a prior, it is RAS |
/// | `gravity` | the links of `fitness-ecm`, with the expected weights of `maxent` |
/// | `min-density` | as few links as a seeded heuristic can manage |
/// | `ecm` | maximum entropy given the strengths and the true degrees |
/// | `tempered-gravity` | each sample draws its kind of network, and meets every total; it takes most other [`Knowledge`] |
/// | `history` | pairs drift from two or more earlier networks as they did between those; every sample meets every total |
///
/// ```
/// use reweave::Model;
///
/// assert_eq!("fitness-ecm".parse(), Ok(Model::FITNESS_ECM));
/// ```
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Model(usize);

impl Default for Model {
    fn default() -> Self {
        Self::FITNESS_ECM
    }
}

impl Model {
    /// `fitness-ecm`
    pub const FITNESS_ECM: Self = Self::named("fitness-ecm");
    /// `wcm`
    pub const WCM: Self = Self::named("wcm");
    /// `homogeneous-a`
    pub const HOMOGENEOUS_A: Self = Self::named("homogeneous-a");
    /// `maxent`
    pub const MAXENT: Self = Self::named("maxent");
    /// `gravity`
    pub const GRAVITY: Self = Self::named("gravity");
    /// `min-density`
    pub const MIN_DENSITY: Self = Self::named("min-density");
    /// `ecm`
    pub const ECM: Self = Self::named("ecm");
    /// `tempered-gravity`
    pub const TEMPERED_GRAVITY: Self = Self::named("tempered-gravity");
    /// `history`, which needs [`Knowledge::history`]
    pub const HISTORY: Self = Self::named("history");

    /// The paper's method, and then its two baselines.
    pub(crate) const OF_THE_PAPER: [Self; 3] = [Self::FITNESS_ECM, Self::WCM, Self::HOMOGENEOUS_A];

    /// For constants, so that a name which is not in the list stops the build.
    const fn named(name: &str) -> Self {
        let mut place = 0;
        while !METHODS[place].name.eq_ignore_ascii_case(name) {
            place += 1;
        }
        Self(place)
    }

    /// Every model that can be fitted to margins alone, which is all but [`Self::HISTORY`].
    ///
    /// ```
    /// assert!(reweave::Model::all().any(|model| model.to_string() == "gravity"));
    /// ```
    pub fn all() -> impl Iterator<Item = Self> {
        Self::listed().filter(|&model| model != Self::HISTORY)
    }

    pub(crate) fn listed() -> impl Iterator<Item = Self> {
        (0..METHODS.len()).map(Self)
    }

    pub(crate) fn name(self) -> &'static str {
        self.method().name
    }

    /// Those that can do something, as "`a` or `b`".
    pub(crate) fn those_that(can: impl Fn(&Method) -> bool) -> String {
        let names: Vec<String> = METHODS
            .iter()
            .filter(|method| can(method))
            .map(|method| format!("`{}`", method.name))
            .collect();
        names.join(" or ")
    }

    pub(crate) fn takes(self, kind: KnowledgeKind) -> bool {
        self.method().can_use(kind)
    }

    pub(crate) fn check_takes(self, kinds: &[KnowledgeKind]) -> Result<(), Error> {
        let Some(&kind) = kinds.iter().find(|&&kind| !self.takes(kind)) else {
            return Ok(());
        };
        let able = Self::those_that(|method| kinds.iter().all(|&kind| method.can_use(kind)));
        let cure = if able.is_empty() {
            "no model can use all that is given, so leave that out".to_owned()
        } else {
            format!("choose {able}")
        };
        Err(Error::invalid(format!(
            "the model `{self}` cannot use {}; {cure}",
            kind.words()
        )))
    }

    pub(crate) fn check_takes_totals(self, strengths: &Strengths) -> Result<(), Error> {
        match strengths.hub_of_star() {
            Some(hub) if !self.method().takes_stars => Err(Error::settings(
                format!(
                    "node {} has all that the others have together, which only a star allows, and the model `{self}` has none",
                    strengths.name(hub)
                ),
                "look for missing nodes or a total listed as a node, or give {}",
                &[Setting::Value("model", "tempered-gravity")],
            )),
            _ => Ok(()),
        }
    }

    /// For a comparison of models: takes out what this one cannot use, and says so.
    pub(crate) fn keep_usable(self, knowledge: &mut Knowledge) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.takes(KnowledgeKind::Prior)
            && knowledge.prior.is_none()
            && !knowledge.history.is_empty()
        {
            knowledge.take_last_period_as_prior();
            remarks.push(Remark::Note(format!(
                "the model `{self}` takes the last earlier network as its prior"
            )));
        }
        let mut unused = Vec::new();
        for kind in knowledge
            .kinds()
            .into_iter()
            .filter(|&kind| !self.takes(kind))
        {
            knowledge.forget(kind);
            if !matches!(kind, KnowledgeKind::Drift | KnowledgeKind::PriorFloor) {
                unused.push(kind.words());
            }
        }
        if !unused.is_empty() {
            let unused = unused.join(" or ");
            remarks.push(Remark::Note(format!(
                "the model `{self}` cannot use {unused}, and runs without"
            )));
        }
        remarks
    }

    /// A warning if its intervals are too narrow for real networks.
    pub(crate) fn doubt_intervals(self) -> Option<Remark> {
        (self.method().is_random && !self.method().is_calibrated).then(|| {
            Remark::Warning(format!(
                "the intervals of `{self}` cover its own randomness alone, and often miss the truth on real networks; \
                 those of the model `{}` also allow for the model being wrong",
                Self::TEMPERED_GRAVITY
            ))
        })
    }

    /// The same once for a comparison, unless it has a model that shows the difference.
    pub(crate) fn warn_of_intervals(models: &[Self]) {
        if !models.iter().any(|model| model.method().is_calibrated) {
            let doubt = models.iter().find_map(|model| model.doubt_intervals());
            doubt.inspect(Remark::log);
        }
    }

    /// What it can do.
    pub(crate) fn method(self) -> &'static Method {
        &METHODS[self.0]
    }
}

impl FromStr for Model {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        Self::listed()
            .find(|model| model.name() == name)
            .ok_or_else(|| Error::UnknownModel {
                name: name.to_owned(),
                known: Self::listed()
                    .map(Self::name)
                    .collect::<Vec<_>>()
                    .join(", "),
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

impl serde::Serialize for Model {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(self.name())
    }
}

impl<'de> serde::Deserialize<'de> for Model {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let name = String::deserialize(deserializer)?;
        name.parse().map_err(serde::de::Error::custom)
    }
}
