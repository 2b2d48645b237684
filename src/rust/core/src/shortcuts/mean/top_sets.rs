//! The lowest level of each top set under the mean.

use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::numeric::count_scan::{blocking_count, Balance, Goal};
use crate::numeric::sums::Descending;
use crate::ranking::Ranking;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// A power of two that leaves room to add up any family of finite e-values.
const SCALE: f64 = 1.0 / (1_u128 << 64) as f64;

/// For each size from 1, a level whose running minimum from the end is the adjusted value.
pub(crate) fn lowest_levels(
    ranking: &Ranking,
    family_size: usize,
    meter: &Meter,
) -> Result<Buffer<f64>> {
    let mut top_sets = TopSets::new(ranking, family_size);
    let mut levels = Buffer::filled(1.0, ranking.len());
    let mut lowest: f64 = 1.0;
    for size in (1..=ranking.len()).rev() {
        lowest = lowest.min(top_sets.level_if_below(lowest, size, meter)?);
        levels[size - 1] = lowest;
    }
    Ok(levels)
}

/// The top sets of the mean rule, with alpha left open.
struct TopSets {
    /// The finite e-values, scaled.
    sorted: Descending,
    infinite: usize,
    /// The finite e-values and the unlisted hypotheses.
    total: usize,
    /// The share of its members that the last binding witness held.
    share: f64,
}

impl TopSets {
    fn new(ranking: &Ranking, family_size: usize) -> Self {
        let infinite = ranking.values.partition_point(|value| value.is_infinite());
        let sorted =
            Descending::new(ranking.values[infinite..].iter().map(|value| value * SCALE).collect());
        TopSets { sorted, infinite, total: family_size - infinite, share: 0.5 }
    }

    /// The smallest alpha that certifies the top `size`, or any value from `ceiling` up if that is higher.
    fn level_if_below(&mut self, ceiling: f64, size: usize, meter: &Meter) -> Result<f64> {
        let members = size.saturating_sub(self.infinite);
        if members == 0 {
            return Ok(0.0);
        }
        let alpha_for = |step: f64| SCALE / (step * size as f64);
        let likely = ((self.share * members as f64).round() as usize).clamp(1, members);
        // `step` is the level per member that every subset seen so far can bear.
        let mut step = self.lowest_mean(members, likely) / likely as f64;
        let mut binding = likely;
        meter.charge(100)?;
        if alpha_for(step) >= ceiling {
            return Ok(ceiling);
        }
        blocking_count(members, likely, Goal::AnyWitness, |count| {
            meter.charge(30)?;
            let mut balance = self.balance(members, count, step * count as f64);
            if balance.is_blocked() {
                let borne = self.lowest_mean(members, count) / count as f64;
                if borne < step {
                    (step, binding) = (borne, count);
                }
                balance = self.balance(members, count, step * count as f64);
                // The two sides are now equal but for rounding.
                balance.shortfall = balance.shortfall.min(balance.surplus);
            }
            Ok(balance)
        })?;
        self.share = binding as f64 / members as f64;
        Ok(alpha_for(step))
    }

    fn balance(&self, members: usize, count: usize, level: f64) -> Balance {
        Balance {
            surplus: self.sorted.surplus(members - count..members, level),
            marginal: (self.sorted.get(members - count) - level).max(0.0),
            shortfall: self.sorted.shortfall(self.total, level),
        }
    }

    /// The lowest mean of the weakest `count` members together with any outsiders.
    fn lowest_mean(&self, members: usize, count: usize) -> f64 {
        let inside = self.sorted.sum(members - count..members);
        let mean_from = |first: usize| {
            (inside + self.sorted.sum(first..self.total)) / (count + self.total - first) as f64
        };
        let raises_mean = |first: usize| self.sorted.get(first) > mean_from(first + 1);
        mean_from(partition_point(members..self.sorted.len(), raises_mean))
    }
}
