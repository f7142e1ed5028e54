//! The network in one scenario: the banks on its largest paths, in rows by how far the loss has come.

use serde::Serialize;

use crate::study::{Explanation, Path, Risk};
use crate::write::shown::{figure, percent};

const WIDTH: f64 = 560.0;
/// Without the names.
const ROW_HEIGHT: f64 = 100.0;
const LINE_HEIGHT: f64 = 15.0;
/// That of a capital, in the widest of the usual fonts.
const LETTER_WIDTH: f64 = 9.0;
const MOST_BANKS: usize = 13;
const MOST_IN_A_ROW: usize = 4;
/// So many paths from the bank that fails are drawn first, even if others are larger.
const FIRST_PATHS: usize = 4;
const MOST_ARROWS: usize = 18;
/// The radii of the smallest bank and of the largest.
const RADII: [f64; 2] = [13.0, 30.0];

#[derive(Serialize)]
pub(super) struct Picture {
    width: f64,
    height: f64,
    line_height: f64,
    nodes: Vec<Node>,
    arrows: Vec<Arrow>,
}

#[derive(Serialize)]
struct Node {
    #[serde(skip)]
    bank: usize,
    number: usize,
    name: String,
    /// The whole name.
    lines: Vec<String>,
    name_top: f64,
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
        let failing = risk.failing_bank(explanation.scenario);
        let mut banks = Vec::from_iter(failing);
        let mut paths = Vec::new();
        let mut in_order: Vec<_> = explanation.paths.iter().collect();
        let is_from_failing = |path: &mut &Path| Some(path.borrower) == failing;
        let first: Vec<_> = in_order
            .extract_if(.., is_from_failing)
            .take(FIRST_PATHS)
            .collect();
        for path in first.into_iter().chain(in_order) {
            let new: Vec<usize> = [path.borrower, path.lender]
                .into_iter()
                .filter(|bank| !banks.contains(bank))
                .collect();
            if banks.len() + new.len() <= MOST_BANKS && paths.len() < MOST_ARROWS {
                banks.extend(new);
                paths.push(path);
            }
        }
        let largest = explanation.paths.first()?.amount;
        let steps: Vec<[usize; 2]> = paths
            .iter()
            .map(|path| [path.borrower, path.lender])
            .collect();
        let shock = |bank: usize| match failing {
            Some(failing) => f64::from(bank == failing),
            None => explanation.of(bank).initial,
        };
        let (nodes, height) = nodes_in(&rows_of(banks, &steps, shock), risk, explanation, shock);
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
            height,
            line_height: LINE_HEIGHT,
            nodes,
            arrows,
        })
    }
}

/// First those that the shock hits hardest, then their lenders, and so on.
fn rows_of(
    mut left: Vec<usize>,
    steps: &[[usize; 2]],
    shock: impl Fn(usize) -> f64,
) -> Vec<Vec<usize>> {
    let initial = |bank: &usize| shock(*bank);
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

/// With the height that they take.
fn nodes_in(
    rows: &[Vec<usize>],
    risk: &Risk,
    explanation: &Explanation,
    shock: impl Fn(usize) -> f64,
) -> (Vec<Node>, f64) {
    let largest = rows
        .iter()
        .flatten()
        .map(|&bank| risk.equity[bank])
        .fold(0.0, f64::max);
    let mut nodes = Vec::new();
    let mut top = 0.0;
    for (depth, row) in rows.iter().enumerate() {
        let letters = (WIDTH / LETTER_WIDTH) as usize / row.len();
        let names: Vec<_> = row
            .iter()
            .map(|&bank| textwrap::wrap(&risk.labels[bank], letters))
            .collect();
        let of_names = LINE_HEIGHT * names.iter().map(Vec::len).max().unwrap_or(0) as f64;
        // The first row's names stand above it, clear of its arrows.
        let y = top + ROW_HEIGHT / 2.0 + if depth == 0 { of_names } else { 0.0 };
        for (place, &bank) in row.iter().enumerate() {
            let equity = risk.equity[bank];
            let amounts = explanation.of(bank);
            let share = risk.loss_share(bank, amounts);
            let radius = (RADII[1] * (equity / largest).sqrt()).max(RADII[0]).round();
            let lines = &names[place];
            nodes.push(Node {
                bank,
                number: nodes.len() + 1,
                name: risk.labels[bank].clone(),
                lines: lines.iter().map(|line| line.to_string()).collect(),
                name_top: match depth {
                    0 => y - radius - 7.0 - LINE_HEIGHT * lines.len() as f64,
                    _ => y + radius + 2.0,
                },
                x: (WIDTH * (place as f64 + 0.5) / row.len() as f64).round(),
                y,
                radius,
                shade: Shade::of(share),
                is_shocked: shock(bank) > 0.0,
                equity: figure(equity),
                loss: percent(share),
            });
        }
        top += ROW_HEIGHT + of_names;
    }
    (nodes, top)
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
