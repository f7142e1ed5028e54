//! Plain loops, compiled for the widest vector instructions that the processor has.

/// The closure must be `#[inline(always)]`. The bound here makes it one that is called once, and no other kind is
/// inlined into each instruction set's version.
#[inline]
pub(crate) fn vectorised<T>(work: impl FnOnce() -> T) -> T {
    pulp::Arch::new().dispatch(work)
}
