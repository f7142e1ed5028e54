//! What a pair of classes adds to the sums of its two ends, several pairs at a time.

use std::marker::PhantomData;
use std::ops::Range;

use pulp::Simd;

use crate::ensemble::independent::law::{NEVER, Site};
use crate::ensemble::lanes::{Group, Lanes, Part, WIDTH};

/// Stands where there is no partner: any values that keep the arithmetic finite would do.
const NOBODY: Site = Site {
    tier: i32::MIN,
    ..Site::binary(1.0)
};

/// A group of classes.
#[derive(Clone, Copy)]
pub(super) struct Partners {
    pub count: Group,
    v: Group,
    b: Group,
    c: Group,
    tier: Group,
}

impl Partners {
    /// The hubs are left out, since their gaps follow another formula.
    pub fn of(sites: &[Site], counts: &[f64]) -> Vec<Self> {
        let [count, v, b, c, tier] = [0.0, NOBODY.v, NOBODY.b, NOBODY.c, NOBODY.tier.into()]
            .map(|value| Group([value; WIDTH]));
        let mut groups = vec![
            Self {
                count,
                v,
                b,
                c,
                tier
            };
            sites.len().div_ceil(WIDTH)
        ];
        for (class, site) in sites.iter().enumerate().filter(|(_, site)| !site.is_hub) {
            groups[class / WIDTH].set(class % WIDTH, counts[class], site);
        }
        groups
    }

    #[inline(always)]
    pub fn set(&mut self, lane: usize, count: f64, site: &Site) {
        let site = if count == 0.0 { &NOBODY } else { site };
        self.count.0[lane] = count;
        self.v.0[lane] = site.v;
        self.b.0[lane] = site.b;
        self.c.0[lane] = site.c;
        self.tier.0[lane] = f64::from(site.tier);
    }

    /// The pairs that they form with one site.
    #[inline(always)]
    pub fn with<S: Simd>(&self, part: Part<S>, site: Spread<S>) -> Moments<S> {
        let mut gap = site.c + site.b * part.load(&self.c);
        let mut v = site.v * part.load(&self.v);
        if let Some(tier) = site.tier {
            let tiers = tier + part.load(&self.tier);
            let zero = part.splat(0.0);
            gap = zero.if_above(tiers, part.splat(1.0), gap);
            v = zero.if_above(tiers, part.splat(NEVER), tiers.if_above(zero, zero, v));
        }
        Moments::new(part, gap, v, site.b * part.load(&self.b))
    }
}

/// One site in every lane.
#[derive(Clone, Copy)]
pub(super) struct Spread<S: Simd> {
    v: Lanes<S>,
    b: Lanes<S>,
    c: Lanes<S>,
    /// Only if some site has one.
    tier: Option<Lanes<S>>,
}

impl<S: Simd> Spread<S> {
    #[inline(always)]
    pub fn new(part: Part<S>, site: &Site, has_tiers: bool) -> Self {
        let tier = if has_tiers {
            Some(part.splat(f64::from(site.tier)))
        } else {
            None
        };
        Self {
            v: part.splat(site.v),
            b: part.splat(site.b),
            c: part.splat(site.c),
            tier,
        }
    }
}

/// The moments of some pairs. The *excess* of a link is its weight less 1 (discrete), or its weight (continuous).
pub(super) struct Moments<S: Simd> {
    /// q
    pub present: Lanes<S>,
    /// 1 − q
    pub absent: Lanes<S>,
    /// The mean excess of a link that exists. Its variance is this mean divided by g.
    pub mean: Lanes<S>,
    /// q / g
    pub weight: Lanes<S>,
}

impl<S: Simd> Moments<S> {
    /// `v` and `b` are the products of the two sites'.
    #[inline(always)]
    pub fn new(part: Part<S>, gap: Lanes<S>, v: Lanes<S>, b: Lanes<S>) -> Self {
        let one = part.splat(1.0);
        let odds = gap * v;
        let weight = one / (gap * (one + odds));
        let present = weight * gap;
        Self {
            present,
            absent: odds * present,
            mean: b * (weight * (one + odds)),
            weight,
        }
    }
}

/// What a pair adds to each of its ends in a pass. `steps` are the sums of the two ends' steps in α and in β.
pub(super) trait Terms<const N: usize> {
    fn of<S: Simd>(pairs: Moments<S>, steps: [Lanes<S>; 2]) -> [Lanes<S>; N];
}

/// One thread's part of a pass: the `terms` of some `rows` of classes with their partners.
pub(super) struct Task<'a, T, const N: usize> {
    pub sites: &'a [Site],
    pub counts: &'a [f64],
    /// All classes or, with direction, the in classes; and their steps.
    pub partners: &'a [Partners],
    pub steps: &'a [[Group; 2]],
    pub has_tiers: bool,
    pub rows: Range<usize>,
    pub terms: PhantomData<T>,
}

/// Steps in α and in β, laid out as the partners are. `direction` may be empty, for terms that take no steps.
pub(super) fn step_groups(direction: &[[f64; 2]], groups: usize) -> Vec<[Group; 2]> {
    let mut steps = vec![[Group::ZERO; 2]; groups];
    for (class, &[alpha, beta]) in direction.iter().enumerate() {
        let [alphas, betas] = &mut steps[class / WIDTH];
        alphas.0[class % WIDTH] = alpha;
        betas.0[class % WIDTH] = beta;
    }
    steps
}

/// Adds sums that lie in groups to those of single classes.
pub(super) fn add_groups<const N: usize>(sums: &mut [[f64; N]], groups: &[[Group; N]]) {
    for (class, sums) in sums.iter_mut().enumerate().take(groups.len() * WIDTH) {
        for (sum, group) in sums.iter_mut().zip(&groups[class / WIDTH]) {
            *sum += group.0[class % WIDTH];
        }
    }
}
