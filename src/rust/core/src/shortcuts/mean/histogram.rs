//! Counts and sums of the evidence, bucketed by the high bits of each float.

use std::ops::Range;

use crate::numeric::sums::Total;
use crate::problem::{tolerant, Problem};
use crate::runtime::memory::Buffer;
use crate::runtime::threads::Threads;

const MANTISSA_BITS: u32 = 52;

/// Each bucket is one integer: the count above this bit, and the exact sum of low bits below it.
/// Integer sums do not depend on how threads divide the data.
const COUNT_SHIFT: u32 = 96;

/// Lifts evidence and levels by a common offset, so that zero needs no bucket of its own.
#[derive(Clone, Copy)]
pub(super) struct Grid {
    alpha: f64,
    /// Below every level, which is at least 1 / K.
    offset: f64,
    /// Evidence above K is never in a witness, so it can all be one value.
    cap: f64,
    low_bits: u32,
}

impl Grid {
    fn new(problem: &Problem) -> Self {
        let cap = (2 * problem.family_size as u64 + 2).next_power_of_two() as f64;
        let bits_per_octave = (problem.values.len().max(1).ilog2() / 3).min(7);
        Grid {
            alpha: tolerant(problem.alpha),
            offset: 1.0 / cap,
            cap,
            low_bits: MANTISSA_BITS - bits_per_octave,
        }
    }

    pub fn lift(self, e_value: f64) -> f64 {
        let evidence = e_value * self.alpha;
        (if evidence < self.cap { evidence } else { self.cap }) + self.offset
    }

    pub fn level(self, count: usize, size: usize) -> f64 {
        count as f64 / size as f64 + self.offset
    }

    pub fn bucket(self, lifted: f64) -> usize {
        ((lifted.to_bits() - self.offset.to_bits()) >> self.low_bits) as usize
    }

    /// The lowest lifted value in `bucket`.
    pub fn edge(self, bucket: usize) -> f64 {
        f64::from_bits(self.offset.to_bits() + ((bucket as u64) << self.low_bits))
    }
}

/// What lies below one bucket's edge.
#[derive(Clone, Copy, Default)]
pub(super) struct Below {
    pub count: usize,
    pub sum: f64,
    pub shortfall: f64,
}

pub(super) struct Histogram {
    pub grid: Grid,
    /// One entry per bucket, and a last one for everything.
    pub below: Buffer<Below>,
}

impl Histogram {
    pub fn new(problem: &Problem, threads: &Threads) -> Self {
        let grid = Grid::new(problem);
        let buckets = grid.bucket(grid.lift(f64::INFINITY)) + 1;
        let parts = threads.map_parts(problem.values, |_, part| {
            let mut tallies = Buffer::filled(0_u128, buckets);
            let low_mask = (1_u64 << grid.low_bits) - 1;
            for &value in part {
                let lifted = grid.lift(value);
                tallies[grid.bucket(lifted)] +=
                    (1 << COUNT_SHIFT) | u128::from(lifted.to_bits() & low_mask);
            }
            tallies
        });

        let mut below = Buffer::filled(Below::default(), 1);
        let (mut count, mut sum, mut shortfall) = (0, Total::default(), Total::default());
        for bucket in 0..buckets {
            let tally: u128 = parts.iter().map(|part| part[bucket]).sum();
            let inside =
                (tally >> COUNT_SHIFT) as usize + if bucket == 0 { problem.unlisted() } else { 0 };
            let width = grid.edge(bucket + 1) - grid.edge(bucket);
            let widths_above_edge =
                (tally & ((1 << COUNT_SHIFT) - 1)) as f64 / (1_u64 << grid.low_bits) as f64;
            count += inside;
            sum.add(inside as f64 * grid.edge(bucket) + widths_above_edge * width);
            shortfall.add((count as f64 - widths_above_edge) * width);
            below.push(Below { count, sum: sum.value(), shortfall: shortfall.value() });
        }
        Histogram { grid, below }
    }

    pub fn buckets(&self) -> usize {
        self.below.len() - 1
    }

    pub fn count(&self, buckets: Range<usize>) -> usize {
        self.below[buckets.end].count - self.below[buckets.start].count
    }

    /// No certified top set reaches below this bucket; `None` if there is no such set at all.
    pub fn lowest_viable_bucket(&self) -> Option<usize> {
        let end = self.buckets();
        let all = self.below[end];
        if is_clearly_less(all.sum, all.count as f64 * self.grid.level(1, 1)) {
            return None;
        }
        let mut last_blocking = end;
        (1..end).filter(|&bucket| self.count(bucket..bucket + 1) > 0).find(|&bucket| {
            let size = self.count(bucket..end);
            if self.grid.edge(bucket + 1) <= self.grid.level(1, size) {
                return false;
            }
            let mut ends = std::iter::once(last_blocking).chain((bucket + 2..=end).rev());
            let blocking = ends.find(|&end| end > bucket && self.blocks(bucket + 1..end, size));
            last_blocking = blocking.unwrap_or(end);
            blocking.is_none()
        })
    }

    /// Whether whole buckets of members, with the buckets under their level, block `size`.
    fn blocks(&self, members: Range<usize>, size: usize) -> bool {
        let count = self.count(members.clone());
        let level = self.grid.level(count, size);
        let outside = self.below[self.grid.bucket(level).min(members.start)];
        let before = self.below[members.start].sum;
        let through = self.below[members.end].sum;
        is_clearly_less(through + outside.sum, before + (count + outside.count) as f64 * level)
    }
}

/// Close calls are left to the exact test.
fn is_clearly_less(a: f64, b: f64) -> bool {
    a < b * (1.0 - 1e-12)
}
