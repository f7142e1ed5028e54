//! Fire sales: banks that have lost on their holdings sell some, which lowers the prices for all who hold the same.
//!
//! Each bank sells one share θ of all its holdings, and an asset's price is multiplied by exp(−sold / depth). A *fall*
//! is 1 less a price.

use super::lanes::{LANES, Lanes, MOST_SWEEPS, least, most};
use super::system::{Books, Sheets};
use crate::progress::Progress;
use crate::rows::{Partner, Rows};
use crate::vector::vectorised;
use crate::{Error, Link};

/// Prices are at rest when none moves by more.
const LAST_STEP: f64 = 1e-14;

/// Why a bank sells.
///
/// ```
/// assert_eq!("limit".parse(), Ok(reweave::Selling::Limit));
/// ```
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[cfg_attr(
    feature = "cli",
    derive(serde::Serialize, serde::Deserialize),
    serde(rename_all = "kebab-case")
)]
#[non_exhaustive]
pub enum Selling {
    /// To regain its leverage, once, at the shocked prices. After Greenwood, Landier and Thesmar (2015).
    #[default]
    Target,
    /// Only to keep within a limit on leverage, until prices rest. After Cifuentes, Ferrucci and Shin (2005), and Cont
    /// and Schaanning (2017).
    Limit,
}

impl Selling {
    pub(crate) const ALL: [Self; 2] = [Self::Target, Self::Limit];

    pub(crate) fn name(self) -> &'static str {
        match self {
            Self::Target => "target",
            Self::Limit => "limit",
        }
    }
}

impl std::str::FromStr for Selling {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        let found = Self::ALL.into_iter().find(|rule| rule.name() == name);
        found.ok_or_else(|| {
            Error::invalid(format!(
                "there is no rule `{name}`; choose from target, limit"
            ))
        })
    }
}

/// An asset's first fall in one scenario.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Fall {
    pub asset: usize,
    pub share: f64,
}

/// Under either rule, a bank wants to sell `per_loss` times its loss, less its `slack`.
#[derive(Clone, Copy)]
struct Seller {
    per_loss: f64,
    slack: f64,
}

impl Seller {
    /// It sells all that it has.
    const INSOLVENT: Self = Self {
        per_loss: 0.0,
        slack: f64::NEG_INFINITY,
    };

    fn new(rule: Selling, equity: f64, total_assets: f64, limit: f64) -> Self {
        if equity <= 0.0 {
            return Self::INSOLVENT;
        }
        let leverage = total_assets / equity;
        match rule {
            Selling::Target => Self {
                per_loss: leverage.min(limit) - 1.0,
                slack: 0.0,
            },
            // A bank that starts beyond the limit is held to the leverage that it has.
            Selling::Limit => Self {
                per_loss: leverage.max(limit) - 1.0,
                slack: (limit * equity - total_assets).max(0.0),
            },
        }
    }

    /// θ, given what its holdings were `worth` before any fall.
    #[inline(always)]
    fn share_sold(self, loss: f64, worth: f64) -> f64 {
        let wanted = most(self.per_loss * loss - self.slack, 0.0);
        least(1.0, wanted / most(worth - loss, 0.0))
    }
}

/// All that is the same whoever holds what.
pub(crate) struct Market {
    rule: Selling,
    /// Per bank.
    sellers: Vec<Seller>,
    /// Per asset.
    depths: Vec<f64>,
}

/// Per bank, the assets that it can sell.
pub(crate) struct Holdings {
    books: Books,
    /// Their sum.
    worth: Vec<f64>,
}

/// Where some scenarios start and end.
pub(crate) struct Sale {
    /// Per bank, in the unit of the holdings.
    first_losses: Vec<Lanes>,
    last_losses: Vec<Lanes>,
    /// Per asset.
    first_falls: Vec<Lanes>,
    last_falls: Vec<Lanes>,
}

impl Sale {
    /// How many scenarios run side by side.
    pub const MOST_SCENARIOS: usize = LANES;

    /// From the shock alone, and then with the sales.
    #[inline]
    pub fn losses(&self, scenario: usize, bank: usize) -> [f64; 2] {
        [&self.first_losses, &self.last_losses].map(|losses| losses[bank][scenario])
    }

    /// As a share of the price before the shock.
    pub fn fall_through_sales(&self, scenario: usize, asset: usize) -> f64 {
        self.last_falls[asset][scenario] - self.first_falls[asset][scenario]
    }
}

impl Market {
    pub fn new(rule: Selling, sheets: &Sheets, leverage: f64, depths: Vec<f64>) -> Self {
        let banks = sheets.equity.iter().zip(&sheets.total_assets);
        Self {
            rule,
            sellers: banks
                .map(|(&equity, &total_assets)| Seller::new(rule, equity, total_assets, leverage))
                .collect(),
            depths,
        }
    }

    pub fn assets(&self) -> usize {
        self.depths.len()
    }

    /// The assets are the nodes from `first_asset` on. A node beyond the banks or the assets stands for the rest: as a
    /// holder it never sells, and as an asset it keeps its value.
    pub fn holdings(&self, links: &[Link], first_asset: usize) -> Holdings {
        let banks = self.sellers.len();
        let entries = links.iter().filter_map(|link| {
            let asset = link.target - first_asset;
            (link.source < banks && asset < self.assets())
                .then_some((link.source, Partner::new(asset, link.weight)))
        });
        let books = Books(Rows::new(banks, entries));
        let worth = (0..banks).map(|bank| books.of(bank).map(|(_, amount)| amount).sum());
        Holdings {
            worth: worth.collect(),
            books,
        }
    }

    /// For up to [`Sale::MOST_SCENARIOS`].
    pub fn sale(&self, holdings: &Holdings, scenarios: &[Vec<Fall>]) -> Result<Sale, Error> {
        let mut first_falls = vec![Lanes::default(); self.assets()];
        for (lane, falls) in scenarios.iter().enumerate() {
            for fall in falls {
                first_falls[fall.asset][lane] = fall.share;
            }
        }
        vectorised(
            #[inline(always)]
            || {
                let last_falls = self.last_falls(holdings, &first_falls)?;
                Ok(Sale {
                    first_losses: holdings.all_losses(&first_falls),
                    last_losses: holdings.all_losses(&last_falls),
                    first_falls,
                    last_falls,
                })
            },
        )
    }

    /// From the shocked prices each round's are lower, so they reach the greatest prices at which no more is sold.
    #[inline(always)]
    fn last_falls(&self, holdings: &Holdings, first: &[Lanes]) -> Result<Vec<Lanes>, Error> {
        let mut falls = first.to_vec();
        let mut progress = None;
        for round in 0..MOST_SWEEPS {
            let sold = self.sold(holdings, &falls);
            let mut largest_step: f64 = 0.0;
            for (asset, depth) in self.depths.iter().enumerate() {
                for lane in (0..LANES).filter(|&lane| sold[asset][lane] > 0.0) {
                    let shocked = first[asset][lane];
                    let fall = shocked - (1.0 - shocked) * (-sold[asset][lane] / depth).exp_m1();
                    largest_step = largest_step.max(fall - falls[asset][lane]);
                    falls[asset][lane] = fall;
                }
            }
            if self.rule == Selling::Target || largest_step <= LAST_STEP {
                return Ok(falls);
            }
            if round % 256 == 255 {
                progress
                    .get_or_insert_with(|| Progress::new("selling", 0))
                    .advance(1);
            }
        }
        Err(Error::Unsettled {
            rounds: MOST_SWEEPS as u64,
        })
    }

    /// Per asset, how much of it all banks sell at these falls.
    #[inline(always)]
    fn sold(&self, holdings: &Holdings, falls: &[Lanes]) -> Vec<Lanes> {
        let mut sold = vec![Lanes::default(); self.assets()];
        for (bank, seller) in self.sellers.iter().enumerate() {
            let mut shares = holdings.books.times(bank, falls);
            for share in shares.iter_mut() {
                *share = seller.share_sold(*share, holdings.worth[bank]);
            }
            for (asset, amount) in holdings.books.of(bank) {
                for (sum, share) in sold[asset].iter_mut().zip(shares.iter()) {
                    *sum += amount * share;
                }
            }
        }
        sold
    }
}

impl Holdings {
    #[inline(always)]
    fn all_losses(&self, falls: &[Lanes]) -> Vec<Lanes> {
        let mut losses = Vec::with_capacity(self.worth.len());
        for bank in 0..self.worth.len() {
            losses.push(self.books.times(bank, falls));
        }
        losses
    }
}
