//! Which figures a pipeline has, and what each depends on.

use serde_json::json;

use super::basis::Derived;
use super::job::Job;
use crate::Model;
use crate::failure::Result;
use crate::figure::{self, Compared, Figure, PaperFigure, Side, Subject};
use crate::network::Direction;
use crate::pipeline::config::Dataset;
use crate::pipeline::tree::{Files, nodes_path_with, prefix_of};
use crate::report::Ranking;
use crate::results::{Gain, NodeTable, Summary};

/// One year of one dataset.
#[derive(Clone, Copy)]
struct Shown<'a> {
    dataset: &'a Dataset,
    year: i32,
}

fn compared(dataset: &Dataset) -> Compared {
    Compared {
        name: dataset.name.clone(),
        subject: dataset.subject(),
        seen_by: dataset.seen_by(),
    }
}

impl<'a> Derived<'a> {
    /// The paper's figures keep to the paper's models, if the pipeline has any of them.
    fn paper_figure_kinds(&self, direction: Direction) -> Vec<(String, PaperFigure)> {
        let mut models = Model::OF_THE_PAPER.to_vec();
        models.retain(|model| self.pipeline.models.contains(model));
        if models.is_empty() {
            models.clone_from(&self.pipeline.models);
        }
        let mut kinds =
            PaperFigure::all_for(&models.into_iter().map(Model::name).collect::<Vec<_>>());
        // The twins of figure 3 are the paper's own comparison, which has no direction.
        if direction == Direction::Directed {
            kinds.truncate(3);
        }
        kinds
    }

    /// One of figures 1 to 3, with a side for each of `shown`.
    fn node_figure(
        &self,
        name: String,
        kind: PaperFigure,
        direction: Direction,
        shown: &[Shown],
        remarks: &[String],
    ) -> Job<'a> {
        let mut inputs = Files::new();
        let mut subjects = Vec::new();
        let mut paths = Vec::new();
        for &Shown { dataset, year } in shown {
            inputs.extend(self.nodes_input(direction, &dataset.name, year));
            subjects.push((dataset.subject(), year));
            paths.push(
                self.cache
                    .tree
                    .path(&nodes_path_with(direction, &dataset.name, year)),
            );
        }
        let settings = json!({ "figure": kind, "sides": subjects, "remarks": remarks });
        let remarks = remarks.to_vec();
        Job::figure(&name, inputs, settings, move || {
            let mut tables = Vec::new();
            for path in &paths {
                tables.push(NodeTable::read(path)?);
            }
            let mut sides = Vec::new();
            for ((subject, year), table) in subjects.iter().zip(&tables) {
                sides.push(Side {
                    subject,
                    year: Some(*year),
                    table,
                });
            }
            kind.draw(&sides, &remarks)
        })
    }

    pub(super) fn paper_figures(&self, notes: &mut Vec<String>) -> Vec<Job<'a>> {
        let mut shown = Vec::new();
        let mut remarks = Vec::new();
        for selectors in &self.pipeline.paper_figures {
            let mut choices = Vec::new();
            for selector in selectors {
                if let (Ok(dataset), Some(year)) =
                    (self.pipeline.dataset(&selector.dataset), selector.year)
                {
                    choices.push(Shown { dataset, year });
                }
            }
            if let Some(choice) = choices.iter().find(|choice| self.has_results(**choice)) {
                shown.push(*choice);
            } else if let Some(Shown { dataset, year }) = choices.first() {
                let remark = format!(
                    "{}, {year} is left out: it has no results.",
                    dataset.subject().title
                );
                notes.push(format!("in the paper's figures, {remark}"));
                remarks.push(remark);
            }
        }
        if shown.is_empty() {
            return Vec::new();
        }
        let mut jobs = Vec::new();
        for (stem, kind) in self.paper_figure_kinds(Direction::Undirected) {
            jobs.push(self.node_figure(
                format!("figures/{stem}"),
                kind,
                Direction::Undirected,
                &shown,
                &remarks,
            ));
        }
        jobs
    }

    fn has_results(&self, shown: Shown) -> bool {
        self.manifest
            .entry(&shown.dataset.name, shown.year)
            .is_some()
    }

    pub(super) fn dataset_figures(
        &self,
        dataset: &'a Dataset,
        notes: &mut Vec<String>,
    ) -> Vec<Job<'a>> {
        let mut jobs = Vec::new();
        for year in self.figure_years(dataset) {
            let shown = Shown { dataset, year };
            if self.has_results(shown) {
                jobs.extend(self.interval_figure(shown));
                jobs.extend(self.figures_of_year(shown));
            } else {
                notes.push(format!(
                    "{} has no results for its figure year {year}",
                    dataset.name
                ));
            }
        }
        jobs.push(self.errors_by_year(dataset));
        jobs.extend(self.history_by_year(dataset));
        jobs.extend(self.errors_by_unit(dataset));
        jobs
    }

    fn figures_of_year(&self, shown: Shown) -> Vec<Job<'a>> {
        let Shown { dataset, year } = shown;
        let mut jobs = Vec::new();
        for &direction in dataset.directions() {
            if self.nodes_input(direction, &dataset.name, year).is_none() {
                continue;
            }
            let prefix = prefix_of(direction);
            for (stem, kind) in self.paper_figure_kinds(direction) {
                let name = format!("figures/{}/{prefix}{stem}-{year}", dataset.name);
                jobs.push(self.node_figure(name, kind, direction, &[shown], &[]));
            }
        }
        jobs
    }

    /// One that is drawn from the dataset's rows of one table.
    fn figure_of_rows(
        &self,
        dataset: &Dataset,
        stem: &str,
        table: Summary,
        draw: impl Fn(&Subject) -> Result<Figure> + Sync + 'a,
    ) -> Job<'a> {
        let name = format!("figures/{}/{stem}", dataset.name);
        let inputs = Files::from([self.rows_input(table, &dataset.name)]);
        let subject = dataset.subject();
        Job::figure(&name, inputs, json!(subject), move || draw(&subject))
    }

    fn errors_by_year(&self, dataset: &Dataset) -> Job<'a> {
        let rows = self.summaries.rows(Summary::SCORES, &dataset.name);
        let draw = move |subject: &Subject| figure::across_years(subject, &rows);
        self.figure_of_rows(dataset, "errors-by-year", Summary::SCORES, draw)
    }

    /// Of the first study that runs in every year.
    fn history_by_year(&self, dataset: &Dataset) -> Option<Job<'a>> {
        let study = dataset.knowledge.iter().find(|study| study.every_year)?;
        let all = self.summaries.rows(Summary::HISTORY, &dataset.name);
        let rows = Some(all.having("knowledge", study.name())).filter(|rows| !rows.is_empty())?;
        let draw = move |subject: &Subject| figure::history_across_years(subject, &rows);
        Some(self.figure_of_rows(dataset, "history-by-year", Summary::HISTORY, draw))
    }

    fn errors_by_unit(&self, dataset: &Dataset) -> Option<Job<'a>> {
        let rows = self.summaries.rows(Summary::UNITS, &dataset.name);
        let year = rows.text("year").parse().ok()?;
        let draw = move |subject: &Subject| figure::across_units(subject, year, &rows);
        Some(self.figure_of_rows(dataset, "errors-by-unit", Summary::UNITS, draw))
    }

    /// Where the paper's method and tempered gravity both have intervals.
    fn interval_figure(&self, Shown { dataset, year }: Shown) -> Option<Job<'a>> {
        const MODELS: [Model; 2] = [Model::FITNESS_ECM, Model::TEMPERED_GRAVITY];
        let rows = self
            .summaries
            .rows(Summary::INTERVALS, &dataset.name)
            .having("year", year);
        if MODELS
            .iter()
            .any(|model| rows.having("model", model).is_empty())
        {
            return None;
        }
        let (nodes, sum) = self.nodes_input(Direction::Undirected, &dataset.name, year)?;
        let path = self.cache.tree.path(&nodes);
        let draw = move |subject: &Subject| {
            let side = Side {
                subject,
                year: Some(year),
                table: &NodeTable::read(&path)?,
            };
            figure::degree_intervals(&side, &MODELS, &rows)
        };
        let stem = format!("intervals-{year}");
        let mut job = self.figure_of_rows(dataset, &stem, Summary::INTERVALS, draw);
        job.inputs.insert(nodes, sum);
        Some(job)
    }

    /// The real datasets that have rows in this table, if there is a report to show them in.
    fn evidence(&self, table: Summary) -> Vec<&'a Dataset> {
        let mut datasets = Vec::new();
        for dataset in &self.pipeline.datasets {
            let has_rows = !self.summaries.rows(table, &dataset.name).is_empty();
            if self.pipeline.report.is_some() && has_rows && !dataset.subject().synthetic {
                datasets.push(dataset);
            }
        }
        datasets
    }

    /// The rows of these tables that belong to these datasets. `None` if there is no dataset.
    fn inputs_of(&self, datasets: &[&Dataset], tables: &[Summary]) -> Option<Files> {
        let mut inputs = Files::new();
        for dataset in datasets {
            inputs.extend(
                tables
                    .iter()
                    .map(|&table| self.rows_input(table, &dataset.name)),
            );
        }
        (!datasets.is_empty()).then_some(inputs)
    }

    pub(super) fn rank_figure(&self) -> Option<Job<'a>> {
        let (summaries, models) = (self.summaries, &self.pipeline.models);
        let mut datasets = self.evidence(Summary::SCORES);
        datasets.retain(|dataset| dataset.has_figures());
        let inputs = self.inputs_of(&datasets, &[Summary::SCORES, Summary::LINK_SCORES])?;
        let named = |dataset: &'a Dataset| (&dataset.name, dataset.subject());
        let shown: Vec<_> = datasets.into_iter().map(named).collect();
        let settings = json!({ "datasets": shown, "models": models });
        let draw = move || {
            let mut panels = Vec::new();
            for (name, subject) in &shown {
                panels.push((subject, Ranking::of(summaries, name, models).ranks()));
            }
            let names: Vec<&str> = models.iter().map(|model| model.name()).collect();
            figure::ranks(&names, &panels)
        };
        Some(Job::figure("figures/ranks", inputs, settings, draw))
    }

    pub(super) fn knowledge_figure(&self) -> Option<Job<'a>> {
        let summaries = self.summaries;
        let mut datasets = self.evidence(Summary::KNOWLEDGE);
        datasets.retain(|dataset| !Gain::all_of(summaries, &dataset.name).is_empty());
        let inputs = self.inputs_of(&datasets, &[Summary::KNOWLEDGE])?;
        let networks: Vec<Compared> = datasets.into_iter().map(compared).collect();
        let settings = json!({ "datasets": networks });
        let draw = move || figure::knowledge(summaries, &networks);
        Some(Job::figure("figures/knowledge", inputs, settings, draw))
    }

    pub(super) fn comparison_figure(&self) -> Option<Job<'a>> {
        let (summaries, models) = (self.summaries, &self.pipeline.models);
        let datasets = self.evidence(Summary::INTERVALS);
        let tables = [Summary::SCORES, Summary::INTERVALS].map(|table| [table, table.directed()]);
        let inputs = self.inputs_of(&datasets, tables.as_flattened())?;
        let networks: Vec<Compared> = datasets.into_iter().map(compared).collect();
        let settings = json!({ "datasets": networks, "models": models });
        let draw = move || figure::comparison(summaries, &networks, models);
        Some(Job::figure("figures/comparison", inputs, settings, draw))
    }
}
