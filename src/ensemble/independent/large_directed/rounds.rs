//! Meeting every site's degree and strength, in rounds on two levels.
//!
//! A site's multipliers would depend on its strength alone, were it not for the pair with its twin, which is left out.
//! So the classes are solved for, and take up the part of the sites' shortfalls that is smooth in strength. Each site
//! corrects the rest by itself, which hardly touches the others. A round gains about as many digits as the largest
//! site that is not kept has zeros in its share of the total.

use rayon::prelude::*;

use super::field::{Field, PerConstraint};
use super::groups::{Group, Groups};
use crate::ensemble::independent::law::{Law, Multipliers, Site};
use crate::ensemble::independent::solver::{Alpha, Convergence, Dual, TOLERANCE, minimise};
use crate::feedback::Progress;

const GOAL: f64 = 0.1 * TOLERANCE;
const MOST_ROUNDS: usize = 40;
/// On each side, this many sites have their sums taken directly over all partners, as a check.
const PROBES: usize = 8;

pub(super) struct Rounds<'a> {
    pub groups: &'a Groups,
    pub law: Law,
    /// Per place, the degree and the excess strength to meet.
    pub targets: &'a [PerConstraint],
}

pub(super) struct Reached {
    /// Per place, α and β.
    pub multipliers: Vec<PerConstraint>,
    /// Per place, the expected degree and excess strength.
    pub sums: Vec<PerConstraint>,
    pub convergence: Convergence,
}

/// What one round found for a class.
#[derive(Clone, Copy, Default)]
struct Correction {
    /// Of α and β.
    step: PerConstraint,
    /// Of the degree and the excess.
    shortfall: PerConstraint,
    /// By how much α and β fall for each unit of degree, and of excess, that one site lacks.
    responses: [PerConstraint; 2],
}

impl Correction {
    #[inline(always)]
    fn add(&mut self, share: f64, other: &Self) {
        for kind in 0..2 {
            self.step[kind] += share * other.step[kind];
            self.shortfall[kind] += share * other.shortfall[kind];
            self.responses[0][kind] += share * other.responses[0][kind];
            self.responses[1][kind] += share * other.responses[1][kind];
        }
    }
}

/// The probability of a link, and its expected excess. No site is taken for a hub.
#[inline(always)]
pub(super) fn degree_and_excess(one: &Site, other: &Site) -> PerConstraint {
    let gap = one.c + one.b * other.c;
    let weight = 1.0 / (gap * (1.0 + gap * one.v * other.v));
    [weight * gap, weight * one.b * other.b]
}

impl Rounds<'_> {
    /// `x` is step I's, per class. The caller decides whether the outcome is good enough.
    pub fn solve(&self, x: impl Fn(usize) -> f64) -> Reached {
        let mut dual = Dual {
            law: self.law,
            alpha: Alpha::Free,
            pairing: self.groups.pairing(),
            targets: self.of_classes(self.targets),
            tiers: &[],
        };
        let mut start = Vec::new();
        for (class, &[degree, excess]) in dual.targets.iter().enumerate() {
            start.push(self.law.start(degree, excess, x(class)));
        }
        let (mut classes, first) = minimise(&dual, &start);
        let mut multipliers = vec![PerConstraint::default(); self.targets.len()];
        let from_nothing = classes.iter().map(|own| Correction {
            step: [own.alpha, own.beta],
            ..Correction::default()
        });
        self.correct(
            &mut multipliers,
            &from_nothing.collect::<Vec<_>>(),
            self.targets,
        );

        let progress = Progress::new("fitting each node", 0);
        let mut earlier = f64::INFINITY;
        let mut round = 0;
        loop {
            round += 1;
            progress.advance(1);
            let mut sums = self
                .field(&multipliers)
                .sums(|_| [1.0; 2], degree_and_excess);
            let residual = self.worst(0..sums.len(), |place| sums[place]);
            tracing::debug!("round {round} over all nodes: residual {residual:.1e}");
            if residual <= GOAL || residual >= earlier || round == MOST_ROUNDS {
                let convergence = Convergence {
                    iterations: first.iterations,
                    residual: residual.max(self.probe(&multipliers)),
                    worst_class: 0,
                };
                return Reached {
                    multipliers,
                    sums,
                    convergence,
                };
            }
            earlier = residual;
            for (sums, targets) in sums.iter_mut().zip(self.targets) {
                *sums = [targets[0] - sums[0], targets[1] - sums[1]];
            }
            let corrections = self.move_classes(&mut dual, &mut classes, &sums);
            self.correct(&mut multipliers, &corrections, &sums);
        }
    }

    fn field<'a>(&'a self, multipliers: &'a [PerConstraint]) -> Field<'a> {
        Field {
            groups: self.groups,
            law: self.law,
            multipliers,
        }
    }

    /// Per class, the part of some values per place that is smooth in strength.
    fn of_classes(&self, values: &[PerConstraint]) -> Vec<PerConstraint> {
        let of_group = |group: &Group| {
            let mut means = vec![PerConstraint::default(); group.classes.len()];
            for place in group.places.clone() {
                for (sum, share) in means
                    .iter_mut()
                    .zip(group.shares(self.groups.positions[place]))
                {
                    *sum = [
                        sum[0] + share * values[place][0],
                        sum[1] + share * values[place][1],
                    ];
                }
            }
            for (sum, count) in means
                .iter_mut()
                .zip(&self.groups.counts[group.classes.clone()])
            {
                *sum = sum.map(|sum| sum / count);
            }
            means
        };
        let groups = self.groups.all.par_iter().with_max_len(1);
        groups.map(of_group).collect::<Vec<_>>().concat()
    }

    /// Solves for the classes again, with their part of the sites' shortfalls added to their targets.
    fn move_classes(
        &self,
        dual: &mut Dual,
        classes: &mut Vec<Multipliers>,
        shortfalls: &[PerConstraint],
    ) -> Vec<Correction> {
        let shortfalls = self.of_classes(shortfalls);
        for (target, shortfall) in dual.targets.iter_mut().zip(&shortfalls) {
            *target = [target[0] + shortfall[0], target[1] + shortfall[1]];
        }
        let (moved, _) = minimise(dual, classes);
        let mut corrections = Vec::with_capacity(moved.len());
        for (class, responses) in dual.responses(&moved).into_iter().enumerate() {
            corrections.push(Correction {
                step: [
                    moved[class].alpha - classes[class].alpha,
                    moved[class].beta - classes[class].beta,
                ],
                shortfall: shortfalls[class],
                responses,
            });
        }
        *classes = moved;
        corrections
    }

    /// Each site follows its classes, and then takes a Newton step of its own on what they leave of its shortfall.
    fn correct(
        &self,
        multipliers: &mut [PerConstraint],
        of_classes: &[Correction],
        shortfalls: &[PerConstraint],
    ) {
        let parts = self.groups.split(multipliers).into_par_iter();
        parts.with_max_len(1).for_each(|(group, multipliers)| {
            let classes = &of_classes[group.classes.clone()];
            for (place, multipliers) in group.places.clone().zip(multipliers) {
                let mut own = Correction::default();
                for (class, share) in classes
                    .iter()
                    .zip(group.shares(self.groups.positions[place]))
                {
                    own.add(share, class);
                }
                let degree = shortfalls[place][0] - own.shortfall[0];
                let excess = shortfalls[place][1] - own.shortfall[1];
                for (kind, multiplier) in multipliers.iter_mut().enumerate() {
                    *multiplier += own.step[kind]
                        - degree * own.responses[0][kind]
                        - excess * own.responses[1][kind];
                }
            }
        });
    }

    /// The largest relative error at these places. NaN counts as infinite.
    fn worst(
        &self,
        places: impl IntoParallelIterator<Item = usize>,
        sums: impl Fn(usize) -> PerConstraint + Sync,
    ) -> f64 {
        let error_at = |place: usize| {
            let [degree, excess] = sums(place);
            let [wanted_degree, wanted_excess] = self.targets[place];
            Convergence::of([degree / wanted_degree - 1.0, excess / wanted_excess - 1.0]).residual
        };
        places
            .into_par_iter()
            .map(error_at)
            .reduce(|| 0.0, f64::max)
    }

    /// The same by direct sums, at the edges of groups from the largest sites to the smallest.
    fn probe(&self, multipliers: &[PerConstraint]) -> f64 {
        let field = self.field(multipliers);
        let mut worst: f64 = 0.0;
        for (side, partners) in self.groups.sides().into_iter().rev().enumerate() {
            let own: Vec<&Group> = self
                .groups
                .all
                .iter()
                .filter(|group| group.side == side)
                .collect();
            let (single, crowded): (Vec<&Group>, Vec<&Group>) =
                own.iter().partition(|group| group.places.len() == 1);
            let mut probes: Vec<usize> = single
                .iter()
                .take(1)
                .map(|group| group.places.start)
                .collect();
            let spread = crowded.iter().rev().step_by(crowded.len() / PROBES + 1);
            probes.extend(spread.map(|group| group.places.end - 1));

            let sites: Vec<Site> = partners
                .clone()
                .into_par_iter()
                .map(|place| field.site(place))
                .collect();
            worst = worst.max(self.worst(probes, |probe| {
                let site = field.site(probe);
                let twin = self.groups.twin(probe);
                let mut sums = PerConstraint::default();
                for (_, partner) in partners
                    .clone()
                    .zip(&sites)
                    .filter(|(place, _)| Some(*place) != twin)
                {
                    let terms = degree_and_excess(&site, partner);
                    sums = [sums[0] + terms[0], sums[1] + terms[1]];
                }
                sums
            }));
        }
        worst
    }
}
