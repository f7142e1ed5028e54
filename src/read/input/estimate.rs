//! Someone's reconstruction of a network: its pairs with or without probabilities, a matrix, or samples.

use std::collections::HashMap;

use super::matched::{Matching, pairs_among};
use super::network::{PROBABILITY, read_network};
use crate::feedback::{Result, Short, counted, quoted};
use crate::read::check::check_against_totals;
use crate::read::choices::Check;
use crate::read::directory::End;
use crate::read::header::role::{Role, SOURCE, TARGET, WEIGHT};
use crate::read::pass::Years;
use crate::read::table::Table;
use crate::study::{GivenPair, OutsideEstimate};

const SAMPLE: Role = Role::fixed(&[
    "sample",
    "draw replicate replication simulation realisation realization",
]);
const LOW: Role = Role::fixed(&["weightlow"]);
const HIGH: Role = Role::fixed(&["weighthigh"]);

/// It has no name yet.
pub(crate) fn read_estimate(table: &Table) -> Result<OutsideEstimate> {
    let extras: Vec<Role> = [PROBABILITY, SAMPLE, LOW, HIGH]
        .into_iter()
        .filter(|role| table.names(&[*role]))
        .collect();
    let mut matching = Matching::new(table)?;
    let estimate = if extras.is_empty() || table.looks_like_matrix() {
        let flows = read_network(table, Years::Fixed(0))?;
        let links = pairs_among(flows.years.get(&0), &matching.nodes_of(&flows)?);
        matching.keep_linked_strangers(&flows);
        OutsideEstimate {
            pairs: links.into_iter().map(GivenPair::of_link).collect(),
            ..OutsideEstimate::default()
        }
    } else {
        rows_of(table, &extras, &mut matching)?
    };
    matching.refuse_strangers();
    if estimate.pairs.is_empty() {
        return Err(
            table.error("it links no two nodes of the network; check its labels and its columns")
        );
    }

    let samples = estimate.samples.unwrap_or(1) as f64;
    let weighed = estimate.pairs.iter().filter(|pair| pair.weight > 0.0);
    let links: Vec<_> = weighed
        .map(|pair| (pair.source, pair.target, pair.weight / samples))
        .collect();
    check_against_totals(table, &links, &[]);
    let times = 2.0 * links.iter().map(|(_, _, weight)| weight).sum::<f64>()
        / matching.nodes.totals.iter().sum::<f64>();
    // Without direction, a pair that stands both ways may count once or twice.
    if times > 0.0 && times.is_finite() && !(0.2..5.0).contains(&times) {
        let finding = format!(
            "it weighs {} times the network; give it in the same unit, with a weight \
             of 0 where there is no link",
            Short(times)
        );
        table.fail(Check::Units, None, finding);
    }
    Ok(estimate)
}

fn rows_of(table: &Table, extras: &[Role], matching: &mut Matching) -> Result<OutsideEstimate> {
    if table.names(&[PROBABILITY, SAMPLE]) {
        return Err(table.error("it has both probabilities and samples; keep one of those columns"));
    }
    let needs_weights = !table.names(&[PROBABILITY]) || table.head().width > 2 + extras.len();
    let plan = table.plan_of_links(
        if needs_weights {
            WEIGHT
        } else {
            WEIGHT.optional()
        },
        extras,
    )?;
    let ends = if plan.is_turned {
        [TARGET, SOURCE]
    } else {
        [SOURCE, TARGET]
    };
    let mut samples = HashMap::new();
    let mut pairs = Vec::new();
    let mut loops = 0;
    table.with_numbers(plan.decimal, |numbers| {
        table.for_each_row(&plan, |row| {
            let lacks_an_end = ends.iter().any(|end| row.is_blank_at(plan.column(end)));
            if lacks_an_end && table.is_row_of_totals(row) {
                return Ok(());
            }
            let source = table.label(row, plan.column(&ends[0]), "source")?;
            let target = table.label(row, plan.column(&ends[1]), "target")?;
            // A model that is not random has the columns of an interval, and leaves them empty.
            let mut amount = |role: Role| match plan.find(&role) {
                Some(column) if !(row.is_blank_at(column) && (role.is(&LOW) || role.is(&HIGH))) => {
                    numbers.read_required(row, column, role.name)
                }
                _ => Ok(f64::NAN),
            };
            let [weight, low, high] = [amount(WEIGHT)?, amount(LOW)?, amount(HIGH)?];
            let probability = amount(PROBABILITY)?;
            if probability > 1.0 + 1e-9 || (probability == 0.0 && weight > 0.0) {
                let cure = "give one from 0 to 1, and more than 0 where there is a weight";
                return Err(table.error_at(
                    row.line,
                    format!("in {}, the probability is impossible; {cure}", row.shown()),
                ));
            }
            let next = samples.len();
            let sample = match plan.find(&SAMPLE) {
                Some(column) => *samples
                    .entry(table.label(row, column, "sample")?.to_owned())
                    .or_insert(next),
                None => 0,
            };
            if probability == 0.0
                || (probability.is_nan() && weight == 0.0)
                || table.excludes(source)
                || table.excludes(target)
            {
                return Ok(());
            }
            match matching
                .find(source, End::Source)
                .zip(matching.find(target, End::Target))
            {
                Some((source, target)) if source == target => loops += 1,
                Some((source, target)) => pairs.push(GivenPair {
                    sample,
                    source,
                    target,
                    probability: probability.clamp(0.0, 1.0),
                    weight,
                    low,
                    high,
                }),
                None => {}
            }
            Ok(())
        })
    })?;
    if loops > 0 {
        table.note(format!("{} dropped", counted(loops, "self-loop")));
    }
    pairs.sort_by_key(GivenPair::key);
    if let Some([pair, _]) = pairs
        .array_windows()
        .find(|[one, next]| one.key() == next.key())
    {
        let [source, target] =
            [pair.source, pair.target].map(|node| quoted(matching.nodes.labels.get(node)));
        return Err(table.error(format!(
            "the pair from {source} to {target} stands twice; give each once, and \
             several networks a column `sample`"
        )));
    }
    Ok(OutsideEstimate {
        name: String::new(),
        pairs,
        samples: plan.find(&SAMPLE).map(|_| samples.len()),
    })
}
