//! The paper's claims, each with a measure and a rule for its verdict. Measures are medians over the years.

use crate::choice::Choice;
use crate::network::{Direction, Property};
use crate::results::{Summaries, Summary, ratio_to_truth};
use crate::shown::figure;
use crate::simulate::median;
use crate::{Contagion, Model};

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
pub(super) enum Verdict {
    Holds,
    HoldsInPart,
    Fails,
    /// It cannot fail.
    ByConstruction,
}

impl Verdict {
    pub fn words(self) -> &'static str {
        match self {
            Self::Holds => "holds",
            Self::HoldsInPart => "holds in part",
            Self::Fails => "fails",
            Self::ByConstruction => "by construction",
        }
    }
}

pub(super) struct Finding {
    pub verdict: Verdict,
    measure: String,
}

impl Finding {
    fn new(holds: bool, holds_in_part: bool, measure: String) -> Self {
        let verdict = if holds {
            Verdict::Holds
        } else if holds_in_part {
            Verdict::HoldsInPart
        } else {
            Verdict::Fails
        };
        Self { verdict, measure }
    }
}

pub(super) struct Description {
    pub claim: String,
    pub measure: &'static str,
    pub rule: String,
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

    pub fn describe(self) -> Description {
        let understated = format!("holds if ≤ {UNDERSTATED}; in part if ≤ {SOMEWHAT_UNDERSTATED}");
        match self {
            Self::Proportional => Description {
                claim: "x is proportional to strength".into(),
                measure: "slope and correlation r of log x on log s",
                rule: format!(
                    "holds if r ≥ {STRONG_CORRELATION} and the slope is within {SLOPE_MARGIN} of 1; \
                     in part if r ≥ {SOME_CORRELATION}"
                ),
            },
            Self::Reproduced(property) => Description {
                claim: match property {
                    Property::DEGREE => "Estimated degrees follow the true ones".into(),
                    _ => format!("The {} is reproduced", property.words),
                },
                measure: "median relative error",
                rule: format!("holds if ≤ {CLOSE}; in part if ≤ {NEAR}"),
            },
            Self::Strengths => Description {
                claim: "Strengths are reproduced".into(),
                measure: "largest relative residual of any year",
                rule: "by construction: a fit that misses them is an error".into(),
            },
            Self::WcmIsWorse => Description {
                claim: "The WCM is far too dense and does worse".into(),
                measure: "its ⟨L⟩/L, and on how many of 5 properties its error is larger",
                rule: format!("holds if ≥ {FAR_TOO_DENSE} and 5; in part if above 1 and ≥ 3"),
            },
            Self::HomogeneousIsWorse => Description {
                claim: "homogeneous-a does worse".into(),
                measure: "on how many of 5 properties its error is larger",
                rule: "holds if 5; in part if ≥ 3".into(),
            },
            Self::DenseUnderstatesLoss => Description {
                claim: "Dense reconstruction understates the mean loss".into(),
                measure: "its mean loss in a cascade over the true one",
                rule: understated,
            },
            Self::DenseUnderstatesDefaults => Description {
                claim: "Dense reconstruction understates the defaults".into(),
                measure: "its defaults in a cascade over the true ones",
                rule: understated,
            },
            Self::OtherYears => Description {
                claim: "Other years give comparable results".into(),
                measure: "worst year's error over the median year's, on the property where that \
                          is largest",
                rule: format!("holds if ≤ {COMPARABLE}; in part if ≤ {ROUGHLY_COMPARABLE}"),
            },
        }
    }

    /// The verdict on one real dataset, with its measure.
    pub fn verdict(self, summaries: &Summaries, dataset: &str) -> String {
        let Some(Finding { verdict, measure }) = self.test(summaries, dataset) else {
            return "not testable here".to_owned();
        };
        format!("{} ({measure})", verdict.words())
    }

    /// `None` if the dataset lacks the results that it takes.
    pub fn test(self, summaries: &Summaries, dataset: &str) -> Option<Finding> {
        let results = Results { summaries, dataset };
        match self {
            Self::Proportional => results.proportional(),
            Self::Reproduced(property) => results.reproduced(property),
            Self::Strengths => results.strengths(),
            Self::WcmIsWorse => results.wcm_is_worse(),
            Self::HomogeneousIsWorse => results.homogeneous_is_worse(),
            Self::DenseUnderstatesLoss => results.dense_understates("contagion_loss"),
            Self::DenseUnderstatesDefaults => results.dense_understates("defaults"),
            Self::OtherYears => results.other_years(),
        }
    }
}

fn known(value: f64) -> Option<f64> {
    (!value.is_nan()).then_some(value)
}

struct Results<'a> {
    summaries: &'a Summaries,
    dataset: &'a str,
}

impl Results<'_> {
    fn error(&self, model: Model, property: Property) -> f64 {
        self.summaries.error(self.dataset, model, property)
    }

    /// The number of properties on which the method's error is below a rival's, or `None` if either was not run.
    fn leads(&self, rival: Model) -> Option<usize> {
        known(self.error(METHOD, Property::DEGREE))?;
        known(self.error(rival, Property::DEGREE))?;
        let properties = Direction::Undirected.estimated();
        Some(
            properties
                .filter(|&property| self.error(METHOD, property) < self.error(rival, property))
                .count(),
        )
    }

    fn proportional(&self) -> Option<Finding> {
        let fitness = self.summaries.rows(Summary::FITNESS, self.dataset);
        let slope = known(fitness.median("x_slope"))?;
        let r = known(fitness.median("x_correlation"))?;
        let holds = r >= STRONG_CORRELATION && (slope - 1.0).abs() <= SLOPE_MARGIN;
        Some(Finding::new(
            holds,
            r >= SOME_CORRELATION,
            format!("slope {slope:.2}, r {r:.3}"),
        ))
    }

    fn reproduced(&self, property: Property) -> Option<Finding> {
        let error = known(self.error(METHOD, property))?;
        Some(Finding::new(error <= CLOSE, error <= NEAR, figure(error)))
    }

    fn strengths(&self) -> Option<Finding> {
        let fits = self.summaries.of_model(Summary::FITS, self.dataset, METHOD);
        let worst = fits.numbers("residual").into_iter().reduce(f64::max)?;
        Some(Finding {
            verdict: Verdict::ByConstruction,
            measure: figure(worst),
        })
    }

    fn wcm_is_worse(&self) -> Option<Finding> {
        let fits = self
            .summaries
            .of_model(Summary::FITS, self.dataset, Model::WCM);
        let counts = fits
            .numbers("expected_links")
            .into_iter()
            .zip(fits.numbers("links"));
        let ratio = median(counts.map(|(expected, links)| expected / links));
        let worse = self.leads(Model::WCM)?;
        let holds = ratio >= FAR_TOO_DENSE && worse == 5;
        let holds_in_part = ratio > 1.0 && worse >= 3;
        Some(Finding::new(
            holds,
            holds_in_part,
            format!("{ratio:.2}; {worse} of 5"),
        ))
    }

    fn homogeneous_is_worse(&self) -> Option<Finding> {
        let worse = self.leads(Model::HOMOGENEOUS_A)?;
        Some(Finding::new(
            worse == 5,
            worse >= 3,
            format!("{worse} of 5"),
        ))
    }

    /// A column of `risk.csv`.
    fn dense_understates(&self, column: &str) -> Option<Finding> {
        let risks = self
            .summaries
            .of_model(Summary::RISK, self.dataset, Model::MAXENT);
        let cascade = risks.having("contagion", Contagion::Cascade.name());
        let ratio = known(ratio_to_truth(&cascade, column))?;
        Some(Finding::new(
            ratio <= UNDERSTATED,
            ratio <= SOMEWHAT_UNDERSTATED,
            format!("{ratio:.2}×"),
        ))
    }

    fn other_years(&self) -> Option<Finding> {
        let mut widest = f64::NAN;
        for property in Direction::Undirected.estimated() {
            let scores =
                self.summaries
                    .of_property(Summary::SCORES, self.dataset, METHOD, property);
            let errors = scores.numbers("median_relative_error");
            if errors.len() > 1 {
                let worst = errors.iter().copied().fold(0.0, f64::max);
                widest = widest.max(worst / median(errors));
            }
        }
        let widest = known(widest)?;
        Some(Finding::new(
            widest <= COMPARABLE,
            widest <= ROUGHLY_COMPARABLE,
            format!("{widest:.2}×"),
        ))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::results::Frame;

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
