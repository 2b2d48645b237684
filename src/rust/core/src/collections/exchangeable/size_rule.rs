//! What a collection must say of each size of subset.

use std::ops::{Range, RangeInclusive};

use super::terms::Terms;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;

pub(in crate::collections) type Sizes = RangeInclusive<usize>;

#[derive(Clone, Copy, PartialEq)]
pub(in crate::collections) struct Line {
    pub intercept: f64,
    pub slope: f64,
}

pub(in crate::collections) trait SizeRule {
    /// The ranks that can be in a witness, the unlisted ones included.
    fn eligible(&self) -> Range<usize>;

    /// How many hypotheses, from the top, could ever be certified.
    fn candidates(&self) -> usize;

    /// The subset sizes, in stretches on which `terms` and `lines` hold.
    fn stretches(&self) -> Buffer<Sizes>;

    /// Those of them that a test of safety has to check.
    fn stretches_for_shares(&self) -> Buffer<Sizes> {
        self.stretches()
    }

    /// Whether subsets of these sizes merge to the plain mean of their terms.
    fn is_mean(&self, _sizes: &Sizes) -> bool {
        false
    }

    /// One term per rank: exact for a subset of `size`, and no higher than for a smaller one.
    fn terms(&self, size: usize) -> Terms<'_>;

    /// A subset with a size in `sizes` merges to at least the lower line; exactly so for one size.
    fn lines(&self, sizes: &Sizes) -> [Line; 2];

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64;

    fn is_settled(&self, rank: Rank) -> bool;
}
