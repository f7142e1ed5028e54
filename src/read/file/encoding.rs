//! Text in any usual encoding, as UTF-8.

use std::collections::HashSet;
use std::fs::File;
use std::io::{self, Read, Write};
use std::path::Path;

use chardetng::{EncodingDetector, Iso2022JpDetection, Utf8Detection};
use encoding_rs::{DecoderResult, Encoding, UTF_8, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::unpack::{head, temporary_failure, temporary_file};
use crate::failure::{Failure, Result, bad_input};
use crate::read::options::ReadOptions;
use crate::remark::Remark;

/// What the start of a text reveals: a byte-order mark, or the zeros of UTF-16.
fn marked(start: &[u8]) -> Option<&'static Encoding> {
    let zeros = |offset: usize| {
        start
            .iter()
            .skip(offset)
            .step_by(2)
            .filter(|byte| **byte == 0)
            .count()
    };
    let mostly = |these: usize, those: usize| these * 8 > start.len() && those * 8 < these;
    let by_zeros = [
        (mostly(zeros(1), zeros(0)), UTF_16LE),
        (mostly(zeros(0), zeros(1)), UTF_16BE),
    ];
    Encoding::for_bom(start)
        .map(|(encoding, _)| encoding)
        .or(by_zeros.into_iter().find(|test| test.0).map(|test| test.1))
}

/// Whether the start of a text has no fewer good UTF-8 characters beyond ASCII than bad ones.
fn is_mostly_utf8(start: &[u8]) -> bool {
    let good: usize = start
        .utf8_chunks()
        .map(|chunk| chunk.valid().chars().filter(|c| !c.is_ascii()).count())
        .sum();
    good > 0
        && good
            >= start
                .utf8_chunks()
                .filter(|chunk| !chunk.invalid().is_empty())
                .count()
}

/// For a small text that is held whole.
pub(crate) fn decode_text(bytes: &[u8], path: &Path) -> String {
    let is_utf8 = str::from_utf8(bytes).is_ok();
    let encoding = marked(bytes).unwrap_or(if is_utf8 || is_mostly_utf8(bytes) {
        UTF_8
    } else {
        WINDOWS_1252
    });
    let (text, damaged) = encoding.decode_with_bom_removal(bytes);
    if damaged || encoding == WINDOWS_1252 {
        let path = path.display();
        let name = encoding.name();
        tracing::info!(
            "{path}: read as {name}, since it is not clean UTF-8; if letters look wrong, save it as UTF-8"
        );
    }
    text.replace("\r\n", "\n").replace('\r', "\n")
}

pub(super) fn to_utf8(
    file: File,
    name: &str,
    options: &ReadOptions,
    remarks: &mut Vec<Remark>,
) -> Result<File> {
    let start = head(&file, 4096).map_err(|error| Failure::reading(name, error))?;
    let setting = options.setting("encoding", "NAME");
    let unknown = |label| {
        bad_input!("there is no encoding `{label}`; {setting} takes names such as `windows-1250`")
    };
    let chosen = options
        .encoding
        .as_ref()
        .map(|label| Encoding::for_label(label.as_bytes()).ok_or_else(|| unknown(label)));
    let declared = chosen.transpose()?.or(marked(&start));
    let refuse = |encoding: &'static Encoding, flaw: Flaw| match flaw {
        Flaw::Binary => {
            bad_input!(
                "{name} is not text, Parquet, xlsx, gzip or zip; save it as one of these, or as UTF-8"
            )
        }
        Flaw::Malformed { line, .. } => bad_input!(
            "{name}, line {line}: this is not {} like the rest of the text; save the file as UTF-8, or give {setting}",
            encoding.name()
        ),
    };
    let mut encoding = declared.unwrap_or(UTF_8);
    if encoding == UTF_8 {
        match transcode(&file, name, UTF_8, &mut io::sink())? {
            None => return Ok(file),
            Some(Flaw::Malformed {
                after_non_ascii: false,
                ..
            }) if declared.is_none() && !is_mostly_utf8(&start) => {
                let sample =
                    lines_beyond_ascii(&file).map_err(|error| Failure::reading(name, error))?;
                encoding = detect(&sample, options, remarks);
            }
            Some(flaw) => return Err(refuse(UTF_8, flaw)),
        }
    }
    let mut converted = temporary_file()?;
    transcode(&file, name, encoding, &mut converted)?
        .map_or(Ok(converted), |flaw| Err(refuse(encoding, flaw)))
}

/// The first lines that can tell encodings apart, wherever they stand in the file.
fn lines_beyond_ascii(mut file: &File) -> io::Result<Vec<u8>> {
    io::Seek::rewind(&mut file)?;
    let mut reader = io::BufReader::new(file);
    let mut line = Vec::new();
    let mut sample = Vec::new();
    while sample.len() < 1 << 16
        && io::BufRead::read_until(&mut reader.by_ref().take(1 << 20), b'\n', &mut line)? > 0
    {
        if !line.is_ascii() {
            sample.append(&mut line);
        }
        line.clear();
    }
    Ok(sample)
}

/// The likeliest legacy encoding. One or two letters are too little to overrule the commonest.
fn detect(sample: &[u8], options: &ReadOptions, remarks: &mut Vec<Remark>) -> &'static Encoding {
    let mut detector = EncodingDetector::new(Iso2022JpDetection::Deny);
    detector.feed(sample, true);
    let guess = detector.guess(None, Utf8Detection::Deny);

    let western = WINDOWS_1252.decode(sample).0;
    let guessed = guess.decode(sample).0;
    let disputed: HashSet<char> = western
        .chars()
        .zip(guessed.chars())
        .filter(|(one, other)| one != other)
        .map(|(one, _)| one)
        .collect();
    let is_western = disputed.len() < 3
        && disputed
            .iter()
            .all(|&letter| letter >= 'À' || "€’–".contains(letter));
    let read_as = |name: &str| {
        format!(
            "read as {}, since it is not UTF-8",
            name.replace("windows", "Windows")
        )
    };
    if is_western && !disputed.is_empty() {
        let setting = options.setting("encoding", guess.name());
        remarks.push(Remark::Warning(format!(
            "{}; if letters look wrong, give {setting}",
            read_as("windows-1252")
        )));
        return WINDOWS_1252;
    }
    let encoding = if is_western { WINDOWS_1252 } else { guess };
    let setting = options.setting("encoding", "NAME");
    remarks.push(Remark::Note(format!(
        "{}; if letters look wrong, give {setting}",
        read_as(encoding.name())
    )));
    encoding
}

enum Flaw {
    Binary,
    Malformed { line: usize, after_non_ascii: bool },
}

fn transcode(
    mut file: &File,
    name: &str,
    encoding: &'static Encoding,
    to: &mut impl Write,
) -> Result<Option<Flaw>> {
    io::Seek::rewind(&mut file).map_err(|error| Failure::reading(name, error))?;
    let mut decoder = encoding.new_decoder_with_bom_removal();
    let mut input = vec![0; 1 << 16];
    let mut output = vec![0; 4 << 16];
    let mut line = 1;
    let mut after_non_ascii = false;
    loop {
        let count = file
            .read(&mut input)
            .map_err(|error| Failure::reading(name, error))?;
        let (outcome, _, written) =
            decoder.decode_to_utf8_without_replacement(&input[..count], &mut output, count == 0);
        let text = &output[..written];
        line += memchr::memchr_iter(b'\n', text).count();
        after_non_ascii |= !text.is_ascii();
        if memchr::memchr(0, text).is_some() {
            return Ok(Some(Flaw::Binary));
        }
        if outcome != DecoderResult::InputEmpty {
            return Ok(Some(Flaw::Malformed {
                line,
                after_non_ascii,
            }));
        }
        to.write_all(text).map_err(temporary_failure)?;
        if count == 0 {
            return Ok(None);
        }
    }
}
