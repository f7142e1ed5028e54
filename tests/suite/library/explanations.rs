//! Explanations of more banks than a ledger sums at once, against every claim of every sample.

use std::collections::HashMap;

use reweave::{Banks, Exposures, Link, Margins, Model, Options, Stress};

use crate::support::{assert_same, log_normal};

const BANKS: usize = 420;
const LINKS: f64 = 2500.0;
const SAMPLES: u64 = 39;

/// Per pair, what its lender loses under `cascade` when one bank fails.
fn paths_in(links: &[Link], equity: &[f64], first: usize) -> Vec<((usize, usize), f64)> {
    let mut has_failed = vec![false; BANKS];
    has_failed[first] = true;
    loop {
        let mut losses = vec![0.0; BANKS];
        let lost = Vec::from_iter(links.iter().filter(|link| has_failed[link.target]));
        lost.iter()
            .for_each(|link| losses[link.source] += link.weight);
        let now =
            Vec::from_iter((0..BANKS).map(|bank| bank == first || losses[bank] >= equity[bank]));
        if now == has_failed {
            let cut = |lender: usize| (equity[lender] / losses[lender]).min(1.0);
            let of_others = lost.into_iter().filter(|link| link.source != first);
            return of_others
                .map(|link| ((link.source, link.target), cut(link.source) * link.weight))
                .collect();
        }
        has_failed = now;
    }
}

#[test]
fn the_listed_paths_are_the_largest_and_exact() {
    // Even banks spread their losses over the most paths.
    for (sigma, explain) in [(0.1, 3), (0.1, BANKS), (1.2, 3), (1.2, BANKS)] {
        let totals = log_normal(BANKS, sigma, 4);
        let equity = Vec::from_iter(totals.iter().map(|total| 0.45 * total));
        let mut banks = Banks::new(
            (0..BANKS).map(|bank| bank.to_string()).collect(),
            equity.clone(),
        );
        banks.interbank = Some((totals.clone(), totals.clone()));
        let mut stress = Stress::default();
        stress.explain = explain;
        stress.uncertainty.samples = SAMPLES;
        let rows = stress
            .run(&banks, &Exposures::Links(LINKS))
            .unwrap()
            .path_rows();

        let margins = Margins::directed(totals.clone(), totals, LINKS).unwrap();
        let ensemble = Model::TEMPERED_GRAVITY
            .fit(&margins, &Options::default())
            .unwrap();
        let networks =
            Vec::from_iter((0..SAMPLES).map(|sample| ensemble.sample(0, sample).unwrap()));
        let by_scenario = Vec::from_iter(rows.chunk_by(|one, next| one.scenario == next.scenario));
        assert_eq!(by_scenario.len(), explain);
        for listed in by_scenario.into_iter().step_by(1 + explain / 20) {
            let first = listed[0].scenario.parse().unwrap();
            let mut means = HashMap::<_, [f64; 2]>::new();
            for (ends, amount) in networks
                .iter()
                .flat_map(|links| paths_in(links, &equity, first))
            {
                let mean = means.entry(ends).or_default();
                *mean = [
                    mean[0] + amount / SAMPLES as f64,
                    mean[1] + 1.0 / SAMPLES as f64,
                ];
            }
            let mut largest = Vec::from_iter(means.values().map(|mean| mean[0]));
            largest.sort_by(|one, other| other.total_cmp(one));
            largest.truncate(100);
            assert_same(
                &Vec::from_iter(listed.iter().map(|path| path.amount)),
                &largest,
                (sigma, explain, first),
            );
            for path in listed {
                let ends = (path.source.parse().unwrap(), path.target.parse().unwrap());
                assert_same(&[path.amount, path.probability], &means[&ends], ends);
            }
        }
    }
}

#[test]
fn more_losses_than_memory_holds_are_refused() {
    let mut banks = Banks::new(
        (0..12_000).map(|bank| bank.to_string()).collect(),
        vec![1.0; 12_000],
    );
    banks.interbank = Some((vec![1.0; 12_000], vec![1.0; 12_000]));
    let mut stress = Stress::default();
    stress.explain = usize::MAX;
    let refusal = stress
        .run(&banks, &Exposures::Links(12e4))
        .unwrap_err()
        .to_string();
    assert!(
        refusal.contains("12000 scenarios") && refusal.contains("explain fewer"),
        "{refusal}"
    );
}
