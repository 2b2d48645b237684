//! Lines that lie under the ascending p-values, for aligned blocks of ranks.

use super::column::to_float;
use crate::runtime::memory::Buffer;

/// Sags are kept for blocks of 2^this ranks and longer.
const SHORTEST_SAG: usize = 3;

/// The block of tier `t` that holds an index is that index less its last `t + 1` bits.
pub(super) struct Floors<'a> {
    ascending: &'a [f64],
    /// The least p-value over rank.
    slopes: Buffer<Buffer<f64>>,
    /// How far the p-values dip below the block's chord, from [`SHORTEST_SAG`] on.
    sags: Buffer<Buffer<f64>>,
}

/// The smallest tier with one block that holds both ranks, which differ.
pub(super) fn common_tier(first: u64, last: u64) -> usize {
    ((first - 1) ^ (last - 1)).ilog2() as usize
}

fn chord_slope(block: &[f64]) -> f64 {
    (block[block.len() - 1] - block[0]) / to_float(block.len().max(2) as u64 - 1)
}

fn sag(block: &[f64]) -> f64 {
    let slope = chord_slope(block);
    let dips = block.iter().zip(0_i32..).map(|(p, place)| block[0] + slope * f64::from(place) - p);
    let deepest = dips.fold(0.0, |deepest, dip| if dip > deepest { dip } else { deepest });
    // This covers the rounding, here and in `under_chord`.
    deepest + 2e-15 * block[block.len() - 1] + f64::MIN_POSITIVE
}

impl<'a> Floors<'a> {
    /// Only blocks that end after `chords_from` get a useful chord.
    pub fn new(ascending: &'a [f64], chords_from: usize) -> Self {
        let slope = |index: usize| ascending[index] / to_float(index as u64 + 1);
        let pairs = (0..ascending.len()).step_by(2);
        let mut tier: Buffer<f64> = pairs
            .map(|index| slope(index).min(slope((index + 1).min(ascending.len() - 1))))
            .collect();
        let mut slopes = Buffer::new();
        while tier.len() > 1 {
            let coarser = tier.chunks(2).map(|pair| pair[0].min(pair[pair.len() - 1])).collect();
            slopes.push(std::mem::replace(&mut tier, coarser));
        }
        slopes.push(tier);
        let sags_of = |bits: usize| {
            let blocks = ascending.chunks(1 << bits).zip(1_usize..);
            blocks
                .map(|(block, end)| if end << bits > chords_from { sag(block) } else { 1.0 })
                .collect()
        };
        Floors { ascending, sags: (SHORTEST_SAG..=slopes.len()).map(sags_of).collect(), slopes }
    }

    /// From `first` to `last`, no p-value is less than this times its rank.
    pub fn slope(&self, first: u64, last: u64) -> f64 {
        let tier = common_tier(first, last);
        let slope = self.slopes[tier][(first as usize - 1) >> (tier + 1)];
        // Below the normal floats, a slope has too few digits to be a bound.
        if slope < f64::MIN_POSITIVE {
            0.0
        } else {
            slope
        }
    }

    /// The two ends of a line that is under the p-values from `first` to `last`.
    pub fn under_chord(&self, first: u64, last: u64) -> Option<[f64; 2]> {
        let bits = common_tier(first, last) + 1;
        let index = (first as usize - 1) >> bits;
        let sag = self.sags[bits.checked_sub(SHORTEST_SAG)?][index];
        let start = index << bits;
        let block = &self.ascending[start..self.ascending.len().min(start + (1 << bits))];
        let slope = chord_slope(block);
        Some([first, last].map(|rank| block[0] + slope * to_float(rank - 1 - start as u64) - sag))
    }
}
