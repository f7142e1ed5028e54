//! The rows that the regressions learn from: each pair of a past period, with its predictors and what became of it.

use hashbrown::HashSet;
use rand::distr::Distribution;
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rand_distr::weighted::WeightedAliasIndex;

use super::outlook::Outlook;
use super::regression::Example;
use crate::network::Link;

/// Where a period has more pairs of one kind than this, a weighted draw stands for them. A dozen coefficients need no more.
const MOST_EXAMPLES: f64 = 1e5;

#[derive(Default)]
pub(super) struct Examples {
    /// Whether each was linked.
    pub old_pairs: Vec<Example<11>>,
    /// The logarithm of each one's weight over its centre.
    pub old_links: Vec<Example<11>>,
    /// Whether each was linked.
    pub new_pairs: Vec<Example<7>>,
    /// The logarithm of each one's weight.
    pub new_links: Vec<Example<7>>,
}

/// Keeps all of few, and of many a random share.
struct Thinning {
    share: f64,
    random: ChaCha8Rng,
}

impl Thinning {
    fn new(count: usize) -> Self {
        Self {
            share: (MOST_EXAMPLES / count as f64).min(1.0),
            random: ChaCha8Rng::seed_from_u64(0),
        }
    }

    /// The weight of the next example, if it is kept.
    fn next_weight(&mut self) -> Option<f64> {
        self.random
            .random_bool(self.share)
            .then_some(1.0 / self.share)
    }
}

impl Examples {
    pub fn add(&mut self, outlook: &Outlook, links: &[Link]) {
        let new_links = self.add_old_pairs(outlook, links);
        let mut thinning = Thinning::new(new_links.len());
        for link in &new_links {
            if let Some(weight) = thinning.next_weight() {
                let (one, other) = outlook.sites.of_link(link);
                let linked = Example {
                    predictors: outlook.of_new(one, other),
                    outcome: 1.0,
                    weight,
                };
                self.new_pairs.push(linked);
                self.new_links.push(Example {
                    outcome: link.weight.ln(),
                    ..linked
                });
            }
        }
        let sites = outlook.sites;
        let sources = outlook.open_sites(sites.sources());
        let targets = outlook.open_sites(sites.target_sites());
        let taken = outlook
            .centre
            .listed
            .iter()
            .chain(&new_links)
            .map(|link| sites.of_link(link));
        let taken: HashSet<[u32; 2]> = taken
            .map(|(one, other)| [one as u32, other as u32])
            .collect();
        let mut add_if_unlinked = |one: usize, other: usize, weight: f64| {
            if sites.twin(one) != Some(other)
                && !taken.contains(&[one.min(other) as u32, one.max(other) as u32])
            {
                self.new_pairs.push(Example {
                    predictors: outlook.of_new(one, other),
                    outcome: 0.0,
                    weight,
                });
            }
        };
        if sites.linkable_pairs(&outlook.totals) - outlook.centre.listed.len() as f64
            > MOST_EXAMPLES
        {
            return draw_pairs(outlook, links, [&sources, &targets], add_if_unlinked);
        }
        for &one in &sources {
            for &other in targets.iter().filter(|&&other| other > one) {
                add_if_unlinked(one, other, 1.0);
            }
        }
    }

    /// Returns the links that are on no old pair.
    fn add_old_pairs(&mut self, outlook: &Outlook, links: &[Link]) -> Vec<Link> {
        let mut thinning = Thinning::new(outlook.centre.listed.len());
        let mut new_links = Vec::new();
        let mut links = links.iter().peekable();
        for (place, centre) in outlook.centre.listed.iter().enumerate() {
            while let Some(link) = links.next_if(|link| link.ends() < centre.ends()) {
                new_links.push(*link);
            }
            let link = links.next_if(|link| link.ends() == centre.ends());
            let Some(weight) = thinning.next_weight() else {
                continue;
            };
            let pair = Example {
                predictors: outlook.of_old(place),
                outcome: f64::from(link.is_some()),
                weight,
            };
            self.old_pairs.push(pair);
            if let Some(link) = link {
                self.old_links.push(Example {
                    outcome: (link.weight / centre.weight).ln(),
                    ..pair
                });
            }
        }
        new_links.extend(links);
        new_links
    }
}

/// Importance sampling. Sites with many links are drawn more often, since their pairs are the likely ones.
fn draw_pairs(
    outlook: &Outlook,
    links: &[Link],
    sides: [&[usize]; 2],
    mut visit: impl FnMut(usize, usize, f64),
) {
    let degrees = outlook.sites.sum(links, |_| 1.0);
    let index_of =
        |side: &[usize]| WeightedAliasIndex::new(side.iter().map(|&site| degrees[site]).collect());
    let [Ok(of_sources), Ok(of_targets)] = sides.map(index_of) else {
        return;
    };
    // The draws that a pair of two sites with one link each can expect. Without direction, each side has both ends of
    // every link, and a pair is drawn in either order.
    let ways = if outlook.sites.is_directed() {
        1.0
    } else {
        2.0
    };
    let draws = MOST_EXAMPLES / (ways * (links.len() as f64).powi(2));
    let mut random = ChaCha8Rng::seed_from_u64(0);
    for _ in 0..MOST_EXAMPLES as usize {
        let one = sides[0][of_sources.sample(&mut random)];
        let other = sides[1][of_targets.sample(&mut random)];
        visit(one, other, 1.0 / (draws * degrees[one] * degrees[other]));
    }
}
