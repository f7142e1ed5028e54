//! A skeleton for group totals: about one link for each end and for each cell.

use rand::RngExt;
use rand::seq::SliceRandom;
use rand_distr::StandardNormal;

use super::carry::{Carried, Piece, carry};
use super::guide::{Guide, NEGLIGIBLE};
use crate::ensemble::open::OpenPairs;
use crate::ensemble::scaled::Random;
use crate::network::Link;
use crate::numeric::{Partner, Rows, by_falling_key};

/// The groups of a cell that fails are just divided again this often. Then the ends at fault are pinned to the guide, and in
/// the end all ends of the two groups, which cannot fail.
const PLAIN_ROUNDS: usize = 4;
const CAREFUL_ROUNDS: usize = 12;
/// What is left of an amount below this share of it is rounding.
const DUST: f64 = 1e-12;

/// Per site, how early it tends to come when the pieces of a cell are matched.
pub(in crate::ensemble) type Order<'a> = &'a dyn Fn(usize) -> f64;

impl Guide {
    /// Links with weights that meet all sums, sorted by their ends.
    pub fn skeleton(&self, open: &OpenPairs, order: Order, random: &mut Random) -> Vec<Link> {
        let mut split = Split {
            guide: self,
            open,
            order,
            random,
            is_pinned: vec![false; open.sites.len()],
            pieces: vec![Rows::default(); self.grouping().groups.len()],
        };
        let mut links = match open.cells.as_ref().and_then(|cells| cells.side_of_nodes) {
            Some(side) => split.of_single_nodes(side),
            None => split.of_groups(),
        };
        links.sort_unstable_by_key(Link::ends);
        links.into_iter().map(|link| open.raised(link)).collect()
    }
}

struct Split<'a> {
    guide: &'a Guide,
    open: &'a OpenPairs,
    order: Order<'a>,
    random: &'a mut Random,
    /// Per site, whether its total is divided as in the guide.
    is_pinned: Vec<bool>,
    /// Per group, and then by the place of the other group on its side: the sites, with what they place there.
    pieces: Vec<Rows<Partner>>,
}

impl Split<'_> {
    /// Where one `side` has single nodes, their cells are their pieces, and all that go to one group are matched at once.
    fn of_single_nodes(&mut self, side: usize) -> Vec<Link> {
        let (guide, open) = (self.guide, self.open);
        let grouping = guide.grouping();
        let nodes = open.sites_among(open.sites.sides()[side].clone());
        let mut links = Vec::new();
        for group in grouping.groups.sides()[1 - side].clone() {
            let piece = |&site: &usize| {
                (
                    site,
                    guide.totals[grouping.cell_between(grouping.of(site), group)],
                )
            };
            let of_nodes = nodes.iter().map(piece).filter(|(_, amount)| *amount > 0.0);
            let members = guide.members.of(group).iter();
            let of_members = members.map(|&site| (site as usize, open.totals[site as usize]));
            let mut sides = [
                self.ordered(of_nodes.collect()),
                self.ordered(of_members.collect()),
            ];
            sides.rotate_left(side);
            links.extend(carry(open, guide, &sides, true).links);
        }
        links
    }

    fn of_groups(&mut self) -> Vec<Link> {
        let guide = self.guide;
        let grouping = guide.grouping();
        let cells = grouping
            .cells()
            .filter(|&(cell, _)| guide.totals[cell] > 0.0);
        let (obstructed, plain): (Vec<_>, Vec<_>) =
            cells.partition(|&(cell, _)| guide.is_obstructed[cell]);
        let mut carried = vec![Carried::default(); obstructed.len()];
        let mut is_due = vec![true; grouping.groups.len()];
        for round in 0.. {
            for group in (0..is_due.len()).filter(|&group| is_due[group]) {
                self.pieces[group] = self.divide(group);
            }
            let is_divided = std::mem::replace(&mut is_due, vec![false; grouping.groups.len()]);
            for (&(_, groups), carried) in obstructed.iter().zip(&mut carried) {
                if !groups.iter().any(|&group| is_divided[group]) {
                    continue;
                }
                *carried = self.carry(groups, true);
                if !carried.short.is_empty()
                    && (round < PLAIN_ROUNDS || self.pin(round, groups, &carried.short))
                {
                    groups.into_iter().for_each(|group| is_due[group] = true);
                }
            }
            if !is_due.contains(&true) {
                break;
            }
        }
        carried.extend(
            plain
                .into_iter()
                .map(|(_, groups)| self.carry(groups, false)),
        );
        carried.into_iter().flat_map(|own| own.links).collect()
    }

    /// Pins the fewest ends that may mend a cell. Returns whether any were left to pin.
    fn pin(&mut self, round: usize, groups: [usize; 2], short: &[usize]) -> bool {
        let in_cell = self
            .sides(groups)
            .into_iter()
            .flatten()
            .map(|(site, _)| site);
        let in_groups = groups
            .iter()
            .flat_map(|&group| self.guide.members.of(group));
        let choices = [
            short.to_vec(),
            in_cell.collect(),
            in_groups.map(|&site| site as usize).collect(),
        ];
        let first = if round < CAREFUL_ROUNDS { 0 } else { 2 };
        let is_new = |sites: &&Vec<usize>| sites.iter().any(|&site| !self.is_pinned[site]);
        let Some(sites) = choices[first..].iter().find(is_new) else {
            return false;
        };
        sites.iter().for_each(|&site| self.is_pinned[site] = true);
        true
    }

    /// Divides a group's totals over its cells.
    fn divide(&mut self, group: usize) -> Rows<Partner> {
        let (guide, open) = (self.guide, self.open);
        let others = guide.grouping().groups.opposite(group);
        let of_cell = |other: usize| {
            let ends = if other == group { 2.0 } else { 1.0 };
            ends * guide.totals[guide.grouping().cell_between(group, other)]
        };
        let mut cells: Vec<(usize, f64)> = others.clone().map(of_cell).enumerate().collect();
        let mut pieces = Vec::new();
        let mut free = Vec::new();
        for site in guide.members.of(group).iter().map(|&site| site as usize) {
            if !self.is_pinned[site] {
                free.push((site, open.totals[site]));
                continue;
            }
            for (place, left) in &mut cells {
                let other = others.start + *place;
                let part = guide.part(site, other);
                if of_cell(other) > 0.0 && part > NEGLIGIBLE * open.totals[site].min(of_cell(other))
                {
                    pieces.push((*place, Partner::new(site, part)));
                    *left -= part;
                }
            }
        }
        cells.retain(|&(place, left)| left > NEGLIGIBLE * of_cell(others.start + place));
        for amounts in [&mut free, &mut cells] {
            shuffle_with_largest_last(amounts, self.random);
        }
        pieces.extend(by_corner_rule(&free, &cells));
        Rows::new(others.len(), pieces.into_iter())
    }

    /// The pieces of a cell. Within an undirected group they are one side.
    fn sides(&self, [row, column]: [usize; 2]) -> Vec<Vec<Piece>> {
        let groups = self.guide.grouping().groups;
        let side = |(own, other): (usize, usize)| {
            let pieces = self.pieces[own]
                .of(other - groups.opposite(own).start)
                .iter();
            pieces
                .map(|piece| (piece.number(), piece.value()))
                .collect()
        };
        let count = if row == column { 1 } else { 2 };
        [(row, column), (column, row)]
            .into_iter()
            .take(count)
            .map(side)
            .collect()
    }

    fn carry(&mut self, groups: [usize; 2], is_obstructed: bool) -> Carried {
        let sides = self.sides(groups).into_iter();
        let sides: Vec<Vec<Piece>> = sides.map(|side| self.ordered(side)).collect();
        carry(self.open, self.guide, &sides, is_obstructed)
    }

    fn ordered(&mut self, pieces: Vec<Piece>) -> Vec<Piece> {
        let key =
            |&(site, _): &Piece| (self.order)(site) + self.random.sample::<f64, _>(StandardNormal);
        by_falling_key(pieces.iter().map(key))
            .map(|place| pieces[place])
            .collect()
    }
}

/// The last of each is left with the rounding of all the others.
fn shuffle_with_largest_last(amounts: &mut [(usize, f64)], random: &mut Random) {
    let largest =
        (0..amounts.len()).max_by(|&one, &other| amounts[one].1.total_cmp(&amounts[other].1));
    if let Some(largest) = largest {
        let last = amounts.len() - 1;
        amounts.swap(largest, last);
        amounts[..last].shuffle(random);
    }
}

/// Each site in turn fills the first cells that still have room. Returns each piece with its cell.
fn by_corner_rule(sites: &[(usize, f64)], cells: &[(usize, f64)]) -> Vec<(usize, Partner)> {
    let mut pieces = Vec::with_capacity(sites.len() + cells.len());
    let mut cells = cells.iter().copied();
    let Some((mut cell, mut size)) = cells.next() else {
        return pieces;
    };
    let mut room = size;
    for &(site, total) in sites {
        let mut left = total;
        while left > DUST * total {
            let amount = if cells.len() == 0 {
                left
            } else {
                left.min(room)
            };
            pieces.push((cell, Partner::new(site, amount)));
            left -= amount;
            room -= amount;
            if room <= DUST * size
                && let Some(next) = cells.next()
            {
                (cell, size) = next;
                room = size;
            }
        }
    }
    pieces
}
