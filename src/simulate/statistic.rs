//! What is measured on each sample.

use super::summarised::Summarised;
use crate::feedback::Error;
use crate::network::{Link, Sites, Values, observe};

/// It has this many tables.
pub(crate) trait Statistic<const TABLES: usize>: Sync {
    /// Its tables, with their columns and rows, and no values.
    fn tables(&self) -> [Values; TABLES];

    /// The same tables, for the network that is the sample of this number.
    fn measure(&self, sample: u64, links: &[Link]) -> Result<[Values; TABLES], Error>;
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

    fn measure(&self, _: u64, links: &[Link]) -> Result<[Values; 1], Error> {
        Ok([observe(self.0, links)])
    }
}

/// For going through the samples without measuring them.
pub(crate) struct Nothing;

impl Statistic<0> for Nothing {
    fn tables(&self) -> [Values; 0] {
        []
    }

    fn measure(&self, _: u64, _: &[Link]) -> Result<[Values; 0], Error> {
        Ok([])
    }
}

/// Several statistics with the same columns, on the same samples. Each table has the rows of one after another.
pub(crate) struct Stacked<'a, S>(pub &'a [S]);

impl<S> Stacked<'_, S> {
    /// Each statistic's own tables.
    pub fn unstack<const TABLES: usize>(
        &self,
        stacked: &[Summarised; TABLES],
    ) -> Vec<[Summarised; TABLES]>
    where
        S: Statistic<TABLES>,
    {
        let mut taken = [0; TABLES];
        let mut parts = Vec::new();
        for statistic in self.0 {
            let own = statistic.tables();
            parts.push(std::array::from_fn(|table| {
                let first = taken[table];
                taken[table] += own[table].rows();
                stacked[table].part(first..taken[table])
            }));
        }
        parts
    }
}

fn stack<const TABLES: usize>(parts: &[[Values; TABLES]]) -> [Values; TABLES] {
    std::array::from_fn(|table| {
        let cells: Vec<&[f64]> = parts.iter().map(|part| part[table].cells()).collect();
        Values::new(parts[0][table].names(), cells.concat())
    })
}

impl<const TABLES: usize, S: Statistic<TABLES>> Statistic<TABLES> for Stacked<'_, S> {
    fn tables(&self) -> [Values; TABLES] {
        stack(&self.0.iter().map(S::tables).collect::<Vec<_>>())
    }

    fn measure(&self, sample: u64, links: &[Link]) -> Result<[Values; TABLES], Error> {
        let mut parts = Vec::with_capacity(self.0.len());
        for statistic in self.0 {
            parts.push(statistic.measure(sample, links)?);
        }
        Ok(stack(&parts))
    }
}
