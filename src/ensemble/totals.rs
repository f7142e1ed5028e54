//! Whatever a user knows of a network, on its way to checked margins.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use super::independent::exponent::ExponentChoice;
use super::independent::fitness::links_from_known_degrees;
use super::models::Model;
use super::published::{Leeway, check_doubts, checked, typical};
use crate::feedback::{Error, Remark, Setting, Short, counted};
use crate::network::{
    Balance, Direction, Exponent, Knowledge, KnowledgeKind, Margins, Names, Published, Sites,
    Strengths, balanced, balanced_two_sided,
};

const LINKS_OR_DENSITY: &[Setting] = &[Setting::LINKS, Setting::DENSITY];
const TO_COUNT_LINKS: &[Setting] = &[Setting::LINKS, Setting::DENSITY, Setting::ANY_DENSITY];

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
    pub fn margins(self, model: Model) -> Result<Margins, Error> {
        let mut remarks = Vec::new();
        let margins = self.margins_quietly(model, &mut remarks);
        remarks.iter().for_each(Remark::log);
        margins
    }

    /// What the user should be told of what is known is added to `remarks`.
    pub(crate) fn margins_quietly(
        mut self,
        model: Model,
        remarks: &mut Vec<Remark>,
    ) -> Result<Margins, Error> {
        let drawn_density = self.knowledge.density;
        if drawn_density.is_some() && self.links.or(self.density).is_some() {
            return Err(given_twice());
        }
        let degrees = self.degrees.take();
        let (links, mut density) = (self.links, self.density);
        let (mut margins, exponent) = self.without_links(model)?;
        let strengths = margins.strengths().clone();
        let sites = strengths.sites();
        if let Some(drawn) = drawn_density {
            let range = drawn.among(&strengths)?;
            (margins.drawn_density, density) = (range.if_drawn(), Some(range.mean()));
        }
        let known = Arc::make_mut(&mut margins.known);
        let can_estimate_links = degrees.is_some() && !sites.is_directed();
        let prior_density = match &known.prior {
            Some(prior) => Some(prior.density),
            None => exponent
                .density_of_prior(sites)
                .filter(|_| !can_estimate_links),
        };
        let stated = match (links, density, prior_density) {
            (Some(_), Some(_), _) => return Err(given_twice()),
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
            exponent.settle(&strengths, degrees.as_deref(), links, known)?;
        }
        remarks.extend_from_slice(&known.remarks);
        let counted = if model.method().needs_degrees() {
            with_all_degrees(model, strengths, degrees, stated)?
        } else if let Some(stated) = stated {
            stated
        } else if model.method().uses_links && model != Model::HISTORY {
            with_estimated_links(strengths, degrees, known.exponent)?
        } else {
            Margins::without_links(strengths)
        };
        let margins = margins.with_links_of(counted);
        let links = margins.links();
        Ok(if drawn_density.is_some() {
            margins.with_nearest_links(links)
        } else {
            margins
        })
    }

    /// The strengths, and all that is known besides the number of links.
    fn without_links(self, model: Model) -> Result<(Margins, ExponentChoice), Error> {
        let uses_drift = model.takes(KnowledgeKind::Drift);
        let scales_table =
            self.balance == Some(Balance::Scale) && self.knowledge.group_totals.is_some();
        let balance = self.balance;
        let (sites, totals) = sides_joined(self.strengths, self.second_side)?;
        check_doubts(sites, &totals, &self.knowledge, &self.names)?;
        if balance.is_some() && !sites.is_directed() && !scales_table {
            return Err(Error::invalid(
                "there is nothing to balance with one total per node; give two, or leave it out",
            ));
        }
        let has_gaps = totals.iter().any(|total| total.is_nan());
        // The sides cannot add up by chance, and the totals that are given should hold.
        let needs_rest = has_gaps && sites.is_directed() && balance != Some(Balance::Scale);
        let mut published = Published {
            has_outside: self.knowledge.has_inside() || needs_rest,
            sites,
            totals,
            names: self.names,
            knowledge: self.knowledge,
            scales_table,
        };
        let knowledge = &published.knowledge;
        let is_drawn = published.is_drawn();
        if !is_drawn && !published.has_outside {
            let (strengths, leeway) = balance_sides(&mut published, balance)?;
            let exponent = ExponentChoice::take_from(&mut published.knowledge, model, &strengths)?;
            model.check_takes(&published.knowledge.kinds())?;
            let (strengths, known) = checked(strengths, published.knowledge, leeway, uses_drift)?;
            return Ok((Margins::knowing(strengths, known), exponent));
        }
        model.check_takes(&knowledge.kinds())?;
        if knowledge.fitness_exponent.is_some() {
            return Err(Error::invalid(
                "a fitness exponent needs totals that are whole, exact and all with the listed nodes; leave it out",
            ));
        }
        if !has_gaps && !published.has_outside {
            let (strengths, _) = balance_sides(&mut published, balance)?;
            (published.sites, published.names) = (strengths.sites(), strengths.names().clone());
            published.totals = strengths.values().to_vec();
        }
        let mut margins = typical(&published, uses_drift)?;
        let exponent =
            ExponentChoice::take_from(&mut published.knowledge, model, margins.strengths())?;
        margins.published = is_drawn.then(|| published.into());
        Ok((margins, exponent))
    }
}

fn given_twice() -> Error {
    Error::settings(
        "the number of links is given twice",
        "give {} or {}, but not both",
        LINKS_OR_DENSITY,
    )
}

/// The sites, and a total for each.
fn sides_joined(mut first: Vec<f64>, second: SecondSide) -> Result<(Sites, Vec<f64>), Error> {
    let nodes = first.len();
    let (sites, second) = match second {
        SecondSide::None => (Sites::new(Direction::Undirected, nodes), Vec::new()),
        SecondSide::Targets(targets) => (Sites::two_sided(nodes, targets.len()), targets),
        SecondSide::InStrengths(incoming) => (Sites::of_two_totals(&first, &incoming)?, incoming),
    };
    first.extend(second);
    Ok((sites, first))
}

/// Takes the totals out, and gives them one sum on both sides. What is known follows where that adds a node. There is leeway if
/// any sums are known.
fn balance_sides(
    published: &mut Published,
    balance: Option<Balance>,
) -> Result<(Strengths, Option<Leeway>), Error> {
    let (given, knowledge) = (published.sites, &mut published.knowledge);
    let mut first = std::mem::take(&mut published.totals);
    let mut as_given = knowledge.has_sums().then(|| first.clone());
    let second = first.split_off(given.sources().len());
    let names = published.names.clone();
    let strengths = match given.direction() {
        Direction::Undirected => Strengths::undirected(first, names)?,
        _ if given.is_two_sided() => {
            balanced_two_sided(first, second, balance, &knowledge.known, names)?
        }
        Direction::Directed => balanced(first, second, balance, &knowledge.known, names)?,
    };
    let sites = strengths.sites();
    let has_more_sources = sites.sources().len() > given.sources().len();
    if sites.nodes() > given.nodes() {
        let mut rest = given.nodes();
        if sites.is_two_sided() && has_more_sources {
            // It has come between the sources and the targets.
            rest = given.sources().end;
            let numbers = given.sources().chain(sites.targets()).map(Some);
            *knowledge = knowledge.renumbered(&numbers.collect::<Vec<_>>())?;
        }
        if knowledge.group_totals.is_some() {
            knowledge.groups.push((rest, Balance::REST.to_owned()));
        }
        for list in as_given
            .iter_mut()
            .chain([&mut knowledge.ceilings])
            .filter(|list| list.len() == given.len())
        {
            sites
                .all_of_node(rest)
                .for_each(|site| list.insert(site, f64::NAN));
        }
    }
    let leeway = as_given.map(|totals| {
        let mut leeway = Leeway::of_rounding(&totals, published.scales_table);
        leeway.allow_back_to(&totals, &strengths);
        leeway
    });
    Ok((strengths, leeway))
}

fn with_estimated_links(
    strengths: Strengths,
    degrees: Option<Vec<f64>>,
    exponent: Exponent,
) -> Result<Margins, Error> {
    const UNKNOWN: &str = "the number of links is unknown";
    if strengths.direction() == Direction::Directed {
        return Err(Error::settings(
            UNKNOWN,
            "give {} or {}, or {} to draw it",
            TO_COUNT_LINKS,
        ));
    }
    let Some(degrees) = degrees else {
        return Err(Error::settings(
            UNKNOWN,
            "give {} or {}, a column `degree` with the degrees that you know, or {} to draw it",
            TO_COUNT_LINKS,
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
