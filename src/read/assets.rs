//! The assets of fire sales: their totals, their depths, and who holds them.

use super::directory::{Directory, End};
use super::layout::Shapes;
use super::network::read_network;
use super::nodes::read_nodes;
use super::role::{DEPTH, Role, TOTAL_OF_A_SIDE, node_role};
use super::second::not_a_node;
use super::strengths::Origin;
use super::table::Table;
use super::years::Years;
use crate::Assets;
use crate::failure::{Result, counted, quoted};
use crate::network::Labels;

pub struct AssetRows {
    pub assets: Assets,
    pub origin: Origin,
    /// The labels of the assets that were dropped as invalid.
    pub dropped: Vec<String>,
}

pub struct KnownHoldings {
    /// In the order of their labels.
    pub assets: Assets,
    /// Bank, asset and amount, with the assets numbered after the banks.
    pub holdings: Vec<(usize, usize, f64)>,
}

pub(crate) fn read_assets(table: &Table) -> Result<AssetRows> {
    let mut roles = vec![TOTAL_OF_A_SIDE, DEPTH];
    let layout = table.layout_among(
        Shapes::List,
        &[&[node_role(table.options)], &roles[..]].concat(),
    )?;
    roles.retain(|role| layout.find(role).is_some());
    let mut rows = read_nodes(table, &layout, &roles)?;
    let mut assets = Assets::new(rows.labels.iter().map(String::from).collect());
    assets.totals = rows.take(&TOTAL_OF_A_SIDE);
    assets.depths = rows.take(&DEPTH);
    Ok(AssetRows {
        assets,
        origin: Origin::new(&layout, rows.lines),
        dropped: rows.dropped,
    })
}

/// Per asset among the `labels` of both sides, and NaN where the table gives none.
pub(crate) fn read_depths(table: &Table, labels: &Labels) -> Result<Vec<f64>> {
    let required = Role {
        required: true,
        ..DEPTH
    };
    if !table.names(&[required]) {
        return Err(table.error(
            "beside known holdings it gives depths alone, and has no column `depth`; add that, or \
             leave the table out",
        ));
    }
    let total = Role {
        required: false,
        ..TOTAL_OF_A_SIDE
    };
    let layout = table.layout(&[node_role(table.options), required, total])?;
    let rows = read_nodes(table, &layout, &[DEPTH])?;
    let directory = Directory::new(labels);
    let banks = labels.sources().unwrap_or_default();
    let mut depths = vec![f64::NAN; labels.len() - banks];
    let mut strangers = Vec::new();
    for (label, &depth) in rows.labels.iter().zip(rows.get(&DEPTH).unwrap_or_default()) {
        match directory.find(label, End::Target) {
            Some(node) => depths[node - banks] = depth,
            None => strangers.push(quoted(label)),
        }
    }
    if let Some(first) = strangers.first() {
        let problem = format!(
            "no bank holds {}, such as {first}; label the assets as the holdings do",
            counted(strangers.len(), "asset")
        );
        if strangers.len() == rows.labels.len() {
            return Err(table.error(problem));
        }
        table.warn(problem);
    }
    Ok(depths)
}

/// A list or a matrix. Its targets are the assets.
pub(crate) fn read_holdings(table: &Table, banks: &Labels) -> Result<KnownHoldings> {
    let flows = read_network(table, Years::Fixed(0))?;
    let holders = flows.labels.sources().unwrap_or_default();
    let directory = Directory::new(banks);
    let mut numbers = Vec::with_capacity(holders);
    for label in flows.labels.iter().take(holders) {
        let Some(bank) = directory.find(label, End::Source) else {
            let mut assets = flows.labels.iter().skip(holders);
            if assets.all(|asset| directory.find(asset, End::Source).is_some()) {
                let reverse = table.options.switch("reverse");
                return Err(table.error(format!(
                    "it runs from the assets to the banks; give {reverse}"
                )));
            }
            return Err(table.error(not_a_node(table, label)));
        };
        numbers.push(bank);
    }
    let mut holdings = Vec::with_capacity(flows.len());
    for link in flows.links(0) {
        let asset = banks.len() + link.target - holders;
        holdings.push((numbers[link.source], asset, link.weight));
    }
    if holdings.is_empty() {
        return Err(table.error("no holding has a positive amount; check its columns"));
    }
    let assets = Assets::new(
        flows
            .labels
            .iter()
            .skip(holders)
            .map(String::from)
            .collect(),
    );
    Ok(KnownHoldings { assets, holdings })
}
