//! The lowest level of each top set under the mean.
//!
//! A top set's *step* is the least, over counts, of the lowest mean of that many weakest members over
//! the count. It falls as the set grows, so two sizes bracket it for all between them, and that
//! leaves few places where the binding subset can start.

use std::ops::{Range, RangeInclusive};

use crate::error::Result;
use crate::numeric::count_scan::{blocking_count, Balance, Goal};
use crate::numeric::directory::Directory;
use crate::numeric::sums::Descending;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use crate::runtime::threads::Threads;

/// A power of two that leaves room to add up any family of finite e-values.
const SCALE: f64 = 1.0 / (1_u128 << 64) as f64;

/// A bracket is widened by this share, and by this much where floats lose their digits.
const ROUNDING: f64 = 1e-12;
const UNDERFLOW: f64 = 1e-290;

/// Fewer sizes than this share the windows that they have.
const NARROWED_FROM: usize = 6;

/// Beyond this many windows, keeping them apart costs more than it saves.
const MOST_WINDOWS: usize = 16;

/// For each size from 1, a level whose running minimum from the end is the adjusted value.
pub(crate) fn lowest_levels(
    descending: &[f64],
    family_size: usize,
    threads: &Threads,
    meter: &Meter,
) -> Result<Buffer<f64>> {
    let top_sets = TopSets::new(descending, family_size);
    threads.share_counts(descending.len(), meter, |sizes, levels, meter| {
        top_sets.fill(sizes, levels, meter)
    })
}

/// The top sets of the mean rule, with alpha left open.
struct TopSets {
    /// The finite e-values, scaled.
    sorted: Descending,
    directory: Directory,
    infinite: usize,
    /// The finite e-values and the unlisted hypotheses.
    total: usize,
}

/// A top set with so many finite `members`, and where its binding subset starts.
#[derive(Clone, Copy)]
struct Solved {
    members: usize,
    step: f64,
    start: usize,
}

/// Places in `sorted` at which a binding subset may start.
type Window = Range<usize>;

impl TopSets {
    fn new(descending: &[f64], family_size: usize) -> Self {
        let infinite = descending.partition_point(|value| value.is_infinite());
        let sorted =
            Descending::new(descending[infinite..].iter().map(|value| value * SCALE).collect());
        TopSets {
            directory: Directory::new(sorted.values()),
            sorted,
            infinite,
            total: family_size - infinite,
        }
    }

    fn first_below(&self, level: f64) -> usize {
        self.directory.first_below(self.sorted.values(), level)
    }

    fn level(&self, members: usize, step: f64) -> f64 {
        SCALE / (step * (members + self.infinite) as f64)
    }

    fn fill(&self, sizes: RangeInclusive<usize>, levels: &mut [f64], meter: &Meter) -> Result<()> {
        let certain = (self.infinite + 1).saturating_sub(*sizes.start()).min(levels.len());
        levels[..certain].fill(0.0);
        let levels = &mut levels[certain..];
        if levels.is_empty() {
            return Ok(());
        }
        let most = sizes.end() - self.infinite;
        let (fewest, everywhere) = (most + 1 - levels.len(), 0..most);
        let everywhere = std::slice::from_ref(&everywhere);
        let small = self.solve(fewest, (fewest / 2, f64::INFINITY), everywhere, meter)?;
        let large = self.solve(most, (small.start, small.step), everywhere, meter)?;
        levels.fill(1.0);
        let mut descent = Descent { top_sets: self, levels, fewest, ceiling: 1.0, meter };
        descent.record(large);
        descent.between(small, large, everywhere)?;
        descent.record(small);
        Ok(())
    }

    /// The binding subset must start in one of the `windows`. A `likely` start and step go first.
    fn solve(
        &self,
        members: usize,
        likely: (usize, f64),
        windows: &[Window],
        meter: &Meter,
    ) -> Result<Solved> {
        let mut binding = members - likely.0.min(members - 1);
        // `step` is the level per member that every subset seen so far can bear.
        let mut step =
            self.lowest_mean(members, binding, likely.1 * binding as f64) / binding as f64;
        for window in windows.iter().filter(|window| window.start < members) {
            let before = members.saturating_sub(window.end);
            let counts = members - window.start - before;
            blocking_count(counts, binding.saturating_sub(before), Goal::AnyWitness, |count| {
                meter.charge(30)?;
                let count = before + count;
                let mut balance = self.balance(members, count, step * count as f64);
                if balance.is_blocked() {
                    let borne =
                        self.lowest_mean(members, count, step * count as f64) / count as f64;
                    if borne < step {
                        (step, binding) = (borne, count);
                        balance = self.balance(members, count, step * count as f64);
                    }
                    // The two sides are now equal but for rounding.
                    balance.shortfall = balance.shortfall.min(balance.surplus);
                }
                Ok(balance)
            })?;
        }
        Ok(Solved { members, step, start: members - binding })
    }

    fn balance(&self, members: usize, count: usize, level: f64) -> Balance {
        let (start, cutoff) = (members - count, self.first_below(level));
        let above = start..cutoff.clamp(start, members);
        let below = (self.total - cutoff) as f64 * level;
        Balance {
            surplus: (self.sorted.sum(above.clone()) - above.len() as f64 * level).max(0.0),
            marginal: (self.sorted.get(start) - level).max(0.0),
            shortfall: (below - self.sorted.sum(cutoff..self.total)).max(0.0),
        }
    }

    /// The lowest mean of the weakest `count` members together with any outsiders. It takes those
    /// below a `guess`, then those below the mean that they gave, until that stops falling.
    fn lowest_mean(&self, members: usize, count: usize, guess: f64) -> f64 {
        let inside = self.sorted.sum(members - count..members);
        let first_outsider = |level: f64| self.first_below(level).max(members);
        let mean_from = |first: usize| {
            (inside + self.sorted.sum(first..self.total)) / (count + self.total - first) as f64
        };
        let mut first = first_outsider(guess);
        let mut mean = mean_from(first);
        loop {
            let next = first_outsider(mean);
            let lower = if next == first { mean } else { mean_from(next) };
            if lower >= mean {
                return mean;
            }
            (first, mean) = (next, lower);
        }
    }

    /// Whether the binding subset of some size between two solved ones can start in `window`. Neither
    /// one member more nor one fewer may make it worse.
    fn may_start_in(&self, window: &Window, small: Solved, large: Solved) -> bool {
        let marginal_need = |count: usize, step: f64, members: usize| {
            let first = self.first_below(step * count as f64).max(members);
            step * (2 * count + self.total - first) as f64
        };
        let (first, last) = (window.start, window.end - 1);
        let highest = small.step * (1.0 + ROUNDING) + UNDERFLOW;
        let lowest = (large.step * (1.0 - ROUNDING) - UNDERFLOW).max(0.0);
        let fewest = small.members.saturating_sub(last);
        let enough = || marginal_need(fewest, lowest, large.members);
        self.sorted.get(last) <= marginal_need(large.members - first, highest, small.members)
            && (first == 0 || fewest == 0 || self.sorted.get(first - 1) >= enough())
    }

    fn narrowed(&self, windows: &[Window], small: Solved, large: Solved) -> Buffer<Window> {
        let mut kept: Buffer<Window> = Buffer::new();
        for window in windows.iter().filter(|window| window.start < large.members) {
            let window = window.start..window.end.min(large.members);
            let finest = ((large.members - small.members) / 2).max(window.len() / 16).max(1);
            self.keep_possible(window, finest, [small, large], &mut kept);
        }
        if kept.len() > MOST_WINDOWS {
            return Buffer::copy_of(windows);
        }
        kept
    }

    fn keep_possible(
        &self,
        window: Window,
        finest: usize,
        ends: [Solved; 2],
        kept: &mut Buffer<Window>,
    ) {
        if window.len() > finest {
            let middle = window.start + window.len() / 2;
            for half in [window.start..middle, middle..window.end] {
                if self.may_start_in(&half, ends[0], ends[1]) {
                    self.keep_possible(half, finest, ends, kept);
                }
            }
            return;
        }
        match kept.last_mut() {
            Some(last) if last.end == window.start => last.end = window.end,
            _ => kept.push(window),
        }
    }
}

/// Goes down a range of sizes by halves.
struct Descent<'a> {
    top_sets: &'a TopSets,
    /// From the top set of `fewest` members on.
    levels: &'a mut [f64],
    fewest: usize,
    /// The lowest level of the larger sizes.
    ceiling: f64,
    meter: &'a Meter<'a>,
}

impl Descent<'_> {
    fn record(&mut self, solved: Solved) {
        self.ceiling = self.ceiling.min(self.top_sets.level(solved.members, solved.step));
        self.levels[solved.members - self.fewest] = self.ceiling;
    }

    fn between(&mut self, small: Solved, large: Solved, windows: &[Window]) -> Result<()> {
        let (top_sets, width) = (self.top_sets, large.members - small.members);
        if width < 2 || top_sets.level(large.members - 1, small.step) >= self.ceiling {
            return Ok(());
        }
        let narrowed = (width >= NARROWED_FROM).then(|| top_sets.narrowed(windows, small, large));
        let windows = narrowed.as_deref().unwrap_or(windows);
        let likely = ((small.start + large.start) / 2, (small.step + large.step) / 2.0);
        let middle = top_sets.solve(small.members + width / 2, likely, windows, self.meter)?;
        self.between(middle, large, windows)?;
        self.record(middle);
        self.between(small, middle, windows)
    }
}
