//! Networks of the form w_ij = u_i·u_j·max(0, a_i·a_j·K_ij − T), over sites.
//!
//! The *affinities* K and the *choosiness* u are drawn. The scales a are then set so that every strength is met, which
//! is a convex problem, and the threshold T so that there are L links. a_i·a_j·K_ij is a pair's *score*.

mod affinity;
mod candidates;
mod fast;
mod newton;
mod open;
mod solver;
mod threshold;

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use affinity::{Affinities, Hidden};
pub(super) use open::Open;
use rand_chacha::ChaCha8Rng;

use super::distribution::{Diagnostics, Distribution, Formulas, Stream};
use crate::{Error, Link, Margins};

/// A sample takes time and memory in N².
const MOST_NODES: usize = 20_000;
/// Each link, and a few times as many pairs that nearly are one, are held in memory.
const MOST_LINKS: f64 = 2e7;

fn check_size(open: &Open, links: f64) -> Result<(), Error> {
    let (what, limit) = if open.nodes() > MOST_NODES {
        (
            format!("a network of {} nodes under this model", open.nodes()),
            MOST_NODES as u64,
        )
    } else if links > MOST_LINKS {
        (
            format!("a network of {links:.0} links under this model"),
            MOST_LINKS as u64,
        )
    } else {
        return Ok(());
    };
    Err(Error::TooLarge {
        what,
        limit,
        cure: "choose another model, or merge the smallest nodes".into(),
    })
}

/// Each sample frees a few megabytes, which glibc would hand back to the system only to fault them in again for the next:
/// a fifth of the time. Once it has seen a larger block freed, it keeps them.
fn keep_freed_memory() {
    drop(std::hint::black_box(Vec::<u8>::with_capacity(8 << 20)));
}

pub(super) struct Censored {
    open: Open,
    /// Among the open pairs.
    links: f64,
    /// The bits of the largest residual of any sample so far, which are in the order of their numbers.
    worst_residual: AtomicU64,
}

impl Censored {
    pub fn new(open: Open, links: f64) -> Result<Self, Error> {
        check_size(&open, links)?;
        keep_freed_memory();
        Ok(Self {
            open,
            links,
            worst_residual: AtomicU64::new(0),
        })
    }
}

impl Distribution for Censored {
    fn draw(&self, mut random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        let hidden = Hidden::draw(&self.open, &mut random);
        let (links, residual) = self
            .open
            .complete(threshold::search(&self.open, &hidden, self.links))?;
        self.worst_residual.fetch_max(residual.to_bits(), Relaxed);
        Ok(Box::new(links.into_iter()))
    }

    fn expected_links(&self) -> f64 {
        self.links + self.open.known.links().count() as f64
    }

    fn diagnostics(&self) -> Diagnostics {
        Diagnostics {
            residual: f64::from_bits(self.worst_residual.load(Relaxed)),
            ..Diagnostics::default()
        }
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        None
    }
}

/// The network in which every open pair has the same affinity, and none is censored.
pub(super) fn evenly(margins: &Margins) -> Result<Vec<Link>, Error> {
    let open = Open::new(margins)?;
    check_size(&open, open.pairs)?;
    let hidden = Hidden {
        affinities: Affinities::equal(&open),
        choosiness: vec![1.0; open.strengths.len()],
    };
    open.complete(threshold::search(&open, &hidden, open.pairs))
        .map(|(links, _)| links)
}
