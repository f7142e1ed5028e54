//! Numbers and names as a reader sees them.

use crate::ensemble::Model;
use crate::feedback::Short;
use crate::simulate::Estimate;

/// Shown where there is no number.
pub(crate) const NONE: &str = "–";

/// Three significant digits, or all before the point up to a million.
pub(crate) fn figure(value: f64) -> String {
    let text = match value.abs() {
        size if size.is_nan() => NONE.to_owned(),
        f64::INFINITY => if value < 0.0 { "-∞" } else { "∞" }.to_owned(),
        0.0 => "0".to_owned(),
        ..1e-3 => return format!("{value:.1e}"),
        ..0.9995 => format!("{value:.3}"),
        ..9.995 => format!("{value:.2}"),
        ..99.95 => format!("{value:.1}"),
        ..1e6 => count(value),
        _ => count(format!("{value:.2e}").parse().unwrap_or(value)),
    };
    text.replace('-', "−")
}

/// A change, with its sign.
pub(crate) fn signed(change: f64) -> String {
    format!("{}{}", if change > 0.0 { "+" } else { "" }, figure(change))
}

/// A whole number with its thousands apart.
pub(crate) fn count(value: f64) -> String {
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

pub(crate) fn banks(number: usize) -> String {
    match number {
        1 => "one bank".to_owned(),
        _ => format!("{} banks", count(number as f64)),
    }
}

pub(crate) fn percent(share: f64) -> String {
    match share {
        _ if share.is_nan() => NONE.to_owned(),
        0.0 => "0%".to_owned(),
        ..=-0.00005 => format!("−{}", percent(-share)),
        ..0.00005 => "under 0.01%".to_owned(),
        ..0.00995 => format!("{:.2}%", 100.0 * share),
        _ => format!("{:.*}%", usize::from(share < 0.0995), 100.0 * share),
    }
}

pub(crate) fn times(factor: f64) -> String {
    if factor.is_nan() {
        NONE.to_owned()
    } else {
        format!("{}×", figure(factor))
    }
}

/// A figure without something, and with it.
pub(crate) fn change(without: f64, with: f64, show: fn(f64) -> String) -> String {
    format!("{} → {}", show(without), show(with))
}

pub(crate) fn density_name(density: f64) -> String {
    format!("density {}", Short((1e4 * density).round() / 1e4))
}

/// With a reminder where it is no fair rival.
pub(crate) fn model_name(name: &str) -> String {
    match name.parse::<Model>() {
        Ok(model) if model.method().needs_degrees() => format!("{name} (given true degrees)"),
        _ => name.to_owned(),
    }
}

pub(crate) fn with_interval(estimate: Estimate, show: fn(f64) -> String) -> String {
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
pub(crate) fn range(values: &[f64]) -> [f64; 2] {
    let least = values.iter().copied().fold(f64::NAN, f64::min);
    let greatest = values.iter().copied().fold(f64::NAN, f64::max);
    [least, greatest]
}

const LONGEST_LABEL: usize = 40;
const KEPT_END: usize = 14;

/// Without the characters that would break a line, or steer a terminal.
pub(crate) fn on_one_line(name: &str) -> String {
    name.chars().filter(|letter| !letter.is_control()).collect()
}

/// A long name loses its middle, since names that start alike often differ at the end.
pub(crate) fn shortened(name: &str) -> String {
    let letters: Vec<char> = on_one_line(name).chars().collect();
    if letters.len() <= LONGEST_LABEL {
        return letters.into_iter().collect();
    }
    let start = &letters[..LONGEST_LABEL - KEPT_END - 1];
    let end = &letters[letters.len() - KEPT_END..];
    start.iter().chain(&['…']).chain(end).collect()
}

/// Whether a name says that its data is made up, as `emid-synthetic` does and `non-synthetic` does not.
pub(crate) fn is_called_synthetic(name: &str) -> bool {
    let lower = name.to_lowercase();
    lower.match_indices("synthetic").any(|(start, _)| {
        let before = lower[..start].trim_end_matches(['-', '_', ' ', '.']);
        let word_before = before
            .rsplit(|c: char| !c.is_alphabetic())
            .next()
            .unwrap_or_default();
        !["non", "not", "no", "un", "photo", "bio"].contains(&word_before)
    })
}
