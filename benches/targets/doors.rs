//! Every feature through the command, Python and R, on a small and a large input, beside its own reading and writing.

use std::fs;
use std::path::Path;

use crate::measure::{Cost, duration, in_turn, reweave, script};
use crate::world::World;
use crate::{Result, Row};

const SMALL: usize = 100;
/// A door may take twice the command's time, and this long to open.
const GRACE_SECONDS: f64 = 0.02;

/// Its name, the nodes of its large input, and its command. `L` and `H` stand for the number of claims and of holdings. The
/// scripts of the other doors make their calls from the same words.
const FEATURES: &[(&str, usize, &str)] = &[
    (
        "`reconstruct`",
        200_000,
        "reconstruct strengths.csv --links L",
    ),
    (
        "with direction",
        200_000,
        "reconstruct totals.csv --links L",
    ),
    (
        "with two sides",
        200_000,
        "reconstruct holders.csv --targets assets.csv --links H",
    ),
    (
        "`maxent --prior`",
        200_000,
        "reconstruct totals.csv --model maxent --prior prior.csv",
    ),
    (
        "`min-density`",
        200_000,
        "reconstruct totals.csv --model min-density",
    ),
    (
        "`--pairs`",
        2000,
        "reconstruct totals.csv --links L --pairs pairs.csv",
    ),
    (
        "`--intervals`, with `--total-error`",
        2000,
        "reconstruct totals.csv --links L --intervals 0.95 --total-error 5%",
    ),
    ("`sample`", 200_000, "sample totals.csv --links L --count 2"),
    (
        "with `--known` and `--prior`",
        20_000,
        "sample totals.csv --links L --count 4 --known known.csv --prior prior.csv",
    ),
    (
        "with `--group-totals`",
        20_000,
        "sample totals.csv --links L --count 4 --group-totals groups.csv",
    ),
    (
        "with `--history`",
        20_000,
        "sample totals.csv --count 4 --history history.csv",
    ),
    (
        "with `--places`",
        2000,
        "sample totals.csv --links L --count 20 --places places.csv",
    ),
    ("`evaluate`", 20_000, "evaluate network.csv"),
    ("`stress`", 2000, "stress banks.csv --links L"),
    (
        "with `--network`",
        20_000,
        "stress banks.csv --network network.csv",
    ),
    (
        "with `--network` and `--holdings`",
        20_000,
        "stress banks.csv --network network.csv --holdings holdings.csv",
    ),
    (
        "with a budget, under `clearing`",
        2000,
        "stress banks.csv --links L --contagion clearing --what-if budget:5%",
    ),
    (
        "`fire-sales`",
        2000,
        "fire-sales holders.csv --assets assets.csv --links H",
    ),
];

pub fn every_feature(folder: &Path) -> Result<Vec<Row>> {
    let mut worlds = std::collections::BTreeMap::new();
    for nodes in FEATURES.iter().map(|feature| feature.1).chain([SMALL]) {
        if let std::collections::btree_map::Entry::Vacant(place) = worlds.entry(nodes) {
            place.insert(World::write(&folder.join(nodes.to_string()), nodes)?);
        }
    }
    let mut rows = Vec::new();
    for &(name, large, command) in FEATURES {
        let measure = |nodes: usize| {
            through_each_door(&folder.join(nodes.to_string()), &worlds[&nodes], command)
        };
        let sizes = [measure(SMALL)?, measure(large)?];
        let keeps_up = |[command, python, r, _]: &[Cost; 4]| {
            python.seconds.max(r.seconds) <= 2.0 * command.seconds + GRACE_SECONDS
        };
        let [of_small, of_large] = sizes.map(|costs| costs.map(|cost| duration(cost.seconds)));
        let measured = format!(
            "{} | {large} | {} | {:.0} MB",
            of_small[..3].join(", "),
            of_large.join(" | "),
            sizes[1][0].megabytes
        );
        rows.push(Row::new(
            name,
            "Python and R within twice the command's time",
            sizes.iter().all(keeps_up),
            measured,
        ));
    }
    Ok(rows)
}

/// The command, Python, R, and polars' reading and writing of the command's tables.
fn through_each_door(folder: &Path, world: &World, command: &str) -> Result<[Cost; 4]> {
    let words = command
        .replace(" L", &format!(" {}", world.claims))
        .replace(" H", &format!(" {}", world.holdings));
    let has_one_table = words.starts_with("reconstruct") || words.starts_with("sample");
    let output = if has_one_table {
        "-o out/table.csv"
    } else {
        "--out out"
    };
    let by_command = || {
        let _may_not_exist = fs::remove_dir_all(folder.join("out"));
        fs::create_dir(folder.join("out"))?;
        reweave(
            folder,
            &format!("{} {output}", words.replace("pairs.csv", "out/pairs.csv")),
        )
    };
    let by_script = |name: &str, words: &str| script(folder, name, words).map(Cost::of);
    in_turn(
        3,
        [
            &by_command,
            &|| by_script("door.py", &words),
            &|| by_script("door.R", &words),
            &|| by_script("polars_io.py", &format!("echo {words}")),
        ],
    )
}
