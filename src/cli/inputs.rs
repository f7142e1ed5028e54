//! The files that a command names, and which of the shared flags it takes.

use std::path::{Path, PathBuf};

use super::wording::{as_flags, as_tidy_line};
use crate::dataset::{find_files, in_order_of_time, is_pattern};
use crate::feedback::{Result, bad_input};
use crate::network::PERIODS_USED;
use crate::read::{ReadOptions, Table};
use crate::request::{Input, Inputs, KNOWLEDGE_HEADING, Source};

/// Beside those for columns, these flags of the shared settings are not for every command.
const OPTIONAL: [&str; 7] = [
    "missing",
    "diagonal",
    "count-rows",
    "reverse",
    "intervals",
    "average",
    "samples",
];

/// For a command that takes these of the optional flags. The others are hidden, and refused.
pub(super) fn taking(names: &str) -> impl Fn(clap::Arg) -> clap::Arg {
    move |flag| {
        let name = flag.get_long().unwrap_or_default();
        let is_optional = name.ends_with("-column") || OPTIONAL.contains(&name);
        if is_optional
            && names
                .split(' ')
                .all(|own| own != name.trim_end_matches("-column"))
        {
            return flag.hide(true).conflicts_with("table");
        }
        flag
    }
}

/// For a completion script, which would offer them.
pub(super) fn without_hidden_flags(command: clap::Command) -> clap::Command {
    let shown = || command.get_arguments().filter(|flag| !flag.is_hide_set());
    let is_shown = |id: &clap::Id| shown().any(|flag| flag.get_id() == id);
    let groups = command
        .get_groups()
        .filter(|own| own.get_args().all(is_shown));
    let name: &str = command.get_name().to_owned().leak();
    let about = command.get_about().cloned().unwrap_or_default();
    let kept = clap::Command::new(name).about(about);
    kept.args(shown()).groups(groups)
}

/// What a page or a figure calls a file. Standard input is `unnamed`.
pub(super) fn title_of(path: &Path, unnamed: &str) -> String {
    let name = path.file_name().filter(|name| *name != "-");
    name.map_or(unnamed.to_owned(), |name| name.display().to_string())
}

#[derive(clap::Args)]
#[command(next_help_heading = KNOWLEDGE_HEADING)]
pub(super) struct KnowledgeFiles {
    /// A table of source, target and weight for the pairs that are known; a weight of 0 is a pair without a link
    #[arg(long, value_name = "FILE")]
    known: Option<PathBuf>,
    /// An earlier network, in any unit; with --model maxent this is RAS (IPF, Sinkhorn). Without --links or --density, its density is taken
    #[arg(long, value_name = "FILE")]
    prior: Option<PathBuf>,
    /// Two or more earlier networks, which make `history` the default model: a list of links with a column of periods, or
    /// a quoted pattern with * or {year} for a file per period. Without --links or --density, their number is predicted
    #[arg(long, value_name = "FILE", conflicts_with = "prior")]
    history: Option<PathBuf>,
    /// A list or matrix of distances, in any unit; one direction of a pair is enough
    #[arg(long, value_name = "FILE")]
    distances: Option<PathBuf>,
    /// A table of nodes with latitude and longitude, or a group, or both; it may be the file of totals
    #[arg(long, value_name = "FILE")]
    places: Option<PathBuf>,
    /// A list or matrix of sums: group by group, node by group, or group by node. A node's group is the column `group` of the
    /// totals or of --places. Listed cells are met, 0 is no link, and the others share the rest
    #[arg(long, value_name = "FILE")]
    group_totals: Option<PathBuf>,
}

impl KnowledgeFiles {
    /// These, beside the command's `first` table.
    pub fn inputs(&self, first: &Path) -> Result<Inputs> {
        let mut inputs = Inputs::new(as_flags());
        inputs.are_described = true;
        inputs.add_file(Input::First, Some(first));
        inputs.add_file(Input::Known, self.known.as_deref());
        inputs.add_file(Input::Prior, self.prior.as_deref());
        inputs.add_file(Input::Distances, self.distances.as_deref());
        inputs.add_file(Input::Places, self.places.as_deref());
        inputs.add_file(Input::GroupTotals, self.group_totals.as_deref());
        match &self.history {
            Some(pattern) if !pattern.exists() && is_pattern(&pattern.to_string_lossy()) => {
                inputs.add_periods(&pattern.to_string_lossy())?
            }
            file => inputs.add_file(Input::History, file.as_deref()),
        }
        Ok(inputs)
    }
}

impl Inputs {
    pub(super) fn add_file(&mut self, input: Input, path: Option<&Path>) {
        if let Some(path) = path {
            self.add(input, File(path.to_owned()));
        }
    }

    fn add_periods(&mut self, pattern: &str) -> Result<()> {
        let files = in_order_of_time(find_files(Path::new(""), pattern)?, |file| &file.name)?;
        match &files[..] {
            [] => {
                return Err(bad_input!(
                    "no file matches {pattern}; check the pattern and the folder"
                ));
            }
            [file] => self.add_file(Input::History, Some(&file.path)),
            _ => {
                let count = files.len();
                let used = files.iter().skip(count.saturating_sub(PERIODS_USED));
                let names = Vec::from_iter(used.map(|file| file.name.as_str())).join(", ");
                tracing::info!(
                    "of the {count} files that match, these are used, the oldest first: {names}"
                );
                for (place, file) in files.iter().enumerate() {
                    self.add_file(Input::Period(place), Some(&file.path));
                }
            }
        }
        Ok(())
    }

    pub(super) fn files(&self) -> Vec<PathBuf> {
        let sources = self.tables.iter().map(|(_, source)| source);
        sources.map(|source| source.name().into()).collect()
    }
}

struct File(PathBuf);

impl Source for File {
    fn name(&self) -> String {
        self.0.display().to_string()
    }

    fn open(&self, options: &ReadOptions) -> Result<Table<'_>> {
        let mut own = options.clone();
        if options.task.nodes.is_some() {
            own.task.wording = as_tidy_line(&self.0, options);
        }
        Table::open(&self.0, &own)
    }
}
