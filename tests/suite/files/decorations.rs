//! What publishers put around a clean table leaves its result as it is, or is refused.

use proptest::prelude::*;

use crate::support::{Sandbox, seeded};

const TITLES: [&str; 6] = [
    "",
    "Loans\n",
    "Totals by bank, 2020\n",
    "Table 3\nUnit: euros\n\n",
    "Annual figures, in euros\n",
    "2020\n",
];
const FOOTNOTES: [&str; 6] = [
    "",
    "Source: annual reports\n",
    "\nSource: the registry, 2021\n",
    "\nNotes:\nFigures may not add up to totals.\n",
    "\nAs reported in December, 2020\n",
    "* provisional\n",
];
const TOTALS: [&str; 6] = [
    "",
    "Total",
    "World",
    "All banks",
    "Total economy",
    "Everybody",
];

fn pick(choices: &'static [&'static str]) -> impl Strategy<Value = &'static str> {
    proptest::sample::select(choices)
}

/// Runs a command on the clean file and on the decorated one. `table` is where it writes its nodes.
fn assert_same_or_refused(command: &str, table: &str, clean: &str, decorated: &str) {
    let [expected, actual] = [clean, decorated].map(|text| {
        let sandbox = Sandbox::with("input", text);
        let ran = sandbox.run(command);
        (sandbox.has(table).then(|| sandbox.read(table)), ran)
    });
    assert_eq!(
        expected.1.ok().warnings_on_reading(),
        Vec::<&str>::new(),
        "{clean}"
    );
    let is_refused = actual.1.status == 2;
    assert!(
        actual.0 == expected.0 || is_refused,
        "{decorated}\n{}",
        actual.1.stderr
    );
}

proptest! {
    #![proptest_config(seeded(200))]

    #[test]
    fn around_a_table_of_strengths(
        amounts in proptest::collection::vec(300_u32..900, 5..12),
        title in pick(&TITLES),
        header in pick(&["", "bank,total\n", "Country Name,2020\n", "Land,2019\n", "0,1\n"]),
        total in pick(&TOTALS),
        rounding in 0_u32..3,
        footnote in pick(&FOOTNOTES),
    ) {
        let rows: String = amounts.iter().zip('a'..).map(|(amount, node)| format!("{node}{node},{amount}\n")).collect();
        let sum = amounts.iter().sum::<u32>() - rounding;
        let total = if total.is_empty() { String::new() } else { format!("{total},{sum}\n") };
        let decorated = [title, header, &rows, &total, footnote].concat();
        assert_same_or_refused("reconstruct input --density 0.6 -o nodes.csv", "nodes.csv", &rows, &decorated);
    }
}

proptest! {
    #![proptest_config(seeded(60))]

    #[test]
    fn around_a_list_of_links(
        weights in proptest::collection::vec(100_u32..900, 20),
        title in pick(&TITLES),
        header in pick(&["", "from,to,value\n", "iso_o,iso_d,2020\n", "von,nach,2019\n"]),
        total in pick(&TOTALS),
        footnote in pick(&FOOTNOTES),
    ) {
        let (mut clean, mut with_totals) = (String::new(), String::new());
        for (source, weights) in ('A'..).zip(weights.chunks(4)) {
            let targets = ('A'..).filter(|target| *target != source);
            let rows: String = targets.zip(weights).map(|(target, weight)| format!("{source},{target},{weight}\n")).collect();
            clean += &rows;
            with_totals += &rows;
            if !total.is_empty() {
                with_totals += &format!("{source},{total},{}\n", weights.iter().sum::<u32>());
            }
        }
        let decorated = [title, header, &with_totals, footnote].concat();
        assert_same_or_refused("evaluate input --model maxent --out out", "out/nodes.csv", &clean, &decorated);
    }
}
