//! A snapshot: one year's flows as Parquet, with `source, target, weight` in the source's unit and direction.

use std::path::Path;

use parquet::file::metadata::KeyValue;

use crate::feedback::{Remark, Result, Wording};
use crate::network::{BothWays, Labels, Network};
use crate::read::{
    Flow, ReadOptions, SNAPSHOT_FORMAT, SNAPSHOT_FORMAT_KEY, Table, Years, read_network,
};
use crate::write::{Column, Format, TableWriter, checksum};

pub(crate) fn encode(
    labels: &Labels,
    flows: &[Flow],
    provenance: &serde_json::Value,
) -> Result<Vec<u8>> {
    let metadata = [
        (SNAPSHOT_FORMAT_KEY, SNAPSHOT_FORMAT.to_string()),
        ("reweave.provenance", provenance.to_string()),
    ];
    let metadata = metadata
        .map(|(key, value)| KeyValue::new(key.to_owned(), value))
        .to_vec();
    let source = |row: usize| labels.get(flows[row].source as usize);
    let target = |row: usize| labels.get(flows[row].target as usize);
    let weight = |row: usize| flows[row].weight;
    let columns = [
        ("source", Column::Text(&source)),
        ("target", Column::Text(&target)),
        ("weight", Column::Number(&weight)),
    ];
    let mut bytes = Vec::new();
    let mut writer = TableWriter::in_memory(&mut bytes, Format::Parquet(metadata));
    writer.write(flows.len(), &columns)?;
    writer.finish()?;
    Ok(bytes)
}

/// A checksum of the flows alone. Unlike the file's, it stays the same when another year joins the source.
pub(crate) fn content_checksum(labels: &Labels, flows: &[Flow]) -> String {
    let mut bytes = Vec::new();
    for flow in flows {
        for label in [flow.source, flow.target].map(|node| labels.get(node as usize)) {
            bytes.extend((label.len() as u32).to_le_bytes());
            bytes.extend(label.bytes());
        }
        bytes.extend(flow.weight.to_le_bytes());
    }
    checksum::of_bytes(&bytes)
}

/// The snapshot's network, with remarks.
pub(crate) fn load(
    path: &Path,
    both_ways: BothWays,
    wording: &Wording,
) -> Result<(Network, Vec<Remark>)> {
    let table = Table::open(path, &ReadOptions::of_stored().worded(wording.clone()))?;
    let flows = table.conclude(read_network(&table, Years::Fixed(0)))?;
    Ok(Network::of_flows(
        &flows.labels,
        flows.links(0),
        both_ways,
        wording,
    )?)
}
