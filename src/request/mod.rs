//! The one way in, for the command, the pipeline, Python and R.
//!
//! Each task has one struct of settings. clap fills it from flags, and serde from a pipeline's keys or Python's keywords.
//! It is run on [`Inputs`], whose tables the `reader` matches to the first one's nodes.

mod evaluate;
mod fit;
mod inputs;
mod knowledge;
mod published;
mod reader;
mod risk;
mod trial;

pub use evaluate::EvaluateSettings;
pub use fit::FitSettings;
pub use inputs::{Input, Inputs};
pub(crate) use inputs::{Source, read_from};
pub(crate) use knowledge::{KNOWLEDGE_HEADING, KnowledgeSettings};
pub(crate) use published::fixed_or_drawn;
pub use reader::Nodes;
pub(crate) use reader::Reader;
pub(crate) use risk::TestSettings;
pub use risk::{SalesSettings, StressSettings, Tested};
pub(crate) use trial::Trial;
