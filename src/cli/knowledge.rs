//! The flags for what is known besides the totals and the number of links.

use std::path::{Path, PathBuf};

use crate::dataset::{find_files, in_order_of_time, is_pattern};
use crate::failure::{Result, bad_input};
use crate::network::PERIODS_USED;
use crate::request::{Input, Request};
use crate::{Cap, FitnessExponent};

#[derive(clap::Args)]
#[command(
    next_help_heading = "What else is known (--prior, --distances, --places and --cap each make tempered-gravity the default model)"
)]
pub(super) struct KnowledgeArgs {
    /// A table of source, target and weight for the pairs that are known; a weight of 0 is a pair without a link
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// An earlier network, in any unit; with --model maxent this is RAS (IPF, Sinkhorn). Without --links or --density, its density is taken
    #[arg(long, value_name = "FILE")]
    prior: Option<PathBuf>,
    /// How far pairs have moved since the prior [default: estimated from the totals]
    #[arg(long, value_name = "D", requires = "prior")]
    drift: Option<f64>,
    /// For maxent: the share of the weight that may go where the prior has none [default: 0]
    #[arg(long, value_name = "F", requires = "prior")]
    prior_floor: Option<f64>,
    /// Two or more earlier networks, which make `history` the default model: a list of links with a column of periods, or
    /// a quoted pattern with * or {year} for a file per period. Without --links or --density, their number is predicted
    #[arg(long, value_name = "FILE", conflicts_with = "prior")]
    history: Option<PathBuf>,
    /// A list or matrix of distances, in any unit; one direction of a pair is enough
    #[arg(long, value_name = "FILE")]
    distances: Option<PathBuf>,
    /// A table of nodes with latitude and longitude, or a group, or both; it may be the file of totals
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
    /// No pair but the known ones weighs more than this amount, or than this share of the lender's equity, as in 25%. It is
    /// knowledge of the network as it is, and no policy: to try one, give --what-if limit:25% to stress
    #[arg(long, value_name = "X", allow_negative_numbers = true)]
    cap: Option<Cap>,
    /// For fitness-ecm, which it makes the default model, and gravity: a node's fitness is its strength to this power.
    /// `auto` fits it to five or more known degrees, or else to --prior [default: 1]
    #[arg(long, value_name = "G|auto", allow_negative_numbers = true)]
    fitness_exponent: Option<FitnessExponent>,
}

impl KnowledgeArgs {
    pub fn add_to(&self, request: &mut Request) -> Result<()> {
        request.add_file(Input::Known, self.known.as_ref());
        request.add_file(Input::Prior, self.prior.as_ref());
        request.add_file(Input::Distances, self.distances.as_ref());
        request.add_file(Input::Places, self.places.as_ref());
        request.knowledge.drift = self.drift;
        request.knowledge.prior_floor = self.prior_floor;
        request.knowledge.cap = self.cap;
        request.knowledge.fitness_exponent = self.fitness_exponent;
        self.history
            .as_deref()
            .map_or(Ok(()), |history| add_history(request, history))
    }
}

fn add_history(request: &mut Request, history: &Path) -> Result<()> {
    let pattern = history.to_string_lossy();
    if history.exists() || !is_pattern(&pattern) {
        request.add_file(Input::History, Some(&history.to_owned()));
        return Ok(());
    }
    let files = in_order_of_time(find_files(Path::new(""), &pattern)?, |file| &file.name)?;
    match &files[..] {
        [] => {
            return Err(bad_input!(
                "no file matches {pattern}; check the pattern and the folder"
            ));
        }
        [file] => request.add_file(Input::History, Some(&file.path)),
        _ => {
            let used = &files[files.len().saturating_sub(PERIODS_USED)..];
            let names: Vec<&str> = used.iter().map(|file| file.name.as_str()).collect();
            tracing::info!(
                "of the {} files that match, these are used, the oldest first: {}",
                files.len(),
                names.join(", ")
            );
            for (place, file) in files.iter().enumerate() {
                request.add_file(Input::Period(place), Some(&file.path));
            }
        }
    }
    Ok(())
}
