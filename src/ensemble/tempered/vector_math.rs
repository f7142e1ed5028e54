//! A logarithm, an exponential and normal numbers in plain arithmetic.
//! Loops over them become vector instructions, and every platform
//! gives the same bits. They are good to about 1e-6, which is plenty for numbers that are drawn at random.

use std::f32::consts::{FRAC_1_SQRT_2, LN_2, LOG2_E, PI};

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

/// Random bits that depend on `key` and `counter` alone, by SplitMix64 (Steele, Lea and Flood 2014).
#[inline(always)]
pub(super) fn random_bits(key: u64, counter: u64) -> u64 {
    let mut bits = key.wrapping_add(counter.wrapping_mul(0x9e37_79b9_7f4a_7c15));
    bits = (bits ^ (bits >> 30)).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    bits = (bits ^ (bits >> 27)).wrapping_mul(0x94d0_49bb_1331_11eb);
    bits ^ (bits >> 31)
}

/// Strictly between 0 and 1.
#[inline(always)]
pub(super) fn uniform(bits: u64) -> f64 {
    ((bits >> 12) as i64 as f64 + 0.5) / (1_u64 << 52) as f64
}

/// Two independent standard normal numbers, by Box and Muller's transform.
#[inline(always)]
pub(super) fn normal_pair(bits: u64) -> (f32, f32) {
    // 23 bits and a half are exact in single precision, and never make 0 or 1.
    let uniform = |half: u32| ((half >> 9) as i32 as f32 + 0.5) / (1 << 23) as f32;
    let radius = (-2.0 * ln(uniform((bits >> 32) as u32))).sqrt();
    // Short series do for half the angle, which lies within a quarter turn of 0.
    let half = PI * (uniform(bits as u32) - 0.5);
    let square = half * half;
    let sine = half
        * (1.0
            - square / 6.0
                * (1.0
                    - square
                        * (1.0 / 20.0)
                        * (1.0 - square * (1.0 / 42.0) * (1.0 - square * (1.0 / 72.0)))));
    let cosine = 1.0
        - square / 2.0
            * (1.0
                - square
                    * (1.0 / 12.0)
                    * (1.0
                        - square
                            * (1.0 / 30.0)
                            * (1.0 - square * (1.0 / 56.0) * (1.0 - square * (1.0 / 90.0)))));
    (
        radius * 2.0 * sine * cosine,
        radius * (cosine * cosine - sine * sine),
    )
}

#[cfg(test)]
mod tests {
    #[test]
    fn normal_pairs_have_the_moments_of_independent_normal_numbers() {
        let pairs: Vec<(f32, f32)> = (0..1_000_001)
            .map(|counter| super::normal_pair(super::random_bits(7, counter)))
            .collect();
        let mean = |term: fn(f32, f32, f32) -> f32| {
            pairs
                .array_windows()
                .map(|[(x, y), (next, _)]| f64::from(term(*x, *y, *next)))
                .sum::<f64>()
                / 1e6
        };
        // Each allowance is four standard errors.
        assert!(mean(|x, _, _| x).abs() < 0.004 && mean(|_, y, _| y).abs() < 0.004);
        assert!(
            (mean(|x, _, _| x * x) - 1.0).abs() < 0.006
                && (mean(|_, y, _| y * y) - 1.0).abs() < 0.006
        );
        assert!((mean(|x, _, _| x.powi(4)) - 3.0).abs() < 0.04);
        assert!(mean(|x, y, _| x * y).abs() < 0.004 && mean(|x, _, next| x * next).abs() < 0.004);
        assert!((mean(|x, y, _| x * x * y * y) - 1.0).abs() < 0.012);
    }
    #[test]
    fn both_agree_with_the_standard_ones() {
        for step in -3000..3000 {
            let x = step as f32 / 100.0;
            assert!((super::exp(x) / x.exp() - 1.0).abs() < 4e-6, "exp({x})");
            assert!((super::ln(x.exp()) - x).abs() < 4e-6, "ln(exp({x}))");
        }
    }
}
