//! The budgeted search that brings a certified set and a bound together.

use std::collections::BTreeSet;

use super::branch::{Answer, Brancher};
use super::candidates::Prices;
use super::pool::{Pool, Unit};
use super::walk::best_of_size;
use super::{Aim, Outcome, Task};
use crate::collections::{Choice, Guide, Scored};
use crate::error::{Error, Result};
use crate::numeric::bisect::try_partition_point;
use crate::ranking::Rank;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Deadline, Progress};

/// The heuristic stages do not chase less than one part in this many.
const RESOLUTION: usize = 2000;

/// Nor does the bound chase a small part of a wide gap: the last steps are the dearest.
fn least_worth(open: usize, bound: usize) -> usize {
    1 + (bound / RESOLUTION).max((bound - open) / 16)
}

/// Branching settles one size at a time, so it gets little of the budget in a gap wider than this.
const NARROW_GAP: usize = 30;

pub(super) struct Search<'a> {
    task: Task<'a>,
    guide: &'a dyn Guide,
    pool: Pool,
    prices: Prices,
    /// How many failures the prices average over.
    failures: usize,
    best: Option<Buffer<Rank>>,
    /// Below this size the forced hypotheses are not safe even by themselves.
    floor: usize,
    bound: usize,
    /// The bound when the pool was last filtered.
    filtered_at: usize,
    allowance: usize,
}

impl<'a> Search<'a> {
    pub fn new(task: Task<'a>, guide: &'a dyn Guide, mut pool: Pool, bound: usize) -> Result<Self> {
        if bound < pool.forced.len() {
            return Err(Error::NoSuperset);
        }
        pool.drop_outranked(guide, bound);
        let bound = pool.drop_hopeless(task, bound)?;
        let is_safe_at = |size: usize| task.collection.is_safe(&pool.forced, size, task.meter);
        let best = is_safe_at(pool.forced.len())?.then(|| pool.forced.clone());
        let sizes = if best.is_some() { 0..0 } else { pool.forced.len()..bound + 1 };
        let floor = try_partition_point(sizes, |size| Ok(!is_safe_at(size)?))?;
        if floor > bound {
            return Err(Error::NoSuperset);
        }
        let prices = Prices::new(&pool);
        Ok(Search {
            task,
            guide,
            pool,
            prices,
            failures: 0,
            best,
            floor,
            bound,
            filtered_at: bound,
            allowance: guide.allowance(task.within.map_or(task.ranking.len(), <[Rank]>::len)),
        })
    }

    /// Each stage has its own budget, and does nothing once the set meets the bound.
    fn narrow_gap(&mut self, scored: Option<&dyn Scored>) -> Result<()> {
        if let Some(scored) = scored {
            self.descend(scored)?;
        }
        self.bracket()?;
        self.close_gap(self.allowance / 10)?;
        self.climb()?;
        if let Some(scored) = scored {
            self.enlarge(scored)?;
            self.refute(scored)?;
        }
        let is_narrow = self.smallest_open_size() + NARROW_GAP > self.bound;
        self.close_gap(if is_narrow { self.allowance } else { self.allowance / 10 })
    }

    /// Only the bound, within a budget that does not grow with the number of hypotheses.
    pub fn quick_bound(mut self, scored: &dyn Scored) -> Result<usize> {
        self.allowance = self.guide.allowance(0);
        self.narrow_gap(Some(scored))?;
        Ok(self.bound)
    }

    pub fn run(mut self, scored: Option<&dyn Scored>, aim: Aim) -> Result<Outcome> {
        self.narrow_gap(scored)?;
        if self.is_open() {
            self.grow()?;
        }
        let is_proven = !self.is_open();
        let set = self.best.take().ok_or(if is_proven {
            Error::NoSuperset
        } else {
            Error::OutOfBudget
        })?;
        let (set, is_first) =
            if is_proven && aim == Aim::FirstSet { self.break_tie(set)? } else { (set, false) };
        Ok(Outcome { set, bound: self.bound, is_first })
    }

    fn smallest_open_size(&self) -> usize {
        self.best.as_ref().map_or(self.floor, |best| best.len() + 1)
    }

    fn is_open(&self) -> bool {
        self.smallest_open_size() <= self.bound
    }

    fn record(&mut self, set: Buffer<Rank>) {
        if set.len() >= self.smallest_open_size() {
            self.task.meter.report(Progress::Searching { found: set.len(), bound: self.bound });
            self.best = Some(set);
        }
    }

    fn lower_bound_to(&mut self, bound: usize) -> Result<()> {
        self.bound = bound;
        // A small step drops too few to pay for its passes.
        if bound <= self.filtered_at - self.filtered_at / 200 {
            self.bound = self.pool.drop_hopeless(self.task, bound)?;
            self.pool.drop_outranked(self.guide, self.bound);
            self.filtered_at = self.bound;
        }
        Ok(())
    }

    /// Tries the cheapest set of about `size`. If it fails, learns from that and returns the level.
    fn try_size(&mut self, size: usize) -> Result<Option<f64>> {
        let meter = self.task.meter;
        let set = self.prices.cheapest(&self.pool.forced, &self.pool.units, size, meter)?.set;
        let step = 1.0 / (self.failures + 1) as f64;
        let failed_at = self.prices.try_out(self.guide, &self.pool, &set, step, meter)?;
        match failed_at {
            Some(_) => self.failures += 1,
            None => self.record(set),
        }
        Ok(failed_at)
    }

    fn reaches(&mut self, size: usize, rounds: usize, deadline: Deadline) -> Result<bool> {
        for _ in 0..rounds {
            if self.try_size(size)?.is_none() {
                return Ok(true);
            }
            if self.task.meter.is_past(deadline) {
                break;
            }
        }
        Ok(false)
    }

    /// Lowers the bound by the level at which each candidate of that size fails, while that works.
    fn descend(&mut self, scored: &dyn Scored) -> Result<()> {
        let deadline = self.task.meter.allow(10 * self.allowance);
        let mut misses = 0;
        while misses < 3 && self.is_open() && !self.task.meter.is_past(deadline) {
            let Some(level) = self.try_size(self.bound)? else { break };
            let choice = Choice { chosen: &self.pool.forced, free: &self.pool.free() };
            let bound = scored.bound_at(level, choice, self.bound, self.task.meter)?;
            if bound == self.bound {
                misses += 1;
            } else {
                self.lower_bound_to(bound)?;
                // Prices from a size that is far too large mislead.
                (misses, self.failures) = (0, 0);
            }
        }
        Ok(())
    }

    /// Finds a good set quickly: steps down from the bound in growing strides, then bisects.
    fn bracket(&mut self) -> Result<()> {
        let deadline = self.task.meter.allow(self.allowance);
        let (mut low, mut high, mut stride) = (self.smallest_open_size(), self.bound + 1, 1_usize);
        while low < high {
            let size = high.saturating_sub(stride).max(low + (high - low) / 2);
            self.failures = self.failures.min(4);
            if self.reaches(size, 3, deadline)? {
                low = size + 1;
            } else {
                high = size;
            }
            stride = stride.saturating_mul(4);
        }
        Ok(())
    }

    /// Lets the prices settle, raising the size whenever they allow it.
    fn climb(&mut self) -> Result<()> {
        let deadline = self.task.meter.allow(8 * self.allowance);
        let patience = (self.pool.units.len() / 8).min(60);
        let (mut stride, mut idle) = (1, 0);
        while idle < patience && self.is_open() && !self.task.meter.is_past(deadline) {
            let open = self.smallest_open_size();
            self.failures = self.failures.min(50);
            self.try_size((open + stride - 1).min(self.bound))?;
            let least = 1 + open / RESOLUTION;
            (stride, idle) = if self.smallest_open_size() > open {
                (2 * stride, 0)
            } else {
                ((stride / 2).max(least), idle + 1)
            };
        }
        Ok(())
    }

    fn has_whole_ties(&self) -> bool {
        self.pool.units.iter().any(|unit| unit.count > 1)
    }

    /// Local search from the best set. It trades single hypotheses, so it would split ties.
    fn enlarge(&mut self, scored: &dyn Scored) -> Result<()> {
        let deadline = self.task.meter.allow(self.allowance + self.guide.allowance(0));
        while let Some(good) =
            self.best.as_ref().filter(|_| self.is_open() && !self.has_whole_ties())
        {
            let choice = Choice { chosen: &self.pool.forced, free: &self.pool.free() };
            let Some(set) = scored.enlarge(choice, good, deadline, self.task.meter)? else { break };
            self.record(set);
        }
        Ok(())
    }

    /// Rules out the top sizes, a share of the gap at a time.
    fn refute(&mut self, scored: &dyn Scored) -> Result<()> {
        let deadline = self.task.meter.allow(30 * self.allowance);
        let meter = self.task.meter;
        let mut boldness = 0.4;
        while self.is_open() {
            let open = self.smallest_open_size();
            let reference = match &self.best {
                Some(best) => best.clone(),
                None => self.prices.cheapest(&self.pool.forced, &self.pool.units, open, meter)?.set,
            };
            let stride = ((self.bound + 1 - open) as f64 * boldness).ceil() as usize;
            if stride <= self.bound / RESOLUTION {
                break;
            }
            let count = self.bound + 1 - stride;
            let choice = Choice { chosen: &self.pool.forced, free: &self.pool.free() };
            if scored.refutes(choice, &reference, count..=self.bound, deadline, meter)? {
                meter.report(Progress::Searching {
                    found: self.best.as_ref().map_or(0, |best| best.len()),
                    bound: count - 1,
                });
                self.lower_bound_to(count - 1)?;
            } else if stride <= least_worth(open, self.bound) || self.task.meter.is_past(deadline) {
                break;
            } else {
                boldness /= 2.0;
            }
        }
        Ok(())
    }

    /// Settles the open sizes exactly, from the top down.
    fn close_gap(&mut self, work: usize) -> Result<()> {
        if !self.is_open() {
            return Ok(());
        }
        let deadline = self.task.meter.allow(work);
        let reachable = self.pool.reachable_sizes(self.bound);
        while self.is_open() {
            if reachable[self.bound] {
                if self.task.meter.is_past(deadline) {
                    break;
                }
                match Brancher::new(
                    self.guide,
                    &self.pool,
                    &mut self.prices,
                    self.bound,
                    self.task.meter,
                )
                .solve(deadline)?
                {
                    Answer::Found(set) => {
                        self.record(set);
                        break;
                    }
                    Answer::Unknown => break,
                    Answer::Impossible => {}
                }
            }
            self.bound -= 1;
        }
        Ok(())
    }

    /// Adds units until none fits, whatever that costs.
    fn grow(&mut self) -> Result<()> {
        'again: while let Some(best) = &self.best {
            let mut outside = self.pool.beyond(best);
            self.grow_in_batches(&mut outside)?;
            let counts: BTreeSet<u32> = outside.units.iter().map(|unit| unit.count).collect();
            for count in counts {
                let size = outside.forced.len() + count as usize;
                let mut alike = outside.clone();
                alike.units.retain(|unit| unit.count == count && size <= self.bound);
                let mut brancher =
                    Brancher::new(self.guide, &alike, &mut self.prices, size, self.task.meter);
                if let Answer::Found(set) = brancher.solve(Deadline::NEVER)? {
                    self.record(set);
                    continue 'again;
                }
            }
            break;
        }
        Ok(())
    }

    /// Adds the cheapest units many at a time, which saves most of the tests when far from maximal.
    fn grow_in_batches(&mut self, outside: &mut Pool) -> Result<()> {
        let meter = self.task.meter;
        let mut stride = 2;
        while stride > 1 {
            let size = outside.forced.len() + stride;
            let set = self.prices.cheapest(&outside.forced, &outside.units, size, meter)?.set;
            if set.len() == outside.forced.len() {
                break;
            }
            if self.prices.try_out(self.guide, outside, &set, 0.3, meter)?.is_some() {
                stride /= 2;
            } else {
                *outside = outside.beyond(&set);
                self.record(set);
                stride *= 4;
            }
        }
        Ok(())
    }

    fn break_tie(&mut self, set: Buffer<Rank>) -> Result<(Buffer<Rank>, bool)> {
        let (task, size) = (self.task, set.len());
        let deadline = task.meter.allow(self.guide.allowance(self.pool.units.len()) / 2);
        let (set, is_first) =
            Brancher::new(self.guide, &self.pool, &mut self.prices, size, task.meter)
                .earliest(set, deadline)?;
        // Among whole ties of one e-value, the earliest need not add up to the most.
        let shares_value = |pair: &[Unit]| task.ranking.same_value(pair[0].first, pair[1].first);
        if !(is_first && self.has_whole_ties() && self.pool.units.windows(2).any(shares_value)) {
            return Ok((set, is_first));
        }
        match best_of_size(task, &self.pool, size, deadline) {
            Ok(Some(first)) => Ok((first, true)),
            Ok(None) | Err(Error::OutOfBudget) => Ok((set, false)),
            Err(error) => Err(error),
        }
    }
}
