//! Sharing the samples of a call among several machines.
//!
//! Each worker runs the same call up to the samples that it was assigned, measures those, and stops. The caller tallies
//! the blocks in order, so that its result is the same to the last bit as if it had worked alone.

use std::cell::RefCell;
use std::ops::Range;
use std::sync::{Arc, OnceLock};

use super::residual::WorstResidual;
use crate::network::Values;
use crate::{Error, Link};

thread_local! {
    static RELAY: RefCell<Option<Relay>> = const { RefCell::new(None) };
}

type Fetch = dyn Fn(&Request) -> Result<Vec<f64>, Error> + Send + Sync;

/// The part that a call plays.
#[derive(Clone)]
pub enum Relay {
    /// It gets each block from this function, and draws nothing.
    Gather(Arc<Fetch>),
    /// It makes one block, and then ends with [`Error::Cancelled`].
    Serve(Arc<Assignment>),
}

impl Relay {
    /// Call this on each thread of the pool that does the work.
    pub fn bind_this_thread(&self) {
        RELAY.set(Some(self.clone()));
    }

    pub(super) fn of_this_thread() -> Option<Self> {
        RELAY.with_borrow(Clone::clone)
    }
}

/// Asks for a block of any length that starts with the sample `first`.
#[derive(Clone)]
pub struct Request {
    /// Which of the call's series of samples is meant.
    pub name: String,
    pub first: u64,
    /// The length of the whole series.
    pub samples: u64,
    /// About how much each sample adds to a block.
    pub numbers_per_sample: f64,
}

pub struct Assignment {
    /// As in the request.
    pub name: String,
    pub samples: Range<u64>,
    /// The worst residual, and then for each sample: its cells, its number of links, and each link's source, target and weight.
    pub block: OnceLock<Vec<f64>>,
}

pub(super) struct Sample<const TABLES: usize> {
    /// Empty unless there is a witness.
    pub links: Vec<Link>,
    pub tables: [Values; TABLES],
}

impl Assignment {
    pub(super) fn hand_in<const TABLES: usize>(
        &self,
        samples: &[Sample<TABLES>],
        worst: &WorstResidual,
    ) {
        let mut block = vec![worst.get()];
        for sample in samples {
            for table in &sample.tables {
                block.extend(table.cells());
            }
            block.push(sample.links.len() as f64);
            for link in &sample.links {
                block.extend([link.source as f64, link.target as f64, link.weight]);
            }
        }
        self.block.get_or_init(|| block);
    }
}

/// `empty` gives the tables' shapes.
pub(super) fn unpack<const TABLES: usize>(
    mut block: &[f64],
    empty: &[Values; TABLES],
    worst: &WorstResidual,
) -> Result<Vec<Sample<TABLES>>, Error> {
    worst.include(take(&mut block, 1)?[0]);
    let mut samples = Vec::new();
    while !block.is_empty() || samples.is_empty() {
        let mut tables = empty.clone();
        for table in &mut tables {
            *table = Values::new(
                table.names(),
                take(&mut block, table.cells().len())?.to_vec(),
            );
        }
        let count = take(&mut block, 1)?[0] as usize;
        let mut links = Vec::new();
        for &[source, target, weight] in take(&mut block, count.saturating_mul(3))?.as_chunks().0 {
            links.push(Link {
                source: source as usize,
                target: target as usize,
                weight,
            });
        }
        samples.push(Sample { links, tables });
    }
    Ok(samples)
}

fn take<'a>(block: &mut &'a [f64], count: usize) -> Result<&'a [f64], Error> {
    block.split_off(..count).ok_or_else(|| {
        Error::invalid("a worker's block is cut short; run the same version on every machine")
    })
}
