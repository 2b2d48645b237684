//! Finding and listing certified sets, for any [`Collection`](crate::collections::Collection).

mod branch;
mod candidates;
pub(crate) mod largest;
pub(crate) mod listing;
pub(crate) mod pool;
mod stages;

use crate::collections::Collection;
use crate::meter::Meter;
use crate::ranking::{Rank, Ranking};

/// Everything a search is given.
#[derive(Clone, Copy)]
pub(crate) struct Task<'a> {
    pub collection: &'a dyn Collection,
    pub ranking: &'a Ranking,
    /// Every set must hold these.
    pub include: &'a [Rank],
    /// Tied hypotheses are all in or all out.
    pub together: bool,
    pub meter: &'a Meter<'a>,
}
