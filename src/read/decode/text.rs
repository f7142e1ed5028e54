//! Text, as UTF-8 unless it has a byte-order mark or the user names an encoding.

use std::fs::File;
use std::io::{self, Read, Seek};
use std::path::Path;

use encoding_rs::Encoding;
use encoding_rs_io::DecodeReaderBytesBuilder;

use crate::feedback::{Failure, Result, bad_input};
use crate::read::options::ReadOptions;

pub(super) struct Text {
    pub file: File,
    encoding: Option<&'static Encoding>,
    /// How the user would name the usual other one.
    cure: String,
}

fn decoder(bytes: impl Read + Send, encoding: Option<&'static Encoding>) -> impl Read + Send {
    DecodeReaderBytesBuilder::new()
        .encoding(encoding)
        .bom_override(true)
        .utf8_passthru(true)
        .strip_bom(true)
        .build(bytes)
}

/// For a small text that is held whole.
pub(crate) fn decode_text(bytes: &[u8], path: &Path) -> Result<String> {
    let text = io::read_to_string(decoder(bytes, None));
    let text = text.map_err(|_| bad_input!("{} is not UTF-8; save it as that", path.display()))?;
    Ok(text.replace("\r\n", "\n").replace('\r', "\n"))
}

impl Text {
    pub fn new(file: File, options: &ReadOptions) -> Result<Self> {
        let cure = options.setting("encoding", "windows-1252");
        let named = |name: &String| {
            Encoding::for_label(name.as_bytes())
                .ok_or_else(|| bad_input!("there is no encoding `{name}`; give one such as {cure}"))
        };
        let encoding = options.encoding.as_ref().map(named).transpose()?;
        Ok(Self {
            file,
            encoding: encoding.filter(|&encoding| encoding != encoding_rs::UTF_8),
            cure,
        })
    }

    /// From the start. What it gives has yet to be `checked`.
    pub fn reader(&self, name: &str) -> Result<impl Read + Send> {
        (&self.file)
            .rewind()
            .map_err(|error| Failure::reading(name, error))?;
        Ok(decoder(&self.file, self.encoding))
    }

    /// Enough to tell its kind by.
    pub fn start(&self, name: &str) -> Result<String> {
        let mut start = Vec::new();
        let read = self.reader(name)?.take(1 << 16).read_to_end(&mut start);
        read.map_err(|error| Failure::reading(name, error))?;
        if start.contains(&0) {
            return Err(bad_input!(
                "{name} is not text, Parquet, xlsx, gzip or zip; save it as one of \
                 these or, if it is UTF-16 without a mark, give {}",
                self.cure.replace("windows-1252", "utf-16le")
            ));
        }
        Ok(String::from_utf8_lossy(&start).into_owned())
    }

    /// Whole lines from the reader, of which the first has this number.
    pub fn checked<'b>(&self, bytes: &'b [u8], name: &str, line: u64) -> Result<&'b str> {
        let fault = match str::from_utf8(bytes) {
            // A decoder puts this character where its encoding has none.
            Ok(text) => match self
                .encoding
                .and_then(|_| text.find(char::REPLACEMENT_CHARACTER))
            {
                Some(place) => place,
                None => return Ok(text),
            },
            Err(error) => error.valid_up_to(),
        };
        Err(bad_input!(
            "{name}, line {}: this is not {}; name the file's encoding, which is most \
             often {}, or save it as UTF-8",
            line + line_endings(&bytes[..fault]),
            self.encoding.map_or("UTF-8", Encoding::name),
            self.cure
        ))
    }
}

pub(super) fn line_endings(bytes: &[u8]) -> u64 {
    memchr::memchr2_iter(b'\n', b'\r', bytes)
        .filter(|&at| !bytes[at..].starts_with(b"\r\n"))
        .count() as u64
}
