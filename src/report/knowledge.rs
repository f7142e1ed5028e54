//! The report's part on what more knowledge buys.

use super::contents::Report;
use super::findings::naming;
use super::grid::Grid;
use crate::ensemble::Model;
use crate::results::{Frame, Results};
use crate::write::shown::{change, percent, times};

/// A factor of the degree that grows by more than this share has got worse.
const TIE: f64 = 0.02;
const MEASURES: &str = "Weight misplaced | By RAS | Degree factor | Pairs within their intervals";

/// At the median of these gains.
fn measures(gains: &Frame) -> [String; 4] {
    let of = |column| gains.median(column);
    [
        change(of("misplaced_without"), of("misplaced"), percent),
        percent(of("misplaced_by_ras")),
        change(of("degree_factor_without"), of("degree_factor"), times),
        percent(of("pair_coverage")),
    ]
}

impl Report<'_> {
    /// Each with the name of its snapshot.
    fn gains(&self) -> Vec<(String, Frame)> {
        let mut gains = Vec::new();
        for dataset in self.evidence() {
            let own = dataset.gains().split_by(&["year", "knowledge"]).into_iter();
            gains.extend(own.map(|gain| (dataset.snapshot(&gain), gain)));
        }
        gains
    }

    /// Medians for each kind of knowledge.
    pub(super) fn knowledge(&self) -> Grid {
        let mut grid = Grid::new(&format!("Known | Cases (unseen) | {MEASURES}"), 1);
        for cases in Results::gains_by_kind(&self.evidence()) {
            let is_unseen = |case: &&(&Results, _)| !case.0.is_seen_by(Model::TEMPERED_GRAVITY);
            let unseen = cases.iter().filter(is_unseen).count();
            let gains = Frame::stacked(cases.into_iter().map(|(_, gain)| gain));
            let line = grid.push(gains.text("knowledge"));
            line.cell(format!("{} ({unseen})", gains.len()))
                .cells(measures(&gains));
        }
        grid
    }

    pub(super) fn knowledge_by_network(&self) -> Grid {
        let mut grid = Grid::new(&format!("Snapshot | Known | {MEASURES}"), 2);
        for (snapshot, gain) in self.gains() {
            let line = grid.push(snapshot).cell(gain.text("knowledge"));
            line.cells(measures(&gain));
        }
        grid
    }

    /// Where it does not help, a clause each.
    pub(super) fn knowledge_losses(&self) -> Vec<String> {
        let mut more_misplaced = Vec::new();
        let mut worse_degrees = Vec::new();
        let mut with_ras = 0;
        let mut behind_ras = 0;
        for (snapshot, gain) in self.gains() {
            let of = |column| gain.number(column);
            let case = format!("{snapshot} with {}", gain.text("knowledge"));
            if of("misplaced") >= of("misplaced_without") {
                more_misplaced.push(case.clone());
            }
            if of("degree_factor") > (1.0 + TIE) * of("degree_factor_without") {
                worse_degrees.push(case);
            }
            with_ras += usize::from(!of("misplaced_by_ras").is_nan());
            behind_ras += usize::from(of("misplaced_by_ras") < of("misplaced"));
        }
        let mut clauses = Vec::from_iter(naming("no less weight is misplaced on", &more_misplaced));
        clauses.extend(naming("degrees get worse on", &worse_degrees));
        if behind_ras > 0 {
            clauses.push(format!(
                "RAS misplaces less weight in {behind_ras} of the {with_ras} cases with a prior or group totals"
            ));
        }
        clauses
    }
}
