use crate::support::{BANKS, Sandbox};

#[test]
fn a_batch_split_with_first_gives_the_same_rows() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    for model in ["fitness-ecm", "gravity", "min-density"] {
        let draw = |flags: &str| {
            sandbox
                .run(&format!("sample s.csv --links 6 --model {model} {flags}"))
                .table()
        };
        let whole = draw("--seed 7 --count 10");
        assert_eq!(whole.header, ["sample", "source", "target", "weight"]);
        assert_eq!(
            [
                draw("--seed 7 --count 4").rows,
                draw("--seed 7 --count 6 --first 4").rows
            ]
            .concat(),
            whole.rows
        );
        assert_ne!(draw("--seed 8 --count 10"), whole);
    }
}

#[test]
fn samples_have_the_inputs_labels_and_unit() {
    let table = Sandbox::with("s.csv", BANKS)
        .run("sample s.csv --links 6 --unit 25 --count 50 --seed 1")
        .table();
    let mut numbers = table.numbers("sample");
    numbers.dedup();
    assert_eq!(numbers, (0..50).map(f64::from).collect::<Vec<_>>());
    assert!(
        table
            .texts("source")
            .iter()
            .chain(&table.texts("target"))
            .all(|label| BANKS.contains(label))
    );
    assert!(
        table
            .numbers("weight")
            .iter()
            .all(|weight| *weight > 0.0 && weight % 25.0 == 0.0)
    );
}

#[test]
fn a_model_without_randomness_is_refused() {
    let ran = Sandbox::with("s.csv", BANKS)
        .run("sample s.csv --links 6 --model maxent --count 1 --seed 1");
    assert_eq!(ran.ends(2, &["`maxent` is one fixed network"]).stdout, "");
}

/// A seed's networks are part of the interface. The last digits of a weight may differ between platforms.
#[test]
fn a_continuous_sample_is_pinned() {
    let table = Sandbox::with("s.csv", BANKS)
        .run("sample s.csv --links 6 --model fitness-ecm --count 1 --seed 7")
        .table();
    let links = table
        .rows
        .iter()
        .zip(table.numbers("weight"))
        .map(|(row, weight)| format!("{} {} {weight:.6}", row[1], row[2]));
    assert_eq!(
        links.collect::<Vec<_>>(),
        [
            "Alpha Beta 251.856794",
            "Beta Gamma 198.181481",
            "Beta Epsilon 6.675667",
            "Alpha Gamma 112.324418",
            "Gamma Delta 122.946101",
            "Gamma Epsilon 42.550563"
        ]
    );
}
