//! Whether links have a direction, and the columns that follow from that.
use super::properties::Property;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Direction {
    Undirected,
    Directed,
}

impl Direction {
    pub fn properties(self) -> &'static [Property] {
        match self {
            Self::Undirected => &Property::UNDIRECTED,
            Self::Directed => &Property::DIRECTED,
        }
    }

    /// Those that a model has to estimate.
    pub fn estimated(self) -> impl Iterator<Item = Property> + Clone {
        self.properties()
            .iter()
            .copied()
            .filter(|property| !property.is_given)
    }

    pub fn property_names(self) -> Vec<&'static str> {
        self.properties()
            .iter()
            .map(|property| property.name)
            .collect()
    }

    pub fn multiplier_names(self) -> &'static [&'static str] {
        match self {
            Self::Undirected => &["x", "alpha", "beta"],
            Self::Directed => &[
                "out_x",
                "in_x",
                "out_alpha",
                "in_alpha",
                "out_beta",
                "in_beta",
            ],
        }
    }
}
