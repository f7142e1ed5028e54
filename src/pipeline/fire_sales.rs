//! A pipeline's fire sales: each model's figures from the totals, beside those of the true holdings.

use rayon::prelude::*;

use super::budget;
use super::config::{Dataset, SalesTests};
use super::knowledge::{LocatedStudy, knowledge_for};
use super::sources::Group;
use crate::contagion::{Sell, Selling};
use crate::dataset::{HolderFiles, Holders};
use crate::ensemble::{Estimates, Model};
use crate::feedback::{Failure, Result};
use crate::network::Knowledge;
use crate::results::{NOTHING, SalesRow, Summary, SummaryRows};
use crate::setting::Choice;
use crate::simulate::{Estimate, Uncertainty};
use crate::study::{Exposures, FireSales, Risk};
use crate::table::Row;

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
    let known = Exposures::Network(holdings.clone());
    let truths = test.assess_under(&rules, banks, assets, &known)?;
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
    for (&rule, truth) in rules.iter().zip(&truths) {
        rows.push(row(&holders, ("", Estimates::OBSERVED, rule), truth, truth));
    }
    for (contender, outcome) in contenders.iter().zip(outcomes) {
        let model = contender.test.model;
        let risks = outcome.map_err(|error| Failure::from(error).within(model))?;
        for (place, &rule) in rules.iter().enumerate() {
            let key = (contender.study.as_str(), model.name(), rule);
            rows.push(row(&holders, key, &risks[place], &truths[place]));
        }
    }
    let mut summaries = SummaryRows::new();
    Summary::FireSales.add(&Row::table(&rows), &mut summaries);
    if let Some(budget) = settings.trial.named_what_ifs()?.pop() {
        let named = Vec::from_iter(rules.iter().map(|&rule| (rule, rule_name(rule))));
        let rows = budget::against_truth(
            &budget,
            &named,
            [&links, &known],
            |rules, what_if, known| {
                FireSales {
                    what_if,
                    ..test.clone()
                }
                .assess_under(rules, banks, assets, known)
            },
        )?;
        Summary::Budget.add(&Row::table(&rows), &mut summaries);
    }
    Ok(summaries)
}

fn rule_name((rule, sell): (Selling, Sell)) -> String {
    let ending = if sell.is_all(rule) { "-sell-all" } else { "" };
    format!("{}{ending}", rule.name())
}

fn read(dataset: &Dataset, group: &Group, settings: &SalesTests) -> Result<Holders> {
    let files = HolderFiles {
        holdings: group.only_file("holdings")?,
        equity: group.equity.as_ref().map(|file| file.path.as_path()),
        labels: group.labels.as_ref().map(|file| file.path.as_path()),
    };
    let keeps_insolvent = settings.trial.insolvent.is_some();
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
    let contender = |&model| Contender {
        study: study.to_owned(),
        test: FireSales {
            model,
            knowledge: knowledge_for(model, models, knowledge, study),
            ..usual.clone()
        },
    };
    models.iter().map(contender).collect()
}

fn row(
    holders: &Holders,
    (study, model, rule): (&str, &'static str, (Selling, Sell)),
    risk: &Risk,
    truth: &Risk,
) -> SalesRow {
    let system = risk.system_rows().remove(0);
    let banks = risk.labels.len();
    let mut error = 0.0;
    let mut held = 0.0;
    for (found, truth) in std::iter::zip(risk.bank_rows(), truth.bank_rows()) {
        let Estimate { value, low, high } = found.loss_share;
        let truth = truth.loss_share.value;
        error += (value - truth).abs();
        held += f64::from((low - ROUNDING..=high + ROUNDING).contains(&truth));
    }
    if risk.findings[0].banks.bounds.is_none() {
        held = f64::NAN;
    }
    SalesRow {
        knowledge: study.to_owned(),
        model,
        rule: rule_name(rule),
        banks,
        assets: holders.assets.labels.len(),
        links: holders.holdings.len(),
        initial_loss: system.initial_loss,
        contagion_loss: system.contagion_loss,
        initial_defaults: system.initial_defaults,
        defaults: system.defaults,
        bank_error: error / banks as f64,
        bank_coverage: held / banks as f64,
    }
}
