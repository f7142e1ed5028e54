//! What is measured on each sample.

use crate::network::{Sites, Values, observe};
use crate::{Error, Link};

/// It has this many tables.
pub(crate) trait Statistic<const TABLES: usize>: Sync {
    /// Its tables, with their columns and rows, and no values.
    fn tables(&self) -> [Values; TABLES];

    /// The same tables, for one network.
    fn measure(&self, links: &[Link]) -> Result<[Values; TABLES], Error>;
}

/// Every node's properties.
pub(crate) struct NodeProperties(pub Sites);

impl Statistic<1> for NodeProperties {
    fn tables(&self) -> [Values; 1] {
        let Self(sites) = self;
        [Values::empty(
            sites.direction().property_names(),
            sites.nodes(),
        )]
    }

    fn measure(&self, links: &[Link]) -> Result<[Values; 1], Error> {
        Ok([observe(self.0, links)])
    }
}

/// For going through the samples without measuring them.
pub(crate) struct Nothing;

impl Statistic<0> for Nothing {
    fn tables(&self) -> [Values; 0] {
        []
    }

    fn measure(&self, _: &[Link]) -> Result<[Values; 0], Error> {
        Ok([])
    }
}
