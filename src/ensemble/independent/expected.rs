//! Expected properties per class, with the link probability q put for a and the expected weight for w.

use rayon::prelude::*;

use super::law::{Law, Site};
use super::triangles;
use crate::ensemble::distribution::Weighted;
use crate::ensemble::pair::Pair;
use crate::network::{Sums, UndirectedRow};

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
        let others = others
            .map(move |(other, count)| (other, if other == class { count - 1.0 } else { *count }));
        let pair = move |(other, count)| {
            (
                other,
                count,
                self.law.pair(&self.sites[class], &self.sites[other]),
            )
        };
        others.filter(|(_, count)| *count != 0.0).map(pair)
    }

    /// The sum of `term` over all pairs of nodes.
    pub fn sum_over_pairs<T: Weighted>(&self, term: impl Fn(Pair) -> T + Sync) -> T {
        let with_earlier_classes = |class: usize| {
            let mut sum = T::default();
            for (other, count, pair) in self
                .partners(class)
                .take_while(|(other, ..)| *other <= class)
            {
                sum = sum.plus(if other == class { count / 2.0 } else { count }, term(pair));
            }
            sum
        };
        let rows: Vec<T> = self.classes().map(with_earlier_classes).collect();
        rows.into_iter()
            .zip(self.counts)
            .fold(T::default(), |sum, (row, count)| sum.plus(*count, row))
    }

    fn classes(&self) -> impl IndexedParallelIterator<Item = usize> {
        (0..self.counts.len()).into_par_iter().with_min_len(32)
    }

    pub fn properties(&self) -> Vec<UndirectedRow> {
        let within = |(site, count): (&Site, &f64)| {
            if *count == 1.0 {
                Pair::NEVER
            } else {
                self.law.pair(site, site)
            }
        };
        let within: Vec<Pair> = self.sites.iter().zip(self.counts).map(within).collect();
        let (own, across): (Vec<Sums>, _) = rayon::join(
            || {
                self.classes()
                    .map(|class| self.own_sums(class, &within))
                    .collect()
            },
            || triangles::across_classes(self.law, self.sites, self.counts),
        );
        let complete = |class: usize| {
            let mut sums = own[class];
            (sums.neighbour_degrees, sums.neighbour_strengths) =
                self.partners(class)
                    .fold((0.0, 0.0), |(k, s), (other, count, pair)| {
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
        let peers = self.counts[class] - 1.0;
        let with_peer = within[class];
        let mut sums = Sums::default();
        for (
            other,
            count,
            Pair {
                probability: q,
                weight: w,
                ..
            },
        ) in self.partners(class)
        {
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
}
