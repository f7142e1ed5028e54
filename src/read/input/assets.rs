//! The assets of fire sales: their totals, their depths, and who holds them.

use super::Pairs;
use super::matched::Matching;
use super::network::{check_is_no_estimate, read_links};
use super::totals::Origin;
use crate::feedback::{Result, quoted};
use crate::read::choices::Check;
use crate::read::contents::Flows;
use crate::read::directory::End;
use crate::read::header::role::{DEPTH, TOTAL_OF_A_SIDE};
use crate::read::pass::read_nodes;
use crate::read::table::Table;
use crate::study::{Assets, Banks};

pub(crate) struct AssetRows {
    pub assets: Assets,
    pub origin: Origin,
    /// The labels of the assets that were dropped as invalid.
    pub dropped: Vec<String>,
}

pub(crate) struct KnownHoldings {
    /// In the order of their labels.
    pub assets: Assets,
    /// The assets are numbered after the banks.
    pub holdings: Pairs,
    pub origin: Origin,
}

pub(crate) fn read_assets(table: &Table) -> Result<AssetRows> {
    let plan = table.plan_of_nodes(&[TOTAL_OF_A_SIDE, DEPTH])?;
    let mut rows = read_nodes(table, &plan, &[TOTAL_OF_A_SIDE, DEPTH])?;
    let mut assets = Assets::new(rows.labels.iter().map(String::from).collect());
    assets.totals = rows.take(&TOTAL_OF_A_SIDE);
    assets.depths = rows.take(&DEPTH);
    Ok(AssetRows {
        assets,
        origin: Origin::new(table, &plan, rows.lines).with_groups(rows.groups),
        dropped: rows.dropped,
    })
}

/// Per asset of the known holdings, and NaN where the table gives none.
pub(crate) fn read_depths(table: &Table) -> Result<Vec<f64>> {
    if !table.names(&[DEPTH]) {
        return Err(table.error(
            "beside known holdings it gives depths alone, and has no column \
             `depth`; add that, or leave the table out",
        ));
    }
    let plan = table.plan_of_nodes(&[DEPTH, TOTAL_OF_A_SIDE.optional()])?;
    let rows = read_nodes(table, &plan, &[DEPTH])?;
    let mut matching = Matching::new(table)?;
    let assets = matching.nodes.at(End::Target);
    let mut depths = vec![f64::NAN; assets.len()];
    for (label, &depth) in rows.labels.iter().zip(rows.sizes()) {
        if let Some(node) = matching.find(label, End::Target) {
            depths[node - assets.start] = depth;
        }
    }
    matching.refuse_strangers();
    Ok(depths)
}

/// A list or a matrix. Its targets are the assets.
pub(crate) fn read_holdings(table: &Table, banks: &Banks) -> Result<KnownHoldings> {
    check_is_no_estimate(table);
    let (flows, origin) = read_links(table)?;
    let mut matching = Matching::new(table)?;
    let labels = matching.labels_of(&flows)?;
    let (holders, assets) = labels.split_at(flows.labels.sources().unwrap_or_default());
    let numbers: Vec<Option<usize>> = holders
        .iter()
        .map(|label| matching.find(label, End::Source))
        .collect();
    if numbers.contains(&None)
        && assets
            .iter()
            .all(|asset| table.is_listed(asset, End::Source))
    {
        return Err(table.error(format!(
            "it runs from the assets to the banks; give {}",
            table.options.switch("reverse")
        )));
    }
    matching.refuse_strangers();
    refuse_equity_as_an_asset(table, &flows, &numbers, banks);
    refuse_portfolio_weights(table, &flows, holders.len());

    let mut holdings = Vec::with_capacity(flows.len());
    for link in flows.links(0) {
        let asset = banks.labels.len() + link.target - holders.len();
        holdings.extend(numbers[link.source].map(|bank| (bank, asset, link.weight)));
    }
    if flows.years.is_empty() {
        return Err(table.error("no holding has a positive amount; check its columns"));
    }
    let assets = Assets::new(assets.iter().map(|&asset| asset.to_owned()).collect());
    Ok(KnownHoldings {
        assets,
        holdings,
        origin,
    })
}

/// A table of holdings may also have the banks' equity. That is a class of assets too, so only the amounts can tell.
fn refuse_equity_as_an_asset(
    table: &Table,
    flows: &Flows,
    numbers: &[Option<usize>],
    banks: &Banks,
) {
    let mut equal = vec![0; flows.labels.len()];
    for flow in flows.all() {
        let equity = numbers[flow.source as usize].map(|bank| banks.equity[bank]);
        equal[flow.target as usize] += usize::from(
            equity.is_some_and(|equity| (flow.weight - equity).abs() <= 0.005 * equity),
        );
    }
    if let Some(asset) = equal
        .iter()
        .position(|&count| count > 1 && 10 * count >= 9 * numbers.len())
    {
        let label = flows.labels.get(asset);
        let finding = format!(
            "{} has the banks' equity, which is no asset; give {}",
            quoted(label),
            table.options.exclude_setting(&[label])
        );
        table.fail(Check::Columns, None, finding);
    }
}

fn refuse_portfolio_weights(table: &Table, flows: &Flows, holders: usize) {
    let mut held = vec![0.0; holders];
    for flow in flows.all() {
        held[flow.source as usize] += flow.weight;
    }
    if holders > 1 && held.iter().all(|sum: &f64| (sum - 1.0).abs() < 0.011) {
        let finding = "each bank's holdings sum to 1, so they are shares; give amounts";
        table.fail(Check::Units, None, finding.to_owned());
    }
}
