//! Samples whose margins are not quite those that the model was fitted to. Each may draw its own, and has `(rest)` added.

use super::settling;
use crate::ensemble::distribution::{Distribution, generator};
use crate::ensemble::method::{FitRequest, Learned, Method};
use crate::feedback::Error;
use crate::network::{Link, Margins};
use crate::simulate::check_links_held;

/// Totals that no network can have, as under a cap, are drawn again at most this often.
const MOST_DRAWS: usize = 100;

pub(in crate::ensemble) struct Redrawn {
    /// The typical ones.
    pub margins: Margins,
    method: &'static Method,
    unit: Option<f64>,
    exact: bool,
    learned: Learned,
}

impl Redrawn {
    /// `None` if the model's own samples will do.
    pub fn new(method: &'static Method, request: &FitRequest) -> Result<Option<Self>, Error> {
        let margins = request.margins;
        if let Some(density) = margins.drawn_density {
            check_links_held(
                "a sample with",
                density.span.high * margins.strengths().pairs(),
            )?;
        }
        let redrawn = Self {
            margins: margins.clone(),
            method,
            unit: request.unit,
            exact: request.exact,
            learned: request.learned.clone(),
        };
        Ok((redrawn.is_refitted() || margins.outside.is_some()).then_some(redrawn))
    }

    fn is_refitted(&self) -> bool {
        self.margins.published.is_some() || self.margins.drawn_density.is_some()
    }

    /// `typical` is the model as it was fitted.
    pub fn draw(
        &self,
        typical: &dyn Distribution,
        seed: u64,
        index: u64,
    ) -> Result<Vec<Link>, Error> {
        let mut random = generator(seed, index);
        let with_outside = |margins: &Margins, links| match &margins.outside {
            Some(outside) => outside.added_to(links),
            None => links,
        };
        if !self.is_refitted() {
            return Ok(with_outside(&self.margins, typical.draw_whole(random)?));
        }
        let mut draws = 0;
        let (margins, fitted) = loop {
            draws += 1;
            let margins = match &self.margins.published {
                None => Ok(self.margins.clone()),
                Some(published) => {
                    let usual = published.knowledge.inside.map_or(1.0, |span| span.low);
                    let inside = published
                        .knowledge
                        .inside_range()
                        .map_or(usual, |own| own.at(seed, index));
                    settling::drawn(published, inside, &mut random)
                }
            };
            match margins.and_then(|margins| self.fit(margins, seed, index)) {
                Ok(fitted) => break fitted,
                Err(_) if draws < MOST_DRAWS && self.margins.published.is_some() => {}
                Err(error) => return Err(error.in_model("the margins that a sample drew")),
            }
        };
        let links = fitted.draw_whole(random)?;
        if let Some(worst) = typical.worst_residual() {
            worst.include(fitted.diagnostics().residual);
        }
        Ok(with_outside(&margins, links))
    }

    fn fit(
        &self,
        margins: Margins,
        seed: u64,
        index: u64,
    ) -> Result<(Margins, Box<dyn Distribution>), Error> {
        let drawn = self.margins.drawn_density.map(|own| own.at(seed, index));
        let links = match drawn.or(self.margins.density) {
            Some(density) => (density * margins.strengths().pairs()).max(1.0),
            None => self.margins.links(),
        };
        let margins = margins.with_nearest_links(links);
        let request = FitRequest {
            margins: &margins,
            degrees: None,
            unit: self.unit,
            exact: self.exact,
            seed,
            is_for_one_sample: true,
            learned: self.learned.clone(),
            remarks: Default::default(),
        };
        let fitted = (self.method.fit)(&request)?;
        Ok((margins, fitted))
    }
}
