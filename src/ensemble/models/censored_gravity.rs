//! `censored-gravity`: every pair has a hidden flow, and a link is what of it exceeds a threshold.
//!
//! Needs the strengths and the number of links, and can be told some pairs. Each sample draws what kind of network it
//! is, and then meets every strength and the number of links. It has no formulas. The model is this project's own.

use super::min_density;
use crate::Error;
use crate::ensemble::censored::{Censored, Open};
use crate::ensemble::method::{Degrees, Fitted, Method, Request};
use crate::error::Short;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes_known: true,
    meets_totals: true,
    is_calibrated: true,
    ..Method::new("censored-gravity", Degrees::Free, fit)
};

fn fit(request: &Request) -> Fitted {
    let open = Open::new(request.margins)?;
    let (links, known) = (
        request.margins.links(),
        request.margins.known.links().count() as f64,
    );
    let (fewest, most) = (known + open.fewest_links(), known + open.pairs);
    if links.round() < fewest {
        return Err(Error::invalid(format!(
            "{} links are too few for `{}`, which needs at least {fewest} to meet these totals; give more, or choose \
             `{}` for as few as possible",
            Short(links),
            METHOD.name,
            min_density::METHOD.name
        )));
    }
    if links.round() > most {
        return Err(Error::invalid(format!(
            "{} links are impossible: the known pairs leave room for {most}",
            Short(links)
        )));
    }
    Ok(Box::new(Censored::new(open, links - known)?))
}
