//! eBH's sets, as the closure of the collection that merges a subset to its sum over K.

use std::borrow::Cow;
use std::ops::Range;

use super::exchangeable::{Line, SizeRule, Sizes, Terms};
use crate::numeric::sums::{mean_by, Descending};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::shortcuts::ebh;

pub(super) struct SelfConsistent<'a> {
    e_values: &'a [f64],
    terms: Descending,
    family_size: usize,
    rejected: usize,
}

impl<'a> SelfConsistent<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, alpha: f64) -> Self {
        let e_values = &ranking.values;
        let terms = Descending::new(
            e_values.iter().map(|value| (value * alpha / family_size as f64).min(1.0)).collect(),
        );
        SelfConsistent {
            e_values,
            terms,
            family_size,
            rejected: ebh::count(e_values, family_size, alpha),
        }
    }
}

impl SizeRule for SelfConsistent<'_> {
    fn eligible(&self) -> Range<usize> {
        0..self.family_size
    }

    fn candidates(&self) -> usize {
        self.rejected
    }

    fn stretches(&self) -> Buffer<Sizes> {
        Buffer::from_iter([1..=self.family_size])
    }

    /// A sum falls short only if one of its terms does.
    fn stretches_for_shares(&self) -> Buffer<Sizes> {
        Buffer::from_iter([1..=1])
    }

    fn terms(&self, _size: usize) -> Terms<'_> {
        Terms::Stored(Cow::Borrowed(&self.terms))
    }

    fn lines(&self, _sizes: &Sizes) -> [Line; 2] {
        [Line { intercept: 0.0, slope: 1.0 }; 2]
    }

    fn merged(&self, subset: &[Rank], _unlisted: usize) -> f64 {
        mean_by(subset, |&rank| self.e_values[rank as usize] / self.family_size as f64)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        (rank as usize) < self.rejected
    }
}
