//! A network that is known in full.

use std::sync::Arc;

use super::labels::Labels;
use super::link::{Link, sum_per_node};
use super::margins::{self, Margins, Strengths};
use crate::Error;

/// A network in which every node has a link.
#[derive(Clone)]
pub(crate) struct Network {
    labels: Arc<Labels>,
    /// Sorted by their ends, each pair once, with positive weights.
    links: Arc<Vec<Link>>,
}

impl Network {
    /// Sums the links of each pair, and keeps the nodes that have any. There must be no self-loops.
    pub fn new(labels: &Labels, mut links: Vec<Link>) -> Self {
        links.retain(|link| link.weight > 0.0);
        links.sort_by_key(Link::ends);
        links.dedup_by(|repeat, first| {
            let same = repeat.ends() == first.ends();
            if same {
                first.weight += repeat.weight;
            }
            same
        });
        let mut linked = vec![false; labels.len()];
        for link in &links {
            (linked[link.source], linked[link.target]) = (true, true);
        }
        let mut kept = Labels::default();
        let mut number = vec![0; labels.len()];
        for node in (0..labels.len()).filter(|&node| linked[node]) {
            number[node] = kept.len();
            kept.push(labels.get(node));
        }
        for link in &mut links {
            (link.source, link.target) = (number[link.source], number[link.target]);
        }
        Self { labels: Arc::new(kept), links: Arc::new(links) }
    }

    /// Rounds each weight to the nearest multiple of `unit`, halves up. Links that become 0 go.
    pub fn rounded(&self, unit: f64) -> Self {
        // A decimal half, such as 0.35 / 0.1, can come out a hair below one half.
        let round = |weight: f64| (weight / unit * (1.0 + 4.0 * f64::EPSILON)).round() * unit;
        Self::new(&self.labels, self.links.iter().map(|&link| Link { weight: round(link.weight), ..link }).collect())
    }

    pub fn labels(&self) -> &Labels {
        &self.labels
    }

    pub fn links(&self) -> &[Link] {
        &self.links
    }

    pub fn len(&self) -> usize {
        self.labels.len()
    }

    pub fn degrees(&self) -> Vec<f64> {
        sum_per_node(self.len(), &self.links, |_| 1.0)
    }

    /// Its size and its largest node, by which a misread file shows.
    pub fn overview(&self) -> String {
        let strengths = sum_per_node(self.len(), &self.links, |link| link.weight);
        margins::overview(&strengths, self.links.len() as f64, |node| format!("`{}`", self.labels.get(node)))
    }

    /// All that a model may know: the strengths and the number of links.
    pub fn margins(&self) -> Result<Margins, Error> {
        if let Some(centre) =
            self.degrees().iter().position(|&degree| degree > 1.0 && degree == self.links.len() as f64)
        {
            let reason = format!(
                "every link touches the node `{}`, as in the reports of one country or bank, so there is nothing to \
            reconstruct; add the links among the other nodes",
                self.labels.get(centre)
            );
            return Err(Error::InvalidInput { reason });
        }
        let strengths = sum_per_node(self.len(), &self.links, |link| link.weight);
        Margins::of(Strengths::new(strengths, Some(self.labels.clone()))?, self.links.len() as f64)
    }
}
