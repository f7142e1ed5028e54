//! Source files in each layout, against flows summed by hand.

use super::{PIPELINE, project_of, snapshot};

const TRADES: &str = "Market,Duration,Date,Time,Rate,Amount,StartDate,EndDate,Quoter,Aggressor,Verb
TRAS_EUR,ON,04/01/1999,09:00:00,3.2,10,04/01/1999,05/01/1999,IT01,IT02,Sell
TRAS_EUR,ON,05/01/1999,09:10:00,3.2,5.5,05/01/1999,06/01/1999,IT02,IT01,Buy
TRAS_EUR,ONL,30/12/1999,10:00:00,3.1,20,30/12/1999,03/01/2000,IT03,IT02,Buy
TRAS_EUR,1W,30/12/1999,11:00:00,3.3,7,30/12/1999,06/01/2000,IT01,IT03,Sell
TRAS_EUR,ON,30/12/1999,12:00:00,3.1,9,30/12/1999,03/01/2000,IT03,IT01,Sell
TRAS_EUR,ON,03/01/2000,09:00:00,3.0,4,03/01/2000,04/01/2000,IT01,IT02,Buy
";

#[test]
fn emid_trades_are_summed_by_year_from_lender_to_borrower() {
    let sandbox = project_of("source: ../emid/*, layout: emid");
    sandbox.write("emid/trades.csv", TRADES);
    sandbox.write("emid/README.md", "Not data");
    sandbox.run("run").ok();
    assert_eq!(
        snapshot(&sandbox, "d", 1999),
        [
            "IT01>IT03 9",
            "IT02>IT01 15.5",
            "IT03>IT01 7",
            "IT03>IT02 20"
        ]
    );
    assert_eq!(snapshot(&sandbox, "d", 2000), ["IT01>IT02 4"]);

    sandbox.replace(
        PIPELINE,
        "layout: emid",
        "layout: emid, maturities: [ON, ONL]",
    );
    sandbox.write(
        "emid/plain.csv",
        "date;lender;borrower;amount;maturity\n2001-03-01;X;Y;2,5;on\n",
    );
    sandbox
        .run("run")
        .ends(0, &["1 trade of other maturities left out"]);
    assert_eq!(
        snapshot(&sandbox, "d", 1999),
        ["IT01>IT03 9", "IT02>IT01 15.5", "IT03>IT02 20"]
    );
    assert_eq!(snapshot(&sandbox, "d", 2001), ["X>Y 2.5"]);

    sandbox.replace("emid/trades.csv", "Buy", "Hold");
    sandbox
        .run("run")
        .ends(1, &["trades.csv, line 3", "`Hold`"]);
}

#[test]
fn a_licensed_datasets_per_node_tables_and_snapshots_are_ignored_by_git() {
    let sandbox = project_of("source: ../trades.csv, layout: emid");
    sandbox.write("trades.csv", TRADES);
    sandbox.replace(PIPELINE, "figure_years: []", "figure_years: [1999]");
    let rules = |folder: &str| {
        sandbox
            .read(&format!("{folder}/.gitignore"))
            .lines()
            .skip(1)
            .collect::<Vec<_>>()
            .join(" ")
    };
    sandbox.run("run").ok();
    assert_eq!(
        [rules("results/d"), rules("datasets/parquet")],
        ["nodes-*.csv", "*"]
    );
    sandbox.replace(PIPELINE, "layout: emid", "layout: emid, licensed: false");
    sandbox.run("run").ok();
    assert_eq!(rules("results/d"), "nodes-*.csv !nodes-1999.csv");
}

#[test]
fn bis_years_are_fourth_quarters_and_negative_cells_are_counted() {
    let sandbox = project_of("source: ../lbs.csv, layout: bis, drop_invalid: true");
    sandbox.write(
        "lbs.csv",
        "L_REP_CTY,Reporting country,L_CP_COUNTRY,Counterparty country,1998-Q4,1999-Q3,1999-Q4
DE,Germany,FR,France,,77,10
DE,Germany,,Namibia,,77,4
FR,France,NA,Namibia,,77,7.5
FR,France,DE,Germany,,77,-2
",
    );
    sandbox
        .run("run")
        .ends(0, &["dropped 1 invalid value", "1 year fitted"]);
    assert_eq!(
        snapshot(&sandbox, "d", 1999),
        [
            "France>Namibia 7.5",
            "Germany>France 10",
            "Germany>Namibia 4"
        ]
    );
}

#[test]
fn baci_needs_only_column_settings() {
    let sandbox = project_of(
        "source: '../BACI_HS92_Y{year}_V*.csv', columns: { source: i, target: j, weight: v }",
    );
    let rows = "t,i,j,k,v,q\n2007,4,8,010111,1.5,NA\n2007,8,12,010111,3,2\n2007,4,8,020110,2,1\n2007,12,4,010111,4,NA\n";
    sandbox.write("BACI_HS92_Y2007_V202401.csv", rows);
    sandbox.run("run").ok();
    assert_eq!(
        snapshot(&sandbox, "d", 2007),
        ["12>4 4", "4>8 3.5", "8>12 3"]
    );
    sandbox.write("BACI_HS92_Y2007_V202501.csv", rows);
    sandbox.run("run").ends(1, &["are for the same year"]);
}

#[test]
fn dates_give_their_year_and_are_never_guessed() {
    let sandbox = project_of("source: ../loans.csv");
    let dates = [
        "1999-12-31",
        "31/12/1999",
        "12/31/1999",
        "19991231",
        "36525",
        "02/03/1999",
    ];
    sandbox.write(
        "loans.csv",
        "date,from,to,amount\n".to_owned() + &dates.map(|date| format!("{date},a,b,1\n")).concat(),
    );
    sandbox.run("run").ends(1, &["`date`", "`repeats: sum`"]);
    sandbox.replace(PIPELINE, "source:", "repeats: sum, source:");
    sandbox.run("run").ends(0, &["1 year fitted"]);
    assert_eq!(snapshot(&sandbox, "d", 1999), ["a>b 6"]);

    sandbox.write("loans.csv", "date,from,to,amount\n01/02/03,a,b,1\n");
    sandbox
        .run("run")
        .ends(1, &["line 2", "`01/02/03`", "date_format"]);
    sandbox.replace(PIPELINE, "source:", "date_format: day-first, source:");
    sandbox.run("run").ok();
    assert_eq!(snapshot(&sandbox, "d", 2003), ["a>b 1"]);
}

#[test]
fn a_workbooks_dates_give_their_year() {
    let mut book = rust_xlsxwriter::Workbook::new();
    let sheet = book.add_worksheet();
    sheet
        .write_row(0, 0, ["date", "lender", "borrower", "amount"])
        .unwrap()
        .write_row(1, 1, ["a", "b", "3"])
        .unwrap();
    let date = rust_xlsxwriter::ExcelDateTime::from_ymd(2004, 12, 31).unwrap();
    sheet
        .write_with_format(
            1,
            0,
            date,
            &rust_xlsxwriter::Format::new().set_num_format("dd/mm/yy"),
        )
        .unwrap();
    let sandbox = project_of("source: ../loans.xlsx");
    sandbox.write("loans.xlsx", book.save_to_buffer().unwrap());
    sandbox.run("run").ok();
    assert_eq!(snapshot(&sandbox, "d", 2004), ["a>b 3"]);
}
