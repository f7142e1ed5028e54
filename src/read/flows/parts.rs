//! Whether the codes of one column hold a total beside its parts, judged by the weights of the first rows.

use std::collections::BTreeMap;

const MOST_ROWS: usize = 20_000;
/// Published parts are rounded, and leave out a little.
const TOLERANCE: f64 = 0.02;

type WeightsByCode = BTreeMap<String, f64>;

#[derive(Default)]
pub(super) struct Parts {
    /// By year and ends.
    pairs: BTreeMap<(i32, [u32; 2]), WeightsByCode>,
    rows: usize,
}

impl Parts {
    #[inline]
    pub fn add<'a>(&mut self, pair: (i32, [u32; 2]), code: &str, weight: impl FnOnce() -> &'a str) {
        if self.rows == MOST_ROWS {
            return;
        }
        self.rows += 1;
        if let Ok(weight) = weight().replace(',', ".").parse::<f64>() {
            *self
                .pairs
                .entry(pair)
                .or_default()
                .entry(code.to_owned())
                .or_default() += weight;
        }
    }

    /// A code that looks like the sum of others, and is that in at least half of the pairs where it could be.
    pub fn total(&self) -> Option<&str> {
        let mut possible = 0;
        let mut found = Vec::new();
        for weights in self.pairs.values() {
            for (code, weight) in weights {
                let Some(sum) = sum_of_parts(code, weights) else {
                    continue;
                };
                possible += 1;
                if (weight - sum).abs() <= TOLERANCE * sum {
                    found.push(code.as_str());
                }
            }
        }
        if 2 * found.len() < possible {
            return None;
        }
        found.into_iter().min_by_key(|code| code.len())
    }
}

/// The parts of a code of zeros, such as Comtrade's `0` and `C00`, are all the others. Those of any other code are
/// the shortest that start with it.
fn sum_of_parts(code: &str, weights: &WeightsByCode) -> Option<f64> {
    let digits = code.trim_start_matches(char::is_alphabetic);
    if weights.len() > 1 && !digits.is_empty() && digits.bytes().all(|digit| digit == b'0') {
        return Some(weights.values().sum::<f64>() - weights[code]);
    }
    let after = weights.range(code.to_owned()..).skip(1);
    let longer: Vec<(&String, &f64)> = after
        .take_while(|(other, _)| other.starts_with(code))
        .collect();
    let shortest = longer.iter().map(|(other, _)| other.len()).min()?;
    Some(
        longer
            .iter()
            .filter(|(other, _)| other.len() == shortest)
            .map(|(_, weight)| *weight)
            .sum(),
    )
}
