//! Some samples, with their links gathered by source. A tally that goes through them so finds its pairs in the cache.

use crate::network::Link;
use crate::numeric::{Partner, Rows};

pub(super) struct Batch<'a> {
    pub samples: &'a [&'a [Link]],
    /// Each source's targets and weights, sample after sample.
    pub by_source: Rows<Partner>,
}

impl<'a> Batch<'a> {
    pub fn new(nodes: usize, samples: &'a [&'a [Link]]) -> Self {
        let links = samples.iter().copied().flatten();
        let entries = links.map(|link| (link.source, Partner::new(link.target, link.weight)));
        Self {
            samples,
            by_source: Rows::new(nodes, entries),
        }
    }
}
