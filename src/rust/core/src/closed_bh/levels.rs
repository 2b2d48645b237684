//! The level at which a p-value meets its threshold in a column, searched over ranges of ranks.

use std::ops::RangeInclusive;

use super::column::{cap, factor, Column};
use super::floors::{common_tier, Floors};

/// A rank from 1, and its level in some column.
#[derive(Clone, Copy)]
pub(super) struct Evidence {
    pub rank: u64,
    pub level: f64,
}

pub(super) struct Levels<'a> {
    pub family: u64,
    ascending: &'a [f64],
    floors: Floors<'a>,
}

impl<'a> Levels<'a> {
    pub fn new(ascending: &'a [f64], family_size: usize) -> Self {
        // Only ranks past half of the family reach all of it, which is where chords help.
        let floors = Floors::new(ascending, family_size / 2);
        Levels { family: family_size as u64, ascending, floors }
    }

    pub fn listed(&self) -> u64 {
        self.ascending.len() as u64
    }

    pub fn p_value(&self, rank: u64) -> f64 {
        self.ascending[rank as usize - 1]
    }

    fn at(&self, column: &Column, rank: u64) -> Evidence {
        Evidence { rank, level: self.p_value(rank) * column.factor(rank) }
    }

    /// Where to halve `first < last` so that the parts line up with the blocks of [`Floors`].
    fn split(first: u64, last: u64) -> u64 {
        let tier = common_tier(first, last);
        ((last - 1) >> tier) << tier
    }

    /// No rank from `first` to `last` has a lower level. Exact for one rank.
    fn bound(&self, column: &Column, first: u64, last: u64) -> f64 {
        let last_factor = column.factor(last);
        let plain = self.p_value(first) * last_factor;
        if first == last || first < column.first_sloped() {
            return plain;
        }
        if first >= column.first_full() {
            // The factor is a constant over rank less a constant, so along a line the level is monotone.
            if let Some([low, high]) = self.floors.under_chord(first, last) {
                let first_factor = factor(self.family, column.left_out(), first, self.family);
                return plain.max((low * first_factor).min(high * last_factor));
            }
        }
        plain.max(self.floors.slope(first, last) * column.least_slope(first, last, last_factor))
    }

    /// The lowest level among the ranks that reach `count`, or any that is at most `enough`.
    /// The rank `likely` is tried first.
    pub fn least(&self, column: &Column, count: u64, enough: f64, likely: u64) -> Evidence {
        let start = column.window_start(count);
        let mut best = self.at(column, start);
        if likely > start {
            let other = self.at(column, likely.min(count));
            best = if other.level < best.level { other } else { best };
        }
        let capped = column.first_capped().clamp(start + 1, count + 1);
        let full = column.first_full().clamp(capped, count + 1);
        for (first, last) in [(start + 1, capped - 1), (capped, full - 1), (full, count)] {
            if first <= last && best.level > enough {
                let bound = self.bound(column, first, last);
                self.improve(column, (first, last, bound), enough, &mut best);
            }
        }
        best
    }

    fn improve(&self, column: &Column, range: (u64, u64, f64), enough: f64, best: &mut Evidence) {
        let (first, last, bound) = range;
        if bound >= best.level || best.level <= enough {
            return;
        }
        if first == last {
            *best = Evidence { rank: first, level: bound };
            return;
        }
        let middle = Levels::split(first, last);
        let [low, high] = [(first, middle), (middle + 1, last)]
            .map(|(first, last)| (first, last, self.bound(column, first, last)));
        for half in if low.2 <= high.2 { [low, high] } else { [high, low] } {
            self.improve(column, half, enough, best);
        }
    }

    /// The last rank up to `last` whose level is at most `alpha`.
    pub fn last_passing(&self, column: &Column, mut last: u64, alpha: f64) -> Option<u64> {
        // It is usually near, so the ranges start short.
        let mut len = 1;
        while last > 0 {
            let first = (((last - 1) / len) * len) + 1;
            if let Some(rank) = self.last_passing_from(column, first, last, alpha) {
                return Some(rank);
            }
            (last, len) = (first - 1, 2 * len);
        }
        None
    }

    fn last_passing_from(&self, column: &Column, first: u64, last: u64, alpha: f64) -> Option<u64> {
        if self.bound(column, first, last) > alpha {
            return None;
        }
        if first == last {
            return Some(first);
        }
        let middle = Levels::split(first, last);
        self.last_passing_from(column, middle + 1, last, alpha)
            .or_else(|| self.last_passing_from(column, first, middle, alpha))
    }

    /// The largest count below `count` that `column` allows at `alpha`, given that it blocks `count`.
    pub fn next_allowed(&self, column: &Column, count: u64, alpha: f64) -> u64 {
        let passing = self.last_passing(column, column.window_start(count) - 1, alpha);
        passing.map_or(0, |rank| column.reach(rank))
    }

    /// The highest level that `rank` has in any column from `first` to `last_left_out`.
    pub fn across(&self, first: &Column, last_left_out: u64, rank: u64) -> f64 {
        let reach = first.reach(rank);
        let plain = factor(self.family, 0, rank, self.family);
        let at = |left_out: u64| factor(self.family, left_out, rank, reach);
        let highest = if reach > rank && last_left_out >= rank {
            plain
        } else {
            at(first.left_out()).max(at(last_left_out)).min(plain)
        };
        self.p_value(rank) * highest
    }

    /// The highest level that `rank` has at its cap in any of `columns`, unless that is over `limit`.
    /// On the cap, levels differ only by how it was rounded, so no bound on a block tells them apart.
    pub fn across_caps(
        &self,
        mut columns: RangeInclusive<u64>,
        rank: u64,
        limit: f64,
    ) -> Option<f64> {
        if rank <= *columns.end() {
            return None;
        }
        columns.try_fold(0.0, |highest, left_out| {
            let reach = cap(self.family, left_out, rank);
            let level = self.p_value(rank) * factor(self.family, left_out, rank, reach);
            (level <= limit).then(|| level.max(highest))
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_caps_bound_a_rank_in_every_column_and_are_exact_where_it_is_capped() {
        let (ones, mut column) = ([1.0; 90], Column::default());
        for family in 1..=90 {
            let levels = Levels::new(&ones[..family as usize], family as usize);
            for (rank, low) in (1..=family).flat_map(|rank| (0..rank).map(move |low| (rank, low))) {
                let columns = low..=(low + 5).min(rank - 1);
                let (mut highest, mut is_capped) = (0.0_f64, true);
                for left_out in columns.clone() {
                    column.reset(family, left_out, family);
                    highest = highest.max(column.factor(rank));
                    is_capped &= rank >= column.first_capped();
                }
                let bound = levels.across_caps(columns.clone(), rank, f64::INFINITY).unwrap();
                assert!(bound == highest || (bound > highest && !is_capped), "{rank} of {family}");
                assert_eq!(levels.across_caps(columns, rank, highest * (1.0 - 1e-15)), None);
            }
        }
    }
}
