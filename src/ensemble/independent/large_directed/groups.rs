//! The sites of a large directed network, in groups of like strength.
//!
//! A site's *place* is its number in the order of the groups. The sites of the largest nodes are *kept*: each is a group
//! and a class of its own. Any other group is a panel, for which a few classes stand.

use std::ops::Range;

use rayon::prelude::*;

use crate::ensemble::independent::classes::{Classes, POINTS, Pairing, Sides};
use crate::network::Strengths;

/// This many of the largest sites on each side are kept, with their twins.
const KEPT_LARGEST: usize = 50;
const NOWHERE: u32 = u32::MAX;

pub(super) struct Group {
    pub side: usize,
    pub places: Range<usize>,
    pub classes: Range<usize>,
    /// For a kept site, the group of its twin.
    pub twin: Option<usize>,
    /// Per class, ln(strength / the group's smallest).
    knots: Vec<f64>,
    /// Per class, what makes its Lagrange polynomial 1 at its own knot.
    scales: Vec<f64>,
}

#[derive(Default)]
pub(super) struct Groups {
    pub all: Vec<Group>,
    /// The first place of an in side.
    pub first_in: usize,
    /// Per place.
    pub sites: Vec<u32>,
    /// Per place, on the scale of its group's knots.
    pub positions: Vec<f64>,
    /// Per place.
    twins: Vec<u32>,
    /// Per site.
    places: Vec<u32>,
    /// Per class.
    pub strengths: Vec<f64>,
    pub counts: Vec<f64>,
    class_sides: Sides,
}

impl Group {
    /// What each class counts for in the value of a site at this position.
    #[inline(always)]
    pub fn shares(&self, position: f64) -> [f64; POINTS] {
        let mut shares = [0.0; POINTS];
        let mut before = 1.0;
        for ((share, knot), scale) in shares.iter_mut().zip(&self.knots).zip(&self.scales) {
            *share = before * scale;
            before *= position - knot;
        }
        let mut after = 1.0;
        for (share, knot) in shares.iter_mut().zip(&self.knots).rev() {
            *share *= after;
            after *= position - knot;
        }
        shares
    }
}

/// The sites of positive strength, the largest first.
fn by_falling_strength(values: &[f64], side: Range<usize>) -> Vec<(f64, u32)> {
    let mut sorted: Vec<(f64, u32)> = side.map(|site| (values[site], site as u32)).collect();
    sorted.retain(|&(strength, _)| strength > 0.0);
    sorted.par_sort_unstable_by_key(|&(strength, site)| (!strength.to_bits(), site));
    sorted
}

impl Groups {
    pub fn new(strengths: &Strengths) -> Self {
        let sites = strengths.sites();
        let values = strengths.values();
        let mut sides = Vec::new();
        let mut is_kept = vec![false; sites.nodes()];
        for side in sites.sides() {
            let sorted = by_falling_strength(values, side);
            let floor = sorted.get(KEPT_LARGEST).map_or(0.0, |first| first.0);
            for &(_, site) in sorted.iter().take_while(|own| own.0 > floor) {
                is_kept[sites.node_of(site as usize)] = true;
            }
            sides.push(sorted);
        }
        let mut groups = Self::default();
        let mut kept_groups = Vec::new();
        for (side, mut sorted) in sides.into_iter().enumerate() {
            groups.first_in = groups.sites.len();
            groups.class_sides.first_in = groups.counts.len();
            for kept in sorted.extract_if(.., |own| is_kept[sites.node_of(own.1 as usize)]) {
                kept_groups.push(groups.all.len());
                groups.push(side, &[kept], &[0.0], &[1.0]);
            }
            let classes = Classes::condensed(&sorted.iter().map(|own| own.0).collect::<Vec<_>>());
            for panel in classes.panels() {
                let counts = &classes.counts[panel.first_class..][..panel.knots.len()];
                groups.push(side, &sorted[panel.ranks.clone()], &panel.knots, counts);
            }
        }
        groups.find_twins(strengths, &kept_groups);
        groups
    }

    /// `members` are strengths with their sites, the largest first.
    fn push(&mut self, side: usize, members: &[(f64, u32)], knots: &[f64], counts: &[f64]) {
        let smallest = members[members.len() - 1].0;
        let scale = |own: &f64| {
            let others = knots.iter().filter(|knot| *knot != own);
            others.map(|knot| own - knot).product::<f64>().recip()
        };
        self.all.push(Group {
            side,
            places: self.sites.len()..self.sites.len() + members.len(),
            classes: self.counts.len()..self.counts.len() + counts.len(),
            twin: None,
            knots: knots.to_vec(),
            scales: knots.iter().map(scale).collect(),
        });
        self.sites.extend(members.iter().map(|own| own.1));
        let members = members.par_iter().with_min_len(4096);
        self.positions
            .par_extend(members.map(|own| (own.0 / smallest).ln()));
        self.strengths
            .extend(knots.iter().map(|knot| smallest * knot.exp()));
        self.counts.extend(counts);
    }

    fn find_twins(&mut self, strengths: &Strengths, kept_groups: &[usize]) {
        let sites = strengths.sites();
        self.places = vec![NOWHERE; sites.len()];
        for (place, &site) in self.sites.iter().enumerate() {
            self.places[site as usize] = place as u32;
        }
        let twin_of = |&site: &u32| {
            sites
                .twin(site as usize)
                .map_or(NOWHERE, |twin| self.places[twin])
        };
        self.twins = self
            .sites
            .par_iter()
            .with_min_len(4096)
            .map(twin_of)
            .collect();
        self.class_sides.twins = vec![None; self.counts.len()];
        for &group in kept_groups {
            if let Some(place) = self.twin(self.all[group].places.start) {
                let twin = self.all.partition_point(|other| other.places.end <= place);
                self.all[group].twin = Some(twin);
                self.class_sides.twins[self.all[group].classes.start] =
                    Some(self.all[twin].classes.start);
            }
        }
    }

    /// The place of the same node's other side, if that has any strength.
    #[inline(always)]
    pub fn twin(&self, place: usize) -> Option<usize> {
        let twin = self.twins[place];
        (twin != NOWHERE).then_some(twin as usize)
    }

    /// For a site of positive strength.
    #[inline]
    pub fn place(&self, site: usize) -> usize {
        self.places[site] as usize
    }

    /// The places of each side.
    pub fn sides(&self) -> Vec<Range<usize>> {
        vec![0..self.first_in, self.first_in..self.sites.len()]
    }

    /// Of the classes. Only the kept sites know their twins there.
    pub fn pairing(&self) -> Pairing<'_> {
        Pairing {
            counts: &self.counts,
            sides: Some(&self.class_sides),
        }
    }

    /// Each group, with its part of some values per place.
    pub fn split<'a, T>(&'a self, mut values: &'a mut [T]) -> Vec<(&'a Group, &'a mut [T])> {
        let mut parts = Vec::with_capacity(self.all.len());
        for group in &self.all {
            let (own, rest) = values.split_at_mut(group.places.len());
            parts.push((group, own));
            values = rest;
        }
        parts
    }
}
