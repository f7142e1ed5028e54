//! One link.

use crate::feedback::Error;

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
    /// The node that the link leaves or, without direction, the one with the lower number.
    pub source: usize,
    /// The node that it reaches, or the one with the higher number.
    pub target: usize,
    /// In the unit of the strengths.
    pub weight: f64,
}

impl Link {
    pub(crate) fn between(one: usize, other: usize, weight: f64) -> Self {
        Self {
            source: one.min(other),
            target: one.max(other),
            weight,
        }
    }

    pub(crate) fn ends(&self) -> (usize, usize) {
        (self.source, self.target)
    }
}

/// The weight of the link with these ends, in links sorted by their ends.
pub(crate) fn weight_of(links: &[Link], ends: (usize, usize)) -> Option<f64> {
    links
        .binary_search_by_key(&ends, Link::ends)
        .ok()
        .map(|index| links[index].weight)
}

/// How many of these links, sorted by their ends, have their reverse among them.
pub(crate) fn reciprocated(links: &[Link]) -> f64 {
    links
        .iter()
        .filter(|link| {
            link.source > link.target && weight_of(links, (link.target, link.source)).is_some()
        })
        .count() as f64
        * 2.0
}

#[inline]
pub(crate) fn check_node(node: usize, nodes: usize) -> Result<(), Error> {
    if node >= nodes {
        return Err(Error::invalid(format!(
            "there is no node {node}; the {nodes} are numbered from 0"
        )));
    }
    Ok(())
}

/// Sorts links by their ends and sums those of each pair, in their order. Those of weight 0 go.
pub(crate) fn merge_repeats(links: &mut Vec<Link>) {
    links.retain(|link| link.weight > 0.0);
    if links.is_sorted_by(|link, next| link.ends() < next.ends()) {
        return;
    }
    links.sort_by_key(Link::ends);
    links.dedup_by(|repeat, first| {
        let is_same = repeat.ends() == first.ends();
        if is_same {
            first.weight += repeat.weight;
        }
        is_same
    });
}
