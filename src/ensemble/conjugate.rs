//! Preconditioned conjugate gradients (Hestenes and Stiefel 1952), by which both large solvers find their Newton steps.

/// One unknown: a number, or a few that belong together.
pub(super) trait Unknown: Copy + Default {
    fn dot(one: &[Self], other: &[Self]) -> f64;
    fn moved(self, length: f64, direction: Self) -> Self;
}

impl Unknown for f64 {
    fn dot(one: &[Self], other: &[Self]) -> f64 {
        crate::numeric::dot(one, other)
    }

    #[inline(always)]
    fn moved(self, length: f64, direction: Self) -> Self {
        self + length * direction
    }
}

impl Unknown for [f64; 2] {
    fn dot(one: &[Self], other: &[Self]) -> f64 {
        let both = one.iter().zip(other);
        both.map(|(one, other)| one[0] * other[0] + one[1] * other[1])
            .sum()
    }

    #[inline(always)]
    fn moved(self, length: f64, direction: Self) -> Self {
        [
            self[0] + length * direction[0],
            self[1] + length * direction[1],
        ]
    }
}

pub(super) fn dot<T: Unknown>(one: &[T], other: &[T]) -> f64 {
    T::dot(one, other)
}

pub(super) struct Solution<T> {
    pub values: Vec<T>,
    /// 0 if the matrix had no positive curvature along the first direction. The values are then all 0.
    pub iterations: usize,
}

/// Linear equations whose matrix is symmetric and positive semidefinite.
pub(super) trait Equations {
    type Unknown: Unknown;

    fn most_iterations(&self) -> usize;

    fn times(&self, vector: &[Self::Unknown]) -> Vec<Self::Unknown>;

    /// Solves with a cheap likeness of the matrix.
    fn precondition(&self, vector: &[Self::Unknown]) -> Vec<Self::Unknown>;

    /// `residual` is what the equations still lack.
    fn is_solved(&self, residual: &[Self::Unknown]) -> bool;

    fn solve(&self, right_side: &[Self::Unknown]) -> Solution<Self::Unknown> {
        let mut solution = Solution {
            values: vec![Self::Unknown::default(); right_side.len()],
            iterations: 0,
        };
        let mut left = right_side.to_vec();
        let mut search = self.precondition(&left);
        let mut size = dot(&left, &search);
        while solution.iterations < self.most_iterations() {
            let curved = self.times(&search);
            let length = size / dot(&search, &curved);
            if !(length > 0.0 && length.is_finite()) {
                break;
            }
            solution.iterations += 1;
            for (value, &search) in solution.values.iter_mut().zip(&search) {
                *value = value.moved(length, search);
            }
            for (left, curved) in left.iter_mut().zip(curved) {
                *left = left.moved(-length, curved);
            }
            if self.is_solved(&left) {
                break;
            }
            let preconditioned = self.precondition(&left);
            let next_size = dot(&left, &preconditioned);
            for (search, fresh) in search.iter_mut().zip(preconditioned) {
                *search = fresh.moved(next_size / size, *search);
            }
            size = next_size;
        }
        solution
    }
}
