//! The report's part on what more knowledge buys.

use super::contents::Report;
use super::grid::Grid;
use crate::Model;
use crate::results::Gain;
use crate::shown::{change, percent, times};
use crate::simulate::median;

/// A factor of the degree that grows by more than this share has got worse.
const TIE: f64 = 0.02;

const MEASURES: [&str; 4] = [
    "Weight misplaced",
    "By RAS",
    "Degree factor",
    "Pairs within their intervals",
];

/// At the median case.
fn measures(cases: &[&Gain]) -> [String; 4] {
    let typical = |value: fn(&Gain) -> f64| median(cases.iter().map(|gain| value(gain)));
    [
        change(
            typical(|gain| gain.without.misplaced),
            typical(|gain| gain.with.misplaced),
            percent,
        ),
        percent(typical(|gain| gain.misplaced_by_ras)),
        change(
            typical(|gain| gain.without.degree_factor),
            typical(|gain| gain.with.degree_factor),
            times,
        ),
        percent(typical(|gain| gain.with.pair_coverage)),
    ]
}

impl Report<'_> {
    fn gains(&self) -> Vec<Gain> {
        self.evidence()
            .flat_map(|dataset| Gain::all_of(self.summaries, &dataset.name))
            .collect()
    }

    fn is_unseen(&self, gain: &Gain) -> bool {
        let mut datasets = self.datasets.iter();
        datasets.any(|dataset| {
            dataset.name == gain.dataset && !dataset.seen_by.contains(&Model::TEMPERED_GRAVITY)
        })
    }

    /// Medians for each kind of knowledge.
    pub(super) fn knowledge(&self) -> Grid {
        let mut grid = Grid::new(["Known", "Cases (unseen)"].into_iter().chain(MEASURES), 1);
        let gains = self.gains();
        for kind in Gain::kinds(&gains) {
            let cases: Vec<&Gain> = gains.iter().filter(|gain| gain.knowledge == kind).collect();
            let unseen = cases.iter().filter(|gain| self.is_unseen(gain)).count();
            let key = [kind.to_owned(), format!("{} ({unseen})", cases.len())];
            grid.push(key.into_iter().chain(measures(&cases)));
        }
        grid
    }

    pub(super) fn knowledge_by_network(&self) -> Grid {
        let mut grid = Grid::new(["Snapshot", "Known"].into_iter().chain(MEASURES), 2);
        for gain in self.gains() {
            let key = [gain.snapshot(), gain.knowledge.clone()];
            grid.push(key.into_iter().chain(measures(&[&gain])));
        }
        grid
    }

    /// Where it does not help, a clause each.
    pub(super) fn knowledge_losses(&self) -> Vec<String> {
        let mut more_misplaced = Vec::new();
        let mut worse_degrees = Vec::new();
        let mut with_ras = 0;
        let mut behind_ras = 0;
        for gain in self.gains() {
            let case = format!("{} with {}", gain.snapshot(), gain.knowledge);
            if gain.with.misplaced >= gain.without.misplaced {
                more_misplaced.push(case.clone());
            }
            if gain.with.degree_factor > (1.0 + TIE) * gain.without.degree_factor {
                worse_degrees.push(case);
            }
            with_ras += usize::from(!gain.misplaced_by_ras.is_nan());
            behind_ras += usize::from(gain.misplaced_by_ras < gain.with.misplaced);
        }
        let mut clauses = Vec::new();
        if !more_misplaced.is_empty() {
            clauses.push(format!(
                "no less weight is misplaced on {}",
                more_misplaced.join(", ")
            ));
        }
        if !worse_degrees.is_empty() {
            clauses.push(format!("degrees get worse on {}", worse_degrees.join(", ")));
        }
        if behind_ras > 0 {
            clauses.push(format!(
                "RAS misplaces less weight in {behind_ras} of the {with_ras} cases with a prior"
            ));
        }
        clauses
    }
}
