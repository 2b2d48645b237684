//! The order of a column, and the rank of each value in it.

use super::order::{order, order_with_keys};
use super::Position;
use crate::error::Result;
use crate::runtime::memory::guarded;
use crate::runtime::threads::Threads;

fn present(values: &[f64]) -> impl Iterator<Item = Position> + '_ {
    (0..values.len() as Position).filter(|&at| !values[at as usize].is_nan())
}

/// Adding 0 turns -0 into 0. With these bits flipped, all sort as unsigned integers.
fn key_of(values: &[f64]) -> impl Fn(Position) -> u64 + '_ {
    |at| match (values[at as usize] + 0.0).to_bits() {
        bits if bits >> 63 == 1 => !bits,
        bits => bits | 1 << 63,
    }
}

/// The positions of the values that are not NaN, from the lowest. Ties keep their order.
pub fn ascending(values: &[f64], threads: Option<usize>) -> Result<Vec<Position>> {
    guarded(|| {
        let threads = Threads::for_sorting(values.len(), threads);
        Ok(order(present(values), values.len(), key_of(values), |_| 0, &threads).into_vec())
    })
}

/// Fills `output` with ranks from 1, and leaves NaN as it is. Tied values get the rank that lies
/// `tie_share` of the way from their first to their last.
pub fn ranks(
    values: &[f64],
    output: &mut [f64],
    tie_share: f64,
    threads: Option<usize>,
) -> Result<()> {
    guarded(|| {
        let threads = Threads::for_sorting(values.len(), threads);
        let ascending = order_with_keys(present(values), values.len(), key_of(values), &threads);
        output.copy_from_slice(values);
        let mut below = 0;
        for tie in ascending.chunk_by(|a, b| a.0 == b.0) {
            let rank = (below + 1) as f64 + tie_share * (tie.len() - 1) as f64;
            tie.iter().for_each(|&(_, at)| output[at as usize] = rank);
            below += tie.len();
        }
        Ok(())
    })
}
