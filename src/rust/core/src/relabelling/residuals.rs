//! A run of rows on the scale of the analysis, less their blocks and covariates.

use std::ops::Range;

use super::design::Design;
use super::matrix::Matrix;
use crate::error::{require, Result};
use crate::runtime::memory::Buffer;

#[derive(Debug, Clone, Copy)]
pub enum Scale<'a> {
    AsItIs,
    /// `log2(count / size_factor + added_count)`.
    Counts {
        size_factors: &'a [f64],
        added_count: f64,
    },
    /// `log2(value / size_factor)`, which is missing unless the value is positive.
    Intensities {
        size_factors: &'a [f64],
    },
}

#[derive(Debug, Clone, Copy)]
pub struct Study<'a> {
    pub matrix: Matrix<'a>,
    pub scale: Scale<'a>,
    pub design: Design<'a>,
}

/// A row is constant if its residuals are below this share of its largest value: rounding leaves less.
const NEGLIGIBLE: f64 = 1e-10;

impl Study<'_> {
    pub(super) fn check(&self) -> Result<()> {
        self.matrix.check()?;
        self.design.check(self.matrix.columns.len())?;
        if let Scale::Counts { size_factors, .. } | Scale::Intensities { size_factors } = self.scale
        {
            let count = size_factors.len();
            require(count == self.design.samples(), "number of size factors", count as f64)?;
        }
        Ok(())
    }
}

/// Every step treats each row alone, so no row can change another's result.
pub(super) struct Residuals {
    /// One sample after another. Each row is in units of its `sizes`.
    values: Buffer<f64>,
    /// The mean of each row; for counts, before the log is taken.
    pub means: Buffer<f64>,
    /// Its mean on the scale of the analysis.
    pub centres: Buffer<f64>,
    /// Its largest magnitude there.
    pub sizes: Buffer<f64>,
    /// The length of its residuals; 0 if it is constant, or holds an infinity.
    pub norms: Buffer<f64>,
    /// The row and the sample of each missing value.
    pub gaps: Buffer<(u32, u32)>,
}

/// Sums and counts of values that are not missing, row by row.
struct Means {
    sums: Buffer<f64>,
    counts: Buffer<f64>,
}

impl Means {
    fn new(rows: usize) -> Self {
        Means { sums: Buffer::filled(0.0, rows), counts: Buffer::filled(0.0, rows) }
    }

    fn add(&mut self, sample: &[f64]) {
        for ((sum, count), &value) in self.sums.iter_mut().zip(&mut *self.counts).zip(sample) {
            *sum += if value.is_nan() { 0.0 } else { value };
            *count += if value.is_nan() { 0.0 } else { 1.0 };
        }
    }

    fn join(&mut self, other: &Means) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sum, more)| *sum += more);
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
    }

    fn finish(mut self) -> Buffer<f64> {
        self.sums.iter_mut().zip(&self.counts).for_each(|(sum, count)| *sum /= count);
        self.sums
    }
}

impl Residuals {
    pub fn new(study: &Study, rows: Range<usize>) -> Self {
        let (width, samples) = (rows.len(), study.design.samples());
        let mut values = Buffer::filled(0.0, width * samples);
        let (mut means, mut sizes) = (Means::new(width), Buffer::filled(f64::MIN_POSITIVE, width));
        let mut gaps = Buffer::new();
        for (index, sample) in values.chunks_mut(width).enumerate() {
            study.matrix.read(index, rows.start, sample);
            if let Scale::Intensities { size_factors } = study.scale {
                let log = |value: f64| (value / size_factors[index]).log2();
                sample.iter_mut().for_each(|x| *x = if *x > 0.0 { log(*x) } else { f64::NAN });
            }
            if sample.iter().fold(false, |any, value| any | value.is_nan()) {
                let missing = (0..width).filter(|&row| sample[row].is_nan());
                gaps.extend(missing.map(|row| (row as u32, index as u32)));
            }
            if let Scale::Counts { size_factors, added_count } = study.scale {
                let factor = size_factors[index];
                sample.iter_mut().for_each(|count| *count /= factor);
                means.add(sample);
                // Most of a sparse matrix is spared the logarithm.
                let at_zero = added_count.log2();
                for count in sample.iter_mut() {
                    *count = if *count == 0.0 { at_zero } else { (*count + added_count).log2() };
                }
            } else {
                means.add(sample);
            }
            for (size, value) in sizes.iter_mut().zip(sample) {
                *size = if value.abs() > *size { value.abs() } else { *size };
            }
        }
        let (means, centres, norms) = (means.finish(), Buffer::new(), Buffer::new());
        let mut residuals = Residuals { values, means, centres, sizes, norms, gaps };
        residuals.centre_blocks(&study.design);
        for covariate in study.design.covariates.chunks(samples) {
            residuals.remove_along(covariate);
        }
        let least = NEGLIGIBLE * (samples as f64).sqrt();
        let norms = residuals.squares(|_| 1.0).into_iter().map(f64::sqrt);
        residuals.norms = norms.map(|norm| if norm > least { norm } else { 0.0 }).collect();
        residuals
    }

    pub fn samples(&self) -> impl Iterator<Item = &[f64]> {
        self.values.chunks(self.sizes.len())
    }

    /// Each row that has missing values, with their samples.
    pub fn gaps_by_row(&self) -> impl Iterator<Item = (usize, Buffer<u32>)> {
        let mut rows = Buffer::filled(Buffer::new(), self.sizes.len());
        self.gaps.iter().for_each(|&(row, sample)| rows[row as usize].push(sample));
        rows.into_iter().enumerate().filter(|(_, samples)| !samples.is_empty())
    }

    /// A missing value takes the mean of its block, so its residual is 0.
    fn centre_blocks(&mut self, design: &Design) {
        let width = self.sizes.len();
        // Squares of the values themselves could overflow.
        let units: Buffer<f64> = self.sizes.iter().map(|size| 1.0 / size).collect();
        let mut whole = Means::new(width);
        for block in design.members() {
            let mut means = Means::new(width);
            for &index in &block {
                let sample = &mut self.values[index * width..][..width];
                sample.iter_mut().zip(&units).for_each(|(value, unit)| *value *= unit);
                means.add(sample);
            }
            whole.join(&means);
            let means = means.finish();
            for &index in &block {
                for (value, mean) in self.values[index * width..][..width].iter_mut().zip(&means) {
                    *value = if value.is_nan() { 0.0 } else { *value - mean };
                }
            }
        }
        self.centres =
            whole.finish().iter().zip(&self.sizes).map(|(mean, size)| mean * size).collect();
    }

    /// Takes from each row its part along the unit vector `direction`, and returns those parts.
    pub fn remove_along(&mut self, direction: &[f64]) -> Buffer<f64> {
        let mut parts = Buffer::filled(0.0, self.sizes.len());
        for (sample, unit) in self.samples().zip(direction) {
            parts.iter_mut().zip(sample).for_each(|(part, value)| *part += value * unit);
        }
        for (sample, unit) in self.values.chunks_mut(parts.len()).zip(direction) {
            sample.iter_mut().zip(&parts).for_each(|(value, part)| *value -= part * unit);
        }
        parts
    }

    /// Each row's sum of squares, with a weight for each sample.
    pub fn squares(&self, weight_of: impl Fn(usize) -> f64) -> Buffer<f64> {
        let mut sums = Buffer::filled(0.0, self.sizes.len());
        for (index, sample) in self.samples().enumerate() {
            let weight = weight_of(index);
            sums.iter_mut().zip(sample).for_each(|(sum, value)| *sum += weight * (value * value));
        }
        sums
    }
}
