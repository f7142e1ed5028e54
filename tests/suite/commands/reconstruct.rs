use std::io::{Read, Write};
use std::process::Stdio;

use crate::support::{BANKS, PROPERTIES, Ran, Sandbox, assert_close, log_normal, strengths_file};

const COLUMNS: &str =
    "node,model,strength,degree,knn,clustering,snn,weighted_clustering,x,alpha,beta";

#[test]
fn the_table_keeps_the_inputs_order_and_labels() {
    let ran = Sandbox::with("s.csv", BANKS).run("reconstruct s.csv --links 6");
    assert_eq!(
        (
            ran.table().header.join(",").as_str(),
            ran.stderr.lines().count()
        ),
        (COLUMNS, 2)
    );
    assert_eq!(
        ran.table().texts("node"),
        ["Alpha", "Beta", "Gamma", "Delta", "Epsilon"]
    );
    assert_close(ran.table().numbers("strength")[2], 450.25, 1e-10, "Gamma");
}

#[test]
fn a_table_of_several_batches_keeps_each_strength_with_its_label() {
    let mut strengths = log_normal(140_000, 1.0, 4);
    strengths[135_000] = 0.0;
    let table = Sandbox::with("s.csv", strengths_file(&strengths))
        .run("reconstruct s.csv --links 1e6")
        .table();
    assert!(
        table
            .texts("node")
            .into_iter()
            .eq((0..strengths.len()).map(|node| format!("n{node}")))
    );
    for (node, written) in table.numbers("strength").into_iter().enumerate() {
        assert_close(written, strengths[node], 1e-9, node);
    }
}

#[test]
fn a_density_and_standard_input_give_the_same_table() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    let mut child = sandbox
        .command("reconstruct - --density 0.6")
        .stdin(Stdio::piped())
        .spawn()
        .unwrap();
    child
        .stdin
        .take()
        .unwrap()
        .write_all(BANKS.as_bytes())
        .unwrap();
    let piped = Ran::from(child.wait_with_output().unwrap());
    assert_eq!(
        piped.table(),
        sandbox.run("reconstruct s.csv --links 6").table()
    );
}

#[test]
fn euros_and_billions_of_euros_give_the_same_network() {
    let billions = log_normal(50, 2.0, 1);
    let [small, large] = [1.0, 1e9].map(|scale| {
        let strengths: Vec<f64> = billions.iter().map(|strength| strength * scale).collect();
        let sandbox = Sandbox::with("s.csv", strengths_file(&strengths));
        sandbox
            .run("reconstruct s.csv --links 300 --pairs pairs.csv")
            .ok();
        sandbox.table("pairs.csv")
    });
    for (column, scale) in [("probability", 1.0), ("weight", 1e9)] {
        for (small, large) in small.numbers(column).into_iter().zip(large.numbers(column)) {
            assert_close(large, small * scale, 1e-9, column);
        }
    }
}

#[test]
fn pairs_sum_to_the_margins_and_thinning_keeps_just_the_likely_ones() {
    let strengths = log_normal(600, 2.0, 2);
    let sandbox = Sandbox::with("s.csv", strengths_file(&strengths));
    sandbox
        .run("reconstruct s.csv --links 6000 --pairs all.csv")
        .ok();
    sandbox
        .run("reconstruct s.csv --links 6000 --pairs likely.csv --min-probability 0.2")
        .ok();
    let (all, likely) = (sandbox.table("all.csv"), sandbox.table("likely.csv"));
    assert_eq!(
        (all.header.join(",").as_str(), all.rows.len()),
        ("source,target,probability,weight", 600 * 599 / 2)
    );
    assert_close(
        all.numbers("probability").iter().sum(),
        6000.0,
        1e-9,
        "links",
    );
    assert_close(
        all.having("source", "n0").numbers("weight").iter().sum(),
        strengths[0],
        1e-9,
        "strength",
    );
    let kept = all
        .rows
        .iter()
        .zip(all.numbers("probability"))
        .filter(|(_, probability)| *probability >= 0.2);
    assert!(likely.rows.len() > 1000 && kept.map(|(row, _)| row).eq(&likely.rows));
}

#[test]
fn intervals_add_two_columns_a_property_and_change_no_other() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    let [plain, bounded, reseeded] =
        ["", "--intervals 0.95", "--intervals 0.95 --seed 1"].map(|flags| {
            sandbox
                .run(&format!(
                    "reconstruct s.csv --links 6 --model fitness-ecm {flags}"
                ))
                .table()
        });
    assert_eq!(
        bounded.header[11..],
        PROPERTIES
            .map(|name| [format!("{name}_low"), format!("{name}_high")])
            .concat()
    );
    bounded.assert_holds(&plain, 0.0);
    assert!(
        bounded.numbers("strength_low")[0] < 1200.5 && bounded.numbers("strength_high")[0] > 1200.5
    );
    assert_ne!(bounded, reseeded);
    sandbox
        .run("reconstruct s.csv --links 6 --intervals 95")
        .ends(2, &["between 0 and 1"]);
    sandbox
        .run("reconstruct s.csv --links 6 --intervals 0.99 --samples 50")
        .ends(2, &["at least 199 samples"]);
}

#[test]
fn a_closed_pipe_ends_the_command_quietly() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(20_000, 1.0, 3)));
    let mut child = sandbox
        .command("reconstruct s.csv --links 100000")
        .spawn()
        .unwrap();
    child
        .stdout
        .take()
        .unwrap()
        .read_exact(&mut [0; 100])
        .unwrap();
    assert!(
        Ran::from(child.wait_with_output().unwrap())
            .ok()
            .stderr
            .lines()
            .all(|line| line.starts_with("note"))
    );
}

#[test]
fn a_failed_command_leaves_no_file_and_harms_none() {
    let sandbox = Sandbox::with("s.csv", BANKS);
    sandbox.write("nodes.csv", "precious");
    let before = sandbox.files("");
    sandbox
        .run("reconstruct s.csv --links 99 -o nodes.csv --pairs pairs.csv")
        .ends(2, &["at most 10"]);
    sandbox
        .run("reconstruct s.csv --links 6 -o absent/nodes.csv --pairs nodes.csv")
        .ends(2, &["cannot write"]);
    sandbox
        .run("reconstruct s.csv --links 6 -o s.csv")
        .ends(2, &["would replace"]);
    sandbox
        .run("reconstruct s.csv --links 6 -o nodes.csv --pairs ./nodes.csv")
        .ends(2, &["would replace"]);
    sandbox
        .run("reconstruct s.csv --links 6 -o nodes.ods")
        .ends(2, &[".csv, .parquet or .xlsx"]);
    #[cfg(unix)]
    for output in ["nodes.csv", "nodes.parquet"] {
        sandbox
            .run_with_room_for(1, &format!("reconstruct s.csv --links 6 -o {output}"))
            .ends(1, &["cannot write"]);
    }
    assert!(sandbox.files("") == before);
}

#[test]
fn a_result_past_a_limit_is_refused_before_the_fit() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(50_000, 1.0, 1)));
    for (command, words) in [
        (
            "reconstruct s.csv --pairs p.csv --intervals 0.9",
            "--min-probability",
        ),
        ("reconstruct s.csv --matrix m.csv", "50000 by 50000"),
        ("sample s.csv --count 10000", "--count"),
        ("sample s.csv --count 3 -o s.xlsx", "a sheet holds"),
    ] {
        let ran = sandbox.run(&format!("{command} --links 500000 --verbose"));
        assert!(
            !ran.refuses(&[words]).stderr.contains("fitted in"),
            "{command}"
        );
    }
}

#[cfg(unix)]
#[test]
fn a_workbook_without_room_for_its_rows_is_an_error_and_no_crash() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(3000, 1.0, 1)));
    let ran = sandbox.run_with_room_for(100, "reconstruct s.csv --links 9000 -o nodes.xlsx");
    assert!(
        !ran.ends(1, &["cannot write nodes.xlsx"])
            .stderr
            .contains("panicked")
    );
    assert_eq!(sandbox.files("").len(), 1);
}
