//! The method's two steps on a large directed network, in time proportional to its nodes.

mod field;
mod groups;
mod rounds;

use std::ops::Range;
use std::sync::OnceLock;

use field::{Field, PerConstraint};
use groups::Groups;
use rayon::prelude::*;
use rounds::{Reached, Rounds, degree_and_excess};

use super::classes::Classes;
use super::directed::{self, SiteRow};
use super::law::{Law, Multipliers, Site};
use super::pairs::{Fit, Shared};
use super::problem::{Problem, excess_of};
use super::solver::{TOLERANCE, level_sides};
use super::step_one::StepOne;
use super::unit;
use crate::ensemble::distribution::{NodeRows, cached};
use crate::ensemble::method::FitRequest;
use crate::feedback::Error;
use crate::network::{Strengths, Sums, careful_sum};

pub(super) struct LargeDirected {
    groups: Groups,
    shared: Shared,
    /// Per place, α and β.
    multipliers: Vec<PerConstraint>,
    /// Per place, the expected degree and strength.
    own_sums: Vec<PerConstraint>,
    /// Per place, the same of its partners, each times the probability of their link.
    neighbour_sums: OnceLock<Vec<PerConstraint>>,
    /// For each side, the place of its lowest β.
    lowest: Vec<usize>,
    /// What the tables take from the out sides' α and add to the in sides', so that their means are equal.
    alpha_shift: f64,
}

impl LargeDirected {
    /// `None` if it misses the tolerance, as where nearly every link is certain or weighs one unit.
    pub fn fit(request: &FitRequest) -> Result<Option<Self>, Error> {
        let strengths = request.margins.strengths();
        let exponent = request.margins.known.exponent;
        let step_one = StepOne::fit(
            &strengths.fitnesses(exponent),
            Some(request.margins.links()),
        );
        let degrees = step_one.degrees();
        if let Some(unit) = request.unit {
            check_unit(request, unit, &degrees)?;
        }
        let groups = Groups::new(strengths);
        let law = Law::of_unit(request.unit);
        let unit = request.unit.unwrap_or(strengths.largest());
        let targets = groups.sites.par_iter().with_min_len(4096).map(|&site| {
            let degree = degrees[site as usize];
            [
                degree,
                excess_of(law, strengths.values()[site as usize] / unit, degree),
            ]
        });
        let targets: Vec<PerConstraint> = targets.collect();
        drop(degrees);
        if targets.iter().any(|&[_, excess]| excess == 0.0) {
            return Ok(None);
        }
        let rounds = Rounds {
            groups: &groups,
            law,
            targets: &targets,
        };
        let fitness = |strength: f64| exponent.scaled_fitness(strength, strengths.largest());
        let reached = rounds.solve(|class| step_one.z.sqrt() * fitness(groups.strengths[class]));
        let shared = Shared {
            law,
            unit,
            z: Some(step_one.z * fitness(unit) * fitness(unit)),
            exponent,
            convergence: reached.convergence.including(0, step_one.error),
        };
        Ok((shared.convergence.residual <= TOLERANCE).then(|| Self::new(groups, shared, reached)))
    }

    fn new(groups: Groups, shared: Shared, reached: Reached) -> Self {
        let mut multipliers = reached.multipliers;
        let lowest = level_sides(&mut multipliers, groups.sides());
        let mut own_sums = reached.sums;
        let least_weight = f64::from(shared.law == Law::Discrete);
        for [degree, excess] in &mut own_sums {
            *excess = (*excess + least_weight * *degree) * shared.unit;
        }
        let mut means = Vec::new();
        for side in groups.sides() {
            let alphas: Vec<f64> = multipliers[side].iter().map(|own| own[0]).collect();
            means.push(careful_sum(&alphas) / alphas.len() as f64);
        }
        Self {
            groups,
            shared,
            multipliers,
            own_sums,
            neighbour_sums: OnceLock::new(),
            lowest,
            alpha_shift: (means[0] - means[1]) / 2.0,
        }
    }

    fn sum_over_neighbours(&self) -> Vec<PerConstraint> {
        let field = Field {
            groups: &self.groups,
            law: self.shared.law,
            multipliers: &self.multipliers,
        };
        field.sums(
            |place| self.own_sums[place],
            |one, other| [degree_and_excess(one, other)[0]; 2],
        )
    }

    fn row(&self, strengths: &Strengths, site: usize, neighbour_sums: &[PerConstraint]) -> SiteRow {
        let Shared { law, unit, .. } = self.shared;
        let x = self.shared.x(strengths.values()[site]);
        if x == 0.0 {
            return SiteRow::without_links(x);
        }
        let place = self.groups.place(site);
        let [degree, strength] = self.own_sums[place];
        let [neighbour_degrees, neighbour_strengths] = neighbour_sums[place];
        let [alpha, beta] = law.reported(self.multipliers[place], unit);
        let is_out = strengths.sites().side_of(site) == 0;
        SiteRow {
            sums: Sums {
                degree,
                strength,
                neighbour_degrees,
                neighbour_strengths,
                ..Sums::default()
            },
            x,
            alpha: if is_out {
                alpha - self.alpha_shift
            } else {
                alpha + self.alpha_shift
            },
            beta,
        }
    }
}

/// Refuses a unit that is too coarse, as a smaller fit would.
fn check_unit(request: &FitRequest, unit: f64, degrees: &[f64]) -> Result<(), Error> {
    let strengths = request.margins.strengths();
    let classes = Classes::directed(strengths.sites(), strengths.values(), None);
    let problem = Problem::new(request, &classes, unit);
    unit::check_per_node(&problem, &classes.gather(degrees), false)
}

impl Fit for LargeDirected {
    fn shared(&self) -> Shared {
        self.shared
    }

    fn site(&self, site: usize, _: f64) -> Site {
        let place = self.groups.place(site);
        let [alpha, beta] = self.multipliers[place];
        let is_out = place < self.groups.first_in;
        let [_, lowest_opposite] = self.multipliers[self.lowest[usize::from(is_out)]];
        self.shared.law.site(Multipliers {
            with_hub: beta + lowest_opposite,
            is_hub: beta < 0.0 && self.lowest.contains(&place),
            ..Multipliers::new(alpha, beta)
        })
    }

    fn expected_links(&self) -> f64 {
        let degrees: Vec<f64> = self.own_sums.iter().map(|own| own[0]).collect();
        careful_sum(&degrees) / 2.0
    }

    fn rows(&self, strengths: &Strengths, nodes: Range<usize>) -> NodeRows {
        let neighbour_sums = cached(&self.neighbour_sums, || self.sum_over_neighbours());
        directed::rows(strengths.sites(), nodes, |site| {
            self.row(strengths, site, neighbour_sums)
        })
    }
}
