//! Drawing samples in batches, measuring them on all threads, and tallying them in order.

use std::ops::Range;

use rayon::prelude::*;

use super::residual::WorstResidual;
use super::statistic::Statistic;
use super::summarised::{Bounds, Summarised};
use super::tally::{Outcome, Tally};
use super::uncertainty::{Centre, Uncertainty};
use super::workers::{self, Assignment, BlockRequest, Role, Sample};
use crate::feedback::{Error, Progress};
use crate::network::{Link, Values};

const MOST_LINKS: u64 = 50_000_000;
const MOST_KEPT_VALUES: u64 = 500_000_000;
/// A batch holds about this many links and values.
const BATCH_SIZE: f64 = 3e6;

/// Sees the links and the tables of each batch of samples, in order.
pub(crate) type Observer<'a> = &'a mut dyn FnMut(&[&[Link]], &[&[Values]]);

/// Whatever gives networks by their numbers.
pub(crate) trait Sampled {
    fn simulate<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        centre: Centre,
        uncertainty: &Uncertainty,
        observer: Option<Observer>,
    ) -> Result<[Summarised; TABLES], Error>;
}

pub(crate) struct Simulation<'a> {
    /// Tells its samples from any others that the same call draws.
    pub name: String,
    /// The sample with this number.
    pub draw: &'a (dyn Fn(u64) -> Result<Vec<Link>, Error> + Sync),
    pub expected_links: f64,
    /// It also takes in the samples that are drawn on other machines.
    pub worst_residual: &'a WorstResidual,
    pub uncertainty: &'a Uncertainty,
    pub centre: Centre,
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

/// Refuses a network that is too large to hold whole. `network` is what comes before its number of links.
pub(crate) fn check_links_held(network: &str, links: f64) -> Result<(), Error> {
    if links > MOST_LINKS as f64 {
        let what = format!("{network} {links:.0} links");
        return Err(Error::too_large(what, MOST_LINKS, "choose a sparser model"));
    }
    Ok(())
}

fn unmeasured(table: Values, intervals: Option<f64>) -> Summarised {
    Summarised {
        bounds: intervals.map(|_| Bounds {
            low: table.clone(),
            high: table.clone(),
        }),
        centre: table,
    }
}

impl Simulation<'_> {
    pub fn run<const TABLES: usize>(
        &self,
        statistic: &dyn Statistic<TABLES>,
        mut observer: Option<Observer>,
    ) -> Result<[Summarised; TABLES], Error> {
        let Uncertainty {
            intervals, samples, ..
        } = *self.uncertainty;
        let tables = statistic.tables();
        let tally = Tally::new(self.centre, intervals, samples);
        let cells: usize = tables.iter().map(|table| table.cells().len()).sum();
        self.check_size(cells, tally)?;

        let mut tallied = tables.each_ref().map(|table| Tallied::new(table, tally));
        let keeps_links = observer.is_some();
        let mut request = BlockRequest {
            name: format!("{}, {cells} cells, {keeps_links}", self.name),
            first: 0,
            samples,
            numbers_per_sample: cells as f64
                + if keeps_links {
                    3.0 * self.expected_links
                } else {
                    0.0
                },
        };
        let progress = Progress::new("sampling", samples);
        let fewest = rayon::current_num_threads().min(4) as u64;
        // Links that are not kept are held only while they are measured. Longer batches leave fewer threads waiting.
        let share_held = if keeps_links { 1.0 } else { 0.1 };
        let held = share_held * self.expected_links + cells as f64;
        let at_once = ((BATCH_SIZE / held) as u64).max(1).next_multiple_of(fewest);
        while request.first < samples {
            let batch = match Role::of_this_thread() {
                None => {
                    let numbers = request.first..samples.min(request.first + at_once);
                    self.batch(numbers, statistic, keeps_links, &progress)?
                }
                Some(Role::Coordinator(fetch)) => {
                    let batch = workers::unpack(&fetch(&request)?, &tables, self.worst_residual)?;
                    progress.advance(batch.len() as u64);
                    batch
                }
                Some(Role::Worker(assignment)) if assignment.name == request.name => {
                    let numbers = assignment.samples.clone();
                    let batch = self.batch(numbers, statistic, keeps_links, &progress)?;
                    Assignment::hand_in(&batch, self.worst_residual)
                }
                // These samples are another worker's, and this one's do not depend on them.
                Some(Role::Worker(_)) => {
                    return Ok(tables.map(|table| unmeasured(table, intervals)));
                }
            };
            request.first += batch.len() as u64;
            for (table, tallied) in tallied.iter_mut().enumerate() {
                let measured: Vec<&Values> =
                    batch.iter().map(|sample| &sample.tables[table]).collect();
                tallied.add(&measured);
            }
            if let Some(observer) = &mut observer {
                let links: Vec<&[Link]> = batch.iter().map(|sample| &sample.links[..]).collect();
                let tables: Vec<&[Values]> =
                    batch.iter().map(|sample| &sample.tables[..]).collect();
                observer(&links, &tables);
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
            let tables = statistic.measure(number, &links)?;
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
        check_links_held("a sample with", self.expected_links)?;
        let kept = (cells as u64).saturating_mul(tally.kept() as u64);
        if kept > MOST_KEPT_VALUES {
            let what = format!("keeping {kept} values for the intervals");
            return Err(Error::too_large(
                what,
                MOST_KEPT_VALUES,
                "draw fewer samples",
            ));
        }
        Ok(())
    }
}
