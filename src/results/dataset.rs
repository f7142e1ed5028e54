//! One dataset's results, and the questions that figures and the report ask of them.

use std::collections::BTreeMap;

use super::frame::Frame;
use super::summary::{Summaries, Summary};
use super::text::TextTable;
use crate::ensemble::Model;
use crate::network::{Direction, Property};
use crate::write::checksum;

/// What stands in the column `knowledge` for no more than the margins.
pub(crate) const NOTHING: &str = "nothing";

/// What figures and the report say of a dataset.
#[derive(Debug, Clone, Default, serde::Serialize)]
pub(crate) struct Subject {
    pub name: String,
    pub title: String,
    pub credit: Option<String>,
    /// What it is a network of, such as trade.
    pub topic: Option<String>,
    /// The unit of the weights, in words.
    pub weights: Option<String>,
    /// A limit of the data, which goes wherever its results do.
    pub caveat: Option<String>,
    /// The years in which the data passes to another source.
    pub source_changes: Vec<i32>,
    /// The models whose numbers were set on it.
    pub seen_by: Vec<Model>,
    pub synthetic: bool,
}

impl Subject {
    pub fn caveat_note(&self) -> Option<String> {
        Some(format!("{}: {}", self.title, self.caveat.as_ref()?))
    }
}

#[derive(serde::Serialize)]
pub(crate) struct Results {
    #[serde(flatten)]
    pub subject: Subject,
    #[serde(skip)]
    tables: BTreeMap<Summary, Rows>,
}

struct Rows {
    all: Frame,
    compared: Frame,
    checksum: String,
}

impl Results {
    pub fn new(subject: Subject, summaries: &Summaries) -> Self {
        let mut tables = BTreeMap::new();
        for (&summary, whole) in summaries {
            let own = whole.rows.iter().filter(|row| row[0] == subject.name);
            let own = TextTable {
                header: whole.header.clone(),
                rows: own.cloned().collect(),
            };
            let all = summary.frame(&own);
            let compared = fullest(all.split_by(&["year"])).unwrap_or_else(|| all.clone());
            let checksum = checksum::of_value(&own.rows);
            tables.insert(
                summary,
                Rows {
                    all,
                    compared,
                    checksum,
                },
            );
        }
        Self { subject, tables }
    }

    pub fn name(&self) -> &str {
        &self.subject.name
    }

    pub fn rows(&self, table: Summary) -> &Frame {
        &self.tables[&table].all
    }

    /// Those of the years in which the most models ran, so that models are compared on the same networks.
    pub fn compared(&self, table: Summary) -> &Frame {
        &self.tables[&table].compared
    }

    /// The same among some of its years. `None` if there are none.
    pub fn compared_in(&self, table: Summary, years: &[i32]) -> Option<Frame> {
        fullest(
            years
                .iter()
                .map(|&year| self.rows(table).of_year(year))
                .collect(),
        )
    }

    pub fn checksum(&self, table: Summary) -> &str {
        &self.tables[&table].checksum
    }

    pub fn is_seen_by(&self, model: Model) -> bool {
        self.subject.seen_by.contains(&model)
    }

    /// Those that have results.
    pub fn years(&self) -> Vec<i32> {
        let tables = [Summary::FITNESS, Summary::Stress, Summary::FireSales];
        tables.map(|table| self.rows(table).years()).concat()
    }

    /// A row for each year.
    pub fn scores(&self, model: Model, property: Property) -> Frame {
        self.rows(Summary::Scores(direction_of(property)))
            .of_model(model)
            .of_property(property)
    }

    /// A model's median relative error on a property, at the median year.
    pub fn error(&self, model: Model, property: Property) -> f64 {
        self.scores(model, property).median("median_relative_error")
    }

    /// By how many times the median node is off, at the median of the years that are compared.
    pub fn factor(&self, model: Model, property: Property) -> f64 {
        let rows = self.compared(Summary::Scores(direction_of(property)));
        rows.of_model(model).of_property(property).median("factor")
    }

    /// The share of the nodes with links whose intervals hold the truth, in the same way.
    pub fn coverage(&self, model: Model, property: Property) -> f64 {
        let direction = direction_of(property);
        // Without direction every node has a link, so the two agree, and older results have only the first.
        let column = match direction {
            Direction::Undirected => "coverage",
            Direction::Directed => "linked_coverage",
        };
        let rows = self.compared(Summary::Intervals(direction));
        rows.of_model(model).of_property(property).median(column)
    }

    /// What knowledge bought: a row of tempered gravity for each study and year. Beside its scores stand those with nothing
    /// known, which end in `_without`, and those of RAS, which end in `_by_ras`.
    pub fn gains(&self) -> Frame {
        let rows = self.rows(Summary::Knowledge);
        let own = rows.of_model(Model::TEMPERED_GRAVITY);
        own.without("knowledge", NOTHING)
            .beside(&own.having("knowledge", NOTHING), &["year"], "_without")
            .beside(
                &rows.of_model(Model::MAXENT),
                &["year", "knowledge"],
                "_by_ras",
            )
    }

    /// The same of several datasets, each row beside its dataset, by the kind of knowledge.
    pub fn gains_by_kind<'a>(datasets: &[&'a Self]) -> Vec<Vec<(&'a Self, Frame)>> {
        let mut kinds: Vec<Vec<(&Self, Frame)>> = Vec::new();
        for &dataset in datasets {
            for gain in dataset.gains().split_by(&["year", "knowledge"]) {
                let kind = gain.text("knowledge");
                match kinds
                    .iter_mut()
                    .find(|cases| cases[0].1.text("knowledge") == kind)
                {
                    Some(cases) => cases.push((dataset, gain)),
                    None => kinds.push(vec![(dataset, gain)]),
                }
            }
        }
        kinds
    }

    /// As in `wtw 2000`, for rows of one year.
    pub fn snapshot(&self, rows: &Frame) -> String {
        format!("{} {}", self.name(), rows.number("year"))
    }
}

fn direction_of(property: Property) -> Direction {
    if Property::DIRECTED.contains(&property) {
        Direction::Directed
    } else {
        Direction::Undirected
    }
}

/// Those of these frames that have the most rows, as one.
fn fullest(mut years: Vec<Frame>) -> Option<Frame> {
    let most = years.iter().map(Frame::len).max()?;
    years.retain(|year| year.len() == most);
    Some(Frame::stacked(years))
}

/// Years in rising order, as "2000" or "1986–2023".
pub(crate) fn span(years: impl IntoIterator<Item = i32>) -> String {
    let years: Vec<i32> = years.into_iter().collect();
    let words = |run: &[i32]| match run {
        [first, .., last] => format!("{first}–{last}"),
        _ => run[0].to_string(),
    };
    let runs = years.chunk_by(|one, next| one + 1 == *next);
    runs.map(words).collect::<Vec<_>>().join(", ")
}
