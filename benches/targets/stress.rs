//! Contagion against SciPy, and the memory of a whole stress test.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::time::Instant;

use reweave::{Banks, Cell, Contagion, Exposures, Margins, Model, Options, Risk, Stress};

use crate::inputs::Shape;
use crate::measure::{Cost, duration, in_turn, peer, reweave};
use crate::{Result, Row};

const CLAIMS_PER_BANK: usize = 20;

/// Banks whose equity is this share of the mean of their two totals.
fn banks(count: usize, equity_share: f64) -> Banks {
    let sides: Vec<(f64, f64)> = Shape::LogNormal.sides(count).collect();
    let equity = sides
        .iter()
        .map(|(lent, borrowed)| equity_share * (lent + borrowed) / 2.0)
        .collect();
    let mut banks = Banks::new(
        (0..count).map(|bank| format!("synthetic {bank}")).collect(),
        equity,
    );
    banks.total_assets = Some(
        sides
            .iter()
            .map(|(lent, borrowed)| 4.0 * (lent + borrowed))
            .collect(),
    );
    banks.interbank = Some(sides.into_iter().unzip());
    banks
}

fn column(rows: Vec<reweave::Row>, wanted: &str) -> Vec<f64> {
    let number = |(name, cell)| {
        if let Cell::Number(number) = cell {
            (name == wanted).then_some(number)
        } else {
            None
        }
    };
    rows.into_iter().flatten().filter_map(number).collect()
}

fn test(banks: &Banks, network: &Exposures, contagion: Contagion) -> Result<Risk> {
    let mut stress = Stress::default();
    stress.contagion = contagion;
    Ok(stress.run(banks, network)?)
}

pub fn against_scipy(folder: &Path) -> Result<Vec<Row>> {
    const BANKS: usize = 1000;
    let (lent, borrowed) = Shape::LogNormal.sides(BANKS).unzip();
    let margins = Margins::directed(lent, borrowed, (CLAIMS_PER_BANK * BANKS) as f64)?;
    let links = "censored-gravity"
        .parse::<Model>()?
        .fit(&margins, &Options::default())?
        .sample(1, 0)?;
    let lines = links
        .iter()
        .map(|link| format!("{} {} {}\n", link.source, link.target, link.weight));
    fs::write(folder.join("claims.txt"), lines.collect::<String>())?;
    let network = Exposures::Network(
        links
            .iter()
            .map(|link| (link.source, link.target, link.weight))
            .collect(),
    );
    let unscaled_radius = column(
        test(&banks(BANKS, 1.0), &network, Contagion::Cascade)?.system(),
        "spectral_radius",
    )[0];

    let mut rows = Vec::new();
    for radius in [0.9, 2.5] {
        let banks = banks(BANKS, unscaled_radius / radius);
        let timed = |contagion| {
            let started = Instant::now();
            test(&banks, &network, contagion)?;
            Ok(Cost::of(started.elapsed().as_secs_f64()))
        };
        let [debtrank, cascade, clearing] = in_turn(
            20,
            [
                &|| timed(Contagion::DebtRank),
                &|| timed(Contagion::Cascade),
                &|| timed(Contagion::Clearing),
            ],
        )?;
        let work = |rule: &str| {
            format!(
                "`{rule}`, all failures of 1,000 banks with 20,000 claims, spectral radius {radius}"
            )
        };
        for (rule, ours) in [("debtrank", debtrank.seconds), ("cascade", cascade.seconds)] {
            let losses = column(
                test(&banks, &network, rule.parse()?)?.scenarios(),
                "contagion_loss",
            );
            let lines = banks
                .equity
                .iter()
                .zip(losses)
                .map(|(equity, loss)| format!("{equity} {loss}\n"));
            fs::write(folder.join("banks.txt"), lines.collect::<String>())?;
            let (theirs, how) = peer(
                folder,
                "scipy_contagion.py",
                &format!("{rule} banks.txt claims.txt"),
            )?
            .ok_or("SciPy printed no time")?;
            let measured = format!(
                "**{:.0}×**: {} against {} ({how})",
                theirs / ours,
                duration(ours),
                duration(theirs)
            );
            rows.push(Row::new(
                work(rule),
                "5× SciPy",
                theirs / ours >= 5.0,
                measured,
            ));
        }
        let ratio = clearing.seconds / debtrank.seconds;
        let measured = format!("**{ratio:.1}×**: {}", duration(clearing.seconds));
        rows.push(Row::new(
            work("clearing"),
            "within 5× `debtrank`",
            ratio <= 5.0,
            measured,
        ));
    }
    Ok(rows)
}

pub fn memory(folder: &Path) -> Result<Vec<Row>> {
    const BANKS: usize = 5000;
    let mut table = "bank,assets,liabilities,equity\n".to_owned();
    for (bank, (lent, borrowed)) in Shape::LogNormal.sides(BANKS).enumerate() {
        writeln!(
            table,
            "synthetic {bank},{lent},{borrowed},{}",
            0.35 * (lent + borrowed) / 2.0
        )?;
    }
    fs::write(folder.join("banks.csv"), table)?;
    let with = |samples: u64| {
        reweave(
            folder,
            &format!(
                "stress banks.csv --links {} --samples {samples} --out risk",
                CLAIMS_PER_BANK * BANKS
            ),
        )
    };
    let (few, all) = (with(39)?, with(399)?);
    Ok(vec![Row::new(
        "`stress`, 5,000 banks, all failures on 399 networks, with its page",
        "1 GB, whatever the number of samples",
        all.megabytes <= 1000.0,
        format!("{all}; {:.0} MB on 39 networks", few.megabytes),
    )])
}
