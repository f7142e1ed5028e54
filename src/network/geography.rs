//! Where the nodes are: their distances, and their groups.

use std::collections::HashMap;

use super::knowledge::Knowledge;
use super::link::{Link, check_node};
use super::sites::Sites;
use super::strengths::Strengths;
use crate::feedback::{Error, Short};

#[derive(Debug, Clone)]
pub(crate) enum Distances {
    /// Each pair once.
    Listed(Vec<Link>),
    /// Per node, its place on the unit sphere.
    OnTheGlobe(Vec<Option<[f64; 3]>>),
}

impl Distances {
    pub fn new(knowledge: &Knowledge, strengths: &Strengths) -> Result<Option<Self>, Error> {
        if !knowledge.distances.is_empty() {
            return Ok(Some(Self::Listed(listed(&knowledge.distances, strengths)?)));
        }
        if knowledge.coordinates.is_empty() {
            return Ok(None);
        }
        let mut places = vec![None; strengths.nodes()];
        for &(node, latitude, longitude) in &knowledge.coordinates {
            check_node(node, strengths.nodes())?;
            if !((-90.0..=90.0).contains(&latitude) && (-180.0..=360.0).contains(&longitude)) {
                return Err(Error::invalid(format!(
                    "node {} has latitude {} and longitude {}; give degrees, from −90 to 90 and \
                     from −180 to 360, and check that the two are not swapped",
                    strengths.name(node),
                    Short(latitude),
                    Short(longitude)
                )));
            }
            let (height, radius) = latitude.to_radians().sin_cos();
            let (sine, cosine) = longitude.to_radians().sin_cos();
            places[node] = Some([radius * cosine, radius * sine, height]);
        }
        let placed = knowledge.coordinates.iter().map(|&(node, ..)| node);
        check_on_both_sides(strengths.sites(), placed, "coordinates")?;
        Ok(Some(Self::OnTheGlobe(places)))
    }

    /// Visits each pair that has a distance, once.
    pub fn for_each(&self, sites: Sites, mut visit: impl FnMut(usize, usize, f64)) {
        let places = match self {
            Self::OnTheGlobe(places) => places,
            Self::Listed(pairs) => {
                for pair in pairs {
                    visit(pair.source, pair.target, pair.weight);
                }
                return;
            }
        };
        for (node, other) in sites.one_way().all_pairs() {
            if let (Some(here), Some(there)) = (&places[node], &places[other]) {
                visit(node, other, great_circle(here, there));
            }
        }
    }
}

/// What is known of one side alone says nothing of any pair.
fn check_on_both_sides(
    sites: Sites,
    mut nodes: impl Iterator<Item = usize> + Clone,
    what: &str,
) -> Result<(), Error> {
    let side = if !nodes.clone().any(|node| sites.sources().contains(&node)) {
        "source"
    } else if !nodes.any(|node| sites.targets().contains(&node)) {
        "target"
    } else {
        return Ok(());
    };
    Err(Error::invalid(format!(
        "no {side} has {what}, so no pair is nearer than another; give the places of both sides \
         in one table"
    )))
}

fn great_circle(here: &[f64; 3], there: &[f64; 3]) -> f64 {
    let squared_chord: f64 = here
        .iter()
        .zip(there)
        .map(|(here, there)| (here - there).powi(2))
        .sum();
    2.0 * (squared_chord.sqrt() / 2.0).min(1.0).asin()
}

fn listed(distances: &[(usize, usize, f64)], strengths: &Strengths) -> Result<Vec<Link>, Error> {
    let mut given = Vec::with_capacity(distances.len());
    for &(one, other, distance) in distances {
        check_node(one.max(other), strengths.nodes())?;
        if !(distance >= 0.0 && distance.is_finite()) {
            return Err(Error::invalid(format!(
                "from {} to {}, the distance is {}; give a number of 0 or more",
                strengths.name(one),
                strengths.name(other),
                Short(distance)
            )));
        }
        let pair = Link::between(one, other, distance);
        if strengths.sites().is_pair(pair.source, pair.target) {
            given.push(pair);
        }
    }
    given.sort_by_key(Link::ends);
    let mut pairs = Vec::new();
    for repeats in given.chunk_by(|one, other| one.ends() == other.ends()) {
        let sum: f64 = repeats.iter().map(|pair| pair.weight).sum();
        pairs.push(Link {
            weight: sum / repeats.len() as f64,
            ..repeats[0]
        });
    }
    Ok(pairs)
}

/// Per node, a number that it shares with the others of its group alone. Empty if there are no groups.
pub(super) fn group_numbers(groups: &[(usize, String)], sites: Sites) -> Result<Vec<u32>, Error> {
    let nodes = sites.nodes();
    if groups.is_empty() {
        return Ok(Vec::new());
    }
    let mut numbers: Vec<u32> = (0..nodes as u32).collect();
    let mut by_name = HashMap::new();
    for (node, name) in groups {
        check_node(*node, nodes)?;
        let next = (nodes + by_name.len()) as u32;
        numbers[*node] = *by_name.entry(name).or_insert(next);
    }
    check_on_both_sides(sites, groups.iter().map(|(node, _)| *node), "a group")?;
    Ok(numbers)
}
