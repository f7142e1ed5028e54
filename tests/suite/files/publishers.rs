//! The headers of statistical offices, the formats made for networks, and the settings that choose rows.

use super::{evaluate, reads_as_banks, reads_as_edges, reconstruct};
use crate::support::{BANKS, EDGES};

/// The rows of [`EDGES`] in another shape.
fn rows(row: impl Fn(&str, &str, &str) -> String) -> String {
    let cells = EDGES
        .lines()
        .skip(1)
        .map(|line| line.split(',').collect::<Vec<_>>());
    cells
        .map(|cells| row(cells[0], cells[1], cells[2]) + "\n")
        .collect()
}

fn number(label: &str) -> u8 {
    label.as_bytes()[0] - b'A' + 1
}

#[test]
fn comtrade_faostat_baci_and_sdmx_need_no_settings() {
    for (header, template) in [
        (
            "refYear,reporterCode,reporterISO,reporterDesc,flowDesc,partnerCode,partnerISO,partnerDesc,partner2Desc,\
             cmdCode,netWgt,fobvalue,primaryValue",
            "2020,1,x{s},{s},Export,2,x{t},{t},World,TOTAL,7,9,{w},",
        ),
        (
            "Year,Trade Flow,Reporter,Partner,Netweight (kg),Trade Value (US$)",
            "2020,Export,{s},{t},7,{w}",
        ),
        (
            "Reporter Country Code (M49),Reporter Countries,Partner Countries,Unit,Value,Flag",
            "'004,{s},{t},t,{w},A",
        ),
        ("t,i,j,k,v,q", "2020,{s},{t},010111,{w},3"),
        (
            "DATAFLOW,REF_AREA,COUNTERPART_AREA,TIME_PERIOD,OBS_VALUE,OBS_STATUS",
            "X(1.0),{s},{t},2020,{w},A",
        ),
        (
            "freq,geo,partner,TIME_PERIOD,OBS_VALUE,OBS_FLAG",
            "A,{s},{t},2020,{w},",
        ),
    ] {
        let body = rows(|s, t, w| {
            template
                .replace("{s}", s)
                .replace("{t}", t)
                .replace("{w}", w)
        });
        let ran = reads_as_edges(format!("{header}\n{body}"), "");
        assert_eq!(ran.warnings_on_reading(), Vec::<&str>::new(), "{header}");
    }
}

#[test]
fn every_command_says_what_it_read() {
    reads_as_edges(EDGES, "").ends(
        0,
        &[
            "read 8 rows: source `source`",
            "5 nodes and 7 links",
            "`B`, with 35.5%",
        ],
    );
    reads_as_banks(BANKS, "").ends(
        0,
        &[
            "read 5 rows: node `node`",
            "5 nodes and 6 links",
            "`Alpha`, with 42.1%",
        ],
    );
}

#[test]
fn conditions_on_one_column_are_alternatives_and_a_miss_lists_the_values() {
    let kinds = rows(|s, t, w| format!("{s},{t},{w},{}", if s == "A" { "x" } else { "y" }));
    let file = format!("source,target,weight,kind\n{kinds}A,B,9,z\n");
    reads_as_edges(&file, "--where kind=x --where kind=y").ends(0, &["left out 1 row"]);
    evaluate(&file, "").0.refuses(&["`kind`", "--repeats sum"]);
    evaluate(&file, "--where kind=w")
        .0
        .ends(2, &["no row has `w`", "`x`, `y`, `z`"]);
    evaluate(&file, "--where sort=x")
        .0
        .ends(2, &["no column `sort`", "`kind`"]);
}

#[test]
fn an_excluded_node_goes_with_its_bad_cells_and_a_misspelt_one_is_refused() {
    reads_as_edges(format!("{EDGES}X,A,5\nB,X,-1\n"), "--exclude X").ok();
    reads_as_banks(format!("{BANKS}X,none\n"), "--exclude X").ok();
    reconstruct(BANKS, "--exclude Alfa").refuses(&["no node is labelled `Alfa`"]);
}

#[test]
fn matrix_market_in_each_of_its_forms_is_the_same_network() {
    let strengths = |text: &str| {
        evaluate(text, "")
            .1
            .unwrap()
            .having("model", "observed")
            .numbers("strength")
    };
    let entries = rows(|s, t, w| format!("{} {} {w}", number(s), number(t)));
    let general =
        format!("%%MatrixMarket matrix coordinate real general\n% made up\n5 5 8\n{entries}");
    assert_eq!(strengths(&general), strengths(EDGES));
    evaluate(general.replace("5 5 8", "5 5 9"), "")
        .0
        .ends(2, &["ends 1 entries early"]);
    assert_eq!(
        strengths("%%MatrixMarket matrix array real symmetric\n3 3\n0\n10\n7\n0\n4\n0\n"),
        [17.0, 14.0, 11.0]
    );
    assert_eq!(
        strengths("%%MatrixMarket matrix coordinate pattern symmetric\n3 3 3\n2 1\n3 1\n3 2\n"),
        [2.0; 3]
    );
}

#[test]
fn pajek_and_graphml_give_names_defaults_and_lines() {
    let vertices = "*Vertices 5\n1 \"A\" 0.1 0.2\n2 B\n3 \"C\"\n4 \"D\"\n5 \"E\"\n*Arcs\n";
    let pajek =
        vertices.to_owned() + &rows(|s, t, w| format!("{} {} {w} c Blue", number(s), number(t)));
    reads_as_edges(&pajek, "").ok();
    evaluate(pajek + "1 6 2\n", "")
        .0
        .ends(2, &["line 16", "`6` is no vertex"]);

    let edge = |s: &str, t: &str, w: &str| match w {
        "20" => format!("<edge source='{s}' target='{t}'/>"),
        _ => format!("<edge source='{s}' target='{t}'><data key='d0'>{w}</data></edge>"),
    };
    let key = "<key id='d0' for='edge' attr.name='weight'><default>20</default></key>";
    let graphml = format!("<graphml>{key}<graph>\n{}</graph></graphml>", rows(edge));
    reads_as_edges(&graphml, "").ok();
    evaluate(graphml.replace("</graph></graphml>", ""), "")
        .0
        .ends(2, &["not well-formed"]);
}

#[test]
fn any_encoding_can_be_named() {
    for (encoding, names) in [
        (
            encoding_rs::WINDOWS_1250,
            [
                "Česká spořitelna",
                "Komerční banka",
                "Československá obchodní",
            ],
        ),
        (
            encoding_rs::WINDOWS_1252,
            ["Société Générale", "Crédit Agricole", "Bankhaus Löbbecke"],
        ),
        (
            encoding_rs::SHIFT_JIS,
            ["みずほ銀行", "三井住友銀行", "りそな銀行"],
        ),
    ] {
        let text = format!(
            "bank,total\n{},5\n{},4\n{},4\nx,3\n",
            names[0], names[1], names[2]
        );
        assert_eq!(
            reconstruct(
                encoding.encode(&text).0,
                &format!("--encoding {}", encoding.name())
            )
            .table()
            .texts("node")[..3],
            names
        );
    }
}
