//! Carrying values from the classes back to the nodes, by a polynomial in ln s through the classes of each panel.

use super::{Classes, Membership};

/// N values as functions of the node. Per class, they stand as the coefficients of Newton's form.
pub(crate) struct Curve<const N: usize>(Vec<[f64; N]>);

impl Classes {
    pub(in crate::ensemble) fn curve<const N: usize>(&self, per_class: impl IntoIterator<Item = [f64; N]>) -> Curve<N> {
        let mut coefficients: Vec<[f64; N]> = per_class.into_iter().collect();
        let panels = if let Membership::Panels(panels) = &self.membership { &panels[..] } else { &[] };
        for panel in panels {
            let (own, knots) = (&mut coefficients[panel.first_class..], &panel.knots);
            for order in 1..knots.len() {
                for last in (order..knots.len()).rev() {
                    let width = knots[last] - knots[last - order];
                    // An infinite or empty value is the same throughout a panel.
                    let slope =
                        |k: usize| if own[0][k].is_finite() { (own[last][k] - own[last - 1][k]) / width } else { 0.0 };
                    own[last] = std::array::from_fn(slope);
                }
            }
        }
        Curve(coefficients)
    }

    /// The curve's values at a node of positive strength.
    #[inline]
    pub(in crate::ensemble) fn at_node<const N: usize>(
        &self,
        node: usize,
        strength: f64,
        curve: &Curve<N>,
    ) -> [f64; N] {
        let panel = match &self.membership {
            Membership::Listed(class_of) => return curve.0[class_of[node]],
            Membership::Panels(panels) => &panels[panels.partition_point(|panel| panel.smallest > strength)],
        };
        let position = (strength / panel.smallest).ln();
        let terms = curve.0[panel.first_class..][..panel.knots.len()].iter().zip(&panel.knots);
        terms.rfold([0.0; N], |higher, (own, knot)| std::array::from_fn(|k| own[k] + (position - knot) * higher[k]))
    }
}
