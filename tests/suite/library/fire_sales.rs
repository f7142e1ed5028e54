//! Both rules of selling, on known holdings of made-up banks.

use proptest::collection::vec;
use proptest::prelude::*;
use reweave::{Assets, Banks, Exposures, FireSales, Risk, Selling, Shock};

use crate::support::{assert_same, means, seeded};

#[derive(Debug, Clone)]
struct Bank {
    holdings: Vec<f64>,
    equity: f64,
    total_assets: f64,
}

#[derive(Debug, Clone)]
struct Market {
    banks: Vec<Bank>,
    /// Per asset.
    falls: Vec<f64>,
    depths: Vec<f64>,
}

impl Market {
    fn run(&self, rule: Selling) -> Risk {
        let count = self.banks.len();
        let labels = |count: usize| (0..count).map(|node| node.to_string()).collect();
        let equity = self.banks.iter().map(|bank| bank.equity).collect();
        let mut banks = Banks::new(labels(count), equity);
        banks.total_assets = Some(self.banks.iter().map(|bank| bank.total_assets).collect());
        let mut assets = Assets::new(labels(self.falls.len()));
        assets.depths = Some(self.depths.clone());

        let mut holdings = Vec::new();
        let mut falls = Vec::new();
        for (asset, &fall) in self.falls.iter().enumerate() {
            falls.push(("shock".to_owned(), count + asset, fall));
            for (holder, bank) in self.banks.iter().enumerate() {
                holdings.push((holder, count + asset, bank.holdings[asset]));
            }
        }
        let mut test = FireSales::default();
        test.rule = rule;
        test.shock = Shock::Scenarios(falls);
        test.run(&banks, &assets, &Exposures::Network(holdings))
            .unwrap()
    }

    fn loss_shares(&self, rule: Selling) -> Vec<f64> {
        means(self.run(rule).bank_rows(), |row| row.loss_share)
    }

    fn price_falls(&self, rule: Selling) -> Vec<f64> {
        means(self.run(rule).asset_rows(), |row| row.price_fall)
    }
}

const ASSETS: usize = 4;

prop_compose! {
    fn bank()(
        first in 1.0..100.0,
        others in vec(prop_oneof![Just(0.0), 1.0..100.0], ASSETS - 1),
        unsaleable in 0.0..100.0,
        leverage in 5.0..45.0,
    ) -> Bank {
        let holdings = [vec![first], others].concat();
        let total_assets = holdings.iter().sum::<f64>() + unsaleable;
        Bank { holdings, equity: total_assets / leverage, total_assets }
    }
}

prop_compose! {
    fn market()(
        banks in vec(bank(), 2..10),
        falls in vec(0.0..0.06, ASSETS),
        depths in vec(1e3..3e4, ASSETS),
    ) -> Market {
        Market { banks, falls, depths }
    }
}

#[track_caller]
fn assert_no_loss_is_lower(milder: &Market, harsher: &Market) {
    let before = milder.loss_shares(Selling::Limit);
    let after = harsher.loss_shares(Selling::Limit);
    for (before, after) in before.iter().zip(&after) {
        assert!(*after >= before - 1e-10, "{after} is below {before}");
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn a_larger_shock_lowers_no_loss_under_a_limit(market in market(), more in vec(0.0..0.03, ASSETS)) {
        let mut harsher = market.clone();
        for (fall, more) in harsher.falls.iter_mut().zip(more) {
            *fall += more;
        }
        assert_no_loss_is_lower(&market, &harsher);
    }

    #[test]
    fn a_thinner_market_lowers_no_loss_under_a_limit(market in market(), shares in vec(0.2..1.0, ASSETS)) {
        let mut thinner = market.clone();
        for (depth, share) in thinner.depths.iter_mut().zip(shares) {
            *depth *= share;
        }
        assert_no_loss_is_lower(&market, &thinner);
    }

    #[test]
    fn splitting_a_bank_into_like_halves_changes_no_price(market in market()) {
        let whole = &market.banks[0];
        let half = Bank {
            holdings: whole.holdings.iter().map(|amount| amount / 2.0).collect(),
            equity: whole.equity / 2.0,
            total_assets: whole.total_assets / 2.0,
        };
        let mut split = market.clone();
        split.banks[0] = half.clone();
        split.banks.push(half);
        for rule in [Selling::Target, Selling::Limit] {
            assert_same(&split.price_falls(rule), &market.price_falls(rule), rule);
        }
    }
}

/// Together they hold 100 of one asset, at a leverage of 10.
fn twins(fall: f64) -> Market {
    let bank = Bank {
        holdings: vec![50.0],
        equity: 5.0,
        total_assets: 50.0,
    };
    Market {
        banks: vec![bank; 2],
        falls: vec![fall],
        depths: vec![1000.0],
    }
}

#[test]
fn a_bank_sells_to_regain_its_leverage() {
    // They lose 2, and sell 9 × 2 at a price of 0.98.
    let price = 0.98 * (-18.0 / 0.98 / 1000.0_f64).exp();
    let market = twins(0.02);
    assert_same(
        &market.price_falls(Selling::Target),
        &[0.98 - price],
        "price",
    );
    assert_same(
        &market.loss_shares(Selling::Target),
        &[10.0 * (1.0 - price); 2],
        "loss",
    );
}

#[test]
fn a_bank_sells_nothing_within_the_limit_and_all_beyond_its_tipping_point() {
    assert_same(&twins(0.02).price_falls(Selling::Limit), &[0.0], "within");
    let after_all_is_sold = 0.92 * (-0.1_f64).exp();
    assert_same(
        &twins(0.08).price_falls(Selling::Limit),
        &[0.92 - after_all_is_sold],
        "beyond",
    );
}
