//! The settings that say how the totals differ from the exact ones of a closed system.

use std::str::FromStr;

use serde::{Deserialize, Serialize};

use crate::feedback::{Failure, Result, bad_input};
use crate::network::{Density, Knowledge, Missing, Span};
use crate::read::PUBLISHED_HEADING;
use crate::setting::keys::Written;

#[derive(Debug, Clone, Default, clap::Args, Serialize, Deserialize)]
#[command(next_help_heading = PUBLISHED_HEADING)]
#[serde(default)]
pub(crate) struct PublishedSettings {
    /// Only this share of each total is with the listed nodes, and a node (rest) takes all else; or a range, such as
    /// 30%..70%. A column `inside` gives it for each node
    #[arg(long, value_name = "P%", allow_hyphen_values = true)]
    inside: Option<Written<Span>>,
    /// Each sample draws every total with this relative standard deviation, and balances the sides again
    #[arg(long, value_name = "P%", allow_hyphen_values = true)]
    total_error: Option<Written<Share>>,
}

/// One share, and no range.
#[derive(Debug, Clone)]
struct Share(f64);

impl FromStr for Share {
    type Err = Failure;

    fn from_str(text: &str) -> Result<Self> {
        let share = text.parse().ok().and_then(Span::fixed);
        share
            .map(Self)
            .ok_or_else(|| bad_input!("`{text}` is no share; give one such as 10%"))
    }
}

impl PublishedSettings {
    pub fn is_given(&self) -> bool {
        self.inside.is_some() || self.total_error.is_some()
    }

    pub fn inside(&self) -> Option<Span> {
        self.inside.as_ref().map(|own| own.value)
    }

    pub fn has_range(&self) -> bool {
        self.inside().is_some_and(|span| span.fixed().is_none())
    }

    /// With the totals' column `inside`, and what the reader was told of `missing` ones.
    pub fn add_to(&self, knowledge: &mut Knowledge, by_node: &[f64], missing: Option<Missing>) {
        knowledge.inside = self.inside();
        knowledge.total_error = self.total_error.as_ref().map(|own| own.value.0);
        knowledge.inside_by_node = by_node.to_vec();
        knowledge.missing = missing;
        if knowledge.inside.is_some() && !by_node.is_empty() {
            tracing::info!(
                "the share inside that is given holds only where the column `inside` is blank"
            );
        }
    }
}

/// The densities that are tried one by one, or else the one that each sample draws.
pub(crate) fn fixed_or_drawn(
    densities: impl Iterator<Item = Density>,
) -> Result<(Vec<f64>, Option<Density>)> {
    let densities: Vec<Density> = densities.collect();
    match (
        densities.iter().map(|own| own.fixed()).collect(),
        &densities[..],
    ) {
        (Some(fixed), _) => Ok((fixed, None)),
        (None, &[drawn]) => Ok((Vec::new(), Some(drawn))),
        (None, _) => Err(bad_input!(
            "give several densities, or one range of them, but not both"
        )),
    }
}
