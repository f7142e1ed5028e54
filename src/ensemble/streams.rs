//! An ensemble's rows, likely pairs and sampled links, a few at a time, since there may be more than memory holds.

use std::sync::OnceLock;

use super::fitted::{Fitted, Rows};
use super::sampler::{Sampler, generator};
use super::{Body, Ensemble, Pair, cached};
use crate::network::all_pairs;
use crate::{Error, Link};

type Stream<'a, T> = Box<dyn Iterator<Item = T> + Send + 'a>;

impl Ensemble {
    /// [`Self::rows`], for `size` nodes at a time where the model allows it.
    pub(crate) fn row_batches(&self, size: usize) -> Stream<'_, Rows> {
        let Some(rows_of) = self.fitted().map(Fitted::rows) else { return Box::new(std::iter::once(self.rows())) };
        let batches = self.strengths.values().chunks(size).enumerate();
        Box::new(batches.map(move |(batch, strengths)| rows_of(batch * size, strengths)))
    }

    /// In order, each pair whose probability is at least `least`. Whole blocks of unlikely ones are skipped.
    pub(crate) fn likely_pairs(&self, least: f64) -> impl Iterator<Item = (usize, usize, Pair)> + Send {
        let candidates: Stream<(usize, usize)> = match &self.body {
            _ if least == 0.0 => Box::new(all_pairs(self.len())),
            Body::Network(links, _) => Box::new(links.iter().map(|link| (link.source, link.target))),
            Body::Pairs(fitted, cell) => {
                let sampler = self.sampler(fitted, cell);
                Box::new(self.sites(fitted).into_iter().enumerate().flat_map(move |(one, site)| {
                    sampler.likely_partners(one, &site, least).into_iter().map(move |other| (one, other))
                }))
            }
        };
        let pair_of = self.pairs();
        let pairs = candidates.map(move |(one, other)| (one, other, pair_of(one, other)));
        pairs.filter(move |(_, _, pair)| pair.probability >= least)
    }

    /// The links of [`Self::sample`].
    pub(crate) fn draw(&self, seed: u64, index: u64) -> Result<Stream<'_, Link>, Error> {
        self.check_random()?;
        let mut random = generator(seed, index);
        Ok(match &self.body {
            Body::Pairs(fitted, cell) => Box::new(self.sampler(fitted, cell).draw(random)),
            Body::Network(_, draw) => Box::new(draw(&self.strengths, &mut random)?.into_iter()),
        })
    }

    pub(crate) fn check_random(&self) -> Result<(), Error> {
        if self.model.is_random() { Ok(()) } else { Err(Error::NotRandom { model: self.model.to_string() }) }
    }

    /// Does the work that all samples share, before threads would each do it.
    pub(super) fn prepare_sampling(&self) {
        if let Body::Pairs(fitted, cell) = &self.body {
            self.sampler(fitted, cell);
        }
    }

    fn sampler<'a>(&self, fitted: &Fitted, cell: &'a OnceLock<Sampler>) -> &'a Sampler {
        cached(cell, || {
            let linked =
                self.sites(fitted).into_iter().enumerate().filter(|(node, _)| self.strengths.values()[*node] > 0.0);
            Sampler::new(fitted.solution.law, fitted.unit, linked.collect())
        })
    }
}
