//! Hypotheses in tie-break order: stronger evidence, then larger weight, then earlier position.

use std::cmp::Ordering;

use crate::error::Result;
use crate::numeric::gather::{extend_where, gather};
use crate::numeric::order::order;
use crate::problem::{Position, Problem};
use crate::runtime::memory::Buffer;
use crate::runtime::meter::Meter;
use crate::runtime::threads::Threads;

/// A place in the [`Ranking`], from 0. Sets of ranks are always kept ascending.
pub(crate) type Rank = u32;

pub(crate) struct Ranking {
    positions: Buffer<Position>,
    /// The e-values (or p-values) by rank.
    pub values: Buffer<f64>,
    /// The score weights by rank; empty for rules without scores.
    pub weights: Buffer<f64>,
}

impl Ranking {
    pub fn new(problem: &Problem, most_threads: Option<usize>, meter: &Meter) -> Result<Self> {
        // Non-negative floats sort as their bits do, and `abs` turns -0 into 0.
        let flip = if problem.rule.prefers_small_values() { 0 } else { u64::MAX };
        let weights = problem.rule.weights();
        let (values, len) = (problem.values, problem.values.len());
        let all = || 0..len as Position;
        let key = |at: Position| values[at as usize].abs().to_bits() ^ flip;
        let weight_key =
            |at: Position| weights.map_or(0, |weights| !weights[at as usize].to_bits());
        let threads = Threads::for_sorting(len, most_threads);
        // Under the score rules zeros are never reported, so their order is free. They can be most.
        let positions = if weights.is_some() && values.contains(&0.0) {
            let [mut positive, mut zeros] = [Buffer::new(), Buffer::new()];
            extend_where(&mut positive, all().map(|at| (at, values[at as usize] > 0.0)));
            extend_where(&mut zeros, all().map(|at| (at, values[at as usize] == 0.0)));
            let mut positions = order(positive.into_iter(), len, key, weight_key, &threads);
            positions.extend(zeros);
            positions
        } else {
            order(all(), len, key, weight_key, &threads)
        };
        meter.charge(len)?;
        let mut values = gather(values, &positions, &threads);
        values.iter_mut().for_each(|value| *value = value.abs());
        let weights =
            weights.map_or_else(Buffer::new, |weights| gather(weights, &positions, &threads));
        Ok(Ranking { positions, values, weights })
    }

    pub fn len(&self) -> usize {
        self.positions.len()
    }

    pub fn position(&self, rank: Rank) -> Position {
        self.positions[rank as usize]
    }

    /// The positions of `ranks`, ascending.
    pub fn positions_of(&self, ranks: &[Rank]) -> Buffer<Position> {
        let mut positions: Buffer<Position> =
            ranks.iter().map(|&rank| self.position(rank)).collect();
        positions.sort_unstable();
        positions
    }

    /// Each set of positions as a set of ranks. An unlisted hypothesis's rank is its position.
    pub fn ranks_of(&self, sets: &[&[Position]]) -> Buffer<Buffer<Rank>> {
        let mut rank_at = Buffer::new();
        if sets.iter().any(|set| !set.is_empty()) {
            rank_at = Buffer::filled(0, self.len());
            for (&position, rank) in self.positions.iter().zip(0..) {
                rank_at[position as usize] = rank;
            }
        }
        let convert = |set: &&[Position]| {
            let mut ranks: Buffer<Rank> =
                set.iter().map(|&at| rank_at.get(at as usize).copied().unwrap_or(at)).collect();
            ranks.sort_unstable();
            ranks.dedup();
            ranks
        };
        sets.iter().map(convert).collect()
    }

    pub fn same_value(&self, a: Rank, b: Rank) -> bool {
        self.values[a as usize] == self.values[b as usize]
    }

    /// Whether only their positions tell two hypotheses apart.
    pub fn tied(&self, a: Rank, b: Rank) -> bool {
        self.same_value(a, b) && self.weights.get(a as usize) == self.weights.get(b as usize)
    }

    /// Whether `set` holds some, but not all, of a group of tied hypotheses.
    pub fn splits_tie(&self, set: &[Rank]) -> bool {
        set.chunk_by(|a, b| a + 1 == *b).any(|run| {
            let (first, last) = (run[0], run[run.len() - 1]);
            (first > 0 && self.tied(first - 1, first))
                || (last as usize + 1 < self.len() && self.tied(last, last + 1))
        })
    }

    /// The same, counting only the hypotheses of `within`, which holds `set`.
    pub fn splits_tie_within(&self, set: &[Rank], within: &[Rank]) -> bool {
        let mut members = set.iter().peekable();
        within.chunk_by(|&a, &b| self.tied(a, b)).any(|tie| {
            let held = tie.iter().filter(|rank| members.next_if_eq(rank).is_some()).count();
            held > 0 && held < tie.len()
        })
    }

    /// Orders two sets of one size, the preferred one first.
    pub fn tie_break(&self, a: &[Rank], b: &[Rank]) -> Ordering {
        let first_difference = |alike: fn(&Self, Rank, Rank) -> bool| {
            a.iter().zip(b).find(|&(&a, &b)| !alike(self, a, b)).map(|(a, b)| a.cmp(b))
        };
        first_difference(Self::same_value)
            .or_else(|| first_difference(Self::tied))
            .unwrap_or_else(|| a.cmp(b))
    }
}

/// The union of two disjoint sets.
pub(crate) fn union(a: &[Rank], b: impl IntoIterator<Item = Rank>) -> Buffer<Rank> {
    let mut merged = Buffer::with_capacity(a.len() + 8);
    let mut rest = a.iter().copied().peekable();
    for rank in b {
        while let Some(earlier) = rest.next_if(|&earlier| earlier < rank) {
            merged.push(earlier);
        }
        merged.push(rank);
    }
    merged.extend(rest);
    merged
}

/// The `count` top-ranked hypotheses.
pub(crate) fn top(count: usize) -> Buffer<Rank> {
    (0..count as Rank).collect()
}
