//! Why a bank sells, and how much.

use super::sheets::Sheets;
use crate::numeric::{least, most};
use crate::setting::choice;

choice! {
    /// Why a bank sells.
    ///
    /// ```
    /// assert_eq!("limit".parse(), Ok(reweave::Selling::Limit));
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Selling {
        /// To regain its leverage, once, at the shocked prices. After Greenwood, Landier and Thesmar (2015).
        #[default]
        Target = "target",
        /// Only to keep within a limit on leverage, until prices rest. After Cifuentes, Ferrucci and Shin (2005), and Cont
        /// and Schaanning (2017).
        Limit = "limit",
    } else "there is no rule `{}`; choose from {}"
}

choice! {
    /// What a bank sells from.
    ///
    /// ```
    /// assert_eq!("all".parse(), Ok(reweave::Sell::All));
    /// ```
    #[derive(Default)]
    #[non_exhaustive]
    pub enum Sell {
        /// As the rule's source has it: all its assets under [`Selling::Target`], and the listed holdings under
        /// [`Selling::Limit`].
        #[default]
        ByRule = "by-rule",
        /// Its whole sale comes out of the listed holdings.
        Holdings = "holdings",
        /// It sells all its assets in proportion, as in Greenwood, Landier and Thesmar. Only the listed ones lose value.
        All = "all",
    } else "a bank cannot sell `{}`; choose from {}"
}

impl Sell {
    /// Whether a bank sells all its assets in proportion, under this rule.
    pub(crate) fn is_all(self, rule: Selling) -> bool {
        self == Self::All || (self == Self::ByRule && rule == Selling::Target)
    }
}

/// How all banks sell, and what that does to prices: all that is the same whoever holds what.
#[derive(Clone)]
pub(crate) struct Market {
    pub rule: Selling,
    pub sell: Sell,
    pub leverage: f64,
    /// Per asset.
    pub depths: Vec<f64>,
}

/// Under either rule, a bank wants to sell `per_loss` times its loss, less its `slack`.
#[derive(Clone, Copy)]
pub(super) struct Seller {
    per_loss: f64,
    slack: f64,
}

impl Seller {
    pub fn new(market: &Market, sheets: &Sheets, bank: usize) -> Self {
        let (equity, total_assets) = (sheets.equity[bank], sheets.total_assets[bank]);
        let leverage = total_assets / equity;
        let limit = market.leverage;
        let (per_loss, slack) = match market.rule {
            // An insolvent bank sells all that it has.
            _ if sheets.is_insolvent(bank) => (0.0, f64::NEG_INFINITY),
            Selling::Target => (leverage.min(limit) - 1.0, 0.0),
            // A bank that starts beyond the limit is held to the leverage that it has.
            Selling::Limit => (
                leverage.max(limit) - 1.0,
                (limit * equity - total_assets).max(0.0),
            ),
        };
        Self { per_loss, slack }
    }

    /// The loss up to which it sells nothing.
    pub fn bearable_loss(self) -> f64 {
        most(0.0, self.slack / self.per_loss)
    }

    /// θ, after this loss, where what it sells from is still `worth` this much.
    #[inline(always)]
    pub fn share_sold(self, loss: f64, worth: f64) -> f64 {
        let wanted = most(self.per_loss * loss - self.slack, 0.0);
        least(1.0, wanted / most(worth, 0.0))
    }
}
