//! Adding a year, and the mistakes that come with it.

use super::{PIPELINE, project_of, snapshot};
use crate::support::{Sandbox, edge_list};

/// A made-up network with a column of this year, whose weights are scaled.
fn dated(year: i32, seed: u64, scale: f64) -> String {
    let mut text = String::new();
    for line in edge_list(12, seed).lines().skip(1) {
        let (ends, weight) = line.rsplit_once(',').unwrap();
        text += &format!("{year},{ends},{}\n", weight.parse::<f64>().unwrap() * scale);
    }
    text
}

fn with_header(rows: &str) -> String {
    format!("year,source,target,weight\n{rows}")
}

fn with_folder_of_new_years(keys: &str) -> Sandbox {
    let sandbox = project_of(keys);
    sandbox.replace(
        PIPELINE,
        "datasets:",
        "new_years: ../data/{dataset}\ndatasets:",
    );
    sandbox
}

#[test]
fn a_year_in_two_files_is_refused_unless_they_are_parts_of_a_sum() {
    let sandbox = project_of("source: '../trade-*.csv'");
    sandbox.write(
        "trade-a.csv",
        with_header(&(dated(2020, 1, 1.0) + &dated(2021, 2, 1.0))),
    );
    sandbox.write(
        "trade-b.csv",
        with_header(&(dated(2021, 2, 1.01) + &dated(2022, 3, 1.0))),
    );
    sandbox
        .run("run")
        .ends(1, &["trade-a.csv", "trade-b.csv", "2021", "`repeats: sum`"]);
    sandbox.replace(PIPELINE, "source:", "repeats: sum, source:");
    sandbox.run("run").is_calm(&["3 years fitted"]);
}

#[test]
fn files_that_split_a_year_by_pairs_are_joined_and_by_dates_on_request() {
    let sandbox = project_of("source: '../trade-*.csv'");
    let rows = dated(2021, 2, 1.0);
    let (first, second) = rows.split_at(rows.find("2021,n4,").unwrap());
    sandbox.write("trade-a.csv", with_header(first));
    sandbox.write("trade-b.csv", with_header(second));
    sandbox.run("run").is_calm(&[]);
    assert_eq!(snapshot(&sandbox, "d", 2021).len(), rows.lines().count());

    for (name, date, scale) in [("a", "2021-01-15,", 1.0), ("b", "2021-07-15,", 1.1)] {
        let rows = dated(2021, 2, scale).replace("2021,", date);
        sandbox.write(
            &format!("trade-{name}.csv"),
            format!("date,source,target,weight\n{rows}"),
        );
    }
    sandbox.run("run").ends(1, &["`repeats: sum`"]);
    sandbox.replace(PIPELINE, "source:", "repeats: sum, source:");
    sandbox.run("run").is_calm(&["1 year fitted"]);
}

#[test]
fn a_copied_year_and_a_jump_in_unit_are_refused() {
    let sandbox = project_of("source: '../trade-{year}.csv'");
    let write = |year, seed, scale| {
        sandbox.write(
            &format!("trade-{year}.csv"),
            with_header(&dated(year, seed, scale)),
        )
    };
    write(2020, 1, 1.0);
    write(2021, 2, 1.0);
    write(2022, 2, 3.0);
    sandbox.run("run").is_calm(&[]);
    write(2022, 2, 1.0);
    sandbox
        .run("run --only d:2022")
        .ends(1, &["2022 is an exact copy of 2021"]);
    write(2022, 2, 1000.0);
    sandbox
        .run("run")
        .ends(1, &["weights of 2022", "1000 times larger"]);
    write(2022, 2, 0.001);
    sandbox
        .run("run")
        .ends(1, &["weights of 2022", "1000 times smaller"]);
}

#[test]
fn a_year_that_joins_a_file_leaves_the_others_verified_and_a_changed_one_does_not() {
    let sandbox = project_of("source: ../trade.csv");
    let earlier = dated(2020, 1, 1.0) + &dated(2021, 2, 1.0);
    sandbox.write("trade.csv", with_header(&earlier));
    sandbox.run("run").ok();
    sandbox.write("trade.csv", with_header(&(earlier + &dated(2022, 3, 1.0))));
    sandbox
        .run("run --only d:2022")
        .is_calm(&["error per node (2022)"]);
    sandbox.run("verify --strict").ok();
    sandbox.replace("trade.csv", "2020,n0,n1,", "2020,n0,n1,1");
    sandbox
        .run("verify")
        .ends(1, &["2020: the input ../trade.csv has changed"]);
}

#[test]
fn any_file_in_the_folder_is_a_new_year_whose_scores_are_printed() {
    let sandbox = with_folder_of_new_years("source: ../data/d/all.csv");
    sandbox.write("data/d/README.md", "About the data");
    sandbox.write("data/d/all.csv", with_header(&dated(2020, 1, 1.0)));
    sandbox.run("run").is_calm(&["1 year fitted"]);
    sandbox.write(
        "data/d/latest.csv",
        with_header(&(dated(2020, 7, 1.0) + &dated(2021, 2, 1.0))),
    );
    sandbox.write("data/d/trade_2022_v3.csv", edge_list(12, 3));
    let before = snapshot(&sandbox, "d", 2020);
    sandbox
        .run("run")
        .ends(0, &["2 years fitted, 1 up to date", "(2021–2022):"])
        .warns(&["also hold 2020"]);
    assert_eq!(snapshot(&sandbox, "d", 2020), before);
    sandbox.run("verify --strict").ok();
}

#[test]
fn a_dataset_of_one_year_takes_another_by_the_name_of_its_file() {
    let sandbox = with_folder_of_new_years("source: ../all.csv, year: 2020, where: { year: 2020 }");
    sandbox.write("all.csv", with_header(&dated(2020, 1, 1.0)));
    sandbox.write(
        "data/d/new.csv",
        with_header(&(dated(2020, 1, 1.0) + &dated(2021, 2, 1.0))),
    );
    sandbox
        .run("run")
        .ends(1, &["new.csv", "gives no single year"]);
    std::fs::rename(
        sandbox.path("data/d/new.csv"),
        sandbox.path("data/d/2021.csv"),
    )
    .unwrap();
    sandbox.run("run").is_calm(&["2 years fitted"]);
    assert_eq!(
        snapshot(&sandbox, "d", 2021).len(),
        dated(2021, 2, 1.0).lines().count()
    );
    sandbox.write("data/d/2020.csv", edge_list(12, 3));
    sandbox.run("run").ends(1, &["are both of 2020"]);
}

#[test]
fn a_node_can_be_left_out_of_the_early_years() {
    let sandbox = project_of("source: ../trade.csv, exclude_before: { n0: 2021 }");
    sandbox.write(
        "trade.csv",
        with_header(&(dated(2020, 1, 1.0) + &dated(2021, 2, 1.0))),
    );
    sandbox
        .run("run")
        .is_calm(&["`n0` is left out before 2021"]);
    let has_it = |year| {
        snapshot(&sandbox, "d", year)
            .iter()
            .any(|row| row.starts_with("n0>"))
    };
    assert_eq!([has_it(2020), has_it(2021)], [false, true]);
}
