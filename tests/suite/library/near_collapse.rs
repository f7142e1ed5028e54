//! `debtrank` around a spectral radius of 1, where it takes shortcuts, against the plain iteration.

use reweave::{Banks, Contagion, Exposures, Risk, Shock, Stress};

use crate::support::{assert_same, log_normal, means};

const BANKS: usize = 120;

/// Synthetic claims, by which every bank reaches every other.
fn claims() -> Vec<(usize, usize, f64)> {
    let mut amounts = log_normal(6 * BANKS, 1.5, 4).into_iter();
    let mut claims = Vec::new();
    for lender in 0..BANKS {
        for step in [1, 5, 17, 33, 60, 101] {
            claims.push((lender, (lender + step) % BANKS, amounts.next().unwrap()));
        }
    }
    claims
}

fn run(equity: &[f64]) -> Risk {
    let labels = (0..BANKS).map(|bank| bank.to_string()).collect();
    let mut stress = Stress::default();
    stress.contagion = Contagion::DebtRank;
    let banks = Banks::new(labels, equity.to_vec());
    stress.run(&banks, &Exposures::Network(claims())).unwrap()
}

/// The share of all equity that the others lose, by repeating the definition until nothing moves.
fn plain_loss(claims: &[(usize, usize, f64)], equity: &[f64], failed: usize) -> f64 {
    let mut shares = vec![0.0; BANKS];
    loop {
        let mut next = vec![0.0_f64; BANKS];
        next[failed] = 1.0;
        for &(lender, borrower, amount) in claims {
            next[lender] = (next[lender] + amount * shares[borrower] / equity[lender]).min(1.0);
        }
        if next == shares {
            break;
        }
        shares = next;
    }
    let lost: f64 = shares
        .iter()
        .zip(equity)
        .map(|(share, own)| share * own)
        .sum();
    (lost - equity[failed]) / equity.iter().sum::<f64>()
}

#[test]
fn the_losses_are_those_of_the_plain_iteration() {
    let claims = claims();
    let unscaled = log_normal(BANKS, 0.7, 9);
    let unscaled_radius = means(run(&unscaled).system_rows(), |row| {
        row.spectral_radius.unwrap()
    })[0];
    for radius in [0.97, 0.999, 1.0, 1.001, 1.03, 1.3] {
        let factor = unscaled_radius / radius;
        let equity: Vec<f64> = unscaled.iter().map(|own| own * factor).collect();
        let found = means(run(&equity).scenario_rows(), |row| row.contagion_loss);
        for failed in (0..BANKS).step_by(7) {
            let expected = plain_loss(&claims, &equity, failed);
            assert_same(&[found[failed]], &[expected], (radius, failed));
        }
    }
}

#[test]
fn a_loss_that_goes_back_and_forth_a_billion_times_is_summed() {
    let kept = 1.0 - 1e-9;
    let mut stress = Stress::default();
    stress.contagion = Contagion::DebtRank;
    stress.shock = Shock::Scenarios(vec![("tiny".to_owned(), 0, 1e-10)]);
    let banks = Banks::new(vec!["a".to_owned(), "b".to_owned()], vec![1.0; 2]);
    let claims = Exposures::Network(vec![(0, 1, kept), (1, 0, 1.0)]);
    let found = means(stress.run(&banks, &claims).unwrap().bank_rows(), |row| {
        row.loss_share
    });
    assert_same(&found, &[1e-10 / (1.0 - kept); 2], "a geometric series");
}
