//! The default pipeline, against smaller studies that are cut out of it.

use std::fs;
use std::path::Path;

use serde_yaml::Value;

use crate::measure::{duration, in_turn, other_checkout, other_version, reweave};
use crate::{Result, Row};

/// The datasets of the paper's study. The others test the models on more kinds of network.
const CORE: [&str; 4] = ["wtw", "farm-trade", "bis-banking", "emid-synthetic"];

/// Those datasets alone, without direction, stress tests, more knowledge, or the models that run for figure years only.
fn core_study(whole: &Value) -> Result<Value> {
    let mut study = whole.clone();
    let datasets = study["datasets"]
        .as_mapping_mut()
        .ok_or("the pipeline has no datasets")?;
    datasets.retain(|name, _| {
        name.as_str()
            .is_some_and(|name| name == "emid" || CORE.contains(&name))
    });
    for dataset in datasets.values_mut() {
        remove(
            dataset,
            &["keep_direction", "stress", "imperfect_totals", "knowledge"],
        );
    }
    let slow = whole["figure_year_models"]
        .as_sequence()
        .ok_or("the pipeline has no figure_year_models")?;
    study["models"]
        .as_sequence_mut()
        .ok_or("the pipeline has no models")?
        .retain(|model| !slow.contains(model));
    remove(&mut study, &["figure_year_models"]);
    study["paper_figures"] =
        serde_yaml::from_str("[['wtw:2000'], ['emid:1999', 'emid-synthetic:1999']]")?;
    Ok(study)
}

fn remove(mapping: &mut Value, keys: &[&str]) {
    if let Some(mapping) = mapping.as_mapping_mut() {
        mapping.retain(|key, _| !key.as_str().is_some_and(|key| keys.contains(&key)));
    }
}

pub fn default_pipeline(folder: &Path) -> Result<Vec<Row>> {
    let root = env!("CARGO_MANIFEST_DIR");
    let text = fs::read_to_string("pipeline/paper.yaml")?.replace(" ../", &format!(" {root}/"));
    let mut study = core_study(&serde_yaml::from_str(&text)?)?;
    fs::write(folder.join("whole.yaml"), text)?;
    fs::write(folder.join("core.yaml"), serde_yaml::to_string(&study)?)?;
    remove(&mut study, &["models", "continuous_models", "intervals"]);
    fs::write(folder.join("papers.yaml"), serde_yaml::to_string(&study)?)?;

    let run = |arguments: &'static str| move || reweave(folder, arguments);
    let (papers, core) = (
        run("run papers.yaml --out papers --force"),
        run("run core.yaml --out core --force"),
    );
    let [papers, core, full, idle] = in_turn(
        2,
        [
            &papers,
            &core,
            &run("run whole.yaml --force"),
            &run("run whole.yaml"),
        ],
    )?;
    let other = match other_checkout() {
        Some(root) => other_version(
            folder,
            &format!(
                "run {}/pipeline/paper.yaml --out other --force",
                root.display()
            ),
        )?,
        None => None,
    };
    let of_papers = core.seconds / papers.seconds;
    Ok(vec![
        Row::new(
            "The pipeline's core: four undirected datasets, seven models",
            "4× that of the paper's three models without intervals",
            of_papers <= 4.0,
            core.to_string(),
        ),
        Row::new(
            "The whole default pipeline",
            "1 GB, and a third of the other version's time",
            full.megabytes <= 1000.0
                && other.is_none_or(|other| full.seconds <= other.seconds / 3.0),
            full.to_string(),
        )
        .beside(other),
        Row::new(
            "The same, with nothing to do",
            "a tenth of a full run",
            idle.seconds <= 0.1 * full.seconds,
            duration(idle.seconds),
        ),
    ])
}
