//! The engine of the models whose samples meet the totals: draw the links, draw their weights, and scale them.
//!
//! A model is a [`Sampler`]. `log_odds` tells it how many links to expect, `skipping` draws them in time N + L, and
//! `meeting` scales them. This file puts the known pairs back, and checks each sample.

mod log_odds;
mod meeting;
mod skipping;

use std::panic::{RefUnwindSafe, UnwindSafe};
use std::sync::Arc;

pub(super) use log_odds::LogOdds;
pub(super) use meeting::{
    TOLERANCE_OF_SCALING, meet_on_any_links, meet_on_carrying_links, meet_quickly,
};
use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;
pub(super) use skipping::{Drawn, skip_through};

use super::distribution::{Diagnostics, Distribution, Formulas, Pairs, Stream};
use super::history::Backtest;
use super::method::FitRequest;
use super::open::OpenPairs;
use super::ras::{Floored, NearComplete};
use super::single::worst_strength;
use super::transport::Repair;
use crate::feedback::{Error, Remark, Short};
use crate::network::{Known, Link, Margins, Strengths};
use crate::simulate::WorstResidual;

/// A sample that misses a strength by more is an error.
const TOLERANCE: f64 = 1e-9;

/// A sample takes several numbers for each link, and this generator is the quickest that `rand` has.
pub(super) type Random = rand::rngs::Xoshiro256PlusPlus;

pub(super) trait Sampler: Send + Sync + UnwindSafe + RefUnwindSafe {
    /// Links of the open pairs that meet their totals, sorted by their ends.
    fn draw(&self, random: &mut Random) -> Vec<Link>;
}

pub(super) struct Scaled {
    strengths: Strengths,
    known: Arc<Known>,
    sampler: Box<dyn Sampler>,
    /// Among the open pairs.
    links: f64,
    centre: Option<Arc<NearComplete>>,
    pub backtest: Option<Backtest>,
    worst_residual: WorstResidual,
}

/// Totals that leave no choice.
struct OnlyNetwork(Vec<Link>);

impl Sampler for OnlyNetwork {
    fn draw(&self, _: &mut Random) -> Vec<Link> {
        self.0.clone()
    }
}

/// How many of all the links are among the open pairs.
pub(super) fn open_links(margins: &Margins, open: &OpenPairs, links: f64) -> Result<f64, Error> {
    let known = margins.known.links().count() as f64;
    let room = open.count();
    if (0.0..=room).contains(&(links - known).round()) {
        return Ok((links - known).clamp(0.0, room));
    }
    let cause = match open.cells {
        Some(_) if known == 0.0 => {
            format!("the group totals leave only {room} pairs that can be linked")
        }
        Some(_) => format!(
            "the known pairs have {known}, and they and the group totals leave room for {room} more"
        ),
        None => format!("the known pairs have {known}, and leave room for {room} more"),
    };
    Err(Error::invalid(format!(
        "{} links are impossible: {cause}",
        Short(links)
    )))
}

impl Scaled {
    /// The samples have about this many `links` among the open pairs. A `centre` is then the estimate of each pair.
    pub fn new(
        request: &FitRequest,
        open: &OpenPairs,
        sampler: impl Sampler + 'static,
        links: f64,
        centre: Option<Floored>,
    ) -> Self {
        let margins = request.margins;
        let strengths = margins.strengths();
        let mut scaled = Self {
            centre: centre.map(|centre| Arc::new(NearComplete::of(strengths, open, centre))),
            strengths: strengths.clone(),
            known: margins.known.clone(),
            sampler: Box::new(sampler),
            links,
            backtest: None,
            worst_residual: WorstResidual::default(),
        };
        if let Some(star) = open.star() {
            let repair = Repair::by_totals(open, star.len() as f64);
            let star = meet_on_carrying_links(open, &repair, star);
            scaled.links = star.len() as f64;
            scaled.sampler = Box::new(OnlyNetwork(star));
            // Its weights are those of every sample.
            scaled.centre = None;
            request.tell(Some(Remark::Note(format!(
                "one node needs all that the others have, so every sample is the same star, of {} links",
                scaled.expected_links()
            ))));
        }
        scaled
    }
}

impl Distribution for Scaled {
    fn draw(&self, random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        Ok(Box::new(self.draw_whole(random)?.into_iter()))
    }

    fn draw_whole(&self, mut random: ChaCha8Rng) -> Result<Vec<Link>, Error> {
        let links = self.sampler.draw(&mut Random::from_rng(&mut random));
        let links = self.known.with_links(links);
        let (site, residual) = worst_strength(&self.strengths, &links);
        if residual > TOLERANCE {
            let node = self.strengths.name(site);
            return Err(Error::NoSample {
                reason: format!(
                    "it misses the strength of node {node} by a share of {residual:.1e}"
                ),
            });
        }
        self.worst_residual.include(residual);
        if let Some(cells) = &self.known.cells {
            let misses = cells.misses(self.strengths.sites(), &links);
            if let Some(cell) = misses.iter().position(|&miss| miss > TOLERANCE) {
                let (name, miss) = (cells.name(cell, &self.strengths), misses[cell]);
                let reason = format!("it misses the sum {name} by a share of {miss:.1e}");
                return Err(Error::NoSample { reason });
            }
            self.worst_residual
                .include(misses.into_iter().fold(0.0, f64::max));
        }
        Ok(links)
    }

    fn expected_links(&self) -> f64 {
        self.links + self.known.links().count() as f64
    }

    fn diagnostics(&self) -> Diagnostics {
        Diagnostics {
            residual: self.worst_residual.get(),
            backtest: self.backtest,
            ..Diagnostics::default()
        }
    }

    fn worst_residual(&self) -> Option<&WorstResidual> {
        Some(&self.worst_residual)
    }

    fn centre(&self) -> Option<Arc<dyn Pairs>> {
        self.centre.clone().map(|centre| centre as Arc<dyn Pairs>)
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        None
    }
}
