//! Networks of the form w_ij = min(cap, u_i·u_j·c_ij·max(0, a_i·a_j·K_ij − T)), over sites.
//!
//! The *affinities* K and the *choosiness* u are drawn, by `plain` or by `tempered`. The *barrier* c is 1, but for the
//! links of a prior. The scales a are then set so that every strength is met, which is a convex problem, and the
//! threshold T so that there are L links. a_i·a_j·K_ij is a pair's *score*. It is threshold gravity (Eaton and
//! Tamura 1994), with the threshold set by L. Read the parts in the order in which a sample goes through them:
//!
//! 1. `reduced` takes the known pairs off the totals, and later puts them back.
//! 2. `plain` or `tempered` draws the latent variables of `affinity`.
//! 3. `threshold` finds T by the root search of `bracket`, from the warm start of `plain_search` or `tempered::search`.
//! 4. Under each T, `solver` meets the strengths by the coordinate sweeps of `sweep` and the steps of `newton`. It sees
//!    only a `working_set` of pairs, which `scan` picks from all of them.
//! 5. If that fails, `thinning` takes links out of a denser solution.

mod affinity;
mod bracket;
mod candidates;
mod capped;
mod edge;
mod newton;
mod partners;
mod per_pair;
mod plain;
mod plain_search;
mod reduced;
mod scan;
mod solver;
mod sweep;
mod tempered;
mod thinning;
mod threshold;
mod vector_math;
mod working_set;

use std::sync::Mutex;

use affinity::{Affinities, Latent};
use rand_chacha::ChaCha8Rng;
use reduced::{FullNetwork, Reduced};
use tempered::Tempered;

use super::distribution::{Diagnostics, Distribution, Formulas, Stream};
use super::feasibility;
use crate::error::Short;
use crate::simulate::WorstResidual;
use crate::{Error, Link, Margins};

/// A sample takes time and memory in the number of pairs, which may be that of this many nodes with direction.
const MOST_NODES: usize = 20_000;
/// Each link, and a few times as many pairs that nearly are one, are held in memory.
const MOST_LINKS: f64 = 2e7;
/// The memory of more pairs than this is not kept between samples.
const MOST_SPARE_PAIRS: f64 = 4e7;
/// The Newton steps after which a search is given up for a denser one. The samples of censored gravity depend on its
/// higher limit.
const PLAIN_STEPS: usize = 20_000;
const USUAL_STEPS: usize = 1_500;

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Variant {
    Plain,
    Tempered,
}

pub(super) struct Censored {
    reduced: Reduced,
    /// `None` under plain censored gravity.
    tempered: Option<Tempered>,
    /// Among the open pairs.
    links: f64,
    worst_residual: WorstResidual,
    /// The memory of earlier samples' affinities. Fresh memory would take a fifth of a sample's time.
    spare: Mutex<Vec<Affinities>>,
}

impl Censored {
    pub fn new(margins: &Margins, variant: Variant, name: &str) -> Result<Self, Error> {
        let reduced = Reduced::new(margins);
        let links = margins.links() - margins.known.links().count() as f64;
        check_size(&reduced, links)?;
        feasibility::check(margins.strengths(), &margins.known)?;
        let links = links.max(check_links(&reduced, margins.links(), name)?);
        keep_freed_memory();
        let tempered = (variant == Variant::Tempered).then(|| Tempered::new(&reduced));
        Ok(Self {
            reduced,
            tempered,
            links,
            worst_residual: WorstResidual::default(),
            spare: Mutex::default(),
        })
    }

    /// Near a forest, the scales of very uneven strengths can be past finding. A denser network is easier, and can be
    /// thinned without touching the totals.
    fn find(&self, latent: &Latent) -> Result<FullNetwork, Error> {
        let reduced = &self.reduced;
        let (strategy, steps): (&dyn threshold::Strategy, _) = match self.tempered {
            Some(_) => (&tempered::search::TemperedSearch, USUAL_STEPS),
            None => (&plain_search::PlainSearch, PLAIN_STEPS),
        };
        let failure = match reduced.complete(threshold::search(
            reduced, latent, strategy, self.links, steps,
        )) {
            Ok(whole) => return Ok(whole),
            Err(failure) => failure,
        };
        let mut denser = self.links.max(1.0);
        while denser < reduced.pairs.min(MOST_LINKS) {
            denser = reduced.pairs.min(2.0 * denser);
            let found = threshold::search(reduced, latent, strategy, denser, USUAL_STEPS);
            let thinned = found.and_then(|links| thinning::thinned(reduced, links, self.links));
            if let Ok(whole) = reduced.complete(thinned) {
                return Ok(whole);
            }
        }
        Err(failure)
    }
}

fn check_size(reduced: &Reduced, links: f64) -> Result<(), Error> {
    let cure = "choose another model, or merge the smallest nodes";
    let too_large = |what, limit| Error::too_large(what, limit, cure);
    let most_pairs = MOST_NODES.pow(2) as u64;
    let pairs = reduced.sites.pairs();
    if reduced.sites.is_two_sided() && pairs > most_pairs as f64 {
        let what = format!("a network of {pairs} pairs under this model");
        return Err(too_large(what, most_pairs));
    }
    if !reduced.sites.is_two_sided() && reduced.nodes() > MOST_NODES {
        return Err(too_large(
            format!("a network of {} nodes under this model", reduced.nodes()),
            MOST_NODES as u64,
        ));
    }
    if links > MOST_LINKS {
        return Err(too_large(
            format!("a network of {links:.0} links under this model"),
            MOST_LINKS as u64,
        ));
    }
    Ok(())
}

/// Returns the links among the open pairs that a sample needs, if that is more than were asked for, and otherwise 0.
fn check_links(reduced: &Reduced, links: f64, name: &str) -> Result<f64, Error> {
    let known = reduced.known.links().count() as f64;
    let fewest = known + reduced.fewest_links();
    if links.round() < fewest {
        let is_constrained = !reduced.caps.is_empty() || !reduced.known.pairs.is_empty();
        if is_constrained && links.round() >= known + reduced.fewest_of_any_network() {
            tracing::warn!(
                "`{name}` cannot be as sparse as {} links under what is known, so its networks have {fewest}",
                Short(links)
            );
            return Ok(reduced.fewest_links());
        }
        let other_cure = if reduced.caps.is_empty() {
            "choose `min-density` for as few as possible"
        } else {
            "raise the cap"
        };
        return Err(Error::invalid(format!(
            "{} links are too few for `{name}`, which needs at least {fewest} to meet these \
             totals; give more, or {other_cure}",
            Short(links)
        )));
    }
    let most = known + reduced.pairs;
    if links.round() > most {
        return Err(Error::invalid(format!(
            "{} links are impossible: the known pairs leave room for {most}",
            Short(links)
        )));
    }
    Ok(0.0)
}

/// Each sample frees a few megabytes, which glibc would hand back to the system only to fault them in again for the next:
/// a fifth of the time. Once it has seen a larger block freed, it keeps them.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}

impl Distribution for Censored {
    fn draw(&self, mut random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let buffer = spare.unwrap_or_else(|| Affinities::empty(self.reduced.sites));
        let latent = match &self.tempered {
            Some(tempered) => tempered.draw(&self.reduced, buffer, &mut random),
            None => plain::draw(&self.reduced, buffer, &mut random),
        };
        let whole = self.find(&latent)?;
        if self.reduced.sites.pairs() <= MOST_SPARE_PAIRS
            && let Ok(mut spare) = self.spare.lock()
        {
            spare.push(latent.affinities.cleared());
        }
        self.worst_residual.include(whole.residual);
        Ok(Box::new(whole.links.into_iter()))
    }

    fn expected_links(&self) -> f64 {
        self.links + self.reduced.known.links().count() as f64
    }

    fn diagnostics(&self) -> Diagnostics {
        Diagnostics {
            residual: self.worst_residual.get(),
            ..Diagnostics::default()
        }
    }

    fn worst_residual(&self) -> Option<&WorstResidual> {
        Some(&self.worst_residual)
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        None
    }
}
