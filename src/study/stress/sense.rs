//! Whether balance sheets could be those of a banking system, or their columns mean something else.

use super::banks::Banks;
use super::exposures::Exposures;
use crate::feedback::{Remark, Short, counted};

/// Real systems lend each other between a twentieth of their equity and ten times it.
const LENDING_OVER_EQUITY: std::ops::Range<f64> = 0.002..50.0;
/// Their total assets are some 5 to 50 times their equity.
const MOST_LEVERAGE: f64 = 100.0;
/// Holdings in a unit a thousand times that of the equity come to less.
const LEAST_HOLDINGS_OVER_EQUITY: f64 = 0.05;
/// Real minimums are a third of the equity and more.
const LEAST_MINIMUM_OVER_EQUITY: f64 = 0.1;
/// The share by which rounded totals may miss a network's.
const MOST_ROUNDING: f64 = 0.02;
/// Where capital ratios lie, in per cent and as fractions.
const RATIOS: [std::ops::Range<f64>; 2] = [4.0..45.0, 0.04..0.45];

const ONE_UNIT: &str = "give all columns in one unit, and the equity as an amount and no ratio";

impl Banks {
    /// At most one finding, since one mistake often shows in several ways.
    pub(crate) fn doubt_sheets(&self, exposures: &Exposures) -> Option<String> {
        let stated = self.interbank.as_ref().map(|(lent, _)| &lent[..]);
        let lent = self.lent(exposures, stated)?;
        let is_known = matches!(exposures, Exposures::Network(_));
        (self.doubt_whole_sheets().filter(|_| !is_known))
            .or_else(|| self.doubt_lending(&lent))
            .or_else(|| self.doubt_leverage(self.total_assets.as_ref()?))
            .or_else(|| self.doubt_ratio(&lent))
            .or_else(|| self.doubt_minimums())
    }

    /// The same for fire sales.
    pub(crate) fn doubt_holders(&self, exposures: &Exposures) -> Option<String> {
        let held = self.lent(exposures, self.holdings.as_deref())?;
        self.doubt_leverage(self.total_assets.as_deref().unwrap_or(&held))
            .or_else(|| self.doubt_small_holdings(&held))
            .or_else(|| self.doubt_ratio(&held))
            .or_else(|| self.doubt_minimums())
    }

    /// On fire sales, in which each bank has `held` this much.
    pub(super) fn notes_on_holders(&self, held: &[f64]) -> Vec<Remark> {
        let mut remarks = Vec::new();
        if self.total_assets.is_none() {
            remarks.push(Remark::Note(
                "no total assets are given, so each bank is taken to have its holdings and no more"
                    .to_owned(),
            ));
        }
        if let Some(first) = held.iter().position(|&amount| amount == 0.0) {
            let count = held.iter().filter(|&&amount| amount == 0.0).count();
            remarks.push(Remark::Note(format!(
                "no asset is held by {}, such as {}",
                counted(count, "bank"),
                self.name(first)
            )));
        }
        remarks
    }

    /// Totals beside a network that is known are not used, but should be its own.
    pub(crate) fn doubt_claims(&self, exposures: &Exposures) -> Option<String> {
        let Exposures::Network(claims) = exposures else {
            return None;
        };
        let (lent, borrowed) = self.interbank.as_ref()?;
        let mut in_network = [vec![0.0; lent.len()], vec![0.0; lent.len()]];
        for &(lender, borrower, amount) in claims {
            *in_network[0].get_mut(lender)? += amount;
            *in_network[1].get_mut(borrower)? += amount;
        }
        let doubt = self.contradiction("has lent", lent, &in_network[0]);
        doubt.or_else(|| self.contradiction("has borrowed", borrowed, &in_network[1]))
    }

    /// The same for holdings.
    pub(crate) fn doubt_holdings(&self, exposures: &Exposures) -> Option<String> {
        let stated = self.holdings.as_deref()?;
        self.contradiction("holds", stated, &self.lent(exposures, Some(stated))?)
    }

    fn contradiction(&self, verb: &str, stated: &[f64], in_network: &[f64]) -> Option<String> {
        let gap = |bank: &usize| (stated[*bank] - in_network[*bank]).abs();
        let bank = (0..stated.len()).max_by(|one, other| gap(one).total_cmp(&gap(other)))?;
        let all_gaps: f64 = (0..stated.len()).map(|bank| gap(&bank)).sum();
        (all_gaps > MOST_ROUNDING * in_network.iter().sum::<f64>()).then(|| {
            format!(
                "{} {verb} {} by the table of banks, and {} by the network, which alone is used; give both for one date and in one unit",
                self.name(bank),
                Short(stated[bank]),
                Short(in_network[bank])
            )
        })
    }

    fn doubt_small_holdings(&self, held: &[f64]) -> Option<String> {
        let ratio = self.over_equity(held);
        (ratio < LEAST_HOLDINGS_OVER_EQUITY).then(|| {
            format!(
                "the holdings are only {} times the equity; {ONE_UNIT}",
                rounded(ratio)
            )
        })
    }

    /// Per bank: within the network if that is known, and else as `stated`.
    fn lent(&self, exposures: &Exposures, stated: Option<&[f64]>) -> Option<Vec<f64>> {
        let Exposures::Network(claims) = exposures else {
            return stated.map(<[f64]>::to_vec);
        };
        let mut lent = vec![0.0; self.labels.len()];
        for &(lender, _, amount) in claims {
            *lent.get_mut(lender)? += amount;
        }
        Some(lent)
    }

    fn holds_for_most(&self, test: impl Fn(usize) -> bool) -> bool {
        let banks = self.labels.len();
        banks > 0 && 5 * (0..banks).filter(|&bank| test(bank)).count() >= 4 * banks
    }

    /// The sum of some amounts over that of the equity, among the banks that have both.
    fn over_equity(&self, amounts: &[f64]) -> f64 {
        let mut sum = 0.0;
        let mut all_equity = 0.0;
        for (&amount, &equity) in amounts.iter().zip(&self.equity) {
            if amount > 0.0 && equity > 0.0 {
                sum += amount;
                all_equity += equity;
            }
        }
        sum / all_equity
    }

    fn doubt_whole_sheets(&self) -> Option<String> {
        let (assets, liabilities) = self.interbank.as_ref()?;
        // Regulatory capital is near the book's equity, and not the same.
        let leaves_equity = |bank: usize| {
            (0.6..1.7).contains(&((assets[bank] - liabilities[bank]) / self.equity[bank]))
        };
        let is_all_it_has = |bank: usize| {
            self.total_assets
                .as_ref()
                .is_some_and(|totals| assets[bank] >= 0.98 * totals[bank])
        };
        let is_level =
            |bank: usize| (assets[bank] - liabilities[bank]).abs() <= 1e-3 * assets[bank];
        let sign = if self.holds_for_most(leaves_equity) {
            "assets = liabilities + equity"
        } else if self.holds_for_most(is_all_it_has) {
            "the assets are the total assets"
        } else if self.holds_for_most(is_level) && self.over_equity(assets) > 8.0 {
            "assets = liabilities, at many times the equity,"
        } else {
            return None;
        };
        Some(format!(
            "{sign} for most banks, so these look like whole balance sheets and not interbank totals; give only what \
             each has lent to other banks and borrowed from them"
        ))
    }

    fn doubt_lending(&self, lent: &[f64]) -> Option<String> {
        let ratio = self.over_equity(lent);
        if ratio.is_nan() || LENDING_OVER_EQUITY.contains(&ratio) {
            return None;
        }
        Some(format!(
            "the lenders' interbank claims are {} times their equity, as in no banking system; {ONE_UNIT}",
            rounded(ratio)
        ))
    }

    fn doubt_leverage(&self, total_assets: &[f64]) -> Option<String> {
        let leverage = self.over_equity(total_assets);
        (leverage > MOST_LEVERAGE).then(|| {
            format!(
                "total assets are {} times the equity, as in no banking system; {ONE_UNIT}",
                rounded(leverage)
            )
        })
    }

    /// A required ratio would pass for a small amount, and hardly a bank would then fail by it.
    fn doubt_minimums(&self) -> Option<String> {
        let minimums = self.minimums();
        let is_in_range = |range: &std::ops::Range<f64>| {
            !minimums.is_empty() && self.holds_for_most(|bank| range.contains(&minimums[bank]))
        };
        let is_flat = || Some(spread(&self.equity)? > 3.0 * spread(minimums)?);
        let is_tiny = self.over_equity(minimums) < LEAST_MINIMUM_OVER_EQUITY;
        (RATIOS.iter().any(is_in_range) && is_tiny && is_flat()?).then(|| {
            "the minimum capital is small, hardly grows with the bank, and looks like a capital ratio; give it as an amount, \
             in the unit of the equity".to_owned()
        })
    }

    /// An amount grows with its bank, and a ratio does not.
    fn doubt_ratio(&self, lent: &[f64]) -> Option<String> {
        let is_in_range = RATIOS
            .iter()
            .any(|range| self.holds_for_most(|bank| range.contains(&self.equity[bank])));
        let sizes = self.total_assets.as_deref().unwrap_or(lent);
        let equity_spread = spread(&self.equity)?;
        let is_flat =
            equity_spread > 1.0 && equity_spread < 2.5 && spread(sizes)? > 6.0 * equity_spread;
        let has_decimals = self.holds_for_most(|bank| self.equity[bank].fract() != 0.0);
        (is_in_range && is_flat && has_decimals).then(|| {
            format!("the equity hardly grows with the size of the bank, and looks like a capital ratio; {ONE_UNIT}")
        })
    }
}

/// The ninth decile of the positive values over the first, if there are at least five.
fn spread(values: &[f64]) -> Option<f64> {
    let mut positive: Vec<f64> = values
        .iter()
        .copied()
        .filter(|&value| value > 0.0)
        .collect();
    positive.sort_by(f64::total_cmp);
    let tail = positive.len() / 10;
    (positive.len() >= 5).then(|| positive[positive.len() - 1 - tail] / positive[tail])
}

fn rounded(ratio: f64) -> Short {
    Short(format!("{ratio:.1e}").parse().unwrap_or(ratio))
}
