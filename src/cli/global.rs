//! The flags that every command takes.

use std::ffi::OsString;
use std::num::NonZeroUsize;

#[derive(clap::Args)]
#[command(next_help_heading = "Any command")]
pub(super) struct Global {
    /// Never open a connection
    #[arg(long, global = true, env = "REWEAVE_OFFLINE", hide_env_values = true)]
    #[arg(value_parser = clap::builder::FalseyValueParser::new())]
    pub offline: bool,
    /// Look for downloads in this folder first, by file name
    #[arg(
        long,
        global = true,
        env = "REWEAVE_MIRROR",
        hide_env_values = true,
        value_name = "DIR"
    )]
    pub mirror: Option<OsString>,
    /// Use at most this many threads; results do not depend on it
    #[arg(long, global = true, value_name = "N")]
    pub threads: Option<NonZeroUsize>,
    /// Also log the solver's steps and the time of each fit
    #[arg(long, short, global = true)]
    pub verbose: bool,
}
