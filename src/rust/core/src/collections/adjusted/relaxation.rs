//! The fractional knapsack of one level.

use crate::collections::weighted::{Level, Member};
use crate::numeric::knapsack::{pack, Item};
use crate::numeric::sums::sum_by;
use crate::runtime::memory::Buffer;

/// Members, or parts of them, make a witness when their surpluses fit in the shortfall and their
/// profits exceed the capped sum.
#[derive(Clone, Copy)]
pub(super) struct Knapsack {
    pub level: Level,
    /// The profit of a member at or below the level.
    pub demand: f64,
}

pub(super) struct Packing {
    /// The profit per unit of surplus at which room runs out; 0 if it does not.
    pub rate: f64,
    /// The profitable members: first those that fit whole, then the one that does not.
    pub items: Buffer<Item>,
    pub whole: usize,
}

impl Knapsack {
    /// A member's profit, less its surplus charged at `rate`.
    pub fn net_profit(&self, member: &Member, rate: f64) -> f64 {
        self.demand - member.excess(self.level.value) - rate * member.surplus(self.level.value)
    }

    /// What a member takes from the margin at `rate`.
    pub fn cost(&self, member: &Member, rate: f64) -> f64 {
        self.net_profit(member, rate).max(0.0)
    }

    /// Surplus per unit of profit.
    pub fn price(&self, member: &Member) -> f64 {
        member.surplus(self.level.value) / self.net_profit(member, 0.0)
    }

    fn profitable<'a>(&self, members: &'a [Member]) -> &'a [Member] {
        &members[..members.partition_point(|member| self.net_profit(member, 0.0) > 0.0)]
    }

    pub fn pack(&self, members: &[Member]) -> Packing {
        let item = |(member, index): (&Member, u32)| Item {
            price: self.price(member),
            weight: member.surplus(self.level.value),
            index,
        };
        let mut items: Buffer<Item> = self.profitable(members).iter().zip(0..).map(item).collect();
        let whole = pack(&mut items, self.level.shortfall).0;
        let rate = items.get(whole).map_or(0.0, |item| (1.0 / item.price).min(f64::MAX));
        Packing { rate, items, whole }
    }

    /// How far the capped sum exceeds the most profit that fits: exactly at the packing's rate, and
    /// at least this at any other. For a fixed rate it is concave in the level.
    pub fn margin(&self, members: &[Member], rate: f64) -> f64 {
        let costs = sum_by(self.profitable(members), |member| self.cost(member, rate));
        self.level.capped_sum - costs - rate * self.level.shortfall
    }
}
