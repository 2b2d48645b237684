//! The normalized rule: a set is blocked when its smallest surpluses do not cover the shortfall.

use super::weighted::{Member, Weighted};
use crate::collections::interface::{
    Choice, Collection, Deduction, Guide, Outsiders, Scored, Structure, Unrejected, Witness,
};
use crate::error::Result;
use crate::numeric::bisect::partition_point;
use crate::numeric::count_scan::{blocking_count, Balance, Goal};
use crate::numeric::select::nth_smallest;
use crate::numeric::sums::{sum_by, Descending, Total};
use crate::ranking::{Rank, Ranking};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

pub(super) struct Normalized<'a> {
    data: Weighted<'a>,
    /// The shortfall at level 1, the highest that any set needs.
    most_shortfall: f64,
}

/// The sum of the `count` smallest, and the largest of them.
fn smallest(surpluses: &[f64], count: usize) -> (f64, f64) {
    let (marginal, below) = nth_smallest(surpluses, count - 1);
    let sum = sum_by(surpluses, |&surplus| if surplus < marginal { surplus } else { 0.0 });
    (sum + (count - below) as f64 * marginal, marginal)
}

/// The fewest members with which a subset of that merged value blocks a set of `size`.
fn count_for(level: f64, size: usize) -> usize {
    // The factor keeps a level made as count / size at that count.
    ((level * size as f64 * (1.0 - 1e-14)).ceil() as usize).max(1)
}

/// The choice that is safest at one level: the free hypotheses with the largest surpluses.
struct Safest {
    /// The surplus of each free hypothesis.
    free: Buffer<f64>,
    /// The smallest surplus taken from the free ones, and the largest left out.
    last_in: f64,
    first_out: f64,
    balance: Balance,
}

impl<'a> Normalized<'a> {
    pub fn new(ranking: &'a Ranking, family_size: usize, unlisted_weight: f64, alpha: f64) -> Self {
        let data = Weighted::new(ranking, family_size, unlisted_weight, alpha);
        Normalized { most_shortfall: data.level(1.0).shortfall, data }
    }

    /// The members that could be in a witness.
    fn exposed(&self, set: &[Rank]) -> Buffer<Rank> {
        set.iter().copied().filter(|&rank| !self.is_settled(rank)).collect()
    }

    fn surpluses(&self, ranks: &[Rank], level: f64) -> Buffer<f64> {
        ranks.iter().map(|&rank| self.data.surplus(rank, level)).collect()
    }

    fn judge(
        &self,
        set: &[Rank],
        size: usize,
        goal: Goal,
        meter: &Meter,
    ) -> Result<Option<Witness>> {
        meter.charge(set.len())?;
        let mut members = self.exposed(set);
        let gathered: Buffer<Member> = members.iter().map(|&rank| self.data.member(rank)).collect();
        let level_for = |count: usize| self.data.level(count as f64 / size as f64);
        let blocking = blocking_count(members.len(), members.len() / 2, goal, |count| {
            meter.charge(members.len() + 20)?;
            let level = level_for(count);
            let surpluses: Buffer<f64> =
                gathered.iter().map(|member| member.surplus(level.value)).collect();
            let (surplus, marginal) = smallest(&surpluses, count);
            Ok(Balance { surplus, marginal, shortfall: level.shortfall })
        })?;
        let Some(count) = blocking else {
            return Ok(None);
        };
        let level = level_for(count);
        let key = |&rank: &Rank| (self.data.surplus(rank, level.value).to_bits(), !rank);
        let last = key(members.clone().select_nth_unstable_by_key(count - 1, key).1);
        members.retain(|rank| key(rank) <= last || *rank as usize >= level.cutoff);
        Ok(Some(Witness { members, outsiders: Outsiders::From(level.cutoff), level: level.value }))
    }

    /// `None` when so few members are exposed that the level asks nothing.
    fn safest(
        &self,
        level: f64,
        choice: Choice,
        size: usize,
        meter: &Meter,
    ) -> Result<Option<Safest>> {
        meter.charge(choice.chosen.len() + 2 * choice.free.len())?;
        let (count, taken) = (count_for(level, size), size - choice.chosen.len());
        let level = self.data.level(count as f64 / size as f64);
        let mut members = self.surpluses(&self.exposed(choice.chosen), level.value);
        if taken == 0 || members.len() + taken < count {
            return Ok(None);
        }
        let free = self.surpluses(choice.free, level.value);
        let mut best_first = free.clone();
        let (_, &mut last_in, left_out) =
            best_first.select_nth_unstable_by_key(taken - 1, |surplus| !surplus.to_bits());
        let first_out = left_out.iter().copied().fold(0.0, f64::max);
        members.extend_from_slice(&best_first[..taken]);
        let (surplus, marginal) = smallest(&members, count);
        Ok(Some(Safest {
            free,
            last_in,
            first_out,
            balance: Balance { surplus, marginal, shortfall: level.shortfall },
        }))
    }
}

impl Collection for Normalized<'_> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        self.judge(set, size, Goal::AnyWitness, meter)
    }

    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        meter.charge(8 * set.len())?;
        let mut surpluses = self.surpluses(&self.exposed(set), 1.0);
        surpluses.sort_unstable_by_key(|surplus| surplus.to_bits());
        let mut total = Total::default();
        let fits = |&&surplus: &&f64| {
            total.add(surplus);
            total.value() < self.most_shortfall
        };
        Ok(Unrejected::exactly(surpluses.iter().take_while(fits).count()))
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        self.data.mean(subset, unlisted)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        self.data.surplus(rank, 1.0) >= self.most_shortfall && self.data.evidence(rank) >= 1.0
    }

    fn settled_within(&self, set: &[Rank]) -> Buffer<Rank> {
        set.iter().copied().filter(|&rank| self.is_settled(rank)).collect()
    }

    fn structure(&self) -> Structure<'_> {
        Structure::Scored(self)
    }
}

impl Guide for Normalized<'_> {
    fn strength(&self, rank: Rank) -> f64 {
        self.data.strength(rank)
    }

    fn allowance(&self, hypotheses: usize) -> usize {
        3_000_000 + 30 * hypotheses
    }

    fn review(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        self.judge(set, size, Goal::StrongWitness, meter)
    }

    fn deduce(&self, level: f64, choice: Choice, size: usize, meter: &Meter) -> Result<Deduction> {
        let Some(Safest { free, last_in, first_out, balance }) =
            self.safest(level, choice, size, meter)?
        else {
            return Ok(Deduction::Fixed(Buffer::new()));
        };
        if balance.is_blocked() {
            return Ok(Deduction::Impossible);
        }
        let spare = balance.surplus * (1.0 + 1e-13) - balance.shortfall;
        let swap_blocks =
            |leaving: f64, entering: f64| leaving.min(balance.marginal) - entering > spare;
        let fixed = free.iter().enumerate().filter_map(|(index, &surplus)| {
            let must_stay = swap_blocks(surplus, first_out);
            (must_stay || swap_blocks(last_in, surplus)).then_some((index, must_stay))
        });
        Ok(Deduction::Fixed(fixed.collect()))
    }

    fn prices(
        &self,
        level: f64,
        choice: Choice,
        candidate: &[Rank],
        meter: &Meter,
    ) -> Result<Buffer<f64>> {
        let Some(Safest { free, balance, .. }) =
            self.safest(level, choice, candidate.len(), meter)?
        else {
            return Ok(Buffer::filled(0.0, choice.free.len()));
        };
        let marginal = balance.marginal.max(f64::MIN_POSITIVE);
        let count = count_for(level, candidate.len()) as f64;
        Ok(free.iter().map(|surplus| (1.0 - surplus / marginal).max(0.0) / count).collect())
    }
}

impl Scored for Normalized<'_> {
    fn safe_alone(&self, size: usize) -> Box<dyn Fn(Rank) -> bool + '_> {
        let level = self.data.level(1.0 / size as f64);
        Box::new(move |rank| self.data.surplus(rank, level.value) >= level.shortfall)
    }

    fn merged_without_top(&self, count: usize) -> f64 {
        self.data.mean_from(count)
    }

    fn bound_at(&self, level: f64, choice: Choice, bound: usize, meter: &Meter) -> Result<usize> {
        meter.charge(8 * (choice.chosen.len() + choice.free.len()))?;
        let sorted = |ranks: &[Rank]| {
            let mut surpluses = self.surpluses(ranks, level);
            surpluses.sort_unstable_by_key(|surplus| !surplus.to_bits());
            Descending::new(surpluses)
        };
        let (chosen, free) = (sorted(&self.exposed(choice.chosen)), sorted(choice.free));
        let shortfall = self.data.level(level).shortfall;
        let passes = |&size: &usize| {
            let (count, taken, kept) =
                (count_for(level, size), size - choice.chosen.len(), chosen.len());
            if kept + taken < count {
                return true;
            }
            let next_chosen_is_smaller =
                |used: usize| chosen.get(kept - used - 1) < free.get(taken - (count - used));
            let used = partition_point(
                count.saturating_sub(taken)..count.min(kept),
                next_chosen_is_smaller,
            );
            chosen.sum(kept - used..kept) + free.sum(taken - (count - used)..taken) >= shortfall
        };
        let fewest = choice.chosen.len();
        Ok((fewest + 1..=bound).rev().find(passes).unwrap_or(fewest))
    }
}
