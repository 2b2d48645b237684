//! The adjusted-normalized rule: at each level, finding a witness is a knapsack problem.

mod adversary;
mod cuts;
mod family;
mod refutation;
mod relaxation;
mod swaps;
mod unrejected;

use std::ops::RangeInclusive;

use crate::collections::interface::{
    Choice, Collection, Deduction, Guide, Scored, Structure, Unrejected, Witness,
};
use crate::error::Result;
use crate::numeric::sums::mean_by;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Meter};
use adversary::Adversary;
pub(super) use family::Adjusted;
use refutation::Refutation;

/// For smaller sets, looking for the worst level costs more than it saves.
const FEWEST_FOR_LADDER: usize = 32;

impl Collection for Adjusted<'_> {
    fn witness(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        Adversary::new(self, set, size, meter).search()
    }

    fn most_unrejected(&self, set: &[Rank], meter: &Meter) -> Result<Unrejected> {
        unrejected::most(self, &self.exposed(set), meter)
    }

    fn merged(&self, subset: &[Rank], unlisted: usize) -> f64 {
        let family_size = self.family_size as f64;
        let residual = (self.family_size - subset.len() - unlisted) as f64 / family_size;
        mean_by(subset, |&rank| self.data.e_value(rank) / family_size)
            + residual * self.data.mean(subset, unlisted)
    }

    fn is_settled(&self, rank: Rank) -> bool {
        (rank as usize) < self.ebh_count
    }

    /// Any self-consistent set can join a certified one.
    fn settled_within(&self, set: &[Rank]) -> Buffer<Rank> {
        let passes = |&size: &usize| self.data.evidence(set[size - 1]) >= self.demand(size);
        Buffer::copy_of(&set[..(1..=set.len()).rev().find(passes).unwrap_or(0)])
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

    fn review(&self, set: &[Rank], size: usize, meter: &Meter) -> Result<Option<Witness>> {
        let adversary = Adversary::new(self, set, size, meter);
        if set.len() >= FEWEST_FOR_LADDER {
            if let Some(witness) = adversary.attack_weakest_level()? {
                return Ok(Some(witness));
            }
        }
        adversary.search()
    }

    fn deduce(
        &self,
        _level: f64,
        _choice: Choice,
        _size: usize,
        _meter: &Meter,
    ) -> Result<Deduction> {
        Ok(Deduction::Fixed(Buffer::new()))
    }

    fn prices(
        &self,
        level: f64,
        choice: Choice,
        candidate: &[Rank],
        meter: &Meter,
    ) -> Result<Buffer<f64>> {
        meter.charge(choice.free.len() + 2 * candidate.len())?;
        let knapsack = self.knapsack(self.data.level(level), candidate.len());
        let rate = knapsack.pack(&self.exposed(candidate)).rate;
        let scale = knapsack.level.capped_sum + knapsack.demand;
        let price = |&rank: &Rank| knapsack.cost(&self.data.member(rank), rate) / scale;
        Ok(choice.free.iter().map(price).collect())
    }
}

impl Scored for Adjusted<'_> {
    fn safe_alone(&self, size: usize) -> Box<dyn Fn(Rank) -> bool + '_> {
        Box::new(move |rank| {
            let member = self.data.member(rank);
            member.evidence >= self.demand(size) || self.blocking_level(&[member], size).is_none()
        })
    }

    fn merged_without_top(&self, count: usize) -> f64 {
        (self.data.evidence_from(count) + count as f64 * self.data.mean_from(count))
            / self.family_size as f64
    }

    fn enlarge(
        &self,
        choice: Choice,
        good: &[Rank],
        deadline: Deadline,
        meter: &Meter,
    ) -> Result<Option<Buffer<Rank>>> {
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
        Refutation::new(self, choice, good, count, size).succeeds(deadline, meter)
    }
}
