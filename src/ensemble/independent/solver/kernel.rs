//! The loops over pairs of classes, where nearly all of a fit's time goes.
//!
//! Nothing of size N² is stored: each pass recomputes its pairs, at one division apiece, and adds each to both its ends.
//! The work is cut into tasks by its size alone, so the result does not depend on the number of threads.

use std::marker::PhantomData;
use std::ops::Range;

use pulp::Simd;
use rayon::prelude::*;

use super::rectangle::Rectangle;
use super::terms::{Moments, Partners, Task, Terms, add_groups, step_groups};
use super::triangle::Triangle;
use crate::ensemble::independent::classes::{Pairing, Sides};
use crate::ensemble::independent::law::Site;
use crate::ensemble::lanes::{Group, Lanes, Part};
use crate::feedback::Progress;

/// Fewer pairs than this are not worth handing to another thread.
const PAIRS_PER_TASK: usize = 50_000;
/// Each task has sums of its own for all classes.
const MOST_TASKS: usize = 64;

pub(super) struct Kernel<'a> {
    sites: Vec<Site>,
    pairing: Pairing<'a>,
    /// All classes or, with direction, the in classes.
    partners: Vec<Partners>,
    has_tiers: bool,
}

/// One node's expected degree and excess, which make the gradient, and their spread, which is its block of the Hessian.
pub(super) struct NodeMoments {
    pub degree: f64,
    pub excess: f64,
    pub degree_variance: f64,
    pub covariance: f64,
    pub excess_variance: f64,
}

impl From<[f64; 5]> for NodeMoments {
    fn from([degree, excess, degree_variance, covariance, excess_variance]: [f64; 5]) -> Self {
        Self {
            degree,
            excess,
            degree_variance,
            covariance,
            excess_variance,
        }
    }
}

/// Per class, a node's expected degree.
pub(crate) fn expected_degrees(sites: Vec<Site>, pairing: Pairing) -> Vec<f64> {
    struct Degree;
    impl Terms<1> for Degree {
        #[inline(always)]
        fn of<S: Simd>(pairs: Moments<S>, _: [Lanes<S>; 2]) -> [Lanes<S>; 1] {
            [pairs.present]
        }
    }
    let kernel = Kernel::new(sites, pairing);
    kernel.sum::<Degree, 1>(&[]).into_flattened()
}

/// The same, when links have probability x_i·x_j / (1 + x_i·x_j).
pub(crate) fn binary_degrees(x: impl Iterator<Item = f64>, pairing: Pairing) -> Vec<f64> {
    expected_degrees(x.map(Site::binary).collect(), pairing)
}

/// The tasks' results, in order.
fn run_tasks<T: Send>(tasks: usize, task: impl Fn(usize) -> T + Sync) -> Vec<T> {
    if tasks == 1 {
        return vec![task(0)];
    }
    let progress = (tasks == MOST_TASKS).then(|| Progress::new("summing over pairs", tasks as u64));
    let counted = |index: usize| {
        if let Some(progress) = &progress {
            progress.advance(1);
        }
        task(index)
    };
    (0..tasks)
        .into_par_iter()
        .with_max_len(1)
        .map(counted)
        .collect()
}

impl<'a> Kernel<'a> {
    /// Classes of count 0 must come last.
    pub fn new(sites: Vec<Site>, pairing: Pairing<'a>) -> Self {
        let first = pairing.sides.map_or(0, |sides| sides.first_in);
        let partners = Partners::of(&sites[first..], &pairing.counts[first..]);
        Self {
            has_tiers: sites.iter().any(|site| site.tier != 0),
            sites,
            pairing,
            partners,
        }
    }

    /// Per class.
    pub fn moments(&self) -> Vec<NodeMoments> {
        struct All;
        impl Terms<5> for All {
            #[inline(always)]
            fn of<S: Simd>(pairs: Moments<S>, _: [Lanes<S>; 2]) -> [Lanes<S>; 5] {
                let variance = pairs.present * pairs.absent;
                let covariance = variance * pairs.mean;
                let excess = pairs.present * pairs.mean;
                let excess_variance = pairs.mean * (covariance + pairs.weight);
                [pairs.present, excess, variance, covariance, excess_variance]
            }
        }
        self.sum::<All, 5>(&[])
            .into_iter()
            .map(NodeMoments::from)
            .collect()
    }

    /// Per class, how fast a node's expected degree and excess fall as α and β move along `direction`.
    pub fn hessian_times(&self, direction: &[[f64; 2]]) -> Vec<[f64; 2]> {
        struct Along;
        impl Terms<2> for Along {
            #[inline(always)]
            fn of<S: Simd>(pairs: Moments<S>, [alpha, beta]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
                let through_odds = pairs.present * pairs.absent * (alpha + pairs.mean * beta);
                [
                    through_odds,
                    pairs.mean * (through_odds + pairs.weight * beta),
                ]
            }
        }
        self.sum::<Along, 2>(direction)
    }

    /// `direction` is empty for terms that take no steps.
    fn sum<T: Terms<N>, const N: usize>(&self, direction: &[[f64; 2]]) -> Vec<[f64; N]> {
        let mut sums = match self.pairing.sides {
            None => self.sum_over_triangle::<T, N>(direction),
            Some(sides) => self.sum_over_rectangle::<T, N>(sides, direction),
        };
        let hubs: Vec<usize> = (0..self.sites.len())
            .filter(|&class| self.sites[class].is_hub)
            .collect();
        for &hub in &hubs {
            sums[hub] = [0.0; N];
        }
        for &hub in &hubs {
            self.add_pairs_of_hub::<T, N>(hub, direction, &mut sums);
        }
        sums
    }

    fn task<'t, T, const N: usize>(
        &'t self,
        steps: &'t [[Group; 2]],
        rows: Range<usize>,
    ) -> Task<'t, T, N> {
        Task {
            sites: &self.sites,
            counts: self.pairing.counts,
            partners: &self.partners,
            has_tiers: self.has_tiers,
            steps,
            rows,
            terms: PhantomData,
        }
    }

    fn sum_over_triangle<T: Terms<N>, const N: usize>(
        &self,
        direction: &[[f64; 2]],
    ) -> Vec<[f64; N]> {
        let size = self.sites.len();
        let steps = step_groups(direction, self.partners.len());
        // A class is paired with those before it, so equal shares of the work end at square roots.
        let tasks = (size * size / 2 / PAIRS_PER_TASK).clamp(1, MOST_TASKS);
        let end = |task: usize| (size as f64 * (task as f64 / tasks as f64).sqrt()) as usize;
        let shares = run_tasks(tasks, |task| {
            let task = self.task::<T, N>(&steps, end(task)..end(task + 1));
            pulp::Arch::new().dispatch(Triangle(task))
        });
        let mut sums = vec![[0.0; N]; size];
        for share in shares {
            add_groups(&mut sums, &share);
        }
        sums
    }

    fn sum_over_rectangle<T: Terms<N>, const N: usize>(
        &self,
        sides: &Sides,
        direction: &[[f64; 2]],
    ) -> Vec<[f64; N]> {
        let height = sides.first_in;
        let width = self.sites.len() - height;
        let steps = step_groups(
            direction.get(height..).unwrap_or_default(),
            self.partners.len(),
        );
        let tasks = (height * width / PAIRS_PER_TASK).clamp(1, MOST_TASKS);
        let shares = run_tasks(tasks, |task| {
            let task =
                self.task::<T, N>(&steps, task * height / tasks..(task + 1) * height / tasks);
            pulp::Arch::new().dispatch(Rectangle {
                task,
                sides,
                direction,
            })
        });
        let mut sums: Vec<[f64; N]> = shares
            .iter()
            .flat_map(|share| share.of_rows.iter().copied())
            .collect();
        sums.resize(self.sites.len(), [0.0; N]);
        for share in shares {
            add_groups(&mut sums[height..], &share.of_columns);
        }
        sums
    }

    fn add_pairs_of_hub<T: Terms<N>, const N: usize>(
        &self,
        hub: usize,
        direction: &[[f64; 2]],
        sums: &mut [[f64; N]],
    ) {
        let part = Part {
            simd: pulp::Scalar::new(),
            index: 0,
        };
        let one = &self.sites[hub];
        for (class, count) in self.pairing.partners(hub) {
            let other = &self.sites[class];
            if other.is_hub && class <= hub {
                continue;
            }
            let (gap, v) = one.factors(other);
            let [gap, v, b] = [gap, v, one.b * other.b].map(|value| part.splat(value));
            let steps = [0, 1].map(|k| {
                part.splat(
                    direction
                        .get(class)
                        .map_or(0.0, |own| own[k] + direction[hub][k]),
                )
            });
            let hubs = self.pairing.count_between(class, hub);
            for (k, term) in T::of(Moments::new(part, gap, v, b), steps)
                .into_iter()
                .enumerate()
            {
                sums[class][k] += term.value() * hubs;
                sums[hub][k] += term.value() * count;
            }
        }
    }
}
