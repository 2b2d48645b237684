//! The least-squares fit of each row to the observed trait.

use std::ops::Range;

use super::design::Design;
use super::residuals::{Residuals, Study};
use crate::error::Result;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

/// One entry per row. A constant row has a spread of 0, and NaN for its fit.
#[derive(Debug, Clone, PartialEq)]
pub struct RowFits {
    /// Before any log is taken.
    pub means: Vec<f64>,
    /// The root of the sum of squares after the blocks and covariates.
    pub spreads: Vec<f64>,
    /// The correlation with each contrast, one contrast after another.
    pub correlations: Vec<f64>,
    /// The share of that sum of squares which the trait leaves.
    pub unexplained: Vec<f64>,
    /// For two groups, the Welch standard error over the pooled one; otherwise empty.
    pub welch_ratios: Vec<f64>,
}

pub fn fit_rows(study: &Study, control: &Control) -> Result<RowFits> {
    guarded(|| {
        study.check()?;
        let contrasts = study.design.contrasts.len() / study.design.samples();
        let welch_weights = welch_weights(&study.design);
        let tiles = study
            .matrix
            .map_tiles(control, |rows| fit_tile(study, rows, welch_weights.as_deref()))?;
        let gathered = |columns: Range<usize>| {
            let mut all = Buffer::with_capacity(columns.len() * study.matrix.rows);
            for index in columns {
                let parts = tiles.iter().filter_map(|tile| tile.get(index));
                parts.for_each(|part| all.extend_from_slice(part));
            }
            all.into_vec()
        };
        Ok(RowFits {
            means: gathered(0..1),
            spreads: gathered(1..2),
            correlations: gathered(2..2 + contrasts),
            unexplained: gathered(2 + contrasts..3 + contrasts),
            welch_ratios: gathered(3 + contrasts..4 + contrasts),
        })
    })
}

/// The columns of [`RowFits`], in its order.
fn fit_tile(study: &Study, rows: Range<usize>, welch: Option<&[f64]>) -> Buffer<Buffer<f64>> {
    let mut residuals = Residuals::new(study, rows);
    let spreads = residuals.norms.iter().zip(&residuals.sizes);
    let spreads = spreads.map(|(&norm, size)| if norm > 0.0 { norm * size } else { 0.0 }).collect();
    let mut columns = Buffer::from_iter([std::mem::take(&mut residuals.means), spreads]);
    let norms: Buffer<f64> =
        residuals.norms.iter().map(|&norm| if norm > 0.0 { norm } else { f64::NAN }).collect();
    for contrast in study.design.contrasts.chunks(study.design.samples()) {
        let parts = residuals.remove_along(contrast);
        columns.push(parts.iter().zip(&norms).map(|(part, norm)| part / norm).collect());
    }
    let left = residuals.squares(|_| 1.0);
    columns.push(left.iter().zip(&norms).map(|(left, norm)| left / (norm * norm)).collect());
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
        columns.push(ratios.map(ratio).collect());
    }
    columns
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
