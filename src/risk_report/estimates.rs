//! Figures with their intervals, as the page and the terminal show them.

use crate::simulate::Estimate;
use crate::write::shown::{figure, with_interval};

/// It ends a figure that lies outside its own interval.
const MARK: &str = ")†";
pub(super) const WHY_OUTSIDE: &str = "† This mean lies outside its interval, because a few rare samples that the interval leaves \
    out differ greatly from all the others.";

pub(super) fn shown(estimate: Estimate, show: fn(f64) -> String) -> String {
    let Estimate { value, low, high } = estimate;
    let is_beyond = |bound: f64| show(value) != show(bound);
    let is_outside = (value < low && is_beyond(low)) || (value > high && is_beyond(high));
    let text = with_interval(estimate, show);
    if is_outside { text + "†" } else { text }
}

pub(super) fn has_any_outside(text: &str) -> bool {
    text.contains(MARK)
}

/// A mean number of banks, which among thousands of scenarios can be tiny.
pub(super) fn defaults(mean: f64) -> String {
    match mean.abs() {
        ..1e-9 => "0".to_owned(),
        size @ ..1e-3 => {
            format!("{mean:.*}", (1.0 - size.log10().floor()) as usize).replace('-', "−")
        }
        _ => figure(mean),
    }
}

pub(super) fn change_in_defaults(mean: f64) -> String {
    format!("{}{}", if mean >= 1e-9 { "+" } else { "" }, defaults(mean))
}
