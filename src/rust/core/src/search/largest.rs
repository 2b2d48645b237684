//! The largest certified set, by the method that the collection's structure allows.

use super::pool::Pool;
use super::stages::Search;
use super::walk::best_of_size;
use super::{Aim, Outcome, Task};
use crate::collections::{Scored, Structure};
use crate::error::{Error, Result};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Deadline;

pub(crate) fn largest(task: Task, aim: Aim) -> Result<Outcome> {
    if let (Structure::Chain(chain), Some(set)) = (task.collection.structure(), task.within) {
        return Ok(Outcome::exact(Buffer::copy_of(&set[..chain.longest_start(set, task.meter)?])));
    }
    match task.collection.structure() {
        Structure::Chain(chain) if !task.together => chain
            .largest_superset(task.include, task.meter)?
            .map(Outcome::exact)
            .ok_or(Error::NoSuperset),
        Structure::Chain(chain) => {
            let pool = Pool::new(task, true);
            let set = chain.largest_superset(&pool.forced, task.meter)?.ok_or(Error::NoSuperset)?;
            if !task.ranking.splits_tie(&set) {
                return Ok(Outcome::exact(set));
            }
            Search::new(task, chain.as_guide(), pool, set.len())?.run(None, aim)
        }
        Structure::Scored(scored) => {
            Search::new(task, scored.as_guide(), Pool::new(task, true), first_bound(task, scored))?
                .run(Some(scored), aim)
        }
        Structure::Table => {
            let pool = Pool::new(task, true);
            for size in (pool.forced.len()..=pool.size()).rev() {
                if let Some(set) = best_of_size(task, &pool, size, Deadline::NEVER)? {
                    return Ok(Outcome::exact(set));
                }
            }
            Err(Error::NoSuperset)
        }
    }
}

/// Without its top `count`, the family still holds all but `count` of any set, which must be no
/// larger a share of that set than it merges to.
fn first_bound(task: Task, scored: &dyn Scored) -> usize {
    let counts = std::iter::successors(Some(0), |count| Some(count + 1 + count / 100));
    let bound_from = |count: usize| {
        let spare = 1.0 - 1e-12 - scored.merged_without_top(count);
        (spare > 0.0).then(|| (count as f64 / spare) as usize)
    };
    let bounds = counts.take_while(|&count| count < task.ranking.len()).filter_map(bound_from);
    bounds.min().unwrap_or(usize::MAX)
}

/// A bound on the largest size, for a listing to start from.
pub(super) fn quick_bound(task: Task) -> Result<usize> {
    let Structure::Scored(scored) = task.collection.structure() else {
        return Ok(largest(task, Aim::Size)?.bound);
    };
    Search::new(task, scored.as_guide(), Pool::new(task, true), first_bound(task, scored))?
        .quick_bound(scored)
}
