//! The directed fit in linear time, against the one that sums over all pairs.

use reweave::{Ensemble, Margins, Model, Options};

use super::directed::totals;
use crate::support::{assert_close, values};

/// Enough for the linear fit to be chosen.
const NODES: usize = 2100;

fn fit(sigma: f64, unit: Option<f64>, exact: bool) -> Ensemble {
    let (outgoing, incoming) = totals(NODES, sigma, 11);
    let margins = Margins::directed(outgoing, incoming, 10.0 * NODES as f64).unwrap();
    let mut options = Options::default();
    options.unit = unit;
    options.exact = exact;
    Model::default().fit(&margins, &options).unwrap()
}

/// Of both sides, without those that are empty.
fn properties(ensemble: &Ensemble) -> Vec<f64> {
    let sides = [
        ensemble.try_properties().unwrap(),
        ensemble.try_incoming_properties().unwrap(),
    ]
    .concat();
    let all = sides.iter().flat_map(values);
    all.filter(|value| !value.is_nan()).collect()
}

#[test]
fn properties_and_pairs_agree_with_the_exact_fit() {
    for (sigma, unit) in [(0.5, None), (2.5, None), (1.5, Some(1.0))] {
        let linear = fit(sigma, unit, false);
        let exact = fit(sigma, unit, true);
        let found = properties(&linear);
        let expected = properties(&exact);
        assert_ne!(found, expected, "both were fitted the same way");
        assert_eq!(found.len(), expected.len());
        for (found, expected) in found.iter().zip(expected) {
            assert_close(*found, expected, 1e-8, sigma);
        }
        for source in (2..NODES).step_by(97) {
            let found = linear.try_pair(source, source - 1).unwrap();
            let expected = exact.try_pair(source, source - 1).unwrap();
            assert_close(found.probability, expected.probability, 1e-8, sigma);
            assert_close(found.weight, expected.weight, 1e-8, sigma);
        }
    }
}

#[test]
fn samples_have_the_degrees_that_the_fit_expects() {
    const SAMPLES: u64 = 40;
    let ensemble = fit(2.0, None, false);
    let mut degrees = vec![0.0; NODES];
    for index in 0..SAMPLES {
        for link in ensemble.sample(7, index).unwrap() {
            degrees[link.source] += 1.0 / SAMPLES as f64;
        }
    }
    for (found, node) in degrees.into_iter().zip(ensemble.try_properties().unwrap()) {
        // A degree's variance is at most its mean, and a rare link must not count as an outlier.
        let deviation = ((node.degree + 0.1) / SAMPLES as f64).sqrt();
        assert!(
            (found - node.degree).abs() <= 5.0 * deviation,
            "{found} against {}",
            node.degree
        );
    }
}

#[test]
fn the_number_of_threads_changes_nothing() {
    let [one, three] = [1, 3].map(|threads| {
        let pool = rayon::ThreadPoolBuilder::new().num_threads(threads).build();
        pool.unwrap().install(|| properties(&fit(2.0, None, false)))
    });
    assert_eq!(one, three);
}
