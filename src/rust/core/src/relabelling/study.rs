//! A matrix with its design, and a run of its rows on the scale of the analysis.

use std::f64::consts::LOG2_E;
use std::ops::Range;

use super::design::Design;
use super::matrix::Matrix;
use crate::error::{require, Result};
use crate::numeric::logs::LOGS;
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
pub(super) const NEGLIGIBLE: f64 = 1e-10;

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

/// Sums and counts of values that are not missing, row by row.
pub(super) struct Means {
    sums: Buffer<f64>,
    counts: Buffer<f64>,
}

impl Means {
    pub fn new(rows: usize) -> Self {
        Means { sums: Buffer::filled(0.0, rows), counts: Buffer::filled(0.0, rows) }
    }

    pub fn add(&mut self, sample: &[f64]) {
        self.add_each(sample.iter().copied());
    }

    fn add_each(&mut self, sample: impl Iterator<Item = f64>) {
        for ((sum, count), value) in self.sums.iter_mut().zip(&mut *self.counts).zip(sample) {
            *sum += if value.is_nan() { 0.0 } else { value };
            *count += if value.is_nan() { 0.0 } else { 1.0 };
        }
    }

    pub fn join(&mut self, other: &Means) {
        self.sums.iter_mut().zip(&other.sums).for_each(|(sum, more)| *sum += more);
        self.counts.iter_mut().zip(&other.counts).for_each(|(count, more)| *count += more);
    }

    pub fn finish(mut self) -> Buffer<f64> {
        self.sums.iter_mut().zip(&self.counts).for_each(|(sum, count)| *sum /= count);
        self.sums
    }
}

/// What one reading of some rows tells of each.
pub(super) struct RowFacts {
    /// Its mean; for counts, before the log is taken.
    pub means: Buffer<f64>,
    /// Its largest magnitude on the scale of the analysis.
    pub sizes: Buffer<f64>,
    /// The row and the sample of each missing value.
    pub gaps: Buffer<(u32, u32)>,
}

pub(super) struct ScaledRows {
    /// One sample after another.
    pub values: Buffer<f64>,
    pub facts: RowFacts,
}

impl ScaledRows {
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
                take_logs(sample, size_factors[index], added_count, &mut means);
            } else {
                means.add(sample);
            }
            for (size, value) in sizes.iter_mut().zip(sample) {
                *size = if value.abs() > *size { value.abs() } else { *size };
            }
        }
        ScaledRows { values, facts: RowFacts { means: means.finish(), sizes, gaps } }
    }
}

/// Takes one sample of counts to the scale of the analysis, and adds them to the `means` on the way.
fn take_logs(counts: &mut [f64], factor: f64, added_count: f64, means: &mut Means) {
    // With nothing added, the factor comes out of the log, which can then be looked up.
    if added_count == 0.0 {
        means.add_each(counts.iter().map(|count| count / factor));
        let (known, shift) = (&*LOGS, factor.ln());
        counts.iter_mut().for_each(|count| *count = (known.ln(*count) - shift) * LOG2_E);
        return;
    }
    counts.iter_mut().for_each(|count| *count /= factor);
    means.add(counts);
    // Most of a sparse matrix is spared the logarithm.
    let at_zero = added_count.log2();
    for count in counts {
        *count = if *count == 0.0 { at_zero } else { (*count + added_count).log2() };
    }
}
