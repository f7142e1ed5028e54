//! The flags for what is known besides the totals and the number of links.

use std::path::{Path, PathBuf};

use super::reading::{FirstTable, read_with_notes};
use crate::failure::Result;
use crate::read::{Purpose, read_distances, read_pairs, read_places, read_prior};
use crate::{Cap, Knowledge};

#[derive(clap::Args)]
#[command(
    next_help_heading = "What else is known (but for --known, each makes tempered-gravity the default model)"
)]
pub(super) struct KnowledgeArgs {
    /// A table of source, target and weight for the pairs that are known; a weight of 0 is a pair without a link
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// An earlier network, in any unit. Without --links or --density, its density is taken
    #[arg(long, value_name = "FILE")]
    prior: Option<PathBuf>,
    /// How far pairs have moved since the prior [default: estimated from the totals]
    #[arg(
        long,
        value_name = "D",
        requires = "prior",
        allow_negative_numbers = true
    )]
    drift: Option<f64>,
    /// For maxent: the share of the weight that may go where the prior has none [default: 0]
    #[arg(
        long,
        value_name = "F",
        requires = "prior",
        allow_negative_numbers = true
    )]
    prior_floor: Option<f64>,
    /// A list or matrix of distances, in any unit; one direction of a pair is enough
    #[arg(long, value_name = "FILE")]
    distances: Option<PathBuf>,
    /// A table of nodes with latitude and longitude, or a group, or both; it may be the file of totals
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
    /// No pair but the known ones weighs more than this amount, or than this share of the lender's equity, as in 25%
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    cap: Option<Cap>,
}

impl KnowledgeArgs {
    pub fn files(&self) -> impl Iterator<Item = &Path> {
        [&self.known, &self.prior, &self.distances, &self.places]
            .into_iter()
            .filter_map(Option::as_deref)
    }

    pub fn has_prior(&self) -> bool {
        self.prior.is_some()
    }

    pub fn needs_equity(&self) -> bool {
        matches!(self.cap, Some(Cap::ShareOfEquity(_)))
    }

    /// `purpose` is that of the prior's links.
    pub fn read(&self, first: &FirstTable, purpose: Purpose) -> Result<Knowledge> {
        let mut knowledge = Knowledge {
            drift: self.drift,
            prior_floor: self.prior_floor,
            cap: self.cap,
            ..Knowledge::default()
        };
        if let Some(path) = &self.known {
            knowledge.known = first.read_second(path, Purpose::Claims, read_pairs)?;
        }
        if let Some(path) = &self.prior {
            knowledge.prior = Some(first.read_second(path, purpose, read_prior)?);
        }
        if let Some(path) = &self.distances {
            knowledge.distances = first.read_second(path, Purpose::Distances, read_distances)?;
        }
        if let Some(path) = &self.places {
            let places = if path == first.path {
                read_with_notes(path, first.options, |table| {
                    read_places(table, first.labels)
                })?
            } else {
                first.read_second(path, Purpose::Undirected, read_places)?
            };
            knowledge.coordinates = places.coordinates;
            knowledge.groups = places.groups;
        }
        Ok(knowledge)
    }
}
