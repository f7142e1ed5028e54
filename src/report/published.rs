//! The report's part on totals as they are published: sums by group, and totals that are noisy or missing.

use super::contents::Report;
use super::grid::Grid;
use crate::ensemble::Model;
use crate::results::{Frame, NOTHING, Summary};
use crate::write::shown::{change, percent, times};

const HELD: &str = "Spoilt totals held | Their intervals' width | Degrees held | Pairs held";

/// From the rows of one flaw: each figure at their median, as the flaw is ignored and as it is allowed for.
fn coverages(rows: &Frame) -> [String; 4] {
    let [ignored, allowed] = ["false", "true"].map(|own| rows.having("allowed_for", own));
    let both = |column, show: fn(f64) -> String| {
        format!(
            "{} / {}",
            show(ignored.median(column)),
            show(allowed.median(column))
        )
    };
    [
        both("total_coverage", percent),
        both("total_width", times),
        both("degree_coverage", percent),
        both("pair_coverage", percent),
    ]
}

fn flaw(rows: &Frame) -> String {
    let size = percent(rows.number("size"));
    match rows.text("flaw") {
        "noise" => format!("each total is off by {size}"),
        _ => format!("{size} of the nodes lack a total"),
    }
}

impl Report<'_> {
    pub(super) fn group_totals(&self) -> Grid {
        let header = "Snapshot | Known | Misplaced by maxent | By tempered-gravity | Its degree factor | Its pairs held";
        let mut grid = Grid::new(header, 2);
        for dataset in self.evidence() {
            let rows = dataset.rows(Summary::Knowledge);
            let without = rows.having("knowledge", NOTHING);
            let studies = rows
                .beside(&without, &["year", "model"], "_without")
                .split_by(&["year", "knowledge"]);
            let has_sums = |study: &&Frame| {
                ["sums ", "group totals"]
                    .iter()
                    .any(|own| study.text("knowledge").contains(own))
            };
            for study in studies.iter().filter(has_sums) {
                let changed = |model, column: &str, show| {
                    let own = study.of_model(model);
                    change(
                        own.number(&format!("{column}_without")),
                        own.number(column),
                        show,
                    )
                };
                grid.push(dataset.snapshot(study))
                    .cell(study.text("knowledge"))
                    .cell(changed(Model::MAXENT, "misplaced", percent))
                    .cell(changed(Model::TEMPERED_GRAVITY, "misplaced", percent))
                    .cell(changed(Model::TEMPERED_GRAVITY, "degree_factor", times))
                    .cell(changed(Model::TEMPERED_GRAVITY, "pair_coverage", percent));
            }
        }
        grid
    }

    pub(super) fn imperfect_totals(&self) -> Grid {
        let of_each = self
            .evidence()
            .into_iter()
            .map(|own| own.rows(Summary::Imperfect).clone());
        let mut grid = Grid::new(&format!("Flaw | Snapshots | {HELD}"), 1);
        for rows in Frame::stacked(of_each).split_by(&["flaw", "size"]) {
            grid.push(flaw(&rows))
                .cell(rows.len() / 2)
                .cells(coverages(&rows));
        }
        grid
    }

    pub(super) fn imperfect_totals_by_network(&self) -> Grid {
        let mut grid = Grid::new(&format!("Snapshot | Flaw | {HELD}"), 2);
        for dataset in self.evidence() {
            for rows in dataset.rows(Summary::Imperfect).split_by(&["year", "flaw"]) {
                grid.push(dataset.snapshot(&rows))
                    .cell(flaw(&rows))
                    .cells(coverages(&rows));
            }
        }
        grid
    }
}
