//! A pipeline's stress tests: on balance sheets, and on a network whose true risk is known.

use rayon::prelude::*;

use super::cache::Done;
use super::config::{Dataset, StressTests};
use super::knowledge::{LocatedStudy, StudyFile};
use super::sources::Group;
use super::tree::{Files, Tree};
use crate::choice::Choice;
use crate::failure::{Failure, Result};
use crate::read::{Directory, Purpose};
use crate::results::{RESULT_DIGITS, RiskRow, StressRow, Summary, SummaryRows};
use crate::table::{Row, Table};
use crate::write::csv_of;
use crate::{Banks, Contagion, Exposures, Network, Risk, Stress, Uncertainty};

/// Each table with the rows of all tests, which start with their model and their rule.
fn tables_of(tests: &[Stress], risks: &[Risk]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    for (stress, risk) in tests.iter().zip(risks) {
        for (place, mut table) in risk.tables().into_iter().enumerate() {
            let mut key = Table::default();
            key.add_texts("model", vec![stress.model.name(); table.rows()]);
            key.add_texts("contagion", vec![stress.contagion.name(); table.rows()]);
            table.columns.splice(..0, key.columns);
            match tables.get_mut(place) {
                Some(earlier) => earlier.append(&table),
                None => tables.push(table),
            }
        }
    }
    // Without holdings, the summary has all of the system's figures.
    tables.retain(|table| table.rows() > 0 && (table.name != "system" || risks[0].has_sales()));
    tables
}

fn system_table(knowledge: &str, tests: &[Stress], risks: &[Risk]) -> Table {
    let mut rows = Vec::new();
    for (stress, risk) in tests.iter().zip(risks) {
        rows.extend(risk.system_rows().into_iter().map(|system| StressRow {
            knowledge: knowledge.to_owned(),
            model: stress.model.name(),
            contagion: stress.contagion.name(),
            density: system.density,
            banks: risk.labels.len(),
            contagion_loss: system.contagion_loss,
            defaults: system.defaults,
            spectral_radius: system.spectral_radius,
        }));
    }
    Row::table(&rows)
}

/// `tests` are a model after another for each rule. A model's networks are drawn once for all the rules.
fn assess_each(tests: &[Stress], banks: &Banks, exposures: &Exposures) -> Result<Vec<Risk>> {
    let by_rule: Vec<&[Stress]> = tests
        .chunk_by(|one, other| one.contagion == other.contagion)
        .collect();
    let rules: Vec<Contagion> = by_rule.iter().map(|tests| tests[0].contagion).collect();
    let outcomes: Vec<_> = by_rule[0]
        .par_iter()
        .map(|stress| stress.assess_under(&rules, banks, exposures))
        .collect();
    let mut by_model = Vec::new();
    for (stress, outcome) in by_rule[0].iter().zip(outcomes) {
        let risks = outcome.map_err(|error| Failure::from(error).within(stress.model))?;
        by_model.push(risks.into_iter());
    }
    let mut risks = Vec::new();
    for _ in rules {
        risks.extend(by_model.iter_mut().filter_map(Iterator::next));
    }
    Ok(risks)
}

pub(super) fn on_balance_sheets(
    tree: &Tree,
    dataset: &Dataset,
    group: &Group,
    year: i32,
    usual: &Uncertainty,
    studies: &[LocatedStudy],
) -> Result<Done<SummaryRows>> {
    let name = &dataset.name;
    let settings = dataset.stress.clone().unwrap_or_default();
    let (banks, remarks) = dataset.reading_in(group.year).read_banks(
        group.only_file("balance sheets")?,
        group.equity.as_ref().map(|file| file.path.as_path()),
        settings.insolvent.is_some(),
    )?;
    remarks.iter().for_each(|remark| remark.within(name).log());
    let exposures = Exposures::Densities(settings.densities.clone());
    let mut request = settings.request()?;
    request.reading = dataset.reading_of_other_files();
    for (part, file) in &group.of_stress {
        let options = request.reading.clone();
        request.add(
            *part,
            StudyFile {
                path: file.path.clone(),
                options,
                place: name.clone(),
                tells_matches: true,
            },
        );
    }
    let mut tests = settings.each(usual)?;
    for test in &mut tests {
        request.add_scenarios_for(test, &banks)?;
    }
    let risks = assess_each(&tests, &banks, &exposures)?;

    for (stress, risk) in tests.iter().zip(&risks) {
        // A comparison of models lists its densities for those that use them.
        let warnings = risk
            .remarks
            .iter()
            .filter(|remark| remark.is_warning() && stress.model.method().uses_links);
        for warning in warnings {
            warning
                .within(format!("{name}:{year}, {}", stress.model))
                .log()
        }
    }
    if dataset.is_licensed() {
        super::ignore::write_ignore_rules(tree, dataset, &[])?;
    }
    let mut files = Files::new();
    for table in tables_of(&tests, &risks) {
        let path = format!("results/{name}/{}-{year}.csv", table.name);
        files.extend([tree.write(&path, &csv_of(&table, Some(RESULT_DIGITS)))?]);
    }
    let mut rows = SummaryRows::new();
    Summary::Stress.add(&system_table("", &tests, &risks), &mut rows);
    for located in studies {
        let place = format!("{name}:{year}");
        let found = with_knowledge(&banks, &settings, &tests[0], located, &place);
        let found = found.map_err(|failure| failure.within(located.study.name()))?;
        Summary::KnowledgeStress.add(&found, &mut rows);
    }
    Ok(Done::new(files, rows))
}

/// The rows of `knowledge-stress.csv` for one study, under the scenarios of the `plain` test.
fn with_knowledge(
    banks: &Banks,
    settings: &StressTests,
    plain: &Stress,
    located: &LocatedStudy,
    place: &str,
) -> Result<Table> {
    let name = located.study.name();
    let place = format!("{place}, {name}");
    let totals = banks
        .interbank
        .as_ref()
        .map(|(lent, borrowed)| [&lent[..], borrowed].concat());
    let nodes = Directory::with_totals(banks.labels.iter().collect(), totals.unwrap_or_default());
    let knowledge = located.read(nodes, Purpose::Claims, &place)?;
    let mut settings = settings.clone();
    settings.models = located.study.models_or_usual();
    let mut tests = settings.each(&plain.uncertainty)?;
    for stress in &mut tests {
        stress.shock = plain.shock.clone();
        stress.holdings.clone_from(&plain.holdings);
        stress.knowledge = knowledge.clone();
        if settings.models.len() > 1 {
            for remark in stress.model.keep_usable(&mut stress.knowledge) {
                remark.within(&place).log();
            }
        }
    }
    let risks = assess_each(&tests, banks, &Exposures::Densities(settings.densities))?;
    Ok(system_table(&name, &tests, &risks))
}

/// The rows of `risk.csv`: each model's figures from the margins alone, beside those of the true network.
pub(super) fn against_truth(
    network: &Network,
    settings: &StressTests,
    usual: &Uncertainty,
) -> Result<Vec<RiskRow>> {
    let strengths = network.strengths();
    let (lent, borrowed) = strengths.split_at(network.len());
    let share = settings.equity_share.unwrap_or_default();
    let equity = lent
        .iter()
        .zip(borrowed)
        .map(|(lent, borrowed)| share * (lent + borrowed) / 2.0)
        .collect();
    let mut banks = Banks::new(network.labels().iter().map(String::from).collect(), equity);
    banks.interbank = Some((lent.to_vec(), borrowed.to_vec()));

    let tests = settings.each(usual)?;
    let claims = Exposures::Network(
        network
            .links()
            .iter()
            .map(|link| (link.source, link.target, link.weight))
            .collect(),
    );
    let estimates = assess_each(
        &tests,
        &banks,
        &Exposures::Links(network.links().len() as f64),
    )?;
    let mut rows = Vec::new();
    let tested: Vec<(&Stress, &Risk)> = tests.iter().zip(&estimates).collect();
    for of_rule in tested.chunk_by(|one, other| one.0.contagion == other.0.contagion) {
        let (test, _) = of_rule[0];
        let truths = test.assess_under(&[test.contagion], &banks, &claims)?;
        for (stress, risk) in of_rule {
            let truth = |column| truths[0].findings[0].system.centre.at(column, 0);
            let found = |column| risk.findings[0].system.at(column, 0);
            rows.push(RiskRow {
                model: stress.model.name(),
                contagion: stress.contagion.name(),
                true_contagion_loss: truth("contagion_loss"),
                contagion_loss: found("contagion_loss"),
                true_defaults: truth("defaults"),
                defaults: found("defaults").value,
                true_fatal_claims: truth("fatal_claims"),
                fatal_claims: found("fatal_claims").value,
                true_spectral_radius: truth("spectral_radius"),
                spectral_radius: found("spectral_radius").value,
            });
        }
    }
    Ok(rows)
}
