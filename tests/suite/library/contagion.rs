//! The four rules on known networks of made-up banks.

use proptest::prelude::*;
use reweave::{Banks, Contagion, Exposures, Risk, Shock, Stress};

use crate::support::{Table, assert_close, assert_same, means, repository, seeded};

const RULES: [Contagion; 4] = [
    Contagion::Cascade,
    Contagion::DebtRank,
    Contagion::Clearing,
    Contagion::SingleHit,
];

#[derive(Debug, Clone)]
struct System {
    equity: Vec<f64>,
    total_assets: Vec<f64>,
    /// Lender, borrower and amount.
    claims: Vec<(usize, usize, f64)>,
    /// Each bank's first loss.
    losses: Vec<f64>,
}

impl System {
    fn run(&self, contagion: Contagion, recovery: f64, shock: Shock) -> Risk {
        let labels = (0..self.equity.len())
            .map(|bank| bank.to_string())
            .collect();
        let mut banks = Banks::new(labels, self.equity.clone());
        banks.total_assets = Some(self.total_assets.clone());
        let mut stress = Stress::default();
        (stress.contagion, stress.recovery, stress.shock) = (contagion, Some(recovery), shock);
        stress
            .run(&banks, &Exposures::Network(self.claims.clone()))
            .unwrap()
    }

    fn loss_shares(&self, contagion: Contagion, recovery: f64) -> Vec<f64> {
        let rows = self
            .losses
            .iter()
            .enumerate()
            .map(|(bank, &loss)| ("shock".to_owned(), bank, loss));
        means(
            self.run(contagion, recovery, Shock::Scenarios(rows.collect()))
                .bank_rows(),
            |row| row.loss_share,
        )
    }
}

#[test]
fn every_rule_gives_the_losses_of_an_independent_solver() {
    let mut compared = 0;
    for (folder, radius) in [("contagion-fragile", 2.52), ("contagion-sturdy", 0.84)] {
        let folder = repository().join("tests/fixtures").join(folder);
        let read = |name: &str| Table::parse(&std::fs::read_to_string(folder.join(name)).unwrap());
        let [banks, exposures, shocks, expected] =
            ["banks.csv", "exposures.csv", "shocks.csv", "expected.csv"].map(read);
        let labels = banks.texts("bank");
        let places = |table: &Table, column: &str| -> Vec<usize> {
            table
                .texts(column)
                .iter()
                .map(|label| labels.iter().position(|own| own == label).unwrap())
                .collect()
        };
        let ends = places(&exposures, "lender")
            .into_iter()
            .zip(places(&exposures, "borrower"));
        let claims = ends
            .zip(exposures.numbers("amount"))
            .map(|((lender, borrower), amount)| (lender, borrower, amount));
        let (equity, total_assets) = (banks.numbers("equity"), banks.numbers("total_assets"));
        let mut system = System {
            equity,
            total_assets,
            claims: claims.collect(),
            losses: Vec::new(),
        };

        for rows in expected.rows.chunks(labels.len()) {
            let case = Table {
                header: expected.header.clone(),
                rows: rows.to_vec(),
            };
            assert_eq!(case.texts("node"), labels);
            let shock = shocks.having("scenario", case.texts("scenario")[0]);
            system.losses = vec![0.0; labels.len()];
            for (bank, loss) in places(&shock, "bank")
                .into_iter()
                .zip(shock.numbers("loss"))
            {
                system.losses[bank] = loss;
            }
            let found = system.loss_shares(
                case.texts("contagion")[0].parse().unwrap(),
                case.numbers("recovery")[0],
            );
            assert_same(&found, &case.numbers("loss_share"), &rows[0]);
            compared += 1;
        }
        let found = means(
            system
                .run(Contagion::Cascade, 0.0, Shock::Each)
                .system_rows(),
            |row| row.spectral_radius.unwrap(),
        )[0];
        assert_close(found, radius, 0.01, "the spectral radius");
    }
    assert_eq!(compared, 2 * 6 * 19);
}

/// If every bank has lent ρ times its equity, and all lose the share h⁰, they end at h⁰ / (1 − ρ). On a ring where one
/// bank alone is hit, the bank k steps before it ends at h⁰·ρᵏ / (1 − ρᴺ).
#[test]
fn debtrank_is_exact_at_a_spectral_radius_of_0_999() {
    let (count, radius) = (40, 0.999);
    let equity: Vec<f64> = (0..count)
        .map(|bank| 1.0 + (bank * 7 % 11) as f64)
        .collect();
    let claim = |bank: usize, step: usize, share: f64| {
        (bank, (bank + step) % count, share * radius * equity[bank])
    };
    let mut system = System {
        equity: equity.clone(),
        total_assets: vec![1000.0; count],
        claims: (0..count)
            .flat_map(|bank| {
                [
                    claim(bank, 1, 0.5),
                    claim(bank, 2 + bank % 5, 0.3),
                    claim(bank, 17, 0.2),
                ]
            })
            .collect(),
        losses: equity.iter().map(|equity| 5e-4 * equity).collect(),
    };
    assert_same(
        &system.loss_shares(Contagion::DebtRank, 0.0),
        &vec![0.5; count],
        "all are hit",
    );
    let found = means(
        system
            .run(Contagion::DebtRank, 0.0, Shock::Equity(0.0))
            .system_rows(),
        |row| row.spectral_radius.unwrap(),
    );
    assert_same(&found, &[radius], "the spectral radius");

    system.claims = (0..count).map(|bank| claim(bank, 1, 1.0)).collect();
    system.losses = vec![0.0; count];
    system.losses[count - 1] = 0.02 * equity[count - 1];
    let on_ring = |bank: usize| {
        0.02 * radius.powi((count - 1 - bank) as i32) / (1.0 - radius.powi(count as i32))
    };
    assert_same(
        &system.loss_shares(Contagion::DebtRank, 0.0),
        &(0..count).map(on_ring).collect::<Vec<_>>(),
        "a ring",
    );
}

fn systems() -> impl Strategy<Value = System> {
    let of_size = |count: usize| {
        let claims = prop::collection::vec((0..count, 0..count, 0.1..8.0), 0..4 * count);
        let loss_share = prop_oneof![Just(0.0), 0.0..1.5];
        (
            claims,
            prop::collection::vec((1.0..20.0, loss_share), count),
        )
    };
    (2..25_usize)
        .prop_flat_map(of_size)
        .prop_map(|(claims, banks)| {
            let equity: Vec<f64> = banks.iter().map(|(equity, _)| *equity).collect();
            let mut total_assets: Vec<f64> = equity.iter().map(|equity| 3.5 * equity).collect();
            for &(lender, borrower, amount) in &claims {
                total_assets[lender] += amount;
                total_assets[borrower] += amount;
            }
            System {
                equity,
                total_assets,
                claims,
                losses: banks.iter().map(|(equity, share)| equity * share).collect(),
            }
        })
}

proptest! {
    #![proptest_config(seeded(300))]

    /// Not so under `single-hit`, where a small early loss can use up a bank's one turn.
    #[test]
    fn a_larger_shock_or_less_recovery_never_lowers_a_loss(system in systems(), recovery in 0.0..1.0, extra in 0.0..1.0) {
        let mut harder_hit = system.clone();
        harder_hit.losses.iter_mut().step_by(2).for_each(|loss| *loss += extra);
        for rule in [Contagion::Cascade, Contagion::DebtRank, Contagion::Clearing] {
            let before = system.loss_shares(rule, recovery);
            for after in [harder_hit.loss_shares(rule, recovery), system.loss_shares(rule, recovery * extra)] {
                prop_assert!(after.iter().zip(&before).all(|(after, before)| after + 1e-9 >= *before), "{rule:?}");
            }
        }
    }

    #[test]
    fn the_currency_unit_and_the_order_of_banks_change_nothing(system in systems(), recovery in 0.0..1.0, power in -9.0..12.0) {
        let (rate, last) = (10_f64.powf(power), system.equity.len() - 1);
        let turned = |amounts: &[f64]| amounts.iter().rev().map(|amount| rate * amount).collect();
        let other = System {
            equity: turned(&system.equity),
            total_assets: turned(&system.total_assets),
            claims: system.claims.iter().map(|&(lender, borrower, amount)| (last - lender, last - borrower, rate * amount)).collect(),
            losses: turned(&system.losses),
        };
        let reversed = |numbers: Vec<f64>| numbers.into_iter().rev().collect::<Vec<_>>();
        for rule in RULES {
            assert_same(&reversed(other.loss_shares(rule, recovery)), &system.loss_shares(rule, recovery), rule);
            let impacts = |system: &System| means(system.run(rule, recovery, Shock::Each).scenario_rows(), |row| row.contagion_loss);
            assert_same(&reversed(impacts(&other)), &impacts(&system), rule);
        }
    }

    #[test]
    fn without_links_nothing_spreads(system in systems(), recovery in 0.0..1.0) {
        let system = System { claims: Vec::new(), ..system };
        let first: Vec<f64> = system.losses.iter().zip(&system.equity).map(|(loss, equity)| (loss / equity).min(1.0)).collect();
        for rule in RULES {
            assert_same(&system.loss_shares(rule, recovery), &first, rule);
            let whole = system.run(rule, recovery, Shock::Each).system_rows().remove(0);
            let found = [whole.contagion_loss, whole.defaults, whole.spectral_radius.unwrap()];
            assert_same(&found.map(|estimate| estimate.value), &[0.0; 3], rule);
        }
    }
}

/// The radius of a ring is the geometric mean of its claims, and a power iteration takes N² steps to find it.
#[test]
fn the_spectral_radius_of_an_uneven_ring_is_exact() {
    for (banks, swing) in [(300, 1.0), (2000, 0.3), (2000, 3.0)] {
        let claim = |bank: usize| {
            0.95 * (swing * (std::f64::consts::TAU * bank as f64 / banks as f64).sin()).exp()
        };
        let ring = (0..banks)
            .map(|bank| (bank, (bank + 1) % banks, claim(bank)))
            .collect();
        let sheets = Banks::new(
            (0..banks).map(|bank| bank.to_string()).collect(),
            vec![1.0; banks],
        );
        let mut stress = Stress::default();
        stress.shock = Shock::Equity(0.0);
        let risk = stress.run(&sheets, &Exposures::Network(ring)).unwrap();
        assert_same(
            &means(risk.system_rows(), |row| row.spectral_radius.unwrap()),
            &[0.95],
            (banks, swing),
        );
    }
}
