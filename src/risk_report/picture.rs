//! The network in one scenario: the banks on its largest paths, in rows by how far the loss has come.

use serde::Serialize;

use crate::study::{Explanation, Risk};
use crate::write::shown::{figure, percent};

const WIDTH: f64 = 560.0;
const ROW_HEIGHT: f64 = 125.0;
const MOST_BANKS: usize = 14;
const MOST_IN_A_ROW: usize = 5;
const MOST_ARROWS: usize = 18;
/// The radii of the smallest bank and of the largest.
const RADII: [f64; 2] = [13.0, 30.0];
/// A longer name stands only in the key, beside its number.
const LONGEST_NAME: usize = 16;

#[derive(Serialize)]
pub(super) struct Picture {
    width: f64,
    height: f64,
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
}

#[derive(Serialize)]
struct Node {
    #[serde(skip)]
    bank: usize,
    number: usize,
    name: String,
    has_short_name: bool,
    x: f64,
    y: f64,
    radius: f64,
    shade: Shade,
    is_shocked: bool,
    equity: String,
    loss: String,
}

/// From a borrower to the lender that loses on it.
#[derive(Serialize)]
struct Arrow {
    line: String,
    head: String,
    width: f64,
}

/// The colour of a loss share, and one that can be read on it.
#[derive(Serialize)]
pub(super) struct Shade {
    fill: String,
    ink: &'static str,
}

impl Shade {
    /// From white through orange to a dark red.
    pub fn of(share: f64) -> Self {
        const STOPS: [[f64; 3]; 3] = [
            [255.0, 255.0, 255.0],
            [250.0, 160.0, 90.0],
            [140.0, 30.0, 10.0],
        ];
        let place = 2.0 * share.clamp(0.0, 1.0);
        let stop = usize::from(place > 1.0);
        let part = |channel: usize| {
            STOPS[stop][channel]
                + (place - stop as f64) * (STOPS[stop + 1][channel] - STOPS[stop][channel])
        };
        let [red, green, blue] = [0, 1, 2].map(|channel| part(channel) as u8);
        Self {
            fill: format!("#{red:02x}{green:02x}{blue:02x}"),
            ink: if share > 0.7 { "#fff" } else { "#1a1a1a" },
        }
    }
}

impl Picture {
    /// `None` if no loss passes through a claim.
    pub fn of(risk: &Risk, explanation: &Explanation) -> Option<Self> {
        let mut banks = Vec::new();
        let mut paths = Vec::new();
        for path in &explanation.paths {
            let new: Vec<usize> = [path.borrower, path.lender]
                .into_iter()
                .filter(|bank| !banks.contains(bank))
                .collect();
            if banks.len() + new.len() <= MOST_BANKS && paths.len() < MOST_ARROWS {
                banks.extend(new);
                paths.push(path);
            }
        }
        let largest = paths.first()?.amount;
        let steps: Vec<[usize; 2]> = paths
            .iter()
            .map(|path| [path.borrower, path.lender])
            .collect();
        let rows = rows_of(banks, &steps, explanation);
        let nodes = nodes_in(&rows, risk, explanation);
        let mut arrows = Vec::new();
        for path in paths {
            let [from, to] = [path.borrower, path.lender]
                .map(|bank| nodes.iter().find(|node| node.bank == bank));
            arrows.push(Arrow::between(
                from?,
                to?,
                0.8 + 5.0 * path.amount / largest,
            ));
        }
        Some(Self {
            width: WIDTH,
            height: ROW_HEIGHT * rows.len() as f64,
            nodes,
            arrows,
        })
    }
}

/// First those that the shock hits hardest, then their lenders, and so on.
fn rows_of(
    mut left: Vec<usize>,
    steps: &[[usize; 2]],
    explanation: &Explanation,
) -> Vec<Vec<usize>> {
    let initial = |bank: &usize| explanation.of(*bank).initial;
    left.sort_by(|one, other| initial(other).total_cmp(&initial(one)));
    let shocked = left.iter().filter(|bank| initial(bank) > 0.0).count();
    let mut rows = vec![
        left.drain(..shocked.clamp(1, MOST_IN_A_ROW))
            .collect::<Vec<_>>(),
    ];
    while !left.is_empty() {
        let is_reached = |bank: &usize| {
            steps
                .iter()
                .any(|[from, to]| to == bank && !left.contains(from))
        };
        let mut row: Vec<usize> = left.iter().copied().filter(is_reached).collect();
        // A row of one would make the picture tall.
        row.extend(
            left.iter()
                .filter(|bank| !is_reached(bank))
                .take(3_usize.saturating_sub(row.len())),
        );
        row.truncate(MOST_IN_A_ROW);
        left.retain(|bank| !row.contains(bank));
        rows.push(row);
    }
    rows
}

fn nodes_in(rows: &[Vec<usize>], risk: &Risk, explanation: &Explanation) -> Vec<Node> {
    let largest = rows
        .iter()
        .flatten()
        .map(|&bank| risk.equity[bank])
        .fold(0.0, f64::max);
    let mut nodes = Vec::new();
    for (depth, row) in rows.iter().enumerate() {
        for (place, &bank) in row.iter().enumerate() {
            let equity = risk.equity[bank];
            let amounts = explanation.of(bank);
            let share = risk.loss_share(bank, amounts);
            nodes.push(Node {
                bank,
                number: nodes.len() + 1,
                name: risk.labels[bank].clone(),
                has_short_name: risk.labels[bank].chars().count() <= LONGEST_NAME,
                x: (WIDTH * (place as f64 + 0.5) / row.len() as f64).round(),
                y: (ROW_HEIGHT * (depth as f64 + 0.42)).round(),
                radius: (RADII[1] * (equity / largest).sqrt()).max(RADII[0]).round(),
                shade: Shade::of(share),
                is_shocked: amounts.initial > 0.0,
                equity: figure(equity),
                loss: percent(share),
            });
        }
    }
    nodes
}

impl Arrow {
    /// It bends to its left, so that the two ways between two banks stay apart and pass the banks between them.
    fn between(from: &Node, to: &Node, width: f64) -> Self {
        let [across, down] = [to.x - from.x, to.y - from.y];
        let bend = if down == 0.0 {
            (110.0 / across.abs()).min(0.35)
        } else {
            0.16
        };
        let control = [
            from.x + across / 2.0 + bend * down,
            from.y + down / 2.0 - bend * across,
        ];
        // The point at a distance from a node's edge, towards the bend and to one side.
        let near = |node: &Node, distance: f64, aside: f64| {
            let [x, y] = [control[0] - node.x, control[1] - node.y];
            let [along, length] = [node.radius + distance, x.hypot(y)];
            format!(
                "{:.1},{:.1}",
                node.x + (along * x - aside * y) / length,
                node.y + (along * y + aside * x) / length
            )
        };
        let head = 7.0 + 1.5 * width;
        Self {
            line: format!(
                "M{} Q{:.1},{:.1} {}",
                near(from, 1.0, 0.0),
                control[0],
                control[1],
                near(to, head, 0.0)
            ),
            head: [
                near(to, 1.5, 0.0),
                near(to, head + 1.5, head / 2.0),
                near(to, head + 1.5, -head / 2.0),
            ]
            .join(" "),
            width: (10.0 * width).round() / 10.0,
        }
    }
}
