//! How the R package hands a frame over. The first line is `%%reweave`, the shape, and a count: the levels of the index, or
//! the rows of an array. Then comes what `serialize()` makes of a list: the header, and each column as texts or doubles.

use std::fs::File;
use std::io::Read;

use super::damage::damaged;
use crate::feedback::{Failure, Result};
use crate::network::Labels;
use crate::read::frame::Columns;
use crate::read::source::Form;
use crate::table::{Cells, r_types};

pub(super) fn open(mut file: File, name: &str) -> Result<Columns<'static>> {
    let mut bytes = Vec::new();
    file.read_to_end(&mut bytes)
        .map_err(|error| Failure::reading(name, error))?;
    decode(&bytes)
        .ok_or_else(|| damaged(name, "it is not what this version of the R package writes"))
}

fn decode(bytes: &[u8]) -> Option<Columns<'static>> {
    let (line, rest) = bytes.split_at(memchr::memchr(b'\n', bytes)?);
    let words: Vec<&str> = str::from_utf8(line).ok()?.split_whitespace().collect();
    let form = match (*words.get(1)?, words.get(2)?.parse().ok()?) {
        ("array", rows) => Form::Array { rows },
        (shape, index_levels @ 0..=1) => Form::Frame {
            index_levels,
            is_matrix: shape == "matrix",
            first_row: 1,
        },
        _ => return None,
    };
    let mut stream = Stream(rest.strip_prefix(b"\nB\n")?);
    let [_version, _writer, _oldest_reader, _list, length] = [(); 5].map(|()| stream.integer());
    let Cells::Texts(header) = stream.vector()? else {
        return None;
    };
    let columns: Vec<Cells> = (1..length?)
        .map(|_| stream.vector())
        .collect::<Option<_>>()?;
    let is_table =
        header.len() == columns.len() && columns.iter().all(|own| own.len() == columns[0].len());
    is_table.then(|| Columns {
        form,
        header: header.iter().map(String::from).collect(),
        cells: columns.into(),
    })
}

/// What is left to read. Each method gives `None` where that is not what it expects.
struct Stream<'a>(&'a [u8]);

impl Stream<'_> {
    fn integer(&mut self) -> Option<i32> {
        Some(i32::from_ne_bytes(self.0.split_off(..4)?.try_into().ok()?))
    }

    fn vector(&mut self) -> Option<Cells> {
        // The higher bits are flags.
        let kind = self.integer()? & 0xff;
        let length = usize::try_from(self.integer()?).ok()?;
        if kind == r_types::DOUBLE {
            let numbers = self.0.split_off(..8 * length)?.as_chunks().0.iter();
            return Some(Cells::Numbers(
                numbers.map(|bytes| f64::from_ne_bytes(*bytes)).collect(),
            ));
        }
        let mut texts = Labels::default();
        for _ in 0..length {
            let _encoding = self.integer()?;
            // That of `NA` is negative.
            let length = usize::try_from(self.integer()?).unwrap_or(0);
            texts.push(&String::from_utf8_lossy(self.0.split_off(..length)?));
        }
        (kind == r_types::CHARACTER).then_some(Cells::Texts(texts))
    }
}
