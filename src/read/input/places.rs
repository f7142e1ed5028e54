//! Where nodes are: the distances between them, or their coordinates and groups. These tables need not list the same nodes.

use hashbrown::{HashMap, HashSet};

use super::Pairs;
use super::matched::Matching;
use super::network::read_as;
use crate::feedback::{Result, quoted};
use crate::read::check::check_punctuation;
use crate::read::contents::Flows;
use crate::read::header::role::{DISTANCE, GROUP, LATITUDE, LONGITUDE, NODE, Role, node_role};
use crate::read::pass::{Numbers, Years};
use crate::read::plan::{Plan, Shape};
use crate::read::row::Row;
use crate::read::table::Table;

/// In a matrix, a 0 is a distance unless the pair has another the other way, as in a triangle that is filled up with zeros.
pub(super) fn distances_by_label(table: &Table) -> Result<Flows> {
    let plan = table.plan_of_links(DISTANCE, &[])?;
    let mut flows = read_as(table, &plan, Years::Fixed(0))?;
    if plan.shape != Shape::List {
        let labels = flows.labels.clone();
        let ends =
            |source: u32, target: u32| [source, target].map(|node| labels.get(node as usize));
        let apart: HashSet<_> = flows
            .all()
            .filter(|flow| flow.weight > 0.0)
            .map(|flow| ends(flow.target, flow.source))
            .collect();
        for links in flows.years.values_mut() {
            links.retain(|flow| {
                flow.weight > 0.0 || !apart.contains(&ends(flow.source, flow.target))
            });
        }
    }
    Ok(flows)
}

pub(crate) fn read_distances(table: &Table) -> Result<Pairs> {
    let flows = distances_by_label(table)?;
    let mut matching = Matching::new(table)?;
    let labels = matching.labels_of(&flows)?;
    let nodes: Vec<Vec<usize>> = labels
        .iter()
        .map(|label| matching.find_all(label))
        .collect();
    matching.tell();
    let mut distances = Vec::with_capacity(flows.len());
    for flow in flows.all() {
        for &one in &nodes[flow.source as usize] {
            distances.extend(
                nodes[flow.target as usize]
                    .iter()
                    .map(|&other| (one, other, flow.weight)),
            );
        }
    }
    if !distances
        .iter()
        .any(|(one, other, distance)| one != other && *distance > 0.0)
    {
        return Err(table.error("no two of the nodes have a positive distance; check its columns"));
    }
    Ok(distances)
}

/// What a table says of where one node is.
#[derive(Clone, Default, PartialEq)]
pub(super) struct Place {
    /// Latitude and longitude.
    pub coordinates: Option<[f64; 2]>,
    pub group: Option<String>,
}

#[derive(Default)]
pub(crate) struct Places {
    pub coordinates: Vec<(usize, f64, f64)>,
    pub groups: Vec<(usize, String)>,
}

pub(super) fn has_places(table: &Table) -> bool {
    table.names(&[GROUP]) || table.names(&[LATITUDE, LONGITUDE])
}

pub(crate) fn read_places(table: &Table) -> Result<Places> {
    let mut matching = Matching::new(table)?;
    let mut places = Places::default();
    for (label, place) in places_by_label(table)? {
        for node in matching.find_all(&label) {
            places.coordinates.extend(
                place
                    .coordinates
                    .map(|[latitude, longitude]| (node, latitude, longitude)),
            );
            places
                .groups
                .extend(place.group.clone().map(|group| (node, group)));
        }
    }
    matching.tell();
    table.note(format!(
        "it gives coordinates to {} of them, and a group to {}",
        places.coordinates.len(),
        places.groups.len()
    ));
    if places.coordinates.len().max(places.groups.len()) < 2 {
        return Err(table.error("it places fewer than 2 of the nodes; fill in its cells"));
    }
    Ok(places)
}

/// Each node once, in the order of the rows.
pub(super) fn places_by_label(table: &Table) -> Result<Vec<(String, Place)>> {
    if !has_places(table) || table.names(&[LATITUDE]) != table.names(&[LONGITUDE]) {
        return Err(table.error(
            "places need the columns `latitude` and `longitude`, or `group`, or \
             all three; head them so",
        ));
    }
    let mut roles = vec![node_role(&table.options)];
    roles.extend(
        [LATITUDE, LONGITUDE, GROUP]
            .into_iter()
            .filter(|role| table.names(&[*role])),
    );
    let plan = table.plan(&roles)?;
    let mut places: Vec<(String, Place)> = Vec::new();
    let mut rows = HashMap::new();
    let mut groups = Names::default();
    table.with_numbers(plan.decimal, |numbers| {
        table.for_each_row(&plan, |row| {
            let label = table.label(row, plan.column(&NODE), "node")?;
            let group = plan.find(&GROUP).and_then(|column| row.group(column));
            let place = Place {
                coordinates: coordinates_in(table, &plan, numbers, row)?,
                group: group.map(|name| groups.first_spelling(table, table.unguarded(name))),
            };
            let first = *rows
                .entry(table.options.labels.key(label).into_owned())
                .or_insert(places.len());
            if first == places.len() {
                places.push((label.to_owned(), place));
            } else if places[first].1 != place {
                return Err(table.error_at(
                    row.line,
                    format!(
                        "node {} has another place further up; keep one of its rows",
                        quoted(label)
                    ),
                ));
            }
            Ok(())
        })
    })?;
    groups.check(table);
    Ok(places)
}

fn coordinates_in(
    table: &Table,
    plan: &Plan,
    numbers: &mut Numbers,
    row: Row,
) -> Result<Option<[f64; 2]>> {
    let mut degrees = |role: Role| {
        let refusal = |problem| {
            table.error_at(
                row.line,
                format!("the {} {problem}; give decimal degrees", role.name),
            )
        };
        numbers.read(row, plan.column(&role)).map_err(refusal)
    };
    match (degrees(LATITUDE)?, degrees(LONGITUDE)?) {
        (Some(latitude), Some(longitude)) => Ok(Some([latitude, longitude])),
        (None, None) => Ok(None),
        _ => Err(table.error_at(row.line, "one coordinate is missing; give both, or neither")),
    }
}

/// The names of groups or scenarios, which are matched as labels are.
#[derive(Default)]
pub(super) struct Names {
    by_key: HashMap<String, String>,
    has_twins: bool,
}

impl Names {
    pub fn first_spelling(&mut self, table: &Table, name: &str) -> String {
        let first = self
            .by_key
            .entry(table.options.labels.key(name).into_owned())
            .or_insert_with(|| name.to_owned());
        if first != name && !std::mem::replace(&mut self.has_twins, true) {
            table.note_twins(first, name);
        }
        first.clone()
    }

    /// Once all have been met.
    pub fn check(&self, table: &Table) {
        let mut names: Vec<&String> = self.by_key.values().collect();
        names.sort_unstable();
        check_punctuation(table, &names.into_iter().collect());
    }
}
