//! A directed fit on classes of equal nodes, and the rows of any directed fit.

use std::ops::Range;
use std::sync::OnceLock;

use rayon::prelude::*;

use super::law::Site;
use super::pairs::{Fit, Shared};
use super::solved::Solved;
use super::undirected::finite;
use crate::ensemble::distribution::{NodeRows, cached};
use crate::ensemble::pair::Pair;
use crate::feedback::Progress;
use crate::network::{Direction, Sites, Strengths, Sums, Values, directed_row};

/// What the table says of one side of a node.
#[derive(Clone, Copy)]
pub(super) struct SiteRow {
    pub sums: Sums,
    pub x: f64,
    pub alpha: f64,
    pub beta: f64,
}

impl SiteRow {
    pub fn without_links(x: f64) -> Self {
        Self {
            sums: Sums::default(),
            x,
            alpha: f64::NAN,
            beta: f64::NAN,
        }
    }
}

/// `row` is given each site of these nodes.
pub(super) fn rows(
    sites: Sites,
    nodes: Range<usize>,
    row: impl Fn(usize) -> SiteRow + Sync,
) -> NodeRows {
    let of_node = |node: usize| {
        let [out, into] = sites
            .of_node(node)
            .map(|site| site.map_or(SiteRow::without_links(f64::NAN), &row));
        (
            directed_row(&out.sums, &into.sums),
            [out.x, into.x, out.alpha, into.alpha, out.beta, into.beta].map(finite),
        )
    };
    let mut properties = Vec::new();
    let mut multipliers = Vec::new();
    nodes
        .into_par_iter()
        .with_min_len(1024)
        .map(of_node)
        .unzip_into_vecs(&mut properties, &mut multipliers);
    NodeRows {
        properties: Values::new(
            Direction::Directed.property_names(),
            properties.into_flattened(),
        ),
        multipliers: Values::new(
            Direction::Directed.multiplier_names(),
            multipliers.into_flattened(),
        ),
    }
}

pub(super) struct Directed {
    solved: Solved,
    of_classes: OnceLock<Vec<SiteRow>>,
}

impl Directed {
    pub fn new(solved: Solved) -> Self {
        Self {
            solved,
            of_classes: OnceLock::new(),
        }
    }

    /// Per class, what `add` makes of each class that it has partners in, their number, and the pair that they form.
    fn over_partners(&self, add: impl Fn(&mut Sums, usize, f64, Pair) + Sync) -> Vec<Sums> {
        let sites = self.solved.class_sites();
        let pairing = self.solved.classes.pairing();
        let law = self.solved.solution.law;
        let progress = Progress::new("summing over partners", sites.len() as u64);
        let of_class = |class: usize| {
            let mut sums = Sums::default();
            for (other, count) in pairing.partners(class) {
                add(
                    &mut sums,
                    other,
                    count,
                    law.pair(&sites[class], &sites[other]),
                );
            }
            if class % 256 == 255 {
                progress.advance(256);
            }
            sums
        };
        (0..sites.len())
            .into_par_iter()
            .with_min_len(32)
            .map(of_class)
            .collect()
    }

    fn of_classes(&self) -> Vec<SiteRow> {
        let Solved { classes, unit, .. } = &self.solved;
        let own = self.over_partners(|sums, _, count, pair| {
            sums.degree += count * pair.probability;
            sums.strength += count * pair.weight * unit;
        });
        let around = self.over_partners(|sums, other, count, pair| {
            sums.neighbour_degrees += count * pair.probability * own[other].degree;
            sums.neighbour_strengths += count * pair.probability * own[other].strength;
        });
        let mut rows = Vec::with_capacity(classes.len());
        for class in 0..classes.len() {
            let [alpha, beta] = self.solved.reported(class);
            let sums = Sums {
                degree: own[class].degree,
                strength: own[class].strength,
                ..around[class]
            };
            rows.push(SiteRow {
                sums,
                x: self.solved.shared().x(classes.strengths[class]),
                alpha,
                beta,
            });
        }

        // The two sides can trade a constant in α. Equal means settle it.
        let sides = classes.pairing().ranges();
        let mean = |side: &Range<usize>| {
            let finite = side.clone().filter(|&class| rows[class].alpha.is_finite());
            let sum: f64 = finite
                .clone()
                .map(|class| classes.counts[class] * rows[class].alpha)
                .sum();
            sum / finite.map(|class| classes.counts[class]).sum::<f64>()
        };
        let shift = (mean(&sides[0]) - mean(&sides[1])) / 2.0;
        for (side, shift) in sides
            .into_iter()
            .zip([-shift, shift])
            .filter(|_| shift.is_finite())
        {
            for row in rows[side].iter_mut() {
                row.alpha += shift;
            }
        }
        rows
    }
}

impl Fit for Directed {
    fn shared(&self) -> Shared {
        self.solved.shared()
    }

    fn site(&self, site: usize, strength: f64) -> Site {
        self.solved.site(site, strength)
    }

    fn expected_links(&self) -> f64 {
        self.solved.expected_links()
    }

    fn rows(&self, strengths: &Strengths, nodes: Range<usize>) -> NodeRows {
        let of_classes = cached(&self.of_classes, || self.of_classes());
        let without_links =
            SiteRow::without_links(self.solved.solution.z.map_or(f64::NAN, |_| 0.0));
        rows(strengths.sites(), nodes, |site| {
            let strength = strengths.values()[site];
            let class =
                (strength > 0.0).then(|| self.solved.classes.place(site, strength).sole_class());
            class
                .flatten()
                .map_or(without_links, |class| of_classes[class])
        })
    }
}
