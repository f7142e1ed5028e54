//! The model for whoever names none. Every front end asks here.

use super::Model;
use crate::ensemble::fitted::Options;
use crate::network::Knowledge;

/// What is asked of a model.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
#[non_exhaustive]
pub enum Answers {
    /// Each node's and each pair's expected values, and no more.
    #[default]
    Expected,
    /// Anything that comes from samples: networks, intervals, a stress test or a statistic of your own.
    Drawn,
}

impl Model {
    /// The model for whoever names none: the first of these that applies.
    ///
    /// | Given or asked for | Model |
    /// |---|---|
    /// | earlier networks | `history` |
    /// | a fitness exponent | `fitness-ecm` |
    /// | any other [`Knowledge`] | `tempered-gravity` |
    /// | a unit, or an exact fit | `fitness-ecm` |
    /// | [`Answers::Drawn`] | `tempered-gravity` |
    /// | [`Answers::Expected`] | `fitness-ecm` |
    ///
    /// ```
    /// use reweave::{Answers, Model};
    ///
    /// let model = Model::usual(Answers::Drawn, &Default::default(), &Default::default());
    /// assert_eq!(model, Model::TEMPERED_GRAVITY);
    /// ```
    pub fn usual(answers: Answers, knowledge: &Knowledge, options: &Options) -> Self {
        let needs_formulas = options.unit.is_some() || options.exact;
        Self::for_knowledge(knowledge).unwrap_or(match answers {
            Answers::Drawn if !needs_formulas => Self::TEMPERED_GRAVITY,
            _ => Self::FITNESS_ECM,
        })
    }

    /// The [`Self::usual`] model for whoever knows this, or `None` if nothing is known.
    ///
    /// ```
    /// let mut knowledge = reweave::Knowledge::default();
    /// knowledge.cap = Some(reweave::Cap::Amount(50.0));
    /// assert_eq!(reweave::Model::for_knowledge(&knowledge), "tempered-gravity".parse().ok());
    /// ```
    pub fn for_knowledge(knowledge: &Knowledge) -> Option<Self> {
        if !knowledge.history.is_empty() {
            return Some(Self::HISTORY);
        }
        if knowledge.fitness_exponent.is_some() {
            return Some(Self::FITNESS_ECM);
        }
        (!knowledge.kinds().is_empty()).then_some(Self::TEMPERED_GRAVITY)
    }
}
