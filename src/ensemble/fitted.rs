//! Fitting a model on classes: choosing them, refining them, and carrying the result back to the nodes.

use std::sync::OnceLock;

use rayon::prelude::*;

use super::check::{Checked, check, refine};
use super::classes::{Classes, Curve, Place, sorted_strengths};
use super::expected::Population;
use super::law::{Law, Multipliers, Site};
use super::models::{Problem, Solution, Solve, Start};
use super::solver::{TOLERANCE, expected_degrees};
use crate::network::{Sums, Values};
use crate::{Error, Margins};

/// Condensed classes are refined towards the solver's tolerance, and accepted up to this error when that fails.
pub(crate) const CLASS_TOLERANCE: f64 = 1e-9;
const MOST_REFINEMENTS: usize = 10;
/// Condensing pays only above this many nodes, and only if it at least halves the classes.
const FEWEST_TO_CONDENSE: usize = 400;
/// The exact path takes time in N² to fit, and in N³ for the triangles.
const MOST_EXACT_CLASSES: usize = 100_000;

/// Per node, its properties, and its `[x, α, β]` with NaN where there is none or it is infinite.
pub(crate) type Rows = (Vec<Values>, Vec<[f64; 3]>);

pub(super) struct Fitted {
    pub classes: Classes,
    pub solution: Solution,
    /// The weight that the solution counts as 1.
    pub unit: f64,
    multipliers: Curve<4>,
    properties: OnceLock<Curve<6>>,
}

/// What to fit, and how.
pub(super) struct Request<'a> {
    pub margins: &'a Margins,
    pub solve: Solve,
    /// The unit of discrete weights, or none for continuous ones.
    pub unit: Option<f64>,
    pub degrees: Option<&'a [f64]>,
    pub exact: bool,
}

impl Request<'_> {
    pub fn fit(&self) -> Result<Fitted, Error> {
        if !self.exact
            && let Some(fitted) = self.fit_condensed()?
        {
            return Ok(fitted);
        }
        let classes = Classes::exact(self.margins.strengths().values(), self.degrees);
        if classes.len() > MOST_EXACT_CLASSES {
            let cure = match self.degrees {
                Some(_) => "choose a model that needs no degrees",
                None => "leave the strength classes on",
            };
            let what = format!("an exact fit of {} distinct nodes", classes.len());
            return Err(Error::TooLarge { what, limit: MOST_EXACT_CLASSES as u64, cure: cure.into() });
        }
        // The classes only give a start here. The sums over all pairs decide where the fit ends.
        let condensed = if self.exact { self.fit_condensed().ok().flatten() } else { None };
        let start = condensed.map(|fitted| fitted.interpolated_start(&classes));
        self.fit_on(classes, start)
    }

    /// `None` where condensing does not pay, or nodes differ by more than their strength.
    fn fit_condensed(&self) -> Result<Option<Fitted>, Error> {
        let strengths = self.margins.strengths();
        if self.degrees.is_some() || strengths.positive() <= FEWEST_TO_CONDENSE {
            return Ok(None);
        }
        let sorted = sorted_strengths(strengths.values());
        let distinct = sorted.chunk_by(|one, other| one == other).count();
        let mut best: Option<(Fitted, f64)> = None;
        let (mut classes, mut earlier) = (Classes::condensed(&sorted), None);
        for _ in 0..=MOST_REFINEMENTS {
            if 2 * classes.len() > distinct {
                return Ok(None);
            }
            let mut fitted = self.fit_on(classes, earlier)?;
            let Checked { properties, errors } = check(&fitted, &sorted);
            let (worst_rank, error) =
                errors.iter().fold((0, 0.0), |worst, &next| if next.1 > worst.1 { next } else { worst });
            tracing::debug!("{} strength classes: error {error:.1e}", fitted.classes.len());
            fitted.properties = properties.into();
            fitted.solution.convergence.residual = fitted.solution.convergence.residual.max(error);
            if error <= TOLERANCE {
                return Ok(Some(fitted));
            }
            classes = refine(&fitted.classes, &sorted, &errors);
            earlier = Some(fitted.nearest_start(&classes));
            if best.as_ref().is_none_or(|(best, _)| error < best.solution.convergence.residual) {
                best = Some((fitted, sorted[worst_rank]));
            }
        }
        match best {
            Some((fitted, worst)) if fitted.solution.convergence.residual > CLASS_TOLERANCE => {
                let node = strengths.values().iter().position(|&strength| strength == worst);
                Err(self.no_convergence(&fitted.solution, node.unwrap_or_default()))
            }
            best => Ok(best.map(|(fitted, _)| fitted)),
        }
    }

    fn fit_on(&self, classes: Classes, earlier: Option<Start>) -> Result<Fitted, Error> {
        // Continuous weights are counted in the largest strength, so that the currency changes nothing.
        let unit = self.unit.unwrap_or(self.margins.strengths().largest());
        let solution = (self.solve)(&Problem {
            margins: self.margins,
            classes: &classes,
            strengths: classes.strengths.iter().map(|strength| strength / unit).collect(),
            law: if self.unit.is_some() { Law::Discrete } else { Law::Continuous },
            unit,
            earlier,
        })?;
        if solution.convergence.residual > TOLERANCE {
            let node = classes.node_of(solution.convergence.worst_class, self.margins.strengths().values());
            return Err(self.no_convergence(&solution, node));
        }
        let multipliers = classes.curve(solution.multipliers.iter().map(|at| [at.alpha, at.beta, at.with_hub, at.y]));
        Ok(Fitted { classes, solution, unit, multipliers, properties: OnceLock::new() })
    }

    fn no_convergence(&self, solution: &Solution, node: usize) -> Error {
        let (residual, iterations) = (solution.convergence.residual, solution.convergence.iterations);
        Error::NoConvergence { node: self.margins.strengths().name(node), residual, iterations }
    }
}

impl Fitted {
    /// For each of `finer`, the multipliers of the nearest class here. While panels are rough, interpolated ones
    /// could leave the domain.
    fn nearest_start(&self, finer: &Classes) -> Start {
        let nearest = |strength: &f64| {
            let distance = |class: &usize| (self.classes.strengths[*class] - strength).abs().to_bits();
            self.solution.multipliers[(0..self.classes.len()).min_by_key(distance).unwrap_or_default()]
        };
        Start { multipliers: finer.strengths.iter().map(nearest).collect(), z: self.solution.z }
    }

    fn interpolated_start(&self, finer: &Classes) -> Start {
        let multipliers = finer.strengths.iter().map(|&strength| self.multipliers_at(self.classes.place(0, strength)));
        Start { multipliers: multipliers.collect(), z: self.solution.z }
    }

    #[inline]
    fn multipliers_at(&self, place: Place) -> Multipliers {
        if let Some(class) = place.sole_class() {
            return self.solution.multipliers[class];
        }
        let [alpha, beta, with_hub, y] = self.multipliers.at(place);
        Multipliers { alpha, beta, with_hub, y, is_hub: beta < 0.0, tier: 0 }
    }

    #[inline]
    pub fn site_at(&self, place: Place) -> Site {
        self.solution.law.site(self.multipliers_at(place))
    }

    pub fn site(&self, node: usize, strength: f64) -> Site {
        self.site_at(self.classes.place(node, strength))
    }

    pub fn class_sites(&self) -> Vec<Site> {
        self.solution.multipliers.iter().map(|&multipliers| self.solution.law.site(multipliers)).collect()
    }

    pub fn expected_links(&self) -> f64 {
        self.classes.total(expected_degrees(self.class_sites(), &self.classes.counts)) / 2.0
    }

    pub fn with_population<T>(&self, work: impl FnOnce(Population) -> T) -> T {
        work(Population { law: self.solution.law, sites: &self.class_sites(), counts: &self.classes.counts })
    }

    /// A function from consecutive nodes, as the first and their strengths, to their rows in the input's unit.
    pub fn rows(&self) -> impl Fn(usize, &[f64]) -> Rows + Send + Sync {
        let Solution { law, z, multipliers, infinite_alpha, .. } = &self.solution;
        let reported = multipliers.iter().enumerate().map(|(class, &Multipliers { alpha, beta, .. })| {
            let alpha = if infinite_alpha.get(class) == Some(&true) { f64::NAN } else { alpha };
            match law {
                Law::Discrete => [alpha, beta],
                Law::Continuous => [alpha + 0.5 * self.unit.ln(), beta / self.unit],
                Law::Product => [f64::NAN; 2],
            }
        });
        let (multipliers, root_z) = (self.classes.curve(reported), z.map_or(f64::NAN, f64::sqrt));
        let properties = super::cached(&self.properties, || {
            self.classes.curve(self.with_population(|classes| classes.properties()))
        });
        let units = [self.unit, 1.0, 1.0, 1.0, self.unit, self.unit.powi(3)];
        let without_links = (Sums::default().values(), [z.map_or(f64::NAN, |_| 0.0), f64::NAN, f64::NAN]);
        let fill = move |first: usize, strengths: &[f64], values: &mut [Values], own: &mut [[f64; 3]]| {
            let finite = |value: f64| if value.is_finite() { value } else { f64::NAN };
            // All places first: two short chains of dependent steps overlap from node to node, and one long one does not.
            let place = |(node, &strength): (usize, &f64)| (strength > 0.0).then(|| self.classes.place(node, strength));
            let places: Vec<Option<Place>> = (first..).zip(strengths).map(place).collect();
            for (((place, strength), values), own) in places.into_iter().zip(strengths).zip(values).zip(own) {
                (*values, *own) = place.map_or(without_links, |place| {
                    let (values, [alpha, beta]) = (properties.at(place), multipliers.at(place));
                    let x = root_z * (strength / self.unit);
                    (std::array::from_fn(|k| values[k] * units[k]), [x, alpha, beta].map(finite))
                });
            }
        };
        move |first, strengths| {
            const RUN: usize = 1024;
            let (mut values, mut own) = (vec![[0.0; 6]; strengths.len()], vec![[0.0; 3]; strengths.len()]);
            let runs = (strengths.par_chunks(RUN), values.par_chunks_mut(RUN), own.par_chunks_mut(RUN));
            let runs = runs.into_par_iter().enumerate();
            runs.for_each(|(run, (strengths, values, own))| fill(first + run * RUN, strengths, values, own));
            (values, own)
        }
    }
}
