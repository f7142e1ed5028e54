//! The paper's claims, each with a measure and a rule for its verdict. Measures are medians over the years.

use super::stress::ratios_to_truth;
use crate::contagion::Contagion;
use crate::ensemble::Model;
use crate::network::{Direction, Property};
use crate::results::{Results, Summary};
use crate::setting::Choice;
use crate::simulate::median;
use crate::write::shown::figure;

const METHOD: Model = Model::FITNESS_ECM;

const CLOSE: f64 = 0.2;
pub(super) const NEAR: f64 = 0.5;
const STRONG_CORRELATION: f64 = 0.9;
const SOME_CORRELATION: f64 = 0.7;
const SLOPE_MARGIN: f64 = 0.2;
const FAR_TOO_DENSE: f64 = 1.25;
const UNDERSTATED: f64 = 0.8;
const SOMEWHAT_UNDERSTATED: f64 = 0.95;
const COMPARABLE: f64 = 1.5;
const ROUGHLY_COMPARABLE: f64 = 3.0;

#[derive(Clone, Copy)]
pub(super) enum Claim {
    Proportional,
    Reproduced(Property),
    Strengths,
    WcmIsWorse,
    HomogeneousIsWorse,
    OtherYears,
    /// The totals nearly fix the mean loss, so the defaults are judged apart from it.
    DenseUnderstatesLoss,
    DenseUnderstatesDefaults,
}

#[derive(Clone, Copy, PartialEq)]
enum Verdict {
    Holds,
    HoldsInPart,
    Fails,
    /// It cannot fail.
    ByConstruction,
}

impl Verdict {
    const JUDGED: [Self; 3] = [Self::Holds, Self::HoldsInPart, Self::Fails];

    fn words(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::HoldsInPart => "holds in part",
            Self::Fails => "fails",
            Self::ByConstruction => "by construction",
        }
    }
}

/// With its measure.
type Finding = (Verdict, String);

fn judged(holds: bool, holds_in_part: bool, measure: String) -> Option<Finding> {
    let verdict = match (holds, holds_in_part) {
        (true, _) => Verdict::Holds,
        (false, true) => Verdict::HoldsInPart,
        (false, false) => Verdict::Fails,
    };
    Some((verdict, measure))
}

impl Claim {
    pub const ALL: [Self; 12] = [
        Self::Proportional,
        Self::Reproduced(Property::DEGREE),
        Self::Strengths,
        Self::Reproduced(Property::SNN),
        Self::Reproduced(Property::KNN),
        Self::Reproduced(Property::WEIGHTED_CLUSTERING),
        Self::Reproduced(Property::CLUSTERING),
        Self::WcmIsWorse,
        Self::HomogeneousIsWorse,
        Self::OtherYears,
        Self::DenseUnderstatesLoss,
        Self::DenseUnderstatesDefaults,
    ];

    /// What it says, how that is measured, and the rule for its verdict.
    pub fn describe(self) -> [String; 3] {
        let follows;
        let understated = format!("holds if ≤ {UNDERSTATED}; in part if ≤ {SOMEWHAT_UNDERSTATED}");
        let (claim, measure, rule) = match self {
            Self::Proportional => (
                "x is proportional to strength",
                "slope and correlation r of log x on log s",
                format!(
                    "holds if r ≥ {STRONG_CORRELATION} and the slope is within {SLOPE_MARGIN} of 1; \
                     in part if r ≥ {SOME_CORRELATION}"
                ),
            ),
            Self::Reproduced(property) => {
                follows = match property {
                    Property::DEGREE => "Estimated degrees follow the true ones".to_owned(),
                    _ => format!("The {} is reproduced", property.words),
                };
                let rule = format!("holds if ≤ {CLOSE}; in part if ≤ {NEAR}");
                (follows.as_str(), "median relative error", rule)
            }
            Self::Strengths => (
                "Strengths are reproduced",
                "largest relative residual of any year",
                "by construction: a fit that misses them is an error".into(),
            ),
            Self::WcmIsWorse => (
                "The WCM is far too dense and does worse",
                "its ⟨L⟩/L, and on how many of 5 properties its error is larger",
                format!("holds if ≥ {FAR_TOO_DENSE} and 5; in part if above 1 and ≥ 3"),
            ),
            Self::HomogeneousIsWorse => (
                "homogeneous-a does worse",
                "on how many of 5 properties its error is larger",
                "holds if 5; in part if ≥ 3".into(),
            ),
            Self::DenseUnderstatesLoss => (
                "Dense reconstruction understates the mean loss",
                "its mean loss in a cascade over the true one",
                understated,
            ),
            Self::DenseUnderstatesDefaults => (
                "Dense reconstruction understates the defaults",
                "its defaults in a cascade over the true ones",
                understated,
            ),
            Self::OtherYears => (
                "Other years give comparable results",
                "worst year's error over the median year's, on the property where that is largest",
                format!("holds if ≤ {COMPARABLE}; in part if ≤ {ROUGHLY_COMPARABLE}"),
            ),
        };
        [claim.to_owned(), measure.to_owned(), rule]
    }

    /// The verdict on one real dataset, with its measure.
    pub fn verdict(self, dataset: &Results) -> String {
        match self.test(dataset) {
            Some((verdict, measure)) => format!("{} ({measure})", verdict.words()),
            None => "not testable here".to_owned(),
        }
    }

    /// On how many of these datasets it gets each of the [`Verdict::JUDGED`].
    pub fn tally(self, datasets: &[&Results]) -> [usize; 3] {
        let found: Vec<Finding> = datasets.iter().filter_map(|own| self.test(own)).collect();
        Verdict::JUDGED.map(|kind| found.iter().filter(|(own, _)| *own == kind).count())
    }

    /// `None` if the dataset lacks the results that it takes.
    fn test(self, dataset: &Results) -> Option<Finding> {
        match self {
            Self::Proportional => proportional(dataset),
            Self::Reproduced(property) => {
                let error = known(dataset.error(METHOD, property))?;
                judged(error <= CLOSE, error <= NEAR, figure(error))
            }
            Self::Strengths => {
                let residuals = dataset
                    .rows(Summary::FITS)
                    .of_model(METHOD)
                    .numbers("residual");
                let worst = residuals.into_iter().reduce(f64::max)?;
                Some((Verdict::ByConstruction, figure(worst)))
            }
            Self::WcmIsWorse => wcm_is_worse(dataset),
            Self::HomogeneousIsWorse => {
                let worse = leads(dataset, Model::HOMOGENEOUS_A)?;
                judged(worse == 5, worse >= 3, format!("{worse} of 5"))
            }
            Self::DenseUnderstatesLoss => dense_understates(dataset, "contagion_loss"),
            Self::DenseUnderstatesDefaults => dense_understates(dataset, "defaults"),
            Self::OtherYears => other_years(dataset),
        }
    }
}

fn known(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}

/// The number of properties on which the method's error is below a rival's, or `None` if either was not run.
fn leads(dataset: &Results, rival: Model) -> Option<usize> {
    known(dataset.error(METHOD, Property::DEGREE) + dataset.error(rival, Property::DEGREE))?;
    let is_ahead = |&property: &_| dataset.error(METHOD, property) < dataset.error(rival, property);
    Some(Direction::Undirected.estimated().filter(is_ahead).count())
}

fn proportional(dataset: &Results) -> Option<Finding> {
    let fitness = dataset.rows(Summary::FITNESS);
    let slope = known(fitness.median("x_slope"))?;
    let r = known(fitness.median("x_correlation"))?;
    let holds = r >= STRONG_CORRELATION && (slope - 1.0).abs() <= SLOPE_MARGIN;
    let measure = format!("slope {slope:.2}, r {r:.3}");
    judged(holds, r >= SOME_CORRELATION, measure)
}

fn wcm_is_worse(dataset: &Results) -> Option<Finding> {
    let ratio = median(
        dataset
            .rows(Summary::FITS)
            .of_model(Model::WCM)
            .ratios("expected_links", "links"),
    );
    let worse = leads(dataset, Model::WCM)?;
    let holds = ratio >= FAR_TOO_DENSE && worse == 5;
    let measure = format!("{ratio:.2}; {worse} of 5");
    judged(holds, ratio > 1.0 && worse >= 3, measure)
}

/// A column of `risk.csv`.
fn dense_understates(dataset: &Results, column: &str) -> Option<Finding> {
    let risks = dataset.rows(Summary::Risk).of_model(Model::MAXENT);
    let cascade = risks.having("contagion", Contagion::Cascade.name());
    let ratio = known(*ratios_to_truth(&cascade, column).first()?)?;
    let measure = format!("{ratio:.2}×");
    judged(ratio <= UNDERSTATED, ratio <= SOMEWHAT_UNDERSTATED, measure)
}

fn other_years(dataset: &Results) -> Option<Finding> {
    let mut widest = f64::NAN;
    for property in Direction::Undirected.estimated() {
        let errors = dataset
            .scores(METHOD, property)
            .numbers("median_relative_error");
        if errors.len() > 1 {
            let worst = errors.iter().copied().fold(0.0, f64::max);
            widest = widest.max(worst / median(errors));
        }
    }
    let measure = format!("{:.2}×", known(widest)?);
    judged(widest <= COMPARABLE, widest <= ROUGHLY_COMPARABLE, measure)
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::{Subject, Summaries, TextTable};

    #[test]
    fn verdicts_follow_the_numbers_in_the_table() {
        let verdict = |errors: &[f64], claim: Claim| {
            let cells = |line: &str| line.split(' ').map(String::from).collect();
            let mut summaries: Summaries = Summary::all()
                .map(|table| (table, TextTable::default()))
                .collect();
            let scores = summaries.entry(Summary::SCORES).or_default();
            scores.header = cells("dataset year model property median_relative_error");
            for (error, year) in errors.iter().zip(2000..) {
                scores
                    .rows
                    .push(cells(&format!(" {year} fitness-ecm knn {error}")));
            }
            claim.verdict(&Results::new(Subject::default(), &summaries))
        };
        let knn = Claim::Reproduced(Property::KNN);
        assert_eq!(verdict(&[0.2], knn), "holds (0.200)");
        assert_eq!(verdict(&[0.1, 0.3, 0.9], knn), "holds in part (0.300)");
        assert_eq!(verdict(&[0.51], knn), "fails (0.510)");
        assert_eq!(verdict(&[], knn), "not testable here");
        assert_eq!(verdict(&[0.2], Claim::OtherYears), "not testable here");
        assert_eq!(
            verdict(&[0.1, 0.1, 0.4], Claim::OtherYears),
            "fails (4.00×)"
        );
        assert_eq!(verdict(&[0.2], Claim::WcmIsWorse), "not testable here");
    }
}
