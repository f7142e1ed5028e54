//! The paper's method beside its two baselines, on one dataset.

use super::claims::NEAR;
use crate::ensemble::Model;
use crate::network::Direction;
use crate::results::{Results, Summary};
use crate::write::shown::figure;

const METHOD: Model = Model::FITNESS_ECM;
const BASELINES: [Model; 2] = [Model::WCM, Model::HOMOGENEOUS_A];

/// Where the method does badly, a sentence each.
pub(super) fn weaknesses(dataset: &Results) -> Vec<String> {
    let mut sentences = Vec::new();
    for property in Direction::Undirected.estimated() {
        let name = property.words;
        let error = dataset.error(METHOD, property);
        if error > NEAR {
            let bias = dataset
                .scores(METHOD, property)
                .median("median_log10_ratio");
            sentences.push(format!(
                "The {name} has a median relative error of {}; at the median node it is {} times \
                 too {}.",
                figure(error),
                figure(10_f64.powf(bias.abs())),
                if bias < 0.0 { "low" } else { "high" }
            ));
        }
        let mut better = Vec::new();
        for baseline in BASELINES {
            let theirs = dataset.error(baseline, property);
            if theirs < error {
                better.push(format!("{baseline} ({})", figure(theirs)));
            }
        }
        if !better.is_empty() {
            sentences.push(format!(
                "On the {name} the method ({}) trails {}.",
                figure(error),
                better.join(" and ")
            ));
        }
    }
    sentences
}

/// The years in which the method's error is below both baselines' on every property.
pub(super) fn years_in_the_lead(dataset: &Results) -> Vec<i32> {
    let scores = dataset.rows(Summary::SCORES);
    let mut years = scores.years();
    for baseline in BASELINES {
        let theirs = scores.of_model(baseline);
        let both = scores
            .of_model(METHOD)
            .beside(&theirs, &["year", "property"], "_theirs");
        years.retain(|&year| {
            let ratios = both
                .of_year(year)
                .ratios("median_relative_error", "median_relative_error_theirs");
            !ratios.is_empty() && ratios.iter().all(|&ratio| ratio < 1.0)
        });
    }
    years
}
