//! Which other sets closed BH's e-collection certifies.

use super::column::{last_column, Column, COLUMN_WORK};
use super::count::count_at;
use super::levels::Levels;
use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::problem::highest_reported_as;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// A subset of `size` has an e-value of 1 / alpha for each `worth` of its p-values that count.
struct Threshold {
    size: u64,
    /// How many p-values of the family count.
    counted: u64,
    /// A fraction.
    worth: (u64, u64),
}

impl Threshold {
    fn new(levels: &Levels, column: &Column, count: u64, alpha: f64) -> Self {
        let size = levels.family - column.left_out();
        let Some(rank) = levels.last_passing(column, count, alpha) else {
            return Threshold { size, counted: 0, worth: (1, 1) };
        };
        let (reach, factor) = (column.reach(rank), column.factor(rank));
        let counts = |index: usize| levels.p_value(index as u64 + 1) * factor <= alpha;
        let beyond = if rank < count { 0 } else { levels.listed() - rank };
        let counted = partition_point(rank as usize..(rank + beyond) as usize, counts) as u64;
        let worth = if reach > rank {
            ((rank - column.left_out()) * reach, reach - column.left_out())
        } else {
            (rank, 1)
        };
        Threshold { size, counted, worth }
    }

    /// The worst subset takes members and outsiders that do not count first, so its margin is convex
    /// in its number of members, and least at an end or where either kind runs out.
    fn allows(&self, set: &[Rank], family: u64) -> bool {
        let len = set.len() as u64;
        let idle_members = len - set.partition_point(|&rank| u64::from(rank) < self.counted) as u64;
        let idle_outsiders = family - self.counted - idle_members;
        let (fewest, most) = ((self.size + len).saturating_sub(family).max(1), self.size.min(len));
        [fewest, most, idle_members, self.size.saturating_sub(idle_outsiders)].iter().all(
            |members| {
                let members = (*members).clamp(fewest, most);
                let counted = members.saturating_sub(idle_members)
                    + (self.size - members).saturating_sub(idle_outsiders);
                u128::from(counted * len) * u128::from(self.worth.1)
                    >= u128::from(members) * u128::from(self.worth.0)
            },
        )
    }
}

pub(crate) fn certify(
    ascending: &[f64],
    family_size: usize,
    alpha: f64,
    sets: &[Buffer<Rank>],
    meter: &Meter,
) -> Result<Buffer<bool>> {
    let (levels, alpha) = (Levels::new(ascending, family_size), highest_reported_as(alpha));
    let count = count_at(&levels, alpha, meter)?;
    let mut verdicts: Buffer<bool> =
        sets.iter().map(|set| set.is_empty() || set.len() as u64 == count).collect();
    let is_other_than_top = |set: &[Rank]| set.last().is_some_and(|&last| u64::from(last) >= count);
    let mut open: Buffer<usize> = (0..sets.len())
        .filter(|&index| verdicts[index] && is_other_than_top(&sets[index]))
        .collect();
    // Smaller subsets can be filled with unlisted hypotheses, and ask ever less.
    let last = last_column(levels.family.max(1), count).max(levels.listed());
    let mut column = Column::default();
    for left_out in (0..levels.family).take_while(|&left_out| left_out <= last) {
        if open.is_empty() {
            break;
        }
        meter.charge(COLUMN_WORK + 10 * open.len())?;
        column.reset(levels.family, left_out, count);
        let threshold = Threshold::new(&levels, &column, count, alpha);
        open.retain(|&index| {
            verdicts[index] = threshold.allows(&sets[index], levels.family);
            verdicts[index]
        });
    }
    Ok(verdicts)
}
