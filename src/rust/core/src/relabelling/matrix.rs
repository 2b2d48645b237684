//! Features by samples, read in place from the caller's columns.

use std::ops::Range;

use crate::error::{require, Result};
use crate::runtime::memory::Buffer;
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
    /// If there are any, a positive number for each entry, which it is divided by as it is read.
    pub offsets: Option<&'a [&'a [f64]]>,
}

/// More would leave too few bits for exact sums.
const MOST_SAMPLES: usize = 1 << 20;

/// The threads meet after reading about this many entries, so that the caller can stop them.
const ENTRIES_BETWEEN_POLLS: usize = 8 << 20;

fn as_double(whole: i32) -> f64 {
    if whole == i32::MIN {
        f64::NAN
    } else {
        whole.into()
    }
}

impl Column<'_> {
    /// Fills `values` from the row `first` on.
    pub(super) fn read(&self, first: usize, values: &mut [f64]) {
        let end = first + values.len();
        match *self {
            Column::Doubles(all) => values.copy_from_slice(&all[first..end]),
            Column::Integers(all) => {
                for (value, &whole) in values.iter_mut().zip(&all[first..end]) {
                    *value = as_double(whole);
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

    pub fn stored_len(&self) -> usize {
        match *self {
            Column::Doubles(values) | Column::Sparse { values, .. } => values.len(),
            Column::Integers(values) => values.len(),
        }
    }

    /// Calls `visit` on each row and its value, but for the zeros that a sparse column leaves out.
    pub(super) fn for_each_stored(&self, mut visit: impl FnMut(usize, f64)) {
        match *self {
            Column::Doubles(all) => all.iter().enumerate().for_each(|(row, &x)| visit(row, x)),
            Column::Integers(all) => {
                all.iter().enumerate().for_each(|(row, &whole)| visit(row, as_double(whole)));
            }
            Column::Sparse { rows, values } => {
                rows.iter().zip(values).for_each(|(&row, &value)| visit(row as usize, value));
            }
        }
    }

    fn has_rows(&self, count: usize) -> bool {
        match *self {
            Column::Doubles(all) => all.len() == count,
            Column::Integers(all) => all.len() == count,
            Column::Sparse { rows, values } => {
                // Without an early exit this vectorises.
                let pairs = rows.iter().zip(rows.get(1..).unwrap_or_default());
                rows.len() == values.len()
                    && pairs.fold(true, |rises, (row, next)| rises & (row < next))
                    && rows
                        .first()
                        .into_iter()
                        .chain(rows.last())
                        .all(|row| (0..count as i32).contains(row))
            }
        }
    }
}

impl Matrix<'_> {
    pub fn stored_len(&self) -> usize {
        self.columns.iter().map(Column::stored_len).sum()
    }

    pub(super) fn check(&self) -> Result<()> {
        let samples = self.columns.len();
        require(self.rows <= i32::MAX as usize, "number of rows", self.rows as f64)?;
        require((1..=MOST_SAMPLES).contains(&samples), "number of samples", samples as f64)?;
        let odd = self.columns.iter().position(|column| !column.has_rows(self.rows));
        require(odd.is_none(), "column", odd.map_or(0.0, |index| index as f64))?;
        let fits =
            |all: &[&[f64]]| all.len() == samples && all.iter().all(|own| own.len() == self.rows);
        require(self.offsets.into_iter().all(fits), "offsets", 0.0)
    }

    /// As [`Column::read`], after the offsets.
    pub(super) fn read(&self, column: usize, first: usize, values: &mut [f64]) {
        self.columns[column].read(first, values);
        if let Some(offsets) = self.offsets {
            values.iter_mut().zip(&offsets[column][first..]).for_each(|(value, by)| *value /= by);
        }
    }

    /// As [`Column::for_each_stored`], after the offsets.
    pub(super) fn for_each_stored(&self, column: usize, mut visit: impl FnMut(usize, f64)) {
        match self.offsets.map(|all| all[column]) {
            Some(by) => self.columns[column].for_each_stored(|row, x| visit(row, x / by[row])),
            None => self.columns[column].for_each_stored(visit),
        }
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
        work: impl Fn(usize) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let step = (ENTRIES_BETWEEN_POLLS / self.rows.max(1)).max(4);
        let columns: Buffer<usize> = (0..self.columns.len()).collect();
        self.map_in_steps(&columns, step, control, |&column| work(column))
    }

    fn map_in_steps<Job: Sync, T: Send>(
        &self,
        jobs: &[Job],
        step: usize,
        control: &Control,
        work: impl Fn(&Job) -> T + Sync,
    ) -> Result<Buffer<T>> {
        let mut results = Buffer::new();
        self.for_each_in_steps(jobs, step, control, work, |result| results.push(result))?;
        Ok(results)
    }

    /// The threads `work` on so many jobs at a `step`, whose results go to `keep` in order.
    pub(super) fn for_each_in_steps<Job: Sync, T: Send>(
        &self,
        jobs: &[Job],
        step: usize,
        control: &Control,
        work: impl Fn(&Job) -> T + Sync,
        mut keep: impl FnMut(T),
    ) -> Result<()> {
        let (threads, meter) = (self.threads(control), Meter::new(control, self.rows));
        for jobs in jobs.chunks(step) {
            meter.poll()?;
            threads.map(jobs.iter(), &work).into_iter().for_each(&mut keep);
        }
        Ok(())
    }
}
