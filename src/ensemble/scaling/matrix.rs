//! The weights that are scaled, and the passes over them.
//!
//! Each link stands once, in a *bundle* of four that leave the same source. A pass is then one loop, where rows of all
//! lengths would have the processor mispredict the end of each. In a large network the bundles lie in *stripes*, each of
//! which reaches no more sites than the processor's cache holds.
//!
//! A *goal* is a sum that has to be met, and has a factor. The goals are the sites, and then any cells of group totals.

use std::borrow::Cow;
use std::ops::Range;

use super::unlisted::Unlisted;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::open_cells::{FREE, IMMOVABLE};
use crate::ensemble::products::Products;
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
    /// Per goal, what it has to get, and the amount that its error is a share of.
    pub totals: Cow<'a, [f64]>,
    pub strengths: Cow<'a, [f64]>,
    bundles: Vec<Bundle>,
    /// Per bundle, the goals of its links' cells; or empty.
    cells: Vec<[u32; WIDTH]>,
    /// Each stripe's first bundle.
    stripes: Vec<usize>,
    /// Before the cap.
    weights: Vec<Lanes>,
    unlisted: Option<Box<dyn Unlisted + 'a>>,
    /// Per goal, its sum under these weights.
    met: Vec<f64>,
    /// The part of that which is `unlisted`, or empty.
    met_unlisted: Vec<f64>,
}

/// How fast the weights grow with the logarithms of the factors.
pub(super) struct Slopes<'a> {
    of_bundles: Cow<'a, [Lanes]>,
    /// Per goal, the sum over its pairs.
    pub of_goals: Cow<'a, [f64]>,
}

impl Slopes<'_> {
    /// In the order of [`Matrix::links`].
    pub fn of_links(&self) -> &[f64] {
        self.of_bundles.as_flattened()
    }
}

#[inline(always)]
fn gather(goals: &[u32; WIDTH], values: &[f64]) -> Lanes {
    goals.map(|goal| values[goal as usize])
}

#[inline(always)]
fn scatter(goals: &[u32; WIDTH], sums: &mut [f64], terms: Lanes) {
    for (&goal, term) in goals.iter().zip(terms) {
        sums[goal as usize] += term;
    }
}

impl Bundle {
    #[inline(always)]
    fn add_at_source(&self, sums: &mut [f64], [a, b, c, d]: Lanes) {
        sums[self.source as usize] += (a + b) + (c + d);
    }

    #[inline(always)]
    fn add_at_both_ends(&self, sums: &mut [f64], terms: Lanes) {
        scatter(&self.partners, sums, terms);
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

/// Makes a pass over this many bundles, each half with its own `numbers`. The pass adds to this many sums.
fn summed<T: Send>(
    length: usize,
    bundles: usize,
    [first, second]: [T; 2],
    pass: impl Fn(Range<usize>, T, &mut [f64]) + Sync,
) -> Vec<f64> {
    let of_half = |half: Range<usize>, numbers: T| {
        let mut sums = vec![0.0; length];
        pass(half, numbers, &mut sums);
        sums
    };
    let [early, late] = halves(bundles);
    if late.is_empty() {
        return of_half(early, first);
    }
    let (mut sums, others) = rayon::join(|| of_half(early, first), || of_half(late, second));
    add_to(&mut sums, &others);
    sums
}

/// Per bundle, the goals of its links' cells.
fn cells_of(open: &OpenPairs, bundles: &[Bundle], weights: &[Lanes]) -> Vec<[u32; WIDTH]> {
    let Some(cells) = &open.cells else {
        return Vec::new();
    };
    let of_bundle = |(bundle, weights): (&Bundle, &Lanes)| {
        std::array::from_fn(|lane| {
            let goal = if weights[lane] > 0.0 {
                cells.goal(bundle.source as usize, bundle.partners[lane] as usize) as u32
            } else {
                FREE
            };
            open.sites.len() as u32 + goal
        })
    };
    bundles.iter().zip(weights).map(of_bundle).collect()
}

impl<'a> Matrix<'a> {
    pub fn new(
        open: &'a OpenPairs,
        seed: &[Link],
        unlisted: Option<Box<dyn Unlisted + 'a>>,
    ) -> Self {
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
        let [mut totals, mut strengths] = [&open.totals, &open.strengths].map(Cow::from);
        if let Some(cells) = &open.cells {
            totals.to_mut().extend(&cells.totals);
            strengths.to_mut().extend(&cells.strengths);
            if let Some(side) = cells.side_of_nodes {
                totals.to_mut()[sites.sides()[side].clone()].fill(0.0);
                strengths.to_mut()[sites.sides()[side].clone()].fill(IMMOVABLE);
            }
        }
        let mut matrix = Self {
            open,
            totals,
            strengths,
            cells: cells_of(open, &bundles, &weights),
            bundles,
            stripes,
            weights,
            unlisted,
            met: Vec::new(),
            met_unlisted: Vec::new(),
        };
        matrix.scale(&vec![1.0; matrix.totals.len()]);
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

    pub fn into_products(self) -> Option<Products> {
        self.unlisted.map(Unlisted::into_products)
    }

    /// Each one's two ends and its weight, before the cap. Among them are spare places, which have none. An end is a site or,
    /// on a side of single nodes, a cell's goal.
    #[inline]
    pub fn links(&self) -> impl Iterator<Item = ([u32; 2], f64)> + Clone {
        let weights = self.weights.as_flattened().iter().enumerate();
        let side_of_nodes = self
            .open
            .cells
            .as_ref()
            .and_then(|cells| cells.side_of_nodes);
        weights.map(move |(link, &weight)| {
            let bundle = &self.bundles[link / WIDTH];
            let (source, partner) = (bundle.source, bundle.partners[link % WIDTH]);
            let ends = match side_of_nodes {
                None => [source, partner],
                Some(0) => [self.cells()[link], partner],
                Some(_) => [source, self.cells()[link]],
            };
            (ends, weight)
        })
    }

    /// The goals that are such ends.
    pub fn ends(&self) -> Range<usize> {
        match self
            .open
            .cells
            .as_ref()
            .and_then(|cells| cells.side_of_nodes)
        {
            Some(_) => 0..self.totals.len(),
            None => 0..self.open.sites.len(),
        }
    }

    /// Whether a link counts towards its cell as well as its two ends.
    pub fn has_three_goals(&self) -> bool {
        self.ends().len() < self.totals.len()
    }

    /// In the same order, the goal of each one's cell. It is empty without group totals.
    pub fn cells(&self) -> &[u32] {
        self.cells.as_flattened()
    }

    /// Whether it has links alone, and they have no cap.
    pub fn is_plain(&self) -> bool {
        self.unlisted.is_none() && self.open.caps.is_empty()
    }

    /// Multiplies each weight by the factors of its goals.
    pub fn scale(&mut self, factors: &[f64]) {
        let (open, bundles, cells) = (self.open, &self.bundles, &self.cells);
        let [early, _] = halves(bundles.len());
        let weights = self.weights.split_at_mut(early.end).into();
        let pass = |half: Range<usize>, weights: &mut [Lanes], sums: &mut [f64]| {
            let sums = &mut sums[..factors.len()];
            for ((place, bundle), weights) in half.clone().zip(&bundles[half]).zip(weights) {
                let source = bundle.source as usize;
                let cells = cells.get(place);
                let mut others = gather(&bundle.partners, factors);
                if let Some(cells) = cells {
                    let of_cells = gather(cells, factors);
                    others = std::array::from_fn(|lane| others[lane] * of_cells[lane]);
                }
                for (weight, factor) in weights.iter_mut().zip(others) {
                    let floor = least(*weight, LEAST_WEIGHT);
                    let scaled = *weight * factors[source] * factor;
                    *weight = most(floor, scaled);
                }
                let cap = open.cap(source);
                let capped = weights.map(|weight| least(weight, cap));
                bundle.add_at_both_ends(sums, capped);
                if let Some(cells) = cells {
                    scatter(cells, sums, capped);
                }
            }
        };
        self.met = summed(factors.len(), bundles.len(), weights, pass);
        if let Some(unlisted) = &mut self.unlisted {
            self.met_unlisted = unlisted.scale(factors);
            add_to(&mut self.met, &self.met_unlisted);
        }
    }

    /// With direction, each source's strength if only the targets' factors were applied.
    pub fn row_sums(&self, factors: &[f64]) -> Vec<f64> {
        let weights = halves(self.bundles.len()).map(|half| &self.weights[half]);
        let pass = |half: Range<usize>, weights: &[Lanes], sums: &mut [f64]| {
            for (bundle, weights) in self.bundles[half].iter().zip(weights) {
                let cap = self.open.cap(bundle.source as usize);
                let factors = gather(&bundle.partners, factors);
                let scaled = |lane: usize| least(weights[lane] * factors[lane], cap);
                bundle.add_at_source(sums, std::array::from_fn(scaled));
            }
        };
        let sources = self.open.sites.sources().len();
        let mut sums = summed(sources, self.bundles.len(), weights, pass);
        if let Some(unlisted) = &self.unlisted {
            add_to(&mut sums, &unlisted.times_partners(factors));
        }
        sums
    }

    /// A weight is its own slope, unless it is past its cap. One that is just past keeps some, since a step that is
    /// to mend this `error` may bring it back.
    pub fn slopes(&self, error: f64) -> Slopes<'_> {
        if self.open.caps.is_empty() {
            return Slopes {
                of_bundles: Cow::Borrowed(&self.weights),
                of_goals: Cow::Borrowed(&self.met),
            };
        }
        let mut of_bundles = self.weights.clone();
        let mut of_goals = vec![0.0; self.met.len()];
        let width = KINK_WIDTH * error;
        for (bundle, slopes) in self.bundles.iter().zip(&mut of_bundles) {
            let cap = self.open.cap(bundle.source as usize);
            for slope in slopes.iter_mut().filter(|slope| **slope > cap) {
                *slope = cap * width / (width + (*slope / cap - 1.0));
            }
            bundle.add_at_both_ends(&mut of_goals, *slopes);
        }
        for (cells, slopes) in self.cells.iter().zip(&of_bundles) {
            scatter(cells, &mut of_goals, *slopes);
        }
        add_to(&mut of_goals, &self.met_unlisted);
        Slopes {
            of_bundles: Cow::Owned(of_bundles),
            of_goals: Cow::Owned(of_goals),
        }
    }

    /// Per goal, how much its sum grows along a step in the logarithms of the factors.
    pub fn growth(&self, slopes: &Slopes, step: &[f64]) -> Vec<f64> {
        let slopes = halves(self.bundles.len()).map(|half| &slopes.of_bundles[half]);
        let pass = |half: Range<usize>, slopes: &[Lanes], sums: &mut [f64]| {
            let sums = &mut sums[..step.len()];
            for ((place, bundle), slopes) in half.clone().zip(&self.bundles[half]).zip(slopes) {
                let own = step[bundle.source as usize];
                // The parts of the step nearly cancel on a heavy link, so they are added first.
                let moves = gather(&bundle.partners, step).map(|other| own + other);
                let change = match self.cells.get(place) {
                    None => std::array::from_fn(|lane| slopes[lane] * moves[lane]),
                    Some(cells) => {
                        let of_cells = gather(cells, step);
                        let change = std::array::from_fn(|lane| {
                            slopes[lane] * (moves[lane] + of_cells[lane])
                        });
                        scatter(cells, sums, change);
                        change
                    }
                };
                bundle.add_at_both_ends(sums, change);
            }
        };
        let mut growth = summed(step.len(), self.bundles.len(), slopes, pass);
        if let Some(unlisted) = &self.unlisted {
            let of_others = unlisted.times_others(step);
            for goal in 0..growth.len() {
                growth[goal] += self.met_unlisted[goal] * step[goal] + of_others[goal];
            }
        }
        growth
    }
}
