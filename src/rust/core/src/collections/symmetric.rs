//! The mean, with a constant term that depends on the subset's size.

use std::borrow::Cow;
use std::ops::Range;

use super::exchangeable::{Line, SizeRule, Sizes, Terms};
use crate::numeric::sums::{mean_by, Descending};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::shortcuts::ebh;

/// Evidence this large passes at any weight a subset can give it, unless that weight is 0.
const CAP: f64 = 1e40;

#[derive(Clone, Copy)]
pub(super) enum Constants<'a> {
    /// The paper's lambda(beta), where `reach` is beta K.
    Beta {
        reach: f64,
        alpha: f64,
    },
    Listed(&'a [f64]),
}

impl Constants<'_> {
    /// The constant term and one minus it, each with full precision.
    fn at(self, size: usize) -> (f64, f64) {
        match self {
            Constants::Beta { reach, alpha } if (size as f64) < reach => {
                let size = size as f64;
                let denominator = reach - alpha * size;
                ((reach - size) / denominator, size * (1.0 - alpha) / denominator)
            }
            Constants::Beta { .. } => (0.0, 1.0),
            Constants::Listed(constants) => (constants[size - 1], 1.0 - constants[size - 1]),
        }
    }

    fn extremes(self, sizes: &Sizes) -> [(f64, f64); 2] {
        let Constants::Listed(constants) = self else {
            return [self.at(*sizes.start()), self.at(*sizes.end())];
        };
        let widen =
            |[low, high]: [f64; 2], &constant: &f64| [low.min(constant), high.max(constant)];
        constants[sizes.start() - 1..*sizes.end()]
            .iter()
            .fold([1.0, 0.0], widen)
            .map(|constant| (constant, 1.0 - constant))
    }
}

pub(super) struct Symmetric<'a> {
    e_values: &'a [f64],
    evidence: Descending,
    eligible: Range<usize>,
    settled: usize,
    constants: Constants<'a>,
    /// Larger subsets have no constant term.
    last_constant: usize,
    alpha: f64,
}

impl<'a> Symmetric<'a> {
    pub fn new(
        ranking: &'a Ranking,
        family_size: usize,
        constants: Constants<'a>,
        alpha: f64,
    ) -> Self {
        let e_values = &ranking.values;
        let infinite = e_values.partition_point(|value| value.is_infinite());
        let last_constant = match constants {
            Constants::Beta { reach, .. } => reach as usize,
            Constants::Listed(constants) => {
                constants.iter().rposition(|&constant| constant > 0.0).map_or(0, |index| index + 1)
            }
        };
        Symmetric {
            e_values,
            evidence: Descending::new(
                e_values.iter().map(|value| (value * alpha).min(CAP)).collect(),
            ),
            eligible: infinite..family_size,
            settled: if last_constant == 0 {
                ebh::count(e_values, family_size, alpha)
            } else {
                infinite
            },
            constants,
            last_constant,
            alpha,
        }
    }
}

impl SizeRule for Symmetric<'_> {
    fn eligible(&self) -> Range<usize> {
        self.eligible.clone()
    }

    fn candidates(&self) -> usize {
        self.e_values.len()
    }

    fn stretches(&self) -> Buffer<Sizes> {
        let last_constant = self.last_constant.min(self.eligible.len());
        Buffer::from_iter([1..=last_constant, last_constant + 1..=self.eligible.len()])
    }

    fn is_mean(&self, sizes: &Sizes) -> bool {
        *sizes.start() > self.last_constant
    }

    fn terms(&self, _size: usize) -> Terms<'_> {
        Terms::Stored(Cow::Borrowed(&self.evidence))
    }

    fn lines(&self, sizes: &Sizes) -> [Line; 2] {
        let line = |(constant, rest): (f64, f64)| Line {
            intercept: constant * self.alpha,
            slope: rest / *sizes.end() as f64,
        };
        self.constants.extremes(sizes).map(line)
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let size = subset.len() + unlisted;
        let (constant, rest) = self.constants.at(size);
        constant + rest * mean_by(subset, |&rank| self.e_values[rank as usize] / size as f64)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        (rank as usize) < self.settled
    }
}
