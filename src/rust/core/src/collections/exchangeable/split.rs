//! A set's members and outsiders as two sorted lists, without copying either.

use std::ops::{Range, RangeInclusive};

use super::terms::Terms;
use crate::numeric::bisect::partition_point;
use crate::numeric::count_scan::Balance;
use crate::numeric::sums::{sum_by, Descending};
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;

/// A floor under a long sum looks at this many terms of each list.
const RUNS: usize = 32;

/// The set holding the top `prefix` ranks and `extras`, over one term per rank.
pub(super) struct Split<'a> {
    pub terms: &'a Terms<'a>,
    /// The ranks that can be in a witness.
    pub eligible: Range<usize>,
    /// At least `eligible.start`.
    pub prefix: usize,
    /// Ranks from `prefix` on.
    pub extras: &'a [Rank],
    /// If the terms are stored: a list with those of `extras` just before `extras_end`.
    pub extra_terms: Option<&'a Descending>,
    pub extras_end: usize,
}

impl Split<'_> {
    pub fn members(&self) -> usize {
        self.prefix - self.eligible.start + self.extras.len()
    }

    /// How many members a subset with a size in `sizes` can hold, given that it holds one.
    pub fn member_counts(&self, sizes: &RangeInclusive<usize>) -> RangeInclusive<usize> {
        let outsiders = self.eligible.len() - self.members();
        sizes.start().saturating_sub(outsiders).max(1)..=self.members().min(*sizes.end())
    }

    /// The rank of the `count`-th weakest member.
    fn member(&self, count: usize) -> usize {
        match count.checked_sub(self.extras.len() + 1) {
            Some(into_prefix) => self.prefix - 1 - into_prefix,
            None => self.extras[self.extras.len() - count] as usize,
        }
    }

    pub fn weakest_members(&self, count: usize) -> Buffer<Rank> {
        (1..=count).rev().map(|count| self.member(count) as Rank).collect()
    }

    /// The rank of the `count`-th weakest outsider.
    pub fn outsider(&self, count: usize) -> usize {
        let extras = self.extras.len();
        let outsiders_after = |i: usize| self.eligible.end - self.extras[i] as usize - (extras - i);
        let weaker_extras = extras - partition_point(0..extras, |i| outsiders_after(i) >= count);
        self.eligible.end - count - weaker_extras
    }

    pub fn outsiders_below(&self, level: f64) -> usize {
        let outsiders = self.eligible.len() - self.members();
        partition_point(0..outsiders, |weaker| self.terms.get(self.outsider(weaker + 1)) < level)
    }

    fn weakest_extras_sum(&self, count: usize) -> f64 {
        match self.extra_terms {
            Some(terms) => terms.sum(self.extras_end - count..self.extras_end),
            None => sum_by(&self.extras[self.extras.len() - count..], |&rank| {
                self.terms.get(rank as usize)
            }),
        }
    }

    /// The smallest sum over `members` members and `outsiders` outsiders.
    pub fn weakest_sum(&self, members: usize, outsiders: usize) -> f64 {
        let from_extras = members.min(self.extras.len());
        let inside = self.weakest_extras_sum(from_extras)
            + self.terms.sum(self.prefix - (members - from_extras)..self.prefix);
        let bottom = self.outsider(outsiders)..self.eligible.end;
        inside
            + (self.terms.sum(bottom.clone()) - self.weakest_extras_sum(bottom.len() - outsiders))
                .max(0.0)
    }

    /// At most `weakest_sum`, where that would take long: each run of terms counts as its weakest.
    pub fn quick_floor(&self, members: usize, outsiders: usize) -> Option<f64> {
        let Terms::Computed(terms) = self.terms else {
            return None;
        };
        let (listed, end) = (terms.p_values.len(), self.eligible.end);
        let zeros = end
            - listed.max(self.prefix)
            - (self.extras.len() - self.extras.partition_point(|&rank| (rank as usize) < listed));
        let floor = |counts: Range<usize>, rank_of: fn(&Self, usize) -> usize| {
            let run = counts.len().div_ceil(RUNS).max(1);
            let sum_from = |weaker: usize| {
                run.min(counts.end - weaker) as f64 * terms.get(rank_of(self, weaker + 1))
            };
            counts.clone().step_by(run).map(sum_from).sum::<f64>()
        };
        (members + outsiders.saturating_sub(zeros) > 8 * RUNS)
            .then(|| floor(0..members, Self::member) + floor(zeros..outsiders, Self::outsider))
    }

    /// For a count and a level: that many of the weakest members against it, all weighted alike.
    /// Only stored terms have this.
    pub fn balances(&self) -> Option<impl Fn(usize, f64) -> Balance + '_> {
        let (Terms::Stored(terms), Some(extra_terms)) = (self.terms, self.extra_terms) else {
            return None;
        };
        Some(move |count: usize, level: f64| {
            let (from_extras, end) = (count.min(self.extras.len()), self.extras_end);
            Balance {
                surplus: extra_terms.surplus(end - from_extras..end, level)
                    + terms.surplus(self.prefix - (count - from_extras)..self.prefix, level),
                marginal: (terms.get(self.member(count)) - level).max(0.0),
                shortfall: terms.shortfall(self.eligible.end, level),
            }
        })
    }

    /// How the weakest sum changes when the `members`-th member replaces an outsider in a subset of `size`.
    pub fn exchange(&self, members: usize, size: usize) -> f64 {
        let replaced = match size.checked_sub(members) {
            Some(outsiders) => self.terms.get(self.outsider(outsiders + 1)),
            None => 0.0,
        };
        self.terms.get(self.member(members)) - replaced
    }
}
