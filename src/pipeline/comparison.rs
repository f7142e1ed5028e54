//! The models on one network with no more than its margins, and then under each study of what else is known.

use super::knowledge::LocatedStudy;
use crate::failure::{Failure, Result};
use crate::read::{Directory, Purpose};
use crate::results::NOTHING;
use crate::{Evaluation, Model, Network, Row, Study, Uncertainty};

pub(super) struct Comparison<'a> {
    pub network: &'a Network,
    /// That of a prior's links.
    pub purpose: Purpose,
    /// It starts each remark.
    pub place: String,
}

/// What the models gave under the study of this name.
pub(super) struct Named {
    name: String,
    evaluation: Evaluation,
}

impl Comparison<'_> {
    /// The studies that give neither a fitness exponent nor a history.
    pub fn of_knowledge(&self, usual: &Study, studies: &[LocatedStudy]) -> Result<Vec<Named>> {
        let studies: Vec<&LocatedStudy> = studies
            .iter()
            .filter(|located| !located.study.is_of_exponent() && !located.study.is_of_history())
            .collect();
        self.run(
            usual.clone(),
            vec![Model::TEMPERED_GRAVITY, Model::MAXENT],
            &studies,
        )
    }

    /// Their models are compared with each other, so none runs with nothing known.
    pub fn of_histories(&self, usual: &Study, studies: &[LocatedStudy]) -> Result<Vec<Named>> {
        let mut found = Vec::new();
        for located in studies
            .iter()
            .filter(|located| located.study.is_of_history())
        {
            let mut study = usual.clone();
            study.uncertainty.samples = located.study.samples.unwrap_or(usual.uncertainty.samples);
            found.push(self.run_one(study, located)?);
        }
        Ok(found)
    }

    /// The studies of exponents. Their weights are continuous, since a lower exponent can give a small node more links than units.
    pub fn of_exponents(&self, usual: &Study, studies: &[LocatedStudy]) -> Result<Vec<Named>> {
        let studies: Vec<&LocatedStudy> = studies
            .iter()
            .filter(|located| located.study.is_of_exponent())
            .collect();
        let study = Study {
            unit: None,
            round: false,
            uncertainty: Uncertainty {
                seed: usual.uncertainty.seed,
                ..Uncertainty::default()
            },
            ..usual.clone()
        };
        self.run(study, Vec::new(), &studies)
    }

    /// With nothing known, it runs `baselines` and the models of all the studies.
    fn run(
        &self,
        mut study: Study,
        mut baselines: Vec<Model>,
        studies: &[&LocatedStudy],
    ) -> Result<Vec<Named>> {
        if studies.is_empty() {
            return Ok(Vec::new());
        }
        for located in studies {
            baselines.extend(located.study.models_or_usual());
        }
        study.choose_models(&baselines);
        let mut found = vec![Named {
            name: NOTHING.to_owned(),
            evaluation: study.run(self.network)?,
        }];
        for located in studies {
            found.push(self.run_one(study.clone(), located)?);
        }
        Ok(found)
    }

    fn run_one(&self, mut study: Study, located: &LocatedStudy) -> Result<Named> {
        let name = located.study.name();
        let place = format!("{}, {name}", self.place);
        let within = |failure: Failure| failure.within(&name);
        let mut nodes =
            Directory::with_totals(self.network.labels().clone(), self.network.strengths());
        nodes.is_of_network = true;
        nodes.is_undirected = self.purpose == Purpose::Undirected;
        study.knowledge = located.read(nodes, self.purpose, &place).map_err(within)?;
        study.choose_models(&located.study.models_or_usual());
        let evaluation = study
            .run(self.network)
            .map_err(|error| within(error.into()))?;
        // The tables have the exponent that came out, and the backtest.
        let is_tabled = located.study.is_of_exponent() || located.study.is_of_history();
        for remark in &evaluation.knowledge_remarks {
            if remark.is_warning() || !is_tabled {
                remark.within(&place).log();
            }
        }
        Ok(Named { name, evaluation })
    }
}

/// Each model has one row for each name.
pub(super) fn knowledge_rows(studies: &[Named]) -> Vec<Row> {
    let mut rows: Vec<Row> = Vec::new();
    for study in studies {
        for row in study.evaluation.knowledge_rows(&study.name) {
            if rows.iter().all(|earlier| earlier[..2] != row[..2]) {
                rows.push(row);
            }
        }
    }
    rows
}

pub(super) fn exponent_rows(studies: &[Named]) -> Vec<Row> {
    studies
        .iter()
        .flat_map(|study| study.evaluation.exponent_rows(&study.name))
        .collect()
}
