//! Numbers as words, and sorting millions of those on all threads.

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
