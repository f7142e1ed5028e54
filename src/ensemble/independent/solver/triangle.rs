//! The inner loop without direction, where each pair of classes is met once.

use pulp::Simd;

use super::terms::{Spread, Task, Terms};
use crate::ensemble::lanes::{Group, Part, WIDTH};

/// The pairs of some classes with those before them, compiled once for each instruction set.
pub(super) struct Triangle<'a, T, const N: usize>(pub Task<'a, T, N>);

impl<T: Terms<N>, const N: usize> pulp::WithSimd for Triangle<'_, T, N> {
    /// Per group, what these pairs add to it.
    type Output = Vec<[Group; N]>;

    // Plain loops throughout: a closure that is not inlined would lose the instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let Task {
            sites,
            counts,
            partners,
            has_tiers,
            steps,
            rows,
            ..
        } = self.0;
        let mut sums = vec![[Group::ZERO; N]; rows.end.div_ceil(WIDTH)];
        for class in rows.filter(|&class| !sites[class].is_hub) {
            let site = &sites[class];
            let group = class / WIDTH;
            let lane = class % WIDTH;
            // A node is not its own partner. Subtracting that term afterwards could cancel every digit.
            let mut own = partners[group];
            own.set(lane, counts[class] - 1.0, site);

            let mut row = [Group::ZERO; N];
            for index in 0..Part::<S>::PER_GROUP {
                let part = Part { simd, index };
                let count = part.splat(counts[class]);
                let site = Spread::new(part, site, has_tiers);
                let alpha = part.splat(steps[group][0].0[lane]);
                let beta = part.splat(steps[group][1].0[lane]);

                // Within its own group, each class adds to its own row only.
                let mut totals = T::of(
                    own.with(part, site),
                    [
                        alpha + part.load(&steps[group][0]),
                        beta + part.load(&steps[group][1]),
                    ],
                );
                for total in &mut totals {
                    *total = *total * part.load(&own.count);
                }
                for ((others, steps), sums) in partners[..group].iter().zip(steps).zip(&mut sums) {
                    let terms = T::of(
                        others.with(part, site),
                        [alpha + part.load(&steps[0]), beta + part.load(&steps[1])],
                    );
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
