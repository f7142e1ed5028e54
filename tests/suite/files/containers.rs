//! Formats, archives and encodings, which are told by content.

use super::{gzip, parquet, reads_as_banks, reads_as_edges, reconstruct, utf16, workbook, zip};
use crate::support::{BANKS, EDGES};

#[test]
fn every_format_holds_the_same_table() {
    let forms = |text: &str| {
        let clutter = [
            ("README.txt", &b"Read me"[..]),
            ("__MACOSX/._a.csv", b"x"),
            ("data/a.csv", text.as_bytes()),
        ];
        let (binary, book) = (
            parquet(text, &[]),
            workbook(&[("Data", text), ("Notes", "From the registry")]),
        );
        [
            gzip(text.as_bytes()),
            zip(&clutter),
            gzip(&binary),
            zip(&[("a.xlsx", &book)]),
            binary,
            book,
        ]
    };
    forms(BANKS)
        .into_iter()
        .for_each(|file| drop(reads_as_banks(file, "")));
    forms(EDGES)
        .into_iter()
        .for_each(|file| drop(reads_as_edges(file, "")));
}

#[test]
fn a_sheet_or_a_member_is_chosen_and_never_guessed() {
    let book = workbook(&[
        ("Loans", EDGES),
        ("Banks", &format!("Totals by bank\n\n{BANKS}")),
    ]);
    reconstruct(&book, "").ends(2, &["`Loans`, `Banks`", "--sheet"]);
    reads_as_banks(&book, "--sheet banks").ok();
    reads_as_banks(&book, "--sheet 2").ok();
    let archive = zip(&[
        ("loans.csv", EDGES.as_bytes()),
        ("2020/banks.csv", BANKS.as_bytes()),
    ]);
    reconstruct(&archive, "").ends(2, &["`loans.csv`, `2020/banks.csv`", "--member"]);
    reads_as_banks(&archive, "--member banks.csv").ok();
}

#[test]
fn accents_survive_every_encoding() {
    let text = BANKS.replace("Alpha", "Société €");
    let marked = format!("\u{feff}{text}");
    for file in [
        text.clone().into_bytes(),
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
    ] {
        assert_eq!(reconstruct(file, "").table().texts("node")[0], "Société €");
    }
    for (file, encoding) in [
        (utf16(&text, u16::to_le_bytes), "--encoding utf-16le"),
        (
            encoding_rs::WINDOWS_1252.encode(&text).0.into_owned(),
            "--encoding windows-1252",
        ),
    ] {
        reconstruct(&file, "").refuses(&[encoding]);
        assert_eq!(
            reconstruct(file, encoding).table().texts("node")[0],
            "Société €"
        );
    }
    let stray = [b"node,strength\n\xe9,1\n", "Société,1\n".as_bytes()].concat();
    reconstruct(stray, "").ends(2, &["line 2", "not UTF-8", "--encoding"]);
    let polish = encoding_rs::WINDOWS_1250
        .encode(&BANKS.replace("Alpha", "Łódź"))
        .0
        .into_owned();
    reconstruct(&polish, "").refuses(&["--encoding"]);
    assert_eq!(
        reconstruct(&polish, "--encoding windows-1250")
            .table()
            .texts("node")[0],
        "Łódź"
    );
}

#[test]
fn a_file_cut_short_is_called_damaged() {
    let text = BANKS.as_bytes();
    for file in [
        gzip(text),
        zip(&[("a.csv", text)]),
        parquet(BANKS, &[]),
        workbook(&[("Data", BANKS)]),
    ] {
        reconstruct(&file[..file.len() * 3 / 4], "").ends(2, &["input", "damaged or cut short"]);
    }
    reconstruct("", "").ends(2, &["input is empty"]);
    reconstruct(b"\x7fELF\0\0\0\x01\x02", "").ends(2, &["is not text, Parquet, xlsx, gzip or zip"]);
}
