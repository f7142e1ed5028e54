//! Where a budget of new equity lowers the mean write-offs most.
//!
//! The `search` places it a tenth at a time, and judges each move on the same `cases`: scenarios on networks that the
//! test itself does not use. The `curves` say what each bank's own equity would spare the others, and so propose moves.

mod cases;
mod curves;
mod search;

use super::mechanism::Mechanism;
use crate::contagion::Sheets;
use crate::feedback::Error;
pub(super) use cases::SpareNetwork;

/// New equity for the banks together.
///
/// ```
/// use reweave::{Banks, Exposures, Stress};
///
/// // Birch cannot bear the failure of Ash, and would then bring down Cedar.
/// let banks = Banks::new(["Ash", "Birch", "Cedar"].map(String::from).to_vec(), vec![50.0, 10.0, 40.0]);
/// let mut stress = Stress::default();
/// stress.what_if = vec!["budget:5%".parse()?];
/// let risk = stress.run(&banks, &Exposures::Network(vec![(1, 0, 12.0), (2, 1, 45.0)]))?;
/// assert_eq!(risk.capital_rows()[0].bank, "Birch");
/// assert_eq!(risk.what_if_rows()[1].written_off_change.value, -45.0);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub enum Budget {
    /// This share of all their equity.
    Share(f64),
    /// In the unit of the equity.
    Amount(f64),
}

impl Budget {
    pub(super) fn amount(self, sheets: &Sheets) -> f64 {
        match self {
            Self::Share(share) => share * sheets.all_at_stake(),
            Self::Amount(amount) => amount,
        }
    }
}

/// Per bank, its part of an amount by its equity.
pub(super) fn in_proportion(amount: f64, sheets: &Sheets) -> Vec<f64> {
    let share = amount / sheets.all_at_stake();
    (0..sheets.equity.len())
        .map(|bank| share * sheets.at_stake(bank))
        .collect()
}

/// Per bank, its part of an amount.
pub(super) fn place(
    amount: f64,
    mechanism: &Mechanism,
    networks: &[SpareNetwork],
) -> Result<Vec<f64>, Error> {
    search::best_placement(amount, &cases::Cases::new(amount, mechanism, networks)?)
}
