//! Giving each label a number as it is first met. This runs twice for every row of a network file.

use std::hash::BuildHasher;

use hashbrown::{DefaultHashBuilder, HashMap, HashTable};

use crate::network::Labels;

#[derive(Default)]
pub(super) struct Numbering {
    pub labels: Labels,
    /// Labels of up to 7 bytes, as most codes are, by their length and bytes packed in one word.
    short: HashMap<u64, u32>,
    long: HashTable<u32>,
    hasher: DefaultHashBuilder,
}

impl Numbering {
    #[inline(always)]
    pub fn number(&mut self, label: &str) -> u32 {
        let packed =
            (label.len() < 8).then(|| label.bytes().fold(label.len() as u64, |word, byte| word << 8 | u64::from(byte)));
        let known = match packed {
            Some(word) => self.short.get(&word),
            None => self.long.find(self.hasher.hash_one(label), |number| self.labels.get(*number as usize) == label),
        };
        known.copied().unwrap_or_else(|| self.add(label, packed))
    }

    #[cold]
    fn add(&mut self, label: &str, packed: Option<u64>) -> u32 {
        let number = self.labels.len() as u32;
        self.labels.push(label);
        let hash = |number: &u32| self.hasher.hash_one(self.labels.get(*number as usize));
        match packed {
            Some(word) => drop(self.short.insert(word, number)),
            None => drop(self.long.insert_unique(hash(&number), number, hash)),
        }
        number
    }
}
