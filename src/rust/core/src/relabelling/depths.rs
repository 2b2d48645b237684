//! The depth of each sample of counts: its total, and its median of ratios (Anders and Huber, 2010).

use super::matrix::Matrix;
use crate::error::{require, Result};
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
        // Most counts are small whole numbers, whose logs are quicker to look up.
        let known: Buffer<f64> = (0..4096).map(|count| f64::from(count).ln()).collect();
        let log = |count: f64| match known.get(count as usize) {
            Some(&log) if count as u32 as f64 == count => log,
            _ => count.ln(),
        };
        let tiles = matrix.map_tiles(control, |rows| {
            let [mut counts, mut logs] = [0; 2].map(|_| Buffer::filled(0.0, rows.len()));
            for column in 0..matrix.columns.len() {
                matrix.read(column, rows.start, &mut counts);
                for (sum, &count) in logs.iter_mut().zip(&counts) {
                    *sum += if count > 0.0 && !sum.is_nan() { log(count) } else { f64::NAN };
                }
            }
            logs.iter_mut().for_each(|sum| *sum = (*sum / matrix.columns.len() as f64).exp());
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
            let mut ratios: Buffer<f64> =
                rows.iter().map(|&row| counts[row as usize] / means[row as usize]).collect();
            ratios.retain(|ratio| !ratio.is_nan());
            let present = rows.iter().map(|&row| counts[row as usize]).filter(|&x| x > 0.0);
            Depth { total: present.sum(), median_ratio: median_of_logs(&ratios) }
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
