//! Whether the keys of a dataset's entry go together.

use std::collections::BTreeSet;

use super::Dataset;
use crate::dataset::{SourceLayout, is_checksum, is_url};
use crate::feedback::Result;
use crate::pipeline::config::keys::refuse_any;
use crate::pipeline::config::knowledge::{self, KnowledgeStudy};
use crate::read::Diagonal;

impl Dataset {
    pub fn check(&self) -> Result<()> {
        self.check_source()?;
        self.check_layout()?;
        self.check_banks()?;
        self.check_study()
    }

    fn check_source(&self) -> Result<()> {
        let name = &self.name;
        let is_plain = name.len() <= 64
            && name.starts_with(|c: char| c.is_ascii_alphanumeric())
            && name
                .chars()
                .all(|c| c.is_ascii_alphanumeric() || "-_".contains(c));
        let is_year = |year: &i32| (1000..3000).contains(year);
        let are_years =
            |years: &[i32]| (1..=100).contains(&years.len()) && years.iter().all(is_year);
        let made = self.synthetic.as_ref();
        let is_download = self.source.as_deref().is_some_and(is_url);
        let has_own_years = self.has_year_in_file_names() || self.years_come_from_rows();
        let labels = self.labels_file();
        let mut sums = vec![&self.sha256];
        sums.extend(labels.iter().chain(&self.equity).map(|file| &file.sha256));
        let known = self.knowledge.iter().flat_map(KnowledgeStudy::files);
        sums.extend(known.map(|(_, file)| &file.sha256));
        refuse_any(&[
            (
                !is_plain,
                "a dataset's name is also a folder's: use up to 64 letters, digits, `-` and `_`, \
                 starting with a letter or a digit",
            ),
            (
                self.source.is_some() == made.is_some(),
                "give either `source` or `synthetic`",
            ),
            (
                made.is_some() && !name.contains("synthetic"),
                "every row of made-up data must say so: put `synthetic` in the dataset's name",
            ),
            (
                made.is_some_and(|made| !are_years(&made.years)),
                "`synthetic` needs from 1 to 100 `years`, each from 1000 to 2999",
            ),
            (
                !self.year.iter().all(is_year),
                "`year` must be from 1000 to 2999",
            ),
            (
                self.year.is_some() && has_own_years,
                "the source has years of its own; leave out `year`",
            ),
            (
                is_download && self.has_year_in_file_names() && self.checksums.is_none(),
                "an address cannot hold `{year}` without a list of its files; give `checksums`, or \
                 download the files and name their folder",
            ),
            (
                !sums.into_iter().flatten().all(|sum| is_checksum(sum)),
                "`sha256` must be 64 hexadecimal digits",
            ),
        ])
    }

    fn check_layout(&self) -> Result<()> {
        let Self {
            layout, columns, ..
        } = self;
        let has_any = |columns: &[&Option<String>]| columns.iter().any(|own| own.is_some());
        let of_banks = has_any(&[&columns.node, &columns.outgoing, &columns.incoming])
            || has_any(&[&columns.equity, &columns.total_assets])
            || has_any(&[&columns.minimum_capital, &columns.recovery]);
        refuse_any(&[
            (
                self.options.count_rows && *layout != SourceLayout::Network,
                "`count_rows` needs a plain list of links; leave it out",
            ),
            (
                self.options.diagonal == Some(Diagonal::Keep),
                "the pipeline studies networks without a diagonal; give `diagonal: drop`",
            ),
            (
                self.equity.is_some() != layout.has_file_of_equity(),
                "`equity` and `layout: fr-y15` go together, as do `equity` and `layout: holdings` \
                 or `call-reports`",
            ),
            (
                *layout == SourceLayout::Bcra && self.labels.file.is_none(),
                "`layout: bcra` needs `labels`: a table with the columns `lender` and `page`",
            ),
            (
                has_any(&[&columns.strength, &columns.degree, &columns.holdings]),
                "no layout has the `columns` strength, degree or holdings; leave them out",
            ),
            (
                of_banks && *layout != SourceLayout::Banks,
                "the `columns` node, out, in, equity, total_assets, minimum_capital and recovery need `layout: banks`",
            ),
            (
                self.maturities.is_some() && self.reading().layout != SourceLayout::Emid,
                "`maturities` needs `layout: emid`",
            ),
        ])
    }

    fn check_banks(&self) -> Result<()> {
        let has_year = self.year.is_some() || self.has_year_in_file_names();
        let has_labels = self.labels.file.is_some();
        let has_homes = self.knowledge.iter().any(|study| study.home_countries);
        refuse_any(&[
            (
                self.fire_sales.is_some() != self.has_holdings(),
                "`fire_sales` goes with `layout: holdings`, `eba` or `call-reports`, and they with it",
            ),
            (
                has_homes && self.layout != SourceLayout::Eba,
                "`home_countries` needs `layout: eba`; give a file of `places` instead",
            ),
            (
                self.has_holdings() && (!has_year || self.stress.is_some()),
                "holdings need a `year` or `{year}` in their `source`, and take no `stress`",
            ),
            (
                self.has_holdings() && has_labels != (self.layout == SourceLayout::CallReports),
                "among holdings, `labels` and `layout: call-reports` go together",
            ),
            (
                self.has_balance_sheets() && (self.stress.is_none() || has_labels || !has_year),
                "balance sheets need `stress`, and a `year` or `{year}` in their `source`; they \
                 take no `labels`",
            ),
        ])?;
        self.fire_sales.iter().try_for_each(|tests| tests.check())
    }

    fn check_study(&self) -> Result<()> {
        let units = self.unit_study.as_ref().map_or(&[][..], |own| &own.units);
        let distinct: BTreeSet<_> = units.iter().map(|own| own.unit.map(f64::to_bits)).collect();
        refuse_any(&[
            (
                self.directed && self.undirected,
                "`directed` sums both directions and `undirected` averages them; give one",
            ),
            (
                self.stress.is_some() && !self.has_balance_sheets() && !self.keep_direction,
                "`stress` needs to know who lends to whom; if links run from source to target, \
                 give `keep_direction: true`",
            ),
            (
                distinct.len() < units.len(),
                "`unit_study` lists a unit twice; remove one",
            ),
        ])?;
        if let Some(study) = &self.imperfect_totals {
            study.check(self.has_snapshots() && self.keep_direction)?;
        }
        if let Some(stress) = &self.stress {
            stress.check(self.has_balance_sheets())?;
        }
        knowledge::check(&self.knowledge, !self.has_snapshots())?;
        units.iter().try_for_each(|weights| weights.check())?;
        Ok(self.weights().check()?)
    }
}
