//! The loops over pairs of classes, where nearly all of a fit's time goes.
//!
//! Nothing of size N² is stored: each pass recomputes its pairs, at one division apiece. Every row is summed by one
//! thread in a fixed order, so the result does not depend on the number of threads.

use pulp::Simd;
use rayon::prelude::*;

use super::lanes::{Group, Lanes, Part, WIDTH};
use crate::ensemble::law::Site;

/// Fewer pairs than this are not worth handing to another thread.
const PAIRS_PER_TASK: usize = 100_000;

/// Stands where there is no partner: any values that keep the arithmetic finite would do.
const NOBODY: Site = Site::binary(1.0);

#[derive(Clone, Copy)]
struct Partners {
    count: Group,
    v: Group,
    b: Group,
    c: Group,
}

impl Partners {
    #[inline(always)]
    fn set(&mut self, lane: usize, count: f64, site: &Site) {
        let site = if count == 0.0 { &NOBODY } else { site };
        (self.count.0[lane], self.v.0[lane], self.b.0[lane], self.c.0[lane]) = (count, site.v, site.b, site.c);
    }
}

/// The moments of some pairs. The *excess* of a link is its weight less 1 (discrete), or its weight (continuous).
struct Moments<S: Simd> {
    /// The expected number of links: q times the number of partners.
    links: Lanes<S>,
    /// 1 − q
    absent: Lanes<S>,
    /// The mean excess of a link that exists.
    mean: Lanes<S>,
    /// Its variance divided by that mean: 1/g.
    spread: Lanes<S>,
}

impl<S: Simd> Moments<S> {
    /// `v` and `b` are the products of the two sites'.
    #[inline(always)]
    fn new(part: Part<S>, count: Lanes<S>, gap: Lanes<S>, v: Lanes<S>, b: Lanes<S>) -> Self {
        let (one, odds) = (part.splat(1.0), gap * v);
        let weight = one / (gap * (one + odds));
        let (probability, spread) = (weight * gap, weight * (one + odds));
        Self { links: count * probability, absent: odds * probability, mean: b * spread, spread }
    }
}

/// What a pass adds up for each class.
trait Terms<const N: usize>: Sync {
    fn of<S: Simd>(&self, part: Part<S>, class: usize, group: usize, pairs: Moments<S>) -> [Lanes<S>; N];
}

pub(super) struct Kernel {
    sites: Vec<Site>,
    /// Without the hub, whose gaps follow another formula.
    partners: Vec<Partners>,
    hub: Option<usize>,
}

impl Kernel {
    pub fn new(sites: Vec<Site>, counts: &[f64]) -> Self {
        let [count, v, b, c] = [0.0, NOBODY.v, NOBODY.b, NOBODY.c].map(|value| Group([value; WIDTH]));
        let mut partners = vec![Partners { count, v, b, c }; sites.len().div_ceil(WIDTH)];
        let hub = sites.iter().position(Site::is_hub);
        for (class, site) in sites.iter().enumerate().filter(|(class, _)| Some(*class) != hub) {
            partners[class / WIDTH].set(class % WIDTH, counts[class], site);
        }
        Self { sites, partners, hub }
    }

    /// Per class, a node's expected degree.
    pub fn degrees(&self) -> Vec<f64> {
        struct Degree;
        impl Terms<1> for Degree {
            #[inline(always)]
            fn of<S: Simd>(&self, _: Part<S>, _: usize, _: usize, pairs: Moments<S>) -> [Lanes<S>; 1] {
                [pairs.links]
            }
        }
        self.sum(&Degree).into_flattened()
    }

    /// Per class, a node's expected degree and excess, then the variance of its degree, the covariance, and the
    /// variance of its excess: the gradient and the diagonal blocks of the Hessian.
    pub fn moments(&self) -> Vec<[f64; 5]> {
        struct All;
        impl Terms<5> for All {
            #[inline(always)]
            fn of<S: Simd>(&self, _: Part<S>, _: usize, _: usize, pairs: Moments<S>) -> [Lanes<S>; 5] {
                let Moments { links, absent, mean, spread } = pairs;
                let excess = links * mean;
                [links, excess, links * absent, excess * absent, excess * (absent * mean + spread)]
            }
        }
        self.sum(&All)
    }

    /// Per class, how fast a node's expected degree and excess fall as α and β move along `direction`.
    pub fn hessian_times(&self, direction: &[[f64; 2]]) -> Vec<[f64; 2]> {
        struct Along<'a>(&'a [[f64; 2]], [Vec<Group>; 2]);
        impl Terms<2> for Along<'_> {
            #[inline(always)]
            fn of<S: Simd>(&self, part: Part<S>, class: usize, group: usize, pairs: Moments<S>) -> [Lanes<S>; 2] {
                let Moments { links, absent, mean, spread } = pairs;
                let alpha = part.splat(self.0[class][0]) + part.load(&self.1[0][group]);
                let beta = part.splat(self.0[class][1]) + part.load(&self.1[1][group]);
                let through_odds = absent * (alpha + mean * beta);
                [links * through_odds, links * mean * (through_odds + spread * beta)]
            }
        }
        self.sum(&Along(direction, [0, 1].map(|part| Group::pack(direction.iter().map(|step| step[part])))))
    }

    fn sum<const N: usize>(&self, terms: &impl Terms<N>) -> Vec<[f64; N]> {
        let mut sums = vec![[0.0; N]; self.sites.len()];
        let rows_per_task = PAIRS_PER_TASK.div_ceil(self.sites.len().max(1));
        let arch = pulp::Arch::new();
        let task = |(task, sums)| arch.dispatch(Rows { kernel: self, terms, first: task * rows_per_task, sums });
        if sums.len() <= rows_per_task {
            task((0, &mut sums[..]));
        } else {
            sums.par_chunks_mut(rows_per_task).enumerate().for_each(task);
        }
        if let Some(hub) = self.hub {
            self.add_pairs_of_hub(hub, terms, &mut sums);
        }
        sums
    }

    fn add_pairs_of_hub<const N: usize>(&self, hub: usize, terms: &impl Terms<N>, sums: &mut [[f64; N]]) {
        sums[hub] = [0.0; N];
        for class in (0..sums.len()).filter(|&class| class != hub) {
            let (one, other) = (&self.sites[hub], &self.sites[class]);
            for (row, column, count) in
                [(class, hub, 1.0), (hub, class, self.partners[class / WIDTH].count.0[class % WIDTH])]
            {
                let part = Part { simd: pulp::Scalar::new(), index: column % WIDTH };
                let [count, gap, v, b] =
                    [count, one.gap(other), one.v * other.v, one.b * other.b].map(|value| part.splat(value));
                let added = terms.of(part, row, column / WIDTH, Moments::new(part, count, gap, v, b));
                sums[row].iter_mut().zip(added).for_each(|(sum, term)| *sum += term.value());
            }
        }
    }
}

/// Some rows of a pass, compiled once for each instruction set.
struct Rows<'a, T, const N: usize> {
    kernel: &'a Kernel,
    terms: &'a T,
    first: usize,
    sums: &'a mut [[f64; N]],
}

impl<T: Terms<N>, const N: usize> pulp::WithSimd for Rows<'_, T, N> {
    type Output = ();

    // Plain loops throughout: a closure that is not inlined would lose the instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) {
        let Kernel { sites, partners, .. } = self.kernel;
        for (class, sums) in (self.first..).zip(self.sums) {
            let site = &sites[class];
            // A node is not its own partner. Subtracting that term afterwards could cancel every digit.
            let (own_group, lane) = (class / WIDTH, class % WIDTH);
            let mut own = partners[own_group];
            own.set(lane, own.count.0[lane] - 1.0, site);

            let mut groups = [Group([0.0; WIDTH]); N];
            for index in 0..Part::<S>::PER_GROUP {
                let part = Part { simd, index };
                let [v, b, c] = [part.splat(site.v), part.splat(site.b), part.splat(site.c)];
                let mut totals = [part.splat(0.0); N];
                for (group, others) in partners.iter().enumerate() {
                    let others = if group == own_group { &own } else { others };
                    let gap = c + b * part.load(&others.c);
                    let (v, b) = (v * part.load(&others.v), b * part.load(&others.b));
                    let terms =
                        self.terms.of(part, class, group, Moments::new(part, part.load(&others.count), gap, v, b));
                    for (total, term) in totals.iter_mut().zip(terms) {
                        *total = *total + term;
                    }
                }
                for (group, total) in groups.iter_mut().zip(totals) {
                    part.store(group, total);
                }
            }
            for (sum, group) in sums.iter_mut().zip(&groups) {
                *sum = group.sum();
            }
        }
    }
}
