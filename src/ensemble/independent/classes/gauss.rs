//! The Gauss rule of a set of points: a few weighted points on which every polynomial of degree below twice their
//! number has the same sum. Lanczos' recurrence gives its Jacobi matrix, whose eigenvectors give the rule
//! (Golub and Welsch).

use nalgebra::DMatrix;
use rayon::prelude::*;

use crate::numeric::{dot, vectorised};

pub(crate) const POINTS: usize = 10;

/// Points are condensed this many at a time, to stay in the cache. The rule of the rules is the rule of the whole.
const BATCH: usize = 2048;

/// Points as `(position, weight)`.
pub(super) type Rule = Vec<(f64, f64)>;

/// The rule of `values`, each of weight 1 at `position(value)`. It has fewer points where they crowd into fewer.
pub(super) fn rule(values: &[f64], position: impl Fn(f64) -> f64 + Sync) -> Rule {
    let of_batch = |batch: &[f64]| {
        condense(
            &batch
                .iter()
                .map(|&value| (position(value), 1.0))
                .collect::<Rule>(),
        )
    };
    if values.len() <= BATCH {
        return of_batch(values);
    }
    condense(
        &values
            .par_chunks(BATCH)
            .map(of_batch)
            .collect::<Vec<_>>()
            .concat(),
    )
}

/// Points that lie closer together than this are one.
const RESOLUTION: f64 = 1e-13;

fn condense(points: &[(f64, f64)]) -> Rule {
    let mut total = 0.0;
    let mut low = f64::MAX;
    let mut high = f64::MIN;
    for &(position, weight) in points {
        total += weight;
        low = low.min(position);
        high = high.max(position);
    }
    let centre = (low + high) / 2.0;
    let radius = (high - low) / 2.0;
    if radius < RESOLUTION {
        return vec![(centre, total)];
    }
    let scaled: Vec<f64> = points
        .iter()
        .map(|(position, _)| (position - centre) / radius)
        .collect();
    let first = points
        .iter()
        .map(|(_, weight)| (weight / total).sqrt())
        .collect();
    let eigen = jacobi_matrix(&scaled, first, radius).symmetric_eigen();
    let mut rule = Rule::new();
    for (value, first_part) in eigen.eigenvalues.iter().zip(&eigen.eigenvectors.row(0)) {
        rule.push((centre + radius * value, total * first_part.powi(2)));
    }
    rule.sort_by(|one, other| one.0.total_cmp(&other.0));
    rule
}

/// Lanczos' recurrence on the positions, scaled to [−1, 1], from the unit vector `first`. It fills the lower triangle.
fn jacobi_matrix(scaled: &[f64], first: Vec<f64>, radius: f64) -> DMatrix<f64> {
    let mut basis = vec![first];
    let mut jacobi = DMatrix::zeros(POINTS, POINTS);
    for step in 0..POINTS {
        let mut next: Vec<f64> = scaled
            .iter()
            .zip(&basis[step])
            .map(|(x, value)| x * value)
            .collect();
        jacobi[(step, step)] = dot(&next, &basis[step]);
        vectorised(
            #[inline(always)]
            || orthogonalise(&mut next, &basis),
        );
        let norm = dot(&next, &next).sqrt();
        if step + 1 == POINTS || norm * radius < RESOLUTION {
            break;
        }
        jacobi[(step + 1, step)] = norm;
        for value in &mut next {
            *value *= norm.recip();
        }
        basis.push(next);
    }
    jacobi.resize(basis.len(), basis.len(), 0.0)
}

/// Against all earlier vectors, the newest first: on clustered points the three-term recurrence alone drifts.
#[inline(always)]
fn orthogonalise(next: &mut [f64], basis: &[Vec<f64>]) {
    for earlier in basis.iter().rev() {
        let overlap = dot(next, earlier);
        for (value, along) in next.iter_mut().zip(earlier) {
            *value -= overlap * along;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn ten_points_keep_twenty_moments() {
        let values: Vec<f64> = (0..5000).map(|i| (f64::from(i) / 5000.0).powi(3)).collect();
        let rule = rule(&values, |value| value);
        assert_eq!(rule.len(), POINTS);
        for power in 0..20 {
            let direct: f64 = values.iter().map(|x| x.powi(power)).sum();
            let by_rule: f64 = rule.iter().map(|(x, weight)| weight * x.powi(power)).sum();
            assert!(
                (by_rule / direct - 1.0).abs() < 1e-12,
                "moment {power}: {by_rule} against {direct}"
            );
        }
    }
}
