//! One dataset's entry in the pipeline file.

use std::collections::BTreeSet;

use serde::{Deserialize, Deserializer, de};

use super::fire_sales::SalesTests;
use super::keys;
use super::knowledge::{self, Told};
use super::stress::StressTests;
use super::wording::as_keys;
use crate::dataset::{Reading, SourceLayout, Synthetic, is_url};
use crate::failure::{Result, bad_input};
use crate::figure::{Subject, is_called_synthetic};
use crate::network::Direction;
use crate::read::{
    Columns, Condition, DateOrder, Decimal, Delimiter, Purpose, ReadOptions, TotalRows,
};
use crate::study::Weights;
use crate::{BothWays, Model};

const YEARS: std::ops::Range<i32> = 1000..3000;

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
    pub labels: Option<SecondFile>,
    pub equity: Option<SecondFile>,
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
    /// Short for `censored-gravity` among `seen_by`.
    seen: bool,
    /// The models whose numbers were set on it.
    #[serde(deserialize_with = "keys::models")]
    seen_by: Vec<Model>,
    pub knowledge: Vec<Told>,
    pub unit_study: Option<UnitStudy>,
    pub stress: Option<StressTests>,
    pub fire_sales: Option<SalesTests>,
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
            let mut datasets = Vec::new();
            let mut names = BTreeSet::new();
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

fn check_checksum(sum: Option<&str>) -> Result<()> {
    if sum.is_some_and(|sum| sum.len() != 64 || !sum.bytes().all(|byte| byte.is_ascii_hexdigit())) {
        return Err(bad_input!("`sha256` must be 64 hexadecimal digits"));
    }
    Ok(())
}

impl Dataset {
    pub(super) fn check(&self) -> Result<()> {
        self.check_name()?;
        self.check_source()?;
        self.check_layout()?;
        self.check_study()
    }

    fn check_name(&self) -> Result<()> {
        let is_plain = self
            .name
            .chars()
            .all(|c| c.is_ascii_alphanumeric() || c == '-' || c == '_');
        if !is_plain
            || self.name.len() > 64
            || !self.name.starts_with(|c: char| c.is_ascii_alphanumeric())
        {
            return Err(bad_input!(
                "a dataset's name is also a folder's: use up to 64 letters, digits, `-` and `_`, \
                 starting with a letter or a digit"
            ));
        }
        Ok(())
    }

    fn check_source(&self) -> Result<()> {
        if self.source.is_some() == self.synthetic.is_some() {
            return Err(bad_input!("give either `source` or `synthetic`"));
        }
        if let Some(made) = &self.synthetic {
            if !self.name.contains("synthetic") {
                return Err(bad_input!(
                    "every row of made-up data must say so: put `synthetic` in the dataset's name"
                ));
            }
            if !(1..=100).contains(&made.years.len())
                || !made.years.iter().all(|year| YEARS.contains(year))
            {
                return Err(bad_input!(
                    "`synthetic` needs from 1 to 100 `years`, each from 1000 to 2999"
                ));
            }
        }
        if self.year.is_some_and(|year| !YEARS.contains(&year)) {
            return Err(bad_input!("`year` must be from 1000 to 2999"));
        }
        if self.year.is_some() && (self.has_year_in_file_names() || self.years_come_from_rows()) {
            return Err(bad_input!(
                "the source has years of its own; leave out `year`"
            ));
        }
        if self.has_year_in_file_names() && self.source.as_deref().is_some_and(is_url) {
            return Err(bad_input!(
                "an address cannot hold `{{year}}`; download the files, and name their folder"
            ));
        }
        for file in self.labels.iter().chain(&self.equity) {
            check_checksum(file.sha256.as_deref())?;
        }
        check_checksum(self.sha256.as_deref())
    }

    fn check_layout(&self) -> Result<()> {
        if self.count_rows && self.layout != SourceLayout::Network {
            return Err(bad_input!(
                "`count_rows` needs a plain list of links; leave it out"
            ));
        }
        if self.equity.is_some() != self.layout.has_file_of_equity() {
            return Err(bad_input!(
                "`equity` and `layout: fr-y15` go together, as do `equity` and `layout: holdings` \
                 or `call-reports`"
            ));
        }
        let has_year = self.year.is_some() || self.has_year_in_file_names();
        self.check_holdings(has_year)?;
        if self.has_balance_sheets()
            && (self.stress.is_none() || self.labels.is_some() || !has_year)
        {
            return Err(bad_input!(
                "balance sheets need `stress`, and a `year` or `{{year}}` in their `source`; they \
                 take no `labels`"
            ));
        }
        let columns = &self.columns;
        let of_banks = [
            &columns.node,
            &columns.outgoing,
            &columns.incoming,
            &columns.equity,
            &columns.total_assets,
        ];
        if self.layout != SourceLayout::Banks && of_banks.iter().any(|column| column.is_some()) {
            return Err(bad_input!(
                "the `columns` node, out, in, equity and total_assets need `layout: banks`"
            ));
        }
        if self.maturities.is_some() && self.reading().layout != SourceLayout::Emid {
            return Err(bad_input!("`maturities` needs `layout: emid`"));
        }
        Ok(())
    }

    fn check_holdings(&self, has_year: bool) -> Result<()> {
        if self.fire_sales.is_some() != self.has_holdings() {
            return Err(bad_input!(
                "`fire_sales` goes with `layout: holdings`, `eba` or `call-reports`, and they with it"
            ));
        }
        if self.layout != SourceLayout::Eba && self.knowledge.iter().any(|told| told.home_countries)
        {
            return Err(bad_input!(
                "`home_countries` needs `layout: eba`; give a file of `places` instead"
            ));
        }
        let Some(tests) = &self.fire_sales else {
            return Ok(());
        };
        if !has_year || self.stress.is_some() {
            return Err(bad_input!(
                "holdings need a `year` or `{{year}}` in their `source`, and take no `stress`"
            ));
        }
        if self.labels.is_some() != (self.layout == SourceLayout::CallReports) {
            return Err(bad_input!(
                "among holdings, `labels` and `layout: call-reports` go together"
            ));
        }
        tests.check()
    }

    fn check_study(&self) -> Result<()> {
        if self.directed && self.undirected {
            return Err(bad_input!(
                "`directed` sums both directions and `undirected` averages them; give one"
            ));
        }
        if let Some(stress) = &self.stress {
            if !self.has_balance_sheets() && !self.keep_direction {
                return Err(bad_input!(
                    "`stress` needs to know who lends to whom; if links run from source to \
                     target, give `keep_direction: true`"
                ));
            }
            stress.check(self.has_balance_sheets())?;
        }
        knowledge::check(&self.knowledge, !self.has_snapshots())?;
        for file in self.knowledge.iter().flat_map(Told::files) {
            check_checksum(file.sha256.as_deref())?;
        }
        let mut units = BTreeSet::new();
        for weights in self.unit_study.iter().flat_map(|study| &study.units) {
            if !units.insert(weights.unit.map(f64::to_bits)) {
                return Err(bad_input!("`unit_study` lists a unit twice; remove one"));
            }
            weights.check()?;
        }
        Ok(self.weights().check()?)
    }

    fn has_year_in_file_names(&self) -> bool {
        self.source
            .as_ref()
            .is_some_and(|source| source.contains("{year}"))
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

    pub fn seen_by(&self) -> Vec<Model> {
        let has_seen = |model: &Model| {
            self.seen_by.contains(model) || (self.seen && *model == Model::CENSORED_GRAVITY)
        };
        Model::all().filter(has_seen).collect()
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
        self.figures.unwrap_or(true) && self.has_snapshots()
    }

    /// Whether its files are networks of one set of nodes, on which every model is scored.
    pub fn has_snapshots(&self) -> bool {
        !self.has_balance_sheets() && !self.has_holdings()
    }

    /// Whether its files say what banks hold of which assets.
    pub fn has_holdings(&self) -> bool {
        use SourceLayout::{CallReports, Eba, Holdings};
        matches!(self.layout, Holdings | Eba | CallReports)
    }

    /// Whether its files hold banks, and no network.
    pub fn has_balance_sheets(&self) -> bool {
        matches!(self.layout, SourceLayout::Banks | SourceLayout::FrY15)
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
