//! How unlikely it is that some columns add up to another by chance. Evidence is in bits: 10 bits are odds of about
//! 1000 to 1.

use crate::simulate::median;

/// So that one row is never proof.
const MOST_OF_A_ROW: f64 = 10.0;
/// Two equal weights count for this share of an exact sum.
const WORTH_OF_A_TIE: f64 = 0.5;
const ROUND: [f64; 6] = [1000.0, 500.0, 100.0, 50.0, 10.0, 5.0];
/// As a share of the amounts.
const FINEST_GRAIN: f64 = 1e-8;

#[derive(Default)]
pub(super) struct Evidence {
    /// From the rows in which several parts add up, less the freedom that the search had.
    pub of_sums: f64,
    /// From those in which one part alone equals the total. Ordinary networks are full of equal weights, so this only
    /// backs other evidence.
    of_ties: f64,
}

impl Evidence {
    pub fn all(&self) -> f64 {
        self.of_sums + self.of_ties
    }
}

/// A column, and the parts that seem to add up to it.
pub(super) struct Trial {
    pub rows: Vec<MatchedRow>,
    pub parts: usize,
    /// How many the parts were chosen from.
    pub other_columns: usize,
    /// The power of ten of which all of the table's values are multiples, or 0.
    pub step: f64,
    pub is_named_like_a_sum: bool,
}

pub(super) struct MatchedRow {
    pub total: f64,
    pub tolerance: f64,
    pub is_missed: bool,
    /// The values of the parts that have one here.
    pub terms: Vec<f64>,
    /// That of the largest part, or 0.
    pub largest_part: f64,
}

impl Trial {
    pub fn evidence(&self) -> Evidence {
        let is_copy = self.parts == 1;
        let scatter = if is_copy || self.is_named_like_a_sum {
            1.0
        } else {
            self.scatter_of_share()
        };
        let mut evidence = Evidence::default();
        for row in &self.rows {
            if row.is_missed {
                evidence.of_sums -= (self.rows.len() as f64).log2();
                continue;
            }
            // Round amounts add up to each other far more often than their size suggests.
            let grain = match row.terms[..] {
                [_, _, ..] => common_grain(row.terms.iter().copied().chain([row.total]), self.step),
                _ => ROUND
                    .into_iter()
                    .find(|round| row.total % round == 0.0)
                    .unwrap_or(self.step),
            };
            let window = grain.max(4.0 * row.tolerance);
            let bits = (scatter * row.total / window)
                .log2()
                .clamp(0.0, MOST_OF_A_ROW);
            if is_copy || row.terms.len() > 1 {
                evidence.of_sums += bits;
            } else {
                evidence.of_ties += WORTH_OF_A_TIE * bits;
            }
        }
        evidence.of_sums -= log2_of_choices(self.other_columns, self.parts);
        evidence
    }

    /// How far the largest part's share of the total differs from row to row, from 0 to 1. Where the columns are nearly
    /// multiples of each other, as in a gravity model, a match in one row makes one in the next no surprise.
    fn scatter_of_share(&self) -> f64 {
        let share = median(self.rows.iter().map(|row| row.largest_part / row.total));
        if share == 0.0 {
            return 1.0;
        }
        let deviation = |row: &MatchedRow| {
            let expected = share * row.total;
            ((row.largest_part - expected).abs() - 0.5 * self.step).max(0.0) / expected
        };
        (2.0 * median(self.rows.iter().map(deviation))).min(1.0)
    }
}

/// The power of ten of which all values are multiples, or 0.
pub(super) fn step_of(values: impl Iterator<Item = f64> + Clone) -> f64 {
    let is_multiple = |steps: f64| (steps - steps.round()).abs() < 1e-6;
    let fits = |step: &f64| {
        values
            .clone()
            .all(|value| is_multiple(value / step) && (value == 0.0 || value.abs() > 0.5 * step))
    };
    [1000.0, 100.0, 10.0, 1.0, 0.1, 0.01, 0.001]
        .into_iter()
        .find(fits)
        .unwrap_or(0.0)
}

/// The largest amount of which all are multiples, as loans are of a ticket, or as rounded amounts are once converted.
pub(super) fn common_grain(values: impl Iterator<Item = f64> + Clone, step: f64) -> f64 {
    let noise = FINEST_GRAIN * values.clone().map(f64::abs).fold(0.0, f64::max);
    let divisor = |mut one: f64, mut other: f64| {
        while other > noise {
            (one, other) = (other, (one - other * (one / other).round()).abs());
        }
        one
    };
    values.map(f64::abs).fold(0.0, divisor).max(step)
}

fn log2_of_choices(among: usize, chosen: usize) -> f64 {
    let fewer = chosen.min(among - chosen);
    (0..fewer)
        .map(|place| ((among - place) as f64 / (place + 1) as f64).log2())
        .sum()
}
