//! Today's network as a forecast from earlier ones, with errors like those of the forecasts that can be checked.
//!
//! Every network is scaled to sum to 1. A pair is *old* if one of the last six periods links it, and otherwise *new*. Time
//! and memory are in N plus the links. Read the parts in this order:
//!
//! 1. `centre` blends the earlier networks and scales the blend to a period's totals, by RAS.
//! 2. `outlook` adds the predictors of each pair: all that was known before the period.
//! 3. `learning` forecasts the last three periods so, and fits the `regression`s to what happened, on the rows that
//!    `examples` collects. It also gives the `backtest`.
//! 4. `link_count` shifts all log-odds, so that the expected number of links is right.
//! 5. `draw` picks a sample's links and their rough weights.
//! 6. The engine adds links until the totals can be met, and scales them.

mod backtest;
mod centre;
mod draw;
mod examples;
mod learning;
mod link_count;
mod outlook;
mod regression;

pub use backtest::Backtest;
use draw::Forecast;
use learning::Lessons;
use outlook::Outlook;

use super::feasibility;
use super::grouped::Guide;
use super::method::FitRequest;
use super::open::OpenPairs;
use super::scaled::{Random, Sampler, Scaled, meet_on_any_links, open_links};
use super::transport::Repair;
use crate::feedback::{Error, Remark, Setting};
use crate::network::{Link, careful_sum};

struct History {
    open: OpenPairs,
    forecast: Forecast,
    repair: Repair,
    /// Of the group totals, with the old pairs as the centre weighs them.
    guide: Option<(Guide, Vec<Link>)>,
}

pub(super) fn fit(request: &FitRequest) -> Result<Scaled, Error> {
    let margins = request.margins;
    let strengths = margins.strengths();
    let known = &margins.known;
    if known.history.is_empty() {
        return Err(Error::settings(
            "the model `history` needs two or more earlier networks",
            "give {}, or choose another model",
            &[Setting::HISTORY],
        ));
    }
    let open = OpenPairs::of(margins);
    feasibility::check(strengths, &open)?;
    let dense = open.cells.as_ref().map(|_| Guide::network(&open));
    if let Some(network) = &dense {
        network.check(&open, margins)?;
    }
    let scale = careful_sum(&strengths.values()[open.sites.sources()]);
    let (lessons, misses) = request
        .learned
        .get_or(|| Lessons::learn(open.sites, &known.history));
    request.tell(Some(lessons.backtest.remark()));
    let outlook = Outlook::of_today(&open.in_unit(scale), &known.history, misses, lessons.decay);

    let mut forecast = Forecast::new(&outlook, lessons, scale);
    let log_odds = link_count::log_odds_of(&open, &forecast);
    let mut all_links = margins.links();
    if all_links.is_nan() {
        all_links = log_odds.links(0.0) + known.links().count() as f64;
        request.tell(Some(Remark::Note(format!(
            "the earlier networks predict {all_links:.0} links"
        ))));
    }
    let links = open_links(margins, &open, all_links)?;
    forecast.shift = log_odds.shift_for(links, link_count::with_noise);

    let centre = outlook.centre.times(scale);
    let repair = Repair::new(
        &open,
        &centre.listed,
        centre.products.of_sites.clone(),
        links,
    );
    let history = History {
        open: open.clone(),
        forecast,
        repair,
        guide: dense.map(|network| (Guide::new(&open, network), centre.listed.clone())),
    };
    let mut scaled = Scaled::new(request, &open, history, links, Some(centre));
    scaled.backtest = Some(lessons.backtest);
    Ok(scaled)
}

impl Sampler for History {
    fn draw(&self, random: &mut Random) -> Vec<Link> {
        let open = &self.open;
        let mut links = self.forecast.draw(open, random);
        if let Some((guide, old)) = &self.guide {
            links.sort_by_key(Link::ends);
            return guide.meet_on_any_links(open, &links, old, random);
        }
        links.extend(self.repair.for_tight_sites(open, &links));
        links.sort_by_key(Link::ends);
        meet_on_any_links(open, &self.repair, links)
    }
}
