//! A depth-first walk over the certified sets of one size.

use super::pool::{head_count, members, passing_prefix, replaces, Pool, Unit};
use super::Task;
use crate::collections::{Guide, Structure};
use crate::error::{Error, Result};
use crate::ranking::{union, Rank};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Deadline;

/// The certified set of `size` that comes first in the tie-break.
pub(super) fn best_of_size(
    task: Task,
    pool: &Pool,
    size: usize,
    deadline: Deadline,
) -> Result<Option<Buffer<Rank>>> {
    let mut best: Option<Buffer<Rank>> = None;
    Walk { task, size, deadline, larger: &Covers::default() }.run(pool, |set| {
        if best.as_ref().map_or(true, |best| task.ranking.tie_break(&set, best).is_lt()) {
            best = Some(set);
        }
        Ok(())
    })?;
    Ok(best)
}

/// Sets as bit masks, to tell quickly whether one of them holds another set.
#[derive(Default)]
pub(super) struct Covers(Buffer<Buffer<u64>>);

fn mask(set: &[Rank]) -> Buffer<u64> {
    let mut words = Buffer::filled(0, set.last().map_or(0, |&last| last as usize / 64 + 1));
    for &rank in set {
        words[rank as usize / 64] |= 1 << (rank % 64);
    }
    words
}

impl Covers {
    pub fn extend(&mut self, sets: &[Buffer<Rank>]) {
        self.0.extend(sets.iter().map(|set| mask(set)));
    }

    pub fn holds(&self, set: &[Rank], task: Task) -> Result<bool> {
        let words = mask(set);
        task.meter.charge(self.0.len() * (1 + words.len() / 8))?;
        let covers = |cover: &Buffer<u64>| {
            cover.len() >= words.len()
                && words.iter().zip(cover).all(|(word, cover)| word & !cover == 0)
        };
        Ok(self.0.iter().any(covers))
    }
}

pub(super) struct Walk<'a> {
    pub task: Task<'a>,
    pub size: usize,
    pub deadline: Deadline,
    /// Subsets of these are passed over.
    pub larger: &'a Covers,
}

/// The sets that hold `chosen` and some of `candidates`.
struct Frame {
    chosen: Buffer<Rank>,
    candidates: Buffer<Unit>,
    /// All the candidates together are safe, so nothing below needs a test.
    is_all_safe: bool,
    /// Whether a certified set may have been among those walked or passed over so far.
    is_fruitful: bool,
}

enum Entry {
    Open(Frame),
    Single(Buffer<Rank>),
    PassedOver,
    Barren,
}

impl Walk<'_> {
    pub fn run(
        &self,
        pool: &Pool,
        mut visit: impl FnMut(Buffer<Rank>) -> Result<()>,
    ) -> Result<()> {
        let mut frames: Buffer<Frame> = Buffer::new();
        let mut entry = self.enter(pool.forced.clone(), &pool.units, false)?;
        loop {
            let outcome = match entry {
                Entry::Open(frame) => {
                    frames.push(frame);
                    None
                }
                Entry::Single(set) => Some(visit(set).map(|()| true)?),
                Entry::PassedOver => Some(true),
                Entry::Barren => Some(false),
            };
            let Some(frame) = frames.last_mut() else {
                return Ok(());
            };
            if let Some(was_fruitful) = outcome {
                self.leave_out_first(frame, was_fruitful);
            }
            entry = if frame.chosen.len() + head_count(&frame.candidates) >= self.size {
                let (first, rest) = (frame.candidates[0], &frame.candidates[1..]);
                self.enter(union(&frame.chosen, first.ranks()), rest, frame.is_all_safe)?
            } else if frames.pop().is_some_and(|frame| frame.is_fruitful) {
                Entry::PassedOver
            } else {
                Entry::Barren
            };
        }
    }

    fn leave_out_first(&self, frame: &mut Frame, was_fruitful: bool) {
        let first = frame.candidates.remove(0);
        frame.is_fruitful |= was_fruitful;
        // A set with a unit that `first` can replace would have given a set with `first`.
        if let (false, Some(guide)) = (was_fruitful, self.guide()) {
            frame.candidates.retain(|&unit| !replaces(guide, first, unit));
        }
    }

    fn guide(&self) -> Option<&dyn Guide> {
        match self.task.collection.structure() {
            Structure::Chain(chain) => Some(chain.as_guide()),
            Structure::Scored(scored) => Some(scored.as_guide()),
            Structure::Table => None,
        }
    }

    fn enter(&self, chosen: Buffer<Rank>, candidates: &[Unit], is_all_safe: bool) -> Result<Entry> {
        // Stored ranks count several times over, so that the budget also limits memory.
        self.task.meter.charge(4 * (chosen.len() + candidates.len()) + 50)?;
        let room = self.size - chosen.len();
        let mut candidates: Buffer<Unit> =
            candidates.iter().filter(|unit| unit.count as usize <= room).copied().collect();
        if !is_all_safe && head_count(&candidates) > room {
            self.narrow(&chosen, &mut candidates)?;
        }
        let widest = union(&chosen, members(&candidates));
        if widest.len() < self.size {
            return Ok(Entry::Barren);
        }
        self.check_budget()?;
        if self.larger.holds(&widest, self.task)? {
            return Ok(Entry::PassedOver);
        }
        let is_all_safe = is_all_safe || self.is_safe(&widest)?;
        Ok(match (widest.len() == self.size, is_all_safe) {
            (true, true) => Entry::Single(widest),
            (true, false) => Entry::Barren,
            (false, _) => {
                Entry::Open(Frame { chosen, candidates, is_all_safe, is_fruitful: false })
            }
        })
    }

    /// Drops candidates that are in no certified set with `chosen`.
    fn narrow(&self, chosen: &[Rank], candidates: &mut Buffer<Unit>) -> Result<()> {
        if let Structure::Chain(_) = self.task.collection.structure() {
            let best: Buffer<Rank> =
                members(candidates).take(self.size - chosen.len() - 1).collect();
            let completes = |rank: Rank| {
                let is_among_best = best.last().is_some_and(|&last| rank <= last);
                Ok(is_among_best
                    || self.is_safe(&union(chosen, best.iter().copied().chain([rank])))?)
            };
            candidates.truncate(passing_prefix(candidates, completes)?);
            return Ok(());
        }
        for unit in std::mem::take(candidates) {
            if self.is_safe(&union(chosen, unit.ranks()))? {
                candidates.push(unit);
            }
        }
        Ok(())
    }

    fn is_safe(&self, set: &[Rank]) -> Result<bool> {
        self.task.meter.charge(set.len())?;
        self.check_budget()?;
        self.task.collection.is_safe(set, self.size, self.task.meter)
    }

    fn check_budget(&self) -> Result<()> {
        if self.task.meter.is_past(self.deadline) {
            return Err(Error::OutOfBudget);
        }
        Ok(())
    }
}
