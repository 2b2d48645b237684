//! Tests a set against blocks of subset sizes, bisecting those that do not clear.

use std::borrow::Cow;
use std::cell::OnceCell;
use std::ops::Range;

use super::size_rule::{Line, SizeRule, Sizes};
use super::split::Split;
use super::terms::Terms;
use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::numeric::count_scan::{blocking_count, Goal};
use crate::numeric::sums::Descending;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

/// The set made of the top `prefix` ranks and the first `extras` of a list of ranks.
#[derive(Clone, Copy)]
pub(super) struct Cut {
    pub prefix: usize,
    pub extras: usize,
}

impl Cut {
    /// Its best `size` members.
    pub fn start(self, size: usize) -> Cut {
        Cut { prefix: size.min(self.prefix), extras: size.saturating_sub(self.prefix) }
    }
}

/// What a set asks of the subsets.
#[derive(Clone, Copy)]
pub(super) enum Need {
    /// Its members' share of this size.
    Share(usize),
    /// 1, if it holds at least so many members.
    Whole(usize),
}

impl Need {
    fn of(self, members: usize) -> f64 {
        match self {
            Need::Share(size) => members as f64 / size as f64,
            Need::Whole(_) => 1.0,
        }
    }

    fn fewest(self) -> usize {
        match self {
            Need::Share(_) => 1,
            Need::Whole(fewest) => fewest,
        }
    }
}

/// The lowest that a subset's merged value can stand above what it needs. Unless it is
/// negative, it may be understated.
#[derive(Clone, Copy)]
pub(super) struct Margin {
    pub value: f64,
    pub members: usize,
}

/// A block of subset sizes, ready to be tried on any cut of `listed`.
pub(super) struct Block<'a> {
    sizes: Sizes,
    lines: [Line; 2],
    eligible: Range<usize>,
    terms: Terms<'a>,
    listed: &'a [Rank],
    listed_terms: Option<Cow<'a, Descending>>,
}

fn gather(terms: &Terms, ranks: &[Rank]) -> Descending {
    Descending::new(ranks.iter().map(|&rank| terms.get(rank as usize)).collect())
}

impl Block<'_> {
    /// Worth its cost for a block that is tried many times.
    pub fn with_stored_terms(mut self) -> Self {
        if let Terms::Computed(terms) = self.terms {
            self.terms = Terms::Stored(Cow::Owned(terms.stored()));
            self.listed_terms = Some(Cow::Owned(gather(&self.terms, self.listed)));
        }
        self
    }

    pub fn split(&self, cut: Cut) -> Split<'_> {
        let (prefix, extras) = (cut.prefix.max(self.eligible.start), &self.listed[..cut.extras]);
        Split {
            terms: &self.terms,
            eligible: self.eligible.clone(),
            prefix,
            extras: &extras[extras.partition_point(|&rank| (rank as usize) < prefix)..],
            extra_terms: self.listed_terms.as_deref(),
            extras_end: cut.extras,
        }
    }

    /// The size of a subset that would block the set if all merged to the plain mean of their terms.
    fn size_blocking_mean(
        &self,
        cut: Cut,
        need: Need,
        goal: Goal,
        meter: &Meter,
    ) -> Result<Option<usize>> {
        let split = self.split(cut);
        let Some(balance) = split.balances() else {
            return Ok(Some(*self.sizes.start()));
        };
        let balance_at = |count: usize| balance(count, need.of(count));
        let count = match need {
            Need::Share(_) => {
                blocking_count(split.members(), split.members() / 2, goal, |count| {
                    meter.charge(20).map(|()| balance_at(count))
                })?
            }
            Need::Whole(fewest) => {
                let blocks = |count: usize| balance_at(count).is_blocked();
                Some(partition_point(1..split.members() + 1, blocks) - 1)
                    .filter(|&most| most >= fewest)
            }
        };
        Ok(count.map(|count| count + split.outsiders_below(need.of(count))))
    }

    pub fn margin(&self, cut: Cut, need: Need) -> Margin {
        let split = self.split(cut);
        let (counts, smallest) = (split.member_counts(&self.sizes), *self.sizes.start());
        let (fewest, most) = (need.fewest().max(*counts.start()), *counts.end());
        if fewest > most {
            return Margin { value: f64::INFINITY, members: 0 };
        }
        let per_member = need.of(1) - need.of(0);
        let on_line = |line: Line| {
            // The margin is convex in the number of members.
            let falls =
                |members: usize| line.slope * split.exchange(members + 1, smallest) < per_member;
            let members = partition_point(fewest..most, falls);
            let outsiders = smallest.saturating_sub(members);
            let margin_of = |sum: f64| line.intercept + line.slope * sum - need.of(members);
            let floor = split.quick_floor(members, outsiders).map(margin_of);
            let exact = || margin_of(split.weakest_sum(members, outsiders));
            Margin { value: floor.filter(|&floor| floor >= 0.0).unwrap_or_else(exact), members }
        };
        let first = on_line(self.lines[0]);
        if self.lines[0] == self.lines[1] {
            return first;
        }
        std::cmp::min_by(first, on_line(self.lines[1]), |a, b| a.value.total_cmp(&b.value))
    }
}

/// Makes blocks for one list of ranks, reusing its terms where they do not depend on the size.
pub(super) struct Blocks<'a, R> {
    rule: &'a R,
    listed: &'a [Rank],
    fixed_terms: OnceCell<Descending>,
    /// A subset size near which sets are expected to be tightest.
    pivot: Option<usize>,
}

impl<'a, R: SizeRule> Blocks<'a, R> {
    pub fn new(rule: &'a R, listed: &'a [Rank]) -> Self {
        Blocks { rule, listed, fixed_terms: OnceCell::new(), pivot: None }
    }

    pub fn around(self, pivot: usize) -> Self {
        Blocks { pivot: Some(pivot), ..self }
    }

    /// The last size of a block's lower part. The farther from the pivot, the wider a block can be
    /// and still clear, so distances from it are halved on a log scale.
    fn middle(&self, low: usize, high: usize) -> usize {
        let between = |near: usize, far: usize| (near as f64 * far as f64).sqrt() as usize;
        let middle = match self.pivot {
            None => low + (high - low) / 2,
            Some(pivot) if pivot < low => pivot + between(low - pivot, high - pivot),
            Some(pivot) if pivot < high => pivot,
            Some(pivot) => pivot - between(pivot - high + 1, pivot - low + 1),
        };
        middle.clamp(low, high - 1)
    }

    /// Also returns the cut that is `set`.
    pub fn for_set(rule: &'a R, set: &'a [Rank], meter: &Meter) -> Result<(Self, Cut)> {
        let prefix = partition_point(0..set.len(), |i| set[i] as usize == i);
        meter.charge(set.len() - prefix)?;
        Ok((Blocks::new(rule, &set[prefix..]), Cut { prefix, extras: set.len() - prefix }))
    }

    pub fn block(&self, sizes: Sizes, meter: &Meter) -> Result<Block<'_>> {
        meter.charge(50)?;
        let terms = self.rule.terms(*sizes.end());
        let listed_terms = match &terms {
            Terms::Stored(_) => {
                Some(Cow::Borrowed(self.fixed_terms.get_or_init(|| gather(&terms, self.listed))))
            }
            Terms::Computed(terms) => {
                meter.charge((terms.p_values.len() + self.listed.len()) / 2)?;
                None
            }
        };
        let (lines, eligible) = (self.rule.lines(&sizes), self.rule.eligible());
        Ok(Block { sizes, lines, eligible, terms, listed: self.listed, listed_terms })
    }

    /// A subset size at which the set is blocked.
    pub fn blocking_size(
        &self,
        cut: Cut,
        need: Need,
        goal: Goal,
        meter: &Meter,
    ) -> Result<Option<usize>> {
        let measure =
            |sizes: Sizes| Ok((self.block(sizes.clone(), meter)?.margin(cut, need).value, sizes));
        let stretches = match need {
            Need::Share(_) => self.rule.stretches_for_shares(),
            Need::Whole(_) => self.rule.stretches(),
        };
        let mut open = Buffer::new();
        for sizes in stretches.into_iter().filter(|sizes| !sizes.is_empty()) {
            // Ties leave the mean's margin flat in the subset size, which bisection clears slowly.
            if self.rule.is_mean(&sizes) {
                match self
                    .block(sizes.clone(), meter)?
                    .size_blocking_mean(cut, need, goal, meter)?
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
            let middle = self.middle(low, high);
            let mut halves = [measure(low..=middle)?, measure(middle + 1..=high)?];
            halves.sort_by(|a, b| b.0.total_cmp(&a.0));
            open.extend(halves);
        }
        Ok(found)
    }
}
