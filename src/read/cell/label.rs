//! Labels stay text, on the way in and on the way out.

use std::borrow::Cow;

use unicode_normalization::UnicodeNormalization;

/// Whether it is what a spreadsheet shows for a formula that failed.
pub fn is_error_value(text: &str) -> bool {
    [
        "#N/A", "#REF!", "#VALUE!", "#NAME?", "#DIV/0!", "#NULL!", "#NUM!", "#SPILL!", "#CALC!",
    ]
    .contains(&text)
}

/// Unicode can write an accented letter in two ways, which look the same and mean the same. This is the shorter.
pub fn composed(label: &str) -> Cow<'_, str> {
    if label.is_ascii() {
        Cow::Borrowed(label)
    } else {
        Cow::Owned(label.nfc().collect())
    }
}

/// What is left of a label without case, accents, spacing and punctuation. Two that share it may mean one node.
pub fn loose_form(label: &str) -> String {
    let loose: String = label
        .nfkd()
        .filter(|c| c.is_alphanumeric())
        .flat_map(char::to_lowercase)
        .collect();
    // Between digits, punctuation matters.
    if loose.contains(char::is_alphabetic) {
        loose
    } else {
        label.to_owned()
    }
}

/// Whether a spreadsheet or a statistics package would give this name to a sum of the other rows.
pub fn is_total(label: &str) -> bool {
    const NAMES: [&str; 13] = [
        "total",
        "totals",
        "grand total",
        "subtotal",
        "sum",
        "row total",
        "column total",
        "total général",
        "totale",
        "totaal",
        "summe",
        "gesamt",
        "gesamtergebnis",
    ];
    let label = label.trim_end_matches(':');
    // pandas calls its margins `All`; in capitals that is an airport and a currency.
    label == "All" || NAMES.iter().any(|name| name.eq_ignore_ascii_case(label))
}

/// Whether publishers give this name to all nodes together.
pub fn names_everyone(label: &str) -> bool {
    // SDMX puts a code before the name, as in `5J: All countries`.
    let Some(colon) = label.bytes().take(9).position(|byte| byte == b':') else {
        return is_name_of_all(label);
    };
    let name = label[colon + 1..].trim();
    is_name_of_all(&label[..colon]) || is_name_of_all(name) || is_total(name)
}

fn is_name_of_all(label: &str) -> bool {
    const NAMES: &str = "world wld w00 welt monde mundo mondo worldtotal totalworld overall allbanks allcountries \
        allpartners allreporters allfirms allsectors allinstitutions allcountriestotal allreportingcountries";
    // This runs for every node, and the first letter spares most of them the rest.
    if !label.starts_with(['W', 'w', 'M', 'm', 'T', 't', 'O', 'o', 'A', 'a']) {
        return label == "_T";
    }
    let before_code = label.split(['(', '[']).next().unwrap_or(label);
    let loose = loose_form(before_code);
    NAMES.split(' ').any(|name| name == loose)
}

/// A subtotal's label holds one of these, which one search of all labels can rule out.
pub const SUM_FRAGMENTS: [&str; 7] = ["otal", "OTAL", "Sum", "sum", "SUM", "All ", "ggregate"];

/// Whether the name says that it is the sum of a part, as no firm's does.
pub fn names_a_subtotal(label: &str) -> bool {
    let lower = label.to_lowercase();
    let openings = [
        "subtotal",
        "sub-total",
        "sub total",
        "total of ",
        "total for ",
        "total, ",
        "sum of ",
    ];
    openings.iter().any(|opening| lower.starts_with(opening))
        || lower.ends_with("subtotal")
        || lower.ends_with(", total")
}

/// Whether the name suits a sum. It is no proof: `Total SA` and `All Nippon` are firms.
pub fn may_name_a_sum(label: &str) -> bool {
    let lower = label.to_lowercase();
    let is_telling = |word: &str| {
        matches!(
            word,
            "all" | "total" | "totals" | "subtotal" | "sum" | "summe" | "aggregate"
        )
    };
    names_everyone(label) || lower.split(|c: char| !c.is_alphanumeric()).any(is_telling)
}

/// The groups that statistical offices list among the countries, if their largest members stand there too.
pub fn groups_among_members<'a>(labels: impl Iterator<Item = &'a str>) -> Vec<&'a str> {
    const GROUPS: [&str; 9] = [
        "European Union",
        "Euro area",
        "EU27",
        "EU28",
        "EA19",
        "EA20",
        "OECD",
        "High income",
        "Europe & Central Asia",
    ];
    let mut groups = Vec::new();
    let mut has_member = false;
    for label in labels.filter(|label| label.starts_with(['D', 'E', 'G', 'H', 'O'])) {
        has_member |= matches!(label, "Germany" | "DE" | "DEU");
        if GROUPS.iter().any(|group| label.starts_with(group)) {
            groups.push(label);
        }
    }
    if has_member { groups } else { Vec::new() }
}

/// Whether a stated total is this sum, allowing for figures that were rounded for print.
pub fn matches_sum(total: f64, sum: f64) -> bool {
    (total - sum).abs() <= 0.005 * sum
}
