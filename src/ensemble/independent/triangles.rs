//! Expected triangles whose corners are in three different classes, as matrix products.

use std::ops::Range;

use ndarray::{Array1, Array2, ArrayView1, Axis, aview1};
use rayon::prelude::*;

use super::law::{Law, Site};
use crate::ensemble::pair::Pair;
use crate::feedback::Progress;

/// The matrices are made in square tiles of this side as they are needed, so memory does not grow as N².
const TILE: usize = 512;
/// Products are taken this many rows at a time. Fresh memory for a whole one would cost as much as its arithmetic.
const STRIP: usize = 48;

/// Per class, the diagonal of F·M·F·M·F, for F the probabilities and for F the weights, with M the counts.
pub(super) fn across_classes(law: Law, sites: &[Site], counts: &[f64]) -> Vec<[f64; 2]> {
    Tiles { law, sites, counts }.diagonals()
}

struct Tiles<'a> {
    law: Law,
    sites: &'a [Site],
    counts: &'a [f64],
}

impl Tiles<'_> {
    fn diagonals(&self) -> Vec<[f64; 2]> {
        let size = self.counts.len();
        let starts = (0..size).step_by(TILE);
        let blocks: Vec<Range<usize>> = starts.map(|start| start..size.min(start + TILE)).collect();
        let tiles = blocks.len() * (blocks.len() + 1) / 2;
        let progress = Progress::new("summing triangles", tiles as u64);
        let mut totals = vec![[0.0; 2]; size];
        for (index, rows) in blocks.iter().enumerate() {
            let later = blocks[index..].par_iter();
            let shares: Vec<[Share; 2]> = later
                .map(|columns| self.shares(rows, columns, &blocks, &progress))
                .collect();
            for (columns, shares) in blocks[index..].iter().zip(shares) {
                for (kind, share) in shares.into_iter().enumerate() {
                    for (class, sum) in rows.clone().zip(share.by_row) {
                        totals[class][kind] += sum;
                    }
                    for (class, sum) in columns.clone().zip(share.by_column) {
                        totals[class][kind] += sum;
                    }
                }
            }
        }
        totals
    }

    /// What one tile adds, by its probabilities and by its weights, over all `blocks` of middle corners.
    fn shares(
        &self,
        rows: &Range<usize>,
        columns: &Range<usize>,
        blocks: &[Range<usize>],
        progress: &Progress,
    ) -> [Share; 2] {
        let mut shares = [Share::new(rows, columns), Share::new(rows, columns)];
        let closing = self.tile(rows, columns);
        for middle in blocks {
            let left = (middle != columns).then(|| self.tile(rows, middle));
            let right = (middle != rows).then(|| self.tile(middle, columns));
            let left = left.as_ref().unwrap_or(&closing);
            let right = right.as_ref().unwrap_or(&closing);
            let counts = [rows, middle, columns].map(|block| aview1(&self.counts[block.clone()]));
            shares.par_iter_mut().enumerate().for_each(|(kind, share)| {
                share.add([&left[kind], &right[kind], &closing[kind]], counts);
            });
            progress.advance(0);
        }
        progress.advance(1);
        shares
    }

    /// The probabilities and the weights between two ranges of classes, with 0 for a class and itself.
    fn tile(&self, rows: &Range<usize>, columns: &Range<usize>) -> [Array2<f64>; 2] {
        let [mut q, mut w] = [(); 2].map(|()| vec![0.0; rows.len() * columns.len()]);
        for ((class, q), w) in rows
            .clone()
            .zip(q.chunks_mut(columns.len()))
            .zip(w.chunks_mut(columns.len()))
        {
            let law = self.law;
            let site = self.sites[class];
            for ((other, q), w) in self.sites[columns.clone()].iter().zip(&mut *q).zip(&mut *w) {
                Pair {
                    probability: *q,
                    weight: *w,
                    ..
                } = law.pair(&site, other);
            }
            if columns.contains(&class) {
                q[class - columns.start] = 0.0;
                w[class - columns.start] = 0.0;
            }
        }
        [q, w].map(|cells| {
            Array2::from_shape_vec((rows.len(), columns.len()), cells)
                .expect("it has that many cells")
        })
    }
}

/// What one tile adds to the diagonal. F·M·F is symmetric, so a tile serves its rows and its columns, and half of a
/// tile on the diagonal is enough.
struct Share {
    on_diagonal: bool,
    by_row: Array1<f64>,
    by_column: Array1<f64>,
}

impl Share {
    fn new(rows: &Range<usize>, columns: &Range<usize>) -> Self {
        let by_row = Array1::zeros(rows.len());
        let by_column = Array1::zeros(columns.len());
        Self {
            on_diagonal: rows == columns,
            by_row,
            by_column,
        }
    }

    /// Adds the paths through one block of middle corners, given the counts of each corner's block.
    fn add(
        &mut self,
        [left, right, closing]: [&Array2<f64>; 3],
        [rows, middle, columns]: [ArrayView1<f64>; 3],
    ) {
        for start in (0..rows.len()).step_by(STRIP) {
            let end = rows.len().min(start + STRIP);
            let (width, mirrored) = if self.on_diagonal {
                (end, start)
            } else {
                (columns.len(), columns.len())
            };
            let [left, closing] =
                [left, closing].map(|tile| tile.slice_axis(Axis(0), (start..end).into()));
            // The product runs on one thread, so the order of its additions is fixed.
            let mut closed = (&left * &middle).dot(&right.view().split_at(Axis(1), width).0);
            closed *= &closing.split_at(Axis(1), width).0;
            for (row, closed) in (start..end).zip(closed.rows()) {
                self.by_row[row] += closed.dot(&columns.split_at(Axis(0), width).0);
                let mut by_column = self.by_column.view_mut().split_at(Axis(0), mirrored).0;
                by_column.scaled_add(rows[row], &closed.split_at(Axis(0), mirrored).0);
            }
        }
    }
}
