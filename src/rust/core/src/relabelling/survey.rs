//! What the values of each column look like, before any offsets.

use super::matrix::{Column, Matrix};
use crate::error::{require, Result};
use crate::runtime::memory::guarded;
use crate::runtime::meter::Control;

/// Of the values that are not missing.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Survey {
    pub lowest: f64,
    pub lowest_positive: f64,
    pub highest: f64,
    pub missing: usize,
    pub are_whole: bool,
}

pub fn survey(matrix: &Matrix, control: &Control) -> Result<Vec<Survey>> {
    guarded(|| {
        // Which rows a sparse column fills does not matter here, and checking them would take as long.
        let fits = |column: &Column| {
            matches!(column, Column::Sparse { .. }) || column.stored_len() == matrix.rows
        };
        require(!matrix.columns.is_empty() && matrix.columns.iter().all(fits), "columns", 0.0)?;
        let one = |column: usize| survey_column(&matrix.columns[column], matrix.rows);
        Ok(matrix.map_columns(control, one)?.into_vec())
    })
}

pub(super) fn survey_column(column: &Column, rows: usize) -> Survey {
    let mut lanes = Lanes::new();
    match *column {
        Column::Doubles(values) | Column::Sparse { values, .. } => lanes.add(values),
        Column::Integers(_) => {
            let mut run = [0.0; 2048];
            for first in (0..rows).step_by(run.len()) {
                let values = &mut run[..(rows - first).min(2048)];
                column.read(first, values);
                lanes.add(values);
            }
        }
    }
    if column.stored_len() < rows {
        lanes.add(&[0.0]);
    }
    let least = |lanes: [f64; LANES]| lanes.into_iter().fold(f64::INFINITY, f64::min);
    Survey {
        lowest: least(lanes.lowest),
        lowest_positive: least(lanes.lowest_positive),
        highest: lanes.highest.into_iter().fold(f64::NEG_INFINITY, f64::max),
        missing: lanes.missing.iter().sum::<f64>() as usize,
        are_whole: lanes.fractions == [0.0; LANES],
    }
}

const LANES: usize = 4;

/// Several running surveys side by side, all in doubles so that they vectorise.
struct Lanes {
    lowest: [f64; LANES],
    lowest_positive: [f64; LANES],
    highest: [f64; LANES],
    missing: [f64; LANES],
    /// The largest distance from a whole number.
    fractions: [f64; LANES],
}

impl Lanes {
    fn new() -> Self {
        Lanes {
            lowest: [f64::INFINITY; LANES],
            lowest_positive: [f64::INFINITY; LANES],
            highest: [f64::NEG_INFINITY; LANES],
            missing: [0.0; LANES],
            fractions: [0.0; LANES],
        }
    }

    fn add(&mut self, values: &[f64]) {
        let runs = values.chunks_exact(LANES);
        runs.remainder().iter().for_each(|&value| self.note(0, value));
        for run in runs {
            (0..LANES).for_each(|lane| self.note(lane, run[lane]));
        }
    }

    /// Every comparison with a missing value is false, which leaves it out.
    #[inline(always)]
    fn note(&mut self, lane: usize, value: f64) {
        const NO_FRACTIONS: f64 = (1_u64 << 52) as f64;
        let lower = |new: f64, old: f64| if new < old { new } else { old };
        let higher = |new: f64, old: f64| if new > old { new } else { old };
        let positive = if value > 0.0 { value } else { f64::INFINITY };
        let size = lower(value.abs(), NO_FRACTIONS);
        let fraction = ((size + NO_FRACTIONS) - NO_FRACTIONS - size).abs();
        self.lowest[lane] = lower(value, self.lowest[lane]);
        self.lowest_positive[lane] = lower(positive, self.lowest_positive[lane]);
        self.highest[lane] = higher(value, self.highest[lane]);
        self.missing[lane] += if value.is_nan() { 1.0 } else { 0.0 };
        self.fractions[lane] = higher(fraction, self.fractions[lane]);
    }
}
