//! `tempered-gravity`: censored gravity whose large flows scatter less than its small ones, as real ones do.
//!
//! Needs the strengths and the number of links, and takes whatever else is known: some pairs, an earlier network,
//! distances, groups and a cap. It has no formulas. The model is this project's own.

use crate::ensemble::censored::{Censored, Flavour};
use crate::ensemble::method::{Degrees, Fitted, Method, Request};
use crate::network::Clue;

pub(super) const METHOD: Method = Method {
    has_unit: false,
    takes: &[
        Clue::Pairs,
        Clue::Prior,
        Clue::Drift,
        Clue::Distances,
        Clue::Groups,
        Clue::Cap,
    ],
    meets_totals: true,
    is_calibrated: true,
    ..Method::new("tempered-gravity", Degrees::Free, fit)
};

fn fit(request: &Request) -> Fitted {
    Ok(Box::new(Censored::new(
        request.margins,
        Flavour::Tempered,
        METHOD.name,
    )?))
}
