//! Which figures a pipeline has, and what each depends on.

use serde_json::{Value, json};

use super::{Derived, Job};
use crate::failure::Result;
use crate::figure::{self, Compared, FORMATS, Figure, PaperFigure, Side, Subject};
use crate::network::Direction;
use crate::pipeline::config::Dataset;
use crate::pipeline::tree::{Files, nodes_path_with, summary_path};
use crate::report::Ranking;
use crate::results::{NodeTable, Summary};
use crate::{Model, checksum};

impl<'a> Job<'a> {
    fn figure(
        name: String,
        inputs: Files,
        settings: Value,
        draw: impl Fn() -> Result<Figure> + Sync + 'a,
    ) -> Self {
        let paths = FORMATS.map(|format| format!("{name}.{format}"));
        Self {
            name,
            inputs,
            settings,
            make: Box::new(move || Ok(paths.clone().into_iter().zip(draw()?.export()?).collect())),
        }
    }
}

impl<'a> Derived<'a> {
    /// The paper's figures keep to the paper's models, if the pipeline has any of them.
    fn drawn_models(&self) -> Vec<Model> {
        let models: Vec<Model> = Model::OF_THE_PAPER
            .into_iter()
            .filter(|model| self.pipeline.models.contains(model))
            .collect();
        if models.is_empty() {
            self.pipeline.models.clone()
        } else {
            models
        }
    }

    /// One dataset's rows as an input, so that another's new year redraws nothing here.
    fn rows_input(&self, table: Summary, dataset: &str) -> (String, String) {
        let rows = self.summaries.rows(table, dataset);
        let rows = rows.cells(&rows.header());
        (
            format!("{}#{dataset}", summary_path(table)),
            checksum::of_value(&rows),
        )
    }

    /// Figures 1 to 3 for snapshots that exist. `name` makes a path from a figure's name.
    fn node_figures(
        &self,
        direction: Direction,
        snapshots: &[(&Dataset, i32)],
        remarks: &[String],
        name: impl Fn(&str) -> String,
    ) -> Vec<Job<'a>> {
        let inputs: Files = snapshots
            .iter()
            .filter_map(|(dataset, year)| self.nodes_input(direction, &dataset.name, *year))
            .collect();
        let sides: Vec<(Subject, i32)> = snapshots
            .iter()
            .map(|(dataset, year)| (dataset.subject(), *year))
            .collect();
        let paths: Vec<_> = snapshots
            .iter()
            .map(|(dataset, year)| {
                self.cache
                    .tree
                    .path(&nodes_path_with(direction, &dataset.name, *year))
            })
            .collect();
        let job = |(stem, kind): (String, PaperFigure)| {
            let (sides, paths, remarks) = (sides.clone(), paths.clone(), remarks.to_vec());
            Job::figure(
                name(&stem),
                inputs.clone(),
                json!({ "figure": kind, "sides": sides, "remarks": remarks }),
                move || {
                    let tables = paths
                        .iter()
                        .map(|path| NodeTable::read(path))
                        .collect::<Result<Vec<_>>>()?;
                    let sides = sides
                        .iter()
                        .zip(&tables)
                        .map(|((subject, year), table)| Side {
                            subject,
                            year: Some(*year),
                            table,
                        });
                    kind.draw(&sides.collect::<Vec<_>>(), &remarks)
                },
            )
        };
        // The twins of figure 3 are the paper's own comparison, which has no direction.
        let count = if direction == Direction::Directed {
            3
        } else {
            usize::MAX
        };
        PaperFigure::all_for(&self.drawn_models())
            .into_iter()
            .take(count)
            .map(job)
            .collect()
    }

    pub(super) fn paper_figures(&self, notes: &mut Vec<String>) -> Vec<Job<'a>> {
        let (mut snapshots, mut remarks) = (Vec::new(), Vec::new());
        for choices in &self.pipeline.paper_figures {
            let choices: Vec<_> = choices
                .iter()
                .filter_map(|choice| self.pipeline.dataset(&choice.dataset).ok().zip(choice.year))
                .collect();
            match choices
                .iter()
                .find(|(dataset, year)| self.manifest.entry(&dataset.name, *year).is_some())
            {
                Some(found) => snapshots.push(*found),
                None => remarks.extend(choices.first().map(|(dataset, year)| {
                    format!(
                        "{}, {year} is left out: it has no results.",
                        dataset.subject().title
                    )
                })),
            }
        }
        notes.extend(
            remarks
                .iter()
                .map(|remark| format!("in the paper's figures, {remark}")),
        );
        if snapshots.is_empty() {
            Vec::new()
        } else {
            self.node_figures(Direction::Undirected, &snapshots, &remarks, |stem| {
                format!("figures/{stem}")
            })
        }
    }

    pub(super) fn dataset_figures(
        &self,
        dataset: &'a Dataset,
        notes: &mut Vec<String>,
    ) -> Vec<Job<'a>> {
        let (name, summaries) = (&dataset.name, self.summaries);
        let mut jobs = Vec::new();
        for year in self.figure_years(dataset) {
            match self.manifest.entry(name, year) {
                Some(entry) => {
                    jobs.extend(self.interval_figure(dataset, year));
                    let has_table = |direction: &&Direction| {
                        entry
                            .files
                            .contains_key(&nodes_path_with(**direction, name, year))
                    };
                    for &direction in dataset.directions().iter().filter(has_table) {
                        let prefix = if direction == Direction::Directed {
                            "directed-"
                        } else {
                            ""
                        };
                        let path = |stem: &str| format!("figures/{name}/{prefix}{stem}-{year}");
                        jobs.extend(self.node_figures(direction, &[(dataset, year)], &[], path));
                    }
                }
                None => notes.push(format!("{name} has no results for its figure year {year}")),
            }
        }
        let of_rows = |stem: &str, table: Summary| {
            (
                format!("figures/{name}/{stem}"),
                [self.rows_input(table, name)].into(),
                json!(dataset.subject()),
            )
        };
        let (path, inputs, settings) = of_rows("errors-by-year", Summary::SCORES);
        jobs.push(Job::figure(path, inputs, settings, move || {
            figure::across_years(&dataset.subject(), &summaries.rows(Summary::SCORES, name))
        }));
        if let Ok(year) = summaries.rows(Summary::UNITS, name).text("year").parse() {
            let (path, inputs, settings) = of_rows("errors-by-unit", Summary::UNITS);
            jobs.push(Job::figure(path, inputs, settings, move || {
                figure::across_units(
                    &dataset.subject(),
                    year,
                    &summaries.rows(Summary::UNITS, name),
                )
            }));
        }
        jobs
    }

    /// Where the paper's method and the calibrated model both have intervals.
    fn interval_figure(&self, dataset: &Dataset, year: i32) -> Option<Job<'a>> {
        let (name, subject) = (&dataset.name, dataset.subject());
        let (models, rows) = (
            [Model::FITNESS_ECM, Model::CENSORED_GRAVITY],
            self.summaries
                .rows(Summary::INTERVALS, name)
                .having("year", year),
        );
        if models
            .iter()
            .any(|model| rows.having("model", model).is_empty())
        {
            return None;
        }
        let nodes = self.nodes_input(Direction::Undirected, name, year)?;
        let path = self.cache.tree.path(&nodes.0);
        let inputs = [nodes, self.rows_input(Summary::INTERVALS, name)].into();
        Some(Job::figure(
            format!("figures/{name}/intervals-{year}"),
            inputs,
            json!(subject),
            move || {
                figure::degree_intervals(
                    &Side {
                        subject: &subject,
                        year: Some(year),
                        table: &NodeTable::read(&path)?,
                    },
                    &models,
                    &rows,
                )
            },
        ))
    }

    /// The real datasets that have results, if there is a report to show them in.
    fn evidence(&self) -> impl Iterator<Item = &'a Dataset> {
        let is_real = |dataset: &&Dataset| {
            !dataset.subject().synthetic
                && !self
                    .summaries
                    .rows(Summary::SCORES, &dataset.name)
                    .is_empty()
        };
        self.pipeline
            .datasets
            .iter()
            .filter(|_| self.pipeline.report.is_some())
            .filter(is_real)
    }

    pub(super) fn rank_figure(&self) -> Option<Job<'a>> {
        let (summaries, models) = (self.summaries, &self.pipeline.models);
        let shown = self.evidence().filter(|dataset| dataset.has_figures());
        let real: Vec<(&str, Subject)> = shown
            .map(|dataset| (dataset.name.as_str(), dataset.subject()))
            .collect();
        let inputs = real
            .iter()
            .flat_map(|(name, _)| {
                [Summary::SCORES, Summary::LINK_SCORES].map(|table| self.rows_input(table, name))
            })
            .collect();
        (!real.is_empty()).then(|| {
            Job::figure(
                "figures/ranks".to_owned(),
                inputs,
                json!({ "datasets": real, "models": models }),
                move || {
                    let panels: Vec<_> = real
                        .iter()
                        .map(|(name, subject)| {
                            (subject, Ranking::of(summaries, name, models).ranks())
                        })
                        .collect();
                    figure::ranks(
                        &models.iter().map(|model| model.name()).collect::<Vec<_>>(),
                        &panels,
                    )
                },
            )
        })
    }

    pub(super) fn comparison_figure(&self) -> Option<Job<'a>> {
        let (summaries, models) = (self.summaries, &self.pipeline.models);
        let with_intervals = self
            .evidence()
            .filter(|dataset| !summaries.rows(Summary::INTERVALS, &dataset.name).is_empty());
        let compared = |dataset: &Dataset| Compared {
            name: dataset.name.clone(),
            subject: dataset.subject(),
            seen: dataset.seen,
        };
        let networks: Vec<Compared> = with_intervals.map(compared).collect();
        let tables = [
            Summary::SCORES,
            Summary::INTERVALS,
            Summary::SCORES.directed(),
            Summary::INTERVALS.directed(),
        ];
        let inputs = networks
            .iter()
            .flat_map(|network| tables.map(|table| self.rows_input(table, &network.name)))
            .collect();
        (!networks.is_empty()).then(|| {
            let settings = json!({ "datasets": networks, "models": models });
            Job::figure(
                "figures/comparison".to_owned(),
                inputs,
                settings,
                move || figure::comparison(summaries, &networks, models),
            )
        })
    }
}
