//! SHA-256, in lower-case hexadecimal.

use std::io::{self, Read};
use std::path::Path;

use serde::Serialize;
use sha2::{Digest, Sha256};

use crate::feedback::Progress;

fn hex(hasher: Sha256) -> String {
    hasher
        .finalize()
        .iter()
        .map(|byte| format!("{byte:02x}"))
        .collect()
}

pub(crate) fn of_bytes(bytes: &[u8]) -> String {
    hex(Sha256::new_with_prefix(bytes))
}

pub(crate) fn of_file(path: &Path) -> io::Result<String> {
    let file = std::fs::File::open(path)?;
    let progress = Progress::new(
        format!("checking {}", path.display()),
        file.metadata()?.len(),
    );
    of_reader(file, |bytes| progress.advance(bytes))
}

pub(super) fn of_reader(mut reader: impl Read, advance: impl Fn(u64)) -> io::Result<String> {
    let mut hasher = Sha256::new();
    let mut buffer = vec![0; 1 << 18];
    loop {
        match reader.read(&mut buffer)? {
            0 => return Ok(hex(hasher)),
            count => {
                hasher.update(&buffer[..count]);
                advance(count as u64);
            }
        }
    }
}

/// Of a value's JSON.
pub(crate) fn of_value(value: &impl Serialize) -> String {
    of_bytes(&serde_json::to_vec(value).expect("our types have only text and integers for keys"))
}
