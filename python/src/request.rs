//! A call's tables and settings, as the Python half hands them over.

use pyo3::prelude::*;
use reweave::frames::{Failure, Purpose, Request};

use crate::frame::{GivenFrame, GivenReading};
use crate::settings::{Draws, parsed};

#[derive(FromPyObject)]
pub(crate) struct GivenRequest {
    pub task: String,
    tables: Vec<GivenFrame>,
    reading: GivenReading,
    pub settings: Settings,
}

/// By the names of their keywords.
#[derive(FromPyObject)]
#[pyo3(from_item_all)]
pub(crate) struct Settings {
    models: Vec<String>,
    links: Option<f64>,
    densities: Vec<f64>,
    balance: Option<String>,
    sum_directions: bool,
    unit: Option<f64>,
    round: bool,
    exact: bool,
    drift: Option<f64>,
    prior_floor: Option<f64>,
    cap: Option<String>,
    fitness_exponent: Option<String>,
    shock: Option<String>,
    what_if: Vec<String>,
    estimates: Vec<String>,
    explain: String,
    insolvent: Option<String>,
    draws: Draws,
    pub directed: bool,
    pub undirected: bool,
    pub keep_direction: bool,
    pub contagion: Option<String>,
    pub recovery: Option<f64>,
    pub rule: Option<String>,
    pub sell: Option<String>,
    impact: Option<f64>,
    leverage: Option<f64>,
}

impl GivenRequest {
    /// The tables move into it, and the settings that belong to one task stay here.
    pub fn take_request(&mut self) -> Result<Request, Failure> {
        let settings = &self.settings;
        let mut request = Request::default();
        request.reading = self.reading.options()?;
        request.links = settings.links;
        request.densities = settings.densities.clone();
        request.balance = parsed(&settings.balance)?;
        request.sum_directions = settings.sum_directions;
        request.unit = settings.unit;
        request.round = settings.round;
        request.exact = settings.exact;
        request.shock = settings.shock.clone();
        request.what_if = settings.what_if.clone();
        request.estimates = settings.estimates.clone();
        request.explain = Request::parse_explain(&settings.explain)?;
        request.impact = settings.impact;
        request.leverage = settings.leverage;
        request.insolvent = parsed(&settings.insolvent)?;
        request.uncertainty = settings.draws.uncertainty()?;
        if settings.keep_direction {
            request.reading.purpose = Purpose::Directed;
        }
        for name in &settings.models {
            request.models.push(name.parse()?);
        }
        request.knowledge.drift = settings.drift;
        request.knowledge.prior_floor = settings.prior_floor;
        request.knowledge.cap = parsed(&settings.cap)?;
        request.knowledge.fitness_exponent = parsed(&settings.fitness_exponent)?;
        for frame in self.tables.drain(..) {
            request.add_frame(frame.input.parse()?, frame.into_frame(self.task != "fit"));
        }
        Ok(request)
    }
}
