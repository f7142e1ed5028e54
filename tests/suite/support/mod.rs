//! What the tests share: a scratch folder to run the command in, a CSV reader of their own, and made-up inputs.

mod made_up;
mod rows;
mod sandbox;
mod synthetic;
mod table;

pub use made_up::MadeUp;
pub use rows::{assert_same, means};
pub use sandbox::{Ran, Sandbox, files_under, repository};
pub use synthetic::{BANKS, EDGES, edge_list, log_normal, pareto, strengths_file};
pub use table::Table;

#[track_caller]
pub fn assert_close(actual: f64, expected: f64, tolerance: f64, what: impl std::fmt::Display) {
    let close = actual == expected || (actual - expected).abs() <= tolerance * expected.abs();
    assert!(
        close,
        "{what}: {actual} is not within {tolerance:e} of {expected}"
    );
}

pub fn fit(
    model: &str,
    strengths: &[f64],
    links: f64,
    unit: Option<f64>,
) -> Result<reweave::Ensemble, reweave::Error> {
    let mut options = reweave::Options::default();
    options.unit = unit;
    model
        .parse::<reweave::Model>()?
        .fit(&reweave::Margins::new(strengths.to_vec(), links)?, &options)
}

/// In the order of the table's columns, with NaN for an empty one.
pub fn values(node: &reweave::Properties) -> [f64; 6] {
    let or_nan = |value: Option<f64>| value.unwrap_or(f64::NAN);
    let [knn, clustering, snn, weighted] = [
        node.knn,
        node.clustering,
        node.snn,
        node.weighted_clustering,
    ]
    .map(or_nan);
    [node.strength, node.degree, knn, clustering, snn, weighted]
}

pub const PROPERTIES: [&str; 6] = [
    "strength",
    "degree",
    "knn",
    "clustering",
    "snn",
    "weighted_clustering",
];
pub const PAPER_MODELS: [&str; 3] = ["fitness-ecm", "wcm", "homogeneous-a"];

/// The same cases on every run, so that a failure can be repeated.
pub fn seeded(cases: u32) -> proptest::test_runner::Config {
    let rng_seed = proptest::test_runner::RngSeed::Fixed(2015);
    proptest::test_runner::Config {
        cases,
        rng_seed,
        failure_persistence: None,
        ..Default::default()
    }
}

/// Against the file of this name in `tests/pins`.
pub fn assert_pinned(name: &str, text: &str) {
    let mut settings = insta::Settings::new();
    settings.set_prepend_module_to_snapshot(false);
    settings.set_omit_expression(true);
    settings.set_snapshot_path("../../pins");
    settings.bind(|| insta::assert_snapshot!(name, text));
}
