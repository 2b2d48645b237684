//! Closed BH's adjusted values: going down the counts, the running minimum of the worst column's level.

use super::column::{last_column, Column, COLUMN_WORK};
use super::levels::{Evidence, Levels};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::{Meter, Progress};
use crate::runtime::threads::Threads;

/// Columns kept ready, by their low bits: the same few are asked about at count after count.
const REMEMBERED: usize = 1024;

/// The survey's stride is the count over this.
const STRIDES: u64 = 64;

/// Counts up to here are all in the lowest part, so no part starts from them.
const SURVEYED_ABOVE: u64 = 2500;

/// For each count from 1, a level whose running minimum from the end is the adjusted value.
pub(crate) fn lowest_levels(
    ascending: &[f64],
    family_size: usize,
    threads: &Threads,
    meter: &Meter,
) -> Result<Buffer<f64>> {
    let levels = Levels::new(ascending, family_size);
    let marks = survey(&levels, meter)?;
    threads.share_counts(ascending.len(), meter, |counts, lowest, meter| {
        let (first, count) = (*counts.start() as u64, *counts.end() as u64);
        let above = marks[marks.partition_point(|mark| mark.count >= count) - 1];
        Descent::new(&levels, Mark { count, ..above }, meter).run(first, lowest)
    })
}

/// Where a descent stands.
#[derive(Clone, Copy)]
struct Mark {
    count: u64,
    /// The least level found at this count or above.
    ceiling: f64,
    /// The column to try first.
    worst: u64,
}

/// A descent in long strides. With its ceilings, a part skips the counts that higher parts undercut.
fn survey(levels: &Levels, meter: &Meter) -> Result<Buffer<Mark>> {
    meter.report(Progress::Adjusting { percent: 0 });
    let top = Mark { count: levels.listed(), ceiling: 1.0, worst: 0 };
    let (mut descent, mut marks) = (Descent::new(levels, top, meter), Buffer::filled(top, 1));
    while descent.count > SURVEYED_ABOVE {
        let (count, next) = (descent.count, descent.settle()?);
        marks.push(Mark { count, ceiling: descent.ceiling, worst: descent.worst });
        descent.count = next.min(count - count / STRIDES);
    }
    Ok(marks)
}

/// What is known of a block of columns. It holds at every later count from `evidence.rank` up.
#[derive(Clone, Copy)]
struct Node {
    /// No column in the block has a higher level.
    evidence: Evidence,
    /// The index of the first of two, or 0 if the block has not been split.
    children: usize,
}

const UNKNOWN: Node = Node { evidence: Evidence { rank: 0, level: f64::INFINITY }, children: 0 };

struct Descent<'a> {
    levels: &'a Levels<'a>,
    meter: &'a Meter<'a>,
    nodes: Buffer<Node>,
    columns: Buffer<Option<Column>>,
    /// The last column that `nodes` cover.
    tree_end: u64,
    count: u64,
    /// The running minimum so far.
    ceiling: f64,
    /// The highest level found at this count, and its column and rank.
    level: f64,
    worst: u64,
    worst_rank: u64,
}

impl<'a> Descent<'a> {
    fn new(levels: &'a Levels<'a>, start: Mark, meter: &'a Meter<'a>) -> Self {
        let Mark { count, ceiling, worst } = start;
        Descent {
            levels,
            meter,
            nodes: Buffer::filled(UNKNOWN, 1),
            columns: (0..REMEMBERED.min(count as usize + 2)).map(|_| None).collect(),
            tree_end: last_column(levels.family.max(1), count),
            count,
            ceiling,
            level: 0.0,
            worst,
            worst_rank: 0,
        }
    }

    /// Fills `lowest`, which starts at the count `first`.
    fn run(mut self, first: u64, lowest: &mut [f64]) -> Result<()> {
        while self.count >= first {
            let next = self.settle()?;
            lowest[(next + 1).saturating_sub(first) as usize..=(self.count - first) as usize]
                .fill(self.ceiling);
            self.count = next;
        }
        Ok(())
    }

    /// Lowers the ceiling to this count's level, and returns the next count that could lower it more.
    fn settle(&mut self) -> Result<u64> {
        let (levels, count) = (self.levels, self.count);
        self.worst = self.worst.min(last_column(levels.family, count));
        self.level = 0.0;
        self.examine(self.worst, self.worst_rank)?;
        self.visit(0, 0, self.tree_end)?;
        let is_blocked = self.level >= self.ceiling;
        self.ceiling = self.ceiling.min(self.level);
        Ok(if self.ceiling == 0.0 {
            0
        } else if is_blocked {
            let below = f64::from_bits(self.ceiling.to_bits() - 1);
            levels.next_allowed(self.column(self.worst), count, below)
        } else {
            count - 1
        })
    }

    /// Counts only fall, so a remembered column stays valid.
    fn column(&mut self, left_out: u64) -> &Column {
        let index = left_out as usize % self.columns.len();
        let slot = &mut self.columns[index];
        let is_ready = slot.as_ref().is_some_and(|column| column.left_out() == left_out);
        let column = slot.get_or_insert_with(Column::default);
        if !is_ready {
            column.reset(self.levels.family, left_out, self.count);
        }
        column
    }

    fn examine(&mut self, left_out: u64, likely: u64) -> Result<Evidence> {
        self.meter.charge(COLUMN_WORK)?;
        let (levels, count, enough) = (self.levels, self.count, self.level);
        let evidence = levels.least(self.column(left_out), count, enough, likely);
        if evidence.level > self.level {
            (self.level, self.worst, self.worst_rank) = (evidence.level, left_out, evidence.rank);
        }
        Ok(evidence)
    }

    fn is_stale(&self, node: usize) -> bool {
        let evidence = self.nodes[node].evidence;
        evidence.level > self.level || evidence.rank > self.count
    }

    /// Raises the level to that of the worst column from `low` to `high`, or past the ceiling.
    fn visit(&mut self, node: usize, low: u64, high: u64) -> Result<()> {
        if self.level >= self.ceiling || !self.is_stale(node) {
            return Ok(());
        }
        let last = high.min(last_column(self.levels.family, self.count));
        if low > last {
            self.nodes[node].evidence = Evidence { rank: 0, level: 0.0 };
            return Ok(());
        }
        let mut children = self.nodes[node].children;
        // A block with the worst column in it hardly ever clears whole.
        let is_worth_trying = children == 0
            || (!(low..=high).contains(&self.worst)
                && self.is_stale(children)
                && self.is_stale(children + 1));
        if is_worth_trying {
            let mut evidence = self.examine(last, self.nodes[node].evidence.rank)?;
            if low < last {
                evidence.level = self.levels.across(self.column(low), last, evidence.rank);
            }
            if evidence.level > self.level {
                let at_caps = self.levels.across_caps(low..=last, evidence.rank, self.level);
                evidence.level = at_caps.unwrap_or(evidence.level);
            }
            if evidence.level <= self.level {
                self.nodes[node].evidence = evidence;
                return Ok(());
            }
        }
        let middle = low + (high - low) / 2;
        if children == 0 {
            // Levels that rise toward the low end would otherwise be climbed one column at a time.
            if middle < last {
                self.examine(middle, self.worst_rank)?;
            }
            children = self.nodes.len();
            self.nodes.extend([UNKNOWN; 2]);
            self.nodes[node].children = children;
        }
        let mut halves = [(children, low, middle), (children + 1, middle + 1, high)];
        if self.worst > middle {
            halves.reverse();
        }
        for (child, low, high) in halves {
            self.visit(child, low, high)?;
        }
        let [a, b] = [children, children + 1].map(|child| self.nodes[child].evidence);
        self.nodes[node].evidence =
            Evidence { rank: a.rank.max(b.rank), level: a.level.max(b.level) };
        Ok(())
    }
}
