//! A bound on the largest size that combines levels.
//!
//! At each level a safe set has a rate at which its margin is not negative. A range for that rate
//! gives a linear cut on the set. A weighted sum of the cuts that even the cheapest set breaks
//! refutes a size, and the same argument trims the ranges, which sharpens the cuts.

use super::cuts::{Cut, Profile};
use super::family::Adjusted;
use super::relaxation::Knapsack;
use crate::collections::interface::Choice;
use crate::collections::weighted::Member;
use crate::error::Result;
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

struct Rung {
    knapsack: Knapsack,
    /// Of the rate, as [`Profile::cut`] takes it.
    range: [f64; 2],
    best_price: f64,
    cut: Cut,
    multiplier: f64,
}

pub(super) struct Refutation<'a> {
    rule: &'a Adjusted<'a>,
    /// Those of the chosen hypotheses, and of the whole reference set, that could be in a witness.
    chosen: Buffer<Member>,
    exposed: Buffer<Member>,
    /// The first `reference` are those of the set at which the cuts are exact.
    free: Buffer<Member>,
    reference: usize,
    needed: usize,
    rungs: Buffer<Rung>,
}

impl<'a> Refutation<'a> {
    /// The claim that no set of `count` from `choice` is safe at `size`.
    pub fn new(
        rule: &'a Adjusted<'a>,
        choice: Choice,
        good: &[Rank],
        count: usize,
        size: usize,
    ) -> Self {
        let free = |is_held: bool| {
            choice
                .free
                .iter()
                .copied()
                .filter(move |rank| good.binary_search(rank).is_ok() == is_held)
        };
        let held: Buffer<Rank> = free(true).collect();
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
            chosen: rule.exposed(choice.chosen),
            exposed: rule.exposed(&union(choice.chosen, held.iter().copied())),
            free: held
                .iter()
                .copied()
                .chain(free(false))
                .map(|rank| rule.data.member(rank))
                .collect(),
            reference: held.len(),
            needed: count.saturating_sub(choice.chosen.len()),
            rungs: levels.into_iter().filter(|level| level.shortfall > 0.0).map(rung).collect(),
        }
    }

    pub fn succeeds(mut self, deadline: Deadline, meter: &Meter) -> Result<bool> {
        if self.needed == 0 || self.rungs.is_empty() {
            return Ok(false);
        }
        let mut best_excess = f64::NEG_INFINITY;
        let mut stalls = 0;
        self.price(meter)?;
        for _ in 0..ROUNDS {
            self.recut(meter)?;
            let (combined, excess) = self.combine(meter)?;
            if excess > ROUNDING || self.trim_ranges(&combined, meter)? {
                return Ok(true);
            }
            stalls += usize::from(excess < 0.95 * best_excess);
            if meter.is_past(deadline) || stalls == 3 {
                break;
            }
            best_excess = best_excess.max(excess);
        }
        Ok(false)
    }

    fn price(&mut self, meter: &Meter) -> Result<()> {
        let prices = self.rule.at_levels(&self.rungs, self.exposed.len(), meter, |rung| {
            let packing = rung.knapsack.pack(&self.exposed);
            let price = packing.items.get(packing.whole).map_or(f64::INFINITY, |item| item.price);
            (price, 3 * self.exposed.len())
        })?;
        self.rungs.iter_mut().zip(prices).for_each(|(rung, price)| rung.best_price = price);
        Ok(())
    }

    fn profile(&self, rung: &Rung) -> Profile {
        Profile::new(rung.knapsack, &self.free, self.reference, &self.chosen, rung.best_price)
    }

    fn cut_work(&self) -> usize {
        self.free.len() / 2 + self.chosen.len() + self.reference
    }

    fn recut(&mut self, meter: &Meter) -> Result<()> {
        self.rungs.iter_mut().for_each(|rung| rung.cut = Cut::default());
        let cuts = self.rule.at_levels(&self.rungs, self.free.len(), meter, |rung| {
            (self.profile(rung).cut(rung.range), self.cut_work())
        })?;
        self.rungs.iter_mut().zip(cuts).for_each(|(rung, cut)| rung.cut = cut);
        Ok(())
    }

    /// Seeks the multipliers under which the cheapest set comes nearest to breaking the combined cut.
    /// Returns that cut and the excess.
    fn combine(&mut self, meter: &Meter) -> Result<(Cut, f64)> {
        let uniform = 0.02 / self.rungs.len() as f64;
        let mut multipliers: Buffer<f64> =
            self.rungs.iter().map(|rung| rung.multiplier + uniform).collect();
        let mut best = (Cut::default(), f64::NEG_INFINITY);
        for step in 0..STEPS {
            let total: f64 = multipliers.iter().sum();
            multipliers.iter_mut().for_each(|multiplier| *multiplier /= total);
            let mut combined =
                Cut { costs: Buffer::filled(0.0, self.free.len()), reference_excess: 0.0 };
            self.rungs
                .iter()
                .zip(&multipliers)
                .for_each(|(rung, &multiplier)| combined.add(&rung.cut, multiplier));
            let cheapest = combined.cheapest(self.reference, self.needed);
            meter
                .charge(self.free.len() + self.rungs.len() * (self.free.len() + self.needed) / 8)?;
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
    fn trim_ranges(&mut self, combined: &Cut, meter: &Meter) -> Result<bool> {
        let ranges = self.rule.at_levels(&self.rungs, self.free.len(), meter, |rung| {
            let mut work = 0;
            (self.trimmed(rung, combined, &mut work), work)
        })?;
        for (rung, range) in self.rungs.iter_mut().zip(ranges) {
            let Some(range) = range else { return Ok(true) };
            rung.range = range;
        }
        Ok(false)
    }

    fn trimmed(&self, rung: &Rung, combined: &Cut, work: &mut usize) -> Option<[f64; 2]> {
        let (profile, mut others, mut range) = (self.profile(rung), combined.clone(), rung.range);
        others.add(&rung.cut, -rung.multiplier);
        for end in [1, 0] {
            let mut share = 0.25;
            while share > 0.02 {
                let inner = range[end] + share * (range[1 - end] - range[end]);
                let cell = if end == 0 { [range[0], inner] } else { [inner, range[1]] };
                if !self.rules_out(&profile.cut(cell), 0.3 + rung.multiplier, &others, work) {
                    share /= 2.0;
                } else if share >= 1.0 {
                    return None;
                } else {
                    range[end] = inner;
                    share = (share * 1.5).min(1.0);
                }
                if range[1] - range[0] < 1e-3 {
                    break;
                }
            }
        }
        Some(range)
    }

    fn rules_out(&self, cut: &Cut, mut multiplier: f64, others: &Cut, work: &mut usize) -> bool {
        let mut factor = 6.0_f64;
        *work += self.cut_work();
        for _ in 0..5 {
            *work += self.free.len();
            let mut combined = others.clone();
            combined.add(cut, multiplier);
            let cheapest = combined.cheapest(self.reference, self.needed);
            let (own, rest) = (cut.excess(&cheapest), others.excess(&cheapest));
            if rest + multiplier * own > ROUNDING * (1.0 + multiplier) {
                return true;
            }
            if own <= 0.0 && rest <= 0.0 {
                break;
            }
            multiplier *= if own > 0.0 { factor } else { 1.0 / factor };
            factor = factor.sqrt();
        }
        false
    }
}

#[cfg(test)]
mod tests;
