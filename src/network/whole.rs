//! A network that is known in full.

use std::sync::Arc;

use super::direction::Direction;
use super::labels::Labels;
use super::link::{Link, merge_repeats};
use super::margins::Margins;
use super::sites::Sites;
use super::strengths::{Names, Strengths};
use crate::feedback::Error;

/// A network that is known in full, for a [`Study`](crate::Study) to reconstruct. Every node has a link.
#[derive(Clone)]
pub struct Network {
    sites: Sites,
    labels: Arc<Labels>,
    /// Sorted by their ends, each pair once, with positive weights.
    links: Arc<Vec<Link>>,
    /// For each label that it was made from, its node, unless that had no link.
    pub(crate) numbers: Arc<Vec<Option<usize>>>,
}

impl Network {
    /// Sums the links of each pair, and keeps the nodes that have any. There must be no self-loops. Labels that have
    /// two sides make a two-sided network.
    pub(super) fn of_links(direction: Direction, labels: &Labels, mut links: Vec<Link>) -> Self {
        merge_repeats(&mut links);
        let mut is_linked = vec![false; labels.len()];
        for link in &links {
            is_linked[link.source] = true;
            is_linked[link.target] = true;
        }
        let mut kept = Labels::default();
        let mut numbers = vec![None; labels.len()];
        for node in (0..labels.len()).filter(|&node| is_linked[node]) {
            numbers[node] = Some(kept.len());
            kept.push(labels.get(node));
        }
        for link in &mut links {
            link.source = numbers[link.source].unwrap_or_default();
            link.target = numbers[link.target].unwrap_or_default();
        }
        let sources = labels
            .sources()
            .map(|all| numbers[..all].iter().flatten().count());
        let sites = match sources {
            Some(sources) => Sites::two_sided(sources, kept.len() - sources),
            None => Sites::new(direction, kept.len()),
        };
        Self {
            sites,
            labels: Arc::new(kept.with_sources(sources)),
            links: Arc::new(links),
            numbers: Arc::new(numbers),
        }
    }

    /// Rounds each weight to the nearest multiple of `unit`, halves up. Links that become 0 go.
    pub(crate) fn rounded(&self, unit: f64) -> Self {
        // A decimal half, such as 0.35 / 0.1, can come out a hair below one half.
        let round = |weight: f64| (weight / unit * (1.0 + 4.0 * f64::EPSILON)).round() * unit;
        let links = self
            .links
            .iter()
            .map(|&link| Link {
                weight: round(link.weight),
                ..link
            })
            .collect();
        let mut rounded = Self::of_links(self.direction(), &self.labels, links);
        let numbers = self
            .numbers
            .iter()
            .map(|number| rounded.numbers[(*number)?]);
        rounded.numbers = Arc::new(numbers.collect());
        rounded
    }

    pub(crate) fn direction(&self) -> Direction {
        self.sites.direction()
    }

    pub(crate) fn sites(&self) -> Sites {
        self.sites
    }

    pub(crate) fn labels(&self) -> &Labels {
        &self.labels
    }

    pub(crate) fn links(&self) -> &[Link] {
        &self.links
    }

    /// Whether two of the labels that it was made from are linked with this weight.
    pub(crate) fn has_link(&self, source: usize, target: usize, weight: f64) -> bool {
        let (Some(source), Some(target)) = (self.numbers[source], self.numbers[target]) else {
            return false;
        };
        let own = super::weight_of(&self.links, self.sites.ends(source, target));
        own.is_some_and(|own| (own - weight).abs() <= 1e-9 * own)
    }

    pub(crate) fn len(&self) -> usize {
        self.labels.len()
    }

    /// Per site.
    pub(crate) fn degrees(&self) -> Vec<f64> {
        self.sites.sum(&self.links, |_| 1.0)
    }

    /// Per site.
    pub(crate) fn strengths(&self) -> Vec<f64> {
        self.sites.sum(&self.links, |link| link.weight)
    }

    fn names(&self) -> Names {
        let labels = self.labels.clone();
        Names::new(move |node| labels.get(node).to_owned())
    }

    /// Its size and its largest node, by which a misread file shows.
    pub(crate) fn overview(&self) -> String {
        super::strengths::overview(
            self.sites,
            &self.strengths(),
            self.links.len() as f64,
            &self.names(),
        )
    }

    /// All that a model may know: the strengths and the number of links.
    pub(crate) fn margins(&self) -> Result<Margins, Error> {
        let touches_all = |node: &usize| {
            self.links
                .iter()
                .all(|link| link.source == *node || link.target == *node)
        };
        let mut ends = self
            .links
            .iter()
            .take(1)
            .flat_map(|link| [link.source, link.target]);
        if let Some(centre) = ends.find(touches_all).filter(|_| self.len() > 2) {
            return Err(Error::invalid(format!(
                "every link touches the node {}, as in the reports of one country or bank, so there is nothing to \
                 reconstruct; add the links among the other nodes",
                self.names().of(centre)
            )));
        }
        Margins::of(
            Strengths::new(self.sites, self.strengths(), self.names())?,
            self.links.len() as f64,
        )
    }
}
