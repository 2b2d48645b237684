//! The exact search for a witness, by bisecting the levels.
//!
//! A subset's merged value is concave in the share it takes of the member that fits only in part.
//! So where the fractional knapsack fails, leaving that member out or taking it whole gives a witness.

use super::family::{Adjusted, ROUNDING};
use super::relaxation::{Knapsack, Packing};
use crate::collections::interface::{Outsiders, Witness};
use crate::collections::weighted::{Level, Member};
use crate::error::Result;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;

const RUNGS: usize = 24;

pub(super) struct Adversary<'a> {
    rule: &'a Adjusted<'a>,
    set: &'a [Rank],
    size: usize,
    /// The end of `set`, backwards.
    members: Buffer<Member>,
    meter: &'a Meter<'a>,
}

impl<'a> Adversary<'a> {
    pub fn new(rule: &'a Adjusted<'a>, set: &'a [Rank], size: usize, meter: &'a Meter<'a>) -> Self {
        Adversary { rule, set, size, members: rule.exposed(set), meter }
    }

    fn pack(&self, level: Level) -> Result<(Knapsack, Packing)> {
        let knapsack = self.rule.knapsack(level, self.size);
        let packing = knapsack.pack(&self.members);
        self.meter.charge(3 * packing.items.len() + 50)?;
        Ok((knapsack, packing))
    }

    /// A witness from the rung of a coarse ladder at which the set fails worst, if it fails at any.
    pub fn attack_weakest_level(&self) -> Result<Option<Witness>> {
        let (rule, members, size) = (self.rule, &self.members, self.size);
        let levels = rule.ladder(size, [1.0, self.set.len() as f64], RUNGS);
        let shares = rule.at_levels(&levels, members.len(), self.meter, |&level| {
            let knapsack = rule.knapsack(level, size);
            let packing = knapsack.pack(members);
            let share =
                knapsack.margin(members, packing.rate) / (level.capped_sum + knapsack.demand);
            (share, 3 * packing.items.len() + 50)
        })?;
        let failing = levels.iter().zip(shares).filter(|&(_, share)| share < 0.0);
        match failing.min_by(|a, b| a.1.total_cmp(&b.1)) {
            Some((&level, _)) => self.round(&self.pack(level)?.1),
            None => Ok(None),
        }
    }

    pub fn search(&self) -> Result<Option<Witness>> {
        self.meter.charge(self.members.len())?;
        let Some(strongest) = self.members.last() else {
            return Ok(None);
        };
        // From here on all evidence is at least 1 / size, which keeps the rates in range.
        if let Some(witness) = self.try_subset(&[0])? {
            return Ok(Some(witness));
        }
        let mut open = Buffer::from_iter([(
            self.rule.data.level(0.0),
            self.rule.data.level(strongest.evidence),
        )]);
        while let Some((low, high)) = open.pop() {
            let middle = self.rule.between(low, high, self.size);
            let (knapsack, packing) = self.pack(middle.unwrap_or(high))?;
            let holds_at = |level: Level| {
                let margin =
                    self.rule.knapsack(level, self.size).margin(&self.members, packing.rate);
                margin >= -ROUNDING * level.capped_sum
            };
            let holds = holds_at(knapsack.level);
            if !holds {
                if let Some(witness) = self.round(&packing)? {
                    return Ok(Some(witness));
                }
            }
            // By concavity, a rate that holds at both ends of an interval clears it.
            for (end, half) in
                middle.into_iter().flat_map(|middle| [(low, (low, middle)), (high, (middle, high))])
            {
                if !(holds && holds_at(end)) {
                    open.push(half);
                }
            }
        }
        Ok(None)
    }

    fn round(&self, packing: &Packing) -> Result<Option<Witness>> {
        let indices: Buffer<u32> =
            packing.items.iter().take(packing.whole + 1).map(|item| item.index).collect();
        match self.try_subset(&indices[..packing.whole])? {
            None => self.try_subset(&indices),
            witness => Ok(witness),
        }
    }

    /// The witness that these members make with the best outsiders, if they make one.
    fn try_subset(&self, indices: &[u32]) -> Result<Option<Witness>> {
        self.meter.charge(4 * indices.len() + 50)?;
        let subset: Buffer<Member> =
            indices.iter().map(|&index| self.members[index as usize]).collect();
        Ok(self.rule.blocking_level(&subset, self.size).map(|level| {
            let is_above = |&rank: &Rank| (rank as usize) < level.cutoff;
            let ranks = indices.iter().map(|&index| self.set[self.set.len() - 1 - index as usize]);
            let mut members: Buffer<Rank> = ranks.filter(is_above).collect();
            members.sort_unstable();
            members.extend_from_slice(&self.set[self.set.partition_point(is_above)..]);
            Witness { members, outsiders: Outsiders::From(level.cutoff), level: level.value }
        }))
    }
}
