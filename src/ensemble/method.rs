//! What a model's file says of it: how it is fitted, what it can do, and which equations its multipliers meet.

use std::any::Any;
use std::sync::{Arc, Mutex, OnceLock, PoisonError};

use super::distribution::Distribution;
use crate::feedback::{Error, Remark};
use crate::network::{KnowledgeKind, Margins};

/// What to fit, and how.
pub(crate) struct FitRequest<'a> {
    pub margins: &'a Margins,
    /// Each node's degree, if the model is to be told them.
    pub degrees: Option<&'a [f64]>,
    /// The unit of discrete weights, or none for continuous ones.
    pub unit: Option<f64>,
    pub exact: bool,
    pub seed: u64,
    /// Whether it serves a single sample, so that nothing is worth finding out for a remark.
    pub is_for_one_sample: bool,
    pub learned: Learned,
    /// The caller knows which network it is about, and passes them on.
    pub remarks: Mutex<Vec<Remark>>,
}

/// What a model finds out that does not depend on the totals. The fits of single samples take it from the first.
#[derive(Clone, Default)]
pub(crate) struct Learned(Arc<OnceLock<Box<dyn Any + Send + Sync>>>);

impl Learned {
    pub fn get_or<T: Any + Send + Sync>(&self, learn: impl FnOnce() -> T) -> &T {
        let learned = self.0.get_or_init(|| Box::new(learn()));
        learned.downcast_ref().expect("one model learns one thing")
    }
}

impl FitRequest<'_> {
    pub fn tell(&self, remark: Option<Remark>) {
        let mut remarks = self.remarks.lock().unwrap_or_else(PoisonError::into_inner);
        remarks.extend(remark);
    }
}

pub(super) type Fitted = Result<Box<dyn Distribution>, Error>;

/// What a model's expected degrees are held to.
#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Degrees {
    Free,
    /// Their sum is that of the true ones.
    Total,
    /// They are those of the method's first step.
    FromStrengths,
    /// They are the true ones, which the model must be told.
    Known,
}

pub(crate) struct Method {
    pub name: &'static str,
    pub(super) fit: fn(&FitRequest) -> Fitted,
    pub degrees: Degrees,
    /// Whether the number of links makes any difference to it.
    pub uses_links: bool,
    /// Whether it has a discrete form.
    pub has_unit: bool,
    /// Whether it can be sampled.
    pub is_random: bool,
    /// What it can be told besides the totals and the number of links.
    pub takes: &'static [KnowledgeKind],
    /// Whether each of its networks meets the strengths, and not only their average.
    pub meets_totals: bool,
    /// Whether it takes totals that only a star has.
    pub takes_stars: bool,
    /// Whether its intervals allow for real networks not following it.
    pub is_calibrated: bool,
}

impl Method {
    /// A random model with a discrete form.
    pub(super) const fn new(
        name: &'static str,
        degrees: Degrees,
        fit: fn(&FitRequest) -> Fitted,
    ) -> Self {
        Self {
            name,
            fit,
            degrees,
            uses_links: true,
            has_unit: true,
            is_random: true,
            takes: &[],
            meets_totals: false,
            takes_stars: false,
            is_calibrated: false,
        }
    }

    /// What is about the margins is handled around the model, which is then fitted anew for each sample.
    pub fn can_use(&self, kind: KnowledgeKind) -> bool {
        let can_be_refitted = self.is_random && !self.needs_degrees();
        match kind {
            KnowledgeKind::Inside => true,
            KnowledgeKind::DensityRange => can_be_refitted && self.uses_links,
            _ if kind.is_about_margins() => can_be_refitted,
            _ => self.takes.contains(&kind),
        }
    }

    pub fn needs_degrees(&self) -> bool {
        self.degrees == Degrees::Known
    }
}
