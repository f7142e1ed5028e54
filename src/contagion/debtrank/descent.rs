//! Coming down to the solution from loss shares that are too high.
//!
//! Among the banks that a shock reaches, there is only one solution. From below, each failure on the way spoils the
//! bounds. From above, the equation's concavity makes the lower bound on the steps to come hold whoever recovers, so
//! they can all be taken in one *leap*, as in Newton's method.

use super::ratios::{Endings, PerLane, Ratios, SWEEPS_PER_BOUND, Way, add_tails, tail};
use crate::contagion::lanes::{LANES, Lanes, MOST_SWEEPS};
use crate::contagion::system::Adjacency;
use crate::feedback::Progress;
use crate::numeric::{least, most};

/// A leap is taken once it would go this share of the way that seems to be left.
const WORTH_A_LEAP: f64 = 0.7;
/// And this many of the last steps, while a recovery may lie ahead.
const SHORTEST_LEAP: f64 = 2.0;
/// Otherwise the bounds soon end it, unless the steps to come are so many that rounding keeps them apart.
const SHORTEST_CLEAR_LEAP: f64 = 1e3;

pub(super) struct Descent<'a> {
    /// Per bank, those that it has lent to.
    pub claims: &'a Adjacency,
    pub per_claim: &'a [f64],
    pub first_shares: &'a [Lanes],
}

/// Per bank.
struct State {
    shares: Vec<Lanes>,
    /// By how much each share last fell.
    steps: Vec<Lanes>,
    /// By how much a failed bank's losses exceed its equity, as a share of that.
    beyond: Vec<Lanes>,
}

impl Descent<'_> {
    /// Scenarios in which `goes_on` is 0 stay as they are.
    #[inline(always)]
    pub fn solve(&self, shares: Vec<Lanes>, goes_on: PerLane) -> Option<Vec<Lanes>> {
        let zeros = vec![Lanes::default(); shares.len()];
        let mut state = State {
            shares,
            steps: zeros.clone(),
            beyond: zeros.clone(),
        };
        let mut earlier_steps = zeros;
        let mut progress = None;
        self.sweep_afresh(&mut state, &goes_on, &mut earlier_steps);
        for round in 0..MOST_SWEEPS / SWEEPS_PER_BOUND {
            for _ in 1..SWEEPS_PER_BOUND {
                self.sweep(&mut state);
            }
            earlier_steps.copy_from_slice(&state.steps);
            let share_of_headroom = self.sweep(&mut state);
            let ratios = Ratios::of(&state.shares, &state.steps, &earlier_steps);
            let endings = ratios.endings(&share_of_headroom, Way::Down);
            add_tails(&mut state.shares, &mut state.steps, &endings);
            if endings.goes_on == [0.0; LANES] {
                return Some(state.shares);
            }
            let leaps = leaps(&ratios, &endings);
            if leaps != [0.0; LANES] {
                for (shares, steps) in state.shares.iter_mut().zip(&state.steps) {
                    for lane in 0..LANES {
                        shares[lane] = most(shares[lane] - leaps[lane] * steps[lane], 0.0);
                    }
                }
                self.sweep_afresh(&mut state, &leaps, &mut earlier_steps);
            }
            if round % 128 == 127 {
                progress
                    .get_or_insert_with(|| Progress::new("spreading losses", 0))
                    .advance(1);
            }
        }
        None
    }

    /// Scenarios that have `moved` by a positive amount start from their shares, since their last steps no longer tell
    /// what is to be passed on. The others keep to their steps, which have more digits. `passed` is room to work in.
    #[inline(always)]
    fn sweep_afresh(&self, state: &mut State, moved: &PerLane, passed: &mut [Lanes]) {
        let pass_on = |passed: &mut Lanes, shares: &Lanes, steps: &Lanes| {
            for lane in 0..LANES {
                passed[lane] = if moved[lane] > 0.0 {
                    shares[lane]
                } else {
                    steps[lane]
                };
            }
        };
        for (bank, passed) in passed.iter_mut().enumerate() {
            pass_on(passed, &state.shares[bank], &state.steps[bank]);
        }
        for bank in 0..state.shares.len() {
            let claims = self.claims.times(bank, passed);
            let first = &self.first_shares[bank];
            let shares = &mut state.shares[bank];
            let steps = &mut state.steps[bank];
            let beyond = &mut state.beyond[bank];
            for lane in 0..LANES {
                let change = self.per_claim[bank] * claims[lane];
                let absorbed = least(change, beyond[lane]);
                let loss = first[lane] + change;
                // A bank that the shock itself brings down never recovers.
                let past_equity = if first[lane] >= 1.0 {
                    f64::MAX
                } else {
                    loss - 1.0
                };
                let afresh = (
                    most(shares[lane] - least(loss, 1.0), 0.0),
                    most(past_equity, 0.0),
                );
                let carried = (change - absorbed, beyond[lane] - absorbed);
                (steps[lane], beyond[lane]) = if moved[lane] > 0.0 { afresh } else { carried };
                shares[lane] -= steps[lane];
            }
            pass_on(&mut passed[bank], shares, steps);
        }
    }

    /// Returns the largest share that it took of what keeps any bank failed.
    #[inline(always)]
    fn sweep(&self, state: &mut State) -> PerLane {
        let mut share_of_headroom = [0.0; LANES];
        for bank in 0..state.shares.len() {
            let mut steps = self.claims.times(bank, &state.steps);
            let shares = &mut state.shares[bank];
            let beyond = &mut state.beyond[bank];
            for lane in 0..LANES {
                let relief = self.per_claim[bank] * steps[lane];
                let absorbed = least(relief, beyond[lane]);
                beyond[lane] -= absorbed;
                share_of_headroom[lane] = most(share_of_headroom[lane], absorbed / beyond[lane]);
                steps[lane] = relief - absorbed;
                shares[lane] -= steps[lane];
            }
            state.steps[bank] = steps;
        }
        share_of_headroom
    }
}

/// How many times each scenario's last step is taken at once.
fn leaps(ratios: &Ratios, endings: &Endings) -> PerLane {
    let mut leaps = [0.0; LANES];
    for lane in (0..LANES).filter(|&lane| endings.goes_on[lane] > 0.0) {
        let shortest = if endings.is_blocked[lane] {
            SHORTEST_LEAP
        } else {
            SHORTEST_CLEAR_LEAP
        };
        let certain = tail(ratios.fastest[lane]);
        let is_most_of_the_way = certain >= WORTH_A_LEAP * tail(ratios.overall[lane]);
        if is_most_of_the_way && (shortest..f64::INFINITY).contains(&certain) {
            leaps[lane] = certain;
        }
    }
    leaps
}
