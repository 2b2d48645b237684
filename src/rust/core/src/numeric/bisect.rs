//! Bisection over a range of integers, for conditions that are true and then false.

use std::convert::Infallible;
use std::ops::{Range, RangeInclusive};

/// The first index at which `holds` is false, or the end of the range.
pub(crate) fn try_partition_point<E>(
    range: Range<usize>,
    mut holds: impl FnMut(usize) -> Result<bool, E>,
) -> Result<usize, E> {
    let (mut low, mut high) = (range.start, range.end);
    while low < high {
        let middle = low + (high - low) / 2;
        if holds(middle)? {
            low = middle + 1;
        } else {
            high = middle;
        }
    }
    Ok(low)
}

pub(crate) fn partition_point(range: Range<usize>, mut holds: impl FnMut(usize) -> bool) -> usize {
    try_partition_point::<Infallible>(range, |index| Ok(holds(index)))
        .unwrap_or_else(|never| match never {})
}

/// The last index at which `holds` is true, quickly found if it is near the end.
pub(crate) fn last_where(
    range: RangeInclusive<usize>,
    holds: impl Fn(usize) -> bool,
) -> Option<usize> {
    let (start, mut probe) = range.into_inner();
    let (mut fails_from, mut stride) = (probe + 1, 1);
    while !holds(probe) {
        if probe == start {
            return None;
        }
        fails_from = probe;
        probe = probe.saturating_sub(stride).max(start);
        stride *= 2;
    }
    Some(partition_point(probe + 1..fails_from, holds) - 1)
}
