//! The command line, with a file per command.

mod bars;
mod evaluate;
mod fit;
mod frames;
mod global;
mod init;
mod inputs;
mod log;
mod matrix;
mod pairs;
mod pipeline;
mod reconstruct;
mod risk;
mod sample;
mod tidy;
mod wording;

use std::any::TypeId;
use std::process::ExitCode;

use clap::{CommandFactory, Parser, Subcommand};

use crate::feedback::{Failure, Monitor, Result};

/// Estimate a weighted network from each node's total and the number of links.
#[derive(Parser)]
#[command(name = "reweave", version, max_term_width = 110)]
#[command(mut_subcommands = |command| command.mut_args(with_negative_numbers))]
#[command(
    after_help = "Exit status: 0 done; 1 the work failed; 2 bad usage or input.\nEach command's --help has an example."
)]
struct Cli {
    #[command(subcommand)]
    command: Command,
    #[command(flatten)]
    global: global::Global,
}

/// A negative number then gets the refusal of its own setting, and is not taken for a flag.
fn with_negative_numbers(flag: clap::Arg) -> clap::Arg {
    if flag.get_value_parser().type_id() == TypeId::of::<f64>() {
        return flag.allow_negative_numbers(true);
    }
    flag
}

#[derive(Subcommand)]
enum Command {
    Run(pipeline::Run),
    Verify(pipeline::Verify),
    Reconstruct(Box<reconstruct::Reconstruct>),
    Sample(Box<sample::Sample>),
    Evaluate(Box<evaluate::Evaluate>),
    Stress(Box<risk::Stress>),
    FireSales(Box<risk::FireSales>),
    Tidy(Box<tidy::Tidy>),
    Init(init::Init),
    /// Print a shell's completion script
    #[command(after_help = "Example:\n  source <(reweave completions bash)")]
    Completions {
        shell: clap_complete::Shell,
    },
}

impl Cli {
    fn run(self, monitor: Monitor) -> Result<()> {
        // More threads than this would only cost memory.
        let threads = self
            .global
            .threads
            .map_or(0, |threads| threads.get().min(1024));
        rayon::ThreadPoolBuilder::new()
            .num_threads(threads)
            .start_handler(move |_| monitor.watch_this_thread())
            .build_global()
            .map_err(|error| {
                Failure::Work(format!(
                    "cannot start threads: {error}; give a lower `--threads`"
                ))
            })?;
        // On a thread of the pool, which then takes its share of parallel work instead of waking others and waiting.
        rayon::scope(|_| match self.command {
            Command::Run(command) => command.run(&self.global),
            Command::Verify(command) => command.run(&self.global),
            Command::Reconstruct(command) => command.run(),
            Command::Sample(command) => command.run(),
            Command::Evaluate(command) => command.run(),
            Command::Stress(command) => command.run(),
            Command::FireSales(command) => command.run(),
            Command::Tidy(command) => command.run(),
            Command::Init(command) => command.run(),
            Command::Completions { shell } => {
                let mut script = Vec::new();
                let mut commands = Self::command().mut_subcommands(inputs::without_hidden_flags);
                clap_complete::generate(shell, &mut commands, "reweave", &mut script);
                log::print(&String::from_utf8_lossy(&script))
            }
        })
    }
}

/// Runs the command line. It is public only so that the binary can call it, and is no part of the library's interface.
#[doc(hidden)]
pub fn main() -> ExitCode {
    let cli = Cli::parse();
    let monitor = Monitor::default();
    log::start(cli.global.verbose, &monitor);
    let outcome = cli.run(monitor);
    log::clear_finished_bars();
    match outcome.map_err(|failure| failure.worded(&wording::as_flags())) {
        Ok(()) | Err(Failure::PipeClosed) => ExitCode::SUCCESS,
        Err(failure) => {
            let is_for_tidy = failure.to_string().contains("`reweave tidy");
            let hint =
                is_for_tidy.then_some("\n  What `tidy` writes then takes this file's place.");
            tracing::error!("{failure}{}", hint.unwrap_or_default());
            ExitCode::from(if failure.is_refusal() { 2 } else { 1 })
        }
    }
}
