//! One link, and sums over lists of them.

/// A link between two nodes, which are numbered from 0 in the order of their strengths in [`Margins`](crate::Margins).
///
/// ```
/// # let margins = reweave::Margins::new(vec![4.0, 3.0, 2.0], 3.0)?;
/// # let ensemble = reweave::Model::default().fit(&margins, &Default::default())?;
/// for link in ensemble.sample(7, 0)? {
///     assert!(link.source < link.target && link.weight > 0.0);
/// }
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct Link {
    /// The node with the lower number.
    pub source: usize,
    /// The node with the higher number.
    pub target: usize,
    /// In the unit of the strengths.
    pub weight: f64,
}

impl Link {
    pub(crate) fn between(one: usize, other: usize, weight: f64) -> Self {
        Self { source: one.min(other), target: one.max(other), weight }
    }

    pub(crate) fn ends(&self) -> (usize, usize) {
        (self.source, self.target)
    }
}

/// The weight of the link between two nodes, in links sorted by their ends.
pub(crate) fn weight_between(links: &[Link], one: usize, other: usize) -> Option<f64> {
    let found = links.binary_search_by_key(&(one.min(other), one.max(other)), Link::ends);
    found.ok().map(|index| links[index].weight)
}

pub(crate) fn sum_per_node(nodes: usize, links: &[Link], value: impl Fn(&Link) -> f64) -> Vec<f64> {
    let mut sums = vec![0.0; nodes];
    for link in links {
        sums[link.source] += value(link);
        sums[link.target] += value(link);
    }
    sums
}
