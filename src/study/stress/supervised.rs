//! What a supervisor adds to the balance sheets: each bank's minimum capital, and its recovery rate.

use super::banks::{Banks, Insolvent};
use crate::feedback::{Error, Remark, Setting, Short, counted};

impl Banks {
    /// Empty unless one is positive.
    pub(crate) fn minimums(&self) -> &[f64] {
        let minimums = self.minimum_capital.as_deref();
        let has_any = |all: &&[f64]| all.iter().any(|&minimum| minimum > 0.0);
        minimums.filter(has_any).unwrap_or_default()
    }

    /// Empty unless some bank has a recovery rate of its own. The others have NaN.
    pub(crate) fn own_rates(&self) -> &[f64] {
        let has_any = |all: &&[f64]| all.iter().any(|rate| !rate.is_nan());
        self.recovery.as_deref().filter(has_any).unwrap_or_default()
    }

    /// Whether no bank is left to the test's rate.
    pub(crate) fn has_all_rates(&self) -> bool {
        let rates = self.own_rates();
        !rates.is_empty() && !rates.iter().any(|rate| rate.is_nan())
    }

    pub(super) fn check_rates(&self) -> Result<(), Error> {
        let rates = self.own_rates();
        let Some(bank) = rates
            .iter()
            .position(|&rate| !rate.is_nan() && !(0.0..=1.0).contains(&rate))
        else {
            return Ok(());
        };
        Err(Error::invalid(format!(
            "bank {} has a recovery rate of {}; give a share from 0 to 1, such as 0.4, or write 40% in a table",
            self.name(bank),
            Short(rates[bank])
        )))
    }

    /// Returns a note on the banks with equity that have failed from the start.
    pub(super) fn check_minimums(
        &self,
        insolvent: Option<Insolvent>,
    ) -> Result<Option<Remark>, Error> {
        let minimums = self.minimum_capital.as_deref().unwrap_or_default();
        if let Some(bank) = minimums
            .iter()
            .position(|minimum| !(0.0..f64::INFINITY).contains(minimum))
        {
            return Err(Error::invalid(format!(
                "bank {} has no minimum capital that is an amount of 0 or more; give one, and 0 if it fails only without equity",
                self.name(bank)
            )));
        }
        let has_none_to_spare =
            |&bank: &usize| self.equity[bank] > 0.0 && minimums[bank] >= self.equity[bank];
        let failed: Vec<usize> = (0..minimums.len()).filter(has_none_to_spare).collect();
        let mut below = failed
            .iter()
            .filter(|&&bank| minimums[bank] > self.equity[bank]);
        if let (Some(&bank), None) = (below.next(), insolvent) {
            return Err(Error::settings(
                format!(
                    "bank {} has a minimum capital of {}, above its equity of {} ({} in all)",
                    self.name(bank),
                    Short(minimums[bank]),
                    Short(self.equity[bank]),
                    counted(1 + below.count(), "such bank")
                ),
                "give both as amounts in one unit, or {} to keep such banks as failed",
                &[Setting::Value("insolvent", "failed")],
            ));
        }
        Ok(failed.first().map(|&first| {
            Remark::Note(format!(
                "{} with no equity above the minimum capital, such as {}, failed in every scenario",
                counted(failed.len(), "bank"),
                self.name(first)
            ))
        }))
    }
}
