//! The little that has to be kept of one cell's samples.

use super::uncertainty::{Centre, Uncertainty, rank};
use crate::feedback::Error;

/// How a cell's tally is laid out in a slice: the count, the sum, the smallest values, and the negatives of the
/// largest. Slices of one buffer keep millions of tallies to one allocation.
#[derive(Clone, Copy)]
pub(super) struct Tally {
    centre: Centre,
    level: Option<f64>,
    smallest: usize,
    largest: usize,
}

const COUNT: usize = 0;
const SUM: usize = 1;
const TAILS: usize = 2;

/// Over the samples in which the cell has a value. Each is NaN if those are too few.
pub(super) struct Outcome {
    pub centre: f64,
    pub low: f64,
    pub high: f64,
}

impl Tally {
    pub fn new(centre: Centre, level: Option<f64>, samples: u64) -> Self {
        let tail = level.map_or(0, |level| rank(level, samples));
        let smallest = if centre == Centre::Median {
            samples as usize / 2 + 1
        } else {
            tail
        };
        Self {
            centre,
            level,
            smallest,
            largest: tail,
        }
    }

    /// How many values it keeps.
    pub fn kept(self) -> usize {
        self.smallest + self.largest
    }

    /// The length of one cell's slice.
    pub fn width(self) -> usize {
        TAILS + self.kept()
    }

    pub fn start(self) -> Vec<f64> {
        [vec![0.0; TAILS], vec![f64::INFINITY; self.kept()]].concat()
    }

    #[inline]
    pub fn add(self, state: &mut [f64], value: f64) {
        if value.is_nan() {
            return;
        }
        state[COUNT] += 1.0;
        state[SUM] += value;
        let (smallest, largest) = state[TAILS..].split_at_mut(self.smallest);
        keep_if_small(smallest, value);
        keep_if_small(largest, -value);
    }

    pub fn finish(self, state: &mut [f64]) -> Outcome {
        let count = state[COUNT] as usize;
        let mean = state[SUM] / state[COUNT];
        let (smallest, largest) = state[TAILS..].split_at_mut(self.smallest);
        smallest.sort_unstable_by(f64::total_cmp);
        largest.sort_unstable_by(f64::total_cmp);
        let centre = match self.centre {
            Centre::Median if count > 0 => (smallest[(count - 1) / 2] + smallest[count / 2]) / 2.0,
            _ => mean,
        };
        match self.level.map_or(0, |level| rank(level, count as u64)) {
            0 => Outcome {
                centre,
                low: f64::NAN,
                high: f64::NAN,
            },
            // Rounding in the sum must not move a mean beyond all the values.
            rank => Outcome {
                centre: centre.max(smallest[0]).min(-largest[0]),
                low: smallest[rank - 1],
                high: -largest[rank - 1],
            },
        }
    }
}

/// Keeps `heap` the smallest values seen, as a binary heap with the largest of them first.
fn keep_if_small(heap: &mut [f64], value: f64) {
    if heap.first().is_none_or(|&largest| value >= largest) {
        return;
    }
    let mut place = 0;
    loop {
        let left = 2 * place + 1;
        let right = 2 * place + 2;
        let larger = if right < heap.len() && heap[right] > heap[left] {
            right
        } else {
            left
        };
        if larger >= heap.len() || heap[larger] <= value {
            heap[place] = value;
            return;
        }
        heap[place] = heap[larger];
        place = larger;
    }
}

/// The median of the values that are not NaN, or NaN if there are none.
pub(crate) fn median(values: impl IntoIterator<Item = f64>) -> f64 {
    let mut values: Vec<f64> = values.into_iter().filter(|value| !value.is_nan()).collect();
    values.sort_unstable_by(f64::total_cmp);
    match values.len() {
        0 => f64::NAN,
        count => (values[(count - 1) / 2] + values[count / 2]) / 2.0,
    }
}

/// The mean, the low and the high end of each of `cells` values, which were measured on one sample after another. With no
/// values, it only checks what is asked for.
#[doc(hidden)]
pub fn summarise(
    values: &[f64],
    cells: usize,
    uncertainty: &Uncertainty,
) -> Result<Vec<[f64; 3]>, Error> {
    uncertainty.check()?;
    let tally = Tally::new(Centre::Mean, uncertainty.intervals, uncertainty.samples);
    let mut outcomes = Vec::with_capacity(cells);
    for cell in 0..cells {
        let mut state = tally.start();
        for &value in values.iter().skip(cell).step_by(cells) {
            tally.add(&mut state, value);
        }
        let Outcome { centre, low, high } = tally.finish(&mut state);
        outcomes.push([centre, low, high]);
    }
    Ok(outcomes)
}
