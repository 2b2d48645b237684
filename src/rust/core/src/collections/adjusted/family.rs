//! The hypotheses under the adjusted rule, and the levels at which their subsets are tried.

use std::sync::OnceLock;

use super::relaxation::Knapsack;
use crate::collections::weighted::{Level, Member, Weighted};
use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::numeric::sums::sum_by;
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use crate::runtime::threads::Threads;
use crate::shortcuts::ebh;

/// Below this many members, a level takes less time than handing it to a thread.
const FEWEST_FOR_THREADS: usize = 1500;

/// The members, over all its levels, that one batch of work aims at.
const BATCH: usize = 2_000_000;

/// Relative differences this small are rounding, and a thousandth of the tolerance on alpha.
pub(super) const ROUNDING: f64 = 1e-13;

pub(in crate::collections) struct Adjusted<'a> {
    pub(super) data: Weighted<'a>,
    pub(super) family_size: usize,
    pub(super) ebh_count: usize,
    most_threads: Option<usize>,
    /// Started by the first set that is large enough.
    threads: OnceLock<Threads>,
}

impl<'a> Adjusted<'a> {
    pub fn new(
        ranking: &'a Ranking,
        family_size: usize,
        unlisted_weight: f64,
        alpha: f64,
        most_threads: Option<usize>,
    ) -> Self {
        let ebh_count = ebh::count(&ranking.values, family_size, alpha);
        Adjusted {
            data: Weighted::new(ranking, family_size, unlisted_weight, alpha),
            family_size,
            ebh_count,
            most_threads,
            threads: OnceLock::new(),
        }
    }

    /// Does some work on `members` hypotheses at each of several levels. It also returns its cost.
    pub(super) fn at_levels<Job: Sync, T: Send>(
        &self,
        jobs: &[Job],
        members: usize,
        meter: &Meter,
        work: impl Fn(&Job) -> (T, usize) + Sync,
    ) -> Result<Buffer<T>> {
        let start = || Threads::for_searching(self.data.listed(), self.most_threads);
        let threads = if members < FEWEST_FOR_THREADS {
            &Threads::ONE
        } else {
            self.threads.get_or_init(start)
        };
        let mut results = Buffer::new();
        // Only the caller can poll, so a batch is kept short.
        for batch in jobs.chunks((BATCH / members.max(1)).max(8)) {
            for (result, cost) in threads.map(batch.iter(), &work) {
                meter.charge(cost)?;
                results.push(result);
            }
        }
        Ok(results)
    }

    /// What each member of a subset adds to the evidence it needs, times K.
    pub(super) fn demand(&self, size: usize) -> f64 {
        self.family_size as f64 / size as f64
    }

    pub(super) fn knapsack(&self, level: Level, size: usize) -> Knapsack {
        Knapsack { level, demand: self.demand(size) }
    }

    /// The members that could be in a witness, weakest first.
    pub(super) fn exposed(&self, set: &[Rank]) -> Buffer<Member> {
        let members = set.iter().rev().map(|&rank| self.data.member(rank));
        members.take_while(|member| member.evidence < self.family_size as f64).collect()
    }

    /// The lowest weighted mean that `subset` reaches with outsiders, if it makes a witness there.
    pub(super) fn blocking_level(&self, subset: &[Member], size: usize) -> Option<Level> {
        let surplus = |level: Level| sum_by(subset, |member| member.surplus(level.value));
        let fits = |rank: usize| {
            let level = self.data.level_of(rank);
            surplus(level) <= level.shortfall
        };
        let cutoff = partition_point(0..self.data.listed(), fits);
        let floor = self.data.level_of(cutoff);
        let weight_above =
            |member: &Member| if member.evidence > floor.value { member.weight } else { 0.0 };
        let rise = (surplus(floor) - floor.shortfall)
            / (self.data.weight_from(cutoff) + sum_by(subset, weight_above));
        // `max` also turns the 0 / 0 of an all-zero subset into 0.
        let level = Level { cutoff, ..self.data.level(floor.value + rise.max(0.0)) };
        let merged = level.capped_sum + sum_by(subset, |member| member.excess(level.value));
        (merged < subset.len() as f64 * self.demand(size)).then_some(level)
    }

    /// A level strictly inside the interval, at a hypothesis's evidence if there is one; `None` if
    /// the interval is too narrow to change any merged value by more than rounding.
    pub(super) fn between(&self, low: Level, high: Level, size: usize) -> Option<Level> {
        if high.value - low.value <= ROUNDING * high.value.max(1.0 / size as f64) {
            return None;
        }
        let data = &self.data;
        let is_inside = |level: &Level| low.value < level.value && level.value < high.value;
        let median = data.level_of((low.cutoff + high.cutoff).saturating_sub(1) / 2);
        Some(median).filter(is_inside).or_else(|| Some(data.level((low.value + high.value) / 2.0)))
    }

    /// Levels at which the capped sum grows by even factors from `lowest` to `highest` demands.
    pub(super) fn ladder(
        &self,
        size: usize,
        [lowest, highest]: [f64; 2],
        rungs: usize,
    ) -> Buffer<Level> {
        let rung = |step: usize| {
            let target = self.demand(size)
                * lowest
                * (highest / lowest).powf(step as f64 / (rungs - 1) as f64);
            let cutoff = partition_point(0..self.data.listed(), |rank| {
                self.data.level_of(rank).capped_sum >= target
            });
            let floor = self.data.level_of(cutoff);
            self.data.level(floor.value + (target - floor.capped_sum) / cutoff.max(1) as f64)
        };
        (0..rungs).map(rung).filter(|level| level.value < self.family_size as f64).collect()
    }
}
