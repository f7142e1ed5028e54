//! Whatever a user knows of a network, on its way to checked margins.

use std::panic::RefUnwindSafe;

use super::independent::exponent::ExponentChoice;
use super::independent::fitness::links_from_known_degrees;
use super::models::Model;
use crate::feedback::{Error, Remark, Setting, Short, counted};
use crate::network::{
    Balance, Direction, Exponent, Knowledge, KnowledgeKind, Known, Margins, Names, Strengths,
    balanced, balanced_two_sided,
};

const LINKS_OR_DENSITY: &[Setting] = &[Setting::LINKS, Setting::DENSITY];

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
    second_side: SecondSide,
    pub(crate) names: Names,
    /// The number of links. With direction, it counts ordered pairs.
    pub links: Option<f64>,
    /// Or else the share of the pairs that can be linked, and are.
    pub density: Option<f64>,
    /// Each node's degree, or NaN where it is not known. With two totals per node, all out-degrees and then all
    /// in-degrees.
    pub degrees: Option<Vec<f64>>,
    /// What to do if the two sides' sums differ by more than 0.1%.
    pub balance: Option<Balance>,

    /// All else that is known. With a prior, and neither `links` nor `density`, the prior's density is taken. The model
    /// `history` predicts the number of links.
    pub knowledge: Knowledge,
}

#[derive(Debug, Clone, Default)]
enum SecondSide {
    #[default]
    None,
    /// Of the same nodes.
    InStrengths(Vec<f64>),
    /// Of other nodes.
    Targets(Vec<f64>),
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
            second_side: SecondSide::InStrengths(in_strengths),
            ..Self::default()
        }
    }

    /// The totals of two kinds of node, such as banks and the assets that they hold. Every link runs from a source to a
    /// target. Wherever nodes are numbered, the targets come after the sources.
    ///
    /// ```
    /// let model: reweave::Model = "maxent".parse()?;
    /// let totals = reweave::Totals::two_sided(vec![60.0, 30.0, 10.0], vec![80.0, 20.0]);
    /// let ensemble = model.fit(&totals.margins(model)?, &Default::default())?;
    /// assert!((ensemble.try_pair(0, 3)?.weight - 48.0).abs() < 1e-9);
    /// # Ok::<(), reweave::Error>(())
    /// ```
    pub fn two_sided(sources: Vec<f64>, targets: Vec<f64>) -> Self {
        Self {
            strengths: sources,
            second_side: SecondSide::Targets(targets),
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
        let given_sources = self.strengths.len();
        let strengths = match self.second_side {
            SecondSide::InStrengths(incoming) => balanced(
                self.strengths,
                incoming,
                self.balance,
                &self.knowledge.known,
                self.names,
            )?,
            SecondSide::Targets(targets) => balanced_two_sided(
                self.strengths,
                targets,
                self.balance,
                &self.knowledge.known,
                self.names,
            )?,
            SecondSide::None if self.balance.is_some() => {
                return Err(Error::invalid(
                    "there is nothing to balance with one total per node; give two, or leave it out",
                ));
            }
            SecondSide::None => Strengths::undirected(self.strengths, self.names)?,
        };
        let sites = strengths.sites();
        if sites.is_two_sided() && sites.sources().len() > given_sources {
            // The rest has come between the sources and the targets.
            let numbers = (0..given_sources).chain(sites.targets()).map(Some);
            self.knowledge = self.knowledge.renumbered(&numbers.collect::<Vec<_>>())?;
        }
        let exponent = ExponentChoice::take_from(&mut self.knowledge, model, &strengths)?;
        model.check_takes(&self.knowledge.kinds())?;
        let mut known = Known::new(
            self.knowledge,
            &strengths,
            model.takes(KnowledgeKind::Drift),
        )?;
        let can_estimate_links = self.degrees.is_some() && !sites.is_directed();
        let prior_density = match &known.prior {
            Some(prior) => Some(prior.density),
            None => exponent
                .density_of_prior(sites)
                .filter(|_| !can_estimate_links),
        };
        let stated = match (self.links, self.density, prior_density) {
            (Some(_), Some(_), _) => {
                return Err(Error::settings(
                    "the number of links is given twice",
                    "give {} or {}, but not both",
                    LINKS_OR_DENSITY,
                ));
            }
            (Some(links), None, _) => Some(Margins::of(strengths.clone(), links)?),
            (None, Some(density), _) => Some(Margins::of_density(strengths.clone(), density)?),
            (None, None, Some(density)) if model.method().uses_links => {
                let margins = Margins::of_density(strengths.clone(), density)?;
                tracing::info!(
                    "took the prior's density of {density:.4}, which makes {:.0} links",
                    margins.links()
                );
                Some(margins)
            }
            (None, None, _) => None,
        };
        if stated.is_some() || can_estimate_links {
            let links = stated.as_ref().map(Margins::links);
            exponent.settle(&strengths, self.degrees.as_deref(), links, &mut known)?;
        }
        known.remarks.iter().for_each(Remark::log);
        let mut margins = if model.method().needs_degrees() {
            with_all_degrees(model, strengths, self.degrees, stated)?
        } else if let Some(stated) = stated {
            stated
        } else if model.method().uses_links && model != Model::HISTORY {
            with_estimated_links(strengths, self.degrees, known.exponent)?
        } else {
            Margins::without_links(strengths)
        };
        margins.known = known.into();
        Ok(margins)
    }
}

fn with_estimated_links(
    strengths: Strengths,
    degrees: Option<Vec<f64>>,
    exponent: Exponent,
) -> Result<Margins, Error> {
    const UNKNOWN: &str = "the number of links is unknown";
    if strengths.direction() == Direction::Directed {
        return Err(Error::settings(UNKNOWN, "give {} or {}", LINKS_OR_DENSITY));
    }
    let Some(degrees) = degrees else {
        return Err(Error::settings(
            UNKNOWN,
            "give {} or {}, or a column `degree` with the degrees that you know",
            LINKS_OR_DENSITY,
        ));
    };
    if degrees.len() != strengths.nodes() {
        return Margins::of_degrees(strengths, degrees);
    }
    let links = links_from_known_degrees(&strengths, &degrees, exponent)?;
    let known = degrees.iter().filter(|degree| !degree.is_nan()).count();
    if links == strengths.pairs() && known < degrees.len() {
        tracing::warn!(
            "each known degree is that of a node linked to all others, which only a complete network gives on average, \
             so the estimate links every pair; give a smaller node's degree too, or the number of links"
        );
    }
    tracing::info!(
        "estimated {} links from {}",
        Short(links),
        counted(known, "known degree")
    );
    Margins::of(strengths, links)
}

fn with_all_degrees(
    model: Model,
    strengths: Strengths,
    degrees: Option<Vec<f64>>,
    stated: Option<Margins>,
) -> Result<Margins, Error> {
    let Some(degrees) = degrees else {
        let columns = if strengths.sites().is_two_sided() {
            "a column `degree` for each side"
        } else if strengths.sites().is_directed() {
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
        let made = Short(margins.links());
        let stated = Short(stated.links());
        return Err(Error::settings(
            format!("the degrees make {made} links, not {stated}"),
            "leave out {} and {}",
            LINKS_OR_DENSITY,
        ));
    }
    tracing::info!(
        "the model `{model}` uses every node's degree, which is more information than the others have"
    );
    Ok(margins)
}
