//! E-values from z, t and p columns, and weights from scores, in one threaded pass.

use crate::error::{require, Result};
use crate::numeric::ceiling;
use crate::runtime::memory::guarded;
use crate::runtime::threads::Threads;

/// A parameter: one number, or one per value.
type PerValue<'a> = &'a [f64];

#[derive(Debug, Clone, Copy)]
pub enum Conversion<'a> {
    /// The likelihood ratio of a normal mean, in the direction of `sign`: 1, -1, or 0 for both.
    Shift { shift: PerValue<'a>, sign: f64 },
    /// Two-sided, under a normal prior of variance `g`. A z statistic has infinite `df`.
    Student { df: PerValue<'a>, g: PerValue<'a> },
    /// The values themselves, for their logs.
    Plain,
    /// From log scores: `gamma` times their distance from the `centre`, at most `limit` either way.
    Weights { gamma: f64, centre: f64, limit: f64 },
    /// From p-values, or from their natural logs.
    Calibrated { calibrator: Calibrator, takes_logs: bool },
}

#[derive(Debug, Clone, Copy)]
pub enum Calibrator {
    Mixture,
    Power { kappa: f64 },
    Sqrt,
    By(BySteps),
}

/// The steps of BY at `alpha`, in a family with that harmonic number.
#[derive(Debug, Clone, Copy)]
pub struct BySteps {
    pub alpha: f64,
    pub family_size: f64,
    pub harmonic: f64,
}

/// Fills `output`, which is as long as `values`, with e-values or their logs. NaN stays as it is.
/// Returns how many finite e-values were too large for a float.
pub fn convert(
    conversion: Conversion,
    values: &[f64],
    output: &mut [f64],
    as_log: bool,
    threads: Option<usize>,
) -> Result<usize> {
    guarded(|| {
        let threads = Threads::for_sorting(values.len(), threads);
        let mut pass = Pass { values, output, as_log, threads };
        match conversion {
            Conversion::Shift { shift, sign } => {
                pass.with_parameters([shift], |[shift]| move |z| log_shift(z, shift, sign))
            }
            Conversion::Student { df, g } => {
                pass.with_parameters([df, g], |[df, g]| log_student(df, g))
            }
            Conversion::Plain => Ok(pass.through_logs(|_, value| value.ln())),
            Conversion::Weights { gamma, centre, limit } => {
                // At gamma = 0 the distance may have overflowed.
                let log_weight =
                    |score: f64| if gamma == 0.0 { 0.0 } else { gamma * (score - centre) };
                Ok(pass.through_logs(|_, score| log_weight(score).max(-limit).min(limit)))
            }
            Conversion::Calibrated { calibrator, takes_logs: true } => {
                Ok(pass.through_logs(|_, log_p| calibrator.log_value(-log_p)))
            }
            Conversion::Calibrated { calibrator: Calibrator::By(steps), .. } if as_log => {
                Ok(pass.through_logs(|_, p| steps.value(p).ln()))
            }
            Conversion::Calibrated { calibrator, .. } if as_log => {
                Ok(pass.through_logs(|_, p| calibrator.log_value(-p.ln())))
            }
            Conversion::Calibrated { calibrator, .. } => Ok(pass.in_runs(|_, values, output| {
                fill(values, output, |_, p| calibrator.value(p.abs()));
                values
                    .iter()
                    .zip(output)
                    .filter(|(&p, &mut e)| e == f64::INFINITY && p > 0.0)
                    .count()
            })),
        }
    })
}

struct Pass<'a> {
    values: &'a [f64],
    output: &'a mut [f64],
    as_log: bool,
    threads: Threads,
}

fn fill(values: &[f64], output: &mut [f64], formula: impl Fn(usize, f64) -> f64) {
    for (index, (&value, slot)) in values.iter().zip(output).enumerate() {
        *slot = if value.is_nan() { value } else { formula(index, value) };
    }
}

impl Pass<'_> {
    /// `work(start, values, output)` returns how many overflowed.
    fn in_runs(&mut self, work: impl Fn(usize, &[f64], &mut [f64]) -> usize + Sync) -> usize {
        const RUN: usize = 16_384;
        let runs = self.values.chunks(RUN).zip(self.output.chunks_mut(RUN)).enumerate();
        self.threads
            .map(runs, |(run, (values, output))| work(run * RUN, values, output))
            .iter()
            .sum()
    }

    fn through_logs(&mut self, log_formula: impl Fn(usize, f64) -> f64 + Sync) -> usize {
        let as_log = self.as_log;
        self.in_runs(|start, values, output| {
            fill(values, output, |offset, value| log_formula(start + offset, value));
            let mut overflows = 0;
            // Two short loops overlap their steps far better than one long one.
            for slot in output.iter_mut().filter(|log_e| !as_log && !log_e.is_nan()) {
                let log_e = std::mem::replace(slot, slot.exp());
                overflows += usize::from(*slot == f64::INFINITY && log_e < f64::INFINITY);
            }
            overflows
        })
    }

    /// Prepares the formula once if every parameter is one number.
    fn with_parameters<const N: usize, Formula: Fn(f64) -> f64 + Sync>(
        &mut self,
        parameters: [PerValue; N],
        prepare: impl Fn([f64; N]) -> Formula + Sync,
    ) -> Result<usize> {
        for len in parameters.map(<[f64]>::len) {
            require(len == 1 || len == self.values.len(), "number of parameters", len as f64)?;
        }
        let at = |index: usize| prepare(parameters.map(|all| all[index.min(all.len() - 1)]));
        if parameters.iter().all(|parameter| parameter.len() == 1) {
            let formula = at(0);
            return Ok(self.through_logs(|_, value| formula(value)));
        }
        Ok(self.through_logs(|index, value| at(index)(value)))
    }
}

/// `ln_1p`, by the faster `ln` and a correction for the rounding of its argument.
fn log_1p(x: f64) -> f64 {
    let rounded = 1.0 + x;
    // The correction matters only near 1, where this is 1 / rounded.
    rounded.ln() + (x - (rounded - 1.0)) * (2.0 - rounded).max(0.0)
}

fn log_shift(z: f64, shift: f64, sign: f64) -> f64 {
    if sign != 0.0 {
        return shift * (sign * z - shift / 2.0);
    }
    let other_sign = (0.5 + 0.5 * (-2.0 * (shift * z.abs())).exp()).ln();
    shift * (z.abs() - shift / 2.0) + other_sign
}

fn log_student(df: f64, g: f64) -> impl Fn(f64) -> f64 {
    let (cost, shrinkage) = (g.ln_1p() / 2.0, (g / (1.0 + g)).sqrt());
    let (root_df, inverse_g) = (df.sqrt(), 1.0 / g);
    move |t| {
        if df == f64::INFINITY {
            return (t * shrinkage).powi(2) / 2.0 - cost;
        }
        // The ratio in the formula, less 1, in a form that holds from t = 0 to t = Inf.
        let excess = 1.0 / (inverse_g + (1.0 + inverse_g) * (root_df / t).powi(2));
        (df + 1.0) / 2.0 * log_1p(excess) - cost
    }
}

/// Below this, `-ln(p)` is so small that the mixture's formula would cancel.
const NEAR_ONE: f64 = 0.125;

/// `(exp(x) - 1 - x) / x^2` for x up to [`NEAR_ONE`].
fn mixture_series(x: f64) -> f64 {
    (3..=12).rev().fold(1.0, |sum, k| 1.0 + sum * (x * (1.0 / f64::from(k)))) / 2.0
}

impl Calibrator {
    fn value(self, p: f64) -> f64 {
        match self {
            Calibrator::Mixture => match -p.ln() {
                f64::INFINITY => f64::INFINITY,
                x if x < NEAR_ONE => mixture_series(x),
                x => (1.0 - p - p * x) / (x * x) / p,
            },
            Calibrator::Power { .. } => self.log_value(-p.ln()).exp(),
            Calibrator::Sqrt => (1.0 - p) / (p.sqrt() + p),
            Calibrator::By(steps) => steps.value(p),
        }
    }

    /// From `x = -ln(p)`, which may be far beyond the range of p.
    fn log_value(self, x: f64) -> f64 {
        match self {
            Calibrator::Mixture if x < NEAR_ONE => mixture_series(x).ln(),
            Calibrator::Mixture if x == f64::INFINITY => x,
            Calibrator::Mixture => x + (-(1.0 + x) * (-x).exp()).ln_1p() - 2.0 * x.ln(),
            Calibrator::Power { kappa } => kappa.ln() + (1.0 - kappa) * x,
            Calibrator::Sqrt => x / 2.0 + (-(-x / 2.0).exp_m1()).ln(),
            Calibrator::By(steps) => steps.value((-x).exp()).ln(),
        }
    }
}

impl BySteps {
    fn value(self, p: f64) -> f64 {
        let BySteps { alpha, family_size, harmonic } = self;
        // R's `p.adjust()` rounds in this order, which decides a p-value that is on a step.
        let passes_at = |step: f64| harmonic * family_size / step * p <= alpha;
        if !passes_at(family_size) {
            return 0.0;
        }
        let mut step = ceiling(harmonic * family_size * (p / alpha)).max(1.0);
        if step > 1.0 && passes_at(step - 1.0) {
            step -= 1.0;
        } else if !passes_at(step) {
            step += 1.0;
        }
        (family_size / (alpha * step)).min(f64::MAX)
    }
}
