//! Node names, packed so that ten million of them are two allocations.

use std::ops::Range;

#[derive(Debug, Default, Clone, PartialEq)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
}

impl Labels {
    #[inline]
    pub fn push(&mut self, label: &str) {
        self.text.push_str(label);
        self.ends.push(self.text.len());
    }

    #[inline]
    fn span(&self, node: usize) -> Range<usize> {
        (if node == 0 { 0 } else { self.ends[node - 1] })..self.ends[node]
    }

    #[inline]
    pub fn get(&self, node: usize) -> &str {
        &self.text[self.span(node)]
    }

    /// The labels of scattered nodes. Two short loops let many more misses of the cache overlap than one would.
    pub fn gather(&self, nodes: impl Iterator<Item = usize>) -> Vec<&str> {
        let spans: Vec<Range<usize>> = nodes.map(|node| self.span(node)).collect();
        spans.into_iter().map(|span| &self.text[span]).collect()
    }

    /// Whether this text stands anywhere in the labels.
    pub fn mention(&self, fragment: &str) -> bool {
        self.text.contains(fragment)
    }

    pub fn len(&self) -> usize {
        self.ends.len()
    }

    pub fn is_empty(&self) -> bool {
        self.ends.is_empty()
    }

    pub fn iter(&self) -> impl Iterator<Item = &str> {
        (0..self.len()).map(|node| self.get(node))
    }
}

impl<S: AsRef<str>> FromIterator<S> for Labels {
    fn from_iter<I: IntoIterator<Item = S>>(names: I) -> Self {
        let mut labels = Self::default();
        for name in names {
            labels.push(name.as_ref());
        }
        labels
    }
}
