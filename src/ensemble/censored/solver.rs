//! Setting the scales so that every strength is met, under a given threshold.

use super::candidates::{Candidates, Edge};
use super::newton::Hessian;
use super::open::{Found, Missed};
use crate::Link;

/// The most that one step may change the logarithm of a scale.
const LONGEST_MOVE: f64 = 2.0;
/// A weight is a difference, and has lost this share of the larger term to rounding.
const ROUNDING: f64 = 4e-15;
/// The relative error to which the links that were found are rescaled.
const GOAL: f64 = 1e-12;
const TOLERANCE: f64 = 1e-10;

pub(super) struct Solver<'a> {
    pub strengths: &'a [f64],
    pub choosiness: &'a [f64],
    pub candidates: Candidates,
    pub scales: Vec<f64>,
    pub threshold: f64,
    /// The sites with any strength, the largest first, so that a sweep leaves the smallest exact.
    order: Vec<usize>,
}

/// The network at some scales.
pub(super) struct State {
    /// The linked pairs, each with its flow before the threshold is taken off.
    pub flows: Vec<Edge>,
    /// Per site, the sum of those flows.
    diagonal: Vec<f64>,
    /// Per site, its strength less its links' weights.
    shortfalls: Vec<f64>,
}

impl<'a> Solver<'a> {
    pub fn new(strengths: &'a [f64], choosiness: &'a [f64], scales: Vec<f64>) -> Self {
        let mut order: Vec<usize> = (0..strengths.len())
            .filter(|&site| strengths[site] > 0.0)
            .collect();
        order.sort_by_key(|&site| std::cmp::Reverse((strengths[site] as f32).to_bits()));
        Self {
            strengths,
            choosiness,
            candidates: Candidates::default(),
            scales,
            threshold: 0.0,
            order,
        }
    }

    /// Scales all weights alike, so that their total is right.
    pub fn meet_total(&mut self) {
        let (wanted, short) = (
            self.strengths.iter().sum::<f64>(),
            self.state(&self.scales).shortfalls,
        );
        let met: f64 = self
            .strengths
            .iter()
            .zip(short)
            .map(|(strength, short)| strength - short)
            .sum();
        if met > 1e-12 * wanted {
            self.threshold *= wanted / met;
            self.scales
                .iter_mut()
                .for_each(|scale| *scale *= (wanted / met).sqrt());
        }
    }

    /// Solves for each site's own scale in turn, until it moves by less than the share `precision`. Its strength is
    /// convex and piecewise linear in that scale. Returns about how many links there are.
    pub fn sweep(&mut self, precision: f64) -> f64 {
        let mut ends = 0;
        for &site in &self.order {
            let (partners, affinities) = self.candidates.of(site);
            let (mut scale, mut last_count) = (self.scales[site], usize::MAX);
            for _ in 0..40 {
                let (limit, mut slope, mut censored, mut count) =
                    (self.threshold / scale, 0.0, 0.0, 0);
                for (&partner, affinity) in partners.iter().zip(affinities) {
                    let pull = self.scales[partner as usize] * affinity;
                    let choosiness = std::hint::select_unpredictable(
                        pull > limit,
                        self.choosiness[partner as usize].to_bits(),
                        0,
                    );
                    slope += f64::from_bits(choosiness) * pull;
                    censored += f64::from_bits(choosiness);
                    count += usize::from(pull > limit);
                }
                if count == 0 {
                    let Some(best) = self.best_pair(site, &self.scales) else {
                        break;
                    };
                    censored = self.choosiness[best.other as usize];
                    (slope, count) = (censored * self.scales[best.other as usize] * best.value, 1);
                }
                let next = (self.strengths[site] / self.choosiness[site]
                    + self.threshold * censored)
                    / slope;
                let is_settled = count == last_count
                    || (next / scale - 1.0).abs() <= precision
                    || self.threshold == 0.0;
                (scale, last_count) = (next, count);
                if is_settled {
                    break;
                }
            }
            self.scales[site] = scale;
            ends += last_count.min(partners.len());
        }
        ends as f64 / 2.0
    }

    fn best_pair(&self, site: usize, scales: &[f64]) -> Option<Edge> {
        let (partners, affinities) = self.candidates.of(site);
        let edges = partners
            .iter()
            .zip(affinities)
            .map(|(&other, &value)| Edge {
                one: site as u32,
                other,
                value,
            });
        let pull = |edge: &Edge| scales[edge.other as usize] * edge.value;
        edges.max_by(|one, other| pull(one).total_cmp(&pull(other)))
    }

    /// What the threshold takes off a pair's flow.
    #[inline(always)]
    fn censored(&self, (one, other): (usize, usize)) -> f64 {
        self.threshold * self.choosiness[one] * self.choosiness[other]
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
            diagonal: vec![0.0; scales.len()],
            shortfalls: self.strengths.to_vec(),
        };
        self.add_up(&mut state, 0);

        // Rounding can hide the one link of a tiny site, and a step can lose it. Its best pair then counts as linked.
        for &site in &self.order {
            if state.diagonal[site] == 0.0
                && let Some(best) = self.best_pair(site, scales)
            {
                state.flows.push(Edge {
                    value: scales[site] * scales[best.other as usize] * best.value,
                    ..best
                });
                let first = state.flows.len() - 1;
                self.add_up(&mut state, first);
            }
        }
        state
    }

    /// Turns the scores from `first` on into flows, and adds them to their sites.
    fn add_up(
        &self,
        State {
            flows,
            diagonal,
            shortfalls,
        }: &mut State,
        first: usize,
    ) {
        for run in flows[first..].chunk_by_mut(|edge, next| edge.one == next.one) {
            let (one, mut own_flows, mut own_weights) = (run[0].one as usize, 0.0, 0.0);
            for edge in run {
                let (other, excess) = (edge.other as usize, (edge.value - self.threshold).max(0.0));
                let choosiness = self.choosiness[one] * self.choosiness[other];
                edge.value *= choosiness;
                own_flows += edge.value;
                own_weights += choosiness * excess;
                diagonal[other] += edge.value;
                shortfalls[other] -= choosiness * excess;
            }
            diagonal[one] += own_flows;
            shortfalls[one] -= own_weights;
        }
    }

    /// The site that misses its strength by the most beyond rounding, and that share.
    fn worst(&self, state: &State) -> (usize, f64) {
        let mut worst = (0, 0.0);
        for &site in &self.order {
            let error = (state.shortfalls[site].abs() - ROUNDING * state.diagonal[site])
                / self.strengths[site];
            if error > worst.1 || error.is_nan() {
                worst = (site, if error.is_nan() { f64::INFINITY } else { error });
            }
        }
        worst
    }

    /// Newton steps until no strength is off by more than `tolerance`. Each is taken from `steps_left`.
    pub fn settle(&mut self, tolerance: f64, steps_left: &mut usize) -> Result<State, Missed> {
        let (mut state, mut caution) = (self.state(&self.scales), 0.1_f64);
        loop {
            let (site, residual) = self.worst(&state);
            if residual <= tolerance {
                return Ok(state);
            }
            *steps_left = steps_left
                .checked_sub(1)
                .filter(|_| residual.is_finite())
                .ok_or(Missed::Strength { site, residual })?;

            let relative = |site: &usize| (state.shortfalls[*site] / state.diagonal[*site]).abs();
            let size = self.order.iter().map(relative).fold(0.0, f64::max).min(1.0);
            let hessian = Hessian {
                flows: &state.flows,
                diagonal: &state.diagonal,
                damping: (caution * size).max(1e-14),
            };
            let needed = 0.3 * size * tolerance / residual;
            let step = hessian.solve(
                &state.shortfalls,
                needed.max(size * size.min(0.03)).max(1e-16),
            );
            let (next, was_whole) = self.search(&state, &step);
            caution = (if was_whole {
                caution / 4.0
            } else {
                caution * 4.0
            })
            .clamp(1e-3, 1e6);
            state = next;
            // The step is linear, so it misleads sites whose links come or go. Their own equations put them right.
            if !was_whole || self.worst(&state).1 > (0.1 * residual).max(tolerance) {
                self.sweep(0.0);
                state = self.state(&self.scales);
            }
        }
    }

    /// Moves along `step` to a point that is not far past the minimum on that line, and says whether it went all the way.
    fn search(&mut self, here: &State, step: &[f64]) -> (State, bool) {
        let descent = |state: &State| {
            state
                .shortfalls
                .iter()
                .zip(step)
                .map(|(short, step)| short * step)
                .sum::<f64>()
        };
        let noise: f64 = here
            .diagonal
            .iter()
            .zip(step)
            .map(|(diagonal, step)| ROUNDING * diagonal * step.abs())
            .sum();
        let mut length =
            (LONGEST_MOVE / step.iter().fold(0.0, |most, step| step.abs().max(most))).min(1.0);
        loop {
            let scales: Vec<f64> = self
                .scales
                .iter()
                .zip(step)
                .map(|(scale, step)| scale * (length * step).exp())
                .collect();
            let there = self.state(&scales);
            if descent(&there) >= -0.5 * descent(here).abs() - noise || length < 1e-12 {
                self.scales = scales;
                return (there, length == 1.0);
            }
            length *= 0.5;
        }
    }

    /// The links of a state, between sites. A last rescaling of their weights, with no threshold to subtract, restores
    /// the digits that small sites have lost.
    pub fn rescaled(&self, state: &State) -> Found {
        let weight = |edge: &Edge| {
            let (one, other) = edge.ends();
            (edge.value - self.censored((one, other)))
                .max(1e-12 * self.strengths[one].min(self.strengths[other]))
        };
        let weights = state
            .flows
            .iter()
            .map(|edge| Edge {
                value: weight(edge),
                ..*edge
            })
            .collect();
        let ones = vec![1.0; self.scales.len()];
        let mut plain = Solver::new(self.strengths, &ones, ones.clone());
        plain.candidates = Candidates::new(weights, ones.len());
        plain.sweep(0.0);
        let state = plain
            .settle(GOAL, &mut 20)
            .or_else(|_| plain.settle(TOLERANCE, &mut 5))?;
        Ok(state
            .flows
            .iter()
            .map(|edge| Link::between(edge.one as usize, edge.other as usize, edge.value))
            .collect())
    }
}
