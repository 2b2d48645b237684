//! The linear cuts that one level puts on a safe set, written as changes to a reference set.

use super::relaxation::Knapsack;
use crate::collections::weighted::Member;
use crate::numeric::gather::extend_where;
use crate::numeric::select::nth_smallest;
use crate::numeric::sums::sum_by;
use crate::runtime::memory::Buffer;

/// The free hypotheses are numbered with those of the reference set first.
pub(super) struct Change {
    pub dropped: Buffer<u32>,
    pub added: Buffer<u32>,
}

/// No safe set has a positive excess.
#[derive(Clone, Default)]
pub(super) struct Cut {
    /// What each free hypothesis adds to the excess.
    pub costs: Buffer<f64>,
    pub reference_excess: f64,
}

impl Cut {
    pub fn add(&mut self, other: &Cut, multiplier: f64) {
        self.costs
            .iter_mut()
            .zip(&other.costs)
            .for_each(|(cost, other)| *cost += multiplier * other);
        self.reference_excess += multiplier * other.reference_excess;
    }

    pub fn excess(&self, change: &Change) -> f64 {
        let cost = |indices: &[u32]| sum_by(indices, |&index| self.costs[index as usize]);
        self.reference_excess + cost(&change.added) - cost(&change.dropped)
    }

    /// From the first `reference` free hypotheses to the `needed` with the lowest costs.
    pub fn cheapest(&self, reference: usize, needed: usize) -> Change {
        let (last, cheaper) = nth_smallest(&self.costs, needed - 1);
        let change = self.change_to(reference, |_, cost| cost <= last);
        if reference + change.added.len() == needed + change.dropped.len() {
            return change;
        }
        let tied = (0..self.costs.len()).filter(|&index| self.costs[index] == last);
        let last_tied = tied.take(needed - cheaper).last().unwrap_or(0);
        self.change_to(reference, |index, cost| {
            (cost < last) | ((cost == last) & (index <= last_tied))
        })
    }

    fn change_to(&self, reference: usize, is_taken: impl Fn(usize, f64) -> bool) -> Change {
        let mut change = Change { dropped: Buffer::new(), added: Buffer::new() };
        let (held, others) = self.costs.split_at(reference);
        extend_where(
            &mut change.dropped,
            held.iter().zip(0..).map(|(&cost, index)| (index as u32, !is_taken(index, cost))),
        );
        extend_where(
            &mut change.added,
            others
                .iter()
                .zip(reference..)
                .map(|(&cost, index)| (index as u32, is_taken(index, cost))),
        );
        change
    }
}

/// What the members bring to one level's knapsack. One with no profit there brings nothing.
pub(super) struct Profile {
    knapsack: Knapsack,
    /// The profit and the surplus of each free hypothesis.
    free: Buffer<[f64; 2]>,
    /// The same, and the price, for the reference set: its free members, then the chosen ones.
    held: Buffer<[f64; 3]>,
    reference: usize,
    /// The best rate for the reference set, as the price of the member that splits.
    best_price: f64,
}

impl Profile {
    pub fn new(
        knapsack: Knapsack,
        free: &[Member],
        reference: usize,
        chosen: &[Member],
        best_price: f64,
    ) -> Self {
        let terms = |member: &Member| {
            let profit = knapsack.demand - member.excess(knapsack.level.value);
            if profit > 0.0 {
                [profit, member.surplus(knapsack.level.value)]
            } else {
                [0.0; 2]
            }
        };
        let free: Buffer<[f64; 2]> = free.iter().map(terms).collect();
        let profitable = chosen.iter().map(terms).take_while(|terms| terms[0] > 0.0);
        // Without profit the price is NaN, for which no comparison holds, so it is never packed.
        let held = free[..reference]
            .iter()
            .copied()
            .chain(profitable)
            .map(|[profit, surplus]| [profit, surplus, surplus / profit])
            .collect();
        Profile { knapsack, free, held, reference, best_price }
    }

    /// The cut for sets whose rate lies in `range`, as square roots of shares of the highest rate a
    /// safe set can have. It starts from the reference set's fractional bound, charges a new member at
    /// the highest rate and refunds a lost one at the lowest.
    pub fn cut(&self, range: [f64; 2]) -> Cut {
        let (level, allowed) = (self.knapsack.level, self.knapsack.level.capped_sum);
        let [low, high] = range.map(|root| root * root * allowed / level.shortfall);
        let pivot = self.best_price.max(1.0 / high).min(1.0 / low);

        let (mut cheaper, mut at_pivot) = ([0.0; 2], [0.0; 2]);
        for &[profit, surplus, price] in &self.held {
            let is_cheaper = f64::from(u8::from(price < pivot));
            cheaper = [cheaper[0] + is_cheaper * profit, cheaper[1] + is_cheaper * surplus];
            if price == pivot {
                at_pivot = [at_pivot[0] + profit, at_pivot[1] + surplus];
            }
        }
        let part = if at_pivot[1] > 0.0 {
            ((level.shortfall - cheaper[1]) / at_pivot[1]).clamp(0.0, 1.0)
        } else {
            0.0
        };
        let room = level.shortfall - cheaper[1] - part * at_pivot[1];
        let base = cheaper[0] + part * at_pivot[0] + (low * room).min(high * room);

        let scale = 1.0 / allowed;
        let refund = |&[profit, surplus, price]: &[f64; 3]| {
            let share =
                f64::from(u8::from(price < pivot)) + part * f64::from(u8::from(price == pivot));
            (share * profit - low * (share * surplus)) * scale
        };
        let charge = |&[profit, surplus]: &[f64; 2]| {
            let cost = (profit - high * surplus) * scale;
            if cost > 0.0 {
                cost
            } else {
                0.0
            }
        };
        let mut costs = Buffer::with_capacity(self.free.len());
        costs.extend(self.held[..self.reference].iter().map(refund));
        costs.extend(self.free[self.reference..].iter().map(charge));
        Cut { costs, reference_excess: base * scale - 1.0 }
    }
}
