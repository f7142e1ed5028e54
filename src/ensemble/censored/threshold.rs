//! Finding the threshold under which there are as many links as wanted.

use super::affinity::Hidden;
use super::candidates::{Candidates, score_exceeded_by};
use super::open::{Found, Missed, Open};
use super::solver::{Solver, State};
use crate::progress::Progress;

/// The share by which the number of links may be off.
const LINK_TOLERANCE: f64 = 1e-3;
/// At most this many sweeps move the threshold and the scales together, before either is made exact.
const ROUGH_SWEEPS: usize = 15;
/// About how far ln T must rise to lower the logit of the density by 1.
const GAIN: f64 = 1.2;
/// This bounds the work, which grows steeply as the links thin out towards a forest.
const MOST_THRESHOLDS: usize = 80;

const STEPS_PER_SCAN: usize = 6;
/// The residual to which the strengths are met when a looser solution has not done.
const TIGHTEST: f64 = 1e-12;
/// Scans keep this many candidates for each link.
const CANDIDATES_PER_LINK: f64 = 4.0;

struct Search<'a> {
    open: &'a Open,
    hidden: &'a Hidden<'a>,
    wanted: f64,
    solver: Solver<'a>,
    /// Whether every pair is a candidate, so that no further scan is needed.
    has_all_pairs: bool,
    steps_left: usize,
    progress: Option<Progress>,
}

/// A threshold that was tried: ln T, and the logit of its density less that of the wanted one.
#[derive(Clone, Copy)]
struct Trial {
    level: f64,
    excess: f64,
}

/// The network whose count is the nearest so far.
struct Nearest {
    state: State,
    threshold: f64,
    miss: f64,
}

pub(super) fn search(open: &Open, hidden: &Hidden, wanted: f64, most_steps: usize) -> Found {
    if open.pairs <= 0.0 {
        return Ok(Vec::new());
    }
    let mut search = Search {
        open,
        hidden,
        wanted,
        solver: Solver::new(
            &open.strengths,
            &hidden.choosiness,
            &open.caps,
            hidden.first_scales.clone(),
        ),
        has_all_pairs: open.pairs <= (2.0 * CANDIDATES_PER_LINK * wanted).max(5000.0),
        steps_left: most_steps,
        progress: (open.nodes() > 1000).then(|| Progress::new("meeting the totals", 0)),
    };
    search.start();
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

    /// Takes in at least the pairs whose score is above `highest_floor`.
    fn scan(&mut self, highest_floor: f64) {
        self.progress
            .iter()
            .for_each(|progress| progress.advance(1));
        let (affinities, scales) = (&self.hidden.affinities, &self.solver.scales);
        if !self.has_all_pairs {
            let floor = score_exceeded_by(
                CANDIDATES_PER_LINK * self.wanted,
                self.open,
                affinities,
                scales,
            );
            self.solver.candidates =
                Candidates::scan(self.hidden, scales, floor.min(highest_floor));
        } else if self.solver.candidates.edges.is_empty() {
            self.solver.candidates = Candidates::scan(self.hidden, scales, 0.0);
        }
    }

    fn start(&mut self) {
        if !self.is_complete() {
            self.solver.threshold = score_exceeded_by(
                self.wanted,
                self.open,
                &self.hidden.affinities,
                &self.solver.scales,
            );
        }
        self.scan(f64::INFINITY);
        self.solver.meet_total();
        for sweep in 1..=ROUGH_SWEEPS {
            let links = self.solver.sweep(0.2);
            self.solver.threshold *= (GAIN * self.excess(links)).clamp(-2.0, 2.0).exp();
            // Scales move far at first, and then less and less.
            if sweep.is_power_of_two() {
                self.scan(f64::INFINITY);
            }
            if sweep >= 5 && (links - self.wanted).abs() <= 0.5 * LINK_TOLERANCE * self.wanted {
                break;
            }
        }
    }

    /// Meets the strengths under the present threshold, with no linked pair left out of the candidates.
    fn settle(&mut self, tolerance: f64) -> Result<State, Missed> {
        self.solver.sweep(0.2);
        if self.has_all_pairs {
            return self.solver.settle(tolerance, &mut self.steps_left);
        }
        // The candidates alone may have no solution, so the steps on them are few before they are renewed.
        let mut are_fresh = false;
        loop {
            let mut allowed = STEPS_PER_SCAN;
            let outcome = self.solver.settle(tolerance, &mut allowed);
            let taken = STEPS_PER_SCAN - allowed;
            if (are_fresh && taken == 0) || self.steps_left < taken {
                return outcome;
            }
            self.steps_left -= taken;
            self.scan(self.solver.threshold);
            are_fresh = true;
        }
    }

    fn refine(&mut self) -> Found {
        let mut tolerance = 1e-3;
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
        let (mut too_many, mut too_few, mut last) = (None, None, None);
        let mut best: Option<Nearest> = None;
        for attempt in 0.. {
            let state = self.settle(tolerance)?;
            let (links, threshold) = (state.links() as f64, self.solver.threshold);
            let miss = (links - self.wanted).abs();
            let nearest = best
                .take()
                .filter(|best| best.miss < miss)
                .unwrap_or(Nearest {
                    state,
                    threshold,
                    miss,
                });

            let trial = Trial {
                level: threshold.ln(),
                excess: self.excess(links),
            };
            *(if trial.excess > 0.0 {
                &mut too_many
            } else {
                &mut too_few
            }) = Some(trial);
            // Among a few nodes or tied totals, the count can jump past the wanted one.
            let has_jumped = too_many
                .zip(too_few)
                .is_some_and(|(low, high): (Trial, Trial)| (high.level - low.level).abs() < 1e-7);
            let slack = (LINK_TOLERANCE * self.wanted).max(if attempt < 20 { 0.5 } else { 1.0 });
            if nearest.miss <= slack || has_jumped || self.is_complete() {
                return Ok(nearest);
            }
            best = Some(nearest);
            if attempt == MOST_THRESHOLDS {
                break;
            }
            // Counts of loose solutions are too noisy to close a narrow bracket.
            if attempt == 4 && tolerance > 1e-8 {
                (tolerance, too_many, too_few) = (1e-8, None, None);
            }
            self.solver.threshold =
                next_level(trial, last.replace(trial), too_many.zip(too_few)).exp();
        }
        Err(Missed::Links {
            nearest: best.map_or(0, |best| best.state.links()),
        })
    }
}

/// Along the line through the last two trials, or else between the two that bracket the wanted count.
fn next_level(trial: Trial, before: Option<Trial>, bracket: Option<(Trial, Trial)>) -> f64 {
    match (bracket, before) {
        (Some((low, high)), _) => {
            low.level
                + (high.level - low.level)
                    * (low.excess / (low.excess - high.excess)).clamp(0.25, 0.75)
        }
        (None, Some(before)) => {
            let (moved, gained) = (
                (trial.level - before.level).abs(),
                before.excess.abs() - trial.excess.abs(),
            );
            let needed = if gained > 0.0 {
                moved * trial.excess.abs() / gained
            } else {
                f64::INFINITY
            };
            let plain = GAIN * trial.excess.abs();
            trial.level
                + needed
                    .clamp(0.5 * plain, (3.0 * moved).max(plain))
                    .min(4.0)
                    .copysign(trial.excess)
        }
        (None, None) => trial.level + (GAIN * trial.excess).clamp(-2.0, 2.0),
    }
}
