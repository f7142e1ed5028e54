//! Which classes can be linked to which, and how many partners each offers.

use std::ops::Range;

/// With direction, a class holds either out sides or in sides, and the out classes come first.
#[derive(Debug, Default)]
pub(crate) struct Sides {
    pub first_in: usize,
    /// Per class, its *twin*: the class of the same nodes' other sides, if those have any strength.
    pub twins: Vec<Option<usize>>,
}

#[derive(Clone, Copy)]
pub(crate) struct Pairing<'a> {
    pub counts: &'a [f64],
    pub sides: Option<&'a Sides>,
}

impl<'a> Pairing<'a> {
    pub fn undirected(counts: &'a [f64]) -> Self {
        Self {
            counts,
            sides: None,
        }
    }

    /// The classes of each side: one range, or two.
    pub fn ranges(self) -> Vec<Range<usize>> {
        let all = 0..self.counts.len();
        self.sides.map_or(vec![all.clone()], |sides| {
            vec![0..sides.first_in, sides.first_in..all.end]
        })
    }

    /// The classes that this one can be linked to.
    #[inline]
    pub fn opposite(self, class: usize) -> Range<usize> {
        match self.sides {
            None => 0..self.counts.len(),
            Some(sides) if class < sides.first_in => sides.first_in..self.counts.len(),
            Some(sides) => 0..sides.first_in,
        }
    }

    /// The class among the opposite ones that holds this one's own nodes.
    #[inline]
    pub fn own(self, class: usize) -> Option<usize> {
        self.sides.map_or(Some(class), |sides| sides.twins[class])
    }

    /// How many partners a node of `class` has in the opposite class `other`.
    #[inline]
    pub fn count_between(self, class: usize, other: usize) -> f64 {
        self.counts[other] - f64::from(self.own(class) == Some(other))
    }

    /// Each class in which a node of this one has partners, and how many.
    #[inline]
    pub fn partners(self, class: usize) -> impl Iterator<Item = (usize, f64)> + 'a {
        let with_counts = self
            .opposite(class)
            .map(move |other| (other, self.count_between(class, other)));
        with_counts.filter(|(_, count)| *count != 0.0)
    }
}
