//! Each stated limit refuses by name, and nothing leads out of its folder.

use super::{gzip, reconstruct, zip};
use crate::support::{BANKS, EDGES, Sandbox, log_normal, strengths_file};

#[test]
fn a_file_past_the_size_limit_is_refused_unread() {
    let sandbox = Sandbox::new();
    // A file with no blocks on disk.
    std::fs::File::create(sandbox.path("huge.csv"))
        .unwrap()
        .set_len(17 << 30)
        .unwrap();
    sandbox
        .run("reconstruct huge.csv --links 6")
        .ends(2, &["limit of 16 GiB"]);
}

#[test]
fn archives_are_held_to_their_unpacked_size_and_depth() {
    reconstruct(gzip(&vec![b'0'; 1 << 20]).repeat(200), "")
        .ends(2, &["limit of 128 MiB on its unpacked size"]);
    let nested = (0..4).fold(BANKS.as_bytes().to_vec(), |inner, _| gzip(&inner));
    reconstruct(nested, "").ends(2, &["limit of 3 archives"]);
    reconstruct(vec![b'x'; 40 << 20], "").ends(2, &["limit of 16 MiB on a row"]);
}

#[test]
fn too_many_rows_of_output_are_refused_before_any_is_written() {
    let sandbox = Sandbox::with("s.csv", strengths_file(&log_normal(110_000, 1.0, 1)));
    for (arguments, words) in [
        (
            "reconstruct s.csv --links 500000 --pairs out.csv",
            ["limit of 1000000000 rows", "--min-probability"],
        ),
        (
            "sample s.csv --links 500000 --count 9000 --seed 1 -o out.csv",
            ["limit of 1000000000 rows", "--first"],
        ),
        (
            "reconstruct s.csv --links 500000 --exact -o out.csv",
            ["limit of 100000", "strength classes"],
        ),
    ] {
        sandbox.run(arguments).ends(2, &words);
    }
    assert_eq!(sandbox.files("").len(), 1);
}

#[test]
fn a_pipeline_file_is_held_to_its_size_nesting_and_aliases() {
    for (text, words) in [
        ("# padding\n".repeat(110_000), "limit of 1 MiB"),
        (
            format!("models: {}", "[".repeat(100_000)),
            "limit of 32 levels",
        ),
        (
            format!("a: &a [x]\nb: [{}]", "*a, ".repeat(300)),
            "limit of 200 aliases",
        ),
    ] {
        Sandbox::with("p.yaml", text)
            .run("run p.yaml")
            .ends(2, &["p.yaml", words]);
    }
}

#[test]
fn names_cannot_lead_out_of_their_folder() {
    let sandbox = Sandbox::with("inner/a.zip", zip(&[("../escaped.csv", EDGES.as_bytes())]));
    let pipeline = |name: &str| {
        format!(
            "version: 1\nmodels: [maxent]\ndatasets: {{ '{name}': {{ source: a.zip, year: 2000 }} }}"
        )
    };
    for name in ["../up", "..", "a/b", "/root", "a\\b"] {
        sandbox.write("inner/p.yaml", pipeline(name));
        sandbox
            .run("run inner/p.yaml")
            .ends(2, &["a dataset's name is also a folder's"]);
    }
    sandbox.write("inner/p.yaml", pipeline("fine"));
    sandbox.run("run inner/p.yaml").ok();
    assert!(
        sandbox
            .files("")
            .keys()
            .all(|path| path.starts_with("inner/") && !path.contains("escaped"))
    );
}
