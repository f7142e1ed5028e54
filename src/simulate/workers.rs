//! Sharing the samples of a call among several machines.
//!
//! Each worker runs the same call up to the samples that it was assigned, measures those, and stops. The coordinator tallies
//! the blocks in order, so that its result is the same to the last bit as if it had worked alone.

use std::cell::RefCell;
use std::ops::Range;
use std::panic::{AssertUnwindSafe, catch_unwind, resume_unwind};
use std::sync::Arc;

use super::residual::WorstResidual;
use crate::feedback::Error;
use crate::network::{Link, Values};

thread_local! {
    static ROLE: RefCell<Option<Role>> = const { RefCell::new(None) };
}

type Fetch = dyn Fn(&BlockRequest) -> Result<Vec<f64>, Error> + Send + Sync;

/// The part that a call plays.
#[derive(Clone)]
pub enum Role {
    /// It gets each block from this function, and draws nothing.
    Coordinator(Arc<Fetch>),
    /// It makes one block, under [`Assignment::serve`].
    Worker(Arc<Assignment>),
}

impl Role {
    /// Call this on each thread of the pool that does the work.
    pub fn bind_this_thread(&self) {
        ROLE.set(Some(self.clone()));
    }

    pub(crate) fn is_worker() -> bool {
        matches!(Self::of_this_thread(), Some(Self::Worker(_)))
    }

    pub(super) fn of_this_thread() -> Option<Self> {
        ROLE.with_borrow(Clone::clone)
    }
}

/// Asks for a block of any length that starts with the sample `first`.
#[derive(Clone)]
pub struct BlockRequest {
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
}

/// The worst residual, and then for each sample: its cells, its number of links, and each link's source, target and
/// weight. A worker unwinds with it, since the rest of its call has nothing to work on.
struct Block(Vec<f64>);

pub(super) struct Sample<const TABLES: usize> {
    /// Empty unless there is an observer.
    pub links: Vec<Link>,
    pub tables: [Values; TABLES],
}

impl Assignment {
    /// Runs a call as far as the assigned samples, and gives their block. If it ends before them, that is the error.
    pub fn serve<T>(call: impl FnOnce() -> T) -> Result<Vec<f64>, T> {
        match catch_unwind(AssertUnwindSafe(call)).map_err(|payload| payload.downcast::<Block>()) {
            Ok(ending) => Err(ending),
            Err(Ok(block)) => Ok(block.0),
            Err(Err(other)) => resume_unwind(other),
        }
    }

    pub(super) fn hand_in<const TABLES: usize>(
        samples: &[Sample<TABLES>],
        worst: &WorstResidual,
    ) -> ! {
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
        resume_unwind(Box::new(Block(block)))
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
