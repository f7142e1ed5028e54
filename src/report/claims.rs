//! The paper's claims, each with a measure and a rule for its verdict. Measures are medians over the years.

use super::grid::figure;
use super::stress::ratio_to_truth;
use crate::Contagion;

use crate::Model;

use crate::network::{Direction, Property};
use crate::results::{Frame, Summaries, Summary};
use crate::simulate::median;

const CLOSE: f64 = 0.2;
const NEAR: f64 = 0.5;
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
    DenseUnderstatesRisk,
}

/// The number of properties on which the method's error is below a rival's, or `None` if either was not run.
fn leads(summaries: &Summaries, dataset: &str, rival: Model) -> Option<usize> {
    let error = |model: Model, property: Property| summaries.error(dataset, model, property);
    let were_run =
        !(error(Model::FITNESS_ECM, Property::DEGREE) + error(rival, Property::DEGREE)).is_nan();
    let is_ahead =
        |&property: &Property| error(Model::FITNESS_ECM, property) < error(rival, property);
    were_run.then(|| Direction::Undirected.estimated().filter(is_ahead).count())
}

impl Claim {
    pub const ALL: [Self; 11] = [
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
        Self::DenseUnderstatesRisk,
    ];

    /// The claim, its measure, and the rule.
    pub fn describe(self) -> [String; 3] {
        let error_rule = format!("holds if ≤ {CLOSE}; in part if ≤ {NEAR}");
        let (claim, measure, rule) = match self {
            Self::Proportional => (
                "x is proportional to strength".to_owned(),
                "slope and correlation r of log x on log s",
                format!(
                    "holds if r ≥ {STRONG_CORRELATION} and the slope is within {SLOPE_MARGIN} of 1; \
                     in part if r ≥ {SOME_CORRELATION}"
                ),
            ),
            Self::Reproduced(Property::DEGREE) => (
                "Estimated degrees follow the true ones".to_owned(),
                "median relative error",
                error_rule,
            ),
            Self::Reproduced(property) => (
                format!("The {} is reproduced", property.words),
                "median relative error",
                error_rule,
            ),
            Self::Strengths => (
                "Strengths are reproduced".to_owned(),
                "largest relative residual of any year",
                "by construction: a fit that misses them is an error".to_owned(),
            ),
            Self::WcmIsWorse => (
                "The WCM is far too dense and does worse".to_owned(),
                "its ⟨L⟩/L, and on how many of 5 properties its error is larger",
                format!("holds if ≥ {FAR_TOO_DENSE} and 5; in part if above 1 and ≥ 3"),
            ),
            Self::HomogeneousIsWorse => (
                "homogeneous-a does worse".to_owned(),
                "on how many of 5 properties its error is larger",
                "holds if 5; in part if ≥ 3".to_owned(),
            ),
            Self::DenseUnderstatesRisk => (
                "Dense reconstruction understates risk".to_owned(),
                "its mean loss in a cascade over the true one",
                format!("holds if ≤ {UNDERSTATED}; in part if ≤ {SOMEWHAT_UNDERSTATED}"),
            ),
            Self::OtherYears => (
                "Other years give comparable results".to_owned(),
                "worst year's error over the median year's, on the property where that is largest",
                format!("holds if ≤ {COMPARABLE}; in part if ≤ {ROUGHLY_COMPARABLE}"),
            ),
        };
        [claim, measure.to_owned(), rule]
    }

    /// The verdict on one real dataset, with its measure.
    pub fn verdict(self, summaries: &Summaries, dataset: &str) -> String {
        match self.test(summaries, dataset) {
            Some((.., measure)) if matches!(self, Self::Strengths) => {
                format!("by construction ({measure})")
            }
            Some((true, _, measure)) => format!("holds ({measure})"),
            Some((_, true, measure)) => format!("holds in part ({measure})"),
            Some((.., measure)) => format!("fails ({measure})"),
            None => "not testable here".to_owned(),
        }
    }

    /// On how many of these datasets it holds, holds in part, and fails. `None` if it cannot fail.
    pub fn count<'a>(
        self,
        summaries: &Summaries,
        datasets: impl Iterator<Item = &'a str>,
    ) -> Option<[usize; 3]> {
        let mut counts = [0; 3];
        for (holds, in_part, _) in datasets.filter_map(|dataset| self.test(summaries, dataset)) {
            counts[if holds {
                0
            } else if in_part {
                1
            } else {
                2
            }] += 1;
        }
        (!matches!(self, Self::Strengths)).then_some(counts)
    }

    /// Whether it holds, whether it does in part, and the measure.
    fn test(self, summaries: &Summaries, dataset: &str) -> Option<(bool, bool, String)> {
        let [method, wcm, homogeneous] = Model::OF_THE_PAPER;
        let known = |value: f64| (!value.is_nan()).then_some(value);
        let fits = |model: Model, column| {
            summaries
                .of_model(Summary::FITS, dataset, model)
                .numbers(column)
        };
        Some(match self {
            Self::Proportional => {
                let [slope, r] = ["x_slope", "x_correlation"]
                    .map(|column| known(summaries.rows(Summary::FITNESS, dataset).median(column)));
                let (slope, r) = (slope?, r?);
                (
                    r >= STRONG_CORRELATION && (slope - 1.0).abs() <= SLOPE_MARGIN,
                    r >= SOME_CORRELATION,
                    format!("slope {slope:.2}, r {r:.3}"),
                )
            }
            Self::Reproduced(property) => {
                let error = known(summaries.error(dataset, method, property))?;
                (error <= CLOSE, error <= NEAR, figure(error))
            }
            Self::Strengths => {
                let worst = fits(method, "residual").into_iter().reduce(f64::max)?;
                (true, true, figure(worst))
            }
            Self::WcmIsWorse => {
                let ratio = median(
                    fits(wcm, "expected_links")
                        .into_iter()
                        .zip(fits(wcm, "links"))
                        .map(|(expected, links)| expected / links),
                );
                let worse = leads(summaries, dataset, wcm)?;
                (
                    ratio >= FAR_TOO_DENSE && worse == 5,
                    ratio > 1.0 && worse >= 3,
                    format!("{ratio:.2}; {worse} of 5"),
                )
            }
            Self::HomogeneousIsWorse => leads(summaries, dataset, homogeneous)
                .map(|worse| (worse == 5, worse >= 3, format!("{worse} of 5")))?,
            Self::DenseUnderstatesRisk => {
                let dense = Model::MAXENT;
                let row = summaries
                    .of_model(Summary::RISK, dataset, dense)
                    .having("contagion", Contagion::Cascade.name());
                let ratio = known(ratio_to_truth(&row, "contagion_loss"))?;
                (
                    ratio <= UNDERSTATED,
                    ratio <= SOMEWHAT_UNDERSTATED,
                    format!("{ratio:.2}×"),
                )
            }
            Self::OtherYears => {
                let spread = |property: Property| {
                    let errors = summaries
                        .of_property(Summary::SCORES, dataset, method, property)
                        .numbers("median_relative_error");
                    (errors.len() > 1)
                        .then(|| errors.iter().copied().fold(0.0, f64::max) / median(errors))
                };
                let widest = known(
                    Direction::Undirected
                        .estimated()
                        .filter_map(spread)
                        .reduce(f64::max)?,
                )?;
                (
                    widest <= COMPARABLE,
                    widest <= ROUGHLY_COMPARABLE,
                    format!("{widest:.2}×"),
                )
            }
        })
    }
}

/// Where the method does badly on a dataset, a sentence each.
pub(super) fn weaknesses(summaries: &Summaries, dataset: &str) -> Vec<String> {
    let [method, baselines @ ..] = Model::OF_THE_PAPER;
    let mut found = Vec::new();
    for property in Direction::Undirected.estimated() {
        let error = |model: Model| summaries.error(dataset, model, property);
        let (ours, name) = (error(method), property.words);
        if ours > NEAR {
            let bias = summaries
                .of_property(Summary::SCORES, dataset, method, property)
                .median("median_log10_ratio");
            let (factor, direction) = (
                figure(10_f64.powf(bias.abs())),
                if bias < 0.0 { "low" } else { "high" },
            );
            let typical = format!("at the median node it is {factor} times too {direction}");
            found.push(format!(
                "The {name} has a median relative error of {}; {typical}.",
                figure(ours)
            ));
        }
        let better = baselines
            .iter()
            .filter(|baseline| error(**baseline) < ours)
            .map(|baseline| format!("{baseline} ({})", figure(error(*baseline))));
        let better: Vec<String> = better.collect();
        found.extend((!better.is_empty()).then(|| {
            format!(
                "On the {name} the method ({}) trails {}.",
                figure(ours),
                better.join(" and ")
            )
        }));
    }
    found
}

/// The years in which the method's error is below both baselines' on every property.
pub(super) fn years_in_the_lead(summaries: &Summaries, dataset: &str) -> Vec<i32> {
    let [method, baselines @ ..] = Model::OF_THE_PAPER;
    let leads = |year: &Frame| {
        let errors = |model: Model| year.having("model", model).numbers("median_relative_error");
        let lead_over = |baseline: Model| {
            errors(method)
                .into_iter()
                .zip(errors(baseline))
                .filter(|(ours, theirs)| ours < theirs)
                .count()
        };
        baselines
            .iter()
            .all(|&baseline| lead_over(baseline) == Direction::Undirected.estimated().count())
    };
    let years = summaries.rows(Summary::SCORES, dataset).split_by(&["year"]);
    years
        .into_iter()
        .filter(leads)
        .map(|year| year.number("year") as i32)
        .collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn verdicts_follow_the_numbers_in_the_table() {
        let verdict = |errors: &[f64], claim: Claim| {
            let row = |(error, year): (&f64, i32)| {
                [
                    "d",
                    &year.to_string(),
                    "fitness-ecm",
                    "knn",
                    &error.to_string(),
                ]
                .map(String::from)
                .to_vec()
            };
            let header = [
                "dataset",
                "year",
                "model",
                "property",
                "median_relative_error",
            ];
            let scores = Frame::new(
                &header,
                &errors.iter().zip(2000..).map(row).collect::<Vec<_>>(),
            );
            claim.verdict(
                &Summaries::new(|table| {
                    if table == Summary::SCORES {
                        scores.clone()
                    } else {
                        table.of_pipeline(&Default::default())
                    }
                }),
                "d",
            )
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
