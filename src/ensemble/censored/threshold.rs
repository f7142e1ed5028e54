//! Finding the threshold under which there are as many links as wanted.

use super::Flavour;
use super::affinity::Hidden;
use super::open::{Found, Missed, Open};
use super::renewal::Renewal;
use super::solver::{Solver, State};
use super::trials::{Trial, Trials, first_move};

/// The share by which the number of links may be off.
const LINK_TOLERANCE: f64 = 1e-3;
/// At most this many sweeps move the threshold and the scales together, before either is made exact.
const ROUGH_SWEEPS: usize = 15;
const BRISK_SWEEPS: usize = 40;
/// The share by which a rough sweep may leave a site's scale off.
const ROUGH: f64 = 0.2;
/// Brisk sweeps move ln T by this share of a guess. Their candidates are renewed once it has moved this far, or if the
/// count is still this far off a few sweeps after the last renewal.
const BRISK_GAIN: f64 = 0.7;
const FAR_MOVE: f64 = 0.5;
const FAR_MISS: f64 = 0.05;
/// They are also renewed after these sweeps, since the scales move farthest at first.
const EARLY_RENEWALS: [usize; 2] = [1, 3];

/// This bounds the work, which grows steeply as the links thin out towards a forest.
const MOST_THRESHOLDS: usize = 80;

const STEPS_PER_SCAN: usize = 6;
/// After this many thresholds, a count that is off by one will do.
const EXACTING_ATTEMPTS: usize = 20;
/// The residuals to which the strengths are met: for the first few thresholds, for the others, and if those have not done.
const LOOSE: f64 = 1e-3;
const LOOSE_ATTEMPTS: usize = 4;
const TIGHT: f64 = 1e-8;
const TIGHTEST: f64 = 1e-12;

struct Search<'a> {
    open: &'a Open,
    /// The samples of plain censored gravity depend on the path of their search, which therefore takes no shortcuts.
    is_brisk: bool,
    wanted: f64,
    solver: Solver<'a>,
    renewal: Renewal<'a>,
    steps_left: usize,
}

/// The network whose count is the nearest so far.
struct Nearest {
    state: State,
    threshold: f64,
    miss: f64,
}

pub(super) fn search(
    open: &Open,
    hidden: &Hidden,
    flavour: Flavour,
    wanted: f64,
    most_steps: usize,
) -> Found {
    if open.pairs <= 0.0 {
        return Ok(Vec::new());
    }
    let mut search = Search {
        open,
        is_brisk: flavour == Flavour::Tempered,
        wanted,
        solver: Solver::new(
            &open.strengths,
            &hidden.choosiness,
            &open.caps,
            hidden.first_scales.clone(),
        ),
        renewal: Renewal::new(open, hidden, wanted),
        steps_left: most_steps,
    };
    if !search.is_complete() {
        search.solver.threshold = search.renewal.score_exceeded_by(wanted, &search.solver);
    }
    if search.is_brisk {
        search.sweep_briskly();
    } else {
        search.sweep_roughly();
    }
    search.refine()
}

impl Search<'_> {
    fn is_complete(&self) -> bool {
        self.wanted.round() >= self.open.pairs
    }

    fn excess(&self, links: f64) -> f64 {
        let logit = |links: f64| ((links + 0.5) / ((self.open.pairs - links).max(0.0) + 0.5)).ln();
        logit(links) - logit(self.wanted)
    }

    fn sweep_roughly(&mut self) {
        self.renewal.renew(&mut self.solver, f64::INFINITY);
        self.solver.meet_total();
        for sweep in 1..=ROUGH_SWEEPS {
            let links = self.solver.sweep(ROUGH);
            self.solver.threshold *= first_move(self.excess(links)).exp();
            // Scales move far at first, and then less and less.
            if sweep.is_power_of_two() {
                self.renewal.renew(&mut self.solver, f64::INFINITY);
            }
            if sweep >= 5 && (links - self.wanted).abs() <= 0.5 * LINK_TOLERANCE * self.wanted {
                break;
            }
        }
    }

    /// The scales follow the threshold, so that the count does not swing where the affinities are nearly even.
    fn sweep_briskly(&mut self) {
        self.renewal.renew_briskly(&mut self.solver);
        self.solver.meet_total();
        let mut renewed_at = self.solver.threshold;
        let mut last_renewal = 0;
        let mut earlier_miss = f64::INFINITY;
        for sweep in 1..=BRISK_SWEEPS {
            let links = self.solver.sweep(ROUGH);
            let miss = (links / self.wanted - 1.0).abs();
            // Twice in a row, since the count can pass the wanted one on its way.
            if miss <= LINK_TOLERANCE && earlier_miss <= 3.0 * LINK_TOLERANCE {
                break;
            }
            earlier_miss = miss;
            let change = (BRISK_GAIN * first_move(self.excess(links))).exp();
            self.solver.scale_weights(change);
            let has_moved_far = (self.solver.threshold / renewed_at).ln().abs() > FAR_MOVE;
            let is_stuck = sweep >= last_renewal + 4 && miss > FAR_MISS;
            if EARLY_RENEWALS.contains(&sweep) || has_moved_far || is_stuck {
                self.renewal.renew_briskly(&mut self.solver);
                renewed_at = self.solver.threshold;
                last_renewal = sweep;
            }
        }
    }

    /// Meets the strengths under the present threshold, with no linked pair left out of the candidates.
    fn settle(&mut self, tolerance: f64) -> Result<State, Missed> {
        self.solver.sweep(ROUGH);
        if self.renewal.has_all_pairs {
            return self.solver.settle(tolerance, &mut self.steps_left);
        }
        // The candidates alone may have no solution, so the steps on them are few before they are renewed.
        let mut are_complete = false;
        loop {
            let mut allowed = STEPS_PER_SCAN;
            let outcome = self.solver.settle(tolerance, &mut allowed);
            let taken = STEPS_PER_SCAN - allowed;
            if (are_complete && taken == 0) || self.steps_left < taken {
                return outcome;
            }
            self.steps_left -= taken;
            if !self.is_brisk {
                let threshold = self.solver.threshold;
                self.renewal.renew(&mut self.solver, threshold);
                are_complete = true;
            } else if outcome.is_ok() && self.renewal.has_all_links(&self.solver) {
                return outcome;
            } else {
                are_complete = self.renewal.renew_briskly(&mut self.solver);
            }
        }
    }

    fn refine(&mut self) -> Found {
        let mut tolerance = LOOSE;
        loop {
            let nearest = self.approach(tolerance)?;
            self.solver.threshold = nearest.threshold;
            match self.solver.rescaled(&nearest.state) {
                // A link that the loose solution lacks may be needed.
                Err(_) if tolerance > TIGHTEST => tolerance = TIGHTEST,
                found => return found,
            }
        }
    }

    /// Moves the threshold until the count is as near to the wanted one as it has to be, or can be.
    fn approach(&mut self, mut tolerance: f64) -> Result<Nearest, Missed> {
        let mut trials = Trials::default();
        let mut best: Option<Nearest> = None;
        for attempt in 0..=MOST_THRESHOLDS {
            let state = self.settle(tolerance)?;
            let links = state.links() as f64;
            let threshold = self.solver.threshold;
            let miss = (links - self.wanted).abs();
            let nearest = match best {
                Some(best) if best.miss < miss => best,
                _ => Nearest {
                    state,
                    threshold,
                    miss,
                },
            };
            trials.add(Trial {
                level: threshold.ln(),
                excess: self.excess(links),
            });
            let least_slack = if attempt < EXACTING_ATTEMPTS {
                0.5
            } else {
                1.0
            };
            let slack = (LINK_TOLERANCE * self.wanted).max(least_slack);
            if nearest.miss <= slack || trials.has_jumped() || self.is_complete() {
                return Ok(nearest);
            }
            best = Some(nearest);
            // Counts of loose solutions are too noisy to close a narrow bracket.
            if attempt == LOOSE_ATTEMPTS && tolerance > TIGHT {
                tolerance = TIGHT;
                trials.forget_bracket();
            }
            self.solver.threshold = trials.next_level().exp();
        }
        Err(Missed::Links {
            nearest: best.map_or(0, |best| best.state.links()),
        })
    }
}
