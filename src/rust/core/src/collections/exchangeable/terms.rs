//! One term per rank, for the subsets of one size: descending, and followed by endless zeros.

use std::borrow::Cow;
use std::ops::Range;

use crate::numeric::ceiling;
use crate::numeric::sums::{sum_by, Descending};

pub(in crate::collections) enum Terms<'a> {
    Stored(Cow<'a, Descending>),
    /// They differ for each size, and a size is usually asked for one short sum.
    Computed(Reciprocals<'a>),
}

/// One over the step that each p-value is on.
#[derive(Clone, Copy)]
pub(in crate::collections) struct Reciprocals<'a> {
    /// Those that are on a step at all.
    pub p_values: &'a [f64],
    pub alpha: f64,
    /// The number of steps per `alpha`.
    pub steps: f64,
    pub last_step: f64,
}

impl Reciprocals<'_> {
    fn of(&self, p: f64) -> f64 {
        let step = ceiling(p / self.alpha * self.steps);
        // `clamp` would keep this from vectorising.
        let step = if step < self.last_step { step } else { self.last_step };
        1.0 / if step > 1.0 { step } else { 1.0 }
    }

    pub fn get(&self, rank: usize) -> f64 {
        self.p_values.get(rank).map_or(0.0, |&p| self.of(p))
    }

    pub fn stored(&self) -> Descending {
        Descending::new(self.p_values.iter().map(|&p| self.of(p)).collect())
    }
}

impl Terms<'_> {
    pub fn get(&self, rank: usize) -> f64 {
        match self {
            Terms::Stored(terms) => terms.get(rank),
            Terms::Computed(terms) => terms.get(rank),
        }
    }

    pub fn sum(&self, ranks: Range<usize>) -> f64 {
        match self {
            Terms::Stored(terms) => terms.sum(ranks),
            Terms::Computed(terms) => {
                let end = ranks.end.min(terms.p_values.len());
                sum_by(&terms.p_values[ranks.start.min(end)..end], |&p| terms.of(p))
            }
        }
    }
}
