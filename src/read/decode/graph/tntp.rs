//! A trip table of the Transportation Networks collection: metadata in angle brackets, and then for each `Origin` its
//! entries `zone : trips;`.

use super::lines::Edges;
use crate::feedback::{Result, quoted};
use crate::read::decode::text::Text;

/// The stated total is rounded, and some published ones are slightly off.
const LEAST_SHARE_OF_TOTAL: f64 = 0.995;

pub(super) fn scan(file: &Text, edges: &mut Edges) -> Result<()> {
    edges.row(["source", "target", "weight"])?;
    let mut origin = None;
    let mut stated = 0.0;
    let mut sum = 0.0;
    edges.for_each_line(file, |edges, line| {
        let lower = line.to_ascii_lowercase();
        if let Some(total) = lower.strip_prefix("<total od flow>") {
            stated = total.trim().parse().unwrap_or(0.0);
        } else if let Some(zone) = lower.strip_prefix("origin") {
            origin = Some(zone.trim().to_owned());
        } else if !line.starts_with(['<', '~']) {
            for entry in line.split(';').filter(|entry| !entry.trim().is_empty()) {
                let (Some(origin), Some((zone, trips))) = (&origin, entry.split_once(':')) else {
                    let entry = quoted(entry.trim());
                    return Err(edges.error(format!(
                        "{entry} is no `zone : trips` under an `Origin`; correct it"
                    )));
                };
                sum += trips.trim().parse().unwrap_or(0.0);
                edges.row([origin, zone.trim(), trips.trim()])?;
            }
        }
        Ok(())
    })?;
    if edges.wanted && sum < LEAST_SHARE_OF_TOTAL * stated {
        return Err(edges.error(format!(
            "the file ends after {sum} of its {stated} trips; copy it again, or \
             correct `<TOTAL OD FLOW>`"
        )));
    }
    Ok(())
}
