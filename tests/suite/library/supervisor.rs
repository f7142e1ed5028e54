//! A base shock, minimum capital and each bank's recovery rate, and what is then written off, against the manual's equations solved plainly.

use proptest::prelude::*;
use reweave::{Assets, Banks, Contagion, Exposures, Holdings, Insolvent, Risk, Shock, Stress};

use crate::support::{assert_same, means, seeded};

const USUAL_RECOVERY: f64 = 0.3;
const DEPTH: f64 = 400.0;
const LEVERAGE: f64 = 8.0;

#[derive(Debug, Clone)]
struct Bank {
    equity: f64,
    minimum: f64,
    recovery: f64,
    base_loss: f64,
    /// Of the one asset.
    held: f64,
}

#[derive(Debug, Clone)]
struct System {
    banks: Vec<Bank>,
    claims: Vec<(usize, usize, f64)>,
    rule: Contagion,
    /// With it, the banks sell.
    base_fall: Option<f64>,
}

/// Per bank, not cut at the equity.
struct Solved {
    initial: Vec<f64>,
    after_first_round: Vec<f64>,
    losses: Vec<f64>,
    written_off: f64,
}

impl System {
    fn lent(&self, bank: usize) -> f64 {
        let own = self.claims.iter().filter(|claim| claim.0 == bank);
        own.map(|claim| claim.2).sum()
    }

    fn total_assets(&self, bank: usize) -> f64 {
        let borrowed = self.claims.iter().filter(|claim| claim.1 == bank);
        let Bank { equity, held, .. } = self.banks[bank];
        3.5 * equity + held + self.lent(bank) + borrowed.map(|claim| claim.2).sum::<f64>()
    }

    fn fails(&self, bank: usize, loss: f64) -> bool {
        let buffer = self.banks[bank].equity - self.banks[bank].minimum;
        buffer <= 0.0 || loss >= buffer
    }

    fn write_off(&self, bank: usize, loss: f64) -> f64 {
        let Bank {
            equity,
            minimum,
            recovery,
            ..
        } = self.banks[bank];
        let recovery = if recovery.is_nan() {
            USUAL_RECOVERY
        } else {
            recovery
        };
        let assets = self.total_assets(bank);
        match self.rule {
            Contagion::Clearing if loss > equity => {
                1.0 - recovery * (assets - loss).max(0.0) / (assets - equity)
            }
            Contagion::Clearing => 0.0,
            _ if self.fails(bank, loss) => 1.0 - recovery,
            Contagion::Cascade => 0.0,
            _ => (1.0 - recovery) * loss.max(0.0) / (equity - minimum),
        }
    }

    fn sold(&self, bank: usize, loss: f64, price: f64) -> f64 {
        let Bank { equity, held, .. } = self.banks[bank];
        let assets = self.total_assets(bank);
        let wanted = assets - loss - (assets / equity).max(LEVERAGE) * (equity - loss);
        match self.fails(bank, loss) {
            true => held,
            false => (wanted / price).clamp(0.0, held),
        }
    }

    fn solve(&self, shock: &[f64]) -> Solved {
        let banks = 0..self.banks.len();
        let losses_at = |price: f64, shares: &[f64]| {
            let own = |bank: usize| shock[bank] + self.banks[bank].held * (1.0 - price);
            let mut losses: Vec<f64> = banks.clone().map(own).collect();
            for &(lender, borrower, claim) in &self.claims {
                losses[lender] += claim * shares[borrower];
            }
            losses
        };
        let shocked = 1.0 - self.base_fall.unwrap_or(0.0);
        let (mut price, mut shares) = (shocked, vec![0.0; banks.len()]);
        let mut rounds = vec![losses_at(price, &shares)];
        while rounds.len() < 3
            || rounds[rounds.len() - 1] != rounds[rounds.len() - 2] && rounds.len() < 20_000
        {
            let losses = &rounds[rounds.len() - 1];
            for bank in banks.clone() {
                if self.rule != Contagion::SingleHit || shares[bank] == 0.0 {
                    shares[bank] = self.write_off(bank, losses[bank]);
                }
            }
            if self.base_fall.is_some() {
                let sold = banks
                    .clone()
                    .map(|bank| self.sold(bank, losses[bank], price));
                price = shocked * (-sold.sum::<f64>() / DEPTH).exp();
            }
            rounds.push(losses_at(price, &shares));
        }
        let (initial, losses) = (&rounds[0], &rounds[rounds.len() - 1]);
        Solved {
            written_off: losses.iter().sum::<f64>() - initial.iter().sum::<f64>(),
            initial: rounds[0].clone(),
            after_first_round: rounds[1].clone(),
            losses: rounds[rounds.len() - 1].clone(),
        }
    }

    fn base_losses(&self) -> Vec<f64> {
        self.banks.iter().map(|bank| bank.base_loss).collect()
    }

    /// On top of the base shock, this bank loses all.
    fn failure_of(&self, bank: usize) -> Vec<f64> {
        let all = match self.rule {
            Contagion::Clearing => {
                self.total_assets(bank) - self.lent(bank) - self.banks[bank].held
            }
            _ => self.banks[bank].equity,
        };
        let mut shock = self.base_losses();
        shock[bank] = shock[bank].max(all);
        shock
    }

    fn run(&self, shock: Shock) -> Risk {
        let count = self.banks.len();
        let each = |field: fn(&Bank) -> f64| Vec::from_iter(self.banks.iter().map(field));
        let mut banks = Banks::new(
            (0..count).map(|bank| bank.to_string()).collect(),
            each(|own| own.equity),
        );
        banks.total_assets = Some((0..count).map(|bank| self.total_assets(bank)).collect());
        banks.minimum_capital = Some(each(|own| own.minimum));
        banks.recovery = Some(each(|own| own.recovery));
        let mut stress = Stress::default();
        let mut base = listed("base", &self.base_losses());
        if let Some(fall) = self.base_fall {
            base.push(("base".to_owned(), count, fall));
            let mut assets = Assets::new(vec!["bonds".to_owned()]);
            assets.depths = Some(vec![DEPTH]);
            let held = (0..count).map(|bank| (bank, count, self.banks[bank].held));
            let mut holdings = Holdings::new(assets, held.collect());
            holdings.leverage = LEVERAGE;
            stress.holdings = Some(holdings);
        }
        stress.contagion = self.rule;
        stress.recovery = Some(USUAL_RECOVERY);
        stress.insolvent = Some(Insolvent::Failed);
        stress.base_shock = Some(Shock::Scenarios(base));
        stress.shock = shock;
        stress.explain = usize::MAX;
        stress.what_if = Vec::from_iter(
            ["equity:+0%", "equity:+20%", "budget:10%"].map(|text| text.parse().unwrap()),
        );
        stress
            .run(&banks, &Exposures::Network(self.claims.clone()))
            .unwrap()
    }

    fn assert_scenarios(&self, risk: &Risk, solved: &[Solved]) {
        let cut = |losses: &[f64]| -> f64 {
            self.banks
                .iter()
                .zip(losses)
                .map(|(bank, loss)| loss.min(bank.equity))
                .sum()
        };
        let failures = |losses: &[f64]| {
            (0..losses.len())
                .filter(|&bank| self.fails(bank, losses[bank]))
                .count() as f64
        };
        let what_ifs = risk.what_if_rows();
        let today = what_ifs[1..=solved.len()].iter().map(|row| row.written_off);
        let expected = solved.iter().map(|own| own.written_off);
        assert_same(
            &Vec::from_iter(today),
            &Vec::from_iter(expected),
            "written off",
        );
        // Under `single-hit`, a bank that is rescued, or still has a gain, takes its one turn later and with a larger loss.
        let can_wait = |bank: &Bank| bank.base_loss < 0.0 || bank.minimum >= bank.equity;
        let can_rise = self.rule == Contagion::SingleHit && self.banks.iter().any(can_wait);
        assert!(
            can_rise
                || what_ifs
                    .iter()
                    .all(|row| row.written_off_change.value <= 1e-9)
        );
        let [placed, proportional] =
            [2, 3].map(|place| what_ifs[place * (1 + solved.len())].written_off);
        assert!(placed <= proportional + 1e-8);
        let paths = risk.path_rows();
        for (row, own) in risk.scenario_rows().iter().zip(solved) {
            let on_paths = paths.iter().filter(|path| path.scenario == row.scenario);
            let contagion = cut(&own.losses) - cut(&own.initial);
            let [found, expected] = [
                [
                    row.initial_amount,
                    row.first_round_amount,
                    row.contagion_amount,
                    row.sales_amount + on_paths.map(|path| path.amount).sum::<f64>(),
                    row.initial_defaults.value,
                    row.defaults.value,
                ],
                [
                    cut(&own.initial),
                    cut(&own.after_first_round) - cut(&own.initial),
                    contagion,
                    contagion,
                    failures(&own.initial),
                    failures(&own.losses) - failures(&own.initial),
                ],
            ];
            assert_same(&found, &expected, &row.scenario);
        }
    }
}

fn listed(name: &str, losses: &[f64]) -> Vec<(String, usize, f64)> {
    let rows = losses
        .iter()
        .enumerate()
        .filter(|(bank, loss)| *bank == 0 || **loss != 0.0);
    rows.map(|(bank, &loss)| (name.to_owned(), bank, loss))
        .collect()
}

fn systems() -> impl Strategy<Value = System> {
    let or_none = |values: std::ops::Range<f64>, none: f64| prop_oneof![Just(none), values];
    let bank = (
        1.0..20.0,
        or_none(0.0..1.1, 0.0),
        or_none(0.0..1.0, f64::NAN),
        or_none(-0.6..1.1, 0.0),
        0.5..30.0,
    );
    let claims = prop::collection::vec((0..20_usize, 0..20_usize, 0.1..6.0), 0..60);
    let rules = [
        Contagion::Cascade,
        Contagion::DebtRank,
        Contagion::SingleHit,
        Contagion::Clearing,
    ];
    let fall = prop::option::weighted(0.3, 0.0..0.2);
    let parts = (
        prop::collection::vec(bank, 2..20),
        claims,
        0..4_usize,
        fall,
        any::<bool>(),
    );
    parts.prop_map(move |(banks, claims, rule, fall, has_gains)| {
        let rule = rules[rule];
        let base_fall = fall.filter(|_| rule != Contagion::SingleHit);
        let bank = |&(equity, minimum, recovery, loss, held): &(f64, f64, f64, f64, f64)| Bank {
            equity,
            minimum: if rule == Contagion::Clearing {
                0.0
            } else {
                minimum * equity
            },
            recovery,
            base_loss: equity * if has_gains { loss } else { loss.max(0.0) },
            held: base_fall.map_or(0.0, |_| held),
        };
        let claims = claims
            .into_iter()
            .map(|(one, other, claim)| (one % banks.len(), other % banks.len(), claim));
        System {
            banks: banks.iter().map(bank).collect(),
            claims: claims.filter(|claim| claim.0 != claim.1).collect(),
            rule,
            base_fall,
        }
    })
}

proptest! {
    #![proptest_config(seeded(600))]

    #[test]
    fn each_failure_comes_on_top_of_the_base_shock(system in systems()) {
        let banks = 0..system.banks.len();
        let solved = Vec::from_iter(banks.clone().map(|bank| system.solve(&system.failure_of(bank))));
        let risk = system.run(Shock::Each);
        system.assert_scenarios(&risk, &solved);
        let exposure = |bank: usize| {
            let others = banks.clone().filter(|&other| other != bank);
            let shares = others.map(|other| (solved[other].losses[bank] / system.banks[bank].equity).min(1.0));
            shares.sum::<f64>() / (banks.len() - 1) as f64
        };
        let expected = Vec::from_iter(banks.clone().map(exposure));
        assert_same(&means(risk.bank_rows(), |row| row.loss_share), &expected, "the banks");
    }

    #[test]
    fn a_listed_loss_is_added_to_the_base_shock(system in systems(), loss in 0.0..15.0) {
        let mut shock = system.base_losses();
        shock[1] += loss;
        let risk = system.run(Shock::Scenarios(vec![("fraud".to_owned(), 1, loss)]));
        system.assert_scenarios(&risk, &[system.solve(&shock)]);
    }
}
