//! One output that is made from the result tables.

use serde_json::Value;

use crate::feedback::Result;
use crate::figure::Figure;
use crate::pipeline::cache::{Cache, Done};
use crate::pipeline::tree::Files;

/// Files by path.
type Contents = Vec<(String, Vec<u8>)>;

/// It is made again only if its inputs or its settings have changed.
pub(super) struct Job<'a> {
    /// Its path without an ending.
    pub name: String,
    pub inputs: Files,
    pub settings: Value,
    pub make: Box<dyn Fn() -> Result<Contents> + Sync + 'a>,
}

pub(super) enum Attempt {
    Done(Done<()>),
    /// With a note that says why.
    Skipped(String),
}

impl<'a> Job<'a> {
    pub fn figure(
        name: &str,
        inputs: Files,
        settings: Value,
        draw: impl Fn() -> Result<Figure> + Sync + 'a,
    ) -> Self {
        let stem = name.to_owned();
        Self {
            name: stem.clone(),
            inputs,
            settings,
            make: Box::new(move || draw()?.export(&stem)),
        }
    }

    pub fn attempt(&self, cache: &Cache) -> Result<Attempt> {
        // A per-node table can be missing, as a licensed one is from a clone.
        for (path, sum) in &self.inputs {
            let is_node_table = path.contains("nodes-") && path.ends_with(".csv");
            if is_node_table && !cache.tree.holds(path, sum) {
                return Ok(Attempt::Skipped(format!(
                    "{} was left as it is, since {path} is missing or changed; run its dataset",
                    self.name
                )));
            }
        }
        let done = cache.step(&self.name, &(&self.inputs, &self.settings), || {
            let mut files = Files::new();
            for (path, contents) in (self.make)()? {
                files.extend([cache.tree.write(&path, &contents)?]);
            }
            Ok(Done::new(files, ()))
        })?;
        Ok(Attempt::Done(done))
    }
}
