//! A file that is to be downloaded: its names on the disk, and what it must be.

use std::fs;
use std::path::{Path, PathBuf};

use crate::feedback::Failure;
use crate::read::is_web_page;
use crate::write::checksum;

#[derive(Default)]
pub(crate) struct Wanted<'a> {
    pub dataset: &'a str,
    pub url: &'a str,
    pub checksum: Option<&'a str>,
    /// The checksums that earlier runs recorded for other addresses.
    pub of_others: Vec<&'a str>,
    /// The list that gives its checksum. Its files share one progress bar.
    pub list: Option<&'a Path>,
    /// Whether it is a web page itself. Otherwise one is a server's excuse.
    pub is_page: bool,
}

fn last_part(url: &str) -> &str {
    url.split(['?', '#'])
        .next()
        .and_then(|path| path.rsplit('/').next())
        .unwrap_or_default()
}

impl Wanted<'_> {
    /// The last part of the address, kept to characters that cannot lead out of a folder.
    pub(super) fn file_name(&self) -> String {
        let safe = |c: char| {
            if c.is_ascii_alphanumeric() || "._-".contains(c) {
                c
            } else {
                '_'
            }
        };
        let name: String = last_part(self.url).chars().map(safe).collect();
        if name.trim_matches('.').is_empty() {
            "download".to_owned()
        } else {
            name
        }
    }

    /// The name that a browser saves it under, where that differs by its spaces alone.
    pub(super) fn saved_name(&self) -> String {
        let spaced = last_part(self.url).replace("%20", " ");
        if spaced.contains(' ') && !spaced.contains(['\\', ':']) {
            spaced
        } else {
            self.file_name()
        }
    }

    /// An address can hold a key, so only its checksum is written down.
    pub(super) fn mark(&self) -> String {
        checksum::of_bytes(self.url.as_bytes())
    }

    pub(super) fn own_path(&self, downloads: &Path) -> PathBuf {
        downloads
            .join(self.dataset)
            .join(&self.mark()[..16])
            .join(self.file_name())
    }

    pub(super) fn is_met_by(&self, actual: &str) -> bool {
        self.checksum
            .is_none_or(|expected| expected.eq_ignore_ascii_case(actual))
    }

    pub(super) fn mismatch(
        &self,
        origin: impl std::fmt::Display,
        actual: &str,
        cure: &str,
    ) -> Failure {
        let update = match self.list {
            Some(list) => format!("put the new value in {}", list.display()),
            None => "set `sha256:` to the new value".to_owned(),
        };
        Failure::Work(format!(
            "checksum mismatch: {origin} has SHA-256 {actual}, not {}; {cure}, or {update} if the change is meant",
            self.checksum.unwrap_or_default()
        ))
    }

    /// Whether this is a web page that stands in its place.
    pub(super) fn is_replaced_by(&self, file: &fs::File) -> bool {
        !self.is_page && is_web_page(file)
    }
}
