//! Opening a file through gzip and zip, within limits. Members are unpacked into unnamed temporary files, so their
//! names never reach the file system.

use std::fs::File;
use std::io::{self, Read, Seek, Write};
use std::path::Path;

use zip::ZipArchive;
use zip::result::ZipError;

use super::damage::{OrDamaged, damaged};
use crate::feedback::{Failure, Progress, Result, all_quoted, bad_input, quoted};
use crate::read::options::ReadOptions;

pub(crate) const FILE_LIMIT: u64 = 16 << 30;
const WORKBOOK_LIMIT: u64 = 2 << 30;
/// Past `FREE_SIZE`, contents may be this many times their packed size. Real tables reach about 10.
const RATIO_LIMIT: u64 = 100;
const FREE_SIZE: u64 = 128 << 20;
const NESTING_LIMIT: usize = 3;

/// What makes an archive a workbook. Some Windows programs write its paths with backslashes.
pub(super) const WORKBOOK_PARTS: [&str; 2] = ["xl/workbook.xml", "xl\\workbook.xml"];

pub(super) enum Format {
    Text,
    Parquet,
    NumPy,
    SciPy,
    Workbook { has_merged_cells: bool },
    FrameOfR,
}

pub(super) struct Unpacked {
    /// How messages call it.
    pub name: String,
    /// The innermost file.
    pub file: File,
    /// It is told by content, and never by name.
    pub format: Format,
}

pub(super) fn open(path: &Path, options: &ReadOptions) -> Result<Unpacked> {
    let mut name = if path == "-" {
        "standard input".to_owned()
    } else {
        path.display().to_string()
    };
    let mut file = if path == "-" {
        spool(io::stdin().lock(), &name, FILE_LIMIT)?
    } else {
        open_seekable(path, &name)?
    };
    let size = file
        .metadata()
        .map_err(|error| Failure::reading(&name, error))?
        .len();
    if size > FILE_LIMIT {
        return Err(bad_input!(
            "{name} is past the limit of {} GiB on a file's size; split it",
            FILE_LIMIT >> 30
        ));
    }
    let limit = (size * RATIO_LIMIT).clamp(FREE_SIZE, FILE_LIMIT);
    for _ in 0..=NESTING_LIMIT {
        let start = head(&file, 10).map_err(|error| Failure::reading(&name, error))?;
        let format = match start.as_slice() {
            [0x1f, 0x8b, ..] => {
                file = spool(flate2::read::MultiGzDecoder::new(&file), &name, limit)?;
                continue;
            }
            [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] => {
                let mut archive = ZipArchive::new(&file).or_damaged(&name)?;
                let members: Vec<String> =
                    archive.file_names().flatten().map(String::from).collect();
                let has = |part: &str| members.iter().any(|member| member == part);
                if WORKBOOK_PARTS.into_iter().any(has) {
                    let has_merged_cells =
                        check_parts(&mut archive, &name, limit.min(WORKBOOK_LIMIT))?;
                    Format::Workbook { has_merged_cells }
                } else if ["format.npy", "shape.npy", "data.npy"].into_iter().all(has) {
                    check_parts(&mut archive, &name, limit).map(|_| Format::SciPy)?
                } else {
                    let member = choose_member(&members, &name, options)?;
                    name = format!("{name} ({})", quoted(member));
                    let contents = archive
                        .by_name(member)
                        .map_err(|error| cannot_unpack(&name, error))?;
                    if contents.size() > limit {
                        return Err(too_large(&name, limit));
                    }
                    let unpacked = spool(contents, &name, limit)?;
                    file = unpacked;
                    continue;
                }
            }
            [b'P', b'A', b'R', b'1', 0..0x20, ..] => Format::Parquet,
            [0x93, b'N', b'U', b'M', b'P', b'Y', ..] => Format::NumPy,
            b"%%reweave " => Format::FrameOfR,
            [0xd0, 0xcf, 0x11, 0xe0, ..] => {
                return Err(bad_input!(
                    "{name} is an old or encrypted Office file; save it as plain xlsx or CSV"
                ));
            }
            _ if is_web_page(&file) => {
                return Err(bad_input!(
                    "{name} is a web page, not a table; download the data file itself"
                ));
            }
            _ => Format::Text,
        };
        return Ok(Unpacked { name, file, format });
    }
    Err(bad_input!(
        "{name} is past the limit of {NESTING_LIMIT} archives inside each other; unpack it first"
    ))
}

/// The first bytes of a file, which is left at its start.
fn head(mut file: &File, bytes: u64) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.rewind()?;
    file.take(bytes).read_to_end(&mut start)?;
    file.rewind().map(|()| start)
}

/// Servers and proxies send their error and login pages in place of a file.
pub(crate) fn is_web_page(file: &File) -> bool {
    let start = head(file, 1 << 16).unwrap_or_default().to_ascii_lowercase();
    let start = String::from_utf8_lossy(&start).replace('\u{feff}', "");
    let is_markup = start.trim_start().starts_with('<')
        && !start.contains("<graphml")
        && !start.contains(":graphml");
    is_markup
        && ["<!doctype html", "<html", "<head>", "<body"]
            .iter()
            .any(|tag| start.contains(tag))
}

fn cannot_unpack(name: &str, error: ZipError) -> Failure {
    match error {
        ZipError::UnsupportedArchive(_) | ZipError::CompressionMethodNotSupported(_) => {
            bad_input!(
                "{name} is packed in a way that reweave does not read ({error}); unpack it first"
            )
        }
        _ => damaged(name, error),
    }
}

fn open_seekable(path: &Path, name: &str) -> Result<File> {
    let file = File::open(path).map_err(|error| Failure::reading(path, error))?;
    match file
        .metadata()
        .map_err(|error| Failure::reading(path, error))?
    {
        kind if kind.is_dir() => Err(bad_input!("{name} is a folder; name a file in it")),
        kind if kind.is_file() => Ok(file),
        _ => spool(file, name, FILE_LIMIT),
    }
}

fn too_large(name: &str, limit: u64) -> Failure {
    let limit = limit >> 20;
    let most = FILE_LIMIT >> 30;
    bad_input!(
        "{name} is past the limit of {limit} MiB on its unpacked size ({RATIO_LIMIT} \
         times its packed size, and at most {most} GiB); if it is genuine, unpack or \
         split it first"
    )
}

fn temporary_failure(error: io::Error) -> Failure {
    Failure::writing(std::env::temp_dir().join("…"), error)
}

fn spool(contents: impl Read, name: &str, limit: u64) -> Result<File> {
    let mut file = tempfile::tempfile().map_err(temporary_failure)?;
    copy_within(contents, &mut file, name, limit, &mut 0).map(|()| file)
}

fn copy_within(
    mut from: impl Read,
    to: &mut impl Write,
    name: &str,
    limit: u64,
    copied: &mut u64,
) -> Result<()> {
    let progress = Progress::new(format!("unpacking {name}"), 0);
    let mut buffer = vec![0; 1 << 16];
    loop {
        let count = from.read(&mut buffer).or_damaged(name)?;
        *copied += count as u64;
        match count {
            0 => return Ok(()),
            _ if *copied > limit => return Err(too_large(name, limit)),
            _ => to.write_all(&buffer[..count]).map_err(temporary_failure)?,
        }
        progress.advance(count as u64);
    }
}

/// Unpacks to nowhere, since the sizes that an archive declares may be false. Returns whether a sheet has merged cells.
fn check_parts(archive: &mut ZipArchive<&File>, name: &str, limit: u64) -> Result<bool> {
    let mut copied = 0;
    let mut search = MergeSearch::default();
    for index in 0..archive.len() {
        let part = archive.by_index(index).or_damaged(name)?;
        copy_within(part, &mut search, name, limit, &mut copied)?;
    }
    Ok(search.is_found)
}

/// Merged cells are listed at a sheet's end, so parsing every sheet for them would double the time.
#[derive(Default)]
struct MergeSearch {
    last_bytes: Vec<u8>,
    is_found: bool,
}

impl Write for MergeSearch {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        const TAG: &[u8] = b"mergeCell ";
        self.last_bytes
            .drain(..self.last_bytes.len().saturating_sub(TAG.len()));
        self.last_bytes.extend(bytes);
        self.is_found |= memchr::memmem::find(&self.last_bytes, TAG).is_some();
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

fn choose_member<'a>(members: &'a [String], name: &str, options: &ReadOptions) -> Result<&'a str> {
    let base = |member: &'a str| member.rsplit(['/', '\\']).next().unwrap_or(member);
    let hidden = |member: &'a str| {
        base(member).is_empty() || base(member).starts_with('.') || member.starts_with("__MACOSX")
    };
    let files: Vec<&str> = members
        .iter()
        .map(String::as_str)
        .filter(|member| !hidden(member))
        .collect();
    let chosen: Vec<&str> = match options.member.as_deref() {
        Some(wanted) if files.contains(&wanted) => files
            .iter()
            .copied()
            .filter(|member| *member == wanted)
            .collect(),
        Some(wanted) => files
            .iter()
            .copied()
            .filter(|member| {
                // NumPy names an archive's arrays without their ending.
                let array = member.strip_suffix(".npy");
                base(member).eq_ignore_ascii_case(wanted) || array == Some(wanted)
            })
            .collect(),
        None => files
            .iter()
            .copied()
            .filter(|member| !base(member).to_lowercase().starts_with("readme"))
            .collect(),
    };
    if let [member] = chosen[..] {
        return Ok(member);
    }
    if members.iter().any(|member| member == "content.xml") {
        return Err(bad_input!(
            "{name} is an OpenDocument file; save it as xlsx or CSV"
        ));
    }
    if members
        .iter()
        .any(|member| member.ends_with("workbook.xml"))
    {
        return Err(bad_input!(
            "{name} is a workbook whose parts are not where they usually are; open it \
             in a spreadsheet, and save it again"
        ));
    }
    let listed = all_quoted(files.iter().take(12));
    Err(match files.len() {
        0 => bad_input!("{name} holds no file; check that it is the right archive"),
        _ => bad_input!(
            "{name} holds {listed}; choose one with {}",
            options.setting("member", "NAME")
        ),
    })
}
