//! Networks of the form w_ij = min(cap, u_i·u_j·c_ij·max(0, a_i·a_j·K_ij − T)), over sites.
//!
//! The *affinities* K and the *choosiness* u are drawn, by `plain` or by `tempered`. The *barrier* c is 1, but for the
//! links of a prior. The scales a are then set so that every strength is met, which is a convex problem, and the
//! threshold T so that there are L links. a_i·a_j·K_ij is a pair's *score*.

mod affinity;
mod candidates;
mod capped;
mod edge;
mod fast;
mod newton;
mod open;
mod partners;
mod per_pair;

mod plain;
mod renewal;
mod scan;
mod solver;
mod sweep;
mod tempered;
mod thinning;
mod threshold;
mod trials;

use std::sync::Mutex;

use affinity::{Affinities, Hidden};
use open::{Open, Whole};
use rand_chacha::ChaCha8Rng;
use tempered::Tempered;

use super::distribution::{Diagnostics, Distribution, Formulas, Stream};
use super::room;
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
pub(super) enum Flavour {
    Plain,
    Tempered,
}

pub(super) struct Censored {
    open: Open,
    /// `None` under plain censored gravity.
    tempered: Option<Tempered>,
    /// Among the open pairs.
    links: f64,
    worst_residual: WorstResidual,
    /// The memory of earlier samples' affinities. Fresh memory would take a fifth of a sample's time.
    spare: Mutex<Vec<Affinities>>,
}

impl Censored {
    pub fn new(margins: &Margins, flavour: Flavour, name: &str) -> Result<Self, Error> {
        let open = Open::new(margins);
        let links = margins.links() - margins.known.links().count() as f64;
        check_size(&open, links)?;
        room::check(margins.strengths(), &margins.known)?;
        check_links(&open, margins.links(), name)?;
        keep_freed_memory();
        let tempered = (flavour == Flavour::Tempered).then(|| Tempered::new(&open));
        Ok(Self {
            open,
            tempered,
            links,
            worst_residual: WorstResidual::default(),
            spare: Mutex::default(),
        })
    }

    /// Near a forest, the scales of very uneven strengths can be past finding. A denser network is easier, and can be
    /// thinned without touching the totals.
    fn find(&self, hidden: &Hidden) -> Result<Whole, Error> {
        let open = &self.open;
        let (flavour, steps) = match self.tempered {
            Some(_) => (Flavour::Tempered, USUAL_STEPS),
            None => (Flavour::Plain, PLAIN_STEPS),
        };
        let failure =
            match open.complete(threshold::search(open, hidden, flavour, self.links, steps)) {
                Ok(whole) => return Ok(whole),
                Err(failure) => failure,
            };
        let mut denser = self.links.max(1.0);
        while denser < open.pairs.min(MOST_LINKS) {
            denser = open.pairs.min(2.0 * denser);
            let found = threshold::search(open, hidden, flavour, denser, USUAL_STEPS);
            let thinned = found.and_then(|links| thinning::thinned(open, links, self.links));
            if let Ok(whole) = open.complete(thinned) {
                return Ok(whole);
            }
        }
        Err(failure)
    }
}

fn check_size(open: &Open, links: f64) -> Result<(), Error> {
    let too_large = |what, limit| Error::TooLarge {
        what,
        limit,
        cure: "choose another model, or merge the smallest nodes".into(),
    };
    let most_pairs = MOST_NODES.pow(2) as u64;
    let pairs = open.sites.pairs();
    if open.sites.is_two_sided() && pairs > most_pairs as f64 {
        let what = format!("a network of {pairs} pairs under this model");
        return Err(too_large(what, most_pairs));
    }
    if !open.sites.is_two_sided() && open.nodes() > MOST_NODES {
        return Err(too_large(
            format!("a network of {} nodes under this model", open.nodes()),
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

fn check_links(open: &Open, links: f64, name: &str) -> Result<(), Error> {
    let known = open.known.links().count() as f64;
    let fewest = known + open.fewest_links();
    if links.round() < fewest {
        let other_cure = if open.caps.is_empty() {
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
    let most = known + open.pairs;
    if links.round() > most {
        return Err(Error::invalid(format!(
            "{} links are impossible: the known pairs leave room for {most}",
            Short(links)
        )));
    }
    Ok(())
}

/// Each sample frees a few megabytes, which glibc would hand back to the system only to fault them in again for the next:
/// a fifth of the time. Once it has seen a larger block freed, it keeps them.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}

impl Distribution for Censored {
    fn draw(&self, mut random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        let spare = self.spare.lock().ok().and_then(|mut spare| spare.pop());
        let room = spare.unwrap_or_else(|| Affinities::empty(self.open.sites));
        let hidden = match &self.tempered {
            Some(tempered) => tempered.draw(&self.open, room, &mut random),
            None => plain::draw(&self.open, room, &mut random),
        };
        let whole = self.find(&hidden)?;
        if self.open.sites.pairs() <= MOST_SPARE_PAIRS
            && let Ok(mut spare) = self.spare.lock()
        {
            spare.push(hidden.affinities.cleared());
        }
        self.worst_residual.include(whole.residual);
        Ok(Box::new(whole.links.into_iter()))
    }

    fn expected_links(&self) -> f64 {
        self.links + self.open.known.links().count() as f64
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
