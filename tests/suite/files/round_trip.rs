//! Seeded property tests: no file makes the reader panic, and what we write reads back the same.

use std::collections::BTreeSet;

use proptest::prelude::*;
use proptest::sample::Index;

use super::{gzip, parquet, reconstruct, workbook, zip};
use crate::support::{BANKS, EDGES, Sandbox, assert_close, seeded};

const PIECES: [&str; 30] = [
    ",", ",", ";", "\t", " ", "\n", "\n", "\r", "\"", "'", "#", "node", "strength", "source",
    "target", "weight", "degree", "year", "Total", "a", "b", "é", "1", "2.5", "1,000", "-3",
    "1e400", "NA", "\u{feff}", "\\",
];

/// Asserts that both readers end with a result or a message. A link count of 0 stops before the fit.
fn survives(contents: &[u8]) {
    let sandbox = Sandbox::with("input", contents);
    sandbox
        .run("reconstruct input --links 0")
        .ends(2, &["error: "]);
    sandbox
        .run("evaluate input --unit 1e90 --round --out out")
        .ends(2, &["error: "]);
}

/// Any text that is not blank, has no space at its ends and is no total.
fn label() -> impl Strategy<Value = String> {
    let letters =
        prop::sample::select("aZ07 ,;|\t\n\"'=+-@#%/\\.é中<&".chars().collect::<Vec<_>>());
    let text = prop::collection::vec(letters, 1..8)
        .prop_map(|letters| String::from_iter(letters).trim().to_owned());
    text.prop_filter("blank", |text| !text.is_empty())
}

/// Of one kind, as a program numbers its nodes, or any text. No two count as one.
fn labels() -> impl Strategy<Value = Vec<String>> {
    let numbers = prop_oneof![
        (0..2_u32, 5..9_u32).prop_map(|(first, count)| (first..first + count).collect()),
        prop::collection::btree_set(1990..2030_u32, 5..9),
        prop::collection::btree_set(0..200_000_u32, 5..9),
    ];
    let numbers =
        numbers.prop_map(|numbers| numbers.iter().map(u32::to_string).collect::<Vec<_>>());
    let plainest = |label: &String| {
        let letters = label.to_lowercase().replace(char::is_whitespace, "");
        let letters = letters.trim_end_matches(['.', ',', ';']).to_owned();
        letters
            .parse::<f64>()
            .map_or(letters, |number| number.abs().to_string())
    };
    let texts = prop::collection::vec(label(), 5..9).prop_filter("twins", move |labels| {
        labels.iter().map(plainest).collect::<BTreeSet<_>>().len() == labels.len()
    });
    prop_oneof![numbers.prop_shuffle(), texts]
}

fn quoted(label: &str) -> String {
    format!("\"{}\"", label.replace('"', "\"\""))
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn every_table_that_we_write_reads_back_in_every_format(labels in labels()) {
        let row = |(node, label): (usize, &String)| {
            format!("{},{},{}\n", quoted(label), 31 + 7 * node, 31 + 7 * ((node + 2) % labels.len()))
        };
        let text = "node,out,in\n".to_owned() + &labels.iter().enumerate().map(row).collect::<String>();
        let sandbox = Sandbox::with("totals.parquet", parquet(&text, &[]));
        let tidy = |file: &str| sandbox.run(&format!("tidy {file}")).table();

        let given = tidy("totals.parquet");
        let mut first = None;
        for ending in ["csv", "parquet", "xlsx"] {
            let outputs = format!("-o nodes.{ending} --pairs pairs.{ending} --matrix matrix.{ending}");
            sandbox.run(&format!("reconstruct totals.parquet --model maxent {outputs}")).ok();
            let [nodes, pairs, matrix] = ["nodes", "pairs", "matrix"].map(|table| tidy(&format!("{table}.{ending}")));
            prop_assert_eq!(pairs.rows.len(), labels.len() * (labels.len() - 1));
            prop_assert_eq!(&matrix, &pairs);
            prop_assert_eq!(nodes.texts("node"), given.texts("node"));

            sandbox.run(&format!("tidy pairs.{ending} -o clean.{ending}")).ok();
            prop_assert_eq!(&tidy(&format!("clean.{ending}")), &pairs);
            prop_assert_eq!(&pairs, first.get_or_insert(pairs.clone()));
        }
    }
}

proptest! {
    #![proptest_config(seeded(300))]

    #[test]
    fn no_text_makes_the_reader_panic(pieces in prop::collection::vec(prop::sample::select(&PIECES[..]), 0..60)) {
        survives(pieces.concat().as_bytes());
    }

    #[test]
    fn no_damage_makes_the_reader_panic(
        kind in 0..6_usize,
        damage in prop::collection::vec(any::<(Index, u8)>(), 1..6),
    ) {
        let text = EDGES.as_bytes();
        let mut file = match kind {
            0 => BANKS.as_bytes().to_vec(),
            1 => text.to_vec(),
            2 => gzip(text),
            3 => zip(&[("a.csv", text)]),
            4 => parquet(EDGES, &[]),
            _ => workbook(&[("Data", EDGES)]),
        };
        damage.into_iter().for_each(|(place, byte)| *place.get_mut(&mut file) = byte);
        survives(&file);
    }

    #[test]
    fn what_we_write_reads_back_the_same(labels in labels(), power in -30..30) {
        let strength = |node: usize| (node as f64 + 3.1) / 7.0 * 10_f64.powi(power);
        let row = |(node, label): (usize, &String)| format!("{},{}\n", quoted(label), strength(node));
        let text = "node,strength\n".to_owned() + &labels.iter().enumerate().map(row).collect::<String>();
        let sandbox = Sandbox::with("0.parquet", parquet(&text, &[]));
        let first = sandbox.run("reconstruct 0.parquet --links 6").table();
        for (from, to) in [("0.parquet", "1.csv"), ("1.csv", "2.parquet")] {
            sandbox.run(&format!("reconstruct {from} --links 6 -o {to}")).ok();
        }
        let last = sandbox.run("reconstruct 2.parquet --links 6").table();
        prop_assert_eq!(first.texts("node"), last.texts("node"));
        for (node, (written, label)) in last.texts("node").into_iter().zip(&labels).enumerate() {
            prop_assert!(written == label || written.strip_prefix('\'') == Some(label));
            assert_close(last.numbers("strength")[node], strength(node), 1e-11, label);
        }
    }
}

#[test]
fn a_label_that_a_spreadsheet_would_run_stays_text() {
    let file = "node,strength\n=1+1,5\n+A1,4\n-x,3\n@SUM(A1),2\n'quoted,2\n";
    let written = reconstruct(file, "");
    assert_eq!(
        written.table().texts("node"),
        ["'=1+1", "'+A1", "'-x", "'@SUM(A1)", "'quoted"]
    );

    let sandbox = Sandbox::with("nodes.csv", &written.stdout);
    sandbox
        .run("reconstruct nodes.csv --links 6 -o nodes.parquet")
        .ok();
    let file = std::fs::File::open(sandbox.path("nodes.parquet")).unwrap();
    let batch = parquet::arrow::arrow_reader::ParquetRecordBatchReader::try_new(file, 9)
        .unwrap()
        .next()
        .unwrap()
        .unwrap();
    let labels = arrow_array::cast::as_string_array(batch.column(0));
    assert_eq!(
        labels.iter().flatten().collect::<Vec<_>>(),
        ["=1+1", "+A1", "-x", "@SUM(A1)", "'quoted"]
    );
}
