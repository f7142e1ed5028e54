//! Fire sales among the US banks, against NumPy.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use crate::measure::{duration, in_turn, other_version, peer, reweave};
use crate::{Result, Row};

/// From the mirror, or from where the pipeline has put it.
fn read_download(name: &str) -> Result<String> {
    let folder = std::env::var_os("REWEAVE_MIRROR");
    let path = folder.map_or("datasets/downloads/us-holdings".into(), PathBuf::from);
    fs::read_to_string(path.join(name))
        .map_err(|error| format!("{name}: {error}; run `just reproduce` first").into())
}

/// Writes `banks.csv` and `assets.csv`, and returns the number of links.
fn write_totals(folder: &Path) -> Result<usize> {
    let equities = read_download("equities_32.csv")?;
    let mut banks = "bank,equity,holdings\n".to_owned();
    let mut totals = [0.0; 20];
    let mut links = 0;
    for (report, equity) in read_download("matr_32.csv")?.lines().zip(equities.lines()) {
        if report.split(',').next() != equity.split(',').next() {
            return Err("the two files have their banks in different orders".into());
        }
        let mut held = 0.0;
        for (total, cell) in totals.iter_mut().zip(report.split(',').skip(1)) {
            let amount: f64 = cell.parse()?;
            *total += amount;
            held += amount;
            links += usize::from(amount > 0.0);
        }
        writeln!(banks, "{equity},{held}")?;
    }
    let mut assets = "asset,total\n".to_owned();
    for (asset, total) in totals.iter().enumerate() {
        writeln!(assets, "class {asset},{total}")?;
    }
    fs::write(folder.join("banks.csv"), banks)?;
    fs::write(folder.join("assets.csv"), assets)?;
    Ok(links)
}

pub fn against_numpy(folder: &Path) -> Result<Vec<Row>> {
    let links = write_totals(folder)?;
    let command = format!("fire-sales banks.csv --assets assets.csv --links {links} --out sales");
    // NumPy explains no scenario.
    let plain = || reweave(folder, &format!("{command} --explain 0"));
    let [ours, explained] = in_turn(3, [&plain, &|| reweave(folder, &command)])?;
    let (theirs, selling) =
        peer(folder, "numpy_fire_sales.py", &links.to_string())?.ok_or("NumPy printed no time")?;
    let ratio = theirs / ours.seconds;
    Ok(
        vec![Row::new(
        "`fire-sales`, 7,565 US banks, 20 scenarios on 399 networks, with its page",
        "10× plain NumPy; 500 MB",
        ratio >= 10.0 && explained.megabytes <= 500.0,
        format!(
            "{explained}. With `--explain 0` {}: **{ratio:.1}×** as fast as NumPy ({}, of which all but {} draws the networks)", duration(ours.seconds),
            duration(theirs),
duration(selling.parse()?))).beside(other_version(folder, &command)?)],
    )
}
