//! Why a command stopped, which decides its exit status.

use std::fmt::Display;
use std::io::{self, ErrorKind};
use std::path::Path;

use super::advice::{Advice, Wording};
use super::error::Error;

pub(crate) type Result<T, E = Failure> = std::result::Result<T, E>;

#[derive(Debug, Clone, thiserror::Error)]
pub enum Failure {
    /// Bad usage or input.
    #[error("{0}")]
    Input(String),
    /// The same, with settings that a front end has yet to word.
    #[error("{}", .0.worded(&Wording::default()))]
    Settings(Advice),
    /// A file that is not ours to replace stands where an output belongs.
    #[error("{0}")]
    InTheWay(String),
    /// The input was fine and the work failed.
    #[error("{0}")]
    Work(String),
    /// The disk is full, so other writes are likely to fail too.
    #[error("{0}")]
    NoRoom(String),
    /// Whoever read standard output has stopped, which is no fault.
    #[error("standard output was closed")]
    PipeClosed,
}

/// A [`Failure::Input`] with a formatted message.
macro_rules! bad_input {
    ($($message:tt)*) => { $crate::feedback::Failure::Input(format!($($message)*)) };
}
pub(crate) use bad_input;

impl Failure {
    /// Says where it happened.
    pub fn within(self, place: impl Display) -> Self {
        match self {
            Self::Input(message) => Self::Input(format!("{place}: {message}")),
            Self::Settings(advice) => Self::Settings(advice.within(place)),
            Self::Work(message) => Self::Work(format!("{place}: {message}")),
            Self::NoRoom(message) => Self::NoRoom(format!("{place}: {message}")),
            Self::InTheWay(_) | Self::PipeClosed => self,
        }
    }

    /// With any settings in a front end's words.
    pub fn worded(self, wording: &Wording) -> Self {
        match self {
            Self::Settings(advice) => Self::Input(advice.worded(wording)),
            other => other,
        }
    }

    pub fn reading(path: impl AsRef<Path>, error: impl Display) -> Self {
        bad_input!(
            "cannot read {}: {error}; check the path and the file",
            path.as_ref().display()
        )
    }

    pub fn writing(path: impl AsRef<Path>, error: io::Error) -> Self {
        let path = path.as_ref().display();
        let cannot = |cure: &str| format!("cannot write {path}: {error}; {cure}");
        match error.kind() {
            ErrorKind::BrokenPipe => Self::PipeClosed,
            ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
                Self::NoRoom(cannot("make room, and run again"))
            }
            _ => Self::Work(cannot("check that its folder exists and is writable")),
        }
    }

    /// Whether a run should write nothing more.
    pub fn stops_writing(&self) -> bool {
        matches!(self, Self::NoRoom(_) | Self::InTheWay(_))
    }

    /// Whether the user has to change something, which is status 2.
    pub fn is_refusal(&self) -> bool {
        matches!(self, Self::Input(_) | Self::Settings(_) | Self::InTheWay(_))
    }

    /// For a library that fails on what we gave it ourselves.
    pub fn internal(error: impl Display) -> Self {
        Self::Work(format!(
            "{error}; this is a fault in reweave, please report it"
        ))
    }
}

impl From<Error> for Failure {
    fn from(error: Error) -> Self {
        match error {
            Error::InvalidSettings { advice, .. } => Self::Settings(advice),
            _ if error.is_failed_work() => Self::Work(error.to_string()),
            _ => Self::Input(error.to_string()),
        }
    }
}

/// Text from a file as a message shows it: in backticks, cut short, and without control characters.
pub(crate) fn quoted(text: &str) -> String {
    let shown: String = text
        .chars()
        .take(60)
        .map(|c| if c.is_control() { '·' } else { c })
        .collect();
    format!(
        "`{shown}{}`",
        if text.chars().nth(60).is_some() {
            "…"
        } else {
            ""
        }
    )
}

/// Each of them so, with commas between.
pub(crate) fn all_quoted(texts: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let shown: Vec<String> = texts
        .into_iter()
        .map(|text| quoted(text.as_ref()))
        .collect();
    shown.join(", ")
}

/// A label's escape codes would otherwise steer the terminal that shows a message.
pub fn without_control(message: &str) -> String {
    message.replace(|c: char| c.is_control() && c != '\n', "·")
}

/// Without the user name and the password of any address in it.
pub(crate) fn without_logins(text: &str) -> String {
    let mut parts = text.split("://");
    let mut plain = parts.next().unwrap_or_default().to_owned();
    for part in parts {
        let address = part.split(char::is_whitespace).next().unwrap_or(part);
        let authority = address.split(['/', '?', '#']).next().unwrap_or(address);
        // What follows a colon there is a port, or else a password with one of those signs in it.
        let is_cut_short = authority
            .split_once(':')
            .is_some_and(|(_, port)| port.parse::<u16>().is_err());
        let login = authority
            .rfind('@')
            .or(address.rfind('@').filter(|_| is_cut_short));
        plain += "://";
        plain += &part[login.map_or(0, |end| end + 1)..];
    }
    plain
}
