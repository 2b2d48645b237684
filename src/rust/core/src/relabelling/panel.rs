//! Rows as whole numbers whose products with a labelling are exact in single precision. So a score
//! cannot depend on the order of a sum: on the kernel, the threads or the place of a row or draw.

use std::ops::Range;

use super::draws::Labellings;
use super::gate::{CodedGate, Cuts};
use super::product::multiply;
use super::residuals::Residuals;
use super::study::Study;
use crate::runtime::memory::Buffer;

/// The rows of a run that vary.
pub(super) struct Tile {
    pub rows: Buffer<u32>,
    /// How many bins each row's weight lies below the highest.
    pub lifts: Buffer<u16>,
    /// One sample after another.
    values: Buffer<f32>,
    inverse_squares: Buffer<f32>,
    samples: usize,
    cuts: Option<Cuts>,
}

/// The length to give rows, so that no partial sum against codes of that length passes 2^24.
pub(super) fn row_length(code_length: f64, samples: usize) -> f64 {
    // Rounding adds at most half of this root, and Cauchy and Schwarz do the rest.
    f64::from(1 << 24) / code_length - (samples as f64).sqrt()
}

/// Halves go to the even side, so negating a row negates its numbers. `f64::round` is a library call.
fn nearest_whole(value: f64) -> f64 {
    const UNIT_SPACING: f64 = 1.5 * (1_u64 << 52) as f64;
    (value + UNIT_SPACING) - UNIT_SPACING
}

fn unexplained(sum: f32, scale: f32, inverse_squares: f32) -> f32 {
    1.0 - (sum * scale).powi(2) * inverse_squares
}

fn room_in(scratch: &mut Buffer<f32>, needed: usize) -> &mut [f32] {
    if scratch.len() < needed {
        *scratch = Buffer::filled(0.0, needed);
    }
    &mut scratch[..needed]
}

/// The rows of a tile that pass the gate in one draw.
#[derive(Clone, Copy)]
pub(super) struct Passing<'a> {
    /// A bit for each row.
    pub masks: &'a [u64],
    sums: &'a [f32],
    scale: f32,
    inverse_squares: &'a [f32],
}

impl Passing<'_> {
    pub fn for_each_place(&self, mut visit: impl FnMut(usize)) {
        for (&mask, first) in self.masks.iter().zip((0..).step_by(64)) {
            let mut bits = mask;
            while bits != 0 {
                visit(first + bits.trailing_zeros() as usize);
                bits &= bits - 1;
            }
        }
    }

    pub fn share_at(&self, place: usize) -> f32 {
        unexplained(self.sums[place], self.scale, self.inverse_squares[place])
    }

    /// Those of all rows, passing or not.
    pub fn shares(&self) -> impl Iterator<Item = f32> + '_ {
        let rows = self.sums.iter().zip(self.inverse_squares);
        rows.map(|(&sum, &inverse)| unexplained(sum, self.scale, inverse))
    }
}

impl Tile {
    pub fn new(
        study: &Study,
        run: Range<usize>,
        length: f64,
        gate: Option<&CodedGate>,
        lift_of: impl Fn(usize) -> u16,
        is_tested: impl Fn(usize) -> bool,
    ) -> Self {
        let (residuals, samples) = (Residuals::new(study, run.clone()), study.design.samples());
        let kept: Buffer<usize> = (0..run.len())
            .filter(|&at| residuals.norms[at] > 0.0 && is_tested(run.start + at))
            .collect();
        let scales: Buffer<f64> = kept.iter().map(|&at| length / residuals.norms[at]).collect();
        let mut values = Buffer::with_capacity(kept.len() * samples);
        let mut squares = Buffer::filled(0.0, kept.len());
        for sample in residuals.samples() {
            let start = values.len();
            let scaled = kept.iter().zip(&scales).map(|(&at, scale)| sample[at] * scale);
            values.extend(scaled.map(|value| nearest_whole(value) as f32));
            for (sum, &value) in squares.iter_mut().zip(&values[start..]) {
                *sum += f64::from(value).powi(2);
            }
        }
        Tile {
            rows: kept.iter().map(|&at| (run.start + at) as u32).collect(),
            lifts: kept.iter().map(|&at| lift_of(run.start + at)).collect(),
            values,
            inverse_squares: squares.iter().map(|sum| (1.0 / sum) as f32).collect(),
            samples,
            cuts: gate.map(|gate| Cuts::new(gate, study, &residuals, &kept, length)),
        }
    }

    pub fn is_gated(&self) -> bool {
        self.cuts.is_some()
    }

    /// As [`explain`](Self::explain), for a tile with a gate.
    pub fn explain_passing(
        &self,
        labellings: &Labellings,
        scratch: &mut Buffer<f32>,
        mut visit: impl FnMut(usize, Passing),
    ) {
        let width = self.rows.len();
        let Some(cuts) = self.cuts.as_ref().filter(|_| width > 0) else { return };
        let products = room_in(scratch, labellings.count * width);
        multiply(&labellings.codes, &self.values, self.samples, products);
        let mut masks = Buffer::filled(0, width.div_ceil(64));
        for (draw, sums) in products.chunks(width).enumerate() {
            cuts.mark(labellings, draw, sums, &mut masks);
            let (scale, inverse_squares) = (labellings.basis(draw)[0], &self.inverse_squares[..]);
            visit(draw, Passing { masks: &masks, sums, scale, inverse_squares });
        }
    }

    /// Calls `visit` on each draw with the share of each row that it leaves unexplained.
    pub fn explain(
        &self,
        labellings: &Labellings,
        scratch: &mut Buffer<f32>,
        mut visit: impl FnMut(usize, &[f32]),
    ) {
        let (width, columns) = (self.rows.len(), labellings.columns);
        if width == 0 {
            return;
        }
        let needed = (labellings.count * columns + 2) * width;
        let (shares, rest) = room_in(scratch, needed).split_at_mut(width);
        let (along, products) = rest.split_at_mut(width);
        multiply(&labellings.codes, &self.values, self.samples, products);
        for (draw, sums) in products.chunks(columns * width).enumerate() {
            match labellings.basis(draw) {
                &[scale] => {
                    for ((share, &sum), &inverse) in
                        shares.iter_mut().zip(sums).zip(&self.inverse_squares)
                    {
                        *share = unexplained(sum, scale, inverse);
                    }
                }
                basis => self.leave(basis.chunks(columns), sums, along, shares),
            }
            visit(draw, shares);
        }
    }

    /// The same for several columns, which each row of `basis` mixes into an orthonormal one.
    fn leave<'a>(
        &self,
        basis: impl Iterator<Item = &'a [f32]>,
        sums: &[f32],
        along: &mut [f32],
        shares: &mut [f32],
    ) {
        shares.fill(1.0);
        for (index, mix) in basis.enumerate() {
            along.fill(0.0);
            for (weight, sums) in mix[..=index].iter().zip(sums.chunks(along.len())) {
                along.iter_mut().zip(sums).for_each(|(along, sum)| *along += weight * sum);
            }
            for ((share, along), inverse) in
                shares.iter_mut().zip(&*along).zip(&self.inverse_squares)
            {
                *share -= along * along * inverse;
            }
        }
    }
}
