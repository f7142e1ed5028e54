//! The rules of contagion on one network, against SciPy.

use std::fmt::Write;
use std::fs;
use std::path::Path;
use std::time::Instant;

use reweave::{Banks, Estimate, Exposures, Margins, Model, Options, Risk, Stress};

use crate::inputs::Shape;
use crate::measure::{duration, script};
use crate::{Result, Row};

pub const CLAIMS_PER_BANK: usize = 20;

/// Synthetic banks, and their claims on each other.
pub struct System {
    count: usize,
    network: Exposures,
    /// The spectral radius where each bank's equity is the mean of its two totals.
    plain_radius: f64,
}

impl System {
    pub fn new(count: usize) -> Result<Self> {
        let (lent, borrowed) = Shape::LogNormal.sides(count).unzip();
        let margins = Margins::directed(lent, borrowed, (CLAIMS_PER_BANK * count) as f64)?;
        let model = Model::TEMPERED_GRAVITY;
        let links = model.fit(&margins, &Options::default())?.sample(1, 0)?;
        let claims = links
            .iter()
            .map(|link| (link.source, link.target, link.weight));
        let mut system = Self {
            count,
            network: Exposures::Network(claims.collect()),
            plain_radius: 1.0,
        };
        let risk = system.test(&system.banks_at(1.0), "cascade")?;
        system.plain_radius = means(risk.system_rows(), |row| row.spectral_radius.unwrap())[0];
        Ok(system)
    }

    /// With the equity that gives this spectral radius.
    pub fn banks_at(&self, radius: f64) -> Banks {
        let labels = (0..self.count).map(|bank| format!("synthetic {bank}"));
        let mut equity = Vec::new();
        let mut total_assets = Vec::new();
        for (lent, borrowed) in Shape::LogNormal.sides(self.count) {
            equity.push(self.plain_radius / radius * (lent + borrowed) / 2.0);
            total_assets.push(4.0 * (lent + borrowed));
        }
        let mut banks = Banks::new(labels.collect(), equity);
        banks.total_assets = Some(total_assets);
        banks
    }

    fn test(&self, banks: &Banks, rule: &str) -> Result<Risk> {
        let mut stress = Stress::default();
        stress.contagion = rule.parse()?;
        Ok(stress.run(banks, &self.network)?)
    }

    /// The shortest of some runs.
    pub fn seconds(&self, banks: &Banks, rule: &str, runs: usize) -> Result<f64> {
        let mut shortest = f64::INFINITY;
        for _ in 0..runs {
            let started = Instant::now();
            self.test(banks, rule)?;
            shortest = shortest.min(started.elapsed().as_secs_f64());
        }
        Ok(shortest)
    }

    /// With our losses, which the peer must find too.
    fn write_for_peer(&self, folder: &Path, banks: &Banks, rule: &str) -> Result<()> {
        let mut lines = String::new();
        if let Exposures::Network(claims) = &self.network {
            for (lender, borrower, amount) in claims {
                writeln!(lines, "{lender} {borrower} {amount}")?;
            }
        }
        fs::write(folder.join("claims.txt"), &lines)?;
        lines.clear();
        let losses = means(self.test(banks, rule)?.scenario_rows(), |row| {
            row.contagion_loss
        });
        for (bank, total_assets) in banks.total_assets.iter().flatten().enumerate() {
            writeln!(
                lines,
                "{} {total_assets} {}",
                banks.equity[bank], losses[bank]
            )?;
        }
        Ok(fs::write(folder.join("banks.txt"), lines)?)
    }
}

fn means<T>(rows: Vec<T>, field: impl Fn(&T) -> Estimate) -> Vec<f64> {
    rows.iter().map(|row| field(row).value).collect()
}

pub fn against_scipy(folder: &Path) -> Result<Vec<Row>> {
    let system = System::new(1000)?;
    let mut rows = Vec::new();
    for rule in ["cascade", "debtrank", "single-hit", "clearing"] {
        let (mut times, mut is_met) = (Vec::new(), true);
        for radius in [0.9, 2.5] {
            let banks = system.banks_at(radius);
            let ours = system.seconds(&banks, rule, 30)?;
            system.write_for_peer(folder, &banks, rule)?;
            let arguments = format!("{rule} banks.txt claims.txt");
            let theirs = script(folder, "scipy_contagion.py", &arguments)?;
            is_met &= theirs / ours >= 2.0;
            times.push(format!(
                "{} at {radius}: **{:.1}×** as fast as SciPy",
                duration(ours),
                theirs / ours
            ));
        }
        let work = format!("`{rule}`, all failures of 1,000 banks, by spectral radius");
        rows.push(Row::new(
            work,
            "2× SciPy on the same work",
            is_met,
            times.join("; "),
        ));
    }
    Ok(rows)
}
