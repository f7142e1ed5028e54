//! The datasets and years that a run is asked for.

use super::config::Selector;

/// Those of `--only`, or all if there are none.
#[derive(Clone, Copy)]
pub(crate) struct Selection<'a>(pub &'a [Selector]);

impl Selection<'_> {
    pub fn is_everything(self) -> bool {
        self.0.is_empty()
    }

    pub fn touches(self, dataset: &str) -> bool {
        self.is_everything() || self.0.iter().any(|selector| selector.dataset == dataset)
    }

    pub fn has(self, dataset: &str, year: i32) -> bool {
        let mut of_dataset = self.0.iter().filter(|selector| selector.dataset == dataset);
        self.is_everything()
            || of_dataset.any(|selector| selector.year.is_none_or(|own| own == year))
    }
}
