//! `--history`, in each form of file and each command.

use crate::library::history::{Kind, Links, Series};
use crate::support::Sandbox;

const QUARTERS: [&str; 5] = ["Q3 2018", "Q4 2018", "Q1 2019", "Q2 2019", "Q3 2019"];

fn rows(start: &str, links: &Links) -> String {
    links
        .iter()
        .map(|(source, target, weight)| format!("{start}n{source},n{target},{weight}\n"))
        .collect()
}

/// The periods stand out of order, each with these first cells.
fn listed(series: &Series, header: &str, starts: [&str; 5]) -> String {
    let periods =
        [3, 0, 4, 2, 1].map(|place| rows(&format!("{},", starts[place]), &series.earlier[place]));
    format!("{header},lender,borrower,amount\n{}", periods.concat())
}

fn market() -> (Series, Sandbox) {
    let series = Series::new(Kind::Directed, 30, 240, 1.0, 2);
    let mut banks = "bank,assets,liabilities,equity\n".to_owned();
    for bank in 0..30 {
        let lent: f64 = series
            .today
            .iter()
            .filter(|link| link.0 == bank)
            .map(|link| link.2)
            .sum();
        let borrowed: f64 = series
            .today
            .iter()
            .filter(|link| link.1 == bank)
            .map(|link| link.2)
            .sum();
        banks += &format!("n{bank},{lent},{borrowed},{}\n", 0.2 * (lent + borrowed));
    }
    let sandbox = Sandbox::with("banks.csv", banks);
    sandbox.write("past.csv", listed(&series, "quarter", QUARTERS));
    sandbox.write(
        "today.csv",
        format!("lender,borrower,amount\n{}", rows("", &series.today)),
    );
    (series, sandbox)
}

const SAMPLE: &str = "sample banks.csv --count 3 --seed 1 --history";

#[test]
fn every_way_to_give_the_periods_gives_the_same_samples_on_any_threads() {
    let (series, sandbox) = market();
    let expected = sandbox.run(&format!("{SAMPLE} past.csv"));
    expected.is_calm(&[
        "`Q3 2018`, `Q4 2018`, `Q1 2019`",
        "predicting your last 3 periods",
        "RAS misplaced",
        "predict 2",
    ]);
    for (header, starts) in [
        ("period", ["8", "9", "10", "11", "12"]),
        ("year", ["2015", "2016", "2017", "2018", "2019"]),
        (
            "year,quarter",
            ["2018,3", "2018,4", "2019,1", "2019,2", "2019,3"],
        ),
        (
            "month,year",
            ["Nov,2018", "Dec,2018", "Jan,2019", "Feb,2019", "Mar,2019"],
        ),
        (
            "as_of",
            [
                "2018-09-30",
                "2018-12-31",
                "2019-03-31",
                "2019-06-30",
                "2019-09-30",
            ],
        ),
        (
            "Report date",
            [
                "30/09/2018",
                "31/12/2018",
                "31/03/2019",
                "30/06/2019",
                "30/09/2019",
            ],
        ),
    ] {
        sandbox.write("other.csv", listed(&series, header, starts));
        let ran = sandbox.run(&format!("{SAMPLE} other.csv --threads 1"));
        assert!(ran.is_calm(&[]).stdout == expected.stdout, "{header}");
    }
    sandbox.write(
        "turned.csv",
        sandbox
            .read("past.csv")
            .replace("lender,borrower", "borrower,lender"),
    );
    sandbox
        .run("tidy turned.csv --kind history --reverse -o other.csv")
        .ok();
    assert!(
        sandbox
            .run(&format!("{SAMPLE} other.csv"))
            .is_calm(&[])
            .stdout
            == expected.stdout
    );
    for (place, links) in series.earlier.iter().enumerate() {
        let text = format!("lender,borrower,amount\n{}", rows("", links));
        sandbox.write(&format!("net_{}.csv", 8 + place), &text);
        sandbox.write(&format!("{}/net.csv", 2015 + place), &text);
    }
    for pattern in ["net_*.csv", "{year}/net.csv"] {
        let ran = sandbox.run(&format!("{SAMPLE} {pattern}"));
        assert!(
            ran.is_calm(&["oldest first"]).stdout == expected.stdout,
            "{pattern}"
        );
    }
}

#[test]
fn a_history_that_cannot_be_right_is_refused() {
    let (series, sandbox) = market();
    let past = sandbox.read("past.csv");
    let strangers = |period: &str| format!("{past}{period},x,y,5\n{period},y,z,7\n");
    let one = format!(
        "year,lender,borrower,amount\n{}",
        rows("2019,", &series.earlier[4])
    );
    for (text, status, words) in [
        (one, 2, "--prior"),
        (
            sandbox.read("today.csv"),
            2,
            "one network as `--prior FILE`",
        ),
        (strangers("Q4 2019"), 2, "the period `Q4 2019`"),
        (strangers("Q2 2018"), 2, "the period `Q2 2018`"),
        (
            format!("{past}Q4 2019,n1,n2,0\n"),
            0,
            "note: bad.csv: the period `Q4 2019` has no link",
        ),
        (format!("{past}2019,n1,n2,1\n"), 2, "different lengths"),
        (format!("{past}soon,n1,n2,1\n"), 2, "cannot be put in order"),
        (
            past.replace(",n", ",m"),
            2,
            "label its nodes as the totals do",
        ),
        (
            past.clone() + &rows("Q4 2019,", &series.today),
            2,
            "has today's totals",
        ),
        (
            past.clone() + &rows("Q4 2019,", &series.earlier[4]),
            2,
            "is a copy",
        ),
        (
            past.replace("lender,borrower", "borrower,lender"),
            2,
            "--reverse",
        ),
    ] {
        sandbox.write("bad.csv", text);
        sandbox
            .run(&format!("{SAMPLE} bad.csv"))
            .ends(status, &[words]);
    }
    sandbox
        .run(&format!("{SAMPLE} none_*.csv"))
        .ends(2, &["no file matches"]);
    sandbox
        .run(&format!("{SAMPLE} past.csv --cap 50"))
        .ends(2, &["cannot use a cap", "leave that out"]);
    sandbox
        .run(&format!("{SAMPLE} past.csv --model gravity --links 240"))
        .ends(2, &["choose `history`"]);
    sandbox
        .run("sample banks.csv --count 1 --seed 1 --model history")
        .ends(2, &["--history"]);
}

#[test]
fn a_stress_test_shows_the_backtest_on_its_page() {
    let (_, sandbox) = market();
    let backtest = "predicting your last 3 periods";
    sandbox
        .run("stress banks.csv --history past.csv --samples 39 --out risk")
        .is_calm(&[backtest]);
    assert!(sandbox.read("risk/report.html").contains(backtest));
    let density = sandbox.table("risk/system.csv").number("density");
    assert!((density * 870.0 / 240.0 - 1.0).abs() < 0.05, "{density}");
}

#[test]
fn among_several_models_the_others_take_the_last_period_as_their_prior() {
    let (series, sandbox) = market();
    let evaluate = "evaluate today.csv --keep-direction --samples 39 --out out";
    sandbox
        .run(&format!(
            "{evaluate} --history past.csv --model history,maxent,gravity"
        ))
        .ends(0, &["as its prior", "runs without"]);
    let misplaced = sandbox.table("out/link-scores.csv").numbers("misplaced");
    assert!(misplaced[0] < 0.5 * misplaced[2], "{misplaced:?}");
    sandbox.write(
        "last.csv",
        format!("lender,borrower,amount\n{}", rows("", &series.earlier[4])),
    );
    sandbox
        .run(&format!(
            "{evaluate} --prior last.csv --prior-floor 1e-4 --model maxent"
        ))
        .ok();
    assert_eq!(
        sandbox.table("out/link-scores.csv").number("misplaced"),
        misplaced[1]
    );
    sandbox.run(&format!("{evaluate} --prior last.csv")).ok();
    assert_eq!(
        sandbox.table("out/link-scores.csv").texts("model"),
        ["tempered-gravity"]
    );
}

#[test]
fn a_pipeline_compares_the_three_in_every_year_that_has_two_before_it() {
    let (series, sandbox) = market();
    sandbox.write(
        "years.csv",
        listed(&series, "year", ["2015", "2016", "2017", "2018", "2019"]),
    );
    let dataset = "source: years.csv, keep_direction: true, figures: false, knowledge: [{earlier_years: 3, every_year: true, samples: 39}]";
    sandbox.write(
        "study.yaml",
        format!(
            "version: 1\nmodels: [maxent]\nintervals: 0.95\ndatasets:\n  market: {{{dataset}}}\n"
        ),
    );
    sandbox.run("run study.yaml").ok();
    let table = sandbox.table("results/history.csv");
    assert_eq!(
        table.having("model", "history").numbers("year"),
        [2017.0, 2018.0, 2019.0]
    );
    assert_eq!(table.rows.len(), 9);
    sandbox.run("verify study.yaml --only market:2019").ok();
}
