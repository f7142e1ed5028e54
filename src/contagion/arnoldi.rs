//! A better guess of a matrix's leading eigenvector, by Arnoldi's method (1951).
//!
//! A power iteration is slow where several clusters of banks are about as unstable as each other. This tells them apart
//! with the same products.

use crate::numeric::dot;

/// The most vectors in the basis.
const DIMENSION: usize = 18;
/// A vector will do once its product misses its multiple by this share.
const ACCURACY: f64 = 1e-13;
const MOST_NEWTON_STEPS: usize = 200;

/// From a vector of ones, for a matrix whose leading eigenvalue is `at_most` this. The result has a mean of 1, and can be
/// poor: the caller must judge it.
pub(super) fn leading_vector(
    size: usize,
    at_most: f64,
    mut times: impl FnMut(&[f64]) -> Vec<f64>,
) -> Vec<f64> {
    let mut basis = vec![vec![(size as f64).sqrt().recip(); size]];
    // Of the Hessenberg matrix. Each ends with the entry below the diagonal.
    let mut columns = Vec::new();
    let weights = loop {
        let mut next = times(&basis[basis.len() - 1]);
        let mut column = Vec::new();
        for earlier in &basis {
            let overlap = dot(&next, earlier);
            add_multiple(&mut next, -overlap, earlier);
            column.push(overlap);
        }
        let length = dot(&next, &next).sqrt();
        column.push(length);
        columns.push(column);
        let weights = leading_weights(&columns, at_most);
        let miss = length * weights[weights.len() - 1] / weights[0];
        if basis.len() == DIMENSION.min(size) || miss.abs().min(length) <= ACCURACY * at_most {
            break weights;
        }
        basis.push(next.into_iter().map(|part| part / length).collect());
    };
    let mut vector = vec![0.0; size];
    for (weight, direction) in weights.iter().zip(&basis) {
        add_multiple(
            &mut vector,
            weight / weights[0] * (size as f64).sqrt(),
            direction,
        );
    }
    vector
}

fn add_multiple(vector: &mut [f64], factor: f64, other: &[f64]) {
    for (part, other) in vector.iter_mut().zip(other) {
        *part += factor * other;
    }
}

/// The Hessenberg matrix's eigenvector for its highest real eigenvalue, which Newton's method finds from above.
fn leading_weights(columns: &[Vec<f64>], at_most: f64) -> Vec<f64> {
    let mut value = at_most;
    for _ in 0..MOST_NEWTON_STEPS {
        let (_, step) = substituted(columns, value);
        value -= step;
        if step.is_nan() || step.abs() <= 1e-15 * at_most {
            break;
        }
    }
    substituted(columns, value).0
}

/// The vector that meets all rows of H·y = value·y but the first, and the Newton step that would meet that too (Hyman 1957).
fn substituted(columns: &[Vec<f64>], value: f64) -> (Vec<f64>, f64) {
    let size = columns.len();
    let mut vector = vec![0.0; size];
    let mut slopes = vec![0.0; size];
    vector[size - 1] = 1.0;
    let (mut gap, mut slope) = (0.0, 0.0);
    for row in (0..size).rev() {
        let row_times =
            |values: &[f64]| -> f64 { (row..size).map(|at| columns[at][row] * values[at]).sum() };
        gap = value * vector[row] - row_times(&vector);
        slope = value * slopes[row] + vector[row] - row_times(&slopes);
        if row > 0 {
            vector[row - 1] = gap / columns[row - 1][row];
            slopes[row - 1] = slope / columns[row - 1][row];
        }
    }
    (vector, gap / slope)
}
