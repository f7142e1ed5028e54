//! The models on one network with no more than its margins, and then under each study of what else is known.

use std::collections::HashSet;

use super::config::KnowledgeStudy;
use super::knowledge::LocatedStudy;
use crate::ensemble::Model;
use crate::feedback::{Failure, Result};
use crate::network::{GroupTotals, Knowledge, Network};
use crate::read::{Directory, Purpose};
use crate::results::{NOTHING, RESULT_DIGITS};
use crate::simulate::Uncertainty;
use crate::study::{Evaluation, Study, UnitRow, Weights};
use crate::table::{Row, Table};
use crate::write::{Cell, format_cell};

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
            ..without_samples(usual)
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

    /// With the groups that the study makes itself.
    fn add_true_group_totals(&self, study: &KnowledgeStudy, knowledge: &mut Knowledge) {
        if let Some(rule) = &study.groups {
            if rule.table.is_none() {
                knowledge.groups = self
                    .network
                    .labels()
                    .iter()
                    .map(String::from)
                    .enumerate()
                    .collect();
            }
            for (_, code) in &mut knowledge.groups {
                *code = rule.group_of(code);
            }
            knowledge.coordinates.clear();
        }
        if let Some(form) = study.true_group_totals {
            let mut totals = GroupTotals::of_links(form, self.network.links(), &knowledge.groups);
            if !self.network.sites().is_directed() {
                totals.sum_both_ways();
            }
            knowledge.group_totals = Some(totals);
        }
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
        self.add_true_group_totals(located.study, &mut study.knowledge);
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
pub(super) fn knowledge_table(studies: &[Named]) -> Table {
    let rows = studies
        .iter()
        .flat_map(|study| study.evaluation.knowledge_rows(&study.name));
    let mut seen = HashSet::new();
    let rows = rows.filter(|row| seen.insert((row.knowledge.clone(), row.model.clone())));
    Row::table(&rows.collect::<Vec<_>>())
}

pub(super) fn exponent_table(studies: &[Named]) -> Table {
    let rows = studies
        .iter()
        .flat_map(|study| study.evaluation.exponent_rows(&study.name));
    Row::table(&rows.collect::<Vec<_>>())
}

/// The scores of the models that have a unit, with weights counted in each of these ways.
pub(super) fn across_units(
    usual: &Study,
    network: &Network,
    units: &[Weights],
) -> Result<Vec<UnitRow>> {
    let mut study = without_samples(usual);
    let has_unit =
        |model: &Model| model.method().has_unit && !usual.continuous_models.contains(model);
    study.models.retain(has_unit);
    let mut rows = Vec::new();
    for &Weights { unit, round } in units {
        (study.unit, study.round) = (unit, round);
        let as_stored = |unit| format_cell(Cell::Number(unit), RESULT_DIGITS);
        let name = unit.map_or("continuous".to_owned(), as_stored);
        let evaluation = study
            .run(network)
            .map_err(|error| error.in_model(format!("unit {name}")))?;
        rows.extend(evaluation.unit_rows(&name, round));
    }
    Ok(rows)
}

fn without_samples(usual: &Study) -> Study {
    let mut study = usual.clone();
    study.uncertainty = Uncertainty::default();
    study.uncertainty.seed = usual.uncertainty.seed;
    study
}
