//! What kind of network it is, and the columns that its nodes therefore have.

use super::properties::Property;

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub enum Direction {
    #[default]
    Undirected,
}

impl Direction {
    pub(crate) fn properties(self) -> &'static [Property] {
        &Property::UNDIRECTED
    }

    /// Those that a model has to estimate.
    pub(crate) fn estimated(self) -> impl Iterator<Item = Property> + Clone {
        self.properties().iter().copied().filter(|property| !property.is_given)
    }

    pub(crate) fn property_names(self) -> Vec<&'static str> {
        self.properties().iter().map(|property| property.name).collect()
    }

    pub(crate) fn multiplier_names(self) -> &'static [&'static str] {
        &["x", "alpha", "beta"]
    }
}
