//! Making the two sides of directed totals add up, which real ones never do.

use super::direction::Direction;
use super::strengths::{Names, Strengths};
use crate::Error;
use crate::error::Short;

/// Sums that differ by no more than this share are scaled without being asked.
const ROUNDING: f64 = 1e-3;

/// What to do if the out-strengths and the in-strengths have different sums.
///
/// ```
/// assert_eq!("rest".parse(), Ok(reweave::Balance::Rest));
/// ```
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[cfg_attr(feature = "cli", derive(serde::Serialize, serde::Deserialize), serde(rename_all = "kebab-case"))]
#[non_exhaustive]
pub enum Balance {
    /// One more node, after all the others, takes the difference.
    Rest,
    /// The larger side is scaled down.
    Scale,
}

impl Balance {
    /// The label of the node that takes the difference.
    pub const REST: &str = "(rest)";
}

impl std::str::FromStr for Balance {
    type Err = Error;

    fn from_str(name: &str) -> Result<Self, Error> {
        match name {
            "rest" => Ok(Self::Rest),
            "scale" => Ok(Self::Scale),
            _ => Err(Error::invalid(format!("there is no balance `{name}`; choose from rest, scale"))),
        }
    }
}

/// In two stages, so that ten million terms lose no more digits than a few thousand.
pub(crate) fn careful_sum(values: &[f64]) -> f64 {
    values.chunks(4096).map(|chunk| chunk.iter().sum::<f64>()).sum()
}

pub(crate) fn balanced(
    mut outgoing: Vec<f64>,
    mut incoming: Vec<f64>,
    balance: Option<Balance>,
    mut names: Names,
) -> Result<Strengths, Error> {
    let nodes = outgoing.len();
    if incoming.len() != nodes {
        let counts = format!("there are {nodes} out-strengths and {} in-strengths", incoming.len());
        return Err(Error::invalid(format!("{counts}; give both for each node")));
    }
    for side in [&outgoing, &incoming] {
        Strengths::check_range(Direction::Undirected, side, &names)?;
    }
    let (out_sum, in_sum) = (careful_sum(&outgoing), careful_sum(&incoming));
    let (larger, smaller) = (out_sum.max(in_sum), out_sum.min(in_sum));
    let gap = if larger > 0.0 { 1.0 - smaller / larger } else { 0.0 };
    let sums = format!("the out-strengths sum to {} and the in-strengths to {}", Short(out_sum), Short(in_sum));
    let (long, short) = if out_sum > in_sum { (&mut outgoing, &mut incoming) } else { (&mut incoming, &mut outgoing) };

    match balance {
        Some(Balance::Rest) if gap > 1e-12 => {
            long.push(0.0);
            short.push(larger - smaller);
            if let Some(label) = names.0 {
                names = Names::new(move |node| if node == nodes { Balance::REST.to_owned() } else { label(node) });
            }
            tracing::info!("{sums}, so a node `{}` takes the difference of {}", Balance::REST, Short(larger - smaller));
        }
        None if gap > ROUNDING => {
            let cure = "give `balance` rest to add a node that takes the difference, or `balance` scale to scale the larger side down";
            return Err(Error::settings(format!("{sums}, but every link counts once in each; {cure}")));
        }
        _ => {
            long.iter_mut().filter(|_| gap > 0.0).for_each(|strength| *strength *= smaller / larger);
            if gap > 1e-12 {
                tracing::info!("{sums}, so the larger side was scaled down by {}%", Short(100.0 * gap));
            }
        }
    }
    outgoing.append(&mut incoming);
    Strengths::new(Direction::Directed, outgoing, names)
}
