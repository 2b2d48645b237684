//! Asking about sets.

use super::direct::Direct;
use super::inquiry::Inquiry;
use crate::collections::{Collection, Outsiders, Witness};
use crate::error::Result;
use crate::problem::{reported_level, tolerant, Position, Problem};
use crate::ranking::{top, union, Rank};
use crate::runtime::memory::{guarded, Buffer};
use crate::runtime::meter::Control;

/// A subset whose e-value is less than a set needs of it.
#[derive(Debug, Clone, PartialEq)]
pub struct Intersection {
    /// Ascending.
    pub subset: Vec<Position>,
    /// How many unlisted hypotheses it also holds.
    pub unlisted: usize,
    pub e_value: f64,
    /// The share of the set that it holds.
    pub share: f64,
}

impl Inquiry<'_> {
    fn examine(&self, set: &[Rank], alpha: f64) -> Result<Option<Intersection>> {
        self.meter.charge(self.ranking.len())?;
        let collection = self.tested_at(alpha)?;
        let witness = collection.witness(set, set.len(), &self.meter)?;
        Ok(witness.map(|witness| self.spell_out(&*collection, witness, set)))
    }

    fn spell_out(
        &self,
        collection: &dyn Collection,
        witness: Witness,
        set: &[Rank],
    ) -> Intersection {
        let listed = self.ranking.len();
        let (mut subset, mut unlisted) = match witness.outsiders {
            Outsiders::These(outsiders) => (union(&witness.members, outsiders), 0),
            Outsiders::From(first) => {
                let mut members =
                    set[set.partition_point(|&rank| (rank as usize) < first)..].iter().peekable();
                let outsiders = (first.min(listed) as Rank..listed as Rank)
                    .filter(|rank| members.next_if_eq(&rank).is_none());
                (union(&witness.members, outsiders), self.problem.family_size - first.max(listed))
            }
        };
        let e_value = collection.merged(&subset, unlisted);
        unlisted += subset.drain(subset.partition_point(|&rank| (rank as usize) < listed)..).len();
        let share = witness.members.len() as f64 / set.len() as f64;
        Intersection {
            subset: self.ranking.positions_of(&subset).into_vec(),
            unlisted,
            e_value,
            share,
        }
    }
}

/// Whether each set is certified.
pub fn certify(problem: &Problem, sets: &[&[Position]], control: &Control) -> Result<Vec<bool>> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::new(problem, sets, control)?;
        let Problem { rule, family_size, alpha, .. } = inquiry.problem;
        if let Some(certify) = Direct::of(rule).certify {
            let (values, meter) = (&inquiry.ranking.values, &inquiry.meter);
            return Ok(certify(values, family_size, alpha, &sets, meter)?.into_vec());
        }
        let collection = inquiry.fitted()?;
        inquiry.for_each(&sets, |set| collection.is_safe(set, set.len(), &inquiry.meter))
    })
}

/// `None` for a certified set.
pub fn witness(
    problem: &Problem,
    set: &[Position],
    control: &Control,
) -> Result<Option<Intersection>> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::new(problem, &[set], control)?;
        inquiry.examine(&sets[0], tolerant(problem.alpha))
    })
}

/// The smallest alpha that certifies each set, with the e-collection held as it is. It can exceed 1.
pub fn certified_levels(
    problem: &Problem,
    sets: &[&[Position]],
    control: &Control,
) -> Result<Vec<f64>> {
    guarded(|| {
        let (inquiry, sets) = Inquiry::new(problem, sets, control)?;
        let set_level = Direct::of(inquiry.problem.rule).set_level;
        inquiry.for_each(&sets, |set| match (&set_level, set.last()) {
            (Some(level), Some(&weakest)) => {
                Ok(reported_level(level(inquiry.ranking.values[weakest as usize], set.len())))
            }
            _ => lowest_level(&inquiry, set),
        })
    })
}

fn lowest_level(inquiry: &Inquiry, set: &[Rank]) -> Result<f64> {
    /// Wide enough for the rounding in a test, and well inside the tolerance.
    const PRECISION: f64 = 1.0 + 1e-11;
    // Each witness proves a level to be needed. Trying that level often ends the search, and
    // bisecting in between keeps it short when it does not.
    let (mut needed, mut enough) = (0.0_f64, f64::MAX);
    let mut alpha = f64::MIN_POSITIVE;
    for step in 0.. {
        match inquiry.examine(set, alpha)? {
            None if step == 0 => break,
            None => enough = alpha,
            Some(subset) => needed = (subset.share / subset.e_value).max(alpha),
        }
        if enough <= needed * PRECISION {
            break;
        }
        let halfway = needed.sqrt() * enough.sqrt().min(4.0 * needed.sqrt());
        alpha = (needed * PRECISION).max(if step % 2 == 0 { 0.0 } else { halfway });
    }
    Ok(reported_level(needed))
}

/// Every positive k whose k top-ranked hypotheses are certified.
pub fn certified_sizes(problem: &Problem, control: &Control) -> Result<Vec<usize>> {
    guarded(|| {
        let (inquiry, _) = Inquiry::new(problem, &[], control)?;
        let collection = inquiry.fitted()?;
        let ranks = top(inquiry.ranking.len());
        let is_safe =
            |count: usize, size: usize| collection.is_safe(&ranks[..count], size, &inquiry.meter);
        let mut certified = Buffer::new();
        let mut open = Buffer::from_iter([(1, ranks.len())]);
        while let Some((low, high)) = open.pop() {
            if low > high || !is_safe(low, high)? {
                continue;
            }
            if low == high || is_safe(high, low)? {
                certified.extend(low..=high);
            } else {
                let middle = low + (high - low) / 2;
                open.extend([(middle + 1, high), (low, middle)]);
            }
        }
        Ok(certified.into_vec())
    })
}
