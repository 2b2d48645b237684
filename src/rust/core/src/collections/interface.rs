//! What a search may ask of a collection, and the answers that it gets.

use std::ops::RangeInclusive;

use crate::error::Result;
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Meter};

/// A set is *safe at* a size when no subset blocks it, were that the size of the reported set.
/// It is certified when it is safe at its own size. Subsets of a safe set are safe, and so is the
/// same set at a larger size: every search rests on these two facts.
pub(crate) trait Collection {
    /// A subset that blocks `set` at `size`, if there is one.
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>>;

    fn is_safe(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<bool> {
        Ok(self.witness(set, size, meter)?.is_none())
    }

    /// The most members of `set` in one subset that merges to less than 1.
    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected>;

    /// The e-value, in the caller's units, of `subset` together with `unlisted` hypotheses.
    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64;

    /// Whether the hypothesis belongs to every maximal certified set. `false` is always allowed.
    fn is_settled(&self, rank: Rank) -> bool;

    /// Members of `set` that belong to each of its maximal certified subsets.
    fn settled_within(&self, _set: &[Rank]) -> Buffer<Rank> {
        Buffer::new()
    }

    fn structure(&self) -> Structure<'_>;
}

/// An upper bound, and whether some subset is known to reach it.
pub(crate) struct Unrejected {
    pub most: usize,
    pub is_exact: bool,
}

impl Unrejected {
    pub(super) fn exactly(most: usize) -> Self {
        Unrejected { most, is_exact: true }
    }
}

/// Which hypotheses can replace which in a safe set.
#[derive(Clone, Copy)]
pub(crate) enum Structure<'a> {
    /// Any higher-ranked one can.
    Chain(&'a dyn Chain),
    /// A higher-ranked one can if its [`Guide::strength`] is no lower.
    Scored(&'a dyn Scored),
    /// None is known to; there are at most 16 hypotheses.
    Table,
}

pub(crate) trait Chain: Guide + AsGuide {
    /// The largest certified superset of `forced`, if there is one.
    fn largest_superset(&self, forced: &[Rank], meter: &Meter) -> Result<Option<Buffer<Rank>>>;

    /// The length of the longest start of `set` that is certified.
    fn longest_start(&self, set: &[Rank], meter: &Meter) -> Result<usize>;
}

pub(crate) trait Scored: Guide + AsGuide {
    /// A quick test of single hypotheses at `size`.
    fn safe_alone(&self, size: usize) -> Box<dyn Fn(Rank) -> bool + '_>;

    /// What the whole family, less its top `count`, merges to.
    fn merged_without_top(&self, count: usize) -> f64;

    /// A size, at most `bound`, that no certified set of `choice` exceeds, as seen from one level.
    fn bound_at(
        &self,
        _level: f64,
        _choice: Choice,
        bound: usize,
        _meter: &Meter,
    ) -> Result<usize> {
        Ok(bound)
    }

    /// A certified set of `choice` that is larger than `good`, if a local search finds one.
    fn enlarge(
        &self,
        _choice: Choice,
        _good: &[Rank],
        _deadline: Deadline,
        _meter: &Meter,
    ) -> Result<Option<Buffer<Rank>>> {
        Ok(None)
    }

    /// Whether all levels together prove that no set of `choice` with a size in `sizes` is
    /// certified. The proof is sharpest for a `good` set that is nearly the largest.
    fn refutes(
        &self,
        _choice: Choice,
        _good: &[Rank],
        _sizes: RangeInclusive<usize>,
        _deadline: Deadline,
        _meter: &Meter,
    ) -> Result<bool> {
        Ok(false)
    }
}

/// What branch and bound needs to know about a collection. The defaults suit a chain, where only
/// `ties = "together"` needs it: with no prices the candidate is the best-ranked choice, and no
/// other can be safe when that one is not.
pub(crate) trait Guide: Collection {
    fn strength(&self, _rank: Rank) -> f64 {
        0.0
    }

    /// The work allowed for each stage of a search among `hypotheses`, at effort 1.
    fn allowance(&self, hypotheses: usize) -> usize {
        50_000_000 + 100 * hypotheses
    }

    /// Like [`Collection::witness`], but prefers the level where the set fails worst.
    fn review(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        self.witness(set, size, meter)
    }

    /// What one level proves about the sets of `size` in `choice`.
    fn deduce(&self, _level: f64, choice: Choice, size: usize, meter: &Meter) -> Result<Deduction> {
        let best = union(choice.chosen, choice.free[..size - choice.chosen.len()].iter().copied());
        let is_safe = self.is_safe(&best, size, meter)?;
        Ok(if is_safe { Deduction::Fixed(Buffer::new()) } else { Deduction::Impossible })
    }

    /// How much each free hypothesis would add to the strain on `candidate` at `level`.
    fn prices(
        &self,
        _level: f64,
        choice: Choice,
        _candidate: &[Rank],
        _meter: &Meter,
    ) -> Result<Buffer<f64>> {
        Ok(Buffer::filled(0.0, choice.free.len()))
    }
}

/// Before Rust 1.86 a trait object does not convert to its supertrait by itself.
pub(crate) trait AsGuide {
    fn as_guide(&self) -> &dyn Guide;
}

impl<T: Guide> AsGuide for T {
    fn as_guide(&self) -> &dyn Guide {
        self
    }
}

/// The sets that hold all of `chosen` and any of `free`.
#[derive(Clone, Copy)]
pub(crate) struct Choice<'a> {
    pub chosen: &'a [Rank],
    pub free: &'a [Rank],
}

pub(crate) enum Deduction {
    Impossible,
    /// Free hypotheses that must be in (`true`) or out, by their index in [`Choice::free`].
    Fixed(Buffer<(usize, bool)>),
}

/// A subset that blocks a set.
pub(crate) struct Witness {
    /// Its members inside the set.
    pub members: Buffer<Rank>,
    pub outsiders: Outsiders,
    /// For the score rules, the level at which it was found.
    pub level: f64,
}

pub(crate) enum Outsiders {
    /// All from this rank down, counting the unlisted hypotheses as the lowest ranks.
    From(usize),
    /// These ranks, which may run on into the unlisted hypotheses.
    These(Buffer<Rank>),
}
