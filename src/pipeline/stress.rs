//! A pipeline's stress tests: on balance sheets, and on a network whose true risk is known.

use rayon::prelude::*;

use super::budget;
use super::cache::Done;
use super::config::{Dataset, StressTests, as_keys};
use super::knowledge::{LocatedStudy, StudyFile, knowledge_for};
use super::sources::Group;
use super::tree::{Files, Tree};
use crate::contagion::Contagion;
use crate::ensemble::Model;
use crate::feedback::{Failure, Result};
use crate::network::{Knowledge, Network};
use crate::read::{Directory, Purpose, ReadOptions};
use crate::request::{Inputs, Reader};
use crate::results::{RESULT_DIGITS, RiskRow, StressRow, Summary, SummaryRows};
use crate::setting::Choice;
use crate::simulate::Uncertainty;
use crate::study::{Banks, Exposures, Risk, Stress};
use crate::table::{Row, Table};
use crate::write::write_csv;

/// One model's result under one rule.
struct Assessed {
    model: Model,
    rule: Contagion,
    risk: Risk,
}

/// Each model after another for each rule. A model's networks are drawn once for all the rules. `place` starts each remark.
fn assess_each(
    test: &Stress,
    (models, rules): (&[Model], &[Contagion]),
    banks: &Banks,
    exposures: &Exposures,
    place: &str,
) -> Result<Vec<Assessed>> {
    let tests = models.iter().map(|&model| Stress {
        model,
        knowledge: knowledge_for(model, models, &test.knowledge, place),
        ..test.clone()
    });
    let assess = |test: Stress| test.assess_under(rules, banks, exposures);
    let outcomes: Vec<_> = tests
        .collect::<Vec<_>>()
        .into_par_iter()
        .map(assess)
        .collect();
    let mut all = Vec::new();
    for (&model, outcome) in models.iter().zip(outcomes) {
        let risks = outcome.map_err(|error| Failure::from(error).within(model))?;
        all.extend(
            rules
                .iter()
                .zip(risks)
                .map(|(&rule, risk)| Assessed { model, rule, risk }),
        );
    }
    all.sort_by_key(|own| rules.iter().position(|&rule| rule == own.rule));
    Ok(all)
}

/// Each table with the rows of all tests, which start with their model and their rule.
fn tables_of(tests: &[Assessed]) -> Vec<Table> {
    let mut tables: Vec<Table> = Vec::new();
    for Assessed { model, rule, risk } in tests {
        for mut table in risk.tables() {
            let mut key = Table::default();
            key.add_texts("model", vec![model.name(); table.rows()]);
            key.add_texts("contagion", vec![rule.name(); table.rows()]);
            table.columns.splice(..0, key.columns);
            match tables.iter_mut().find(|earlier| earlier.name == table.name) {
                Some(earlier) => earlier.append(&table),
                None => tables.push(table),
            }
        }
    }
    // Without holdings, the summary has all of the system's figures.
    tables
        .retain(|table| table.rows() > 0 && (table.name != "system" || tests[0].risk.has_sales()));
    tables
}

fn system_table(knowledge: &str, tests: &[Assessed]) -> Table {
    let mut rows = Vec::new();
    for Assessed { model, rule, risk } in tests {
        rows.extend(risk.system_rows().into_iter().map(|system| StressRow {
            knowledge: knowledge.to_owned(),
            model: model.name(),
            contagion: rule.name(),
            density: system.density,
            banks: risk.labels.len(),
            contagion_loss: system.contagion_loss,
            defaults: system.defaults,
            spectral_radius: system.spectral_radius,
        }));
    }
    Row::table(&rows)
}

/// What the tests of all models and rules share.
fn test_of(
    settings: &StressTests,
    banks: &Banks,
    inputs: &Inputs,
    options: &ReadOptions,
    usual: &Uncertainty,
) -> Result<Stress> {
    let nodes = Directory::with_totals(banks.labels.iter().collect(), Vec::new());
    let mut reader = Reader::of_nodes(inputs, options, nodes);
    Ok(settings.complete(settings.trial.stress(banks, &mut reader)?, usual))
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
        settings.trial.insolvent.is_some(),
    )?;
    remarks.iter().for_each(|remark| remark.within(name).log());
    let mut inputs = Inputs::new(as_keys());
    let options = dataset.reading_of_other_files();
    for (part, file) in &group.of_stress {
        inputs.add(
            part.clone(),
            StudyFile {
                path: file.path.clone(),
                options: options.clone(),
                place: name.clone(),
                tells_matches: true,
            },
        );
    }
    let mut test = test_of(&settings, &banks, &inputs, &options, usual)?;
    let (densities, drawn_density) = settings.densities()?;
    let exposures = Exposures::Densities(densities);
    let as_published = |mut knowledge: Knowledge| {
        settings
            .trial
            .published
            .add_to(&mut knowledge, &banks.inside, options.missing);
        knowledge.density = drawn_density;
        knowledge
    };
    test.knowledge = as_published(Knowledge::default());
    let place = format!("{name}:{year}");
    let rules = settings.rules();
    let tests = assess_each(
        &test,
        (&settings.models(), &rules),
        &banks,
        &exposures,
        &place,
    )?;
    // A comparison of models lists its densities for those that use them.
    for Assessed { model, risk, .. } in tests.iter().filter(|own| own.model.method().uses_links) {
        for warning in risk.remarks.iter().filter(|remark| remark.is_warning()) {
            warning.within(format!("{place}, {model}")).log();
        }
    }

    if dataset.is_licensed() {
        super::ignore::write_ignore_rules(tree, dataset, &[])?;
    }
    let mut files = Files::new();
    for table in tables_of(&tests) {
        let path = format!("results/{name}/{}-{year}.csv", table.name);
        let mut text = Vec::new();
        write_csv([table], Some(RESULT_DIGITS), &mut text).map_err(Failure::internal)?;
        files.extend([tree.write(&path, &text)?]);
    }
    let mut rows = SummaryRows::new();
    Summary::Stress.add(&system_table("", &tests), &mut rows);
    test.explain = 0;
    test.what_if.clear();
    let totals = banks
        .interbank
        .iter()
        .flat_map(|(lent, borrowed)| [&lent[..], borrowed].concat())
        .map(|total| total.max(0.0));
    for located in studies {
        let study = located.study.name();
        let place = format!("{place}, {study}");
        let within = |failure: Failure| failure.within(&study);
        let nodes = Directory::with_totals(banks.labels.iter().collect(), totals.clone().collect());
        let knowledge = located.read(nodes, Purpose::Claims, &place);
        test.knowledge = as_published(knowledge.map_err(within)?);
        let models = located.study.models_or_usual();
        let tests =
            assess_each(&test, (&models, &rules), &banks, &exposures, &place).map_err(within)?;
        Summary::KnowledgeStress.add(&system_table(&study, &tests), &mut rows);
    }
    Ok(Done::new(files, rows))
}

/// Adds the rows of `risk.csv`, which set each model's figures from the margins alone beside those of the true network, and any
/// of `budget.csv`.
pub(super) fn against_truth(
    network: &Network,
    settings: &StressTests,
    usual: &Uncertainty,
    summaries: &mut SummaryRows,
) -> Result<()> {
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

    let mut test = test_of(
        settings,
        &banks,
        &Inputs::default(),
        &ReadOptions::default(),
        usual,
    )?;
    let rules = settings.rules();
    let links = Exposures::Links(network.links().len() as f64);
    let claims = network
        .links()
        .iter()
        .map(|link| (link.source, link.target, link.weight));
    let claims = Exposures::Network(claims.collect());
    if let Some(budget) = test.what_if.pop() {
        let named = Vec::from_iter(rules.iter().map(|&rule| (rule, rule.name().to_owned())));
        let rows = budget::against_truth(
            &budget,
            &named,
            [&links, &claims],
            |rules, what_if, known| {
                Stress {
                    what_if,
                    ..test.clone()
                }
                .assess_under(rules, &banks, known)
            },
        )?;
        Summary::Budget.add(&Row::table(&rows), summaries);
    }
    let estimates = assess_each(&test, (&settings.models(), &rules), &banks, &links, "")?;
    let truths = test.assess_under(&rules, &banks, &claims)?;
    let mut rows = Vec::new();
    for (of_rule, truth) in estimates.chunks(estimates.len() / rules.len()).zip(truths) {
        for Assessed { model, rule, risk } in of_rule {
            let truth = |column| truth.findings[0].system.centre.at(column, 0);
            let found = |column| risk.findings[0].system.at(column, 0);
            rows.push(RiskRow {
                model: model.name(),
                contagion: rule.name(),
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
    Summary::Risk.add(&Row::table(&rows), summaries);
    Ok(())
}
