//! Sorting millions of words on all threads.

/// Splits at the median and leaves the parts to the standard sort, which is about twice as fast as rayon's.
pub(crate) fn sort_words(words: &mut [u64]) {
    fn split(words: &mut [u64], threads: usize) {
        if threads < 2 || words.len() < 1 << 16 {
            return words.sort_unstable();
        }
        let (low, _, high) = words.select_nth_unstable(words.len() / 2);
        rayon::join(|| split(low, threads / 2), || split(high, threads.div_ceil(2)));
    }
    split(words, rayon::current_num_threads());
}
