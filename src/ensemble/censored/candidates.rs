//! The pairs that are, or may soon be, linked. The solver works on these alone, and a scan of all pairs renews them.

use std::ops::Range;

use super::affinity::{Affinities, Hidden, OLD_BARRIER};
use super::open::Open;
use super::per_pair::Strip;
use crate::rows::Rows;
use crate::vector::vectorised;

/// Scans go through this many pairs at a time, in vector instructions.
const LANES: usize = 16;

/// Two sites, and a number that belongs to their pair.
#[derive(Clone, Copy, Default)]
#[repr(C, packed(4))]
pub(super) struct Edge {
    pub one: u32,
    pub other: u32,
    pub barrier: f32,
    pub value: f64,
}

/// An edge, seen from one of its sites.
#[derive(Clone, Copy, Default)]
pub(super) struct Partner {
    pub site: u32,
    pub barrier: f32,
    pub affinity: f64,
}

impl Edge {
    #[inline(always)]
    pub fn ends(&self) -> (usize, usize) {
        (self.one as usize, self.other as usize)
    }
}

#[derive(Default)]
pub(super) struct Candidates {
    /// With their affinities.
    pub edges: Vec<Edge>,
    /// The same from each end, site by site.
    partners: Rows<Partner>,
}

impl Candidates {
    pub fn new(edges: Vec<Edge>, sites: usize) -> Self {
        let from_each_end = edges.iter().flat_map(|edge| {
            let (one, other) = edge.ends();
            let towards = |site| Partner {
                site,
                barrier: edge.barrier,
                affinity: edge.value,
            };
            [(one, towards(edge.other)), (other, towards(edge.one))]
        });
        let partners = Rows::new(sites, from_each_end);
        Self { edges, partners }
    }

    /// The pairs whose score is above `floor`, and each site's best few even if theirs are not.
    pub fn scan(hidden: &Hidden, scales: &[f64], floor: f64) -> Self {
        let mut floors = vec![0.0; scales.len()];
        if floor > 0.0 {
            for strip in hidden.affinities.strips() {
                raise_to_best(&strip, scales, &mut floors);
            }
            for best in &mut floors {
                *best = floor.min(0.5 * *best);
            }
        }
        let mut old_strips = hidden.old_links.iter().flat_map(|old| old.strips());
        let mut edges = Vec::new();
        for strip in hidden.affinities.strips() {
            let first = edges.len();
            collect_above(&strip, scales, &floors, &mut edges);
            let Some(old) = old_strips.next() else {
                continue;
            };
            for edge in &mut edges[first..] {
                let is_old = old.cells[edge.other as usize - old.partners.start];
                edge.barrier = if is_old { OLD_BARRIER } else { 1.0 };
            }
        }
        Self::new(edges, scales.len())
    }

    /// A site's partners, each with its affinity.
    #[inline]
    pub fn of(&self, site: usize) -> &[Partner] {
        self.partners.of(site)
    }
}

#[inline(always)]
fn larger(one: f64, other: f64) -> f64 {
    if one > other { one } else { other }
}

#[inline(always)]
fn raise_run(
    own: f64,
    affinities: &[f32],
    partners: &[f64],
    best: &mut [f64],
    own_best: &mut [f64],
) {
    for (((&affinity, partner), best), own_best) in
        affinities.iter().zip(partners).zip(best).zip(own_best)
    {
        let score = own * partner * f64::from(affinity);
        (*best, *own_best) = (larger(*best, score), larger(*own_best, score));
    }
}

/// Raises each site's `best` to its highest score in the strip.
fn raise_to_best(strip: &Strip<f32>, scales: &[f64], best: &mut [f64]) {
    let own = scales[strip.site];
    let partners = &scales[strip.partners.clone()];
    let mut own_best = [0.0; LANES];
    vectorised(
        #[inline(always)]
        || {
            let (affinities, last_affinities) = strip.cells.as_chunks::<LANES>();
            let (partners, last_partners) = partners.as_chunks::<LANES>();
            let (best, last_best) = best[strip.partners.clone()].as_chunks_mut::<LANES>();
            for ((affinities, partners), best) in affinities.iter().zip(partners).zip(best) {
                raise_run(own, affinities, partners, best, &mut own_best);
            }
            raise_run(
                own,
                last_affinities,
                last_partners,
                last_best,
                &mut own_best,
            );
        },
    );
    best[strip.site] = own_best.into_iter().fold(best[strip.site], larger);
}

fn collect_above(strip: &Strip<f32>, scales: &[f64], floors: &[f64], edges: &mut Vec<Edge>) {
    let own = scales[strip.site];
    let own_floor = floors[strip.site];
    let partners = &scales[strip.partners.clone()];
    let floors = &floors[strip.partners.clone()];
    let is_above = |affinity: f32, partner: f64, floor: f64| {
        let score = own * partner * f64::from(affinity);
        (score > own_floor) | (score > floor)
    };
    vectorised(
        #[inline(always)]
        || {
            for start in (0..partners.len()).step_by(2 * LANES) {
                let run = start..partners.len().min(start + 2 * LANES);
                let pairs = strip.cells[run.clone()]
                    .iter()
                    .zip(&partners[run.clone()])
                    .zip(&floors[run.clone()]);
                if !pairs.fold(false, |any, ((&affinity, &partner), &floor)| {
                    any | is_above(affinity, partner, floor)
                }) {
                    continue;
                }
                for place in run
                    .filter(|&place| is_above(strip.cells[place], partners[place], floors[place]))
                {
                    let other = (strip.partners.start + place) as u32;
                    edges.push(Edge {
                        one: strip.site as u32,
                        other,
                        barrier: 1.0,
                        value: strip.cells[place].into(),
                    });
                }
            }
        },
    );
}

/// The score that about this many pairs exceed, judged on a spread of them.
pub(super) fn score_exceeded_by(
    count: f64,
    open: &Open,
    affinities: &Affinities,
    scales: &[f64],
) -> f64 {
    let share = count / open.pairs;
    let mut scores = Vec::new();
    // Multiples of two irrational numbers cover the square evenly.
    for step in 0..(100.0 / share).max(500.0) as usize {
        let pick = |nodes: Range<usize>, stride: f64| {
            nodes.start + ((step as f64 * stride).fract() * nodes.len() as f64) as usize
        };
        let source = pick(open.sites.sources(), 0.754_877_666_246_692_7);
        let target = pick(open.sites.targets(), 0.569_840_290_998_053_2);
        let (one, other) = open.sites.of_pair(source, target);
        let score = scales[one] * scales[other] * f64::from(affinities.between(source, target));
        scores.extend((score > 0.0).then_some(score));
    }
    if scores.is_empty() {
        return 1.0;
    }
    let rank = ((share * scores.len() as f64) as usize).min(scores.len() - 1);
    *scores
        .select_nth_unstable_by(rank, |one, other| other.total_cmp(one))
        .1
}
