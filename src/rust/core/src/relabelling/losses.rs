//! From the histogram of a draw to its loss at every level of the grid.

use std::ops::Range;

use super::grid::{threshold_shape, value_of, BINS_PER_DOUBLING};
use crate::numeric::bisect::partition_point;
use crate::runtime::memory::Buffer;

/// So many places are worked on at once, in registers.
const LANES: usize = 16;

/// What all draws share. Places on the axis of levels are such that, at place `j`, a score in bin
/// `j` is just within the threshold of the whole family.
pub(super) struct Thresholds {
    /// At `b + i`, the least size whose threshold admits a score in bin `b`. It falls to 1.
    sizes: Buffer<u32>,
    /// With [`LANES`] more at each end.
    inverse_sizes: Buffer<f64>,
    /// The score of each bin.
    scores: Buffer<f64>,
    /// The bin of the level at place 0.
    first_level: i32,
}

impl Thresholds {
    pub fn new(family_size: usize, bins: Range<i32>) -> Self {
        let reach = |size: usize| {
            (threshold_shape(size).log2() * f64::from(BINS_PER_DOUBLING)).floor() as i32
        };
        let (family_size, alone) = (family_size.max(1), reach(1));
        let least_size =
            |gap: i32| partition_point(1..family_size, |size| reach(size) < gap) as u32;
        let sizes: Buffer<u32> = (alone..=reach(family_size)).rev().map(least_size).collect();
        let inverses = sizes.iter().map(|&size| 1.0 / f64::from(size));
        Thresholds {
            inverse_sizes: [0.0; LANES].into_iter().chain(inverses).chain([1.0; LANES]).collect(),
            sizes,
            first_level: bins.start - reach(family_size),
            scores: bins.map(value_of).collect(),
        }
    }

    fn places(&self) -> usize {
        self.scores.len() + self.sizes.len()
    }
}

/// Sums over some draws.
pub(super) struct Losses {
    /// At each place, the sum of the losses that are below 1.
    partial: Buffer<f64>,
    /// How many losses reach 1 there.
    completed: Buffer<u32>,
    /// How many are 1 at every level.
    void: usize,
    /// For each draw, the least of its sorted scores over their ranks.
    slopes: Buffer<f64>,
}

impl Losses {
    pub fn new(thresholds: &Thresholds) -> Self {
        Losses {
            partial: Buffer::filled(0.0, thresholds.places()),
            completed: Buffer::filled(0, thresholds.places()),
            void: 0,
            slopes: Buffer::new(),
        }
    }

    pub fn add(&mut self, histogram: Option<&[u32]>, thresholds: &Thresholds) {
        let Some(counts) = histogram else {
            self.void += 1;
            return self.slopes.push(0.0);
        };
        let Some(first) = first_occupied(counts) else {
            return self.slopes.push(f64::INFINITY);
        };
        // Each occupied bin, with the number of scores up to it.
        let mut steps: Buffer<(usize, f64)> = Buffer::with_capacity(counts.len() - first);
        let (mut below, mut slope) = (0, f64::INFINITY);
        let (mut full_from, mut wait) = (usize::MAX, thresholds.sizes.len() - 1);
        for (bin, &count) in counts.iter().enumerate().skip(first).filter(|entry| *entry.1 > 0) {
            below += count;
            steps.push((bin, below.into()));
            slope = slope.min(thresholds.scores[bin] / f64::from(below));
            while wait > 0 && thresholds.sizes[wait - 1] <= below {
                wait -= 1;
            }
            if thresholds.sizes[wait] <= below {
                full_from = full_from.min(bin + wait);
            }
        }
        for (sums, start) in
            self.partial[first..full_from].chunks_mut(LANES).zip((first..).step_by(LANES))
        {
            let mut losses = [0.0; LANES];
            for &(bin, below) in steps.iter().take_while(|step| step.0 < start + LANES) {
                let inverses = &thresholds.inverse_sizes[start + LANES - bin..][..LANES];
                // Both rise along the lanes, so most steps cannot raise any.
                if below * inverses[LANES - 1] <= losses[0] {
                    continue;
                }
                for (loss, inverse) in losses.iter_mut().zip(inverses) {
                    *loss = if *loss > below * inverse { *loss } else { below * inverse };
                }
            }
            sums.iter_mut().zip(losses).for_each(|(sum, loss)| *sum += loss);
        }
        self.completed[full_from] += 1;
        self.slopes.push(slope);
    }

    pub fn join(&mut self, other: Losses) {
        self.partial.iter_mut().zip(other.partial).for_each(|(sum, more)| *sum += more);
        self.completed.iter_mut().zip(other.completed).for_each(|(sum, more)| *sum += more);
        self.void += other.void;
        self.slopes.extend(other.slopes);
    }

    /// The levels of the grid over which the mean loss rises, and that mean.
    pub fn curve(&self, thresholds: &Thresholds) -> [Buffer<f64>; 2] {
        let is_touched = |&place: &usize| self.partial[place] > 0.0 || self.completed[place] > 0;
        let places = 0..thresholds.places();
        let (Some(first), Some(last)) =
            (places.clone().find(is_touched), places.rev().find(is_touched))
        else {
            return [Buffer::new(), Buffer::new()];
        };
        let (mut full, mut highest) = (self.void, 0.0_f64);
        let mean_at = |place: usize| {
            full += self.completed[place] as usize;
            // Rounding must not let the mean fall.
            highest = highest.max((full as f64 + self.partial[place]) / self.slopes.len() as f64);
            highest
        };
        let level_at = |place: usize| value_of(thresholds.first_level + place as i32);
        let mut levels: Buffer<f64> = (first..=last).map(level_at).collect();
        let mut means: Buffer<f64> = (first..=last).map(mean_at).collect();
        // Where some draws have no score, the mean stays below 1 up to a level that admits any.
        if highest < 1.0 && last + 1 < thresholds.places() {
            levels.push(level_at(thresholds.places() - 1));
            means.push(highest);
        }
        [levels, means]
    }

    /// The slope that `below` of the draws' slopes come before.
    pub fn slope_after(&mut self, below: usize) -> f64 {
        let place = below.min(self.slopes.len() - 1);
        *self.slopes.select_nth_unstable_by(place, f64::total_cmp).1
    }
}

/// Most bins lie far below any score, and are passed a run at a time.
fn first_occupied(counts: &[u32]) -> Option<usize> {
    const RUN: usize = 64;
    let start =
        RUN * counts.chunks(RUN).position(|run| run.iter().fold(0, |any, x| any | x) > 0)?;
    Some(start + counts[start..].iter().position(|&count| count > 0)?)
}

#[cfg(test)]
mod tests {
    use super::*;

    fn loss_by_definition(scores: &[f64], family_size: usize, level: f64) -> f64 {
        let share = |size: usize| {
            let within = scores.partition_point(|&score| score <= level * threshold_shape(size));
            within.min(size) as f64 / size as f64
        };
        (1..=family_size).map(share).fold(0.0, f64::max)
    }

    #[test]
    fn the_curve_and_the_slopes_are_those_of_the_definition() {
        for seed in 0..60 {
            let rng = &mut fastrand::Rng::with_seed(seed);
            let (family_size, bins) = ([1, 2, 9, 70, 900, 6000][seed as usize % 6], -700..40);
            let thresholds = Thresholds::new(family_size, bins.clone());
            let (mut losses, mut draws) = (Losses::new(&thresholds), Vec::new());
            for _ in 0..3 {
                let (power, step) = (0.5 + 1.5 * rng.f64(), [1, 1, 1, 32, 45][rng.usize(..5)]);
                let finite = if rng.bool() { family_size } else { rng.usize(1..=family_size) };
                let bin = |_| ((32.0 * power * rng.f64().log2()) as i32 / step * step).max(-700);
                let mut own: Vec<i32> = (0..finite).map(bin).collect();
                own.sort_unstable();
                let count = |bin: i32| own.iter().filter(|&&own| own == bin).count() as u32;
                losses.add(Some(&bins.clone().map(count).collect::<Vec<_>>()), &thresholds);
                draws.push(own.into_iter().map(value_of).collect::<Vec<_>>());
            }
            let mean_at = |level: f64| {
                draws.iter().map(|own| loss_by_definition(own, family_size, level)).sum::<f64>()
                    / 3.0
            };
            let [levels, means] = losses.curve(&thresholds);
            assert_eq!([mean_at(levels[0] * value_of(-1)), means[means.len() - 1]], [0.0, 1.0]);
            for (&level, mean) in levels.iter().zip(&means) {
                assert!((mean / mean_at(level) - 1.0).abs() < 1e-14, "seed {seed} at {level}");
            }
            let slope = |own: &Vec<f64>| {
                own.iter().zip(1..).map(|(score, rank)| score / f64::from(rank)).fold(9.0, f64::min)
            };
            let mut slopes: Vec<f64> = draws.iter().map(slope).collect();
            slopes.sort_by(f64::total_cmp);
            assert_eq!(slopes, [0, 1, 2].map(|below| losses.slope_after(below)));
        }
    }
}
