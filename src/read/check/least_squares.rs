//! Which columns could add up to another, where there are too many to try each subset.

use crate::numeric::Partner;

const SWEEPS: usize = 200;

/// The share of each column, from 0 to 1, with which their sum comes nearest to 1 in every row. It is least squares
/// within bounds, by coordinate descent.
pub(super) fn shares(rows: usize, columns: &[Vec<Partner>]) -> Vec<f64> {
    let mut shares = vec![0.0; columns.len()];
    let mut left = vec![1.0; rows];
    for _ in 0..SWEEPS {
        for (share, column) in shares.iter_mut().zip(columns) {
            let mut overlap = 0.0;
            let mut square = f64::MIN_POSITIVE;
            for cell in column {
                overlap += cell.value() * left[cell.number()];
                square += cell.value() * cell.value();
            }
            let step = (overlap / square).clamp(-*share, 1.0 - *share);
            *share += step;
            for cell in column {
                left[cell.number()] -= step * cell.value();
            }
        }
    }
    shares
}
