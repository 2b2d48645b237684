//! What can be claimed of sets that were chosen after seeing the data.

use super::fit::Largest;
use super::inquiry::Inquiry;
use crate::collections::Collection;
use crate::error::Result;
use crate::problem::{Position, Problem};
use crate::ranking::Rank;
use crate::runtime::memory::guarded;
use crate::runtime::meter::{Control, Meter};
use crate::search::largest::largest;
use crate::search::{Aim, Outcome, Task};

/// A number that is proven, and whether it is known that no larger one can be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct AtLeast {
    pub count: usize,
    pub is_exact: bool,
}

/// Each set has a budget of its own, so its answer does not depend on the others.
fn search_within(
    inquiry: &Inquiry,
    collection: &dyn Collection,
    set: &[Rank],
    aim: Aim,
    control: &Control,
) -> Result<Outcome> {
    let meter = Meter::new(control, set.len());
    largest(Task::within(collection, &inquiry.ranking, set, &meter), aim)
}

/// The largest certified subset of `set`.
pub fn largest_within(problem: &Problem, set: &[Position], control: &Control) -> Result<Largest> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::new(problem, &[set], control)?;
        let Outcome { set, bound, is_first } =
            search_within(&inquiry, &*inquiry.fitted()?, &sets[0], Aim::FirstSet, control)?;
        let splits_tie = inquiry.ranking.splits_tie_within(&set, &sets[0]);
        Ok(Largest {
            set: inquiry.ranking.positions_of(&set).into_vec(),
            bound,
            is_first,
            splits_tie,
        })
    })
}

fn false_nulls(collection: &dyn Collection, set: &[Rank], meter: &Meter) -> Result<AtLeast> {
    let unrejected = collection.most_unrejected(set, meter)?;
    Ok(AtLeast { count: set.len() - unrejected.most, is_exact: unrejected.is_exact })
}

/// For each set, its size less the most of its members in a subset whose e-value is below 1 / alpha.
/// Under [`Rule::Symmetric`](crate::Rule::Symmetric) and [`Rule::Table`](crate::Rule::Table), positions
/// past the values stand for the unlisted hypotheses.
pub fn true_discoveries(
    problem: &Problem,
    sets: &[&[Position]],
    control: &Control,
) -> Result<Vec<AtLeast>> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::among(problem.countable(), problem, sets, control)?;
        let collection = inquiry.fitted()?;
        inquiry.for_each(&sets, |set| false_nulls(&*collection, set, &inquiry.meter))
    })
}

/// For each set, the size of [`largest_within`] its listed members, and its [`true_discoveries`].
pub fn summarise(
    problem: &Problem,
    sets: &[&[Position]],
    control: &Control,
) -> Result<Vec<[AtLeast; 2]>> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::among(problem.countable(), problem, sets, control)?;
        let collection = inquiry.fitted()?;
        // The progress to show is that of the list, not of one search.
        let quiet = Control { watcher: &|_| inquiry.meter.poll().is_ok(), ..*control };
        inquiry.for_each(&sets, |set| {
            let listed =
                &set[..set.partition_point(|&rank| (rank as usize) < problem.values.len())];
            let found = search_within(&inquiry, &*collection, listed, Aim::Size, &quiet)?;
            inquiry.meter.poll()?;
            let largest =
                AtLeast { count: found.set.len(), is_exact: found.set.len() == found.bound };
            Ok([largest, false_nulls(&*collection, set, &inquiry.meter)?])
        })
    })
}
