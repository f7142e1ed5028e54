//! What banks are put through, whichever networks they are tested on.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use super::inputs::Input;
use super::published::PublishedSettings;
use super::reader::Reader;
use crate::feedback::{Error, Failure, Result, bad_input, quoted};
use crate::network::{Balance, Span};
use crate::read::{End, Purpose, Table, read_added_equity, read_scenarios};
use crate::setting::keys::{self, Written};
use crate::study::{Banks, Change, FireSales, Holdings, Insolvent, Shock, Stress, WhatIf};

/// The settings that `stress` and `fire-sales` share with the pipeline's keys of those names.
#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct Trial {
    /// each (one bank at a time fails), a bank's name, equity:P%, external:P%, or a table of scenario, bank and loss. With
    /// --holdings also each:P% of the assets, and a table may have asset and fall too [default: each]
    #[arg(long)]
    pub shock: Option<String>,
    /// One scenario that lies under every other: equity:P%, external:P%, a bank's name, or a table of bank and loss, in
    /// which a negative loss is a gain
    #[arg(long, value_name = "SHOCK")]
    pub base_shock: Option<String>,
    /// Try a change on the same networks: equity:+P%, a limit:P% of the lender's equity on each claim, a budget:P% or
    /// budget:AMOUNT of new equity that goes where it helps most, or a table of bank and added_equity; may be repeated
    #[arg(long, value_name = "CHANGE")]
    #[serde(deserialize_with = "keys::texts")]
    pub what_if: Vec<String>,
    /// How many of the worst scenarios get losses.csv and paths.csv
    #[arg(long, value_name = "N|all", default_value = "10")]
    explain: Option<Written<Explained>>,
    /// How far a price falls when a tenth of what the banks hold is sold, where no depth is given; or a range, such as
    /// 0.5%..2% [default: 1%]
    #[arg(
        long,
        value_name = "P%",
        allow_hyphen_values = true,
        requires = "sales"
    )]
    impact: Option<Written<Impact>>,
    /// Total assets over equity: the most that a bank aims for, or the limit [default: 33]
    #[arg(long, value_name = "X", requires = "sales")]
    leverage: Option<f64>,
    /// If the two sides' totals have different sums: add a node (rest) that never fails or sells, or scale the larger side down
    #[arg(long, value_name = "HOW")]
    pub balance: Option<Balance>,
    /// Keep the banks that have no positive equity: they have failed in every scenario
    #[arg(long, value_name = "HOW")]
    pub insolvent: Option<Insolvent>,
    #[command(flatten)]
    #[serde(flatten)]
    pub published: PublishedSettings,
}

/// A number of scenarios, or `all`.
#[derive(Debug, Clone)]
struct Explained(usize);

impl FromStr for Explained {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self> {
        let count = if text == "all" {
            Ok(usize::MAX)
        } else {
            text.parse()
        };
        let text = quoted(text);
        let refusal =
            |_| bad_input!("{text} scenarios cannot be explained; give a whole number, or all");
        count.map(Self).map_err(refusal)
    }
}

/// A share or a range, written in per cent.
#[derive(Debug, Clone)]
struct Impact(Span);

impl FromStr for Impact {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self> {
        let refusal = || {
            bad_input!(
                "`{text}` is no impact; give a percentage such as 1%, or a range such as 0.5%..2%"
            )
        };
        let span = text.parse().ok().filter(|_| text.trim().ends_with('%'));
        span.map(Self).ok_or_else(refusal)
    }
}

impl Trial {
    pub fn explained(&self) -> usize {
        self.explain.as_ref().map_or(0, |count| count.value.0)
    }

    pub fn has_range(&self) -> bool {
        self.plain_fire_sales().impact_range.is_some() || self.published.has_range()
    }

    /// The what-ifs that need no table, checked as far as they can be without the banks.
    pub fn named_what_ifs(&self) -> Result<Vec<WhatIf>> {
        let named = self.what_if.iter().filter(|text| WhatIf::is_named(text));
        let what_ifs = named
            .map(|text| text.parse())
            .collect::<std::result::Result<Vec<_>, Error>>()?;
        WhatIf::check_all(&what_ifs)?;
        Ok(what_ifs)
    }

    pub fn has_what_if_but_budget(&self) -> bool {
        self.what_if.iter().any(|text| !WhatIf::is_budget(text))
    }

    pub fn is_about_sales(&self) -> bool {
        self.impact.is_some() || self.leverage.is_some()
    }

    /// With all of these settings that need no table.
    pub fn plain_fire_sales(&self) -> FireSales {
        let usual = FireSales::default();
        let impact = self.impact.as_ref().map(|own| own.value.0);
        FireSales {
            impact: impact.and_then(Span::fixed).unwrap_or(usual.impact),
            impact_range: impact.filter(|span| span.fixed().is_none()),
            leverage: self.leverage.unwrap_or(usual.leverage),
            explain: self.explained(),
            balance: self.balance,
            insolvent: self.insolvent,
            ..usual
        }
    }

    /// The `reader` has read the banks, and the assets.
    pub fn fire_sales(&self, banks: &Banks, reader: &Reader) -> Result<FireSales> {
        let mut test = self.plain_fire_sales();
        let [shock, base] = self.shocks(reader, banks, Shock::of_prices)?;
        test.shock = shock.unwrap_or(test.shock);
        test.base_shock = base;
        test.what_if = self.what_ifs(reader)?;
        Ok(test)
    }

    /// The `reader` has read the banks, and goes on to any holdings.
    pub fn stress(&self, banks: &Banks, reader: &mut Reader) -> Result<Stress> {
        let mut test = Stress {
            explain: self.explained(),
            balance: self.balance,
            insolvent: self.insolvent,
            ..Stress::default()
        };
        if reader.inputs.has(&Input::Holdings) {
            let (assets, amounts) = reader.assets(banks)?;
            let sales = self.plain_fire_sales();
            test.holdings = Some(Holdings {
                assets,
                amounts: amounts.unwrap_or_default(),
                impact: sales.impact,
                impact_range: sales.impact_range,
                leverage: sales.leverage,
            });
        }
        let [shock, base] = self.shocks(reader, banks, |text| {
            let bank = reader.directory.find(text.trim(), End::Source);
            text.parse()
                .or_else(|unknown| bank.map(Shock::Bank).ok_or(unknown))
        })?;
        test.shock = shock.unwrap_or(test.shock);
        test.base_shock = base;
        test.what_if = self.what_ifs(reader)?;
        Ok(test)
    }

    /// The texts of the shock and of the base shock, each with the part that a table of that name would play.
    pub fn shock_texts(&self) -> [(Input, Option<&String>); 2] {
        [
            (Input::Shock, self.shock.as_ref()),
            (Input::BaseShock, self.base_shock.as_ref()),
        ]
    }

    /// Those two, from their tables or else as they are `named`.
    fn shocks(
        &self,
        reader: &Reader,
        banks: &Banks,
        named: impl Fn(&str) -> std::result::Result<Shock, Error>,
    ) -> Result<[Option<Shock>; 2]> {
        let mut shocks = [None, None];
        for ((input, text), shock) in self.shock_texts().into_iter().zip(&mut shocks) {
            let read = |table: &Table| read_scenarios(table, &banks.equity).map(Shock::Scenarios);
            *shock = match reader.other(&input, Purpose::Directed, read)? {
                None => text.map(|text| named(text)).transpose()?,
                listed => listed,
            };
        }
        Ok(shocks)
    }

    fn what_ifs(&self, reader: &Reader) -> Result<Vec<WhatIf>> {
        let mut what_ifs = Vec::new();
        for (place, name) in self.what_if.iter().enumerate() {
            if self.what_if[..place].contains(name) {
                let name = quoted(name);
                return Err(bad_input!("the what-if {name} is given twice; remove one"));
            }
            let input = Input::WhatIf(name.clone());
            let what_if = match reader.other(&input, Purpose::Directed, read_added_equity)? {
                Some(rows) => WhatIf::new(name, Change::AddedEquity(rows)),
                None => name.parse()?,
            };
            what_ifs.push(what_if);
        }
        Ok(what_ifs)
    }
}
