//! Collections that treat all hypotheses alike: a subset merges to a line in the sum of its terms,
//! and only its size says which line and which terms.

mod blocks;
mod size_rule;
mod split;
mod terms;

use crate::collections::interface::{
    Chain, Collection, Guide, Outsiders, Structure, Unrejected, Witness,
};
use crate::error::Result;
use crate::numeric::bisect::{last_where, partition_point};
use crate::numeric::count_scan::Goal;
use crate::ranking::{top, union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use blocks::{Blocks, Cut, Need};
pub(super) use size_rule::{Line, SizeRule, Sizes};
pub(super) use terms::{Reciprocals, Terms};

pub(super) struct Exchangeable<R>(pub R);

impl<R: SizeRule> Collection for Exchangeable<R> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        let ((blocks, cut), need) = (Blocks::for_set(&self.0, set, meter)?, Need::Share(size));
        let Some(subset_size) = blocks.blocking_size(cut, need, Goal::AnyWitness, meter)? else {
            return Ok(None);
        };
        let block = blocks.block(subset_size..=subset_size, meter)?;
        let (members, split) = (block.margin(cut, need).members, block.split(cut));
        meter.charge(members)?;
        Ok(Some(Witness {
            members: split.weakest_members(members),
            outsiders: Outsiders::From(split.outsider(subset_size - members)),
            level: 0.0,
        }))
    }

    fn is_safe(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<bool> {
        let (blocks, cut) = Blocks::for_set(&self.0, set, meter)?;
        Ok(blocks.blocking_size(cut, Need::Share(size), Goal::AnyWitness, meter)?.is_none())
    }

    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        let (blocks, cut) = Blocks::for_set(&self.0, set, meter)?;
        let mut most = 0;
        while let Some(size) =
            blocks.blocking_size(cut, Need::Whole(most + 1), Goal::StrongWitness, meter)?
        {
            let block = blocks.block(size..=size, meter)?.with_stored_terms();
            let holds = |members: usize| block.margin(cut, Need::Whole(members)).value < 0.0;
            most = partition_point(most + 2..set.len() + 1, holds) - 1;
        }
        Ok(Unrejected::exactly(most))
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        self.0.merged(subset, unlisted)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        self.0.is_settled(rank)
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Chain(self)
    }
}

impl<R: SizeRule> Chain for Exchangeable<R> {
    fn largest_superset(&self, forced: &[Rank], meter: &Meter) -> Result<Option<Buffer<Rank>>> {
        // The set of each size is `forced` and the best of the rest.
        let forced_within = |size: usize| {
            partition_point(0..forced.len(), |i| forced[i] as usize - i < size - forced.len())
        };
        let prefix_for = |size: usize| size - forced.len() + forced_within(size);
        let cut_for = |size: usize| Cut { prefix: prefix_for(size), extras: forced.len() };
        let sizes = forced.len()..=self.0.candidates().max(forced.len());
        let size = largest_cut(&Blocks::new(&self.0, forced), sizes, cut_for, meter)?;
        let set =
            |size| union(&top(prefix_for(size)), forced[forced_within(size)..].iter().copied());
        Ok(size.map(set))
    }

    fn longest_start(&self, set: &[Rank], meter: &Meter) -> Result<usize> {
        let candidates = self.0.candidates();
        let set = &set[..set.partition_point(|&rank| (rank as usize) < candidates)];
        let (blocks, whole) = Blocks::for_set(&self.0, set, meter)?;
        Ok(largest_cut(&blocks, 0..=set.len(), |size| whole.start(size), meter)?.unwrap_or(0))
    }
}

/// The length of the longest certified start of `set`, given that the start of `fewest` is one.
/// Subsets of about the size `pivot` are expected to decide it.
pub(super) fn longest_start_from<R: SizeRule>(
    rule: &R,
    set: &[Rank],
    fewest: usize,
    pivot: usize,
    meter: &Meter,
) -> Result<usize> {
    let (blocks, whole) = Blocks::for_set(rule, set, meter)?;
    let longer = fewest + 1..=set.len();
    if longer.is_empty() {
        return Ok(fewest);
    }
    Ok(largest_cut(&blocks.around(pivot), longer, |size| whole.start(size), meter)?
        .unwrap_or(fewest))
}

/// The largest of `sizes` whose cut is certified. Each cut holds those of the smaller sizes.
fn largest_cut<R: SizeRule>(
    blocks: &Blocks<R>,
    sizes: Sizes,
    cut_for: impl Fn(usize) -> Cut,
    meter: &Meter,
) -> Result<Option<usize>> {
    let (fewest, mut size) = sizes.into_inner();
    while let Some(subset_size) =
        blocks.blocking_size(cut_for(size), Need::Share(size), Goal::StrongWitness, meter)?
    {
        let mut block = blocks.block(subset_size..=subset_size, meter)?;
        let (blocked, mut summed) = (size, 0);
        // A set blocked at this size is blocked at its own, and so are its supersets up to here.
        loop {
            meter.charge(100)?;
            // Storing every term pays only once the sums prove long, or many.
            if summed <= blocked / 64 {
                summed += block.margin(cut_for(size), Need::Share(size)).members;
                if summed > blocked / 64 {
                    block = block.with_stored_terms();
                }
            }
            let is_safe = |smaller: usize| {
                smaller < blocked && block.margin(cut_for(smaller), Need::Share(size)).value >= 0.0
            };
            match last_where(fewest..=size, is_safe) {
                None => return Ok(None),
                Some(smaller) if smaller == size => break,
                Some(smaller) => size = smaller,
            }
        }
    }
    Ok(Some(size))
}

impl<R: SizeRule> Guide for Exchangeable<R> {}
