//! Downloads, held to their addresses and checksums.
//!
//! A download lies under its file name, where users can also save it themselves. Many addresses end in the same name,
//! so a note beside the file says whose it is, and the file of a second address gets a folder of its own.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::Duration;

use super::transfer::{Setback, transfer};
use super::wanted::Wanted;
use crate::feedback::{Failure, Result};
use crate::write::{checksum, write_file};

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

pub(crate) enum Fetched {
    File {
        path: PathBuf,
        checksum: String,
    },
    /// Why not, and how to get it.
    Unavailable(String),
}

fn owner_note(path: &Path) -> PathBuf {
    path.with_file_name(format!(
        ".{}.address",
        path.file_name().unwrap_or_default().display()
    ))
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
