//! A dataset's list of files and checksums, as `sha256sum` writes it.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};

use crate::feedback::{Failure, Result, bad_input, quoted};

#[derive(Default)]
pub(crate) struct ChecksumList {
    pub path: PathBuf,
    /// By the file's name, without its folders.
    checksums: BTreeMap<String, String>,
}

pub(crate) fn is_checksum(text: &str) -> bool {
    text.len() == 64 && text.bytes().all(|byte| byte.is_ascii_hexdigit())
}

/// The last part of a path or an address.
pub(crate) fn file_name_of(source: &str) -> &str {
    source.rsplit(['/', '\\']).next().unwrap_or(source)
}

impl ChecksumList {
    pub fn read(path: &Path) -> Result<Self> {
        let text = std::fs::read_to_string(path).map_err(|error| Failure::reading(path, error))?;
        let mut checksums = BTreeMap::new();
        for (index, line) in text.trim_start_matches('\u{feff}').lines().enumerate() {
            let line = line.trim();
            if line.is_empty() || line.starts_with('#') {
                continue;
            }
            let place = format!("{}, line {}", path.display(), index + 1);
            let (checksum, file) = line.split_once([' ', '\t']).unwrap_or((line, ""));
            // A star marks a file that was read as binary.
            let name = file_name_of(file.trim_start().trim_start_matches('*'));
            if !is_checksum(checksum) || name.is_empty() {
                return Err(bad_input!(
                    "{place}: 64 hexadecimal digits and a file's name are expected; write the list with `sha256sum`"
                ));
            }
            if checksums
                .insert(name.to_owned(), checksum.to_owned())
                .is_some()
            {
                let name = quoted(name);
                return Err(bad_input!("{place}: {name} stands twice; remove one line"));
            }
        }
        Ok(Self {
            path: path.to_owned(),
            checksums,
        })
    }

    pub fn names(&self) -> impl Iterator<Item = &str> {
        self.checksums.keys().map(String::as_str)
    }

    /// Of the file at this path or address.
    pub fn checksum_of(&self, source: &str) -> Option<&str> {
        self.checksums.get(file_name_of(source)).map(String::as_str)
    }
}
