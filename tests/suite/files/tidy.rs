//! Seeded property tests: what `tidy` writes needs no flag, and a turned table never changes a result in silence.

use proptest::prelude::*;

use crate::support::{Ran, Sandbox, seeded};

const BANKS: [&str; 5] = ["Ash, Ltd", "=Birch", "007", "NA", "Élan \"B\""];

/// Claims among the banks, by lender and then borrower.
type Claims = [[u32; 5]; 5];

fn claims() -> impl Strategy<Value = Claims> {
    let claim = prop_oneof![1 => Just(0), 3 => 1..400_u32];
    prop::array::uniform5(prop::array::uniform5(claim)).prop_map(|mut claims| {
        for bank in 0..5 {
            claims[bank][bank] = 0;
            claims[bank][(bank + 1) % 5] += 1000 + 7 * bank as u32;
        }
        claims
    })
}

fn cell(label: &str) -> String {
    format!("\"{}\"", label.replace('"', "\"\""))
}

fn list(header: &str, claims: &Claims, is_turned: bool) -> String {
    let mut text = format!("{header}\n");
    for (lender, row) in claims.iter().enumerate() {
        for (borrower, claim) in row.iter().enumerate().filter(|(_, claim)| **claim > 0) {
            let (first, second) = if is_turned {
                (borrower, lender)
            } else {
                (lender, borrower)
            };
            text += &format!("{};{};{claim},5\n", cell(BANKS[first]), cell(BANKS[second]));
        }
    }
    text
}

fn matrix(corner: &str, claims: &Claims, is_turned: bool) -> String {
    let mut text = format!("{corner};{}\n", BANKS.map(cell).join(";"));
    for row in 0..5 {
        let claim = |column: usize| {
            if is_turned {
                claims[column][row]
            } else {
                claims[row][column]
            }
        };
        let cells = [0, 1, 2, 3, 4].map(|column| {
            if claim(column) > 0 {
                format!("{},5", claim(column))
            } else {
                "0".to_owned()
            }
        });
        text += &format!("{};{}\n", cell(BANKS[row]), cells.join(";"));
    }
    text
}

fn with_banks() -> Sandbox {
    let rows: String = BANKS
        .iter()
        .zip(1..)
        .map(|(bank, size)| format!("{},{}\n", cell(bank), 400 * size))
        .collect();
    Sandbox::with("banks.csv", format!("bank,equity\n{rows}"))
}

fn stress(sandbox: &Sandbox, network: &str) -> (Ran, String) {
    let ran = sandbox.run(&format!("stress banks.csv --network {network} --out risk"));
    ran.ok();
    (ran, sandbox.read("risk/scenarios.csv"))
}

/// Asserts that all it said is what it says of any table.
#[track_caller]
fn assert_no_note(ran: &Ran) {
    let is_usual = |line: &&str| line.contains(": read ") || line.contains("the largest");
    assert_eq!(
        ran.ok()
            .stderr
            .lines()
            .filter(|line| !is_usual(line))
            .collect::<Vec<_>>(),
        Vec::<&str>::new()
    );
}

proptest! {
    #![proptest_config(seeded(12))]

    #[test]
    fn tidy_links_read_with_no_note_and_give_the_same_result(claims in claims(), is_matrix: bool, is_parquet: bool) {
        let sandbox = with_banks();
        let table = if is_matrix { matrix("", &claims, false) } else { list("who;whom;sum lent", &claims, false) };
        sandbox.write("messy", format!("Made-up claims\n\n{table}\nSource: none\n"));
        let clean = if is_parquet { "clean.parquet" } else { "clean.csv" };
        sandbox.run(&format!("tidy messy -o {clean}")).ok();
        let (ran, scenarios) = stress(&sandbox, clean);
        assert_no_note(&ran);
        prop_assert_eq!(scenarios, stress(&sandbox, "messy").1);
    }

    #[test]
    fn tidy_nodes_read_with_no_note_and_give_the_same_result(sizes in prop::array::uniform5(50..99_u32), is_parquet: bool) {
        let rows: String = BANKS.iter().zip(sizes).map(|(bank, size)| format!("2020\t{}\t1.{size}0,5\n", cell(bank))).collect();
        let sandbox = Sandbox::with("messy", format!("Jahr\tHaus\tSumme\n{rows}2019\told\t5\n"));
        let flags = "--where Jahr=2020 --node-column Haus --strength-column 3";
        let clean = if is_parquet { "clean.parquet" } else { "clean.csv" };
        sandbox.run(&format!("tidy messy {flags} -o {clean}")).ok();
        let ran = sandbox.run(&format!("reconstruct {clean} --links 6"));
        assert_no_note(&ran);
        prop_assert_eq!(ran.table(), sandbox.run(&format!("reconstruct messy {flags} --links 6")).table());
    }

    #[test]
    fn a_turned_table_with_its_headers_is_read_right_or_refused(
        claims in claims(),
        (source, target) in prop::sample::select(vec![
            ("lender", "borrower"), ("Creditor", "Debtor"), ("from", "to"), ("lender_id", "borrower_id"),
            ("Lending bank", "Borrowing bank"), ("exporter", "importer"), ("origin", "destination"),
        ]),
    ) {
        let sandbox = with_banks();
        sandbox.write("plain", list("source;target;weight", &claims, false));
        let (_, right) = stress(&sandbox, "plain");
        for is_turned in [false, true] {
            let (rows, columns) = if is_turned { (target, source) } else { (source, target) };
            for table in [
                list(&format!("{rows};{columns};amount"), &claims, is_turned),
                matrix(rows, &claims, is_turned),
                matrix(&format!("{rows} \\ {columns}"), &claims, is_turned),
            ] {
                sandbox.write("given", &table);
                let ran = sandbox.run("stress banks.csv --network given --out risk");
                let cure = if ran.status == 0 { "" } else { ran.refuses(&["--reverse"]); "--reverse" };
                let (_, cured) = stress(&sandbox, &format!("given {cure}"));
                prop_assert_eq!(&cured, &right, "{}", table);
            }
        }
    }
}

#[test]
fn tidy_keeps_every_column_that_has_a_role_and_the_zeros_of_known_pairs() {
    let sheets =
        "Bank;Country;Lent;Borrowed;Tier 1;Total assets\nAsh;DE;9;7;-4;90\nBox;FR;7;9;3,5;\n";
    let ran = Sandbox::with("in", sheets).run("tidy in --node-column Bank");
    assert_eq!(
        ran.stdout,
        "node,out_strength,in_strength,equity,total_assets\nAsh,9.0,7.0,-4.0,90.0\nBox,7.0,9.0,3.5,\n"
    );
    let ran = Sandbox::with("in", "to;from;amount\na;b;0\nb;c;2\n").run("tidy in");
    assert_eq!(ran.stdout, "source,target,weight\nb,a,0.0\nc,b,2.0\n");
    let ran =
        Sandbox::with("in", "Shock;Bank;Loss\nwar;Ash;1.500\n").run("tidy in --decimal comma");
    assert_eq!(ran.stdout, "scenario,bank,loss\nwar,Ash,1500.0\n");
}

#[test]
fn only_blanks_among_the_pairs_make_a_zero_a_known_pair() {
    let known = Sandbox::with("in.csv", "x,A,B,C\nA,,100,\nB,0,,300\nC,,,\n").run("tidy in.csv");
    let weights = known.is_calm(&[]).table().numbers("weight");
    assert_eq!(weights, [100.0, 0.0, 300.0]);
    let network = super::case::sandbox("io-table.csv")
        .run("tidy io-table.csv --exclude Valueadded --exclude Households --exclude Exports");
    let weights = network.table().numbers("weight");
    assert_eq!(weights, [1.0, 1.0, 12.0, 7.0, 9.0, 4.0, 2.0, 3.0, 5.0]);
}
