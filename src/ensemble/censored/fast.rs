//! A logarithm and an exponential in plain arithmetic. Loops over them become vector instructions, and every platform
//! gives the same bits. They are good to about 1e-6, which is plenty for numbers that are drawn at random.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E};

/// For a positive number of ordinary size.
#[inline(always)]
pub(super) fn ln(x: f32) -> f32 {
    // x = m·2^exponent, with m between √½ and √2.
    let exponent = (x.to_bits() as i32).wrapping_sub(FRAC_1_SQRT_2.to_bits() as i32) >> 23;
    let m = f32::from_bits((x.to_bits() as i32).wrapping_sub(exponent << 23) as u32);
    let z = (m - 1.0) / (m + 1.0);
    let square = z * z;
    exponent as f32 * LN_2
        + z * (2.0 + square * (2.0 / 3.0 + square * (2.0 / 5.0 + square * (2.0 / 7.0))))
}

/// For an exponent between −80 and 80.
#[inline(always)]
pub(super) fn exp(x: f32) -> f32 {
    // Adding this rounds to a whole number, and leaves it in the lowest bits.
    const ROUNDER: f32 = 12_582_912.0;
    let shifted = x * LOG2_E + ROUNDER;
    let r = x - (shifted - ROUNDER) * LN_2;
    let series = 1.0
        + r * (1.0
            + r * (1.0 / 2.0 + r * (1.0 / 6.0 + r * (1.0 / 24.0 + r * (1.0 / 120.0 + r / 720.0)))));
    f32::from_bits(series.to_bits().wrapping_add(shifted.to_bits() << 23))
}

#[cfg(test)]
mod tests {
    #[test]
    fn both_agree_with_the_standard_ones() {
        for step in -3000..3000 {
            let x = step as f32 / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 4e-6, "exp({x})");
            assert!((super::ln(x.exp()) - x).abs() < 4e-6, "ln(exp({x}))");
        }
    }
}
