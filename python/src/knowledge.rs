//! What is known besides the totals and the number of links, as the Python half hands it over.

use pyo3::prelude::*;
use reweave::Knowledge;

use crate::failure::Failure;
use crate::settings::{Flows, parsed};

#[derive(FromPyObject, Default)]
pub(crate) struct GivenKnowledge {
    prior: Option<Flows>,
    drift: Option<f64>,
    prior_floor: Option<f64>,
    distances: Option<Flows>,
    coordinates: Vec<(usize, f64, f64)>,
    groups: Vec<(usize, String)>,
    cap: Option<String>,
    equity: Vec<f64>,
}

impl GivenKnowledge {
    pub fn with_pairs(self, known: Option<Flows>) -> Result<Knowledge, Failure> {
        let mut knowledge = Knowledge::default();
        knowledge.known = known.map(Flows::rows).unwrap_or_default();
        knowledge.prior = self.prior.map(Flows::rows);
        knowledge.drift = self.drift;
        knowledge.prior_floor = self.prior_floor;
        knowledge.distances = self.distances.map(Flows::rows).unwrap_or_default();
        knowledge.coordinates = self.coordinates;
        knowledge.groups = self.groups;
        knowledge.cap = parsed(self.cap.as_deref())?;
        knowledge.equity = self.equity;
        Ok(knowledge)
    }
}
