//! The weights that are scaled, and the passes over them.
//!
//! Each link stands once, in a *bundle* of four that leave the same source. A pass is then one loop, where rows of all
//! lengths would have the processor mispredict the end of each. In a large network the bundles lie in *stripes*, each of
//! which reaches no more sites than the processor's cache holds.

use std::borrow::Cow;
use std::ops::Range;

use super::everywhere::Everywhere;
use crate::ensemble::open::OpenPairs;
use crate::network::{Link, Sites};
use crate::numeric::{least, most};

const WIDTH: usize = 4;
/// From this many bundles on, a pass is made in two halves. That depends on the size alone, and so does the order of the
/// additions.
const FEWEST_IN_HALVES: usize = 1 << 16;
/// A stripe reaches at least this power of 2 of sites. With more stripes than this, too many bundles would be nearly empty.
const STRIPE_BITS: u32 = 18;
const MOST_STRIPES: usize = 8;
/// A link's weight stays above this, so that it can be raised again.
const LEAST_WEIGHT: f64 = 1e-250;
/// How far past its cap a weight is just past it, as a share of the error.
const KINK_WIDTH: f64 = 0.1;

/// The sites of a bundle's links.
#[derive(Clone, Copy)]
struct Bundle {
    source: u32,
    partners: [u32; WIDTH],
}

/// A number for each link of a bundle, and 0 in a place that has none.
type Lanes = [f64; WIDTH];

pub(super) struct Matrix<'a> {
    open: &'a OpenPairs,
    bundles: Vec<Bundle>,
    /// Each stripe's first bundle.
    stripes: Vec<usize>,
    /// Before the cap.
    weights: Vec<Lanes>,
    everywhere: Option<Everywhere>,
    /// Per site, its strength under these weights.
    met: Vec<f64>,
    /// The part of that which is `everywhere`, or empty.
    met_everywhere: Vec<f64>,
}

/// How fast the weights grow with the logarithms of the factors.
pub(super) struct Slopes<'a> {
    of_bundles: Cow<'a, [Lanes]>,
    /// Per site, the sum over its pairs.
    pub of_sites: Cow<'a, [f64]>,
}

impl Slopes<'_> {
    /// In the order of [`Matrix::links`].
    pub fn of_links(&self) -> &[f64] {
        self.of_bundles.as_flattened()
    }
}

impl Bundle {
    #[inline(always)]
    fn gather(&self, values: &[f64]) -> Lanes {
        self.partners.map(|partner| values[partner as usize])
    }

    #[inline(always)]
    fn add_at_source(&self, sums: &mut [f64], [a, b, c, d]: Lanes) {
        sums[self.source as usize] += (a + b) + (c + d);
    }

    #[inline(always)]
    fn add_at_both_ends(&self, sums: &mut [f64], terms: Lanes) {
        for (partner, term) in self.partners.into_iter().zip(terms) {
            sums[partner as usize] += term;
        }
        self.add_at_source(sums, terms);
    }
}

fn add_to(sums: &mut [f64], terms: &[f64]) {
    for (sum, term) in sums.iter_mut().zip(terms) {
        *sum += term;
    }
}

fn stripe_finder(sites: Sites) -> impl Fn(&Link) -> usize {
    let targets = sites.targets();
    let bits = STRIPE_BITS.max(
        targets
            .len()
            .div_ceil(MOST_STRIPES)
            .next_power_of_two()
            .ilog2(),
    );
    move |link| (link.target - targets.start) >> bits
}

/// The bundles of each half of a pass. The second is empty unless there are many.
fn halves(bundles: usize) -> [Range<usize>; 2] {
    let middle = if bundles < FEWEST_IN_HALVES {
        bundles
    } else {
        bundles / 2
    };
    [0..middle, middle..bundles]
}

/// Makes a pass over the bundles, each half with its own `numbers`. The pass adds to this many sums.
fn summed<T: Send>(
    length: usize,
    bundles: &[Bundle],
    [first, second]: [T; 2],
    pass: impl Fn(&[Bundle], T, &mut [f64]) + Sync,
) -> Vec<f64> {
    let of_half = |half: Range<usize>, numbers: T| {
        let mut sums = vec![0.0; length];
        pass(&bundles[half], numbers, &mut sums);
        sums
    };
    let [early, late] = halves(bundles.len());
    if late.is_empty() {
        return of_half(early, first);
    }
    let (mut sums, others) = rayon::join(|| of_half(early, first), || of_half(late, second));
    add_to(&mut sums, &others);
    sums
}

impl<'a> Matrix<'a> {
    pub fn new(open: &'a OpenPairs, seed: &[Link], everywhere: Option<Everywhere>) -> Self {
        let sites = open.sites;
        let stripe_of = stripe_finder(sites);
        let mut by_stripe = vec![(Vec::new(), Vec::new()); MOST_STRIPES];
        let room = seed.len() / WIDTH + sites.sources().len();
        by_stripe[0] = (Vec::with_capacity(room), Vec::with_capacity(room));
        for row in seed
            .chunk_by(|one, other| one.source == other.source && stripe_of(one) == stripe_of(other))
        {
            let (bundles, weights) = &mut by_stripe[stripe_of(&row[0])];
            for links in row.chunks(WIDTH) {
                let source = links[0].source as u32;
                let mut partners = [source; WIDTH];
                let mut lanes = [0.0; WIDTH];
                for (lane, link) in links.iter().enumerate() {
                    partners[lane] = sites.of_link(link).1 as u32;
                    lanes[lane] = link.weight.max(LEAST_WEIGHT);
                }
                bundles.push(Bundle { source, partners });
                weights.push(lanes);
            }
        }
        let (mut bundles, mut weights) = by_stripe.remove(0);
        let mut stripes = vec![0];
        for (more_bundles, more_weights) in by_stripe {
            stripes.push(bundles.len());
            bundles.extend(more_bundles);
            weights.extend(more_weights);
        }
        let mut matrix = Self {
            open,
            bundles,
            stripes,
            weights,
            everywhere,
            met: Vec::new(),
            met_everywhere: Vec::new(),
        };
        matrix.scale(&vec![1.0; sites.len()]);
        matrix
    }

    /// Gives the seed's links the weights that they have now.
    pub fn write_weights(&self, seed: &mut [Link]) {
        let stripe_of = stripe_finder(self.open.sites);
        let weights = self.weights.as_flattened();
        let mut next: Vec<usize> = self.stripes.iter().map(|first| WIDTH * first).collect();
        for link in seed {
            let place = &mut next[stripe_of(link)];
            if weights[*place] == 0.0 {
                *place = place.next_multiple_of(WIDTH);
            }
            link.weight = least(weights[*place], self.open.cap(link.source));
            *place += 1;
        }
    }

    pub fn met(&self) -> &[f64] {
        &self.met
    }

    pub fn into_factors(self) -> Vec<f64> {
        self.everywhere.map(|part| part.factors).unwrap_or_default()
    }

    /// Each one's two sites and its weight, before the cap. Among them are spare places, which have none.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = ([u32; 2], f64)> + Clone {
        let weights = self.weights.as_flattened().iter().enumerate();
        weights.map(|(link, &weight)| {
            let bundle = &self.bundles[link / WIDTH];
            ([bundle.source, bundle.partners[link % WIDTH]], weight)
        })
    }

    /// Whether it has links alone, and they have no cap.
    pub fn is_plain(&self) -> bool {
        self.everywhere.is_none() && self.open.caps.is_empty()
    }

    /// Multiplies each weight by the factors of its two sites.
    pub fn scale(&mut self, factors: &[f64]) {
        let open = self.open;
        let [early, _] = halves(self.bundles.len());
        let weights = self.weights.split_at_mut(early.end).into();
        self.met = summed(
            factors.len(),
            &self.bundles,
            weights,
            |bundles, weights: &mut [Lanes], sums| {
                let sums = &mut sums[..factors.len()];
                for (bundle, weights) in bundles.iter().zip(weights) {
                    let source = bundle.source as usize;
                    for (weight, factor) in weights.iter_mut().zip(bundle.gather(factors)) {
                        let floor = least(*weight, LEAST_WEIGHT);
                        let scaled = *weight * factors[source] * factor;
                        *weight = most(floor, scaled);
                    }
                    let cap = open.cap(source);
                    bundle.add_at_both_ends(sums, weights.map(|weight| least(weight, cap)));
                }
            },
        );
        if let Some(everywhere) = &mut self.everywhere {
            for (own, factor) in everywhere.factors.iter_mut().zip(factors) {
                *own *= factor;
            }
            self.met_everywhere = everywhere.times(|_| 1.0);
            add_to(&mut self.met, &self.met_everywhere);
        }
    }

    /// With direction, each source's strength if only the targets' factors were applied.
    pub fn row_sums(&self, factors: &[f64]) -> Vec<f64> {
        let weights = halves(self.bundles.len()).map(|half| &self.weights[half]);
        let mut sums = summed(
            self.open.sites.sources().len(),
            &self.bundles,
            weights,
            |bundles, weights, sums| {
                for (bundle, weights) in bundles.iter().zip(weights) {
                    let cap = self.open.cap(bundle.source as usize);
                    let factors = bundle.gather(factors);
                    let scaled = |lane: usize| least(weights[lane] * factors[lane], cap);
                    bundle.add_at_source(sums, std::array::from_fn(scaled));
                }
            },
        );
        if let Some(everywhere) = &self.everywhere {
            add_to(&mut sums, &everywhere.times(|site| factors[site]));
        }
        sums
    }

    /// A weight is its own slope, unless it is past its cap. One that is just past keeps some, since a step that is
    /// to mend this `error` may bring it back.
    pub fn slopes(&self, error: f64) -> Slopes<'_> {
        if self.open.caps.is_empty() {
            return Slopes {
                of_bundles: Cow::Borrowed(&self.weights),
                of_sites: Cow::Borrowed(&self.met),
            };
        }
        let mut of_bundles = self.weights.clone();
        let mut of_sites = vec![0.0; self.met.len()];
        let width = KINK_WIDTH * error;
        for (bundle, slopes) in self.bundles.iter().zip(&mut of_bundles) {
            let cap = self.open.cap(bundle.source as usize);
            for slope in slopes.iter_mut().filter(|slope| **slope > cap) {
                *slope = cap * width / (width + (*slope / cap - 1.0));
            }
            bundle.add_at_both_ends(&mut of_sites, *slopes);
        }
        add_to(&mut of_sites, &self.met_everywhere);
        Slopes {
            of_bundles: Cow::Owned(of_bundles),
            of_sites: Cow::Owned(of_sites),
        }
    }

    /// Per site, how much its strength grows along a step in the logarithms of the factors.
    pub fn growth(&self, slopes: &Slopes, step: &[f64]) -> Vec<f64> {
        let slopes = halves(self.bundles.len()).map(|half| &slopes.of_bundles[half]);
        let mut growth = summed(
            step.len(),
            &self.bundles,
            slopes,
            |bundles, slopes, sums| {
                let sums = &mut sums[..step.len()];
                for (bundle, slopes) in bundles.iter().zip(slopes) {
                    let (own, others) = (step[bundle.source as usize], bundle.gather(step));
                    // The two parts of the step nearly cancel on a heavy link, so they are added first.
                    let change = |lane: usize| slopes[lane] * (own + others[lane]);
                    bundle.add_at_both_ends(sums, std::array::from_fn(change));
                }
            },
        );
        if let Some(everywhere) = &self.everywhere {
            let of_partners = everywhere.times(|site| step[site]);
            for site in 0..growth.len() {
                growth[site] += self.met_everywhere[site] * step[site] + of_partners[site];
            }
        }
        growth
    }
}
