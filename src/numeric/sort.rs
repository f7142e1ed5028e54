//! Numbers as words, sorting millions of those on all threads, and selecting by them.

/// A number of 0 or more as a word in the same order, rounded to drop its last `bits`. Numbers that are equal but for
/// rounding then tie.
pub(crate) fn coarse_word(number: f64, bits: u32) -> u64 {
    (number.to_bits() + (1 << (bits - 1))) >> bits
}

/// Splits at the median and leaves the parts to the standard sort, which is about twice as fast as rayon's.
pub(crate) fn sort_words(words: &mut [u64]) {
    fn split(words: &mut [u64], threads: usize) {
        if threads < 2 || words.len() < 1 << 16 {
            return words.sort_unstable();
        }
        let (low, _, high) = words.select_nth_unstable(words.len() / 2);
        rayon::join(
            || split(low, threads / 2),
            || split(high, threads.div_ceil(2)),
        );
    }
    split(words, rayon::current_num_threads());
}

/// Keeps this many items, in their order. No key may be negative, and of equal ones the first stay.
pub(crate) fn keep_largest<T>(items: &mut Vec<T>, count: usize, key: impl Fn(&T) -> f64) {
    let Some(dropped) = items.len().checked_sub(count + 1) else {
        return;
    };
    let mut words: Vec<u64> = items.iter().map(|item| key(item).to_bits()).collect();
    let (_, &mut highest_dropped, kept) = words.select_nth_unstable(dropped);
    let mut ties = kept.iter().filter(|&&word| word == highest_dropped).count();
    items.retain(|item| {
        let word = key(item).to_bits();
        let is_tie = word == highest_dropped && ties > 0;
        ties -= usize::from(is_tie);
        word > highest_dropped || is_tie
    });
}

/// The places of some keys, from the highest down. They are compared in single precision, and ties keep their order.
pub(crate) fn by_falling_key(keys: impl Iterator<Item = f64>) -> impl Iterator<Item = usize> {
    let word = |(key, place): (f64, u64)| {
        let bits = (key as f32).to_bits();
        let falling = if key.is_sign_negative() {
            bits
        } else {
            !bits << 1 >> 1
        };
        (u64::from(falling) << 32) + place
    };
    let mut words: Vec<u64> = keys.zip(0..).map(word).collect();
    sort_words(&mut words);
    words.into_iter().map(|word| word as u32 as usize)
}
