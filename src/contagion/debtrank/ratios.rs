//! Bounding all the steps to come by the last two.
//!
//! If every bank's step has shrunk by a ratio between r and R < 1, so will all later ones, as long as no bank fails or
//! recovers. The steps to come then sum to between r/(1 − r) and R/(1 − R) times the last.

use crate::contagion::lanes::{LANES, Lanes};
use crate::numeric::{least, most};

/// The most by which a loss share may be off.
const ACCURACY: f64 = 1e-11;
/// A step below this share of a bank's loss is lost to rounding.
const NEGLIGIBLE: f64 = 1e-17;
/// Bounds cost about as much as a sweep, so they are taken this seldom.
pub(super) const SWEEPS_PER_BOUND: usize = 3;

/// One number for each scenario of a block.
pub(super) type PerLane = [f64; LANES];

/// In which the loss shares move.
#[derive(Clone, Copy, PartialEq)]
pub(super) enum Way {
    Up,
    Down,
}

pub(super) struct Ratios {
    /// r
    pub fastest: PerLane,
    /// R
    pub slowest: PerLane,
    /// That of the sums of the steps.
    pub overall: PerLane,
    largest_step: PerLane,
    /// Positive if any step is not negligible.
    still_counts: PerLane,
}

pub(super) struct Endings {
    /// How many times a scenario's last step is added, to end it.
    tails: PerLane,
    /// 1 or 0.
    pub goes_on: PerLane,
    /// Whether it goes on because a bank may yet fail or recover.
    pub is_blocked: [bool; LANES],
}

/// The sum of all powers of a ratio, from the first on.
pub(super) fn tail(ratio: f64) -> f64 {
    if ratio < 1.0 {
        ratio / (1.0 - ratio)
    } else {
        f64::INFINITY
    }
}

impl Ratios {
    #[inline(always)]
    pub fn of(shares: &[Lanes], steps: &[Lanes], earlier_steps: &[Lanes]) -> Self {
        let mut fastest = [f64::INFINITY; LANES];
        let mut slowest = [0.0; LANES];
        let mut largest_step = [0.0; LANES];
        let mut still_counts = [0.0; LANES];
        let mut sums = [0.0; LANES];
        let mut earlier_sums = [0.0; LANES];
        for ((shares, steps), earlier) in shares.iter().zip(steps).zip(earlier_steps) {
            // A bank that has not moved gives NaN, which `least` and `most` pass over.
            for lane in 0..LANES {
                let ratio = steps[lane] / earlier[lane];
                fastest[lane] = least(fastest[lane], ratio);
                slowest[lane] = most(slowest[lane], ratio);
                largest_step[lane] = most(largest_step[lane], steps[lane]);
                // On the way down, rounding can leave a share just below 0.
                let negligible = NEGLIGIBLE * shares[lane].abs();
                still_counts[lane] = most(still_counts[lane], steps[lane] - negligible);
                sums[lane] += steps[lane];
                earlier_sums[lane] += earlier[lane];
            }
        }
        Self {
            fastest,
            slowest,
            overall: std::array::from_fn(|lane| sums[lane] / earlier_sums[lane]),
            largest_step,
            still_counts,
        }
    }

    /// A scenario ends where its two bounds are close enough, with their mean. `share_of_headroom` is the largest share that the
    /// last step took of any bank's way to failing or recovering.
    pub fn endings(&self, share_of_headroom: &PerLane, way: Way) -> Endings {
        let mut endings = Endings {
            tails: [0.0; LANES],
            goes_on: [0.0; LANES],
            is_blocked: [false; LANES],
        };
        for lane in (0..LANES).filter(|&lane| self.still_counts[lane] > 0.0) {
            let longest = tail(self.slowest[lane]);
            let is_clear = longest * share_of_headroom[lane] <= 1.0;
            let shortest = if is_clear {
                tail(self.fastest[lane])
            } else {
                0.0
            };
            // A failure can only shorten the steps to come, but a recovery lengthens them.
            let is_bounded = is_clear || way == Way::Up;
            if is_bounded && self.largest_step[lane] * (longest - shortest) <= ACCURACY {
                let mean = (longest + shortest) / 2.0;
                endings.tails[lane] = if way == Way::Up { mean } else { -mean };
            } else {
                endings.goes_on[lane] = 1.0;
                endings.is_blocked[lane] = !is_clear;
            }
        }
        endings
    }
}

/// Ends those scenarios.
#[inline(always)]
pub(super) fn add_tails(shares: &mut [Lanes], steps: &mut [Lanes], endings: &Endings) {
    for (shares, steps) in shares.iter_mut().zip(steps) {
        for lane in 0..LANES {
            shares[lane] += endings.tails[lane] * steps[lane];
            steps[lane] *= endings.goes_on[lane];
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_scenario_at_rest_ends_even_if_rounding_has_left_a_share_below_zero() {
        let shares = [Lanes::all(1.0), Lanes::all(-1e-17)];
        let at_rest = [Lanes::default(); 2];
        let endings = Ratios::of(&shares, &at_rest, &at_rest).endings(&[0.0; LANES], Way::Down);
        assert_eq!(endings.goes_on, [0.0; LANES]);
    }
}
