//! An earlier network, cut to the pairs that are open today and scaled to what they have to carry.

use super::balance::careful_sum;
use super::cells::Cells;
use super::knowledge::Knowledge;
use super::link::{Link, merge_repeats, weight_of};
use super::strengths::Strengths;
use crate::feedback::{Error, Remark, Setting, Short, counted};

/// Pairs move about this many times as far as the totals do, and a little even where those stand still.
const DRIFT_PER_MOVEMENT: f64 = 5.0;
const LEAST_MOVEMENT: f64 = 0.005;
/// On the real networks whose totals moved further, the prior was worse than none.
const MOST_USEFUL_MOVEMENT: f64 = 0.35;

#[derive(Debug, Clone)]
pub(crate) struct Prior {
    /// Sorted by their ends.
    pub links: Vec<Link>,
    /// Per site.
    pub strengths: Vec<f64>,
    /// Among today's nodes, with the pairs that are known.
    pub density: f64,
    pub floor: f64,
    given_drift: Option<f64>,
    /// The share of all strength that has moved from one site to another since.
    movement: f64,
}

impl Prior {
    /// `remainders` are what the `known` pairs leave of each strength.
    pub fn take_from(
        knowledge: &mut Knowledge,
        today: &Strengths,
        known: &[Link],
        cells: Option<&Cells>,
        remainders: &[f64],
    ) -> Result<Option<Self>, Error> {
        check_settings(knowledge)?;
        let Some(flows) = knowledge.prior.take() else {
            return Ok(None);
        };
        let sites = today.sites();
        let mut links = earlier_links(flows, today)?;
        let mut strengths = sites.sum(&links, |link| link.weight);
        let density = links.len() as f64 / sites.linkable_pairs(&strengths);
        let had_links = !links.is_empty();
        if !known.is_empty() || cells.is_some() || remainders.contains(&0.0) {
            links.retain(|link| {
                let (one, other) = sites.of_link(link);
                remainders[one] > 0.0
                    && remainders[other] > 0.0
                    && weight_of(known, link.ends()).is_none()
                    && cells.is_none_or(|cells| cells.is_open(one, other))
            });
            strengths = sites.sum(&links, |link| link.weight);
        }
        let scale = careful_sum(remainders) / careful_sum(&strengths);
        if links.is_empty() && had_links && !known.is_empty() {
            return Err(Error::invalid(
                "the known pairs cover every link of the prior, or use up the totals at its ends, so it has nothing to add; leave it out",
            ));
        }
        if links.is_empty() || !scale.is_normal() {
            return Err(Error::invalid(
                "no link of the prior joins two nodes that can be linked today; check its \
                 direction and its weights, or leave it out",
            ));
        }
        for link in &mut links {
            link.weight *= scale;
        }
        for strength in &mut strengths {
            *strength *= scale;
        }
        Ok(Some(Self {
            links,
            density,
            floor: knowledge.prior_floor.unwrap_or(0.0),
            given_drift: knowledge.drift,
            movement: movement_in_one_unit(&strengths, remainders),
            strengths,
        }))
    }

    fn drift(&self) -> f64 {
        self.given_drift
            .unwrap_or(DRIFT_PER_MOVEMENT * (LEAST_MOVEMENT + self.movement))
    }

    /// M: the logarithm of the movement that the drift stands for.
    pub fn log_movement(&self) -> f64 {
        (self.drift() / DRIFT_PER_MOVEMENT).ln()
    }

    pub fn remarks(&self, today: &Strengths, remainders: &[f64], uses_drift: bool) -> Vec<Remark> {
        let mut remarks = Vec::new();
        let moved = format!(
            "{:.1}% of the totals has moved since the prior",
            100.0 * self.movement
        );
        if uses_drift && self.given_drift.is_none() {
            remarks.push(Remark::Note(format!(
                "{moved}, so the drift is taken to be {:.3}",
                self.drift()
            )));
        }
        let sides = self.strengths.iter().zip(remainders);
        let new = sides
            .filter(|(before, now)| **before == 0.0 && **now > 0.0)
            .count();
        if new > 0 {
            let sites = today.sites();
            let noun = if sites.is_directed() && !sites.is_two_sided() {
                "out- or in-strength"
            } else {
                "node"
            };
            remarks.push(Remark::Note(format!(
                "the prior has no link for {}",
                counted(new, noun)
            )));
        }
        if uses_drift && self.movement > MOST_USEFUL_MOVEMENT {
            // RAS scales rows and columns away, so a table of ones or of frictions is as good a seed as any.
            remarks.push(Remark::Warning(format!(
                "{moved}, and past 35% a prior has been worse than none; compare with the result \
                 without it"
            )));
        }
        remarks
    }
}

fn check_settings(knowledge: &Knowledge) -> Result<(), Error> {
    if knowledge.prior.is_none() && knowledge.drift.or(knowledge.prior_floor).is_some() {
        return Err(Error::settings(
            "a drift or a floor belongs to a prior",
            "give {}, or leave it out",
            &[Setting::PRIOR],
        ));
    }
    if let Some(drift) = knowledge
        .drift
        .filter(|drift| !(1e-6..=100.0).contains(drift))
    {
        return Err(Error::invalid(format!(
            "a drift of {} is impossible: give from 0.000001 to 100, such as 0.25",
            Short(drift)
        )));
    }
    if let Some(floor) = knowledge
        .prior_floor
        .filter(|floor| !(0.0..=1.0).contains(floor))
    {
        return Err(Error::invalid(format!(
            "a floor of {} is impossible: give a share from 0 to 1, such as 1e-4",
            Short(floor)
        )));
    }
    Ok(())
}

/// Without direction, the flows of a pair's two ways are summed.
pub(crate) fn earlier_links(
    flows: Vec<(usize, usize, f64)>,
    today: &Strengths,
) -> Result<Vec<Link>, Error> {
    let checked = flows.into_iter().map(|flow| {
        let mut link = today.checked_link(flow)?;
        if link.source == link.target {
            link.weight = 0.0;
        }
        Ok(link)
    });
    let mut links = checked.collect::<Result<Vec<Link>, Error>>()?;
    merge_repeats(&mut links);
    Ok(links)
}

/// The share of all strength that has moved from one site to another, whatever the two units.
pub(crate) fn movement(before: &[f64], now: &[f64]) -> f64 {
    let scale = careful_sum(now) / careful_sum(before);
    let scaled: Vec<f64> = before.iter().map(|strength| strength * scale).collect();
    movement_in_one_unit(&scaled, now)
}

fn movement_in_one_unit(before: &[f64], now: &[f64]) -> f64 {
    let change: f64 = before
        .iter()
        .zip(now)
        .map(|(before, now)| (now - before).abs())
        .sum();
    change / (2.0 * careful_sum(now))
}
