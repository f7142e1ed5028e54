//! The sites that are still on the move, as a problem of their own.
//!
//! In a large network, most steps go into chains of small sites, which have few of its links. All other sites can stand
//! still meanwhile, as one *ground* that takes any weight.

use super::matrix::Matrix;
use super::newton::longest;
use crate::ensemble::open::OpenPairs;
use crate::ensemble::open_cells::IMMOVABLE;
use crate::network::{Direction, Link, Sites};

/// A patch pays among this many sites, after a step that is this long at one of them.
const FEWEST_SITES: usize = 2000;
const LONG: f64 = 2.0;
/// A site is on the move if the last step changed the logarithm of its factor by more.
const STILL: f64 = 0.1;

pub(super) struct Patch {
    /// Their numbers in the whole network. The ground comes after them.
    pub sites: Vec<usize>,
    pub open: OpenPairs,
    pub links: Vec<Link>,
}

impl Patch {
    /// `None` where that would spare little.
    pub fn after(step: &[f64], matrix: &Matrix) -> Option<Self> {
        if step.len() < FEWEST_SITES || !matrix.is_plain() || longest(step) < LONG {
            return None;
        }
        let sites: Vec<usize> = matrix
            .ends()
            .filter(|&site| step[site].abs() > STILL)
            .collect();
        if 2 * sites.len() > step.len() {
            return None;
        }
        let ground = sites.len();
        let mut is_moving = vec![false; step.len()];
        let mut places = vec![0_u32; step.len()];
        for (&site, place) in sites.iter().zip(0..) {
            is_moving[site] = true;
            places[site] = place;
        }
        let mut links = Vec::new();
        let mut grounded = vec![0.0; ground];
        for (ends, weight) in matrix.links() {
            let place = |end: usize| places[ends[end] as usize] as usize;
            match ends.map(|site| is_moving[site as usize]) {
                [true, true] if weight > 0.0 => {
                    links.push(Link::between(place(0), place(1), weight))
                }
                [true, false] => grounded[place(0)] += weight,
                [false, true] => grounded[place(1)] += weight,
                _ => {}
            }
        }
        let to_ground = grounded
            .into_iter()
            .enumerate()
            .filter(|(_, weight)| *weight > 0.0);
        links.extend(to_ground.map(|(place, weight)| Link::between(place, ground, weight)));

        let of_patch = |values: &[f64], of_ground: f64| -> Vec<f64> {
            sites
                .iter()
                .map(|&site| values[site])
                .chain([of_ground])
                .collect()
        };
        let mut open = OpenPairs::all(
            Sites::new(Direction::Undirected, ground + 1),
            &of_patch(&matrix.totals, 0.0),
        );
        open.strengths = of_patch(&matrix.strengths, IMMOVABLE);
        Some(Self { sites, open, links })
    }
}
