//! Node names, packed so that ten million of them are two allocations.

use std::ops::Range;

#[derive(Debug, Default, Clone, PartialEq)]
pub struct Labels {
    text: String,
    ends: Vec<usize>,
    /// In a two-sided network, how many are sources. A label may stand on both sides.
    sources: Option<usize>,
}

impl Labels {
    /// These as the sources of a two-sided network, and then its targets.
    pub fn with_targets(mut self, targets: impl IntoIterator<Item = impl AsRef<str>>) -> Self {
        self.sources = Some(self.len());
        for label in targets {
            self.push(label.as_ref());
        }
        self
    }

    /// The same labels, of which this many are the sources of a two-sided network.
    pub fn with_sources(self, sources: Option<usize>) -> Self {
        Self { sources, ..self }
    }

    pub fn sources(&self) -> Option<usize> {
        self.sources
    }

    /// Whether this node can only be a target.
    pub fn is_target(&self, node: usize) -> bool {
        self.sources.is_some_and(|sources| node >= sources)
    }

    /// With one more, which brings the number of `sources` to this.
    pub fn with_one_more(&self, label: &str, sources: Option<usize>) -> Self {
        let place = match self.sources {
            Some(before) if sources != self.sources => before,
            _ => self.len(),
        };
        let all = self
            .iter()
            .take(place)
            .chain([label])
            .chain(self.iter().skip(place));
        Self::from_iter(all).with_sources(sources)
    }

    #[inline]
    pub fn push(&mut self, label: &str) {
        self.text.push_str(label);
        self.ends.push(self.text.len());
    }

    #[inline]
    pub(crate) fn span(&self, node: usize) -> Range<usize> {
        (if node == 0 { 0 } else { self.ends[node - 1] })..self.ends[node]
    }

    #[inline]
    pub fn get(&self, node: usize) -> &str {
        &self.text[self.span(node)]
    }

    /// By its place in the text, which spares a miss of the cache.
    #[inline]
    pub(crate) fn text_at(&self, start: usize, length: usize) -> &[u8] {
        &self.text.as_bytes()[start..][..length]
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
