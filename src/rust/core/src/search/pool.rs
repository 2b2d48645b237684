//! The hypotheses that a search still has to decide on.

use std::collections::BTreeMap;
use std::ops::Range;

use super::Task;
use crate::collections::{Guide, Structure};
use crate::error::Result;
use crate::numeric::bisect::try_partition_point;
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;

/// Consecutive ranks that go in or out as one: a single hypothesis, or a tie kept together.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Unit {
    pub first: Rank,
    pub count: u32,
}

impl Unit {
    pub fn ranks(&self) -> Range<Rank> {
        self.first..self.first + self.count
    }
}

pub(crate) fn members(units: &[Unit]) -> impl Iterator<Item = Rank> + '_ {
    units.iter().flat_map(Unit::ranks)
}

pub(crate) fn head_count(units: &[Unit]) -> usize {
    units.iter().map(|unit| unit.count as usize).sum()
}

/// Whether `better` can take the place of the lower-ranked `worse` in any safe set.
pub(crate) fn replaces(guide: &dyn Guide, better: Unit, worse: Unit) -> bool {
    better.count == worse.count && guide.strength(better.first) >= guide.strength(worse.first)
}

/// How many units pass a test which only gets harder down the ranks.
pub(crate) fn passing_prefix(
    units: &[Unit],
    passes: impl Fn(Rank) -> Result<bool>,
) -> Result<usize> {
    try_partition_point(0..units.len(), |index| passes(units[index].first))
}

#[derive(Clone)]
pub(crate) struct Pool {
    pub forced: Buffer<Rank>,
    /// In rank order.
    pub units: Buffer<Unit>,
}

impl Pool {
    /// With `maximal_only`, also forces the hypotheses that every maximal set holds.
    pub fn new(task: Task, maximal_only: bool) -> Self {
        if let Some(set) = task.within {
            let forced = task.collection.settled_within(set);
            let mut settled = forced.iter().peekable();
            let free = set.iter().filter(|rank| settled.next_if_eq(rank).is_none());
            return Pool { units: free.map(|&first| Unit { first, count: 1 }).collect(), forced };
        }
        let mut pool = Pool { forced: Buffer::new(), units: Buffer::new() };
        let mut included = task.include.iter().peekable();
        let (mut first, end) = (0, task.ranking.len() as Rank);
        while first < end {
            let is_tied = |&rank: &Rank| task.together && task.ranking.tied(first, rank);
            let unit =
                Unit { first, count: 1 + (first + 1..end).take_while(is_tied).count() as u32 };
            first += unit.count;
            let is_included =
                std::iter::from_fn(|| included.next_if(|&&rank| rank < first)).count() > 0;
            if is_included || (maximal_only && task.collection.is_settled(unit.first)) {
                pool.forced.extend(unit.ranks());
            } else {
                pool.units.push(unit);
            }
        }
        pool
    }

    pub fn size(&self) -> usize {
        self.forced.len() + head_count(&self.units)
    }

    pub fn free(&self) -> Buffer<Rank> {
        members(&self.units).collect()
    }

    /// The same pool with all of `set`, which holds the forced ones, forced.
    pub fn beyond(&self, set: &[Rank]) -> Pool {
        let outside = |unit: &&Unit| set.binary_search(&unit.first).is_err();
        Pool {
            forced: Buffer::copy_of(set),
            units: self.units.iter().filter(outside).copied().collect(),
        }
    }

    /// Keeps the units whose members are each safe alone at `size`.
    pub fn keep_safe_alone(&mut self, task: Task, size: usize) -> Result<()> {
        let test = |rank: Rank| task.collection.is_safe(&[rank], size, task.meter);
        let is_safe: Box<dyn Fn(Rank) -> Result<bool>> = match task.collection.structure() {
            Structure::Chain(_) => {
                return passing_prefix(&self.units, test).map(|end| self.units.truncate(end))
            }
            Structure::Scored(scored) => {
                let is_safe = scored.safe_alone(size);
                Box::new(move |rank| task.meter.charge(2).map(|()| is_safe(rank)))
            }
            Structure::Table => Box::new(test),
        };
        for unit in std::mem::take(&mut self.units) {
            if is_safe(unit.first)? {
                self.units.push(unit);
            }
        }
        Ok(())
    }

    /// Drops what is unsafe even alone at `bound`, and returns the bound that this leaves.
    pub fn drop_hopeless(&mut self, task: Task, mut bound: usize) -> Result<usize> {
        loop {
            bound = bound.min(self.size());
            self.keep_safe_alone(task, bound)?;
            // The last few percent are not worth a pass each.
            if self.size() >= bound - bound / 16 {
                return Ok(bound.min(self.size()));
            }
        }
    }

    /// Drops each hypothesis that so many others can replace that the best set has no room for it.
    pub fn drop_outranked(&mut self, guide: &dyn Guide, bound: usize) {
        let room = bound - self.forced.len();
        if room >= self.units.len() {
            return;
        }
        // The threshold is that of the strongest so far, brought up to date now and then.
        let (mut strongest, mut threshold) = (Buffer::new(), (room == 0).then_some(u64::MAX));
        self.units.retain(|unit| {
            if unit.count > 1 {
                return true;
            }
            let strength = guide.strength(unit.first).to_bits();
            if threshold >= Some(strength) {
                return false;
            }
            strongest.push(strength);
            if strongest.len() >= room + room / 16 {
                threshold = Some(*strongest.select_nth_unstable_by_key(room - 1, |bits| !bits).1);
                strongest.truncate(room);
            }
            true
        });
    }

    /// For each size up to `bound`, whether whole units add up to it.
    pub fn reachable_sizes(&self, bound: usize) -> Buffer<bool> {
        let mut supply = BTreeMap::new();
        for unit in &self.units {
            *supply.entry(unit.count as usize).or_insert(0_usize) += 1;
        }
        let mut reachable: Buffer<bool> =
            (0..=bound).map(|size| size == self.forced.len()).collect();
        for (count, mut left) in supply {
            let mut batch = 1;
            while left > 0 && reachable[self.forced.len()..].contains(&false) {
                let step = count * batch.min(left);
                for size in (step..=bound).rev() {
                    reachable[size] |= reachable[size - step];
                }
                left -= batch.min(left);
                batch *= 2;
            }
        }
        reachable
    }

    pub fn with_all(&self) -> Buffer<Rank> {
        union(&self.forced, members(&self.units))
    }
}
