//! Carrying values from the classes back to the nodes, by a polynomial in ln s through the classes of each panel.

use super::{Classes, Membership};

/// N values as functions of the node. Per class, they stand as the coefficients of Newton's form.
pub(crate) struct Curve<const N: usize>(Vec<[f64; N]>);

/// Where a node stands among the classes.
#[derive(Clone, Copy)]
pub(crate) struct Place<'a> {
    first_class: usize,
    knots: &'a [f64],
    position: f64,
}

impl Place<'_> {
    /// The node's class, if it has one of its own kind and needs no interpolation.
    #[inline(always)]
    pub fn sole_class(&self) -> Option<usize> {
        (self.knots.len() == 1).then_some(self.first_class)
    }
}

impl<const N: usize> Curve<N> {
    #[inline(always)]
    pub fn at(
        &self,
        Place {
            first_class,
            knots,
            position,
        }: Place,
    ) -> [f64; N] {
        let mut values = [0.0; N];
        for (own, knot) in self.0[first_class..][..knots.len()].iter().zip(knots).rev() {
            for k in 0..N {
                values[k] = own[k] + (position - knot) * values[k];
            }
        }
        values
    }
}

impl Classes {
    pub fn curve<const N: usize>(&self, per_class: impl IntoIterator<Item = [f64; N]>) -> Curve<N> {
        let mut coefficients: Vec<[f64; N]> = per_class.into_iter().collect();
        for panel in self.panels() {
            let own = &mut coefficients[panel.first_class..];
            let knots = &panel.knots;
            for order in 1..knots.len() {
                for last in (order..knots.len()).rev() {
                    let width = knots[last] - knots[last - order];
                    // An infinite or empty value is the same throughout a panel.
                    let slope = |k: usize| {
                        if own[0][k].is_finite() {
                            (own[last][k] - own[last - 1][k]) / width
                        } else {
                            0.0
                        }
                    };
                    own[last] = std::array::from_fn(slope);
                }
            }
        }
        Curve(coefficients)
    }

    /// For a node of positive strength.
    #[inline(always)]
    pub fn place(&self, node: usize, strength: f64) -> Place<'_> {
        match &self.membership {
            Membership::Listed(class_of) => Place {
                first_class: class_of[node],
                knots: &[0.0],
                position: 0.0,
            },
            Membership::Panels(panels) => {
                let panel = &panels[panels.partition_point(|panel| panel.smallest > strength)];
                Place {
                    first_class: panel.first_class,
                    knots: &panel.knots,
                    position: (strength / panel.smallest).ln(),
                }
            }
        }
    }
}
