//! A bound on the largest size that combines levels.
//!
//! At each level a safe set has a rate at which its margin is not negative. A range for that rate
//! gives a linear cut on the set. A weighted sum of the cuts that even the cheapest set breaks
//! refutes a size, and the same argument trims the ranges, which sharpens the cuts.

use super::relaxation::{Knapsack, Member};
use super::Adjusted;
use crate::collections::Choice;
use crate::error::Result;
use crate::numeric::sums::sum_by;
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Meter};

/// The levels whose cuts are combined.
const RUNGS: usize = 32;

/// Limits on the rounds of trimming, and on the steps that seek the multipliers in each.
const ROUNDS: usize = 30;
const STEPS: usize = 40;

/// A cut counts as broken only by more than rounding could explain.
const ROUNDING: f64 = 1e-9;

/// Safe sets have a sum of `costs` over their free members of at most `limit`.
#[derive(Clone, Default)]
struct Cut {
    costs: Buffer<f64>,
    limit: f64,
}

impl Cut {
    fn add(&mut self, other: &Cut, multiplier: f64) {
        self.costs
            .iter_mut()
            .zip(&other.costs)
            .for_each(|(cost, other)| *cost += multiplier * other);
        self.limit += multiplier * other.limit;
    }

    fn excess(&self, chosen: &[u32]) -> f64 {
        sum_by(chosen, |&index| self.costs[index as usize]) - self.limit
    }
}

struct Rung {
    knapsack: Knapsack,
    /// The range of the rate, as square roots of shares of the highest rate a safe set can have.
    range: [f64; 2],
    /// The best rate for the reference set, as the price of the member that splits.
    best_price: f64,
    cut: Cut,
    multiplier: f64,
}

pub(super) struct Refutation<'a> {
    rule: &'a Adjusted<'a>,
    choice: Choice<'a>,
    /// These two are in rank order.
    chosen: Buffer<Member>,
    free: Buffer<Member>,
    /// The free members of the set at which the cuts are exact.
    reference: Buffer<u32>,
    needed: usize,
    rungs: Buffer<Rung>,
    meter: &'a Meter<'a>,
}

impl<'a> Refutation<'a> {
    /// The claim that no set of `count` from `choice` is safe at `size`.
    pub fn new(
        rule: &'a Adjusted<'a>,
        choice: Choice<'a>,
        good: &[Rank],
        count: usize,
        size: usize,
        meter: &'a Meter<'a>,
    ) -> Self {
        let members = |ranks: &[Rank]| ranks.iter().map(|&rank| rule.member(rank)).collect();
        let rung = |level| Rung {
            knapsack: rule.knapsack(level, size),
            range: [0.0, 1.0],
            best_price: 0.0,
            cut: Cut::default(),
            multiplier: 1.0,
        };
        let levels = rule.ladder(size, [count as f64 / 40.0, count as f64 / 2.0], RUNGS);
        Refutation {
            rule,
            choice,
            chosen: members(choice.chosen),
            free: members(choice.free),
            reference: good
                .iter()
                .filter_map(|rank| choice.free.binary_search(rank).ok())
                .map(|index| index as u32)
                .collect(),
            needed: count.saturating_sub(choice.chosen.len()),
            rungs: levels.into_iter().filter(|level| level.shortfall > 0.0).map(rung).collect(),
            meter,
        }
    }

    pub fn succeeds(mut self, deadline: Deadline) -> Result<bool> {
        if self.needed == 0 || self.rungs.is_empty() {
            return Ok(false);
        }
        let mut best_excess = f64::NEG_INFINITY;
        let mut stalls = 0;
        for _ in 0..ROUNDS {
            self.recut()?;
            let (combined, excess) = self.combine()?;
            if excess > ROUNDING || self.trim_ranges(&combined)? {
                return Ok(true);
            }
            stalls += usize::from(excess < 0.95 * best_excess);
            if self.meter.is_past(deadline) || stalls == 3 {
                break;
            }
            best_excess = best_excess.max(excess);
        }
        Ok(false)
    }

    fn recut(&mut self) -> Result<()> {
        let reference = union(
            self.choice.chosen,
            self.reference.iter().map(|&index| self.choice.free[index as usize]),
        );
        let members = self.rule.exposed(&reference);
        for index in 0..self.rungs.len() {
            let knapsack = self.rungs[index].knapsack;
            self.meter.charge(3 * members.len())?;
            let packing = knapsack.pack(&members);
            self.rungs[index].best_price =
                packing.items.get(packing.whole).map_or(f64::INFINITY, |item| item.price);
            self.rungs[index].cut = self.cut(&self.rungs[index], self.rungs[index].range)?;
        }
        Ok(())
    }

    /// The cut for sets whose rate at this rung lies in `range`. It starts from the reference set's
    /// fractional bound, charges a new member at the highest rate and refunds a lost one at the lowest.
    fn cut(&self, rung: &Rung, range: [f64; 2]) -> Result<Cut> {
        self.meter.charge(self.free.len() / 2 + self.chosen.len() + self.reference.len())?;
        let Rung { knapsack, .. } = rung;
        let (level, allowed) = (knapsack.level, knapsack.level.capped_sum);
        let [low, high] = range.map(|root| root * root * allowed / level.shortfall);
        let pivot = rung.best_price.max(1.0 / high).min(1.0 / low);
        let net = |member: &Member, rate: f64| knapsack.net_profit(member, rate);
        // No comparison holds for NaN, so a member without profit is never packed.
        let price = |member: &Member| {
            if net(member, 0.0) > 0.0 {
                knapsack.price(member)
            } else {
                f64::NAN
            }
        };

        let (mut cheaper, mut at_pivot) = ([0.0; 2], [0.0; 2]);
        for member in
            self.reference.iter().map(|&index| &self.free[index as usize]).chain(&self.chosen)
        {
            if price(member) <= pivot {
                let totals = if price(member) < pivot { &mut cheaper } else { &mut at_pivot };
                *totals = [totals[0] + net(member, 0.0), totals[1] + member.surplus(level.value)];
            }
        }
        let part = if at_pivot[1] > 0.0 {
            ((level.shortfall - cheaper[1]) / at_pivot[1]).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let room = level.shortfall - cheaper[1] - part * at_pivot[1];
        let base = cheaper[0] + part * at_pivot[0] + (low * room).min(high * room);

        let mut costs: Buffer<f64> =
            self.free.iter().map(|member| knapsack.cost(member, high) / allowed).collect();
        for &index in &self.reference {
            let member = &self.free[index as usize];
            costs[index as usize] = match price(member) {
                price if price < pivot => net(member, low) / allowed,
                price if price == pivot => part * net(member, low) / allowed,
                _ => 0.0,
            };
        }
        let limit = 1.0 - base / allowed + sum_by(&self.reference, |&index| costs[index as usize]);
        Ok(Cut { costs, limit })
    }

    /// The free members of the set that is cheapest under `costs`.
    fn cheapest(&self, costs: &[f64]) -> Result<Buffer<u32>> {
        self.meter.charge(costs.len())?;
        let mut sorted = Buffer::copy_of(costs);
        let last = *sorted.select_nth_unstable_by(self.needed - 1, f64::total_cmp).1;
        let indices = || costs.iter().zip(0..);
        let below = indices().filter(|(&cost, _)| cost < last);
        let level = indices().filter(|(&cost, _)| cost == last);
        Ok(below.chain(level).map(|(_, index)| index).take(self.needed).collect())
    }

    /// Seeks the multipliers under which the cheapest set comes nearest to breaking the combined cut.
    /// Returns that cut and the excess.
    fn combine(&mut self) -> Result<(Cut, f64)> {
        let uniform = 0.02 / self.rungs.len() as f64;
        let mut multipliers: Buffer<f64> =
            self.rungs.iter().map(|rung| rung.multiplier + uniform).collect();
        let mut best = (Cut::default(), f64::NEG_INFINITY);
        for step in 0..STEPS {
            let total: f64 = multipliers.iter().sum();
            multipliers.iter_mut().for_each(|multiplier| *multiplier /= total);
            let mut combined = Cut { costs: Buffer::filled(0.0, self.free.len()), limit: 0.0 };
            self.rungs
                .iter()
                .zip(&multipliers)
                .for_each(|(rung, &multiplier)| combined.add(&rung.cut, multiplier));
            let cheapest = self.cheapest(&combined.costs)?;
            self.meter.charge(self.rungs.len() * (self.free.len() + self.needed) / 8)?;
            let excess = combined.excess(&cheapest);
            if excess > best.1 {
                self.rungs
                    .iter_mut()
                    .zip(&multipliers)
                    .for_each(|(rung, &multiplier)| rung.multiplier = multiplier);
                best = (combined, excess);
            }
            if excess > ROUNDING {
                break;
            }
            let excesses: Buffer<f64> =
                self.rungs.iter().map(|rung| rung.cut.excess(&cheapest) - excess).collect();
            let spread = excesses.iter().copied().fold(0.02, f64::max);
            for (multiplier, excess) in multipliers.iter_mut().zip(excesses) {
                let push = 2.0 / (1.0 + step as f64 / 4.0).sqrt() * excess / spread;
                *multiplier *= if push > 0.0 { 1.0 + push } else { 1.0 / (1.0 - push) };
            }
        }
        Ok(best)
    }

    /// Cuts off the ends of each range where `combined` rules them out. True if a range vanishes.
    fn trim_ranges(&mut self, combined: &Cut) -> Result<bool> {
        for index in 0..self.rungs.len() {
            let mut others = combined.clone();
            others.add(&self.rungs[index].cut, -self.rungs[index].multiplier);
            let mut range = self.rungs[index].range;
            for end in [1, 0] {
                let mut share = 0.25;
                while share > 0.02 {
                    let inner = range[end] + share * (range[1 - end] - range[end]);
                    let cell = if end == 0 { [range[0], inner] } else { [inner, range[1]] };
                    if !self.rules_out(&self.rungs[index], cell, &others)? {
                        share /= 2.0;
                    } else if share >= 1.0 {
                        return Ok(true);
                    } else {
                        range[end] = inner;
                        share = (share * 1.5).min(1.0);
                    }
                    if range[1] - range[0] < 1e-3 {
                        break;
                    }
                }
            }
            self.rungs[index].range = range;
        }
        Ok(false)
    }

    fn rules_out(&self, rung: &Rung, cell: [f64; 2], others: &Cut) -> Result<bool> {
        let cut = self.cut(rung, cell)?;
        let (mut multiplier, mut factor) = (0.3 + rung.multiplier, 6.0_f64);
        for _ in 0..5 {
            let mut combined = others.clone();
            combined.add(&cut, multiplier);
            let cheapest = self.cheapest(&combined.costs)?;
            if combined.excess(&cheapest) > ROUNDING * (1.0 + multiplier) {
                return Ok(true);
            }
            let is_broken = cut.excess(&cheapest) > 0.0;
            if !is_broken && others.excess(&cheapest) <= 0.0 {
                break;
            }
            multiplier *= if is_broken { factor } else { 1.0 / factor };
            factor = factor.sqrt();
        }
        Ok(false)
    }
}

#[cfg(test)]
mod tests;
