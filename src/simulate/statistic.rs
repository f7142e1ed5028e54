//! What is measured on each sample.

use crate::network::{Direction, Values, observe};
use crate::{Error, Link};

pub(crate) trait Statistic: Sync {
    /// Its tables, with their columns and rows, and no values.
    fn tables(&self) -> Vec<Values>;

    /// The same tables, for one network.
    fn measure(&self, links: &[Link]) -> Result<Vec<Values>, Error>;
}

/// Every node's properties, in one table.
pub(crate) struct NodeProperties {
    pub nodes: usize,
    pub direction: Direction,
}

impl Statistic for NodeProperties {
    fn tables(&self) -> Vec<Values> {
        vec![Values::empty(self.direction.property_names(), self.nodes)]
    }

    fn measure(&self, links: &[Link]) -> Result<Vec<Values>, Error> {
        Ok(vec![observe(self.direction, self.nodes, links)])
    }
}

/// For going through the samples without measuring them.
pub(crate) struct Nothing;

impl Statistic for Nothing {
    fn tables(&self) -> Vec<Values> {
        Vec::new()
    }

    fn measure(&self, _: &[Link]) -> Result<Vec<Values>, Error> {
        Ok(Vec::new())
    }
}
