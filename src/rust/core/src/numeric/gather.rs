//! Collecting part of a list, by a condition or by position.

use super::Position;
use crate::runtime::memory::Buffer;
use crate::runtime::threads::Threads;

/// Appends the items that come with `true`. Writing each one, and advancing only past those, avoids
/// mispredicted branches.
pub(crate) fn extend_where<T: Copy + Default>(
    kept: &mut Buffer<T>,
    items: impl Iterator<Item = (T, bool)>,
) {
    let (mut run, mut filled) = ([T::default(); 256], 0);
    for (item, is_kept) in items {
        run[filled % 256] = item;
        filled += usize::from(is_kept);
        if filled == 256 {
            kept.extend_from_slice(&run);
            filled = 0;
        }
    }
    kept.extend_from_slice(&run[..filled]);
}

pub(crate) fn positions_where(
    values: &[f64],
    keep: impl Fn(f64) -> bool + Sync,
    threads: &Threads,
) -> Buffer<Position> {
    let parts = threads.map_parts(values, |offset, part| {
        let mut kept = Buffer::new();
        extend_where(
            &mut kept,
            part.iter().zip(offset as Position..).map(|(&value, position)| (position, keep(value))),
        );
        kept
    });
    let append = |mut all: Buffer<Position>, part: Buffer<Position>| {
        all.extend(part);
        all
    };
    parts.into_iter().reduce(append).unwrap_or_default()
}

/// The `values` at each of `positions`.
pub(crate) fn gather(values: &[f64], positions: &[Position], threads: &Threads) -> Buffer<f64> {
    let (mut gathered, len) =
        (Buffer::filled(0.0, positions.len()), threads.part_len(positions.len()));
    threads.map(gathered.chunks_mut(len).zip(positions.chunks(len)), |(part, positions)| {
        part.iter_mut().zip(positions).for_each(|(slot, &at)| *slot = values[at as usize]);
    });
    gathered
}
