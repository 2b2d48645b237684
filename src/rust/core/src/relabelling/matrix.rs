//! Features by samples, read in place from the caller's columns.

use std::ops::Range;

use crate::error::{require, Result};
use crate::numeric::extent::extent;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};
use crate::runtime::threads::Threads;

/// One sample. NaN and `i32::MIN` are missing values.
#[derive(Debug, Clone, Copy)]
pub enum Column<'a> {
    Doubles(&'a [f64]),
    Integers(&'a [i32]),
    /// The `values` at ascending `rows`, and 0 elsewhere.
    Sparse {
        rows: &'a [i32],
        values: &'a [f64],
    },
}

#[derive(Debug, Clone, Copy)]
pub struct Matrix<'a> {
    pub rows: usize,
    pub columns: &'a [Column<'a>],
}

/// More would leave too few bits for exact sums.
const MOST_SAMPLES: usize = 1 << 20;

/// The threads meet after reading about this many entries, so that the caller can stop them.
const ENTRIES_BETWEEN_POLLS: usize = 8 << 20;

impl Column<'_> {
    /// Fills `values` from the row `first` on.
    pub(super) fn read(&self, first: usize, values: &mut [f64]) {
        let end = first + values.len();
        match *self {
            Column::Doubles(all) => values.copy_from_slice(&all[first..end]),
            Column::Integers(all) => {
                for (value, &whole) in values.iter_mut().zip(&all[first..end]) {
                    *value = if whole == i32::MIN { f64::NAN } else { whole.into() };
                }
            }
            Column::Sparse { rows, values: stored } => {
                values.fill(0.0);
                let start = rows.partition_point(|&row| (row as usize) < first);
                let entries = rows[start..].iter().zip(&stored[start..]);
                for (&row, &value) in entries.take_while(|entry| (*entry.0 as usize) < end) {
                    values[row as usize - first] = value;
                }
            }
        }
    }

    fn has_rows(&self, count: usize) -> bool {
        match *self {
            Column::Doubles(all) => all.len() == count,
            Column::Integers(all) => all.len() == count,
            Column::Sparse { rows, values } => {
                rows.len() == values.len()
                    && rows.windows(2).all(|pair| pair[0] < pair[1])
                    && rows.iter().all(|&row| (0..count as i32).contains(&row))
            }
        }
    }
}

impl Matrix<'_> {
    pub(super) fn check(&self) -> Result<()> {
        let samples = self.columns.len();
        require(self.rows <= i32::MAX as usize, "number of rows", self.rows as f64)?;
        require((1..=MOST_SAMPLES).contains(&samples), "number of samples", samples as f64)?;
        let odd = self.columns.iter().position(|column| !column.has_rows(self.rows));
        require(odd.is_none(), "column", odd.map_or(0.0, |index| index as f64))
    }

    pub(super) fn threads(&self, control: &Control) -> Threads {
        Threads::for_blocks(self.rows * self.columns.len() / 100_000, control.threads)
    }

    fn tile_width(&self) -> usize {
        ((1 << 20) / self.columns.len()).clamp(16, 512) / 16 * 16
    }

    /// The rows, in runs that are worked on at once.
    pub(super) fn tiles(&self) -> Buffer<Range<usize>> {
        let width = self.tile_width();
        (0..self.rows).step_by(width).map(|first| first..self.rows.min(first + width)).collect()
    }

    /// How many of those it takes to hold so many entries.
    pub(super) fn tiles_in(&self, entries: usize) -> usize {
        entries.div_ceil(self.tile_width() * self.columns.len())
    }

    pub(super) fn map_tiles<T: Send>(
        &self,
        control: &Control,
        work: impl Fn(Range<usize>) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let step = self.tiles_in(ENTRIES_BETWEEN_POLLS);
        self.map_in_steps(&self.tiles(), step, control, |rows| work(rows.clone()))
    }

    pub(super) fn map_columns<T: Send>(
        &self,
        control: &Control,
        work: impl Fn(&Column) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let step = (ENTRIES_BETWEEN_POLLS / self.rows.max(1)).max(4);
        self.map_in_steps(self.columns, step, control, work)
    }

    fn map_in_steps<Job: Sync, T: Send>(
        &self,
        jobs: &[Job],
        step: usize,
        control: &Control,
        work: impl Fn(&Job) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let (threads, meter) = (self.threads(control), Meter::new(control, self.rows));
        let mut results = Buffer::new();
        for jobs in jobs.chunks(step) {
            meter.poll()?;
            results.extend(threads.map(jobs.iter(), &work));
        }
        Ok(results)
    }
}

/// What the values of one column that are not missing look like.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Survey {
    pub lowest: f64,
    pub highest: f64,
    pub missing: usize,
    pub are_whole: bool,
}

pub fn survey(matrix: &Matrix, control: &Control) -> Result<Vec<Survey>> {
    guarded(|| {
        matrix.check()?;
        Ok(matrix.map_columns(control, |column| survey_column(column, matrix.rows))?.into_vec())
    })
}

fn survey_column(column: &Column, rows: usize) -> Survey {
    let mut run = [0.0; 2048];
    let (lowest, highest) = (f64::INFINITY, f64::NEG_INFINITY);
    let mut found = Survey { lowest, highest, missing: 0, are_whole: true };
    for first in (0..rows).step_by(run.len()) {
        let values = &mut run[..(rows - first).min(2048)];
        column.read(first, values);
        let extent = extent(values);
        found.lowest = found.lowest.min(extent.lowest);
        found.highest = found.highest.max(extent.highest);
        found.missing += extent.missing;
        let is_whole = |&value: &f64| value.is_nan() || value as i64 as f64 == value;
        found.are_whole = found.are_whole && values.iter().all(is_whole);
    }
    found
}
