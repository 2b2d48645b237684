//! Collections that treat all hypotheses alike: a subset merges to a line in the sum of its terms,
//! and only its size says which line and which terms.

mod split;

use std::borrow::Cow;
use std::ops::{Range, RangeInclusive};

use super::{Chain, Collection, Guide, Outsiders, Structure, Witness};
use crate::error::Result;
use crate::numeric::bisect::{last_where, partition_point};
use crate::numeric::count_scan::{blocking_count, Goal};
use crate::numeric::sums::Descending;
use crate::ranking::{top, union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use split::Split;

pub(super) type Sizes = RangeInclusive<usize>;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Line {
    pub intercept: f64,
    pub slope: f64,
}

pub(super) trait SizeRule {
    /// The ranks that can be in a witness, the unlisted ones included.
    fn eligible(&self) -> Range<usize>;

    /// How many hypotheses, from the top, could ever be certified.
    fn candidates(&self) -> usize;

    /// The subset sizes to check, in stretches on which `terms` and `lines` hold.
    fn stretches(&self) -> Buffer<Sizes>;

    /// Whether subsets of these sizes merge to the plain mean of their terms.
    fn is_mean(&self, _sizes: &Sizes) -> bool {
        false
    }

    /// One term per rank: exact for a subset of `size`, and no higher than for a smaller one.
    fn terms(&self, size: usize, meter: &Meter) -> Result<Cow<'_, Descending>>;

    /// A subset with a size in `sizes` merges to at least the lower line; exactly so for one size.
    fn lines(&self, sizes: &Sizes) -> [Line; 2];

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64;

    fn is_settled(&self, rank: Rank) -> bool;
}

pub(super) struct Exchangeable<R>(pub R);

/// The lowest that a subset's merged value can stand above what it needs.
#[derive(Clone, Copy)]
struct Margin {
    value: f64,
    members: usize,
}

/// A block of subset sizes, ready to be tried on any set made of a top set and `forced`.
struct Block<'a> {
    sizes: Sizes,
    lines: [Line; 2],
    eligible: Range<usize>,
    terms: Cow<'a, Descending>,
    forced: &'a [Rank],
    forced_terms: Cow<'a, Descending>,
}

impl Block<'_> {
    fn split(&self, prefix: usize) -> Split<'_> {
        let prefix = prefix.max(self.eligible.start);
        Split {
            terms: &self.terms,
            eligible: self.eligible.clone(),
            prefix,
            extras: &self.forced[self.forced.partition_point(|&rank| (rank as usize) < prefix)..],
            extra_terms: &self.forced_terms,
        }
    }

    /// The size of a subset that would block the set if all merged to the plain mean of their terms.
    fn size_blocking_mean(
        &self,
        prefix: usize,
        size: usize,
        goal: Goal,
        meter: &Meter,
    ) -> Result<Option<usize>> {
        let split = self.split(prefix);
        let level = |count: usize| count as f64 / size as f64;
        let balance_at =
            |count: usize| meter.charge(20).map(|()| split.balance(count, level(count)));
        let count = blocking_count(split.members(), split.members() / 2, goal, balance_at)?;
        Ok(count.map(|count| count + split.outsiders_below(level(count))))
    }

    fn margin(&self, prefix: usize, size: usize) -> Margin {
        let split = self.split(prefix);
        let (counts, smallest) = (split.member_counts(&self.sizes), *self.sizes.start());
        if counts.is_empty() {
            return Margin { value: f64::INFINITY, members: 0 };
        }
        let needed = |members: usize| members as f64 / size as f64;
        let on_line = |line: Line| {
            // The margin is convex in the number of members.
            let falls =
                |members: usize| line.slope * split.exchange(members + 1, smallest) < needed(1);
            let members = partition_point(*counts.start()..*counts.end(), falls);
            let sum = split.weakest_sum(members, smallest.saturating_sub(members));
            Margin { value: line.intercept + line.slope * sum - needed(members), members }
        };
        let first = on_line(self.lines[0]);
        if self.lines[0] == self.lines[1] {
            return first;
        }
        std::cmp::min_by(first, on_line(self.lines[1]), |a, b| a.value.total_cmp(&b.value))
    }
}

/// Makes blocks for one `forced` set, reusing its terms where they do not depend on the size.
struct Blocks<'a, R> {
    rule: &'a R,
    forced: &'a [Rank],
    fixed_terms: std::cell::OnceCell<Descending>,
}

impl<'a, R: SizeRule> Blocks<'a, R> {
    fn new(rule: &'a R, forced: &'a [Rank]) -> Self {
        Blocks { rule, forced, fixed_terms: Default::default() }
    }

    /// Also returns the length of the top set that `set` starts with.
    fn for_set(rule: &'a R, set: &'a [Rank], meter: &Meter) -> Result<(Self, usize)> {
        let prefix = partition_point(0..set.len(), |i| set[i] as usize == i);
        meter.charge(set.len() - prefix)?;
        Ok((Blocks::new(rule, &set[prefix..]), prefix))
    }

    fn block(&self, sizes: Sizes, meter: &Meter) -> Result<Block<'_>> {
        meter.charge(50)?;
        let terms = self.rule.terms(*sizes.end(), meter)?;
        let gather =
            || Descending::new(self.forced.iter().map(|&rank| terms.get(rank as usize)).collect());
        let forced_terms = match terms {
            Cow::Borrowed(_) => Cow::Borrowed(self.fixed_terms.get_or_init(gather)),
            Cow::Owned(_) => {
                meter.charge(self.forced.len())?;
                Cow::Owned(gather())
            }
        };
        let (lines, eligible) = (self.rule.lines(&sizes), self.rule.eligible());
        Ok(Block { sizes, lines, eligible, terms, forced: self.forced, forced_terms })
    }

    /// A subset size at which the set is blocked. Blocks of sizes that do not clear are bisected.
    fn blocking_size(
        &self,
        prefix: usize,
        size: usize,
        goal: Goal,
        meter: &Meter,
    ) -> Result<Option<usize>> {
        let measure = |sizes: Sizes| {
            Ok((self.block(sizes.clone(), meter)?.margin(prefix, size).value, sizes))
        };
        let mut open = Buffer::new();
        for sizes in self.rule.stretches().into_iter().filter(|sizes| !sizes.is_empty()) {
            // Ties leave the mean's margin flat in the subset size, which bisection clears slowly.
            if self.rule.is_mean(&sizes) {
                match self
                    .block(sizes.clone(), meter)?
                    .size_blocking_mean(prefix, size, goal, meter)?
                {
                    Some(found) if measure(found..=found)?.0 < 0.0 => return Ok(Some(found)),
                    Some(_) => {}
                    None => continue,
                }
            }
            open.push(measure(sizes)?);
        }
        let (mut found, mut worth_finding) = (None, 0.0);
        while let Some((margin, sizes)) = open.pop() {
            if margin >= worth_finding {
                continue;
            }
            let (low, high) = sizes.into_inner();
            if low == high {
                (found, worth_finding) = (Some(low), 1.2 * margin);
                if goal == Goal::AnyWitness {
                    break;
                }
                continue;
            }
            let middle = low + (high - low) / 2;
            let mut halves = [measure(low..=middle)?, measure(middle + 1..=high)?];
            halves.sort_by(|a, b| b.0.total_cmp(&a.0));
            open.extend(halves);
        }
        Ok(found)
    }
}

impl<R: SizeRule> Collection for Exchangeable<R> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        let (blocks, prefix) = Blocks::for_set(&self.0, set, meter)?;
        let Some(subset_size) = blocks.blocking_size(prefix, size, Goal::AnyWitness, meter)? else {
            return Ok(None);
        };
        let block = blocks.block(subset_size..=subset_size, meter)?;
        let (members, split) = (block.margin(prefix, size).members, block.split(prefix));
        meter.charge(members)?;
        Ok(Some(Witness {
            members: split.weakest_members(members),
            outsiders: Outsiders::From(split.outsider(subset_size - members)),
            level: 0.0,
        }))
    }

    fn is_safe(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<bool> {
        let (blocks, prefix) = Blocks::for_set(&self.0, set, meter)?;
        Ok(blocks.blocking_size(prefix, size, Goal::AnyWitness, meter)?.is_none())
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
    fn as_guide(&self) -> &dyn Guide {
        self
    }

    fn largest_superset(&self, forced: &[Rank], meter: &Meter) -> Result<Option<Buffer<Rank>>> {
        // The set of each size is `forced` and the best of the rest.
        let forced_within = |size: usize| {
            partition_point(0..forced.len(), |i| forced[i] as usize - i < size - forced.len())
        };
        let prefix_for = |size: usize| size - forced.len() + forced_within(size);
        let blocks = Blocks::new(&self.0, forced);
        let mut size = self.0.candidates().max(forced.len());
        while let Some(subset_size) =
            blocks.blocking_size(prefix_for(size), size, Goal::StrongWitness, meter)?
        {
            let block = blocks.block(subset_size..=subset_size, meter)?;
            // A set blocked at this size is blocked at its own, and so are its supersets up to here.
            loop {
                meter.charge(100)?;
                let is_safe = |smaller: usize| block.margin(prefix_for(smaller), size).value >= 0.0;
                match last_where(forced.len()..=size, is_safe) {
                    None => return Ok(None),
                    Some(smaller) if smaller == size => break,
                    Some(smaller) => size = smaller,
                }
            }
        }
        Ok(Some(union(&top(prefix_for(size)), forced[forced_within(size)..].iter().copied())))
    }
}

impl<R: SizeRule> Guide for Exchangeable<R> {}
