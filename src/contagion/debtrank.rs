//! `debtrank`: a claim loses value in proportion to its borrower's loss share, again and again.
//!
//! Bardoscia, Battiston, Caccioli and Caldarelli, PLoS ONE 10, e0130406 (2015). The result is the least solution of
//! h = min(1, h⁰ + Λ·h). Near instability a small step does not mean a small error, so the iteration carries the steps
//! themselves, and stops only once all the steps to come can be bounded.

use super::lanes::{LANES, Lanes, MOST_SWEEPS, in_blocks, least, most, of_hits};
use super::scenarios::{Record, Scenarios};
use super::system::System;
use crate::Error;
use crate::progress::Progress;
use crate::vector::vectorised;

/// The most by which a loss share may be off.
const ACCURACY: f64 = 1e-11;
/// Bounds cost about as much as a sweep, so they are taken this seldom.
const SWEEPS_PER_BOUND: usize = 3;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    let per_claim = system.sheets.share_per_claim(recovery);
    in_blocks(scenarios, record, |scenarios| {
        vectorised(
            #[inline(always)]
            || {
                solve(
                    system,
                    &per_claim,
                    of_hits(system.banks(), scenarios, |hit| hit.share),
                )
            },
        )
    })
}

#[inline(always)]
fn solve(system: &System, per_claim: &[f64], mut shares: Vec<Lanes>) -> Option<Vec<Lanes>> {
    let mut steps = vec![Lanes::default(); shares.len()];
    let mut earlier_steps = steps.clone();
    let mut progress = None;
    for sweep in 0..MOST_SWEEPS {
        let takes_bounds = sweep % SWEEPS_PER_BOUND == SWEEPS_PER_BOUND - 1;
        if takes_bounds {
            earlier_steps.copy_from_slice(&steps);
        }
        // Each bank sees the steps that those before it have just taken, which halves the sweeps.
        for bank in 0..shares.len() {
            // Past instability, most banks soon have nothing left to lose in any of the scenarios.
            if shares[bank]
                .iter()
                .fold(true, |all, &share| all & (share >= 1.0))
            {
                steps[bank] = Lanes::default();
                continue;
            }
            let mut step = system
                .borrowers
                .times(bank, if sweep == 0 { &shares } else { &steps });
            for (step, share) in step.iter_mut().zip(shares[bank].iter_mut()) {
                *step = least(per_claim[bank] * *step, most(1.0 - *share, 0.0));
                *share += *step;
            }
            steps[bank] = step;
        }
        if takes_bounds && finish_lanes(&mut shares, &mut steps, &earlier_steps) {
            return Some(shares);
        }
        if sweep % 256 == 255 {
            progress
                .get_or_insert_with(|| Progress::new("spreading losses", 0))
                .advance(1);
        }
    }
    None
}

/// If every bank's step has shrunk by a ratio between r and R < 1, so will all later ones, as long as nobody fails.
/// The steps to come then sum to between r/(1 − r) and R/(1 − R) times the last. Where those two are close enough, this
/// adds their mean and ends the scenario. Returns whether all have ended.
#[inline(always)]
fn finish_lanes(shares: &mut [Lanes], steps: &mut [Lanes], earlier_steps: &[Lanes]) -> bool {
    let mut fastest = [f64::INFINITY; LANES];
    let mut slowest = [0.0; LANES];
    let mut largest = [0.0; LANES];
    let mut of_room = [0.0; LANES];
    let mut still_counts = [0.0; LANES];
    for ((shares, steps), earlier) in shares.iter().zip(&*steps).zip(earlier_steps) {
        // A bank that has not moved gives NaN, which `least` and `most` pass over.
        for lane in 0..LANES {
            let ratio = steps[lane] / earlier[lane];
            fastest[lane] = least(fastest[lane], ratio);
            slowest[lane] = most(slowest[lane], ratio);
            largest[lane] = most(largest[lane], steps[lane]);
            of_room[lane] = most(of_room[lane], steps[lane] / most(1.0 - shares[lane], 0.0));
            still_counts[lane] = most(still_counts[lane], steps[lane] - 1e-17 * shares[lane]);
        }
    }

    // Per scenario: how many times its last step is added, and 1 if it goes on.
    let mut tails = [0.0; LANES];
    let mut goes_on = [0.0; LANES];
    for lane in (0..LANES).filter(|&lane| still_counts[lane] > 0.0) {
        let tail = |ratio: f64| {
            if ratio < 1.0 {
                ratio / (1.0 - ratio)
            } else {
                f64::INFINITY
            }
        };
        let longest = tail(slowest[lane]);
        let shortest = if longest * of_room[lane] <= 1.0 {
            tail(fastest[lane])
        } else {
            0.0
        };
        if largest[lane] * (longest - shortest) <= ACCURACY {
            tails[lane] = (longest + shortest) / 2.0;
        } else {
            goes_on[lane] = 1.0;
        }
    }
    for (shares, steps) in shares.iter_mut().zip(steps) {
        for lane in 0..LANES {
            shares[lane] += tails[lane] * steps[lane];
            steps[lane] *= goes_on[lane];
        }
    }
    goes_on == [0.0; LANES]
}
