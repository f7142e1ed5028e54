//! Giving each label a number as it is first met. This runs twice for every row of a network file.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::network::Labels;
use crate::read::choices::LabelMatch;
use crate::read::directory::Spellings;

#[derive(Default)]
pub(crate) struct Numbering {
    pub labels: Labels,
    /// Labels of up to 7 bytes, as most codes are, by their length and bytes packed in one word.
    short: HashMap<u64, u32>,
    /// The same for up to 15 bytes, as company registers give.
    medium: HashMap<(u64, u64), u32>,
    /// The others, each with its hash and where its text stands.
    long: HashTable<Long>,
    hasher: DefaultHashBuilder,
    spellings: Spellings,
    /// The first label that was another spelling of an earlier one, with that one's number.
    pub twin: Option<(String, u32)>,
}

struct Long {
    hash: u64,
    start: usize,
    length: u32,
    number: u32,
}

#[inline(always)]
fn packed(bytes: &[u8]) -> u64 {
    bytes.iter().fold(bytes.len() as u64, |word, &byte| {
        word << 8 | u64::from(byte)
    })
}

#[inline(always)]
fn packed_twice(bytes: &[u8]) -> Option<(u64, u64)> {
    let (first, rest) = bytes
        .split_first_chunk()
        .filter(|(_, rest)| rest.len() < 8)?;
    Some((u64::from_le_bytes(*first), packed(rest)))
}

impl Numbering {
    pub fn new(matching: LabelMatch) -> Self {
        Self {
            spellings: Spellings::new(matching),
            ..Self::default()
        }
    }

    #[inline(always)]
    pub fn number(&mut self, label: &str) -> u32 {
        let known = if label.len() < 8 {
            self.short.get(&packed(label.as_bytes()))
        } else if let Some(words) = packed_twice(label.as_bytes()) {
            self.medium.get(&words)
        } else {
            let hash = self.hasher.hash_one(label);
            let is_same = |own: &Long| {
                own.hash == hash
                    && self.labels.text_at(own.start, own.length as usize) == label.as_bytes()
            };
            self.long.find(hash, is_same).map(|own| &own.number)
        };
        known.copied().unwrap_or_else(|| self.add(label))
    }

    #[cold]
    fn add(&mut self, label: &str) -> u32 {
        let next = self.labels.len() as u32;
        let earlier = self.spellings.find_or_add(&mut self.labels, label);
        let number = earlier.unwrap_or(next);
        if earlier.is_some() {
            self.twin.get_or_insert_with(|| (label.to_owned(), number));
        }
        if label.len() < 8 {
            self.short.insert(packed(label.as_bytes()), number);
        } else if let Some(words) = packed_twice(label.as_bytes()) {
            self.medium.insert(words, number);
        } else if earlier.is_none() {
            let entry = Long {
                hash: self.hasher.hash_one(label),
                start: self.labels.span(number as usize).start,
                length: label.len() as u32,
                number,
            };
            self.long.insert_unique(entry.hash, entry, |own| own.hash);
        }
        number
    }
}
