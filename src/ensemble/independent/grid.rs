//! Sums of step I's link probabilities over millions of nodes, in time linear in their number.
//!
//! A probability is a smooth function of each of its two strengths. Within a *cell* of strengths, a quarter of an
//! octave wide, a polynomial through ten Chebyshev points therefore gives it to about 1e-13. So each side's nodes can be
//! replaced by weights on the points of their cells, and sums at those points carried back to the nodes.

use ndarray::aview1;
use rayon::prelude::*;

use super::chebyshev::Axis;

const POINTS: usize = 10;
/// Across one cell.
const AXIS: Axis<POINTS> = Axis::UNIT;
/// The bits of a number below those that give its cell.
const LOW_BITS: u32 = 50;
/// Nodes go to the threads this many at a time.
const RUN: usize = 1 << 16;

/// One number for each Chebyshev polynomial, or for each point.
type PerPoint = [f64; POINTS];

fn cell_of(strength: f64) -> usize {
    (strength.to_bits() >> LOW_BITS) as usize
}

/// From −1 to 1 across the cell.
#[inline(always)]
fn position_of(strength: f64) -> f64 {
    (strength.to_bits() & ((1 << LOW_BITS) - 1)) as i64 as f64 / (1_u64 << (LOW_BITS - 1)) as f64
        - 1.0
}

/// The cells that one side's positive strengths fall in.
pub(super) struct Grid {
    first_cell: usize,
    /// For each cell from the first on, its place among those that have nodes.
    places: Vec<usize>,
    /// The strengths at the points, cell by cell.
    pub points: Vec<f64>,
}

/// A function of strength, by its coefficients in each cell.
pub(super) struct Interpolant(Vec<PerPoint>);

impl Grid {
    pub fn new(strengths: &[f64]) -> Self {
        let mut has_nodes = vec![false; cell_of(f64::MAX) + 1];
        for &strength in strengths.iter().filter(|&&strength| strength > 0.0) {
            has_nodes[cell_of(strength)] = true;
        }
        let first_cell = has_nodes.iter().position(|&has| has).unwrap_or_default();
        let mut places = Vec::new();
        let mut points = Vec::new();
        for (cell, &has) in has_nodes.iter().enumerate().skip(first_cell) {
            places.push(points.len() / POINTS);
            if has {
                let [low, high] =
                    [cell, cell + 1].map(|edge| f64::from_bits((edge as u64) << LOW_BITS));
                let at = |point| low + (high - low) * (AXIS.point(point) + 1.0) / 2.0;
                points.extend((0..POINTS).map(at));
            }
        }
        Self {
            first_cell,
            places,
            points,
        }
    }

    #[inline(always)]
    fn place(&self, strength: f64) -> usize {
        self.places[cell_of(strength) - self.first_cell]
    }

    /// Weights on the points, under which a smooth function has the same sum as over the nodes under their `weight`.
    pub fn spread(&self, strengths: &[f64], weight: impl Fn(usize) -> f64 + Sync) -> Vec<f64> {
        let cells = self.points.len() / POINTS;
        let of_run = |(run, strengths): (usize, &[f64])| {
            let mut moments = vec![[0.0; POINTS]; cells];
            for (node, &strength) in (run * RUN..)
                .zip(strengths)
                .filter(|(_, strength)| **strength > 0.0)
            {
                let weight = weight(node);
                for (moment, value) in moments[self.place(strength)]
                    .iter_mut()
                    .zip(AXIS.polynomials(position_of(strength)))
                {
                    *moment += weight * value;
                }
            }
            moments
        };
        let runs: Vec<Vec<PerPoint>> = strengths.par_chunks(RUN).enumerate().map(of_run).collect();
        let to_points = AXIS.transform().reversed_axes();
        let mut weights = Vec::with_capacity(self.points.len());
        for cell in 0..cells {
            let moments: PerPoint =
                std::array::from_fn(|order| runs.iter().map(|run| run[cell][order]).sum());
            weights.extend(to_points.dot(&aview1(&moments)));
        }
        weights
    }

    /// The function that has these values at the points.
    pub fn interpolant(values: &[f64]) -> Interpolant {
        let transform = AXIS.transform();
        let of_cell = |values: &[f64]| {
            let coefficients = transform.dot(&aview1(values));
            std::array::from_fn(|order| coefficients[order])
        };
        Interpolant(values.chunks(POINTS).map(of_cell).collect())
    }

    /// Several functions at one of the grid's own strengths.
    #[inline(always)]
    pub fn at<const N: usize>(&self, functions: [&Interpolant; N], strength: f64) -> [f64; N] {
        let place = self.place(strength);
        let values = AXIS.polynomials(position_of(strength));
        functions.map(|function| {
            function.0[place]
                .iter()
                .zip(values)
                .map(|(coefficient, value)| coefficient * value)
                .sum()
        })
    }
}
