//! The one scaler: it finds a factor for each site, so that the weights min(cap, xᵢ·xⱼ·seed) meet the totals. With
//! group totals, each cell has a factor too.
//!
//! Rows and columns are scaled in turn while that is quick (Deming and Stephan 1940). Then Newton's method takes over,
//! on the factors' logarithms (Knight and Ruiz 2013). `matrix` holds the weights, `newton` finds a step, and its
//! `preconditioner` is made of a `forest`. `patch` spares the sites that have settled. Each pass takes time in N + L.

mod everywhere;
mod forest;
mod matrix;
mod newton;
mod patch;
mod pieces;
mod preconditioner;
mod unlisted;

use std::ops::Range;
use std::rc::Rc;

use everywhere::Everywhere;
use matrix::Matrix;
use newton::{Newton, longest};
use patch::Patch;
use unlisted::OnDensePrior;

use super::open::OpenPairs;
use super::open_cells::IMMOVABLE;
use super::products::Products;
use crate::feedback::{Error, Progress};
use crate::network::{DensePrior, Link, Strengths};

/// Sweeps go on while each leaves at most this share of the error.
const QUICK_SWEEP: f64 = 0.4;
/// The first errors are those of the seed, which say nothing of the pace.
const FEWEST_SWEEPS: usize = 4;
/// Further off than this, a sweep mends single sites faster than a Newton step.
const FAR_OFF: f64 = 0.1;
const MOST_STEPS: usize = 300;
/// A patch is taken to this share of the error around it.
const PATCH_SHARE: f64 = 0.02;
/// It stops once the logarithm of a factor is this large, so that none overflows.
const LONGEST_PATCH_MOVE: f64 = 100.0;
/// Below this error it falls ever faster, unless the totals force a link to 0. Such a link falls by e a step.
const NEAR: f64 = 1e-7;

/// Whether the links are known to carry the totals, each with some weight.
#[derive(Clone, Copy)]
pub(super) enum Patience {
    /// They may not. Scaling stops as soon as it looks so, since a flow tells faster.
    Little,
    Full,
}

impl Patience {
    /// `errors` are those after each step so far.
    fn is_spent(self, errors: &[f64]) -> bool {
        let now = errors[errors.len() - 1];
        let has_not_fallen_to = |share: f64, steps: usize| {
            errors.len() > steps && now > share * errors[errors.len() - 1 - steps]
        };
        let is_slow = match self {
            Self::Little => has_not_fallen_to(0.5, 5) || (now < NEAR && has_not_fallen_to(0.05, 2)),
            Self::Full => has_not_fallen_to(0.5, 80),
        };
        is_slow || now.is_infinite() || errors.len() > MOST_STEPS
    }
}

/// How far a scaling misses a goal, and the site that it misses by the most.
#[derive(Clone, Copy)]
pub(super) struct Unmet {
    pub site: usize,
    error: f64,
    steps: u64,
}

impl Unmet {
    pub fn named(self, strengths: &Strengths) -> Error {
        Error::NoConvergence {
            node: strengths.name(self.site),
            residual: self.error,
            iterations: self.steps,
        }
    }
}

/// The seed's links as they meet the totals, without those that the totals force to 0; or `None`.
pub(super) fn met_without_vanishing(
    open: &OpenPairs,
    seed: &[Link],
    tolerance: f64,
    patience: Patience,
) -> Option<Vec<Link>> {
    let mut scaling = Scaling::new(open, seed);
    let mut all = scaling
        .solve(tolerance, patience)
        .ok()
        .map(|()| seed.to_vec());
    if let Some(links) = &mut all {
        scaling.write_weights(links);
    }
    let Some(mut lasting) = scaling
        .without_vanishing(seed)
        .filter(|own| own.len() < seed.len())
    else {
        return all;
    };
    let mut scaling = Scaling::new(open, &lasting);
    if scaling.solve(tolerance, Patience::Little).is_err() {
        return all;
    }
    scaling.write_weights(&mut lasting);
    Some(lasting)
}

pub(super) struct Scaling<'a> {
    open: &'a OpenPairs,
    matrix: Matrix<'a>,
    progress: Rc<Progress>,
    /// Per goal, the logarithm of the factor of the last Newton step. Empty before the first.
    last_step: Vec<f64>,
}

impl<'a> Scaling<'a> {
    /// The seed's links must be sorted by their ends.
    pub fn new(open: &'a OpenPairs, seed: &[Link]) -> Self {
        Self::of(open, Matrix::new(open, seed, None))
    }

    /// Each pair that is not `barred` also weighs its product, whatever the cap.
    pub fn with_products(
        open: &'a OpenPairs,
        seed: &[Link],
        products: Products,
        barred: &[Link],
    ) -> Self {
        let everywhere = Everywhere::new(open, barred, products);
        Self::of(open, Matrix::new(open, seed, Some(Box::new(everywhere))))
    }

    /// Each pair weighs its prior times its product.
    pub fn of_dense_prior(open: &'a OpenPairs, prior: &'a DensePrior) -> Self {
        let products = Products::of_gravity(open);
        Self::of(
            open,
            Matrix::new(open, &[], Some(Box::new(OnDensePrior { prior, products }))),
        )
    }

    fn of(open: &'a OpenPairs, matrix: Matrix<'a>) -> Self {
        Self {
            open,
            matrix,
            progress: Rc::new(Progress::new("scaling rows and columns", 0)),
            last_step: Vec::new(),
        }
    }

    /// Scales the links by this many sweeps, whatever the caps.
    pub fn roughly(open: &OpenPairs, links: &mut [Link], sweeps: usize) {
        let uncapped = open.without_caps();
        let mut scaling = Scaling::new(&uncapped, links);
        scaling.sweep_for(sweeps);
        scaling.write_weights(links);
    }

    pub fn sweep_for(&mut self, sweeps: usize) {
        for _ in 0..sweeps {
            self.sweep();
        }
    }

    /// Gives the seed's links the weights that they have now.
    pub fn write_weights(&self, seed: &mut [Link]) {
        self.matrix.write_weights(seed);
    }

    /// The seed's links with their weights, but for those that are falling to 0. `None` unless scaling has come so near
    /// that nothing else moves.
    pub fn without_vanishing(self, seed: &[Link]) -> Option<Vec<Link>> {
        if self.last_step.is_empty() || self.worst().error >= NEAR {
            return None;
        }
        let mut links = seed.to_vec();
        self.write_weights(&mut links);
        links.retain(|link| {
            let (one, other) = self.open.sites.of_link(link);
            let goal = self.open.cells.as_ref().map(|cells| cells.goal(one, other));
            let of_cell = goal.map_or(0.0, |goal| self.last_step[self.open.sites.len() + goal]);
            self.last_step[one] + self.last_step[other] + of_cell > -0.5
        });
        Some(links)
    }

    /// The products of the pairs that are not listed, as they are now.
    pub fn into_products(self) -> Option<Products> {
        self.matrix.into_products()
    }

    /// Meets any cells, then the columns, and then the rows. Without direction, a link's two ends each go half of the way.
    fn sweep(&mut self) {
        self.progress.advance(1);
        let sites = self.open.sites;
        let goals = self.matrix.totals.len();
        if goals > sites.len() {
            self.matrix
                .scale(&self.ratios(sites.len()..goals, self.matrix.met()));
        }
        let mut factors = self.ratios(sites.target_sites(), self.matrix.met());
        if sites.is_directed() {
            let rows = self.ratios(sites.sources(), &self.matrix.row_sums(&factors));
            factors[sites.sources()].copy_from_slice(&rows[sites.sources()]);
        } else {
            for factor in &mut factors {
                *factor = factor.sqrt();
            }
        }
        self.matrix.scale(&factors);
    }

    /// Per goal, the factor that would meet it if it is `among` these, and else 1.
    fn ratios(&self, among: Range<usize>, met: &[f64]) -> Vec<f64> {
        let Matrix {
            totals, strengths, ..
        } = &self.matrix;
        let mut factors = vec![1.0; totals.len()];
        for goal in among.filter(|&goal| met[goal] > 0.0 && strengths[goal] < IMMOVABLE) {
            factors[goal] = totals[goal] / met[goal];
        }
        factors
    }

    /// Until no strength is missed by more than `tolerance` of it.
    pub fn solve(&mut self, tolerance: f64, patience: Patience) -> Result<(), Unmet> {
        let mut worst = self.worst();
        for sweeps in 1.. {
            if worst.error <= tolerance {
                return Ok(());
            }
            let before = worst.error;
            self.sweep();
            worst = self.worst();
            if sweeps >= FEWEST_SWEEPS && worst.error >= QUICK_SWEEP * before {
                break;
            }
        }
        let progress = self.progress.clone();
        let mut newton = Newton::new(tolerance, &progress);
        let mut errors = Vec::new();
        while worst.error > tolerance {
            errors.push(worst.error);
            if patience.is_spent(&errors) {
                let steps = errors.len() as u64 - 1;
                return Err(Unmet { steps, ..worst });
            }
            self.last_step = self.step(&mut newton, worst.error, tolerance);
            worst = self.worst();
            if worst.error > FAR_OFF {
                self.sweep();
                worst = self.worst();
            }
        }
        Ok(())
    }

    /// A Newton step, and then more of them for any patch that it leaves. Returns the logarithms of all factors.
    fn step(&mut self, newton: &mut Newton, error: f64, tolerance: f64) -> Vec<f64> {
        let mut step = newton.step(&mut self.matrix, error);
        let Some(patch) = Patch::after(&step, &self.matrix) else {
            return step;
        };
        let mut scaling = Scaling {
            open: &patch.open,
            matrix: Matrix::new(&patch.open, &patch.links, None),
            progress: self.progress.clone(),
            last_step: Vec::new(),
        };
        let moves = scaling.settle(tolerance.max(PATCH_SHARE * error.min(1.0)));
        let mut factors = vec![1.0; step.len()];
        for (&site, part) in patch.sites.iter().zip(moves) {
            step[site] += part;
            factors[site] = part.exp();
        }
        self.matrix.scale(&factors);
        newton.preconditioner.forget_forests();
        step
    }

    /// Steps alone, since a sweep would move a patch's ground. Returns their sum.
    fn settle(&mut self, tolerance: f64) -> Vec<f64> {
        let progress = self.progress.clone();
        let mut newton = Newton::new(tolerance, &progress);
        let mut moves = vec![0.0; self.open.totals.len()];
        let mut errors = Vec::new();
        loop {
            let error = self.worst().error;
            errors.push(error);
            if error <= tolerance
                || Patience::Little.is_spent(&errors)
                || longest(&moves) > LONGEST_PATCH_MOVE
            {
                return moves;
            }
            for (sum, part) in moves
                .iter_mut()
                .zip(self.step(&mut newton, error, tolerance))
            {
                *sum += part;
            }
        }
    }

    /// Per goal, its error. That of one which has a total and no weight is infinite.
    pub fn errors(&self) -> impl Iterator<Item = f64> {
        let Matrix {
            totals, strengths, ..
        } = &self.matrix;
        let goals = self.matrix.met().iter().zip(&**totals).zip(&**strengths);
        goals.map(|((&met, &total), strength)| match met > 0.0 {
            true => (met - total).abs() / strength,
            false if total == 0.0 => 0.0,
            false => f64::INFINITY,
        })
    }

    fn worst(&self) -> Unmet {
        let mut worst = Unmet {
            site: 0,
            error: 0.0,
            steps: 0,
        };
        for (goal, error) in self.errors().enumerate() {
            if error > worst.error {
                worst.error = error;
                if goal < self.open.sites.len() {
                    worst.site = goal;
                }
            }
        }
        worst
    }
}
