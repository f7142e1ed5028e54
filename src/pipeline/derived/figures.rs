//! Which figures a pipeline has, and what each depends on.

use serde_json::json;

use super::basis::{Derived, rows_as_inputs};
use super::job::Job;
use crate::ensemble::Model;
use crate::feedback::Result;
use crate::figure::{self, Figure, PaperFigure, Side};
use crate::network::Direction;
use crate::pipeline::config::{Dataset, Selector};
use crate::pipeline::tree::{Files, nodes_path_with, prefix_of};
use crate::results::{NodeTable, Results, Subject, Summary, contests};

/// One year of one dataset.
type Shown<'a> = (&'a Subject, i32);

impl<'a> Derived<'a> {
    /// Figures 1 to 3, with a side for each of `shown`. `name` makes each one's path of its stem.
    fn node_figures(
        self,
        direction: Direction,
        shown: &[Shown<'a>],
        remarks: &[String],
        name: impl Fn(String) -> String,
    ) -> Vec<Job<'a>> {
        // They keep to the paper's models, if the pipeline has any of them.
        let mut models = Model::OF_THE_PAPER.to_vec();
        models.retain(|model| self.pipeline.models.contains(model));
        if models.is_empty() {
            models.clone_from(&self.pipeline.models);
        }
        let mut kinds = PaperFigure::all_for(&Vec::from_iter(models.into_iter().map(Model::name)));
        // The twins of figure 3 are the paper's own comparison, which has no direction.
        if direction == Direction::Directed {
            kinds.truncate(3);
        }
        let input = |(subject, year): &Shown| self.nodes_input(direction, &subject.name, *year);
        let inputs: Files = shown.iter().filter_map(input).collect();
        let job = |(stem, kind): (String, PaperFigure)| {
            let settings = json!({ "figure": kind, "sides": shown, "remarks": remarks });
            let (shown, remarks) = (shown.to_vec(), remarks.to_vec());
            Job::figure(&name(stem), inputs.clone(), settings, move || {
                let sides = shown.iter().map(|&own| self.side(direction, own));
                kind.draw(&sides.collect::<Result<Vec<_>>>()?, &remarks)
            })
        };
        kinds.into_iter().map(job).collect()
    }

    fn side(self, direction: Direction, (subject, year): Shown<'a>) -> Result<Side<'a>> {
        let path = nodes_path_with(direction, &subject.name, year);
        Ok(Side {
            subject,
            year: Some(year),
            table: NodeTable::read(&self.cache.tree.path(&path))?,
        })
    }

    pub(super) fn paper_figures(self, notes: &mut Vec<String>) -> Vec<Job<'a>> {
        let choice = |selector: &Selector| {
            let results = self
                .results
                .iter()
                .find(|own| own.name() == selector.dataset)?;
            Some((&results.subject, selector.year?))
        };
        let has_results =
            |(subject, year): &Shown| self.manifest.entry(&subject.name, *year).is_some();
        let mut shown = Vec::new();
        let mut remarks = Vec::new();
        for selectors in &self.pipeline.paper_figures {
            let mut choices = selectors.iter().filter_map(choice);
            if let Some(found) = choices.clone().find(has_results) {
                shown.push(found);
            } else if let Some((subject, year)) = choices.next() {
                let remark = format!("{}, {year} is left out: it has no results.", subject.title);
                notes.push(format!("in the paper's figures, {remark}"));
                remarks.push(remark);
            }
        }
        if shown.is_empty() {
            return Vec::new();
        }
        let name = |stem| format!("figures/{stem}");
        self.node_figures(Direction::Undirected, &shown, &remarks, name)
    }

    pub(super) fn dataset_figures(
        self,
        dataset: &'a Dataset,
        results: &'a Results,
        notes: &mut Vec<String>,
    ) -> Vec<Job<'a>> {
        let name = &dataset.name;
        let subject = &results.subject;
        let mut jobs = Vec::new();
        for year in self.figure_years(dataset) {
            if self.manifest.entry(name, year).is_none() {
                notes.push(format!("{name} has no results for its figure year {year}"));
            }
            jobs.extend(self.interval_figure(results, year));
            for &direction in dataset.directions() {
                let path = |stem| format!("figures/{name}/{}{stem}-{year}", prefix_of(direction));
                if self.nodes_input(direction, name, year).is_some() {
                    jobs.extend(self.node_figures(direction, &[(subject, year)], &[], path));
                }
            }
        }
        let draw = || figure::across_years(subject, results.rows(Summary::SCORES));
        jobs.push(of_rows(results, "errors-by-year", Summary::SCORES, draw));
        if let Some(study) = dataset.knowledge.iter().find(|study| study.every_year)
            && let rows = results
                .rows(Summary::History)
                .having("knowledge", &study.name())
            && !rows.is_empty()
        {
            let draw = move || figure::history_across_years(subject, &rows);
            jobs.push(of_rows(results, "history-by-year", Summary::History, draw));
        }
        if !results.rows(Summary::Units).is_empty() {
            let draw = || figure::across_units(subject, results.rows(Summary::Units));
            jobs.push(of_rows(results, "errors-by-unit", Summary::Units, draw));
        }
        jobs
    }

    /// Where the paper's method and tempered gravity both have intervals.
    fn interval_figure(self, results: &'a Results, year: i32) -> Option<Job<'a>> {
        const MODELS: [Model; 2] = [Model::FITNESS_ECM, Model::TEMPERED_GRAVITY];
        let rows = results.rows(Summary::INTERVALS).of_year(year);
        if MODELS.iter().any(|&model| rows.of_model(model).is_empty()) {
            return None;
        }
        let nodes = self.nodes_input(Direction::Undirected, results.name(), year)?;
        let draw = move || {
            let side = self.side(Direction::Undirected, (&results.subject, year))?;
            figure::degree_intervals(&side, &MODELS, &rows)
        };
        let mut job = of_rows(
            results,
            &format!("intervals-{year}"),
            Summary::INTERVALS,
            draw,
        );
        job.inputs.extend([nodes]);
        Some(job)
    }

    /// Those that set the real datasets side by side, if there is a report to show them in.
    pub(super) fn report_figures(self) -> Vec<Job<'a>> {
        let models = &self.pipeline.models;
        let ranked = self.evidence(|dataset, own| {
            dataset.has_figures() && !own.rows(Summary::SCORES).is_empty()
        });
        let ranks = self.across(
            "ranks",
            ranked,
            &[Summary::SCORES, Summary::LINK_SCORES],
            |datasets| {
                let panels = datasets
                    .iter()
                    .map(|own| (&own.subject, contests(own, models)));
                let names: Vec<&str> = models.iter().map(|model| model.name()).collect();
                figure::ranks(&names, &panels.collect::<Vec<_>>())
            },
        );

        let sampled = self.evidence(|_, own| !own.rows(Summary::INTERVALS).is_empty());
        let directions = [Direction::Undirected, Direction::Directed];
        let tables = [
            directions.map(Summary::Scores),
            directions.map(Summary::Intervals),
        ]
        .concat();
        let draw = |datasets: &[&Results]| figure::comparison(datasets, models);
        let comparison = self.across("comparison", sampled, &tables, draw);

        let informed = self.evidence(|_, own| !own.gains().is_empty());
        let knowledge = self.across(
            "knowledge",
            informed,
            &[Summary::Knowledge],
            figure::knowledge,
        );
        [ranks, comparison, knowledge]
            .into_iter()
            .flatten()
            .collect()
    }

    fn evidence(self, is_shown: impl Fn(&Dataset, &Results) -> bool) -> Vec<&'a Results> {
        let real = self.datasets().filter(|(_, own)| !own.subject.synthetic);
        let shown = real.filter(|(dataset, own)| is_shown(dataset, own));
        shown.map(|(_, own)| own).collect()
    }

    /// One that is drawn from these datasets' rows of these tables.
    fn across(
        self,
        stem: &str,
        datasets: Vec<&'a Results>,
        tables: &[Summary],
        draw: impl Fn(&[&Results]) -> Result<Figure> + Sync + 'a,
    ) -> Option<Job<'a>> {
        if datasets.is_empty() || self.pipeline.report.is_none() {
            return None;
        }
        let name = format!("figures/{stem}");
        let inputs = rows_as_inputs(&datasets, tables);
        let settings = json!({ "datasets": datasets, "models": self.pipeline.models });
        Some(Job::figure(&name, inputs, settings, move || {
            draw(&datasets)
        }))
    }
}

/// One that is drawn from the dataset's rows of one table.
fn of_rows<'a>(
    dataset: &Results,
    stem: &str,
    table: Summary,
    draw: impl Fn() -> Result<Figure> + Sync + 'a,
) -> Job<'a> {
    let name = format!("figures/{}/{stem}", dataset.name());
    let inputs = rows_as_inputs(&[dataset], &[table]);
    Job::figure(&name, inputs, json!(dataset), draw)
}
