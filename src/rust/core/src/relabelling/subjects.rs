//! One number for each subject and row: a slope over its visits, or a weighted sum of them.

use std::ops::Range;

use super::study::{ScaledRows, Study, NEGLIGIBLE};
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

/// The subjects are the blocks of the study's design, and each of its samples is a visit.
#[derive(Debug, Clone, Copy)]
pub struct Visits<'a> {
    /// A subject's number is the sum of its values times these.
    pub weights: &'a [f64],
    /// Whether that sum is a slope, so that a row with gaps can take it from its other visits.
    pub is_slope: bool,
    /// Each row first loses each of the `patterns`, times its product with that one of the `probes`.
    pub patterns: &'a [f64],
    pub probes: &'a [f64],
    /// Whether a number b is written as two columns, -b / 2 and b / 2.
    pub is_mirrored: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Reduced {
    /// The mean of each row over all visits; for counts, before the log is taken.
    pub means: Vec<f64>,
    /// The number of missing values in each visit.
    pub gaps: Vec<f64>,
}

/// The threads meet after reading about this many entries, which also bounds their memory.
const ENTRIES_AT_ONCE: usize = 4 << 20;

/// Writes the columns of `output`, subject after subject.
pub fn subject_numbers(
    study: &Study,
    visits: &Visits,
    output: &mut [f64],
    control: &Control,
) -> Result<Reduced> {
    guarded(|| {
        study.check()?;
        let (matrix, members) = (&study.matrix, study.design.members());
        let (samples, sides) = (study.design.samples(), 1 + usize::from(visits.is_mirrored));
        let fits = visits.weights.len() == samples
            && visits.patterns.len() == visits.probes.len()
            && visits.probes.len() % samples == 0
            && output.len() == matrix.rows * members.len() * sides;
        require(fits, "visits", visits.weights.len() as f64)?;
        let factors: &[f64] = if visits.is_mirrored { &[-0.5, 0.5] } else { &[1.0] };
        let (mut means, mut gaps) = (Buffer::new(), Buffer::filled(0.0, samples));
        let reduce = |rows: &Range<usize>| reduce_tile(study, visits, &members, rows.clone());
        let step = matrix.tiles_in(ENTRIES_AT_ONCE);
        matrix.for_each_in_steps(&matrix.tiles(), step, control, reduce, |tile| {
            let (first, width) = (means.len(), tile.facts.means.len());
            let columns =
                tile.values.chunks(width).flat_map(|own| factors.iter().map(move |by| (own, by)));
            for (column, (numbers, factor)) in output.chunks_mut(matrix.rows).zip(columns) {
                column[first..].iter_mut().zip(numbers).for_each(|(to, from)| *to = from * factor);
            }
            means.extend_from_slice(&tile.facts.means);
            tile.facts.gaps.iter().for_each(|&(_, sample)| gaps[sample as usize] += 1.0);
        })?;
        Ok(Reduced { means: means.into_vec(), gaps: gaps.into_vec() })
    })
}

/// The same rows, whose `values` are now the subjects' numbers.
fn reduce_tile(
    study: &Study,
    visits: &Visits,
    members: &[Buffer<usize>],
    rows: Range<usize>,
) -> ScaledRows {
    let width = rows.len();
    let mut tile = ScaledRows::new(study, rows);
    if !visits.probes.is_empty() {
        remove_patterns(&mut tile.values, visits, members, width);
    }
    let mut numbers = Buffer::filled(0.0, width * members.len());
    for (own, numbers) in members.iter().zip(numbers.chunks_mut(width)) {
        for &visit in own {
            let (values, weight) = (&tile.values[visit * width..], visits.weights[visit]);
            numbers.iter_mut().zip(values).for_each(|(sum, value)| *sum += weight * value);
        }
        // A constant row would leave the same rounding in every subject, which looks like an effect.
        let least = NEGLIGIBLE * own.iter().map(|&visit| visits.weights[visit].abs()).sum::<f64>();
        for (row, (number, size)) in numbers.iter_mut().zip(&tile.facts.sizes).enumerate() {
            if number.is_nan() && visits.is_slope {
                *number = Line::new(own, visits.weights, |at| tile.values[at * width + row]).slope;
            }
            *number = if number.abs() <= least * size { 0.0 } else { *number };
        }
    }
    ScaledRows { values: numbers, ..tile }
}

/// A gap counts as lying on its subject's line, so that it adds nothing to a product with a probe.
fn remove_patterns(values: &mut [f64], visits: &Visits, members: &[Buffer<usize>], width: usize) {
    let mut filled = Buffer::copy_of(values);
    for own in members {
        for &visit in own {
            for row in (0..width).filter(|row| values[visit * width + row].is_nan()) {
                let line = Line::new(own, visits.weights, |at| values[at * width + row]);
                filled[visit * width + row] = line.at(visits.weights[visit]);
            }
        }
    }
    let samples = visits.weights.len();
    for (probe, pattern) in visits.probes.chunks(samples).zip(visits.patterns.chunks(samples)) {
        let mut amounts = Buffer::filled(0.0, width);
        for (sample, by) in filled.chunks(width).zip(probe) {
            amounts.iter_mut().zip(sample).for_each(|(amount, value)| *amount += by * value);
        }
        for (sample, by) in values.chunks_mut(width).zip(pattern) {
            sample.iter_mut().zip(&amounts).for_each(|(value, amount)| *value -= by * amount);
        }
    }
}

/// The least-squares line through the values that a subject has. A slope's weights are its centred
/// times over their sum of squares, so they serve as the times.
struct Line {
    mean_weight: f64,
    mean_value: f64,
    /// For each unit of weight; NaN without two different times.
    rise: f64,
    /// For each unit of time.
    slope: f64,
}

impl Line {
    fn new(visits: &[usize], weights: &[f64], value: impl Fn(usize) -> f64) -> Self {
        let seen = || visits.iter().map(|&at| (weights[at], value(at))).filter(|x| !x.1.is_nan());
        let count = seen().count().max(1) as f64;
        let mean_weight = seen().map(|(weight, _)| weight).sum::<f64>() / count;
        let mean_value = seen().map(|(_, value)| value).sum::<f64>() / count;
        let squares: f64 = seen().map(|(weight, _)| (weight - mean_weight).powi(2)).sum();
        let products: f64 =
            seen().map(|(at, value)| (at - mean_weight) * (value - mean_value)).sum();
        let all_squares: f64 = visits.iter().map(|&at| weights[at].powi(2)).sum();
        let rise = if squares > 1e-20 * all_squares { products / squares } else { f64::NAN };
        Line { mean_weight, mean_value, rise, slope: rise * all_squares }
    }

    fn at(&self, weight: f64) -> f64 {
        let rise = if self.rise.is_nan() { 0.0 } else { self.rise };
        self.mean_value + rise * (weight - self.mean_weight)
    }
}
