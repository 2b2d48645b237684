//! The sets that a relabelling certifies. They are the closure of the collection that merges a
//! subset to its loss at the calibrated level, over alpha.

use crate::collections::interface::{
    Chain, Collection, Guide, Outsiders, Structure, Unrejected, Witness,
};
use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::problem::Calibration;
use crate::ranking::{top, Rank, Ranking};
use crate::relabelling::threshold_shape;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

pub(super) struct Relabelled<'a> {
    scores: &'a [f64],
    calibration: Calibration<'a>,
    /// The highest level whose mean loss is within alpha, or 0.
    level: f64,
    fitted_alpha: f64,
}

/// The mean loss at the lowest level that admits `score` to a set of `size`.
pub(crate) fn lowest_alpha(calibration: Calibration, score: f64, size: usize) -> f64 {
    let shape = threshold_shape(size);
    let place = calibration.levels.partition_point(|level| level * shape < score);
    let beyond_all = if score < f64::INFINITY { 1.0 } else { f64::INFINITY };
    calibration.losses.get(place).copied().unwrap_or(beyond_all)
}

impl<'a> Relabelled<'a> {
    pub fn new(
        ranking: &'a Ranking,
        calibration: Calibration<'a>,
        fitted_alpha: f64,
        alpha: f64,
    ) -> Self {
        let within = calibration.losses.partition_point(|&loss| loss <= alpha);
        let level = calibration.levels[..within].last().copied().unwrap_or(0.0);
        Relabelled { scores: &ranking.values, calibration, level, fitted_alpha }
    }

    fn admits(&self, rank: Rank, size: usize) -> bool {
        self.scores[rank as usize] <= self.level * threshold_shape(size)
    }
}

impl Collection for Relabelled<'_> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        meter.charge(10)?;
        Ok(set.last().filter(|&&weakest| !self.admits(weakest, size)).map(|&weakest| Witness {
            members: Buffer::from_iter([weakest]),
            outsiders: Outsiders::These(Buffer::new()),
            level: 0.0,
        }))
    }

    /// By the calibrated Simes line, which is sharper than these e-values.
    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        meter.charge(set.len())?;
        let (mut step, mut found) = (1, 0);
        for (&rank, count) in set.iter().zip(1_usize..) {
            let score = self.scores[rank as usize];
            while step <= set.len() && score / step as f64 >= self.calibration.slope {
                step += 1;
            }
            found = found.max((count + 1).saturating_sub(step));
        }
        Ok(Unrejected::exactly(set.len() - found))
    }

    fn merged(&self, subset: &[Rank], _unlisted: usize) -> f64 {
        let family = self.scores.len();
        let loss = |(&rank, count): (&Rank, usize)| {
            let size = partition_point(1..family + 1, |size| !self.admits(rank, size));
            (size <= family).then(|| (count as f64 / size as f64).min(1.0))
        };
        subset.iter().zip(1..).filter_map(loss).fold(0.0, f64::max) / self.fitted_alpha
    }

    /// The only maximal set holds every certified top set.
    fn is_settled(&self, rank: Rank) -> bool {
        self.admits(rank, rank as usize + 1)
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Chain(self)
    }
}

impl Guide for Relabelled<'_> {}

impl Chain for Relabelled<'_> {
    fn largest_superset(&self, forced: &[Rank], meter: &Meter) -> Result<Option<Buffer<Rank>>> {
        // Certified sets are closed under union, so the largest holds every other.
        let mut largest = top(self.scores.len());
        largest.truncate(self.longest_start(&largest, meter)?);
        Ok((forced.last() <= largest.last()).then_some(largest))
    }

    fn longest_start(&self, set: &[Rank], meter: &Meter) -> Result<usize> {
        meter.charge(set.len())?;
        Ok((1..=set.len()).rev().find(|&size| self.admits(set[size - 1], size)).unwrap_or(0))
    }
}
