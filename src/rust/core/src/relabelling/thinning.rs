//! Counts as if some samples had been sequenced less deeply.

use rand::rand_core::{impls, RngCore};
use rand_distr::{Binomial, Distribution};

use super::matrix::{Column, Matrix};
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};

/// Beyond this a count's sampling noise is below the precision of the analysis.
const LARGEST_COUNT: f64 = 1e15;

#[derive(Debug, Clone, Copy)]
pub struct Thinning<'a> {
    /// Each read of column `j` is kept with the chance `shares[j]`, over any offset of its entry.
    pub shares: &'a [f64],
    /// Only the rows where this is not 0 are thinned.
    pub rows: &'a [i32],
    /// What is left of those rows in column `j` is then multiplied by `factors[j]`.
    pub factors: &'a [f64],
    pub seed: u64,
}

/// `output` has a place for each stored entry, column after column. Gives each row's reads in all.
pub fn thin(
    matrix: &Matrix,
    thinning: &Thinning,
    output: &mut [f64],
    control: &Control,
) -> Result<Vec<f64>> {
    let Thinning { shares, rows, factors, seed } = *thinning;
    guarded(|| {
        matrix.check()?;
        let fits = shares.len() == matrix.columns.len()
            && (rows.len(), factors.len()) == (matrix.rows, shares.len())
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
                    let share = if rows[row] == 0 { 1.0 } else { share };
                    own[place] = thinned(count, share, mix(keys[row], *index as u64));
                    place += 1;
                });
            });
        }
        let mut totals = Buffer::filled(0.0, matrix.rows);
        for (index, own) in jobs {
            meter.poll()?;
            let mut place = 0;
            matrix.columns[index].for_each_stored(|row, _| {
                totals[row] += own[place].max(0.0);
                own[place] *= if rows[row] == 0 { 1.0 } else { factors[index] };
                place += 1;
            });
        }
        Ok(totals.into_vec())
    })
}

/// The generator of the relabellings, in the form that `rand_distr` takes.
struct Generator(fastrand::Rng);

impl RngCore for Generator {
    fn next_u32(&mut self) -> u32 {
        self.0.u32(..)
    }

    fn next_u64(&mut self) -> u64 {
        self.0.u64(..)
    }

    fn fill_bytes(&mut self, bytes: &mut [u8]) {
        impls::fill_bytes_via_next(self, bytes);
    }
}

/// An estimated count's fraction is kept or dropped as one read is.
fn thinned(count: f64, share: f64, key: u64) -> f64 {
    if !(count > 0.0 && count < LARGEST_COUNT && (0.0..1.0).contains(&share)) {
        return count * share;
    }
    let rng = &mut Generator(fastrand::Rng::with_seed(key));
    let whole = Binomial::new(count as u64, share).map_or(0, |reads| reads.sample(rng));
    whole as f64 + if rng.0.f64() < share { count.fract() } else { 0.0 }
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
