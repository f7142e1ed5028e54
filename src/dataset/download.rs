//! Downloads, held to their checksums.

use std::io::{Read, Write};
use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::time::Duration;

use crate::checksum;
use crate::failure::{Failure, Result};
use crate::progress::Progress;
use crate::read::FILE_LIMIT;
use crate::write::Staged;

const ATTEMPTS: u32 = 3;
const ANSWER_WITHIN: Duration = Duration::from_secs(20);
const FINISH_WITHIN: Duration = Duration::from_secs(15 * 60);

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

enum Setback {
    /// Worth another attempt.
    Passing(String),
    Refused(String),
    Local(Failure),
}

/// The last part of the address, kept to characters that cannot lead out of a folder.
fn file_name(url: &str) -> String {
    let last = url.split(['?', '#']).next().and_then(|path| path.rsplit('/').next()).unwrap_or_default();
    let name: String =
        last.chars().map(|c| if c.is_ascii_alphanumeric() || "._-".contains(c) { c } else { '_' }).collect();
    if name.trim_matches('.').is_empty() { "download".to_owned() } else { name }
}

impl Fetcher {
    /// Looks in the mirror, then among earlier downloads, and only then on the network.
    pub fn fetch(&self, dataset: &str, url: &str, expected: Option<&str>) -> Result<Fetched> {
        let name = file_name(url);
        let check = |origin: &dyn std::fmt::Display, path: &Path, cure: &str| {
            let actual = checksum::of_file(path).map_err(|error| Failure::reading(path, error))?;
            match expected.filter(|expected| !expected.eq_ignore_ascii_case(&actual)) {
                None => Ok(actual),
                Some(expected) => Err(Failure::Work(format!(
                    "checksum mismatch: {origin} has SHA-256 {actual}, not {expected}; {cure}, or set `sha256:` to \
                     the new value if the change is meant"
                ))),
            }
        };
        let folders = self.mirror.clone().into_iter().chain([self.earlier.join(dataset)]);
        if let Some(path) = folders.map(|folder| folder.join(&name)).find(|path| path.is_file()) {
            return Ok(Fetched::File { checksum: check(&path.display(), &path, "delete or replace the file")?, path });
        }
        let unavailable = |why: &str| {
            Fetched::Unavailable(format!(
                "{why}; run again with a network, or save {url} in a folder and name it with `--mirror`"
            ))
        };
        if self.offline {
            return Ok(unavailable(&format!("{name} is not here, and the run is offline")));
        }
        let path = self.downloads.join(dataset).join(&name);
        for attempt in 1.. {
            match download(url, &path) {
                Ok(staged) => {
                    let checksum = check(&url, staged.temporary_path(), "try again later")?;
                    return staged.commit().map(|()| Fetched::File { path, checksum });
                }
                Err(Setback::Passing(why)) if attempt < ATTEMPTS => {
                    tracing::debug!("{url}: {why}; trying again");
                    std::thread::sleep(Duration::from_millis(300 << attempt));
                }
                Err(Setback::Passing(why) | Setback::Refused(why)) => {
                    return Ok(unavailable(&format!("{name} could not be downloaded ({why})")));
                }
                Err(Setback::Local(failure)) => return Err(failure),
            }
        }
        unreachable!("the last attempt returns")
    }
}

fn download(url: &str, path: &Path) -> Result<Staged, Setback> {
    #[expect(deprecated, reason = "ring lacks post-quantum key exchange, which public, checksummed files do not need")]
    let provider = Arc::new(rustls::crypto::ring::default_provider());
    let tls = ureq::tls::TlsConfig::builder().unversioned_rustls_crypto_provider(provider);
    let agent: ureq::Agent = ureq::Agent::config_builder()
        .tls_config(tls.build())
        .user_agent(concat!("reweave/", env!("CARGO_PKG_VERSION")))
        .timeout_resolve(Some(ANSWER_WITHIN))
        .timeout_connect(Some(ANSWER_WITHIN))
        .timeout_recv_response(Some(ANSWER_WITHIN))
        .timeout_recv_body(Some(FINISH_WITHIN))
        .build()
        .into();
    let response = agent.get(url).call().map_err(|error| match error {
        ureq::Error::StatusCode(400..=428) => Setback::Refused(error.to_string()),
        _ => Setback::Passing(error.to_string()),
    })?;
    let too_large = || Setback::Refused(format!("it is past the limit of {} GiB on a file's size", FILE_LIMIT >> 30));
    let announced = response.body().content_length().unwrap_or(0);
    if announced > FILE_LIMIT {
        return Err(too_large());
    }
    let staged = Staged::in_new_folder(path).map_err(Setback::Local)?;
    let progress = Progress::new(format!("downloading {}", file_name(url)), announced);
    let (mut body, mut buffer, mut size) = (response.into_body().into_reader(), vec![0; 1 << 16], 0);
    while size <= FILE_LIMIT {
        let count =
            body.read(&mut buffer).map_err(|error| Setback::Passing(format!("the transfer broke off: {error}")))?;
        if count == 0 {
            return Ok(staged);
        }
        staged.file().write_all(&buffer[..count]).map_err(|error| Setback::Local(Failure::writing(path, error)))?;
        progress.advance(count as u64);
        size += count as u64;
    }
    Err(too_large())
}
