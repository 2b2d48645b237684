//! The fixed grid that scores, weights and levels lie on, and the way from a fit to its place there.

use crate::error::{require, Result};
use crate::runtime::memory::Buffer;

/// Bin b stands for 2^(b / this).
pub(super) const BINS_PER_DOUBLING: i32 = 32;

/// Weights are clamped to 2^this either way, which keeps every score a normal float.
const MOST_DOUBLINGS: f64 = 450.0;

/// A set of `size` is certified when its scores are at most this times the calibrated level.
pub fn threshold_shape(size: usize) -> f64 {
    let size = size as f64;
    size * (size + 3.0) / (size + 30.0)
}

/// Bins a doubling apart differ by exactly 2, so a tie between quotients stays one.
pub(super) fn value_of(bin: i32) -> f64 {
    let fraction = f64::from(bin.rem_euclid(BINS_PER_DOUBLING)) / f64::from(BINS_PER_DOUBLING);
    fraction.exp2() * f64::from_bits(((bin.div_euclid(BINS_PER_DOUBLING) + 1023) as u64) << 52)
}

pub(super) fn weight_bin(log2_weight: f64) -> i32 {
    let doublings = log2_weight.clamp(-MOST_DOUBLINGS, MOST_DOUBLINGS);
    (doublings * f64::from(BINS_PER_DOUBLING)).round() as i32
}

const ONE: u32 = 0x3f80_0000;

/// From the share of a row that a labelling leaves unexplained to the bin of its p-value, rounded up.
///
/// Cells are ranges of that share's bits, so they grow finer towards a perfect fit, as bins do.
pub(super) struct Table {
    /// For each cell, its bin less the lowest.
    pub heights: Buffer<u16>,
    /// How many bins lie below p = 1.
    pub depth: usize,
    least_share: f32,
    dropped_bits: u32,
}

impl Table {
    /// `cuts[j]` is the share whose p-value is that of bin `-j - 1`. Smaller shares get the last bin.
    pub fn new(cuts: &[f64]) -> Result<Self> {
        let (depth, last) = (cuts.len(), cuts.last().copied().unwrap_or(0.0));
        let is_falling = cuts.windows(2).all(|pair| pair[0] >= pair[1]);
        require(depth <= 1 << 13 && is_falling && last > 1e-8 && cuts[0] <= 1.0, "cut", last)?;
        let span = ONE - (last as f32).to_bits();
        // At least 16 cells to a bin, on average.
        let dropped_bits = (span / depth as u32 / 16).max(1).ilog2();
        let top_of = |cell: u32| f32::from_bits(ONE - (cell << dropped_bits));
        let last_cell = (span >> dropped_bits) + 2;
        let mut passed = 0;
        let height = |cell: u32| {
            passed += cuts[passed..].iter().take_while(|&&cut| cut >= top_of(cell).into()).count();
            (depth - passed) as u16
        };
        let heights = (0..=last_cell).map(height).collect();
        Ok(Table { heights, depth, least_share: top_of(last_cell), dropped_bits })
    }

    /// `unexplained` is at most 1. Rounding can take that of a perfect fit below 0.
    pub fn cell(&self, unexplained: f32) -> u32 {
        let share = if unexplained > self.least_share { unexplained } else { self.least_share };
        (ONE - share.to_bits()) >> self.dropped_bits
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_p_value_is_rounded_up_and_by_little_more_than_a_bin() {
        for power in [1.0, 3.0, 50.0, 5000.0] {
            let cuts = (1..=4096).map(|bin| value_of(-bin).powf(1.0 / power));
            let table = Table::new(&cuts.filter(|&cut| cut > 1e-6).collect::<Vec<_>>()).unwrap();
            let (rng, lowest) = (&mut fastrand::Rng::with_seed(1), -(table.depth as i32));
            let score =
                |share| value_of(lowest + i32::from(table.heights[table.cell(share) as usize]));
            for _ in 0..10_000 {
                let share = value_of(lowest).powf(rng.f64() / power) as f32;
                let excess = (score(share) / f64::from(share).powf(power)).log2() * 32.0;
                assert!((-1e-6..1.15).contains(&excess), "{excess} at {share}");
            }
            assert_eq!([1.0, 0.0, -1e-7].map(score), [1.0, value_of(lowest), value_of(lowest)]);
        }
    }
}
