//! Plain loops that make use of the processor's vector instructions.

/// Compiles a loop for the widest ones. The closure must be `#[inline(always)]`. The bound here makes it one that is called once, and no other kind is
/// inlined into each instruction set's version.
#[inline]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}

/// In eight running sums, so that the additions overlap.
#[inline(always)]
pub(crate) fn dot(one: &[f64], other: &[f64]) -> f64 {
    let (runs, rest) = one.as_chunks::<8>();
    let (other_runs, other_rest) = other.as_chunks::<8>();
    let mut sums = [0.0; 8];
    for (one, other) in runs.iter().zip(other_runs) {
        for lane in 0..8 {
            sums[lane] += one[lane] * other[lane];
        }
    }
    let of_rest = rest.iter().zip(other_rest).map(|(one, other)| one * other);
    sums.into_iter().chain(of_rest).sum()
}

// Unlike `f64::min` and `f64::max`, these are one instruction each.
#[inline(always)]
pub(crate) fn least(one: f64, other: f64) -> f64 {
    if other < one { other } else { one }
}

#[inline(always)]
pub(crate) fn most(one: f64, other: f64) -> f64 {
    if other > one { other } else { one }
}
