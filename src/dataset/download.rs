//! Downloads, held to their addresses and checksums.
//!
//! A download lies under its file name, where users can also save it themselves. Many addresses end in the same name,
//! so a note beside the file says whose it is, and the file of a second address gets a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::transfer::{Setback, transfer};
use crate::checksum;
use crate::failure::{Failure, Result};
use crate::read::is_web_page;
use crate::write::write_file;

const ATTEMPTS: u32 = 3;
const LONGEST_WAIT: Duration = Duration::from_secs(120);

pub(crate) fn is_url(source: &str) -> bool {
    source.starts_with("http://") || source.starts_with("https://")
}

pub(crate) struct Fetcher {
    pub offline: bool,
    pub mirror: Option<PathBuf>,
    /// Where earlier downloads lie, in a folder per dataset.
    pub earlier: PathBuf,
    /// Where new ones go.
    pub downloads: PathBuf,
}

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

pub(crate) enum Fetched {
    File {
        path: PathBuf,
        checksum: String,
    },
    /// Why not, and how to get it.
    Unavailable(String),
}

fn last_part(url: &str) -> &str {
    url.split(['?', '#'])
        .next()
        .and_then(|path| path.rsplit('/').next())
        .unwrap_or_default()
}

fn owner_note(path: &Path) -> PathBuf {
    path.with_file_name(format!(
        ".{}.address",
        path.file_name().unwrap_or_default().display()
    ))
}

impl Wanted<'_> {
    /// The last part of the address, kept to characters that cannot lead out of a folder.
    fn file_name(&self) -> String {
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
    fn saved_name(&self) -> String {
        let spaced = last_part(self.url).replace("%20", " ");
        if spaced.contains(' ') && !spaced.contains(['\\', ':']) {
            spaced
        } else {
            self.file_name()
        }
    }

    /// An address can hold a key, so only its checksum is written down.
    fn mark(&self) -> String {
        checksum::of_bytes(self.url.as_bytes())
    }

    fn own_path(&self, downloads: &Path) -> PathBuf {
        downloads
            .join(self.dataset)
            .join(&self.mark()[..16])
            .join(self.file_name())
    }

    fn is_met_by(&self, actual: &str) -> bool {
        self.checksum
            .is_none_or(|expected| expected.eq_ignore_ascii_case(actual))
    }

    fn mismatch(&self, origin: impl std::fmt::Display, actual: &str, cure: &str) -> Failure {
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

impl Fetcher {
    /// Looks in the mirror, then among earlier downloads, and only then on the network.
    pub fn fetch(&self, wanted: &Wanted) -> Result<Fetched> {
        let mut passed_over = None;
        for path in self
            .places(wanted)
            .into_iter()
            .filter(|path| path.is_file())
        {
            if fs::File::open(&path).is_ok_and(|file| wanted.is_replaced_by(&file)) {
                continue;
            }
            let checksum =
                checksum::of_file(&path).map_err(|error| Failure::reading(&path, error))?;
            let is_ours = fs::read_to_string(owner_note(&path))
                .ok()
                .map(|owner| owner == wanted.mark());
            let is_anothers = is_ours
                .map_or(wanted.of_others.contains(&checksum.as_str()), |is_ours| {
                    !is_ours
                });
            match (wanted.checksum, is_anothers) {
                (Some(_), _) if wanted.is_met_by(&checksum) => {}
                (_, true) => {
                    passed_over = Some(path);
                    continue;
                }
                (Some(_), false) => {
                    return Err(wanted.mismatch(
                        path.display(),
                        &checksum,
                        "delete or replace the file",
                    ));
                }
                (None, false) if is_ours.is_none() => tracing::info!(
                    "{}: took {} for {} by its name alone; `sha256: {checksum}` pins it",
                    wanted.dataset,
                    path.display(),
                    wanted.url
                ),
                (None, false) => {}
            }
            return Ok(Fetched::File { path, checksum });
        }

        let name = wanted.file_name();
        let why = match self.offline {
            true => format!("{name} is not here, and the run is offline"),
            false => match self.download(wanted)? {
                Fetched::Unavailable(why) => format!("{name} could not be downloaded ({why})"),
                file => return Ok(file),
            },
        };
        let other = passed_over.map(|path| {
            format!(
                " ({} belongs to another address; set `sha256:` if it is the same file)",
                path.display()
            )
        });
        Ok(Fetched::Unavailable(format!(
            "{why}{}; run again with a network, or save {} in a folder and name it with `--mirror`",
            other.unwrap_or_default(),
            wanted.url
        )))
    }

    fn places(&self, wanted: &Wanted) -> Vec<PathBuf> {
        let mirrors = self
            .mirror
            .iter()
            .flat_map(|mirror| [mirror.join(wanted.dataset), mirror.clone()]);
        let folders = mirrors.chain([self.earlier.join(wanted.dataset)]);
        let by_name = folders.flat_map(|folder| {
            [
                folder.join(wanted.file_name()),
                folder.join(wanted.saved_name()),
            ]
        });
        let mut places: Vec<PathBuf> = by_name.collect();
        places.dedup();
        places.insert(0, wanted.own_path(&self.earlier));
        places
    }

    fn download(&self, wanted: &Wanted) -> Result<Fetched> {
        let by_name = self.downloads.join(wanted.dataset).join(wanted.file_name());
        let is_taken = fs::File::open(&by_name).is_ok_and(|file| !wanted.is_replaced_by(&file));
        let path = if is_taken {
            wanted.own_path(&self.downloads)
        } else {
            by_name
        };
        let mut attempt = 1;
        let staged = loop {
            match transfer(wanted, &path) {
                Ok(staged) => break staged,
                Err(Setback::Passing {
                    why,
                    wait: Some(wait),
                }) if wait > LONGEST_WAIT => {
                    return Ok(Fetched::Unavailable(format!(
                        "{why}, and the server asks to wait {} s",
                        wait.as_secs()
                    )));
                }
                Err(Setback::Passing { why, wait }) if attempt < ATTEMPTS => {
                    tracing::debug!("{}: {why}; trying again", wanted.url);
                    std::thread::sleep(wait.unwrap_or(Duration::from_millis(300 << attempt)));
                    attempt += 1;
                }
                Err(Setback::Passing { why, .. } | Setback::Refused(why)) => {
                    return Ok(Fetched::Unavailable(why));
                }
                Err(Setback::Local(failure)) => return Err(failure),
            }
        };
        let checksum = checksum::of_file(staged.temporary_path())
            .map_err(|error| Failure::reading(&path, error))?;
        if !wanted.is_met_by(&checksum) {
            return Err(wanted.mismatch(wanted.url, &checksum, "try again later"));
        }
        write_file(&owner_note(&path), wanted.mark().as_bytes())?;
        staged.commit()?;
        Ok(Fetched::File { path, checksum })
    }
}
