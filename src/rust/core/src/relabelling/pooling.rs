//! One column for each subject, from the columns of its cells or replicates.

use super::matrix::Matrix;
use super::survey::{survey_column, Survey};
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Pooling {
    /// For counts. A sum with a missing term is missing.
    Sum,
    /// For logs: the mean of the values that are there.
    Mean,
    /// For intensities: the same for the logs of the positive values.
    MeanOfLogs,
}

/// The threads meet after each has read about this many entries, so that the caller can stop them.
const ENTRIES_BETWEEN_POLLS: usize = 32 << 20;

/// The pool of a column that is left out.
pub const NO_POOL: u32 = u32::MAX;

/// Writes a column of `output` for each pool. Column `j` of `matrix` goes into `pools[j]`.
/// With `is_surveyed`, gives the survey of every column, each taken while it is in the cache.
pub fn pool(
    matrix: &Matrix,
    pools: &[u32],
    pooling: Pooling,
    is_surveyed: bool,
    output: &mut [f64],
    control: &Control,
) -> Result<Vec<Survey>> {
    guarded(|| {
        matrix.check()?;
        let count = output.len() / matrix.rows.max(1);
        let fits = pools.len() == matrix.columns.len()
            && output.len() == count * matrix.rows
            && pools.iter().all(|&pool| pool == NO_POOL || (pool as usize) < count);
        require(fits, "pools", pools.len() as f64)?;
        let mut members = Buffer::filled(Buffer::new(), count);
        for (column, &pool) in pools.iter().enumerate().filter(|own| *own.1 != NO_POOL) {
            members[pool as usize].push(column);
        }
        let survey =
            |at: usize| is_surveyed.then(|| survey_column(&matrix.columns[at], matrix.rows));
        let if_left_out = |at: usize| if pools[at] == NO_POOL { survey(at) } else { None };
        let mut surveys = matrix.map_columns(control, if_left_out)?;

        let (threads, meter) = (matrix.threads(control), Meter::new(control, matrix.rows));
        let entries = matrix.stored_len();
        let step = (ENTRIES_BETWEEN_POLLS * count / entries.max(1)).max(2) * threads.count();
        for (members, output) in members.chunks(step).zip(output.chunks_mut(step * matrix.rows)) {
            meter.poll()?;
            let found =
                threads.map(members.iter().zip(output.chunks_mut(matrix.rows)), |(own, pooled)| {
                    let mut found = Buffer::with_capacity(own.len());
                    let columns = own.iter().copied().inspect(|&column| found.push(survey(column)));
                    pool_columns(matrix, columns, pooling, pooled);
                    found
                });
            for (&column, found) in members.iter().flatten().zip(found.into_iter().flatten()) {
                surveys[column] = found;
            }
        }
        Ok(surveys.into_iter().flatten().collect::<Buffer<Survey>>().into_vec())
    })
}

fn pool_columns(
    matrix: &Matrix,
    columns: impl ExactSizeIterator<Item = usize>,
    pooling: Pooling,
    pooled: &mut [f64],
) {
    pooled.fill(0.0);
    if pooling == Pooling::Sum {
        for column in columns {
            matrix.for_each_stored(column, |row, count| pooled[row] += count);
        }
        return;
    }
    // A zero that is not stored is a value among logs, and a gap among intensities.
    let at_first = if pooling == Pooling::Mean { columns.len() as f64 } else { 0.0 };
    let mut seen = Buffer::filled(at_first, pooled.len());
    for column in columns {
        matrix.for_each_stored(column, |row, value| match pooling {
            Pooling::Mean if value.is_nan() => seen[row] -= 1.0,
            Pooling::Mean => pooled[row] += value,
            _ if value > 0.0 => {
                (pooled[row], seen[row]) = (pooled[row] + value.ln(), seen[row] + 1.0)
            }
            _ => {}
        });
    }
    for (sum, count) in pooled.iter_mut().zip(seen) {
        *sum = if pooling == Pooling::Mean { *sum / count } else { (*sum / count).exp() };
    }
}
