//! What one kind of knowledge bought on one snapshot, from the rows of `knowledge.csv`.

use super::frame::Frame;
use super::summaries::Summaries;
use super::summary::Summary;
use crate::Model;

/// What stands in the column `knowledge` for no more than the margins.
pub(crate) const NOTHING: &str = "nothing";

pub(crate) struct Accuracy {
    pub misplaced: f64,
    pub pair_coverage: f64,
    pub degree_factor: f64,
}

pub(crate) struct Gain {
    pub dataset: String,
    year: String,
    pub knowledge: String,
    /// Both of tempered gravity.
    pub without: Accuracy,
    pub with: Accuracy,
    /// NaN where RAS was not run.
    pub misplaced_by_ras: f64,
}

impl Accuracy {
    fn of(study: &Frame) -> Self {
        let row = study.having("model", Model::TEMPERED_GRAVITY);
        Self {
            misplaced: row.number("misplaced"),
            pair_coverage: row.number("pair_coverage"),
            degree_factor: row.number("degree_factor"),
        }
    }
}

impl Gain {
    pub fn all_of(summaries: &Summaries, dataset: &str) -> Vec<Self> {
        let mut gains = Vec::new();
        for year in summaries
            .rows(Summary::KNOWLEDGE, dataset)
            .split_by(&["year"])
        {
            for study in year.split_by(&["knowledge"]) {
                let with = Accuracy::of(&study);
                if study.text("knowledge") == NOTHING || with.misplaced.is_nan() {
                    continue;
                }
                gains.push(Self {
                    dataset: dataset.to_owned(),
                    year: study.text("year").to_owned(),
                    knowledge: study.text("knowledge").to_owned(),
                    without: Accuracy::of(&year.having("knowledge", NOTHING)),
                    with,
                    misplaced_by_ras: study.having("model", Model::MAXENT).number("misplaced"),
                });
            }
        }
        gains
    }

    /// The kinds of knowledge among these, in the order in which they first stand.
    pub fn kinds(gains: &[Self]) -> Vec<&str> {
        let mut kinds = Vec::new();
        for gain in gains {
            if !kinds.contains(&gain.knowledge.as_str()) {
                kinds.push(&gain.knowledge);
            }
        }
        kinds
    }

    pub fn snapshot(&self) -> String {
        format!("{} {}", self.dataset, self.year)
    }
}
