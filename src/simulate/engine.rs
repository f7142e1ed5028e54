//! Drawing samples in batches, measuring them on all threads, and tallying them in order.

use rayon::prelude::*;

use super::statistic::Statistic;
use super::tally::{Centre, Outcome, Tally};
use super::uncertainty::Uncertainty;
use crate::network::{Strided, Values};
use crate::progress::Progress;
use crate::{Error, Link};

/// Each sample is held whole while it is measured.
const MOST_LINKS: f64 = 5e7;
const MOST_KEPT_VALUES: u64 = 500_000_000;
/// A batch holds about this many links and values.
const BATCH_SIZE: f64 = 1e6;

#[derive(Debug, Clone)]
pub(crate) struct Bounds {
    pub low: Values,
    pub high: Values,
}

impl Bounds {
    /// `<name>_low` and `<name>_high` for each of these columns.
    pub fn columns(&self, names: &[&str]) -> Vec<(String, Strided<'_>)> {
        let ends = |name: &&str| {
            [
                (format!("{name}_low"), self.low.column(name)),
                (format!("{name}_high"), self.high.column(name)),
            ]
        };
        names.iter().flat_map(ends).collect()
    }
}

/// One of a statistic's tables, over all samples.
#[derive(Debug, Clone)]
pub(crate) struct Summarised {
    pub centre: Values,
    pub bounds: Option<Bounds>,
}

/// One cell of that. Without an interval, its bounds are NaN.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Estimate {
    pub value: f64,
    pub low: f64,
    pub high: f64,
}

impl Summarised {
    pub fn at(&self, column: &str, row: usize) -> Estimate {
        let (value, bounds) = (self.centre.at(column, row), self.bounds.as_ref());
        let (low, high) = bounds.map_or((f64::NAN, f64::NAN), |bounds| {
            (bounds.low.at(column, row), bounds.high.at(column, row))
        });
        Estimate { value, low, high }
    }
}

/// Sees each sample, in order.
pub(crate) type Witness<'a> = &'a mut dyn FnMut(&[Link]);

pub(crate) struct Simulation<'a> {
    /// The sample with this number.
    pub draw: &'a (dyn Fn(u64) -> Result<Vec<Link>, Error> + Sync),
    pub expected_links: f64,
    pub uncertainty: &'a Uncertainty,
    pub centre: Centre,
}

impl Simulation<'_> {
    pub fn run(
        &self,
        statistic: &dyn Statistic,
        mut also: Option<Witness>,
    ) -> Result<Vec<Summarised>, Error> {
        let Uncertainty {
            intervals, samples, ..
        } = *self.uncertainty;
        let (tables, tally) = (
            statistic.tables(),
            Tally::new(self.centre, intervals, samples),
        );
        let cells: usize = tables.iter().map(|table| table.cells().len()).sum();
        self.check_size(cells, tally)?;

        let width = tally.start().len();
        let mut states: Vec<Vec<f64>> = tables
            .iter()
            .map(|table| tally.start().repeat(table.cells().len()))
            .collect();
        let progress = Progress::new("sampling", samples);
        let fewest = rayon::current_num_threads().min(4) as u64;
        let keeps_links = also.is_some();
        let at_once = ((BATCH_SIZE / (self.expected_links + cells as f64)) as u64).max(fewest);
        let measure = |index: u64| {
            let links = (self.draw)(index)?;
            let measured = statistic.measure(&links)?;
            progress.advance(1);
            Ok((if keeps_links { links } else { Vec::new() }, measured))
        };
        for first in (0..samples).step_by(at_once as usize) {
            // Every outcome is collected, so that an error is that of the first sample to fail, whatever the threads.
            let outcomes: Vec<Result<_, Error>> = (first..samples.min(first + at_once))
                .into_par_iter()
                .map(measure)
                .collect();
            let batch = outcomes.into_iter().collect::<Result<Vec<_>, _>>()?;
            for (table, states) in states.iter_mut().enumerate() {
                states
                    .par_chunks_mut(width)
                    .enumerate()
                    .for_each(|(cell, state)| {
                        for (_, measured) in &batch {
                            tally.add(state, measured[table].cells()[cell]);
                        }
                    });
            }
            if let Some(also) = &mut also {
                batch.iter().for_each(|(links, _)| also(links));
            }
        }

        let summarise = |(table, states): (&Values, &mut Vec<f64>)| {
            let outcomes: Vec<Outcome> = states
                .par_chunks_mut(width)
                .map(|state| tally.finish(state))
                .collect();
            let values = |of: fn(&Outcome) -> f64| {
                Values::new(table.names(), outcomes.iter().map(of).collect())
            };
            let bounds = intervals.map(|_| Bounds {
                low: values(|cell| cell.low),
                high: values(|cell| cell.high),
            });
            Summarised {
                centre: values(|cell| cell.centre),
                bounds,
            }
        };
        Ok(tables.iter().zip(&mut states).map(summarise).collect())
    }

    fn check_size(&self, cells: usize, tally: Tally) -> Result<(), Error> {
        if self.expected_links > MOST_LINKS {
            let what = format!("a sample with {:.0} links", self.expected_links);
            return Err(Error::TooLarge {
                what,
                limit: MOST_LINKS as u64,
                cure: "choose a sparser model".into(),
            });
        }
        let kept = (cells as u64).saturating_mul(tally.kept() as u64);
        if kept > MOST_KEPT_VALUES {
            let (what, cure) = (
                format!("keeping {kept} values for the intervals"),
                "draw fewer samples".into(),
            );
            return Err(Error::TooLarge {
                what,
                limit: MOST_KEPT_VALUES,
                cure,
            });
        }
        Ok(())
    }
}
