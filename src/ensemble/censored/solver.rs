//! Setting the scales so that every strength is met, under a given threshold.
//!
//! The strengths are the gradient of a convex function of the scales' logarithms. It is minimised by semismooth Newton
//! steps (Qi and Sun 1993) with Levenberg's damping, between Gauss–Seidel sweeps that solve for one site at a time.

use std::hint::select_unpredictable;

use super::candidates::{Candidates, Edge};
use super::capped::{self, Term};
use super::newton::Hessian;
use super::open::{Found, Missed};
use crate::Link;
use crate::ensemble::conjugate::{Equations, dot};

/// The most that one step may change the logarithm of a scale.
const LONGEST_MOVE: f64 = 2.0;
/// A line search stops halving its step at this length.
const SHORTEST_LENGTH: f64 = 1e-12;
/// A weight is a difference, and has lost this share of the larger term to rounding.
const ROUNDING: f64 = 4e-15;
/// The relative error to which the links that were found are rescaled, and the one that will do if that fails.
const GOAL: f64 = 1e-12;
const TOLERANCE: f64 = 1e-10;
/// A link weighs at least this share of its weaker end before it is rescaled.
const LIGHTEST_LINK: f64 = 1e-12;
/// A link that is at its cap enters the last rescaling this many times as heavy, so that it stays there if it can.
const WELL_PAST_CAP: f64 = 1.01;
/// A site's own equation is linear between the scales at which it gains a link. This many such pieces are tried.
const MOST_PIECES: usize = 40;

/// The damping, as a multiple of the largest relative shortfall. It falls after a whole step, and rises after a cut one.
const FIRST_DAMPING: f64 = 0.1;
const DAMPING_CHANGE: f64 = 4.0;
const LEAST_DAMPING: f64 = 1e-3;
const MOST_DAMPING: f64 = 1e6;

pub(super) struct Solver<'a> {
    pub strengths: &'a [f64],
    pub choosiness: &'a [f64],
    /// Per site, or empty.
    caps: &'a [f64],
    pub candidates: Candidates,
    pub scales: Vec<f64>,
    pub threshold: f64,
    /// The sites with any strength, the largest first, so that a sweep leaves the smallest exact.
    order: Vec<usize>,
}

/// The network at some scales.
pub(super) struct State {
    /// The linked pairs, each with its flow before the threshold is taken off.
    flows: Vec<Edge>,
    /// Apart from those, the pairs that are at their cap, each with that.
    capped: Vec<Edge>,
    /// Per site, the sum of those flows.
    diagonal: Vec<f64>,
    /// Per site, its strength less its links' weights.
    shortfalls: Vec<f64>,
}

impl State {
    pub fn links(&self) -> usize {
        self.flows.len() + self.capped.len()
    }
}

/// The site that misses its strength by the largest share, beyond rounding.
#[derive(Default)]
struct Worst {
    site: usize,
    residual: f64,
}

/// Near its present scale a, a site's strength is u·(slope·a − censored·T).
#[derive(Default)]
struct Piece {
    slope: f64,
    censored: f64,
    links: usize,
}

/// Where a line search ended.
struct Move {
    state: State,
    is_whole_step: bool,
}

impl<'a> Solver<'a> {
    pub fn new(
        strengths: &'a [f64],
        choosiness: &'a [f64],
        caps: &'a [f64],
        scales: Vec<f64>,
    ) -> Self {
        let mut order: Vec<usize> = (0..strengths.len())
            .filter(|&site| strengths[site] > 0.0)
            .collect();
        order.sort_by_key(|&site| std::cmp::Reverse((strengths[site] as f32).to_bits()));
        Self {
            strengths,
            choosiness,
            caps,
            candidates: Candidates::default(),
            scales,
            threshold: 0.0,
            order,
        }
    }

    /// Scales all weights alike, so that their total is right.
    pub fn meet_total(&mut self) {
        let wanted: f64 = self.strengths.iter().sum();
        let mut met = 0.0;
        for (strength, shortfall) in self
            .strengths
            .iter()
            .zip(self.state(&self.scales).shortfalls)
        {
            met += strength - shortfall;
        }
        if met > 1e-12 * wanted {
            self.threshold *= wanted / met;
            for scale in &mut self.scales {
                *scale *= (wanted / met).sqrt();
            }
        }
    }

    /// Solves for each site's own scale in turn, until it moves by less than the share `precision`. Returns about how
    /// many links there are.
    pub fn sweep(&mut self, precision: f64) -> f64 {
        let mut ends = 0;
        for place in 0..self.order.len() {
            let site = self.order[place];
            ends += if self.caps.is_empty() {
                self.solve_site(site, precision)
            } else {
                self.solve_capped_site(site, precision)
            };
        }
        ends as f64 / 2.0
    }

    /// Its strength is convex and piecewise linear in its scale. Returns its number of links.
    fn solve_site(&mut self, site: usize, precision: f64) -> usize {
        let mut scale = self.scales[site];
        let mut links = None;
        for _ in 0..MOST_PIECES {
            let Some(piece) = self.piece(site, scale) else {
                break;
            };
            let next = (self.strengths[site] / self.choosiness[site]
                + self.threshold * piece.censored)
                / piece.slope;
            let is_settled = links == Some(piece.links)
                || (next / scale - 1.0).abs() <= precision
                || self.threshold == 0.0;
            scale = next;
            links = Some(piece.links);
            if is_settled {
                break;
            }
        }
        self.scales[site] = scale;
        links.unwrap_or(0)
    }

    fn solve_capped_site(&mut self, site: usize, precision: f64) -> usize {
        let mut terms = Vec::with_capacity(self.candidates.of(site).len());
        for partner in self.candidates.of(site) {
            let other = partner.site as usize;
            terms.push(Term {
                pull: self.scales[other] * partner.affinity,
                factor: self.choosiness[site] * self.choosiness[other] * f64::from(partner.barrier),
                cap: self.caps[site].min(self.caps[other]),
            });
        }
        // A site that is too small for any cap has a convex equation, whose solution keeps more digits.
        if terms.iter().all(|term| term.cap >= self.strengths[site]) {
            return self.solve_site(site, precision);
        }
        let solved = capped::solve(
            &terms,
            self.threshold,
            self.strengths[site],
            self.scales[site],
            precision,
        );
        self.scales[site] = solved.scale;
        solved.links
    }

    /// What turns a pair's excess over the threshold into its weight.
    #[inline(always)]
    fn factor(&self, edge: &Edge) -> f64 {
        let (one, other) = edge.ends();
        self.choosiness[one] * self.choosiness[other] * f64::from(edge.barrier)
    }

    /// A site without a link is taken to have its best one. `None` if it has no candidate.
    #[inline]
    fn piece(&self, site: usize, scale: f64) -> Option<Piece> {
        let least_pull = self.threshold / scale;
        let mut piece = Piece::default();
        for partner in self.candidates.of(site) {
            let pull = self.scales[partner.site as usize] * partner.affinity;
            let is_linked = pull > least_pull;
            let choosiness = self.choosiness[partner.site as usize] * f64::from(partner.barrier);
            // Selecting between whole numbers needs no branch.
            let choosiness =
                f64::from_bits(select_unpredictable(is_linked, choosiness.to_bits(), 0));
            piece.slope += choosiness * pull;
            piece.censored += choosiness;
            piece.links += usize::from(is_linked);
        }
        if piece.links > 0 {
            return Some(piece);
        }
        let best = self.best_pair(site, &self.scales)?;
        let choosiness = self.choosiness[best.other as usize] * f64::from(best.barrier);
        Some(Piece {
            slope: choosiness * self.scales[best.other as usize] * best.value,
            censored: choosiness,
            links: 1,
        })
    }

    fn best_pair(&self, site: usize, scales: &[f64]) -> Option<Edge> {
        let mut best = None;
        let mut strongest = f64::NEG_INFINITY;
        for partner in self.candidates.of(site) {
            let pull = scales[partner.site as usize] * partner.affinity;
            if best.is_none() || pull.total_cmp(&strongest).is_ge() {
                strongest = pull;
                best = Some(Edge {
                    one: site as u32,
                    other: partner.site,
                    barrier: partner.barrier,
                    value: partner.affinity,
                });
            }
        }
        best
    }

    fn state(&self, scales: &[f64]) -> State {
        let mut flows = vec![Edge::default(); self.candidates.edges.len() + 1];
        let mut count = 0;
        // Each pair is written, and kept only if it is linked, since no branch could predict that.
        for edge in &self.candidates.edges {
            let score = scales[edge.one as usize] * scales[edge.other as usize] * edge.value;
            flows[count] = Edge {
                value: score,
                ..*edge
            };
            count += usize::from(score > self.threshold);
        }
        flows.truncate(count);
        let mut state = State {
            flows,
            capped: Vec::new(),
            diagonal: vec![0.0; scales.len()],
            shortfalls: self.strengths.to_vec(),
        };
        if !self.caps.is_empty() {
            self.set_capped_aside(&mut state);
        }
        self.add_up(&mut state, 0);

        // Rounding can hide the one link of a tiny site, and a step can lose it. Its best pair then counts as linked.
        for &site in &self.order {
            if state.diagonal[site] == 0.0
                && state.shortfalls[site] == self.strengths[site]
                && let Some(best) = self.best_pair(site, scales)
            {
                let score = scales[site] * scales[best.other as usize] * best.value;
                let place = state.flows.len();
                state.flows.push(Edge {
                    value: score,
                    ..best
                });
                self.add_up(&mut state, place);
            }
        }
        state
    }

    /// A pair at its cap does not answer to the scales, and so has no part in a step.
    fn set_capped_aside(&self, state: &mut State) {
        state.flows.retain(|edge| {
            let (one, other) = edge.ends();
            let cap = self.caps[one].min(self.caps[other]);
            if self.factor(edge) * (edge.value - self.threshold) <= cap {
                return true;
            }
            state.shortfalls[one] -= cap;
            state.shortfalls[other] -= cap;
            state.capped.push(Edge {
                value: cap,
                ..*edge
            });
            false
        });
    }

    /// Turns the scores from `first` on into flows, and adds them to their sites.
    fn add_up(&self, state: &mut State, first: usize) {
        for run in state.flows[first..].chunk_by_mut(|edge, next| edge.one == next.one) {
            let one = run[0].one as usize;
            let mut own_flows = 0.0;
            let mut own_weights = 0.0;
            for edge in run {
                let other = edge.other as usize;
                let factor = self.factor(edge);
                let weight = factor * (edge.value - self.threshold).max(0.0);
                edge.value *= factor;
                own_flows += edge.value;
                own_weights += weight;
                state.diagonal[other] += edge.value;
                state.shortfalls[other] -= weight;
            }
            state.diagonal[one] += own_flows;
            state.shortfalls[one] -= own_weights;
        }
    }

    fn worst(&self, state: &State) -> Worst {
        let mut worst = Worst::default();
        for &site in &self.order {
            let residual = (state.shortfalls[site].abs() - ROUNDING * state.diagonal[site])
                / self.strengths[site];
            if residual.is_nan() {
                return Worst {
                    site,
                    residual: f64::INFINITY,
                };
            }
            if residual > worst.residual {
                worst = Worst { site, residual };
            }
        }
        worst
    }

    /// Newton steps until no strength is off by more than `tolerance`. Each is taken from `steps_left`.
    pub fn settle(&mut self, tolerance: f64, steps_left: &mut usize) -> Result<State, Missed> {
        let mut state = self.state(&self.scales);
        let mut damping = FIRST_DAMPING;
        loop {
            let Worst { site, residual } = self.worst(&state);
            if residual <= tolerance {
                return Ok(state);
            }
            if *steps_left == 0 || !residual.is_finite() {
                return Err(Missed::Strength { site, residual });
            }
            *steps_left -= 1;

            let step = self.newton_step(&state, damping, tolerance, residual);
            let moved = self.move_along(&state, &step);
            damping = if moved.is_whole_step {
                damping / DAMPING_CHANGE
            } else {
                damping * DAMPING_CHANGE
            };
            damping = damping.clamp(LEAST_DAMPING, MOST_DAMPING);
            state = moved.state;
            // The step is linear, so it misleads sites whose links come or go. Their own equations put them right.
            if !moved.is_whole_step || self.worst(&state).residual > (0.1 * residual).max(tolerance)
            {
                self.sweep(0.0);
                state = self.state(&self.scales);
            }
        }
    }

    fn newton_step(&self, state: &State, damping: f64, tolerance: f64, residual: f64) -> Vec<f64> {
        // About how far the logarithm of a scale has to move, at most.
        let mut distance: f64 = 0.0;
        for &site in &self.order {
            distance = distance.max((state.shortfalls[site] / state.diagonal[site]).abs());
        }
        let distance = distance.min(1.0);
        // No more exact than it takes to reach the tolerance, or than one Newton step can be.
        let for_tolerance = 0.3 * distance * tolerance / residual;
        let quadratic = distance * distance.min(0.03);
        let accuracy = for_tolerance.max(quadratic).max(1e-16);
        let hessian = Hessian::new(
            &state.flows,
            &state.diagonal,
            (damping * distance).max(1e-14),
            accuracy,
        );
        hessian.solve(&state.shortfalls).values
    }

    /// Moves to a point that is not far past the minimum on the step's line.
    fn move_along(&mut self, here: &State, step: &[f64]) -> Move {
        let mut noise = 0.0;
        let mut longest: f64 = 0.0;
        for (diagonal, part) in here.diagonal.iter().zip(step) {
            noise += ROUNDING * diagonal * part.abs();
            longest = longest.max(part.abs());
        }
        let steepest_rise = 0.5 * dot(&here.shortfalls, step).abs() + noise;
        let mut length = (LONGEST_MOVE / longest).min(1.0);
        loop {
            let mut scales = self.scales.clone();
            for (scale, part) in scales.iter_mut().zip(step) {
                *scale *= (length * part).exp();
            }
            let state = self.state(&scales);
            if -dot(&state.shortfalls, step) <= steepest_rise || length < SHORTEST_LENGTH {
                self.scales = scales;
                return Move {
                    state,
                    is_whole_step: length == 1.0,
                };
            }
            length *= 0.5;
        }
    }

    /// The links of a state, between sites. A last rescaling of their weights, with no threshold to subtract, restores
    /// the digits that small sites have lost.
    pub fn rescaled(&self, state: &State) -> Found {
        let mut weights = Vec::with_capacity(state.flows.len());
        for edge in &state.flows {
            let (one, other) = edge.ends();
            let censored = self.threshold
                * self.choosiness[one]
                * self.choosiness[other]
                * f64::from(edge.barrier);
            let lightest = LIGHTEST_LINK * self.strengths[one].min(self.strengths[other]);
            weights.push(Edge {
                barrier: 1.0,
                value: (edge.value - censored).max(lightest),
                ..*edge
            });
        }
        for edge in &state.capped {
            weights.push(Edge {
                barrier: 1.0,
                value: WELL_PAST_CAP * edge.value,
                ..*edge
            });
        }
        let ones = vec![1.0; self.scales.len()];
        let mut plain = Solver::new(self.strengths, &ones, self.caps, ones.clone());
        plain.candidates = Candidates::new(weights, ones.len());
        plain.sweep(0.0);
        let state = match plain.settle(GOAL, &mut 20) {
            Ok(state) => state,
            Err(_) => plain.settle(TOLERANCE, &mut 5)?,
        };
        let mut links = Vec::with_capacity(state.links());
        for edge in state.flows.iter().chain(&state.capped) {
            let (one, other) = edge.ends();
            links.push(Link::between(one, other, edge.value));
        }
        Ok(links)
    }
}
