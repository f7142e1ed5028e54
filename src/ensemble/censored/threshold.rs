//! Finding the threshold under which there are as many links as wanted.

use super::affinity::Hidden;
use super::candidates::{Candidates, score_exceeded_by};
use super::open::{Found, Missed, Open};
use super::solver::{Solver, State};
use super::trials::{Trial, Trials, first_move};
use crate::progress::Progress;

/// The share by which the number of links may be off.
const LINK_TOLERANCE: f64 = 1e-3;
/// At most this many sweeps move the threshold and the scales together, before either is made exact.
const ROUGH_SWEEPS: usize = 15;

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
        if let Some(progress) = &self.progress {
            progress.advance(1);
        }
        let affinities = &self.hidden.affinities;
        let scales = &self.solver.scales;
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
            self.solver.threshold *= first_move(self.excess(links)).exp();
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
