//! What must hold for any margins, on seeded random ones.

use proptest::prelude::*;

use crate::support::{assert_close, fit, seeded, values};

const MODELS: [&str; 5] = ["fitness-ecm", "wcm", "homogeneous-a", "maxent", "gravity"];

/// Strengths over five powers of ten, none of which dominates, and a number of links.
fn margins() -> impl Strategy<Value = (Vec<f64>, f64)> {
    let strengths = prop::collection::vec((2.0..7.0).prop_map(|power| 10_f64.powf(power)), 5..60);
    let balanced = strengths.prop_filter("a node dominates", |all| {
        all.iter()
            .all(|strength| *strength < 0.45 * all.iter().sum::<f64>())
    });
    (balanced, 0.02..0.98).prop_map(|(strengths, density)| {
        let links = density * (strengths.len() * (strengths.len() - 1) / 2) as f64;
        (strengths, links)
    })
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn constraints_are_met((strengths, links) in margins(), discrete: bool) {
        for model in MODELS {
            let ensemble = fit(model, &strengths, links, discrete.then_some(1.0)).unwrap();
            let pairs = |node| (0..).map_while(|other| ensemble.try_pair(node, other).ok()).collect::<Vec<_>>();
            let mut ends = 0.0;
            for (node, strength) in strengths.iter().enumerate() {
                assert_close(pairs(node).iter().map(|pair| pair.weight).sum(), *strength, 1e-10, model);
                ends += pairs(node).iter().map(|pair| pair.probability).sum::<f64>();
            }
            if !["wcm", "maxent"].contains(&model) {
                assert_close(ends / 2.0, links, 1e-10, model);
            }
        }
    }

    #[test]
    fn the_order_of_the_nodes_changes_nothing((strengths, links) in margins(), discrete: bool, shift in 1..5_usize) {
        let reorder = |node: usize| (2 * strengths.len() - node - shift) % strengths.len();
        let reordered: Vec<f64> = (0..strengths.len()).map(|node| strengths[reorder(node)]).collect();
        for model in MODELS {
            let [before, after] = [&strengths, &reordered]
                .map(|strengths| fit(model, strengths, links, discrete.then_some(1.0)).unwrap().try_properties().unwrap());
            for (node, properties) in after.iter().enumerate() {
                prop_assert_eq!(*properties, before[reorder(node)]);
            }
        }
    }

    #[test]
    fn the_currency_changes_nothing_for_continuous_weights((strengths, links) in margins(), power in -12.0..12.0) {
        let scale = 10_f64.powf(power);
        let scaled: Vec<f64> = strengths.iter().map(|strength| strength * scale).collect();
        for model in MODELS {
            let [before, after] = [&strengths, &scaled].map(|all| fit(model, all, links, None).unwrap().try_properties().unwrap());
            for (before, after) in before.iter().zip(&after) {
                for ((before, after), power) in values(before).into_iter().zip(values(after)).zip([1, 0, 0, 0, 1, 3]) {
                    assert_close(after, before * scale.powi(power), 1e-8, model);
                }
            }
        }
    }
}
