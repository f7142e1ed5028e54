//! Whether the keys of a dataset's entry go together.

use std::collections::BTreeSet;

use super::Dataset;
use crate::dataset::{SourceLayout, is_checksum, is_url};
use crate::failure::{Result, bad_input};
use crate::pipeline::config::knowledge::{self, KnowledgeStudy};
use crate::read::Diagonal;

const YEARS: std::ops::Range<i32> = 1000..3000;

fn check_checksum(sum: Option<&str>) -> Result<()> {
    if sum.is_some_and(|sum| !is_checksum(sum)) {
        return Err(bad_input!("`sha256` must be 64 hexadecimal digits"));
    }
    Ok(())
}

impl Dataset {
    pub fn check(&self) -> Result<()> {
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
        let is_download = self.source.as_deref().is_some_and(is_url);
        if is_download && self.has_year_in_file_names() && self.checksums.is_none() {
            return Err(bad_input!(
                "an address cannot hold `{{year}}` without a list of its files; give `checksums`, or download the \
                 files and name their folder"
            ));
        }
        for file in self.labels_file().iter().chain(&self.equity) {
            check_checksum(file.sha256.as_deref())?;
        }
        check_checksum(self.sha256.as_deref())
    }

    fn check_layout(&self) -> Result<()> {
        if self.options.count_rows && self.layout != SourceLayout::Network {
            return Err(bad_input!(
                "`count_rows` needs a plain list of links; leave it out"
            ));
        }
        if self.options.diagonal == Some(Diagonal::Keep) {
            return Err(bad_input!(
                "the pipeline studies networks without a diagonal; give `diagonal: drop`"
            ));
        }
        if self.equity.is_some() != self.layout.has_file_of_equity() {
            return Err(bad_input!(
                "`equity` and `layout: fr-y15` go together, as do `equity` and `layout: holdings` \
                 or `call-reports`"
            ));
        }
        if self.layout == SourceLayout::Bcra && self.labels.file.is_none() {
            return Err(bad_input!(
                "`layout: bcra` needs `labels`: a table with the columns `lender` and `page`"
            ));
        }
        let has_year = self.year.is_some() || self.has_year_in_file_names();
        self.check_holdings(has_year)?;
        if self.has_balance_sheets()
            && (self.stress.is_none() || self.labels.file.is_some() || !has_year)
        {
            return Err(bad_input!(
                "balance sheets need `stress`, and a `year` or `{{year}}` in their `source`; they \
                 take no `labels`"
            ));
        }
        let columns = &self.columns;
        if columns.strength.is_some() || columns.degree.is_some() || columns.holdings.is_some() {
            return Err(bad_input!(
                "no layout has the `columns` strength, degree or holdings; leave them out"
            ));
        }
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
        if self.layout != SourceLayout::Eba
            && self.knowledge.iter().any(|study| study.home_countries)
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
        if self.labels.file.is_some() != (self.layout == SourceLayout::CallReports) {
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
        for (_, file) in self.knowledge.iter().flat_map(KnowledgeStudy::files) {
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
}
