//! Seeded property tests: an honest table of banks is read right however it is saved, and one with a fault put in is
//! read right or refused.

use rand::seq::{IndexedRandom, SliceRandom};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use super::{gzip, utf16};
use crate::support::{Ran, Sandbox};

const CASES: u64 = 400;

const HEADERS: [[&str; 4]; 4] = [
    [
        "bank",
        "interbank_assets",
        "interbank_liabilities",
        "equity",
    ],
    [
        "Name",
        "Lent (EUR m)",
        "Borrowed (EUR m)",
        "Capital (EUR m)",
    ],
    ["ID", "ASSETS", "LIABILITIES", "TIER 1"],
    ["node", "out", "in", "equity"],
];

struct Banks {
    random: ChaCha8Rng,
    header: Vec<String>,
    /// A label, and what the bank has lent, borrowed and as its equity.
    rows: Vec<(String, [f64; 3])>,
}

impl Banks {
    fn new(seed: u64) -> Self {
        let mut random = ChaCha8Rng::seed_from_u64(seed);
        let header = HEADERS
            .choose(&mut random)
            .unwrap()
            .map(String::from)
            .to_vec();
        let prefix = *["", "B", "Bank no. ", "Société "]
            .choose(&mut random)
            .unwrap();
        let cents = *[1.0, 10.0, 100.0].choose(&mut random).unwrap();
        let mut rows = Vec::new();
        for bank in 0..random.random_range(5..60) {
            let size = random.random_range(5.0..10.0_f64).exp();
            let amounts = [1.0, 1.0, 0.4].map(|share| {
                (cents * share * size * random.random_range(0.5..1.5)).round() / cents
            });
            rows.push((format!("{prefix}{}", 101 + 3 * bank), amounts));
        }
        rows.shuffle(&mut random);
        Self {
            random,
            header,
            rows,
        }
    }

    /// Saves the rows in a random style, and runs `tidy` on them.
    fn tidy(&mut self) -> Ran {
        let random = &mut self.random;
        let delimiter = *[",", ";", "\t", "|"].choose(random).unwrap();
        let mark = if delimiter == ";" { "," } else { "." };
        let quote = *["", "\""].choose(random).unwrap();
        let mut order = [0, 1, 2, 3];
        order.shuffle(random);
        let line = |cells: &[String]| {
            order
                .map(|column| format!("{quote}{}{quote}", cells[column]))
                .join(delimiter)
        };

        let mut lines = vec![
            ["", "Banks\n", "Table 3\nAt the end of 2021\n\n"]
                .choose(random)
                .unwrap()
                .to_string()
                + &line(&self.header),
        ];
        for (label, amounts) in &self.rows {
            let amounts = amounts.map(|amount| format!("{amount:.2}").replace('.', mark));
            lines.push(line(&[std::slice::from_ref(label), &amounts].concat()));
            lines.extend(random.random_bool(0.05).then(String::new));
        }
        lines.push(
            ["", "\nSource: annual reports"]
                .choose(random)
                .unwrap()
                .to_string(),
        );
        let text = lines.join(["\n", "\r\n"].choose(random).unwrap());
        let file = match random.random_range(0..4) {
            0 => gzip(text.as_bytes()),
            1 => utf16(&format!("\u{feff}{text}"), u16::to_le_bytes),
            _ => text.into_bytes(),
        };
        Sandbox::with("in", file).run("tidy in")
    }

    fn insert(&mut self, row: (String, [f64; 3])) {
        let place = self.random.random_range(0..=self.rows.len());
        self.rows.insert(place, row);
    }
}

fn sum_of(rows: &[(String, [f64; 3])]) -> [f64; 3] {
    [0, 1, 2].map(|column| rows.iter().map(|(_, amounts)| amounts[column]).sum())
}

#[track_caller]
fn assert_right(ran: &Ran, rows: &[(String, [f64; 3])], seed: u64) {
    let table = ran.is_calm(&[]).table();
    let labels: Vec<&str> = rows.iter().map(|(label, _)| label.as_str()).collect();
    assert_eq!(table.texts("node"), labels, "seed {seed}: {}", ran.stderr);
    for (column, name) in ["out_strength", "in_strength", "equity"]
        .into_iter()
        .enumerate()
    {
        let amounts: Vec<f64> = rows.iter().map(|(_, amounts)| amounts[column]).collect();
        assert_eq!(table.numbers(name), amounts, "seed {seed}: {}", ran.stderr);
    }
}

#[test]
fn an_honest_table_is_read_right_with_no_flag() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut banks = Banks::new(seed);
        let ran = banks.tidy();
        assert_right(&ran, &banks.rows, seed);
    });
}

#[test]
fn one_with_a_repeat_a_total_or_another_unit_is_read_right_or_refused() {
    (0..CASES).into_par_iter().for_each(|seed| {
        let mut banks = Banks::new(seed);
        let honest = banks.rows.clone();
        let name = ["Total", "All banks", "System", "999"]
            .choose(&mut banks.random)
            .unwrap()
            .to_string();
        match seed % 5 {
            0 => banks.insert(honest[2].clone()),
            1 => banks.insert((honest[2].0.to_uppercase(), honest[3].1)),
            2 => banks.insert((name, sum_of(&honest))),
            3 => banks.rows.insert(4, (name, sum_of(&honest[..4]))),
            _ => {
                banks.header = HEADERS[1].map(String::from).to_vec();
                banks.header[3] = "Capital (EUR thousand)".to_owned();
                banks
                    .rows
                    .iter_mut()
                    .for_each(|(_, amounts)| amounts[2] *= 1000.0);
            }
        }
        let ran = banks.tidy();
        if ran.status != 2 {
            assert_right(&ran, &honest, seed);
        }
    });
}
