//! The depth of each sample of counts: its total, and its median of ratios (Anders and Huber, 2010).

use super::matrix::Matrix;
use crate::error::{require, Result};
use crate::numeric::gather::extend_where;
use crate::numeric::logs::LOGS;
use crate::numeric::select::middle_pair;
use crate::numeric::Position;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Depth {
    pub total: f64,
    /// The median of the counts over their rows' geometric means; NaN if no row has one.
    pub median_ratio: f64,
}

/// The geometric mean of each row; NaN unless it is positive in every sample.
pub fn geometric_means(matrix: &Matrix, control: &Control) -> Result<Vec<f64>> {
    guarded(|| {
        matrix.check()?;
        let known = &*LOGS;
        let tiles = matrix.map_tiles(control, |rows| {
            let [mut counts, mut logs] = [0; 2].map(|_| Buffer::filled(0.0, rows.len()));
            for column in 0..matrix.columns.len() {
                matrix.read(column, rows.start, &mut counts);
                for (sum, &count) in logs.iter_mut().zip(&counts) {
                    *sum += if sum.is_finite() { known.ln(count) } else { 0.0 };
                }
            }
            for sum in logs.iter_mut() {
                let mean = (*sum / matrix.columns.len() as f64).exp();
                *sum = if sum.is_finite() { mean } else { f64::NAN };
            }
            logs
        })?;
        Ok(tiles.into_iter().flatten().collect::<Buffer<f64>>().into_vec())
    })
}

/// Over the given `rows` only. `means` are the [`geometric_means`] of all.
pub fn depths(
    matrix: &Matrix,
    rows: &[Position],
    means: &[f64],
    control: &Control,
) -> Result<Vec<Depth>> {
    guarded(|| {
        matrix.check()?;
        let fits =
            means.len() == matrix.rows && rows.iter().all(|&row| (row as usize) < means.len());
        require(fits, "rows", rows.len() as f64)?;
        let depths = matrix.map_columns(control, |column| {
            let mut counts = Buffer::filled(0.0, matrix.rows);
            matrix.read(column, 0, &mut counts);
            let (mut total, mut ratios) = (0.0, Buffer::with_capacity(rows.len()));
            let ratio_of = |&row: &Position| {
                let count = counts[row as usize];
                total += if count > 0.0 { count } else { 0.0 };
                let ratio = count / means[row as usize];
                (ratio, !ratio.is_nan())
            };
            extend_where(&mut ratios, rows.iter().map(ratio_of));
            Depth { total, median_ratio: median_of_logs(&ratios) }
        })?;
        Ok(depths.into_vec())
    })
}

fn median_of_logs(ratios: &[f64]) -> f64 {
    if ratios.is_empty() {
        return f64::NAN;
    }
    middle_pair(ratios).iter().map(|ratio| ratio.sqrt()).product()
}
