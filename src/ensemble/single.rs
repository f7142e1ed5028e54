//! A model that gives one network, and perhaps a way to make others like it.

use rand_chacha::ChaCha8Rng;

use super::distribution::{
    Diagnostics, Distribution, Formulas, NodeRows, PairLookup, PairSums, Pairs, Stream, Weighted,
};
use super::pair::Pair;
use crate::feedback::Error;
use crate::network::{Link, Strengths, Values, observe, reciprocated, weight_of};

type Draw = fn(&Strengths, &mut ChaCha8Rng) -> Result<Vec<Link>, Error>;

pub(super) struct Single {
    pub strengths: Strengths,
    /// Sorted by their ends.
    pub links: Vec<Link>,
    pub redraw: Option<Draw>,
}

/// The site whose strength the links miss by the most, and that relative error.
pub(super) fn worst_strength(strengths: &Strengths, links: &[Link]) -> (usize, f64) {
    let met = strengths.sites().sum(links, |link| link.weight);
    let errors = met
        .iter()
        .zip(strengths.values())
        .map(|(met, wanted)| (met / wanted - 1.0).abs());
    errors.enumerate().fold(
        (0, 0.0),
        |worst, next| if next.1 > worst.1 { next } else { worst },
    )
}

impl Distribution for Single {
    fn draw(&self, mut random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        Ok(match self.redraw {
            Some(draw) => Box::new(draw(&self.strengths, &mut random)?.into_iter()),
            None => Box::new(self.links.iter().copied()),
        })
    }

    fn expected_links(&self) -> f64 {
        self.links.len() as f64
    }

    fn diagnostics(&self) -> Diagnostics {
        Diagnostics {
            residual: worst_strength(&self.strengths, &self.links).1,
            ..Diagnostics::default()
        }
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        Some(self)
    }
}

impl Formulas for Single {
    fn rows(&self, _: usize) -> Stream<'_, NodeRows> {
        let nodes = self.strengths.nodes();
        let direction = self.strengths.direction();
        let multipliers = Values::empty(direction.multiplier_names(), nodes);
        Box::new(std::iter::once(NodeRows {
            properties: observe(self.strengths.sites(), &self.links),
            multipliers,
        }))
    }
}

impl Pairs for Single {
    fn pair(&self, source: usize, target: usize) -> Pair {
        weight_of(&self.links, self.strengths.sites().ends(source, target))
            .map_or(Pair::NEVER, Pair::certain)
    }

    fn lookup(&self) -> PairLookup<'_> {
        let sites = self.strengths.sites();
        let start = |source| self.links.partition_point(|link| link.source < source);
        let starts: Vec<usize> = (0..=sites.nodes()).map(start).collect();
        Box::new(move |one, other| {
            let ends = sites.ends(one, other);
            let of_source = &self.links[starts[ends.0]..starts[ends.0 + 1]];
            weight_of(of_source, ends).map_or(Pair::NEVER, Pair::certain)
        })
    }

    fn sums(&self) -> PairSums {
        let terms = self
            .links
            .iter()
            .map(|link| PairSums::of(Pair::certain(link.weight)));
        terms.fold(
            PairSums {
                reciprocated: reciprocated(&self.links),
                ..PairSums::default()
            },
            |sums, term| sums.plus(1.0, term),
        )
    }

    fn candidates(&self, _: f64) -> Stream<'_, (usize, usize)> {
        Box::new(self.links.iter().map(Link::ends))
    }

    fn count_likely(&self, _: f64) -> f64 {
        self.links.len() as f64
    }
}
