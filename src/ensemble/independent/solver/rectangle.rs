//! The inner loop with direction, where each class of out sides meets each class of in sides.

use pulp::Simd;

use super::terms::{Spread, Task, Terms};
use crate::ensemble::independent::classes::Sides;
use crate::ensemble::lanes::{Group, Part, WIDTH};

/// The pairs of some out classes with all in classes, compiled once for each instruction set.
pub(super) struct Rectangle<'a, T, const N: usize> {
    pub task: Task<'a, T, N>,
    pub sides: &'a Sides,
    /// The steps of all classes, if the terms take any.
    pub direction: &'a [[f64; 2]],
}

pub(super) struct Share<const N: usize> {
    pub of_rows: Vec<[f64; N]>,
    pub of_columns: Vec<[Group; N]>,
}

impl<T: Terms<N>, const N: usize> pulp::WithSimd for Rectangle<'_, T, N> {
    type Output = Share<N>;

    // Plain loops throughout: a closure that is not inlined would lose the instruction set.
    #[inline(always)]
    fn with_simd<S: Simd>(self, simd: S) -> Self::Output {
        let task = self.task;
        let mut of_rows = vec![[0.0; N]; task.rows.len()];
        let mut of_columns = vec![[Group::ZERO; N]; task.partners.len()];
        for (class, of_row) in task.rows.zip(&mut of_rows) {
            let site = &task.sites[class];
            let count = task.counts[class];
            if site.is_hub {
                continue;
            }
            // A node is not its own partner, so between twin classes each end has one partner fewer.
            let mut own_group = usize::MAX;
            let mut own = task.partners[0];
            let mut own_counts = Group([count; WIDTH]);
            if let Some(twin) = self.sides.twins[class].filter(|&twin| !task.sites[twin].is_hub) {
                let column = twin - self.sides.first_in;
                own_group = column / WIDTH;
                own = task.partners[column / WIDTH];
                own.set(column % WIDTH, count - 1.0, &task.sites[twin]);
                own_counts.0[column % WIDTH] = count - 1.0;
            }
            let counts = Group([count; WIDTH]);
            let [alpha, beta] = self.direction.get(class).copied().unwrap_or_default();

            let mut row = [Group::ZERO; N];
            for index in 0..Part::<S>::PER_GROUP {
                let part = Part { simd, index };
                let site = Spread::new(part, site, task.has_tiers);
                let alpha = part.splat(alpha);
                let beta = part.splat(beta);
                let mut totals = [part.splat(0.0); N];
                for (group, (steps, sums)) in task.steps.iter().zip(&mut of_columns).enumerate() {
                    let (others, counts) = if group == own_group {
                        (&own, &own_counts)
                    } else {
                        (&task.partners[group], &counts)
                    };
                    let terms = T::of(
                        others.with(part, site),
                        [alpha + part.load(&steps[0]), beta + part.load(&steps[1])],
                    );
                    for k in 0..N {
                        totals[k] = totals[k] + terms[k] * part.load(&others.count);
                        let sum = part.load(&sums[k]) + terms[k] * part.load(counts);
                        part.store(&mut sums[k], sum);
                    }
                }
                for (group, total) in row.iter_mut().zip(totals) {
                    part.store(group, total);
                }
            }
            for (sum, group) in of_row.iter_mut().zip(&row) {
                *sum = group.sum();
            }
        }
        Share {
            of_rows,
            of_columns,
        }
    }
}
