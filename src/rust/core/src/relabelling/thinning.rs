//! Counts as if some samples had been sequenced less deeply.

use rand::rngs::SmallRng;
use rand::{Rng, SeedableRng};
use rand_distr::{Binomial, Distribution};

use super::matrix::{Column, Matrix};
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};

/// Beyond this a count's sampling noise is below the precision of the analysis.
const LARGEST_COUNT: f64 = 1e15;

/// Keeps each read of column `j` with the chance `shares[j]`, over any offset of its entry. `output`
/// has a place for each stored entry, column after column.
pub fn thin(
    matrix: &Matrix,
    shares: &[f64],
    seed: u64,
    output: &mut [f64],
    control: &Control,
) -> Result<()> {
    guarded(|| {
        matrix.check()?;
        let fits = shares.len() == matrix.columns.len()
            && output.len() == matrix.stored_len()
            && shares.iter().all(|share| (0.0..=1.0).contains(share));
        require(fits, "shares", shares.len() as f64)?;
        let (threads, meter) = (matrix.threads(control), Meter::new(control, matrix.rows));
        let keys = row_keys(matrix, seed, &meter)?;
        let mut rest = output;
        let split_off = |(index, column): (usize, &Column)| {
            let (own, later) = std::mem::take(&mut rest).split_at_mut(column.stored_len());
            rest = later;
            (index, own)
        };
        let mut jobs: Buffer<_> = matrix.columns.iter().enumerate().map(split_off).collect();
        for jobs in jobs.chunks_mut(((1 << 20) / matrix.rows.max(1)).max(4)) {
            meter.poll()?;
            threads.map(jobs.iter_mut(), |(index, own)| {
                let mut place = 0;
                matrix.columns[*index].for_each_stored(|row, count| {
                    let share = shares[*index] / matrix.offsets.map_or(1.0, |all| all[*index][row]);
                    own[place] = thinned(count, share, mix(keys[row], *index as u64));
                    place += 1;
                });
            });
        }
        Ok(())
    })
}

/// An estimated count's fraction is kept or dropped as one read is.
fn thinned(count: f64, share: f64, key: u64) -> f64 {
    if !(count > 0.0 && count < LARGEST_COUNT && (0.0..1.0).contains(&share)) {
        return count * share;
    }
    let rng = &mut SmallRng::seed_from_u64(key);
    let whole = Binomial::new(count as u64, share).map_or(0, |reads| reads.sample(rng));
    whole as f64 + if rng.random_bool(share) { count.fract() } else { 0.0 }
}

/// A row's random numbers follow from its counts and not its place, so the order of the rows cannot
/// matter. Equal rows are numbered, so that they are still thinned independently.
fn row_keys(matrix: &Matrix, seed: u64, meter: &Meter) -> Result<Buffer<u64>> {
    let mut keys = Buffer::filled(mix(seed, 0), matrix.rows);
    for (column, index) in matrix.columns.iter().zip(0..) {
        meter.poll()?;
        column.for_each_stored(|row, count| {
            if count > 0.0 {
                keys[row] = mix(mix(keys[row], index), count.to_bits());
            }
        });
    }
    let mut sorted: Buffer<(u64, usize)> = keys.iter().copied().zip(0..).collect();
    sorted.sort_unstable();
    for equal in sorted.chunk_by(|a, b| a.0 == b.0) {
        equal.iter().zip(0..).for_each(|(&(key, row), copy)| keys[row] = mix(key, copy));
    }
    Ok(keys)
}

/// A hash of two numbers. The standard library's may change between releases.
fn mix(key: u64, value: u64) -> u64 {
    const ODD: u128 = 0x9e37_79b9_7f4a_7c15;
    let fold = |word: u64| {
        let product = u128::from(word.wrapping_add(ODD as u64)) * ODD;
        product as u64 ^ (product >> 64) as u64
    };
    fold(fold(key) ^ value)
}
