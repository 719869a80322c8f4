//! Subset sums as bits in a row of words: bit `k` says that some of the lengths sum to `k`.

/// One word of the row, with all sums raised by `length`.
#[inline]
fn raised(words: &[u64], word: usize, length: u64) -> u64 {
    let source = |back: usize| word.checked_sub(back).map_or(0, |word| words[word]);
    let whole = length as usize / 64;
    let bits = length % 64;
    source(whole) << bits | source(whole + 1) >> 1 >> (63 - bits)
}

/// Takes in one more box, which has either length. Sums beyond the row are dropped.
#[inline]
pub(crate) fn add_box(words: &mut [u64], [least, most]: [u64; 2]) {
    // From the top down, so that the box is not counted twice.
    for word in (least as usize / 64..words.len()).rev() {
        let turned = if most > least { raised(words, word, most) } else { 0 };
        words[word] |= raised(words, word, least) | turned;
    }
}

#[inline]
pub(crate) fn is_sum(words: &[u64], length: u64) -> bool {
    words[length as usize / 64] >> (length % 64) & 1 == 1
}

/// What the largest sum that fits `room` leaves of it.
#[inline]
pub(crate) fn unfillable(words: &[u64], room: u64) -> u64 {
    let last = room as usize / 64;
    match words[last] << (63 - room % 64) {
        0 => {
            let word = words[..last].iter().rposition(|&word| word != 0).unwrap_or(0);
            room - 64 * word as u64 - u64::from(words[word].ilog2())
        }
        below => below.leading_zeros().into(),
    }
}
