//! What the caller asks about: the data, the level and the rule.

use crate::error::{require, Result};
use crate::numeric::extent::{extent, Extent};
pub use crate::numeric::Position;
use crate::runtime::meter::ALWAYS_SOLVED;

/// Alpha is raised by this share once, so that boundary cases typed in decimals come out as on paper.
pub const TOLERANCE: f64 = 1e-10;

/// Weights stay within this factor of 1, which keeps every weighted sum finite.
const WEIGHT_RANGE: f64 = 1e131;

/// Counts up to this, times their logarithm, are still whole numbers as floats.
const LARGEST_FAMILY: f64 = 1e13;

#[derive(Debug, Clone, Copy)]
pub struct Problem<'a> {
    /// E-values, or p-values or scores for the rules that say so.
    pub values: &'a [f64],
    /// K. The hypotheses beyond `values` are unlisted: they have no evidence and are never reported.
    pub family_size: usize,
    pub alpha: f64,
    pub rule: Rule<'a>,
}

/// The e-collection.
#[derive(Debug, Clone, Copy)]
pub enum Rule<'a> {
    Mean,
    Beta(f64),
    /// The constant term for each subset size, from 1.
    Symmetric(&'a [f64]),
    Normalized(Scores<'a>),
    Adjusted(Scores<'a>),
    /// The sets of eBH.
    SelfConsistent,
    /// Closed BH, on p-values. It only finds and certifies sets, and gives adjusted values.
    Bh,
    /// Closed Su, on p-values.
    Su,
    /// Closed BY, on p-values; with `t0`, its improvement.
    By {
        t0: Option<f64>,
    },
    /// The e-value of every subset, indexed by its bit mask of positions. `values` only break ties.
    Table(&'a [f64]),
    /// On the scores of a relabelled matrix, of which smaller ones are stronger.
    Relabelled(Calibration<'a>),
}

/// What [`calibrate`](crate::calibrate) found.
#[derive(Debug, Clone, Copy)]
pub struct Calibration<'a> {
    /// Ascending levels of the threshold, and the mean loss of the draws at each.
    pub levels: &'a [f64],
    pub losses: &'a [f64],
    /// The slope of the Simes line that bounds true discoveries.
    pub slope: f64,
}

/// The positive weights of a score rule: each score to the power gamma.
#[derive(Debug, Clone, Copy)]
pub struct Scores<'a> {
    /// One per value.
    pub weights: &'a [f64],
    /// The mean weight of the unlisted hypotheses. The worst subset holds them all, so no more
    /// than their total matters.
    pub unlisted_weight: f64,
}

impl<'a> Rule<'a> {
    fn takes_p_values(self) -> bool {
        matches!(self, Rule::By { .. } | Rule::Bh | Rule::Su)
    }

    pub(crate) fn prefers_small_values(self) -> bool {
        self.takes_p_values() || matches!(self, Rule::Relabelled(_))
    }

    pub(crate) fn weights(self) -> Option<&'a [f64]> {
        match self {
            Rule::Normalized(scores) | Rule::Adjusted(scores) => Some(scores.weights),
            _ => None,
        }
    }
}

/// A level on the safe side of rounding for `exact`, and still within the tolerance of it.
pub(crate) fn reported_level(exact: f64) -> f64 {
    exact / (1.0 + TOLERANCE / 2.0)
}

/// The highest exact level whose adjusted value is at most `alpha`, to the last bit.
pub(crate) fn highest_reported_as(alpha: f64) -> f64 {
    let near = (alpha * (1.0 + TOLERANCE / 2.0)).to_bits();
    let candidates = (near.saturating_sub(4)..=near + 4).rev().map(f64::from_bits);
    let mut passing = candidates.filter(|&level| reported_level(level) <= alpha);
    passing.next().unwrap_or(alpha).min(1.0 - f64::EPSILON / 2.0)
}

pub(crate) fn tolerant(alpha: f64) -> f64 {
    alpha * (1.0 + TOLERANCE)
}

impl Problem<'_> {
    pub(crate) fn unlisted(&self) -> usize {
        self.family_size - self.values.len()
    }

    /// Validates the problem, and recognises the mean under its other names.
    pub(crate) fn checked(&self) -> Result<Self> {
        let (listed, family) = (self.values.len(), self.family_size);
        require(self.alpha > 0.0 && self.alpha < 1.0, "alpha", self.alpha)?;
        require(listed <= i32::MAX as usize, "number of values", listed as f64)?;
        require(listed <= family && family as f64 <= LARGEST_FAMILY, "family size", family as f64)?;
        let highest = if self.rule.takes_p_values() { 1.0 } else { f64::INFINITY };
        require_within(self.values, 0.0, highest, "value")?;
        let is_mean = match self.rule {
            Rule::Mean | Rule::SelfConsistent => false,
            Rule::Bh | Rule::Su => {
                // Their products of two counts must fit in 64 bits.
                require(family <= i32::MAX as usize, "family size", family as f64)?;
                false
            }
            Rule::Beta(beta) => {
                require_within(&[beta], 0.0, 1.0, "beta")?;
                beta * family as f64 <= 1.0
            }
            Rule::Symmetric(constants) => {
                require(constants.len() == family, "number of constants", constants.len() as f64)?;
                require_within(constants, 0.0, 1.0, "constant")?;
                constants.iter().all(|&constant| constant == 0.0)
            }
            Rule::Normalized(scores) | Rule::Adjusted(scores) => {
                let Scores { weights, unlisted_weight } = scores;
                require(weights.len() == listed, "number of weights", weights.len() as f64)?;
                require_within(weights, 1.0 / WEIGHT_RANGE, WEIGHT_RANGE, "weight")?;
                require_within(&[unlisted_weight], 1.0 / WEIGHT_RANGE, WEIGHT_RANGE, "weight")?;
                let common =
                    if listed < family || listed == 0 { unlisted_weight } else { weights[0] };
                weights.iter().all(|&weight| weight == common)
            }
            Rule::By { t0 } => {
                require_within(t0.as_slice(), self.alpha, tolerant(5.0 * self.alpha / 3.0), "t0")?;
                false
            }
            Rule::Relabelled(Calibration { levels, losses, slope }) => {
                require(listed == family, "family size", family as f64)?;
                require(levels.len() == losses.len(), "number of levels", levels.len() as f64)?;
                require_within(levels, 0.0, 1e290, "level")?;
                require_within(losses, 0.0, tolerant(1.0), "loss")?;
                require_within(&[slope], 0.0, f64::INFINITY, "slope")?;
                false
            }
            Rule::Table(table) => {
                require(
                    family <= ALWAYS_SOLVED && table.len() == 1 << family,
                    "table size",
                    table.len() as f64,
                )?;
                require_within(table, 0.0, f64::INFINITY, "merged e-value")?;
                false
            }
        };
        Ok(Problem { rule: if is_mean { Rule::Mean } else { self.rule }, ..*self })
    }

    /// How many hypotheses a count of true discoveries can be asked about. Where a subset can merge
    /// to more for holding an unlisted one, those follow the values.
    pub(crate) fn countable(&self) -> usize {
        match self.rule {
            Rule::Symmetric(_) | Rule::Table(_) => self.family_size,
            _ => self.values.len(),
        }
    }
}

pub(crate) fn require_below(set: &[Position], end: usize) -> Result<()> {
    set.iter()
        .try_for_each(|&position| require((position as usize) < end, "position", position.into()))
}

fn require_within(values: &[f64], low: f64, high: f64, what: &'static str) -> Result<()> {
    let Extent { lowest, highest, missing } = extent(values);
    require(missing == 0, what, f64::NAN)?;
    require(lowest >= low, what, lowest)?;
    require(highest <= high, what, highest)
}
