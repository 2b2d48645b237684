//! Every certified set, or every maximal one, size by size.

use super::largest::quick_bound;
use super::pool::Pool;
use super::walk::{Covers, Walk};
use super::Task;
use crate::error::{Error, Result};
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Progress;

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Listing {
    All,
    Maximal,
}

/// The work allowed for a listing at effort 1: about a second.
const ALLOWANCE: usize = 150_000_000;

/// Largest first, then in tie-break order.
pub(crate) fn list(task: Task, listing: Listing, max_sets: usize) -> Result<Buffer<Buffer<Rank>>> {
    let bound = quick_bound(task)?;
    let deadline = task.meter.allow(ALLOWANCE);
    let mut pool = Pool::new(task, listing == Listing::Maximal);
    let mut sets: Buffer<Buffer<Rank>> = Buffer::new();
    let mut larger = Covers::default();
    for size in (pool.forced.len()..=bound).rev() {
        if pool.drop_hopeless(task, size)? < size {
            continue;
        }
        let first = sets.len();
        Walk { task, size, deadline, larger: &larger }.run(&pool, |set| {
            if sets.len() == max_sets {
                return Err(Error::TooManySets { limit: max_sets });
            }
            sets.push(set);
            task.meter.report(Progress::Listing { sets: sets.len() });
            Ok(())
        })?;
        sets[first..].sort_unstable_by(|a, b| task.ranking.tie_break(a, b));
        if listing == Listing::Maximal {
            larger.extend(&sets[first..]);
            if larger.holds(&pool.with_all(), task)? {
                break;
            }
        }
    }
    if sets.is_empty() {
        return Err(Error::NoSuperset);
    }
    Ok(sets)
}
