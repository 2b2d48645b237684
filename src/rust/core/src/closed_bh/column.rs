//! Closed BH's thresholds for the subsets of one size. Ranks count from 1 here, as in the formulas.

use crate::runtime::memory::Buffer;

/// The work of looking at one column.
pub(super) const COLUMN_WORK: usize = 100;

/// Ranks over which the uncapped reach rises in equal steps.
#[derive(Clone, Copy)]
struct Run {
    /// The rank before the first step, and its reach.
    after: u64,
    reach: u64,
    step: u64,
    last: u64,
}

/// The subsets that leave out `left_out` of the family.
#[derive(Default)]
pub(super) struct Column {
    family: u64,
    left_out: u64,
    /// Up to here each rank reaches only itself.
    plain_until: u64,
    /// From here on the reach is its cap.
    capped_from: u64,
    /// From here on it is the whole family.
    full_from: u64,
    runs: Buffer<Run>,
}

/// Past this column, each asks less of the top `count` than the one before.
pub(super) fn last_column(family: u64, count: u64) -> u64 {
    (family - 1).min((count + 3) / 2)
}

/// The largest reach that keeps the threshold at or above BH's.
pub(super) fn cap(family: u64, left_out: u64, rank: u64) -> u64 {
    (rank * (family - left_out)).checked_div(family - rank).map_or(family, |cap| cap.min(family))
}

/// A rank's level over its p-value, from its reach. One rounded division keeps these in order.
pub(super) fn factor(family: u64, left_out: u64, rank: u64, reach: u64) -> f64 {
    let size = family - left_out;
    if reach == rank || left_out == 0 {
        return to_float(size) / to_float(rank);
    }
    to_float((reach - left_out) * size) / to_float((rank - left_out) * reach)
}

/// Signed integers convert in one instruction.
pub(super) fn to_float(count: u64) -> f64 {
    count as i64 as f64
}

impl Column {
    /// Becomes another column, valid for ranks up to `highest`, in the same memory.
    pub fn reset(&mut self, family: u64, left_out: u64, highest: u64) {
        (self.family, self.left_out) = (family, left_out);
        self.runs.truncate(0);
        if left_out == 0 {
            // Slopes are exact here, so chords are never wanted.
            (self.plain_until, self.capped_from, self.full_from) = (0, 1, u64::MAX);
            return;
        }
        self.plain_until = (left_out + 1).max(2 * left_out - 2);
        let (mut rank, mut reach) = (self.plain_until, self.plain_until);
        while rank < highest && reach < family {
            let room = ((rank + 1 - left_out) * left_out).saturating_sub(reach);
            let has_met_cap = (reach + 1) * (family - rank) > rank * (family - left_out);
            if room == 0 || (rank >= 2 * left_out && has_met_cap) {
                break;
            }
            let step = (reach * (reach - left_out) / room).min(family);
            let len = if reach + step >= family { 1 } else { run_len(left_out, reach, room, step) };
            self.runs.push(Run { after: rank, reach, step, last: rank + len });
            (rank, reach) = (rank + len, reach + step * len);
        }
        self.capped_from = rank + 1;
        self.full_from = self.capped_from.max((family * family).div_ceil(2 * family - left_out));
    }

    pub fn left_out(&self) -> u64 {
        self.left_out
    }

    /// The largest number of rejections that a p-value of this rank can vouch for.
    pub fn reach(&self, rank: u64) -> u64 {
        if rank <= self.plain_until {
            return rank;
        }
        let cap = self.cap(rank);
        if rank >= self.capped_from {
            return cap;
        }
        let run = self.runs.iter().find(|run| rank <= run.last);
        run.map_or(cap, |run| cap.min(run.reach + run.step * (rank - run.after)))
    }

    fn cap(&self, rank: u64) -> u64 {
        if self.left_out == 0 || rank >= self.full_from.min(self.family) {
            return self.family;
        }
        cap(self.family, self.left_out, rank)
    }

    pub fn factor(&self, rank: u64) -> f64 {
        factor(self.family, self.left_out, rank, self.reach(rank))
    }

    /// The first rank that reaches `count`.
    pub fn window_start(&self, count: u64) -> u64 {
        if self.left_out == 0 {
            return 1;
        }
        if count <= self.plain_until {
            return count;
        }
        let run =
            self.runs.iter().find(|run| run.reach + run.step * (run.last - run.after) >= count);
        let uncapped =
            run.map_or(self.capped_from, |run| run.after + (count - run.reach).div_ceil(run.step));
        uncapped.max((count * self.family).div_ceil(self.family - self.left_out + count))
    }

    /// From this rank on, [`Column::least_slope`] holds.
    pub fn first_sloped(&self) -> u64 {
        2 * self.left_out
    }

    pub fn first_full(&self) -> u64 {
        self.full_from
    }

    pub fn first_capped(&self) -> u64 {
        self.capped_from
    }

    /// A lower bound on rank times factor from `first` to `last`, given the factor of `last`. That
    /// product rises along the runs, and on the cap is nearly the family's size until it falls.
    pub fn least_slope(&self, first: u64, last: u64, last_factor: f64) -> f64 {
        let spread = to_float(first * (first - self.left_out));
        let floored = to_float(self.family) * spread / (spread + to_float(self.left_out));
        let mut slope = floored.min(to_float(last) * last_factor);
        if first < self.capped_from {
            slope = slope.min(to_float(first) * self.factor(first));
        }
        slope * (1.0 - 2e-15)
    }
}

/// The least number of equal steps after which the next is larger: the root of a quadratic.
fn run_len(left_out: u64, reach: u64, room: u64, step: u64) -> u64 {
    let [d, reach, room, step] = [left_out, reach, room, step].map(i128::from);
    let square = step * step;
    let linear = step * (2 * reach - d) - (step + 1) * (d - step);
    let constant = reach * (reach - d) - (step + 1) * room;
    let has_ended = |len: i128| (square * len + linear) * len + constant >= 0;
    let [a, b, c] = [square, linear, constant].map(|term| match i64::try_from(term) {
        Ok(short) => short as f64,
        Err(_) => term as f64,
    });
    let root = ((b * b - 4.0 * a * c).sqrt() - b) / (2.0 * a);
    let mut len = i128::from(root as i64 + 1).max(1);
    while !has_ended(len) {
        len += 1;
    }
    while len > 1 && has_ended(len - 1) {
        len -= 1;
    }
    len as u64
}

#[cfg(test)]
mod tests {
    use super::*;

    fn check_against_the_recursion(family: u64, left_out: u64) {
        let mut column = Column::default();
        column.reset(family, left_out, family);
        let [m, d] = [family, left_out].map(i128::from);
        let mut reaches: Vec<u64> = Vec::new();
        for k in 1..=m {
            let last = i128::from(reaches.last().copied().unwrap_or(0));
            let room = (k - d) * d - last;
            let steady = if room > 0 { d * (k - d - 1) * last / room } else { m };
            let cap = if k < m { k * (m - d) / (m - k) } else { m };
            let reach = if d > 0 && k <= d + 1 { k } else { m.min(steady).min(cap) };
            reaches.push(if d == 0 { m } else { reach } as u64);
        }
        for (rank, &reach) in (1..).zip(&reaches) {
            assert_eq!(column.reach(rank), reach, "rank {rank} of {family} less {left_out}");
            let start = reaches.partition_point(|&reach| reach < rank) as u64 + 1;
            assert_eq!(column.window_start(rank), start, "rank {rank} of {family} less {left_out}");
        }
        let mut least = f64::INFINITY;
        for rank in (column.first_sloped().max(1)..=family).rev() {
            let slope = rank as f64 * column.factor(rank);
            least = least.min(slope);
            assert!(column.least_slope(rank, family, column.factor(family)) <= least);
            assert!(column.least_slope(rank, rank, column.factor(rank)) <= slope);
        }
    }

    #[test]
    fn runs_give_the_reach_and_the_window_of_every_rank() {
        for family in (1..=130).chain([777]) {
            (0..family).for_each(|left_out| check_against_the_recursion(family, left_out));
        }
        for left_out in [1, 2, 3, 50, 999, 40_000, 123_456, 149_999] {
            check_against_the_recursion(300_000, left_out);
        }
    }
}
