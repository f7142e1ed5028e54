//! The eigenvalues of a small symmetric tridiagonal matrix, by the QL method with implicit shifts
//! (Bowdler, Martin, Reinsch and Wilkinson 1968). A Gauss rule needs only the first component of each eigenvector.

/// An eigenvalue takes two or three rotations as a rule.
const MOST_ROTATIONS: usize = 50;

#[derive(Default)]
pub(super) struct Tridiagonal {
    pub diagonal: Vec<f64>,
    /// Entry k joins the rows k and k + 1.
    pub beside: Vec<f64>,
}

pub(super) struct Eigenpair {
    pub value: f64,
    pub first_component: f64,
}

impl Tridiagonal {
    /// In ascending order, or `None` if they do not converge.
    pub fn eigenpairs(mut self) -> Option<Vec<Eigenpair>> {
        let size = self.diagonal.len();
        self.beside.resize(size, 0.0);
        let mut first_row = vec![0.0; size];
        first_row[0] = 1.0;
        for start in 0..size {
            let mut rotations = 0;
            while self.end_of_block(start) > start {
                if rotations == MOST_ROTATIONS {
                    return None;
                }
                self.rotate_block(start, &mut first_row);
                rotations += 1;
            }
        }
        let mut pairs = Vec::with_capacity(size);
        for (value, first_component) in self.diagonal.into_iter().zip(first_row) {
            pairs.push(Eigenpair {
                value,
                first_component,
            });
        }
        pairs.sort_by(|one, other| one.value.total_cmp(&other.value));
        Some(pairs)
    }

    /// The last row that is joined to `start` by more than rounding.
    fn end_of_block(&self, start: usize) -> usize {
        let last = self.diagonal.len() - 1;
        for row in start..last {
            let scale = self.diagonal[row].abs() + self.diagonal[row + 1].abs();
            if self.beside[row].abs() <= f64::EPSILON * scale {
                return row;
            }
        }
        last
    }

    /// The eigenvalue of the block's first two rows that is nearer to its first entry: Wilkinson's shift.
    fn shift(&self, start: usize) -> f64 {
        let join = self.beside[start];
        let slope = (self.diagonal[start + 1] - self.diagonal[start]) / (2.0 * join);
        self.diagonal[start] - join / (slope + slope.hypot(1.0).copysign(slope))
    }

    /// One QL step: plane rotations chase a bulge from the block's last row up to `start`.
    fn rotate_block(&mut self, start: usize, first_row: &mut [f64]) {
        let end = self.end_of_block(start);
        let mut pivot = self.diagonal[end] - self.shift(start);
        let mut sine = 1.0;
        let mut cosine = 1.0;
        let mut moved = 0.0;
        for row in (start..end).rev() {
            let bulge = sine * self.beside[row];
            let join = cosine * self.beside[row];
            let length = bulge.hypot(pivot);
            self.beside[row + 1] = length;
            sine = bulge / length;
            cosine = pivot / length;
            let below = self.diagonal[row + 1] - moved;
            let turned = (self.diagonal[row] - below) * sine + 2.0 * cosine * join;
            moved = sine * turned;
            self.diagonal[row + 1] = below + moved;
            pivot = cosine * turned - join;

            let next = first_row[row + 1];
            first_row[row + 1] = sine * first_row[row] + cosine * next;
            first_row[row] = cosine * first_row[row] - sine * next;
        }
        self.diagonal[start] -= moved;
        self.beside[start] = pivot;
        self.beside[end] = 0.0;
    }
}
