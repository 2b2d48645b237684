//! Branch and bound: is there a certified set of exactly this size?

use super::candidates::{Candidate, Prices};
use super::pool::{head_count, members, replaces, Pool, Unit};
use crate::collections::{Choice, Deduction, Guide, Witness};
use crate::error::Result;
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Meter};

/// How many of the levels at which candidates failed are kept for deductions.
const LEVELS_KEPT: usize = 4;

/// Candidates tried at a node before branching.
const ROUNDS: usize = 2;

pub(super) enum Answer {
    Found(Buffer<Rank>),
    Impossible,
    Unknown,
}

enum Step {
    Found(Buffer<Rank>),
    Dead,
    Branch(usize),
}

/// Looks only at sets that hold every unit able to replace one they hold. The best set is one.
pub(super) struct Brancher<'a> {
    guide: &'a dyn Guide,
    meter: &'a Meter<'a>,
    pool: &'a Pool,
    prices: &'a mut Prices,
    size: usize,
    /// For each unit: in, out, or free.
    state: Buffer<Option<bool>>,
    /// The units fixed so far, in order.
    trail: Buffer<usize>,
    levels: Buffer<f64>,
}

/// A node's hypotheses, spelled out.
struct Node {
    chosen: Buffer<Rank>,
    units: Buffer<Unit>,
    free: Buffer<Rank>,
}

impl Node {
    fn choice(&self) -> Choice<'_> {
        Choice { chosen: &self.chosen, free: &self.free }
    }
}

impl<'a> Brancher<'a> {
    pub fn new(
        guide: &'a dyn Guide,
        pool: &'a Pool,
        prices: &'a mut Prices,
        size: usize,
        meter: &'a Meter<'a>,
    ) -> Self {
        Brancher {
            guide,
            meter,
            pool,
            prices,
            size,
            state: Buffer::filled(None, pool.units.len()),
            trail: Buffer::new(),
            levels: Buffer::new(),
        }
    }

    pub fn solve(&mut self, deadline: Deadline) -> Result<Answer> {
        // The units tried as out, which are still to be tried as in.
        let mut pending: Buffer<(usize, usize)> = Buffer::new();

        loop {
            let mut is_alive = match self.explore()? {
                Step::Branch(unit) => {
                    pending.push((self.trail.len(), unit));
                    self.fix_with_comparable(unit, false)
                }
                Step::Found(set) => return Ok(Answer::Found(set)),
                Step::Dead => false,
            };
            while !is_alive {
                let Some((mark, unit)) = pending.pop() else {
                    return Ok(Answer::Impossible);
                };
                self.undo(mark);
                is_alive = self.fix_with_comparable(unit, true);
            }
            if self.meter.is_past(deadline) {
                return Ok(Answer::Unknown);
            }
        }
    }

    /// Improves a certified set of this size to the one that takes the earliest units. Says whether
    /// it is proven to be that one.
    pub fn earliest(
        mut self,
        mut best: Buffer<Rank>,
        deadline: Deadline,
    ) -> Result<(Buffer<Rank>, bool)> {
        for unit in 0..self.state.len() {
            if self.state[unit].is_some() {
                continue;
            }
            if best.binary_search(&self.pool.units[unit].first).is_ok() {
                self.fix(unit, true);
                continue;
            }
            if self.settle()?.is_none() || self.state[unit].is_some() {
                continue;
            }
            if self.meter.is_past(deadline) {
                return Ok((best, false));
            }
            let mark = self.trail.len();
            let answer = if self.fix_with_comparable(unit, true) {
                self.solve(deadline)?
            } else {
                Answer::Impossible
            };
            self.undo(mark);
            match answer {
                Answer::Found(set) => {
                    best = set;
                    self.fix(unit, true);
                }
                Answer::Impossible => drop(self.fix_with_comparable(unit, false)),
                Answer::Unknown => return Ok((best, false)),
            }
        }
        Ok((best, true))
    }

    fn explore(&mut self) -> Result<Step> {
        let mut round = 0;
        loop {
            let Some(node) = self.settle()? else {
                return Ok(Step::Dead);
            };
            let Candidate { set, split } =
                self.prices.cheapest(&node.chosen, &node.units, self.size, self.meter)?;
            let part = split.iter().flat_map(Unit::ranks).take(self.size - set.len());
            let candidate = union(&set, part);
            let Some(Witness { level, members: suspects, .. }) =
                self.guide.review(&candidate, self.size, self.meter)?
            else {
                return Ok(split.map_or(Step::Found(candidate), |unit| {
                    Step::Branch(self.unit_of(unit.first))
                }));
            };
            self.remember(level);
            self.prices.learn(self.guide, level, node.choice(), &candidate, 0.3, self.meter)?;

            // One of the free suspects has to go; the dearest is the likeliest.
            let mut free = suspects
                .into_iter()
                .filter(|rank| node.free.binary_search(rank).is_ok())
                .peekable();
            let Some(&first) = free.peek() else {
                return Ok(Step::Dead);
            };
            let dearer =
                |a: Rank, b: Rank| if self.prices.of(b) >= self.prices.of(a) { b } else { a };
            let (dearest, last) =
                free.fold((first, first), |(dearest, _), rank| (dearer(dearest, rank), rank));
            round += 1;
            if self.unit_of(first) == self.unit_of(last) {
                if !self.fix_with_comparable(self.unit_of(first), false) {
                    return Ok(Step::Dead);
                }
            } else if round >= ROUNDS {
                return Ok(Step::Branch(self.unit_of(dearest)));
            }
        }
    }

    /// Applies what the remembered levels prove, until they add nothing. `None` if no set is left.
    fn settle(&mut self) -> Result<Option<Node>> {
        let Some(mut node) = self.node()? else {
            return Ok(None);
        };
        let (mut next, mut quiet) = (0, 0);
        while quiet < self.levels.len() {
            let level = self.levels[next % self.levels.len()];
            (next, quiet) = (next + 1, quiet + 1);
            let Deduction::Fixed(fixed) =
                self.guide.deduce(level, node.choice(), self.size, self.meter)?
            else {
                return Ok(None);
            };
            if fixed.is_empty() {
                continue;
            }
            let is_consistent = fixed
                .into_iter()
                .all(|(index, is_in)| self.fix(self.unit_of(node.free[index]), is_in));
            let Some(smaller) = self.node()?.filter(|_| is_consistent) else {
                return Ok(None);
            };
            (node, quiet) = (smaller, 1);
        }
        Ok(Some(node))
    }

    /// `None` if the counts alone rule the size out.
    fn node(&self) -> Result<Option<Node>> {
        self.meter.charge(self.state.len() / 2 + self.size / 2 + 20)?;
        let with_state = |wanted: Option<bool>| -> Buffer<Unit> {
            self.pool
                .units
                .iter()
                .zip(&self.state)
                .filter(|(_, &state)| state == wanted)
                .map(|(&unit, _)| unit)
                .collect()
        };
        let chosen = union(&self.pool.forced, members(&with_state(Some(true))));
        let Some(room) = self.size.checked_sub(chosen.len()) else {
            return Ok(None);
        };
        let mut units = with_state(None);
        units.retain(|unit| unit.count as usize <= room);
        Ok((head_count(&units) >= room).then(|| Node {
            chosen,
            free: members(&units).collect(),
            units,
        }))
    }

    fn remember(&mut self, level: f64) {
        self.levels.retain(|&known| known != level);
        self.levels.push(level);
        self.levels.rotate_right(1);
        self.levels.truncate(LEVELS_KEPT);
    }

    fn unit_of(&self, rank: Rank) -> usize {
        self.pool.units.partition_point(|unit| unit.first <= rank) - 1
    }

    /// False if the unit is already fixed the other way.
    fn fix(&mut self, unit: usize, is_in: bool) -> bool {
        if self.state[unit].is_none() {
            self.state[unit] = Some(is_in);
            self.trail.push(unit);
        }
        self.state[unit] == Some(is_in)
    }

    /// A unit that is in brings all that can replace it; one that is out takes all it can replace.
    fn fix_with_comparable(&mut self, unit: usize, is_in: bool) -> bool {
        let (guide, units) = (self.guide, &self.pool.units);
        if is_in {
            (0..=unit)
                .filter(|&other| replaces(guide, units[other], units[unit]))
                .all(|other| self.fix(other, true))
        } else {
            (unit..units.len())
                .filter(|&other| replaces(guide, units[unit], units[other]))
                .all(|other| self.fix(other, false))
        }
    }

    fn undo(&mut self, mark: usize) {
        for unit in self.trail.drain(mark..) {
            self.state[unit] = None;
        }
    }
}
