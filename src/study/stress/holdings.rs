//! What banks hold beside their claims on each other, so that both pass on losses together.

use std::sync::Arc;

use super::assets::Assets;
use super::banks::Banks;
use super::fire_sales::FireSales;
use super::mechanism::Sales;
use crate::contagion::Selling;
use crate::feedback::Error;
use crate::network::{Sites, Span, checked_links};

/// The known holdings of the banks of a [`Stress`](crate::Stress) test. Banks then also sell, under [`Selling::Limit`].
///
/// ```
/// use reweave::{Assets, Banks, Exposures, Holdings, Stress};
///
/// let mut banks = Banks::new(vec!["Ash".into(), "Birch".into()], vec![10.0, 8.0]);
/// banks.total_assets = Some(vec![150.0, 120.0]);
/// let mut stress = Stress::default();
/// stress.holdings = Some(Holdings::new(Assets::new(vec!["bonds".into()]), vec![(0, 2, 90.0), (1, 2, 60.0)]));
/// let risk = stress.run(&banks, &Exposures::Network(vec![(1, 0, 2.0)]))?;
/// assert!(risk.scenario_rows()[0].contagion_amount > 2.0);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone)]
#[non_exhaustive]
pub struct Holdings {
    /// Their totals are not read.
    pub assets: Assets,
    /// Rows of a bank, an asset and an amount. Assets are numbered after the banks.
    pub amounts: Vec<(usize, usize, f64)>,
    /// As in [`FireSales`].
    pub impact: f64,
    /// As in [`FireSales`].
    pub impact_range: Option<Span>,
    /// As in [`FireSales`].
    pub leverage: f64,
}

impl Holdings {
    /// With the usual impact and leverage.
    pub fn new(assets: Assets, amounts: Vec<(usize, usize, f64)>) -> Self {
        let FireSales {
            impact, leverage, ..
        } = FireSales::default();
        Self {
            assets,
            amounts,
            impact,
            impact_range: None,
            leverage,
        }
    }

    /// The fire sales that have its settings.
    pub(crate) fn as_fire_sales(&self) -> FireSales {
        FireSales {
            rule: Selling::Limit,
            impact: self.impact,
            impact_range: self.impact_range,
            leverage: self.leverage,
            ..FireSales::default()
        }
    }

    /// With what each bank holds in all. `labels` are those of the banks, and then of the assets.
    pub(super) fn checked(
        &self,
        banks: &Banks,
        labels: &[String],
    ) -> Result<(Sales, Vec<f64>), Error> {
        let test = self.as_fire_sales();
        test.check()?;
        self.assets.check()?;
        let count = banks.labels.len();
        let sites = Sites::two_sided(count, self.assets.labels.len());
        let links = checked_links(sites, self.amounts.iter().copied(), |node| &labels[node])?;
        let mut held = sites.sum(&links, |link| link.weight);
        let of_assets = held.split_off(count);
        let sales = Sales {
            market: test.market(&self.assets, &of_assets),
            unit_depths: self.assets.unit_depths(&of_assets),
            known: Some(Arc::new(links)),
            first_asset: count,
        };
        Ok((sales, held))
    }
}
