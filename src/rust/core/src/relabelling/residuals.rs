//! A run of rows on the scale of the analysis, less their blocks and covariates.

use std::ops::Range;

use super::design::Design;
use super::study::{Means, RowFacts, ScaledRows, Study, NEGLIGIBLE};
use crate::runtime::memory::Buffer;

/// Every step treats each row alone, so no row can change another's result.
pub(super) struct Residuals {
    /// One sample after another. Each row is in units of its `sizes`.
    values: Buffer<f64>,
    pub facts: RowFacts,
    /// The mean of each row on the scale of the analysis.
    pub centres: Buffer<f64>,
    /// The length of its residuals; 0 if it is constant, or holds an infinity.
    pub norms: Buffer<f64>,
}

impl Residuals {
    pub fn new(study: &Study, rows: Range<usize>) -> Self {
        let ScaledRows { values, facts } = ScaledRows::new(study, rows);
        let (samples, centres, norms) = (study.design.samples(), Buffer::new(), Buffer::new());
        let mut residuals = Residuals { values, facts, centres, norms };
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
        self.values.chunks(self.facts.sizes.len())
    }

    /// Each row that has missing values, with their samples.
    pub fn gaps_by_row(&self) -> impl Iterator<Item = (usize, Buffer<u32>)> {
        let mut rows = Buffer::filled(Buffer::new(), self.facts.sizes.len());
        self.facts.gaps.iter().for_each(|&(row, sample)| rows[row as usize].push(sample));
        rows.into_iter().enumerate().filter(|(_, samples)| !samples.is_empty())
    }

    /// A missing value takes the mean of its block, so its residual is 0.
    fn centre_blocks(&mut self, design: &Design) {
        let width = self.facts.sizes.len();
        // Squares of the values themselves could overflow.
        let units: Buffer<f64> = self.facts.sizes.iter().map(|size| 1.0 / size).collect();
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
            whole.finish().iter().zip(&self.facts.sizes).map(|(mean, size)| mean * size).collect();
    }

    /// Takes from each row its part along the unit vector `direction`, and returns those parts.
    pub fn remove_along(&mut self, direction: &[f64]) -> Buffer<f64> {
        let mut parts = Buffer::filled(0.0, self.facts.sizes.len());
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
        let mut sums = Buffer::filled(0.0, self.facts.sizes.len());
        for (index, sample) in self.samples().enumerate() {
            let weight = weight_of(index);
            sums.iter_mut().zip(sample).for_each(|(sum, value)| *sum += weight * (value * value));
        }
        sums
    }
}
