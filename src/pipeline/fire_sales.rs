//! A pipeline's fire sales: each model's figures from the totals, beside those of the true holdings.

use rayon::prelude::*;

use super::config::{Dataset, SalesTests};
use super::knowledge::LocatedStudy;
use super::sources::Group;
use crate::choice::Choice;
use crate::dataset::{HolderFiles, Holders};
use crate::failure::{Failure, Result};
use crate::results::{NOTHING, Summary, SummaryRows};
use crate::study::OF_SALES;
use crate::{
    Cell, Estimates, Exposures, FireSales, Knowledge, Model, Risk, Row, Sell, Selling, Uncertainty,
};

/// A bank that holds one asset has the same loss on every network, but for rounding.
const ROUNDING: f64 = 1e-9;

/// One model, and what it is told.
struct Contender {
    study: String,
    test: FireSales,
}

pub(super) fn against_truth(
    dataset: &Dataset,
    group: &Group,
    place: &str,
    usual: &Uncertainty,
    studies: &[LocatedStudy],
) -> Result<SummaryRows> {
    let settings = dataset.fire_sales.clone().unwrap_or_default();
    let mut holders = read(dataset, group, &settings)?;
    settings.set_depths(&mut holders.assets)?;
    let Holders {
        banks,
        assets,
        holdings,
    } = &holders;
    let test = settings.test(usual, banks.labels.len(), assets)?;
    let rules = settings.rules();
    let truths = test.assess_under(&rules, banks, assets, &Exposures::Network(holdings.clone()))?;
    for remark in &truths[0].remarks {
        remark.within(place).log();
    }

    let mut contenders = contenders_of(NOTHING, &test, &settings.models(), &Knowledge::default());
    for located in studies {
        let name = located.study.name();
        let knowledge = located
            .read_for_holders(dataset, &holders, &format!("{place}, {name}"))
            .map_err(|failure| failure.within(&name))?;
        let models = located.study.models_or_usual();
        contenders.extend(contenders_of(&name, &test, &models, &knowledge));
    }
    let links = Exposures::Links(holdings.len() as f64);
    let outcomes: Vec<_> = contenders
        .par_iter()
        .map(|contender| contender.test.assess_under(&rules, banks, assets, &links))
        .collect();

    let mut rows = Vec::new();
    for (rule, truth) in rules.iter().zip(&truths) {
        rows.push(row(
            &holders,
            ["", Estimates::OBSERVED, &name_of(*rule)],
            truth,
            truth,
        ));
    }
    for (contender, outcome) in contenders.iter().zip(outcomes) {
        let model = contender.test.model;
        let risks = outcome.map_err(|error| Failure::from(error).within(model))?;
        for (place, rule) in rules.iter().enumerate() {
            let key = [&contender.study, model.name(), &name_of(*rule)];
            rows.push(row(&holders, key, &risks[place], &truths[place]));
        }
    }
    let table = Summary::FIRE_SALES;
    Ok(SummaryRows::from([(table, table.cells(&rows))]))
}

fn name_of((rule, sell): (Selling, Sell)) -> String {
    let ending = if sell.is_all(rule) { "-sell-all" } else { "" };
    format!("{}{ending}", rule.name())
}

fn read(dataset: &Dataset, group: &Group, settings: &SalesTests) -> Result<Holders> {
    let files = HolderFiles {
        holdings: group.only_file("holdings")?,
        equity: group.equity.as_ref().map(|file| file.path.as_path()),
        labels: group.labels.as_ref().map(|file| file.path.as_path()),
    };
    let keeps_insolvent = settings.insolvent.is_some();
    let (holders, remarks) = dataset
        .reading_in(group.year)
        .read_holders(files, keeps_insolvent)?;
    for remark in remarks {
        remark.within(&dataset.name).log();
    }
    Ok(holders)
}

fn contenders_of(
    study: &str,
    usual: &FireSales,
    models: &[Model],
    knowledge: &Knowledge,
) -> Vec<Contender> {
    let mut contenders = Vec::new();
    for &model in models {
        let mut test = FireSales {
            model,
            knowledge: knowledge.clone(),
            ..usual.clone()
        };
        if models.len() > 1 {
            for remark in model.keep_usable(&mut test.knowledge) {
                remark.within(study).log();
            }
        }
        contenders.push(Contender {
            study: study.to_owned(),
            test,
        });
    }
    contenders
}

fn row(holders: &Holders, [study, model, rule]: [&str; 3], risk: &Risk, truth: &Risk) -> Row {
    let mut row = vec![
        ("knowledge", Cell::text(study)),
        ("model", Cell::text(model)),
        ("rule", Cell::text(rule)),
        ("banks", Cell::count(holders.banks.labels.len())),
        ("assets", Cell::count(holders.assets.labels.len())),
        ("links", Cell::count(holders.holdings.len())),
    ];
    for [name, low, high] in OF_SALES {
        let estimate = risk.findings[0].system.at(name, 0);
        row.extend([
            (name, Cell::Number(estimate.value)),
            (low, Cell::Number(estimate.low)),
            (high, Cell::Number(estimate.high)),
        ]);
    }
    row.extend(bank_scores(risk, truth));
    row
}

/// How far the mean bank's loss is off, as a share of its equity, and the share of banks whose interval holds it.
fn bank_scores(risk: &Risk, truth: &Risk) -> Row {
    let found = &risk.findings[0].banks;
    let banks = risk.labels.len();
    let mut error = 0.0;
    let mut held = 0.0;
    for bank in 0..banks {
        let estimate = found.at("loss_share", bank);
        let true_loss = truth.findings[0].banks.at("loss_share", bank).value;
        error += (estimate.value - true_loss).abs();
        if (estimate.low - ROUNDING..=estimate.high + ROUNDING).contains(&true_loss) {
            held += 1.0;
        }
    }
    if found.bounds.is_none() {
        held = f64::NAN;
    }
    vec![
        ("bank_error", Cell::Number(error / banks as f64)),
        ("bank_coverage", Cell::Number(held / banks as f64)),
    ]
}
