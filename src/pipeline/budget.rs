//! A budget that is placed from a network's totals, tried on the true network.

use crate::ensemble::Model;
use crate::feedback::Error;
use crate::results::BudgetRow;
use crate::study::{Change, Exposures, Risk, WhatIf};

/// With so many times their equity, banks pass on nothing that equity could prevent.
const AMPLE: f64 = 1e9;
/// Less than this share of the write-offs is rounding.
const ROUNDING: f64 = 1e-6;

/// The rows of `budget.csv`, one for each of the `rules`, which have their names. `assess` runs a test of the usual model under some rules, with
/// some what-ifs, on what is known: only the number of `links`, or the `truth`.
pub(super) fn against_truth<Rule: Copy>(
    budget: &WhatIf,
    rules: &[(Rule, String)],
    [links, truth]: [&Exposures; 2],
    assess: impl Fn(&[Rule], Vec<WhatIf>, &Exposures) -> Result<Vec<Risk>, Error>,
) -> Result<Vec<BudgetRow>, Error> {
    let what_ifs = vec![WhatIf::new("ample", Change::Equity(AMPLE)), budget.clone()];
    let all: Vec<Rule> = rules.iter().map(|(rule, _)| *rule).collect();
    let mut rows = Vec::new();
    for ((rule, name), estimated) in rules.iter().zip(assess(&all, what_ifs.clone(), links)?) {
        let placed = Change::AddedEquity(estimated.capital.iter().copied().enumerate().collect());
        let mut on_truth = what_ifs.clone();
        on_truth.push(WhatIf::new("from the totals", placed));
        let truth = assess(&[*rule], on_truth, truth)?.remove(0);
        let [informed, proportional, placed] =
            [1, 2, 3].map(|what_if| share_prevented(&truth, what_if));
        rows.push(BudgetRow {
            model: Model::TEMPERED_GRAVITY.name(),
            rule: name.clone(),
            budget: estimated.capital.iter().sum::<f64>() / estimated.all_equity(),
            banks: estimated.receivers().len(),
            preventable: truth.spared(&truth.findings[0], 0) / truth.all_equity(),
            promised: share_prevented(&estimated, 1),
            placed,
            proportional,
            informed,
        });
    }
    Ok(rows)
}

/// Of what ample equity prevents. It is NaN if that is nothing.
fn share_prevented(risk: &Risk, what_if: usize) -> f64 {
    let findings = &risk.findings[0];
    let preventable = risk.spared(findings, 0);
    if preventable > ROUNDING * findings.what_ifs.centre.at("written_off", 0) {
        risk.spared(findings, what_if) / preventable
    } else {
        f64::NAN
    }
}
