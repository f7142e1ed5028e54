//! Each year beside the dataset's others: a copy, or a jump in unit, fits as well as true data does.

use std::collections::{BTreeMap, BTreeSet, HashMap};

use super::config::Dataset;
use super::ingest::Snapshot;
use super::manifest::{FlowDigest, Manifest};
use crate::feedback::{Failure, Short};
use crate::read::Check;

/// No network's total changes by this factor in a year, and units differ by a hundred or more.
const JUMP: f64 = 20.0;
/// The growth that is allowed for in each year of a gap.
const GROWTH: f64 = 1.2;

/// Those of the `snapshots` that are refused, by year. The other years that are `present` count as the `manifest` has them.
pub(super) fn refusals(
    dataset: &Dataset,
    snapshots: &[Snapshot],
    present: &BTreeSet<i32>,
    manifest: &Manifest,
) -> BTreeMap<i32, Failure> {
    let mut years = BTreeMap::new();
    for (&year, entry) in manifest.snapshots.get(&dataset.name).into_iter().flatten() {
        years.extend(
            entry
                .flows
                .as_ref()
                .filter(|_| present.contains(&year))
                .map(|flows| (year, flows)),
        );
    }
    years.extend(
        snapshots
            .iter()
            .map(|snapshot| (snapshot.year, &snapshot.stored.value)),
    );
    let options = dataset.reading().options;
    let mut refusals = BTreeMap::new();
    for ([earlier, later], finding) in doubts(&Vec::from_iter(years)) {
        let is_read = |year: &i32| snapshots.iter().any(|snapshot| snapshot.year == *year);
        let year = [later, earlier].into_iter().find(is_read);
        refusals.extend(year.zip(options.check(Check::Periods, Some(finding)).err()));
    }
    refusals
}

/// Each with the two years that it is about.
fn doubts(years: &[(i32, &FlowDigest)]) -> Vec<([i32; 2], String)> {
    let mut doubts = Vec::new();
    let mut first_with = HashMap::new();
    for &(year, flows) in years {
        let first = *first_with.entry(&flows.sha256).or_insert(year);
        if first != year {
            doubts.push((
                [first, year],
                format!(
                    "{year} is an exact copy of {first}; replace or remove the one that is wrong"
                ),
            ));
        }
    }
    for [(earlier, before), (later, after)] in years.array_windows() {
        let ratio = after.weight / before.weight;
        let factor = ratio.max(1.0 / ratio);
        if factor >= JUMP * GROWTH.powi(later - earlier - 1) {
            let change = if ratio > 1.0 { "larger" } else { "smaller" };
            doubts.push(([*earlier, *later], format!(
 "the weights of {later} sum to {}, which is {factor:.0} times {change} than the {} of {earlier}; give \
                 both whole, and in the same unit",
                Short(after.weight),
                Short(before.weight)
 )));
        }
    }
    doubts
}
