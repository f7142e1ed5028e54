//! What starts the losses.

use std::collections::{BTreeMap, HashMap};

use super::scenario::Scenario;
use crate::contagion::{Contagion, Fall, Hit, Sheets};
use crate::feedback::{Error, Short};

/// The scenarios of a stress test, or of fire sales.
///
/// ```
/// assert_eq!("equity:10%".parse(), Ok(reweave::Shock::Equity(0.1)));
/// ```
#[derive(Debug, Clone, Default, PartialEq)]
#[non_exhaustive]
pub enum Shock {
    /// One bank at a time fails. Under clearing, it loses all its external assets.
    #[default]
    Each,
    /// Every bank loses this share of its equity.
    Equity(f64),
    /// Every bank loses this share of its assets outside the network.
    External(f64),
    /// Rows of a scenario's name, a bank and its loss. A bank that a scenario leaves out loses nothing. With holdings,
    /// a row may also give an asset, numbered after the banks, and the share of its price that it loses.
    Scenarios(Vec<(String, usize, f64)>),
    /// This one bank fails.
    Bank(usize),
    /// With holdings: one asset at a time loses this share of its price.
    EachAsset(f64),
}

impl std::str::FromStr for Shock {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let shock = match text.split_once(':') {
            None if text == "each" => Some(Self::Each),
            Some(("equity", percent)) => share_of(percent).map(Self::Equity),
            Some(("external", percent)) => share_of(percent).map(Self::External),
            Some(("each", percent)) => share_of(percent).map(Self::EachAsset),
            None if share_of(text).is_some() => {
                return Err(Error::invalid(format!(
                    "a shock of {text} could be a share of two things; give `equity:{text}`, or `external:{text}` for the assets outside the network"
                )));
            }
            _ => None,
        };
        shock.ok_or_else(|| {
            Error::invalid(format!(
                "there is no shock, file or bank `{text}`; give each, a bank's name, a table, or one such as equity:10% or external:5%"
            ))
        })
    }
}

/// Scenarios, with their names.
#[derive(Default)]
pub(super) struct Named {
    pub names: Vec<String>,
    pub scenarios: Vec<Scenario>,
}

impl Named {
    /// As a base shock.
    pub fn only(mut self) -> Result<Scenario, Error> {
        if let [first, second, ..] = &self.names[..] {
            return Err(Error::invalid(format!(
                "a base shock is one scenario, and this one has {}, such as `{first}` and `{second}`; give one such as \
                 equity:10%, or a table with a single scenario",
                self.names.len()
            )));
        }
        Ok(self.scenarios.pop().unwrap_or_default())
    }

    fn push(&mut self, name: &str, hits: Vec<Hit>, falls: Vec<Fall>) {
        self.names.push(name.to_owned());
        self.scenarios.push(Scenario {
            hits,
            falls,
            is_failure: false,
        });
    }
}

/// What a shock hits.
pub(super) struct Exposed<'a> {
    /// Those of the banks, and then of any assets.
    pub labels: &'a [String],
    pub sheets: &'a Sheets,
    /// Per bank, within the network, and of the listed assets.
    pub lent: &'a [f64],
    pub held: &'a [f64],
    /// As under a base shock.
    pub may_gain: bool,
}

impl Shock {
    /// As a user writes one of those that fire sales take.
    pub(crate) fn of_prices(text: &str) -> Result<Self, Error> {
        match text.parse() {
            Ok(shock @ Self::EachAsset(_)) => Ok(shock),
            _ => Err(Error::invalid(format!(
                "there is no shock or file `{text}`; give one such as each:10%, or a table of scenario, asset and fall"
            ))),
        }
    }

    /// For fire sales. `labels` are those of this many `banks`, and then of the assets.
    pub(super) fn falls(&self, labels: &[String], banks: usize) -> Result<Named, Error> {
        match self {
            Self::EachAsset(share) => each_asset(*share, &labels[banks..]),
            Self::Scenarios(rows) => listed(rows, labels, banks, None),
            _ => Err(Error::invalid(
                "fire sales start from a fall in prices; give such a shock",
            )),
        }
    }

    /// Whether each scenario is the failure of one bank.
    pub(crate) fn is_of_failures(&self) -> bool {
        matches!(self, Self::Each | Self::Bank(_))
    }

    pub(super) fn scenarios(&self, exposed: &Exposed, rule: Contagion) -> Result<Named, Error> {
        let Exposed {
            labels,
            sheets,
            lent,
            held,
            may_gain,
        } = *exposed;
        let banks = 0..sheets.equity.len();
        let external = |bank: usize| {
            sheets
                .total_assets
                .get(bank)
                .map_or(0.0, |total| (total - lent[bank]).max(0.0))
        };
        let equity = |bank| sheets.at_stake(bank);
        let least_loss = if may_gain { f64::NEG_INFINITY } else { 0.0 };
        if let Self::Equity(share) | Self::External(share) = *self {
            check_share("a shock", if may_gain { share.abs() } else { share })?;
        }
        let failing = match *self {
            Self::Each => banks,
            Self::Bank(bank) if banks.contains(&bank) => bank..bank + 1,
            Self::Bank(bank) => {
                return Err(Error::invalid(format!(
                    "there is no bank {bank}; the {} are numbered from 0",
                    banks.len()
                )));
            }
            Self::Equity(share) => return Ok(on_all("equity", share, banks.map(equity))),
            Self::External(share) => return Ok(on_all("external", share, banks.map(external))),
            Self::EachAsset(_) if labels.len() == banks.len() => {
                return Err(Error::invalid(
                    "a fall in price needs holdings; give them, or another shock",
                ));
            }
            Self::EachAsset(share) => return each_asset(share, &labels[banks.len()..]),
            Self::Scenarios(ref rows) => {
                return listed(rows, labels, banks.len(), Some(least_loss));
            }
        };
        let mut named = Named::default();
        for bank in failing {
            // A bank whose equity is more than its external assets survives their loss.
            let loss = if rule.shares_out_assets() {
                (external(bank) - held[bank]).max(0.0)
            } else {
                equity(bank)
            };
            named.names.push(labels[bank].clone());
            named.scenarios.push(Scenario {
                hits: vec![Hit { bank, loss }],
                falls: Vec::new(),
                is_failure: true,
            });
        }
        Ok(named)
    }
}

fn each_asset(share: f64, assets: &[String]) -> Result<Named, Error> {
    check_share("a fall", share)?;
    let mut named = Named::default();
    for (asset, label) in assets.iter().enumerate() {
        named.push(label, Vec::new(), vec![Fall { asset, share }]);
    }
    Ok(named)
}

/// The first `banks` of the labels are theirs. Without a `least_loss` for them, only prices can be hit.
fn listed(
    rows: &[(String, usize, f64)],
    labels: &[String],
    banks: usize,
    least_loss: Option<f64>,
) -> Result<Named, Error> {
    let (names, amounts) = by_scenario(rows, labels, |node, amount| {
        match least_loss.filter(|_| node < banks || labels.len() == banks) {
            Some(least) => check_loss(labels, node, amount, least),
            None => check_fall(labels, banks, node, amount),
        }
    })?;
    let mut named = Named::default();
    for (name, by_node) in names.iter().zip(amounts) {
        let hits = by_node
            .range(..banks)
            .map(|(&bank, &loss)| Hit { bank, loss });
        let falls = by_node.range(banks..).map(|(&node, &share)| Fall {
            asset: node - banks,
            share,
        });
        named.push(name, hits.collect(), falls.collect());
    }
    Ok(named)
}

/// One scenario, in which each bank loses a share of its amount.
fn on_all(kind: &str, share: f64, amounts: impl Iterator<Item = f64>) -> Named {
    let hits = amounts
        .enumerate()
        .map(|(bank, amount)| Hit {
            bank,
            loss: share * amount,
        })
        .collect();
    let mut named = Named::default();
    named.push(
        &format!("{kind}:{}%", Short(100.0 * share)),
        hits,
        Vec::new(),
    );
    named
}

/// `what` has its article.
pub(super) fn check_share(what: &str, share: f64) -> Result<(), Error> {
    if !(0.0..=1.0).contains(&share) {
        return Err(Error::invalid(format!(
            "{what} of {}% is impossible: give from 0% to 100%",
            Short(100.0 * share)
        )));
    }
    Ok(())
}

fn check_loss(labels: &[String], bank: usize, loss: f64, least: f64) -> Result<(), String> {
    let Some(label) = labels.get(bank) else {
        return Err(format!(
            "there is no bank {bank}; the {} are numbered from 0",
            labels.len()
        ));
    };
    if !(loss >= least && loss.is_finite()) {
        return Err(format!(
            "the loss of `{label}` is {}; give a number of 0 or more, since a bank can gain only in a base shock",
            Short(loss)
        ));
    }
    Ok(())
}

fn check_fall(labels: &[String], banks: usize, node: usize, fall: f64) -> Result<(), String> {
    if !(banks..labels.len()).contains(&node) {
        return Err(format!(
            "node {node} is no asset; the assets are numbered after the banks, from {banks}"
        ));
    }
    if !(0.0..=1.0).contains(&fall) {
        return Err(format!(
            "the fall of `{}` is {}; give a share from 0 to 1, such as 0.1 for a tenth",
            labels[node],
            Short(fall)
        ));
    }
    Ok(())
}

type AmountsByNode = BTreeMap<usize, f64>;

/// In the order in which the scenarios first stand. `check` says what is wrong with a node and its amount.
fn by_scenario(
    rows: &[(String, usize, f64)],
    labels: &[String],
    check: impl Fn(usize, f64) -> Result<(), String>,
) -> Result<(Vec<String>, Vec<AmountsByNode>), Error> {
    let mut names = Vec::new();
    let mut amounts = Vec::<AmountsByNode>::new();
    let mut places = HashMap::new();
    for (name, node, amount) in rows {
        let refusal = |problem| Error::invalid(format!("in the scenario `{name}`, {problem}"));
        check(*node, *amount).map_err(refusal)?;
        let place = *places.entry(name).or_insert_with(|| {
            names.push(name.clone());
            amounts.push(AmountsByNode::new());
            names.len() - 1
        });
        if amounts[place].insert(*node, *amount).is_some() {
            let label = &labels[*node];
            return Err(refusal(format!(
                "`{label}` stands twice; make one row of the two"
            )));
        }
    }
    if names.is_empty() {
        return Err(Error::invalid(
            "there are no scenarios; list at least one row",
        ));
    }
    Ok((names, amounts))
}

/// Such as `10%`.
pub(crate) fn share_of(percent: &str) -> Option<f64> {
    Some(percent.strip_suffix('%')?.trim().parse::<f64>().ok()? / 100.0)
}
