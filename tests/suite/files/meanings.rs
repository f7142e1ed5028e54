//! What a header, a cell's format or a label says of the amounts is part of their value.

use super::case::sandbox;
use crate::support::{Ran, Sandbox, assert_close};

const BANKS: &str = "bank,equity (EUR m),total_assets\nA,60,900\nB,45,700\nC,20,300\nD,15,260\n";
const CLAIMS: &str = "lender,borrower,amount\nA,B,30\nA,C,11\nB,C,17\nB,A,6\nC,D,9\nD,A,13\n";
const HOLDINGS: &str =
    "bank,asset,amount\nA,bonds,200\nA,loans,300\nB,bonds,100\nC,loans,90\nD,loans,110\n";

/// Runs a command in which `given` is this file.
fn run(command: &str, given: impl AsRef<[u8]>) -> (Ran, Sandbox) {
    let sandbox = Sandbox::with("given", given);
    sandbox.write("banks.csv", BANKS);
    sandbox.write("claims.csv", CLAIMS);
    sandbox.write("holdings.csv", HOLDINGS);
    (sandbox.run(&format!("{command} --out out")), sandbox)
}

#[track_caller]
fn scenarios(command: &str, given: impl AsRef<[u8]>, column: &str) -> Vec<f64> {
    let (ran, sandbox) = run(command, given);
    ran.is_calm(&[]);
    sandbox.table("out/scenarios.csv").numbers(column)
}

const SHOCK: &str = "stress banks.csv --network claims.csv --shock given";
const FALLS: &str = "fire-sales banks.csv --holdings holdings.csv --shock given";
const WHAT_IF: &str = "stress banks.csv --network claims.csv --what-if given";
const NETWORK: &str = "stress banks.csv --network given";

#[test]
fn per_cent_in_a_header_a_cell_or_its_format_is_a_share() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    let per_cent = rust_xlsxwriter::Format::new().set_num_format("0.0%");
    sheet.write_row(0, 0, ["bank", "loss"]).unwrap();
    sheet.write_column(1, 0, ["A", "C"]).unwrap();
    sheet
        .write_column_with_format(1, 1, [0.5, 0.2], &per_cent)
        .unwrap();
    let mut files = vec![
        book.save_to_buffer().unwrap(),
        b"bank,loss\nA,50%\nC,20 %\n".to_vec(),
    ];
    for header in [
        "loss (%)",
        "Loss (% of equity)",
        "loss_pct",
        "loss in percent",
    ] {
        files.push(format!("bank,{header}\nA,50\nC,20\n").into_bytes());
    }
    for file in files {
        assert_close(
            scenarios(SHOCK, file, "initial_amount")[0],
            34.0,
            1e-12,
            "the loss",
        );
    }
    for falls in [
        "asset,fall (%)\nbonds,1\nloans,0.5\n",
        "asset,fall\nbonds,1%\nloans,0.005\n",
    ] {
        assert_close(
            scenarios(FALLS, falls, "initial_amount")[0],
            5.5,
            1e-12,
            falls,
        );
    }
}

#[test]
fn an_amount_in_another_unit_or_under_an_unknown_header_is_refused() {
    for (command, file, cause) in [
        (SHOCK, "bank,loss (EUR bn)\nA,0.03\n", "units"),
        (SHOCK, "bank,loss (USD m)\nA,30\n", "units"),
        (
            SHOCK,
            "bank,loss (% of assets)\nA,3\n",
            "no header that we know",
        ),
        (SHOCK, "bank,remaining\nA,3\n", "no header that we know"),
        (SHOCK, "bank,loss,unit\nA,50,%\nB,3,%\n", "per cent"),
        (
            SHOCK,
            "Losses in per cent of equity\nbank,loss\nA,50\nB,3\n",
            "`loss (%)`",
        ),
        (NETWORK, &CLAIMS.replace("amount", "rate"), "rates"),
        (
            "fire-sales banks.csv --holdings given",
            "bank,asset,weight\nA,x,0.4\nA,y,0.6\nB,x,1\n",
            "sum to 1",
        ),
        (WHAT_IF, "bank,new_equity\nA,80\n", "`added_equity`"),
        (WHAT_IF, "bank,equity\nA,80\n", "`added_equity`"),
        (WHAT_IF, "bank,added_equity (%)\nA,10\n", "ratio"),
        (WHAT_IF, "bank,added_equity\nA,10%\n", "share"),
        (
            NETWORK,
            &CLAIMS.replace("amount", "amount (EUR thousand)"),
            "units",
        ),
        (
            "fire-sales banks.csv --holdings given",
            &HOLDINGS.replace("amount", "share (%)"),
            "ratio",
        ),
    ] {
        run(command, file).0.refuses(&[cause]);
    }
    assert_eq!(
        scenarios(SHOCK, "bank,loss (EUR million)\nA,30\n", "initial_amount"),
        [30.0]
    );
    let allowed = format!("{SHOCK} --allow units");
    assert_eq!(
        scenarios(&allowed, "bank,loss (EUR bn)\nA,30\n", "initial_amount"),
        [30.0]
    );
}

#[test]
fn a_debt_runs_against_its_claim() {
    let right = scenarios(NETWORK, CLAIMS, "contagion_amount");
    let debts = "B,A,30\nC,A,11\nC,B,17\nA,B,6\nD,C,9\nA,D,13\n";
    for header in [
        "bank,owes_to,amount",
        "debtor,creditor,amount",
        "bank,borrowed from,amount",
        "bank,funded_by,amount",
        "Schuldner,Gläubiger,Betrag",
    ] {
        let file = format!("{header}\n{debts}");
        assert_eq!(
            scenarios(NETWORK, file, "contagion_amount"),
            right,
            "{header}"
        );
    }
    run(NETWORK, format!("from,to,debt\n{debts}"))
        .0
        .refuses(&["--reverse"]);
    let owed = "A,B,C,D\nA,0,6,0,13\nB,30,0,0,0\nC,11,17,0,0\nD,0,0,9,0\n";
    for start in ["owes,", "Liabilities matrix\n,"] {
        let matrix = format!("{start}{owed}");
        run(NETWORK, &matrix).0.refuses(&["--reverse"]);
        assert_eq!(
            scenarios(&format!("{NETWORK} --reverse"), matrix, "contagion_amount"),
            right
        );
    }
}

#[test]
fn a_missing_or_repeated_claim_is_refused_and_a_blank_of_a_matrix_is_0() {
    let right = scenarios(NETWORK, CLAIMS, "contagion_amount");
    for (row, cure) in [
        ("A,D,#N/A", "--drop-invalid"),
        ("A,D,", "--drop-invalid"),
        (",D,5", "--drop-invalid"),
        ("A,B,30", "--repeats once"),
        ("a, b,30", "--repeats once"),
        ("A,Z,4", "--exclude Z"),
    ] {
        let file = format!("{CLAIMS}{row}\n");
        run(NETWORK, &file).0.refuses(&[cure]);
        assert_eq!(
            scenarios(&format!("{NETWORK} {cure}"), file, "contagion_amount"),
            right,
            "{row}"
        );
    }
    let matrix = ",A,B,C,D\nA,,30,11,\nB,6,,17,\nC,,,,9\nD,13,,,\n";
    assert_eq!(scenarios(NETWORK, matrix, "contagion_amount"), right);
    run(NETWORK, matrix.replace("9", "NA"))
        .0
        .refuses(&["--drop-invalid"]);
}

#[test]
fn one_refusal_has_all_that_was_found() {
    let file = format!("{CLAIMS}A,D,#N/A\nA,B,31\nA,Z,4\n").replace("amount", "amount (EUR bn)");
    run(NETWORK, file).0.refuses(&[
        "--allow units",
        "--drop-invalid",
        "--repeats sum",
        "--exclude Z",
    ]);
}

#[test]
fn a_listed_bank_is_never_a_total() {
    let claims = "lender,borrower,amount\nA,C,10\nA,D,7\nA,B,17\nC,A,12\nC,D,9\nC,B,21\nD,A,5\nD,C,8\nD,B,13\n";
    // When B fails, so do C and D, and A loses its claims on all three.
    assert_eq!(
        scenarios(NETWORK, claims, "contagion_amount")[1],
        (17.0 + 10.0 + 7.0) + 20.0 + 15.0
    );
}

#[test]
fn names_of_assets_and_scenarios_are_matched_as_labels_are() {
    let command = "fire-sales banks.csv --holdings given";
    let twins = HOLDINGS.replace("B,bonds", "B,BONDS ");
    assert_eq!(scenarios(command, &twins, "initial_amount"), [30.0, 50.0]);
    let apart = scenarios(
        &format!("{command} --labels exact"),
        &twins,
        "initial_amount",
    );
    assert_eq!(apart.len(), 3);
    let shock = "scenario,bank,loss\nAdverse,A,30\nadverse,B,10\n";
    assert_eq!(scenarios(SHOCK, shock, "initial_amount"), [40.0]);
    assert_eq!(
        scenarios(SHOCK, format!("{shock}Total,,40\n"), "initial_amount"),
        [40.0]
    );
    for (command, file) in [
        (SHOCK, shock.replace("adverse", "Adverse.")),
        (command, HOLDINGS.replace("B,bonds", "B,bonds.")),
    ] {
        run(command, file)
            .0
            .refuses(&["differ only in punctuation", "--labels exact"]);
    }
}

#[test]
fn an_encoding_holds_for_every_file_of_a_command() {
    let sandbox = Sandbox::new();
    for (name, text) in [("banks.csv", BANKS), ("claims.csv", CLAIMS)] {
        sandbox.write(
            name,
            encoding_rs::WINDOWS_1250
                .encode(&text.replace("A,", "Łódź,"))
                .0,
        );
    }
    let command = "stress banks.csv --network claims.csv --out out";
    sandbox.run(command).refuses(&["--encoding windows-1252"]);
    sandbox
        .run(&format!("{command} --encoding windows-1250"))
        .ok();
    assert_eq!(
        sandbox.table("out/scenarios.csv").texts("scenario")[0],
        "Łódź"
    );
}

/// The periods of a history that lists them in another order, as `tidy` sorts them.
fn in_order(periods: &[&str]) -> Ran {
    let mut listed = periods.to_vec();
    listed.rotate_left(1);
    let rows = listed.iter().map(|period| format!("{period},a,b,1\n"));
    let file = "period,source,target,weight\n".to_owned() + &rows.collect::<String>();
    Sandbox::with("in.csv", file).run("tidy in.csv --kind history")
}

#[test]
fn periods_are_in_the_order_of_time_or_refused() {
    for periods in [
        ["Nov-23", "Dec-23", "Jan-24"],
        ["November 2023", "December 2023", "January 2024"],
        ["98", "99", "00"],
        ["Q4-22", "Q1-23", "Q2-23"],
        ["4Q22", "1Q23", "2Q23"],
        ["Q4 2022", "Q1 2023", "Q2 2023"],
        ["2022Q4", "2023Q1", "2023Q2"],
        ["FY99", "FY00", "FY01"],
        ["2022-W52", "2023-W01", "2023-W10"],
        ["2022M12", "2023M1", "2023M10"],
        ["12/2022", "01/2023", "02/2023"],
        ["31.12.2022", "31.03.2023", "30.06.2023"],
        ["12/31/2022", "3/31/2023", "6/30/2023"],
        ["wave 2", "wave 9", "wave 10"],
    ] {
        assert_eq!(in_order(&periods).table().texts("period"), periods);
    }
    for (periods, cause) in [
        (["Nov", "Dec", "Jan"], "turn of a year"),
        (
            ["01/02/2023", "02/01/2023", "03/03/2023"],
            "if the day comes first",
        ),
        (["2022", "2023-Q1", "2023-Q2"], "different lengths"),
        (["spring", "summer", "autumn"], "cannot be put in order"),
    ] {
        in_order(&periods).refuses(&[cause]);
    }
}

#[test]
fn a_merged_cell_holds_for_all_its_rows() {
    let sandbox = sandbox("merged-years.xlsx merged-groups.xlsx");
    assert_eq!(
        sandbox
            .run("tidy merged-years.xlsx --where year=2021")
            .table()
            .rows
            .len(),
        6
    );
    let places = sandbox.run("tidy merged-groups.xlsx").table();
    assert_eq!(
        places
            .texts("group")
            .iter()
            .filter(|group| !group.is_empty())
            .count(),
        6
    );
}

#[test]
fn a_format_made_for_networks_has_no_totals_and_a_pivot_is_a_matrix() {
    let sandbox = sandbox("zone-like-a-sum.tntp pivot.parquet pivot.csv sparse.npz");
    let tidy = |name: &str| sandbox.run(&format!("tidy {name}")).table();
    assert!(tidy("zone-like-a-sum.tntp").texts("target").contains(&"9"));
    assert_eq!(tidy("pivot.parquet"), tidy("pivot.csv"));
    assert_eq!(
        tidy("sparse.npz").numbers("weight").iter().sum::<f64>(),
        25.0
    );
}

#[test]
fn a_matrix_may_have_a_column_of_remarks() {
    let matrix = ",A,B,C,remarks\nA,0,70,31,revised\nB,52,0,8,\nC,23,6,0,estimate\n";
    let links = Sandbox::with("in.csv", matrix).run("tidy in.csv").table();
    assert_eq!(links.numbers("weight"), [70.0, 31.0, 52.0, 8.0, 23.0, 6.0]);
}

#[test]
fn two_totals_are_known_by_the_headers_of_many_fields() {
    for header in [
        "firm,sales,costs",
        "country,emigrants,immigrants",
        "bank,lent,borrowed",
    ] {
        let file = format!("{header}\nA,9,7\nB,7,4\nC,4,9\nTotal,20,20\n");
        let nodes = Sandbox::with("in.csv", file).run("tidy in.csv").table();
        assert_eq!(nodes.numbers("out_strength"), [9.0, 7.0, 4.0]);
        assert_eq!(nodes.numbers("in_strength"), [7.0, 4.0, 9.0]);
    }
    let with_country = "bank,country,total\nA,DE,9\nB,DE,7\nC,FR,4\n";
    let nodes = Sandbox::with("in.csv", with_country)
        .run("tidy in.csv")
        .table();
    assert_eq!(nodes.texts("node"), ["A", "B", "C"]);
}

#[test]
fn a_row_that_sums_up_others_is_no_node_wherever_it_stands() {
    let rows = "A,120\nB,80\nC,45\nD,30\nE,10\n";
    for (before, after) in [
        ("S12,285\n", ""),
        ("", "XX,285\n"),
        ("", "Average,57\n"),
        ("", "of which: foreign,4\n"),
    ] {
        let sandbox = Sandbox::with("in.csv", format!("bank,total\n{before}{rows}{after}"));
        sandbox.run("tidy in.csv").refuses(&["--totals drop"]);
        let nodes = sandbox.run("tidy in.csv --totals drop").table();
        assert_eq!(nodes.numbers("strength"), [120.0, 80.0, 45.0, 30.0, 10.0]);
    }
}

#[test]
fn the_columns_that_r_names_itself_match_its_numbered_rows() {
    let matrix = "\"\",\"V1\",\"V2\",\"V3\"\n\"1\",0,5,7\n\"2\",3,0,2\n\"3\",4,9,0\n";
    let links = Sandbox::with("in.csv", matrix).run("tidy in.csv").table();
    assert_eq!(links.texts("target"), ["2", "3", "1", "3", "1", "2"]);
    assert_eq!(links.numbers("weight"), [5.0, 7.0, 3.0, 2.0, 4.0, 9.0]);
}
