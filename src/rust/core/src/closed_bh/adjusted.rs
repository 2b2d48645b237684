//! Closed BH's adjusted values: going down the counts, the running minimum of the worst column's level.

use std::ops::RangeInclusive;

use super::column::{last_column, Column, COLUMN_WORK};
use super::levels::{Evidence, Levels};
use crate::error::Result;
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use crate::runtime::threads::Threads;

/// Columns kept ready, by their low bits: the same few are asked about at count after count.
const REMEMBERED: usize = 1024;

/// For each count from 1, a level whose running minimum from the end is the adjusted value.
pub(crate) fn lowest_levels(
    ascending: &[f64],
    family_size: usize,
    threads: &Threads,
    meter: &Meter,
) -> Result<Buffer<f64>> {
    let levels = Levels::new(ascending, family_size);
    threads.share_counts(ascending.len(), meter, |counts, lowest, meter| {
        let counts = *counts.start() as u64..=*counts.end() as u64;
        Descent::new(&levels, *counts.end(), meter).run(counts, lowest)
    })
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
    count: u64,
    /// The running minimum so far.
    ceiling: f64,
    /// The highest level found at this count, and its column and rank.
    level: f64,
    worst: u64,
    worst_rank: u64,
}

impl<'a> Descent<'a> {
    fn new(levels: &'a Levels<'a>, count: u64, meter: &'a Meter<'a>) -> Self {
        let columns = (0..REMEMBERED.min(count as usize + 2)).map(|_| None).collect();
        let nodes = Buffer::filled(UNKNOWN, 1);
        Descent {
            levels,
            meter,
            nodes,
            columns,
            count,
            ceiling: 1.0,
            level: 0.0,
            worst: 0,
            worst_rank: 0,
        }
    }

    fn run(mut self, counts: RangeInclusive<u64>, lowest: &mut [f64]) -> Result<()> {
        let (levels, first) = (self.levels, *counts.start());
        let columns = last_column(levels.family, self.count);
        while self.count >= first {
            self.worst = self.worst.min(last_column(levels.family, self.count));
            self.level = 0.0;
            self.examine(self.worst, self.worst_rank)?;
            self.visit(0, 0, columns)?;
            let next = if self.level < self.ceiling {
                self.ceiling = self.level;
                if self.ceiling > 0.0 {
                    self.count - 1
                } else {
                    0
                }
            } else {
                let (count, below) = (self.count, f64::from_bits(self.ceiling.to_bits() - 1));
                levels.next_allowed(self.column(self.worst), count, below)
            };
            lowest[(next + 1).saturating_sub(first) as usize..=(self.count - first) as usize]
                .fill(self.ceiling);
            self.count = next;
        }
        Ok(())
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
            if evidence.level <= self.level {
                self.nodes[node].evidence = evidence;
                return Ok(());
            }
        }
        if children == 0 {
            children = self.nodes.len();
            self.nodes.extend([UNKNOWN; 2]);
            self.nodes[node].children = children;
        }
        let middle = low + (high - low) / 2;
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
