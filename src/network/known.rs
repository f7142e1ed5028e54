//! Pairs whose weights are known, and what they leave of the strengths.

use super::link::{Link, checked_link};
use super::strengths::Strengths;
use crate::Error;
use crate::error::Short;

/// What is left of a strength below this share of it is rounding.
const USED_UP: f64 = 1e-11;

#[derive(Debug, Clone, Default)]
pub(crate) struct Known {
    /// Sorted by their ends. A weight of 0 is a pair that has no link.
    pub pairs: Vec<Link>,
}

impl Known {
    pub fn new(pairs: &[(usize, usize, f64)], strengths: &Strengths) -> Result<Self, Error> {
        if pairs.is_empty() {
            return Ok(Self::default());
        }
        let between = |link: &Link| {
            format!(
                "{} and {}",
                strengths.name(link.source),
                strengths.name(link.target)
            )
        };
        let mut links = Vec::with_capacity(pairs.len());
        for &pair in pairs {
            let link = checked_link(pair, strengths.nodes(), |node| strengths.name(node))?;
            if link.source == link.target && link.weight > 0.0 {
                return Err(Error::invalid(format!(
                    "a known link joins {} to itself; remove it",
                    strengths.name(link.source)
                )));
            }
            let (source, target) = strengths.direction().ends(link.source, link.target);
            links.extend((source != target).then_some(Link {
                source,
                target,
                ..link
            }));
        }
        links.sort_by_key(Link::ends);
        links.dedup();
        if let Some([first, second]) = links
            .array_windows()
            .find(|[one, next]| one.ends() == next.ends())
        {
            let weights = format!("{} and as {}", Short(first.weight), Short(second.weight));
            return Err(Error::invalid(format!(
                "the pair of {} is known as {weights}; give it once",
                between(first)
            )));
        }

        let known = Self { pairs: links };
        for (site, (taken, &strength)) in known
            .taken(strengths)
            .into_iter()
            .zip(strengths.values())
            .enumerate()
        {
            if taken > strength * (1.0 + USED_UP) {
                let (node, taken, strength) = (strengths.name(site), Short(taken), Short(strength));
                return Err(Error::invalid(format!(
                    "the known links of node {node} weigh {taken}, more than its {}strength of {strength}; correct one or the other",
                    strengths.side_of(site)
                )));
            }
        }
        Ok(known)
    }

    fn taken(&self, strengths: &Strengths) -> Vec<f64> {
        strengths
            .direction()
            .sum_per_site(strengths.nodes(), &self.pairs, |link| link.weight)
    }

    /// Per site, the strength that the other pairs have to meet.
    pub fn remainders(&self, strengths: &Strengths) -> Vec<f64> {
        let left = |(&strength, taken): (&f64, f64)| {
            if strength - taken > USED_UP * strength {
                strength - taken
            } else {
                0.0
            }
        };
        strengths
            .values()
            .iter()
            .zip(self.taken(strengths))
            .map(left)
            .collect()
    }

    pub fn links(&self) -> impl Iterator<Item = Link> {
        self.pairs.iter().copied().filter(|pair| pair.weight > 0.0)
    }
}
