//! Where the answer of a stress test means little.

use super::banks::Banks;
use super::risk::Findings;
use super::test::Stress;
use crate::feedback::{Remark, Short};

impl Stress {
    pub(super) fn doubts(&self, banks: &Banks, findings: &[Findings]) -> Vec<Remark> {
        let mut warnings = Vec::from_iter(self.doubt_stability(banks, findings));
        warnings.extend(findings.iter().find_map(doubt_radius));
        if self.loses_nothing(banks) {
            warnings.push(
                "with a recovery rate of 1 no claim loses anything, so nothing can spread"
                    .to_owned(),
            );
        }
        if banks.has_all_rates() && (self.recovery.is_some() || self.recovery_range.is_some()) {
            warnings.push("every bank has a recovery rate of its own, so the rate that was given for all is not used; \
                 leave out the one or the other".to_owned());
        }
        warnings.into_iter().map(Remark::Warning).collect()
    }

    /// Whether every claim is recovered in full.
    pub(crate) fn loses_nothing(&self, banks: &Banks) -> bool {
        let is_whole = |rate: &f64| *rate == 1.0 || rate.is_nan();
        !self.contagion.shares_out_assets()
            && banks.own_rates().iter().all(is_whole)
            && (banks.has_all_rates() || self.recovery().low == 1.0)
    }

    fn doubt_stability(&self, banks: &Banks, findings: &[Findings]) -> Option<String> {
        let has_one_rate = banks.own_rates().is_empty();
        let (column, at_risk) = match has_one_rate {
            true => ("spectral_radius", 1.0 - self.recovery().low),
            false => ("radius_after_recovery", 1.0),
        };
        let radii = findings
            .iter()
            .map(|findings| findings.system.at(column, 0));
        let (mean, high) = radii.fold((0.0, 0.0), |(mean, high), radius| {
            (radius.value.max(mean), radius.high.max(high))
        });
        if !self.contagion.can_be_unstable() || at_risk * f64::max(mean, high) <= 1.0 {
            return None;
        }
        let (which, radius) = if at_risk * mean > 1.0 {
            ("the system is", mean)
        } else {
            ("some of the networks are", high)
        };
        let enough = (100.0 * (1.0 - 1.0 / mean.max(high))).ceil() / 100.0;
        let (after, cure) = match has_one_rate {
            true => ("", format!("give a recovery rate above {enough:.2}, or ")),
            false => (" after recovery", String::new()),
        };
        Some(format!(
            "{which} past instability, with a spectral radius of {radius:.3}{after}: `debtrank` then turns any shock into a \
             collapse, and no longer ranks banks; {cure}choose another rule"
        ))
    }
}

fn doubt_radius(findings: &Findings) -> Option<String> {
    let radius = findings.system.at("spectral_radius", 0).value;
    let at_most = findings.system.at("radius_at_most", 0).value;
    (at_most > radius * (1.0 + 1e-6)).then(|| {
        format!(
            "the spectral radius could not be settled: it is about {}, and at most {}; judge stability by the second",
            Short(radius),
            Short(at_most)
        )
    })
}
