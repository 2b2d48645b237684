//! Finding and listing certified sets, for any [`Collection`](crate::collections::Collection).

mod branch;
mod candidates;
pub(crate) mod largest;
pub(crate) mod listing;
pub(crate) mod pool;
mod stages;
mod walk;

use crate::collections::Collection;
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// Everything a search is given.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub collection: &'a dyn Collection,
    pub ranking: &'a Ranking,
    /// Every set must hold these.
    pub include: &'a [Rank],
    /// If given, every set must lie inside this one. It goes without the other constraints.
    pub within: Option<&'a [Rank]>,
    /// Tied hypotheses are all in or all out.
    pub together: bool,
    pub meter: &'a Meter<'a>,
}

impl<'a> Task<'a> {
    pub fn within(
        collection: &'a dyn Collection,
        ranking: &'a Ranking,
        set: &'a [Rank],
        meter: &'a Meter<'a>,
    ) -> Self {
        Task { collection, ranking, include: &[], within: Some(set), together: false, meter }
    }
}

/// The largest set that a search found.
pub(crate) struct Outcome {
    pub set: Buffer<Rank>,
    pub bound: usize,
    /// No set of this size comes earlier in the tie-break.
    pub is_first: bool,
}

impl Outcome {
    fn exact(set: Buffer<Rank>) -> Self {
        Outcome { bound: set.len(), set, is_first: true }
    }
}

#[derive(Clone, Copy, PartialEq)]
pub(crate) enum Aim {
    /// Of the largest sets, the one that comes first in the tie-break.
    FirstSet,
    Size,
}
