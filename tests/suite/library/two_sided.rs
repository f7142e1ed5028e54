//! Networks whose sources and targets are different nodes.

use proptest::prelude::*;
use reweave::{Ensemble, Model, Options, Totals};

use crate::support::{assert_close, log_normal, seeded};

/// Synthetic totals with equal sums.
struct Sides {
    sources: Vec<f64>,
    targets: Vec<f64>,
}

impl Sides {
    fn new(sources: usize, targets: usize, seed: u64) -> Self {
        let sources = log_normal(sources, 1.0, seed);
        let mut targets = log_normal(targets, 1.0, seed + 1);
        let factor = sources.iter().sum::<f64>() / targets.iter().sum::<f64>();
        for total in &mut targets {
            *total *= factor;
        }
        Self { sources, targets }
    }

    fn two_sided(&self) -> Totals {
        Totals::two_sided(self.sources.clone(), self.targets.clone())
    }

    /// The sources borrow nothing, and the targets lend nothing.
    fn padded(&self) -> Totals {
        Totals::directed(
            [self.sources.clone(), vec![0.0; self.targets.len()]].concat(),
            [vec![0.0; self.sources.len()], self.targets.clone()].concat(),
        )
    }
}

fn fit(model: &str, mut totals: Totals, links: f64) -> Ensemble {
    let model: Model = model.parse().unwrap();
    totals.links = Some(links);
    let margins = totals.margins(model).unwrap();
    model.fit(&margins, &Options::default()).unwrap()
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn a_fit_equals_the_directed_one_padded_with_zeros(
        sources in 2_usize..30,
        targets in 2_usize..12,
        density in 0.3..0.9,
        seed in 0_u64..1000,
    ) {
        let sides = Sides::new(sources, targets, seed);
        let links = density * (sources * targets) as f64;
        for model in ["maxent", "gravity", "fitness-ecm"] {
            let two_sided = fit(model, sides.two_sided(), links);
            let padded = fit(model, sides.padded(), links);
            for source in 0..sources {
                for target in sources..sources + targets {
                    let found = two_sided.try_pair(source, target).unwrap();
                    let expected = padded.try_pair(source, target).unwrap();
                    assert_close(found.probability, expected.probability, 1e-8, model);
                    assert_close(found.weight, expected.weight, 1e-8, model);
                }
            }
        }
    }
}

#[test]
fn maxent_is_the_product_of_the_two_totals_over_their_sum() {
    let sides = Sides::new(7, 7, 3);
    let ensemble = fit("maxent", sides.two_sided(), 49.0);
    let sum: f64 = sides.sources.iter().sum();
    for (source, held) in sides.sources.iter().enumerate() {
        for (target, issued) in sides.targets.iter().enumerate() {
            let weight = ensemble.try_pair(source, 7 + target).unwrap().weight;
            assert_close(weight, held * issued / sum, 1e-10, "a weight");
        }
    }
}

#[test]
fn a_solved_sample_meets_both_sides_totals_and_the_links() {
    for (sources, targets, links) in [(40, 6, 120.0), (5, 60, 150.0), (25_000, 4, 60_000.0)] {
        let sides = Sides::new(sources, targets, 5);
        let totals = [sides.sources.clone(), sides.targets.clone()].concat();
        let sample = fit("tempered-gravity", sides.two_sided(), links)
            .sample(1, 0)
            .unwrap();
        assert_close(sample.len() as f64, links, 0.01, "the links");
        let mut sums = vec![0.0; totals.len()];
        for link in sample {
            assert!(link.source < sources && link.target >= sources);
            sums[link.source] += link.weight;
            sums[link.target] += link.weight;
        }
        for (sum, total) in sums.iter().zip(&totals) {
            assert_close(*sum, *total, 1e-9, "a total");
        }
    }
}
