//! The report's part on a budget of new equity: whether one that is placed from the totals helps the true network.

use super::contents::Report;
use super::grid::Grid;
use crate::results::{Frame, Summary};
use crate::write::shown::percent;

const SHARES: [&str; 4] = ["placed", "proportional", "informed", "promised"];
const HEADS: &str =
    "Placed from the totals | In proportion | With full knowledge | Promised from the totals";
/// Shares that differ by less are a tie.
const TIE: f64 = 1e-6;

/// For each row, by how much the budget that was placed from the totals prevents more than this rival.
fn leads(rows: &Frame, rival: &str) -> Vec<f64> {
    let both = std::iter::zip(rows.numbers("placed"), rows.numbers(rival));
    both.map(|(placed, rival)| placed - rival)
        .filter(|lead| !lead.is_nan())
        .collect()
}

impl Report<'_> {
    /// At the median network.
    pub(super) fn budget(&self) -> Grid {
        let of_each = self
            .evidence()
            .into_iter()
            .map(|own| own.rows(Summary::Budget).clone());
        let header =
            format!("Rule | Budget | {HEADS} | Beats the proportional one | Keeps its promise");
        let mut grid = Grid::new(&header, 1);
        for rows in Frame::stacked(of_each).split_by(&["rule", "budget"]) {
            let how_often = |rival: &str, by: f64| {
                let leads = leads(&rows, rival);
                format!(
                    "{} of {}",
                    leads.iter().filter(|&&lead| lead > by).count(),
                    leads.len()
                )
            };
            grid.push(rows.text("rule"))
                .cell(percent(rows.number("budget")))
                .cells(SHARES.map(|column| percent(rows.median(column))))
                .cells([how_often("proportional", TIE), how_often("promised", -TIE)]);
        }
        grid
    }

    pub(super) fn budget_by_network(&self) -> Grid {
        let mut grid = Grid::new(
            &format!("Snapshot | Rule | Preventable | {HEADS} | Banks that get a part"),
            2,
        );
        for dataset in self.evidence() {
            for row in dataset.rows(Summary::Budget).split_by(&["year", "rule"]) {
                grid.push(dataset.snapshot(&row))
                    .cell(row.text("rule"))
                    .cell(percent(row.number("preventable")))
                    .cells(SHARES.map(|column| percent(row.number(column))))
                    .cell(row.number("banks"));
            }
        }
        grid
    }

    /// Where it does no better than the one in proportion, a sentence each.
    pub(super) fn budget_losses(&self) -> Vec<String> {
        let mut sentences = Vec::new();
        for dataset in self.evidence() {
            for row in dataset.rows(Summary::Budget).split_by(&["year", "rule"]) {
                let [placed, proportional, informed, _] =
                    SHARES.map(|column| percent(row.number(column)));
                let finding = match leads(&row, "proportional").first() {
                    None => "the true network has nothing that equity could prevent".to_owned(),
                    Some(&lead) if lead > TIE => continue,
                    Some(_) => format!(
                        "it prevents {placed}, the one in proportion {proportional}, and full knowledge {informed}"
                    ),
                };
                sentences.push(format!(
                    "**{}**, under `{}`: {finding}.",
                    dataset.snapshot(&row),
                    row.text("rule")
                ));
            }
        }
        sentences
    }
}
