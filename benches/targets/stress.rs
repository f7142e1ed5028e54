//! Whole stress tests of thousands of banks.

use std::fmt::Write;
use std::fs;
use std::path::Path;

use crate::contagion::{CLAIMS_PER_BANK, System};
use crate::inputs::Shape;
use crate::measure::{in_turn, other_version, reweave};
use crate::world::World;
use crate::{Result, Row};

const BANKS: usize = 5000;

fn write_banks(folder: &Path, banks: usize) -> Result<()> {
    let mut table = "bank,assets,liabilities,equity\n".to_owned();
    for (bank, (lent, borrowed)) in Shape::LogNormal.sides(banks).enumerate() {
        let equity = 0.35 * (lent + borrowed) / 2.0;
        writeln!(table, "synthetic {bank},{lent},{borrowed},{equity}")?;
    }
    Ok(fs::write(folder.join("banks.csv"), table)?)
}

pub fn whole_test(folder: &Path) -> Result<Vec<Row>> {
    write_banks(folder, BANKS)?;
    let links = CLAIMS_PER_BANK * BANKS;
    let test = || {
        reweave(
            folder,
            &format!("stress banks.csv --links {links} --out risk"),
        )
    };
    let [cost] = in_turn(3, [&test])?;
    Ok(vec![Row::new(
        "`stress`, 5,000 banks, all failures on 399 networks, with its page",
        "10 s; 1 GB",
        cost.seconds <= 10.0 && cost.megabytes <= 1000.0,
        cost.to_string(),
    )])
}

pub fn with_explanations(folder: &Path) -> Result<Vec<Row>> {
    write_banks(folder, 2000)?;
    let links = CLAIMS_PER_BANK * 2000;
    let with = |flags: &str| {
        reweave(
            folder,
            &format!("stress banks.csv --links {links} {flags} --out risk"),
        )
    };
    let plain = with("--explain 0")?;
    let explained = with("")?;
    let what_if = with("--what-if equity:+20%")?;
    Ok(vec![Row::new(
        "`stress`, 2,000 banks on 399 networks",
        "the explanations add at most a quarter to the time and the memory",
        explained.seconds <= 1.25 * plain.seconds && explained.megabytes <= 1.25 * plain.megabytes,
        format!(
            "`--explain 0` {plain}; with `losses.csv` and `paths.csv` {explained}; and a what-if {what_if}"
        ),
    )])
}

pub fn with_budget(folder: &Path) -> Result<Vec<Row>> {
    write_banks(folder, 2000)?;
    let command = format!(
        "stress banks.csv --links {} --out risk",
        CLAIMS_PER_BANK * 2000
    );
    let mut rows = Vec::new();
    for (flags, words) in [
        ("", ""),
        (
            "--base-shock equity:30% --recovery 0.4",
            ", on a base shock",
        ),
    ] {
        let plain = || reweave(folder, &format!("{command} {flags}"));
        let placed = || reweave(folder, &format!("{command} {flags} --what-if budget:5%"));
        let [plain, placed] = in_turn(3, [&plain, &placed])?;
        let times = placed.seconds / plain.seconds;
        rows.push(Row::new(
            format!("`stress --what-if budget:5%`, 2,000 banks under `cascade`{words}"),
            "at most 3 times the run without it",
            times <= 3.0,
            format!("{placed}: **{times:.1}×** the time without it ({plain})"),
        ));
    }
    Ok(rows)
}

pub fn near_collapse(_: &Path) -> Result<Vec<Row>> {
    let system = System::new(BANKS)?;
    let mut times = Vec::new();
    let mut slowest: f64 = 0.0;
    for radius in [0.9, 0.99, 0.999, 1.01, 1.05, 1.2, 2.5] {
        let seconds = system.seconds(&system.banks_at(radius), "debtrank", 1)?;
        slowest = slowest.max(seconds);
        times.push(format!("{seconds:.1} s at {radius}"));
    }
    Ok(vec![Row::new(
        "`debtrank`, all failures of 5,000 banks on one network, by spectral radius",
        "4 s",
        slowest <= 4.0,
        times.join(", "),
    )])
}

pub fn explaining_all(folder: &Path) -> Result<Vec<Row>> {
    write_banks(folder, 2000)?;
    let links = CLAIMS_PER_BANK * 2000;
    let cost = reweave(
        folder,
        &format!("stress banks.csv --links {links} --contagion debtrank --explain all --out risk"),
    )?;
    let work = "`stress --explain all`, 2,000 banks on 399 networks under `debtrank`";
    Ok(vec![Row::new(
        work,
        "1 GB",
        cost.megabytes <= 1000.0,
        cost.to_string(),
    )])
}

pub fn with_holdings(folder: &Path) -> Result<Vec<Row>> {
    let command = "stress banks.csv --network network.csv --holdings holdings.csv --out risk";
    let [small, large] = [2000, 20_000].map(|banks| (banks, folder.join(banks.to_string())));
    for (banks, folder) in [&small, &large] {
        World::write(folder, *banks)?;
    }
    let [few, many] = in_turn(
        3,
        [&|| reweave(&small.1, command), &|| {
            reweave(&large.1, command)
        }],
    )?;
    let times = many.seconds / few.seconds;
    let row = Row::new(
        "`stress --holdings`, all failures of 20,000 banks on one network",
        "12× the time of 2,000",
        times <= 12.0,
        format!("{many}: {times:.1}× the time of 2,000 banks"),
    );
    Ok(vec![row.beside(other_version(&large.1, command)?)])
}
