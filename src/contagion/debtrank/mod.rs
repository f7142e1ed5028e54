//! `debtrank`: a claim loses value in proportion to its borrower's distress, again and again.
//!
//! Bardoscia, Battiston, Caccioli and Caldarelli, PLoS ONE 10, e0130406 (2015). The result is the least solution of
//! h = min(1, h⁰ + Λ·h). Near instability a small step does not mean a small error, so the iteration carries the steps
//! themselves, and stops only once all the steps to come can be bounded.

mod descent;
mod ratios;

use descent::Descent;
use ratios::{Endings, PerLane, Ratios, SWEEPS_PER_BOUND, Way, add_tails};

use super::frontier::Frontier;
use super::lanes::{LANES, Lanes, MOST_SWEEPS};
use super::scenarios::{Hit, Record, Scenarios};
use super::sheets::{ROUNDING, Sheets};
use super::system::{Adjacency, System};
use crate::feedback::{Error, Progress};
use crate::numeric::{least, most, vectorised};

/// Scenarios in which banks go on failing after this many sweeps are solved from above.
const SWEEPS_BEFORE_DESCENT: usize = 11;
/// Unless their steps shrink or grow by more than this factor in each, which soon ends them anyway.
const FAST_RATIO: f64 = 1.5;
/// After this many, any scenario is.
const MOST_SWEEPS_UP: usize = 200;

pub(super) fn spread(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    let sheets = system.sheets;
    if scenarios.iter().flatten().any(|hit| hit.loss < 0.0) {
        return spread_after_gains(system, scenarios, recovery, record);
    }
    let lost_on = |bank: usize| sheets.lost_on(bank, recovery);
    // One rate for all is applied to each bank's sum, and rates of their own to each claim.
    let at_risk =
        (!sheets.recovery.is_empty()).then(|| system.borrowers.scaled(system.banks(), lost_on));
    let (claims, lost) = match &at_risk {
        Some(claims) => (claims, 1.0),
        None => (&*system.borrowers, 1.0 - recovery),
    };
    let per_claim = share_per_claim(sheets, lost);
    for (block, scenarios) in scenarios.chunks(LANES).enumerate() {
        let first_shares = first_shares(sheets, scenarios);
        let solved = vectorised(
            #[inline(always)]
            || solve(claims, &per_claim, &first_shares),
        );
        let all_shares = solved.ok_or(Error::Unsettled {
            rounds: MOST_SWEEPS as u64,
        })?;
        for (bank, shares) in all_shares.iter().enumerate() {
            let buffer = sheets.buffer(bank).max(0.0);
            let mut losses = shares.each(|share| share * buffer);
            // A bank that has failed goes on losing its minimum capital.
            if buffer < sheets.equity[bank] && shares.iter().any(|&share| share >= 1.0 - ROUNDING) {
                let on_claims = claims.times(bank, &all_shares);
                for (lane, hits) in scenarios.iter().enumerate() {
                    let whole = Hit::on(hits, bank).unwrap_or(0.0) + lost * on_claims[lane];
                    losses[lane] = losses[lane].max(whole);
                }
            }
            let lost_on_it = lost_on(bank);
            for (lane, &share) in shares[..scenarios.len()].iter().enumerate() {
                if share > 0.0 {
                    let write_off = lost_on_it * share.min(1.0);
                    record(block * LANES + lane, bank, losses[lane], write_off);
                }
            }
        }
    }
    Ok(())
}

/// A bank passes on nothing until its gain is used up. The bounds do not hold across that kink, so each step is taken.
fn spread_after_gains(
    system: &System,
    scenarios: &Scenarios,
    recovery: f64,
    record: &mut impl Record,
) -> Result<(), Error> {
    let sheets = system.sheets;
    Frontier::new(system, &[]).settle_each(
        scenarios,
        #[inline(always)]
        |bank, losses: &Lanes| {
            let lost = sheets.lost_on(bank, recovery);
            losses.each(|loss| lost * sheets.distress(bank, loss))
        },
        record,
    )
}

/// Per bank, by how much its distress grows with a claim of 1 on a bank that fails, of which this share is `lost`.
fn share_per_claim(sheets: &Sheets, lost: f64) -> Vec<f64> {
    let of_bank = |bank: usize| match sheets.is_insolvent(bank) {
        true => 0.0,
        false => lost / sheets.buffer(bank),
    };
    (0..sheets.equity.len()).map(of_bank).collect()
}

fn first_shares(sheets: &Sheets, scenarios: &Scenarios) -> Vec<Lanes> {
    let mut values = vec![Lanes::default(); sheets.equity.len()];
    for (lane, hits) in scenarios.iter().enumerate() {
        for hit in hits {
            values[hit.bank][lane] = sheets.distress(hit.bank, hit.loss);
        }
    }
    values
}

#[inline(always)]
fn solve(claims: &Adjacency, per_claim: &[f64], first_shares: &[Lanes]) -> Option<Vec<Lanes>> {
    let mut shares = first_shares.to_vec();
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
            let mut step = claims.times(bank, if sweep == 0 { &shares } else { &steps });
            for (step, share) in step.iter_mut().zip(shares[bank].iter_mut()) {
                *step = least(per_claim[bank] * *step, most(1.0 - *share, 0.0));
                *share += *step;
            }
            steps[bank] = step;
        }
        if sweep % 256 == 255 {
            progress
                .get_or_insert_with(|| Progress::new("spreading losses", 0))
                .advance(1);
        }
        if !takes_bounds {
            continue;
        }
        let ratios = Ratios::of(&shares, &steps, &earlier_steps);
        let endings = ratios.endings(&share_of_headroom(&shares, &steps), Way::Up);
        add_tails(&mut shares, &mut steps, &endings);
        if endings.goes_on == [0.0; LANES] {
            return Some(shares);
        }
        if sweep >= SWEEPS_BEFORE_DESCENT && converges_slowly(&ratios, &endings, sweep) {
            overshoot(&mut shares, &steps, &ratios, &endings.goes_on);
            let descent = Descent {
                claims,
                per_claim,
                first_shares,
            };
            return descent.solve(shares, endings.goes_on);
        }
    }
    None
}

/// The largest share of what a bank has left that its last step would take.
#[inline(always)]
fn share_of_headroom(shares: &[Lanes], steps: &[Lanes]) -> PerLane {
    let mut largest = [0.0; LANES];
    for (shares, steps) in shares.iter().zip(steps) {
        for lane in 0..LANES {
            largest[lane] = most(largest[lane], steps[lane] / most(1.0 - shares[lane], 0.0));
        }
    }
    largest
}

/// Whether some scenario nears its next failure slowly, and all have reached every bank that they ever will.
fn converges_slowly(ratios: &Ratios, endings: &Endings, sweep: usize) -> bool {
    let is_slow = |lane: usize| (1.0 / FAST_RATIO..FAST_RATIO).contains(&ratios.overall[lane]);
    ratios.slowest.iter().all(|ratio| ratio.is_finite())
        && (sweep >= MOST_SWEEPS_UP
            || (0..LANES).any(|lane| endings.is_blocked[lane] && is_slow(lane)))
}

/// Raises the scenarios that go on to shares that are certain to be too high.
#[inline(always)]
fn overshoot(shares: &mut [Lanes], steps: &[Lanes], ratios: &Ratios, goes_on: &PerLane) {
    for lane in (0..LANES).filter(|&lane| goes_on[lane] > 0.0) {
        let longest = ratios::tail(ratios.slowest[lane]);
        for (shares, steps) in shares.iter_mut().zip(steps) {
            if longest.is_finite() {
                shares[lane] = least(shares[lane] + longest * steps[lane], 1.0);
            } else if shares[lane] > 0.0 {
                shares[lane] = 1.0;
            }
        }
    }
}
