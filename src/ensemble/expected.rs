//! Expected properties per class, with the link probability q put for a and the expected weight for w.

use std::ops::Range;

use faer::linalg::matmul::triangular::{BlockStructure, matmul};
use faer::{Accum, MatMut, MatRef, Par};
use ndarray::{Array1, Array2};
use rayon::prelude::*;

use super::law::{Law, Pair, Site};
use crate::network::{Sums, Values};
use crate::progress::Progress;

/// Triangles are summed in square tiles of this side, made as they are needed, so memory does not grow as N².
const TILE: usize = 512;

/// Fitted classes. One with a count of 0 is a bystander: it gets its own values, and changes no other's.
pub(super) struct Population<'a> {
    pub law: Law,
    pub sites: &'a [Site],
    pub counts: &'a [f64],
}

impl Population<'_> {
    /// Every class, with the number of partners that a node of `class` has in it and the pair that they form.
    #[inline(always)]
    fn partners(&self, class: usize) -> impl Iterator<Item = (usize, f64, Pair)> {
        let others = self.counts.iter().enumerate();
        // A bystander is not among the nodes counted, but the real node that it stands for is.
        let others = others.map(move |(other, count)| (other, if other == class { count - 1.0 } else { *count }));
        let pair = move |(other, count)| (other, count, self.law.pair(&self.sites[class], &self.sites[other]));
        others.filter(|(_, count)| *count != 0.0).map(pair)
    }

    /// The sum of `term` over all pairs of nodes.
    pub fn sum_over_pairs<const N: usize>(&self, term: impl Fn(Pair) -> [f64; N] + Sync) -> [f64; N] {
        let add = |sums: [f64; N], times: f64, terms: [f64; N]| std::array::from_fn(|k| sums[k] + times * terms[k]);
        let row = |class: usize| {
            let each_pair_once = self.partners(class).take_while(|(other, ..)| *other <= class);
            each_pair_once.fold([0.0; N], |sums, (other, count, pair)| {
                add(sums, if other == class { count / 2.0 } else { count }, term(pair))
            })
        };
        let rows: Vec<[f64; N]> = self.classes().map(row).collect();
        rows.into_iter().zip(self.counts).fold([0.0; N], |sums, (row, count)| add(sums, *count, row))
    }

    fn classes(&self) -> impl IndexedParallelIterator<Item = usize> {
        (0..self.counts.len()).into_par_iter().with_min_len(32)
    }

    pub fn properties(&self) -> Vec<Values> {
        let within = |(site, count): (&Site, &f64)| if *count == 1.0 { Pair::NEVER } else { self.law.pair(site, site) };
        let within: Vec<Pair> = self.sites.iter().zip(self.counts).map(within).collect();
        let (own, across): (Vec<Sums>, _) = rayon::join(
            || self.classes().map(|class| self.own_sums(class, &within)).collect(),
            || self.triangles_across_classes(),
        );
        let complete = |class: usize| {
            let mut sums = own[class];
            (sums.neighbour_degrees, sums.neighbour_strengths) =
                self.partners(class).fold((0.0, 0.0), |(k, s), (other, count, pair)| {
                    (
                        k + count * pair.probability * own[other].degree,
                        s + count * pair.probability * own[other].strength,
                    )
                });
            sums.triangles += across[class][0];
            sums.weighted_triangles += across[class][1];
            sums.values()
        };
        self.classes().map(complete).collect()
    }

    /// The sums that need no other class's, with the triangles that have two or three corners in one class.
    /// They are added up, never left over from a subtraction, since one pair can outweigh all the others.
    /// `within` holds the pair of two nodes of each class.
    fn own_sums(&self, class: usize, within: &[Pair]) -> Sums {
        let (peers, with_peer) = (self.counts[class] - 1.0, within[class]);
        let mut sums = Sums::default();
        for (other, count, Pair { probability: q, weight: w, .. }) in self.partners(class) {
            sums.wedges += count * q * (2.0 * sums.degree + (count - 1.0) * q);
            sums.degree += count * q;
            sums.strength += count * w;
            if count != 1.0 {
                let third = within[other];
                sums.triangles += count * (count - 1.0) * q * q * third.probability;
                sums.weighted_triangles += count * (count - 1.0) * w * w * third.weight;
            }
            if other != class {
                sums.triangles += 2.0 * peers * count * q * q * with_peer.probability;
                sums.weighted_triangles += 2.0 * peers * count * w * w * with_peer.weight;
            }
        }
        sums
    }

    /// The probabilities and the weights between two ranges of classes, with 0 for a class and itself.
    fn tile(&self, rows: &Range<usize>, columns: &Range<usize>) -> [Array2<f64>; 2] {
        let [mut q, mut w] = [(); 2].map(|()| vec![0.0; rows.len() * columns.len()]);
        for ((class, q), w) in rows.clone().zip(q.chunks_mut(columns.len())).zip(w.chunks_mut(columns.len())) {
            let (law, site) = (self.law, self.sites[class]);
            for ((other, q), w) in self.sites[columns.clone()].iter().zip(&mut *q).zip(&mut *w) {
                Pair { probability: *q, weight: *w, .. } = law.pair(&site, other);
            }
            if columns.contains(&class) {
                (q[class - columns.start], w[class - columns.start]) = (0.0, 0.0);
            }
        }
        [q, w].map(|cells| Array2::from_shape_vec((rows.len(), columns.len()), cells).expect("it has that many cells"))
    }

    /// The diagonal of F·M·F·M·F, for F the probabilities and for F the weights, with M the counts.
    fn triangles_across_classes(&self) -> Vec<[f64; 2]> {
        let size = self.counts.len();
        let blocks: Vec<Range<usize>> = (0..size).step_by(TILE).map(|start| start..size.min(start + TILE)).collect();
        let counts = |block: &Range<usize>| ndarray::aview1(&self.counts[block.clone()]);
        let progress = Progress::new("summing triangles", (blocks.len() * (blocks.len() + 1) / 2) as u64);
        let mut totals = vec![[0.0; 2]; size];
        for (index, rows) in blocks.iter().enumerate() {
            // F·M·F is symmetric, so one tile, or half of one on the diagonal, serves its rows and its columns.
            let both_ways = |columns: &Range<usize>| {
                let mut closed = [(); 2].map(|()| Array2::zeros((rows.len(), columns.len())));
                let half = if columns == rows { BlockStructure::TriangularLower } else { BlockStructure::Rectangular };
                let closing = self.tile(rows, columns);
                for middle in &blocks {
                    let left = (middle != columns).then(|| self.tile(rows, middle));
                    let right = (middle != rows).then(|| self.tile(middle, columns));
                    let [left, right] = [&left, &right].map(|own| own.as_ref().unwrap_or(&closing));
                    let kinds = closed.par_iter_mut().zip(left).zip(right);
                    kinds.for_each(|((sum, left), right)| add_product(sum, half, &(left * &counts(middle)), right));
                }
                closed.iter_mut().zip(&closing).for_each(|(paths, closing)| *paths *= closing);
                progress.advance(1);
                closed.map(|closed| {
                    let mut by_column = Array1::zeros(columns.len());
                    closed
                        .rows()
                        .into_iter()
                        .zip(counts(rows))
                        .for_each(|(row, count)| by_column.scaled_add(*count, &row));
                    (closed.dot(&counts(columns)), by_column)
                })
            };
            let shares: Vec<_> = blocks[index..].par_iter().map(both_ways).collect();
            for (columns, share) in blocks[index..].iter().zip(shares) {
                for (kind, (by_row, by_column)) in share.into_iter().enumerate() {
                    rows.clone().zip(by_row).for_each(|(class, sum)| totals[class][kind] += sum);
                    columns.clone().zip(by_column).for_each(|(class, sum)| totals[class][kind] += sum);
                }
            }
        }
        totals
    }
}

/// `sum += left · right` within `part`, on one thread so that the order of the additions is fixed.
fn add_product(sum: &mut Array2<f64>, part: BlockStructure, left: &Array2<f64>, right: &Array2<f64>) {
    const CONTIGUOUS: &str = "tiles are made in row-major order";
    let [left, right] = [left, right]
        .map(|tile| MatRef::from_row_major_slice(tile.as_slice().expect(CONTIGUOUS), tile.nrows(), tile.ncols()));
    let (rows, columns) = sum.dim();
    let sum = MatMut::from_row_major_slice_mut(sum.as_slice_mut().expect(CONTIGUOUS), rows, columns);
    let whole = BlockStructure::Rectangular;
    matmul(sum, part, Accum::Add, left, whole, right, whole, 1.0, Par::Seq);
}
