//! Whatever a user knows of a network, on its way to checked margins.

use std::panic::RefUnwindSafe;

use super::independent::fitness::links_from_known_degrees;
use super::models::Model;
use crate::error::{Short, counted};
use crate::network::{Direction, Known, Names, Strengths, balanced};
use crate::{Balance, Error, Margins};

/// Each node's totals and whatever else is known, not yet checked. It covers what the constructors of [`Margins`] do
/// not: labels, sides that do not add up, and degrees or pairs that are known in part.
///
/// ```
/// use reweave::{Balance, Model, Totals};
///
/// let mut totals = Totals::directed(vec![70.0, 30.0, 25.0, 10.0], vec![40.0, 45.0, 20.0, 20.0]);
/// totals.balance = Some(Balance::Rest);
/// totals.density = Some(0.6);
/// let model = Model::default();
/// let ensemble = model.fit(&totals.margins(model)?, &Default::default())?;
/// assert_eq!(ensemble.nodes(), 5);
/// # Ok::<(), reweave::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct Totals {
    strengths: Vec<f64>,
    in_strengths: Option<Vec<f64>>,
    pub(crate) names: Names,
    /// The number of links. With direction, it counts ordered pairs.
    pub links: Option<f64>,
    /// Or else the share of the pairs that can be linked, and are.
    pub density: Option<f64>,
    /// Each node's degree, or NaN where it is not known. With direction, all out-degrees and then all in-degrees.
    pub degrees: Option<Vec<f64>>,
    /// What to do if the two sides' sums differ by more than 0.1%.
    pub balance: Option<Balance>,
    /// Pairs whose weights are known, each as source, target and weight. A weight of 0 is a pair that has no link.
    pub known: Vec<(usize, usize, f64)>,
}

impl Totals {
    /// The strengths of an undirected network.
    pub fn undirected(strengths: Vec<f64>) -> Self {
        Self {
            strengths,
            ..Self::default()
        }
    }

    /// What each node sends and receives in all: in finance, its assets and its liabilities.
    pub fn directed(out_strengths: Vec<f64>, in_strengths: Vec<f64>) -> Self {
        Self {
            strengths: out_strengths,
            in_strengths: Some(in_strengths),
            ..Self::default()
        }
    }

    /// Has messages call a node by the label that this gives, and not by its number.
    pub fn labelled(
        self,
        label: impl Fn(usize) -> String + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self {
            names: Names::new(label),
            ..self
        }
    }

    /// Checks what is known, and that it is enough for this model.
    pub fn margins(mut self, model: Model) -> Result<Margins, Error> {
        let known = std::mem::take(&mut self.known);
        if !known.is_empty() {
            model.check_takes_known()?;
        }
        let mut margins = self.without_known_pairs(model)?;
        margins.known = Known::new(&known, margins.strengths())?.into();
        Ok(margins)
    }

    fn without_known_pairs(self, model: Model) -> Result<Margins, Error> {
        let strengths = match self.in_strengths {
            Some(in_strengths) => balanced(self.strengths, in_strengths, self.balance, self.names)?,
            None if self.balance.is_some() => {
                return Err(Error::invalid(
                    "there is nothing to balance with one total per node; give two, or leave it out",
                ));
            }
            None => Strengths::new(Direction::Undirected, self.strengths, self.names)?,
        };
        let stated = match (self.links, self.density) {
            (Some(_), Some(_)) => {
                return Err(Error::settings("give `links` or `density`, but not both"));
            }
            (Some(links), None) => Some(Margins::of(strengths.clone(), links)?),
            (None, Some(density)) => Some(Margins::of_density(strengths.clone(), density)?),
            (None, None) => None,
        };
        match (stated, self.degrees) {
            (stated, degrees) if model.method().needs_degrees() => {
                with_all_degrees(model, strengths, degrees, stated)
            }
            (Some(stated), _) => Ok(stated),
            (None, _) if !model.method().uses_links => Ok(Margins::without_links(strengths)),
            _ if strengths.direction() == Direction::Directed => Err(Error::settings(
                "the number of links is unknown; give `links` or `density`",
            )),
            (None, Some(degrees)) if degrees.len() == strengths.nodes() => {
                let links = links_from_known_degrees(&strengths, &degrees)?;
                let known = counted(
                    degrees.iter().filter(|degree| !degree.is_nan()).count(),
                    "known degree",
                );
                tracing::info!("estimated {} links from {known}", Short(links));
                Margins::of(strengths, links)
            }
            (None, Some(degrees)) => Margins::of_degrees(strengths, degrees),
            (None, None) => Err(Error::settings(
                "the number of links is unknown; give `links` or `density`, or a column `degree` with the degrees that you know",
            )),
        }
    }
}

fn with_all_degrees(
    model: Model,
    strengths: Strengths,
    degrees: Option<Vec<f64>>,
    stated: Option<Margins>,
) -> Result<Margins, Error> {
    let Some(degrees) = degrees else {
        let is_directed = strengths.direction() == Direction::Directed;
        let columns = if is_directed {
            "the columns `out_degree` and `in_degree`"
        } else {
            "a column `degree`"
        };
        return Err(Error::InvalidDegrees {
            reason: format!(
                "the model `{model}` needs {columns}; add that, or choose another model"
            ),
        });
    };
    if let Some(site) = degrees.iter().position(|degree| degree.is_nan()) {
        let node = strengths.name(site);
        let reason = format!(
            "the model `{model}` needs every degree, and node {node} has none; give it, or choose another model"
        );
        return Err(Error::InvalidDegrees { reason });
    }
    let margins = Margins::of_degrees(strengths, degrees)?;
    if let Some(stated) = stated.filter(|stated| (stated.links() - margins.links()).abs() > 0.5) {
        let (made, stated) = (Short(margins.links()), Short(stated.links()));
        return Err(Error::settings(format!(
            "the degrees make {made} links, not {stated}; leave out `links` and `density`"
        )));
    }
    tracing::info!(
        "the model `{model}` uses every node's degree, which is more information than the others have"
    );
    Ok(margins)
}
