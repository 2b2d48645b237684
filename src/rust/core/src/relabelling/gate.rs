//! The gate: in each draw, only the rows whose fold change in that draw is large enough get a score.

use super::design::Design;
use super::draws::{Codes, Labellings};
use super::residuals::Residuals;
use super::study::{Scale, Study};
use crate::error::{require, Result};
use crate::runtime::memory::{guarded, Buffer};

#[derive(Debug, Clone, Copy)]
pub struct Gate {
    /// The least size of a fold change that passes, on the scale of logs to base 2.
    pub least: f64,
    pub admits_up: bool,
    pub admits_down: bool,
    /// The difference between the groups when a row's projection on the contrast is 1.
    pub per_projection: f64,
    /// The share of the samples that are in the second group.
    pub share: f64,
}

/// Keeps a group with no counts at a finite fold change.
const PRIOR_COUNT: f64 = 0.5;

/// The ratio of two groups' counts, from the `centre` and the `difference` of their logs, which
/// were taken after adding `added_count`. It rises with the difference.
fn count_ratio(centre: f64, difference: f64, share: f64, added_count: f64) -> f64 {
    let count = |log: f64| (log.exp2() - added_count).max(0.0) + PRIOR_COUNT;
    count(centre + difference * (1.0 - share)) / count(centre - difference * share)
}

/// The log2 fold changes of rows of counts, without the shrinkage that `added_count` causes.
pub fn fold_changes(
    centres: &[f64],
    differences: &[f64],
    share: f64,
    added_count: f64,
) -> Result<Vec<f64>> {
    require(centres.len() == differences.len(), "number of centres", centres.len() as f64)?;
    let change = |(&centre, &difference): (&f64, &f64)| {
        if difference.is_nan() {
            return f64::NAN;
        }
        count_ratio(centre, difference, share, added_count).log2()
    };
    guarded(|| Ok(centres.iter().zip(differences).map(change).collect::<Buffer<f64>>().into_vec()))
}

impl Gate {
    pub(super) fn check(&self, design: &Design) -> Result<()> {
        let contrasts = design.contrasts.len() / design.samples();
        require(contrasts == 1, "number of contrasts", contrasts as f64)?;
        require(self.least >= 0.0, "least fold change", self.least)?;
        require(self.per_projection.is_normal(), "unit of effects", self.per_projection)?;
        require(self.share > 0.0 && self.share < 1.0, "share", self.share)
    }

    /// Just below the least difference that passes, when the higher group has this `share`.
    fn least_difference(&self, scale: Scale, centre: f64, share: f64) -> f64 {
        let (Scale::Counts { added_count, .. }, true) = (scale, self.least > 0.0) else {
            return self.least;
        };
        let (ratio, at_centre) = (self.least.exp2(), centre.exp2() - added_count + PRIOR_COUNT);
        // By here the higher group alone has made up the ratio.
        let enough =
            ((ratio * at_centre + added_count - PRIOR_COUNT).log2() - centre) / (1.0 - share);
        let (mut low, mut high) = (0.0, enough.min(4096.0));
        while high - low > 1e-5 * high.max(1e-3) {
            let middle = (low + high) / 2.0;
            let passes = count_ratio(centre, middle, share, added_count) >= ratio;
            (low, high) = if passes { (low, middle) } else { (middle, high) };
        }
        low
    }
}

/// The gate as it applies to the whole numbers of [`Codes`].
#[derive(Clone, Copy)]
pub(super) struct CodedGate<'a> {
    pub gate: Gate,
    /// The identity's codes.
    pub codes: &'a [f32],
    /// Their length after the blocks and covariates; negative if they fall as the trait rises.
    pub signed_length: f32,
    /// How far rounding can move a correlation. The cuts are looser by this much, so that rounding
    /// keeps out no row that passes.
    pub slack: f64,
}

impl<'a> CodedGate<'a> {
    pub fn new(gate: Gate, codes: &'a Codes) -> Self {
        let (design, values) = (codes.design, &codes.values);
        let along: f64 =
            values.iter().zip(design.contrasts).map(|(&code, unit)| f64::from(code) * unit).sum();
        let is_exact = design.groups.is_some() && design.covariates.is_empty();
        CodedGate {
            gate,
            codes: values,
            signed_length: (along * gate.per_projection).signum() as f32 / codes.basis(values)[0],
            slack: if is_exact { values.len() as f64 / f64::from(1 << 24) } else { 1e-3 },
        }
    }
}

/// A missing value of a row.
struct Gap {
    sample: u32,
    /// The mean code of its block, which no draw changes.
    centre: f32,
    /// If it is the row's last in that block, one over the number of values there.
    closing: Option<f32>,
}

/// For each row of a tile, the two cuts on its product with a draw.
pub(super) struct Cuts {
    lows: Buffer<f32>,
    highs: Buffer<f32>,
    /// The places of the rows that have gaps, and those gaps.
    gapped: Buffer<(usize, Buffer<Gap>)>,
    signed_length: f32,
}

impl Cuts {
    /// The tile holds the `kept` rows of `residuals`, each rounded to this `length`.
    pub fn new(
        coded: &CodedGate,
        study: &Study,
        residuals: &Residuals,
        kept: &[usize],
        length: f64,
    ) -> Self {
        let gate = coded.gate;
        let cut = |at: usize, is_open: bool, share: f64| {
            if !is_open {
                return f32::INFINITY;
            }
            let difference = gate.least_difference(study.scale, residuals.centres[at], share);
            let spread = residuals.norms[at] * residuals.facts.sizes[at];
            let correlation = difference / spread / gate.per_projection.abs();
            ((correlation * (1.0 - 1e-6) - coded.slack) * length) as f32
        };
        let mut cuts = Cuts {
            lows: kept.iter().map(|&at| -cut(at, gate.admits_down, 1.0 - gate.share)).collect(),
            highs: kept.iter().map(|&at| cut(at, gate.admits_up, gate.share)).collect(),
            gapped: Buffer::new(),
            signed_length: coded.signed_length,
        };
        if !residuals.facts.gaps.is_empty() {
            cuts.note_gaps(coded.codes, &study.design, residuals, kept);
        }
        cuts
    }

    fn note_gaps(&mut self, codes: &[f32], design: &Design, residuals: &Residuals, kept: &[usize]) {
        let members = design.members();
        let mean_code = |block: &Buffer<usize>| {
            block.iter().map(|&sample| f64::from(codes[sample])).sum::<f64>() / block.len() as f64
        };
        let centres: Buffer<f64> = members.iter().map(mean_code).collect();
        let block_of = |sample: u32| design.blocks[sample as usize] as usize;
        for (row, mut samples) in residuals.gaps_by_row() {
            let Ok(place) = kept.binary_search(&row) else { continue };
            // Each draw would need a regression of its own, so such a row passes in all of them.
            if !design.covariates.is_empty() {
                self.highs[place] = f32::NEG_INFINITY;
                continue;
            }
            samples.sort_unstable_by_key(|&sample| (block_of(sample), sample));
            let mut gaps = Buffer::with_capacity(samples.len());
            for run in samples.chunk_by(|&a, &b| block_of(a) == block_of(b)) {
                let block = block_of(run[0]);
                let seen = (members[block].len() - run.len()).max(1) as f32;
                gaps.extend(run.iter().zip(1..).map(|(&sample, count)| Gap {
                    sample,
                    centre: centres[block] as f32,
                    closing: (count == run.len()).then_some(1.0 / seen),
                }));
            }
            self.gapped.push((place, gaps));
        }
    }

    /// Sets a bit of `masks` for each row that passes in `draw`, given their `sums` with it.
    pub fn mark(&self, labellings: &Labellings, draw: usize, sums: &[f32], masks: &mut [u64]) {
        let inverse_squares = labellings.basis(draw)[0].powi(2);
        let factor = self.signed_length * inverse_squares;
        compare(sums, factor, [&self.lows, &self.highs], masks);
        let samples = labellings.codes.len() / labellings.count;
        let codes = &labellings.codes[draw * samples..][..samples];
        for (place, gaps) in &self.gapped {
            if masks[place / 64] >> (place % 64) & 1 == 0 {
                // The effect among the values that are there: the same sum, over fewer squares.
                let seen = 1.0 - squares_lost(gaps, codes) * f64::from(inverse_squares);
                let effect = sums[*place] * factor / (seen as f32 - 1e-6);
                let passes = effect >= self.highs[*place] || effect <= self.lows[*place];
                masks[place / 64] |= u64::from(seen > 1e-5 && passes) << (place % 64);
            }
        }
    }
}

/// Masking a table of bits, 32 at a time, is the form of this that vectorises.
#[inline(never)]
fn compare(sums: &[f32], factor: f32, [lows, highs]: [&[f32]; 2], masks: &mut [u64]) {
    const RUN: usize = 32;
    let bits: [u32; RUN] = std::hint::black_box(std::array::from_fn(|at| 1 << at));
    let passes = |sum: f32, low: f32, high: f32| (sum * factor >= high) | (sum * factor <= low);
    masks.fill(0);
    let cuts = lows.chunks_exact(RUN).zip(highs.chunks_exact(RUN));
    for (run, (sums, (lows, highs))) in sums.chunks_exact(RUN).zip(cuts).enumerate() {
        let bit =
            |at: usize| bits[at] & u32::from(passes(sums[at], lows[at], highs[at])).wrapping_neg();
        masks[run / 2] |= u64::from((0..RUN).fold(0, |mask, at| mask | bit(at))) << (run % 2 * RUN);
    }
    for at in sums.len() / RUN * RUN..sums.len() {
        masks[at / 64] |= u64::from(passes(sums[at], lows[at], highs[at])) << (at % 64);
    }
}

/// By how much the codes' sum of squares within blocks falls without the samples of `gaps`.
fn squares_lost(gaps: &[Gap], codes: &[f32]) -> f64 {
    let (mut lost, mut sum) = (0.0, 0.0);
    for gap in gaps {
        let code = f64::from(codes[gap.sample as usize] - gap.centre);
        (lost, sum) = (lost + code * code, sum + code);
        if let Some(inverse_seen) = gap.closing {
            (lost, sum) = (lost + sum * sum * f64::from(inverse_seen), 0.0);
        }
    }
    lost
}
