//! How many of the smallest p-values closed BH rejects. The unlisted ones never are.

use super::column::{last_column, Column, COLUMN_WORK};
use super::levels::Levels;
use crate::error::Result;
use crate::problem::{highest_reported_as, Position, Problem};
use crate::ranking::{top, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Control, Meter};

/// The rejected set, and whether it splits a tie.
pub(crate) fn largest(problem: &Problem, control: &Control) -> Result<(Buffer<Position>, bool)> {
    let meter = Meter::new(control, problem.values.len());
    let ranking = Ranking::new(problem, control.threads, &meter)?;
    let count = count_at(
        &Levels::new(&ranking.values, problem.family_size),
        highest_reported_as(problem.alpha),
        &meter,
    )?;
    let set = top(count as usize);
    Ok((ranking.positions_of(&set), ranking.splits_tie(&set)))
}

/// Sweeps the columns, lowering the count at each that blocks it, until none does.
pub(super) fn count_at(levels: &Levels, alpha: f64, meter: &Meter) -> Result<u64> {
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
