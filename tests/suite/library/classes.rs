//! Strength classes against the exact solver and against direct sums, and bytes against the number of threads.

use reweave::{Margins, Model, Options};

use crate::support::{
    PAPER_MODELS, PROPERTIES, Sandbox, assert_close, edge_list, fit, log_normal, pareto,
    strengths_file, values,
};

#[test]
fn classes_give_the_exact_properties() {
    for strengths in [log_normal(1500, 2.0, 1), pareto(1500, 2)] {
        let margins = Margins::new(strengths, 15_000.0).unwrap();
        for model in PAPER_MODELS.into_iter().chain(["maxent", "gravity"]) {
            for unit in [None, Some(0.1)] {
                let [classes, exact] = [false, true].map(|exact| {
                    let mut options = Options::default();
                    (options.unit, options.exact) = (unit, exact);
                    model
                        .parse::<Model>()
                        .unwrap()
                        .fit(&margins, &options)
                        .unwrap()
                        .try_properties()
                        .unwrap()
                });
                assert_ne!(classes, exact, "{model} was not fitted on classes");
                for (one, other) in classes.iter().zip(&exact) {
                    for ((one, other), name) in
                        values(one).into_iter().zip(values(other)).zip(PROPERTIES)
                    {
                        assert_close(one, other, 1e-8, format!("{model}, unit {unit:?}, {name}"));
                    }
                }
            }
        }
    }
}

#[test]
fn hard_distributions_of_strength_meet_their_constraints_by_direct_summation() {
    const NODES: usize = 50_000;
    let two_humps = log_normal(NODES, 0.3, 3)
        .into_iter()
        .zip([1.0, 1e4].into_iter().cycle());
    let mut with_hub = log_normal(NODES, 1.0, 4);
    with_hub[17] = 0.6 * with_hub.iter().sum::<f64>();
    // The WCM of this one has a kink in ln s, which only much finer panels resolve.
    let mut with_kink = log_normal(NODES, 1.0, 4);
    with_kink[17] = 0.1 * with_kink.iter().sum::<f64>();
    let whole_numbers = pareto(NODES, 5).into_iter().map(f64::round).collect();
    for (shape, strengths, degree) in [
        ("dense", log_normal(NODES, 2.0, 2), 30_000.0),
        (
            "bimodal",
            two_humps
                .map(|(strength, factor)| strength * factor)
                .collect(),
            20.0,
        ),
        ("one hub", with_hub, 20.0),
        ("a kink", with_kink, 20.0),
        ("ties", whole_numbers, 20.0),
    ] {
        let largest = (0..NODES)
            .max_by(|&i, &j| strengths[i].total_cmp(&strengths[j]))
            .unwrap();
        for model in PAPER_MODELS.into_iter().chain(["maxent", "gravity"]) {
            let ensemble = fit(model, &strengths, degree * NODES as f64 / 2.0, None).unwrap();
            let (reported, what) = (
                ensemble.try_properties().unwrap(),
                format!("{model}, {shape}"),
            );
            assert!(ensemble.residual() <= 1e-9, "{what}");
            for node in [largest, 0, 1, 12_345, NODES - 1] {
                let pairs = (0..NODES).map(|other| ensemble.try_pair(node, other).unwrap());
                let (degree, strength) = pairs.fold((0.0, 0.0), |(k, s), pair| {
                    (k + pair.probability, s + pair.weight)
                });
                assert_close(strength, strengths[node], 1e-9, &what);
                assert_close(reported[node].degree, degree, 1e-9, &what);
            }
        }
    }
}

#[test]
fn the_bytes_do_not_depend_on_the_number_of_threads() {
    let sandbox = Sandbox::with("large.csv", strengths_file(&log_normal(30_000, 2.0, 6)));
    sandbox.write("small.csv", strengths_file(&pareto(1200, 7)));
    sandbox.write("edges.csv", edge_list(700, 8));
    let outputs = |threads: usize| {
        sandbox.write(&format!("{threads}/.keep"), "");
        for command in [
            "reconstruct large.csv --links 300000 -o OUT/classes.parquet",
            "reconstruct small.csv --links 12000 --exact --unit 1 -o OUT/exact.csv",
            "reconstruct small.csv --links 6000 --model fitness-ecm --intervals 0.9 --samples 19 --average sampled -o OUT/intervals.csv",
            "sample large.csv --links 100000 --model fitness-ecm --count 3 --seed 1 -o OUT/samples.parquet",
            "evaluate edges.csv --model fitness-ecm,ecm --out OUT",
        ] {
            sandbox
                .run(&format!(
                    "{} --threads {threads}",
                    command.replace("OUT", &threads.to_string())
                ))
                .ok();
        }
        sandbox.files(&threads.to_string())
    };
    let alone = outputs(1);
    assert!(alone == outputs(2) && alone == outputs(5));
}
