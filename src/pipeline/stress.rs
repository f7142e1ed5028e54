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
use crate::results::{RESULT_DIGITS, Summary, SummaryRows};
use crate::study::Table;
use crate::write::csv_of;
use crate::{Banks, Cell, Contagion, Exposures, Network, Risk, Row, Stress, Uncertainty};

fn key(stress: &Stress) -> Row {
    vec![
        ("model", Cell::text(stress.model)),
        ("contagion", Cell::text(stress.contagion.name())),
    ]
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

    let rows_of = |table: fn(&Risk) -> Vec<Row>| -> Vec<Row> {
        let keyed = |(stress, risk)| {
            table(risk)
                .into_iter()
                .map(move |row| [key(stress), row].concat())
        };
        tests.iter().zip(&risks).flat_map(keyed).collect()
    };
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
    let mut tables = vec![
        Table::new("scenarios", rows_of(Risk::scenarios)),
        Table::new("banks", rows_of(Risk::banks)),
        Table::new("assets", rows_of(Risk::assets)),
        Table::new("losses", rows_of(Risk::losses)),
        Table::new("paths", rows_of(Risk::paths)),
        Table::new("what-if", rows_of(Risk::what_if)),
    ];
    if tests[0].holdings.is_some() {
        tables.push(Table::new("system", rows_of(Risk::system)));
    }
    for table in tables.iter().filter(|table| !table.rows.is_empty()) {
        let path = format!("results/{name}/{}-{year}.csv", table.name);
        files.extend([tree.write(&path, &csv_of(table, Some(RESULT_DIGITS)))?]);
    }
    let mut system = rows_of(Risk::system);
    system
        .iter_mut()
        .for_each(|row| row.push(("banks", Cell::count(banks.labels.len()))));
    let mut rows = SummaryRows::from([(Summary::STRESS, Summary::STRESS.cells(&system))]);
    let mut with_more = Vec::new();
    for located in studies {
        let found = with_knowledge(
            &banks,
            &settings,
            &tests[0],
            located,
            &format!("{name}:{year}"),
        );
        with_more.extend(found.map_err(|failure| failure.within(located.study.name()))?);
    }
    if !with_more.is_empty() {
        rows.insert(
            Summary::KNOWLEDGE_STRESS,
            Summary::KNOWLEDGE_STRESS.cells(&with_more),
        );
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
) -> Result<Vec<Row>> {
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
    let mut rows = Vec::new();
    for (stress, risk) in tests.iter().zip(risks) {
        for mut row in risk.system() {
            row.extend(key(stress));
            row.extend([
                ("knowledge", Cell::text(&name)),
                ("banks", Cell::count(banks.labels.len())),
            ]);
            rows.push(row);
        }
    }
    Ok(rows)
}

/// The rows of `risk.csv`: each model's figures from the margins alone, beside those of the true network.
pub(super) fn against_truth(
    network: &Network,
    settings: &StressTests,
    usual: &Uncertainty,
) -> Result<Vec<Row>> {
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
            let truth = &truths[0].findings[0].system;
            let found = &risk.findings[0].system;
            let mut row = key(stress);
            let loss = found.at("contagion_loss", 0);
            row.extend([
                ("contagion_loss_low", Cell::Number(loss.low)),
                ("contagion_loss_high", Cell::Number(loss.high)),
            ]);
            for (column, true_column) in [
                ("contagion_loss", "true_contagion_loss"),
                ("defaults", "true_defaults"),
                ("fatal_claims", "true_fatal_claims"),
                ("spectral_radius", "true_spectral_radius"),
            ] {
                row.extend([
                    (column, Cell::Number(found.at(column, 0).value)),
                    (true_column, Cell::Number(truth.at(column, 0).value)),
                ]);
            }
            rows.push(row);
        }
    }
    Ok(rows)
}
