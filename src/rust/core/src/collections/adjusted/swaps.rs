//! Local search: add one hypothesis, then trade members for outsiders until every level passes.

use super::family::Adjusted;
use super::relaxation::Knapsack;
use crate::collections::interface::{Choice, Guide};
use crate::collections::weighted::Member;
use crate::error::Result;
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Meter};

const RUNGS: usize = 48;
const STEPS: usize = 200;

/// How many of the dearest members and of the cheapest outsiders are paired up in each step.
const SHORTLIST: usize = 24;

/// Steps for which a traded hypothesis stays put, so that the search does not circle.
const REST: usize = 4;

/// A steep penalty on lost margin: exponential near 0, but it cannot overflow.
fn penalty(loss: f64) -> f64 {
    let x = 1.25 * loss;
    (x + (1.0 + x * x).sqrt()).powi(8)
}

struct Rung {
    knapsack: Knapsack,
    rate: f64,
    /// In demands; negative where the set fails.
    margin: f64,
    /// Grows while the level keeps failing, which pushes the search out of a local optimum.
    boost: f64,
}

impl Rung {
    fn new(knapsack: Knapsack) -> Self {
        Rung { knapsack, rate: 0.0, margin: 0.0, boost: 1.0 }
    }

    fn measured(&self, members: &[Member]) -> Self {
        let rate = self.knapsack.pack(members).rate;
        let margin = self.knapsack.margin(members, rate) / self.knapsack.demand;
        Rung { rate, margin, boost: self.boost * if margin < 0.0 { 1.1 } else { 1.0 }, ..*self }
    }
}

struct Swaps<'a> {
    rule: &'a Adjusted<'a>,
    free: &'a [Rank],
    is_in: Buffer<bool>,
    rests_until: Buffer<usize>,
    rungs: Buffer<Rung>,
}

/// A free hypothesis, and the factor by which moving it multiplies the pressure at each level.
type Move = (usize, Buffer<f64>);

pub(super) fn enlarge(
    rule: &Adjusted,
    choice: Choice,
    good: &[Rank],
    deadline: Deadline,
    meter: &Meter,
) -> Result<Option<Buffer<Rank>>> {
    let size = good.len() + 1;
    let rung = |level| Rung::new(rule.knapsack(level, size));
    let mut swaps = Swaps {
        rule,
        free: choice.free,
        is_in: choice.free.iter().map(|rank| good.binary_search(rank).is_ok()).collect(),
        rests_until: Buffer::filled(0, choice.free.len()),
        rungs: rule.ladder(size, [1.0, size as f64], RUNGS).into_iter().map(rung).collect(),
    };
    for step in 0..STEPS {
        if meter.is_past(deadline) {
            break;
        }
        meter.charge(swaps.rungs.len() * (choice.free.len() / 4 + SHORTLIST * SHORTLIST / 8))?;
        let taken = choice
            .free
            .iter()
            .zip(&swaps.is_in)
            .filter_map(|(&rank, &is_in)| is_in.then_some(rank));
        let set = union(choice.chosen, taken);
        let members = rule.exposed(&set);
        swaps.rungs = rule.at_levels(&swaps.rungs, members.len(), meter, |rung| {
            (rung.measured(&members), size)
        })?;
        if set.len() == size && swaps.lowest_margin() >= 0.0 {
            let Some(witness) = rule.review(&set, size, meter)? else {
                return Ok(Some(set));
            };
            // The set failed between two rungs, so that level becomes a rung too.
            swaps.rungs.push(rung(rule.data.level(witness.level)).measured(&members));
        }
        let Some(moved) = swaps.best_move(step, set.len() < size) else { break };
        for index in moved {
            swaps.is_in[index] = !swaps.is_in[index];
            swaps.rests_until[index] = step + 1 + REST;
        }
    }
    Ok(None)
}

impl Swaps<'_> {
    fn lowest_margin(&self) -> f64 {
        self.rungs.iter().map(|rung| rung.margin).fold(f64::INFINITY, f64::min)
    }

    /// The outsider to add, or the pair to trade, that leaves the least pressure.
    fn best_move(&self, step: usize, only_add: bool) -> Option<Buffer<usize>> {
        let lowest = self.lowest_margin();
        let pressures =
            self.rungs.iter().map(|rung| (rung, rung.boost * penalty(lowest - rung.margin)));
        let pressed: Buffer<(&Rung, f64)> =
            pressures.filter(|&(_, pressure)| pressure > 1e-4).collect();
        let entering = self.shortlist(false, &pressed, step);
        if only_add {
            return entering.first().map(|entry| Buffer::filled(entry.0, 1));
        }
        let pressure_after = |a: &Move, b: &Move| -> f64 {
            pressed.iter().zip(&a.1).zip(&b.1).map(|((level, a), b)| level.1 * a * b).sum()
        };
        let leaving = self.shortlist(true, &pressed, step);
        let pairs = leaving.iter().flat_map(|a| entering.iter().map(move |b| (a, b)));
        let rated = pairs.map(|(a, b)| (pressure_after(a, b), [a.0, b.0]));
        rated.min_by(|a, b| a.0.total_cmp(&b.0)).map(|best| Buffer::copy_of(&best.1))
    }

    fn shortlist(&self, of_members: bool, pressed: &[(&Rung, f64)], step: usize) -> Buffer<Move> {
        let margin_lost = |rung: &Rung, index: usize| {
            let cost = rung.knapsack.cost(&self.rule.data.member(self.free[index]), rung.rate);
            (if of_members { -cost } else { cost }) / rung.knapsack.demand
        };
        let price = |index: usize| -> f64 {
            pressed.iter().map(|(rung, pressure)| pressure * margin_lost(rung, index)).sum()
        };
        let is_movable =
            |&index: &usize| self.is_in[index] == of_members && self.rests_until[index] <= step;
        let mut priced: Buffer<(f64, usize)> =
            (0..self.free.len()).filter(is_movable).map(|index| (price(index), index)).collect();
        let order = |a: &(f64, usize), b: &(f64, usize)| a.0.total_cmp(&b.0).then(a.1.cmp(&b.1));
        if priced.len() > SHORTLIST {
            priced.select_nth_unstable_by(SHORTLIST, order);
            priced.truncate(SHORTLIST);
        }
        priced.sort_unstable_by(order);
        let factors = |index: usize| {
            pressed.iter().map(|(rung, _)| penalty(margin_lost(rung, index))).collect()
        };
        priced.iter().map(|&(_, index)| (index, factors(index))).collect()
    }
}
