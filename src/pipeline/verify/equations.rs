//! The paper's equations, written as it prints them and sharing no code with the solver.
//!
//! The multipliers come from a per-node table, as b = e^(−β) and a·b = e^(−α).

use super::compare::TOLERANCE;
use crate::ensemble::{Degrees, Estimates, Model};
use crate::network::Direction;
use crate::results::{Frame, NodeTable};

/// Each node costs a sum over all the others, so a larger table is checked on a spread of this many.
const MOST_NODES: usize = 1000;

/// What a table says of one site under one model.
#[derive(Clone, Copy)]
struct End {
    node: usize,
    x: f64,
    alpha: f64,
    beta: f64,
    true_strength: f64,
    true_degree: f64,
}

struct Equation {
    name: &'static str,
    node: Option<usize>,
    left: f64,
    right: f64,
    /// The relative error that the table's ten digits can cause.
    slack: f64,
}

/// One node's sums over all the others.
#[derive(Default)]
struct Sums {
    binary_degree: f64,
    degree: f64,
    strength: f64,
    slack: f64,
}

impl End {
    /// The sites of one side that have any strength. `side` starts the names of its columns.
    fn all(table: &NodeTable, model: &str, side: &str) -> Vec<Self> {
        let [x, alpha, beta] =
            ["x", "alpha", "beta"].map(|name| table.column(model, &format!("{side}{name}")));
        let [strength, degree] = ["strength", "degree"]
            .map(|name| table.column(Estimates::OBSERVED, &format!("{side}{name}")));
        let end = |node: usize| Self {
            node,
            x: x[node],
            alpha: alpha[node],
            beta: beta[node],
            true_strength: strength[node],
            true_degree: degree[node],
        };
        (0..table.labels.len())
            .map(end)
            .filter(|end| end.true_strength > 0.0)
            .collect()
    }

    fn sums(&self, partners: &[Self], unit: Option<f64>) -> Sums {
        let mut sums = Sums::default();
        for other in partners.iter().filter(|other| other.node != self.node) {
            // Equation (1).
            sums.binary_degree += self.x * other.x / (1.0 + self.x * other.x);

            // Equation (2). As a difference, 1 − b_i·b_j would lose the digits that the table has.
            let ab_ab = (-self.alpha).exp() * (-other.alpha).exp();
            let rate = self.beta + other.beta;
            let one_less_bb = if unit.is_some() {
                -(-rate).exp_m1()
            } else {
                rate
            };
            let q = if ab_ab.is_nan() {
                1.0
            } else {
                ab_ab / (ab_ab + one_less_bb)
            };
            sums.degree += q;
            sums.strength += q / one_less_bb * unit.unwrap_or(1.0);
            sums.slack = sums
                .slack
                .max(1e-9 * (self.beta.abs() + other.beta.abs()) / rate);
        }
        sums
    }
}

/// The equations that a table's multipliers fail. `fits` gives each model's unit.
pub(super) fn violations(table: &NodeTable, fits: &Frame) -> Vec<String> {
    if table.model(Estimates::OBSERVED).is_none() {
        return vec!["there are no observed rows".to_owned()];
    }
    let mut found = Vec::new();
    for model in table.models.iter().map(Estimates::model) {
        let unit = Some(fits.having("model", model).number("unit")).filter(|unit| !unit.is_nan());
        // The observed rows have the configuration model's x, which is fitted to the true degrees.
        let degrees = model
            .parse()
            .map_or(Degrees::Known, |model: Model| model.method().degrees);
        let sides: &[&str] = if table.direction == Direction::Directed {
            &["out_", "in_"]
        } else {
            &[""]
        };
        let sides: Vec<Vec<End>> = sides
            .iter()
            .map(|side| End::all(table, model, side))
            .collect();
        let all = sides
            .iter()
            .zip(sides.iter().rev())
            .flat_map(|(ends, partners)| equations(ends, partners, degrees, unit));
        for Equation {
            name,
            node,
            left,
            right,
            slack,
        } in all
        {
            let holds = (left - right).abs() <= (TOLERANCE + slack) * right;
            if !holds {
                let node = node
                    .map(|node| format!(", node {}", table.labels.get(node)))
                    .unwrap_or_default();
                found.push(format!(
                    "model {model}{node}: the equation for {name} gives {left}, not {right}"
                ));
            }
        }
    }
    found
}

/// Both sides of each equation that holds between `ends` and their `partners`.
fn equations(ends: &[End], partners: &[End], degrees: Degrees, unit: Option<f64>) -> Vec<Equation> {
    // Infinite multipliers are left empty. All α empty means that every link is certain, except under known degrees,
    // where they can be infinite either way. Those, and a mixture, cannot be read.
    let all = |test: fn(&End) -> bool| ends.iter().chain(partners).all(test);
    let has_x = all(|end| end.x.is_finite());
    let is_complete = all(|end| end.alpha.is_nan()) && degrees != Degrees::Known;
    let has_weights =
        all(|end| end.beta.is_finite()) && (all(|end| end.alpha.is_finite()) || is_complete);

    let mut equations = Vec::new();
    let mut totals = Sums::default();
    for end in ends.iter().step_by(ends.len().div_ceil(MOST_NODES).max(1)) {
        let sums = end.sums(partners, unit);
        let mut add = |name, left, right, slack| {
            equations.push(Equation {
                name,
                node: Some(end.node),
                left,
                right,
                slack,
            })
        };
        match degrees {
            Degrees::Known if has_x => add(
                "the configuration model's degree",
                sums.binary_degree,
                end.true_degree,
                0.0,
            ),
            Degrees::FromStrengths if has_x => {
                add(
                    "x = √z·s",
                    end.x,
                    partners[0].x / partners[0].true_strength * end.true_strength,
                    0.0,
                );
            }
            _ => {}
        }
        if has_weights {
            add("the strength", sums.strength, end.true_strength, sums.slack);
            match degrees {
                Degrees::Known => add("the degree", sums.degree, end.true_degree, sums.slack),
                Degrees::FromStrengths if has_x => {
                    add("the degree", sums.degree, sums.binary_degree, sums.slack)
                }
                _ => {}
            }
            totals.slack = totals.slack.max(sums.slack);
        }
        totals.degree += sums.degree;
        totals.binary_degree += sums.binary_degree;
    }
    let expected = match degrees {
        Degrees::Total if has_weights => Some(totals.degree),
        _ => has_x.then_some(totals.binary_degree),
    };
    if let Some(left) = expected.filter(|_| ends.len() <= MOST_NODES) {
        let right = ends.iter().map(|end| end.true_degree).sum();
        equations.push(Equation {
            name: "the sum of the degrees",
            node: None,
            left,
            right,
            slack: totals.slack,
        });
    }
    equations
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::network::Values;
    use crate::results::{Summary, TextTable};

    /// Three equal nodes with b_i·b_j = 1/2 and a_i·a_j·b_i·b_j = 1 have q = 2/3 and ⟨w⟩ = 4/3; x² = 2 gives p = 2/3.
    fn table(beta: f64) -> NodeTable {
        let rows = |model: &str, multipliers: [f64; 3]| {
            let properties = Values::new(["strength", "degree"], [8.0 / 3.0, 4.0 / 3.0].repeat(3));
            Estimates::new(
                model,
                properties,
                Values::new(["x", "alpha", "beta"], multipliers.repeat(3)),
            )
        };
        let models = vec![
            rows("observed", [2_f64.sqrt(), f64::NAN, f64::NAN]),
            rows("fitness-ecm", [2_f64.sqrt(), 0.0, beta]),
        ];
        NodeTable {
            labels: ["a", "b", "c"].into_iter().collect(),
            direction: Direction::Undirected,
            models,
        }
    }

    #[test]
    fn right_multipliers_pass_and_slightly_wrong_ones_fail() {
        let header = vec!["model".into(), "unit".into()];
        let rows = vec![vec!["fitness-ecm".into(), "1".into()]];
        let fits = Summary::FITS.frame(&TextTable { header, rows });
        let beta = 2_f64.ln() / 2.0;
        assert_eq!(violations(&table(beta), &fits), Vec::<String>::new());
        let found = violations(&table(beta * 1.0001), &fits);
        assert!(
            found
                .iter()
                .any(|violation| violation.contains("node a: the equation for the strength")),
            "{found:?}"
        );
    }
}
