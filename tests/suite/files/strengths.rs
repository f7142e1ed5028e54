//! Tables of strengths, and with them the rules for text that all tables share.

use super::{reads_as_banks, reconstruct};
use crate::support::BANKS;

/// The rows of [`BANKS`] in another shape.
fn rows(row: impl Fn(usize, &str, &str) -> String) -> String {
    let cells = BANKS
        .lines()
        .skip(1)
        .filter_map(|line| line.split_once(','));
    cells
        .enumerate()
        .map(|(index, (label, strength))| row(index, label, strength) + "\n")
        .collect()
}

#[test]
fn delimiters_line_endings_and_padding_change_nothing() {
    for delimiter in ["\t", ";", " ", "   ", "|", " , "] {
        reads_as_banks(BANKS.replace(',', delimiter), "").ok();
    }
    for ending in ["\r\n", "\r", "\n\n", "\n,\n", ",\n", " \n "] {
        reads_as_banks(BANKS.replace('\n', ending), "").ok();
    }
    reads_as_banks(BANKS.trim_end(), "").ok();
    reads_as_banks(
        rows(|_, label, strength| format!("\"{label}\", \"{strength}\"")),
        "",
    )
    .ok();
}

#[test]
fn titles_and_comments_are_skipped_with_a_note() {
    reads_as_banks(
        format!("Bank totals, 2020\nSource: the registry\n\n{BANKS}"),
        "",
    )
    .ends(0, &["skipped 2 lines"]);
    reads_as_banks(format!("# node and strength\n{BANKS}# the end\n"), "")
        .ends(0, &["1 comment line"]);
}

#[test]
fn headers_may_be_absent_renamed_reordered_or_among_others() {
    let plain = rows(|_, label, strength| format!("{label},{strength}"));
    for header in [
        "",
        "BANK,Total\n",
        "name,amount\n",
        " Id , Value (EUR m)\n",
        "Institut,Betrag\n",
        "bank,2020\n",
        ",0\n",
    ] {
        reads_as_banks(header.to_owned() + &plain, "").ok();
    }
    let wide = rows(|index, label, strength| format!("{index},{strength},x,{label}"));
    reads_as_banks(format!("rank,Strength,note,Node\n{wide}"), "").ok();
    reconstruct(format!("a,b,c,d\n{wide}"), "")
        .ends(2, &["cannot tell which column", "--node-column"]);
    reads_as_banks(
        format!("a,b,c,d\n{wide}"),
        "--node-column d --strength-column 2",
    )
    .ok();
    let with_row_names =
        rows(|index, label, strength| format!("\"{index}\" \"{label}\" {strength}"));
    reads_as_banks(format!("\"node\" \"strength\"\n{with_row_names}"), "").ok();
}

#[test]
fn numbers_may_have_commas_separators_and_exponents() {
    let semicolons = BANKS.replace(',', ";").replace('.', ",");
    for spelling in ["1200,5", "1.200,5", "1 200,50", "1,2005E+03"] {
        reads_as_banks(semicolons.replace("1200,5", spelling), "").ok();
    }
    for spelling in ["\"1,200.5\"", "1'200.5", "1.2005e3", "+1200.50"] {
        reads_as_banks(BANKS.replace("1200.5", spelling), "").ok();
    }
}

#[test]
fn a_number_with_two_readings_is_settled_by_another_cell_or_a_flag() {
    let file = "node;strength\na;1.200\nb;1.100\nc;1.000\nd;1.050\ne;1.010\n";
    let first = |file: &str, flags| reconstruct(file, flags).table().numbers("strength")[0].round();
    reconstruct(file, "").ends(2, &["line 2", "`1.200`", "--decimal comma"]);
    assert_eq!(
        [
            first(file, "--decimal comma"),
            first(file, "--decimal point")
        ],
        [1200.0, 1.0]
    );
    assert_eq!(first(&format!("{file}f;900,5\n"), ""), 1200.0);
    reconstruct(format!("{file}f;900,5\ng;900.5\n"), "")
        .ends(2, &["line 8", "`900.5`", "marks are mixed"]);
}

#[test]
fn labels_stay_text() {
    let file =
        "node,strength\nNA,5\n007,4\n7,3\n\"Côte d'Ivoire, \"\"CI\"\"\",2\n1e3,2\n#1 Bank,1\n";
    let labels = ["NA", "007", "7", "Côte d'Ivoire, \"CI\"", "1e3", "#1 Bank"];
    reconstruct(file, "").refuses(&["`007` and `7`", "--labels exact"]);
    assert_eq!(
        reconstruct(file, "--labels exact").table().texts("node"),
        labels
    );
}

#[test]
fn a_total_row_is_never_silently_a_node() {
    reads_as_banks(format!("{BANKS}Total,2850.75\n"), "")
        .ends(0, &["left out `Total` (line 7) as a total"]);
    let doubtful = format!("{BANKS}TOTAL,900\n");
    reconstruct(&doubtful, "").ends(2, &["line 7", "--totals keep", "--totals drop"]);
    reads_as_banks(&doubtful, "--totals drop").ok();
    assert_eq!(
        reconstruct(&doubtful, "--totals keep").table().rows.len(),
        6
    );
}

#[test]
fn nodes_that_stand_once_for_each_date_are_refused_with_the_condition_that_keeps_one() {
    let on = |date: &str| {
        rows(|index, label, strength| format!("{label},{strength},x{index}{date},{date}"))
    };
    let text = format!("bank,strength,filing,stand\n{}{}", on("spring"), on("fall"));
    reconstruct(&text, "").ends(2, &["already stands in line 2", "`--where stand=fall`"]);
    reads_as_banks(&text, "--where stand=fall").ok();
}

#[test]
fn a_bad_row_is_an_error_with_file_line_and_value() {
    for (row, words) in [
        ("Zeta,", "is missing"),
        ("Zeta,NA", "`NA` is missing"),
        ("Zeta,-5", "`-5` is negative"),
        ("Zeta,(5)", "`(5)` is negative"),
        ("Zeta,inf", "`inf` is infinite"),
        ("Zeta,1e999", "`1e999` is infinite"),
        ("Zeta,much", "`much` is not a number"),
        ("Beta,5", "`Beta` already stands in line 3"),
        (",5", "the node is blank"),
        ("Zeta,5,5", "3 cells"),
        ("\"Zeta,5", "quote"),
    ] {
        for ending in ["\n", "\r\n", "\r"] {
            reconstruct(format!("{BANKS}{row}\n").replace('\n', ending), "")
                .ends(2, &["input, line 7", words]);
        }
    }
    for amount in ["#DIV/0!", "about 120", "12O"] {
        let file = format!("Haus,Betrag\na,{amount}\nb,2\nc,3\nd,4\ne,2\n");
        reconstruct(file, "").refuses(&["line 2", amount]);
    }
    reconstruct("a,NA\nb,2\nc,3\nd,4\ne,2\n", "").ends(2, &["line 1", "is missing"]);
}
