//! Earlier networks, checked against today's nodes and each scaled to sum to 1.

use super::balance::careful_sum;
use super::link::Link;
use super::prior::earlier_links;
use super::strengths::Strengths;
use crate::feedback::{Error, Remark, Setting, counted};

/// Three are predicted, the one before them gives their first predictors, and its centre blends six more.
pub(crate) const PERIODS_USED: usize = 10;

#[derive(Debug, Clone)]
pub(crate) struct Period {
    /// Sorted by their ends.
    pub links: Vec<Link>,
    /// Per site. Those of the sources sum to 1.
    pub totals: Vec<f64>,
}

/// The last of these networks that have any link, the oldest first.
pub(super) fn checked_periods(
    networks: Vec<Vec<(usize, usize, f64)>>,
    today: &Strengths,
    remarks: &mut Vec<Remark>,
) -> Result<Vec<Period>, Error> {
    let given = networks.len();
    let mut periods = Vec::new();
    for (place, flows) in networks.into_iter().enumerate().rev() {
        let links = earlier_links(flows, today)?;
        if links.is_empty() {
            remarks.push(Remark::Note(format!(
                "earlier network {} of {given} has no link between today's nodes, and is left out",
                place + 1
            )));
        } else if periods.len() < PERIODS_USED {
            periods.push(Period::scaled(links, today)?);
        }
    }
    periods.reverse();
    if given > 0 && periods.len() < 2 {
        return Err(Error::settings(
            format!(
                "the history has {} with links, and drift can be measured only between two",
                counted(periods.len(), "period")
            ),
            "add more, or give one network as {}",
            &[Setting::PRIOR],
        ));
    }
    if !periods.is_empty() && periods.array_windows().all(|[one, next]| one.is_like(next)) {
        remarks.push(Remark::Warning(
            "the earlier networks are all alike, so they show no drift, and the intervals are too narrow".to_owned(),
        ));
    }
    Ok(periods)
}

impl Period {
    fn scaled(mut links: Vec<Link>, today: &Strengths) -> Result<Self, Error> {
        let sites = today.sites();
        let mut totals = sites.sum(&links, |link| link.weight);
        Strengths::check_range(&totals, |site| {
            format!("{}, in an earlier network,", today.name(site))
        })?;
        let sum = careful_sum(&totals[sites.sources()]);
        links.iter_mut().for_each(|link| link.weight /= sum);
        totals.iter_mut().for_each(|total| *total /= sum);
        Ok(Self { links, totals })
    }

    fn is_like(&self, other: &Self) -> bool {
        let is_same = |(one, other): (&Link, &Link)| {
            one.ends() == other.ends() && (one.weight / other.weight - 1.0).abs() < 1e-9
        };
        self.links.len() == other.links.len() && self.links.iter().zip(&other.links).all(is_same)
    }
}
