//! One snapshot to its per-node tables and its rows of the summaries.

use serde_json::{Value, json};

use super::cache::Done;
use super::comparison::{Comparison, across_units, exponent_table, knowledge_table};
use super::config::{Dataset, ImperfectTotals, StressTests, as_keys};
use super::ignore::write_ignore_rules;
use super::knowledge::{LocatedStudy, settings_of};
use super::stress;
use super::tree::{Files, Tree, nodes_path_with, snapshot_path};
use crate::dataset::snapshot;
use crate::feedback::{Failure, Result};
use crate::network::{BothWays, Direction, Network};
use crate::results::{NodeTable, Summary, SummaryRows};
use crate::study::{Study, Weights};
use crate::table::Row;

pub(super) struct Analysis<'a> {
    pub dataset: &'a Dataset,
    pub year: i32,
    pub study: Study,
    pub stress: Option<&'a StressTests>,
    pub imperfect_totals: Option<&'a ImperfectTotals>,
    /// The studies with more knowledge, and the settings that they share.
    pub studies: Vec<LocatedStudy<'a>>,
    pub knowledge_settings: Study,
    /// Whether to say what was read, and how well the method suits it. One year is enough for that.
    pub is_described: bool,
}

impl Analysis<'_> {
    fn units(&self) -> Option<&Vec<Weights>> {
        self.dataset
            .unit_study
            .as_ref()
            .filter(|study| study.year == self.year)
            .map(|study| &study.units)
    }

    /// All that decides its results, but for the snapshot.
    pub fn settings(&self) -> Value {
        let mut knowledge = Value::Null;
        if !self.studies.is_empty() {
            let studies: Vec<Value> = self
                .studies
                .iter()
                .map(|located| settings_of(located.study))
                .collect();
            knowledge =
                json!({ "studies": studies, "samples": self.knowledge_settings.uncertainty });
        }
        json!({
            "knowledge": knowledge,
            "method": self.study,
            "directed": self.dataset.directed,
            "undirected": self.dataset.undirected,
            "keep_direction": self.dataset.keep_direction,
            "unit_study": self.units(),
            "stress": self.stress,
            "imperfect_totals": self.imperfect_totals,
        })
    }

    pub fn run(&self, tree: &Tree) -> Result<Done<SummaryRows>> {
        let name = &self.dataset.name;
        let year = self.year;
        let mut tables = Vec::new();
        let mut rows = SummaryRows::new();
        for &direction in self.dataset.directions() {
            let table = self.evaluate(tree, direction, &mut rows);
            let table = table.map_err(|failure| {
                if direction == Direction::Directed {
                    failure.within("directed")
                } else {
                    failure
                }
            })?;
            tables.push((nodes_path_with(direction, name, year), table.to_csv(true)?));
        }
        if let Some(tests) = self.stress {
            let (network, _) = snapshot::load(
                &tree.path(&snapshot_path(name, year)),
                BothWays::Keep,
                &as_keys(),
            )?;
            stress::against_truth(&network, tests, &self.study.uncertainty, &mut rows)
                .map_err(|failure| failure.within("stress"))?;
        }
        // Before the tables, so that a licensed one is never there for git to take.
        if self.dataset.is_licensed() {
            write_ignore_rules(tree, self.dataset, &[])?;
        }
        let files = tables
            .iter()
            .map(|(path, contents)| tree.write(path, contents))
            .collect::<Result<Files>>()?;
        Ok(Done::new(files, rows))
    }

    fn evaluate(
        &self,
        tree: &Tree,
        direction: Direction,
        rows: &mut SummaryRows,
    ) -> Result<NodeTable, Failure> {
        let name = &self.dataset.name;
        let year = self.year;
        let place = format!(
            "{name}:{year}{}",
            if direction == Direction::Directed {
                ", directed"
            } else {
                ""
            }
        );
        let (network, remarks) = snapshot::load(
            &tree.path(&snapshot_path(name, year)),
            self.dataset.both_ways(direction)?,
            &as_keys(),
        )?;
        remarks
            .iter()
            .for_each(|remark| remark.within(&place).log());
        if self.is_described && direction == Direction::Undirected {
            tracing::info!("{place}: {}", network.overview());
        }
        let evaluation = self.study.run(&network)?;
        for remark in &evaluation.remarks {
            if self.is_described || (direction == Direction::Undirected && !remark.is_warning()) {
                remark.within(&place).log();
            }
        }
        rows.extend(Summary::of_evaluation(&evaluation));
        if let Some(units) = self.units().filter(|_| direction == Direction::Undirected) {
            let found = across_units(&self.study, &network, units)?;
            Summary::Units.add(&Row::table(&found), rows);
        }
        self.compare(&network, rows)?;
        if let Some(settings) = self
            .imperfect_totals
            .filter(|_| direction == Direction::Directed)
        {
            let found = settings.study(&network, &self.study.uncertainty).rows();
            Summary::Imperfect.add(
                &Row::table(&found.map_err(|error| error.in_model("imperfect_totals"))?),
                rows,
            );
        }
        Ok(NodeTable::of(&evaluation))
    }

    /// Exponents are scored in each direction, and other knowledge only in the last.
    fn compare(&self, network: &Network, rows: &mut SummaryRows) -> Result<()> {
        let comparison = Comparison {
            network,
            purpose: self.dataset.reading().options.task.purpose,
            place: format!("{}:{}", self.dataset.name, self.year),
        };

        let exponents = comparison.of_exponents(&self.knowledge_settings, &self.studies)?;
        Summary::Exponents.add(&exponent_table(&exponents), rows);
        if self.dataset.directions().last() == Some(&network.direction()) {
            let mut studies = comparison.of_knowledge(&self.knowledge_settings, &self.studies)?;
            studies.extend(exponents);
            Summary::Knowledge.add(&knowledge_table(&studies), rows);
            let histories = comparison.of_histories(&self.knowledge_settings, &self.studies)?;
            Summary::History.add(&knowledge_table(&histories), rows);
        }
        Ok(())
    }
}
