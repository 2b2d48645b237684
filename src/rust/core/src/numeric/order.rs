//! Sorting positions by a 64-bit key.

use super::Position;
use crate::runtime::memory::Buffer;
use crate::runtime::threads::Threads;

/// `positions`, which are below `len`, in the order of their `key`, then of `second_key`, then their own.
///
/// One word holds a key's high bits and the position, which sorts twice as fast as a pair. Those that
/// agree in these bits are sorted again by the next.
pub(crate) fn order(
    positions: impl Iterator<Item = Position>,
    len: usize,
    key: impl Fn(Position) -> u64,
    second_key: impl Fn(Position) -> u64,
    threads: &Threads,
) -> Buffer<Position> {
    let mask = len.next_power_of_two() as u64 - 1;
    let digit = |depth: usize, at: Position| {
        let key = if depth < 2 { key(at) } else { second_key(at) };
        if depth % 2 == 0 {
            key
        } else {
            key << 32
        }
    };
    let mut words = Buffer::with_capacity(len);
    words.extend(positions.map(u64::from));
    sort_from(0, &mut words, mask, &digit, threads);
    words.iter().map(|word| (word & mask) as Position).collect()
}

/// The same with one key, which is kept, and with ties in any order. For finding the ties, which
/// through [`order`] takes up to three times as long where they are many.
pub(crate) fn order_with_keys(
    positions: impl Iterator<Item = Position>,
    len: usize,
    key: impl Fn(Position) -> u64,
    threads: &Threads,
) -> Buffer<(u64, Position)> {
    let mut pairs = Buffer::with_capacity(len);
    pairs.extend(positions.map(|at| (key(at), at)));
    threads.sort_by_key(&mut pairs, |pair| pair.0);
    pairs
}

fn sort_from(
    depth: usize,
    words: &mut [u64],
    mask: u64,
    digit: &impl Fn(usize, Position) -> u64,
    threads: &Threads,
) {
    for word in words.iter_mut() {
        *word = (digit(depth, (*word & mask) as Position) & !mask) | (*word & mask);
    }
    threads.sort_by_key(words, |&word| word);
    if depth < 3 {
        for alike in words.chunk_by_mut(|a, b| a ^ b <= mask).filter(|alike| alike.len() > 1) {
            sort_from(depth + 1, alike, mask, digit, threads);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn keys_that_differ_in_any_one_bit_are_told_apart() {
        let rng = &mut fastrand::Rng::with_seed(1);
        let keys: Vec<[u64; 2]> = (0..5000).map(|_| [0; 2].map(|_| 1 << rng.u32(..64))).collect();
        let mut expected: Vec<Position> = (0..5000).collect();
        expected.sort_by_key(|&at| keys[at as usize]);
        let [first, second] = [0, 1].map(|which| {
            let keys = &keys;
            move |at: Position| keys[at as usize][which]
        });
        assert_eq!(order(0..5000, 5000, first, second, &Threads::ONE).into_vec(), expected);
    }
}
