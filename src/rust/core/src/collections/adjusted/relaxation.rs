//! The knapsack of one level, and its fractional bound.

use crate::collections::weighted::Level;
use crate::knapsack::{pack, Item};
use crate::sums::sum_by;

/// Members of a set with equal evidence and weight. Lists of groups run from the weakest up.
#[derive(Debug, Clone, Copy)]
pub(super) struct Group {
    pub evidence: f64,
    pub weight: f64,
    /// Where they stand in the set.
    pub start: u32,
    pub count: u32,
}

impl Group {
    pub fn surplus(&self, level: f64) -> f64 {
        self.weight * (self.evidence - level).max(0.0)
    }
}

/// Members make a witness when their surpluses fit in the shortfall and their profits exceed the
/// capped sum.
#[derive(Clone, Copy)]
pub(super) struct Knapsack {
    pub level: Level,
    /// The profit of a member at or below the level.
    pub demand: f64,
}

pub(super) struct Relaxation {
    /// The profit per unit of surplus at which room runs out; 0 if it does not.
    pub rate: f64,
    /// The profitable groups: first those that fit whole, then the one that does not.
    pub items: Vec<Item>,
    pub whole: usize,
    /// What the whole ones leave.
    pub room: f64,
}

impl Knapsack {
    /// A member's profit, less its surplus charged at `rate`.
    pub fn net_profit(&self, evidence: f64, weight: f64, rate: f64) -> f64 {
        let excess = (evidence - self.level.value).max(0.0);
        self.demand - excess - rate * (weight * excess)
    }

    pub fn profitable<'a>(&self, groups: &'a [Group]) -> &'a [Group] {
        &groups[..groups.partition_point(|group| group.evidence - self.level.value < self.demand)]
    }

    pub fn relax(&self, groups: &[Group], room: f64) -> Relaxation {
        let item = |(group, index): (&Group, u32)| {
            let surplus = group.surplus(self.level.value);
            let price = surplus / self.net_profit(group.evidence, group.weight, 0.0);
            Item { price, weight: f64::from(group.count) * surplus, index }
        };
        let mut items: Vec<Item> = self.profitable(groups).iter().zip(0..).map(item).collect();
        let (whole, room) = pack(&mut items, room);
        let rate = items.get(whole).map_or(0.0, |item| (1.0 / item.price).min(f64::MAX));
        Relaxation { rate, items, whole, room }
    }

    /// At any `rate`, a lower bound on how far the capped sum exceeds the profit of `taken` with
    /// any of `optional` that fit. For a fixed rate it is concave in the level.
    pub fn margin(&self, taken: &[Group], optional: &[Group], rate: f64) -> f64 {
        let net = |group: &Group, rate: f64| {
            f64::from(group.count) * self.net_profit(group.evidence, group.weight, rate)
        };
        let gain = sum_by(taken, |group| net(group, 0.0))
            + sum_by(self.profitable(optional), |group| net(group, rate).max(0.0));
        self.level.capped_sum - gain - rate * self.room_after(taken)
    }

    pub fn room_after(&self, taken: &[Group]) -> f64 {
        self.level.shortfall
            - sum_by(taken, |group| f64::from(group.count) * group.surplus(self.level.value))
    }
}
