//! The loops over pairs of classes, where nearly all of a fit's time goes.
//!
//! Nothing of size N² is stored: each pass recomputes its pairs, at one division apiece, and adds each to both its ends.
//! The work is cut into tasks by its size alone, so the result does not depend on the number of threads.

use std::ops::Range;

use pulp::Simd;
use rayon::prelude::*;

use super::lanes::{Group, Lanes, Part, WIDTH};
use crate::ensemble::law::{NEVER, Site};

/// Fewer pairs than this are not worth handing to another thread.
const PAIRS_PER_TASK: usize = 50_000;
/// Each task has sums of its own for all classes.
const MOST_TASKS: usize = 64;

/// Stands where there is no partner: any values that keep the arithmetic finite would do.
const NOBODY: Site = Site { tier: i32::MIN, ..Site::binary(1.0) };

/// A group of classes.
#[derive(Clone, Copy)]
struct Partners {
    count: Group,
    v: Group,
    b: Group,
    c: Group,
    tier: Group,
}

impl Partners {
    #[inline(always)]
    fn set(&mut self, lane: usize, count: f64, site: &Site) {
        let site = if count == 0.0 { &NOBODY } else { site };
        (self.count.0[lane], self.v.0[lane], self.b.0[lane], self.c.0[lane]) = (count, site.v, site.b, site.c);
        self.tier.0[lane] = f64::from(site.tier);
    }

    /// The pairs that they form with one site.
    #[inline(always)]
    fn with<S: Simd>(&self, part: Part<S>, site: Spread<S>) -> Moments<S> {
        let (mut gap, mut v) = (site.c + site.b * part.load(&self.c), site.v * part.load(&self.v));
        if let Some(tier) = site.tier {
            let (tiers, zero) = (tier + part.load(&self.tier), part.splat(0.0));
            gap = zero.if_above(tiers, part.splat(1.0), gap);
            v = zero.if_above(tiers, part.splat(NEVER), tiers.if_above(zero, zero, v));
        }
        Moments::new(part, gap, v, site.b * part.load(&self.b))
    }
}

/// One site in every lane.
#[derive(Clone, Copy)]
struct Spread<S: Simd> {
    v: Lanes<S>,
    b: Lanes<S>,
    c: Lanes<S>,
    /// Only if some site has one.
    tier: Option<Lanes<S>>,
}

impl<S: Simd> Spread<S> {
    #[inline(always)]
    fn new(part: Part<S>, site: &Site, has_tiers: bool) -> Self {
        let tier = if has_tiers { Some(part.splat(f64::from(site.tier))) } else { None };
        Self { v: part.splat(site.v), b: part.splat(site.b), c: part.splat(site.c), tier }
    }
}

/// The moments of some pairs. The *excess* of a link is its weight less 1 (discrete), or its weight (continuous).
struct Moments<S: Simd> {
    /// q
    present: Lanes<S>,
    /// 1 − q
    absent: Lanes<S>,
    /// The mean excess of a link that exists. Its variance is this mean divided by g.
    mean: Lanes<S>,
    /// q / g
    weight: Lanes<S>,
}

impl<S: Simd> Moments<S> {
    /// `v` and `b` are the products of the two sites'.
    #[inline(always)]
    fn new(part: Part<S>, gap: Lanes<S>, v: Lanes<S>, b: Lanes<S>) -> Self {
        let (one, odds) = (part.splat(1.0), gap * v);
        let weight = one / (gap * (one + odds));
        let present = weight * gap;
        Self { present, absent: odds * present, mean: b * (weight * (one + odds)), weight }
    }
}

/// What a pair adds to each of its ends in a pass. `steps` are the sums of the two ends' steps in α and in β.
trait Terms<const N: usize> {
    fn of<S: Simd>(pairs: Moments<S>, steps: [Lanes<S>; 2]) -> [Lanes<S>; N];
}

pub(super) struct Kernel {
    sites: Vec<Site>,
    /// Without the hub, whose gaps follow another formula.
    partners: Vec<Partners>,
    hub: Option<usize>,
    has_tiers: bool,
}

impl Kernel {
    /// Classes of count 0 must come last.
    pub fn new(sites: Vec<Site>, counts: &[f64]) -> Self {
        let [count, v, b, c] = [0.0, NOBODY.v, NOBODY.b, NOBODY.c].map(|value| Group([value; WIDTH]));
        let mut partners = vec![
            Partners { count, v, b, c, tier: Group([f64::from(NOBODY.tier); WIDTH]) };
            sites.len().div_ceil(WIDTH)
        ];
        let hub = sites.iter().position(|site| site.is_hub);
        for (class, site) in sites.iter().enumerate().filter(|(class, _)| Some(*class) != hub) {
            partners[class / WIDTH].set(class % WIDTH, counts[class], site);
        }
        Self { has_tiers: sites.iter().any(|site| site.tier != 0), sites, partners, hub }
    }

    /// Per class, a node's expected degree.
    pub fn degrees(&self) -> Vec<f64> {
        struct Degree;
        impl Terms<1> for Degree {
            #[inline(always)]
            fn of<S: Simd>(pairs: Moments<S>, _: [Lanes<S>; 2]) -> [Lanes<S>; 1] {
                [pairs.present]
            }
        }
        self.sum::<Degree, 1>(&[]).into_flattened()
    }

    /// Per class, a node's expected degree and excess, then the variance of its degree, the covariance, and the
    /// variance of its excess: the gradient and the diagonal blocks of the Hessian.
    pub fn moments(&self) -> Vec<[f64; 5]> {
        struct All;
        impl Terms<5> for All {
            #[inline(always)]
            fn of<S: Simd>(Moments { present, absent, mean, weight }: Moments<S>, _: [Lanes<S>; 2]) -> [Lanes<S>; 5] {
                let variance = present * absent;
                let covariance = variance * mean;
                [present, present * mean, variance, covariance, mean * (covariance + weight)]
            }
        }
        self.sum::<All, 5>(&[])
    }

    /// Per class, how fast a node's expected degree and excess fall as α and β move along `direction`.
    pub fn hessian_times(&self, direction: &[[f64; 2]]) -> Vec<[f64; 2]> {
        struct Along;
        impl Terms<2> for Along {
            #[inline(always)]
            fn of<S: Simd>(pairs: Moments<S>, [alpha, beta]: [Lanes<S>; 2]) -> [Lanes<S>; 2] {
                let through_odds = pairs.present * pairs.absent * (alpha + pairs.mean * beta);
                [through_odds, pairs.mean * (through_odds + pairs.weight * beta)]
            }
        }
        self.sum::<Along, 2>(direction)
    }

    /// `direction` is empty for terms that take no steps.
    fn sum<T: Terms<N>, const N: usize>(&self, direction: &[[f64; 2]]) -> Vec<[f64; N]> {
        let size = self.sites.len();
        let mut steps = vec![[Group::ZERO; 2]; self.partners.len()];
        for (class, step) in direction.iter().enumerate() {
            steps[class / WIDTH].iter_mut().zip(step).for_each(|(group, step)| group.0[class % WIDTH] = *step);
        }
        // A class is paired with those before it, so equal shares of the work end at square roots.
        let tasks = (size * size / 2 / PAIRS_PER_TASK).clamp(1, MOST_TASKS);
        let end = |task: usize| (size as f64 * (task as f64 / tasks as f64).sqrt()) as usize;
        let task = |task: usize| {
            let rows = end(task)..end(task + 1);
            pulp::Arch::new().dispatch(Task::<T, N> {
                kernel: self,
                steps: &steps,
                rows,
                terms: std::marker::PhantomData,
            })
        };
        let shares: Vec<_> =
            if tasks == 1 { vec![task(0)] } else { (0..tasks).into_par_iter().with_max_len(1).map(task).collect() };
        let mut sums = vec![[0.0; N]; size];
        for share in shares {
            for (class, sums) in sums.iter_mut().enumerate().take(share.len() * WIDTH) {
                sums.iter_mut().zip(&share[class / WIDTH]).for_each(|(sum, group)| *sum += group.0[class % WIDTH]);
            }
        }
        if let Some(hub) = self.hub {
            self.add_pairs_of_hub::<T, N>(hub, direction, &mut sums);
        }
        sums
    }

    fn add_pairs_of_hub<T: Terms<N>, const N: usize>(&self, hub: usize, direction: &[[f64; 2]], sums: &mut [[f64; N]]) {
        let (part, one) = (Part { simd: pulp::Scalar::new(), index: 0 }, &self.sites[hub]);
        sums[hub] = [0.0; N];
        for (class, other) in self.sites.iter().enumerate().filter(|(class, _)| *class != hub) {
            let (gap, v) = one.factors(other);
            let [gap, v, b] = [gap, v, one.b * other.b].map(|value| part.splat(value));
            let steps = [0, 1].map(|k| part.splat(direction.get(class).map_or(0.0, |own| own[k] + direction[hub][k])));
            for (k, term) in T::of(Moments::new(part, gap, v, b), steps).into_iter().enumerate() {
                sums[class][k] += term.value();
                sums[hub][k] += term.value() * self.count(class);
            }
        }
    }

    #[inline(always)]
    fn count(&self, class: usize) -> f64 {
        self.partners[class / WIDTH].count.0[class % WIDTH]
    }
}

/// The pairs of some classes with those before them, compiled once for each instruction set.
struct Task<'a, T, const N: usize> {
    kernel: &'a Kernel,
    steps: &'a [[Group; 2]],
    rows: Range<usize>,
    terms: std::marker::PhantomData<T>,
}

impl<T: Terms<N>, const N: usize> pulp::WithSimd for Task<'_, T, N> {
    /// Per group, what these pairs add to it.
    type Output = Vec<[Group; N]>;

    // Plain loops throughout: a closure that is not inlined would lose the instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Self { kernel, steps, rows, .. } = self;
        let mut sums = vec![[Group::ZERO; N]; rows.end.div_ceil(WIDTH)];
        for class in rows.filter(|&class| Some(class) != kernel.hub) {
            let (site, group, lane) = (&kernel.sites[class], class / WIDTH, class % WIDTH);
            // A node is not its own partner. Subtracting that term afterwards could cancel every digit.
            let mut own = kernel.partners[group];
            own.set(lane, kernel.count(class) - 1.0, site);

            let mut row = [Group::ZERO; N];
            for index in 0..Part::<S>::PER_GROUP {
                let part = Part { simd, index };
                let (count, site) = (part.splat(kernel.count(class)), Spread::new(part, site, kernel.has_tiers));
                let (alpha, beta) = (part.splat(steps[group][0].0[lane]), part.splat(steps[group][1].0[lane]));

                // Within its own group, each class adds to its own row only.
                let mut totals = T::of(
                    own.with(part, site),
                    [alpha + part.load(&steps[group][0]), beta + part.load(&steps[group][1])],
                );
                for total in &mut totals {
                    *total = *total * part.load(&own.count);
                }
                for ((others, steps), sums) in kernel.partners[..group].iter().zip(steps).zip(&mut sums) {
                    let terms =
                        T::of(others.with(part, site), [alpha + part.load(&steps[0]), beta + part.load(&steps[1])]);
                    for k in 0..N {
                        totals[k] = totals[k] + terms[k] * part.load(&others.count);
                        let sum = part.load(&sums[k]) + terms[k] * count;
                        part.store(&mut sums[k], sum);
                    }
                }
                for (group, total) in row.iter_mut().zip(totals) {
                    part.store(group, total);
                }
            }
            for (sum, row) in sums[group].iter_mut().zip(&row) {
                sum.0[lane] += row.sum();
            }
        }
        sums
    }
}
