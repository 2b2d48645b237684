//! The least-squares fit of each row to the observed trait.

use std::ops::Range;

use super::design::{dot, remove_along, Design};
use super::residuals::Residuals;
use super::study::Study;
use crate::error::Result;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

/// One entry per row. A constant row has a spread of 0, and NaN for its fit.
#[derive(Debug, Clone, PartialEq)]
pub struct RowFits {
    /// For counts, before the log is taken.
    pub means: Vec<f64>,
    /// The means on the scale of the analysis.
    pub centres: Vec<f64>,
    /// The root of the sum of squares after the blocks and covariates.
    pub spreads: Vec<f64>,
    /// The correlation with each contrast, one contrast after another.
    pub correlations: Vec<f64>,
    /// The share of that sum of squares which the trait leaves.
    pub unexplained: Vec<f64>,
    /// For two groups, the Welch standard error over the pooled one; otherwise empty.
    pub welch_ratios: Vec<f64>,
    /// The coefficient of the first contrast among the values that are not missing. NaN if those
    /// allow no comparison.
    pub coefficients: Vec<f64>,
    /// The number of missing values in each sample, in the rows that have a coefficient.
    pub gaps: Vec<f64>,
}

/// The parts of [`RowFits`] for one run of rows.
#[derive(Default)]
struct TileFits {
    means: Buffer<f64>,
    centres: Buffer<f64>,
    spreads: Buffer<f64>,
    correlations: Buffer<Buffer<f64>>,
    unexplained: Buffer<f64>,
    welch_ratios: Buffer<f64>,
    coefficients: Buffer<f64>,
    /// The samples that have missing values, and how many.
    gaps: Buffer<(u32, f64)>,
}

pub fn fit_rows(study: &Study, control: &Control) -> Result<RowFits> {
    guarded(|| {
        study.check()?;
        let contrasts = study.design.contrasts.len() / study.design.samples();
        let welch_weights = welch_weights(&study.design);
        let tiles = study
            .matrix
            .map_tiles(control, |rows| fit_tile(study, rows, welch_weights.as_deref()))?;
        let gathered = |columns: usize, part: fn(&TileFits, usize) -> &[f64]| {
            let mut all = Buffer::with_capacity(columns * study.matrix.rows);
            for index in 0..columns {
                tiles.iter().for_each(|tile| all.extend_from_slice(part(tile, index)));
            }
            all.into_vec()
        };
        let mut gaps = Buffer::filled(0.0, study.design.samples());
        for &(sample, count) in tiles.iter().flat_map(|tile| &tile.gaps) {
            gaps[sample as usize] += count;
        }
        Ok(RowFits {
            means: gathered(1, |tile, _| &tile.means),
            centres: gathered(1, |tile, _| &tile.centres),
            spreads: gathered(1, |tile, _| &tile.spreads),
            correlations: gathered(contrasts, |tile, index| &tile.correlations[index]),
            unexplained: gathered(1, |tile, _| &tile.unexplained),
            welch_ratios: gathered(1, |tile, _| &tile.welch_ratios),
            coefficients: gathered(1, |tile, _| &tile.coefficients),
            gaps: gaps.into_vec(),
        })
    })
}

fn fit_tile(study: &Study, rows: Range<usize>, welch: Option<&[f64]>) -> TileFits {
    let mut residuals = Residuals::new(study, rows);
    let spreads = residuals.norms.iter().zip(&residuals.facts.sizes);
    let mut fits = TileFits {
        spreads: spreads.map(|(&norm, size)| if norm > 0.0 { norm * size } else { 0.0 }).collect(),
        means: std::mem::take(&mut residuals.facts.means),
        centres: std::mem::take(&mut residuals.centres),
        ..TileFits::default()
    };
    let among_seen = coefficients_among_seen(&study.design, &residuals);
    let norms: Buffer<f64> =
        residuals.norms.iter().map(|&norm| if norm > 0.0 { norm } else { f64::NAN }).collect();
    for contrast in study.design.contrasts.chunks(study.design.samples()) {
        let parts = residuals.remove_along(contrast);
        fits.correlations.push(parts.iter().zip(&norms).map(|(part, norm)| part / norm).collect());
    }
    let projection =
        |(along, &spread): (&f64, &f64)| if spread > 0.0 { along * spread } else { 0.0 };
    fits.coefficients = fits.correlations[0].iter().zip(&fits.spreads).map(projection).collect();
    among_seen.into_iter().for_each(|(row, coefficient)| fits.coefficients[row] = coefficient);
    let is_compared = |gap: &&(u32, u32)| !fits.coefficients[gap.0 as usize].is_nan();
    let by_sample = residuals.facts.gaps.chunk_by(|a, b| a.1 == b.1);
    fits.gaps =
        by_sample.map(|run| (run[0].1, run.iter().filter(is_compared).count() as f64)).collect();
    let left = residuals.squares(|_| 1.0);
    fits.unexplained = left.iter().zip(&norms).map(|(left, norm)| left / (norm * norm)).collect();
    if let Some(weights) = welch {
        let unpooled = residuals.squares(|sample| weights[sample]);
        let ratios = unpooled.iter().zip(&left).zip(&norms);
        // A perfect fit leaves only rounding, which has no ratio to speak of.
        let ratio = |((unpooled, &left), norm): ((&f64, &f64), &f64)| {
            if left > 1e-20 * norm * norm {
                (unpooled / left).sqrt()
            } else {
                1.0
            }
        };
        fits.welch_ratios = ratios.map(ratio).collect();
    }
    fits
}

/// For each row with missing values, least squares on the other samples alone.
fn coefficients_among_seen(design: &Design, residuals: &Residuals) -> Buffer<(usize, f64)> {
    if residuals.facts.gaps.is_empty() {
        return Buffer::new();
    }
    let (members, samples) = (design.members(), design.samples());
    let coefficient = |(row, gaps): (usize, Buffer<u32>)| {
        let mut seen = Buffer::filled(1.0, samples);
        gaps.iter().for_each(|&sample| seen[sample as usize] = 0.0);
        let mut units: Buffer<Buffer<f64>> = Buffer::new();
        let mut length = 0.0;
        for column in design.covariates.chunks(samples).chain([&design.contrasts[..samples]]) {
            let mut left = Buffer::filled(0.0, samples);
            for block in &members {
                let count: f64 = block.iter().map(|&at| seen[at]).sum();
                let mean =
                    block.iter().map(|&at| seen[at] * column[at]).sum::<f64>() / count.max(1.0);
                block.iter().for_each(|&at| left[at] = seen[at] * (column[at] - mean));
            }
            for unit in &units {
                remove_along(&mut left, unit);
            }
            length = Some(dot(&left, &left).sqrt()).filter(|&own| own > 1e-7).unwrap_or(f64::NAN);
            if !length.is_nan() {
                units.push(left.iter().map(|entry| entry / length).collect());
            }
        }
        let unit = units.last().into_iter().flatten();
        let along: f64 = unit.zip(residuals.samples()).map(|(unit, own)| unit * own[row]).sum();
        let size = if residuals.norms[row] > 0.0 { residuals.facts.sizes[row] } else { 0.0 };
        (row, along * size / length)
    };
    residuals.gaps_by_row().map(coefficient).collect()
}

/// Weights on the squared residuals that give the contrast's variance when each of two groups has
/// its own, in units where weights of 1 give the pooled one. Without blocks that is Welch's formula.
fn welch_weights(design: &Design) -> Option<Buffer<f64>> {
    let groups = design.groups.filter(|groups| groups.iter().all(|&group| group < 2))?;
    let (members, samples) = (design.members(), design.samples());
    let (mut freedom, mut share) = ([0.0; 2], [0.0; 2]);
    for (sample, &group) in groups.iter().enumerate() {
        let columns = design.covariates.chunks(samples).chain(design.contrasts.chunks(samples));
        let leverage = 1.0 / members[design.blocks[sample] as usize].len() as f64
            + columns.map(|column| column[sample].powi(2)).sum::<f64>();
        freedom[group as usize] += 1.0 - leverage;
        share[group as usize] += design.contrasts[sample].powi(2);
    }
    // A group of one has no variance of its own.
    let is_estimable = freedom.iter().all(|&freedom| freedom > 1e-8);
    let weight = |group: usize| share[group] * (freedom[0] + freedom[1]) / freedom[group];
    Some(groups.iter().map(|&g| if is_estimable { weight(g as usize) } else { 1.0 }).collect())
}
