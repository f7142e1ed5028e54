//! From published totals to margins: the typical ones, or those of one sample.

use std::sync::Arc;

use rand::RngExt;
use rand_chacha::ChaCha8Rng;
use rand_distr::StandardNormal;

use super::agreement::{Leeway, checked};
use super::closing::close;
use super::missing::Estimator;
use crate::feedback::{Error, Remark, Setting, Short, counted};
use crate::network::{
    Assumption, Balance, Knowledge, Margins, Names, Outside, Published, Sites, Strengths, USED_UP,
    careful_sum, checked_pairs,
};

/// Refuses what cannot be said of these totals, which are per site.
pub(in crate::ensemble) fn check_doubts(
    sites: Sites,
    totals: &[f64],
    knowledge: &Knowledge,
    names: &Names,
) -> Result<(), Error> {
    let name = |site: usize| names.of(sites.node_of(site));
    if let Some(site) = totals
        .iter()
        .position(|total| total.is_nan())
        .filter(|_| knowledge.missing.is_none())
    {
        let finding = format!("a total of node {} is missing", name(site));
        return Err(Error::settings(
            finding,
            "fill it in, or give {}",
            &[Setting::Value("missing", "estimate")],
        ));
    }
    if let Some(span) = knowledge.inside {
        Assumption::Inside.within(span)?;
    }
    let shares = &knowledge.inside_by_node;
    let is_impossible = |share: &f64| !share.is_nan() && !(0.0..=1.0).contains(share);
    if let Some(node) = shares.iter().position(is_impossible) {
        return Err(Error::invalid(format!(
            "node {} has a share inside of {}; give from 0 to 1, or a percentage with its sign, as in 30%",
            names.of(node),
            Short(shares[node])
        )));
    }
    if let Some(error) = knowledge
        .total_error
        .filter(|error| !(0.0..1.0).contains(error))
    {
        return Err(Error::invalid(format!(
            "an error of the totals of {} is impossible: give less than 100%, with its sign, as in 10%",
            format_args!("{}%", Short(100.0 * error))
        )));
    }
    Ok(())
}

/// With the median of each missing total, and the middle of any range. `uses_drift` says whether the model has a use for one.
pub(in crate::ensemble) fn typical(
    published: &Published,
    uses_drift: bool,
) -> Result<Margins, Error> {
    let given: Vec<f64> = published
        .totals
        .iter()
        .map(|own| if own.is_nan() { 0.0 } else { *own })
        .collect();
    Strengths::check_range(&given, |site| {
        published.names.of(published.sites.node_of(site))
    })?;
    let mut totals = Estimator::new(published)?.fill(None);
    lower_to_ceilings(published, &mut totals, |site| {
        published.totals[site].is_nan()
    });
    let inside = published.knowledge.inside.unwrap_or(1.0.into());
    let at = |share: f64| {
        settled(published, &totals, share, false, uses_drift).map_err(|error| {
            match published.knowledge.inside {
                Some(_) => error.in_model(format!("with {}% inside", Short(100.0 * share))),
                None => error,
            }
        })
    };
    let mut margins = at(inside.middle())?;
    if inside.fixed().is_none() {
        at(inside.low)?;
        at(inside.high)?;
    }
    let remarks = remarks(published, &totals, &margins);
    Arc::make_mut(&mut margins.known)
        .remarks
        .splice(..0, remarks);
    Ok(margins)
}

/// Those of one sample, in which this share is `inside`.
pub(super) fn drawn(
    published: &Published,
    inside: f64,
    random: &mut ChaCha8Rng,
) -> Result<Margins, Error> {
    let mut totals = Estimator::new(published)?.fill(Some(random));
    let error = published.knowledge.total_error.unwrap_or(0.0);
    let has_error = error > 0.0;
    if has_error {
        // A lognormal factor with the mean 1.
        let variance = (error * error).ln_1p();
        for total in &mut totals {
            *total *=
                (variance.sqrt() * random.sample::<f64, _>(StandardNormal) - 0.5 * variance).exp();
        }
    }
    if has_error && !published.has_outside {
        meet_halfway(published.sites, &mut totals);
    }
    lower_to_ceilings(published, &mut totals, |site| {
        has_error || published.totals[site].is_nan()
    });
    settled(published, &totals, inside, has_error, false)
}

/// Scales both sides to the same sum, so that their errors lower the totals no more than they raise them.
fn meet_halfway(sites: Sites, totals: &mut [f64]) {
    let middle = careful_sum(totals) / sites.sides().len() as f64;
    for side in sites.sides() {
        let scale = middle / careful_sum(&totals[side.clone()]);
        totals[side].iter_mut().for_each(|total| *total *= scale);
    }
}

fn lower_to_ceilings(published: &Published, totals: &mut [f64], is_drawn: impl Fn(usize) -> bool) {
    for (site, &ceiling) in published.knowledge.ceilings.iter().enumerate() {
        if is_drawn(site) {
            totals[site] = totals[site].min(ceiling);
        }
    }
}

fn share_inside(published: &Published, site: usize, usual: f64) -> f64 {
    let own = published
        .knowledge
        .inside_by_node
        .get(published.sites.node_of(site));
    own.copied()
        .filter(|share| !share.is_nan())
        .unwrap_or(usual)
}

/// With `has_error`, no total binds any sum that is known.
fn settled(
    published: &Published,
    totals: &[f64],
    inside: f64,
    has_error: bool,
    uses_drift: bool,
) -> Result<Margins, Error> {
    let Published {
        sites, knowledge, ..
    } = published;
    let mut leeway = Leeway::of_rounding(&published.totals, published.scales_table);
    let pairs = checked_pairs(&knowledge.known, *sites, &published.names)?;
    let taken = sites.sum(&pairs, |link| link.weight);
    let mut parts = Vec::with_capacity(totals.len());
    for (site, &total) in totals.iter().enumerate() {
        let is_missing = published.totals[site].is_nan();
        leeway.is_estimate.push(is_missing);
        if has_error || is_missing {
            leeway.of_totals[site] = f64::INFINITY;
        }
        // The known pairs are inside, whatever the share.
        let least = if has_error || is_missing {
            taken[site]
        } else {
            taken[site].min(total)
        };
        parts.push((total * share_inside(published, site, inside)).max(least));
    }
    let wanted = parts.clone();
    close(*sites, &mut parts, &taken);
    let strengths = Strengths::new(*sites, parts, published.names.clone())?;
    leeway.allow_back_to(&wanted, &strengths);

    let leeway = knowledge.has_sums().then_some(leeway);
    let (strengths, known) = checked(strengths, knowledge.clone(), leeway, uses_drift)?;
    let outside_of = |(total, part): (&f64, &f64)| {
        if total - part > USED_UP * total {
            total - part
        } else {
            0.0
        }
    };
    let outside = published.has_outside.then(|| Outside {
        listed: *sites,
        amounts: totals
            .iter()
            .zip(strengths.values())
            .map(outside_of)
            .collect(),
    });
    let mut margins = Margins::knowing(strengths, known);
    margins.outside = outside.map(Arc::new);
    Ok(margins)
}

fn remarks(published: &Published, totals: &[f64], margins: &Margins) -> Vec<Remark> {
    let mut remarks = Vec::new();
    let strengths = margins.strengths();
    let mut missing = (0..totals.len()).filter(|&site| published.totals[site].is_nan());
    if let Some(first) = missing.next() {
        remarks.push(format!(
            "each sample draws {} from the other nodes; the {}strength of {} is about {}",
            counted(1 + missing.count(), "missing total"),
            strengths.side_of(first),
            strengths.name(first),
            Short(format!("{:.1e}", totals[first]).parse().unwrap_or_default())
        ));
    }
    if let Some(outside) = &margins.outside {
        let share = |side: std::ops::Range<usize>| {
            let [outside, inside] = [&outside.amounts[..], strengths.values()]
                .map(|own| careful_sum(&own[side.clone()]));
            format!("{:.1}%", 100.0 * outside / (outside + inside))
        };
        let shares = match Vec::from_iter(published.sites.sides().into_iter().map(share)).as_slice()
        {
            [sent, received] if sent != received => {
                format!("{sent} of the out-strengths and {received} of the in-strengths")
            }
            shares => format!("{} of the totals", shares[0]),
        };
        let when = if published.is_drawn() {
            "in a typical sample, "
        } else {
            ""
        };
        remarks.push(format!(
            "{when}{shares} are with `{}`, and all else among the listed nodes",
            Balance::REST
        ));
    }
    remarks.into_iter().map(Remark::Note).collect()
}
