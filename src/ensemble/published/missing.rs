//! Estimates of missing totals: a regression in logarithms on the node's other total and its equity, as far as it has those.

use nalgebra::{Matrix3, Vector3};
use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StudentT;

use crate::feedback::{Error, Setting};
use crate::network::Published;

/// A regression needs this many more nodes than it has coefficients.
const SPARE_NODES: usize = 2;
/// At least this many nodes on either side of one tell its chance of a total of 0.
const FEWEST_ALIKE: usize = 5;

/// The constant 1, and the logarithms of the other total and of the equity. One that a node lacks is NaN.
type Predictors = Vector3<f64>;

pub(super) struct Estimator<'a> {
    published: &'a Published,
    sides: Vec<Side>,
}

struct Side {
    /// Of the totals that are given.
    sum: f64,
    /// For each of those, what the regressions make of its node and whether it is 0, by the first. Empty if none is 0.
    zeros: Vec<(f64, bool)>,
    /// For each choice of predictors, the fullest first. Those that too few nodes have are left out.
    regressions: Vec<Regression>,
}

struct Regression {
    uses: [bool; 3],
    coefficients: Predictors,
    /// The inverse of XᵀX.
    inverse: Matrix3<f64>,
    deviation: f64,
    errors: StudentT<f64>,
}

impl<'a> Estimator<'a> {
    pub fn new(published: &'a Published) -> Result<Self, Error> {
        let totals = &published.totals;
        let mut sides = Vec::new();
        for sites in published.sites.sides() {
            let given = sites.clone().filter(|&site| !totals[site].is_nan());
            let positive = given.clone().filter(|&site| totals[site] > 0.0);
            let rows: Vec<_> = positive
                .map(|site| (predictors(published, totals, site), totals[site].ln()))
                .collect();
            let choices = [[true, true], [true, false], [false, true], [false, false]];
            let fitted =
                choices.map(|[other, equity]| Regression::fit(&rows, [true, other, equity]));
            let mut side = Side {
                sum: given.clone().map(|site| totals[site]).sum(),
                zeros: Vec::new(),
                regressions: fitted.into_iter().flatten().collect(),
            };
            if side.regressions.is_empty() && totals[sites].iter().any(|total| total.is_nan()) {
                return Err(Error::settings(
                    format!(
                        "a missing total cannot be estimated from fewer than {} others",
                        1 + SPARE_NODES
                    ),
                    "give more of them, or {} to leave those nodes out",
                    &[Setting::Switch("drop_invalid")],
                ));
            }
            if given.clone().count() > rows.len() {
                let median = |site| {
                    side.regression_for(predictors(published, totals, site))
                        .map(|(_, _, median)| median)
                };
                side.zeros = given
                    .filter_map(|site| Some((median(site)?, totals[site] == 0.0)))
                    .collect();
                side.zeros.sort_by(|one, other| one.0.total_cmp(&other.0));
            }
            sides.push(side);
        }
        Ok(Self { published, sides })
    }

    /// All totals, with a draw for each that is missing; or, without a generator, with its median. A node that lacks both
    /// has its second follow its first.
    pub fn fill(&self, mut random: Option<&mut ChaCha8Rng>) -> Vec<f64> {
        let mut totals = self.published.totals.clone();
        for site in 0..totals.len() {
            if !totals[site].is_nan() {
                continue;
            }
            let side = &self.sides[self.published.sites.side_of(site)];
            let own = predictors(self.published, &totals, site);
            let Some((regression, own, median)) = side.regression_for(own) else {
                continue;
            };
            totals[site] = match &mut random {
                None => median,
                Some(random) => {
                    let leverage = own.dot(&(regression.inverse * own));
                    let error = regression.deviation
                        * (1.0 + leverage).sqrt()
                        * random.sample(regression.errors);
                    // The tails of Student's t would let one node outweigh all the others, or vanish in their rounding.
                    let drawn = (median * error.exp()).clamp(1e-9 * median, side.sum.max(median));
                    if random.random_bool(side.chance_of_zero(median)) {
                        0.0
                    } else {
                        drawn
                    }
                }
            };
        }
        totals
    }
}

impl Side {
    /// The fullest that a node has the predictors for, those that it uses, and the median that it gives.
    fn regression_for(&self, own: Predictors) -> Option<(&Regression, Predictors, f64)> {
        let (regression, own) = self
            .regressions
            .iter()
            .find_map(|one| Some((one, used(own, one.uses)?)))?;
        Some((regression, own, regression.coefficients.dot(&own).exp()))
    }

    /// The share of zeros among the nodes that are most like one with this median. Small nodes have more of them.
    fn chance_of_zero(&self, median: f64) -> f64 {
        let reach = FEWEST_ALIKE.max(self.zeros.len().isqrt());
        let first = self
            .zeros
            .partition_point(|(own, _)| *own < median)
            .saturating_sub(reach);
        let end = self.zeros.partition_point(|(own, _)| *own <= median) + reach;
        let alike = &self.zeros[first..end.min(self.zeros.len())];
        alike.iter().filter(|(_, is_zero)| *is_zero).count() as f64 / alike.len().max(1) as f64
    }
}

fn predictors(published: &Published, totals: &[f64], site: usize) -> Predictors {
    let sites = published.sites;
    let other = sites
        .twin(site)
        .filter(|&twin| twin != site)
        .map(|twin| totals[twin]);
    let equity = published.knowledge.equity.get(sites.node_of(site)).copied();
    let logarithm = |amount: Option<f64>| amount.filter(|&own| own > 0.0).map_or(f64::NAN, f64::ln);
    Vector3::new(1.0, logarithm(other), logarithm(equity))
}

/// With 0 for those that a regression does not use. `None` if one that it uses is lacking.
fn used(predictors: Predictors, uses: [bool; 3]) -> Option<Predictors> {
    let used = Vector3::from_fn(|place, _| if uses[place] { predictors[place] } else { 0.0 });
    used.iter().all(|value| value.is_finite()).then_some(used)
}

impl Regression {
    /// `None` if too few rows have these predictors, or one of those says nothing of its own.
    fn fit(rows: &[(Predictors, f64)], uses: [bool; 3]) -> Option<Self> {
        let rows: Vec<_> = rows
            .iter()
            .filter_map(|&(own, value)| Some((used(own, uses)?, value)))
            .collect();
        let freedom = rows
            .len()
            .checked_sub(uses.iter().filter(|&&own| own).count())?;
        let mut squares = Matrix3::from_diagonal(&uses.map(|own| f64::from(!own)).into());
        let mut products = Vector3::zeros();
        for (own, value) in &rows {
            squares += own * own.transpose();
            products += own * *value;
        }
        let is_telling = squares.determinant() > 1e-12 * squares.diagonal().product();
        let inverse = squares
            .try_inverse()
            .filter(|_| is_telling && freedom >= SPARE_NODES)?;
        let coefficients = inverse * products;
        let missed: f64 = rows
            .iter()
            .map(|(own, value)| (value - coefficients.dot(own)).powi(2))
            .sum();
        Some(Self {
            uses,
            coefficients,
            inverse,
            deviation: (missed / freedom as f64).sqrt(),
            errors: StudentT::new(freedom as f64).ok()?,
        })
    }
}
