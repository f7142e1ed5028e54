//! A likeness of the Hessian that is solved in time N: a forest of links and, with group totals, perhaps two of `pieces`.

use super::forest::{Eliminated, Forest};
use super::matrix::{Matrix, Slopes};
use super::pieces::Pieces;

/// A forest takes as long to find as several iterations. It is kept until a step needs more than these, and a site has
/// moved this far.
const ITERATIONS_PER_FOREST: usize = 5;
const MOVE_PER_FOREST: f64 = 3.0;
/// The pieces pay once a step needs more than these.
const ITERATIONS_WITHOUT_PIECES: usize = 12;

#[derive(Default)]
pub(super) struct Preconditioner {
    /// That of the links, and then one for each of the pieces. It is empty when they have to be found again.
    forests: Vec<Forest>,
    pieces: Vec<Pieces>,
    /// At most how far a site has moved since the forests were found.
    pub moved: f64,
}

/// The sum of its forests' solutions.
pub(super) struct Solver<'a>(Vec<Eliminated<'a>>);

impl Preconditioner {
    /// After the weights have been changed from outside.
    pub fn forget_forests(&mut self) {
        self.forests.clear();
    }

    /// `damping` is added to the diagonal.
    pub fn solver(&mut self, matrix: &Matrix, slopes: &Slopes, damping: &[f64]) -> Solver<'_> {
        let goals = damping.len();
        let of_links = slopes.of_links();
        let of_pieces: Vec<Vec<f64>> = self.pieces.iter().map(|own| own.slopes(of_links)).collect();
        if self.forests.is_empty() {
            self.moved = 0.0;
            self.forests.push(Forest::new(
                goals,
                matrix.links().map(|(ends, _)| ends),
                of_links,
            ));
            for (pieces, slopes) in self.pieces.iter().zip(&of_pieces) {
                self.forests
                    .push(Forest::new(goals, pieces.ends.iter().copied(), slopes));
            }
        }
        let of_edges = [of_links]
            .into_iter()
            .chain(of_pieces.iter().map(Vec::as_slice));
        let forests = self.forests.iter().zip(of_edges);
        Solver(
            forests
                .map(|(forest, of_edges)| forest.eliminated(of_edges, &slopes.of_goals, damping))
                .collect(),
        )
    }

    /// After a step that needed this many iterations.
    pub fn review(&mut self, matrix: &Matrix, iterations: usize) {
        if iterations > ITERATIONS_PER_FOREST && self.moved > MOVE_PER_FOREST {
            self.forget_forests();
        }
        if iterations > ITERATIONS_WITHOUT_PIECES
            && matrix.has_three_goals()
            && self.pieces.is_empty()
        {
            let (of_sources, of_targets) =
                rayon::join(|| Pieces::new(matrix, 0), || Pieces::new(matrix, 1));
            self.pieces = vec![of_sources, of_targets];
            self.forget_forests();
        }
    }
}

impl Solver<'_> {
    pub fn solve(&self, right_side: &[f64]) -> Vec<f64> {
        let mut values = self.0[0].solve(right_side);
        for forest in &self.0[1..] {
            for (value, more) in values.iter_mut().zip(forest.solve(right_side)) {
                *value += more;
            }
        }
        values
    }
}
