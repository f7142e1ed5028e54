//! A quick directed fit whose samples come from the exact one, wherever there can be one.
//!
//! The two sides can trade a constant in α, and each solver settles that differently. The sampler's blocks depend on
//! it, and so does the network that a seed gives, which must be the same in every release.

use std::sync::OnceLock;

use rand_chacha::ChaCha8Rng;

use super::directed::Directed;
use super::large_directed::LargeDirected;
use super::pairs::Independent;
use super::problem::Solve;
use super::solved::{Solved, exact_classes};
use crate::ensemble::distribution::{Diagnostics, Distribution, Formulas, Stream, cached};
use crate::ensemble::method::FitRequest;
use crate::{Error, Link, Margins};

pub(super) struct DrawnExactly {
    quick: Independent<LargeDirected>,
    margins: Margins,
    unit: Option<f64>,
    solve: Solve,
    exact: OnceLock<Option<Independent<Directed>>>,
}

impl DrawnExactly {
    pub fn new(quick: Independent<LargeDirected>, request: &FitRequest, solve: Solve) -> Self {
        Self {
            quick,
            margins: request.margins.clone(),
            unit: request.unit,
            solve,
            exact: OnceLock::new(),
        }
    }

    fn fit_exactly(&self) -> Result<Independent<Directed>, Error> {
        let request = FitRequest {
            remark: Default::default(),
            margins: &self.margins,
            degrees: None,
            unit: self.unit,
            exact: true,
            seed: 0,
        };
        let solved = Solved::new(&request, self.solve, exact_classes(&request)?, None)?;
        Ok(Independent::new(
            self.margins.strengths(),
            Directed::new(solved),
        ))
    }

    fn to_draw_from(&self) -> &dyn Distribution {
        match cached(&self.exact, || self.fit_exactly().ok()) {
            Some(exact) => exact,
            None => &self.quick,
        }
    }
}

impl Distribution for DrawnExactly {
    fn draw(&self, random: ChaCha8Rng) -> Result<Stream<'_, Link>, Error> {
        self.to_draw_from().draw(random)
    }

    fn prepare(&self) {
        self.to_draw_from().prepare();
    }

    fn expected_links(&self) -> f64 {
        self.quick.expected_links()
    }

    fn diagnostics(&self) -> Diagnostics {
        self.quick.diagnostics()
    }

    fn formulas(&self) -> Option<&dyn Formulas> {
        self.quick.formulas()
    }
}
