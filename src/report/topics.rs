//! What holds on each kind of network, such as trade or banks.

use serde_json::{Value, json};

use super::claims::Claim;
use super::contents::Report;
use super::exponents::changes_by_exponent;
use super::grid::{Grid, escape_markdown};
use crate::ensemble::Model;
use crate::network::Property;
use crate::results::{Results, Summary};
use crate::simulate::median;
use crate::write::shown::{NONE, times};

impl<'a> Report<'a> {
    /// The networks of each topic, in the order in which those first stand. The networks without one come last.
    fn topics(&self) -> Vec<Vec<&'a Results>> {
        let mut topics: Vec<Vec<&Results>> = Vec::new();
        for dataset in self.evidence() {
            match topics
                .iter_mut()
                .find(|own| topic(own) == topic(&[dataset]))
            {
                Some(datasets) => datasets.push(dataset),
                None => topics.push(vec![dataset]),
            }
        }
        topics.sort_by_key(|datasets| topic(datasets).is_none());
        topics
    }

    pub(super) fn verdicts_by_topic(&self) -> Grid {
        let topics = self.topics();
        let others = if topics.len() > 1 {
            "the others"
        } else {
            "all"
        };
        let heading = |own: &Vec<_>| format!("On {} ({})", topic(own).unwrap_or(others), own.len());
        let mut grid = Grid::of_words("The paper says").and(topics.iter().map(heading));
        for claim in Claim::ALL {
            let cells: Vec<String> = topics.iter().map(|own| tally(claim, own)).collect();
            if cells.iter().any(|cell| cell != NONE) {
                grid.push(&claim.describe()[0]).cells(cells);
            }
        }
        grid
    }

    pub(super) fn describe_topics(&self) -> Vec<Value> {
        self.topics()
            .iter()
            .filter_map(|own| describe(own))
            .collect()
    }
}

fn topic<'a>(datasets: &[&'a Results]) -> Option<&'a str> {
    datasets[0].subject.topic.as_deref()
}

/// Such as "holds on 3; fails on 1", or one word where all the networks agree.
fn tally(claim: Claim, datasets: &[&Results]) -> String {
    let mut parts = Vec::new();
    for (words, count) in std::iter::zip(["holds", "in part", "fails"], claim.tally(datasets)) {
        match count {
            0 => {}
            _ if count == datasets.len() => parts.push(words.to_owned()),
            _ => parts.push(format!("{words} on {count}")),
        }
    }
    if parts.is_empty() {
        return NONE.to_owned();
    }
    parts.join("; ")
}

/// The paper's premise and its errors at the median network, if these have a topic.
fn describe(datasets: &[&Results]) -> Option<Value> {
    let each = || datasets.iter();
    let factor = |model, property| median(each().map(|own| own.factor(model, property)));
    let slope = median(each().map(|own| own.rows(Summary::FITNESS).median("x_slope")));
    let caveat = |own: &&Results| Some(format!("{}: {}", own.name(), own.subject.caveat.as_ref()?));
    let degree = factor(Model::FITNESS_ECM, Property::DEGREE);
    let baseline = factor(Model::HOMOGENEOUS_A, Property::DEGREE);
    Some(json!({
        "name": escape_markdown(topic(datasets)?),
        "datasets": each().map(|own| own.name()).collect::<Value>(),
        "snapshots": each().map(|own| own.years().len()).sum::<usize>(),
        "slope": format!("{slope:.2}"),
        "degree": times(degree),
        "baseline_degree": times(baseline),
        "baseline_leads": baseline < degree,
        "weighted_clustering": times(factor(Model::FITNESS_ECM, Property::WEIGHTED_CLUSTERING)),
        "exponents": changes_by_exponent(datasets),
        "caveats": each().filter_map(caveat).map(|text| escape_markdown(&text)).collect::<Value>(),
    }))
}
