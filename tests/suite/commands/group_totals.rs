//! `--group-totals`: its files, its rounding and its refusals.

use crate::support::{Ran, Sandbox, Table, assert_close};

const BANKS: &str = "bank,assets,liabilities,equity,group
Alder,120,90,60,North
Birch,80,95,45,North
Cedar,45,50,20,North
Elm,60,45,35,South
Fir,30,40,18,South
Oak,25,40,14,South
";
const TABLE: &str = ",North,South\nNorth,170,75\nSouth,65,50\n";
const SAMPLE: &str = "sample banks.csv --links 22 --count 2 --group-totals sums.csv";
const NORTH: [&str; 3] = ["Alder", "Birch", "Cedar"];
const SOUTH: [&str; 3] = ["Elm", "Fir", "Oak"];

fn files(sums: &str) -> Sandbox {
    let sandbox = Sandbox::with("banks.csv", BANKS);
    sandbox.write("sums.csv", sums);
    sandbox
}

/// In the first sample, or among all rows of a table that has none.
fn flow(links: &Table, from: &[&str], to: &[&str]) -> f64 {
    let links = if links.header[0] == "sample" {
        links.having("sample", "0")
    } else {
        links.clone()
    };
    let rows = links
        .texts("source")
        .into_iter()
        .zip(links.texts("target"))
        .zip(links.numbers("weight"));
    let own = rows.filter(|((source, target), _)| from.contains(source) && to.contains(target));
    own.map(|(_, weight)| weight).sum()
}

#[test]
fn a_table_in_any_form_gives_the_same_samples() {
    let expected = files(TABLE)
        .run(SAMPLE)
        .ends(0, &["group by group"])
        .table();
    assert_close(flow(&expected, &NORTH, &SOUTH), 75.0, 1e-9, "a cell");
    for sums in [
        "from,to,amount\nSouth,South,50\nSouth,North,65\nNorth,South,75\nNorth,North,170\n",
        "Claims by country\n\n;SOUTH;north;Total\nNorth;75;170;245\nSouth;50;65;115\nTotal;125;235;360\n",
        "debtor,creditor,amount\nSouth,South,50\nNorth,South,65\nSouth,North,75\nNorth,North,170\n",
    ] {
        assert_eq!(files(sums).run(SAMPLE).table(), expected, "{sums}");
    }
    let sandbox = files(TABLE);
    sandbox.write("bare.csv", BANKS.replace("group", "country"));
    let bare = SAMPLE.replace("banks", "bare");
    for cure in ["--group-column country", "--places banks.csv"] {
        assert_eq!(
            sandbox.run(&format!("{bare} {cure}")).table(),
            expected,
            "{cure}"
        );
    }
    let mut piped = sandbox.command(&SAMPLE.replace("banks.csv", "-"));
    piped.stdin(std::fs::File::open(sandbox.path("banks.csv")).unwrap());
    assert_eq!(Ran::of(&mut piped).table(), expected);
}

#[test]
fn single_nodes_may_stand_at_either_end_and_a_blank_is_not_0() {
    let links = files("bank,North,South\nAlder,100,\nElm,0,60\n")
        .run(SAMPLE)
        .ends(0, &["node by group"])
        .table();
    assert_close(flow(&links, &["Alder"], &SOUTH), 20.0, 1e-9, "what is left");
    assert_eq!(flow(&links, &["Elm"], &NORTH), 0.0);
    let links = files("from,to,amount\nSouth,Alder,12\n")
        .run(SAMPLE)
        .ends(0, &["group by node"])
        .table();
    assert_close(flow(&links, &SOUTH, &["Alder"]), 12.0, 1e-9, "a cell");
}

#[test]
fn nodes_without_labels_are_numbered_and_not_named_by_their_groups() {
    let sandbox = files(TABLE);
    let rows = "120,90,North\n80,95,North\n45,50,North\n60,45,South\n30,40,South\n25,40,South";
    sandbox.write("banks.csv", format!("assets,liabilities,group\n{rows}"));
    let links = sandbox.run(SAMPLE).table();
    assert_close(
        flow(&links, &["1", "2", "3"], &["4", "5", "6"]),
        75.0,
        1e-9,
        "a cell",
    );
}

#[test]
fn holdings_meet_their_sums_by_kind_of_asset() {
    let sandbox = files("source,target,amount\nAlder,bonds,70\nBirch,bonds,0\n");
    sandbox.write("holders.csv", "bank,total\nAlder,120\nBirch,80\nCedar,45\n");
    sandbox.write(
        "assets.csv",
        "asset,total,group\nBund,60,bonds\nGilt,40,bonds\nHomes,100,loans\nFirms,45,loans\n",
    );
    let links = sandbox
        .run("sample holders.csv --targets assets.csv --links 9 --count 1 --group-totals sums.csv")
        .table();
    for (bank, bonds) in NORTH.into_iter().zip([70.0, 0.0, 30.0]) {
        assert_close(flow(&links, &[bank], &["Bund", "Gilt"]), bonds, 1e-9, bank);
    }
}

#[test]
fn sums_that_exceed_the_totals_by_their_rounding_raise_them() {
    let sandbox = files(",North,South\nNorth,171,75\nSouth,65,50\n");
    let links = sandbox
        .run(SAMPLE)
        .ends(0, &["by their rounding", "6 totals raised"])
        .table();
    assert_close(flow(&links, &NORTH, &NORTH), 171.0, 1e-9, "the cell");
    assert_close(
        flow(&links, &["Alder"], &[NORTH, SOUTH].concat()),
        120.0 * 246.0 / 245.0,
        1e-9,
        "a total",
    );
}

#[test]
fn a_table_in_another_unit_is_refused_until_it_is_scaled() {
    let sandbox = files(",North,South\nNorth,1700,750\nSouth,650,500\n");
    sandbox
        .run(SAMPLE)
        .refuses(&["`North`", "2450", "245", "`--balance scale`"]);
    let scaled = sandbox.run(&format!("{SAMPLE} --balance scale"));
    scaled.ends(0, &["a factor of 0.1", "0.00% of their weight"]);
    assert_close(flow(&scaled.table(), &SOUTH, &NORTH), 65.0, 1e-9, "a cell");
}

#[test]
fn what_cannot_be_met_or_understood_is_refused() {
    for (sums, words) in [
        (
            "from,to,amount\nNorth,East,5\n",
            "`East` is neither a node nor the group of one",
        ),
        (
            "from,to,amount\nNorth,South,5\nAlder,South,5\n",
            "both nodes, such as `Alder`, and groups",
        ),
        (
            "from,to,amount\nAlder,Birch,5\n",
            "give such pairs as known ones",
        ),
        (
            "from,to,amount\nNorth,South,130\n",
            "to `South` come to 130",
        ),
        (
            "from,to,amount\nAlder,North,0\nAlder,South,100\n",
            "`Alder`",
        ),
        ("from,to,amount\nNorth,South,-5\n", "negative"),
    ] {
        files(sums).run(SAMPLE).refuses(&[words]);
    }
    // These leave 165 for the south, which borrows 125. Only cells that were given are named.
    files("bank,North,South\nAlder,20,\nBirch,15,\n")
        .run(SAMPLE)
        .refuses(&[
            "the group totals from `",
            "to `North` (20)",
            "to `North` (15)",
            "); correct them",
        ]);
    for (old, new, words) in [
        ("14,South", "14,", "`Oak` has no group"),
        ("Oak", "South", "`South` is both a node and a group"),
        ("group", "remark", "a column `group`"),
    ] {
        let sandbox = files(TABLE);
        sandbox.replace("banks.csv", old, new);
        sandbox.run(SAMPLE).refuses(&[words]);
    }
    files(TABLE)
        .run(&format!("{SAMPLE} --model gravity"))
        .refuses(&["cannot use group totals"]);
}

#[test]
fn the_estimate_and_the_stress_page_use_them() {
    let sandbox = files(TABLE);
    sandbox
        .run("reconstruct banks.csv --model maxent --group-totals sums.csv --pairs pairs.csv")
        .ok();
    assert_close(
        flow(&sandbox.table("pairs.csv"), &SOUTH, &SOUTH),
        50.0,
        1e-9,
        "a cell",
    );

    // No failure in the south can reach a north that has lent nothing there.
    sandbox.write("sums.csv", ",North,South\nNorth,245,0\nSouth,10,105\n");
    sandbox.write("banks.csv", BANKS);
    for (old, new) in [
        ("120,90", "120,110"),
        ("60,45", "50,25"),
        ("25,40", "35,40"),
    ] {
        sandbox.replace("banks.csv", old, new);
    }
    sandbox.run("stress banks.csv --links 18 --group-totals sums.csv --shock Elm --samples 39 --out risk").ok();
    let banks = sandbox.table("risk/banks.csv");
    assert_eq!(banks.having("node", "Alder").number("loss_share_high"), 0.0);
    assert!(banks.having("node", "Fir").number("loss_share") > 0.0);
    assert!(sandbox.read("risk/report.html").contains("group"));
}
