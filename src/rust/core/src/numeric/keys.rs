//! Matching lists of integer keys by sorting them, which at a million outruns a hash table.

use super::order::order_with_keys;
use super::Position;
use crate::error::Result;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::threads::Threads;

/// For each of `wanted`, calls `found` with its place and with the first place in `given` that has it.
pub fn match_keys(
    wanted: &[usize],
    given: &[usize],
    threads: Option<usize>,
    mut found: impl FnMut(usize, usize),
) -> Result<()> {
    guarded(|| {
        let threads = Threads::for_sorting(wanted.len().max(given.len()), threads);
        let [wanted, given] = [wanted, given].map(|keys| {
            let key = |at: Position| keys[at as usize] as u64;
            order_with_keys(0..keys.len() as Position, keys.len(), key, &threads)
        });
        let mut groups = given.chunk_by(|a, b| a.0 == b.0).peekable();
        for same in wanted.chunk_by(|a, b| a.0 == b.0) {
            while groups.next_if(|group| group[0].0 < same[0].0).is_some() {}
            let group = groups.next_if(|group| group[0].0 == same[0].0).unwrap_or(&[]);
            if let Some(first) = group.iter().map(|item| item.1).min() {
                same.iter().for_each(|item| found(item.1 as usize, first as usize));
            }
        }
        Ok(())
    })
}

pub fn has_repeats(keys: &[usize], threads: Option<usize>) -> Result<bool> {
    guarded(|| {
        let mut sorted = Buffer::copy_of(keys);
        Threads::for_sorting(keys.len(), threads).sort_by_key(&mut sorted, |&key| key);
        Ok(sorted.windows(2).any(|pair| pair[0] == pair[1]))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_key_is_found_at_its_first_place() {
        let rng = &mut fastrand::Rng::with_seed(1);
        for _ in 0..300 {
            let [wanted, given] = [0; 2].map(|_| {
                let (len, bits) = (rng.usize(..50), rng.u32(1..=usize::BITS));
                (0..len).map(|_| rng.usize(..8) << rng.u32(..bits)).collect::<Vec<_>>()
            });
            let mut found = vec![None; wanted.len()];
            match_keys(&wanted, &given, None, |place, first| found[place] = Some(first)).unwrap();
            let first_place = |key: &usize| given.iter().position(|other| other == key);
            assert_eq!(found, wanted.iter().map(first_place).collect::<Vec<_>>());
        }
    }
}
