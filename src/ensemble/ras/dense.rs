//! RAS on a prior that stays a matrix. The result is that matrix, and a factor for each site.

use std::sync::{Arc, OnceLock};

use rand_chacha::ChaCha8Rng;

use super::TOLERANCE;
use crate::ensemble::distribution::{
    Diagnostics, Distribution, Formulas, NodeRows, PairSums, Pairs, Stream, cached,
};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::pair::Pair;
use crate::ensemble::scaling::{Patience, Scaling};
use crate::ensemble::single::Single;
use crate::feedback::Error;
use crate::network::{DensePrior, Link, Margins, Strengths};

pub(in crate::ensemble) struct ScaledMatrix {
    strengths: Strengths,
    prior: Arc<DensePrior>,
    factors: Vec<f64>,
    residual: f64,
    links: f64,
    /// For the answers that go through all links.
    listed: OnceLock<Single>,
}

impl ScaledMatrix {
    /// `None` unless the totals are soon met. The prior's links then have to tell why.
    pub fn new(margins: &Margins, prior: Arc<DensePrior>) -> Option<Self> {
        let open = OpenPairs::of(margins);
        if !open.sites.is_directed() || open.sites.len() != prior.ends() {
            return None;
        }
        let mut scaling = Scaling::of_dense_prior(&open, &prior);
        scaling.solve(TOLERANCE, Patience::Little).ok()?;
        let residual = scaling.errors().fold(0.0, f64::max);
        let factors = scaling.into_products()?.of_sites;
        let (of_sources, of_targets) = factors.split_at(prior.sources);
        let mut links = 0;
        for (column, _) in prior
            .columns
            .iter()
            .zip(of_targets)
            .filter(|(_, factor)| **factor > 0.0)
        {
            links += column
                .iter()
                .zip(of_sources)
                .filter(|(weight, factor)| *weight * *factor > 0.0)
                .count();
        }
        Some(Self {
            strengths: margins.strengths().clone(),
            prior,
            factors,
            residual,
            links: links as f64,
            listed: OnceLock::new(),
        })
    }

    #[inline]
    fn weight(&self, source: usize, target: usize) -> f64 {
        let place = target - self.prior.first_target;
        self.factors[source]
            * self.prior.columns[place][source]
            * self.factors[self.prior.sources + place]
    }

    fn links(&self) -> impl Iterator<Item = Link> {
        let link = |(source, target, _)| Link {
            source,
            target,
            weight: self.weight(source, target),
        };
        self.prior
            .links()
            .map(link)
            .filter(|link| link.weight > 0.0)
    }

    fn listed(&self) -> &Single {
        cached(&self.listed, || Single {
            strengths: self.strengths.clone(),
            links: self.links().collect(),
            redraw: None,
        })
    }
}

impl Distribution for ScaledMatrix {
    fn draw(&self, _: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        Ok(Box::new(self.links()))
    }

    fn expected_links(&self) -> f64 {
        self.links
    }

    fn diagnostics(&self) -> Diagnostics {
        Diagnostics {
            residual: self.residual,
            ..Diagnostics::default()
        }
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        Some(self)
    }
}

impl Formulas for ScaledMatrix {
    fn rows(&self, batch: usize) -> Stream<'_, NodeRows> {
        self.listed().rows(batch)
    }
}

impl Pairs for ScaledMatrix {
    fn pair(&self, source: usize, target: usize) -> Pair {
        let is_pair = self.strengths.sites().is_pair(source, target);
        let weight = is_pair.then(|| self.weight(source, target));
        weight
            .filter(|&weight| weight > 0.0)
            .map_or(Pair::NEVER, Pair::certain)
    }

    fn sums(&self) -> PairSums {
        self.listed().sums()
    }

    fn candidates(&self, _: f64) -> Stream<'_, (usize, usize)> {
        Box::new(self.links().map(|link| link.ends()))
    }

    fn count_likely(&self, _: f64) -> f64 {
        self.links
    }
}
