//! Drawing samples in batches, measuring them on all threads, and tallying them in order.

use std::ops::Range;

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
        let mut columns = Vec::new();
        for name in names {
            columns.push((format!("{name}_low"), self.low.column(name)));
            columns.push((format!("{name}_high"), self.high.column(name)));
        }
        columns
    }
}

/// One of a statistic's tables, over all samples.
#[derive(Debug, Clone, Default)]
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
        let mut estimate = Estimate {
            value: self.centre.at(column, row),
            low: f64::NAN,
            high: f64::NAN,
        };
        if let Some(bounds) = &self.bounds {
            estimate.low = bounds.low.at(column, row);
            estimate.high = bounds.high.at(column, row);
        }
        estimate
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

struct Sample<const TABLES: usize> {
    /// Empty unless there is a witness.
    links: Vec<Link>,
    tables: [Values; TABLES],
}

/// One table's tallies, cell after cell.
struct Tallied {
    names: Vec<&'static str>,
    tally: Tally,
    states: Vec<f64>,
}

impl Tallied {
    fn new(table: &Values, tally: Tally) -> Self {
        Self {
            names: table.names().to_vec(),
            tally,
            states: tally.start().repeat(table.cells().len()),
        }
    }

    fn add(&mut self, samples: &[&Values]) {
        let states = self.states.par_chunks_mut(self.tally.width());
        states.enumerate().for_each(|(cell, state)| {
            for sample in samples {
                self.tally.add(state, sample.cells()[cell]);
            }
        });
    }

    fn finish(mut self, with_bounds: bool) -> Summarised {
        let states = self.states.par_chunks_mut(self.tally.width());
        let outcomes: Vec<Outcome> = states.map(|state| self.tally.finish(state)).collect();
        let values = |part: fn(&Outcome) -> f64| {
            Values::new(self.names.clone(), outcomes.iter().map(part).collect())
        };
        Summarised {
            centre: values(|cell| cell.centre),
            bounds: with_bounds.then(|| Bounds {
                low: values(|cell| cell.low),
                high: values(|cell| cell.high),
            }),
        }
    }
}

impl Simulation<'_> {
    pub fn run<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        mut witness: Option<Witness>,
    ) -> Result<[Summarised; TABLES], Error> {
        let Uncertainty {
            intervals, samples, ..
        } = *self.uncertainty;
        let tables = statistic.tables();
        let tally = Tally::new(self.centre, intervals, samples);
        let cells: usize = tables.iter().map(|table| table.cells().len()).sum();
        self.check_size(cells, tally)?;

        let mut tallied = tables.map(|table| Tallied::new(&table, tally));
        let progress = Progress::new("sampling", samples);
        let fewest = rayon::current_num_threads().min(4) as u64;
        let at_once = ((BATCH_SIZE / (self.expected_links + cells as f64)) as u64).max(fewest);
        for first in (0..samples).step_by(at_once as usize) {
            let batch = self.batch(
                first..samples.min(first + at_once),
                statistic,
                witness.is_some(),
                &progress,
            )?;
            for (table, tallied) in tallied.iter_mut().enumerate() {
                let measured: Vec<&Values> =
                    batch.iter().map(|sample| &sample.tables[table]).collect();
                tallied.add(&measured);
            }
            if let Some(witness) = &mut witness {
                for sample in &batch {
                    witness(&sample.links);
                }
            }
        }
        Ok(tallied.map(|tallied| tallied.finish(intervals.is_some())))
    }

    fn batch<const TABLES: usize>(
        &self,
        numbers: Range<u64>,
        statistic: &dyn Statistic<TABLES>,
        keeps_links: bool,
        progress: &Progress,
    ) -> Result<Vec<Sample<TABLES>>, Error> {
        let outcomes = numbers.into_par_iter().map(|number| {
            let links = (self.draw)(number)?;
            let tables = statistic.measure(&links)?;
            progress.advance(1);
            Ok(Sample {
                links: if keeps_links { links } else { Vec::new() },
                tables,
            })
        });
        // Every outcome is collected, so that an error is that of the first sample to fail, whatever the threads.
        outcomes.collect::<Vec<_>>().into_iter().collect()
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
            let what = format!("keeping {kept} values for the intervals");
            let cure = "draw fewer samples".into();
            return Err(Error::TooLarge {
                what,
                limit: MOST_KEPT_VALUES,
                cure,
            });
        }
        Ok(())
    }
}
