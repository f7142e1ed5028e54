//! One dataset's entry in the pipeline file.

use std::collections::BTreeSet;

use serde::{Deserialize, Deserializer, de};

use super::keys;
use super::stress::StressTests;
use super::wording::as_keys;
use crate::BothWays;
use crate::dataset::{Reading, SourceLayout, Synthetic, is_url};
use crate::failure::{Result, bad_input};
use crate::figure::{Subject, is_called_synthetic};
use crate::network::Direction;
use crate::read::Condition;
use crate::read::{Columns, DateOrder, Decimal, Delimiter, Purpose, ReadOptions, TotalRows};
use crate::study::Weights;

#[derive(Debug, Default, Deserialize)]
#[serde(deny_unknown_fields, default)]
pub(crate) struct Dataset {
    #[serde(skip)]
    pub name: String,

    title: Option<String>,
    pub credit: Option<String>,
    caveat: Option<String>,
    weights_in: Option<String>,

    pub source: Option<String>,
    pub sha256: Option<String>,
    labels: Option<SecondFile>,
    equity: Option<SecondFile>,
    pub synthetic: Option<Synthetic>,
    pub optional: bool,
    licensed: Option<bool>,

    layout: SourceLayout,
    pub year: Option<i32>,
    columns: Columns,
    sheet: Option<String>,
    member: Option<String>,
    encoding: Option<String>,
    delimiter: Option<Delimiter>,
    decimal: Option<Decimal>,
    date_format: Option<DateOrder>,
    totals: Option<TotalRows>,
    drop_invalid: bool,
    #[serde(rename = "where", deserialize_with = "keys::conditions")]
    conditions: Vec<Condition>,
    #[serde(deserialize_with = "keys::one_or_more")]
    exclude: Vec<String>,
    count_rows: bool,
    reverse: bool,
    maturities: Option<Vec<String>>,

    pub directed: bool,
    pub undirected: bool,
    pub keep_direction: bool,
    unit: Option<f64>,
    round: bool,
    figure_years: Option<Vec<i32>>,
    figures: Option<bool>,
    pub seen: bool,
    pub unit_study: Option<UnitStudy>,
    pub stress: Option<StressTests>,
}

/// A file beside the source: one that names numbered nodes, or gives the banks' equity.
#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct SecondFile {
    pub source: String,
    pub sha256: Option<String>,
}

#[derive(Debug, Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct UnitStudy {
    pub year: i32,
    pub units: Vec<Weights>,
}

/// The entries of a mapping, in order and with their names. A map type would keep the last of two with one name.
pub(super) fn named<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Vec<Dataset>, D::Error> {
    struct Entries;
    impl<'de> de::Visitor<'de> for Entries {
        type Value = Vec<Dataset>;

        fn expecting(&self, f: &mut std::fmt::Formatter) -> std::fmt::Result {
            f.write_str("a name and its settings for each dataset")
        }

        fn visit_map<A: de::MapAccess<'de>>(self, mut map: A) -> Result<Self::Value, A::Error> {
            let (mut datasets, mut names) = (Vec::new(), BTreeSet::new());
            while let Some((name, dataset)) = map.next_entry::<String, Dataset>()? {
                // Some file systems ignore case.
                if !names.insert(name.to_lowercase()) {
                    return Err(de::Error::custom(format!(
                        "two datasets are named `{name}`; rename one"
                    )));
                }
                datasets.push(Dataset { name, ..dataset });
            }
            Ok(datasets)
        }
    }
    deserializer.deserialize_map(Entries)
}

impl Dataset {
    pub(super) fn check(&self) -> Result<()> {
        let plain = self
            .name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        let pinned = [
            &self.sha256,
            self.second_file().map_or(&None, |file| &file.sha256),
        ];
        let source = self.source.as_deref().unwrap_or_default();
        let in_range = |year: &i32| (1000..3000).contains(year);
        let unit_names: BTreeSet<_> = self
            .unit_study
            .iter()
            .flat_map(|study| &study.units)
            .map(|weights| weights.unit.map(f64::to_bits))
            .collect();
        let bank_columns = [
            &self.columns.node,
            &self.columns.outgoing,
            &self.columns.incoming,
            &self.columns.equity,
            &self.columns.total_assets,
        ];
        let rules = [
            (
                plain
                    && self.name.len() <= 64
                    && self.name.starts_with(|c: char| c.is_ascii_alphanumeric()),
                "a dataset's name is also a folder's: use up to 64 letters, digits, `-` and `_`, starting with a \
                 letter or a digit",
            ),
            (
                self.source.is_some() != self.synthetic.is_some(),
                "give either `source` or `synthetic`",
            ),
            (
                self.synthetic.is_none() || self.name.contains("synthetic"),
                "every row of made-up data must say so: put `synthetic` in the dataset's name",
            ),
            (
                self.synthetic.as_ref().is_none_or(|made| {
                    (1..=100).contains(&made.years.len()) && made.years.iter().all(in_range)
                }),
                "`synthetic` needs from 1 to 100 `years`, each from 1000 to 2999",
            ),
            (
                !(self.directed && self.undirected),
                "`directed` sums both directions and `undirected` averages them; give one",
            ),
            (
                !self.count_rows || self.layout == SourceLayout::Network,
                "`count_rows` needs a plain list of links; leave it out",
            ),
            (
                self.equity.is_some() == (self.layout == SourceLayout::FrY15),
                "`equity` and `layout: fr-y15` go together",
            ),
            (
                !self.has_balance_sheets()
                    || (self.stress.is_some()
                        && self.labels.is_none()
                        && (self.year.is_some() || source.contains("{year}"))),
                "balance sheets need `stress`, and a `year` or `{year}` in their `source`; they take no `labels`",
            ),
            (
                self.layout == SourceLayout::Banks
                    || bank_columns.iter().all(|column| column.is_none()),
                "the `columns` node, out, in, equity and total_assets need `layout: banks`",
            ),
            (
                self.stress.is_none() || self.has_balance_sheets() || self.keep_direction,
                "`stress` needs to know who lends to whom; if links run from source to target, give `keep_direction: true`",
            ),
            (
                self.year.as_ref().is_none_or(in_range),
                "`year` must be from 1000 to 2999",
            ),
            (
                self.year.is_none() || !(source.contains("{year}") || self.years_come_from_rows()),
                "the source has years of its own; leave out `year`",
            ),
            (
                !(is_url(source) && source.contains("{year}")),
                "an address cannot hold `{year}`; download the files, and name their folder",
            ),
            (
                pinned
                    .into_iter()
                    .flatten()
                    .all(|sum| sum.len() == 64 && sum.bytes().all(|byte| byte.is_ascii_hexdigit())),
                "`sha256` must be 64 hexadecimal digits",
            ),
            (
                self.maturities.is_none() || self.reading().layout == SourceLayout::Emid,
                "`maturities` needs `layout: emid`",
            ),
            (
                self.unit_study
                    .as_ref()
                    .is_none_or(|study| study.units.len() == unit_names.len()),
                "`unit_study` lists a unit twice; remove one",
            ),
        ];
        if let Some((_, message)) = rules.iter().find(|(holds, _)| !holds) {
            return Err(bad_input!("{message}"));
        }
        self.stress
            .iter()
            .try_for_each(|stress| stress.check(self.has_balance_sheets()))?;
        Ok(self
            .unit_study
            .iter()
            .flat_map(|study| &study.units)
            .chain([&self.weights()])
            .try_for_each(Weights::check)?)
    }

    /// Whether each row says its year, whatever the file's name.
    pub fn years_come_from_rows(&self) -> bool {
        let own_years = matches!(self.layout, SourceLayout::Gleditsch | SourceLayout::Bis);
        own_years || self.columns.year.is_some() || self.columns.date.is_some()
    }

    pub fn reading(&self) -> Reading {
        let options = ReadOptions {
            columns: self.columns.clone(),
            sheet: self.sheet.clone(),
            member: self.member.clone(),
            encoding: self.encoding.clone(),
            delimiter: self.delimiter,
            decimal: self.decimal,
            date_format: self.date_format,
            totals: self.totals,
            drop_invalid: self.drop_invalid,
            conditions: self.conditions.clone(),
            exclude: self.exclude.clone(),
            count_rows: self.count_rows,
            reverse: self.reverse,
            purpose: if self.keep_direction {
                Purpose::Directed
            } else {
                Purpose::Undirected
            },
            ..ReadOptions::worded(as_keys())
        };
        let layout = if self.synthetic.is_some() {
            SourceLayout::Emid
        } else {
            self.layout
        };
        Reading {
            layout,
            options,
            maturities: self.maturities.clone(),
        }
    }

    /// The directions in which it is studied.
    pub fn directions(&self) -> &'static [Direction] {
        if self.keep_direction {
            &[Direction::Undirected, Direction::Directed]
        } else {
            &[Direction::Undirected]
        }
    }

    pub fn both_ways(&self, direction: Direction) -> Result<BothWays> {
        match direction {
            Direction::Directed => Ok(BothWays::Keep),
            Direction::Undirected => Ok(BothWays::from_switches(
                self.directed,
                self.undirected,
                false,
            )?),
        }
    }

    pub fn weights(&self) -> Weights {
        Weights {
            unit: self.unit,
            round: self.round,
        }
    }

    pub fn subject(&self) -> Subject {
        Subject {
            title: self.title.clone().unwrap_or_else(|| self.name.clone()),
            weights: self.weights_in.clone(),
            caveat: self.caveat.clone(),
            synthetic: self.synthetic.is_some() || is_called_synthetic(&self.name),
        }
    }

    /// Real e-MID files are licensed unless the entry says otherwise.
    pub fn is_licensed(&self) -> bool {
        self.licensed
            .unwrap_or(self.layout == SourceLayout::Emid && self.synthetic.is_none())
    }

    pub fn has_figures(&self) -> bool {
        self.figures.unwrap_or(true) && !self.has_balance_sheets()
    }

    /// Whether its files hold banks, and no network.
    pub fn has_balance_sheets(&self) -> bool {
        matches!(self.layout, SourceLayout::Banks | SourceLayout::FrY15)
    }

    pub fn second_file(&self) -> Option<&SecondFile> {
        self.labels.as_ref().or(self.equity.as_ref())
    }

    /// Whether the per-node tables of its figure years belong in git.
    pub fn commits_nodes(&self) -> bool {
        self.has_figures() && !self.is_licensed()
    }

    /// Those listed, or else the last of `years`.
    pub fn figure_years(&self, years: impl IntoIterator<Item = i32>) -> Vec<i32> {
        self.figure_years
            .clone()
            .unwrap_or_else(|| years.into_iter().max().into_iter().collect())
    }
}
