//! The adjusted-normalized rule: at each level, finding a witness is a 0/1 knapsack.

mod adversary;
mod refutation;
mod relaxation;
mod swaps;

use std::ops::RangeInclusive;

use super::weighted::{Level, Weighted};
use super::{Choice, Collection, Deduction, Guide, Outsiders, Scored, Structure, Verdict, Witness};
use crate::ebh;
use crate::error::Result;
use crate::meter::{Deadline, Meter};
use crate::ranking::{Rank, Ranking};
use crate::sums::{partition_point, sum_by};
use adversary::Adversary;
use refutation::Refutation;
use relaxation::{Group, Knapsack};

/// Smaller sets are left to branch and bound, where rounding costs nothing.
const FEWEST_FOR_RELAXING: usize = 32;

pub(super) struct Adjusted<'a> {
    data: Weighted<'a>,
    family_size: usize,
    ebh_count: usize,
}

impl<'a> Adjusted<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, alpha: f64) -> Self {
        let ebh_count = ebh::count(&ranking.values, family_size, alpha);
        Adjusted { data: Weighted::new(ranking, family_size, alpha), family_size, ebh_count }
    }

    /// What each member of a subset adds to the evidence it needs, times K.
    fn demand(&self, size: usize) -> f64 {
        self.family_size as f64 / size as f64
    }

    fn knapsack(&self, level: Level, size: usize) -> Knapsack {
        Knapsack { level, demand: self.demand(size) }
    }

    /// The members that could be in a witness, with equal ones grouped, weakest first.
    fn groups(&self, set: &[Rank]) -> Vec<Group> {
        let exposed =
            set.partition_point(|&rank| self.data.evidence(rank) >= self.family_size as f64);
        let traits = |rank: Rank| (self.data.evidence(rank), self.data.weight(rank));
        let mut end = set.len();
        let group = |equal: &[Rank]| {
            end -= equal.len();
            let (evidence, weight) = traits(equal[0]);
            Group { evidence, weight, start: end as u32, count: equal.len() as u32 }
        };
        set[exposed..].chunk_by(|&a, &b| traits(a) == traits(b)).rev().map(group).collect()
    }

    /// The lowest weighted mean that `groups` can reach with outsiders, and K times the merged
    /// evidence of that subset.
    fn lowest_merge(&self, groups: &[Group]) -> (Level, f64) {
        let surplus =
            |level: f64| sum_by(groups, |group| f64::from(group.count) * group.surplus(level));
        let fits = |rank: usize| {
            let level = self.data.level_of(rank);
            surplus(level.value) <= level.shortfall
        };
        let cutoff = partition_point(0..self.data.listed(), fits);
        let floor = self.data.level_of(cutoff);
        let weight_above = |group: &Group| {
            if group.evidence > floor.value {
                f64::from(group.count) * group.weight
            } else {
                0.0
            }
        };
        let rise = (surplus(floor.value) - floor.shortfall)
            / (self.data.weight_from(cutoff) + sum_by(groups, weight_above));
        // `max` also turns the 0 / 0 of an all-zero subset into 0.
        let level = Level { cutoff, ..self.data.level(floor.value + rise.max(0.0)) };
        let above = sum_by(groups, |group| {
            f64::from(group.count) * (group.evidence - level.value).max(0.0)
        });
        (level, level.capped_sum + above)
    }

    /// The level at which `groups` fit, and whether they make a witness there.
    fn try_subset(&self, groups: &[Group], size: usize) -> (Level, bool) {
        let (level, merged) = self.lowest_merge(groups);
        let members: u32 = groups.iter().map(|group| group.count).sum();
        (level, merged < f64::from(members) * self.demand(size))
    }

    fn witness(&self, set: &[Rank], groups: &[Group], level: Level) -> Witness {
        let first_below = set.partition_point(|&rank| (rank as usize) < level.cutoff);
        let above = groups
            .iter()
            .flat_map(|group| group.start..group.start + group.count)
            .map(|index| index as usize);
        let mut members: Vec<Rank> =
            above.filter(|&index| index < first_below).map(|index| set[index]).collect();
        members.sort_unstable();
        members.extend(&set[first_below..]);
        Witness { members, outsiders: Outsiders::From(level.cutoff), level: level.value }
    }

    /// Levels at which the capped sum grows by even factors from `lowest` to `highest` demands.
    fn ladder(&self, size: usize, [lowest, highest]: [f64; 2], rungs: usize) -> Vec<Level> {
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

impl Collection for Adjusted<'_> {
    fn test(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Verdict> {
        Adversary::new(self, set, size, meter).search(20_000_000 + 20_000 * set.len())
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let family_size = self.family_size as f64;
        let residual = (self.family_size - subset.len() - unlisted) as f64 / family_size;
        sum_by(subset, |&rank| self.data.e_value(rank) / family_size)
            + residual * self.data.mean(subset, unlisted)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        (rank as usize) < self.ebh_count
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Scored(self)
    }
}

impl Guide for Adjusted<'_> {
    fn strength(&self, rank: Rank) -> f64 {
        self.data.strength(rank)
    }

    fn allowance(&self, hypotheses: usize) -> usize {
        10_000_000 + 150 * hypotheses
    }

    fn review(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Verdict> {
        let adversary = Adversary::new(self, set, size, meter);
        if set.len() >= FEWEST_FOR_RELAXING {
            if let Some(witness) = adversary.attack_weakest_level()? {
                return Ok(Verdict::Blocked(witness));
            }
        }
        // A small share of the budget of `test`, so that a query never doubts a reported set.
        adversary.search(200_000 + 1_000 * set.len())
    }

    fn deduce(
        &self,
        _level: f64,
        _choice: Choice,
        _size: usize,
        _meter: &Meter,
    ) -> Result<Deduction> {
        Ok(Deduction::Fixed(Vec::new()))
    }

    fn prices(
        &self,
        level: f64,
        choice: Choice,
        candidate: &[Rank],
        meter: &Meter,
    ) -> Result<Vec<f64>> {
        meter.charge(choice.free.len() + 2 * candidate.len())?;
        let knapsack = self.knapsack(self.data.level(level), candidate.len());
        let rate = knapsack.relax(&self.groups(candidate), knapsack.level.shortfall).rate;
        let scale = knapsack.level.capped_sum + knapsack.demand;
        let price = |&rank: &Rank| {
            knapsack.net_profit(self.data.evidence(rank), self.data.weight(rank), rate).max(0.0)
                / scale
        };
        Ok(choice.free.iter().map(price).collect())
    }
}

impl Scored for Adjusted<'_> {
    fn safe_alone(&self, size: usize) -> Box<dyn Fn(Rank) -> bool + '_> {
        Box::new(move |rank| {
            let (evidence, weight) = (self.data.evidence(rank), self.data.weight(rank));
            evidence >= self.demand(size)
                || !self.try_subset(&[Group { evidence, weight, start: 0, count: 1 }], size).1
        })
    }

    fn enlarge(
        &self,
        choice: Choice,
        good: &[Rank],
        deadline: Deadline,
        meter: &Meter,
    ) -> Result<Option<Vec<Rank>>> {
        if good.len() < FEWEST_FOR_RELAXING {
            return Ok(None);
        }
        swaps::enlarge(self, choice, good, deadline, meter)
    }

    fn refutes(
        &self,
        choice: Choice,
        good: &[Rank],
        sizes: RangeInclusive<usize>,
        deadline: Deadline,
        meter: &Meter,
    ) -> Result<bool> {
        let (count, size) = sizes.into_inner();
        Ok(size >= FEWEST_FOR_RELAXING
            && Refutation::new(self, choice, good, count, size, meter).succeeds(deadline)?)
    }

    fn as_guide(&self) -> &dyn Guide {
        self
    }
}
