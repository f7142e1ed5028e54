//! Vector arithmetic in whichever instructions the processor has.
//!
//! Data lies in groups of eight, and a narrower processor takes each group in parts. With no fused operations, every
//! processor then adds the same numbers in the same order.

use std::ops::{Add, Div, Mul};

use pulp::Simd;

pub(super) const WIDTH: usize = 8;

#[derive(Clone, Copy)]
#[repr(align(64))]
pub(super) struct Group(pub [f64; WIDTH]);

impl Group {
    pub const ZERO: Self = Self([0.0; WIDTH]);

    #[inline(always)]
    pub fn sum(&self) -> f64 {
        let [a, b, c, d, e, f, g, h] = self.0;
        ((a + e) + (c + g)) + ((b + f) + (d + h))
    }
}

/// One register's worth of a group.
#[derive(Clone, Copy)]
pub(super) struct Part<S> {
    pub simd: S,
    pub index: usize,
}

impl<S: Simd> Part<S> {
    pub const PER_GROUP: usize = WIDTH / S::F64_LANES;

    #[inline(always)]
    pub fn splat(self, value: f64) -> Lanes<S> {
        Lanes(self.simd, self.simd.splat_f64s(value))
    }

    #[inline(always)]
    pub fn load(self, group: &Group) -> Lanes<S> {
        Lanes(self.simd, S::as_simd_f64s(&group.0).0[self.index])
    }

    #[inline(always)]
    pub fn store(self, group: &mut Group, lanes: Lanes<S>) {
        S::as_mut_simd_f64s(&mut group.0).0[self.index] = lanes.1;
    }
}

#[derive(Clone, Copy)]
pub(super) struct Lanes<S: Simd>(S, S::f64s);

impl<S: Simd> Lanes<S> {
    /// `larger` in the lanes where this exceeds `other`, and `rest` in the others.
    #[inline(always)]
    pub fn if_above(self, other: Self, larger: Self, rest: Self) -> Self {
        Self(
            self.0,
            self.0
                .select_f64s(self.0.greater_than_f64s(self.1, other.1), larger.1, rest.1),
        )
    }
}

impl Lanes<pulp::Scalar> {
    pub fn value(self) -> f64 {
        self.1
    }
}

macro_rules! operators {
    ($($operator:ident $method:ident $instruction:ident),*) => {$(
        impl<S: Simd> $operator for Lanes<S> {
            type Output = Self;

            #[inline(always)]
            fn $method(self, other: Self) -> Self {
                Self(self.0, self.0.$instruction(self.1, other.1))
            }
        }
    )*};
}

operators!(Add add add_f64s, Mul mul mul_f64s, Div div div_f64s);
