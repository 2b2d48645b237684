//! Closed BH (Goeman, 2026). Its e-collection depends on how many it rejects, so it is a procedure
//! of its own and not a [`Collection`](crate::collections::Collection).

mod adjusted;
mod certificate;
mod column;
mod floors;
mod levels;

use crate::error::Result;
use crate::problem::highest_reported_as;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
pub(crate) use adjusted::lowest_levels;
pub(crate) use certificate::certify;
use column::{last_column, Column};
use levels::Levels;

/// The work of looking at one column.
const COLUMN_WORK: usize = 100;

/// How many of the smallest p-values are rejected. The unlisted ones never are.
pub(crate) fn count(
    ascending: &[f64],
    family_size: usize,
    alpha: f64,
    meter: &Meter,
) -> Result<usize> {
    let levels = Levels::new(ascending, family_size);
    Ok(count_at(&levels, highest_reported_as(alpha), meter)? as usize)
}

/// Sweeps the columns, lowering the count at each that blocks it, until none does.
fn count_at(levels: &Levels, alpha: f64, meter: &Meter) -> Result<u64> {
    let [mut first, mut last] = [Column::default(), Column::default()];
    let (mut count, mut swept) = (levels.listed(), None);
    while count > 0 && swept != Some(count) {
        swept = Some(count);
        let mut blocks = Buffer::from_iter([(0, last_column(levels.family, count))]);
        while let Some((low, high)) = blocks.pop().filter(|_| count > 0) {
            meter.charge(COLUMN_WORK)?;
            let high = high.min(last_column(levels.family, count));
            if low > high {
                continue;
            }
            last.reset(levels.family, high, count);
            let evidence = levels.least(&last, count, 0.0, 0);
            if evidence.level > alpha {
                count = levels.next_allowed(&last, count, alpha);
                blocks.push((low, high));
                continue;
            }
            first.reset(levels.family, low, evidence.rank);
            if low < high && levels.across(&first, high, evidence.rank) > alpha {
                let middle = low + (high - low) / 2;
                blocks.extend([(middle + 1, high), (low, middle)]);
            }
        }
    }
    Ok(count)
}
