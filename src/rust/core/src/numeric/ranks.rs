//! The rank of each value in a column.

use crate::error::Result;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::threads::Threads;

/// Fills `output` with ranks from 1, and leaves NaN as it is. Tied values get the rank that lies
/// `tie_share` of the way from their first to their last.
pub fn ranks(
    values: &[f64],
    output: &mut [f64],
    tie_share: f64,
    threads: Option<usize>,
) -> Result<()> {
    guarded(|| {
        // Adding 0 turns -0 into 0. With a negative value's other bits flipped, all sort as integers.
        let key = |value: f64| match (value + 0.0).to_bits() as i64 {
            bits if bits < 0 => bits ^ i64::MAX,
            bits => bits,
        };
        let mut keys = Buffer::with_capacity(values.len());
        let present = values.iter().zip(0_u32..).filter(|(value, _)| !value.is_nan());
        keys.extend(present.map(|(&value, position)| (key(value), position)));
        Threads::for_sorting(keys.len(), threads).sort_by_key(&mut keys, |key| key.0);
        output.copy_from_slice(values);
        let mut below = 0;
        for tie in keys.chunk_by(|a, b| a.0 == b.0) {
            let rank = (below + 1) as f64 + tie_share * (tie.len() - 1) as f64;
            tie.iter().for_each(|key| output[key.1 as usize] = rank);
            below += tie.len();
        }
        Ok(())
    })
}
