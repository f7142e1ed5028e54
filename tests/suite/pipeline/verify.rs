use super::{PIPELINE, finished_project};
use crate::support::Sandbox;

/// Multiplies one number of a table, and returns it as it was and as it is.
fn scale(sandbox: &Sandbox, path: &str, (row, column): (usize, &str), factor: f64) -> [String; 2] {
    let mut table = sandbox.table(path);
    let index = table.header.iter().position(|name| name == column).unwrap();
    let new = (table.numbers(column)[row] * factor).to_string();
    let old = std::mem::replace(&mut table.rows[row][index], new.clone());
    sandbox.write(
        path,
        [&table.header]
            .into_iter()
            .chain(&table.rows)
            .map(|row| row.join(",") + "\n")
            .collect::<String>(),
    );
    [old, new]
}

#[test]
fn untouched_results_are_reproduced_and_nothing_is_written() {
    let sandbox = finished_project();
    // As in a clone, which has only what is committed.
    [".reweave", "datasets", "results/trade/nodes-2002.csv"]
        .into_iter()
        .for_each(|path| sandbox.remove(path));
    let before = sandbox.files("");
    sandbox
        .run("verify --strict")
        .ends(0, &["trade: reproduced (3 years", "loans: reproduced"]);
    assert!(sandbox.files("") == before && !sandbox.has(".reweave"));
}

#[test]
fn any_number_changed_by_a_thousandth_is_found_and_shown() {
    let sandbox = finished_project();
    let [old, new] = scale(&sandbox, "results/trade/nodes-2001.csv", (27, "knn"), 1.001);
    let place = "results/trade/nodes-2001.csv, node n10, model fitness-ecm, column knn";
    sandbox.run("verify").ends(
        1,
        &["trade: differs", place, &old, &new, "loans: reproduced"],
    );
    sandbox.run("verify --only loans --only trade:2002").ok();
    sandbox.remove("results/trade/nodes-2001.csv");
    sandbox.run("run").ok();

    for path in [
        "trade/nodes-2001",
        "scores",
        "fits",
        "link-scores",
        "fitness",
    ]
    .map(|name| format!("results/{name}.csv"))
    {
        let (original, table) = (sandbox.read(&path), sandbox.table(&path));
        let row = if path.contains("nodes") { 27 } else { 0 };
        let numeric = table.header.iter().zip(&table.rows[row]).skip(2);
        let numeric =
            numeric.filter(|(name, cell)| cell.parse::<f64>().is_ok() && *name != "residual");
        for (column, _) in numeric {
            scale(&sandbox, &path, (row, column), 1.001);
            sandbox.run("verify").ends(1, &["differs", &path]);
            sandbox.write(&path, &original);
        }
    }
}

#[test]
fn last_digits_may_differ_as_between_processors() {
    let sandbox = finished_project();
    scale(
        &sandbox,
        "results/trade/nodes-2001.csv",
        (27, "knn"),
        1.0 + 1e-9,
    );
    scale(
        &sandbox,
        "results/scores.csv",
        (3, "median_relative_error"),
        1.0 + 1e-9,
    );
    sandbox.run("verify --strict").ok();
}

#[test]
fn whatever_is_missing_added_or_changed_is_found() {
    let without_last_row = |sandbox: &Sandbox, path: &str| {
        sandbox.write(
            path,
            sandbox
                .read(path)
                .trim_end()
                .rsplit_once('\n')
                .unwrap()
                .0
                .to_owned()
                + "\n",
        );
    };
    type Tampering<'a> = &'a dyn Fn(&Sandbox);
    let cases: [(Tampering, &str); 11] = [
        (
            &|tree| without_last_row(tree, "results/scores.csv"),
            "the row is missing",
        ),
        (
            &|tree| without_last_row(tree, "results/trade/nodes-2001.csv"),
            "the row is missing",
        ),
        (
            &|tree| tree.remove("results/trade/nodes-2001.csv"),
            "nodes-2001.csv is missing",
        ),
        (&|tree| tree.remove("results/fits.csv"), "results/fits.csv"),
        (
            &|tree| tree.remove("results/manifest.json"),
            "manifest.json is missing",
        ),
        (
            &|tree| tree.remove("figures/trade/figure-1-2001.png"),
            "figure-1-2001.png is missing",
        ),
        (
            &|tree| tree.replace("results/scores.csv", "loans,2010,wcm", "loans,2010,ecm"),
            "should not be there",
        ),
        (
            &|tree| tree.replace("data/loans.csv", "source", "Source"),
            "the input ../data/loans.csv has changed",
        ),
        (
            &|tree| tree.remove("data/trade-2003.csv"),
            "2003 has results, but is not in the source files",
        ),
        (
            &|tree| tree.write("data/trade-2004.csv", tree.read("data/loans.csv")),
            "no entry for trade:2004",
        ),
        (
            &|tree| tree.replace(PIPELINE, "unit: 1", "unit: 2"),
            "trade: differs",
        ),
    ];
    let original = finished_project().files("");
    for (tamper, words) in cases {
        let sandbox = Sandbox::new();
        original
            .iter()
            .for_each(|(path, contents)| sandbox.write(path, contents));
        tamper(&sandbox);
        sandbox.run("verify").ends(1, &["differs", words]);
    }
}

#[test]
fn a_tree_without_results_is_bad_usage() {
    super::project()
        .run("verify")
        .ends(2, &["run the pipeline first"]);
}

#[test]
fn directed_results_have_tables_of_their_own_and_are_checked() {
    let sandbox = super::project();
    sandbox.replace(PIPELINE, "unit: 1", "unit: 1, keep_direction: true");
    sandbox.run("run").ok();
    assert!(sandbox.has("figures/trade/directed-figure-2-2001.svg"));
    sandbox.run("verify --strict").ok();
    for (path, cell) in [
        ("results/trade/directed-nodes-2001.csv", (30, "in_knn")),
        ("results/directed-scores.csv", (0, "median_relative_error")),
    ] {
        scale(&sandbox, path, cell, 1.001);
        sandbox.run("verify").ends(1, &["trade: differs", path]);
    }
}
