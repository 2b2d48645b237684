//! Size factors by the median of ratios (Anders and Huber, 2010).

use super::matrix::Matrix;
use crate::error::Result;
use crate::numeric::select::nth_smallest;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

#[derive(Debug, Clone, PartialEq)]
pub struct MedianRatios {
    /// The rows that are positive in every sample. No others are used.
    pub complete_rows: usize,
    /// For each sample, the median of its counts over their rows' geometric means; NaN without rows.
    pub medians: Vec<f64>,
}

pub fn median_ratios(matrix: &Matrix, control: &Control) -> Result<MedianRatios> {
    guarded(|| {
        matrix.check()?;
        let tiles = matrix.map_tiles(control, |rows| {
            let [mut counts, mut logs] = [0; 2].map(|_| Buffer::filled(0.0, rows.len()));
            for column in matrix.columns {
                column.read(rows.start, &mut counts);
                for (sum, &count) in logs.iter_mut().zip(&counts) {
                    *sum += if count > 0.0 && !sum.is_nan() { count.ln() } else { f64::NAN };
                }
            }
            logs.iter_mut().for_each(|sum| *sum = (*sum / matrix.columns.len() as f64).exp());
            logs
        })?;
        let means: Buffer<f64> = tiles.into_iter().flatten().collect();
        let medians = matrix.map_columns(control, |column| {
            let mut ratios = Buffer::filled(0.0, matrix.rows);
            column.read(0, &mut ratios);
            ratios.iter_mut().zip(&means).for_each(|(count, mean)| *count /= mean);
            ratios.retain(|ratio| !ratio.is_nan());
            geometric_median(&ratios)
        })?;
        let complete_rows = means.iter().filter(|mean| !mean.is_nan()).count();
        Ok(MedianRatios { complete_rows, medians: medians.into_vec() })
    })
}

/// The median on the scale of logs.
fn geometric_median(ratios: &[f64]) -> f64 {
    if ratios.is_empty() {
        return f64::NAN;
    }
    let middle = [(ratios.len() - 1) / 2, ratios.len() / 2];
    middle.iter().map(|&place| nth_smallest(ratios, place).0.sqrt()).product()
}
