//! The shortfall at any level: bounded from the histogram, and exact where that does not decide.

use std::ops::Range;

use super::histogram::{Grid, Histogram};
use crate::numeric::gather::positions_where;
use crate::numeric::sums::Descending;
use crate::problem::Position;
use crate::runtime::memory::Buffer;
use crate::runtime::threads::Threads;

/// The sorted, lifted evidence of some consecutive buckets.
#[derive(Default)]
struct Window {
    buckets: Range<usize>,
    sorted: Descending,
}

impl Window {
    fn new(
        buckets: Range<usize>,
        grid: Grid,
        values: &[f64],
        positions: &[Position],
        threads: &Threads,
    ) -> Self {
        let mut lifted: Buffer<f64> =
            positions.iter().map(|&position| grid.lift(values[position as usize])).collect();
        threads.sort_by_key(&mut lifted, |value| !value.to_bits());
        Window { buckets, sorted: Descending::new(lifted) }
    }
}

pub(super) struct Shortfall<'a> {
    histogram: &'a Histogram,
    values: &'a [f64],
    threads: &'a Threads,
    /// Every hypothesis that could be rejected.
    tail: Window,
    /// Lower buckets, sorted because their bounds left a comparison open.
    refined: Window,
}

impl<'a> Shortfall<'a> {
    pub fn new(
        histogram: &'a Histogram,
        values: &'a [f64],
        first_tail_bucket: usize,
        tail_positions: &[Position],
        threads: &'a Threads,
    ) -> Self {
        let buckets = first_tail_bucket..histogram.buckets();
        let tail = Window::new(buckets, histogram.grid, values, tail_positions, threads);
        Shortfall { histogram, values, threads, tail, refined: Window::default() }
    }

    pub fn grid(&self) -> Grid {
        self.histogram.grid
    }

    pub fn tail(&self) -> &Descending {
        &self.tail.sorted
    }

    /// The shortfall at `level`, or a bound on it that compares with `surplus` the same way.
    pub fn decisive_against(&mut self, surplus: f64, level: f64) -> f64 {
        let bucket = self.grid().bucket(level);
        if self.tail.buckets.contains(&bucket) {
            return self.exact(&self.tail, level);
        }
        if !self.refined.buckets.contains(&bucket) {
            let (lower, upper) = self.bounds(bucket, level);
            if surplus >= upper {
                return upper;
            }
            if surplus < lower {
                return lower;
            }
            self.refine(bucket);
        }
        self.exact(&self.refined, level)
    }

    fn exact(&self, window: &Window, level: f64) -> f64 {
        self.tangent(window.buckets.start, level)
            + window.sorted.shortfall(window.sorted.len(), level)
    }

    /// The shortfall is convex, so between two edges it lies above their tangents and below the chord.
    fn bounds(&self, bucket: usize, level: f64) -> (f64, f64) {
        let (low_edge, high_edge) = (self.grid().edge(bucket), self.grid().edge(bucket + 1));
        let (low, high) =
            (self.histogram.below[bucket].shortfall, self.histogram.below[bucket + 1].shortfall);
        let lower = self.tangent(bucket, level).max(self.tangent(bucket + 1, level));
        (lower, low + (high - low) * (level - low_edge) / (high_edge - low_edge))
    }

    fn tangent(&self, bucket: usize, level: f64) -> f64 {
        let below = self.histogram.below[bucket];
        below.shortfall + below.count as f64 * (level - self.grid().edge(bucket))
    }

    /// Each refinement is a pass over the data, so the window at least doubles.
    fn refine(&mut self, bucket: usize) {
        let grid = self.grid();
        let old = std::mem::take(&mut self.refined).buckets;
        let (low, high) = if old.is_empty() {
            (bucket, bucket + 1)
        } else {
            (old.start.min(bucket), old.end.max(bucket + 1))
        };
        let margin = old.len().max(8);
        // Bucket 0 is below every level, and holds the unlisted hypotheses.
        let buckets =
            low.saturating_sub(margin).max(1)..(high + margin).min(self.tail.buckets.start);
        let (floor, ceiling) = (grid.edge(buckets.start), grid.edge(buckets.end));
        let inside = |value: f64| (grid.lift(value) >= floor) & (grid.lift(value) < ceiling);
        let positions = positions_where(self.values, inside, self.threads);
        self.refined = Window::new(buckets, grid, self.values, &positions, self.threads);
    }
}
