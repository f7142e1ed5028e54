//! Numbers as a reader sees them.

use crate::simulate::Estimate;

/// Shown where there is no number.
pub(super) const NONE: &str = "–";

/// Three significant digits, or more before the point.
pub(super) fn figure(value: f64) -> String {
    let text = match value.abs() {
        size if size.is_nan() => NONE.to_owned(),
        f64::INFINITY => if value < 0.0 { "-∞" } else { "∞" }.to_owned(),
        0.0 => "0".to_owned(),
        ..1e-3 => return format!("{value:.1e}"),
        ..0.9995 => format!("{value:.3}"),
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        _ => count(value),
    };
    text.replace('-', "−")
}

/// A whole number with its thousands apart.
pub(super) fn count(value: f64) -> String {
    if value.is_nan() {
        return NONE.to_owned();
    }
    let digits = format!("{:.0}", value.abs());
    let groups: Vec<_> = digits
        .as_bytes()
        .rchunks(3)
        .rev()
        .map(String::from_utf8_lossy)
        .collect();
    format!("{}{}", if value < 0.0 { "-" } else { "" }, groups.join(","))
}

pub(super) fn percent(share: f64) -> String {
    match share {
        _ if share.is_nan() => NONE.to_owned(),
        0.0 => "0%".to_owned(),
        ..0.0005 => "under 0.1%".to_owned(),
        _ => format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share),
    }
}

pub(super) fn times(factor: f64) -> String {
    if factor.is_nan() {
        NONE.to_owned()
    } else {
        format!("{}×", figure(factor))
    }
}

pub(super) fn with_interval(estimate: Estimate, show: fn(f64) -> String) -> String {
    let value = show(estimate.value);
    if estimate.low.is_nan() {
        return value;
    }
    format!(
        "{value} ({} to {})",
        show(estimate.low),
        show(estimate.high)
    )
}

/// The least and the greatest, or NaN if there are none.
pub(super) fn range(values: &[f64]) -> [f64; 2] {
    let least = values.iter().copied().fold(f64::NAN, f64::min);
    let greatest = values.iter().copied().fold(f64::NAN, f64::max);
    [least, greatest]
}
