//! Asking for sets.

use super::direct::Direct;
use crate::collections;
use crate::error::Result;
use crate::problem::{require_below, tolerant, Position, Problem};
use crate::ranking::Ranking;
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::{Control, Meter};
use crate::search::listing::{self, Listing};
use crate::search::pool::{members, Pool};
use crate::search::{self, Aim, Task};

/// Which certified sets may be reported.
#[derive(Debug, Clone, Copy, Default)]
pub struct Constraints<'a> {
    /// Only supersets of these.
    pub include: &'a [Position],
    /// Only sets that never separate hypotheses of equal value and weight.
    pub ties_together: bool,
}

#[derive(Debug, Clone, PartialEq)]
pub struct Largest {
    /// Certified, and ascending. If it is short of `bound`, no hypothesis (or whole tie) could be added.
    pub set: Vec<Position>,
    /// No certified set within the constraints is larger.
    pub bound: usize,
    /// Whether `set` is proven to come first in the tie-break among the largest sets.
    pub is_first: bool,
    pub splits_tie: bool,
}

fn with_task<T>(
    problem: &Problem,
    constraints: Constraints,
    control: &Control,
    work: impl FnOnce(Task) -> Result<T>,
) -> Result<T> {
    require_below(constraints.include, problem.values.len())?;
    let meter = Meter::new(control, problem.values.len());
    let ranking = Ranking::new(problem, control.threads, &meter)?;
    let collection =
        collections::build(problem, &ranking, tolerant(problem.alpha), control.threads)?;
    let include = &ranking.ranks_of(&[constraints.include])[0];
    work(Task {
        collection: &*collection,
        ranking: &ranking,
        include,
        within: None,
        together: constraints.ties_together,
        meter: &meter,
    })
}

pub fn largest(problem: &Problem, constraints: Constraints, control: &Control) -> Result<Largest> {
    guarded(|| find_largest(problem, constraints, control))
}

fn find_largest(problem: &Problem, constraints: Constraints, control: &Control) -> Result<Largest> {
    let problem = problem.checked()?;
    if let Some(find) = Direct::of(problem.rule).largest.filter(|_| constraints.include.is_empty())
    {
        let (set, splits_tie) = find(&problem, control)?;
        if !(splits_tie && constraints.ties_together) {
            return Ok(Largest {
                bound: set.len(),
                set: set.into_vec(),
                is_first: true,
                splits_tie,
            });
        }
    }
    with_task(&problem, constraints, control, |task| {
        let outcome = search::largest::largest(task, Aim::FirstSet)?;
        Ok(Largest {
            set: task.ranking.positions_of(&outcome.set).into_vec(),
            bound: outcome.bound,
            is_first: outcome.is_first,
            splits_tie: task.ranking.splits_tie(&outcome.set),
        })
    })
}

/// Largest first, then in tie-break order. Never a shortened list: past `max_sets` or the budget
/// it is an error.
pub fn list(
    problem: &Problem,
    constraints: Constraints,
    listing: Listing,
    max_sets: usize,
    control: &Control,
) -> Result<Vec<Vec<Position>>> {
    guarded(|| {
        with_task(&problem.checked()?, constraints, control, |task| {
            Ok(listing::list(task, listing, max_sets)?
                .into_iter()
                .map(|set| task.ranking.positions_of(&set).into_vec())
                .collect::<Buffer<_>>()
                .into_vec())
        })
    })
}

/// The hypotheses that are certified alone, in tie-break order.
pub fn singletons(problem: &Problem, control: &Control) -> Result<Vec<Position>> {
    guarded(|| {
        with_task(&problem.checked()?, Constraints::default(), control, |task| {
            let mut pool = Pool::new(task, false);
            pool.keep_safe_alone(task, 1)?;
            Ok(members(&pool.units)
                .map(|rank| task.ranking.position(rank))
                .collect::<Buffer<_>>()
                .into_vec())
        })
    })
}
