//! The paper's equations, written as it prints them and sharing no code with the solver.
//!
//! The multipliers come from a per-node table, as b = e^(−β) and a·b = e^(−α).

use super::compare::TOLERANCE;
use crate::network::Property;
use crate::results::{ModelRows, NodeTable, OBSERVED, Records};

/// Each node costs a sum over all the others, so a larger table is checked on a spread of this many.
const MOST_NODES: usize = 1000;

/// Equation (2): q_ij and ⟨w_ij⟩, the latter in the input's unit.
fn link([_, alpha_i, beta_i]: [f64; 3], [_, alpha_j, beta_j]: [f64; 3], unit: Option<f64>) -> (f64, f64) {
    let ab_ab = (-alpha_i).exp() * (-alpha_j).exp();
    // 1 − b_i·b_j, which as a difference would lose the digits that the table has. Without a unit, its limit.
    let one_less_bb = if unit.is_some() { -(-beta_i - beta_j).exp_m1() } else { beta_i + beta_j };
    let q = if ab_ab.is_nan() { 1.0 } else { ab_ab / (ab_ab + one_less_bb) };
    (q, q / one_less_bb * unit.unwrap_or(1.0))
}

/// Equation (1).
fn binary_link([x_i, ..]: [f64; 3], [x_j, ..]: [f64; 3]) -> f64 {
    x_i * x_j / (1.0 + x_i * x_j)
}

/// The equations that a table's multipliers fail. `fits` gives each model's unit.
pub(super) fn violations(table: &NodeTable, fits: &Records) -> Vec<String> {
    let Some(observed) = table.model(OBSERVED) else { return vec!["there are no observed rows".to_owned()] };
    let mut found = Vec::new();
    for rows in &table.models {
        let unit = fits
            .iter()
            .find(|fit| fit.text("model") == rows.model)
            .map(|fit| fit.number("unit"))
            .filter(|unit| !unit.is_nan());
        for (equation, node, left, right, slack) in sides(rows, observed, unit) {
            let holds = (left - right).abs() <= (TOLERANCE + slack) * right;
            let node = node.map(|node| format!(", node {}", table.labels.get(node))).unwrap_or_default();
            found.extend(
                (!holds).then(|| {
                    format!("model {}{node}: the equation for {equation} gives {left}, not {right}", rows.model)
                }),
            );
        }
    }
    found
}

/// Both sides of each equation that defines a model, with the error that the table's ten digits can cause.
fn sides(
    rows: &ModelRows,
    observed: &ModelRows,
    unit: Option<f64>,
) -> Vec<(&'static str, Option<usize>, f64, f64, f64)> {
    let (at, nodes, model) = (&rows.multipliers, rows.multipliers.len(), rows.model.as_str());
    let count = |column: usize| at.iter().filter(|node| node[column].is_finite()).count();
    // Infinite multipliers are left empty. All α empty means that every link is certain, except under `ecm`, where
    // they can be infinite either way. Those, and a mixture, cannot be read.
    let has_x = count(0) == nodes;
    let has_weights = count(2) == nodes && (count(1) == nodes || (count(1) == 0 && model != "ecm"));
    let (mut sides, mut links, mut binary_links, mut widest) = (Vec::new(), 0.0, 0.0, 0.0_f64);
    for i in (0..nodes).step_by(nodes.div_ceil(MOST_NODES).max(1)) {
        let others = || (0..nodes).filter(move |&j| j != i);
        let [true_strength, true_degree] =
            [Property::Strength, Property::Degree].map(|property| property.of(&observed.values[i]));
        let binary_degree: f64 = others().map(|j| binary_link(at[i], at[j])).sum();
        binary_links += binary_degree / 2.0;
        if has_x && model == OBSERVED {
            sides.push(("the configuration model's degree", Some(i), binary_degree, true_degree, 0.0));
        } else if has_x {
            let first = Property::Strength.of(&observed.values[0]);
            sides.push(("x = √z·s", Some(i), at[i][0], at[0][0] / first * true_strength, 0.0));
        }
        if has_weights {
            let (degree, strength) =
                others().map(|j| link(at[i], at[j], unit)).fold((0.0, 0.0), |sums, (q, w)| (sums.0 + q, sums.1 + w));
            let slack =
                others().map(|j| 1e-9 * (at[i][2].abs() + at[j][2].abs()) / (at[i][2] + at[j][2])).fold(0.0, f64::max);
            (links, widest) = (links + degree / 2.0, widest.max(slack));
            sides.push(("the strength", Some(i), strength, true_strength, slack));
            let target = if model == "ecm" { Some(true_degree) } else { has_x.then_some(binary_degree) };
            sides.extend(target.map(|target| ("the degree", Some(i), degree, target, slack)));
        }
    }
    let true_links = observed.column(Property::Degree).sum::<f64>() / 2.0;
    if nodes <= MOST_NODES && (has_x || (has_weights && model == "homogeneous-a")) {
        sides.push(("the number of links", None, if has_x { binary_links } else { links }, true_links, widest));
    }
    sides
}

#[cfg(test)]
mod tests {
    use super::*;

    /// Three equal nodes with b_i·b_j = 1/2 and a_i·a_j·b_i·b_j = 1 have q = 2/3 and ⟨w⟩ = 4/3; x² = 2 gives p = 2/3.
    fn table(beta: f64) -> NodeTable {
        let rows = |model: &str, multipliers| ModelRows {
            model: model.to_owned(),
            values: vec![[8.0 / 3.0, 4.0 / 3.0, 0.0, 0.0, 0.0, 0.0]; 3],
            multipliers: vec![multipliers; 3],
            intervals: None,
        };
        let models =
            vec![rows(OBSERVED, [2_f64.sqrt(), f64::NAN, f64::NAN]), rows("fitness-ecm", [2_f64.sqrt(), 0.0, beta])];
        NodeTable { labels: std::sync::Arc::new(["a", "b", "c"].into_iter().collect()), models, with_intervals: false }
    }

    #[test]
    fn right_multipliers_pass_and_slightly_wrong_ones_fail() {
        let fits = Records::new(&["model", "unit"], vec![vec!["fitness-ecm".into(), "1".into()]]);
        let beta = 2_f64.ln() / 2.0;
        assert_eq!(violations(&table(beta), &fits), Vec::<String>::new());
        let found = violations(&table(beta * 1.0001), &fits);
        assert!(found.iter().any(|violation| violation.contains("node a: the equation for the strength")), "{found:?}");
    }
}
