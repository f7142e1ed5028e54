//! A histogram of all pairs' log-odds, which gives the expected number of links without visiting the pairs.
//!
//! Where a pair's log-odds are a sum of one term per end, their histogram is a convolution of the two sides'.

/// A shift this far past the histogram links every pair, or none.
const CERTAIN: f64 = 40.0;

pub(in crate::ensemble) struct LogOdds {
    lowest: f64,
    /// The width of a bin. Each deposit overstates a small chance by a twelfth of its square.
    step: f64,
    /// The number of pairs in each bin.
    bins: Vec<f64>,
}

impl LogOdds {
    /// A value beyond the two ends counts as the nearer one.
    pub fn new([lowest, highest]: [f64; 2], step: f64) -> Self {
        Self {
            lowest,
            step,
            bins: vec![0.0; ((highest - lowest) / step) as usize + 2],
        }
    }

    /// The lowest and the highest of some terms; or 0, if there are none.
    pub fn range_of(terms: impl Iterator<Item = f64> + Clone) -> [f64; 2] {
        [f64::min, f64::max].map(|pick| terms.clone().reduce(pick).unwrap_or(0.0))
    }

    /// Shares `count` between the two bins around a value. A negative one takes pairs off.
    #[inline]
    pub fn add(&mut self, log_odds: f64, count: f64) {
        let last = self.bins.len() - 2;
        let place = ((log_odds - self.lowest) / self.step).max(0.0);
        let bin = last.min(place as usize);
        let share_above = (place - bin as f64).min(1.0);
        self.bins[bin] += count * (1.0 - share_above);
        self.bins[bin + 1] += count * share_above;
    }

    /// Adds `count` for each sum of a term of one side, a term of the other, and an offset. Each offset has its own count.
    pub fn add_sums(
        &mut self,
        sides: [impl Iterator<Item = f64> + Clone; 2],
        offsets: &[(f64, f64)],
    ) {
        let [ones, others] = sides.map(|terms| {
            let mut side = Self::new(Self::range_of(terms.clone()), self.step);
            terms.for_each(|term| side.add(term, 1.0));
            side
        });
        let mut sums = vec![0.0; ones.bins.len() + others.bins.len()];
        for (bin, &count) in ones
            .bins
            .iter()
            .enumerate()
            .filter(|(_, count)| **count > 0.0)
        {
            for (sum, others) in sums[bin..].iter_mut().zip(&others.bins) {
                *sum += count * others;
            }
        }
        for &(offset, count) in offsets {
            let lowest = ones.lowest + others.lowest + offset;
            for (bin, pairs) in sums.iter().enumerate() {
                self.add(lowest + bin as f64 * self.step, count * pairs);
            }
        }
    }

    /// The expected number, once `shift` is added to all log-odds.
    pub fn links(&self, shift: f64) -> f64 {
        let mut links = 0.0;
        for (bin, count) in self
            .bins
            .iter()
            .enumerate()
            .filter(|(_, count)| **count != 0.0)
        {
            let log_odds = self.lowest + bin as f64 * self.step + shift;
            links += count / (1.0 + (-log_odds).exp());
        }
        links
    }

    /// The shift at which `links_at` reaches this many links, to 1e-4.
    pub fn shift_for(&self, links: f64, links_at: impl Fn(&Self, f64) -> f64) -> f64 {
        let highest = self.lowest + self.bins.len() as f64 * self.step;
        let [mut low, mut high] = [-highest - CERTAIN, CERTAIN - self.lowest];
        while high - low > 1e-4 {
            let middle = 0.5 * (low + high);
            if links_at(self, middle) < links {
                low = middle;
            } else {
                high = middle;
            }
        }
        high
    }
}
