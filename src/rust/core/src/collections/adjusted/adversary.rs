//! The exact search for a witness: bisect the levels, and branch on members only where that fails.

use std::rc::Rc;

use super::relaxation::{Group, Knapsack, Relaxation};
use super::Adjusted;
use crate::collections::weighted::Level;
use crate::collections::{Verdict, Witness};
use crate::error::Result;
use crate::meter::Meter;
use crate::ranking::Rank;

const RUNGS: usize = 24;

/// The subsets that hold all of `taken` and any of `optional`.
struct Branch {
    taken: Vec<Group>,
    optional: Vec<Group>,
}

struct Node {
    low: Level,
    high: Level,
    branch: Rc<Branch>,
}

pub(super) struct Adversary<'a> {
    rule: &'a Adjusted<'a>,
    set: &'a [Rank],
    size: usize,
    groups: Vec<Group>,
    meter: &'a Meter<'a>,
}

enum Step {
    Found(Witness),
    Bisected(Vec<Node>),
    Branched(Vec<Node>),
}

impl<'a> Adversary<'a> {
    pub fn new(rule: &'a Adjusted<'a>, set: &'a [Rank], size: usize, meter: &'a Meter<'a>) -> Self {
        Adversary { rule, set, size, groups: rule.groups(set), meter }
    }

    fn knapsack(&self, level: Level) -> Knapsack {
        self.rule.knapsack(level, self.size)
    }

    /// A greedy witness at the level where the fractional bound fails worst, if that gives one.
    pub fn attack_weakest_level(&self) -> Result<Option<Witness>> {
        let (mut weakest, mut lowest_share) = (None, 0.0);
        for level in self.rule.ladder(self.size, [1.0, self.set.len() as f64], RUNGS) {
            let knapsack = self.knapsack(level);
            let relaxation = knapsack.relax(&self.groups, level.shortfall);
            self.meter.charge(3 * relaxation.items.len() + 50)?;
            let share = knapsack.margin(&[], &self.groups, relaxation.rate)
                / (level.capped_sum + knapsack.demand);
            if share < lowest_share {
                (weakest, lowest_share) = (Some((level, relaxation)), share);
            }
        }
        weakest.map_or(Ok(None), |(level, relaxation)| {
            self.round_down(level, &[], &self.groups, &relaxation)
        })
    }

    pub fn search(mut self, work: usize) -> Result<Verdict> {
        let deadline = self.meter.allow(work);
        let Some(strongest) = self.groups.last() else {
            return Ok(Verdict::Safe);
        };
        let (low, high) = (self.rule.data.level(0.0), self.rule.data.level(strongest.evidence));
        let branch =
            Rc::new(Branch { taken: Vec::new(), optional: std::mem::take(&mut self.groups) });
        let mut open = vec![Node { low, high, branch }];
        // Branching waits until every level has had its chance to give a witness cheaply.
        let mut branched: Vec<Node> = Vec::new();
        while let Some(node) = open.pop() {
            match self.visit(node)? {
                Step::Found(witness) => return Ok(Verdict::Blocked(witness)),
                Step::Bisected(nodes) => open.extend(nodes),
                Step::Branched(nodes) => branched.extend(nodes),
            }
            if let Some(node) = branched.last().filter(|_| self.meter.is_past(deadline)) {
                return Ok(Verdict::Undecided { level: node.high.value });
            }
            if open.is_empty() {
                open.extend(branched.pop());
            }
        }
        Ok(Verdict::Safe)
    }

    fn visit(&self, Node { low, high, branch }: Node) -> Result<Step> {
        let (taken, optional) = (&branch.taken, &branch.optional);
        let middle = self.between(low, high);
        let knapsack = self.knapsack(middle.unwrap_or(high));
        let relaxation = knapsack.relax(optional, knapsack.room_after(taken).max(0.0));
        self.meter.charge(4 * (taken.len() + relaxation.items.len()) + 50)?;
        let margin_at =
            |level: Level| self.knapsack(level).margin(taken, optional, relaxation.rate);
        let halves_short_of = |floor: f64| -> Vec<Node> {
            let halves =
                middle.into_iter().flat_map(|middle| [(low, low, middle), (high, middle, high)]);
            // A margin that overflowed to NaN clears nothing.
            let uncleared = halves.filter(|half| {
                margin_at(half.0).partial_cmp(&floor).map_or(true, |order| order.is_lt())
            });
            uncleared.map(|(_, low, high)| Node { low, high, branch: Rc::clone(&branch) }).collect()
        };

        let margin = margin_at(knapsack.level);
        if margin >= 0.0 {
            return Ok(Step::Bisected(halves_short_of(0.0)));
        }
        if let Some(witness) = self.round_down(knapsack.level, taken, optional, &relaxation)? {
            return Ok(Step::Found(witness));
        }
        let Some(split) = relaxation.items.get(relaxation.whole) else {
            // Everything fits and is no witness, so only rounding made the margin negative.
            return Ok(Step::Bisected(halves_short_of(margin)));
        };
        // Branching over a wide interval would repeat its bisection in every branch.
        if let Some(middle) =
            middle.filter(|_| !halves_short_of(margin - knapsack.demand / 4.0).is_empty())
        {
            let half = |low, high| Node { low, high, branch: Rc::clone(&branch) };
            return Ok(Step::Bisected(vec![half(low, middle), half(middle, high)]));
        }
        let index = split.index as usize;
        let fitting = fitting(&optional[index], knapsack.level, relaxation.room)
            .min(optional[index].count - 1);
        self.branch_on(low, high, &branch, index, fitting)
    }

    /// A level strictly inside the interval, at a hypothesis's evidence if there is one; `None` if
    /// the interval is too narrow to change any merged value by more than rounding.
    fn between(&self, low: Level, high: Level) -> Option<Level> {
        if high.value - low.value <= 1e-13 * high.value.max(1.0 / self.size as f64) {
            return None;
        }
        let data = &self.rule.data;
        let is_inside = |level: &Level| low.value < level.value && level.value < high.value;
        let median = data.level_of((low.cutoff + high.cutoff).saturating_sub(1) / 2);
        Some(median).filter(is_inside).or_else(|| Some(data.level((low.value + high.value) / 2.0)))
    }

    /// Tries the whole part of the fractional solution, topped up with whatever else fits.
    fn round_down(
        &self,
        level: Level,
        taken: &[Group],
        optional: &[Group],
        relaxation: &Relaxation,
    ) -> Result<Option<Witness>> {
        let (whole, rest) = relaxation.items.split_at(relaxation.whole);
        let mut subset = taken.to_vec();
        subset.extend(whole.iter().map(|item| optional[item.index as usize]));
        let mut room = relaxation.room;
        let mut small_enough: Vec<_> = rest
            .iter()
            .filter(|item| fitting(&optional[item.index as usize], level, room) > 0)
            .collect();
        small_enough.sort_unstable_by_key(|item| (item.price.to_bits(), item.index));
        for item in small_enough {
            let group = optional[item.index as usize];
            let count = fitting(&group, level, room);
            room -= f64::from(count) * group.surplus(level.value);
            subset.push(Group { count, ..group });
        }
        subset.retain(|group| group.count > 0);
        Ok(self.try_subset(&subset)?.1)
    }

    fn try_subset(&self, subset: &[Group]) -> Result<(Level, Option<Witness>)> {
        self.meter.charge(4 * subset.len() + 50)?;
        let (level, blocks) = self.rule.try_subset(subset, self.size);
        Ok((level, blocks.then(|| self.rule.witness(self.set, subset, level))))
    }

    /// Takes at most `count` of one group, or more. A witness may always trade a member for one
    /// with less evidence and less strength, so each side settles the comparable groups too.
    fn branch_on(
        &self,
        low: Level,
        high: Level,
        branch: &Branch,
        index: usize,
        count: u32,
    ) -> Result<Step> {
        self.meter.charge(4 * branch.optional.len())?;
        let pivot = branch.optional[index];
        let (before, after) = (&branch.optional[..index], &branch.optional[index + 1..]);
        let strength = pivot.surplus(0.0);
        let part = |skipped: u32, count: u32| {
            (count > 0).then_some(Group { start: pivot.start + skipped, count, ..pivot })
        };

        let not_stronger = after.iter().copied().filter(|group| group.surplus(0.0) < strength);
        let optional = before.iter().copied().chain(part(0, count)).chain(not_stronger).collect();
        let mut nodes = vec![Node {
            low,
            high,
            branch: Rc::new(Branch { taken: branch.taken.clone(), optional }),
        }];

        let (weaker, mut optional): (Vec<Group>, Vec<Group>) =
            before.iter().partition(|group| group.surplus(0.0) <= strength);
        optional.extend(part(count + 1, pivot.count - count - 1).iter().chain(after));
        let taken: Vec<Group> =
            branch.taken.iter().copied().chain(weaker).chain(part(0, count + 1)).collect();
        match self.try_subset(&taken)? {
            (_, Some(witness)) => return Ok(Step::Found(witness)),
            (fit, None) if fit.value <= high.value => {
                let low = if fit.value > low.value { fit } else { low };
                nodes.push(Node { low, high, branch: Rc::new(Branch { taken, optional }) });
            }
            _ => {}
        }
        Ok(Step::Branched(nodes))
    }
}

/// How many of a group's members fit in `room`.
fn fitting(group: &Group, level: Level, room: f64) -> u32 {
    ((room / group.surplus(level.value)) as u32).min(group.count)
}
